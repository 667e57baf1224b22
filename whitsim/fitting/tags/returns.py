"""Tag returns, checked and screened as Hampton did: by time at liberty, by size at release, and by residual."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.core.model import Rows
from whitsim.fitting.core.rows import Sieve, left_out
from whitsim.fitting.core.units import MILLIMETRES, PER_YEAR, chosen_unit
from whitsim.fitting.tags.models import TagModel
from whitsim.fitting.tags.times import years_at_liberty
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.wording import counted

FEWEST_RETURNS = 5


@dataclass(frozen=True)
class Screen:
    """The options that every analysis of increments has."""

    liberty_unit: str | None
    length_unit: str | None
    least_days: float
    most_days: float | None
    least_release: float | None
    most_release: float | None
    outlier_limit: float | None
    release_variance: float | None
    short_days: float


@dataclass(frozen=True, eq=False)
class Returns:
    columns: Sequence[DataColumn]
    """Release length, recapture length and time at liberty, as they were given."""
    places: Ints
    """Of the returns that are in, within the columns."""
    numbers: Ints
    release: Floats
    recapture: Floats
    years: Floats
    unit: str
    """Of length; empty if it is not known."""
    var_release: float | None
    release_source: str
    """Where `var_release` is from, or why there is none."""
    cautions: Sequence[str]

    def __len__(self) -> int:
        return len(self.years)

    @property
    def rows(self) -> Rows:
        return {"y": self.recapture - self.release, "release": self.release, "years": self.years}

    def without(self, dropped: Flags, why: str) -> "Returns":
        if not dropped.any():
            return self
        kept = {name: getattr(self, name)[~dropped] for name in ("places", "numbers", "release", "recapture", "years")}
        return _enough(replace(self, **kept, cautions=[*self.cautions, left_out(self.numbers[dropped], why)]))

    def release_variance_in(self, model: TagModel) -> float:
        if not model.has_release_error:
            return 0
        if self.var_release is None:
            raise InputError(self.release_source, "release_variance")
        return self.var_release

    @property
    def release_note(self) -> str:
        if self.var_release is None:
            return ""
        return f"The variance of error in release length is {format_estimate(self.var_release)}, {self.release_source}."


def tag_returns(release: DataColumn, recapture: DataColumn, liberty: DataColumn, screen: Screen) -> Returns:
    """Screened by all but residual, which needs a fit."""
    sieve = Sieve(release, recapture, liberty)
    for column in (release, recapture):
        sieve.drop(column.values <= 0, f"with a {column.name} of 0 or less")
    before, after, unit, cautions = _in_one_unit(release, recapture, screen.length_unit, sieve.kept)
    if screen.least_release is not None:
        sieve.drop(before < screen.least_release, f"released under a length of {format_estimate(screen.least_release)}")
    if screen.most_release is not None:
        sieve.drop(before > screen.most_release, f"released over a length of {format_estimate(screen.most_release)}")
    sized = sieve.kept
    years, doubts = years_at_liberty(liberty, screen.liberty_unit, sieve, screen.least_days, screen.most_days)
    soon = sized & (years >= 0) & ((years * PER_YEAR["days"]).round(2) <= screen.short_days)
    variance, source = _release_error((after - before)[soon], screen)
    kept = np.flatnonzero(sieve.kept)
    grown = (after - before)[kept]
    if (after < before / 2)[kept].mean() > 0.5 or not grown.any():
        raise InputError(f"{recapture.name} shows no growth; it must be the whole length at recapture")
    if (grown < 0).mean() > 0.5 and np.median(grown[years[kept] >= np.median(years[kept])]) < 0:
        raise InputError(f"most fish are shorter in {recapture.name} than in {release.name}; the two may be swapped")
    parts = sieve.numbers[kept], before[kept], after[kept], years[kept]
    every = [*cautions, *doubts, *sieve.cautions]
    return _enough(Returns((release, recapture, liberty), kept, *parts, unit, variance, source, every))


def _enough(returns: Returns) -> Returns:
    if (count := int((returns.years > 0).sum())) < FEWEST_RETURNS:
        raise InputError(
            f"{counted(count, 'tag return')} with time at liberty are too few; a fit needs {FEWEST_RETURNS}"
        )
    return returns


def _in_one_unit(
    release: DataColumn, recapture: DataColumn, unit: str | None, kept: Flags
) -> tuple[Floats, Floats, str, list[str]]:
    after, cautions = recapture.values, list[str]()
    first, second = (chosen_unit(each, unit, MILLIMETRES, cautions) for each in (release, recapture))
    if first and second and first != second:
        after = after * MILLIMETRES[second] / MILLIMETRES[first]
        cautions.append(f"{recapture.name} is converted from {second} to {first}.")
    ratios = after[kept] / release.values[kept]
    if np.quantile(ratios, 0.1) > 7 or np.quantile(ratios, 0.9) < 0.45:
        raise InputError(
            f"{recapture.name} is typically {format_estimate(float(np.median(ratios)), 2)} times {release.name}. "
            "Give both in one unit, not one in cm and one in mm; and give the whole length, not the increment"
        )
    return release.values, after, first or second or "", cautions


def _release_error(increments: Floats, screen: Screen) -> tuple[float | None, str]:
    """Fish that are caught again within days have hardly grown, so their increments are errors of measurement."""
    if screen.release_variance is not None:
        return screen.release_variance, "as given"
    fish = f"{len(increments):,} fish at liberty for {format_estimate(screen.short_days)} days or less"
    if len(increments) < FEWEST_RETURNS:
        return (
            None,
            f"models 4 and 7 need the variance of release error; give it, since {fish} are too few to tell it",
        )
    return float(
        increments.var(ddof=1)
    ), f"from {fish}, whose mean increment is {format_estimate(float(increments.mean()), 2)}"

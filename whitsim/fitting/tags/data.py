"""Tag returns, checked and screened as Hampton did, and the aged fish that can place their curve on the axis of age."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.core.data import Sieve, left_out_caution
from whitsim.fitting.core.mixed_units import LENGTH_FACTORS, check_one_unit, check_units_on_length
from whitsim.fitting.core.models import Rows
from whitsim.fitting.core.units import MILLIMETRES, PER_YEAR, chosen_unit, unit_of
from whitsim.fitting.tags.models import TagModel
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.wording import counted

_FEWEST_RETURNS = 5
_FEWEST_AGED = 3
_LONG_TYPICAL_YEARS = 5
_LONGEST_TYPICAL_YEARS = 25


@dataclass(frozen=True)
class Screening:
    """The options that every analysis of increments has: their units, and which returns to leave out."""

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
class TagColumns:
    """The user's columns. The aged fish may be in the rows of the tagged ones, or in rows of their own."""

    release: DataColumn
    recapture: DataColumn
    liberty: DataColumn
    age: DataColumn | None = None
    length: DataColumn | None = None
    """The length of the aged fish, if it is not the length at recapture."""

    def of_rows(self, keep: Flags) -> "TagColumns":
        release, recapture, liberty = (each.in_rows(keep) for each in self.of_tags)
        age, length = (None if each is None else each.in_rows(keep) for each in (self.age, self.length))
        return TagColumns(release, recapture, liberty, age, length)

    def without_aged_rows(self) -> "TagColumns":
        """Leave out the rows that hold only an aged fish, so that they are not counted as incomplete returns."""
        if self.age is None:
            return self
        return self.of_rows(np.isnan(self.age.values) | ~np.isnan(self.release.values) | ~np.isnan(self.liberty.values))

    @property
    def of_tags(self) -> tuple[DataColumn, DataColumn, DataColumn]:
        return self.release, self.recapture, self.liberty


@dataclass(frozen=True, eq=False)
class TagReturns:
    """The returns that passed screening, in one unit of length and in years."""

    columns: TagColumns
    indices: Ints
    """Where each return is within the columns."""
    numbers: Ints
    """The number of each return's row in the user's data."""
    release: Floats
    recapture: Floats
    years: Floats
    unit: str
    """The unit of length, which is empty if it is not known."""
    var_release: float | None
    """The variance of the error in measuring the length at release."""
    release_source: str
    """Where `var_release` is from, or why there is none."""
    cautions: Sequence[str]
    unit_cautions: Sequence[str] = ()
    """The caution, if any, that the lengths may be in two units. It would explain all others, and so leads them."""

    def __post_init__(self) -> None:
        if (count := int((self.years > 0).sum())) < _FEWEST_RETURNS:
            raise InputError(
                f"{counted(count, 'tag return')} with time at liberty are too few; a fit needs {_FEWEST_RETURNS}"
            )

    def __len__(self) -> int:
        return len(self.years)

    @property
    def rows(self) -> Rows:
        return {"y": self.recapture - self.release, "release": self.release, "years": self.years}

    @property
    def usual_years(self) -> float:
        """The median time at liberty, of the fish that had any."""
        return float(np.median(self.years[self.years > 0]))

    def without(self, dropped: Flags, why: str) -> "TagReturns":
        if not dropped.any():
            return self
        return replace(
            self,
            indices=self.indices[~dropped],
            numbers=self.numbers[~dropped],
            release=self.release[~dropped],
            recapture=self.recapture[~dropped],
            years=self.years[~dropped],
            cautions=[*self.cautions, left_out_caution(self.numbers[dropped], why)],
        )

    def release_variance_in(self, model: TagModel) -> float:
        if not model.has_release_error:
            return 0
        if self.var_release is None:
            raise InputError(self.release_source, "release_variance")
        return self.var_release


def read_returns(columns: TagColumns, screening: Screening) -> TagReturns:
    """Check the returns, and screen them by size at release and time at liberty. Screening by residual needs a fit."""
    release, recapture, liberty = columns.of_tags
    sieve = Sieve(release, recapture, liberty)
    for column in (release, recapture):
        sieve.drop(column.values <= 0, f"with a {column.name} of 0 or less")
    unit_cautions = check_tag_units(columns, sieve)
    before, after, unit, length_cautions = _in_one_unit(release, recapture, screening.length_unit, sieve.kept)
    if (least := screening.least_release) is not None:
        sieve.drop(before < least, f"released under a length of {format_estimate(least)}")
    if (most := screening.most_release) is not None:
        sieve.drop(before > most, f"released over a length of {format_estimate(most)}")
    # Early recaptures tell the release error even if they are then left out for their short time at liberty.
    of_right_size = sieve.kept
    years, time_cautions = years_at_liberty(
        liberty, screening.liberty_unit, sieve, screening.least_days, screening.most_days
    )
    is_early = of_right_size & (years >= 0) & (_days(years) <= screening.short_days)
    var_release, source = _release_error((after - before)[is_early], screening)
    kept = np.flatnonzero(sieve.kept)
    before, after, years = before[kept], after[kept], years[kept]
    grown = after - before
    if (after < before / 2).mean() > 0.5 or not grown.any():
        raise InputError(f"{recapture.name} shows no growth; it must be the whole length at recapture")
    if (grown < 0).mean() > 0.5 and np.median(grown[years >= np.median(years)]) < 0:
        raise InputError(f"most fish are shorter in {recapture.name} than in {release.name}; the two may be swapped")
    cautions = [*unit_cautions, *length_cautions, *time_cautions, *sieve.cautions]
    numbers = sieve.numbers[kept]
    return TagReturns(columns, kept, numbers, before, after, years, unit, var_release, source, cautions, unit_cautions)


def check_tag_units(columns: TagColumns, sieve: Sieve, by: Sequence[DataColumn] = ()) -> list[str]:
    """Look for returns that have one of their lengths, or both, in another unit than the rest."""
    release, recapture, liberty = columns.of_tags
    usable = sieve.kept & (release.values > 0) & (recapture.values > 0) & (liberty.values > 0)
    cautions = check_units_on_length(release, recapture, LENGTH_FACTORS, sieve, by)
    if cautions or not usable.any():
        return cautions
    # Growth in proportion to length has no unit, and slows as fish grow. Over a short time it is mostly error.
    times = np.maximum(liberty.values[usable], np.median(liberty.values[usable]) / 4)
    slowness = np.full(len(usable), np.nan)
    slowness[usable] = np.log(release.values[usable] / recapture.values[usable]) / times
    return check_one_unit(release, slowness, LENGTH_FACTORS, sieve, by)


def _in_one_unit(
    release: DataColumn, recapture: DataColumn, unit: str | None, kept: Flags
) -> tuple[Floats, Floats, str, list[str]]:
    """Return the lengths at release and at recapture, their unit, and any cautions about it."""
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


def _release_error(increments: Floats, screening: Screening) -> tuple[float | None, str]:
    """Return the variance of release error, and its source.

    Fish that are caught again within days have hardly grown, so their increments are errors of measurement.
    """
    if screening.release_variance is not None:
        return screening.release_variance, "as given"
    fish = f"{len(increments):,} fish at liberty for {format_estimate(screening.short_days)} days or less"
    if len(increments) < _FEWEST_RETURNS:
        return None, f"models 4 and 7 need the variance of release error; give it, since {fish} are too few to tell it"
    mean = format_estimate(float(increments.mean()), 2)
    return float(increments.var(ddof=1)), f"from {fish}, whose mean increment is {mean}"


def years_at_liberty(
    liberty: DataColumn, unit: str | None, sieve: Sieve, least_days: float, most_days: float | None
) -> tuple[Floats, list[str]]:
    """Return the time of every row in years, and any cautions. The rows outside the limits leave the sieve."""
    cautions: list[str] = []
    years = _in_years(liberty, unit, cautions)
    sieve.drop(years < 0, f"with a negative {liberty.name}")
    if not (unit or unit_of(liberty, PER_YEAR)):
        typical = float(np.median(years[sieve.kept]))
        if typical > _LONGEST_TYPICAL_YEARS:
            cause = f"{liberty.name} is typically {format_estimate(typical)}, too long for years"
            raise InputError(f"{cause}; say if it is days or months", "liberty_unit")
        if typical > _LONG_TYPICAL_YEARS or not (years[sieve.kept] % 1).any():
            cautions.append(f"{liberty.name} is taken as years. If it is in months or days, give its unit.")
    sieve.drop(_days(years) < least_days, f"at liberty for under {format_estimate(least_days)} days")
    if most_days is not None:
        sieve.drop(_days(years) > most_days, f"at liberty for over {format_estimate(most_days)} days")
    return years, cautions


def _in_years(column: DataColumn, unit: str | None, cautions: list[str]) -> Floats:
    """Convert from the unit given, or else from the one that the column's name states. With neither, it is years."""
    return column.values / PER_YEAR[chosen_unit(column, unit, PER_YEAR, cautions) or "years"]


def _days(years: Floats) -> Floats:
    """Return rounded days, so that a time that was turned into years does not fall just outside a limit in days."""
    return (years * PER_YEAR["days"]).round(2)


def read_aged_rows(
    columns: TagColumns, age_unit: str | None, screening: Screening, returns: TagReturns
) -> tuple[Rows | None, list[str]]:
    """Return the fish that have an age, as rows of the likelihood in the unit of the returns, and any cautions."""
    age, length = columns.age, columns.length or columns.recapture
    if age is None:
        return None, []
    sieve = Sieve(age, among=~np.isnan(age.values))
    sieve.drop(~(length.values > 0) | (age.values < 0), f"with an age but no {length.name}, or a negative value")
    if columns.length:
        sieve.cautions[:0] = check_one_unit(length, age.values, LENGTH_FACTORS, sieve)
    lengths, unit = length.values[sieve.kept], unit_of(length, MILLIMETRES)
    if columns.length is None:
        # A unit that was chosen for the tagged fish overrules their column's name here too.
        unit = screening.length_unit or unit
    if unit and returns.unit:
        lengths = lengths * MILLIMETRES[unit] / MILLIMETRES[returns.unit]
    if len(lengths) < _FEWEST_AGED:
        raise InputError(f"t0 needs at least {_FEWEST_AGED} fish with an age and a length; or give t0 itself", "age")
    if not 0.17 < np.median(lengths) / np.median(returns.recapture) < 5:
        raise InputError(f"{length.name} does not seem to be in the unit of the tagged fish’s lengths", "length")
    years = _in_years(age, age_unit, sieve.cautions)[sieve.kept]
    rows = {"y": lengths, "release": np.zeros(len(years)), "years": years, "aged": np.ones(len(years), dtype=bool)}
    return rows, sieve.cautions

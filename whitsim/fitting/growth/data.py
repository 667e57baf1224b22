"""From columns of ages, lengths, groups and size limits to fish that can be fitted, and what their ages can show."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.core.data import Sample, Sieve, cross_groups, sample_of, sex_named
from whitsim.fitting.core.diagnostics import is_outlier
from whitsim.fitting.core.mixed_units import LENGTH_FACTORS, check_one_unit
from whitsim.fitting.core.models import Rows
from whitsim.fitting.core.units import MILLIMETRES, PER_YEAR, chosen_unit, unit_of
from whitsim.model.names import folded
from whitsim.presentation.formatting import format_estimate, format_percent

_UNSEXED = {"u", "i", "j", "?", "unk", "imm", "juv", "unknown", "immature", "juvenile", "unsexed", "undetermined"}
_OLD = 25
"""A median age, in years, that few fish reach."""
_MOST_U_IF_SHRINKING = 10.0


@dataclass(frozen=True, eq=False)
class AgedFish:
    """A sample whose x is age and whose y is length, with its units and the options that shape its curves."""

    sample: Sample
    age_unit: str
    length_unit: str | None
    reference_ages: tuple[float, float]
    """The ages at which Schnute's curve has the lengths l1 and l2."""
    most_u: float = 1.0
    """The greatest strength of the season. Over 1, fish shrink for part of each year."""

    @property
    def year(self) -> float:
        """A year in the unit of age."""
        return PER_YEAR[self.age_unit]

    @property
    def age_span(self) -> float:
        return float(np.ptp(self.sample.x)) or self.year


def read_aged_fish(
    age: DataColumn,
    length: DataColumn,
    by: Sequence[DataColumn],
    limit: DataColumn | None,
    *,
    age_unit: str | None,
    length_unit: str | None,
    size_limit: float | None,
    unsexed: str,
    reference_ages: Sequence[float],
    shrinking: bool,
) -> AgedFish:
    """Check the columns, and leave out the fish that cannot be fitted, with a caution for each reason."""
    if age.name == length.name and np.array_equal(age.values, length.values, equal_nan=True):
        raise InputError(f"{age.name} is chosen as both the age and the length", "length")
    sieve = Sieve(age, length)
    sieve.drop(age.values < 0, "with an age under 0")
    if age.plus_group is not None:
        sieve.drop(age.values >= age.plus_group, f"aged {format_estimate(age.plus_group)}+, which is no single age")
    sieve.drop(length.values <= 0, "with a length of 0 or less")
    age_unit = chosen_unit(age, age_unit, PER_YEAR, sieve.cautions)
    length_unit = chosen_unit(length, length_unit, MILLIMETRES, sieve.cautions)
    if age_unit is None and np.median(age.values[sieve.kept]) > _OLD:
        oldest = format_estimate(age.values[sieve.kept].max())
        sieve.cautions.append(f"The ages, up to {oldest}, are taken as years. If not, set their unit.")
    sieve.cautions[:0] = check_one_unit(length, age.values, LENGTH_FACTORS, sieve, by)
    limits = _size_limits(length, length_unit, limit, size_limit, sieve)
    groups = cross_groups([_without_unsexed(column, age, length, sieve, unsexed) for column in by])
    sample = sample_of(age, length, groups, sieve, **({} if limits is None else {"limit": limits}))
    if reference_ages and (len(reference_ages) != 2 or reference_ages[0] >= reference_ages[1]):
        raise InputError("give two ages, the younger first, as 1, 15", "reference_ages")
    young, old = reference_ages or (float(sample.x.min()), float(sample.x.max()))
    return AgedFish(sample, age_unit or "years", length_unit, (young, old), _MOST_U_IF_SHRINKING if shrinking else 1.0)


def _size_limits(
    length: DataColumn, unit: str | None, limit: DataColumn | None, single: float | None, sieve: Sieve
) -> Floats | None:
    """Return each fish's limit in the unit of length, or −inf if it had none. Fish under their limit are left out."""
    if limit is not None and single:
        raise InputError("give a column of size limits or one limit for all, not both", "size_limit")
    limits = np.full(len(length.values), single or np.nan) if limit is None else limit.values
    if limit and unit and (limit_unit := unit_of(limit, MILLIMETRES)) and limit_unit != unit:
        # They are rounded so that a fish that is exactly on its limit stays on it.
        limits = np.round(limits * MILLIMETRES[limit_unit] / MILLIMETRES[unit], 10)
        sieve.cautions.append(
            f"{limit.name} is in {limit_unit} and {length.name} in {unit}, so the limits were converted."
        )
    limited = sieve.kept & (limits > 0)
    if not limited.any():
        return None
    lengths = length.values[limited]
    usual_limit, usual_length = format_estimate(np.median(limits[limited])), format_estimate(np.median(lengths))
    under = float((lengths < limits[limited]).mean())
    if under > 0.5:
        raise InputError(
            f"{format_percent(under)} of the fish are under their size limit (lengths about {usual_length}, limits "
            f"about {usual_limit}); are the lengths in cm and the limits in mm? Use one unit",
            "limit" if limit else "size_limit",
        )
    if limits[limited].max() < np.median(lengths) / 5:
        sieve.cautions.append(
            f"The size limit, {usual_limit}, is far under the fish, which are about {usual_length} long. "
            "Is it in cm and the lengths in mm?"
        )
    sieve.drop(limited & (length.values < limits), "under the size limit, which a truncated fit holds impossible")
    if under > 0.05:
        sieve.cautions.append(
            f"So many fish under the limit ({format_percent(under)}) suggest that it did not apply to them all. "
            "Leave the limit empty for those sampled without one."
        )
    return np.where(limited, limits, -np.inf)


def _without_unsexed(column: DataColumn, age: DataColumn, length: DataColumn, sieve: Sieve, unsexed: str) -> DataColumn:
    """Return a column of groups in which the fish of no group, or of unknown sex, are left out or shared out."""
    names = [folded(each) for each in column.categories]
    unknown = [index for index, name in enumerate(names) if name in _UNSEXED] if any(map(sex_named, names)) else []
    values = np.where(np.isin(column.values, unknown), np.nan, column.values)
    blank, known = np.isnan(values) & sieve.kept, ~np.isnan(values) & sieve.kept
    if not blank.any() or not known.any():
        return column
    if unsexed == "share":
        # They are dealt in order of age and length, so that each group gets a like share whatever the order of rows.
        rows, groups = np.flatnonzero(blank), np.unique(values[known])
        if names:
            groups = np.array(sorted(groups, key=lambda each: names[int(each)]))
        values[rows[np.lexsort((length.values[rows], age.values[rows]))]] = np.resize(groups, len(rows))
        sieve.cautions.append(f"The {len(rows):,} fish with no known {column.name} are shared evenly among the groups.")
    else:
        sieve.drop(blank, f"with no known {column.name}")
        if np.median(age.values[blank]) < np.quantile(age.values[known], 0.25):
            sieve.cautions.append(
                f"The fish with no known {column.name} are the young ones, without which k and t0 are less sure. "
                "To use them, set unsexed fish to be shared among the groups."
            )
    return replace(column, values=values)


# What the fish can show, before any curve is fitted


def can_show_season(ages: Floats, year: float) -> bool:
    """Whether the ages fall in at least three half-months of the year, which is the least that a sine needs."""
    half_months = np.round(24 * ages / year).astype(int) % 24
    return len(np.unique(half_months)) >= 3


def length_rises(ages: Floats, lengths: Floats) -> bool:
    """Whether length clearly rises with age.

    One test is Spearman's correlation, which a mistyped value cannot upset. The other is that of logarithms, which
    finds growth where only the youngest stand apart, as in a long-lived species.
    """
    if np.ptp(lengths) == 0:
        return False
    by_ranks = np.corrcoef(_ranks(ages), _ranks(lengths))[0, 1]
    by_logs = np.corrcoef(np.log(ages + np.ptp(ages) / 20), np.log(lengths))[0, 1]
    r, df = max(by_ranks, by_logs), len(ages) - 2
    return bool(r > 0.7 or special.stdtr(df, r * np.sqrt(df / max(1 - r * r, 1e-12))) > 0.975)


def _ranks(values: Floats) -> Floats:
    """Return ranks in which ties share their mean. scipy.stats has this, but takes longer to load than a fit takes."""
    ordered = np.sort(values)
    return np.asarray((np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right") + 1) / 2)


def describe_narrow_ages(ages: Floats, unit: str = "") -> str:
    """Return a clause that says that the fish are of nearly one age, or nothing if they are not."""
    middle = float(np.median(ages))
    near = np.abs(ages - middle) <= 0.12 * middle
    # A large sample may be mostly of one age and still have plenty of others.
    if (~near).sum() > min(0.4 * len(ages), 2.2 * np.sqrt(len(ages))):
        return ""
    low, high = format_estimate(ages[near].min()), format_estimate(ages[near].max())
    span = low if low == high else f"{low} to {high}"
    unit = unit.removesuffix("s") if span == "1" else unit
    return f"{near.sum():,} of the {len(ages):,} fish are of nearly one age ({span} {unit})"


def age_outliers(ages: Floats) -> list[int]:
    """Return the one or two fish that are over three times as old as all others, and so bend a curve to themselves."""
    order = np.argsort(-ages)
    for count in (2, 1):
        if len(ages) >= 15 and ages[order[count - 1]] > 3 * ages[order[count]] > 0:
            return [int(each) for each in order[:count]]
    return []


def outliers_without_curve(rows: Rows) -> list[int]:
    """Return the fish whose length is far from the median of their neighbours in age, and those of outlying age."""
    order = np.argsort(rows["x"], kind="stable")
    if len(order) < 10:
        return []
    logs = np.log(rows["y"][order])
    residuals = logs - np.median(np.lib.stride_tricks.sliding_window_view(np.pad(logs, 3, "reflect"), 7), axis=1)
    far = order[is_outlier(residuals) & (np.abs(residuals) > 1)]
    return list(dict.fromkeys([*far.tolist(), *age_outliers(rows["x"])]))

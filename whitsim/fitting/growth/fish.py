"""From columns of ages, lengths, groups and size limits to the fish that can be fitted."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.core.rows import Sieve, sex_named
from whitsim.fitting.core.sample import Sample, crossed, sample_of
from whitsim.fitting.core.units import MILLIMETRES, PER_YEAR, chosen_unit, unit_of
from whitsim.model.names import folded
from whitsim.presentation.formatting import format_estimate, format_percent

_UNSEXED = {"u", "i", "j", "?", "unk", "imm", "juv", "unknown", "immature", "juvenile", "unsexed", "undetermined"}
_OLD = 25
"""A median age, in years, that few fish reach."""


def fish_of(
    age: DataColumn,
    length: DataColumn,
    by: Sequence[DataColumn],
    limit: DataColumn | None,
    *,
    age_unit: str | None,
    length_unit: str | None,
    size_limit: float | None,
    unsexed: str,
) -> tuple[Sample, str, str | None]:
    """With the units of age and length."""
    if age.name == length.name and np.array_equal(age.values, length.values, equal_nan=True):
        raise InputError(f"{age.name} is chosen as both the age and the length", "length")
    sieve = Sieve(age, length)
    sieve.drop(age.values < 0, "with an age under 0")
    sieve.drop(length.values <= 0, "with a length of 0 or less")
    age_unit = chosen_unit(age, age_unit, PER_YEAR, sieve.cautions)
    length_unit = chosen_unit(length, length_unit, MILLIMETRES, sieve.cautions)
    if age_unit is None and np.median(age.values[sieve.kept]) > _OLD:
        sieve.cautions.append(
            f"The ages, up to {format_estimate(age.values[sieve.kept].max())}, are taken as years. If not, set their "
            "unit."
        )
    limits = _limits(length, length_unit, limit, size_limit, sieve)
    groups = crossed([_sexed(column, age, length, sieve, unsexed) for column in by])
    more = {} if limits is None else {"limit": limits}
    return sample_of(age, length, groups, sieve, **more), age_unit or "years", length_unit


def _limits(
    length: DataColumn, unit: str | None, limit: DataColumn | None, single: float | None, sieve: Sieve
) -> Floats | None:
    """In the unit of length, and −inf for a fish with none. Fish under their limit are left out."""
    if limit is not None and single:
        raise InputError("give a column of size limits or one limit for all, not both", "size_limit")
    limits = np.full(len(length.values), single or np.nan) if limit is None else limit.values
    own, place = limit and unit_of(limit, MILLIMETRES), "limit" if limit else "size_limit"
    if limit and own and unit and own != unit:
        # Rounded, so that a fish exactly on its limit stays on it.
        limits = np.round(limits * MILLIMETRES[own] / MILLIMETRES[unit], 10)
        sieve.cautions.append(f"{limit.name} is in {own} and {length.name} in {unit}, so the limits were converted.")
    limited = sieve.kept & (limits > 0)
    if not limited.any():
        return None
    lengths, typical = length.values[limited], format_estimate(np.median(limits[limited]))
    under = float((lengths < limits[limited]).mean())
    if under > 0.5:
        cause = (
            f"{format_percent(under)} of the fish are under their size limit (lengths about "
            f"{format_estimate(np.median(lengths))}"
        )
        raise InputError(
            f"{cause}, limits about {typical}); are the lengths in cm and the limits in mm? Use one unit", place
        )
    if limits[limited].max() < np.median(lengths) / 5:
        sieve.cautions.append(
            f"The size limit, {typical}, is far under the fish, which are about {format_estimate(np.median(lengths))} "
            "long. Is it in cm and the lengths in mm?"
        )
    sieve.drop(limited & (length.values < limits), "under the size limit, which a truncated fit holds impossible")
    if under > 0.05:
        sieve.cautions.append(
            f"So many fish under the limit ({format_percent(under)}) suggest that it did not apply to them all. "
            "Leave the limit empty for those sampled without one."
        )
    return np.where(limited, limits, -np.inf)


def _sexed(column: DataColumn, age: DataColumn, length: DataColumn, sieve: Sieve, unsexed: str) -> DataColumn:
    """With the fish of no group, or of unknown sex, left out or shared out."""
    names = [folded(each) for each in column.categories]
    unknown = [place for place, name in enumerate(names) if name in _UNSEXED] if any(map(sex_named, names)) else []
    values = np.where(np.isin(column.values, unknown), np.nan, column.values)
    blank, known = np.isnan(values) & sieve.kept, ~np.isnan(values) & sieve.kept
    if not blank.any() or not known.any():
        return column
    if unsexed == "share":
        # In turn by age and length, so that each group gets a like share whatever the order of the rows.
        rows, groups = np.flatnonzero(blank), np.unique(values[known])
        groups = np.array(sorted(groups, key=lambda each: names[int(each)])) if names else groups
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

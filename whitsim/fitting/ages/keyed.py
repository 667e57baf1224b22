"""From rows of fish to their keys and their survey."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.ages.keys import Keys
from whitsim.fitting.ages.survey import Design, Survey
from whitsim.fitting.core import tallies
from whitsim.fitting.core.rows import Sieve, group_names
from whitsim.fitting.core.units import PER_YEAR, unit_of
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.wording import listed

_MOST_BORROWED = 0.02
_MOST_CELLS = 2_000_000
UNKNOWN = "unknown"


@dataclass(frozen=True, eq=False)
class Keyed:
    groups: Sequence[str]
    keys: Keys
    survey: Survey
    measured: int
    offset: float
    """From a class's name to the mean length of the fish in it."""
    note: str
    cautions: Sequence[str]


def keyed(
    length: DataColumn,
    age: DataColumn,
    by: DataColumn | None,
    count: DataColumn | None,
    design: Design,
    width: float | None,
    plus_age: int | None,
    separate: bool,
) -> Keyed:
    placed, among = design.placed(len(length.values)), None
    if design.station:
        # A row with no length is no loss if it only says that its station caught nothing.
        is_fish = ~np.isnan(length.values) | ~np.isnan(age.values) | (count.values > 0 if count else False)
        among = design.at_stations_of(is_fish) | ~placed
    sieve = Sieve(length, among=among)
    sieve.drop(length.values < 0, f"with a negative {length.name}")
    counts = tallies.counts_of(count, sieve, "a key (whose scaling has a column of its own)")
    years = age.values / PER_YEAR[unit_of(age, PER_YEAR) or "years"]
    sieve.refuse(age, (years < 0) | (years > tallies.MOST_AGE), "which is no age; leave an unaged fish’s empty")
    tallies.refuse_codes(age, sieve)
    has_age = ~np.isnan(years)
    sieve.drop(~has_age & ~placed, "with no station or stratum")
    fish = sieve.kept & (counts > 0)
    aged, measured = fish & has_age, fish & placed & ~(has_age & separate)
    if not (aged.any() and measured.any()):
        raise InputError(
            f"no fish has both {length.name} and {age.name}" if measured.any() else "no fish was only measured"
        )
    cautions = list(sieve.cautions)
    if not separate and (unplaced := counts[aged & ~measured].sum()):
        cautions.append(f"{unplaced:,.0f} aged fish with no station or stratum are in the key, but not in the totals.")
    whole = np.minimum(tallies.floored(years, 1), np.inf if plus_age is None else plus_age)
    if not tallies.are_whole(years[aged]):
        cautions.append("Ages are rounded down to whole years.")
    groups, of_row = _groups(by, fish)
    width = width or _width(length.values, aged, measured, counts, of_row)
    edges = tallies.floored(length.values, width) if width else length.values.round(9)
    lengths, ages = np.unique(edges[fish]), np.arange(whole[aged].min(), whole[aged].max() + 1)
    if len(lengths) > tallies.MOST_CLASSES or len(lengths) * len(ages) * len(groups) > _MOST_CELLS:
        raise InputError(f"{len(lengths):,} length classes are too many for a key; make them wider", "width")
    classes = np.searchsorted(lengths, edges)
    table = np.zeros((len(groups), len(lengths), len(ages)))
    np.add.at(table, (of_row[aged], classes[aged], np.searchsorted(ages, whole[aged])), counts[aged])
    pooled = (table.sum(axis=(1, 2)) == 0) | (np.array(groups) == UNKNOWN)
    if len(groups) > 1 and pooled.any():
        names = listed(np.array(groups)[pooled].tolist(), 6, "or")
        cautions.append(f"Fish whose {by.name if by else ''} is {names} take the key of all aged fish.")
    cells = np.where(measured, of_row * len(lengths) + classes, -1)
    survey = design.survey(cells, counts, len(groups) * len(lengths), sieve)
    note = (
        f"Length classes are {format_estimate(width)} wide, named by their lower edges."
        if width
        else "Each length is a class."
    )
    offset = float(np.average((length.values - edges)[measured], weights=counts[measured]))
    keys = Keys(lengths, ages, table, pooled)
    return Keyed(groups, keys, survey, round(counts[measured].sum()), offset, note, [*cautions, *survey.cautions])


def _groups(by: DataColumn | None, fish: Flags) -> tuple[list[str], Ints]:
    """Fish with a blank are still part of the catch, so they make a group of their own."""
    if by is None:
        return [""], np.zeros(len(fish), dtype=np.int64)
    names, of_row = group_names(by, fish, tallies.MOST_GROUPS)
    names = [UNKNOWN if name.casefold() == UNKNOWN else name for name in names]
    if (blank := fish & (of_row < 0)).any():
        names += [UNKNOWN] * (UNKNOWN not in names)
        of_row[blank] = names.index(UNKNOWN)
    return names, of_row


def _width(lengths: Floats, aged: Flags, measured: Flags, counts: Floats, groups: Ints) -> float | None:
    """The finest classes that leave few measured fish without aged ones. None takes lengths as they are."""
    values = lengths[aged | measured]
    widths: list[float | None] = [None] * (len(np.unique(values)) <= 100)
    widths += tallies.round_widths(values, 80, 12)
    keyed_groups = np.isin(groups, groups[aged])
    for width in widths:
        classes = np.unique(tallies.floored(lengths, width) if width else lengths, return_inverse=True)[1]
        cells = classes * (groups.max() + 1) + groups
        bare = measured & np.where(keyed_groups, ~np.isin(cells, cells[aged]), ~np.isin(classes, classes[aged]))
        if counts[bare].sum() <= _MOST_BORROWED * counts[measured].sum():
            return width
    # Where even wide classes leave fish bare, the aged fish do not span the lengths, and coarseness would not help.
    return widths[0] if np.ptp(lengths[aged]) < 0.8 * np.ptp(values) else widths[-1]

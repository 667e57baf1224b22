"""From rows of fish to their age–length keys, and to the survey in which they were measured."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.ages.models import AgeLengthKeys, StratifiedSurvey, SurveyStation
from whitsim.fitting.core.data import (
    MOST_AGE,
    MOST_CLASSES,
    MOST_GROUPS,
    Sieve,
    are_whole,
    counts_of,
    floored,
    group_names,
    refuse_codes,
    round_widths,
)
from whitsim.fitting.core.units import PER_YEAR, unit_of
from whitsim.presentation.formatting import format_exact, format_number
from whitsim.presentation.wording import listed

_UNKNOWN = "unknown"
_MOST_BORROWED = 0.02
"""Classes are widened until no more than this share of the measured fish is in a class with no aged fish."""
_LARGEST_KEY = 2_000_000


@dataclass(frozen=True, eq=False)
class SurveyColumns:
    """The columns that say where fish were caught, and how to raise them to a total."""

    station: DataColumn | None
    stratum: DataColumn | None
    scale: DataColumn | None
    swept: DataColumn | None
    area: DataColumn | None

    @property
    def is_simple_sample(self) -> bool:
        return not any((self.station, self.stratum, self.scale, self.swept, self.area))

    def located_rows(self, row_count: int) -> Flags:
        """Mark the rows that have a station and a stratum, where those are used."""
        located = np.ones(row_count, dtype=bool)
        for column in filter(None, (self.station, self.stratum)):
            located &= ~np.isnan(column.values)
        return located

    def at_stations_of(self, rows: Flags) -> Flags:
        """Mark the rows that share a station with any of those marked."""
        codes = np.nan_to_num(np.array([each.values for each in (self.station, self.stratum) if each]), nan=np.inf)
        stations = np.unique(codes, axis=1, return_inverse=True)[1].ravel()
        return np.isin(stations, stations[rows])


@dataclass(frozen=True, eq=False)
class KeyedSample:
    """The measured fish, and the keys that give them ages."""

    groups: Sequence[str]
    keys: AgeLengthKeys
    survey: StratifiedSurvey
    is_simple_sample: bool
    measured: int
    class_width: float | None
    """It is None where each length is a class."""
    mean_above_edge: float
    """How far the mean fish lies above the length that names its class."""
    plus_age: int | None
    """The oldest age of the key, if it stands for all older fish too."""
    cautions: Sequence[str]


def keyed_sample(
    length: DataColumn,
    age: DataColumn,
    by: DataColumn | None,
    count: DataColumn | None,
    design: SurveyColumns,
    width: float | None,
    plus_age: int | None,
    separate: bool,
) -> KeyedSample:
    """If the aged fish are a `separate` sample, they make the key but are not among the measured fish."""
    located = design.located_rows(len(length.values))
    units_per_year = PER_YEAR[unit_of(age, PER_YEAR) or "years"]
    years = age.values / units_per_year
    has_age = ~np.isnan(years)
    of_interest = None
    if design.station:
        # A row with no length is no loss if it only says that its station caught nothing.
        is_fish = ~np.isnan(length.values) | has_age | (count.values > 0 if count else False)
        of_interest = design.at_stations_of(is_fish) | ~located
    sieve = Sieve(length, among=of_interest)
    sieve.drop(length.values < 0, f"with a negative {length.name}")
    counts = counts_of(count, sieve, "a key (whose scaling has a column of its own)")
    sieve.refuse(age, (years < 0) | (years > MOST_AGE), "which is no age; leave an unaged fish’s empty")
    refuse_codes(age, sieve)
    sieve.drop(~has_age & ~located, "with no station or stratum")
    fish = sieve.kept & (counts > 0)
    aged, measured = fish & has_age, fish & located & ~(has_age & separate)
    if not measured.any():
        raise InputError("no fish was only measured")
    if not aged.any():
        raise InputError(f"no fish has both {length.name} and {age.name}")

    groups, group_of_row = _key_groups(by, fish)
    width = width or _class_width(length.values, aged, measured, counts, group_of_row)
    edges = floored(length.values, width) if width else length.values.round(9)
    # Fish written as 8+ cannot be spread over older ages, so the key's plus group starts no later than theirs.
    written_plus = None if age.plus_group is None else int(age.plus_group / units_per_year)
    chosen_plus, plus_age = plus_age, min((each for each in (plus_age, written_plus) if each is not None), default=None)
    whole_years = np.minimum(floored(years, 1), np.inf if plus_age is None else plus_age)
    lengths, ages = np.unique(edges[fish]), np.arange(whole_years[aged].min(), whole_years[aged].max() + 1)
    if len(lengths) > MOST_CLASSES or len(lengths) * len(ages) * len(groups) > _LARGEST_KEY:
        raise InputError(f"{len(lengths):,} length classes are too many for a key; make them wider", "width")
    class_of_row = np.searchsorted(lengths, edges)
    table = np.zeros((len(groups), len(lengths), len(ages)))
    np.add.at(table, (group_of_row[aged], class_of_row[aged], np.searchsorted(ages, whole_years[aged])), counts[aged])
    uses_pooled_key = (table.sum(axis=(1, 2)) == 0) | (np.array(groups) == _UNKNOWN)
    bins = np.where(measured, group_of_row * len(lengths) + class_of_row, -1)
    survey = StratifiedSurvey(_strata(design, bins, counts, sieve), len(groups) * len(lengths))

    cautions = list(sieve.cautions)
    if not separate and (unlocated := counts[aged & ~measured].sum()):
        cautions.append(
            f"{format_number(unlocated)} aged fish with no station or stratum are in the key, but not in the totals."
        )
    if chosen_plus not in (None, plus_age):
        cautions.append(f"The plus group starts at {plus_age} and not {chosen_plus}, since the file has no older ages.")
    if not are_whole(years[aged]):
        cautions.append("Ages are rounded down to whole years.")
    if by and len(groups) > 1 and uses_pooled_key.any():
        names = listed(np.array(groups)[uses_pooled_key].tolist(), 6, "or")
        cautions.append(f"Fish whose {by.name} is {names} take the key of all aged fish.")
    return KeyedSample(
        groups,
        AgeLengthKeys(lengths, ages, table, uses_pooled_key),
        survey,
        design.is_simple_sample,
        measured=round(counts[measured].sum()),
        class_width=width,
        mean_above_edge=float(np.average((length.values - edges)[measured], weights=counts[measured])),
        plus_age=plus_age if plus_age == ages[-1] else None,
        cautions=cautions,
    )


def _key_groups(by: DataColumn | None, fish: Flags) -> tuple[list[str], Ints]:
    """Fish with a blank are still part of the catch, so they make a group of their own."""
    if by is None:
        return [""], np.zeros(len(fish), dtype=np.int64)
    names, of_row = group_names(by, fish, MOST_GROUPS)
    names = [_UNKNOWN if name.casefold() == _UNKNOWN else name for name in names]
    if (blank := fish & (of_row < 0)).any():
        if _UNKNOWN not in names:
            names.append(_UNKNOWN)
        of_row[blank] = names.index(_UNKNOWN)
    return names, of_row


def _class_width(lengths: Floats, aged: Flags, measured: Flags, counts: Floats, group_of_row: Ints) -> float | None:
    """Choose the finest classes that leave few measured fish without aged ones. None takes the lengths as they are."""
    values = lengths[aged | measured]
    widths: list[float | None] = [None] if len(np.unique(values)) <= 100 else []
    widths += round_widths(values, 80, 12)
    has_own_key = np.isin(group_of_row, group_of_row[aged])
    for width in widths:
        classes = np.unique(floored(lengths, width) if width else lengths, return_inverse=True)[1]
        bins = classes * (group_of_row.max() + 1) + group_of_row
        is_keyed = np.where(has_own_key, np.isin(bins, bins[aged]), np.isin(classes, classes[aged]))
        if counts[measured & ~is_keyed].sum() <= _MOST_BORROWED * counts[measured].sum():
            return width
    # If the aged fish do not span the lengths, then wide classes would not help.
    return widths[0] if np.ptp(lengths[aged]) < 0.8 * np.ptp(values) else widths[-1]


def _strata(design: SurveyColumns, bins: Ints, counts: Floats, sieve: Sieve) -> dict[str, list[SurveyStation]]:
    """A row that is not a measured fish has a bin of −1. It still shows that its station was fished."""
    is_fish = bins >= 0
    scales = np.ones(len(bins))
    if design.scale:
        scales = design.scale.values
        sieve.refuse(design.scale, is_fish & (scales <= 0), "but each fish stands for more than 0")
        if (blank := is_fish & np.isnan(scales)).any():
            raise InputError(f"{design.scale.name} is missing in row {sieve.numbers[blank][0]}; every fish needs it")
    strata: dict[str, list[SurveyStation]] = {}
    for stratum, stratum_rows in _rows_by(design.stratum, np.flatnonzero(design.located_rows(len(bins)))).items():
        stations = _rows_by(design.station, stratum_rows)
        # With areas, a stratum's total is its area times the mean density of its stations. Without, stations add up.
        weight = _one_value(design.area, stratum_rows, f"stratum {stratum}")
        if design.area or design.swept:
            weight /= len(stations)
        strata[stratum] = []
        for station, rows in stations.items():
            fish = rows[is_fish[rows]]
            factor = weight / _one_value(design.swept, rows, f"station {station}") if len(fish) else 0
            lots, lot_of_row = np.unique(np.column_stack([bins[fish], scales[fish]]), axis=0, return_inverse=True)
            lot_counts = np.bincount(lot_of_row.ravel(), counts[fish], len(lots)).astype(float)
            strata[stratum].append(SurveyStation(lots[:, 0].astype(np.int64), lot_counts, lots[:, 1] * factor))
    return strata


def _rows_by(column: DataColumn | None, rows: Ints) -> dict[str, Ints]:
    """Split the rows by their value in the column. With no column, they are one group whose name is empty."""
    if column is None:
        return {"": rows}
    among = np.zeros(len(column.values), dtype=bool)
    among[rows] = True
    names, of_row = group_names(column, among)
    ordered = rows[np.argsort(of_row[rows], kind="stable")]
    return dict(zip(names, np.split(ordered, np.bincount(of_row[rows]).cumsum()[:-1]), strict=True))


def _one_value(column: DataColumn | None, rows: Ints, place: str) -> float:
    """Return the area of a station or stratum, which may be written in every one of its rows or in only one."""
    if column is None:
        return 1.0
    values = np.unique(column.values[rows][~np.isnan(column.values[rows])])
    if len(values) != 1 or values[0] <= 0:
        found = listed([format_exact(value) for value in values], 4) or "none"
        raise InputError(f"{column.name} needs one value above 0 for {place.strip()}, and has {found}")
    return float(values[0])

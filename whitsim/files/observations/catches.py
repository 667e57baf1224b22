"""Reading the table from which a fishery is set up: yearly or monthly catches, long or wide.

A table may have several columns of catch side by side, one for each zone or fleet. They are not reshaped, so that each
keeps its own unit, and a column of effort or of an index can stand beside them.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress, pairwise
from pathlib import Path

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError, unknown
from whitsim.files.observations.catch_columns import (
    HEADINGS,
    CatchColumns,
    are_fleets,
    are_years,
    guessed_catch_columns,
    own_name,
    shaped_for_catches,
    unused_amounts,
)
from whitsim.files.observations.columns import rows_meeting_conditions
from whitsim.files.observations.headings import kind_of_mixture, table_with
from whitsim.files.observations.logbook_columns import is_month_alone
from whitsim.files.observations.logbooks import kilograms_in
from whitsim.fitting.setup.data import CatchIndex, CatchTable
from whitsim.model.calendar import month_in_words
from whitsim.model.inputs import MOST_CELLS, MOST_EFFORT_ENTRIES, code_of
from whitsim.model.names import folded
from whitsim.presentation.formatting import format_number
from whitsim.presentation.wording import counted, listed, without_flags
from whitsim.reading import DEFAULT_OPTIONS, InputTable, ReadOptions, Source
from whitsim.reading.dates import are_fishing_years
from whitsim.reading.sources import with_units, without_withheld_rows
from whitsim.reading.units import KILOGRAMS, effort_unit_in, stated_unit, without_unit

WHOLE_STOCK, ALL_FISHERS = "Whole stock", "all fishing"
"""The names of the only zone and the only fleet, in a table that names none."""
_AMOUNTS = ("catch", "effort", "index", "se")
_MOST_YEARS = 300
_LEAST_GAP, _THOUSANDFOLD = 100, (250, 4000)
"""Catches in two units have nothing between them over this factor, and their medians are about 1,000 times apart."""


def read_catches(
    source: Source, given: Mapping[str, str] | None = None, options: ReadOptions = DEFAULT_OPTIONS
) -> CatchTable:
    """Read a table of catches. `given` has the headings of any roles that are not to be guessed, between commas."""
    # Units are applied after reshaping, since they may be for a column that only reshaping makes.
    table = shaped_for_catches(table_with(source, HEADINGS, options.model_copy(update={"units": {}})))
    units = dict(options.units)
    if "catch" in units and not table.find("catch"):
        units = dict.fromkeys(guessed_catch_columns(table).get("catch", ["catch"]), units.pop("catch")) | units
    table = rows_meeting_conditions(with_units(table, units))
    chosen = {}
    for role, headings in (given or {}).items():
        if role not in HEADINGS:
            raise InputError(unknown("part", role, HEADINGS), "columns")
        names = [headings] if table.find(headings) else [each for each in headings.split(",") if each.strip()]
        chosen[role] = [table.find(name) or table.heading(name) for name in names]
    columns = guessed_catch_columns(table, chosen)
    table = without_withheld_rows(table, [name for role in _AMOUNTS for name in columns.get(role, ())])
    return catch_records(table, columns)


@dataclass(frozen=True, eq=False)
class _Places:
    """The period of each row, and for each column of catch, the zone and the fleet of each row."""

    periods: range
    is_monthly: bool
    zones: list[str]
    fleets: list[str]
    of_column: dict[str, tuple[Ints, Ints, Ints]]

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.periods), len(self.zones), len(self.fleets)

    def when(self, period: int) -> str:
        return month_in_words(self.periods[period]) if self.is_monthly else str(self.periods[period])

    def where(self, zone: int, fleet: int) -> str:
        return ", ".join(names[at] for names, at in ((self.zones, zone), (self.fleets, fleet)) if len(names) > 1)


def catch_records(table: InputTable, columns: CatchColumns) -> CatchTable:
    """Sum the rows by period, zone and fleet. Whatever would give a wrong history raises `InputError`."""
    _check_columns(table, columns)
    notes: list[str] = []
    places = _places(table, columns, notes)
    catch_t, counts = np.zeros(places.shape), np.zeros(places.shape, dtype=np.int64)
    for name, tonnes in zip(columns["catch"], _tonnes(table, columns["catch"], notes), strict=True):
        np.add.at(catch_t, places.of_column[name], np.nan_to_num(tonnes))
        np.add.at(counts, places.of_column[name], ~np.isnan(tonnes))
    _check_years(table, places, catch_t, np.asarray(counts.any(axis=(1, 2))))
    if not set(columns["catch"]) & {table.find(name) for name in table.options.units}:
        _refuse_two_units(table, columns["catch"], places, catch_t)
    notes += _notes_on_rows(places, catch_t, counts)
    effort = _effort(table, columns, places) if "effort" in columns else None
    indices = [each for name in columns.get("index", ()) for each in _indices(table, columns, name, places, notes)]
    if unused := unused_amounts(table, columns):
        notes.append(f"Not counted as catch: {listed([table.heading(name) for name in unused], 6)}.")
    zones, fleets = (np.asarray(catch_t.any(axis=others)) for others in ((0, 2), (0, 1)))
    idle_zones, idle_fleets = list(compress(places.zones, ~zones)), list(compress(places.fleets, ~fleets))
    if idle := idle_zones + idle_fleets:
        notes.append(f"Left out, as they have no catch in any year: {listed(idle, 6)}.")
    kept = np.ix_(np.ones(len(catch_t), dtype=bool), zones, fleets)
    dates = table.column(columns["year" if "year" in columns else "month"][0])
    return CatchTable(
        source=Path(table.name.partition(", sheet ")[0]).name,
        periods=places.periods,
        is_monthly=places.is_monthly,
        has_split_years=are_fishing_years(dates.written),
        zones=list(compress(places.zones, zones)),
        fleets=list(compress(places.fleets, fleets)),
        catch_t=catch_t[kept],
        effort=None if effort is None else effort[kept],
        effort_unit=effort_unit_in(table.heading(columns["effort"][0])) if "effort" in columns else "day",
        indices=[index for index in indices if index.zone not in idle_zones and index.fleet not in idle_fleets],
        notes=[*table.notes, *notes, *table.notes_on(name for names in columns.values() for name in names)],
    )


def _check_columns(table: InputTable, columns: CatchColumns) -> None:
    headings = listed([table.heading(name) for name in table.columns], 12)
    if not columns.keys() & {"year", "month"}:
        raise InputError(
            f"there is no column of years or months among {headings}; choose one (--column year=HEADING)", table.name
        )
    if "catch" not in columns:
        raise InputError(
            f"there is no column of catches among {headings}; choose one (--column catch=HEADING)", table.name
        )
    if not len(table):
        raise InputError("there are no rows under the column names", table.name)
    for role in columns.keys() - {"catch", "effort", "index"}:
        if len(columns[role]) > 1:
            raise InputError(f"only one column can be the {role}", table.name)
    used = {name for names in columns.values() for name in names}
    used |= {table.find(name) or "" for name, _, _ in table.options.conditions}
    for name in (each for each in table.columns if each not in used and kind_of_mixture(table.heading(each))):
        heading, kinds = table.heading(name), list(dict.fromkeys(filter(None, table.texts(name))))
        if len(kinds) > 1:
            cause = f"the rows are of more than one {kind_of_mixture(heading)} ({listed(kinds, 5)})"
            raise InputError(
                f'{cause}, which would be added together. Choose one (--where "{heading}={kinds[0]}")', table.name
            )


def _filled(table: InputTable, column: str, values: Sequence[object]) -> None:
    if None in values:
        flag = f'(--fill-down "{table.heading(column)}")'
        cause = f"this cell is empty. If it stands for the value above, fill the column down {flag}"
        raise InputError(cause, table.place(values.index(None), column))


def _periods(table: InputTable, columns: CatchColumns) -> tuple[Ints, bool]:
    """Return the year or month of each row, and whether they are months."""
    year, month = (columns[role][0] if role in columns else None for role in ("year", "month"))
    if month and not year and is_month_alone(table, month):
        raise InputError("these are months with no year; give a column of years too", f"{table.name}, column {month}")
    months: list[int | None] = []
    if month and year and is_month_alone(table, month):
        months = table.months(month, year)
    elif month and not are_years(table, month):  # A column that is headed Date or Period may hold years.
        months = table.months(month)
    # Dates that all fall in one calendar month are only the labels of years.
    if len({each % 12 for each in months if each is not None}) > 1:
        _filled(table, str(month), months)
        return np.array(months), True
    years = table.years(name := str(year or month))
    _filled(table, name, years)
    if stray := [each for each in years if not 1000 <= (each or 0) < 3000]:
        raise InputError(f"{stray[0]} is not a year; write it as in 1995", table.place(years.index(stray[0]), name))
    return np.array(years), False


def _places(table: InputTable, columns: CatchColumns, notes: list[str]) -> _Places:
    periods, is_monthly = _periods(table, columns)
    span = range(int(periods.min()), int(periods.max()) + 1)
    of_rows = {"zone": [WHOLE_STOCK] * len(table), "fleet": [ALL_FISHERS] * len(table)}
    for role in of_rows.keys() & columns.keys():
        texts = table.texts(columns[role][0])
        _filled(table, columns[role][0], texts)
        of_rows[role] = list(map(str, texts))
    across = _role_across(table, columns, notes)
    numbers: dict[str, dict[str, int]] = {"zone": {}, "fleet": {}}
    names: dict[str, list[str]] = {"zone": [], "fleet": []}

    def number_of(role: str, name: str) -> int:
        """Number the zones or the fleets in the order in which they come, whatever their letter case."""
        name = str(code_of(name))
        if (number := numbers[role].setdefault(folded(name), len(names[role]))) == len(names[role]):
            names[role].append(name)
        return number

    of_column = {}
    for column in columns["catch"]:
        own = of_rows | ({across: [own_name(table.heading(column))] * len(table)} if across else {})
        zones, fleets = (np.array([number_of(role, name) for name in own[role]]) for role in ("zone", "fleet"))
        of_column[column] = periods - span.start, zones, fleets
    places = _Places(span, is_monthly, names["zone"], names["fleet"], of_column)
    months = len(span) * (1 if is_monthly else 12)
    if months > 12 * _MOST_YEARS:
        raise InputError(f"the catches run from {places.when(0)} to {places.when(-1)}; check those dates", table.name)
    if len(places.zones) > MOST_CELLS or months * len(places.zones) * len(places.fleets) > MOST_EFFORT_ENTRIES:
        sizes = f"{counted(len(places.zones), 'zone')} and {counted(len(places.fleets), 'fleet')}"
        raise InputError(f"{sizes} are too many; check that the right columns are taken for them", table.name)
    return places


def _role_across(table: InputTable, columns: CatchColumns, notes: list[str]) -> str | None:
    """Say whether several columns of catch are each of a "zone" or of a "fleet"."""
    headings = [table.heading(name) for name in columns["catch"]]
    if len(headings) == 1:
        return None
    names = list(map(own_name, headings))
    if not all(names) or len(set(map(folded, names))) < len(names) or {"zone", "fleet"} <= columns.keys():
        raise InputError(
            f"{listed(headings, 6)} could each be the catch; choose one (--column catch=HEADING)", table.name
        )
    role = "fleet" if "zone" in columns or ("fleet" not in columns and are_fleets(names)) else "zone"
    notes.append(f"{listed(names, 8)} are read as the catches of {counted(len(names), role)}.")
    return role


def _amounts(table: InputTable, column: str, is_summed: bool = True) -> Floats:
    values = np.array(table.amounts(column) if is_summed else table.numbers(column), dtype=float)
    if (below := np.flatnonzero(values < 0)).size:
        code = f"{values[below[0]]:g}"
        cause = f"{code} is below 0. If it is a code for a missing value, say so (--missing {code})"
        raise InputError(cause, table.place(int(below[0]), column))
    return values


def _tonnes(table: InputTable, names: Sequence[str], notes: list[str]) -> list[Floats]:
    """Read each column of catch in its own unit. One that states none is in that of the others, or else in tonnes."""
    # Among several columns, one that is headed G or T is a zone.
    is_name = {name: len(names) > 1 and len(table.heading(name)) == 1 for name in names}
    units = [
        table.number_reader(name).unit or (None if is_name[name] else stated_unit(table.heading(name), KILOGRAMS).name)
        for name in names
    ]
    stated, own_notes = list(dict.fromkeys(filter(None, units))), list[str]()
    usual = stated[0] if len(stated) == 1 and stated[0] in KILOGRAMS else "t"
    tonnes = []
    for name in names:
        heading = "catch" if is_name[name] else table.heading(name)
        own = replace(table, cells={**table.cells, name: replace(table.cells[name], heading=heading)})
        tonnes.append(_amounts(table, name) * kilograms_in(own, name, None, own_notes, usual) / 1000)
    if unstated := [note for note in own_notes if "gives no unit" in note]:
        # One note speaks for all such columns, and names the flag that this command has.
        which = listed([table.heading(name) for name, unit in zip(names, units, strict=True) if not unit], 4)
        taken = without_flags(unstated[0]).partition("taken to be in ")[2].removesuffix(".")
        taken = re.sub(r"\bt\b", "tonnes", taken)
        notes.append(
            f"No heading gives the unit of {which}, so it is taken to be {taken} "
            f'(--column-unit "{table.heading(names[0])}=kg").'
        )
    notes += [note for note in own_notes if note not in unstated]
    if len(stated) > 1:
        notes.append(f"The catches are in {listed(stated)}, and all are converted to tonnes.")
    return tonnes


def _check_years(table: InputTable, places: _Places, catch_t: Floats, has_rows: Flags) -> None:
    """Refuse too short a series, and a year with no figure, which is not the same as a year with no catch."""
    if not catch_t.any():
        raise InputError("every catch is empty or 0", table.name)
    fished = np.flatnonzero(catch_t.any(axis=(1, 2)))
    if fished[-1] - fished[0] < (12 if places.is_monthly else 1):
        cause = "these catches cover a single year, which cannot show a stock's history"
        raise InputError(f"{cause}. Give every year that you have, if possible back to when fishing began", table.name)
    years = (np.arange(len(has_rows)) + places.periods.start) // (12 if places.is_monthly else 1)
    if absent := sorted(set(years.tolist()) - set(years[has_rows].tolist())):
        cause = f"there is no catch for {listed(absent, 6)}. Every year needs one, so add your best estimate"
        raise InputError(f"{cause}, or 0 if nothing was landed", table.name)


def _notes_on_rows(places: _Places, catch_t: Floats, counts: Ints) -> list[str]:
    notes = []
    if (blank := np.argwhere((counts == 0) & catch_t.any(axis=0))).size:
        period, zone, fleet = blank[0].tolist()
        first = ", ".join(filter(None, [places.where(zone, fleet), places.when(period)]))
        others = f" and {len(blank) - 1:,} more" if len(blank) > 1 else ""
        notes.append(f"There is no figure for {first}{others}, so the catch there is taken to be 0.")
    if (repeated := np.argwhere(counts > 1)).size:
        period, zone, fleet = repeated[0].tolist()
        first = ", ".join(filter(None, [places.where(zone, fleet), places.when(period)]))
        notes.append(f"Rows of the same date, zone and fleet are added together, as are those for {first}.")
    return notes


def _thousandfold_split(values: Floats) -> float | None:
    """Find the value above which the rest are about 1,000 times those below, with nothing between the two sets."""
    ordered = np.sort(values[values > 0])
    for count, (below, above) in enumerate(pairwise(ordered.tolist()), 1):
        if above > _LEAST_GAP * below:
            low, high = _THOUSANDFOLD
            if low < np.median(ordered[count:]) / np.median(ordered[:count]) < high:
                return float(below)
    return None


def _refuse_two_units(table: InputTable, names: Sequence[str], places: _Places, catch_t: Floats) -> None:
    """Refuse kilograms beside tonnes: from one period to another, or from one zone or fleet to another."""

    def refuse(large: str, large_t: float, small: str, small_t: float) -> None:
        heading = table.heading(names[0])
        flag = f'(--column-unit "{without_unit(heading)}={stated_unit(heading).name or "t"}")'
        raise InputError(
            f"the catch {large} is {format_number(large_t)} t, and {small} only {format_number(small_t)} t, so the "
            f"table seems to mix kilograms with tonnes. Put all in one unit, or else confirm the unit {flag}",
            table.name,
        )

    series = [(places.where(*at), catch_t[:, at[0], at[1]]) for at in np.argwhere(catch_t.any(axis=0)).tolist()]
    for where, own in series:
        # A minor fleet's catches can really be a thousand times apart, and matter little if they are wrong.
        if own.max() > 0.1 * catch_t.max() and (split := _thousandfold_split(own)):
            large, small = int(np.argmax(own > split)), int(np.argmax((own > 0) & (own <= split)))
            whose = f"of {where} " if where else ""
            refuse(f"{whose}in {places.when(large)}", own[large], f"in {places.when(small)}", own[small])
    usual = np.array([np.median(own[own > 0]) for _, own in series])
    if split := _thousandfold_split(usual):
        large, small = int(usual.argmax()), usual.tolist().index(split)
        refuse(f"of {series[large][0]} usually", usual[large], f"that of {series[small][0]}", usual[small])


def _catch_column_of(table: InputTable, columns: CatchColumns, name: str) -> str | None:
    """Find the column of catch whose zone or fleet a column of effort or of an index belongs to."""
    if len(columns["catch"]) == 1:
        return columns["catch"][0]
    own = folded(own_name(table.heading(name)))
    return next((each for each in columns["catch"] if folded(own_name(table.heading(each))) == own), None)


def _effort(table: InputTable, columns: CatchColumns, places: _Places) -> Floats:
    effort, taken = np.zeros(places.shape), set()
    for name in columns["effort"]:
        heading, catch = table.heading(name), _catch_column_of(table, columns, name)
        if catch is None or catch in taken:
            cause = f"it is not clear whose effort {heading} is. Give each column of catch one of effort with the same"
            raise InputError(
                f"{cause} name, as North catch and North effort, or leave it out (--column effort=)", table.name
            )
        taken.add(catch)
        np.add.at(
            effort, places.of_column[catch], np.nan_to_num(_amounts(table, name)) * stated_unit(heading).multiplier
        )
    return effort


def _indices(
    table: InputTable, columns: CatchColumns, name: str, places: _Places, notes: list[str]
) -> list[CatchIndex]:
    """Read one index for the whole stock if each period has one value, or else one for each zone and fleet."""
    heading, values = table.heading(name), _amounts(table, name, is_summed=False)
    has_errors = "se" in columns and len(columns["index"]) == 1
    errors = _amounts(table, columns["se"][0], is_summed=False) if has_errors else np.full(len(table), np.nan)
    if (errors > 2).any():
        cause = "this is too large for the standard error of a log. Give it as a share of the index, as 0.2 for 20%"
        raise InputError(cause, table.place(int(np.argmax(errors > 2)), columns["se"][0]))
    if has_errors:
        notes.append(f"{table.heading(columns['se'][0])} is taken as the standard error of the log of {heading}.")
    if zeros := int((values == 0).sum()):
        notes.append(f"In {heading}, {counted(zeros, 'value')} of 0 cannot be fitted, and are left out.")
    catch, rows = _catch_column_of(table, columns, name), np.flatnonzero(values > 0)
    periods, zones, fleets = places.of_column[catch or columns["catch"][0]]
    is_one_series = len(set(zip(periods[rows], values[rows], strict=True))) == len(set(periods[rows]))
    is_of_whole = is_one_series and (catch is None or len(columns["catch"]) == 1)
    groups: dict[tuple[int, int], list[int]] = {}
    for row in rows.tolist():
        groups.setdefault((-1, -1) if is_of_whole else (zones[row], fleets[row]), []).append(row)
    indices = []
    for (zone, fleet), own in groups.items():
        if len(set(zip(periods[own], values[own], strict=True))) > len(set(periods[own])):
            cause = f"{heading} has several values for one date, zone and fleet; give one, or leave it out"
            raise InputError(f"{cause} (--column index=)", table.name)
        if len(set(periods[own])) < 2:
            notes.append(f"A single value of {heading} cannot show a change, and is left out.")
            continue
        series, se = np.full((2, len(places.periods)), np.nan)
        series[periods[own]], se[periods[own]] = values[own], errors[own]
        if is_of_whole:
            indices.append(CatchIndex(heading, series, se))
        else:
            title = heading if len(groups) == 1 else f"{heading}, {places.where(zone, fleet)}"
            indices.append(CatchIndex(title, series, se, places.zones[zone], places.fleets[fleet]))
    if is_of_whole and indices and places.shape[1:] != (1, 1):
        notes.append(f"{heading} has one value at a time, so it is taken as an index of the whole stock.")
    return indices

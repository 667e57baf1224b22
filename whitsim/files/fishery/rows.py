"""Between a table's cells and the fishery's records, for folders and workbooks alike."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from whitsim.errors import InputError, nearest, unknown
from whitsim.files.saving import from_cell
from whitsim.model.building import build_fishery
from whitsim.model.calendar import iso_month
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import REQUIRED_TABLES, TABLES, Inputs, Settings, TableError
from whitsim.presentation.formatting import format_exact, round_significant
from whitsim.presentation.wording import listed, sentence
from whitsim.reading import Grid, InputTable, normalise, read_table
from whitsim.reading.cells import text_of
from whitsim.reading.dates import are_calendar_months, split_year
from whitsim.reading.header import TOP_ROWS
from whitsim.reading.reshaping import find_across, lengthened
from whitsim.reading.units import conversion, effort_factor, split_heading, stated_unit, without_unit
from whitsim.records import Record, validated_rows

OPTIONAL_TABLES = tuple(name for name in TABLES if name not in REQUIRED_TABLES)
RARE_TABLES = ("curves", "schedules", "removals", "length_samples", "index", "histories")
"""A user's own file or sheet may have such a name, so one that is plainly something else is noted and not refused."""
_RARE_COLUMNS = {
    "cells": ("spawns", "unfished_recruits"),
    "effort": ("year",),
    "recruitment": ("deviation",),
    "age_samples": ("year", "fleet", "samples"),
}
"""The same for columns. These, like the next, are written only where they are used."""
_MEASURES = {
    "effort": "effort",
    "catch": "catch_t",
    "removals": "catch_t",
    "recruitment": "recruits",
    "age_samples": "count",
    "length_samples": "count",
    "index": "value",
}
"""The tables that run through time, each with its column of amounts."""
_UNITS = {"catch_t": "t", "linf": "mm", "length_mm": "mm", "from_mm": "mm", "to_mm": "mm"}
_RARE_SETTINGS = ("slices", "keep_ranks", "spawning_output", "one_stock", "start_depletion")


def _texts(table: InputTable, column: str) -> list[str | None]:
    texts = table.texts(column)
    plain = {text: text and from_cell(text) for text in set(texts)}
    return [plain[text] for text in texts]


def _has_months_alone(table: InputTable) -> bool:
    """Whether it gives each month by its name or number, beside a column of years."""
    return (
        {"month", "year"} <= set(table.columns)
        and any(table.texts("month"))
        and are_calendar_months(table.texts("month"))
    )


def _months(table: InputTable, column: str) -> list[str | None]:
    months = table.months(column, "year" if column == "month" and _has_months_alone(table) else None)
    written = {month: None if month is None else iso_month(month) for month in set(months)}
    return [written[month] for month in months]


def _years(table: InputTable, column: str) -> list[int | None]:
    """Read whole numbers as they are, and fishing years such as 1997/98 as the year in which they begin."""
    is_split = any(map(split_year, table.column(column).written))
    return table.years(column) if is_split else table.integers(column)


def _lists(table: InputTable, column: str) -> list[list[str] | None]:
    separator = "[;,]" if column == "cells" else ";"
    return [re.split(separator, text) if text else None for text in _texts(table, column)]


_READERS: dict[str, Callable[[InputTable, str], Sequence[object]]] = {
    **dict.fromkeys(["cell", "from_cell", "to_cell", "name", "region", "fleet", "sector", "gear", "target"], _texts),
    **dict.fromkeys(["sd_form", "input", "part", "status", "source", "fingerprint", "parameter", "cholesky"], _texts),
    **dict.fromkeys(["quantity", "by", "of", "deviations", "made_from"], _texts),
    **dict.fromkeys(["age", "from_year", "calendar_month", "history"], InputTable.integers),
    **dict.fromkeys(["cohort", "year"], _years),
    **dict.fromkeys(["month", "from"], _months),
    **dict.fromkeys(["cells", "regions"], _lists),
    "sex": InputTable.sexes,
    **dict.fromkeys(["hypothetical", "spawns"], InputTable.flags),
}
"""By column; any other holds numbers."""


class Assembly:
    """Gathers a fishery's tables, and keeps the place of every row for the message if one is at fault."""

    def __init__(self, settings: Settings, settings_place: str) -> None:
        self._settings = settings
        self._settings_place = settings_place
        self._rows: dict[str, Any] = {}
        self._tables: dict[str, InputTable] = {}
        self._notes: list[str] = []
        self._warnings: list[str] = []

    def add_entries(self, name: str, entries: Sequence[object]) -> None:
        """A table that is written in the settings file."""

        def place(index: int, key: str | None) -> str:
            return f"{self._settings_place}, {TableError('', name, index, key or '').place}"

        self._rows[name] = validated_rows(TABLES[name], entries, place)

    def add_table(self, name: str, grid: Grid) -> None:
        kind = TABLES[name]
        if name in RARE_TABLES and not _has_a_known_column(grid, kind):
            self.note_unread(Path(grid.name).name, f"it has none of the columns of the {name} table")
            return
        self._tables[name] = table = _under_known_names(_table_of(name, grid), name)
        columns = self._columns(name, table)
        cells = [self._values(table, column) for column in columns]
        notes = [*table.notes, *table.notes_on(columns)]
        titled = stated_unit(table.layout.title)
        if (
            _MEASURES.get(name) in columns
            and titled.multiplier > stated_unit(table.heading(_MEASURES[name])).multiplier
        ):
            self._warnings.append(
                f"The title of the {name} table speaks of {titled.in_words()}, but its figures are read as they "
                f"stand. If they are in {titled.in_words()}, head their column so, as in “{_MEASURES[name]} "
                f"({titled.in_words()})”."
            )
        self._notes += [f"In the {name} table: {note}" for note in notes]
        entries = [
            {key: value for key, value in zip(columns, row, strict=True) if value is not None}
            for row in zip(*cells, strict=True)
        ]
        self._rows[name] = validated_rows(kind, entries, table.place)

    def _values(self, table: InputTable, column: str) -> Sequence[object]:
        if column == "age" and table.column(column).heading != column:
            self._factor(table, column)
        if column in _READERS:
            return _READERS[column](table, column)
        numbers, factor = (
            table.amounts(column) if column in _MEASURES.values() else table.numbers(column),
            self._factor(table, column),
        )
        return numbers if factor == 1 else [each and round_significant(each * factor) for each in numbers]

    def _factor(self, table: InputTable, column: str) -> float:
        """Return what converts a column from the unit that it states to the fishery's, or refuse that unit."""
        heading, own = table.heading(column), table.number_reader(column).unit
        if normalise(heading) == column and not own:
            return 1.0
        stated = stated_unit(heading)
        wanted = self._settings.effort_unit if column == "effort" else _UNITS.get(column)
        if column == "effort":
            factor = effort_factor(heading, self._settings.effort_unit, own)
        elif column == "age":
            wanted = "month" if "from_cell" in table.columns else "year"
            factor = 1.0 if stated.name in (None, wanted) else None
        else:
            given = own or stated.name
            converted = conversion(given, wanted) if given and wanted else None if given else 1.0
            factor = converted and converted * stated.multiplier
        if factor is None:
            advice = f"the table needs {wanted}{'s' * (len(wanted) > 2)}" if wanted else "leave the unit out"
            raise InputError(f"its unit cannot be converted; {advice}", f"{table.name}, column {heading}")
        if factor != 1:
            self._notes.append(
                f"The column {heading} of {Path(table.name).name} is multiplied by {format_exact(factor)}, for its "
                "unit."
            )
        return factor

    def _columns(self, name: str, table: InputTable) -> list[str]:
        """The table's known columns. One that looks like a misspelling of an absent one is refused."""
        kind = TABLES[name]
        rare, known = _RARE_COLUMNS.get(name, ()), [key for key in kind.file_keys() if key in table.columns]
        if _has_months_alone(table):
            known = [key for key in known if key != "year"]
        elif {"month", "year"} <= set(known) and all(table.texts("month")) and any(table.texts("year")):
            known.remove("year")
        absent = [key for key in kind.file_keys() if key not in table.columns]
        unused = [
            column
            for column in table.columns
            if column not in known and not (column == "year" and _has_months_alone(table))
        ]
        for column in unused:
            if guess := nearest(column, [key for key in absent if key not in rare], cutoff=0.7):
                raise InputError(unknown("column", column, [guess]), table.name)
        required = [field.alias or key for key, field in kind.model_fields.items() if field.is_required()]
        missing = [key for key in required if key in absent] + ["month or year"] * ({"month", "year"} <= set(absent))
        if missing:
            hint = ". Yearly catches to be landed go in the removals table" * (
                name == "catch" and "year" in table.columns
            )
            raise InputError(f"there is no column {listed(missing)}; found {listed(table.columns)}{hint}", table.name)
        if unused:
            guesses = [guess for column in unused if (guess := nearest(column, absent, cutoff=0.8))]
            meant = f" Did you mean {listed(guesses)}?" * bool(guesses)
            (self._warnings if guesses else self._notes).append(
                f"The {name} table has a column that is not used: {listed(unused)}.{meant}"
            )
        return known

    def check_names(self, found: Mapping[str, str], what: str) -> None:
        """Refuse a file or sheet whose name looks like a misspelt table's, and note any others."""
        absent = [table for table in OPTIONAL_TABLES if table not in self._rows]
        for name, place in found.items():
            if name in TABLES:
                continue
            if (guess := nearest(name, absent, cutoff=0.8)) and guess not in RARE_TABLES:
                raise InputError(unknown(what, name, [guess]), place)
            self.note_unread(
                Path(place).name, f"did you mean {guess}?" if guess else f"no {what} has that name", bool(guess)
            )

    def note_unread(self, name: str, cause: str, seems_meant: bool = False) -> None:
        (self._warnings if seems_meant else self._notes).append(sentence(f"this was not read: {name}; {cause}"))

    def fishery(self, areas: str = "") -> Fishery:
        try:
            return build_fishery(
                Inputs(settings=self._settings, areas=areas, **self._rows), self._notes, self._warnings
            )
        except TableError as error:
            if (table := self._tables.get(error.table)) is not None:
                place = table.name if error.index is None else table.place(error.index, error.key or None)
                raise InputError(error.cause, place) from None
            inner = error.key if error.table == "settings" else error.place
            raise InputError(error.cause, inner).within(self._settings_place) from None


def _table_of(name: str, grid: Grid) -> InputTable:
    """Read a table, and lengthen it if it has its months or years across the top.

    Any word may be the name of a cell or a fleet, so only a column of times can mark a row as a total or a note.
    """
    keys = TABLES[name].file_keys()
    table = read_table(grid, keys, labelled=("month", "year", "cohort"))
    measure = _MEASURES.get(name)
    if not measure or measure in _under_known_names(table, name).columns or not (across := find_across(table)):
        return table
    if across.variable == "year" and "cohort" in keys:
        across = replace(across, variable="cohort")
    return lengthened(table, across, "age" if "age" in keys else "month", measure)


def _under_known_names(table: InputTable, name: str) -> InputTable:
    """Know a column that is needed by its name without its unit, as `catch_t` in "Catch (kg)"."""
    fields = zip(TABLES[name].file_keys(), TABLES[name].model_fields.values(), strict=True)
    needed = [key for key, field in fields if field.is_required() or key == _MEASURES.get(name)]
    absent = {normalise(without_unit(key)): key for key in needed if key not in table.columns}
    bare = {column: normalise(without_unit(table.heading(column))) for column in table.columns}
    known = {
        column: absent[each]
        for column, each in bare.items()
        if each in absent and each != column and list(bare.values()).count(each) == 1
    }
    return (
        replace(table, cells={known.get(column, column): cells for column, cells in table.cells.items()})
        if known
        else table
    )


def _has_a_known_column(grid: Grid, kind: type[Record]) -> bool:
    try:
        columns = [
            normalise(split_heading(each)[0]) for each in read_table(grid, kind.file_keys(), labelled=()).columns
        ]
    except InputError:
        # A table with a fault in its layout must still be refused for that fault.
        columns = [
            normalise(text_of(cell) or "") for top in grid.tops(TOP_ROWS).values() for row in top for cell in row
        ]
    return bool({*kind.file_keys()}.intersection(columns) - {"name"})


def as_cells(name: str, rows: Sequence[Record]) -> tuple[list[str], list[tuple[object, ...]]]:
    """A table's header and rows, for writing."""
    kind, columns = TABLES[name], {}
    for key, field in zip(kind.file_keys(), kind.model_fields, strict=True):
        cells = [None if (cell := getattr(row, field)) == "" else cell for row in rows]
        if key not in _RARE_COLUMNS.get(name, ()) or any(cell is not None for cell in cells):
            columns[key] = (
                [cell and "; ".join(map(str, cell)) for cell in cells] if _READERS.get(key) is _lists else cells
            )
    return list(columns), list(zip(*columns.values(), strict=True))


def settings_to_write(settings: Settings) -> dict[str, Any]:
    is_default = {key for key in _RARE_SETTINGS if getattr(settings, key) == Settings.model_fields[key].default}
    return {key: value for key, value in settings.as_written().items() if key not in is_default}


def tables_to_write(inputs: Inputs) -> list[str]:
    """Every table, less the rare ones and those of observations and estimates where they are empty."""
    return [
        name for name in TABLES if inputs.rows(name) or name not in (*RARE_TABLES, "catch", "age_samples", "covariance")
    ]

"""Between a table's cells and the fishery's records, for folders and workbooks alike."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from whitsim.errors import InputError, listed, nearest, unknown
from whitsim.files.saving import from_cell
from whitsim.files.tables import Grid, Table
from whitsim.model.building import build_fishery
from whitsim.model.calendar import iso_month
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import REQUIRED_TABLES, TABLES, Inputs, Settings, TableError
from whitsim.records import Record, validated_rows

OPTIONAL_TABLES = tuple(name for name in TABLES if name not in REQUIRED_TABLES)


def _texts(table: Table, column: str) -> list[str | None]:
    texts = table.texts(column)
    plain = {text: text and from_cell(text) for text in set(texts)}
    return [plain[text] for text in texts]


def _months(table: Table, column: str) -> list[str | None]:
    months = table.months(column)
    written = {month: None if month is None else iso_month(month) for month in set(months)}
    return [written[month] for month in months]


def _lists(table: Table, column: str) -> list[list[str] | None]:
    separator = "[;,]" if column == "cells" else ";"
    return [re.split(separator, text) if text else None for text in _texts(table, column)]


_READERS: dict[str, Callable[[Table, str], Sequence[object]]] = {
    **dict.fromkeys(["cell", "from_cell", "to_cell", "name", "region", "fleet", "sector", "gear", "target"], _texts),
    **dict.fromkeys(["sd_form", "input", "part", "status", "source", "fingerprint", "parameter", "cholesky"], _texts),
    **dict.fromkeys(["quantity", "by", "of"], _texts),
    **dict.fromkeys(["cohort", "age", "year", "from_year", "calendar_month"], Table.integers),
    **dict.fromkeys(["month", "from"], _months),
    **dict.fromkeys(["cells", "regions"], _lists),
    "sex": Table.sexes,
    **dict.fromkeys(["hypothetical", "spawns"], Table.flags),
}
"""By column; any other holds numbers."""


class Assembly:
    """Gathers a fishery's tables, and keeps the place of every row for the message if one is at fault."""

    def __init__(self, settings: Settings, settings_place: str) -> None:
        self._settings = settings
        self._settings_place = settings_place
        self._rows: dict[str, Any] = {}
        self._tables: dict[str, Table] = {}
        self._notes: list[str] = []

    def add_entries(self, name: str, entries: Sequence[object]) -> None:
        """A table that is written in the settings file."""

        def place(index: int, key: str | None) -> str:
            return f"{self._settings_place}, {TableError('', name, index, key or '').place}"

        self._rows[name] = validated_rows(TABLES[name], entries, place)

    def add_table(self, name: str, grid: Grid) -> None:
        kind = TABLES[name]
        self._tables[name] = table = Table(grid, kind.file_keys())
        columns = self._columns(name, table)
        cells = [_READERS.get(column, Table.numbers)(table, column) for column in columns]
        entries = [
            {key: value for key, value in zip(columns, row, strict=True) if value is not None}
            for row in zip(*cells, strict=True)
        ]
        self._rows[name] = validated_rows(kind, entries, table.place)

    def _columns(self, name: str, table: Table) -> list[str]:
        """The table's known columns. One that looks like a misspelling of an absent one is refused."""
        kind = TABLES[name]
        absent = [key for key in kind.file_keys() if key not in table.columns]
        unused = [column for column in table.columns if column not in kind.file_keys()]
        for column in unused:
            if guess := nearest(column, absent, cutoff=0.7):
                raise InputError(unknown("column", column, [guess]), table.name)
        required = [field.alias or key for key, field in kind.model_fields.items() if field.is_required()]
        if missing := [key for key in required if key in absent]:
            raise InputError(f"there is no column {listed(missing)}; found {listed(table.columns)}", table.name)
        if unused:
            self._notes.append(f"The {name} table has a column that is not used: {listed(unused)}.")
        return [key for key in kind.file_keys() if key not in absent]

    def check_names(self, found: Mapping[str, str], what: str) -> None:
        """Refuse a file or sheet, by name and place, that looks like an optional table misspelt."""
        for name, place in found.items():
            absent = [table for table in OPTIONAL_TABLES if table not in self._rows]
            if name not in TABLES and (guess := nearest(name, absent, cutoff=0.8)):
                raise InputError(unknown(what, name, [guess]), place)

    def fishery(self, areas: str = "") -> Fishery:
        try:
            return build_fishery(Inputs(settings=self._settings, areas=areas, **self._rows), self._notes)
        except TableError as error:
            if (table := self._tables.get(error.table)) is not None:
                place = table.name if error.index is None else table.place(error.index, error.key or None)
                raise InputError(error.cause, place) from None
            inner = error.key if error.table == "settings" else error.place
            raise InputError(error.cause, inner).within(self._settings_place) from None


def as_cells(kind: type[Record], rows: Sequence[Record]) -> tuple[list[str], list[tuple[object, ...]]]:
    """A table's header and rows, for writing."""
    columns = [[getattr(row, field) for row in rows] for field in kind.model_fields]
    for index, key in enumerate(kind.file_keys()):
        if _READERS.get(key) is _lists:
            columns[index] = [cell and "; ".join(map(str, cell)) for cell in columns[index]]
    return kind.file_keys(), list(zip(*columns, strict=True))


def tables_to_write(inputs: Inputs) -> list[str]:
    """Every table, less those of observations and estimates where there are none."""
    return [name for name in TABLES if inputs.rows(name) or name not in ("catch", "age_samples", "covariance")]

"""A fishery as one workbook: a `settings` sheet of keys and values, and a sheet for each table."""

import re
import zipfile
from collections.abc import Callable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from whitsim.errors import InputError, unknown, within
from whitsim.files.collecting import collector_paused
from whitsim.files.fishery.rows import OPTIONAL_TABLES, Assembly, as_cells, settings_to_write, tables_to_write
from whitsim.files.toml import FORMAT, check_format
from whitsim.files.xlsx import HEADER_STYLE, MOST_ROWS, new_sheet, new_workbook
from whitsim.model.calendar import iso_month
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import TABLES, Inputs, Settings
from whitsim.presentation.formatting import MONTH_NAMES
from whitsim.reading import InputTable, normalise, read_sheets, read_table
from whitsim.reading.workbook import xlsx_parts
from whitsim.records import validated

_AREAS, _AREAS_COLUMN = "areas", "geojson"
_LISTS = {
    "month_selectivity": [f"month_selectivity_{month.lower()}" for month in MONTH_NAMES],
    **{key: [f"{key}_low", f"{key}_high"] for key in ("depletion_range", "start_depletion_range")},
}
"""The settings that hold several numbers, each with the keys of its rows."""
_KEYS = ["format", *(key for key in Settings.file_keys() if key not in _LISTS), *chain(*_LISTS.values())]


def is_fishery_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            sheets = set(map(normalise, xlsx_parts(archive)))
    except (OSError, KeyError, SyntaxError, zipfile.BadZipFile):
        return False
    return {"settings", "cells", "growth"} <= sheets


@collector_paused()
def read_workbook(path: Path) -> Fishery:
    sheets = read_sheets(path)
    for name in ("settings", *TABLES):
        if name not in sheets and name not in OPTIONAL_TABLES:
            raise InputError(f"this is not a whole fishery workbook: it has no sheet named {name}", str(path))
    table = read_table(sheets["settings"], ("key", "value"), labelled=())
    assembly = Assembly(_read_settings(table), table.name)
    for name in TABLES:
        if name in sheets:
            assembly.add_table(name, sheets[name])
    assembly.check_names(
        {name: grid.name for name, grid in sheets.items() if name not in ("settings", _AREAS)}, "sheet"
    )
    if _AREAS not in sheets:
        return assembly.fishery()
    packed = "".join(
        piece or "" for piece in read_table(sheets[_AREAS], [_AREAS_COLUMN], labelled=()).texts(_AREAS_COLUMN)
    )
    return assembly.fishery(unquote(packed))


def _pieces(text: str) -> list[str]:
    """Text in pieces that fit a cell, with its white space escaped so that a spreadsheet cannot disturb it.

    Each piece begins at a comma, so that none can be taken for a number or a missing value.
    """
    packed = quote(text, safe='{}[]":,')
    return re.findall(r".{1,30000}(?=,|$)|.{30000}", packed)


def _read_settings(table: InputTable) -> Settings:
    if not {"key", "value"} <= set(table.columns):
        raise InputError("two columns are needed, headed key and value", table.name)
    keys = [normalise(key or "") for key in table.texts("key")]
    if "format" in keys:
        check_format(table.number(keys.index("format"), "value"), table.name)
    values: dict[str, object] = {}
    for index, key in enumerate(keys):
        if key not in _KEYS:
            raise InputError(unknown("key", key, _KEYS), table.place(index))
        if keys.index(key) < index:
            raise InputError(f"an earlier row also sets {key}", table.place(index))
        if key != "format" and (value := _value(table, index, key)) is not None:
            values[key] = value
    for setting, parts in _LISTS.items():
        if any(key in values for key in parts):
            for key in (key for key in parts if key not in values):
                raise InputError("a value is needed", f"{table.name}, {key}")
            values[setting] = [values.pop(key) for key in parts]
    with within(table.name):
        return validated(Settings, values)


def _value(table: InputTable, index: int, key: str) -> object:
    kind = Settings.model_fields[key].annotation if key in Settings.model_fields else float
    if key in ("start", "end"):
        month = table.month(index, "value")
        return None if month is None else iso_month(month)
    readers: dict[object, Callable[[int, str], object]] = {float: table.number, int: table.integer, bool: table.flag}
    return readers.get(kind, table.text)(index, "value")


def write_workbook(inputs: Inputs, path: Path) -> None:
    settings: dict[str, Any] = {"format": FORMAT, **settings_to_write(inputs.settings)}
    for setting, parts in _LISTS.items():
        if setting in settings:
            settings |= zip(parts, settings.pop(setting), strict=True)
    with new_workbook(path) as book:
        _write_sheet(book, "settings", ["key", "value"], list(settings.items()))
        for name in tables_to_write(inputs):
            _write_sheet(book, name, *as_cells(name, inputs.rows(name)))
        if inputs.areas:
            _write_sheet(book, _AREAS, [_AREAS_COLUMN], [[piece] for piece in _pieces(inputs.areas)])


def _write_sheet(book: Any, name: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    if len(rows) >= MOST_ROWS:
        raise InputError(f"the {name} table has more rows than a sheet can hold; write a folder instead")
    sheet = new_sheet(book, name)
    sheet.write_row(0, 0, header, book.add_format(HEADER_STYLE))
    left = book.add_format({"align": "left"})
    for column, cells in enumerate(zip(header, *rows[:1000], strict=True)):
        sheet.set_column(column, column, min(max(len(str(cell)) for cell in cells) + 3, 100), left)
    for index, row in enumerate(rows, 1):
        sheet.write_row(index, 0, row)
    sheet.freeze_panes(1, 0)

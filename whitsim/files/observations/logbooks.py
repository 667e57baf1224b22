"""Reading the values of raw logbook rows and aged fish in their units, and importing them into a fishery."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError, unknown
from whitsim.files.collecting import collector_paused
from whitsim.files.maps.areas import read_areas
from whitsim.files.observations.headings import (
    check_columns,
)
from whitsim.files.observations.logbook_columns import (
    AMOUNTS,
    FORMS,
    LOGBOOK,
    NOT_WEIGHTS,
    RowFormat,
    check_choice,
    columns_for,
    guessed_unit,
    is_month_alone,
    notes_on_unused_columns,
    open_table,
)
from whitsim.files.saving import from_cell, write_csv
from whitsim.model.fishery import Fishery
from whitsim.model.logbooks.aged_fish import AgedFishOptions, imported_fish
from whitsim.model.logbooks.data import KINDS, NO_MONTH, Imported, Mappings, Raw, TextColumn, key_of
from whitsim.model.logbooks.logbook import LogbookOptions, imported_logbook
from whitsim.presentation.formatting import format_number
from whitsim.reading import DEFAULT_OPTIONS, InputTable, ReadOptions, Source, read_table
from whitsim.reading.sources import without_withheld_rows
from whitsim.reading.units import KILOGRAMS, StatedUnit, effort_factor, split_heading, stated_unit, words_in
from whitsim.records import validated

_PROCESSED = frozenset(("gutted", "headed", "fillet", "fillets", "filleted", "dressed", "processed", "meat", "dried"))

_COLUMNS = ("kind", "word", "name")

_SCHEMATIC = "The fishery's map is schematic. Check the cell that each area is taken to be in, among the names."


def raw_rows(
    table: InputTable,
    form: RowFormat,
    columns: Mapping[str, str],
    fishery: Fishery,
    unit: str | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Raw:
    """Read the chosen columns. A value that cannot be read raises `InputError`, since a column may be mistaken."""
    check_choice(table, form, columns, fishery, unit)
    table = without_withheld_rows(table, [name for part, name in columns.items() if part in (*AMOUNTS, "age", "count")])
    notes = notes_on_unused_columns(table, form, columns)
    words, numbers = dict[str, TextColumn](), dict[str, Floats]()
    for at, (part, column) in enumerate(columns.items()):
        progress(0.6 * at / len(columns))
        if part in ("days", "kg", "age", "count"):
            numbers[part] = np.array(table.numbers(column) if part == "age" else table.amounts(column), dtype=float)
        elif part not in ("date", "year"):
            words[part] = TextColumn.of(table.texts(column))
    if form is LOGBOOK:
        numbers["days"] *= _effort_factor(table, columns["days"], fishery.settings.effort_unit, notes)
        numbers["kg"] *= kilograms_in(table, columns["kg"], unit, notes)
    else:
        if not unit and stated_unit(heading := table.heading(columns["age"])).name == "day":
            raise InputError(f"{heading!r} is in days; give the ages in years or months", table.name)
        numbers.setdefault("count", np.ones(len(table)))
        numbers["count"] *= stated_unit(table.heading(columns["count"])).multiplier if "count" in columns else 1
        # The fishery counts a fish as aged 1 month in its birth month, so 13 months is the first of age 1.
        if (unit or guessed_unit(table, form, columns) or f"{table.number_reader(columns['age']).unit}s") == "months":
            ages = numbers["age"]
            numbers["age"] = np.where(ages > 0, np.maximum(ages - 1, 0) // 12, ages)
    months, headings = _months(table, columns), {part: table.heading(name) for part, name in columns.items()}
    notes = [*table.notes, *notes, *table.notes_on(columns.values())]
    name = Path(table.name.partition(", sheet ")[0]).name
    repeats = _repeats(table, lambda share: progress(0.6 + 0.4 * share))
    return Raw(name, months, words, numbers, repeats, table.row_numbers, headings, notes)


def _effort_factor(table: InputTable, column: str, unit: str, notes: list[str]) -> float | Floats:
    heading = table.heading(column)
    if by_row := next(filter(table.find, ("effort_unit", "effort_units", "unit_of_effort")), None):
        texts = table.texts(by_row)
        factors = {text: effort_factor(text or "", unit) for text in dict.fromkeys(texts)}
        for text in (text for text, each in factors.items() if each is None):
            cause = (
                f"this row’s effort is in {text}, but the fishery counts {unit}s; convert such rows, or leave them out"
            )
            raise InputError(
                f'{cause} (--where "{table.heading(by_row)}!={text}")', table.place(texts.index(text), by_row)
            )
        of_rows: Floats = np.array(list(map(factors.__getitem__, texts)), dtype=float)
        return stated_unit(heading).multiplier * of_rows
    factor = effort_factor(heading, unit, table.number_reader(column).unit)
    if factor is None:
        notes.insert(
            0, f"The effort column is headed {heading!r}, but the fishery counts {unit}s. Nothing is converted."
        )
    elif factor != 1:
        notes.append(f"The effort in {heading} is multiplied by {format_number(factor, 6)}, to give {unit}s.")
    return stated_unit(heading).multiplier if factor is None else factor


def kilograms_in(
    table: InputTable, column: str, chosen: str | None, notes: list[str], usual: str = "kg"
) -> float | Floats:
    """Return the kilograms in one unit of the catch: as chosen, or as its cells, heading, a column or the title say."""
    heading, in_cells = table.heading(column), table.number_reader(column).unit
    stated, words = stated_unit(heading, KILOGRAMS), set(words_in(heading))
    if processed := _PROCESSED & words:
        notes.append(f"The catch is {min(processed)} weight, and the fishery needs whole weight. Nothing is converted.")
    if in_cells and in_cells not in KILOGRAMS:
        raise InputError(
            f"the catch must be a weight, and its cells are in {in_cells}", f"{table.name}, column {column}"
        )
    if in_cells or chosen or stated.name:
        unit = StatedUnit(in_cells or chosen or stated.name, stated.multiplier)
        if chosen and (own := in_cells or stated.name) and own != chosen:
            notes.append(
                f"The catch is taken to be in {unit.name}, though {chosen if in_cells else own} is stated too."
            )
    elif NOT_WEIGHTS & words or re.search("[$€£]", heading):
        cause = (
            f"{heading!r} is not a weight; choose another column for the catch, or say what one of its units weighs "
        )
        cause += f'(--column-unit "{heading}=25 kg")'
        raise InputError(cause, table.name)
    elif by_row := next(filter(table.find, ("unit", "units", "uom", "catch_unit", "weight_unit")), None):
        notes.append(f"The unit of each row’s catch is taken from the column {table.heading(by_row)}.")
        return stated.multiplier * _kilograms_by_row(table, by_row)
    elif (titled := stated_unit(table.layout.title, KILOGRAMS)).name and titled.name != "g":
        unit = StatedUnit(titled.name, max(titled.multiplier, stated.multiplier))
        notes.append(
            f"The heading {heading!r} gives no unit, so the catch is taken to be in {unit.in_words()}, as the title "
            "or a note says."
        )
    else:
        unit = StatedUnit(usual, stated.multiplier)
        known = " that is known" if split_heading(heading)[1] else ""
        notes.append(
            f"The heading {heading!r} gives no unit{known}, so the catch is taken to be in {unit.in_words()} (--unit)."
        )
    if stated.name and unit.multiplier != 1:
        notes.append(f"The catch in {heading} is read as {unit.in_words()}.")
    if {"ton", "tons"} & words and "metric" not in words and not chosen:
        if {"short", "long", "us", "imperial"} & words:
            raise InputError(f"{heading!r} is not metric; convert it to tonnes, or to lb", table.name)
        notes.append(f"The tons of {heading} are taken to be metric. A short ton is 0.907 t, and a long ton 1.016 t.")
    return KILOGRAMS[str(unit.name)] * unit.multiplier


def _kilograms_by_row(table: InputTable, column: str) -> Floats:
    texts = table.texts(column)
    units = {text: stated_unit(text or "", KILOGRAMS) for text in dict.fromkeys(texts)}
    for text in (text for text, unit in units.items() if unit.name is None):
        raise InputError(
            f"{text or ''!r} is not a unit of weight, such as kg or t", table.place(texts.index(text), column)
        )
    sizes = {text: KILOGRAMS[str(unit.name)] * unit.multiplier for text, unit in units.items()}
    return np.array(list(map(sizes.__getitem__, texts)))


def _months(table: InputTable, columns: Mapping[str, str]) -> Ints:
    if "year" not in columns and any(table.texts(columns["date"])) and is_month_alone(table, columns["date"]):
        cause = "these are months with no year; give a column of calendar years too, or one of whole dates"
        raise InputError(cause, f"{table.name}, column {columns['date']}")
    months = np.array(table.months(columns["date"], columns.get("year")), dtype=float)
    return np.asarray(np.nan_to_num(months, nan=NO_MONTH), dtype=np.int64)


def _repeats(table: InputTable, progress: Callable[[float], None]) -> Flags:
    """Mark the rows that are the same as an earlier one in every column."""
    kinds = np.zeros(len(table), dtype=np.int64)
    for at, column in enumerate(table.cells.values()):
        progress(at / len(table.columns))
        if int(kinds.max(initial=0)) * len(column.texts) > 2**62:
            kinds = np.unique(kinds, return_inverse=True)[1]
        kinds = kinds * len(column.texts) + column.codes
    repeats = np.ones(len(table), dtype=bool)
    repeats[np.unique(kinds, return_index=True)[1]] = False
    return repeats


def read_mappings(path: Path) -> dict[str, dict[str, str]]:
    """Columns kind, word and name; or just area and cell."""
    table = read_table(path, (*_COLUMNS, "area", "cell"), labelled=())
    kinds: list[str | None] = ["area"] * len(table)
    word_column, name_column = "area", "cell"
    if not {"area", "cell"} <= set(table.columns):
        check_columns(table, {name: name for name in table.columns}, _COLUMNS, "; or give just area and cell")
        kinds, word_column, name_column = table.texts("kind"), "word", "name"
    mappings: dict[str, dict[str, str]] = {}
    seen: dict[tuple[str, str], str] = {}
    for index, (kind, word, name) in enumerate(
        zip(kinds, table.texts(word_column), table.texts(name_column), strict=True)
    ):
        kind, word = (kind or "").casefold(), from_cell(word or "")
        if kind not in KINDS:
            raise InputError(unknown("kind", kind, KINDS), table.place(index, "kind"))
        if name is None:
            raise InputError("a value is needed; write skip to leave the rows out", table.place(index, name_column))
        if seen.setdefault((kind, key_of(word)), key_of(name)) != key_of(name):
            raise InputError(f"an earlier row maps {word!r} to something else", table.place(index))
        mappings.setdefault(kind, {})[word] = from_cell(name)
    return mappings


def write_mappings(mappings: Mappings, path: Path) -> None:
    write_csv(path, _COLUMNS, [(kind, word, name) for kind, own in mappings.items() for word, name in own.items()])


@collector_paused()
def imported(
    kind: str,
    fishery: Fishery,
    source: Source,
    columns: Mapping[str, str] | None,
    mappings: Mappings,
    unit: str | None,
    options: Mapping[str, object],
    reading: ReadOptions = DEFAULT_OPTIONS,
) -> Imported:
    form = FORMS[kind]
    table = open_table(source, form, reading, fishery)
    raw = raw_rows(table, form, columns_for(table, form, columns, fishery), fishery, unit)
    return summed_into(kind, fishery, raw, mappings, options)


def summed_into(
    kind: str,
    fishery: Fishery,
    raw: Raw,
    mappings: Mappings,
    options: Mapping[str, object],
    progress: Callable[[float], None] = lambda _: None,
) -> Imported:
    drawn = read_areas(fishery.inputs.areas, fishery.cells.ids) if fishery.inputs.areas and "area" in raw.words else []
    areas = [(area.name, area.cell) for area in drawn if area.name]
    if any(area.schematic for area in drawn):
        raw = replace(raw, notes=[*raw.notes, _SCHEMATIC])
    if kind == "logbook":
        return imported_logbook(fishery, raw, areas, mappings, validated(LogbookOptions, options), progress)
    return imported_fish(fishery, raw, areas, mappings, validated(AgedFishOptions, options), progress)

"""Reading raw logbook rows and aged fish: which column is which, and their units."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError, unknown
from whitsim.files.collecting import collector_paused
from whitsim.files.maps.areas import read_areas
from whitsim.files.observations.headings import (
    Headings,
    by_heading,
    check_columns,
    guessed_columns,
    table_with,
    words_in,
)
from whitsim.files.saving import from_cell, write_csv
from whitsim.files.tables import Grid, InputTable, read_grid
from whitsim.files.tables.months import CALENDAR_MONTHS, are_calendar_months
from whitsim.model.fishery import Fishery
from whitsim.model.logbooks.aged_fish import AgedFishOptions, imported_fish
from whitsim.model.logbooks.data import KINDS, NO_MONTH, Imported, Mappings, Raw, TextColumn, key_of
from whitsim.model.logbooks.logbook import LogbookOptions, imported_logbook
from whitsim.records import validated

_WHEN_AND_WHERE = {
    "date": ("date", "year_month", "month", "mon", "period"),
    "year": ("year", "yr", "calendar_year"),
    "area": ("area", "fishing_area", "mfa", "block", "zone", "rectangle", "ground"),
    "cell": ("cell",),
}
_AMOUNTS = ("days", "kg")
_OTHER_EFFORT = ("hour", "hr", "hook", "haul", "shot", "set", "trip", "lift", "day")
_KILOGRAMS = {"kg": 1.0, "t": 1000.0, "g": 0.001, "lb": 0.45359237}
_COLUMNS = ("kind", "word", "name")
_SCHEMATIC = "The fishery's map is schematic. Check the cell that each area is taken to be in, among the names."


@dataclass(frozen=True)
class RowFormat:
    headings: Headings
    needed: tuple[str, ...]
    """Besides a date, and an area or a cell."""
    measured: str
    """The part that has a unit."""
    units: Mapping[str, tuple[str, ...]]
    """With the words of a heading that show each. The first is the one taken otherwise."""


LOGBOOK = RowFormat(
    _WHEN_AND_WHERE
    | {
        "gear": ("gear", "method", "fleet"),
        "target": ("target", "targeted", "targeting"),
        "sector": ("sector",),
        "days": ("days", "effort", "fisherdays", "boatdays", "hours"),
        "kg": ("kg", "kgs", "catch", "weight", "wt", "landings", "landed", "tonnes", "kilograms"),
    },
    ("gear", "days", "kg"),
    "kg",
    {
        "kg": ("kg", "kgs", "kilos", "kilogram", "kilograms"),
        "t": ("t", "tonne", "tonnes", "mt"),
        "g": ("g", "gram", "grams"),
        "lb": ("lb", "lbs", "pound", "pounds"),
    },
)

AGED_FISH = RowFormat(
    _WHEN_AND_WHERE
    | {"sex": ("sex", "gender"), "age": ("age",), "count": ("count", "n", "frequency", "freq", "number")},
    ("sex", "age"),
    "age",
    {"years": ("years",), "months": ("months", "month", "mo", "mths")},
)


def open_table(source: Path | Grid, form: RowFormat) -> InputTable:
    return table_with(source, form.headings)


def columns_for(table: InputTable, form: RowFormat, given: Mapping[str, str] | None = None) -> dict[str, str]:
    """Those given, and guesses for the rest. An empty name means that there is no such column."""
    given = given or {}
    if strays := [part for part in given if part not in form.headings]:
        raise InputError(unknown("part", strays[0], form.headings), "columns")
    wanted = {part: names for part, names in form.headings.items() if given.get(part) != ""}
    columns = guessed_columns(table, wanted, {part: name for part, name in given.items() if name}, _AMOUNTS)
    if "area" in columns and "cell" in columns and not (given.get("area") and given.get("cell")):
        del columns["cell" if given.get("area") else "area"]
    # "Fish number" and "ring count" do not count fish, and a financial year is not the year of its January.
    for part, also in (("count", ("number_of_fish", "n_fish", "fish_count")), ("year", ())):
        if part in columns and part not in given and columns[part] not in (*form.headings[part], *also):
            del columns[part]
    if (
        "year" in columns
        and "year" not in given
        and not ("date" in columns and _is_month_alone(table, columns["date"]))
    ):
        del columns["year"]
    return columns


def columns_for_trends(names: Sequence[str]) -> dict[str, str]:
    """By the roles of Logbook Trends, the names that suggest them."""
    own = LOGBOOK.headings
    # Dates take part so that "Catch date" is not taken for the catch.
    headings = {"date": own["date"], "year": own["year"], "catch": own["kg"], "effort": own["days"]}
    headings |= {"gear": own["gear"], "region": ("region", *own["area"], *own["cell"])}
    return by_heading({name: name for name in names}, headings, {}, ("catch", "effort"))


def guessed_unit(table: InputTable, form: RowFormat, columns: Mapping[str, str]) -> str | None:
    words = set(words_in(table.heading(columns[form.measured]))) if form.measured in columns else set()
    return next((unit for unit, signs in form.units.items() if words & set(signs)), None)


def raw_rows(
    table: InputTable,
    form: RowFormat,
    columns: Mapping[str, str],
    fishery: Fishery,
    unit: str | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Raw:
    """A value that cannot be read at all raises `InputError`, since a column may have been mistaken."""
    check_columns(table, columns, ["date", "cell" if "cell" in columns else "area", *form.needed])
    if "area" in columns and "cell" in columns:
        raise InputError("choose a column of areas or one of cells, not both", table.name)
    if twice := [name for at, name in enumerate(columns.values()) if name in list(columns.values())[:at]]:
        raise InputError(f"the column {table.heading(twice[0])} is chosen for two parts", table.name)
    if unit is not None and unit not in form.units:
        raise InputError(unknown("unit", unit, form.units), "unit")
    stated, notes = unit or guessed_unit(table, form, columns), list[str]()
    unit = stated or next(iter(form.units))
    if not stated and form is LOGBOOK:
        notes.append(f"The heading {table.heading(columns['kg'])!r} gives no unit, so the catch is taken to be in kg.")
    words, numbers = dict[str, TextColumn](), dict[str, Floats]()
    for at, (part, column) in enumerate(columns.items()):
        progress(0.6 * at / len(columns))
        if part in ("days", "kg", "age", "count"):
            numbers[part] = np.array(table.numbers(column), dtype=float)
        elif part not in ("date", "year"):
            words[part] = TextColumn.of(table.texts(column))
    if form is LOGBOOK:
        numbers["kg"] *= _KILOGRAMS[unit]
        notes += _on_effort(table.heading(columns["days"]), fishery.settings.effort_unit)
    else:
        numbers.setdefault("count", np.ones(len(table)))
        # The fishery counts a fish as aged 1 month in its birth month, so 13 months is the first of age 1.
        if unit == "months":
            ages = numbers["age"]
            numbers["age"] = np.where(ages > 0, np.maximum(ages - 1, 0) // 12, ages)
    headings = {part: table.heading(columns[part]) for part in form.headings if part in columns}
    name = Path(table.name.partition(", sheet ")[0]).name
    repeats = _repeats(table, lambda share: progress(0.6 + 0.4 * share))
    return Raw(name, _months(table, columns), words, numbers, repeats, table.row_numbers, headings, notes)


def _on_effort(heading: str, unit: str) -> list[str]:
    named = [each for each in _OTHER_EFFORT if {each, f"{each}s"} & set(words_in(heading))]
    if not named or any(each in unit.casefold().replace("hour", "hour hr") for each in named):
        return []
    return [f"The effort column is headed {heading!r}, but the fishery counts {unit}s. Nothing is converted."]


def _is_month_alone(table: InputTable, column: str) -> bool:
    with suppress(InputError):
        return are_calendar_months(table.texts(column))
    return False


def _months(table: InputTable, columns: Mapping[str, str]) -> Ints:
    if "year" not in columns:
        if any(table.texts(columns["date"])) and _is_month_alone(table, columns["date"]):
            cause = "these are months with no year; give a column of calendar years too, or one of whole dates"
            raise InputError(cause, f"{table.name}, column {columns['date']}")
        months = np.array(table.months(columns["date"]), dtype=float)
    else:
        texts, years = table.texts(columns["date"]), np.array(table.integers(columns["year"]), dtype=float)
        known = {text: CALENDAR_MONTHS.get(text.casefold()) if text else np.nan for text in dict.fromkeys(texts)}
        for text in (text for text, month in known.items() if month is None):
            cause = f"{text!r} is not a month's name or number, as it must be beside a column of years"
            raise InputError(cause, table.place(texts.index(text), columns["date"]))
        for index in np.flatnonzero((years < 1000) | (years > 9999))[:1].tolist():
            raise InputError("a year needs four digits", table.place(index, columns["year"]))
        months = 12 * years + np.array(list(map(known.__getitem__, texts)), dtype=float) - 1
    return np.asarray(np.nan_to_num(months, nan=NO_MONTH), dtype=np.int64)


def _repeats(table: InputTable, progress: Callable[[float], None]) -> Flags:
    kinds = np.zeros(len(table), dtype=np.int64)
    for at, column in enumerate(table.columns):
        progress(at / len(table.columns))
        # A fault in a column that is not used must not stop the rest.
        with suppress(InputError):
            texts = table.texts(column)
            places = {text: place for place, text in enumerate(dict.fromkeys(texts))}
            own = np.fromiter(map(places.__getitem__, texts), np.int64, len(texts))
            kinds = np.unique(kinds * len(places) + own, return_inverse=True)[1]
    repeats = np.ones(len(table), dtype=bool)
    repeats[np.unique(kinds, return_index=True)[1]] = False
    return repeats


def read_mappings(path: Path) -> dict[str, dict[str, str]]:
    """Columns kind, word and name; or just area and cell."""
    table = InputTable(read_grid(path), (*_COLUMNS, "area", "cell"))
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


FORMS = {"logbook": LOGBOOK, "ages": AGED_FISH}


@collector_paused()
def imported(
    kind: str,
    fishery: Fishery,
    source: Path | Grid,
    columns: Mapping[str, str] | None,
    mappings: Mappings,
    unit: str | None,
    options: Mapping[str, object],
) -> Imported:
    form = FORMS[kind]
    table = open_table(source, form)
    raw = raw_rows(table, form, columns_for(table, form, columns), fishery, unit)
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

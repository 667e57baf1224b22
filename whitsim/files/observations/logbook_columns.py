"""Which column of a logbook or of aged fish plays which part, and whether any other changes what a row means."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from whitsim.errors import InputError, unknown
from whitsim.files.observations.columns import data_column, rows_meeting_conditions
from whitsim.files.observations.headings import (
    Headings,
    by_heading,
    check_columns,
    could_be_counts,
    guessed_columns,
    kind_of_mixture,
    possible_columns,
    table_with,
)
from whitsim.model.fishery import Fishery
from whitsim.model.logbooks.data import TextColumn
from whitsim.model.logbooks.fleets import Slots
from whitsim.presentation.wording import listed
from whitsim.reading import DEFAULT_OPTIONS, InputTable, ReadOptions, Source, normalise
from whitsim.reading.cells import is_naming
from whitsim.reading.dates import are_calendar_months
from whitsim.reading.numbers import is_figure
from whitsim.reading.reshaping import Across, find_across, lengthened
from whitsim.reading.units import effort_factor, split_heading, stated_unit, without_unit, words_in

_WHEN_AND_WHERE = {
    "date": ("date", "year_month", "month", "mon", "period"),
    "year": ("year", "yr", "calendar_year"),
    "area": ("area", "fishing_area", "mfa", "block", "zone", "rectangle", "ground"),
    "cell": ("cell",),
}

AMOUNTS = {"days": "effort", "kg": "catch"}

_DISCARDED = frozenset(("discard", "discards", "discarded", "released", "bycatch", "returned", "bait", "lost", "quota"))

NOT_WEIGHTS = frozenset(
    [
        "no",
        "number",
        "numbers",
        "n",
        "fish",
        "count",
        "pieces",
        "boxes",
        "box",
        "baskets",
        "bins",
        "crates",
        "cwt",
        "stone",
        "dozen",
        "quintals",
    ]
)

_WHO_FISHED = frozenset(("boat", "fisher", "fisherman", "skipper", "master", "name", "observer", "angler"))
_ROWS_COMPARED, _MOST_KINDS = 20_000, 40
_COUNTS = re.compile(
    r"(?:n|no|num|number|count|total)_(?:of_)?(?:fish|aged|individuals|otoliths)|fish_count|qty|quantity|counts|numbers|nos"
)


@dataclass(frozen=True)
class RowFormat:
    headings: Headings
    needed: tuple[str, ...]
    """Besides a date, and an area or a cell."""
    measured: str
    """The part that has a unit."""
    units: tuple[str, ...]
    """Those that it may be in. The first is the one taken if none is stated."""


LOGBOOK = RowFormat(
    _WHEN_AND_WHERE
    | {
        "gear": ("gear", "method", "fleet"),
        "target": ("target", "targeted", "targeting"),
        "sector": ("sector",),
        "days": (
            "days",
            "effort",
            "fisherdays",
            "boatdays",
            "hours",
            "hrs",
            "minutes",
            "hooks",
            "shots",
            "hauls",
            "lifts",
        ),
        "kg": (
            "kg",
            "kgs",
            "catch",
            "weight",
            "wt",
            "landings",
            "landed",
            "retained",
            "tonnes",
            "kilograms",
            "pounds",
            "lbs",
            "lb",
            "tons",
            "t",
        ),
    },
    ("gear", "days", "kg"),
    "kg",
    ("kg", "t", "g", "lb"),
)

AGED_FISH = RowFormat(
    _WHEN_AND_WHERE
    | {"sex": ("sex", "gender"), "age": ("age",), "count": ("count", "n", "frequency", "freq", "number")},
    ("sex", "age"),
    "age",
    ("years", "months"),
)


def open_table(
    source: Source, form: RowFormat, options: ReadOptions = DEFAULT_OPTIONS, fishery: Fishery | None = None
) -> InputTable:
    """Read the table with a row for each record, and with only the rows that the options ask for."""
    return rows_meeting_conditions(with_row_for_each_record(table_with(source, form.headings, options), form, fishery))


def with_row_for_each_record(table: InputTable, form: RowFormat, fishery: Fishery | None) -> InputTable:
    """Lengthen a wide table, if the user has asked for that or it would otherwise lack a column."""
    places = [name for row in fishery.cells.rows for name in (row.name, str(row.cell))] if fishery else []
    across = find_across(table, places)
    if across and (table.options.across or _lacks(table, form, across)):
        is_aged = form is AGED_FISH
        table = lengthened(
            table,
            across,
            "age" if is_aged else "area" if all(across.measures) else "month",
            "count" if is_aged else "catch",
        )
    return table


def _lacks(table: InputTable, form: RowFormat, across: Across) -> bool:
    """Whether the columns that do not run across lack a part that is needed."""
    rest = {name: table.heading(name) for name in table.columns if name not in across.levels}
    parts = set(by_heading(rest, form.headings, {}, AMOUNTS))
    return not (parts & {"area", "cell"} and parts >= {"date", form.measured})


def columns_for(
    table: InputTable, form: RowFormat, given: Mapping[str, str] | None = None, fishery: Fishery | None = None
) -> dict[str, str]:
    """Return the columns given, and guesses for the rest. An empty name means that there is no such column.

    The effort or the catch is left unchosen if two columns could be it.
    """
    given = given or {}
    if strays := [part for part in given if part not in form.headings]:
        raise InputError(unknown("part", strays[0], form.headings), "columns")
    wanted = {part: names for part, names in form.headings.items() if given.get(part) != ""}
    columns = guessed_columns(table, wanted, {part: name for part, name in given.items() if name}, AMOUNTS)
    if "area" in columns and "cell" in columns and not (given.get("area") and given.get("cell")):
        del columns["cell" if given.get("area") else "area"]
    # "Fish number" and "ring count" do not count fish, and a financial year is not the year of its January.
    for part in {"count", "year"}.intersection(columns).difference(given):
        if columns[part] not in form.headings[part]:
            del columns[part]
    if "year" in columns and "year" not in given and not ("date" in columns and is_month_alone(table, columns["date"])):
        del columns["year"]
    if "count" in wanted and "count" not in columns:
        counts = [
            name
            for name in table.columns
            if _COUNTS.fullmatch("_".join(words_in(split_heading(table.heading(name))[0])))
        ]
        if counts and counts[0] not in columns.values():
            columns["count"] = counts[0]
    for part in AMOUNTS.keys() & columns.keys() - given.keys():
        likeliest = _likeliest(table, part, candidate_columns(table, part, columns), fishery)
        del columns[part]
        columns |= {part: likeliest[0]} if len(likeliest) == 1 else {}
    return {part: columns[part] for part in form.headings if part in columns}


def candidate_columns(table: InputTable, part: str, columns: Mapping[str, str]) -> list[str]:
    """List the columns of numbers that could be the effort or the catch, and that play no other part."""
    taken = {name for other, name in columns.items() if other != part}
    headings = {name: table.heading(name) for name in table.columns if name not in taken}
    found = [name for _, name in possible_columns(headings, {part: LOGBOOK.headings[part]}, AMOUNTS)]
    if len(found) < 2:
        return found
    with_figures = (name for name in found if any(map(is_figure, islice(table.cells[name].texts.values(), 20))))
    return [name for name in with_figures if not {"id", "code"} & set(words_in(headings[name]))] or found[:1]


def _likeliest(table: InputTable, part: str, candidates: Sequence[str], fishery: Fishery | None) -> list[str]:
    """Narrow the candidates by what their headings say. Discards are never the catch, nor are hours days."""
    words = {name: words_in(table.heading(name)) for name in candidates}
    left = [name for name in candidates if not _DISCARDED.intersection(words[name])]
    tests: list[Callable[[str], object]] = (
        [lambda name: not NOT_WEIGHTS.intersection(words[name])] if part == "kg" else []
    )
    if fishery and part == "kg" and len(targets := Slots(fishery).targets):
        tests.append(lambda name: set(words_in(targets.names[0])) <= set(words[name]))
    if fishery and part == "days":
        left = [name for name in left if effort_factor(table.heading(name), fishery.settings.effort_unit)]
    tests.append(lambda name: normalise(without_unit(table.heading(name))) in LOGBOOK.headings[part])
    for test in tests:
        left = list(filter(test, left)) or left
    return left


def columns_for_trends(names: Sequence[str]) -> dict[str, str]:
    """By the roles of Logbook Trends, the names that suggest them."""
    own = LOGBOOK.headings
    # Dates take part so that "Catch date" is not taken for the catch.
    headings = {"date": own["date"], "year": own["year"], "catch": own["kg"], "effort": own["days"]}
    headings |= {"gear": own["gear"], "region": ("region", *own["area"], *own["cell"])}
    return by_heading({name: name for name in names}, headings, {}, ("catch", "effort"))


def guessed_unit(table: InputTable, form: RowFormat, columns: Mapping[str, str]) -> str | None:
    """Return the one of the format's units that the heading states, if it states one."""
    stated = stated_unit(table.heading(columns[form.measured])).name if form.measured in columns else None
    return next((unit for unit in form.units if stated in (unit, unit.removesuffix("s"))), None)


def check_amounts(table: InputTable, form: RowFormat, columns: Mapping[str, str], fishery: Fishery) -> None:
    """Say why the effort or the catch is unchosen, if that is because of its unit or of a rival column."""
    for part in (each for each in AMOUNTS if each in form.needed and each not in columns):
        candidates = candidate_columns(table, part, columns)
        if len(rivals := [table.heading(each) for each in _likeliest(table, part, candidates, fishery)]) > 1:
            cause = f"{listed(rivals, 6)} could each be the {AMOUNTS[part]}; choose one (--column {part}=HEADING)"
            raise InputError(cause, table.name)
        if part == "days" and candidates and not rivals:
            heading, own = table.heading(candidates[0]), f"{fishery.settings.effort_unit}s"
            raise InputError(
                f"the effort column is headed {heading!r}, but the fishery counts {own}. Say how many {own} one of "
                f'its units is (--column-unit "{heading}=0.125 {own}")',
                table.name,
            )


def check_choice(
    table: InputTable, form: RowFormat, columns: Mapping[str, str], fishery: Fishery, unit: str | None
) -> None:
    check_amounts(table, form, columns, fishery)
    check_columns(table, columns, ["date", "cell" if "cell" in columns else "area", *form.needed])
    if "area" in columns and "cell" in columns:
        raise InputError("choose a column of areas or one of cells, not both", table.name)
    if twice := [name for at, name in enumerate(columns.values()) if name in list(columns.values())[:at]]:
        raise InputError(f"the column {table.heading(twice[0])} is chosen for two parts", table.name)
    if unit is not None and unit not in form.units:
        raise InputError(unknown("unit", unit, form.units), "unit")


def notes_on_unused_columns(table: InputTable, form: RowFormat, columns: Mapping[str, str]) -> list[str]:
    """Refuse rows of several species or fates, and note any other column that may change what a row means."""
    filtered = {table.find(name) for name, _, _ in table.options.conditions}
    unused, notes = [name for name in table.columns if name not in columns.values()], []
    for name in (each for each in unused if kind_of_mixture(table.heading(each)) not in (None, "unit")):
        heading, kinds = table.heading(name), TextColumn.of(table.texts(name)).distinct
        kinds = list(filter(None, kinds))
        if name in filtered and form is LOGBOOK:
            notes.append(
                f"Effort counts only in the rows that are read. A trip with no row of this {heading} adds none, which "
                "raises catch rates."
            )
        elif name not in filtered and len(kinds) > 1:
            raise InputError(
                f"the rows are of more than one {kind_of_mixture(heading)} ({listed(kinds, 5)}), which would be added "
                f'together. Choose one or more to keep (--where "{heading}={kinds[0]}", with commas between several)',
                f"{table.name}, column {name}",
            )
    for part, what in AMOUNTS.items():
        if part in columns and (
            others := [table.heading(each) for each in candidate_columns(table, part, columns) if each in unused]
        ):
            notes.append(
                f"The {what} is taken from {table.heading(columns[part])}, and not from {listed(others, 4, 'or')}."
            )
    notes += _on_split_trips(table, columns, unused) if form is LOGBOOK else []
    is_uncounted = form is AGED_FISH and "count" not in columns
    if is_uncounted and (
        counts := [table.heading(each) for each in unused if could_be_counts(data_column(table, each))]
    ):
        remedy = f'choose it as the count (--column "count={counts[0]}")'
        notes.append(f"Each row is taken as one fish. If {counts[0]} counts fish, {remedy}.")
    return notes


def _on_split_trips(table: InputTable, columns: Mapping[str, str], unused: Sequence[str]) -> list[str]:
    """Note a column, such as a size grade, in which alone many rows differ but for their catch."""
    size = min(len(table), _ROWS_COMPARED)
    for name in unused:
        column = table.cells[name]
        is_of_boats = _WHO_FISHED.intersection(words_in(column.heading)) or is_naming(column.heading)
        if is_of_boats or name == "sheet" or not 1 < len(column.words) <= _MOST_KINDS:
            continue
        keys = {key for part, key in columns.items() if part != "kg"}
        keys |= {key for key in unused if is_naming(table.heading(key))}
        others = [table.cells[key].cells[:size] for key in keys]
        trips = list(zip(*others, strict=True))
        repeated = len(set(zip(trips, column.cells, strict=False))) - len(set(trips))
        if repeated >= size / 4:
            return [
                f"Many rows have the same date, place, gear and effort as another, and differ in {column.heading} "
                f"({listed(column.words, 4)}). If each is part of one trip, its effort is counted more than once, and "
                f"the catches are added together. Keep the rows of one kind "
                f'(--where "{column.heading}={column.words[0]}"), '
                "or give the effort in only one row of each trip."
            ]
    return []


def is_month_alone(table: InputTable, column: str) -> bool:
    with suppress(InputError):
        return are_calendar_months(table.texts(column))
    return False


FORMS = {"logbook": LOGBOOK, "ages": AGED_FISH}

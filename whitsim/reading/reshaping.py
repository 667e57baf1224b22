"""Wide tables, which have years, months, ages or zones across the top, turned into long ones."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from whitsim.errors import InputError, nearest, unknown
from whitsim.presentation.wording import listed
from whitsim.reading.cells import Cell, CellColumn, normalise, text_of
from whitsim.reading.dates import CALENDAR_MONTHS, split_year
from whitsim.reading.numbers import is_figure
from whitsim.reading.table import InputTable, NamedRow
from whitsim.reading.units import split_heading, words_in

LONG, SIDEWAYS = "long", "sideways"

_MONTH = r"(?:jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)[a-z]*"

_LEVELS = (
    ("month", rf"{_MONTH}[-_ .]?'?(?:\d{{4}}|\d\d)(?!\d)|\d{{4}}-\d\d-\d\d(?: 00:00:00)?|\d{{4}}[-_ ]{_MONTH}"),
    ("year", r"(?<!\d)(?:19|20)\d\d(?:[-–/]\d\d(?:\d\d)?)?\*?(?!\d)"),
    ("month", rf"(?<![a-z]){_MONTH}(?![a-z])"),
    ("age", r"(?<![a-z])(?:ages?|a)[-_ .]?(\d\d?\+?)(?!\d)"),
    ("", r"(?<!\S)\d+(?:\.\d+)?\+?(?!\S)"),
)
"""Each variable with the pattern of its levels. Bare numbers are of whatever the reader is looking for."""

_VARIABLES = ("age", "length", "year", "month", "size")

_MEASURES = frozenset(
    [
        "value",
        "catch",
        "landings",
        "effort",
        "days",
        "n",
        "count",
        "number",
        "numbers",
        "frequency",
        "kg",
        "t",
        "tonnes",
        "weight",
        "cpue",
        "index",
    ]
)

_TOTAL_COLUMN = re.compile(r"(?:^|_)(?:totals?|sum|all|mean|average|avg)(?:$|_)")


@dataclass(frozen=True)
class Across:
    """Columns that are the levels of one variable."""

    variable: str
    """Its name; empty if the headings do not tell."""
    levels: Mapping[str, tuple[str, str]]
    """For each column, its level, and the rest of its heading, which names what is measured."""

    @property
    def measures(self) -> list[str]:
        return list(dict.fromkeys(measure for _, measure in self.levels.values()))


def find_across(table: InputTable, places: Collection[str] = ()) -> Across | None:
    """Find the columns that the user has named, or those headed by years, months, ages or the names of `places`."""
    if table.options.across not in (None, LONG, SIDEWAYS):
        return _as_named(table, str(table.options.across))
    patterns = list(_LEVELS)
    if names := sorted((each for each in places if not is_figure(each)), key=len, reverse=True):
        patterns.append(("area", rf"(?<!\w)(?:{'|'.join(re.escape(each.casefold()) for each in names)})(?!\w)"))
    for variable, pattern in patterns:
        levels = {}
        for key, column in table.cells.items():
            found = re.search(pattern, column.heading, re.IGNORECASE)
            if (
                found
                and not _TOTAL_COLUMN.search(key)
                and (variable != "month" or not found[0].isalpha() or found[0].casefold() in CALENDAR_MONTHS)
            ):
                rest = f"{column.heading[: found.start()]} {column.heading[found.end() :]}"
                levels[key] = found[found.lastindex or 0], " ".join(rest.strip(" _-.").split())
        distinct = {level for level, _ in levels.values()}
        if len(distinct) > 1:
            if variable == "year" and any(
                not level[:5].rstrip("*").isdigit() and not split_year(level) for level in distinct
            ):
                variable = "month"
            return _named_by_upper_row(table, Across(variable, levels))
    return _under_shared_names(table)


def in_needed_shape(table: InputTable, needed: Collection[str]) -> InputTable:
    """Reshape a wide table if the user has asked for that, or if only then would it have the columns `needed`."""
    asked, absent = table.options.across, [name for name in dict.fromkeys(needed) if not table.find(name)]
    across = find_across(table) if asked or absent else None
    if across is None:
        if asked:
            cause = "no years, months or ages were found across the top; name the columns, as in zone=East:West"
            raise InputError(cause, "across")
        return table
    rows, measures = (
        set(map(normalise, row_names(table, across))),
        {normalise(split_heading(each)[0]) for each in across.measures},
    )
    unexplained = [
        name
        for name in absent
        if normalise(name) not in {*rows, *measures, normalise(split_heading(across.variable)[0])}
    ]
    described = _MEASURES.union(words_in(table.layout.title))
    measure = next((name for name in unexplained if described.issuperset(words_in(name))), "value")
    named = [
        name
        for name in unexplained
        if name != measure and (all(measures) or _VARIABLES.count(words_in(name)[0] if words_in(name) else ""))
    ]
    variable = named[0] if named else "group"
    if asked == SIDEWAYS or (not asked and rows.intersection(map(normalise, absent))):
        if not rows:
            raise InputError("the table cannot be read sideways, as its rows have no names of their own", "across")
        corner = table.heading(table.columns[0])
        return transposed(table, across, corner if normalise(split_heading(corner)[0]) in _VARIABLES else variable)
    long = lengthened(table, across, variable, measure)
    if asked or all(map(long.find, needed)):
        return long
    if len(absent) == 1 and nearest(absent[0], [*table.columns, *rows]):
        raise InputError(unknown("column", absent[0], [*table.columns, *row_names(table, across)]), table.name)
    levels = [level for level, _ in across.levels.values()]
    raise InputError(
        f"there is no column {listed(absent, joiner='or')}. The columns from {levels[0]} to {levels[-1]} run across "
        f"the top, so use {listed([each.heading for each in long.cells.values()], 12, 'or')}, or a row’s name",
        table.name,
    )


def _named_by_upper_row(table: InputTable, across: Across) -> Across:
    """Under one upper heading such as "Age", that heading is the variable and not the measure."""
    if len(across.measures) == 1 and normalise(split_heading(across.measures[0])[0]) in _VARIABLES:
        variable = across.measures[0] if not across.variable else across.variable
        return Across(variable, {key: (level, "") for key, (level, _) in across.levels.items()})
    return across


def _under_shared_names(table: InputTable) -> Across | None:
    """Find a header of two rows whose lower names come again under each upper one, as catch and days by zone."""
    levels = {key: (column.over, column.name_alone) for key, column in table.cells.items() if column.over}
    across = Across("", levels)
    return across if len(across.measures) < len(levels) else None


def _as_named(table: InputTable, text: str) -> Across:
    found = re.fullmatch(r"\s*([^=]+?)\s*=\s*(.+?)\s*:\s*(.+?)\s*", text)
    if not found:
        raise InputError(
            f"{text!r} does not name a variable and its columns; write long, sideways, or as in zone=East:West",
            "across",
        )
    first, last = sorted(list(table.cells.values()).index(table.column(name)) for name in found.groups()[1:])
    columns = list(table.cells.items())[first : last + 1]
    if all(column.over for _, column in columns) and len({column.over for _, column in columns}) > 1:
        return Across(found[1], {key: (column.over, column.name_alone) for key, column in columns})
    levels = {}
    for key, column in columns:
        name, unit = split_heading(column.name_alone)
        levels[key] = name, f"{column.over} ({unit})".strip() if unit else column.over
    return Across(found[1], levels)


def lengthened(table: InputTable, across: Across, variable: str, measure: str) -> InputTable:
    """Give each level its own rows. `variable` and `measure` are the names to use where the headings give none."""
    variable = across.variable or variable
    totals = {key for key in table.columns if _TOTAL_COLUMN.search(key)}
    by_level: dict[str, dict[str, CellColumn]] = {}
    for key, (level, own) in across.levels.items():
        name = own if split_heading(own)[0] else f"{measure} {own}".strip()
        if (
            key not in totals
            and by_level.setdefault(level, {}).setdefault(name, table.cells[key]) is not table.cells[key]
        ):
            raise InputError(f"two columns are both for {level}; rename or remove one", table.name)
    measures = list(dict.fromkeys(name for columns in by_level.values() for name in columns))
    # An empty cell of a wide table is a combination that did not occur, and not a row with a missing value.
    rows = [
        (index, level)
        for index in range(len(table))
        for level, columns in by_level.items()
        if any(text_of(column.cells[index]) for column in columns.values())
    ]
    indexes = [index for index, _ in rows]
    cells = {key: column.taken(indexes) for key, column in table.cells.items() if key not in {*across.levels, *totals}}
    made = [CellColumn([level for _, level in rows], variable)]
    for name in measures:
        sources = [by_level[level].get(name) for _, level in rows]
        values = [source.cells[index] if source else "" for source, index in zip(sources, indexes, strict=True)]
        made.append(CellColumn(values, name, origins=[source.heading if source else name for source in sources]))
    for column in made:
        if normalise(column.heading) in cells:
            raise InputError(
                f"the columns across the top would be read as {column.heading}, which is a column already", table.name
            )
        cells[normalise(column.heading)] = column
    levels = list(by_level)
    note = (
        f"The columns from {levels[0]} to {levels[-1]} are read as {variable}, and their values as {listed(measures)}."
    )
    if totals:
        note += (
            f" Left out as a summary of them: {listed([table.heading(key) for key in table.columns if key in totals])}."
        )
    numbers = [table.row_numbers[index] for index in indexes]
    return replace(table, cells=cells, row_numbers=numbers, notes=[*table.notes, note])


def row_names(table: InputTable, across: Across) -> Sequence[str]:
    """Return the names of the rows, if one column beside the levels gives each a name of its own."""
    for key in (each for each in table.columns if each not in across.levels):
        with suppress(InputError):
            names = [name or "" for name in table.texts(key)]
            if all(names) and len(set(map(normalise, names))) == len(names) and len(across.measures) == 1:
                return names
    return ()


def transposed(table: InputTable, across: Across, variable: str) -> InputTable:
    """Turn the table on its side, so that each of its named rows is a column."""
    levels = {key: level for key, (level, _) in across.levels.items() if not _TOTAL_COLUMN.search(key)}
    variable = across.variable or variable
    cells = {normalise(variable): CellColumn(list(levels.values()), variable)}
    for index, name in enumerate(row_names(table, across)):
        values: list[Cell] = [table.cells[key].cells[index] for key in levels]
        cells[normalise(name)] = CellColumn(values, name)
    first, *_, last = levels.values()
    note = f"The table is read on its side, with each row as a series from {first} to {last}."
    return replace(
        table,
        cells=cells,
        row_numbers=[NamedRow(at, f"for {table.heading(key)}") for at, key in enumerate(levels, 1)],
        notes=[*table.notes, note],
    )

"""Finding the column that plays each part in a user's table, from its heading."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from whitsim.errors import InputError
from whitsim.files.tables import Grid, InputTable, normalise, read_grid
from whitsim.files.tables.cells import MISSING_OR_NAN
from whitsim.presentation.wording import listed

Headings = Mapping[str, Sequence[str]]
"""For each part, the names that its column may have, the surest first."""
_RATE = re.compile("_(cpue|rate|per|price)_")


def table_with(source: Path | Grid, headings: Headings) -> InputTable:
    grid = source if isinstance(source, Grid) else read_grid(source)
    return InputTable(grid, [name for names in headings.values() for name in names], MISSING_OR_NAN)


def words_in(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold())


def guessed_columns(
    table: InputTable, headings: Headings, given: Mapping[str, str] | None = None, amounts: Collection[str] = ()
) -> dict[str, str]:
    """The column of each part that has one."""
    chosen = {part: normalise(name) for part, name in (given or {}).items()}
    for name in chosen.values():
        table.heading(name)
    return by_heading({column: table.heading(column) for column in table.columns}, headings, chosen, amounts)


def by_heading(
    columns: Mapping[str, str], headings: Headings, given: Mapping[str, str], amounts: Collection[str]
) -> dict[str, str]:
    """`columns` has each one's heading. A whole name beats one that is only among a heading's words.

    `amounts` are the parts that are added up, which a rate such as "CPUE (kg/day)" cannot play.
    """
    chosen, words = dict(given), {column: f"_{'_'.join(words_in(heading))}_" for column, heading in columns.items()}
    rates = {column for column, heading in columns.items() if _RATE.search(words[column]) or "/" in heading}
    matches = sorted(
        (words[column] != f"_{name}_", rank, order, place, part, column)
        for order, (part, names) in enumerate(headings.items())
        for rank, name in enumerate(names)
        for place, column in enumerate(columns)
        if f"_{name}_" in words[column] and not (part in amounts and column in rates)
    )
    for *_, part, column in matches:
        if part not in chosen and column not in chosen.values():
            chosen[part] = column
    return chosen


def check_columns(table: InputTable, columns: Mapping[str, str], needed: Sequence[str], advice: str = "") -> None:
    if missing := [part for part in needed if part not in columns]:
        headings = listed([table.heading(each) for each in table.columns], 12)
        raise InputError(f"there is no column for {listed(missing)}, among {headings}{advice}", table.name)
    if not len(table):
        raise InputError("there are no rows under the column names", table.name)

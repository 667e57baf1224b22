"""Finding the column that plays each part in a user's table, from its heading."""

import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.errors import InputError
from whitsim.presentation.wording import listed
from whitsim.reading import DEFAULT_OPTIONS, InputTable, ReadOptions, Source, read_table
from whitsim.reading.cells import MISSING_OR_NAN, is_naming
from whitsim.reading.units import words_in

Headings = Mapping[str, Sequence[str]]
"""For each part, the names that its column may have, the surest first."""
_MIXTURES = {
    "species": re.compile(
        r"(?!.*target)(?:.*_)?(?:species|spp|sp|art|especie|espece|espèce|fao_code|taxon|common_name|scientific_name|caab)(?:_(?:name|code|id))?"
    ),
    "unit": re.compile(r"(?:.*_)?(?:units?|uom)"),
    "fate": re.compile(r"(?:.*_)?(?:fate|disposition|catch_category|catch_type)"),
}
_COUNT_WORDS = frozenset(
    (
        "count",
        "counts",
        "n",
        "no",
        "nos",
        "num",
        "number",
        "numbers",
        "freq",
        "frequency",
        "qty",
        "quantity",
        "anzahl",
        "antall",
        "nombre",
        "numero",
        "número",
        "cano",
    )
)
_NOT_FISH = frozenset(
    (
        "ring",
        "rings",
        "annuli",
        "increment",
        "increments",
        "egg",
        "eggs",
        "reader",
        "readings",
        "otolith",
        "sample",
        "haul",
        "shot",
    )
)
_RATE = re.compile("_(cpue|rate|per|price|value|mean|average)_")


def table_with(source: Source, headings: Headings, options: ReadOptions = DEFAULT_OPTIONS) -> InputTable:
    return read_table(source, [name for names in headings.values() for name in names], options, missing=MISSING_OR_NAN)


def guessed_columns(
    table: InputTable, headings: Headings, given: Mapping[str, str] | None = None, amounts: Collection[str] = ()
) -> dict[str, str]:
    """The column of each part that has one."""
    chosen = {part: table.find(name) or table.heading(name) for part, name in (given or {}).items()}
    return by_heading({column: table.heading(column) for column in table.columns}, headings, chosen, amounts)


def by_heading(
    columns: Mapping[str, str], headings: Headings, given: Mapping[str, str], amounts: Collection[str]
) -> dict[str, str]:
    """`columns` has each one's heading. A whole name beats one that is only among a heading's words.

    `amounts` are the parts that are added up, which a rate such as "CPUE (kg/day)" cannot play.
    """
    chosen = dict(given)
    for part, column in possible_columns(columns, headings, amounts):
        if part not in chosen and column not in chosen.values():
            chosen[part] = column
    return chosen


def possible_columns(columns: Mapping[str, str], headings: Headings, amounts: Collection[str]) -> list[tuple[str, str]]:
    """List each part with each column whose heading suggests it, the surest first."""
    words = {column: f"_{'_'.join(words_in(heading))}_" for column, heading in columns.items()}
    rates = {column for column, heading in columns.items() if _RATE.search(words[column]) or "/" in heading}
    matches = sorted(
        (words[column] != f"_{name}_", rank, order, place, part, column)
        for order, (part, names) in enumerate(headings.items())
        for rank, name in enumerate(names)
        for place, column in enumerate(columns)
        if f"_{name}_" in words[column] and not (part in amounts and column in rates)
    )
    return list(dict.fromkeys((part, column) for *_, part, column in matches))


def kind_of_mixture(heading: str) -> str | None:
    """Say if a column is of "species", "unit" or "fate", whose different values must not be put together."""
    name = "_".join(words_in(heading))
    return next((kind for kind, pattern in _MIXTURES.items() if pattern.fullmatch(name)), None)


def could_be_counts(column: DataColumn) -> bool:
    """Whether a column may say how many fish each row stands for. Numbers that only run upward are serial numbers."""
    words, values = set(words_in(column.name)), column.values[~np.isnan(column.values)]
    if (
        not words & _COUNT_WORDS
        or words & _NOT_FISH
        or (is_naming(column.name) and not words & {"n", "count"})
        or column.categories
        or not len(values)
    ):
        return False
    is_serial = len(values) > 2 and bool((np.diff(values) > 0).all())
    return bool(values.max() > 1 and not is_serial)


def check_columns(table: InputTable, columns: Mapping[str, str], needed: Sequence[str], advice: str = "") -> None:
    if missing := [part for part in needed if part not in columns]:
        headings = listed([table.heading(each) for each in table.columns], 12)
        if not advice and len(missing) == 1 and len(table.columns) > len(columns) + 1:
            advice = f". If it runs across the top, name those columns (--across {missing[0]}=FIRST:LAST)"
        raise InputError(f"there is no column for {listed(missing)}, among {headings}{advice}", table.name)
    if not len(table):
        raise InputError("there are no rows under the column names", table.name)

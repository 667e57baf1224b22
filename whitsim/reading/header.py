"""Finding the column names: their row and with it the delimiter, and a second row of names or of units."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from statistics import median_low

from whitsim.errors import InputError
from whitsim.reading.cells import Cell, is_missing_mark, is_withheld, normalise, text_of
from whitsim.reading.grid import Grid, Rows
from whitsim.reading.numbers import is_amount, is_figure, is_number
from whitsim.reading.units import is_unit, split_heading, stated_unit

TOP_ROWS, _TOP_ROWS_UNDER_LONG_NOTES = 100, 5_000

_ROWS_SAMPLED = 12


@dataclass(frozen=True, order=True)
class Header:
    """A row that may be the header. The likelier of two is the greater."""

    expected_names: int
    matching_rows: int
    delimiter: str = field(compare=False)
    index: int = field(compare=False)
    """From 0; −1 if the table has no header."""


@dataclass(frozen=True)
class Heading:
    """A column's name, and the name over it if the header has two rows."""

    name: str
    over: str = ""


def find_header(grid: Grid, expected: Collection[str], row: int | None = None) -> Header:
    """Find the likeliest row of column names; or if the user has named the `row`, only its delimiter."""
    wanted = {normalise(name) for name in expected}
    tops = grid.tops(TOP_ROWS + (row or 0))
    if row is not None:
        headers = [_scored(top, mark, row - 1, wanted) for mark, top in tops.items() if len(top) >= max(row, 1)]
        if not headers:
            raise InputError(f"there is no row {row} to take the column names from", grid.name)
        return max(headers)
    if not any(_has_values(top) for top in tops.values()):
        tops = grid.tops(_TOP_ROWS_UNDER_LONG_NOTES)
    headers = [header for delimiter, top in tops.items() if (header := _likeliest(top, delimiter, wanted))]
    if not headers and any(map(_filled, tops.values())):
        advice = "put a row of names above the values, or say that there is none (--header-row 0)"
        raise InputError(f"the columns have no names; {advice}", grid.name)
    if not headers:
        raise InputError("the table is empty; it needs at least a row of column names", grid.name)
    header = max(headers)
    _refuse_values_above(header, _filled(tops[header.delimiter]), grid.name)
    return header


def _filled(top: Rows) -> dict[int, list[str]]:
    """Return the filled cells of each row that has any."""
    rows = ([text for text in map(text_of, row) if text] for row in top)
    return {index: texts for index, texts in enumerate(rows) if texts}


def _has_values(top: Rows) -> bool:
    """Whether these first rows reach the table, and are not all notes above it."""
    last = list(_filled(top[-_ROWS_SAMPLED:]).values())
    return len(top) < TOP_ROWS or 2 * sum(any(map(is_number, texts)) for texts in last) > len(last)


def _likeliest(top: Rows, delimiter: str, wanted: set[str]) -> Header | None:
    """Choose the row with the most expected names, or else the first row of names that is as wide as the table."""
    filled = _filled(top)
    with_numbers = [texts for texts in filled.values() if any(map(is_amount, texts))]
    if not filled:
        return None
    width = median_low(map(len, with_numbers if len(with_numbers) > 1 else filled.values()))
    first_wide = next(index for index, texts in filled.items() if len(texts) >= width - 1)
    # Years or ages can head columns, but only at the top: further down, they are values that happen to be in a run.
    runs = {
        index
        for index, texts in filled.items()
        if index <= first_wide + 2 * _are_years(texts) and _is_run(texts, filled, index)
    }
    worded = [index for index, texts in filled.items() if index in runs or not all(map(is_number, texts))]
    if not worded:
        return None

    def merit(index: int) -> tuple[int, bool, int]:
        texts, numbers = filled[index], sum(map(is_amount, filled[index]))
        only_names = (index in runs or not numbers) and not texts[0].startswith("# ")
        # A header may lack one name, but a lone word above a wider table is its title.
        is_like_a_header = only_names and len(texts) >= max(width - 1, min(width, 2))
        has_unnamed_index = is_like_a_header and not text_of(top[index][0])
        # A name at the start of a row of figures is the name of that row.
        names = _names_in(texts, wanted) if only_names or 2 * numbers < len(texts) else 0
        return names, is_like_a_header, min(len(texts) + has_unnamed_index, width)

    return _scored(top, delimiter, max(worded, key=merit), wanted)


def _names_in(texts: Sequence[str], wanted: set[str]) -> int:
    return len(
        wanted.intersection(normalise(split_heading(text)[0] or text) for text in texts)
        | wanted.intersection(map(normalise, texts))
    )


def _scored(top: Rows, delimiter: str, index: int, wanted: set[str]) -> Header:
    names = top[max(index, 0)]
    matching = sum(len(row) == len(names) for row in top[max(index, 0) :]) if len(names) > 1 else 0
    return Header(_names_in(list(map(text_of, names)), wanted), matching, delimiter, index)


def _are_years(texts: Sequence[str]) -> bool:
    """Whether every number in a row could be a year."""
    return all(re.fullmatch(r"(18|19|20)\d\d", text) for text in texts if is_number(text))


def _is_run(texts: Sequence[str], filled: dict[int, list[str]], index: int) -> bool:
    """Whether a row's numbers are years in order, or evenly spaced ages or lengths that follow a name."""
    numbers = [float(text) for text in texts if re.fullmatch(r"\d+(\.\d+)?", text)]
    steps = {round(after - before, 6) for before, after in pairwise(dict.fromkeys(numbers))}
    if not steps or len(numbers) < sum(map(is_number, texts)):
        return False
    if _are_years(texts):
        below = next((row for at, row in filled.items() if at > index), [])
        is_ordered = min(steps) > 0 or max(steps) < 0
        return (
            is_ordered
            and max(map(abs, steps)) <= 10
            and sum(bool(re.fullmatch(r"(19|20)\d\d", each)) for each in below) < len(numbers)
        )
    return len(set(numbers)) >= 3 and len(steps) == 1 and min(steps) > 0 and not is_number(texts[0])


def _refuse_values_above(header: Header, filled: dict[int, list[str]], place: str) -> None:
    """Sorting a sheet can move its header down, and the rows above must not pass for a title."""
    shapes = {index: tuple(map(is_number, texts)) for index, texts in filled.items()}
    below = {shape for index, shape in shapes.items() if index > header.index}
    for index, shape in shapes.items():
        is_like_values = shape in below if below else len(shape) == len(shapes[header.index])
        is_upper_header = index == header.index - 1 and _is_run(filled[index], filled, index)
        if index < header.index and any(shape) and is_like_values and not is_upper_header:
            raise InputError(
                f"there are values above the column names in row {header.index + 1}; move the names to the top",
                f"{place}, row {index + 1}",
            )


def headings_of(rows: Rows, index: int, is_chosen: bool) -> tuple[list[Heading], range]:
    """Return each column's heading, and the positions of the rows that the header takes up.

    A header has up to two rows of names and one of units. If the user has chosen its row, none above it is used.
    """
    if index < 0:
        return [], range(0)
    texts = [list(map(text_of, row)) for row in rows[max(index - 1, 0) : index + 3 + _ROWS_SAMPLED]]
    above, names, *below = texts if index else [[], *texts]
    over, first, last = list[str](), index, index
    if below and not _is_units_row(below[0], below[1:]) and _is_lower_header(names, below[0], below[1:]):
        over, names, below, last = names, below[0], below[1:], last + 1
    elif not is_chosen and _is_upper_header(above, names):
        over, first = above, first - 1
    if below and _is_units_row(below[0], below[1:]):
        names, last = [_with_unit(*pair) for pair in zip_longest(names, below[0], fillvalue="")], last + 1
    return _joined(over, names), range(first, last + 1)


def _columns_of_figures(rows: Sequence[Sequence[str]]) -> list[int]:
    columns = (list(filter(None, column)) for column in zip_longest(*rows, fillvalue=""))
    return [at for at, texts in enumerate(columns) if texts and 2 * sum(map(is_figure, texts)) > len(texts)]


def _is_word(text: str) -> bool:
    return bool(text) and not (is_figure(text) or is_missing_mark(text) or is_withheld(text))


def _is_units_row(row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether a row has units where the rows below have figures. "1000 t" is a unit only over bare numbers."""
    columns = [at for at in _columns_of_figures(below) if at < len(row) and not is_missing_mark(row[at])]
    units = []
    for at in columns:
        is_over_bare_numbers = at < len(below[0]) and is_number(below[0][at])
        if not is_figure(row[at]) or (re.match(r"000|1[, ]?000 ?[a-z]", row[at]) and is_over_bare_numbers):
            units.append(is_unit(row[at]))
        else:
            return False
    return any(units) and 2 * sum(units) >= len(units)


def _is_lower_header(upper: Sequence[str], row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether the row under the names holds more names, over columns whose upper names are shared or absent."""
    figures = [at for at in _columns_of_figures(below) if at < len(row) and row[at]]
    unnamed = [at for at in figures if at >= len(upper) or not upper[at] or upper.count(upper[at]) > 1]
    are_names = all(_is_word(row[at]) for at in figures) or (not row[0] and _is_run(list(filter(None, row)), {}, 0))
    return are_names and any(at > 0 for at in unnamed)


def _is_upper_header(row: Sequence[str], names: Sequence[str]) -> bool:
    """Whether the row over the names belongs to them, and is not a title."""
    filled = [at for at, text in enumerate(row) if text]
    if not filled or filled == [0]:
        return False
    named = list(filter(None, map(normalise, names)))
    is_needed = len(set(named)) < len(named) or any(at >= len(names) or not names[at] for at in filled[:1])
    has_unit = any(stated_unit(row[at]).name or stated_unit(row[at]).multiplier != 1 for at in filled)
    is_beside_names = not row[0] and bool(names[0])
    return (is_needed and (len(filled) > 1 or is_beside_names)) or (is_beside_names and (len(filled) > 1 or has_unit))


def _with_unit(name: str, unit: str) -> str:
    if not name or is_missing_mark(unit) or normalise(unit) == normalise(name):
        return name
    return f"{name} ({split_heading(unit)[1] or unit})"


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[Heading]:
    """An upper name runs on over the columns to its right that have none, as a merged cell does."""
    headings, over = [], ""
    for top, name in zip_longest(upper, lower, fillvalue=""):
        if name and normalise(top) != normalise(name):
            over = top or over
            headings.append(Heading(name, over))
        else:
            over = ""
            headings.append(Heading(top))
    return headings


def title_of(rows: Sequence[Sequence[Cell]], header: range) -> str:
    """Return the words just above the header, which may say what the table's figures are and their unit."""
    above = rows[max(header.start - 5, 0) : header.start]
    return " ".join(Counter(text for row in above for text in map(text_of, row) if text))

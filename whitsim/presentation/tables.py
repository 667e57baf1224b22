"""The one description of a table, and the one place where its values become cells of text.

A result builds a `Table` of `Column`s that hold values at full precision. Whatever shows it (the window, plain text,
PDF, Word or a workbook) asks `TableCells` for the text, alignment and shade of each cell. Text is never markup.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Literal, NamedTuple

import numpy as np

from whitsim.presentation.formatting import MISSING, decimals_for, format_change, format_fixed, format_percent

Value = float | int | str | None
"""A missing value is None, never NaN, and the table's note or a caution says why it is missing."""
Style = Literal["number", "count", "result", "percent", "change", "p", "text"]
"""How a column's numbers are written. A string is shown as it is in any style.

- "number" is for statistics and estimates, which share their decimals where they can.
- "count" is for whole numbers.
- "result" is for simulated results in different units, each of which gets three significant figures.
- "percent" and "change" hold a share of 1, and write it as "12.3%" and "+12.3%".
- "p" is for p-values.
- "text" is for words, and for numbers that are names, such as years.
"""
RowKind = Literal["plain", "total", "part"]
"""A total is bold, and its parts are indented beneath it."""

MOST_LISTED = 5_000
"""A table that lists every value stops at this many rows, since more would swamp a window or a report."""
EXCEL_CHANGE_FORMAT = "+0.0%;-0.0%;0.0%"


@dataclass(frozen=True)
class Column:
    heading: str
    values: Sequence[Value]
    style: Style = "number"
    shades: Sequence[float | None] = ()
    """The shade of each row, from 0 for the worst to 1 for the best."""
    spread: float = 0
    """A difference that the numbers must have enough decimals to show. By default it is their range."""
    alike: bool = False
    """Whether the numbers are of one kind, and so share their decimals however far apart their sizes are."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    note: str = ""
    row_kinds: Sequence[RowKind] = ()
    """The kind of each row. If there are none, every row is plain."""

    @property
    def row_count(self) -> int:
        return len(self.columns[0].values) if self.columns else 0


# Building tables


def to_value(value: Any) -> Any:
    """Turn a numpy number into Python's own, and NaN or infinity into None."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def column(heading: str, values: Iterable[Any], style: Style = "number", spread: float = 0) -> Column:
    """Make a column from values that may be numpy's, or NaN."""
    return Column(heading, [to_value(value) for value in values], style, spread=to_value(spread) or 0)


def columns_of(records: Sequence[Mapping[str, Any]], *fields: tuple[str, str, Style]) -> list[Column]:
    """Make a column for each (key, heading, style), with a row for each record."""
    return [column(heading, [record.get(key) for record in records], style) for key, heading, style in fields]


def columns_of_rows(rows: Sequence[Sequence[Any]], *fields: tuple[str, Style]) -> list[Column]:
    """Make a column for each (heading, style), from rows that hold their values in the same order."""
    return [column(heading, [row[index] for row in rows], style) for index, (heading, style) in enumerate(fields)]


def interval_fields(confidence: float) -> tuple[tuple[str, str, Style], ...]:
    """Give the fields, for `columns_of`, of a confidence interval that is kept under "low" and "high"."""
    level = format_percent(confidence)
    return ("low", f"Lower {level}", "number"), ("high", f"Upper {level}", "number")


# Turning a table into cells


class TableCell(NamedTuple):
    text: str
    align: Literal["left", "right"]
    shade: float | None = None
    row_kind: RowKind = "plain"
    ruled: bool = False
    """Whether a line is drawn under it on a page. None comes between a total and its parts."""


class TableCells:
    """A table as people read it. A cell is formatted only when it is asked for, so a long table costs little."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._formats = [ColumnFormat(each) for each in table.columns]
        self.headings = [TableCell(each.heading, "left" if is_worded(each) else "right") for each in table.columns]

    def cell(self, row: int, column: int) -> TableCell:
        values, shades = self.table.columns[column].values, self.table.columns[column].shades
        kinds = self.table.row_kinds
        return TableCell(
            self._formats[column].words(values[row]),
            self.headings[column].align,
            shades[row] if len(shades) else None,
            kinds[row] if kinds else "plain",
            ruled="part" not in kinds[row + 1 : row + 2],
        )

    def rows(self, most: int | None = None) -> list[list[TableCell]]:
        """Give the cells of every row, or of the first `most` rows."""
        columns = range(len(self.headings))
        return [[self.cell(row, column) for column in columns] for row in range(self.table.row_count)[:most]]

    def excel_format(self, row: int, column: int) -> str:
        """Give the number format with which a spreadsheet shows a cell's value much as its text does."""
        return self._formats[column].excel_format(self.table.columns[column].values[row])


def is_worded(column: Column) -> bool:
    """Tell whether a column holds words, which are aligned to the left, rather than numbers."""
    if column.style in ("text", "result", "change"):
        return column.style == "text"
    given = [value for value in column.values if value is not None]
    return bool(given) and all(isinstance(value, str) for value in given)


# Choosing a column's decimals

_LEAST_P = 1e-4
_NEARLY_ONE = 0.9995
_PLAIN_POWERS = range(-5, 13)
"""A number whose power of ten is outside these is written with an exponent."""
_SHORT_COLUMN = 30
"""A column of no more rows than this may list different quantities, such as the parameters of a model."""


class ColumnFormat:
    """Writes the values of one column.

    Numbers of a similar size share their decimals, so that they line up. Others each get four significant figures.
    Both get more decimals if they would otherwise all read the same.
    """

    def __init__(self, column: Column) -> None:
        numbers = [each for each in column.values if not isinstance(each, str | None) and math.isfinite(each)]
        sizes = sorted(abs(each) for each in numbers if each)
        self._style = column.style
        self._spread = column.spread or (max(numbers) - min(numbers) if numbers else 0)
        self._is_short = len(sizes) <= _SHORT_COLUMN
        self._shared_decimals = _shared_decimals(sizes, column.alike)
        # A value under this would keep too few figures with the shared decimals, so it gets its own.
        self._too_small = 0.0
        if self._shared_decimals is not None and not column.alike:
            self._too_small = 10.0 ** ((1 if self._is_short else 0) - self._shared_decimals)

    def words(self, value: Value) -> str:
        if isinstance(value, str):
            return value
        if value is None or not math.isfinite(value):
            return MISSING
        match self._style:
            case "text":
                return f"{value:.12g}"
            case "p":
                return f"< {_LEAST_P}" if value < _LEAST_P else format_fixed(value, 4)
            case "percent":
                return format_percent(value, 1)
            case "change":
                return format_change(value)
        return format_fixed(value, self._decimals(value))

    def excel_format(self, value: Value) -> str:
        if isinstance(value, str | None) or self._style == "text" or not math.isfinite(value):
            return "General"
        match self._style:
            case "p":
                return f'[<{_LEAST_P}]"< {_LEAST_P}";0.0000'
            case "percent" if format_percent(value).startswith(("<", ">")):
                return "0.000%"
            case "percent":
                return "0.0%"
            case "change":
                return EXCEL_CHANGE_FORMAT
        return excel_decimals(self._decimals(value))

    def _decimals(self, value: float) -> int | None:
        """Give the decimals of one value, or None if it needs an exponent."""
        if isinstance(value, Integral):
            return 0
        if self._style == "result":
            return decimals_for(value) if _power(value) in _PLAIN_POWERS else None
        if self._style == "count":
            return _own_decimals(value)
        decimals = self._usual_decimals(value)
        if decimals is None or (self._shared_decimals is None and value == round(value)):
            return decimals
        if _NEARLY_ONE < abs(value) < 1 - 1e-9 and round(abs(value), decimals) == 1:
            # An r or r² is not rounded up to a perfect one.
            decimals = -_power(1 - abs(value))
        return max(decimals, _decimals_of_spread(self._spread, value))

    def _usual_decimals(self, value: float) -> int | None:
        if self._shared_decimals is None:
            return _own_decimals(value)
        if not 0 < abs(value) < self._too_small:
            return self._shared_decimals
        # A small value is never rounded away to nothing. One far under the rest is probably another quantity.
        is_another_quantity = self._is_short and abs(value) < self._too_small / 10
        return _own_decimals(value, 4 if is_another_quantity else 2)


def excel_decimals(decimals: int | None) -> str:
    """Give a spreadsheet's number format with thousands separators and these decimals, or an exponent for None."""
    return "0.000E+00" if decimals is None else f"#,##0.{'0' * decimals}".removesuffix(".")


def _shared_decimals(sizes: list[float], alike: bool) -> int | None:
    """Choose the decimals that numbers of these sorted sizes share, or None if each should have its own."""
    if all(size == round(size) for size in sizes):
        return None
    least, quartile, high = (_power(sizes[index]) for index in (0, len(sizes) // 4, -1))
    if alike:
        return max(3 - high, 2 - quartile, 0)
    if high in (-1, 0) and quartile in (-2, -1):
        # These are correlations or the like, where one near zero is no reason for more decimals.
        return 4
    low, widest_range = (least, 2) if len(sizes) <= _SHORT_COLUMN else (quartile, 3)
    if high - low <= widest_range and low in _PLAIN_POWERS and high in _PLAIN_POWERS:
        return max(3 - high, 2 - low, 0)
    return None


def _own_decimals(value: float, figures: int = 4) -> int | None:
    if _power(value) not in _PLAIN_POWERS:
        return None
    return 0 if value == round(value) else max(figures - 1 - _power(value), 0)


def _decimals_of_spread(spread: float, value: float) -> int:
    """Give the decimals that show two figures of a spread, unless it is so slight that it is probably rounding."""
    if not spread > 0:
        return 0
    decimals, whole_figures = 1 - _power(spread), _power(value) + 1
    return min(decimals, 15 - whole_figures) if decimals <= max(4, 8 - whole_figures) else 0


def _power(value: float) -> int:
    """Give the power of ten of a number's first figure."""
    return math.floor(math.log10(abs(value)) + 1e-5) if value else 0

"""The one description of a table, and how its columns are written. All text is plain, never markup."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Literal

import numpy as np

from whitsim.presentation.formatting import MISSING, format_fixed, format_percent

Value = float | int | str | None
"""None, never NaN, where there is no value; the table's note or a caution then says why."""


@dataclass(frozen=True)
class Column:
    heading: str
    values: Sequence[Value]
    style: Literal["number", "count", "percent", "p", "text"] = "number"
    """A percent is held as a share. Text is shown as it is in any style, and so is a year as "text"."""
    shades: Sequence[float | None] = ()
    """For each row, from 0 for the worst to 1 for the best."""
    spread: float = 0
    """A difference that its figures must be fine enough to show, where that is not simply their range."""
    alike: bool = False
    """Its figures are of one kind, and so share their decimals however far apart their sizes are."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    note: str = ""


Style = Literal["number", "count", "percent", "p", "text"]

Figures = dict[str, Any]

# A longer table of every value would swamp a window or a report.
MOST_LISTED = 5_000


def to_json_types(value: Any) -> Any:
    """As JSON holds it: Python's own types, and None for a number that does not exist."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or type(value) in (str, int):
        return value
    if isinstance(value, np.ndarray | np.generic):
        return to_json_types(value.tolist())
    if isinstance(value, Mapping):
        return {to_json_types(key): to_json_types(each) for key, each in value.items()}
    return [to_json_types(each) for each in value] if isinstance(value, list | tuple) else value


def column(heading: str, values: Iterable[Any], style: Style = "number", spread: float = 0) -> Column:
    return Column(heading, [to_json_types(value) for value in values], style, spread=to_json_types(spread) or 0)


def columns_of(records: Sequence[Mapping[str, Any]], *fields: tuple[str, str, Style]) -> list[Column]:
    """A column for each (key, heading, style), with a row for each record."""
    return [column(heading, [record.get(key) for record in records], style) for key, heading, style in fields]


def records_of(**columns: Iterable[Any]) -> list[Figures]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def interval_fields(confidence: float) -> tuple[tuple[str, str, Style], ...]:
    return ("low", f"Lower {format_percent(confidence)}", "number"), (
        "high",
        f"Upper {format_percent(confidence)}",
        "number",
    )


_LEAST_P = 1e-4

_NEARLY_ONE = 0.9995

_PLAIN_POWERS = range(-5, 13)

_MOST_ROWS_OF_UNLIKE_FIGURES = 30


def _power(value: float) -> int:
    return math.floor(math.log10(abs(value)) + 1e-5) if value else 0


def _own_decimals(value: float, figures: int = 4) -> int | None:
    if _power(value) not in _PLAIN_POWERS:
        return None
    return 0 if value == round(value) else max(figures - 1 - _power(value), 0)


def _decimals_to_show(spread: float, size: float) -> int:
    """Two figures of a spread, unless it is so slight that it is likelier to be rounding than a difference."""
    if not spread > 0:
        return 0
    decimals, whole_figures = 1 - _power(spread), _power(size) + 1
    return min(decimals, 15 - whole_figures) if decimals <= max(4, 8 - whole_figures) else 0


def is_worded(column: Column) -> bool:
    """Whether it is set to the left, as text is."""
    given = [value for value in column.values if value is not None]
    return column.style == "text" or (bool(given) and all(isinstance(value, str) for value in given))


class ColumnFormat:
    """Like figures share their decimals, so that they line up; unlike ones each get four significant figures.

    Either get more if they would otherwise all read the same.
    """

    def __init__(self, column: Column) -> None:
        self._style = column.style
        self._shared: int | None = None
        numbers = [each for each in column.values if not isinstance(each, str | None) and math.isfinite(each)]
        self._percent_decimals = int(self._style == "percent" and any("." in format_percent(each) for each in numbers))
        sizes = sorted(abs(each) for each in numbers if each)
        self._spread = column.spread or (max(numbers) - min(numbers) if numbers else 0)
        if not sizes or all(size == round(size) for size in sizes):
            return
        short = self._short = len(sizes) <= _MOST_ROWS_OF_UNLIKE_FIGURES
        least, quartile, high = (_power(sizes[each]) for each in (0, len(sizes) // 4, -1))
        low = least if short else quartile
        if column.alike:
            self._shared, self._too_small = max(3 - high, 2 - quartile, 0), 0.0
            return
        if high in (-1, 0) and quartile in (-2, -1):
            # Correlations and the like, where one near zero is no reason for more decimals.
            self._shared = 4
        elif high - low <= (2 if short else 3) and low in _PLAIN_POWERS and high in _PLAIN_POWERS:
            self._shared = max(3 - high, 2 - low, 0)
        self._too_small = 10.0 ** (short - (self._shared or 0))

    def _decimals(self, value: float) -> int | None:
        if isinstance(value, Integral):
            return 0
        decimals = self._usual_decimals(value)
        if decimals is None or self._style == "count" or (self._shared is None and value == round(value)):
            return decimals
        if _NEARLY_ONE < abs(value) < 1 - 1e-9 and round(abs(value), decimals) == 1:
            # An r or r² is not rounded up to a perfect one.
            decimals = -_power(1 - abs(value))
        return max(decimals, _decimals_to_show(self._spread, value))

    def _usual_decimals(self, value: float) -> int | None:
        if self._shared is None or self._style == "count":
            return _own_decimals(value)
        if not 0 < abs(value) < self._too_small:
            return self._shared
        # A small value is never rounded away to nothing, and one far under the rest is another kind of figure.
        return _own_decimals(value, 4 if self._short and abs(value) < self._too_small / 10 else 2)

    def words(self, value: Value) -> str:
        if isinstance(value, str):
            return value
        if value is None or not math.isfinite(value):
            return MISSING
        if self._style == "text":
            return f"{value:.12g}"
        if self._style == "p":
            return f"< {_LEAST_P}" if value < _LEAST_P else f"{value:.4f}"
        return (
            format_percent(value, self._percent_decimals)
            if self._style == "percent"
            else format_fixed(value, self._decimals(value))
        )

    def excel_format(self, value: Value) -> str:
        if isinstance(value, str | None) or self._style == "text" or not math.isfinite(value):
            return "General"
        if self._style == "p":
            return f'[<{_LEAST_P}]"< {_LEAST_P}";0.0000'
        if self._style == "percent":
            return "0.000%" if format_percent(value)[0] in "<>" else "0.0%" if self._percent_decimals else "0%"
        decimals = self._decimals(value)
        return "0.000E+00" if decimals is None else f"#,##0.{'0' * decimals}".removesuffix(".")

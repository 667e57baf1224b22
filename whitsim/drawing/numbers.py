"""A finding's numbers as people write them. It imports no Qt."""

import math
from numbers import Integral

from whitsim.evaluation.wording import MISSING
from whitsim.findings import Axis, Column, HeatMap, Value
from whitsim.model.calendar import MONTH_NAMES

_LEAST_P, _LEAST_SHARE = 1e-4, 5e-4
_NEARLY_ONE = 0.9995
_PLAIN_POWERS = range(-5, 13)
_MOST_ROWS_OF_UNLIKE_FIGURES = 30


def _power(value: float) -> int:
    return math.floor(math.log10(abs(value)) + 1e-5) if value else 0


def written(value: float, decimals: int | None) -> str:
    """With a power of ten if `decimals` is None."""
    return (f"{value:.3e}" if decimals is None else f"{value:z,.{decimals}f}").replace("-", "−")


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


def percent(share: float) -> str:
    """A chance that is nearly none, or nearly certain, is not passed off as quite so."""
    if 1e-12 < abs(share) < _LEAST_SHARE:
        return "< 0.1%" if share > 0 else "> −0.1%"
    return "> 99.9%" if 1e-12 < 1 - share <= _LEAST_SHARE else f"{written(100 * share, 1)}%"


def on_axis(value: float, axis: Axis) -> str:
    """One value of a plot."""
    if not math.isfinite(value):
        return MISSING
    if 0 <= round(value) < len(axis.categories):
        return axis.categories[round(value)]
    if axis.kind == "year":
        return str(round(value)) if value == round(value) else month_of(value)
    return percent(value) if axis.kind == "percent" else written(value, _own_decimals(value))


def month_of(year: float) -> str:
    whole, month = divmod(math.floor(12 * year + 1e-3), 12)
    return f"{MONTH_NAMES[month][:3]} {whole}"


def is_worded(column: Column) -> bool:
    """Whether it is set to the left, as text is."""
    given = [value for value in column.values if value is not None]
    return column.style == "text" or (bool(given) and all(isinstance(value, str) for value in given))


class ColumnWording:
    """Like figures share their decimals, so that they line up; unlike ones each get four significant figures.

    Either get more if they would otherwise all read the same.
    """

    def __init__(self, column: Column) -> None:
        self._style = column.style
        self._shared: int | None = None
        numbers = [each for each in column.values if not isinstance(each, str | None) and math.isfinite(each)]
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
        return percent(value) if self._style == "percent" else written(value, self._decimals(value))

    def excel_format(self, value: Value) -> str:
        if isinstance(value, str | None) or self._style == "text" or not math.isfinite(value):
            return "General"
        if self._style == "p":
            return f'[<{_LEAST_P}]"< {_LEAST_P}";0.0000'
        if self._style == "percent":
            return "0.000%" if percent(value)[0] in "<>" else "0.0%"
        decimals = self._decimals(value)
        return "0.000E+00" if decimals is None else f"#,##0.{'0' * decimals}".removesuffix(".")


def heat_column(heat: HeatMap) -> Column:
    """All its values, row after row."""
    return Column("", heat.values.ravel().tolist(), "percent" if heat.scale.kind == "percent" else "number")

"""Axes that write years, months and numbers as people do."""

import math

import pyqtgraph as pg
from PySide6.QtCore import QRectF

from whitsim.model.calendar import Calendar
from whitsim.model.variables import Period
from whitsim.presentation.formatting import MONTH_NAMES

_PIXELS_PER_LABEL = 62
_MONTHS_APART = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400, 6000, 12000)


class TimeAxis(pg.AxisItem):  # type: ignore[misc]
    """Positions are months; a fishing year stands at its first month."""

    def __init__(self) -> None:
        super().__init__("bottom")
        self._calendar, self._by = Calendar(0, 11), "year"

    def show_time(self, calendar: Calendar, by: Period) -> None:
        if (calendar, by) != (self._calendar, self._by):
            self._calendar, self._by = calendar, by
            self.picture = None
            self.update()

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        yearly = self._by == "year"
        least = max((high - low) * _PIXELS_PER_LABEL / max(pixels, 1), 12 if yearly else 1)
        apart = next((each for each in _MONTHS_APART if each >= least), _MONTHS_APART[-1])
        offset = self._calendar.start % 12 if yearly else 0
        first = math.ceil((low - offset) / apart) * apart + offset
        return [(apart, [month for month in range(first, math.floor(high) + 1, apart) if month in self._calendar])]

    def tickStrings(self, months: list[float], scale: float, apart: float) -> list[str]:
        dates = [divmod(int(month), 12) for month in months]
        if self._by == "year":
            return [self._calendar.year_in_words(year) for year, _ in dates]
        return [str(year) if apart >= 12 else f"{MONTH_NAMES[month][:3]} {year}" for year, month in dates]


class NumberAxis(pg.AxisItem):  # type: ignore[misc]
    """Thousands separators, and never an SI prefix."""

    def __init__(self) -> None:
        super().__init__("left")
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=0, maxTextLevel=0)
        self.setTickDensity(1.6)
        self.signed_percent = False

    def boundingRect(self) -> QRectF:
        """With room for the labels at the very top and bottom, which pyqtgraph drops when there is a grid."""
        return QRectF(super().boundingRect()).adjusted(0, -10, 0, 10)

    def tickStrings(self, values: list[float], scale: float, apart: float) -> list[str]:
        decimals = max(0, math.ceil(-math.log10(apart) - 1e-9))
        if self.signed_percent:
            return [f"{value:+,.{decimals}f}%".replace("-", "−") if abs(value) > apart / 2 else "0" for value in values]
        form = f"z,.{decimals}f" if 1e-7 < apart < 1e12 else ".6g"
        return [format(value if abs(value) > apart / 2 else 0, form).replace("-", "−") for value in values]

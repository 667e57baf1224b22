"""The axis of every plot in the window, which writes numbers, years, months and names as people do."""

import math
from html import escape
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from whitsim.drawing.chart_layout import Range, TextMetrics, names_across, names_down
from whitsim.model.calendar import Calendar
from whitsim.model.variables import Period
from whitsim.presentation.formatting import MONTH_NAMES
from whitsim.presentation.plots import Axis, ticks_every

_PIXELS_PER_DATE = 62
_MONTHS_APART = (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400, 6000, 12000)
_TEXT_OFFSET, _MOST_TICKS = 4, 9


def text_metrics(font: QFont) -> TextMetrics:
    metrics = QFontMetricsF(font)
    return TextMetrics(metrics.horizontalAdvance, metrics.height())


class PlotAxis(pg.AxisItem):  # type: ignore[misc]
    """An axis that chooses its labels before it is painted, so that the plot is laid out and painted only once."""

    _title_room = math.inf

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.signed_percent = False
        """Whether the values are percentage changes, to be written as "+5%"."""
        self._axis = Axis("")
        self._time: tuple[Calendar, Period] | None = None
        self._labels: dict[float, str] = {}
        self._angle = 0
        self._fitted_to: object = None
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=0, autoExpandTextSpace=False, tickTextOffset=_TEXT_OFFSET, tickLength=0)
        if side == "bottom":
            self.setStyle(tickLength=3, tickTextOffset=1)

    def describe(self, axis: Axis) -> None:
        """Show the numbers, years or categories of a plot's description."""
        self._axis, self._time = axis, None
        if axis.label != self.labelText:
            self.setLabel(axis.label)

    def show_time(self, calendar: Calendar, by: Period) -> None:
        """Take positions for the months of a calendar. A fishing year stands at its first month."""
        self._time = calendar, by

    def fit(self, span: Range, length: float, room: tuple[float, float]) -> None:
        """Choose the labels for an axis of this length on a canvas of this width and height, and make room for them."""
        state = span, length, room, self._axis, self._time, self.signed_percent, self.labelText
        if state == self._fitted_to:
            return
        self._fitted_to, self._angle, font = state, 0, text_metrics(self.font())
        is_level = self.orientation == "bottom"
        if self._time:
            self._labels = _dates(*self._time, span, length)
        elif self._axis.categories and is_level:
            self._labels, self._angle = names_across(self._axis.categories, length, room[1], font)
        elif self._axis.categories:
            self._labels = names_down(self._axis.categories, room[0], length, font)
        else:
            self._labels = self._numbers(span, length, font)
        lines = [text.split("\n") for text in self._labels.values()] or [[""]]
        widest, angle = max(font.width(line) for each in lines for line in each), math.radians(self._angle)
        height = math.sin(angle) * widest + math.cos(angle) * font.line_height * max(map(len, lines))
        self.setStyle(tickTextWidth=math.ceil(widest) + 2, tickTextHeight=math.ceil(height))
        if self.labelText:
            self._title_room = length + font.line_height
            self.setLabel(self.labelText)
            # pyqtgraph centres a title only when the axis is resized.
            self.resizeEvent()

    def _numbers(self, span: Range, length: float, font: TextMetrics) -> dict[float, str]:
        """Take the finest of pyqtgraph's round steps at which the labels have room."""
        for density in (2.4, 1.6, 1.0, 0.5):
            self.setTickDensity(density)
            labels = ticks_every(self.tickSpacing(*span, max(length, 1))[0][0], self._axis, *span)
            if self.orientation == "bottom":
                needed = sum(font.width(text) + 24 for text in labels.values())
            else:
                needed = 1.9 * font.line_height * (len(labels) - 1)
            if needed <= length and len(labels) <= _MOST_TICKS:
                break
        if self.signed_percent:
            return {value: f"+{text}%" if value > 0 else f"{text}%" if value else "0" for value, text in labels.items()}
        return labels

    def overhang(self, span: Range, length: float) -> tuple[float, float]:
        """Give how far the labels of a level axis reach beyond its left and right ends."""
        font, left, right = text_metrics(self.font()), 0.0, 0.0
        for value, text in self._labels.items():
            place = (value - span[0]) / (span[1] - span[0]) * length
            width = max(map(font.width, text.split("\n")))
            if self._angle:
                left = max(left, math.cos(math.radians(self._angle)) * width + font.line_height / 2 - place)
            else:
                left, right = max(left, width / 2 - place), max(right, place + width / 2 - length)
        return left, right

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        return [(1, list(self._labels))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [] if self._angle else [self._labels[value] for value in values]

    def labelString(self) -> str:
        """Give the title as HTML, in which a user's text is not taken for markup."""
        title = escape(text_metrics(self.font()).title(self.labelText, self._title_room)).replace("\n", "<br>")
        return f'<span style="color:{self.labelStyle.get("color", "")}">{title}</span>'

    def boundingRect(self) -> QRectF:
        """Leave room for the labels at the very ends, which pyqtgraph would otherwise drop."""
        across, down = (300, 10) if self.orientation == "bottom" else (4, 10)
        return QRectF(super().boundingRect()).adjusted(-across, -down, across, down)

    def drawPicture(self, painter: QPainter, *specifications: Any) -> None:
        """Add the names that are turned, which pyqtgraph cannot write."""
        super().drawPicture(painter, *specifications)
        if not self._angle:
            return
        (low, high), line_height = self.range, QFontMetricsF(self.font()).height()
        for value, text in self._labels.items():
            painter.save()
            painter.translate((value - low) / (high - low) * self.size().width(), 4 if self._angle == 90 else 10)
            painter.rotate(-self._angle)
            painter.drawText(QRectF(-1000, -line_height / 2, 1000, line_height), Qt.AlignmentFlag.AlignRight, text)
            painter.restore()


def _dates(calendar: Calendar, by: Period, span: Range, length: float) -> dict[float, str]:
    (low, high), yearly = span, by == "year"
    least = max((high - low) * _PIXELS_PER_DATE / max(length, 1), 12 if yearly else 1)
    apart = next((each for each in _MONTHS_APART if each >= least), _MONTHS_APART[-1])
    offset = calendar.start % 12 if yearly else 0
    first = math.ceil((low - offset) / apart) * apart + offset
    months = [month for month in range(first, math.floor(high) + 1, apart) if month in calendar]
    if yearly:
        return {month: calendar.year_in_words(month // 12) for month in months}
    if apart >= 12:
        return {month: str(month // 12) for month in months}
    return {month: f"{MONTH_NAMES[month % 12][:3]} {month // 12}" for month in months}

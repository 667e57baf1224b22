"""A plot's two axes: the room that their labels take, and the scales that are left."""

import math

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter, QPen

from whitsim.drawing.chart.lettering import Look, wrapped
from whitsim.drawing.chart.scales import Scale
from whitsim.presentation.plots import HeatMap, Plot, axis_range, is_sequence, round_ticks

_TICK, _BETWEEN, _SLANT, _UPRIGHT = 4, 9, 35, 90
_MOST_LINES, _LEAST_SIDE = 3, 10
_TIGHTEST = 0.8
"""The least step from one name to the next, as a share of a line."""


class Axes:
    def __init__(self, plot: Plot | HeatMap, room: QRectF, look: Look) -> None:
        self._plot, self._room, self._look = plot, room, look
        across, up = (
            axis_range(plot, which) if isinstance(plot, Plot) else (-0.5, max(len(axis.categories), 1) - 0.5)
            for which, axis in (("x", plot.x), ("y", plot.y))
        )
        height = room.height() - 3 * look.line
        self._y_title = wrapped(plot.y.label, look.font, room.height())[:2] if plot.y.label else []
        self._y_ticks: dict[float, str] = (
            dict(enumerate(look.cut_apart(plot.y.categories, [0.35 * room.width()] * len(plot.y.categories))))
            if plot.y.categories
            else round_ticks(plot.y, *up, min(height / (1.8 * look.line), 8))
        )
        left = room.left() + (look.line + 2) * len(self._y_title) + _TICK + 4
        left += max(map(look.width, self._y_ticks.values()), default=0)
        self.x = Scale(*across, left, max(room.right() - 6, left + _LEAST_SIDE))
        self._slant = 0
        self._x_ticks = self._categories() if plot.x.categories else self._numbers()
        below = look.line * max(map(len, self._x_ticks.values()), default=1)
        if self._slant:
            longest, angle = max(look.width(lines[0]) for lines in self._x_ticks.values()), math.radians(self._slant)
            below = math.sin(angle) * longest + math.cos(angle) * look.line + 3
        top = room.top() + look.line / 2
        bottom = max(room.bottom() - below - _TICK - (look.line + 2) * bool(plot.x.label), top + _LEAST_SIDE)
        # Categories read from the top down, as a table's rows do.
        self.y = Scale(*up, top, bottom) if plot.y.categories else Scale(*up, bottom, top)
        self.area = QRectF(left, top, self.x.end - left, bottom - top)

    def _numbers(self) -> dict[float, list[str]]:
        x, look = self.x, self._look
        for most in (10, 7, 5, 3, 2):
            found = round_ticks(self._plot.x, x.low, x.high, most)
            if len(found) * (max(map(look.width, found.values()), default=0) + 2 * _BETWEEN) <= x.end - x.start:
                break
        return {value: [words] for value, words in found.items()}

    def _categories(self) -> dict[float, list[str]]:
        """Level if they fit. Else a series, such as years, names only some; and other names are turned."""
        names, look = self._plot.x.categories, self._look
        each = (self.x.end - self.x.start) / len(names)
        if max(look.width(word) for name in names for word in name.split() or [""]) + _TICK <= each:
            lines: dict[float, list[str]] = {
                index: wrapped(name, look.font, each - _TICK) for index, name in enumerate(names)
            }
            if max(map(len, lines.values())) <= _MOST_LINES:
                return lines
        if not is_sequence(names):
            self._slant = _SLANT if each >= 1.5 * look.line else _UPRIGHT
        needed = _TIGHTEST * look.line if self._slant else max(map(look.width, names)) + 2 * _BETWEEN
        # Counted back from the last, so that a year cut short is named.
        shown = range(len(names) - 1, -1, -math.ceil(needed / each))
        if self._slant == _SLANT:
            reaches = [1.15 * (self.x.place(index) - self._room.left()) for index in range(len(names))]
            names = look.cut_apart(names, [min(0.5 * self._room.height(), reach) for reach in reaches])
        elif self._slant:
            names = look.cut_apart(names, [0.3 * self._room.height()] * len(names))
        return {index: [names[index]] for index in shown}

    def paint(self, painter: QPainter) -> None:
        look, area, room = self._look, self.area, self._room
        rows = list(self._y_ticks.items())
        if self._plot.y.categories:
            rows = rows[:: math.ceil(_TIGHTEST * look.line * len(rows) / area.height())]
        if isinstance(self._plot, Plot):
            self._paint_grid(painter)
        painter.setPen(QPen(look.muted, 0.8))
        for value, words in rows:
            look.write(painter, area.left() - _TICK - 2, self.y.place(value) - look.line / 2, words, 1)
        for value, lines in self._x_ticks.items():
            x, top = self.x.place(value), area.bottom() + _TICK
            painter.drawLine(QLineF(x, area.bottom(), x, top - 1))
            if self._slant:
                left, up = (2, 2) if self._slant == _SLANT else (look.line / 2, -1)
                self._write_turned(painter, x - left, top - up, lines[0], self._slant, 1)
                continue
            for number, words in enumerate(lines):
                width = look.width(words)
                look.write(painter, min(x - width / 2, room.right() + 3 - width), top + number * look.line, words)
        painter.setPen(look.ink)
        title = look.cut(self._plot.x.label, room.width())
        middle = min(area.center().x(), room.right() - look.width(title) / 2)
        look.write(painter, middle, room.bottom() - look.line, title, 0.5)
        for number, words in enumerate(self._y_title):
            middle = max(area.center().y(), room.top() + look.width(words) / 2)
            self._write_turned(painter, room.left() + number * look.line, middle, words, 90, 0.5)

    def _paint_grid(self, painter: QPainter) -> None:
        area, plot = self.area, self._plot
        lines = {}
        if not plot.y.categories:
            lines = {value: QLineF(area.left(), y, area.right(), y) for value, y in self._crisp(self.y, self._y_ticks)}
        elif not plot.x.categories:
            lines = {value: QLineF(x, area.top(), x, area.bottom()) for value, x in self._crisp(self.x, self._x_ticks)}
        for value, line in lines.items():
            painter.setPen(QPen(self._look.faint if value else self._look.muted, 0.8))
            painter.drawLine(line)
        painter.setPen(QPen(self._look.muted, 0.8))
        if self.y.low:
            painter.drawLine(QLineF(area.bottomLeft(), area.bottomRight()))

    def _crisp(self, scale: Scale, values: dict[float, str] | dict[float, list[str]]) -> list[tuple[float, float]]:
        """Each value with its pixel; on a screen, the pixel's middle, where a thin line is not blurred."""
        places = [(value, scale.place(value)) for value in values]
        return [(value, math.floor(place) + 0.5) for value, place in places] if self._look.on_screen else places

    def _write_turned(self, painter: QPainter, x: float, y: float, words: str, degrees: float, anchor: float) -> None:
        painter.save()
        painter.translate(x, y)
        painter.rotate(-degrees)
        self._look.write(painter, 0, 0, words, anchor)
        painter.restore()

"""Upright lines that are dragged along a plot's level axis."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from whitsim.drawing.chart.axes import Axes
from whitsim.drawing.chart.lettering import Look

_REACH, _LEAST_APART = 7, 3
"""In pixels."""


class Dividers:
    def __init__(self) -> None:
        self.values: list[float] = []
        self.shown = True
        self.held: int | None = None

    def _places(self, axes: Axes) -> list[float]:
        """One that lies beyond the plot waits at its edge, where it can be reached."""
        return [min(max(axes.x.place(value), axes.x.start), axes.x.end) for value in self.values if self.shown]

    def at(self, axes: Axes, point: QPointF) -> int | None:
        gaps = [abs(place - point.x()) for place in self._places(axes)]
        within = gaps and min(gaps) <= _REACH and axes.area.top() - _REACH <= point.y() <= axes.area.bottom()
        return gaps.index(min(gaps)) if within else None

    def drag(self, axes: Axes, pixel: float) -> bool:
        """Move the one that is held, but not past its neighbours. Returns whether it moved."""
        if self.held is None:
            return False
        before, _, after = [axes.x.start, *self._places(axes), axes.x.end][self.held : self.held + 3]
        if after - before < 2 * _LEAST_APART:
            return False
        value = axes.x.value(min(max(pixel, before + _LEAST_APART), after - _LEAST_APART))
        # No more figures than a pixel can tell.
        value = round(value, -math.floor(math.log10(axes.x.value(1) - axes.x.value(0))))
        moved, self.values[self.held] = value != self.values[self.held], value
        return moved

    def paint(self, painter: QPainter, axes: Axes, look: Look) -> None:
        colour, top = QColor(look.theme.selection), axes.area.top()
        painter.setBrush(colour)
        for x in self._places(axes):
            painter.setPen(QPen(colour, 1.5))
            painter.drawLine(QLineF(x, top, x, axes.area.bottom()))
            painter.drawRoundedRect(QRectF(x - 4.5, top - 5, 9, 15), 2, 2)
            painter.setPen(QPen(look.paper, 1))
            painter.drawLines([QLineF(x + side, top - 1, x + side, top + 6) for side in (-1.5, 1.5)])

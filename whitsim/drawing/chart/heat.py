"""A heat map's squares, and the bar that gives their colours."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from whitsim.drawing.chart.axes import Axes
from whitsim.drawing.chart.lettering import Look
from whitsim.drawing.chart.scales import Scale
from whitsim.drawing.colours import ink_on, ramp
from whitsim.presentation.plots import HeatMap, heat_column, heat_range, round_ticks
from whitsim.presentation.tables import ColumnFormat

_BAR, _GAP, _STEPS = 12, 10, 48


class Heat:
    def __init__(self, heat: HeatMap, look: Look) -> None:
        self._heat, self._look = heat, look
        self._low, self._high = heat_range(heat)
        self._ticks = round_ticks(heat.scale, self._low, self._high, 6)
        self.key_width = 2 * _GAP + _BAR + max(map(look.width, self._ticks.values()), default=0) + look.line

    def square(self, axes: Axes, row: int, column: int) -> QRectF:
        left, top = axes.x.place(column - 0.5), axes.y.place(row - 0.5)
        return QRectF(left, top, axes.x.place(column + 0.5) - left, axes.y.place(row + 0.5) - top)

    def paint(self, painter: QPainter, axes: Axes) -> None:
        heat, look, first = self._heat, self._look, self.square(axes, 0, 0)
        column = heat_column(heat)
        words = list(map(ColumnFormat(column).words, column.values)) if first.height() >= look.line else []
        if words and max(map(look.width, words)) + 4 > first.width():
            words = []
        gap = 0.5 if min(first.width(), first.height()) > 8 else -0.25
        fills = ramp((heat.values.ravel() - self._low) / (self._high - self._low), heat.diverging, look.dark)
        for index, fill in enumerate(fills):
            if fill is not None:
                box = self.square(axes, *divmod(index, heat.values.shape[1]))
                painter.fillRect(box.adjusted(gap, gap, -gap, -gap), QColor(fill))
                if words:
                    painter.setPen(QColor(ink_on(fill)))
                    look.write(painter, box.center().x(), box.center().y() - look.line / 2, words[index], 0.5)
        self._paint_key(painter, axes.area)

    def _paint_key(self, painter: QPainter, area: QRectF) -> None:
        look, left, step = self._look, area.right() + _GAP, area.height() / _STEPS
        for index, fill in enumerate(ramp(np.linspace(1, 0, _STEPS), self._heat.diverging, look.dark)):
            # Each runs to the foot of the bar, so that no hairline shows between them.
            painter.fillRect(QRectF(left, area.top() + index * step, _BAR, (_STEPS - index) * step), QColor(fill))
        scale = Scale(self._low, self._high, area.bottom(), area.top())
        painter.setPen(look.muted)
        for value, words in self._ticks.items():
            look.write(painter, left + _BAR + 4, scale.place(value) - look.line / 2, words)
        painter.save()
        painter.setPen(look.ink)
        title = look.cut(self._heat.scale.label, area.height() + 2 * look.line)
        middle = max(area.center().y(), area.top() + (look.width(title) - look.line) / 2)
        painter.translate(area.right() + self.key_width - look.line, middle)
        painter.rotate(-90)
        look.write(painter, 0, 0, title, 0.5)
        painter.restore()

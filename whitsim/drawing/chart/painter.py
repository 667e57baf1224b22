"""The one painter of plots, for the window, reports and saved images. Sizes are in pixels, at 96 to the inch."""

import math

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from whitsim.drawing.chart.axes import Axes
from whitsim.drawing.chart.heat import Heat
from whitsim.drawing.chart.labels import Labels, paint_guides
from whitsim.drawing.chart.legend import Legend, entries
from whitsim.drawing.chart.lettering import Look, font, wrapped
from whitsim.drawing.chart.marks import from_the_back, paint_marks, placed
from whitsim.presentation.plots import ChartRow, HeatMap, Plot

_GAP = 18


class PlotPainter:
    """A plot laid out in `room`, without its title or legend."""

    def __init__(self, plot: Plot | HeatMap, room: QRectF, look: Look) -> None:
        self.plot, self._look = plot, look
        self.heat = Heat(plot, look) if isinstance(plot, HeatMap) else None
        self.axes = Axes(plot, room.adjusted(0, 0, -self.heat.key_width if self.heat else 0, 0), look)
        self.series = placed(plot, self.axes) if isinstance(plot, Plot) else []
        self._guides = [each for each in plot.guides if math.isfinite(each.value)] if isinstance(plot, Plot) else []
        self.labels = Labels(self._guides, self.series, self.axes, look)

    def paint(self, painter: QPainter) -> None:
        painter.setFont(self._look.font)
        self.axes.paint(painter)
        if self.heat:
            self.heat.paint(painter, self.axes)
        for series in from_the_back(self.series):
            paint_marks(painter, series, self._look)
        paint_guides(painter, self._guides, self.axes, self._look)
        self.labels.paint(painter)


class ChartPainter:
    """A row of plots, each under its title and over its legend."""

    def __init__(self, row: ChartRow, width: float, pixels: int = 11) -> None:
        self.width, self._look = width, Look(font(pixels))
        self._each = (width + _GAP) / len(row.plots) - _GAP
        self._titles = [wrapped(plot.title, self._look.bold, self._each) for plot in row.plots]
        top = self._look.line * max(map(len, self._titles)) + 4
        self._plots = [PlotPainter(plot, QRectF(0, top, self._each, row.height), self._look) for plot in row.plots]
        named = [entries(plot) for plot in row.plots]
        keys = [[(name, each.kind, each.colour) for name, marks in one.items() for each in marks] for one in named]
        shared = keys.count(keys[0]) == len(keys)
        self._legends = [Legend(one, width if shared else self._each, self._look) for one in named[: shared or None]]
        self._legend_top = top + row.height + 5
        self.height = self._legend_top + max(legend.height for legend in self._legends)

    def paint(self, painter: QPainter) -> None:
        look = self._look
        for index, (plot, title) in enumerate(zip(self._plots, self._titles, strict=True)):
            painter.save()
            painter.translate(index * (self._each + _GAP), 0)
            painter.setFont(look.bold)
            painter.setPen(look.ink)
            for number, line in enumerate(title):
                look.write(painter, 0, number * look.line, line)
            plot.paint(painter)
            for legend in self._legends[index : index + 1]:
                legend.paint(painter, self._legend_top)
            painter.restore()

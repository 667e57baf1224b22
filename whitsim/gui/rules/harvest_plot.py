"""A harvest rule drawn as a line, whose two corners can be dragged."""

from dataclasses import dataclass, replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent

from whitsim.evaluation.lines import STRATEGY_COLOUR
from whitsim.gui.plots.frame import themed_colour
from whitsim.gui.plots.line_plot import Curve, LinePlot, ReferenceLine, Series
from whitsim.gui.rules.guides import round_step, to_step
from whitsim.model.futures.drivers import on_the_rule

_REACH_PIXELS = 14


@dataclass(frozen=True)
class Corners:
    """As shown: levels in % of the reference, and settings in % of usual effort or in tonnes."""

    limit: float
    minimum: float
    trigger: float
    maximum: float


class HarvestPlot(LinePlot):
    dragged = Signal(object)
    """The `Corners`, at each step of a drag."""

    def __init__(self) -> None:
        super().__init__()
        self._corners = Corners(0, 0, 0, 0)
        self._held: int | None = None
        self._span = 1.0, 1.0
        self._handles = pg.ScatterPlotItem(pen=None, size=13)
        self.canvas.addItem(self._handles)
        self.legend.hide()

    def show_rule(self, corners: Corners, title: str, level_title: str, now: ReferenceLine | None) -> None:
        self._corners = corners
        if self._held is None:  # The axes hold still under the pointer.
            self._span = 1.25 * max(corners.trigger, now.at if now else 0, 100), 1.25 * corners.maximum or 100
        levels = np.union1d(
            np.arange(0, self._span[0], round_step(self._span[0], 90)),
            [corners.limit, corners.trigger, max(corners.trigger - 1e-9, 0)],
        )
        settings = on_the_rule(levels, (corners.limit, corners.trigger), (corners.minimum, corners.maximum))
        words = [f"At {level:.4g}% of the reference" for level in levels]
        curves = [Curve("Rule", STRATEGY_COLOUR, settings)]
        guides = (now,) if now else ()
        self.bottom_axis.setLabel(level_title)
        series = Series(title, levels, words, curves, level_title, guides=guides, room=(self._span[1],))
        self.show_series(series, (0, self._span[0]))

    def redraw(self) -> None:
        super().redraw()
        self._handles.setData(pos=self._places(), brush=themed_colour(STRATEGY_COLOUR))

    def place_of(self, level: float, setting: float) -> QPointF:
        """On the canvas."""
        return QPointF(self.canvas.mapFromScene(self.canvas.getViewBox().mapViewToScene(QPointF(level, setting))))

    def hover(self, point: QPointF) -> tuple[str, list[tuple[str, str]]] | None:
        return super().hover(point) if self._held is None else None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent):
            return super().eventFilter(watched, event)
        near = self._corner_near(event.position())
        if event.type() == QEvent.Type.MouseButtonPress and event.button() == Qt.MouseButton.LeftButton:
            self._held = near
        elif self._held is not None:
            if event.type() == QEvent.Type.MouseMove:
                self._drag(event.position())
            else:
                self._held = None
                self.dragged.emit(self._corners)
            return True
        self.canvas.viewport().setCursor(Qt.CursorShape.ArrowCursor if near is None else Qt.CursorShape.SizeAllCursor)
        return self._held is not None

    def _places(self) -> list[tuple[float, float]]:
        return [(self._corners.limit, self._corners.minimum), (self._corners.trigger, self._corners.maximum)]

    def _corner_near(self, position: QPointF) -> int | None:
        distances = [(self.place_of(*place) - position).manhattanLength() for place in self._places()]
        return int(np.argmin(distances)) if min(distances) <= _REACH_PIXELS else None

    def _drag(self, position: QPointF) -> None:
        """Neither corner passes the other."""
        point, corners = (
            self.canvas.getViewBox().mapSceneToView(self.canvas.mapToScene(position.toPoint())),
            self._corners,
        )
        level, setting = (
            to_step(min(max(value, 0), span), round_step(span, 250))
            for value, span in zip((point.x(), point.y()), self._span, strict=True)
        )
        if self._held:
            corners = replace(corners, trigger=max(level, corners.limit), maximum=max(setting, corners.minimum))
        else:
            corners = replace(corners, limit=min(level, corners.trigger), minimum=min(setting, corners.maximum))
        self.dragged.emit(corners)

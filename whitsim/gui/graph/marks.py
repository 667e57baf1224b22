"""Painting a graph's lines, bars and areas."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen, QPolygonF, QTransform

from whitsim.arrays import Floats
from whitsim.evaluation.graph.graph import Graph, Kind, Source
from whitsim.evaluation.lines import REGION_COLOURS
from whitsim.gui.plots.frame import legible

# After the first regions' colours, some from Paul Tol's palettes, which colour-blind readers can also tell apart.
_PART_COLOURS = (
    *REGION_COLOURS[:4],
    *("#56B4E9", "#8E6BBF", "#B8A800", "#AA4466", "#44BBAA", "#997755"),
    *("#4F6BD8", "#99CC66", "#FFAABB", "#778899", "#DDCC77", "#227788"),
)
_FEW_POINTS = 60


def part_colour(index: int) -> str:
    return _PART_COLOURS[index % len(_PART_COLOURS)]


def is_faint(graph: Graph, source: Source) -> bool:
    """Where colours name the parts, history is told from the simulation by being dashed or pale."""
    return graph.is_split and source.historical and len(graph.sources) > 1


def spacing(graph: Graph) -> float:
    return float(graph.x[1] - graph.x[0]) if len(graph.x) > 1 else 1.0


@dataclass(frozen=True)
class Marks:
    painter: QPainter
    graph: Graph
    to_pixels: QTransform
    paper: QColor
    ink: QColor

    def paint(self, kind: Kind) -> None:
        graph = self.graph
        if kind == "bar":
            self._bars()
        elif kind == "area" and graph.is_split:
            self._stacked_areas()
        else:
            for source in graph.sources:
                for part, values in enumerate(source.values):
                    colour = self._colour(source, part)
                    if kind == "area":
                        self._area(np.zeros_like(values), values, colour, 0.3)
                    self._line(values, colour, is_faint(graph, source), source.observed)

    def _colour(self, source: Source, part: int) -> QColor:
        return QColor(part_colour(part) if self.graph.is_split else legible(source.colour))

    def _points(self, values: Floats, indices: list[int]) -> list[QPointF]:
        return [self.to_pixels.map(QPointF(self.graph.x[index], values[index])) for index in indices]

    def _line(self, values: Floats, colour: QColor, dashed: bool, observed: bool = False) -> None:
        graph, painter, few = self.graph, self.painter, len(values) <= _FEW_POINTS
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        for stretch in _stretches(values):
            points = self._points(values, stretch)
            painter.setPen(QPen(colour, 2.2 if few and not dashed else 1.3, style, Qt.PenCapStyle.FlatCap))
            if few or dashed:
                painter.drawPolyline(points)
            else:
                # Qt strokes a long, jagged path slowly.
                painter.drawLines([QLineF(*pair) for pair in pairwise(points)])
            painter.setPen(QPen(colour, 1.3))
            dotted = len(points) == 1 or (few and (observed or graph.along != "time"))
            for point, hollow in zip(points, graph.incomplete[stretch], strict=True):
                if dotted or hollow:
                    painter.setBrush(self.paper if hollow else colour)
                    painter.drawEllipse(point, *[3.0 if few else 1.9] * 2)

    def _area(self, bottom: Floats, top: Floats, colour: QColor, opacity: float) -> None:
        fill = QColor(colour)
        fill.setAlphaF(opacity)
        self.painter.setBrush(fill)
        for stretch in _stretches(top):
            # A lone point has no width to fill.
            self.painter.setPen(QPen(fill, 5) if len(stretch) == 1 else Qt.PenStyle.NoPen)
            self.painter.drawPolygon(QPolygonF([*self._points(top, stretch), *self._points(bottom, stretch[::-1])]))

    def _stacked_areas(self) -> None:
        """Two stacks would hide each other, so history is just its total."""
        *others, stacked = self.graph.sources
        tops = np.cumsum(stacked.values, axis=0)
        for part, (top, values) in enumerate(zip(tops, stacked.values, strict=True)):
            self._area(top - values, top, self._colour(stacked, part), 0.9)
        for source in others:
            self._line(source.values.sum(axis=0), self.ink, dashed=True)

    def _bars(self) -> None:
        graph, stacked = self.graph, self.graph.stacks("bar")
        columns = len(graph.sources) * (1 if stacked else len(graph.parts))
        width = 0.82 * spacing(graph) / columns
        for number, source in enumerate(graph.sources):
            tops = np.nancumsum(source.values, axis=0) if stacked else source.values
            for part, (top, values) in enumerate(zip(tops, source.values, strict=True)):
                column = number if stacked else part * len(graph.sources) + number
                if graph.along == "cells":
                    missing = np.isnan(source.values).all(axis=0) if stacked else np.isnan(values)
                    self._crosses(graph.x[missing] + width * (column + 0.5 - columns / 2))
                colour = self._colour(source, part)
                colour.setAlphaF(0.45 if is_faint(graph, source) else 1)
                bars = np.column_stack(
                    [graph.x + width * (column - columns / 2), top - values, values, graph.incomplete]
                )
                for left, bottom, height, is_incomplete in bars[np.isfinite(values)].tolist():
                    bar = self.to_pixels.mapRect(QRectF(left, bottom, width, height))
                    self.painter.fillRect(bar, colour)
                    if is_incomplete:
                        self.painter.fillRect(bar, QBrush(self.paper, Qt.BrushStyle.BDiagPattern))

    def _crosses(self, places: Floats) -> None:
        """So that a cell with no value is not read as one with 0."""
        self.painter.setPen(QPen(self.ink, 1))
        for x in places:
            centre = self.to_pixels.map(QPointF(x, 0))
            for arm in (QPointF(2.5, 2.5), QPointF(2.5, -2.5)):
                self.painter.drawLine(centre - arm, centre + arm)


def _stretches(values: Floats) -> list[list[int]]:
    """The indices of each unbroken run of values."""
    present = np.flatnonzero(np.isfinite(values))
    return [each.tolist() for each in np.split(present, np.flatnonzero(np.diff(present) > 1) + 1) if len(each)]

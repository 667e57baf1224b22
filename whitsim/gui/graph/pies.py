"""A pie for each of a graph's sources, side by side."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from whitsim.arrays import Floats
from whitsim.drawing.colours import ink_on
from whitsim.evaluation.graph.graph import Graph
from whitsim.gui.graph.marks import part_colour
from whitsim.presentation.formatting import format_number

_CAPTION = 38
_LEAST_LABELLED_ARC = 26
_TURN = 360 * 16


class Pies:
    """Slices run clockwise from the top."""

    def __init__(self, graph: Graph, position: int, room: QRectF) -> None:
        self._graph = graph
        self.names, self.amounts = graph.slices(position)
        self._width = room.width() / len(self.amounts)
        self._radius = max(min(self._width - 16, room.height() - _CAPTION - 6) / 2, 1)
        middle = room.center().y() - _CAPTION / 2
        self.centres = [QPointF(room.left() + self._width * (n + 0.5), middle) for n in range(len(self.amounts))]

    def paint(self, painter: QPainter, paper: QColor, ink: QColor) -> None:
        radius, metrics = self._radius, QFontMetricsF(painter.font())
        for source, amounts, centre in zip(self._graph.sources, self.amounts, self.centres, strict=True):
            disc, ends = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius), _ends(amounts)
            for index, (start, end) in enumerate(zip([0, *ends], ends, strict=False)):
                colour = QColor(part_colour(index))
                painter.setPen(QPen(paper, 1) if end - start < 1 else Qt.PenStyle.NoPen)
                painter.setBrush(colour)
                painter.drawPie(disc, round(_TURN * (0.25 - start)), -round(_TURN * (end - start)))
                if (end - start) * 2 * math.pi * 0.75 * radius > _LEAST_LABELLED_ARC:
                    angle = math.pi * (start + end)
                    place = centre + QPointF(math.sin(angle), -math.cos(angle)) * 0.75 * radius
                    painter.setPen(QColor(ink_on(colour.name())))
                    box = QRectF(place.x() - 30, place.y() - 10, 60, 20)
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, f"{end - start:.0%}")
            total = amounts.sum()
            name = metrics.elidedText(source.name, Qt.TextElideMode.ElideRight, self._width - 6)
            painter.setPen(ink)
            painter.drawText(
                QRectF(centre.x() - self._width / 2, disc.bottom() + 2, self._width, _CAPTION),
                Qt.AlignmentFlag.AlignCenter,
                f"{name}\n{'No value' if np.isnan(total) else f'Total {format_number(total)}'}",
            )

    def slice_at(self, point: QPointF) -> int | None:
        for amounts, centre in zip(self.amounts, self.centres, strict=True):
            away = point - centre
            if math.hypot(away.x(), away.y()) <= self._radius and (ends := _ends(amounts)):
                turn = math.atan2(away.x(), -away.y()) / (2 * math.pi) % 1
                return min(int(np.searchsorted(ends, turn, side="right")), len(ends) - 1)
        return None


def _ends(amounts: Floats) -> list[float]:
    """How far round each slice ends; there are none if there is nothing to share."""
    return (np.cumsum(amounts) / amounts.sum()).tolist() if amounts.sum() > 0 else []

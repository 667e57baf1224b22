"""Guides, and the words written inside a plot, each where it hides least."""

import math
from itertools import product

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from whitsim.arrays import Floats
from whitsim.drawing.chart.axes import Axes
from whitsim.drawing.chart.lettering import Look
from whitsim.drawing.chart.marks import Placed
from whitsim.presentation.plots import Guide

_NEAR, _LONGEST, _MOST_LABELS = 7, 190, 80
_DIRECTIONS = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1))


def guide_line(guide: Guide, axes: Axes) -> QLineF:
    area = axes.area
    if guide.axis == "x":
        return QLineF(x := axes.x.place(guide.value), area.top(), x, area.bottom())
    return QLineF(area.left(), y := axes.y.place(guide.value), area.right(), y)


def paint_guides(painter: QPainter, guides: list[Guide], axes: Axes, look: Look) -> None:
    painter.setPen(QPen(look.ink, 0.9, Qt.PenStyle.DashLine))
    painter.drawLines([guide_line(guide, axes) for guide in guides])


def _covered(series: Placed) -> Floats:
    """[x or y, point]: the points, or points all along the bars."""
    if series.marks.kind != "bars":
        return np.array([series.x, series.y])
    bases = (series.base, series.y) if series.across else (series.x, series.base)
    return np.hstack(list(np.linspace([series.x, series.y], bases, 16)))


def _leader(point: QPointF, box: QRectF) -> QLineF:
    x, y = min(max(point.x(), box.left()), box.right()), min(max(point.y(), box.top()), box.bottom())
    return QLineF(point, QPointF(x, y))


class Labels:
    """A point's label that has no clear place is left to the read-out, since words on words cannot be read."""

    def __init__(self, guides: list[Guide], series: list[Placed], axes: Axes, look: Look) -> None:
        self._look, self._area = look, axes.area
        self.written: list[tuple[QRectF, str, QLineF | None]] = []
        """Each label's box and words, and its leader if it is not beside its point."""
        drawn = [each for each in series if each.marks.kind != "band"]
        self._x, self._y = np.concatenate([np.empty((2, 0)), *map(_covered, drawn)], axis=1)
        for guide in guides:
            if guide.label:
                self._add_guide(guide, guide_line(guide, axes))
        points = [
            (QPointF(x, y), words)
            for each in series
            for x, y, words in zip(each.x, each.y, each.marks.labels, strict=False)
            if words and math.isfinite(x + y)
        ]
        for point, words in points[:_MOST_LABELS]:
            self._add_point(point, look.cut(words, _LONGEST))

    def _add_guide(self, guide: Guide, line: QLineF) -> None:
        words = self._look.cut(guide.label, self._area.width() / 2)
        width, height = self._look.width(words) + 4, self._look.line
        if guide.axis == "y":
            lefts = line.x2() - width, line.x1() + 2, line.center().x() - width / 2
            corners = [(left, top) for left in lefts for top in (line.y1() - height - 1, line.y1() + 1)]
        else:
            tops = line.y1(), line.y2() - height - 1, line.y1() + height, line.y1() + 2 * height
            corners = [(left, top) for top in tops for left in (line.x1() + 2, line.x1() - width - 2)]
        boxes = [QRectF(*corner, width, height) for corner in corners]
        self.written.append((min(filter(self._is_free, boxes), key=self._hidden, default=boxes[0]), words, None))

    def _add_point(self, point: QPointF, words: str) -> None:
        width, height = self._look.width(words) + 2, self._look.line - 1
        found: list[tuple[int, int, QRectF, QLineF | None]] = []
        # Among close points, only a leader says which one is meant.
        crowded = (np.hypot(self._x - point.x(), self._y - point.y()) < 2 * _NEAR).sum() > 1
        for ring, (east, south) in product(range(int(crowded), 4), _DIRECTIONS):
            gap = (_NEAR + ring * height) * (0.75 if east and south else 1)
            box = QRectF(0, 0, width, height)
            box.moveCenter(point + QPointF(east * (gap + width / 2), south * (gap + height / 2)))
            if self._is_free(box):
                leader = _leader(point, box) if ring else None
                found.append((self._hidden(box) + self._crossed(box, leader), len(found), box, leader))
                if not found[-1][0]:
                    break
        if found:
            _, _, box, leader = min(found)
            self.written.append((box, words, leader))

    def _is_free(self, box: QRectF) -> bool:
        inside = self._area.adjusted(0, -self._look.line / 2, 4, 0).contains(box)
        return inside and not any(box.intersects(other) for other, _, _ in self.written)

    def _hidden(self, box: QRectF) -> int:
        middle = box.center()
        near = (abs(self._x - middle.x()) < box.width() / 2 + 4) & (abs(self._y - middle.y()) < box.height() / 2 + 4)
        return int(near.sum())

    def _crossed(self, box: QRectF, leader: QLineF | None) -> int:
        """How many leaders would run through words."""
        pairs = [pair for other, _, line in self.written for pair in ((other, leader), (box, line))]
        return sum(words.contains(line.pointAt(0.6)) for words, line in pairs if line is not None)

    def paint(self, painter: QPainter) -> None:
        backing = QColor(self._look.paper)
        backing.setAlphaF(0.6)
        painter.setPen(QPen(self._look.muted, 0.7))
        painter.drawLines([leader for _, _, leader in self.written if leader is not None])
        painter.setPen(self._look.ink)
        for box, words, _ in self.written:
            painter.fillRect(box, backing)
            self._look.write(painter, box.center().x(), box.top(), words, 0.5)

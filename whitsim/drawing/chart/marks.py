"""Paints one series of a plot, once it has been placed in pixels."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from whitsim.arrays import Floats
from whitsim.drawing.chart.axes import Axes
from whitsim.drawing.chart.lettering import Look
from whitsim.drawing.colours import colour_of, palette_cycle
from whitsim.drawing.images import layer
from whitsim.presentation.plots import Marks, Plot, bar_width, is_horizontal

_DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)
_FROM_THE_BACK = ("band", "bars", "points", "rings", "dashes", "line")
_BAND_OPACITY = 0.2
_FEW, _MANY = 40, 1500
"""Points are drawn smaller and fainter as they grow in number."""


@dataclass(frozen=True, eq=False)
class Placed:
    """All in pixels."""

    marks: Marks
    x: Floats
    y: Floats
    base: Floats
    """The other end of each bar, or the upper edge of a band."""
    errors: tuple[Floats, ...] = ()
    thickness: float = 0
    """Of a bar."""
    across: bool = False
    """Whether bars and whiskers lie down."""


def placed(plot: Plot, axes: Axes) -> list[Placed]:
    across = is_horizontal(plot)
    along, side = (axes.x, axes.y) if across else (axes.y, axes.x)
    bars = [marks for marks in plot.marks if marks.kind == "bars"]
    places = np.concatenate([[], *(marks.y if across else marks.x for marks in bars)])
    # Bars stand side by side only if some would otherwise hide others.
    abreast = len(bars) if len(np.unique(places)) < len(places) else 1
    thickness = abs(side.place(bar_width(plot)) - side.place(0)) / abreast if bars else 0
    series = []
    for marks in plot.marks:
        shift = thickness * (bars.index(marks) - (abreast - 1) / 2) if abreast > 1 and marks in bars else 0
        x, y = axes.x.places(marks.x) + shift * (not across), axes.y.places(marks.y) + shift * across
        base = along.places(np.zeros(len(x)) if marks.upper is None else marks.upper)
        series.append(Placed(marks, x, y, base, tuple(map(along.places, marks.errors or ())), thickness, across))
    return series


def from_the_back(series: list[Placed]) -> list[Placed]:
    """Grey lies beneath colour, and otherwise the later on top."""

    def depth(each: Placed) -> tuple[int, bool]:
        return _FROM_THE_BACK.index(each.marks.kind), each.marks.colour is not None

    return sorted(series, key=depth)


def paint_marks(painter: QPainter, series: Placed, look: Look) -> None:
    marks = series.marks
    colour = QColor(colour_of(marks.colour, look.dark))
    painter.setPen(Qt.PenStyle.NoPen)
    if marks.kind == "band":
        colour.setAlphaF(_BAND_OPACITY * (1.3 if look.dark else 1))
        painter.setBrush(colour)
        for run in _unbroken(series.x + series.y + series.base):
            x = series.x[run]
            outline = _points(x, series.y[run]) + _points(x, series.base[run])[::-1]
            painter.drawPolygon(outline)
    elif marks.kind == "bars":
        half = max(series.thickness, 1) / 2
        side, tip = (series.y, series.x) if series.across else (series.x, series.y)
        for middle, end, base in _whole(side, tip, series.base):
            box = QRectF(middle - half, base, 2 * half, end - base)
            painter.fillRect((QRectF(base, middle - half, end - base, 2 * half) if series.across else box), colour)
    elif marks.kind in ("line", "dashes"):
        _paint_line(painter, series, colour, look)
    if series.errors:
        _paint_whiskers(painter, series, look.ink if marks.kind == "bars" else colour)
    if marks.kind in ("points", "rings"):
        _paint_points(painter, series, colour, look)


def _points(x: Floats, y: Floats) -> list[QPointF]:
    return list(map(QPointF, x.tolist(), y.tolist()))


def _whole(*columns: Floats) -> list[list[float]]:
    """The rows that have no gap."""
    rows = np.column_stack(columns)
    return list(rows[np.isfinite(rows).all(axis=1)].tolist())


def _unbroken(values: Floats) -> Iterator[slice]:
    edges = np.flatnonzero(np.diff(np.isfinite(values), prepend=False, append=False)).tolist()
    return map(slice, edges[::2], edges[1::2])


def _paint_line(painter: QPainter, series: Placed, colour: QColor, look: Look) -> None:
    marks = series.marks
    style = _DASHES[(palette_cycle(marks.colour) + (marks.kind == "dashes")) % len(_DASHES)]
    solid = style == Qt.PenStyle.SolidLine
    # Grey and the first colour are wider, so that a baseline and a strategy show beneath a line that follows them.
    width = 1.2 if len(series.x) > _MANY / 10 else {None: 2.8, 0: 2}.get(marks.colour, 1.5) if solid else 1.5
    pen = QPen(colour, width * (1.25 if look.on_screen else 1), style, Qt.PenCapStyle.FlatCap)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    piecemeal = solid and len(series.x) > (_FEW if look.on_screen else _MANY)
    if piecemeal:
        # Qt strokes a long, thick, smoothed line many times more slowly than its pieces.
        pen.setCapStyle(Qt.PenCapStyle.SquareCap)
    painter.setPen(pen)
    painter.setBrush(colour)
    for run in _unbroken(series.x + series.y):
        points = _points(series.x[run], series.y[run])
        if len(points) == 1:
            painter.drawEllipse(points[0], 2, 2)
        elif piecemeal:
            painter.drawLines(list(map(QLineF, points, points[1:])))
        else:
            painter.drawPolyline(points)


def _paint_whiskers(painter: QPainter, series: Placed, colour: QColor) -> None:
    cap = min(3, series.thickness / 3) if series.thickness and series.marks.kind == "bars" else 3
    lines = []
    for side, low, high in _whole(series.y if series.across else series.x, *series.errors):
        lines += [(side, low, side, high), *((side - cap, end, side + cap, end) for end in (low, high))]
    painter.setPen(QPen(colour, 1))
    painter.drawLines([QLineF(*(line[::-1] if series.across else line)) for line in lines])


def _paint_points(painter: QPainter, series: Placed, colour: QColor, look: Look) -> None:
    count, ring = len(series.x), series.marks.kind == "rings"
    radius, opacity = (3.6, 1.0) if count <= _FEW else (2.4, 0.8) if count <= _MANY else (1.6, 0.5)
    radius *= 1.15 if look.on_screen else 0.9
    colour.setAlphaF(opacity)

    def dot(on: QPainter, places: list[list[float]]) -> None:
        on.setPen(QPen(colour, 1.4) if ring else QPen(Qt.PenStyle.NoPen))
        on.setBrush(Qt.BrushStyle.NoBrush if ring else colour)
        draw = on.drawRect if palette_cycle(series.marks.colour) % 2 else on.drawEllipse
        for x, y in places:
            draw(QRectF(x - radius, y - radius, 2 * radius, 2 * radius))

    if not look.on_screen or count <= _FEW:
        dot(painter, _whole(series.x, series.y))
        return
    # One picture of a dot, stamped, is several times faster than drawing each.
    half = 5
    stamp = layer(2 * half, 2 * half, painter.device().devicePixelRatioF(), lambda on: dot(on, [[half, half]]))
    for x, y in _whole(series.x - half, series.y - half):
        painter.drawImage(QPointF(x, y), stamp)


def paint_sample(painter: QPainter, marks: Marks, box: QRectF, look: Look) -> None:
    """For the legend."""
    middle, ends = box.center(), np.array([box.left(), box.right()])
    if marks.kind in ("line", "dashes"):
        sample = Placed(marks, ends, np.full(2, middle.y()), ends)
    elif marks.kind == "band":
        sample = Placed(marks, ends, np.full(2, middle.y() + 5), np.full(2, middle.y() - 5))
    else:
        y = np.array([middle.y() + 5 * (marks.kind == "bars")])
        sample = Placed(marks, np.array([box.right() - 6]), y, y - 10, thickness=12)
    paint_marks(painter, sample, look)

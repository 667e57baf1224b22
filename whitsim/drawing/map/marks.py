"""The fills, labels, arrows and scale bar of a map and its legend. Sizes are in pixels."""

import math
from functools import lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF

from whitsim.drawing.colours import LIGHT, Theme, ink_on
from whitsim.evaluation.maps import CLOSED, OPEN
from whitsim.presentation.formatting import format_quantity

_HATCH_APART = 7
_ARROW = "#0B3C8C"


def font(pixels: int, bold: bool = False) -> QFont:
    made = QFont()
    made.setPixelSize(pixels)
    made.setBold(bold)
    return made


def paint_cell(painter: QPainter, path: QPainterPath, colour: str | None, closed: int, theme: Theme) -> None:
    """Fill a cell. It is stippled if it has no colour, cross-hatched if closed, and hatched one way if partly so."""
    painter.fillPath(path, QColor(colour or theme.missing))
    if colour is None:
        # The stipple keeps a missing value from being taken for a low one, even when it is printed in grey.
        painter.fillPath(path, QBrush(QColor(theme.paper), Qt.BrushStyle.Dense6Pattern))
    if closed == OPEN:
        return
    box = path.boundingRect() & QRectF(painter.window())
    painter.save()
    painter.setClipPath(path, Qt.ClipOperation.IntersectClip)
    painter.setPen(QPen(QColor(ink_on(colour or theme.missing)), 0.9))
    painter.drawLines(_hatching(box.left(), box.top(), box.right(), box.bottom(), closed == CLOSED))
    painter.restore()


@lru_cache(maxsize=64)
def _hatching(left: float, top: float, right: float, bottom: float, crossed: bool) -> list[QLineF]:
    """Lines are counted from the sheet's corner, so that they run on from one closed cell into the next."""
    lines = []
    for slope in (-1, 1) if crossed else (-1,):
        offsets = [y - slope * x for x in (left, right) for y in (top, bottom)]
        for offset in range(int(min(offsets) // _HATCH_APART) * _HATCH_APART, int(max(offsets)) + 1, _HATCH_APART):
            lines.append(QLineF(left, offset + slope * left, right, offset + slope * right))
    return lines


def text_box(text: str, lettering: QFont, centre: QPointF) -> QRectF:
    metrics = QFontMetricsF(lettering)
    box = QRectF(0, 0, metrics.horizontalAdvance(text) + 4, metrics.capHeight() + 5)
    box.moveCenter(centre)
    return box


def paint_label(painter: QPainter, box: QRectF, text: str, lettering: QFont, theme: Theme) -> None:
    """Write text in a halo that keeps it legible over any colour or hatching."""
    start = QPointF(box.left() + 2, box.center().y() + QFontMetricsF(lettering).capHeight() / 2)
    painter.setFont(lettering)
    painter.setPen(QColor(theme.paper))
    for x, y in ((-1, -1), (-1, 0), (-1, 1), (0, -1), (0, 1), (1, -1), (1, 0), (1, 1)):
        painter.drawText(start + QPointF(x, y), text)
    painter.setPen(QColor(theme.ink))
    painter.drawText(start, text)


def paint_arrow(painter: QPainter, start: QPointF, end: QPointF, share: float, theme: Theme) -> None:
    """Paint an arrow that is wider for a larger share. It bows to its left, so that opposite arrows lie apart.

    Between close cells it bows further, so that it clears their labels and is not all head.
    """
    line = QLineF(start, end)
    if (length := line.length()) < 1:
        return
    # Where cells are wide enough apart to be named, a level arrow runs above or below the names.
    line.translate(0, -line.dx() / length * 11 * min(length / 130, 1) ** 3)
    start, end = line.p1(), line.p2()
    gap, width = min(13, 6 + length / 16, length / 2), 1 + 3.5 * share
    bend = line.center() + QPointF(line.dy(), -line.dx()) * min(0.08 + 9 / length, 1.2)
    leaving, arriving = QLineF(start, bend), QLineF(end, bend)
    leaving.setLength(gap)
    arriving.setLength(gap)
    tip, head = arriving.p2(), min(5, 2 + length / 12) + 1.8 * width
    neck = QLineF.fromPolar(0.8 * head, arriving.angle()).translated(tip).p2()
    barbs = [QLineF.fromPolar(head, arriving.angle() + turn).translated(tip).p2() for turn in (-27, 27)]
    shaft = QPainterPath(leaving.p2())
    shaft.quadTo(bend, neck)
    # Cells are pale in either theme, so the arrow is always dark; its halo carries it over dark sea and land.
    for colour, extra in ((LIGHT.paper, 1.2 if theme == LIGHT else 1.6), (_ARROW, 0)):
        painter.strokePath(shaft, QPen(QColor(colour), width + extra, c=Qt.PenCapStyle.FlatCap))
        painter.setPen(QPen(QColor(colour), extra or 0.1))
        painter.setBrush(QColor(colour))
        painter.drawPolygon(QPolygonF([tip, *barbs]))


def paint_scale_bar(painter: QPainter, corner: QPointF, most_pixels: float, pixels_per_km: float, theme: Theme) -> None:
    km = _round_length(most_pixels / pixels_per_km)
    end = corner + QPointF(km * pixels_per_km, 0)
    for colour, width in ((theme.paper, 3.2), (theme.ink, 1.2)):
        painter.setPen(QPen(QColor(colour), width))
        painter.drawPolyline([corner - QPointF(0, 4), corner, end, end - QPointF(0, 4)])
    text, lettering = format_quantity(km, "km"), font(10)
    paint_label(painter, text_box(text, lettering, (corner + end) / 2 - QPointF(0, 9)), text, lettering, theme)


def _round_length(most: float) -> float:
    power = 10.0 ** math.floor(math.log10(most))
    return max(each * power for each in (1, 2, 5) if each == 1 or each * power <= most)

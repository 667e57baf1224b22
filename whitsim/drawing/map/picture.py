"""A map's legend, and the map over its legend as an image. Neither needs a widget, so any thread may draw them."""

from functools import cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QLinearGradient, QPainter, QPainterPath, QPen

from whitsim.drawing.colours import LIGHT, Theme, ramp, region_tint
from whitsim.drawing.images import layer
from whitsim.drawing.map import marks
from whitsim.drawing.map.painter import MapPainter, Scene, Viewport
from whitsim.evaluation.maps import CLOSED, OPEN, PARTLY_CLOSED, ColourScale
from whitsim.presentation.wording import naming

_PAD, _ROW, _BAR, _MOST_BAR_WIDTH, _MOST_REGIONS = 6, 15, 9, 460, 6

_WRAP = Qt.TextFlag.TextWordWrap


class MapLegend:
    """The title, colour scale, swatches and remarks under a map. It is the same height at every time."""

    def __init__(self, scene: Scene, width: float, theme: Theme, caption: str = "") -> None:
        self._scene, self._width, self._theme = scene, max(width - 2 * _PAD, 1), theme
        self._remarks = " ".join(filter(None, [*_remarks(scene), caption]))
        self._swatches = self._lay_out_swatches()
        shading, self._title_height = scene.shading, 0.0
        if shading:
            longest = shading.periods.index(max(shading.periods, key=len))
            self._title_height = self._height_of(shading.title(longest), marks.font(11, True))
        self._swatches_top = 3 + (self._title_height + _BAR + _ROW + 2 if shading else 0)
        self._remarks_top = self._swatches_top + (self._swatches[-1][0].y() + _ROW if self._swatches else 0)
        self.height = int(self._remarks_top + self._height_of(self._remarks, marks.font(10))) + 4

    def paint(self, painter: QPainter) -> None:
        theme, shading = self._theme, self._scene.shading
        painter.fillRect(QRectF(0, 0, self._width + 2 * _PAD, self.height), QColor(theme.paper))
        if shading:
            self._write(painter, 3, shading.title(self._scene.position), marks.font(11, True), theme.ink)
            self._paint_scale(painter, 5 + self._title_height, shading.scale)
        for corner, text, colour, closed in self._swatches:
            swatch = QPainterPath()
            swatch.addRect(QRectF(_PAD + corner.x(), self._swatches_top + corner.y() + 1, 16, 11))
            marks.paint_cell(painter, swatch, colour, closed, theme)
            painter.strokePath(swatch, QPen(QColor(theme.muted), 0.8))
            painter.setPen(QColor(theme.ink))
            painter.setFont(marks.font(10))
            painter.drawText(swatch.boundingRect().bottomRight() + QPointF(4, -2), text)
        self._write(painter, self._remarks_top, self._remarks, marks.font(10), theme.muted)

    def _lay_out_swatches(self) -> list[tuple[QPointF, str, str | None, int]]:
        scene, paper = self._scene, self._theme.paper
        entries: list[tuple[str, str | None, int]] = []
        if scene.shading is None and scene.geometry.areas and len(scene.cells.regions) <= _MOST_REGIONS:
            entries += [(name, region_tint(index), OPEN) for index, name in enumerate(scene.cells.regions.names)]
        if scene.shading is None and scene.hatched is not None:
            entries.append(("Has a closure", paper, PARTLY_CLOSED))
        if (scene.closures() == CLOSED).any():
            entries.append(("Closed", paper, CLOSED))
        if scene.shading and (scene.closures() == PARTLY_CLOSED).any():
            entries.append(("Closed to some fleets or months", paper, PARTLY_CLOSED))
        if scene.shading and np.isnan(scene.shading.shown).any():
            entries.append(("No value", None, OPEN))
        placed, x, y = [], 0.0, 0.0
        for text, colour, closed in entries:
            width = 20 + QFontMetricsF(marks.font(10)).horizontalAdvance(text)
            if x and x + width > self._width:
                x, y = 0, y + _ROW
            placed.append((QPointF(x, y), text, colour, closed))
            x += width + 10
        return placed

    def _paint_scale(self, painter: QPainter, top: float, scale: ColourScale) -> None:
        bar = QRectF(_PAD, top, min(self._width, _MOST_BAR_WIDTH), _BAR)
        gradient = QLinearGradient(_gradient(scale.as_change))
        gradient.setStart(bar.topLeft())
        gradient.setFinalStop(bar.topRight())
        painter.fillRect(bar, gradient)
        painter.setFont(marks.font(10))
        painter.setPen(QPen(QColor(self._theme.ink), 0.8))
        labels, metrics = scale.labels(), QFontMetricsF(marks.font(10))
        widths = [metrics.horizontalAdvance(text) for text in labels]
        free_from, last_starts = bar.left(), bar.right() - widths[-1]
        for index, (text, width) in enumerate(zip(labels, widths, strict=True)):
            x = bar.left() + bar.width() * index / (len(labels) - 1)
            painter.drawLine(QPointF(x, bar.bottom()), QPointF(x, bar.bottom() + 2))
            left = min(max(x - width / 2, bar.left()), last_starts if index == len(labels) - 1 else x)
            if index == len(labels) - 1 or (left >= free_from and left + width + 6 < last_starts):
                painter.drawText(QPointF(left, bar.bottom() + 12), text)
                free_from = left + width + 6

    def _height_of(self, text: str, lettering: QFont) -> float:
        return QFontMetricsF(lettering).boundingRect(QRectF(0, 0, self._width, 0), _WRAP, text).height() if text else 0

    def _write(self, painter: QPainter, top: float, text: str, lettering: QFont, colour: str) -> None:
        painter.setFont(lettering)
        painter.setPen(QColor(colour))
        painter.drawText(QRectF(_PAD, top, self._width, self.height), _WRAP, text)


@cache
def _gradient(as_change: bool) -> QLinearGradient:
    gradient, shares = QLinearGradient(), np.linspace(0, 1, 17)
    for share, colour in zip(shares, ramp(shares, as_change), strict=True):
        gradient.setColorAt(share, QColor(colour or ""))
    return gradient


def _remarks(scene: Scene) -> list[str]:
    hypothetical = [row.cell for row in scene.cells.rows if row.hypothetical]
    return [
        "Schematic boundaries." if scene.geometry.schematic else "",
        f"Hypothetical (dashed): {naming('cell', hypothetical)}." if hypothetical else "",
        *(scene.shading.remarks if scene.shading else ()),
        *scene.geometry.remarks,
        scene.geometry.credit,
    ]


_WIDTH_AS_DESIGNED = 640


def picture_of(scene: Scene, viewport: Viewport, theme: Theme, caption: str, density: float) -> QImage:
    """Paint this part of the map, with the legend beneath it."""
    shapes, legend = MapPainter(scene.geometry), MapLegend(scene, viewport.width, theme, caption)

    def paint(painter: QPainter) -> None:
        shapes.paint_ground(painter, viewport, theme)
        shapes.paint_cells(painter, viewport, scene, theme)
        shapes.paint_lines(painter, viewport, scene, theme)
        painter.translate(0, viewport.height)
        legend.paint(painter)

    image = layer(viewport.width, viewport.height + legend.height, density, paint)
    image.setDevicePixelRatio(1)
    return image


def whole_map(scene: Scene, caption: str, width: int, height: int) -> QImage:
    """Paint the map in light colours, on an image of just this size. A larger one is the same map in finer dots."""
    density = max(min(width / _WIDTH_AS_DESIGNED, 1.6 * height / _WIDTH_AS_DESIGNED), 1)
    legend = MapLegend(scene, width / density, LIGHT, caption)
    viewport = Viewport.fitting(scene.geometry.bounds, width / density, height / density - legend.height)
    return picture_of(scene, viewport, LIGHT, caption, density)

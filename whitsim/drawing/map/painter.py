"""Paints a map's sea, land, cells and labels, for the window and for paper alike."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from whitsim.arrays import Flags, Floats, Ints
from whitsim.drawing.colours import LIGHT, Theme, ramp, region_tint
from whitsim.drawing.map import marks
from whitsim.drawing.map.geometry import Bounds, Geometry, Shape
from whitsim.evaluation.maps import OPEN, PARTLY_CLOSED, Shading
from whitsim.model.fishery import Cells

Arrow = tuple[int, int, float]
"""The positions of the cells that it leaves and enters, and the share that moves."""


@dataclass(frozen=True, eq=False)
class Scene:
    """All that a map shows at one time."""

    geometry: Geometry
    cells: Cells
    shading: Shading | None = None
    """Without it, cells are tinted by region."""
    position: int = 0
    selected: Flags | None = None
    hatched: Flags | None = None
    """The cells that are closed at some time or to some fleet, on a map with no shading."""
    arrows: Sequence[Arrow] = ()
    out_of_date: bool = False

    def colours(self) -> list[str | None]:
        if self.shading is None:
            return [region_tint(region) for region in self.cells.regions.of_row.tolist()]
        return ramp(self.shading.scale.shares(self.shading.shown[self.position]), self.shading.scale.as_change)

    def closures(self) -> Ints:
        """Give how closed each cell is, by [period, cell]."""
        if self.shading is not None:
            return self.shading.closed
        hatched = np.zeros(len(self.cells), dtype=bool) if self.hatched is None else self.hatched
        return np.where(hatched, PARTLY_CLOSED, OPEN)[None]


MARGIN = 8


@dataclass(frozen=True)
class Viewport:
    """The part of a map that is in view. Its size is in pixels, and its centre is in the map's kilometres."""

    width: float
    height: float
    x: float
    y: float
    pixels_per_km: float

    @classmethod
    def fitting(cls, bounds: Bounds, width: float, height: float) -> "Viewport":
        west, south, east, north = bounds
        room = max(width - 2 * MARGIN, 1), max(height - 2 * MARGIN, 1)
        scale = min(room[0] / (east - west), room[1] / (north - south))
        return cls(width, height, (west + east) / 2, (south + north) / 2, scale)

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width, self.height)

    @property
    def to_pixels(self) -> QTransform:
        scale = self.pixels_per_km
        return QTransform(scale, 0, 0, -scale, self.width / 2 - scale * self.x, self.height / 2 + scale * self.y)

    def place_at(self, point: QPointF) -> QPointF:
        return self.to_pixels.inverted()[0].map(point)

    def centre_of(self, shape: Shape) -> QPointF:
        return self.to_pixels.map(QPointF(*shape.centre))


_LEAST_ROOM, _LEAST_ROOM_FOR_AREAS = 5, 28
"""The pixels from its centre to its edge that a cell, and an area, needs for a label."""

_ASIDE = [QLineF.fromPolar(reach, angle).p2() for reach in (17, 25) for angle in (0, 45, 90, 315, 135, 180, 225, 270)]


class _MapLabels:
    """Writes the names on a map. One that would cover another waits for the user to zoom in."""

    def __init__(
        self, painter: QPainter, viewport: Viewport, theme: Theme, in_a_cell: Callable[[QPointF], bool]
    ) -> None:
        self._painter, self._viewport, self._theme, self._in_a_cell = painter, viewport, theme, in_a_cell
        self._taken: list[QRectF] = []

    def paint(self, scene: Scene) -> None:
        viewport, geometry, bold = self._viewport, scene.geometry, marks.font(11, True)
        for shape in geometry.headings:
            width = marks.text_box(shape.name, bold, QPointF()).width()
            self._put(shape.name, bold, viewport.centre_of(shape) + QPointF(width / 2 - 2, -8), self._theme)
        for shape, row in zip(geometry.cells, scene.cells.rows, strict=True):
            centre, room = viewport.centre_of(shape), shape.room * viewport.pixels_per_km
            named, across = f"{shape.name} {row.name}", (2.4 if geometry.areas else 3.1) * room
            text = named if marks.text_box(named, bold, centre).width() < across else shape.name
            placed = (room >= _LEAST_ROOM or not shape.rings) and self._put(text, bold, centre)
            if geometry.areas and not placed and viewport.rect.contains(centre) and not self._put_aside(shape, bold):
                self._put(shape.name, marks.font(9, True), centre)
        for shape in geometry.areas:
            text, room = f"area {shape.name}", shape.room * viewport.pixels_per_km
            if room > _LEAST_ROOM_FOR_AREAS and marks.text_box(text, marks.font(9), QPointF()).width() < 3 * room:
                for down in (0, 14, -14):
                    if self._put(text, marks.font(9), viewport.centre_of(shape) + QPointF(0, down)):
                        break

    def _put_aside(self, shape: Shape, lettering: QFont) -> bool:
        """Write a label on land or open sea, with a line to the cell whose colour it would otherwise hide."""
        centre = self._viewport.centre_of(shape)
        for offset in _ASIDE:
            box = marks.text_box(shape.name, lettering, centre + offset).adjusted(2, 2, -2, -2)
            corners = (box.topLeft(), box.topRight(), box.bottomLeft(), box.bottomRight())
            if not any(map(self._in_a_cell, corners)) and self._put(shape.name, lettering, box.center(), self._theme):
                leader = QLineF(centre, box.center())
                leader.setLength(leader.length() - 7)
                self._painter.setPen(QPen(QColor(self._theme.ink), 0.8))
                self._painter.drawLine(leader)
                return True
        return False

    def _put(self, text: str, lettering: QFont, centre: QPointF, theme: Theme = LIGHT) -> bool:
        """Cells have the same colours in either theme, so the labels on them do too."""
        box = marks.text_box(text, lettering, centre)
        if not self._viewport.rect.intersects(box) or any(box.intersects(other) for other in self._taken):
            return False
        self._taken.append(box)
        marks.paint_label(self._painter, box, text, lettering, theme)
        return True


_MARKER_RADIUS = 12

_BORDER = "#303030"


def _path(rings: Iterable[Floats]) -> QPainterPath:
    path = QPainterPath()
    for ring in rings:
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in ring.tolist()]))
    return path


class MapPainter:
    """Paints in three layers, of which only the middle one changes as time moves."""

    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry
        self._land = _path(geometry.land)
        self._cells = [_path(shape.rings) for shape in geometry.cells]
        self._areas = [_path(shape.rings) for shape in geometry.areas]
        self._order = sorted(range(len(self._cells)), key=lambda cell: -geometry.cells[cell].room)

    def cell_at(self, point: QPointF, viewport: Viewport) -> int | None:
        """Find the cell that is painted on top at a pixel: a marker, or else the smaller of any that overlap."""
        place = viewport.place_at(point)
        for cell in reversed(self._order):
            shape = self.geometry.cells[cell]
            if self._cells[cell].contains(place) if shape.rings else self._outline(cell, viewport).contains(point):
                return cell
        return None

    def area_at(self, point: QPointF, viewport: Viewport) -> Shape | None:
        place = viewport.place_at(point)
        hits = [shape for shape, path in zip(self.geometry.areas, self._areas, strict=True) if path.contains(place)]
        return min(hits, key=lambda shape: shape.room, default=None)

    def paint_ground(self, painter: QPainter, viewport: Viewport, theme: Theme) -> None:
        painter.fillRect(viewport.rect, QColor(theme.sea if self.geometry.areas else theme.paper))
        painter.setPen(QPen(QColor(theme.coast), 0.6))
        painter.setBrush(QColor(theme.land))
        painter.drawPath(viewport.to_pixels.map(self._land))

    def paint_cells(self, painter: QPainter, viewport: Viewport, scene: Scene, theme: Theme) -> None:
        colours, closed = scene.colours(), scene.closures()[scene.position]
        for cell in self._order:
            marks.paint_cell(painter, self._outline(cell, viewport), colours[cell], closed[cell], theme)

    def paint_lines(self, painter: QPainter, viewport: Viewport, scene: Scene, theme: Theme) -> None:
        geometry = self.geometry
        for path in self._areas:
            painter.strokePath(viewport.to_pixels.map(path), QPen(QColor(128, 128, 128, 150), 0.6))
        for cell, shape in enumerate(geometry.cells):
            pen = QPen(QColor(_BORDER if shape.rings else theme.ink), 0.8 if shape.rings else 1.3)
            pen.setStyle(Qt.PenStyle.DashLine if scene.cells.rows[cell].hypothetical else Qt.PenStyle.SolidLine)
            painter.strokePath(self._outline(cell, viewport), pen)
        for cell in range(len(geometry.cells)):
            if scene.selected is not None and scene.selected[cell]:
                self._stroke_boldly(painter, self._outline(cell, viewport), theme)
        for source, target, share in scene.arrows:
            start, end = (viewport.centre_of(geometry.cells[cell]) for cell in (source, target))
            marks.paint_arrow(painter, start, end, share, theme)
        _MapLabels(painter, viewport, theme, lambda point: self.cell_at(point, viewport) is not None).paint(scene)
        if geometry.areas:
            corner = QPointF(MARGIN, viewport.height - MARGIN)
            marks.paint_scale_bar(painter, corner, min(viewport.width / 3.5, 160), viewport.pixels_per_km, theme)

    def _outline(self, cell: int, viewport: Viewport) -> QPainterPath:
        shape = self.geometry.cells[cell]
        if shape.rings:
            return viewport.to_pixels.map(self._cells[cell])
        marker = QPainterPath()
        marker.addEllipse(viewport.centre_of(shape), _MARKER_RADIUS, _MARKER_RADIUS)
        return marker

    def _stroke_boldly(self, painter: QPainter, path: QPainterPath, theme: Theme) -> None:
        # One wide pen round a coastline takes Qt many times longer than separate lines do.
        rings = [[ring.at(index) for index in range(ring.size())] for ring in path.toSubpathPolygons()]
        lines = [QLineF(*pair) for ring in rings for pair in pairwise(_thinned(ring))]
        for colour, width in ((theme.paper, 4), (theme.selection, 2.2)):
            painter.setPen(QPen(QColor(colour), width, c=Qt.PenCapStyle.RoundCap))
            painter.drawLines(lines)


def _thinned(ring: list[QPointF]) -> list[QPointF]:
    """Leave out the points that lie within a pixel or so of the last one kept."""
    kept = ring[:1]
    for point in ring[1:-1]:
        if (point - kept[-1]).manhattanLength() > 2:
            kept.append(point)
    return [*kept, ring[-1]] if len(kept) > 3 else []

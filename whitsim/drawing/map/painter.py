"""Paints a map's sea, land, cells and labels."""

from collections.abc import Iterable
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from whitsim.arrays import Floats
from whitsim.drawing.colours import Theme
from whitsim.drawing.map import marks
from whitsim.drawing.map.frame import MARGIN, Frame
from whitsim.drawing.map.geometry import Geometry, Shape
from whitsim.drawing.map.labels import Labels
from whitsim.drawing.map.scene import Scene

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

    def cell_at(self, point: QPointF, frame: Frame) -> int | None:
        """Markers, then the smaller of any cells that overlap, as they are painted."""
        place = frame.place_at(point)
        for cell in reversed(self._order):
            shape = self.geometry.cells[cell]
            if self._cells[cell].contains(place) if shape.rings else self._outline(cell, frame).contains(point):
                return cell
        return None

    def area_at(self, point: QPointF, frame: Frame) -> Shape | None:
        place = frame.place_at(point)
        hits = [shape for shape, path in zip(self.geometry.areas, self._areas, strict=True) if path.contains(place)]
        return min(hits, key=lambda shape: shape.room, default=None)

    def paint_ground(self, painter: QPainter, frame: Frame, theme: Theme) -> None:
        painter.fillRect(frame.rect, QColor(theme.sea if self.geometry.areas else theme.paper))
        painter.setPen(QPen(QColor(theme.coast), 0.6))
        painter.setBrush(QColor(theme.land))
        painter.drawPath(frame.to_pixels.map(self._land))

    def paint_cells(self, painter: QPainter, frame: Frame, scene: Scene, theme: Theme) -> None:
        colours, closed = scene.colours(), scene.closures()[scene.position]
        for cell in self._order:
            marks.fill(painter, self._outline(cell, frame), colours[cell], closed[cell], theme)

    def paint_lines(self, painter: QPainter, frame: Frame, scene: Scene, theme: Theme) -> None:
        geometry = self.geometry
        for path in self._areas:
            painter.strokePath(frame.to_pixels.map(path), QPen(QColor(128, 128, 128, 150), 0.6))
        for cell, shape in enumerate(geometry.cells):
            pen = QPen(QColor(_BORDER if shape.rings else theme.ink), 0.8 if shape.rings else 1.3)
            pen.setStyle(Qt.PenStyle.DashLine if scene.cells.rows[cell].hypothetical else Qt.PenStyle.SolidLine)
            painter.strokePath(self._outline(cell, frame), pen)
        for cell in range(len(geometry.cells)):
            if scene.selected is not None and scene.selected[cell]:
                self._stroke_boldly(painter, self._outline(cell, frame), theme)
        for source, target, share in scene.arrows:
            start, end = (frame.centre_of(geometry.cells[cell]) for cell in (source, target))
            marks.arrow(painter, start, end, share, theme)
        Labels(painter, frame, theme, lambda point: self.cell_at(point, frame) is not None).paint(scene)
        if geometry.areas:
            corner = QPointF(MARGIN, frame.height - MARGIN)
            marks.scale_bar(painter, corner, min(frame.width / 3.5, 160), frame.pixels_per_km, theme)

    def _outline(self, cell: int, frame: Frame) -> QPainterPath:
        shape = self.geometry.cells[cell]
        if shape.rings:
            return frame.to_pixels.map(self._cells[cell])
        marker = QPainterPath()
        marker.addEllipse(frame.centre_of(shape), _MARKER_RADIUS, _MARKER_RADIUS)
        return marker

    def _stroke_boldly(self, painter: QPainter, path: QPainterPath, theme: Theme) -> None:
        # One wide pen round a coastline takes Qt many times longer than separate lines do.
        rings = [[ring.at(index) for index in range(ring.size())] for ring in path.toSubpathPolygons()]
        lines = [QLineF(*pair) for ring in rings for pair in pairwise(_thinned(ring))]
        for colour, width in ((theme.paper, 4), (theme.selection, 2.2)):
            painter.setPen(QPen(QColor(colour), width, c=Qt.PenCapStyle.RoundCap))
            painter.drawLines(lines)


def _thinned(ring: list[QPointF]) -> list[QPointF]:
    """Without the points that lie within a pixel or so of the last one kept."""
    kept = ring[:1]
    for point in ring[1:-1]:
        if (point - kept[-1]).manhattanLength() > 2:
            kept.append(point)
    return [*kept, ring[-1]] if len(kept) > 3 else []

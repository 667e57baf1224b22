"""The names on a map. One that would cover another waits for the user to zoom in."""

from collections.abc import Callable

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from whitsim.drawing.colours import LIGHT, Theme
from whitsim.drawing.map import marks
from whitsim.drawing.map.frame import Frame
from whitsim.drawing.map.geometry import Shape
from whitsim.drawing.map.scene import Scene

_LEAST_ROOM, _LEAST_ROOM_FOR_AREAS = 5, 28
"""In pixels from a shape's centre to its edge."""
_ASIDE = [QLineF.fromPolar(reach, angle).p2() for reach in (17, 25) for angle in (0, 45, 90, 315, 135, 180, 225, 270)]


class Labels:
    def __init__(self, painter: QPainter, frame: Frame, theme: Theme, in_a_cell: Callable[[QPointF], bool]) -> None:
        self._painter, self._frame, self._theme, self._in_a_cell = painter, frame, theme, in_a_cell
        self._taken: list[QRectF] = []

    def paint(self, scene: Scene) -> None:
        frame, geometry, bold = self._frame, scene.geometry, marks.font(11, True)
        for shape in geometry.headings:
            width = marks.text_box(shape.name, bold, QPointF()).width()
            self._put(shape.name, bold, frame.centre_of(shape) + QPointF(width / 2 - 2, -8), self._theme)
        for shape, row in zip(geometry.cells, scene.cells.rows, strict=True):
            centre, room = frame.centre_of(shape), shape.room * frame.pixels_per_km
            named, across = f"{shape.name} {row.name}", (2.4 if geometry.areas else 3.1) * room
            words = named if marks.text_box(named, bold, centre).width() < across else shape.name
            placed = (room >= _LEAST_ROOM or not shape.rings) and self._put(words, bold, centre)
            if geometry.areas and not placed and frame.rect.contains(centre) and not self._put_aside(shape, bold):
                self._put(shape.name, marks.font(9, True), centre)
        for shape in geometry.areas:
            words, room = f"area {shape.name}", shape.room * frame.pixels_per_km
            if room > _LEAST_ROOM_FOR_AREAS and marks.text_box(words, marks.font(9), QPointF()).width() < 3 * room:
                for down in (0, 14, -14):
                    if self._put(words, marks.font(9), frame.centre_of(shape) + QPointF(0, down)):
                        break

    def _put_aside(self, shape: Shape, lettering: QFont) -> bool:
        """On land or open sea, with a line to the cell, whose colour the label would otherwise hide."""
        centre = self._frame.centre_of(shape)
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

    def _put(self, words: str, lettering: QFont, centre: QPointF, theme: Theme = LIGHT) -> bool:
        """Cells have the same colours in either theme, so the labels on them do too."""
        box = marks.text_box(words, lettering, centre)
        if not self._frame.rect.intersects(box) or any(box.intersects(other) for other in self._taken):
            return False
        self._taken.append(box)
        marks.tag(self._painter, box, words, lettering, theme)
        return True

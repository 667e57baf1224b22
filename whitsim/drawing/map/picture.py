"""A map over its key, as an image. It needs no widget, so any thread may draw one."""

from typing import TypeAlias

from PySide6.QtGui import QImage, QPainter

from whitsim.drawing.colours import LIGHT, Theme
from whitsim.drawing.images import layer
from whitsim.drawing.map.frame import Frame
from whitsim.drawing.map.key import Key
from whitsim.drawing.map.painter import MapPainter
from whitsim.drawing.map.scene import Scene

Picture: TypeAlias = QImage
"""For packages that may not import Qt."""
_WIDTH_AS_DESIGNED = 640


def picture_of(scene: Scene, frame: Frame, theme: Theme, caption: str, density: float) -> Picture:
    """This part of the map, with the key beneath it."""
    shapes, key = MapPainter(scene.geometry), Key(scene, frame.width, theme, caption)

    def paint(painter: QPainter) -> None:
        shapes.paint_ground(painter, frame, theme)
        shapes.paint_cells(painter, frame, scene, theme)
        shapes.paint_lines(painter, frame, scene, theme)
        painter.translate(0, frame.height)
        key.paint(painter)

    image = layer(frame.width, frame.height + key.height, density, paint)
    image.setDevicePixelRatio(1)
    return image


def whole_map(scene: Scene, caption: str, width: int, height: int) -> Picture:
    """In light colours, on an image of just this size. A larger one is the same map in finer dots."""
    density = max(min(width / _WIDTH_AS_DESIGNED, 1.6 * height / _WIDTH_AS_DESIGNED), 1)
    key = Key(scene, width / density, LIGHT, caption)
    frame = Frame.fitting(scene.geometry.bounds, width / density, height / density - key.height)
    return picture_of(scene, frame, LIGHT, caption, density)

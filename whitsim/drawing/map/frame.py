"""From a map's kilometres to a sheet's pixels."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QTransform

from whitsim.drawing.map.geometry import Bounds, Shape

MARGIN = 8


@dataclass(frozen=True)
class Frame:
    """The part of a map that is in view, on a sheet of this many pixels."""

    width: float
    height: float
    x: float
    y: float
    pixels_per_km: float

    @classmethod
    def fitting(cls, bounds: Bounds, width: float, height: float) -> "Frame":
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

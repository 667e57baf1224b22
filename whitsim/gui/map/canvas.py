"""The part of the map that zooms and pans."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter

from whitsim.drawing.colours import DARK, LIGHT, Theme
from whitsim.drawing.images import layer
from whitsim.drawing.map import marks
from whitsim.drawing.map.frame import Frame
from whitsim.drawing.map.geometry import Bounds
from whitsim.drawing.map.painter import MapPainter
from whitsim.drawing.map.scene import Scene
from whitsim.gui.widgets import is_dark

_MOST_ZOOM = 60
_NOWHERE = (0, 0, 1, 1)


def theme() -> Theme:
    return DARK if is_dark() else LIGHT


class MapBox(pg.ViewBox):  # type: ignore[misc]
    """pyqtgraph's mouse handling, over the painting that reports share."""

    clicked = Signal(QPointF)

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.shown: Scene | None = None
        self.shapes: MapPainter | None = None
        self.opens_whole = False
        """Otherwise it opens without the far parts of a cell that would dwarf the rest."""
        self._moved: tuple[QPointF, float] | None = None
        """The centre, and the zoom from the whole map, once the user has changed them."""
        self._layers: dict[str, tuple[object, QImage]] = {}

    def show_scene(self, scene: Scene) -> None:
        if self.shapes is None or self.shapes.geometry is not scene.geometry:
            self.shapes, self._moved = MapPainter(scene.geometry), None
        self.shown = scene
        self.update()

    def frame(self) -> Frame:
        if self._moved is None and self.opens_whole:
            return self._whole()
        if self._moved is None:
            return Frame.fitting(self.shown.geometry.core if self.shown else _NOWHERE, self.width(), self.height())
        (centre, zoom), whole = self._moved, self._whole()
        return replace(whole, x=centre.x(), y=centre.y(), pixels_per_km=whole.pixels_per_km * zoom)

    def zoom_by(self, factor: float, about: QPointF | None = None) -> None:
        frame = self.frame()
        before = frame.pixels_per_km / self._whole().pixels_per_km
        zoom, centre = min(max(before * factor, 1), _MOST_ZOOM), QPointF(frame.x, frame.y)
        fixed = centre if about is None else frame.place_at(about)
        self._move_to(fixed + (centre - fixed) * (before / zoom), zoom)

    def reset(self) -> None:
        self._moved = None
        self.update()

    def _bounds(self) -> Bounds:
        return self.shown.geometry.bounds if self.shown else _NOWHERE

    def _whole(self) -> Frame:
        return Frame.fitting(self._bounds(), self.width(), self.height())

    def _move_to(self, centre: QPointF, zoom: float) -> None:
        """Held within the map's bounds, so that the user cannot lose it, and centred when it is all in view."""
        west, south, east, north = self._bounds()
        slack = min(zoom - 1, 0.5)

        def held(value: float, low: float, high: float) -> float:
            return min(max(value, (low + high) / 2 - slack * (high - low)), (low + high) / 2 + slack * (high - low))

        self._moved = QPointF(held(centre.x(), west, east), held(centre.y(), south, north)), zoom
        self.update()

    def wheelEvent(self, event: Any, axis: int | None = None) -> None:
        event.accept()
        self.zoom_by(1.25 ** (event.delta() / 120), event.pos())

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        event.accept()
        frame = self.frame()
        moved = (event.pos() - event.lastPos()) / frame.pixels_per_km
        zoom = frame.pixels_per_km / self._whole().pixels_per_km
        self._move_to(QPointF(frame.x - moved.x(), frame.y + moved.y()), zoom)

    def mouseClickEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            event.accept()
            self.clicked.emit(QPointF(event.pos()))

    def paint(self, painter: QPainter, *_: object) -> None:
        scene, shapes, frame, colours = self.shown, self.shapes, self.frame(), theme()
        if scene is None or shapes is None:
            painter.fillRect(frame.rect, QColor(colours.sea))
            return
        density = painter.device().devicePixelRatioF()

        def keep(name: str, state: object, paint: Callable[[QPainter], None]) -> None:
            state = (shapes, frame, colours, density, state)
            if name not in self._layers or self._layers[name][0] != state:
                self._layers[name] = state, layer(frame.width, frame.height, density, paint)
            painter.drawImage(0, 0, self._layers[name][1])

        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        keep("ground", None, lambda onto: shapes.paint_ground(onto, frame, colours))
        shapes.paint_cells(painter, frame, scene, colours)
        marked = None if scene.selected is None else scene.selected.tolist(), scene.arrows
        keep("lines", marked, lambda onto: shapes.paint_lines(onto, frame, scene, colours))
        if scene.out_of_date:
            veil = QColor(colours.paper)
            veil.setAlphaF(0.65)
            painter.fillRect(frame.rect, veil)
            box = marks.text_box("Out of date", lettering := marks.font(14, True), frame.rect.center())
            marks.tag(painter, box, "Out of date", lettering, colours)


class MapCanvas(pg.GraphicsView):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(background=None)
        self.box = MapBox()
        self.setCentralItem(self.box)
        self.setAcceptDrops(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setMinimumSize(160, 110)

"""A map of a fishery's cells that zooms and pans, over its key, and its numbers as a tip and as a table."""

import math
from collections.abc import Callable
from dataclasses import replace
from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QToolTip, QWidget

from whitsim.arrays import Flags
from whitsim.drawing.colours import DARK, LIGHT, Theme
from whitsim.drawing.images import layer
from whitsim.drawing.map import marks
from whitsim.drawing.map.geometry import Bounds, Shape
from whitsim.drawing.map.painter import Arrow, MapPainter, Scene, Viewport
from whitsim.drawing.map.picture import MapLegend, picture_of
from whitsim.evaluation.maps import CLOSURE_WORDS, Shading, percent_change
from whitsim.files.maps.geometry import geometry_of
from whitsim.gui.layouts import vbox
from whitsim.gui.widgets import action, button, is_dark
from whitsim.model.fishery import Cells, Fishery
from whitsim.presentation.formatting import format_change, format_number


def readout(scene: Scene, cell: int | None, area: Shape | None) -> list[str]:
    """The tip for a place on the map, as a heading and its lines. There is none over land or open sea."""
    if cell is None:
        return [f"Area {area.name}", "In no cell of the model"] if area else []
    row, shading, position = scene.cells.rows[cell], scene.shading, scene.position
    place = [
        row.region,
        f"area {area.name}" if area and area.cell == cell else "",
        "hypothetical" if row.hypothetical else "",
    ]
    lines = [scene.cells.in_words(cell), ", ".join(filter(None, place))]
    if shading:
        value, baseline = shading.values[position], shading.baseline[position]
        change = percent_change(value, baseline)[cell]
        lines.append(f"{shading.label}, {shading.periods[position]}: {_amount(value[cell], shading)}")
        if change != 0 and not (math.isnan(value[cell]) and math.isnan(baseline[cell])):
            against = "" if math.isnan(change) else f" ({format_change(change / 100)})"
            lines.append(f"Baseline: {_amount(baseline[cell], shading)}{against}")
    if closed := scene.closures()[position, cell]:
        lines.append(CLOSURE_WORDS[closed].capitalize() if shading else "Has a closure")
    for source, target, share in scene.arrows:
        if source == cell:
            lines.append(f"{format_number(100 * share)}% move to {scene.cells.in_words(target)}")
    return lines + ["Out of date"] * scene.out_of_date


def _amount(value: float, shading: Shading) -> str:
    return "no value" if math.isnan(value) else f"{format_number(value)} {shading.unit}"


def map_table(cells: Cells, strategy: str, shading: Shading, position: int) -> list[list[object]]:
    """The map's numbers as a table, with a header and then a row for each cell."""
    values, baseline, closed = shading.values[position], shading.baseline[position], shading.closed[position]
    numbers = zip(values.tolist(), baseline.tolist(), percent_change(values, baseline).tolist(), strict=True)
    headings = [f"{shading.label} ({shading.unit})", f"Baseline ({shading.unit})", "Change (%)"]
    run = strategy, shading.periods[position]
    return [
        ["Cell", "Name", "Region", "Hypothetical", "Strategy", "Period", *headings, "Closure"],
        *(
            [row.cell, row.name, row.region, row.hypothetical, *run, *each, CLOSURE_WORDS[state]]
            for row, each, state in zip(cells.rows, numbers, closed, strict=True)
        ),
    ]


_MOST_ZOOM = 60

_NOWHERE = (0, 0, 1, 1)


def theme() -> Theme:
    return DARK if is_dark() else LIGHT


class MapBox(pg.ViewBox):  # type: ignore[misc]
    """Adds pyqtgraph's handling of the mouse to the painting of maps that reports share."""

    clicked = Signal(QPointF)

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.shown: Scene | None = None
        self.shapes: MapPainter | None = None
        self.opens_whole = False
        """Unless this is set, the map opens without the far parts of a cell that would dwarf the rest."""
        self._moved: tuple[QPointF, float] | None = None
        """The centre, and the zoom from the whole map, once the user has changed them."""
        self._layers: dict[str, tuple[object, QImage]] = {}

    def show_scene(self, scene: Scene) -> None:
        if self.shapes is None or self.shapes.geometry is not scene.geometry:
            self.shapes, self._moved = MapPainter(scene.geometry), None
        self.shown = scene
        self.update()

    def frame(self) -> Viewport:
        if self._moved is None and self.opens_whole:
            return self._whole()
        if self._moved is None:
            return Viewport.fitting(self.shown.geometry.core if self.shown else _NOWHERE, self.width(), self.height())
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

    def _whole(self) -> Viewport:
        return Viewport.fitting(self._bounds(), self.width(), self.height())

    def _move_to(self, centre: QPointF, zoom: float) -> None:
        """Move the view, but within the map's bounds so that the user cannot lose it. The whole map stays centred."""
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
            marks.paint_label(painter, box, "Out of date", lettering, colours)


class MapCanvas(pg.GraphicsView):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(background=None)
        self.box = MapBox()
        self.setCentralItem(self.box)
        self.setAcceptDrops(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.setMinimumSize(160, 110)


_ZOOM_STEP = 1.6


class MapView(QWidget):
    """Call `show_fishery` first. With no shading, it tints cells by region."""

    cell_clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.canvas = MapCanvas()
        self._box, self._pointer = self.canvas.box, QPointF()
        self._layout = vbox(self.canvas, on=self)
        self.zoom_in = action(self, "Zoom In", lambda: self._box.zoom_by(_ZOOM_STEP), "+", "+")
        self.zoom_out = action(self, "Zoom Out", lambda: self._box.zoom_by(1 / _ZOOM_STEP), "-", "−")
        self.reset = action(self, "Reset View", self._box.reset, "0", "⌂")
        corner = vbox(on=self.canvas, margins=3, spacing=1)
        self.buttons = [button(each) for each in (self.zoom_in, self.zoom_out, self.reset)]
        for each in self.buttons:
            each.setFixedSize(22, 22)
            each.defaultAction().setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            self.addAction(each.defaultAction())
            corner.addWidget(each, alignment=Qt.AlignmentFlag.AlignRight)
        corner.addStretch()
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._box.clicked.connect(self._take_click)
        self.canvas.scene().sigMouseMoved.connect(self._take_hover)

    @property
    def scene(self) -> Scene | None:
        return self._box.shown

    def sizeHint(self) -> QSize:
        return QSize(420, 380)

    def show_fishery(self, fishery: Fishery) -> None:
        """What is selected, hatched, shaded or arrowed stays, unless the number of cells is different."""
        scene, geometry = self.scene, geometry_of(fishery)
        if not scene or len(scene.cells) != len(fishery.cells):
            self._show(Scene(geometry, fishery.cells))
        elif scene.geometry is not geometry or scene.cells is not fishery.cells:
            self._change(geometry=geometry, cells=fishery.cells)

    def set_selected(self, cells: Flags) -> None:
        if self.scene and (self.scene.selected is None or not np.array_equal(cells, self.scene.selected)):
            self._change(selected=cells.copy())

    def set_hatched(self, cells: Flags) -> None:
        self._change(hatched=cells.copy())

    def set_arrows(self, arrows: list[Arrow]) -> None:
        self._change(arrows=tuple(arrows))

    def set_shading(self, shading: Shading, position: int) -> None:
        self._change(shading=shading, position=position)
        if QToolTip.isVisible() and self.canvas.underMouse():
            self._take_hover(self._pointer)

    def set_out_of_date(self, out_of_date: bool) -> None:
        if self.scene and self.scene.out_of_date != out_of_date:
            self._change(out_of_date=out_of_date)

    def point_of(self, cell: int) -> QPoint:
        """Where the cell's label is on `canvas`."""
        assert self.scene
        return self._box.frame().centre_of(self.scene.geometry.cells[cell]).toPoint()

    def picture(self, caption: str) -> QImage:
        """A picture of the map as it is shown, in twice the detail."""
        assert self.scene
        return picture_of(self.scene, self._box.frame(), theme(), caption, 2)

    def _change(self, **changes: Any) -> None:
        if self.scene:
            self._show(replace(self.scene, **changes))

    def _show(self, scene: Scene) -> None:
        self._box.show_scene(scene)
        self._make_room_for_key()
        self.update()

    def _make_room_for_key(self) -> None:
        if self.scene:
            height = MapLegend(self.scene, self.width(), theme()).height
            if height != self._layout.contentsMargins().bottom():
                self._layout.setContentsMargins(0, 0, 0, height)

    def _take_click(self, point: QPointF) -> None:
        if self._box.shapes and (cell := self._box.shapes.cell_at(point, self._box.frame())) is not None:
            self.cell_clicked.emit(cell)

    def _take_hover(self, point: QPointF) -> None:
        if self.scene and (shapes := self._box.shapes):
            self._pointer, frame = point, self._box.frame()
            lines = readout(self.scene, shapes.cell_at(point, frame), shapes.area_at(point, frame))
            words = "<br>".join(escape(line) if index else f"<b>{escape(line)}</b>" for index, line in enumerate(lines))
            text = f'<p style="white-space:pre">{words}</p>' if lines else ""
            QToolTip.showText(self.canvas.mapToGlobal(point.toPoint()), text, self.canvas)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._make_room_for_key()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.scene:
            key = MapLegend(self.scene, self.width(), theme())
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.translate(0, self.height() - key.height)
                key.paint(painter)

"""A map of a fishery's cells, over its key."""

from dataclasses import replace
from html import escape
from typing import Any

import numpy as np
from PySide6.QtCore import QPoint, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QToolTip, QVBoxLayout, QWidget

from whitsim.arrays import Flags
from whitsim.drawing.map.key import Key
from whitsim.drawing.map.picture import picture_of
from whitsim.drawing.map.scene import Arrow, Scene
from whitsim.evaluation.maps.shading import Shading
from whitsim.files.maps.geometry import geometry_of
from whitsim.gui.map.canvas import MapCanvas, theme
from whitsim.gui.map.readout import readout
from whitsim.gui.widgets import action, button
from whitsim.model.fishery import Fishery

_ZOOM_STEP = 1.6


class MapView(QWidget):
    """Call `show_fishery` first. With no shading, it tints cells by region."""

    cell_clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.canvas = MapCanvas()
        self._box, self._pointer = self.canvas.box, QPointF()
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.addWidget(self.canvas)
        self.zoom_in = action(self, "Zoom In", lambda: self._box.zoom_by(_ZOOM_STEP), "+", "+")
        self.zoom_out = action(self, "Zoom Out", lambda: self._box.zoom_by(1 / _ZOOM_STEP), "-", "−")
        self.reset = action(self, "Reset View", self._box.reset, "0", "⌂")
        corner = QVBoxLayout(self.canvas)
        corner.setContentsMargins(3, 3, 3, 3)
        corner.setSpacing(1)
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
        """As it is shown, in twice the detail."""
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
            height = Key(self.scene, self.width(), theme()).height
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
            key = Key(self.scene, self.width(), theme())
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.translate(0, self.height() - key.height)
                key.paint(painter)

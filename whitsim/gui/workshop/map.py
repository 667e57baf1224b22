"""Where a proposal gains and loses, with lettering that can be read across a room."""

from functools import partial

from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from whitsim.drawing.map.frame import Frame
from whitsim.drawing.map.key import Key
from whitsim.drawing.map.painter import MapPainter
from whitsim.drawing.map.picture import layer
from whitsim.drawing.map.scene import Scene
from whitsim.evaluation.maps.shading import shade_average
from whitsim.evaluation.summary import years_in_force
from whitsim.files.maps.geometry import geometry_of
from whitsim.gui.map.canvas import theme
from whitsim.gui.simulator import Simulator
from whitsim.model.variables import BIOMASS, CATCH, EGGS

_VARIABLES = {"Catch": CATCH, "Biomass": BIOMASS, "Eggs": EGGS}
_TYPE_AS_DESIGNED = 15
"""The size of the type around it at which the map needs no enlarging."""


class Enlarged(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self._shapes: MapPainter | None = None
        self._layers: tuple[object, QImage, QImage] | None = None
        """What lies under the cells and over them, which no slider changes."""

    def show_scene(self, scene: Scene) -> None:
        if self._shapes is None or self._shapes.geometry is not scene.geometry:
            self._shapes = MapPainter(scene.geometry)
        self.scene = scene
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        scene, shapes, colours = self.scene, self._shapes, theme()
        if scene is None or shapes is None:
            return
        zoom = max(self.font().pixelSize() / _TYPE_AS_DESIGNED, 1)
        key, density = Key(scene, self.width() / zoom, colours), zoom * self.devicePixelRatioF()
        frame = Frame.fitting(scene.geometry.core, self.width() / zoom, max(self.height() / zoom - key.height, 1))
        if not self._layers or self._layers[0] != (shapes, frame, colours, density):
            drawn = partial(layer, frame.width, frame.height, density)
            ground = drawn(lambda onto: shapes.paint_ground(onto, frame, colours))
            lines = drawn(lambda onto: shapes.paint_lines(onto, frame, scene, colours))
            self._layers = (shapes, frame, colours, density), ground, lines
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(zoom, zoom)
            painter.drawImage(0, 0, self._layers[1])
            shapes.paint_cells(painter, frame, scene, colours)
            painter.drawImage(0, 0, self._layers[2])
            painter.translate(0, frame.height)
            key.paint(painter)


class WorkshopMap(QWidget):
    def __init__(self, simulator: Simulator) -> None:
        super().__init__()
        self._simulator = simulator
        self.picture, self.choices = Enlarged(), QButtonGroup(self)
        top = QHBoxLayout()
        for index, name in enumerate(_VARIABLES):
            choice = QPushButton(name)
            choice.setCheckable(True)
            self.choices.addButton(choice, index)
            top.addWidget(choice)
        self.choices.buttons()[0].setChecked(True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(top)
        layout.addWidget(self.picture, 1)
        self.choices.buttonClicked.connect(self._show)
        simulator.finished.connect(self._show)
        self._show()

    def _show(self) -> None:
        outcome, variable = self._simulator.outcome, list(_VARIABLES.values())[self.choices.checkedId()]
        shading = shade_average(outcome, variable, years_in_force(outcome), bool(outcome.strategy.rules))
        self.picture.show_scene(Scene(geometry_of(outcome.fishery), outcome.fishery.cells, shading))

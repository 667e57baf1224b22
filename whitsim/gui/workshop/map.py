"""Where a proposal gains and loses, with lettering that can be read across a room."""

from functools import partial

from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from whitsim.drawing.images import layer
from whitsim.drawing.map.frame import Frame
from whitsim.drawing.map.key import Key
from whitsim.drawing.map.painter import MapPainter
from whitsim.drawing.map.scene import Scene
from whitsim.evaluation.maps.scale import Scale
from whitsim.evaluation.maps.shading import shade_average
from whitsim.evaluation.summary import years_in_force
from whitsim.files.maps.geometry import geometry_of
from whitsim.gui.map.canvas import theme
from whitsim.gui.workshop.proposal import Proposal
from whitsim.model.variables import CATCH, EGGS, biomass_variable, spawns_by_weight

_TYPE_AS_DESIGNED = 15
"""The size of the type around it at which the map needs no enlarging."""
_LEAST_REACH = 30.0
"""Of the scale of change, in %, so that a drag from no change has room."""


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
    """Its scale holds still while a slider is held, so that a change of colour is a change in the cell."""

    def __init__(self, proposal: Proposal) -> None:
        super().__init__()
        self._proposal, self._simulator = proposal, proposal.context.simulator
        self._reach, self._is_held = _LEAST_REACH, False
        self.picture, self.choices = Enlarged(), QButtonGroup(self)
        top = QHBoxLayout()
        for index, name in enumerate(("Catch", "Biomass", "")):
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
        self._simulator.finished.connect(self._show)
        proposal.changed.connect(self._take_release)
        self._show()

    def _take_release(self) -> None:
        if self._is_held and not self._proposal.is_being_moved:
            self._show()

    def _show(self) -> None:
        outcome = self._simulator.outcome
        variable = (CATCH, biomass_variable(outcome.fishery), EGGS)[self.choices.checkedId()]
        self.choices.buttons()[-1].setText("Spawners" if spawns_by_weight(outcome.fishery) else "Eggs")
        as_change = bool(outcome.strategy.rules)
        shade = partial(shade_average, outcome, variable, years_in_force(outcome), as_change)
        self._is_held = self._proposal.is_being_moved
        if as_change and not self._is_held:
            self._reach = max(shade().scale.ticks[-1], _LEAST_REACH)
        shading = shade(Scale.of_changes(self._reach) if as_change else None)
        self.picture.show_scene(Scene(geometry_of(outcome.fishery), outcome.fishery.cells, shading))

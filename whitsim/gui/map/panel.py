"""The map of the results with its variable and time slider, and the dashboard's panel for picking cells."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSignalBlocker, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QImage, QPaintEvent
from PySide6.QtWidgets import QSlider, QStackedLayout, QWidget

from whitsim.arrays import Flags
from whitsim.evaluation.maps import OBSERVED_CATCH, Shading, shade, shade_observed
from whitsim.evaluation.periods import periods_in_words
from whitsim.files.report.pictures import caption_of
from whitsim.gui.context import AppContext
from whitsim.gui.controls.cell_tree import CellTree
from whitsim.gui.controls.choices import Chooser, fleet_entries
from whitsim.gui.layouts import hbox, vbox
from whitsim.gui.map.view import MapView, map_table
from whitsim.gui.plots.frame import OUT_OF_DATE, copy_actions
from whitsim.gui.widgets import action, button, exclusive_actions, flexible, label
from whitsim.model.indicators import AnyVariable, variables_offered
from whitsim.model.variables import CATCH, Period, Variable

_MS_A_STEP = {"year": 500, "month": 160}


class TimeBar(QWidget):
    """A slider through the months or fishing years, which can play."""

    def __init__(self) -> None:
        super().__init__()
        self._periods = [""]
        self._play = action(self, "Play", self._toggle)
        self.play, self.slider, self.period = button(self._play), QSlider(Qt.Orientation.Horizontal), label()
        self.play.setFixedWidth(self.fontMetrics().horizontalAdvance("Pause") + 14)
        self.slider.setAccessibleName("Time")
        self.timer = QTimer(self)
        hbox(self.play, (self.slider, 1), self.period, on=self)
        self.slider.valueChanged.connect(self._show_period)
        self.slider.sliderPressed.connect(self._pause)
        self.timer.timeout.connect(self._step)

    def show_periods(self, periods: list[str], by: Period, position: int) -> None:
        """List these periods and move to one, without a signal from the slider."""
        if periods != self._periods:
            self._periods = periods
            self.period.setFixedWidth(max(map(self.fontMetrics().horizontalAdvance, periods[-24:])) + 4)
            self.timer.setInterval(_MS_A_STEP[by])
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, len(periods) - 1)
            self.slider.setPageStep(12 if by == "month" else 5)
            self.slider.setValue(position)
        self.play.setEnabled(len(periods) > 1)
        self._show_period()

    def _show_period(self) -> None:
        self.period.setText(self._periods[self.slider.value()])

    def _toggle(self) -> None:
        if self.timer.isActive():
            self._pause()
            return
        if self.slider.value() == self.slider.maximum():
            self.slider.setValue(0)
        self._play.setText("Pause")
        self.timer.start()

    def _pause(self) -> None:
        self.timer.stop()
        self._play.setText("Play")

    def _step(self) -> None:
        self.slider.setValue(self.slider.value() + 1)
        if self.slider.value() == self.slider.maximum():
            self._pause()

    def hideEvent(self, event: QHideEvent) -> None:
        self._pause()


_AFTER_FIRST_PAINT_MS = 30

_PATIENCE_MS = 200


class MapPanel(QWidget):
    """A compact one is for the dashboard, and waits until the window is on the screen before reading its map."""

    moved = Signal()
    """The map has moved to another month or year."""
    refreshed = Signal()
    """The results, the variable, the fleets or `by` are different."""
    staleness_changed = Signal(bool)

    def __init__(self, context: AppContext, compact: bool = False) -> None:
        super().__init__()
        self._document, self._simulator, self._compact = context.document, context.simulator, compact
        self.by: Period = "year"
        self.position = self._last_whole_year()
        self._waiting = compact
        self.view, self.time = MapView(), TimeBar()
        self.variables = Chooser[AnyVariable]("Variable", {})
        self.periods = Chooser[Period]("Time step", {"By year": "year", "By month": "month"}, 6)
        self.fleet_choice = Chooser("Fleets", fleet_entries(self._document.fishery))
        self.as_change = action(self, "Show the change from the baseline", self._show, short="% change")
        self.as_change.setCheckable(True)
        self.change_button = button(self.as_change)
        top = hbox((self.variables, 1), (self.fleet_choice, 1), self.periods, self.change_button)
        vbox(top, (self.view, 1), self.time, on=self, spacing=3)
        self.fleet_choice.setVisible(not compact)
        self.view.addActions(copy_actions(self, "map", self._title, self.picture, self._table))
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._show_staleness)
        context.simulator.finished.connect(self._patience.stop)
        self.variables.currentIndexChanged.connect(self._show)
        self.fleet_choice.currentIndexChanged.connect(self._show)
        self.periods.currentIndexChanged.connect(self._take_period)
        self.time.slider.valueChanged.connect(self.set_position)
        self.view.cell_clicked.connect(self._tick)
        self._simulator.finished.connect(self._show)
        self._simulator.state_changed.connect(self._take_state)
        self._document.fishery_replaced.connect(self._take_new_fishery)
        self._document.fishery_changed.connect(self._show_boundaries)
        self._document.indicators_changed.connect(self._take_indicators)
        self._document.selection_changed.connect(self._show_selection)
        if self._simulator.has_begun:
            self._show()

    def sizeHint(self) -> QSize:
        return QSize(330, 370) if self._compact else QSize(820, 520)

    @property
    def variable(self) -> AnyVariable:
        return self.variables.value

    @property
    def fleets(self) -> Flags | None:
        return self.fleet_choice.value if self.variable.by_fleet else None

    @property
    def shading(self) -> Shading | None:
        return self.view.scene.shading if self.view.scene else None

    def set_position(self, position: int) -> None:
        position = min(max(position, 0), self.time.slider.maximum())
        if position != self.position:
            self.position = position
            self.time.slider.setValue(position)
            if self.shading:
                self.view.set_shading(self.shading, position)
            self.moved.emit()

    def picture(self) -> QImage:
        self._load()
        if self._shows_observed:
            fishery = self._document.fishery
            return self.view.picture(f"{fishery.name}. {fishery.settings.notice}")
        outcome, stale = self._simulator.outcome, OUT_OF_DATE * self._simulator.out_of_date
        return self.view.picture(stale + caption_of(outcome.fishery, outcome.strategy.name))

    def _last_whole_year(self) -> int:
        return max(self._document.fishery.calendar.steps // 12 - 1, 0)

    def fleets_in_words(self) -> str:
        """The chosen fleets as words to follow a name, such as ", commercial sector". Some variables have none."""
        chosen = "all fleets" if self.fleets is None else self.fleet_choice.currentText()
        return f", {chosen}" if self.variable.by_fleet else ""

    def _variable_entries(self) -> dict[str, AnyVariable]:
        fishery = self._simulator.outcome.fishery
        entries = {}
        for each in variables_offered(fishery, self._document.project.indicators).values():
            name = each.label_in(fishery)
            entries[name if isinstance(each, Variable) else f"{name} (indicator)"] = each
        return entries | ({} if fishery.observed.catch_t is None else {OBSERVED_CATCH: CATCH})

    @property
    def _shows_observed(self) -> bool:
        return self.variables.currentText() == OBSERVED_CATCH

    def _take_indicators(self) -> None:
        before = self.variable
        self.variables.offer(self._variable_entries(), CATCH.label)
        if self.variable != before:
            self._show()

    def _take_period(self) -> None:
        self.by = self.periods.value
        self.position = 12 * self.position if self.by == "month" else self.position // 12
        self._show()

    def _take_new_fishery(self) -> None:
        self.position = self._last_whole_year() * (12 if self.by == "month" else 1)
        self._show()

    def _tick(self, cell: int) -> None:
        ticked = self._document.ticked.copy()
        ticked[cell] = not ticked[cell]
        self._document.tick(ticked)

    def _show(self) -> None:
        outcome = self._simulator.outcome
        periods = periods_in_words(outcome.fishery, self.by)
        self.position = min(self.position, len(periods) - 1)
        self.time.show_periods(periods, self.by, self.position)
        self.variables.offer(self._variable_entries(), CATCH.label)
        self.as_change.setEnabled(bool(outcome.strategy.rules) and not self._shows_observed)
        self.fleet_choice.offer(fleet_entries(outcome.fishery))
        self.fleet_choice.setEnabled(self.variable.by_fleet and self.fleet_choice.count() > 1)
        if self._waiting:
            return
        as_change = self.as_change.isChecked() and bool(outcome.strategy.rules)
        if self._shows_observed:
            shading = shade_observed(outcome.fishery, self.by, self.fleets)
        else:
            shading = shade(outcome, self.variable, self.by, as_change, self.fleets)
        if self.fleets is not None:
            shading = replace(shading, label=shading.label + self.fleets_in_words())
        self._show_boundaries()
        self.view.set_shading(shading, self.position)
        self._show_selection()
        self._take_state()
        self.refreshed.emit()

    def _show_boundaries(self) -> None:
        if not self._waiting:
            self.view.show_fishery(self._document.fishery)

    def _show_selection(self) -> None:
        self.view.set_selected(self._document.ticked)

    def _take_state(self) -> None:
        """A run that ends within a moment shows nothing, so that live update does not flicker."""
        if not (self._simulator.out_of_date and self._simulator.running):
            self._patience.stop()
            self._show_staleness()
        elif not self._patience.isActive():
            self._patience.start()

    def _show_staleness(self) -> None:
        self.view.set_out_of_date(self._simulator.out_of_date)
        self.staleness_changed.emit(self._simulator.out_of_date)

    def _load(self) -> None:
        if self._waiting:
            self._waiting = False
            self._show()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._waiting:
            QTimer.singleShot(_AFTER_FIRST_PAINT_MS, self, self._load)

    def _table(self) -> list[list[object]]:
        self._load()
        outcome, stale = self._simulator.outcome, OUT_OF_DATE * self._simulator.out_of_date
        name = OBSERVED_CATCH if self._shows_observed else stale + outcome.strategy.name
        return map_table(outcome.fishery.cells, name, self.shading, self.position) if self.shading else []

    def _title(self) -> str:
        return self.shading.title(self.position) if self.shading else ""


class CellPanel(QWidget):
    """The one selection of cells, on the map or in a list. It filters every view, and is the scope of a new rule."""

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._document = document = context.document
        self.map, self.tree = MapPanel(context, compact=True), CellTree()
        self.as_map, self.as_list = exclusive_actions(
            self, self._show_choice, ("Cells on the Ma&p", "Map"), ("Cells in a &List", "List")
        )
        self.show_all = action(self, "Show &All Cells", self._clear, "Ctrl+0", "All")
        hint = label(" Click cells to see them alone", scale=0.9)
        flexible(hint)
        top = hbox(button(self.as_map), button(self.as_list), (hint, 1), button(self.show_all), spacing=2)
        self._stack = QStackedLayout()
        vbox(top, self._stack, on=self)
        self._stack.addWidget(self.map)
        self._stack.addWidget(self.tree)
        self.tree.changed.connect(lambda: document.tick(self.tree.ticked()))
        document.fishery_changed.connect(self._show_fishery)
        document.selection_changed.connect(self._show_selection)
        self._show_fishery()

    def _show_choice(self) -> None:
        self._stack.setCurrentWidget(self.map if self.as_map.isChecked() else self.tree)

    def _clear(self) -> None:
        self._document.tick(np.zeros_like(self._document.ticked))

    def _show_fishery(self) -> None:
        self.tree.show_cells(self._document.fishery.cells)
        self._show_selection()

    def _show_selection(self) -> None:
        self.tree.set_ticked(self._document.ticked)
        self.show_all.setEnabled(bool(self._document.ticked.any()))

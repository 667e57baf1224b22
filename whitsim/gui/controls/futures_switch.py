"""The switch that turns futures on and off, with the number of years and of futures."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QSpinBox, QWidget

from whitsim.errors import InputError
from whitsim.gui.dialogs import attempt
from whitsim.gui.document import Document
from whitsim.gui.layouts import hbox
from whitsim.gui.widgets import action, button
from whitsim.model.horizon import MOST_REPLICATES
from whitsim.model.inputs import MOST_YEARS
from whitsim.model.rules.base import RuleError

USUAL_YEARS, USUAL_REPLICATES = 20, 1000


def set_horizon(document: Document, step: str, **horizon: int) -> None:
    """Change the future years, replicates or seed, as one step to undo."""
    try:
        document.change(step, **horizon)
    except RuleError as error:
        raise InputError(
            f"rule {error.number} of strategy {error.strategy!r} needs future years that would be gone. Change or "
            "remove it first; or, to do without uncertainty, set the number of futures to 1"
        ) from None


def turn_on(document: Document, years: int = USUAL_YEARS, replicates: int = USUAL_REPLICATES) -> None:
    set_horizon(document, "Turn Futures On", years=years, replicates=replicates)


class _Count(QSpinBox):
    def __init__(self, name: str, one: str, many: str, most: int, value: int) -> None:
        super().__init__(minimum=1, maximum=most)
        self.setKeyboardTracking(False)
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.setGroupSeparatorShown(True)
        self._units = f" {one}", f" {many}"
        self.show_count(value)
        self.setMinimumWidth(self.sizeHint().width())

    def show_count(self, value: int) -> None:
        with QSignalBlocker(self):
            # Even the same suffix would have the whole window laid out again.
            if self.suffix() != (unit := self._units[value != 1]):
                self.setSuffix(unit)
            self.setValue(value)


class FuturesSwitch(QWidget):
    """While futures are off, its figures are those that a click would turn them on with."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.on = action(self, "&Futures", self._take_click, short="Futures")
        self.on.setCheckable(True)
        self.on.setToolTip("Carry the fishery on past its records, in many uncertain futures")
        self.button = button(self.on)
        self.years = _Count("Years after the records end", "year", "years", MOST_YEARS, USUAL_YEARS)
        self.replicates = _Count(
            "Number of futures; 1 has no uncertainty", "future", "futures", MOST_REPLICATES, USUAL_REPLICATES
        )
        self.replicates.setStepType(QSpinBox.StepType.AdaptiveDecimalStepType)
        self.row = hbox(self.button, self.years, self.replicates, on=self, spacing=2)
        self.years.valueChanged.connect(self._take_figures)
        self.replicates.valueChanged.connect(self._take_figures)
        document.file_changed.connect(self._show)
        self._show()

    def _take_click(self) -> None:
        # The button takes no focus, so a figure that has just been typed is not yet the box's value.
        self.years.interpretText()
        self.replicates.interpretText()
        if not self._document.project.years:
            attempt(self, lambda: turn_on(self._document, self.years.value(), self.replicates.value()))
        else:
            attempt(self, lambda: set_horizon(self._document, "Turn Futures Off", years=0, replicates=1))
        self._show()

    def _take_figures(self) -> None:
        horizon = {"years": self.years.value(), "replicates": self.replicates.value()}
        if self._document.project.years:
            attempt(self, lambda: set_horizon(self._document, "Edit Futures", **horizon))
        self._show()

    def _show(self) -> None:
        project = self._document.project
        self.on.setChecked(project.years > 0)
        self.years.show_count(project.years or self.years.value())
        self.replicates.show_count(project.replicates if project.years else self.replicates.value())

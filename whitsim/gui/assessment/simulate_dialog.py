"""Asking how observations are to be simulated."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from whitsim.errors import InputError
from whitsim.fitting.assessment.samples import ObservationOptions
from whitsim.gui.assessment.numbers import Numbers
from whitsim.gui.widgets import label, say
from whitsim.model.fishery import Fishery
from whitsim.presentation.wording import sentence
from whitsim.records import validated

_ROWS = {
    "catch_noise": ("Catch noise", "%"),
    "fish": ("Aged fish", "in all"),
    "samples": ("Samples", "each of one month and cell"),
    "recruitment_sd": ("Recruitment spread", "0.3 is about ±30%; 0 leaves it"),
    "seed": ("Seed", ""),
}


class SimulateDialog(QDialog):
    asked = Signal(object)

    def __init__(self, parent: QWidget, fishery: Fishery) -> None:
        super().__init__(parent)
        self.setWindowTitle("Simulate Observations")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        form, has_some = QFormLayout(self), bool(fishery.inputs.catch or fishery.inputs.age_samples)
        words = "Noisy catches and ages are drawn from this fishery as if it were the truth, and marked as simulated."
        form.addRow(
            label(words + " They replace its present observations; Undo brings those back." * has_some, wrap=True)
        )
        self.numbers, self.problem = Numbers(form, ObservationOptions(), _ROWS), label(wrap=True)
        self.flat = QCheckBox("Then put flat, wrong values in place of the true ones")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.simulate = self.buttons.addButton("Simulate", QDialogButtonBox.ButtonRole.AcceptRole)
        for widget in (self.flat, self.problem, self.buttons):
            form.addRow(widget)
        self.buttons.accepted.connect(self._ask)
        self.buttons.rejected.connect(self.reject)

    def _ask(self) -> None:
        try:
            if (values := self.numbers.values())["catch_noise"] > 2:
                raise InputError("must be 200% or less", "catch_noise")
            simulation = validated(ObservationOptions, {**values, "flat": self.flat.isChecked()})
        except InputError as error:
            say(self.problem, sentence(self.numbers.marked(error).cause))
            return
        self.asked.emit(simulation)
        self.accept()

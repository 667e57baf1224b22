"""The choices of an assessment, and those for simulating observations to try it on."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QLineEdit, QPushButton, QWidget

from whitsim.errors import InputError
from whitsim.files.observations.movement import read_tags
from whitsim.fitting.assessment.choices import obstacles, usual_estimates
from whitsim.fitting.assessment.data import AssessmentOptions, has_observations, options_of, usable_observations
from whitsim.fitting.assessment.parameters import ParameterLayout
from whitsim.fitting.assessment.samples import ObservationOptions
from whitsim.fitting.movement.data import Recaptures
from whitsim.gui import dialogs
from whitsim.gui.controls.choices import Choice
from whitsim.gui.controls.inputs import NumberInput, TickBoxes
from whitsim.gui.dialogs import dialog_buttons
from whitsim.gui.preview import TABLE_FILES
from whitsim.gui.widgets import flexible, label, mark_wrong, say
from whitsim.model.fishery import Fishery
from whitsim.presentation.wording import sentence
from whitsim.records import Record, validated

_OF_THE_STOCK = {
    "Size of the stock (unfished recruits)": "unfished_recruits",
    "Good and bad years (deviations)": "deviations",
    "Stock left at the start (depletion)": "start_depletion",
    "Sizes and ages caught (selectivity)": "selectivity",
    "Natural deaths (natural mortality)": "natural_mortality",
}
_OF_A_LOGBOOK = {
    "Recruitment": "recruitment",
    "Catchability": "catchability",
    "Month selectivity": "month_selectivity",
    "Male selectivity": "male_selectivity",
    "Cell factors": "cell_factor",
}

_NUMBERS = {
    "catch_weight": ("Weight of catches", ""),
    "age_weight": ("Weight of ages", ""),
    "sex_weight": ("Weight of sexes", ""),
    "recruitment_spread": ("Cohorts’ log spread", ""),
    "most_rounds": ("Most rounds", ""),
}


class AssessmentForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.rows, defaults = QFormLayout(self), AssessmentOptions()
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setVerticalSpacing(3)
        self.estimate, self.routes = TickBoxes(list(_OF_A_LOGBOOK), 2), QLineEdit(placeholderText="age:from:to")
        self.of_the_stock = TickBoxes(list(_OF_THE_STOCK), 1)
        self._boxes = {
            names[text]: box
            for names, group in ((_OF_THE_STOCK, self.of_the_stock), (_OF_A_LOGBOOK, self.estimate))
            for text, box in group.boxes.items()
        }
        self._suited: Fishery | None = None
        self._offered: object = None
        self._fault: InputError | None = None
        self.routes.setToolTip("Shares of the movement table to estimate too, with commas between: 33:1:14, 33:2:14")
        self.errors = Choice([("Normal", "normal"), ("Lognormal", "lognormal")])
        self.errors.setToolTip(
            "Normal errors have one size in each cell and fleet; lognormal ones grow with the catch."
        )
        self.tags = TagsInput()
        self.start = Choice([("The data", "data"), ("The fishery", "fishery")])
        self.rows.addRow(label("Estimate", bold=True))
        self.rows.addRow(self.estimate)
        self.rows.addRow(self.of_the_stock)
        self.rows.addRow("Movement shares", self.routes)
        self.rows.addRow("Movement from tags", self.tags)
        self.rows.addRow(label("Method", bold=True))
        self.rows.addRow("Catch errors", self.errors)
        self.rows.addRow("Start from", self.start)
        self.numbers = NumberRows(self.rows, defaults, _NUMBERS)
        self.numbers.inputs["recruitment_spread"].setToolTip("A weak penalty holds each cohort to its cell’s mean.")
        signals = [self.estimate.changed, self.tags.changed, *(each.changed for each in self.numbers.inputs.values())]
        signals += [
            self.of_the_stock.changed,
            self.routes.textChanged,
            self.errors.currentIndexChanged,
            self.start.currentIndexChanged,
        ]
        for signal in signals:
            signal.connect(self.changed)

    def suit(self, fishery: Fishery) -> None:
        """Offer what the fishery's data can tell, and tick the usual. The user's ticks stay until that changes."""
        if fishery is self._suited:
            return
        self._suited, self._fault = fishery, None
        has_logbook = not fishery.has_unfished_recruits
        usual: Collection[str] = list(_OF_A_LOGBOOK.values())[:-1] if has_logbook else ["unfished_recruits"]
        possible: Collection[str] = _OF_A_LOGBOOK.values() if has_logbook else usual
        try:
            observations = usable_observations(fishery, AssessmentOptions())
            has_logbook, usual = observations.has_logbook, usual_estimates(fishery, observations)
            possible = self._boxes.keys() - obstacles(fishery, observations).keys()
        except InputError as error:
            self._fault = error if has_observations(fishery) else None
        with QSignalBlocker(self):
            if (offered := (set(possible), set(usual))) != self._offered:
                self._offered = offered
                for name, box in self._boxes.items():
                    box.setVisible(name in possible)
                    box.setChecked(name in usual)
        inputs = self.numbers.inputs
        for field in (self.estimate, self.errors, inputs["catch_weight"], inputs["age_weight"], inputs["sex_weight"]):
            self.rows.setRowVisible(field, has_logbook)
        self.rows.setRowVisible(inputs["recruitment_spread"], not fishery.has_unfished_recruits)
        for each in (self.routes, self.tags):
            self.rows.setRowVisible(each, len(fishery.cells) > 1)

    def options(self, fishery: Fishery) -> AssessmentOptions:
        """Return the options as typed, or mark the field at fault and raise an `InputError`."""
        mark_wrong(self.routes, False)
        if self._fault:
            raise self._fault
        estimate = [name for name, box in self._boxes.items() if box.isChecked()]
        routes = [each.strip() for each in self.routes.text().split(",") if each.strip()]
        try:
            options = options_of(
                estimate, routes, catch_errors=self.errors.value, start=self.start.value, **self.numbers.values()
            )
            ParameterLayout(fishery, (), options.routes)
        except InputError as error:
            mark_wrong(self.routes, error.place == "routes")
            raise self.numbers.marked(error) from None
        return options


class NumberRows:
    def __init__(self, form: QFormLayout, defaults: Record, rows: Mapping[str, tuple[str, str]]) -> None:
        """Add a row to the form for each key of the record, with its label and unit. One in % is a share."""
        self._labels = {key: name for key, (name, _) in rows.items()}
        self.inputs = {
            key: NumberInput(name, unit, scale=100 if unit == "%" else 1, digits=9)
            for key, (name, unit) in rows.items()
        }
        for key, field in self.inputs.items():
            field.set_value(getattr(defaults, key))
            form.addRow(self._labels[key], field)

    def values(self) -> dict[str, float]:
        return {key: field.value() for key, field in self.inputs.items()}

    def marked(self, error: InputError) -> InputError:
        """Mark the field that an error is about, and give the error with that field's label."""
        if error.place not in self.inputs:
            return error
        mark_wrong(self.inputs[error.place].edit)
        return InputError(f"{self._labels[error.place]} {error.cause}")


class TagsInput(QPushButton):
    """A button for a file of recaptured tags. One click chooses a file, and the next drops it."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.tags: Recaptures | None = None
        flexible(self)
        self.setToolTip(
            "Fit movement to these recaptures, and the assessment to that movement, in turn until they agree."
        )
        self.clicked.connect(lambda: dialogs.attempt(self, self._choose))
        self._show()

    def _choose(self) -> None:
        path = None if self.tags else dialogs.ask_open(self, "Open Recaptured Tags", TABLE_FILES)
        self.tags = read_tags(path) if path else None
        self._show()
        self.changed.emit()

    def _show(self) -> None:
        self.setText(f"Drop {self.tags.name}".replace("&", "&&") if self.tags else "Choose a file…")


_SIMULATION_NUMBERS = {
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
        if has_some:
            words += " They replace its present observations; Undo brings those back."
        form.addRow(label(words, wrap=True))
        self.numbers, self.problem = NumberRows(form, ObservationOptions(), _SIMULATION_NUMBERS), label(wrap=True)
        self.flat = QCheckBox("Then put flat, wrong values in place of the true ones")
        self.buttons, self.simulate = dialog_buttons(self, "Simulate", self._ask)
        for widget in (self.flat, self.problem, self.buttons):
            form.addRow(widget)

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

"""The choices of an assessment."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from whitsim.errors import InputError
from whitsim.fitting.assessment.data import AssessmentOptions, options_of
from whitsim.fitting.assessment.parameters import ParameterLayout
from whitsim.gui.assessment.numbers import Numbers
from whitsim.gui.assessment.tags_input import TagsInput
from whitsim.gui.controls.lists import Choice
from whitsim.gui.rules.inputs import TickBoxes
from whitsim.gui.widgets import error_colour, label
from whitsim.model.fishery import Fishery

_ESTIMABLE = {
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


class Form(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.rows, defaults = QFormLayout(self), AssessmentOptions()
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setVerticalSpacing(3)
        self.estimate, self.routes = TickBoxes(list(_ESTIMABLE), 2), QLineEdit(placeholderText="age:from:to")
        self.estimate.set_ticked(text for text, name in _ESTIMABLE.items() if name in defaults.estimate)
        self.routes.setToolTip("Shares of the movement table to estimate too, with commas between: 33:1:14, 33:2:14")
        self.errors = Choice([("Normal", "normal"), ("Lognormal", "lognormal")])
        self.errors.setToolTip(
            "Normal errors have one size in each cell and fleet; lognormal ones grow with the catch."
        )
        self.tags = TagsInput()
        self.start = Choice([("The data", "data"), ("The fishery", "fishery")])
        self.rows.addRow(label("Estimate", bold=True))
        self.rows.addRow(self.estimate)
        self.rows.addRow("Movement shares", self.routes)
        self.rows.addRow("Movement from tags", self.tags)
        self.rows.addRow(label("Method", bold=True))
        self.rows.addRow("Catch errors", self.errors)
        self.rows.addRow("Start from", self.start)
        self.numbers = Numbers(self.rows, defaults, _NUMBERS)
        self.numbers.inputs["recruitment_spread"].setToolTip("A weak penalty holds each cohort to its cell’s mean.")
        signals = [self.estimate.changed, self.tags.changed, *(each.changed for each in self.numbers.inputs.values())]
        signals += [self.routes.textChanged, self.errors.currentIndexChanged, self.start.currentIndexChanged]
        for signal in signals:
            signal.connect(self.changed)

    def options(self, fishery: Fishery) -> AssessmentOptions:
        """Or an `InputError`, with the fault marked where it was typed."""
        self.routes.setStyleSheet("")
        estimate = [_ESTIMABLE[text] for text in self.estimate.ticked()]
        routes = [each.strip() for each in self.routes.text().split(",") if each.strip()]
        try:
            options = options_of(
                estimate, routes, catch_errors=self.errors.value, start=self.start.value, **self.numbers.values()
            )
            ParameterLayout(fishery, (), options.routes)
        except InputError as error:
            if error.place == "routes":
                self.routes.setStyleSheet(f"border: 2px solid {error_colour()}")
            raise self.numbers.marked(error) from None
        return options

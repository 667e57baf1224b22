"""A question in a manager's words, with the technical term beside it, and what is assumed if it is not answered."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QFrame, QGridLayout, QRadioButton, QWidget

from whitsim.errors import InputError
from whitsim.fitting.setup.models import RuleOfThumb
from whitsim.fitting.setup.report import range_in_words
from whitsim.gui.controls.inputs import NumberInput
from whitsim.gui.layouts import Space, Stretch, hbox, scaled_to_type, vbox
from whitsim.gui.new_fishery.style import badge, text
from whitsim.gui.widgets import label, mark_wrong, say_or_hide
from whitsim.presentation.formatting import format_number
from whitsim.presentation.wording import sentence
from whitsim.reading import read_typed

Range = tuple[float, float]


class Question(QFrame):
    """One of the `SetupAnswers`, which `name` says."""

    changed = Signal()

    def __init__(self, name: str, words: str, term: str) -> None:
        super().__init__()
        self.name = name
        self.setProperty("look", "row")
        self.wording = vbox(label(words, bold=True, scale=1.1, wrap=True), text(term), spacing=2)
        self.badge, self.reason = badge(), text(look="assumed", wrap=False)
        self.fault = label(wrap=True)
        self.fault.hide()
        self.changed.connect(self.fault.hide)

    def answer(self) -> object:
        """Return what the user has said, or None. An entry that cannot be read raises `InputError`."""
        raise NotImplementedError

    def show_rule(self, rule: RuleOfThumb | None) -> None:
        """Show the rule of thumb that stands in for the answer, if one does."""
        for widget in (self.badge, self.reason):
            widget.setVisible(rule is not None)
            widget.setToolTip(rule.source if rule else "")
        self.reason.setText(rule.reason if rule else "")

    def show_fault(self, cause: str) -> None:
        say_or_hide(self.fault, sentence(f"this {cause}" if cause.startswith("must ") else cause))
        self.setFocus()


class NumberQuestion(Question):
    def __init__(self, name: str, words: str, term: str, unit: str, blank: str = "") -> None:
        """`blank` is shown in the empty field while no rule of thumb can be."""
        super().__init__(name, words, term)
        self._blank = blank
        self.field = NumberInput(words, unit, digits=10)
        self.field.setFixedWidth(scaled_to_type(self, 135))
        self.edit = self.field.edit
        self.setFocusProxy(self.edit)
        assumption = QWidget()
        assumption.setFixedWidth(scaled_to_type(self, 225))
        hbox(self.badge, self.reason, Stretch(1), on=assumption, spacing=6)
        self.column = vbox(
            hbox((self.wording, 1), self.field, assumption, spacing=12), self.fault, on=self, margins=(0, 12, 0, 12)
        )
        self.field.changed.connect(self._take_text)

    def answer(self) -> float | None:
        try:
            return None if self.field.empty else read_typed(self.edit.text())
        except InputError:
            raise InputError("must be a number, or be left empty", self.name) from None

    def show_rule(self, rule: RuleOfThumb | None) -> None:
        super().show_rule(rule if self.field.empty else None)
        figures = 3 if rule and rule.value > 1 else 2
        self.edit.setPlaceholderText(format_number(rule.value, figures) if rule else self._blank)

    def show_fault(self, cause: str) -> None:
        super().show_fault(cause)
        mark_wrong(self.edit)

    def _take_text(self) -> None:
        """The field would mark a number below 0, which t0 often is."""
        try:
            self.answer()
            mark_wrong(self.edit, False)
        except InputError:
            mark_wrong(self.edit)
        self.changed.emit()


class DepletionQuestion(Question):
    """A choice among ranges of the unfished stock that have plain names, one of the user's own, or none."""

    def __init__(self, name: str, words: str, term: str, ranges: Sequence[tuple[str, Range]]) -> None:
        super().__init__(name, words, term)
        self._ranges = [ends for _, ends in ranges]
        self.choices = [QRadioButton(each) for each, _ in ranges]
        self.own, self.unknown = QRadioButton("My own range"), QRadioButton("I don’t know")
        self.low, self.high = (NumberInput(f"{end}: {words}", "%", 100, 100, 5) for end in ("Least", "Most"))
        self.unknown.setChecked(True)
        self.setFocusProxy(self.choices[0])
        self._group, grid = QButtonGroup(self), QGridLayout()
        grid.setVerticalSpacing(7)
        grid.setColumnMinimumWidth(0, scaled_to_type(self, 270))
        grid.setColumnStretch(1, 1)
        besides = [hbox(text(range_in_words(ends))) for ends in self._ranges]
        besides += [hbox(self.low, label("to"), self.high, Stretch(1), spacing=6)]
        besides += [hbox(self.badge, self.reason, Stretch(1), spacing=6)]
        for row, (button, beside) in enumerate(zip([*self.choices, self.own, self.unknown], besides, strict=True)):
            self._group.addButton(button, row)
            grid.addWidget(button, row, 0)
            grid.addLayout(beside, row, 1)
            grid.setRowMinimumHeight(row, self.badge.maximumHeight())
        self.column = vbox(self.wording, Space(2), grid, self.fault, on=self, margins=(0, 12, 0, 14), spacing=6)
        self._group.idToggled.connect(self.changed)
        for field in (self.low, self.high):
            field.changed.connect(self._take_own)

    def answer(self) -> Range | None:
        if not self.own.isChecked():
            return None if self.unknown.isChecked() else self._ranges[self._group.checkedId()]
        try:
            low, high = sorted((self.low.value(), self.high.value()))
        except InputError:
            low = high = 0.0
        if low < 0.01:
            raise InputError("give both ends of your range, as percentages from 1 to 100", self.name)
        return low, high

    def show_rule(self, rule: RuleOfThumb | None) -> None:
        super().show_rule(rule if self.unknown.isChecked() else None)
        if rule:
            self.reason.setText(f"{range_in_words(rule.value)}, {rule.reason}")

    def _take_own(self) -> None:
        self.own.setChecked(True)
        self.changed.emit()

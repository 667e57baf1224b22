"""Putting a fit into the fishery: its units, where it goes, and what it would change."""

from dataclasses import replace

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QWidget,
)

from whitsim.errors import InputError
from whitsim.fitting.applying.data import AGE_COUNTS, UNITS, DataUnits, guessed_ages, guessed_units
from whitsim.fitting.applying.destinations import destinations_for, guessed_destinations
from whitsim.fitting.applying.fishery import SUBJECTS, EstimateUse, estimates_of
from whitsim.fitting.applying.report import preview
from whitsim.gui import dialogs
from whitsim.gui.context import AppContext
from whitsim.gui.controls.choices import narrow, refill
from whitsim.gui.controls.inputs import NumberInput
from whitsim.gui.estimate.setup import FitSetup, title_case
from whitsim.gui.findings import FindingView
from whitsim.gui.layouts import side_form
from whitsim.gui.runner import LatestJob
from whitsim.gui.widgets import label, side_label
from whitsim.model.fishery import Fishery
from whitsim.model.strategy import Strategy
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import round_significant
from whitsim.presentation.wording import listed, sentence

_GUESS = " (a guess)"


class UseDialog(QDialog):
    """Asks how to put a fit into the fishery. It raises `InputError` if the fit has nothing that a fishery can take."""

    def __init__(self, parent: QWidget, context: AppContext, setup: FitSetup, finding: Finding) -> None:
        self._estimates = estimates = estimates_of(finding.figures)
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._context, self._fishery, self._subject = context, context.document.fishery, SUBJECTS[estimates[0]["kind"]]
        self.setWindowTitle(f"Use the {title_case(self._subject)} in {self._fishery.name}")
        self._source, self._simulated = _source_of(setup, finding), bool(finding.figures.get("simulated"))
        self._model = finding.figures.get("best") or ""
        self._job = LatestJob(self, context.runner)
        self._after: Fishery | None = None
        self.view, self._form = FindingView(), QFormLayout()
        self.units: dict[str, QComboBox] = {}
        self.ages, self.limit = narrow(QComboBox(maxVisibleItems=20)), NumberInput("the limit", "mm", most=100_000)
        self.places = {place: narrow(QComboBox()) for place in destinations_for(self._fishery, estimates[0]["kind"])}
        self._ask_units()
        self._ask_places(setup.subset)
        self._ask_limit()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.use = buttons.addButton("&Use in fishery", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._put_in)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self._job.cancel)
        self._lay_out(buttons)
        for box in (*self.units.values(), self.ages, *self.places.values()):
            box.currentIndexChanged.connect(self._work_out)
        self.limit.changed.connect(self._work_out)
        self._work_out()

    def _ask_units(self) -> None:
        first = next(estimate for estimate in self._estimates if estimate["values"])
        guess = guessed_units(first, self._fishery)
        if guess:
            self._form.addRow(label("The data", bold=True))
        for what, unit in guess.items():
            is_guess = unit != first["units"][what]
            self.units[what] = box = narrow(QComboBox())
            refill(box, {each: each + _GUESS if each == unit and is_guess else each for each in UNITS[what]})
            box.setCurrentIndex(box.findData(unit))
            self._form.addRow(f"Unit of {what}", box)
        if "age" in guess:
            refill(self.ages, AGE_COUNTS)
            self.ages.setCurrentIndex(self.ages.findData(guessed_ages(self._estimates)))
            self.ages.setAccessibleName("Ages are")
            self._form.addRow(
                label("The fishery counts age in months, from 1 in the birth month. These ages are:", wrap=True)
            )
            self._form.addRow(self.ages)

    def _ask_places(self, subset: str) -> None:
        self._form.addRow(label("Where it goes", bold=True))
        guess = guessed_destinations(self._estimates, list(self.places), subset)
        for place, box in self.places.items():
            box.addItem("Keep as it is")
            for at, estimate in enumerate(self._estimates):
                if estimate["values"]:
                    box.addItem(estimate["group"] or "This fit", at)
            box.setCurrentIndex(max(box.findData(guess.get(place)), 0))
            box.setAccessibleName(place.name)
            self._form.addRow(side_label(place.name, 11 * self.fontMetrics().height()), box)

    def _ask_limit(self) -> None:
        self._form.addRow(label("To see the effect", bold=True))
        self._form.addRow("Try a size limit of", self.limit)
        self.limit.setToolTip("For this comparison only: it is not added to the project")
        if now := float(self._fishery.size_limits[-1].max()):
            self.limit.set_value(round_significant(1.1 * now, 2))

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        row = QHBoxLayout(self)
        self._form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        row.addLayout(side_form(self._form, 320, buttons))
        row.addWidget(self.view, 1)
        self.resize(QSize(1150, 660).boundedTo(self.screen().availableSize()))

    def _work_out(self) -> None:
        self._job.cancel()
        self.use.setEnabled(False)
        self.view.set_stale(True)
        reading = DataUnits(
            {what: box.currentData() for what, box in self.units.items()}, self.ages.currentData() or "exact"
        )
        places = {place: box.currentData() for place, box in self.places.items() if box.currentIndex()}
        use, fishery = (
            EstimateUse(self._estimates, places, reading, self._source, self._simulated, model=self._model),
            self._fishery,
        )
        try:
            strategies = self._strategies()
        except InputError as error:
            self._refuse(error)
            return
        self._job.start(
            "",
            lambda progress: preview(use, fishery, strategies, progress),
            self._show,
            long=True,
            on_error=self._refuse,
        )

    def _strategies(self) -> list[Strategy]:
        tried = [] if self.limit.empty else [self.limit.value()]
        limits = [Strategy(f"A size limit of {mm:g} mm", [{"kind": "size_limit", "mm": mm}]) for mm in tried]
        return limits + [each for each in [self._context.document.current] if each.rules]

    def _show(self, done: tuple[Fishery, Finding]) -> None:
        self._after, finding = done
        guesses = [f"{what} ({box.currentData()})" for what, box in self.units.items() if _GUESS in box.currentText()]
        cautions = list(finding.cautions)
        if guesses:
            cautions.append(f"The data do not give the unit of {listed(guesses, joiner='or')}. Check the guess.")
        self.view.show_finding(replace(finding, cautions=cautions))
        self.use.setEnabled(True)

    def _refuse(self, error: InputError) -> None:
        self.view.show_problem(sentence(error.cause if error.place.endswith("_unit") else str(error)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter after a limit to try is not a decision to change the fishery.
        if not (self.limit.edit.hasFocus() and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)

    def _put_in(self) -> None:
        document, after = self._context.document, self._after
        step = f"Use {title_case(self._subject)}"
        if after and dialogs.attempt(self, lambda: document.edit_fishery(step, after.inputs)):
            news = f"The baseline and every strategy now have the new {self._subject}."
            dialogs.announce(self, news, document.undo_stack)
            self.accept()


def _source_of(setup: FitSetup, finding: Finding) -> str:
    said = [f"{name}: {words}" for name, words in setup.in_words()[1:]]
    count = f", n = {finding.figures['n']:,}" if "n" in finding.figures else ""
    best = f" (best: {finding.figures['best']})" if "best" in finding.figures else ""
    return f"{finding.title}{best}, from {setup.source.name}{count}; {'; '.join(said)}"

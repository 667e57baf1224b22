"""The dialog that holds the five steps, gathers their answers, and hands the new fishery to the main window."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QHideEvent, QShowEvent
from PySide6.QtWidgets import QDialog, QStackedWidget, QWidget

from whitsim.errors import InputError
from whitsim.fitting.setup.data import SetupAnswers
from whitsim.fitting.setup.fit import FisheryDraft
from whitsim.fitting.setup.models import rules_of_thumb
from whitsim.fitting.setup.report import NewFishery
from whitsim.gui import dialogs
from whitsim.gui.controls.futures_switch import USUAL_REPLICATES, USUAL_YEARS
from whitsim.gui.layouts import Space, Stretch, hbox, vbox
from whitsim.gui.new_fishery.catches import CatchesStep
from whitsim.gui.new_fishery.check import CheckStep
from whitsim.gui.new_fishery.steps import FishStep, RulesStep, Step, StockStep
from whitsim.gui.new_fishery.style import StepBar, panel, push_button, style_sheet, text
from whitsim.gui.runner import Runner
from whitsim.gui.widgets import flexible, label
from whitsim.model.calendar import iso_month
from whitsim.model.project import Project
from whitsim.model.strategy import Strategy
from whitsim.presentation.formatting import format_exact, round_significant
from whitsim.records import validated

TakeProject = Callable[[Project], bool]
"""It puts a project in the main window, and returns whether the user let it."""
_FIRST_CUT = 0.8


def open_wizard(window: QWidget, runner: Runner, take: TakeProject) -> None:
    """Show the wizard over the window. It keeps its answers, so that the user can come back and change one."""
    wizard = window.findChild(NewFisheryWizard) or NewFisheryWizard(window, runner, take)
    wizard.setGeometry(window.geometry())
    wizard.open()


def first_project(made: NewFishery) -> Project:
    """Give a new fishery futures, and two strategies to compare and to edit: a cut in effort, and one in catch."""
    calendar = made.fishery.calendar
    start = {"from": iso_month(calendar.start + 12 * len(calendar.fishing_years))}
    recent = made.draft.yearly_catch_t[: calendar.steps // 12][-3:].mean()
    strategies = []
    if recent > 0:
        tonnes = round_significant(_FIRST_CUT * recent, 2)
        strategies = [
            Strategy("20% less effort", [{"kind": "effort", "factor": _FIRST_CUT, **start}]),
            Strategy(f"Quota of {format_exact(tonnes)} t", [{"kind": "quota", "tonnes": tonnes, **start}]),
        ]
    return Project(
        made.fishery,
        strategies,
        years=USUAL_YEARS,
        replicates=USUAL_REPLICATES,
        chosen=0 if strategies else None,
        overlaid=frozenset(each.name for each in strategies),
    )


class NewFisheryWizard(QDialog):
    def __init__(self, window: QWidget, runner: Runner, take: TakeProject) -> None:
        super().__init__(window)
        self.setWindowTitle("New Fishery")
        self.setAcceptDrops(True)
        self._window, self._runner, self._take = window, runner, take
        self.catches, self.fish, self.rules = CatchesStep(runner), FishStep(), RulesStep()
        self.stock, self.check = StockStep(), CheckStep(runner)
        self.steps: list[Step] = [self.catches, self.fish, self.rules, self.stock, self.check]
        self.bar, self._pages, self._name = (
            StepBar([step.title for step in self.steps]),
            QStackedWidget(),
            text(wrap=False),
        )
        self.back, self.next = push_button("←  Back"), push_button("", "primary")
        self.revise = push_button("No, change what I know")
        self.close_button, self.restart = push_button("Close", "link"), push_button("Start again", "link")
        self._lay_out()
        for step in self.steps:
            step.changed.connect(self._show)
        self.bar.chosen.connect(self.go_to)
        self.back.clicked.connect(lambda: self.go_to(self.current - 1))
        self.next.clicked.connect(self._go_on)
        self.revise.clicked.connect(lambda: self._go_to_answer("depletion"))
        self.close_button.clicked.connect(self.reject)
        self.restart.clicked.connect(self._start_again)
        self.check.change_asked.connect(self._go_to_answer)
        self._show()

    def _lay_out(self) -> None:
        flexible(self._name)
        self.next.setDefault(True)
        self.close_button.setToolTip("Your answers are kept until you leave WhitSim.")
        for step in self.steps:
            self._pages.addWidget(step)
        title = label("Set up my fishery", bold=True, scale=1.2)
        header = hbox(title, (self._name, 1), self.bar, margins=(32, 12, 32, 12), spacing=10)
        footer = hbox(
            *(self.back, self.close_button, Space(6), self.restart, Stretch(1), self.revise, self.next),
            margins=(32, 10, 32, 10),
            spacing=14,
        )
        body = panel("canvas", vbox(self._pages))
        vbox(panel("header", header), (body, 1), panel("footer", footer), on=self, spacing=0)
        self.setStyleSheet(style_sheet())

    @property
    def current(self) -> int:
        return self._pages.currentIndex()

    def go_to(self, index: int) -> None:
        """Show a step, or else the first before it whose answers need attention."""
        draft = None
        if index > self.current:
            if self.catches.records is None:
                return
            try:
                draft = FisheryDraft.of(self.catches.records, self._answers(self.steps[:index]))
            except InputError as error:
                step = self._step_of(error.place)
                if self.steps.index(step) < index:
                    self._turn_to(step)
                    step.questions[error.place].show_fault(error.cause)
                    return
        if draft and "maturity" in draft.assumed and self.current <= 1 and self.fish.plea.isHidden():
            self.fish.plea.show()
            self._go_to_answer("maturity")
            return
        self._turn_to(self.steps[index])
        if draft and self.steps[index] is self.check:
            self.check.check(draft, self.catches.boundaries)

    def _go_on(self) -> None:
        if self.steps[self.current] is not self.check:
            self.go_to(self.current + 1)
        elif made := self.check.result:
            dialogs.attempt(self, lambda: self._finish(made))

    def _finish(self, made: NewFishery) -> None:
        if self._take(first_project(made)):
            self.accept()
            dialogs.announce(
                self._window, "Here are two strategies to start from. Change their rules, or add your own."
            )

    def _start_again(self) -> None:
        if dialogs.confirm(self, "Clear the catches and all of your answers?"):
            self.reject()
            self.deleteLater()
            fresh = NewFisheryWizard(self._window, self._runner, self._take)
            fresh.setGeometry(self.geometry())
            fresh.open()

    def _step_of(self, answer: str) -> Step:
        return next((step for step in self.steps if answer in step.questions), self.catches)

    def _go_to_answer(self, answer: str) -> None:
        self._turn_to(step := self._step_of(answer))
        if answer in step.questions:
            step.questions[answer].setFocus()

    def _turn_to(self, step: Step) -> None:
        if step is not self.check:
            self.check.stop()
        self._pages.setCurrentWidget(step)
        step.setFocus()
        self._show()

    def _answers(self, steps: list[Step]) -> SetupAnswers:
        given = {name: question.answer() for step in steps for name, question in step.questions.items()}
        given |= {name: value for step in steps for name, value in step.other_answers().items()}
        return validated(SetupAnswers, {name: value for name, value in given.items() if value is not None})

    def _usable_answers(self) -> SetupAnswers:
        """Gather the answers as they are being typed, passing over any that cannot be used yet."""
        given = {name: value for step in self.steps for name, value in step.other_answers().items() if value}
        for step in self.steps:
            for name, question in step.questions.items():
                with suppress(InputError):
                    given[name] = getattr(validated(SetupAnswers, {name: question.answer()}), name)
        return validated(SetupAnswers, given)

    def _show(self) -> None:
        step, records = self.steps[self.current], self.catches.records
        if records:
            self.stock.take_catches(records)
            answers = self._usable_answers()
            rules = rules_of_thumb(answers, records)
            known = answers.model_dump(exclude_none=True) | {name: rule.value for name, rule in rules.items()}
            step.show_known(records, known, rules)
        is_last = step is self.check
        self.bar.show_step(self.current)
        self._name.setText(self.catches.name.text())
        self.back.setVisible(self.current > 0)
        self.restart.setVisible(records is not None)
        self.revise.setVisible(is_last)
        self.next.setEnabled(bool(self.check.result if is_last else records))
        if is_last:
            self.next.setText("Yes, try strategies  →")
        elif step is self.fish and not self.fish.plea.isHidden():
            self.next.setText("Go on with the rule of thumb  →")
        else:
            self.next.setText("Next  →")

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._take_palette()
        if self.steps[self.current] is self.check and not self.check.result:
            self._turn_to(self.stock)
        self.steps[self.current].setFocus(Qt.FocusReason.OtherFocusReason)

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.check.stop()
        super().hideEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self._take_palette()
        super().changeEvent(event)

    def _take_palette(self) -> None:
        if (sheet := style_sheet()) != self.styleSheet():
            self.setStyleSheet(sheet)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if self.current == 0 and any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.catches.open(next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()))

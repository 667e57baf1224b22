"""What the search windows share: a form, a run with progress and Cancel, and a finding that can go out of date."""

from collections.abc import Callable
from functools import partial
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QVBoxLayout,
    QWidget,
)

from whitsim.errors import InputError
from whitsim.evaluation.areas import areas_of
from whitsim.evaluation.metrics import metrics_of, terms
from whitsim.evaluation.search.question import Question
from whitsim.gui.context import AppContext
from whitsim.gui.controls.choices import narrow, refill
from whitsim.gui.controls.run_bar import RunBar
from whitsim.gui.findings import FindingView
from whitsim.gui.layouts import side_form
from whitsim.gui.scorecard.offer import FuturesOffer
from whitsim.gui.widgets import label, say
from whitsim.model.strategy import Strategy, make_plan
from whitsim.presentation.wording import sentence
from whitsim.progress import Progress

Result = TypeVar("Result")


def choice() -> QComboBox:
    box = narrow(QComboBox(maxVisibleItems=24))
    box.view().setMinimumWidth(box.fontMetrics().averageCharWidth() * 48)
    return box


class SearchPane(QWidget, Generic[Result]):
    """A search is too long to follow every edit, so it runs when asked. A subclass fills `form`, then calls `begin`."""

    outlasts_years = True

    def __init__(self, context: AppContext, title: str, verb: str, doing: str, hint: str) -> None:
        super().__init__()
        self.setWindowTitle(title)
        self.document = context.document
        self.result: Result | None = None
        self._answered: object = None
        self._seen: object = None
        self._laid_out_for = self.document.fishery.recorded
        self.view, self.form = FindingView(), QFormLayout()
        self.subject, self.runs, self.message = label(wrap=True), label(wrap=True), label(wrap=True)
        self.hint = label(hint, scale=1.1, wrap=True)
        self.measure, self.term, self.region = choice(), choice(), choice()
        self.futures, self.bar = FuturesOffer(self.document), RunBar(context.runner, doing)
        self.bar.run.setText(verb)
        self.bar.run.clicked.connect(self.start)
        self._lay_out()

    def _lay_out(self) -> None:
        self.column, row = QVBoxLayout(), QHBoxLayout(self)
        self.form.setVerticalSpacing(5)
        self.column.addWidget(self.subject)
        self.column.addLayout(self.form)
        self.column.addWidget(self.runs)
        self.column.addWidget(self.futures)
        self.column.addStretch()
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hint.setMargin(60)
        row.setContentsMargins(8, 6, 8, 6)
        row.addLayout(side_form(self.column, 310, self.message, self.bar))
        row.addWidget(self.hint, 1)
        row.addWidget(self.view, 1)
        self.view.hide()

    def begin(self) -> None:
        refill(self.region, {name: name or "Whole fishery" for name in areas_of(self.document.fishery)})
        for text, box in (("Over", self.term), ("In", self.region)):
            self.form.addRow(text, box)
            box.currentIndexChanged.connect(self.take_edit)
        self.form.setRowVisible(self.region, self.region.count() > 1)
        self.document.file_changed.connect(self._follow)
        self._follow()

    def strategy(self) -> Strategy:
        return self.document.current

    def question(self) -> Question:
        term, region = self.term.currentData() or "all", self.region.currentData()
        return Question.of(self.document.project, self.strategy(), term, region)

    def offer(self, question: Question) -> None:
        """Bring the form's choices into line with the project."""
        raise NotImplementedError

    def asked(self, question: Question) -> Any:
        """What the form asks, fit to compare; or an `InputError`, with the fault marked where it was typed."""
        raise NotImplementedError

    def work(self, question: Question, asked: Any) -> Callable[[Progress], Any]:
        raise NotImplementedError

    def present(self, result: Result) -> None:
        raise NotImplementedError

    def take_edit(self) -> None:
        request = self._request()
        self.bar.run.setEnabled(request is not None)
        self.view.set_stale(request != self._answered)

    def start(self) -> None:
        if request := self._request():
            self.bar.start(self.work(*request), partial(self._take, request))

    def _request(self) -> tuple[Question, Any] | None:
        try:
            question = self.question()
            metrics = metrics_of(question.fishery, question.is_uncertain, question.region)
            refill(self.measure, {each.name: each.label for each in metrics})
            asked = self.asked(question)
        except InputError as error:
            self._complain(error)
            return None
        self.message.hide()
        return question, asked

    def _take(self, request: object, result: Any) -> None:
        if isinstance(result, InputError):
            self._complain(result)
            return
        self.result, self._answered = result, request
        self.hint.hide()
        self.view.show()
        self.present(result)
        self.take_edit()

    def _complain(self, error: InputError) -> None:
        say(self.message, sentence(error.cause))
        self.message.show()

    def _follow(self) -> None:
        project, fishery = self.document.project, self.document.fishery
        state = fishery, self.strategy(), self.document.current, project.replicates, project.seed
        # The window closes its sub-windows when the cells or fleets change, but they live until the next event.
        if state == self._seen or not self._laid_out_for.is_laid_out_like(fishery.recorded):
            return
        self._seen, is_uncertain = state, project.horizon.is_uncertain
        first = make_plan(fishery, self.strategy()).first_step or 0
        refill(self.term, {term.name: term.in_words(fishery) for term in terms(fishery, first)})
        self.subject.setText(f"Strategy: {self.strategy().name}")
        single = "Single runs, with no uncertainty." if project.years else "A replay of the recorded years."
        self.runs.setText(f"Each run has the same {project.replicates:,} futures." if is_uncertain else single)
        self.futures.follow()
        self.offer(self.question())
        self.take_edit()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.document.file_changed.disconnect(self._follow)
        self.bar.stop()

    def sizeHint(self) -> QSize:
        return QSize(1085, 520)

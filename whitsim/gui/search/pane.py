"""What the search windows share: a form, a run that can be cancelled, and the input that chooses what to vary."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, QSize, Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QLineEdit,
    QPushButton,
)

from whitsim.errors import InputError
from whitsim.evaluation.areas import areas_of
from whitsim.evaluation.metrics.catalogue import metrics_of
from whitsim.evaluation.periods import terms
from whitsim.evaluation.search.data import SearchProblem
from whitsim.evaluation.search.fields import RuleField, effort_from_now, fields_of
from whitsim.evaluation.search.report import EVERY_METRIC
from whitsim.evaluation.search.values import DEFAULT_STEPS, even_step
from whitsim.gui import dialogs
from whitsim.gui.context import AppContext, SubWindow
from whitsim.gui.controls.choices import narrow, refill
from whitsim.gui.controls.progress import ProgressStrip
from whitsim.gui.findings import FindingView
from whitsim.gui.layouts import Stretch, hbox, side_form, vbox
from whitsim.gui.runner import LatestJob
from whitsim.gui.scorecard.pane import FuturesOffer
from whitsim.gui.widgets import label, mark_wrong, say_or_hide
from whitsim.model.strategy import Strategy, make_plan
from whitsim.presentation.wording import sentence
from whitsim.progress import Progress

Result = TypeVar("Result")


def narrow_box() -> QComboBox:
    box = narrow(QComboBox(maxVisibleItems=24))
    box.view().setMinimumWidth(box.fontMetrics().averageCharWidth() * 48)
    return box


class SearchPane(SubWindow, Generic[Result]):
    """A form beside a finding. A search is too long to follow every edit, so it runs when asked.

    A subclass fills `form`, and then calls `begin`.
    """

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
        self.measure, self.term, self.region = narrow_box(), narrow_box(), narrow_box()
        self._job, self._job_label = LatestJob(self, context.runner), doing
        self.futures, self.bar = FuturesOffer(self.document), ProgressStrip(self._job, verb)
        self.bar.run.clicked.connect(self.start)
        self._lay_out()

    def _lay_out(self) -> None:
        self.form.setVerticalSpacing(5)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hint.setMargin(60)
        self.column = vbox(self.subject, self.form, self.runs, self.futures, Stretch())
        side = side_form(self.column, 310, self.message, self.bar)
        hbox(side, (self.hint, 1), (self.view, 1), on=self, margins=(8, 6, 8, 6))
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

    def problem(self) -> SearchProblem:
        term, region = self.term.currentData() or "all", self.region.currentData()
        return SearchProblem.of(self.document.project, self.strategy(), term, region)

    def offer(self, problem: SearchProblem) -> None:
        """Bring the form's choices into line with the project."""
        raise NotImplementedError

    def asked(self, problem: SearchProblem) -> Any:
        """Return what the form asks, in a form that can be compared, or mark the fault and raise an `InputError`."""
        raise NotImplementedError

    def work(self, problem: SearchProblem, asked: Any) -> Callable[[Progress], Any]:
        raise NotImplementedError

    def present(self, result: Result) -> None:
        raise NotImplementedError

    def take_edit(self) -> None:
        request = self._request()
        self.bar.run.setEnabled(request is not None)
        self.view.set_stale(request != self._answered)

    def start(self) -> None:
        if request := self._request():
            take = partial(self._take, request)
            self._job.start(self._job_label, self.work(*request), take, long=True, on_error=take)

    def _request(self) -> tuple[SearchProblem, Any] | None:
        try:
            problem = self.problem()
            metrics = metrics_of(problem.fishery, problem.is_uncertain, problem.region)
            refill(self.measure, {each.name: each.label for each in metrics})
            asked = self.asked(problem)
        except InputError as error:
            self._complain(error)
            return None
        self.message.hide()
        return problem, asked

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
        say_or_hide(self.message, sentence(error.cause))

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
        self.offer(self.problem())
        self.take_edit()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.document.file_changed.disconnect(self._follow)
        self._job.cancel()

    def sizeHint(self) -> QSize:
        return QSize(1085, 520)


Read = TypeVar("Read")


class FieldInput(QObject):
    """A field and its values, which follow the strategy until the user types some."""

    changed = Signal()

    def __init__(self, parent: QObject, steps: int = DEFAULT_STEPS, nothing: str = "") -> None:
        """`steps` is 0 for a range alone. `nothing` is the text of the choice of no field, if there is one."""
        super().__init__(parent)
        self.box, self.values = narrow_box(), QLineEdit()
        self.values.setToolTip(
            "A list, as 200, 300, 500, or a range, as 50% to 100% by 10%" if steps else "As 0% to 100%"
        )
        self._steps, self._nothing = steps, nothing
        self._fields: dict[str, RuleField] = {}
        self._problem: SearchProblem | None = None
        self._filled: tuple[RuleField | None, str] = None, ""
        self.box.currentIndexChanged.connect(self._take_choice)
        self.values.textEdited.connect(self.changed)

    @property
    def field(self) -> RuleField | None:
        return self._fields.get(self.box.currentData())

    def offer(self, problem: SearchProblem, fields: Sequence[RuleField]) -> None:
        self._problem, self._fields = problem, {field.name: field for field in fields}
        refill(self.box, ({"": self._nothing} if self._nothing else {}) | {each.name: each.heading for each in fields})
        self._fill()

    def read(self, reader: Callable[[tuple[str, str]], Read]) -> Read:
        """Pass the field's name and values to `reader`, and outline the values if it refuses them."""
        try:
            found = reader((self.box.currentData(), self.values.text()))
        except InputError:
            mark_wrong(self.values)
            raise
        mark_wrong(self.values, False)
        return found

    def _take_choice(self) -> None:
        self._fill()
        self.changed.emit()

    def _fill(self) -> None:
        field, text = self.field, ""
        if field and self._problem:
            low, high = self._problem.default_range(field)
            step = f" by {field.format_bare(even_step(high - low, self._steps, field.is_whole))}" if self._steps else ""
            text = f"{field.format_bare(low)} to {field.format_bare(high)}{step}".replace(",", "")
        if field != self._filled[0] or self.values.text() == self._filled[1]:
            self.values.setText(text)
            mark_wrong(self.values, False)
        self._filled = field, text


class FieldPane(SearchPane[Result]):
    """A search that varies a strategy's numbers. One of its results is `picked`, and can be added to the project."""

    def __init__(self, context: AppContext, title: str, verb: str, doing: str, hint: str) -> None:
        super().__init__(context, title, verb, doing, hint)
        self.picked: Strategy | None = None
        self._added: list[tuple[Strategy, Strategy]] = []
        """Each strategy that was added, with the one that its search began from."""
        self._source = self.document.current
        self.add = QPushButton()
        self.add.setToolTip("Click a point of the plot, and then add its strategy to the project")
        self.add.clicked.connect(self._add)
        self.view.buttons.addWidget(self.add)
        self._is_widened = False
        self.view.tables.tabs.currentChanged.connect(self._give_room)
        self.pick(None)

    def strategy(self) -> Strategy:
        own = self._own()
        return own if fields_of(own) else effort_from_now(self.document.fishery, own)

    def offer(self, problem: SearchProblem) -> None:
        if not fields_of(own := self._own()):
            when = " from now on" if problem.fishery.past else ""
            self.subject.setText(
                f"{own.name} has no rule to vary, so this varies all effort{when}. "
                "To vary anything else, choose a strategy or add a rule."
            )

    def start(self) -> None:
        self._source = self._own()
        super().start()

    def pick(self, strategy: Strategy | None, words: str = "") -> None:
        self.picked = strategy
        self.add.setEnabled(strategy is not None)
        self.add.setText(f"Add as strategy: {words}" if words else "Add as strategy")

    def _give_room(self, index: int) -> None:
        """The table of every metric is too wide to share the window with the plot."""
        both, _, table = self.view.parts
        is_wide = self.view.tables.tabs.tabText(index) == EVERY_METRIC
        if is_wide and both.isChecked():
            self._is_widened = True
            table.trigger()
        elif not is_wide:
            if self._is_widened and table.isChecked():
                both.trigger()
            self._is_widened = False

    def _own(self) -> Strategy:
        """Adding a strategy shows it, but the search that found it stays with the one that it began from."""
        document = self.document
        sources = (source for added, source in self._added if added.rules == document.current.rules)
        return next((each for each in sources if each in document.strategies), document.current)

    def _add(self) -> None:
        document, picked = self.document, self.picked
        assert picked is not None
        self._added.insert(0, (picked, self._source))
        if same := [index for index, each in enumerate(document.strategies) if each.rules == picked.rules]:
            document.choose(same[0])
            dialogs.announce(self, f"The project has this strategy already, as {document.current.name}.")
        elif dialogs.attempt(self, lambda: document.add_strategy(picked, "Add Strategy from Search")):
            dialogs.announce(self, f"Added {document.current.name}.")

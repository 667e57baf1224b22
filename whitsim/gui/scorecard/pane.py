"""What the comparison's sub-windows share: slow work that follows the project, and a pane that shows its finding."""

from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, QSize, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QPushButton

from whitsim.errors import InputError
from whitsim.evaluation.areas import areas_of
from whitsim.evaluation.comparison.evaluate import PerformanceCache, PerformanceTable, StrategyComparison
from whitsim.evaluation.periods import terms
from whitsim.gui.context import AppContext, SubWindow
from whitsim.gui.controls.choices import Chooser
from whitsim.gui.controls.futures_switch import USUAL_YEARS, turn_on
from whitsim.gui.controls.progress import ProgressStrip
from whitsim.gui.dialogs import attempt
from whitsim.gui.document import Document
from whitsim.gui.findings import FindingView
from whitsim.gui.layouts import hbox, vbox
from whitsim.gui.runner import LatestJob
from whitsim.gui.widgets import label
from whitsim.model.fishery import Fishery
from whitsim.model.project import Project
from whitsim.presentation.wording import sentence
from whitsim.progress import Progress

Result = TypeVar("Result")


class ProjectFollower(QObject, Generic[Result]):
    """Does `work` again whenever the `inputs` that it takes from the project change, while any window uses it.

    Work that was cancelled stays so until the next change, or until it is asked for.
    """

    finished = Signal()
    state_changed = Signal()

    def __init__(
        self,
        context: AppContext,
        label: str,
        inputs: Callable[[Project], object],
        work: Callable[[Project, Progress], Result],
    ) -> None:
        super().__init__(context.document)
        self.setObjectName(label)
        self._context, self._inputs, self._work = context, inputs, work
        self.result: Result | InputError | None = None
        self.job = LatestJob(self, context.runner)
        self._asked: object = None
        self._answered: object = None
        """The inputs that the result was worked out from. `_asked` holds those of the latest job."""
        self._users = 0
        for signal in (context.document.file_changed, context.simulator.state_changed, context.runner.changed):
            signal.connect(self._follow)

    @property
    def is_running(self) -> bool:
        return self.job.is_running

    @property
    def is_behind(self) -> bool:
        return self._answered != self._inputs(self._context.document.project)

    def join(self) -> None:
        self._users += 1
        if self.is_behind and not self.is_running:
            self.start()

    def leave(self) -> None:
        """Let go of what was kept, once the last window has left."""
        self._users -= 1
        if not self._users:
            self.job.cancel()
            self.setObjectName("")
            self.deleteLater()

    def start(self) -> None:
        project, work = self._context.document.project, self._work
        asked = self._asked = self._inputs(project)

        def take(result: Result | InputError) -> None:
            self.result, self._answered = result, asked
            self.finished.emit()

        self.job.start(self.objectName(), lambda report: work(project, report), take, long=True, on_error=take)
        self.state_changed.emit()

    def _follow(self) -> None:
        simulator, inputs = self._context.simulator, self._inputs(self._context.document.project)
        if self._users and inputs != self._asked:
            if not self.is_behind:
                self._asked = inputs
                self.job.cancel()
            elif simulator.live or not simulator.out_of_date:
                self.start()
        self.state_changed.emit()


class FuturesOffer(QPushButton):
    """A button that offers uncertain futures, for as long as the project has none."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.setToolTip("Run the strategies in many uncertain futures, which gives chances and errors")
        self.clicked.connect(lambda: attempt(self, lambda: turn_on(document, document.project.years or USUAL_YEARS)))

    def follow(self) -> None:
        project = self._document.project
        self.setText("Add uncertainty" if project.years else "Turn futures on")
        self.setVisible(not project.horizon.is_uncertain)


Choice = TypeVar("Choice")

_SCORING = "Scoring strategies"


class FollowingPane(SubWindow, Generic[Result]):
    """A row of choices over a finding that follows the project. A subclass adds its choices, and then calls `begin`."""

    outlasts_years = True

    def __init__(self, context: AppContext, title: str, follower: ProjectFollower[Result]) -> None:
        super().__init__()
        self.setWindowTitle(title)
        self.document, self.follower = context.document, follower
        self.view, self.bar = FindingView(), ProgressStrip(follower.job, "Update", compact=True)
        self.bar.run.clicked.connect(follower.start)
        self.view.buttons.addWidget(self.bar)
        self.choices, self.body = hbox(), hbox((self.view, 3))
        vbox(self.choices, (self.body, 1), on=self, margins=(8, 6, 8, 6))
        self._is_open = False

    def begin(self) -> None:
        self._is_open = True
        self.follower.finished.connect(self.refresh)
        self.follower.state_changed.connect(self.show_state)
        self.follower.join()
        self.refresh()

    def add_choice(self, name: str, entries: Mapping[str, Choice], letters: int = 12) -> Chooser[Choice]:
        chooser = Chooser(name, entries, letters)
        chooser.currentIndexChanged.connect(self.refresh)
        self.choices.addWidget(label(name))
        self.choices.addWidget(chooser)
        self.choices.addSpacing(4)
        return chooser

    def show_result(self, result: Result) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        result = self.follower.result
        if isinstance(result, InputError):
            self.view.show_problem(sentence(str(result)))
        elif result is not None:
            self.show_result(result)
        self.show_state()

    def show_state(self) -> None:
        self.view.set_stale(self.follower.is_behind)
        self.bar.offer_run(self.follower.is_behind and not self.follower.is_running)
        if self.follower.result is None:
            words = (
                "Working it out…" if self.follower.is_running else "This was cancelled. Click Update to work it out."
            )
            self.view.show_prompt(words)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._is_open:
            self._is_open = False
            self.follower.leave()

    def sizeHint(self) -> QSize:
        return QSize(1085, 520)


def _scored_from(project: Project) -> object:
    return project.fishery, project.horizon, [(each.name, each.rules) for each in project.strategies]


def _areas(fishery: Fishery) -> dict[str, str]:
    return {name or "Whole fishery": name for name in areas_of(fishery)}


def _scorer(context: AppContext) -> ProjectFollower[PerformanceTable]:
    """Return the one follower that all the open windows share, so that a strategy is run only once."""
    shared: ProjectFollower[Any] | None = context.document.findChild(ProjectFollower, _SCORING)
    cache = PerformanceCache()
    return shared or ProjectFollower(
        context, _SCORING, _scored_from, lambda project, report: cache.evaluate(project, None, report)
    )


class ComparisonPane(FollowingPane[PerformanceTable]):
    """A pane on the performance table, with a choice of term and, unless it shows every cell, of region."""

    def __init__(self, context: AppContext, title: str, has_region: bool = True) -> None:
        super().__init__(context, title, _scorer(context))
        fishery = self.document.fishery
        self.term = self.add_choice("Term", {each.label: each.name for each in terms(fishery)})
        areas = _areas(fishery)
        self.region = self.add_choice("Area", areas) if has_region and len(areas) > 1 else None
        self.offer = FuturesOffer(self.document)
        self.view.buttons.insertWidget(2, self.offer)

    def begin(self) -> None:
        self.choices.addStretch()
        super().begin()

    def show_comparison(self, comparison: StrategyComparison) -> None:
        raise NotImplementedError

    def show_result(self, result: PerformanceTable) -> None:
        self.term.offer({each.label: each.name for each in result.terms})
        if self.region is not None:
            self.region.offer(_areas(result.fishery))
        self.show_comparison(result.select(self.term.value, None if self.region is None else self.region.value))

    def show_state(self) -> None:
        super().show_state()
        self.offer.follow()

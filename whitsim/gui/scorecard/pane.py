"""What these sub-windows share: a row of choices over a finding that follows the project."""

from collections.abc import Mapping
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QSize
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from whitsim.errors import InputError
from whitsim.evaluation.areas import areas_of
from whitsim.evaluation.comparing.standings import Scorebook, Standings, View
from whitsim.evaluation.metrics import terms
from whitsim.gui.context import AppContext
from whitsim.gui.controls.choices import Chooser
from whitsim.gui.findings import FindingView
from whitsim.gui.scorecard.following import Follower, Waiting
from whitsim.gui.scorecard.offer import FuturesOffer
from whitsim.gui.widgets import label
from whitsim.model.fishery import Fishery
from whitsim.model.project import Project
from whitsim.presentation.wording import sentence

Result = TypeVar("Result")
Choice = TypeVar("Choice")
_SCORING = "Scoring strategies"


class Pane(QWidget, Generic[Result]):
    """A subclass adds its choices, and then calls `begin`."""

    outlasts_years = True

    def __init__(self, context: AppContext, title: str, follower: Follower[Result]) -> None:
        super().__init__()
        self.setWindowTitle(title)
        self.document, self.follower = context.document, follower
        self.view, self.waiting = FindingView(), Waiting(follower)
        self.view.buttons.addWidget(self.waiting)
        self.choices, self.body, column = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        self.body.addWidget(self.view, 3)
        column.setContentsMargins(8, 6, 8, 6)
        column.addLayout(self.choices)
        column.addLayout(self.body, 1)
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


def _scorer(context: AppContext) -> Follower[Standings]:
    """One for all the open windows, so that a strategy is run once."""
    shared: Follower[Any] | None = context.document.findChild(Follower, _SCORING)
    book = Scorebook()
    return shared or Follower(
        context, _SCORING, _scored_from, lambda project, report: book.standings(project, None, report)
    )


class StandingsPane(Pane[Standings]):
    """With a choice of term and, unless it shows every cell, of region."""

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

    def show_view(self, view: View) -> None:
        raise NotImplementedError

    def show_result(self, result: Standings) -> None:
        self.term.offer({each.label: each.name for each in result.terms})
        if self.region is not None:
            self.region.offer(_areas(result.fishery))
        self.show_view(result.view(self.term.value, None if self.region is None else self.region.value))

    def show_state(self) -> None:
        super().show_state()
        self.offer.follow()

"""The proposal on the screen. It is apart from the project, which changes only when a proposal is kept."""

from dataclasses import replace
from itertools import count

from PySide6.QtCore import QObject, Signal

from whitsim.gui.context import AppContext
from whitsim.gui.document import Document
from whitsim.gui.simulator import Simulator
from whitsim.model.calendar import iso_month
from whitsim.model.fishery import Fishery
from whitsim.model.project import Project, free_name
from whitsim.model.rules import Rule, SizeLimit
from whitsim.model.strategy import Strategy

NOT_KEPT = "Not yet kept"
_MOST_SECTORS = 3


def starting_rules(fishery: Fishery) -> tuple[Rule, ...]:
    """The rules for a strategy that has none: each sector's effort as it is, and the last size limit."""
    when = {"from": iso_month(fishery.past.calendar.end + 1)} if fishery.past else {}
    sectors = fishery.fleets.sectors.names
    scopes = [{"sectors": [name]} for name in sectors] if 1 < len(sectors) <= _MOST_SECTORS else [{}]
    rules = [{"kind": "effort", "factor": 1, **scope, **when} for scope in scopes]
    if limit := float(fishery.size_limits[-1].max()):
        rules.append({"kind": "size_limit", "mm": limit, **when})
    return Strategy("Start", rules).rules


def _bare(project: Project) -> Project:
    return Project(project.fishery, years=project.years, replicates=project.replicates, seed=project.seed)


class Proposal(QObject):
    loaded = Signal()
    """The proposal has been given other rules."""
    changed = Signal()

    def __init__(self, context: AppContext, parent: QObject) -> None:
        super().__init__(parent)
        self._document = context.document
        self.draft = Document(_bare(context.document.project), parent=self)
        """Its strategy has every rule, switched on or not, and is the one that sliders move."""
        trial = Document(self.draft.project, parent=self)
        self.context = AppContext(trial, context.runner, Simulator(trial, context.runner))
        """Simulates the rules that are on, whatever the main window is set to do."""
        self.off: set[int] = set()
        self._source = context.document.current
        self._untouched: tuple[Rule, ...] = ()
        self.draft.shown_changed.connect(self._try)

    @property
    def rules(self) -> tuple[Rule, ...]:
        return tuple(rule for index, rule in enumerate(self.draft.shown.rules) if index not in self.off)

    @property
    def is_being_moved(self) -> bool:
        """Whether a slider is being held."""
        return self.draft.shown is not self.draft.current

    @property
    def kept_as(self) -> Strategy | None:
        """The project's strategy with just these rules."""
        same = [each for each in self._document.project.strategies if each.rules and each.rules == self.rules]
        return self._source if self._source in same else next(iter(same), None)

    @property
    def is_new(self) -> bool:
        """Whether it has been changed into something that the project does not have."""
        return bool(self.rules) and self.rules != self._untouched and not self.kept_as

    @property
    def can_be_kept(self) -> bool:
        return bool(self.rules) and (self.kept_as is None or self.kept_as.name.startswith(NOT_KEPT))

    @property
    def next_name(self) -> str:
        taken = {each.name for each in self._document.strategies}
        return next(name for number in count(1) if (name := f"Proposal {number}") not in taken)

    def load(self, strategy: Strategy) -> None:
        bare, trial = _bare(self._document.project), self.context.document
        rules = strategy.rules or starting_rules(bare.fishery)
        # One limit for all cells and years need not be the fishery as it is, so it begins switched off.
        self.off = {index for index, rule in enumerate(rules) if not strategy.rules and isinstance(rule, SizeLimit)}
        self._source = strategy
        if trial.project != bare:
            trial.open(bare, None)
        self.draft.open(bare.adding(Strategy("Proposal", rules)), None)
        self._untouched = self.rules
        self.loaded.emit()
        self.changed.emit()

    def switch(self, index: int, on: bool) -> None:
        self.off = self.off - {index} if on else self.off | {index}
        self._try()

    def keep(self, name: str) -> None:
        self._take_up(self._with(name.strip() or self.next_name), "Keep Proposal")

    def with_unkept(self) -> Project:
        """The project, and in it the proposal if that is new."""
        return self._with(NOT_KEPT) if self.is_new else self._document.project

    def hand_back(self) -> None:
        """Leave the main window showing what the room last saw."""
        if self.is_new:
            self._take_up(self._with(NOT_KEPT), "Leave Workshop")
        if kept := self.kept_as:
            self._document.choose(self._document.strategies.index(kept))

    def stop(self) -> None:
        """Stop for good. A simulator that is out of date and not live drops all its work, and so do its readers."""
        self.context.simulator.set_live(False)
        self.context.document.preview(Strategy("Stopped"))

    def _with(self, name: str) -> Project:
        """The proposal comes last. If it began from one that was not yet kept, it takes that one's place."""
        project = self._document.project
        is_draft = self._source.name.startswith(NOT_KEPT) and not self._source.notes
        others = [each for each in project.strategies if not (is_draft and each == self._source)]
        chosen = others.index(project.current) if project.current in others else None
        return replace(project, strategies=[*others, Strategy(free_name(name, others), self.rules)], chosen=chosen)

    def _take_up(self, project: Project, step: str) -> None:
        self._document.change(step, strategies=project.strategies, chosen=project.chosen)
        self._source, self._untouched = project.strategies[-1], self.rules
        self.changed.emit()

    def _try(self) -> None:
        self.context.document.preview(Strategy("Proposal", self.rules))
        self.changed.emit()

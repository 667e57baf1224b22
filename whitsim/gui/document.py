"""What the user is working on, with its undo stack. Widgets show it and hold no state of their own."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from whitsim.arrays import Flags
from whitsim.errors import InputError
from whitsim.model.building import build_fishery
from whitsim.model.editing.rows import reverted
from whitsim.model.fishery import Fishery
from whitsim.model.horizon import projected
from whitsim.model.inputs import Inputs
from whitsim.model.project import Project, free_name
from whitsim.model.provenance import edited_inputs, with_edits_marked
from whitsim.model.rules import Rule
from whitsim.model.strategy import BASELINE, Strategy, check_fit


class Document(QObject):
    """An edit either raises `InputError` and changes nothing, or is one step that can be undone."""

    fishery_replaced = Signal()
    """The cells, fleets or months are different, so whatever was laid out for the old ones is void."""
    fishery_changed = Signal()
    """Any input is different. It follows `fishery_replaced` too."""
    strategies_changed = Signal()
    shown_changed = Signal()
    selection_changed = Signal()
    indicators_changed = Signal()
    file_changed = Signal()
    """The project, its path, or whether it is saved has changed."""

    def __init__(self, project: Project, path: Path | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.project, self.path = project, path
        self._saved: Project | None = project
        self._preview: Strategy | None = None
        self._defaults: Fishery | None = None
        self.ticked: Flags = np.zeros(len(project.fishery.cells), dtype=bool)
        """The cells that the user has picked. If none is picked, every cell is shown."""

    @property
    def fishery(self) -> Fishery:
        """The project's fishery, carried on through its future years."""
        return self.project.fishery

    @property
    def defaults(self) -> Fishery:
        """The fishery as it was before any edit of its parameters, laid out like the present one."""
        if self._defaults is None:
            self._defaults = _laid_out_like(self.project.before_edits or self.fishery, self.fishery)
        return self._defaults

    @property
    def strategies(self) -> tuple[Strategy, ...]:
        """The baseline, which cannot be edited, and then the project's."""
        return (BASELINE, *self.project.strategies)

    @property
    def current_index(self) -> int:
        return 0 if self.project.chosen is None else self.project.chosen + 1

    @property
    def current(self) -> Strategy:
        return self.project.current

    @property
    def shown(self) -> Strategy:
        """The current strategy, or what it would be with the rule that is being typed."""
        return self._preview or self.current

    @property
    def cells(self) -> Flags:
        return self.ticked if self.ticked.any() else ~self.ticked

    @property
    def modified(self) -> bool:
        return self.project != self._saved

    @property
    def is_untouched(self) -> bool:
        """Nothing has been done to the project since it was opened."""
        return not (self.modified or self.undo_stack.count())

    def open(self, project: Project, path: Path | None, saved: bool = True) -> None:
        """Take up another project, with nothing to undo."""
        self.undo_stack.clear()
        self.path, self._saved = path, project if saved else None
        self.restore(project)

    def mark_saved(self, project: Project, path: Path | None) -> None:
        self._saved, self.path = project, path
        self.file_changed.emit()

    def tick(self, cells: Flags) -> None:
        if not np.array_equal(cells, self.ticked):
            self.ticked = cells
            self.selection_changed.emit()

    def choose(self, index: int) -> None:
        if index != self.current_index:
            self.restore(replace(self.project, chosen=index - 1 if index > 0 else None))

    def overlay(self, names: Iterable[str]) -> None:
        self.restore(replace(self.project, overlaid=frozenset(names)))

    def preview(self, strategy: Strategy | None) -> None:
        if strategy != self._preview:
            self._preview = strategy
            self.shown_changed.emit()

    def with_rules(self, rules: Iterable[Rule], name: str) -> Strategy:
        """The current strategy with these as its rules; on the baseline, a new strategy of this name."""
        if self.current_index:
            return replace(self.current, rules=tuple(rules))
        return Strategy(free_name(name, self.strategies), rules)

    def with_rule(self, rule: Rule, index: int | None) -> Strategy:
        """The current strategy with one rule added, or put in place of the rule at `index`."""
        rules = list(self.current.rules)
        rules[slice(len(rules), None) if index is None else slice(index, index + 1)] = [rule]
        return self.with_rules(rules, rule.title)

    def put_strategy(self, label: str, strategy: Strategy) -> None:
        """Put a strategy in place of the current one; on the baseline, add it, if it has any rules."""
        check_fit(self.fishery, strategy)
        if self.current_index:
            strategies = [strategy if each is self.current else each for each in self.project.strategies]
            overlaid = {strategy.name if name == self.current.name else name for name in self.project.overlaid}
            project = replace(self.project, strategies=strategies, overlaid=frozenset(overlaid))
            self._edit(label, project.following("strategy", self.current.name, strategy.name))
        elif strategy.rules:
            self.add_strategy(strategy, label)

    def put_rule(self, rule: Rule, index: int | None = None) -> None:
        self.put_strategy("Add Rule" if index is None else "Edit Rule", self.with_rule(rule, index))

    def remove_rule(self, index: int) -> None:
        rules = self.current.rules
        self.put_strategy("Remove Rule", replace(self.current, rules=rules[:index] + rules[index + 1 :]))

    def add_strategy(self, strategy: Strategy, label: str = "New Strategy") -> None:
        self._edit(label, self.project.adding(strategy))

    def rename_strategy(self, name: str) -> None:
        others = [each for each in self.strategies if each is not self.current]
        self.put_strategy("Rename Strategy", replace(self.current, name=free_name(name, others)))

    def delete_strategy(self) -> None:
        kept = [each for each in self.project.strategies if each is not self.current]
        chosen = min(self.current_index, len(kept)) - 1 if kept else None
        self._edit("Delete Strategy", replace(self.project, strategies=kept, chosen=chosen))

    def set_notes(self, of_project: str, of_strategy: str) -> None:
        strategies = [
            replace(each, notes=of_strategy) if each is self.current else each for each in self.project.strategies
        ]
        self._edit("Edit Notes", replace(self.project, notes=of_project.strip(), strategies=strategies))

    def change(self, label: str, **project_fields: Any) -> None:
        self._edit(label, replace(self.project, **project_fields))

    def edit_fishery(self, label: str, inputs: Inputs) -> None:
        """Change the fishery's parameters, observations or map."""
        before, first = self.fishery.inputs, self.project.before_edits or self.fishery
        if inputs == before:
            return
        fishery = build_fishery(with_edits_marked(before, inputs))
        before_edits = first if edited_inputs(first.inputs, inputs) else None
        project = replace(self.project, fishery=fishery, before_edits=before_edits)
        self._edit(label, project.following("fishery", self.fishery.name, fishery.name))

    def replace_fishery(self, label: str, fishery: Fishery) -> list[InputError]:
        """Keep the strategies that fit the new fishery, and return why each of the others does not."""
        kept, refusals, fishery = [], [], projected(fishery, self.project.years)
        for strategy in self.project.strategies:
            try:
                check_fit(fishery, strategy)
                kept.append(strategy)
            except InputError as error:
                refusals.append(error.within(strategy.name))
        chosen = kept.index(self.current) if self.current in kept else None
        self._edit(label, replace(self.project, fishery=fishery, strategies=kept, chosen=chosen, before_edits=None))
        return refusals

    def restore(self, project: Project) -> None:
        before, indicators = self.fishery, self.project.indicators
        self.project, self._preview, self._defaults = project, None, None
        if not before.is_laid_out_like(project.fishery):
            if not before.recorded.is_laid_out_like(project.fishery.recorded):
                self.ticked = np.zeros(len(project.fishery.cells), dtype=bool)
            self.fishery_replaced.emit()
        if project.fishery is not before:
            self.fishery_changed.emit()
        if project.indicators != indicators:
            self.indicators_changed.emit()
        self.strategies_changed.emit()
        self.shown_changed.emit()
        self.file_changed.emit()

    def _edit(self, label: str, project: Project) -> None:
        if project != self.project:
            self.undo_stack.push(_Edit(label, self, self.project, project))


def _laid_out_like(before: Fishery, now: Fishery) -> Fishery:
    """Give the unedited fishery the present one's fleets, so that the two can be compared.

    A logbook can add or end a gear's effort with no target, which is a fleet. Its records are then the default.
    """
    if before.is_laid_out_like(now):
        return before
    with suppress(InputError):
        before = projected(build_fishery(reverted(before.inputs, now.inputs, ["effort", "catch"])), now.future_years)
    return before if before.is_laid_out_like(now) else now


class _Edit(QUndoCommand):
    def __init__(self, label: str, document: Document, before: Project, after: Project) -> None:
        super().__init__(label)
        self._document, self._before, self._after = document, before, after

    def redo(self) -> None:
        self._show(self._after)

    def undo(self) -> None:
        self._show(self._before)

    def _show(self, project: Project) -> None:
        """Ticking a strategy to overlay is not an edit, so undo leaves the ticks of those that it keeps."""
        now = self._document.project
        returning = project.overlaid - {strategy.name for strategy in now.strategies}
        self._document.restore(replace(project, overlaid=now.overlaid | returning))

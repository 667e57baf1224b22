"""The panel that adds or edits a rule. It stands beside the results, which follow as the rule is typed."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGraphicsView,
    QGroupBox,
    QSizePolicy,
    QWidget,
)

from whitsim.arrays import Flags
from whitsim.errors import InputError
from whitsim.gui.context import AppContext
from whitsim.gui.controls.cell_tree import CellTree
from whitsim.gui.controls.inputs import MonthInput, TickBoxes
from whitsim.gui.layouts import scrolling, vbox
from whitsim.gui.rules import forms
from whitsim.gui.rules.bag_form import BagLimitForm
from whitsim.gui.rules.harvest_form import HarvestRuleForm
from whitsim.gui.widgets import flexible, label, say
from whitsim.model.calendar import iso_month, parse_month
from whitsim.model.fishery import Fishery
from whitsim.model.rules import FleetRule, Rule
from whitsim.model.rules.base import RuleError
from whitsim.model.strategy import check_fit
from whitsim.presentation.formatting import MONTH_NAMES
from whitsim.presentation.wording import sentence
from whitsim.records import validated

FORMS: dict[type[Rule], type[forms.RuleForm]] = {
    form.kind: form
    for form in (
        forms.ClosureForm,
        forms.EffortForm,
        forms.QuotaForm,
        forms.SizeLimitForm,
        forms.GearSharesForm,
        HarvestRuleForm,
        BagLimitForm,
        forms.MaximumLengthForm,
    )
}
"""The form of each kind of rule, in the order of the Add Rule menu."""

_WIDTH_IN_DIGITS = 48

_SENTENCE_LINES = 3


class RuleDialog(QDialog):
    """It is not a window of its own, which on a small screen would cover the plots. Its owner lays it out."""

    def __init__(self, context: AppContext, kind: type[Rule], index: int | None = None) -> None:
        """`index` is the current strategy's rule to edit, or None to add one."""
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._simulator = document, simulator = context.document, context.simulator
        self._kind, self._index = kind, index
        self._strategy, self._ticked = document.current, document.ticked
        self._rule: Rule | None = None
        self._is_open = True
        self.form = FORMS[kind](document.fishery)
        self.scope = ScopeForm(self.form, document.ticked)
        self.message = label(bold=True, wrap=True)
        flexible(self.message)
        # The sentence has room to grow, or the months would move from under the pointer as they are ticked.
        self.message.setMinimumHeight(_SENTENCE_LINES * self.message.fontMetrics().lineSpacing())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.ok = buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.cancel = buttons.button(QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.area = scrolling(self.scope)
        title = label(f"{'Add' if index is None else 'Edit'} rule: {kind.title.lower()}", bold=True, scale=1.15)
        vbox(title, (self.area, 1), self.message, buttons, on=self, margins=(0, 0, 4, 0))
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * _WIDTH_IN_DIGITS))
        if index is not None:
            self.scope.show_rule(document.current.rules[index])
            self.form.show_rule(document.current.rules[index])
        self.form.changed.connect(self._take_edit)
        self.scope.changed.connect(self._take_edit)
        document.strategies_changed.connect(self._take_project)
        document.fishery_changed.connect(self._take_project)
        document.selection_changed.connect(self._take_selection)
        simulator.state_changed.connect(self._show_run)
        for each in (*self.findChildren(QComboBox), *(view.viewport() for view in self.findChildren(QGraphicsView))):
            each.installEventFilter(self)
        self._take_edit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Scrolling the form must not change a choice that passes under the pointer."""
        if event.type() == QEvent.Type.Wheel:
            QApplication.sendEvent(self.area.verticalScrollBar(), event)
        return event.type() == QEvent.Type.Wheel

    def sizeHint(self) -> QSize:
        return QSize(self.width(), 0)

    def begin(self) -> None:
        self.show()
        self.ok.setDefault(True)
        first = next(iter(self.form.inputs.values())).edit
        first.setFocus()
        first.selectAll()

    def _take_edit(self) -> None:
        document, fishery = self._document, self._document.fishery
        try:
            scope = self.scope.values()
            self.form.show_scope(self.form.scope_alone(scope).scoped(0, fishery))
            self._rule = validated(self._kind, scope | self.form.values())
            strategy = document.with_rule(self._rule, self._index)
            check_fit(fishery, strategy)
        except InputError as error:
            self._rule = None
            self._say(sentence(error.cause), is_wrong=True)
            document.preview(None)
        else:
            self._say(self._rule.in_words(fishery))
            document.preview(strategy)
        self._show_run()

    def _say(self, text: str, is_wrong: bool = False) -> None:
        say(self.message, text, is_wrong=is_wrong)
        self.ok.setEnabled(not is_wrong)

    def _show_run(self) -> None:
        simulator = self._simulator
        if not self._is_open:
            return
        if self._rule and isinstance(problem := simulator.problem, RuleError):
            self._say(sentence(problem.cause), is_wrong=True)
        if self._rule and not simulator.out_of_date:
            number = len(self._strategy.rules) if self._index is None else self._index
            self.form.show_run(simulator.futures or simulator.outcome, number + 1)
        elif not (self._rule and simulator.running):
            self.form.show_run(None, 0)

    def _take_project(self) -> None:
        """A sub-window has made an edit. If it was to this strategy or the fishery, the form no longer fits."""
        if not self._is_open:
            return
        if self._document.current is self._strategy and self._document.fishery is self.form.fishery:
            self._take_edit()
        else:
            self.reject()

    def _take_selection(self) -> None:
        """A new rule follows the cells clicked on the map, until its own are ticked."""
        if self._is_open and self._index is None and np.array_equal(self.scope.cells.ticked(), self._ticked):
            self.scope.cells.set_ticked(self._document.ticked)
            self._take_edit()
        self._ticked = self._document.ticked

    def done(self, result: int) -> None:
        self._is_open = False
        if result == QDialog.DialogCode.Accepted and self._rule is not None:
            self._document.put_rule(self._rule, self._index)
        self._document.preview(None)
        super().done(result)
        self.deleteLater()


_MONTHS = [name[:3] for name in MONTH_NAMES]

_LONGEST_IN_TWO_COLUMNS = 14

_GROUP_MARGINS = 6, 4, 6, 4


class ScopeForm(QWidget):
    """Where, when and to whom a rule applies, under the form of the rule's own fields."""

    changed = Signal()

    def __init__(self, form: forms.RuleForm, ticked: Flags) -> None:
        super().__init__()
        self._fishery = fishery = form.fishery
        calendar = fishery.calendar
        self.cells = CellTree()
        self.cells.show_cells(fishery.cells)
        self.cells.set_ticked(ticked)
        self.cells.setMinimumHeight(140)
        # The list gives way before the whole form has to scroll.
        self.cells.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.months = TickBoxes(_MONTHS, columns=6)
        self._acts_in_future = form.acts_in_future
        self.first = MonthInput(calendar, "the future" if self._acts_in_future else "the start", calendar.start)
        self.last = MonthInput(calendar, "the end", calendar.end)
        self.first.set_value(_usual_start(fishery, form.acts_in_future))
        self.rewrites = label("This begins in the recorded years, so it rewrites history.", wrap=True, scale=0.95)
        self.gears = _tick_boxes(fishery.fleets.gears.names)
        self.sectors = _tick_boxes(fishery.fleets.sectors.names)

        where = QGroupBox("Where (none ticked is everywhere)")
        vbox(self.cells, on=where, margins=_GROUP_MARGINS)
        when = _group("When (none ticked is all year)", {"": self.months, "From": self.first, "To": self.last})
        cast(QFormLayout, when.layout()).addRow(self.rewrites)
        who = _group(f"Who (none ticked is {form.usual_fishers})", {"Sectors": self.sectors, "Gears": self.gears})
        vbox(form, (where, 1), when, who, on=self, margins=(0, 0, 2, 0), spacing=4)
        who.setVisible(issubclass(form.kind, FleetRule))
        for each in (self.cells, self.months, self.first, self.last, self.gears, self.sectors):
            each.changed.connect(self.changed)
        self.first.changed.connect(self._warn)
        self._warn()

    def _warn(self) -> None:
        past, first = self._fishery.past, self.first.value()
        is_early = parse_month(first) in self._fishery.recorded.calendar if first else not self._acts_in_future
        self.rewrites.setVisible(past is not None and is_early)

    def show_rule(self, rule: Rule) -> None:
        chosen = self._fishery.cells.chosen(rule.cells, rule.regions)
        self.cells.set_ticked(chosen & bool(rule.cells or rule.regions))
        self.months.set_ticked(_MONTHS[month - 1] for month in rule.months or ())
        self.first.set_value(rule.first)
        self.last.set_value(rule.last)
        if isinstance(rule, FleetRule):
            self.gears.set_ticked(rule.gears or ())
            self.sectors.set_ticked(rule.sectors or ())

    def values(self) -> dict[str, Any]:
        """The keys that narrow the rule, as a strategy file holds them."""
        cells, ticked = self._fishery.cells, self.cells.ticked()
        regions = cells.whole_regions(ticked)
        values = {
            "cells": None if regions else [cells.ids.names[cell] for cell in np.flatnonzero(ticked)],
            "regions": regions,
            "months": [_MONTHS.index(name) + 1 for name in self.months.ticked()],
            "from": self.first.value(),
            "to": self.last.value(),
            "gears": self.gears.ticked(),
            "sectors": self.sectors.ticked(),
        }
        return {key: value for key, value in values.items() if value}


def _usual_start(fishery: Fishery, acts_in_future: bool) -> str | None:
    """The month in which a new rule begins, or None for no date.

    A rule with no date rewrites history, except one that acts in the future, which needs a date to act there at all.
    """
    if acts_in_future:
        return None if fishery.past or fishery.calendar.steps <= 12 else iso_month(fishery.calendar.start + 12)
    return iso_month(fishery.calendar.start + 12 * fishery.recorded_years) if fishery.past else None


def _tick_boxes(names: Sequence[str]) -> TickBoxes:
    return TickBoxes(names, columns=2 if max(map(len, names)) <= _LONGEST_IN_TWO_COLUMNS else 1)


def _group(title: str, rows: dict[str, QWidget]) -> QGroupBox:
    """A titled group of named rows. A row with no name takes the whole width."""
    group = QGroupBox(title)
    layout = QFormLayout(group)
    layout.setContentsMargins(*_GROUP_MARGINS)
    layout.setVerticalSpacing(3)
    for name, widget in rows.items():
        if name:
            layout.addRow(name, widget)
        else:
            layout.addRow(widget)
    return group

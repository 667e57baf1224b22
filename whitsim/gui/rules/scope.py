"""Where, when and to whom a rule applies."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QGroupBox, QSizePolicy, QVBoxLayout, QWidget

from whitsim.arrays import Flags
from whitsim.gui.cells.tree import CellTree
from whitsim.gui.rules.inputs import MonthInput, TickBoxes
from whitsim.gui.widgets import label
from whitsim.model.calendar import iso_month, parse_month
from whitsim.model.fishery import Fishery
from whitsim.model.rules import BagLimit, FleetRule, HarvestControlRule, Rule
from whitsim.model.rules.bag_limit import RECREATIONAL
from whitsim.presentation.formatting import MONTH_NAMES

_MONTHS = [name[:3] for name in MONTH_NAMES]
_LONGEST_IN_TWO_COLUMNS = 14
_GROUP_MARGINS = 6, 4, 6, 4


class ScopeForm(QWidget):
    changed = Signal()

    def __init__(self, fishery: Fishery, kind: type[Rule], ticked: Flags) -> None:
        super().__init__()
        self._fishery = fishery
        calendar = fishery.calendar
        self.cells = CellTree()
        self.cells.show_cells(fishery.cells)
        self.cells.set_ticked(ticked)
        self.cells.setMinimumHeight(140)
        # The list gives way before the whole form has to scroll.
        self.cells.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.months = TickBoxes(_MONTHS, columns=6)
        self._is_harvest_rule = kind is HarvestControlRule
        self.first = MonthInput(calendar, "the future" if self._is_harvest_rule else "the start", calendar.start)
        self.last = MonthInput(calendar, "the end", calendar.end)
        self.first.set_value(_usual_start(fishery, kind))
        self.rewrites = label("This begins in the recorded years, so it rewrites history.", wrap=True, scale=0.95)
        self.gears = _tick_boxes(fishery.fleets.gears.names)
        self.sectors = _tick_boxes(fishery.fleets.sectors.names)

        where = QGroupBox("Where (none ticked is everywhere)")
        listing = QVBoxLayout(where)
        listing.setContentsMargins(*_GROUP_MARGINS)
        listing.addWidget(self.cells)
        when = _group("When (none ticked is all year)", {"": self.months, "From": self.first, "To": self.last})
        cast(QFormLayout, when.layout()).addRow(self.rewrites)
        usual = f"the {RECREATIONAL} sector" if kind is BagLimit else "everyone"
        who = _group(f"Who (none ticked is {usual})", {"Sectors": self.sectors, "Gears": self.gears})
        self.column = QVBoxLayout(self)
        """The rule's own fields go at its head."""
        self.column.setContentsMargins(0, 0, 2, 0)
        self.column.setSpacing(4)
        for group in (where, when, who):
            self.column.addWidget(group, group is where)
        who.setVisible(issubclass(kind, FleetRule))
        for each in (self.cells, self.months, self.first, self.last, self.gears, self.sectors):
            each.changed.connect(self.changed)
        self.first.changed.connect(self._warn)
        self._warn()

    def _warn(self) -> None:
        past, first = self._fishery.past, self.first.value()
        is_early = parse_month(first) in self._fishery.recorded.calendar if first else not self._is_harvest_rule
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


def _usual_start(fishery: Fishery, kind: type[Rule]) -> str | None:
    """A rule with no date rewrites history, except a harvest rule, which needs a date to act there at all."""
    if kind is HarvestControlRule:
        return None if fishery.past or fishery.calendar.steps <= 12 else iso_month(fishery.calendar.start + 12)
    return iso_month(fishery.calendar.start + 12 * fishery.recorded_years) if fishery.past else None


def _tick_boxes(names: Sequence[str]) -> TickBoxes:
    return TickBoxes(names, columns=2 if max(map(len, names)) <= _LONGEST_IN_TWO_COLUMNS else 1)


def _group(title: str, rows: dict[str, QWidget]) -> QGroupBox:
    """A row with no name takes the whole width."""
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

"""Each gear's share of the effort, for a year or a range of years."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.gui.context import AppContext
from whitsim.gui.controls.choices import fleet_choice, years_choice
from whitsim.gui.controls.grid import NumberGrid
from whitsim.gui.layouts import hbox, vbox
from whitsim.gui.regulations.view import RulesView
from whitsim.gui.widgets import label
from whitsim.model.rules.base import require_effort
from whitsim.model.rules.gear_shares import NEEDS_EFFORT
from whitsim.model.rules_from_grid.gear_shares import (
    GearShareTable,
    effort_by_gear,
    is_gear_shares,
    rounded_shares,
    shares_of,
)
from whitsim.model.strategy import Strategy, make_plan
from whitsim.presentation.formatting import format_exact, format_number
from whitsim.presentation.wording import capitalised, listed

_STRATEGY_COLUMN = 1


class GearSharesView(RulesView):
    title, owned = "Gear Shares", "gear shares"
    owns = staticmethod(is_gear_shares)

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.years = years_choice(self.fishery)
        self.fleets = fleet_choice(self.fishery.fleets, gears=False)
        self.grid, self.by_year = NumberGrid(self._apply), NumberGrid(None)
        self.total = label(bold=True)
        self.balance = QPushButton("Share out the rest")
        self.balance.setToolTip("Keep the shares just typed, and scale the other gears to make 100%")
        self.scale = QPushButton("Scale all to 100%")
        self.clear_years = QPushButton("Clear these years")
        self.clear_years.setToolTip("Remove the shares that were set for this fishing in these years")
        self.add_choices({"Years": self.years, "Whose effort, over all cells": self.fleets})
        self._heading = label("Resulting shares by year (%)", bold=True)
        left = vbox(self.total, (self.grid, 1), hbox(self.balance, self.scale, self.clear_years))
        right = vbox(self._heading, (self.by_year, 1))
        self._refusal = label(scale=1.1, wrap=True)
        self._refusal.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.body.addWidget(self._refusal, 100)
        self.body.addLayout(left, 4)
        self.body.addLayout(right, 5)
        for changed in (self.years.changed, self.fleets.currentIndexChanged):
            changed.connect(self.grid.discard)
            changed.connect(self.refresh)
        table = self.grid.table
        for edited in (table.typing.typed, table.paste_asked, table.clear_asked, table.discard_asked):
            edited.connect(self._show_total)
        self.balance.clicked.connect(self._balance)
        self.scale.clicked.connect(self._scale)
        self.clear_years.clicked.connect(self._clear_years)
        self.refresh()

    def show_rules(self) -> None:
        fishery, fleets, calendar = self.fishery, self.fleets.value, self.fishery.calendar
        try:
            require_effort(fishery, fleets, NEEDS_EFFORT)
        except InputError as error:
            self._show_tables(False)
            self._refusal.setText(f"{capitalised(error.cause)}.")
            self.say([])
            return
        self._show_tables(True)
        self._table = table = GearShareTable(fishery, self.rules, self.years.years, fleets)
        self._gears = gears = np.unique(fishery.fleets.gears.of_row[fleets])
        names = [fishery.fleets.gears.names[gear] for gear in gears]
        before, after = (effort_by_gear(fishery, rules, fleets)[:, gears] for rules in ((), self.rules))
        baseline, result = (rounded_shares(effort[table.years].sum(axis=0)) for effort in (before, after))
        self.grid.show_values(
            names,
            ["Baseline (%)", "Strategy (%)", "Result (%)"],
            _percent(np.column_stack([baseline, table.values[gears], result])),
            defaults=_percent(np.column_stack([baseline, baseline, result])),
            editable=np.arange(3) == _STRATEGY_COLUMN,
        )
        years = [calendar.year_in_words(year) for year in calendar.fishing_years]
        shares, defaults = (_percent(shares_of(effort)).round(1) for effort in (after, before))
        since = min(self.years.first.currentIndex(), fishery.recorded_years) if fishery.past else 0
        self.by_year.show_values(years[since:], names, shares[since:], defaults=defaults[since:], empty_text="–")
        self.clear_years.setEnabled(table.cleared() != self.rules)
        self._show_total()
        notes = ["Each year keeps its total effort. The result is after every rule but quotas and harvest rules."]
        if len(self.years.years) > 1 and not table.uniform:
            notes.append("The shares shown are of these years' effort taken together. An edit sets every year alike.")
        if table.narrowed:
            numbers = listed([each.number for each in table.narrowed])
            notes.append(f"Shares are also set for other cells, months or fleets (rule {numbers}). An edit acts last.")
        plan = make_plan(fishery, Strategy(self.title, self.rules))
        starts = tuple(f"Rule {number} " for number, rule in enumerate(self.rules, 1) if self.owns(rule))
        self.say([*notes, *(note for note in plan.notes if note.startswith(starts)), *self.quoted(table.narrowed)])

    def _show_tables(self, shown: bool) -> None:
        for each in (self.total, self.grid, self.balance, self.scale, self.clear_years, self.by_year, self._heading):
            each.setVisible(shown)
        self._refusal.setVisible(not shown)

    def _typed(self) -> Floats:
        """The shares as they stand in the table, applied or not; NaN for an entry that is not a number."""
        entries = [self.grid.model.entry((row, _STRATEGY_COLUMN)) for row in range(len(self._gears))]
        return np.array([np.nan if isinstance(each, str) else np.nan_to_num(each) / 100 for each in entries])

    def _split(self) -> tuple[Floats, Floats]:
        """The shares that wait to be applied, and the others."""
        waiting = np.array([(row, _STRATEGY_COLUMN) in self.grid.model.waiting for row in range(len(self._gears))])
        return self._typed() * waiting, self._typed() * ~waiting

    def _show_total(self) -> None:
        typed, (held, others) = self._typed(), self._split()
        usable = bool(self.grid.model.waiting) and bool((typed >= 0).all())
        self.balance.setEnabled(usable and bool(held.sum() <= 1 + 1e-9 and others.any()))
        self.scale.setEnabled(usable and bool(typed.any()))
        self.total.setText(f"The strategy's shares sum to {format_number(100 * np.nansum(typed), 6)}%")

    def _apply(self, typed: Floats) -> None:
        percent = np.nan_to_num(typed[:, _STRATEGY_COLUMN])
        if percent.min() < 0:
            raise InputError(f"a share must be 0% or more, not {format_exact(percent.min())}%")
        if abs(percent.sum() - 100) > 1e-6:
            total = format_exact(percent.sum())
            raise InputError(f"the shares sum to {total}%, not 100%. Change others, or use a button below")
        self._set(percent / 100)

    def _balance(self) -> None:
        held, others = self._split()
        self._set(held + rounded_shares(others, max(1 - held.sum(), 0)))

    def _scale(self) -> None:
        self._set(rounded_shares(self._typed()))

    def _clear_years(self) -> None:
        self.grid.discard()
        self.put(self._table.cleared())

    def _set(self, shown: Floats) -> None:
        shares = np.zeros(len(self.fishery.fleets.gears))
        shares[self._gears] = shown.round(12).clip(0, 1)
        self.grid.discard()
        self.put(self._table.edited(shares))


def _percent(shares: Floats) -> Floats:
    return (100 * shares).round(10)

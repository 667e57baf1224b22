"""Quotas in tonnes by fishing year, beside what was landed."""

from collections import defaultdict
from contextlib import suppress

import numpy as np
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.evaluation.summary.evaluate import Uptake, uptakes
from whitsim.gui.context import AppContext
from whitsim.gui.controls.choices import Choice, fleet_choice, place_choice, years_choice
from whitsim.gui.controls.grid import NumberGrid
from whitsim.gui.controls.inputs import NumberInput
from whitsim.gui.regulations.view import RulesView
from whitsim.gui.widgets import flexible, label, say
from whitsim.model.calendar import runs_of
from whitsim.model.outcome import unchanged
from whitsim.model.rules import HarvestControlRule, Quota, Rule
from whitsim.model.rules.base import Scoped
from whitsim.model.rules.effort import MOST_FACTOR
from whitsim.model.rules_from_grid.quotas import tonnes_by_year, undated, with_tonnes, years_covered
from whitsim.model.rules_from_grid.scopes import fleet_keys, place_keys, scoped_rules
from whitsim.presentation.formatting import decimals_for
from whitsim.presentation.wording import listed, sentence
from whitsim.records import validated

_COLUMNS = ["Quota (t)", "Baseline (t)", "Landed (t)", "Uptake (%)"]


class QuotasView(RulesView):
    title, owned = "Quotas", "quotas"

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._simulator = context.simulator
        self._chosen: int | None = 0
        """The place of the chosen quota among the strategy's, or None for a new one."""
        self._strategy_index = self.document.current_index
        self._quotas: list[Rule] = []
        self.quota = QComboBox()
        flexible(self.quota)
        self.quota.setAccessibleName("Quota")
        self.place = place_choice(self.fishery.cells, self.document.ticked)
        self.fleets = fleet_choice(self.fishery.fleets)
        self.mode = Choice([("Race: stop when it is reached", "race"), ("Spread: scale the year's effort", "spread")])
        self.most = NumberInput("the most effort", "% of what it would be", most=100 * MOST_FACTOR, scale=100)
        self.most.set_value(1)
        self.message = label(wrap=True)
        flexible(self.message)
        self.grid = NumberGrid(self._apply)
        self.years = years_choice(self.fishery)
        self.choices.addWidget(self.quota, 1)
        self.choices.addWidget(self.years)
        self._form = QFormLayout()
        rows: dict[str, QWidget] = {
            "Where": self.place,
            "Who": self.fleets,
            "How": self.mode,
            "Effort at most": self.most,
        }
        for name, field in rows.items():
            self._form.addRow(name, field)
        self._form.addRow(self.message)
        self.body.addWidget(self.grid, 1)
        self.body.addLayout(self._form, 1)
        self.notes.setMaximumHeight(16_777_215)
        self.column.removeWidget(self.notes)
        self._form.addRow(self.notes)
        self.quota.activated.connect(self._take_choice)
        self.years.changed.connect(self.refresh)
        self.place.currentIndexChanged.connect(self.refresh)
        self.fleets.currentIndexChanged.connect(self.refresh)
        self.mode.activated.connect(self._take_mode)
        self.most.edit.editingFinished.connect(self._take_most)
        self._simulator.finished.connect(self.refresh)
        self.refresh()

    @staticmethod
    def owns(rule: Rule) -> bool:
        return isinstance(rule, Quota)

    def show_rules(self) -> None:
        quotas = scoped_rules(self.fishery, self.rules, Quota)
        self._follow([each.rule for each in quotas])
        self._scoped = None if self._chosen is None or not quotas else quotas[self._chosen]
        self._show_form(quotas, self._scoped)
        self._show_table(quotas, self._scoped)

    def _show_form(self, quotas: list[Scoped[Quota]], scoped: Scoped[Quota] | None) -> None:
        titles = [*self.quoted(quotas), "A new quota: choose where and who, then type its tonnes"]
        if titles != [self.quota.itemText(index) for index in range(self.quota.count())]:
            self.quota.clear()
            self.quota.addItems(titles)
        self.quota.setCurrentIndex(quotas.index(scoped) if scoped else len(quotas))
        if scoped:
            self.mode.choose(scoped.rule.mode)
            if scoped.rule.mode == "race" or not (self.message.text() or self.most.edit.isModified()):
                self.most.set_value(scoped.rule.max_factor)
        self._form.setRowVisible(self.place, not scoped)
        self._form.setRowVisible(self.fleets, not scoped)
        self._form.setRowVisible(self.most, self.mode.value == "spread")
        self._form.setRowVisible(self.message, bool(self.message.text()))

    def _show_table(self, quotas: list[Scoped[Quota]], scoped: Scoped[Quota] | None) -> None:
        fishery, calendar = self.fishery, self.fishery.calendar
        widest = undated(fishery, self._rule())
        entries, possible = widest.scoped(0, fishery).entries, years_covered(fishery, widest)
        values = np.full((len(calendar.fishing_years), len(_COLUMNS)), np.nan)
        with suppress(InputError):  # The fishery cannot be run, which the dashboard says.
            landed = calendar.sum_by_year((unchanged(fishery).fleet_catch_t * entries).sum(axis=(1, 2)))
            values[possible, 1] = [_rounded(tonnes) for tonnes in landed[possible]]
        notes = ["Select years and type a quota to set them all. An empty year has no quota."]
        if fishery.past:
            notes.append("Future landings here are those of the single run, with no uncertainty.")
        if not possible[self._rows].all():
            notes.append("Years outside this quota's months and dates are locked. Change those with Edit Rule.")
        if scoped:
            values[:, 0] = tonnes_by_year(fishery, scoped.rule)
            found = self._uptakes(scoped.number)
            for each in found:
                year = calendar.fishing_years.index(each.fishing_year)
                values[year, 2:] = _rounded(each.landed_t), 100 if each.is_taken else round(100 * each.share, 1)
            notes = [scoped.rule.in_words(fishery), "", *self._reasons(found), "", *notes]
        setting = [
            each for each in scoped_rules(fishery, self.rules, HarvestControlRule) if each.rule.control == "quota"
        ]
        capping: list[Scoped[Rule]] = [*quotas, *setting]
        if others := [each for each in capping if each is not scoped and (each.entries & entries).any()]:
            notes += ["Some of this fishing is under other quotas too.", *self.quoted(others)]
        years = [calendar.year_in_words(year) for year in self.years.years]
        editable = possible[self._rows, None] & (np.arange(len(_COLUMNS)) == 0)
        self._tonnes = values[:, 0]
        self.grid.show_values(years, _COLUMNS, values[self._rows], editable=editable)
        self.notes.setPlainText("\n".join(notes))  # With its blank lines, which `say` would drop.

    @property
    def _rows(self) -> slice:
        """The fishing years of the run that are in the table."""
        return slice(self.years.first.currentIndex(), self.years.last.currentIndex() + 1)

    def _follow(self, quotas: list[Rule]) -> None:
        """Stay with the chosen quota as others come and go."""
        if self._strategy_index != self.document.current_index:
            self._chosen = 0
        elif self._chosen is not None and len(quotas) != len(self._quotas):
            before = self._quotas[self._chosen] if self._quotas else None
            self._chosen = quotas.index(before) if before in quotas else 0
        if quotas != self._quotas:
            self.message.clear()
        self._strategy_index, self._quotas = self.document.current_index, quotas

    def _uptakes(self, number: int) -> list[Uptake]:
        """The uptake of this rule's quota. It is empty unless the latest run was of just these rules and fishery."""
        outcome = self._simulator.outcome
        if outcome.fishery is not self.fishery or outcome.strategy.rules != self.rules:
            return []
        return [each for each in uptakes(outcome) if each.rule == number]

    def _reasons(self, found: list[Uptake]) -> list[str]:
        if not found:
            return ["Landings and uptake are not shown until the strategy has been simulated as it now stands."]
        calendar, short = self.fishery.calendar, defaultdict(list)
        for each in found:
            if each.reason:
                short[each.reason].append(each.fishing_year)
        notes = []
        for reason, years in short.items():
            runs = [
                calendar.fishing_years[run.start : run.stop] for run in runs_of(np.isin(calendar.fishing_years, years))
            ]
            when = [" to ".join(dict.fromkeys(map(calendar.year_in_words, (run[0], run[-1])))) for run in runs]
            notes.append(f"Not all taken in {listed(when, len(when))}: {reason}.")
        return notes or ["It was taken in full in every year."]

    def _rule(self) -> Quota:
        """The chosen quota, or a new one that has no tonnes yet."""
        if self._scoped:
            return self._scoped.rule
        (who,) = fleet_keys(self.fishery.fleets, self.fleets.value)
        return validated(Quota, place_keys(self.fishery.cells, self.place.value) | who | {"tonnes": 0})

    def _as_fished(self, quota: Quota) -> Quota:
        most = self.most.value() if self.mode.value == "spread" else 1
        if not most:
            raise InputError("the most effort must be more than 0")
        return validated(Quota, quota.as_written() | {"mode": self.mode.value, "max_factor": most})

    def _put_quota(self, quota: Quota | None) -> None:
        rules, is_new = list(self.rules), self._scoped is None
        position = self._scoped.number - 1 if self._scoped else len(rules)
        rules[position : position + 1] = [quota] if quota else []
        self.put(rules)
        if is_new == bool(quota):
            # Having lost its last year, a quota gives way to a new one, so that typing on cannot alter another.
            self._chosen = len(self._quotas) - 1 if quota else None
            self.refresh()

    def _apply(self, typed: Floats) -> None:
        rule = self._rule() if self._scoped else self._as_fished(self._rule())
        tonnes = self._tonnes.copy()
        tonnes[self._rows] = typed[:, 0]
        if not self._scoped or not np.array_equal(tonnes, self._tonnes, equal_nan=True):
            self._put_quota(with_tonnes(self.fishery, rule, tonnes))

    def _take_choice(self, index: int) -> None:
        self._chosen = index if index < len(self._quotas) else None
        self.message.clear()
        self.grid.discard()
        self.refresh()

    def _take_most(self) -> None:
        if self.most.edit.isModified():
            self.most.edit.setModified(False)
            self._take_mode()

    def _take_mode(self) -> None:
        try:
            quota = self._as_fished(self._rule())
            self.message.clear()
            if self._scoped:
                self._put_quota(quota)
        except InputError as error:
            say(self.message, sentence(f"not applied: {error.cause}"))
        self.refresh()


def _rounded(tonnes: float) -> float:
    return round(tonnes, max(decimals_for(tonnes), 1))

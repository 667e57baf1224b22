"""The two views of effort factors: by cell and month, and by month alone."""

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtWidgets import QCheckBox

from whitsim.arrays import Flags, Floats
from whitsim.gui.context import AppContext
from whitsim.gui.controls.choices import fleet_choice, month_names, place_choice, rows_choice, years_choice
from whitsim.gui.controls.grid import MIXED, NumberGrid
from whitsim.gui.regulations.view import RulesView
from whitsim.model.rules import Closure, Effort, GearShares, HarvestControlRule, Quota, Rule
from whitsim.model.rules.base import Scoped
from whitsim.model.rules_from_grid.factors import EffortFactors, EffortTable, GridLayout
from whitsim.model.rules_from_grid.scopes import scoped_rules


def _with_daggers(names: list[str], partly_closed: Flags) -> list[str]:
    """The headings of the first axis, with a dagger on each that is partly closed."""
    return [f"{name} †" if partly.any() else name for name, partly in zip(names, partly_closed, strict=False)]


class FactorsView(RulesView):
    owned, note_lines = "effort changes", 6
    owns = staticmethod(EffortFactors.owns)

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.years = years_choice(self.fishery)
        self.fleets = fleet_choice(self.fishery.fleets)
        self.years.changed.connect(self.refresh)
        self.fleets.currentIndexChanged.connect(self.refresh)

    def table_for(self, places: list[Flags]) -> EffortTable:
        """The table of the chosen years and fleets [place, month of the fishing year]."""
        return EffortTable(self.fishery, self.rules, GridLayout(places, self.years.by_month(), self.fleets.value))

    def cautions(self, table: EffortTable, places: list[Flags]) -> list[str]:
        """Say what the factors cannot show, and then quote the rules that are the cause."""

        def in_view(kind: type[Rule]) -> list[Scoped[Rule]]:
            return [
                each
                for each in scoped_rules(self.fishery, self.rules, kind)
                if (each.steps & self.years.steps).any()
                and (each.cells & np.any(places, axis=0)).any()
                and (each.fleets & self.fleets.value).any()
            ]

        notes, causes = [], []
        if table.mixed.any():
            notes.append("Mixed: the factor differs among that entry's years, cells or fleets. Typing sets them all.")
            causes += in_view(Effort)
        if table.partly_closed.any():
            notes.append("† A closure stops part of this fishing. The factor is for the rest, and reopens nothing.")
        if table.closed.any():
            notes.append("A 0 that cannot be edited is a closure. Reopen it in Closures on the Map.")
        causes += in_view(Closure)
        displacing = [each for each in scoped_rules(self.fishery, self.rules, Closure) if each.rule.displacement]
        if others := [*in_view(GearShares), *displacing, *in_view(HarvestControlRule), *in_view(Quota)]:
            notes.append("Gear shares, displaced effort, harvest rules and quotas act too, and are not in the factors.")
        return notes + self.quoted({each.number: each for each in [*causes, *others]}.values())


class EffortGridView(FactorsView):
    title = "Effort by Cell and Month"

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.places = rows_choice(self.fishery.cells, self.document.ticked)
        self.grid, self.result = NumberGrid(self._apply), NumberGrid(None)
        self.show_result = QCheckBox("Show the resulting effort")
        self.add_choices({"Years": self.years, "Rows": self.places, "Who": self.fleets})
        self.choices.addWidget(self.show_result)
        self.body.addWidget(self.grid)
        self.body.addWidget(self.result)
        for changed in (self.years.changed, self.fleets.currentIndexChanged):
            changed.connect(self.grid.discard)
        self.places.currentIndexChanged.connect(self.refresh)
        self.show_result.toggled.connect(self.refresh)
        self.refresh()

    def show_rules(self) -> None:
        names, places = [name for name, _ in self.places.value], [cells for _, cells in self.places.value]
        self._table = table = self.table_for(places)
        months = [name[:3] for name in month_names(self.fishery.calendar)[: table.values.shape[1]]]
        resulting = self.show_result.isChecked()
        self.grid.setVisible(not resulting)
        self.result.setVisible(resulting)
        if resulting:
            effort = table.resulting().round(3)
            self.result.show_values(
                names, months, effort, defaults=np.where(np.isnan(effort), np.nan, 1), empty_text="–"
            )
            what = "Effort after every rule but quotas and harvest rules, as a multiple of the baseline's."
            self.say([f"{what} – is no baseline effort."])
            return
        self.grid.show_values(
            _with_daggers(names, table.partly_closed),
            _with_daggers(months, table.partly_closed.T),
            table.values,
            defaults=np.ones_like(table.values),
            editable=table.editable,
            empty_text=MIXED,
        )
        usage = "1 is the baseline's effort, 0 closes, and 10 is the most. Select a block and type to set it all."
        self.say([usage, *self.cautions(table, places)])

    def _apply(self, typed: Floats) -> None:
        self.put(self._table.edited(typed))


class MonthlyProportionsView(FactorsView):
    title = "Monthly Proportions"

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self.place = place_choice(self.fishery.cells, self.document.ticked)
        self.grid = NumberGrid(self._apply)
        self.add_choices({"Years": self.years, "Where": self.place, "Who": self.fleets})
        self.body.addWidget(self.grid)
        for changed in (self.years.changed, self.fleets.currentIndexChanged, self.place.currentIndexChanged):
            changed.connect(self.grid.discard)
        self.place.currentIndexChanged.connect(self.refresh)
        self.refresh()

    def sizeHint(self) -> QSize:
        return QSize(800, 480)

    def show_rules(self) -> None:
        self._table = table = self.table_for([self.place.value])
        effort = table.resulting()[0]
        resulting = np.nan_to_num(effort.round(3))
        self.grid.show_values(
            _with_daggers(month_names(self.fishery.calendar), table.partly_closed[0]),
            ["Proportion of\nbaseline effort", "Resulting effort\n(times the baseline's)"],
            np.column_stack([table.values[0], resulting]),
            defaults=np.column_stack([np.ones_like(resulting), resulting]),
            editable=table.editable[0, :, None] & [True, False],
            empty_text=MIXED,
        )
        usage = (
            "1 is the baseline's effort, 0 closes, and 10 is the most. "
            "The result is after every rule but quotas and harvest rules."
        )
        idle = "The result is 0 in a month when the baseline has no such effort." if np.isnan(effort).any() else ""
        self.say([usage, idle, *self.cautions(table, [self.place.value])])

    def _apply(self, typed: Floats) -> None:
        self.put(self._table.edited(typed[None, :, 0]))

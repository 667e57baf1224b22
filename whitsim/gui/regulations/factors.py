"""What the two views of effort factors share."""

import numpy as np

from whitsim.arrays import Flags
from whitsim.gui.context import AppContext
from whitsim.gui.controls.scopes import fleet_choice, years_choice
from whitsim.gui.regulations.view import RulesView
from whitsim.model.rules import Closure, Effort, GearShares, HarvestControlRule, Quota, Rule
from whitsim.model.rules.base import Scoped
from whitsim.model.rules_from_grid.factors import EffortFactors, EffortTable, GridLayout
from whitsim.model.rules_from_grid.scopes import scoped_rules


def marked(names: list[str], partly_closed: Flags) -> list[str]:
    """The headings along the first axis."""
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
        """[place, month of the fishing year]"""
        return EffortTable(self.fishery, self.rules, GridLayout(places, self.years.by_month(), self.fleets.value))

    def cautions(self, table: EffortTable, places: list[Flags]) -> list[str]:
        """What the factors cannot show, and then the rules that are the cause."""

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

"""One effort factor for each month of the year."""

import numpy as np
from PySide6.QtCore import QSize

from whitsim.arrays import Floats
from whitsim.gui.context import AppContext
from whitsim.gui.controls.scopes import month_names, place_choice
from whitsim.gui.grid import MIXED, NumberGrid
from whitsim.gui.regulations.factors import FactorsView, marked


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
            marked(month_names(self.fishery.calendar), table.partly_closed[0]),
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

"""Effort factors by cell and month, for a range of years."""

import numpy as np
from PySide6.QtWidgets import QCheckBox

from whitsim.arrays import Floats
from whitsim.gui.context import AppContext
from whitsim.gui.controls.scopes import month_names, rows_choice
from whitsim.gui.grid import MIXED, NumberGrid
from whitsim.gui.regulations.factors import FactorsView, marked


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
            marked(names, table.partly_closed),
            marked(months, table.partly_closed.T),
            table.values,
            defaults=np.ones_like(table.values),
            editable=table.editable,
            empty_text=MIXED,
        )
        usage = "1 is the baseline's effort, 0 closes, and 10 is the most. Select a block and type to set it all."
        self.say([usage, *self.cautions(table, places)])

    def _apply(self, typed: Floats) -> None:
        self.put(self._table.edited(typed))

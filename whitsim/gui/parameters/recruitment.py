"""Recruits by cohort, for a cell, a region or the whole fishery."""

from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.gui.cells.tree import cells_in_words
from whitsim.gui.controls.lists import Choice, fitted, refill
from whitsim.gui.controls.scopes import place_choice
from whitsim.gui.grid import NumberGrid
from whitsim.gui.parameters.controls import Amount, now_and_default, side_by_side
from whitsim.gui.parameters.editor import Editor, Page
from whitsim.gui.parameters.unfished import DeviationsPage, UnfishedPage
from whitsim.gui.plots.line_plot import LinePlot, Series
from whitsim.model.calendar import month_in_words
from whitsim.model.editing.recruitment import Recruitment, as_listed
from whitsim.model.editing.rows import differing, reverted
from whitsim.model.inputs import Inputs

_MOST_TICKS = 8


class RecruitmentPage(Page):
    title, inputs = "Listed recruits", ("recruitment",)

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.place = place_choice(self.fishery.cells, self.document.ticked)
        self.scaling = Choice([("Multiply by", True), ("Set the total to", False)])
        self.onward = Choice([("and every later one", True), ("alone", False)])
        self.cohort, self.amount = fitted(), Amount("Factor or number of recruits", self._apply_amount)
        self.scaling.setAccessibleName("How to change")
        self.onward.setAccessibleName("Which cohorts")
        self.grid, self.plot = NumberGrid(self._apply), LinePlot()
        change = self.scaling, self.amount.edit, "for the cohort of", self.cohort, self.onward, self.amount.button
        self.add_row("Where", self.place, "  ", *change)
        self.column.insertWidget(1, self.amount.message)
        self.body.addWidget(side_by_side(self.grid, self.plot, 56))
        self.place.currentIndexChanged.connect(self.choose_again)

    @property
    def applies(self) -> bool:
        return not self.fishery.has_unfished_recruits

    def _columns(self, values: Floats) -> Floats:
        """The total, and then the cells if there are several."""
        by_cell = values[: len(self._table.shown), self.place.value]
        return np.column_stack([by_cell.sum(axis=1), by_cell]) if by_cell.shape[1] > 1 else by_cell

    def show_values(self) -> None:
        fishery, cells = self.fishery, self.place.value
        defaults = self.document.defaults.recorded
        listed = defaults.inputs
        if defaults.has_unfished_recruits:
            listed = replace(as_listed(defaults), provenance=fishery.inputs.provenance)
        self._table = table = Recruitment(fishery, listed)
        cohorts, used = table.shown, np.array([table.is_used(cohort) for cohort in table.shown])
        names = [
            f"{cohorts[0]} (start)",
            *(f"{each}{' (not used)' * (not table.is_used(each))}" for each in cohorts[1:]),
        ]
        options = {cohort: name for name, cohort in zip(names, cohorts, strict=True) if table.is_used(cohort)}
        refill(self.cohort, options)
        now, default = self._columns(table.values), self._columns(table.defaults)
        columns = [f"Cell {fishery.cells.ids.names[cell]}" for cell in np.flatnonzero(cells)]
        self.grid.show_values(
            names, ["Total"] * (len(columns) > 1) + columns, now, defaults=default, editable=used[:, None]
        )
        in_effect = np.where(used, np.arange(len(used)), 0)
        curves = now_and_default("Recruits", now[in_effect, 0], default[in_effect, 0])
        title = f"Recruits by year of birth (fish): {cells_in_words(fishery.cells, cells)}"
        apart = next(each for each in (1, 2, 5, 10, 20, 50, 100, 500, 5000) if len(cohorts) <= each * _MOST_TICKS)
        self.plot.bottom_axis.setTicks([[(each, str(each)) for each in cohorts if not each % apart]])
        self.plot.show_series(Series(title, np.array(cohorts, dtype=float), list(map(str, cohorts)), curves, "Cohort"))
        entering = month_in_words(fishery.calendar.start + fishery.ages.recruit_month)
        self.editor.say(
            f"The earliest cohort, {cohorts[0]}, sets the starting state: it stands for every fish that recruited "
            f"before {month_in_words(fishery.calendar.start)}, so changing it changes the whole stock from the start.",
            f"Numbers are both sexes at age {fishery.settings.recruit_age} in months; the {table.in_run.start} cohort "
            f"enters in {entering}. A total is shared among cells as it is now. Delete puts back the default.",
        )

    def _apply(self, typed: Floats) -> None:
        """A total that is pasted along with changes to its cells gives way to them."""
        table, cells = self._table, self.place.value
        places = [cells, *(np.arange(len(cells)) == cell for cell in np.flatnonzero(cells))]
        values, edited = table.values, differing(self._columns(table.values), typed)
        for row, column in np.argwhere(edited).tolist():
            if column or not edited[row, 1:].any():
                values = table.set(values, places[column], table.shown[row], typed[row, column])
        self.editor.put("Edit Recruitment", table.written(values))

    def _apply_amount(self, amount: float) -> None:
        table, cells, cohort, onward = self._table, self.place.value, self.cohort.currentData(), self.onward.value
        if self.scaling.value:
            self.editor.put("Scale Recruitment", table.written(table.scaled(cells, cohort, amount, onward)))
        else:
            self.editor.put("Set Recruitment", table.written(table.set(table.values, cells, cohort, amount, onward)))


class RecruitmentEditor(Editor):
    title = "Recruitment"
    page_kinds = (RecruitmentPage, UnfishedPage, DeviationsPage)

    def gone_back(self, to: Inputs) -> Inputs:
        """A covariance is of listed recruits, so it comes and goes with them."""
        inputs = super().gone_back(to)
        is_switched = self.document.fishery.has_unfished_recruits != any(row.unfished_recruits for row in to.cells)
        return reverted(inputs, to, ["covariance"]) if is_switched else inputs

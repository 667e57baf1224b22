"""The recorded effort, by cell, fleet and month."""

from functools import partial

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.evaluation.colours import OBSERVED_COLOUR
from whitsim.evaluation.periods import years_in_words
from whitsim.gui.controls.cell_tree import cells_in_words
from whitsim.gui.controls.choices import Choice, YearRange, fleet_options, month_names, place_choice
from whitsim.gui.controls.grid import NumberGrid
from whitsim.gui.controls.inputs import AmountInput
from whitsim.gui.layouts import side_by_side
from whitsim.gui.parameters.editor import Editor, EditorPage, fleet_names, now_and_default
from whitsim.gui.plots.line_plot import Curve, Series, TimePlot
from whitsim.model.calendar import month_in_words, runs_of
from whitsim.model.editing.fishing import FleetTable, RecordedEffort
from whitsim.model.editing.rows import differing
from whitsim.model.variables import Period
from whitsim.presentation.wording import listed

_Part = tuple[str, Flags, Flags]
"""A column's name, cells and fleets."""


class EffortPage(EditorPage):
    title, inputs = "Historical effort", ("effort",)

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        fishery = self.fishery
        self._now = self._defaults = RecordedEffort(fishery)
        calendar, rows, each = self._now.calendar, FleetTable(fishery).rows, np.eye(len(fishery.fleets), dtype=bool)
        self._fleet_headings = fleet_names(rows, "\n")
        groups = [(name, chosen) for name, chosen in fleet_options(fishery.fleets) if chosen.sum() > 1]
        alone = [(f"Fleet: {name}", chosen) for name, chosen in zip(fleet_names(rows), each, strict=True)]
        self.place, self.who = place_choice(fishery.cells, self.document.ticked), Choice([*groups, *alone])
        self.by: Choice[Period] = Choice([("Years", "year"), ("Months", "month")])
        self.by_cell = Choice([("Cells", True), ("Fleets", False)])
        self.years, self.amount = YearRange(calendar), AmountInput("Factor", self._scale)
        months = [(name, [month]) for month, name in enumerate(month_names(calendar))]
        self.months = Choice([("every month", list(range(12))), *months])
        self.grid, self.plot = NumberGrid(self._apply), TimePlot()
        self.add_row("Where", self.place, "Who", self.who, "Rows", self.by, "Columns", self.by_cell)
        self.add_row(
            "Multiply this effort by", self.amount.edit, "in", self.months, "of", self.years, self.amount.button
        )
        self.column.insertWidget(2, self.amount.message)
        self.body.addWidget(side_by_side(self.grid, self.plot, 58))
        for choice in (self.place, self.who, self.by, self.by_cell):
            choice.currentIndexChanged.connect(self.choose_again)

    def _periods(self) -> list[tuple[str, range]]:
        calendar = self._now.calendar
        if self.by.value == "year":
            return [(calendar.year_in_words(year), calendar.steps_in(year)) for year in calendar.fishing_years]
        return [(month_in_words(calendar.start + step), range(step, step + 1)) for step in range(calendar.steps)]

    def _parts(self) -> list[_Part]:
        """The columns of the table, which are the total and then its parts if there are several."""
        cells, fleets = self.place.value, self.who.value
        if self.by_cell.value:
            ids = self.fishery.cells.ids.names
            parts = [(f"Cell {ids[each]}", np.arange(len(cells)) == each, fleets) for each in np.flatnonzero(cells)]
        else:
            names = self._fleet_headings
            parts = [(names[each], cells, np.arange(len(fleets)) == each) for each in np.flatnonzero(fleets)]
        return [("Total", cells, fleets), *parts] if len(parts) > 1 else parts

    def _totals(self, effort: RecordedEffort) -> Floats:
        """The effort in each entry of the table [period, part]."""
        values = effort.calendar.sum_by_year(effort.values) if self.by.value == "year" else effort.values
        return np.column_stack([values[:, cells][:, :, fleets].sum(axis=(1, 2)) for _, cells, fleets in self._parts()])

    def show_values(self) -> None:
        fishery, defaults = self.fishery, self.document.defaults.recorded
        known = {id(each.fishery): each for each in (self._now, self._defaults)}
        self._now, self._defaults = (known.get(id(each)) or RecordedEffort(each) for each in (fishery, defaults))
        now, default, calendar = self._totals(self._now), self._totals(self._defaults), self._now.calendar
        rows, unit = [name for name, _ in self._periods()], fishery.settings.effort_unit
        self.grid.show_values(rows, [name for name, _, _ in self._parts()], now, defaults=default)
        title = f"Listed effort ({unit}s a {self.by.value}): {cells_in_words(fishery.cells, self.place.value)}"
        months = np.array([calendar.start + steps.start for _, steps in self._periods()], dtype=float)
        curves = now_and_default(self.who.currentText(), now[:, 0], default[:, 0])
        measured = self.place.value[:, None] & self.who.value & fishery.fleets.has_effort
        if fishery.known_catches and (fishery.known_catches.row_of[:, measured] >= 0).any():
            found = fishery.effort[:, measured].sum(axis=1)
            found = calendar.sum_by_year(found) if self.by.value == "year" else found
            curves.append(Curve("As fished, to land the known catches", OBSERVED_COLOUR, found, thick=False))
        self.plot.show_over(Series(title, months, rows, curves), calendar, self.by.value)
        usage = "This is the record of what was fished; to test a cut, use a strategy. "
        if not fishery.has_unfished_recruits or fishery.settings.start_depletion < 1:
            usage += "The first year sets the starting state. "
        usage += "An entry is shared among its months, cells and fleets as it is now. Delete makes it 0."
        notes = [self._overridden(), usage]
        if len(fishery.fleets) > len(fishery.inputs.fleets):
            notes.append(
                "A gear's catchability with no target is weighted by its fleets' effort, so it can shift with an edit."
            )
        self.editor.say(*notes)

    def _overridden(self) -> str:
        """Say where known catches set the effort, within the place and fleets that are shown."""
        fishery, calendar = self.fishery, self._now.calendar
        if not (known := fishery.known_catches):
            return ""
        covered = (known.row_of >= 0)[:, self.place.value].any(axis=1) & self.who.value
        if not covered.any():
            return ""
        fleets = covered.any(axis=0)
        names = [fishery.fleets.names.names[fleet].replace("_", " ") for fleet in np.flatnonzero(fleets)]
        runs = runs_of(calendar.years_with(np.asarray(covered.any(axis=1))))
        years = [years_in_words(calendar, calendar.fishing_years[run.start : run.stop]) for run in runs]
        note = (
            f"Known catches override the effort of {listed(names, 4)} in {listed(years, 3)}. "
            "There, what is listed only shares each catch among its months, cells and fleets."
        )
        if (fleets & ~fishery.fleets.has_effort).any():
            note += " Before you list effort for a fleet that has none, set its catchability under Mortality."
        return note

    def _apply(self, typed: Floats) -> None:
        """A total that is pasted along with changes to its parts gives way to them."""
        effort, periods, parts, typed = self._now, self._periods(), self._parts(), np.nan_to_num(typed)
        values, edited = effort.values.copy(), differing(self._totals(effort), typed)
        for row, column in np.argwhere(edited).tolist():
            (period, steps), (name, cells, fleets) = periods[row], parts[column]
            try:
                if column or not edited[row, 1:].any():
                    effort.set_total(values, self._defaults.values, steps, cells, fleets, typed[row, column])
            except InputError as error:
                raise error.within(" ".join(f"{period}, {name}".split())) from None
        self.editor.put("Edit Historical Effort", effort.written(values, self._defaults))

    def _scale(self, factor: float) -> None:
        effort = self._now
        steps = self.years.steps & np.isin(np.arange(effort.calendar.steps) % 12, self.months.value)
        values = effort.scaled(steps, self.place.value, self.who.value, factor)
        self.editor.put_slowly("Scale Historical Effort", partial(effort.written, values, self._defaults))


class EffortEditor(Editor):
    title = "Historical Effort"
    page_kinds = (EffortPage,)

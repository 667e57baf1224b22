"""The editor of recruitment, whether recruits are listed by cohort or come from an unfished level."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QCheckBox, QPushButton, QWidget

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.gui.controls.cell_tree import cells_in_words
from whitsim.gui.controls.choices import Choice, fitted, place_choice, refill
from whitsim.gui.controls.grid import NumberGrid
from whitsim.gui.controls.grid_model import format_entry
from whitsim.gui.controls.inputs import AmountInput
from whitsim.gui.dialogs import announce, attempt, confirm
from whitsim.gui.layouts import hbox, holding, side_by_side, vbox
from whitsim.gui.parameters.editor import Editor, EditorPage, cell_names, now_and_default, one_line_grid, show_by_year
from whitsim.gui.plots.line_plot import LinePlot, ReferenceLine, Series, TimePlot
from whitsim.model.calendar import month_in_words
from whitsim.model.editing import recruitment
from whitsim.model.editing.recruitment import Recruitment, as_listed
from whitsim.model.editing.rows import check_amount, differing, reverted, shared_out, with_settings
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import Inputs
from whitsim.model.outcome import Outcome, simulate
from whitsim.model.provenance import edited_inputs
from whitsim.model.strategy import BASELINE
from whitsim.model.variables import CATCH, DEPLETION, RECRUITMENT, spawning_words
from whitsim.presentation.formatting import format_change, format_number
from whitsim.presentation.wording import sentence


class _StockPlots(QWidget):
    """The baseline's recruits in some cells, and the whole stock's depletion."""

    def __init__(self) -> None:
        super().__init__()
        self.recruits, self.depletion = TimePlot(), TimePlot()
        hbox(self.recruits, self.depletion, on=self)

    def show_stock(self, fishery: Fishery, defaults: Fishery, cells: Flags, level: float) -> None:
        """`level` is those cells' unfished recruits, or NaN."""
        run, every = simulate(fishery, BASELINE), fishery.cells.chosen()
        runs = run, run if defaults is fishery else simulate(defaults, BASELINE)
        scale, place = RECRUITMENT.shown_scale, "" if cells.all() else f": {cells_in_words(fishery.cells, cells)}"
        now, default = (scale * RECRUITMENT.series(each, cells, "year") for each in runs)
        guides = () if np.isnan(level) else (ReferenceLine("Unfished", scale * level),)
        title = f"Recruits entering (thousands){place}"
        show_by_year(self.recruits, fishery, title, now_and_default("Recruits", now, default), guides)
        now, default = (DEPLETION.shown_scale * DEPLETION.series(each, every, "year") for each in runs)
        title = spawning_words(fishery).fill("{Eggs} (% of unfished)")
        show_by_year(self.depletion, fishery, title, now_and_default("Depletion", now, default))


class UnfishedPage(EditorPage):
    title, inputs = "Unfished level", ("cells", "start_depletion", "one_stock")
    cell_columns = ("unfished_recruits",)

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self._last_switch: tuple[Inputs, Inputs] | None = None
        """These are the inputs before and after the last switch between listed recruits and an unfished level."""
        self.switch, self.one_stock = QPushButton(), QCheckBox("One stock: all regions' spawners supply every region")
        self.start, self.grid = one_line_grid(self._apply_start), NumberGrid(self._apply)
        self.plots = _StockPlots()
        self.add_row(self.switch, self.one_stock)
        self.one_stock.setVisible(len(self.fishery.cells.regions) > 1)
        self.body.addWidget(side_by_side(holding(vbox(self.start, (self.grid, 1))), self.plots, 32))
        self.switch.clicked.connect(lambda: attempt(self, self._switch))
        self.one_stock.clicked.connect(self._take_one_stock)

    def show_values(self) -> None:
        fishery, defaults = self.fishery, self.document.defaults.recorded
        is_used, settings = fishery.has_unfished_recruits, fishery.settings
        try:
            now, fault = _with_total(recruitment.unfished_level(fishery)), ""
        except InputError as error:
            now, fault = _with_total(np.full(len(fishery.cells), np.nan)), sentence(error.cause)
        given = defaults.cells.unfished_recruits
        default = now if not is_used else now * np.nan if given is None else _with_total(given)
        rows = ["Total"] * (len(fishery.cells) > 1) + cell_names(fishery.cells)
        heading = "Unfished recruits (R0)" if is_used else "Implied R0"
        self.grid.show_values(rows, [heading], now, defaults=default[:, None], editable=np.array(is_used))
        start, default_start = (np.array([[each.settings.start_depletion]]) for each in (fishery, defaults))
        self.start.show_values(["Start"], ["Share of unfished at the start (depletion)"], start, defaults=default_start)
        self.start.setVisible(is_used)
        self.switch.setText("List the recruits instead" if is_used else "Take recruits from this unfished level")
        self.switch.setEnabled(not fault)
        self.one_stock.setChecked(settings.one_stock)
        self.plots.show_stock(fishery, defaults, fishery.cells.chosen(), float(now[0]))
        steepness = format_number(settings.steepness, 6)
        if is_used:
            said = (
                f"R0 is a year's recruits with no fishing: both sexes, in month {settings.recruit_age} of life. "
                f"Each cohort comes from its parents' {spawning_words(fishery).eggs} by the "
                f"Beverton-Holt curve, of steepness {steepness} (see Futures Settings). A start of 1 is "
                "unfished; under 1, the first year's fishing is scaled to have left that share."
            )
        else:
            said = fault or (
                "This fishery's recruits are listed. The level shown is that of the curve through its recent cohorts, "
                f"at steepness {steepness}. Take recruits from it, and each cohort becomes a deviation from "
                "that curve: the same fish enter, but they then answer to any change in their parents."
            )
        self.editor.say(said)

    def _apply(self, typed: Floats) -> None:
        """A total is shared as it is now, and gives way to changes to its cells. Delete puts back the default."""
        now, default = recruitment.unfished_level(self.fishery), self.document.defaults.cells.unfished_recruits
        default = np.zeros_like(now) if default is None else default
        total, cells = typed[0, 0], typed[-len(now) :, 0]
        if not differing(now, cells).any():
            check_amount(np.nan_to_num(total), "Total")
            cells = np.asarray(shared_out(total, [now]))
        recruits = np.where(np.isnan(cells), default, cells)
        self.editor.put("Edit Unfished Recruits", recruitment.with_unfished_level(self.fishery, recruits))

    def _apply_start(self, typed: Floats) -> None:
        share = float(np.nan_to_num(typed[0, 0], nan=self.document.defaults.settings.start_depletion))
        self.editor.put("Edit Starting Depletion", with_settings(self.fishery.inputs, start_depletion=share))

    def _take_one_stock(self) -> None:
        inputs = with_settings(self.fishery.inputs, one_stock=self.one_stock.isChecked())
        if not attempt(self, lambda: self.editor.put("Edit One Stock", inputs)):
            self.editor.refresh()

    def _switch(self) -> None:
        """Switch between listed recruits and an unfished level.

        Switching straight back gives exactly what was there, which a second conversion would not.
        """
        before = self.fishery
        if before.covariance and not confirm(
            self,
            "The assessment's covariance is of listed recruits, so it would be removed, and futures would no longer "
            "draw from it. Go on?",
        ):
            return
        if self._last_switch and not edited_inputs(self._last_switch[1], before.inputs):
            inputs = self.editor.reverted_to(self._last_switch[0])
        else:
            inputs = (
                recruitment.as_listed(before)
                if before.has_unfished_recruits
                else recruitment.from_unfished_level(before)
            )
        self.editor.put("List Recruits" if before.has_unfished_recruits else "Use Unfished Level", inputs)
        self._last_switch = before.inputs, self.fishery.inputs
        announce(self, _effect_of_switch(before, self.fishery), self.document.undo_stack)


def _with_total(by_cell: Floats) -> Floats:
    return np.append(by_cell.sum(), by_cell) if len(by_cell) > 1 else by_cell


def _effect_of_switch(before: Fishery, after: Fishery) -> str:
    """Say what a switch has changed, since the two kinds of fishery start from different states."""
    old, new = (simulate(each, BASELINE) for each in (before, after))
    cells = before.cells.chosen()

    def change(total: Callable[[Outcome], float]) -> str:
        return format_change(total(new) / total(old) - 1 if total(old) else 0)

    first = change(lambda run: run.total_biomass_t[0].sum())
    catch = change(lambda run: CATCH.series(run, cells, "year").sum())
    return (
        f"The same recruits enter, but the starting state is made anew. Starting biomass: {first}. All catch: {catch}."
    )


class DeviationsPage(EditorPage):
    title, inputs = "Good and bad years", ("recruitment",)

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.place = place_choice(self.fishery.cells, self.document.ticked)
        self.shown = Choice([("Multiplier on the curve (deviation)", "deviation"), ("Number of recruits", "recruits")])
        self.grid, self.plots = NumberGrid(self._apply), _StockPlots()
        self.add_row("Where", self.place, "Show", self.shown)
        self.body.addWidget(side_by_side(self.grid, self.plots, 32))
        for choice in (self.place, self.shown):
            choice.currentIndexChanged.connect(self.choose_again)

    @property
    def applies(self) -> bool:
        return self.fishery.has_unfished_recruits

    def show_values(self) -> None:
        fishery, defaults, cells = self.fishery, self.document.defaults.recorded, self.place.value
        cohorts, as_recruits = recruitment.CohortTable(fishery), self.shown.value == "recruits"
        now, default = (
            (each.listed if as_recruits else each.deviations)[:, cells]
            for each in (cohorts, recruitment.CohortTable(defaults))
        )
        words = {
            (row, column): format_entry(round(cohorts.recruits[:, cells][row, column])) if as_recruits else "listed"
            for row, column in np.argwhere(np.isnan(now)).tolist()
        }
        columns = [f"Cell {fishery.cells.ids.names[cell]}" for cell in np.flatnonzero(cells)]
        default = default if defaults.has_unfished_recruits and default.shape == now.shape else now
        self.grid.show_values([f"Born {year}" for year in cohorts.born], columns, now, defaults=default, words=words)
        self.plots.show_stock(fishery, defaults, cells, float(recruitment.unfished_level(fishery)[cells].sum()))
        self.editor.say(
            "Grey numbers come from the curve. Type one to list it: that many then enter, whatever their parents. "
            "Delete gives it back to the curve."
            if as_recruits
            else "A cohort is what the curve gives, times its deviation: 1 is an average year, and 2 twice that. "
            "Delete makes it 1. A cohort whose recruits are listed has none, until you type one.",
            "Select a block and type to set it all.",
        )

    def _apply(self, typed: Floats) -> None:
        inputs = recruitment.CohortTable(self.fishery).with_values(self.shown.value, self.place.value, typed)
        self.editor.put("Edit Recruitment", inputs)


_MOST_TICKS = 8


class RecruitmentPage(EditorPage):
    title, inputs = "Listed recruits", ("recruitment",)

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.place = place_choice(self.fishery.cells, self.document.ticked)
        self.scaling = Choice([("Multiply by", True), ("Set the total to", False)])
        self.onward = Choice([("and every later one", True), ("alone", False)])
        self.cohort, self.amount = fitted(), AmountInput("Factor or number of recruits", self._apply_amount)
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
        """The columns of the table, which are the total and then the cells if there are several."""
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
            *(str(each) if table.is_used(each) else f"{each} (not used)" for each in cohorts[1:]),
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

    def reverted_to(self, to: Inputs) -> Inputs:
        """A covariance is of listed recruits, so it comes and goes with them."""
        inputs = super().reverted_to(to)
        is_switched = self.document.fishery.has_unfished_recruits != any(row.unfished_recruits for row in to.cells)
        return reverted(inputs, to, ["covariance"]) if is_switched else inputs

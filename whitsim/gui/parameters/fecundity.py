"""Where and how often fish spawn, and the eggs that they lay by length."""

import numpy as np
from PySide6.QtWidgets import QStackedWidget

from whitsim.arrays import Floats
from whitsim.evaluation.lines import BASELINE_COLOUR, REGION_COLOURS
from whitsim.gui.asking import attempt
from whitsim.gui.controls.lists import Choice
from whitsim.gui.grid import NumberGrid
from whitsim.gui.parameters.controls import (
    cell_names,
    now_and_default,
    one_line_grid,
    show_by_year,
    side_by_side,
    stacked,
)
from whitsim.gui.parameters.editor import Editor, Page
from whitsim.gui.plots.line_plot import Curve, LinePlot, Series, TimePlot
from whitsim.model.editing import biology
from whitsim.model.editing.rows import with_settings
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import Inputs
from whitsim.model.outcome import simulate
from whitsim.model.strategy import BASELINE
from whitsim.model.variables import EGGS, spawns_by_weight
from whitsim.presentation.wording import listed

_SETTINGS = ("spawnings_per_year", "spawning_month")


def _season(inputs: Inputs) -> Floats:
    return np.array([[getattr(inputs.settings, name) for name in _SETTINGS]], dtype=float)


def _by_cell(fishery: Fishery) -> Floats:
    """The egg line, the length from which it gives eggs, and whether fish spawn."""
    lines = biology.egg_lines(fishery.inputs)
    slopes, intercepts = lines.T
    first = np.maximum(-intercepts / np.where(slopes > 0, slopes, np.nan), 0)
    return np.column_stack([lines, first.round(), fishery.cells.spawning])


class FecundityPage(Page):
    title, inputs = "Spawning and fecundity", (*_SETTINGS, "spawning_output", "cells")
    cell_columns = biology.COLUMNS

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.output = Choice([("Eggs", "eggs"), ("Tonnes of mature females (spawning biomass)", "biomass")])
        self.output.setMaximumWidth(400)
        self.season, self.grid = one_line_grid(self._apply_season), NumberGrid(self._apply, snug=True)
        self.plot, self.by_year, self._plots = LinePlot(), TimePlot(), QStackedWidget()
        self.plot.bottom_axis.setLabel("Length (mm)")
        self._plots.addWidget(self.plot)
        self._plots.addWidget(self.by_year)
        self.add_row("Count spawning as", self.output)
        self.body.addWidget(side_by_side(stacked(self.season, self.grid), self._plots, 58))
        self.output.activated.connect(self._take_output)

    def show_values(self) -> None:
        fishery, defaults = self.fishery, self.document.defaults.recorded
        uses_lines = biology.uses_egg_lines(fishery.inputs)
        self.output.choose(fishery.settings.spawning_output)
        columns = ["Spawnings a year" + " (not used)" * (not uses_lines), "Month (1 to 12)"]
        self.season.show_values(["Spawning"], columns, _season(fishery.inputs), defaults=_season(defaults.inputs))
        self.grid.show_values(
            cell_names(fishery.cells),
            ["Slope\neggs per mm", "Intercept\neggs", "Spawns from\nmm", "Fish spawn\n1 yes, 0 no"],
            _by_cell(fishery),
            defaults=_by_cell(defaults),
            editable=np.array([True, True, False, True]),
        )
        self._plots.setCurrentWidget(self.plot if uses_lines else self.by_year)
        if uses_lines:
            self._show_lines(fishery.inputs, defaults.inputs)
        else:
            self._show_output(fishery, defaults)

    def _show_output(self, fishery: Fishery, defaults: Fishery) -> None:
        """The default is drawn only if it is in the same unit."""
        alike = defaults if defaults.settings.spawning_output == fishery.settings.spawning_output else fishery
        now, default = (
            EGGS.scale_in(fishery) * EGGS.series(simulate(each, BASELINE), each.cells.chosen(), "year")
            for each in (fishery, alike)
        )
        show_by_year(self.by_year, fishery, EGGS.heading(fishery), now_and_default("All spawning cells", now, default))
        counted = "The weight of mature females is counted" if spawns_by_weight(fishery) else "Fecundity gives the eggs"
        self.editor.say(
            f"{counted} in the spawning month, in each cell marked 1. The egg lines are not used. "
            "Maturity and fecundity are set under Selectivity and Maturity Curves.",
            "There is no curve of maturity, so every female counts as mature." * (not fishery.curves.has("maturity")),
        )

    def _show_lines(self, inputs: Inputs, defaults: Inputs) -> None:
        lengths = np.linspace(0, 1.2 * max(row.linf for row in inputs.growth), 61).round()
        now, before = self._cells_by_line(inputs), self._cells_by_line(defaults)
        curves = [
            Curve(f"{name}, default", BASELINE_COLOUR, _eggs(line, lengths), thick=False, dashed=True)
            for line, name in before.items()
            if line not in now
        ]
        for index, (line, name) in enumerate(now.items()):
            curves.append(Curve(name, REGION_COLOURS[index % len(REGION_COLOURS)], _eggs(line, lengths)))
        words, remarks = [f"{mm:g} mm" for mm in lengths], () if now else ("no fish spawn in any cell",)
        self.plot.show_series(
            Series("Eggs per mature female at each spawning", lengths, words, curves, "Length", remarks=remarks)
        )
        self.editor.say(
            "At each spawning a female lays slope × length + intercept eggs, or none if that is below 0. No fish spawn "
            "in a cell with no line: type both figures to make it a spawning ground, or Delete both to end it."
        )

    def _cells_by_line(self, inputs: Inputs) -> dict[tuple[float, ...], str]:
        cells: dict[tuple[float, ...], list[int | str]] = {}
        for row, line in zip(inputs.cells, biology.egg_lines(inputs).tolist(), strict=True):
            if row.has_egg_line and row.spawns is not False:
                cells.setdefault(tuple(line), []).append(row.cell)
        return {line: f"Cell{'s' * (len(ids) > 1)} {listed(ids, 5)}" for line, ids in cells.items()}

    def _apply_season(self, typed: Floats) -> None:
        values = np.where(np.isnan(typed), _season(self.document.defaults.inputs), typed)[0].tolist()
        self.editor.put(
            "Edit Spawning", with_settings(self.fishery.inputs, **dict(zip(_SETTINGS, values, strict=True)))
        )

    def _apply(self, typed: Floats) -> None:
        inputs = biology.with_grounds(self.fishery, typed[:, :2], typed[:, 3], self.document.defaults)
        self.editor.put("Edit Fecundity", inputs)

    def _take_output(self) -> None:
        output = self.output.value
        attempt(self, lambda: self.editor.put("Edit Spawning Output", biology.with_output(self.fishery, output)))
        self.choose_again()


def _eggs(line: tuple[float, ...], lengths: Floats) -> Floats:
    return np.maximum(line[0] * lengths + line[1], 0)

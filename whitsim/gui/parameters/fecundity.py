"""Where and how often fish spawn, and the eggs that they lay by length."""

import numpy as np
from PySide6.QtWidgets import QVBoxLayout, QWidget

from whitsim.arrays import Floats
from whitsim.errors import listed
from whitsim.evaluation.lines import BASELINE_COLOUR, REGION_COLOURS
from whitsim.gui.grid import NumberGrid
from whitsim.gui.parameters.controls import cell_names, side_by_side
from whitsim.gui.parameters.editor import Editor, Page
from whitsim.gui.plots.line_plot import Curve, LinePlot, Series
from whitsim.model.editing.growth import egg_lines, with_egg_lines
from whitsim.model.editing.rows import with_settings
from whitsim.model.inputs import Inputs

_SETTINGS = ("spawnings_per_year", "spawning_month")


def _season(inputs: Inputs) -> Floats:
    return np.array([[getattr(inputs.settings, name) for name in _SETTINGS]], dtype=float)


def _with_first_length(lines: Floats) -> Floats:
    slopes, intercepts = lines.T
    first = np.maximum(-intercepts / np.where(slopes > 0, slopes, np.nan), 0)
    return np.column_stack([lines, first.round()])


class FecundityPage(Page):
    title, inputs = "Fecundity", (*_SETTINGS, "cells")

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.season, self.grid, self.plot = NumberGrid(self._apply_season), NumberGrid(self._apply), LinePlot()
        self.season.table.verticalHeader().hide()
        self.season.table.setFixedHeight(2 * self.fontMetrics().height() + 20)
        self.plot.bottom_axis.setLabel("Length (mm)")
        left = QWidget()
        column = QVBoxLayout(left)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.season)
        column.addWidget(self.grid, 1)
        self.body.addWidget(side_by_side(left, self.plot, 54))

    def show_values(self) -> None:
        inputs, defaults = self.fishery.inputs, self.document.defaults.inputs
        columns = ["Spawnings a year", "Month (1 to 12)"]
        self.season.show_values(["Spawning"], columns, _season(inputs), defaults=_season(defaults))
        self.grid.show_values(
            cell_names(self.fishery.cells),
            ["Slope\neggs per mm", "Intercept\neggs", "Spawns from\nmm"],
            _with_first_length(egg_lines(inputs)),
            defaults=_with_first_length(egg_lines(defaults)),
            editable=np.array([True, True, False]),
        )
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
            Series("Eggs per female at each spawning", lengths, words, curves, "Length", remarks=remarks)
        )
        self.editor.say(
            "At each spawning a female lays slope × length + intercept eggs, or none if that is below 0. No fish spawn "
            "in a cell with an empty row: type both figures to make it a spawning ground, or Delete both to end it."
        )

    def _cells_by_line(self, inputs: Inputs) -> dict[tuple[float, ...], str]:
        cells: dict[tuple[float, ...], list[int | str]] = {}
        for row, line in zip(inputs.cells, egg_lines(inputs).tolist(), strict=True):
            if row.has_egg_line:
                cells.setdefault(tuple(line), []).append(row.cell)
        return {line: f"Cell{'s' * (len(ids) > 1)} {listed(ids, 5)}" for line, ids in cells.items()}

    def _apply_season(self, typed: Floats) -> None:
        values = np.where(np.isnan(typed), _season(self.document.defaults.inputs), typed)[0].tolist()
        self.editor.put(
            "Edit Spawning", with_settings(self.fishery.inputs, **dict(zip(_SETTINGS, values, strict=True)))
        )

    def _apply(self, typed: Floats) -> None:
        self.editor.put("Edit Fecundity", with_egg_lines(self.fishery, typed[:, :2]))


def _eggs(line: tuple[float, ...], lengths: Floats) -> Floats:
    return np.maximum(line[0] * lengths + line[1], 0)

"""The editor of growth and fecundity, with a plot of the slices that a cohort is cut into at a size limit."""

import textwrap

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QModelIndex, QPointF
from PySide6.QtGui import QColor, QPolygonF
from PySide6.QtWidgets import QCheckBox, QGraphicsPolygonItem, QStackedWidget

from whitsim.arrays import Floats
from whitsim.biology.growth import Growth
from whitsim.biology.slices import crossing, lengths_by_age, score_at
from whitsim.errors import InputError
from whitsim.evaluation.colours import BASELINE_COLOUR, REGION_COLOURS
from whitsim.files.growth_sets import growth_sets
from whitsim.gui.controls.choices import Choice, fitted, refill
from whitsim.gui.controls.grid import NumberGrid
from whitsim.gui.controls.inputs import AmountInput, NumberInput
from whitsim.gui.dialogs import attempt
from whitsim.gui.layouts import holding, side_by_side, vbox
from whitsim.gui.parameters.editor import (
    Editor,
    EditorPage,
    cell_names,
    now_and_default,
    one_line_grid,
    recalibration_note,
    show_by_year,
)
from whitsim.gui.plots.frame import legend_key
from whitsim.gui.plots.line_plot import Curve, LinePlot, Series, TimePlot
from whitsim.model.editing import biology, curves
from whitsim.model.editing.biology import with_grounds_kept
from whitsim.model.editing.rows import reverted, with_settings
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import Inputs
from whitsim.model.outcome import simulate
from whitsim.model.strategy import BASELINE
from whitsim.model.variables import EGGS, spawns_by_weight
from whitsim.presentation.formatting import format_exact, format_number
from whitsim.presentation.wording import naming

_EDGE = 0.002
"""The share of the cohort that is left undrawn at each end."""

_MONTHS_AFTER = 6


class SlicePlot(LinePlot):
    def __init__(self) -> None:
        super().__init__()
        self.bottom_axis.setLabel("Age (months)")
        self.ribbons: list[QGraphicsPolygonItem] = []
        self._legal_share: Floats = np.zeros(1)
        self._first_age = 0

    def show_cohort(self, name: str, growth: Growth, default: Growth, limit_mm: float, ages: range) -> None:
        """Draw a cohort from the first of `ages`, at which it recruits, until just after its last slice, if any."""
        self._legal_share = legal = crossing(growth, limit_mm, ages[-1]).legal_share.copy()
        legal[:] = legal if limit_mm else 1
        legal[: ages.start] = 0
        made = np.flatnonzero(np.diff(legal, prepend=0)).tolist() if limit_mm else []
        last = min(max(made[-1] + _MONTHS_AFTER, ages.start + 12), ages[-1]) if made else ages[-1]
        shown, (mean, spread) = np.arange(ages.start, last + 1), lengths_by_age(growth, ages[-1])
        self._first_age = ages.start

        def edge(share: float, first_age: int) -> Floats:
            """The age and length, from then on, of the fish that this share of its cohort is longer than."""
            lengths = mean + spread * score_at(np.clip(np.array(share), _EDGE, 1 - _EDGE))
            return np.column_stack([np.arange(first_age, last + 1), np.maximum(lengths[first_age : last + 1], 0)])

        whole = np.vstack([edge(0, ages.start), edge(1, ages.start)[::-1]])
        self._draw([whole, *(np.vstack([edge(legal[age - 1], age), edge(legal[age], age)[::-1]]) for age in made)])
        curves = now_and_default("Mean length", mean[shown], default.mean_length(shown))
        remark = "there is no size limit"
        if limit_mm:
            level = np.full(len(shown), limit_mm)
            curves.append(Curve(f"Limit, {format_exact(limit_mm)} mm", REGION_COLOURS[3], level, thick=False))
            remark = "each stripe is a slice, from the month it turns legal" if made else "no fish reach the limit"
        words = [f"{age} months" for age in shown]
        self.show_series(Series(f"Length (mm): {name}", shown.astype(float), words, curves, "Age", remarks=(remark,)))
        lengths = [*whole[:, 1], *(value for curve in curves for value in curve.values)]
        self.canvas.setYRange(min(lengths), max(lengths), padding=0.04)

    def _draw(self, outlines: list[Floats]) -> None:
        """Draw these outlines, of which the first is the whole cohort and the rest are its slices."""
        while len(self.ribbons) < len(outlines):
            colour = QColor(REGION_COLOURS[len(self.ribbons) % 2] if self.ribbons else BASELINE_COLOUR)
            colour.setAlpha(170 if self.ribbons else 50)
            self.ribbons.append(ribbon := QGraphicsPolygonItem())
            ribbon.setPen(pg.mkPen(None))
            ribbon.setBrush(colour)
            ribbon.setZValue(-1)
            self.canvas.addItem(ribbon)
        for index, ribbon in enumerate(self.ribbons):
            points = outlines[index].tolist() if index < len(outlines) else []
            ribbon.setPolygon(QPolygonF([QPointF(*point) for point in points]))

    def _shares(self, row: int) -> dict[str, float]:
        before, now = self._legal_share[self._first_age + row - 1 : self._first_age + row + 1].tolist()
        return {"New slice (% of cohort)": 100 * (now - before), "Legal (% of cohort)": 100 * now}

    def hover(self, point: QPointF) -> tuple[str, list[tuple[str, str]]] | None:
        if found := super().hover(point):
            shares = self._shares(self.series.x_labels.index(found[0]))
            found[1].extend(
                (legend_key(REGION_COLOURS[1], name, "■"), format_number(each)) for name, each in shares.items()
            )
        return found

    def as_table(self) -> list[list[object]]:
        header, *rows = super().as_table()
        return [[*header, *self._shares(0)], *([*row, *self._shares(at).values()] for at, row in enumerate(rows))]


_SETTINGS = ("spawnings_per_year", "spawning_month")


def _season(inputs: Inputs) -> Floats:
    return np.array([[getattr(inputs.settings, name) for name in _SETTINGS]], dtype=float)


def _by_cell(fishery: Fishery) -> Floats:
    """The egg line, the length from which it gives eggs, and whether fish spawn."""
    lines = biology.egg_lines(fishery.inputs)
    slopes, intercepts = lines.T
    first = np.maximum(-intercepts / np.where(slopes > 0, slopes, np.nan), 0)
    return np.column_stack([lines, first.round(), fishery.cells.spawning])


class FecundityPage(EditorPage):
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
        self.body.addWidget(side_by_side(holding(vbox(self.season, (self.grid, 1))), self._plots, 58))
        self.output.activated.connect(self._take_output)

    def show_values(self) -> None:
        fishery, defaults = self.fishery, self.document.defaults.recorded
        uses_lines = biology.uses_egg_lines(fishery.inputs)
        self.output.choose(fishery.settings.spawning_output)
        columns = ["Spawnings a year" if uses_lines else "Spawnings a year (not used)", "Month (1 to 12)"]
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
            ""
            if fishery.curves.has("maturity")
            else "There is no curve of maturity, so every female counts as mature.",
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
        words, remarks = [f"{format_exact(mm)} mm" for mm in lengths], () if now else ("no fish spawn in any cell",)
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
        return {line: naming("Cell", ids) for line, ids in cells.items()}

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


_NAMES = {
    "linf": "linf, mm",
    "k": "k, per year",
    "t0": "t0, months",
    "u": "u, seasonality",
    "omega": "omega, months",
    "r": "r, shape",
    "s0": "s0, spread",
    "s1": "s1, spread",
    "alpha": "alpha, weight",
    "beta": "beta, weight",
}

_SPREADS = {"seasonal": "s0/12 + s1 × (age in years + season)", "allometric": "s0 × mean length^s1"}

_AS_IT_CAME, _OWN = -1, -2


class GrowthPage(EditorPage):
    title, inputs = "Growth", ("growth", "slices", "keep_ranks")

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self._sets = [each for each in growth_sets() if each.suits(self.fishery)]
        self.source, self.spread = fitted(), Choice((form.capitalize(), form) for form in _SPREADS)
        self.spread.setToolTip("How this curve's spread of lengths grows. A change refits s0 and s1 to the same spread")
        self.curve = Choice((biology.curve_name(row), at) for at, row in enumerate(biology.curves(self.fishery)))
        self.limit = NumberInput("the limit", "mm", most=100_000)
        self.limit.setToolTip("For the drawing only. Empty is this region's latest limit")
        self.grid, self.plot = NumberGrid(self._apply), SlicePlot()
        self.add_row("Set", self.source, "Curve", self.curve, "Spread", self.spread, "Draw a limit of", self.limit)
        self.slices = AmountInput("Slices", self._set_slices)
        self.slices.edit.setToolTip("1, or 8 to 128. More are slower, and come closer to the exact slices in the plot")
        self.keep_ranks = QCheckBox("Fast growers stay large (keep ranks)")
        self.add_row(
            "A run cuts each cohort into", self.slices.edit, "slices", self.slices.button, "  ", self.keep_ranks
        )
        self.column.insertWidget(2, self.slices.message)
        self.keep_ranks.clicked.connect(lambda: attempt(self, self._take_ranks))
        self.body.addWidget(side_by_side(self.grid, self.plot, 58))
        self.source.activated.connect(self._choose_set)
        self.spread.activated.connect(self._choose_spread)
        self.curve.currentIndexChanged.connect(editor.refresh)
        self.limit.changed.connect(editor.refresh)
        self.grid.table.selectionModel().currentColumnChanged.connect(self._follow_column)

    def show_values(self) -> None:
        fishery, defaults = self.fishery, self.document.defaults
        rows = biology.curves(fishery)
        self._list_sets()
        self.grid.show_values(
            [_NAMES[name] for name in biology.PARAMETERS],
            [f"{textwrap.fill(row.region, 11, break_long_words=False)}\n{row.sex}s" for row in rows],
            biology.parameters(fishery),
            defaults=biology.parameters(defaults),
        )
        row, default = rows[self.curve.value], biology.curves(defaults)[self.curve.value]
        self.spread.choose(row.sd_form)
        ages = range(fishery.settings.recruit_age, fishery.ages.oldest + 1)
        self.plot.show_cohort(biology.curve_name(row), row.curve, default.curve, self._limit_in(row.region), ages)
        settings, needs_ranks = fishery.settings, curves.needs_ranks(fishery.inputs)
        self.slices.edit.setText(str(settings.slices))
        self.slices.clear_fault()
        self.keep_ranks.setChecked(settings.keep_ranks)
        self.keep_ranks.setEnabled(not needs_ranks)
        self.keep_ranks.setToolTip(
            "A curve by length needs this"
            if needs_ranks
            else "Off is the report's way: a cohort is mixed once it is all legal, which forgets that its fast growers "
            "were fished longest"
        )
        self.editor.say(
            recalibration_note(fishery),
            f"This curve's standard deviation of length is {_SPREADS[row.sd_form]}. Grams are alpha × mm^beta. "
            "Delete puts a value back to its default. The plot has the report's exact slices; a run has fixed ones.",
        )

    def _limit_in(self, region: str) -> float:
        fishery = self.fishery
        limits = fishery.size_limits[-1, fishery.cells.chosen(regions=[region])]
        self.limit.edit.setPlaceholderText(f"{limits.max():g}" if limits.any() else "none")
        try:
            return self.limit.value()
        except InputError:
            return float(limits.max())

    def _list_sets(self) -> None:
        inputs, defaults = self.fishery.inputs, self.document.defaults.inputs
        options = {at: each.name for at, each in enumerate(self._sets)}
        if not any(each.is_in(defaults) for each in self._sets):
            options = {_AS_IT_CAME: "As the fishery came"} | options
        unpublished = _AS_IT_CAME if inputs.growth == defaults.growth else _OWN
        chosen = next((at for at, each in enumerate(self._sets) if each.is_in(inputs)), unpublished)
        refill(self.source, options | ({_OWN: "Your own"} if chosen == _OWN else {}), chosen)

    def _choose_set(self) -> None:
        chosen, inputs, defaults = self.source.currentData(), self.fishery.inputs, self.document.defaults.inputs
        if chosen == _OWN:
            return
        if chosen == _AS_IT_CAME or self._sets[chosen].is_in(defaults):
            inputs = reverted(inputs, defaults, ["growth"])
        else:
            inputs = self._sets[chosen].put_in(inputs)
        attempt(self, lambda: self.editor.put("Choose Growth", inputs))
        self.choose_again()

    def _choose_spread(self) -> None:
        curve, form = self.curve.value, self.spread.value
        if form != biology.curves(self.fishery)[curve].sd_form:
            attempt(self, lambda: self.editor.put("Edit Growth", biology.with_spread_form(self.fishery, curve, form)))
            self.choose_again()

    def _set_slices(self, slices: float) -> None:
        self.editor.put("Edit Slices", with_settings(self.fishery.inputs, slices=slices))

    def _take_ranks(self) -> None:
        self.editor.put("Edit Keep Ranks", with_settings(self.fishery.inputs, keep_ranks=self.keep_ranks.isChecked()))

    def _follow_column(self, current: QModelIndex) -> None:
        if current.isValid():
            self.curve.setCurrentIndex(current.column())

    def _apply(self, typed: Floats) -> None:
        self.editor.put("Edit Growth", biology.with_parameters(self.fishery, typed, self.document.defaults))


class GrowthEditor(Editor):
    title = "Growth and Fecundity"
    page_kinds = (GrowthPage, FecundityPage)

    def reverted_to(self, to: Inputs) -> Inputs:
        """Revert the inputs, but keep the ranks and spawning grounds that the fishery's present curves need."""
        return with_grounds_kept(to, curves.with_ranks_kept(super().reverted_to(to)))

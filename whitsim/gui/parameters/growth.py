"""Growth curves, published or the user's own."""

import textwrap

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QCheckBox

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.files.growth_sets import growth_sets
from whitsim.gui.asking import attempt
from whitsim.gui.controls.lists import Choice, fitted, refill
from whitsim.gui.grid import NumberGrid
from whitsim.gui.parameters.controls import Amount, after_an_edit, side_by_side
from whitsim.gui.parameters.editor import Editor, Page
from whitsim.gui.parameters.fecundity import FecundityPage
from whitsim.gui.parameters.slice_plot import SlicePlot
from whitsim.gui.rules.inputs import NumberInput
from whitsim.model.editing import biology, curves
from whitsim.model.editing.biology import with_grounds_kept
from whitsim.model.editing.rows import reverted, with_settings
from whitsim.model.inputs import Inputs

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


class GrowthPage(Page):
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
        self.slices = Amount("Slices", self._set_slices)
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
            after_an_edit(fishery),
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

    def gone_back(self, to: Inputs) -> Inputs:
        """But for what the fishery's present curves need."""
        return with_grounds_kept(to, curves.with_ranks_kept(super().gone_back(to)))

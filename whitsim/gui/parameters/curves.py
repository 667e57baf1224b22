"""The editor of selectivity, retention, maturity, natural mortality and fecundity, by length or by age."""

from collections.abc import Iterator
from dataclasses import astuple

import numpy as np
from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QListWidget, QPushButton

from whitsim.arrays import Floats
from whitsim.biology.curves import Logistic
from whitsim.evaluation.colours import BASELINE_COLOUR, REGION_COLOURS, STRATEGY_COLOUR
from whitsim.evaluation.periods import years_in_words
from whitsim.gui.controls.choices import Choice
from whitsim.gui.controls.grid import NumberGrid
from whitsim.gui.dialogs import announce, attempt
from whitsim.gui.layouts import hbox, holding, side_by_side, vbox
from whitsim.gui.parameters.editor import Editor, EditorPage
from whitsim.gui.plots.line_plot import Curve, LinePlot, ReferenceLine, Series
from whitsim.model.editing import curves
from whitsim.model.editing.biology import with_grounds_kept
from whitsim.model.editing.curves import CurveScope, Form, Shape, years_held
from whitsim.model.editing.rows import settled
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import FLEET_QUANTITIES, By, Inputs, Quantity, Sex
from whitsim.model.variables import spawns_by_weight
from whitsim.presentation.formatting import format_exact, format_number, round_significant
from whitsim.presentation.wording import capitalised

_TITLES = {
    "selectivity": "Selectivity",
    "retention": "Share of legal fish kept",
    "maturity": "Share of females mature",
    "natural_mortality": "Natural mortality a year ({} × the multiple)",
    "fecundity": "Eggs a year",
}

_POINTS = 90


def _scope_in_words(fishery: Fishery, scope: CurveScope) -> str:
    """Say whom and when a curve is for, as "line, females, 2005–06 to 2014–15"."""
    years, calendar = years_held(fishery, scope), fishery.calendar
    everyone = "all fleets" if scope.quantity in FLEET_QUANTITIES else "" if scope.sex else "all"
    when = "" if years == calendar.fishing_years else years_in_words(calendar, years) if years else "not used"
    return ", ".join(filter(None, [(scope.fleet or everyone).replace("_", " "), scope.sex and f"{scope.sex}s", when]))


class CurvePlot(LinePlot):
    def __init__(self, by: str, axis: str) -> None:
        super().__init__()
        self._by, self._axis = by, axis
        self.bottom_axis.setLabel(axis)

    def show_shapes(
        self,
        fishery: Fishery,
        quantity: Quantity,
        shapes: dict[CurveScope, Shape],
        defaults: dict[CurveScope, Shape],
        chosen: CurveScope | None,
    ) -> None:
        """Draw the curves, with the chosen one thick.

        Its default is dashed if it differs, as is any that was removed.
        """
        x, own = self._along(fishery), [scope for scope in shapes if scope.by == self._by]
        rate = fishery.settings.natural_mortality
        unit = rate if quantity == "natural_mortality" else 1
        lines = [
            Curve(
                "Default" if scope in shapes else "Removed", BASELINE_COLOUR, unit * shape(x), thick=False, dashed=True
            )
            for scope, shape in defaults.items()
            if scope.by == self._by and (scope not in shapes or (scope == chosen and shape != shapes[scope]))
        ]
        for index, scope in enumerate(own):
            colour = (STRATEGY_COLOUR, *REGION_COLOURS)[index % (len(REGION_COLOURS) + 1)]
            name, is_chosen = _scope_in_words(fishery, scope), scope == chosen
            lines.append(Curve(name, colour, unit * shapes[scope](x), thick=is_chosen, in_front=is_chosen))
        remarks: tuple[str, ...] = ()
        if not own and quantity == "fecundity":
            remarks = ("there is none",)
        elif not own:
            lines.append(
                Curve(
                    f"{format_number(unit, 6)} throughout, as there is no curve",
                    STRATEGY_COLOUR,
                    unit * np.ones_like(x),
                )
            )
        elif all(scope.fleet or scope.sex for scope in own):
            remarks = (f"{format_number(unit, 6)} for any others",)
        limits = np.unique(fishery.size_limits[-1]).tolist() if self._by == "length" else []
        guides = tuple(ReferenceLine(f"Limit, {format_exact(mm)} mm", mm, upright=True) for mm in limits if mm)
        words = [f"{format_number(each, 6)} {'mm' if self._by == 'length' else 'years'}" for each in x]
        title = f"{_TITLES[quantity].format(format_number(rate, 6))}, by {self._by}"
        self.show_series(Series(title, x, words, lines, self._axis, remarks=remarks, guides=guides, room=(unit,)))

    def _along(self, fishery: Fishery) -> Floats:
        if self._by == "age":
            return fishery.ages_in_years
        age = np.array(fishery.ages.oldest)
        longest = max(float(row.mean_length(age) + 2 * row.length_sd(age)) for row in fishery.inputs.growth)
        apart = round_significant(max(longest, fishery.size_limits.max()) / _POINTS, 1)
        return np.arange(0, max(longest, fishery.size_limits.max()) + apart, apart)


_QUANTITIES: dict[Quantity, tuple[str, str]] = {
    "selectivity": ("Chance of being caught (selectivity)", "Selectivity"),
    "retention": ("Share of legal fish kept (retention)", "Share kept"),
    "maturity": ("Share of females that spawn (maturity)", "Share mature"),
    "natural_mortality": ("Natural mortality", "Multiple\nof M"),
    "fecundity": ("Eggs a year (fecundity)", "Eggs a year"),
}
"""Each quantity has its name in the list, and the heading of its values."""

_FORMS: list[tuple[str, Form]] = [
    ("A rise (logistic)", "logistic"),
    ("A dome", "dome"),
    ("Points (schedule)", "points"),
]

_AXES = {"length": "Length (mm)", "age": "Age (years)"}

_SPARE_ROWS = 100
"""These empty rows give room to type or paste more points."""


class CurvesPage(EditorPage):
    title, inputs = "Curves", ("curves", "schedules", "keep_ranks")

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        fishery = self.fishery
        calendar, fleets = fishery.calendar, fishery.fleets.names.names
        self._scopes: list[CurveScope] = []
        self.quantity: Choice[Quantity] = Choice((name, key) for key, (name, _) in _QUANTITIES.items())
        self.form = Choice(_FORMS)
        self.by: Choice[By] = Choice([("length", "length"), ("age", "age")])
        self.fleet: Choice[str | None] = Choice([("all fleets", None), *((n.replace("_", " "), n) for n in fleets)])
        self.sex: Choice[Sex | None] = Choice([("both sexes", None), ("females", "female"), ("males", "male")])
        later = [(calendar.year_in_words(year), year) for year in calendar.fishing_years[1:]]
        self.year: Choice[int | None] = Choice([("the start", None), *later])
        self.add, self.remove = QPushButton("Add"), QPushButton("Remove")
        self.sex.setAccessibleName("Sex")
        self.quantity.setMaximumWidth(400)
        self.list, self.grid = QListWidget(), NumberGrid(self._apply)
        self.list.setAccessibleName("Curves and schedules")
        self.list.setFixedHeight(4 * (self.fontMetrics().height() + 2) + 6)
        self.plots = {by: CurvePlot(by, axis) for by, axis in _AXES.items()}
        self.add_row("Show", self.quantity)
        self.add_row("New", self.form, "by", self.by, "for", self.fleet, self.sex, "from", self.year, self.add)
        left = holding(vbox(self.list, self.remove, self.grid, spacing=2))
        right = holding(hbox(*self.plots.values(), spacing=2))
        self.body.addWidget(side_by_side(left, right, 30))
        self.quantity.currentIndexChanged.connect(self._take_quantity)
        self.list.currentRowChanged.connect(self.choose_again)
        self.add.clicked.connect(lambda: attempt(self, self._add))
        self.remove.clicked.connect(lambda: attempt(self, self._remove))

    @property
    def chosen(self) -> CurveScope | None:
        return self._scopes[self.list.currentRow()] if self._scopes else None

    def show_values(self) -> None:
        fishery, quantity = self.fishery, self.quantity.value
        now, defaults = (
            {scope: shape for scope, shape in curves.shapes(each).items() if scope.quantity == quantity}
            for each in (fishery, self.document.defaults.recorded)
        )
        self._list(now)
        self._show_grid(now, defaults)
        used = {scope.by for scope in (*now, *defaults)} or {"length"}
        for by, plot in self.plots.items():
            plot.setVisible(by in used)
            plot.show_shapes(fishery, quantity, now, defaults, self.chosen)
        self.editor.say(*self._notes(now))

    def _list(self, shapes: dict[CurveScope, Shape]) -> None:
        before, self._scopes = self.chosen, list(shapes)
        with QSignalBlocker(self.list):
            self.list.clear()
            self.list.addItems(
                [f"By {scope.by}: {_scope_in_words(self.fishery, scope)}" for scope in shapes] or ["None"]
            )
            self.list.setCurrentRow(self._scopes.index(before) if before in shapes else 0 if shapes else -1)
        for each in (self.list, self.remove):
            each.setEnabled(bool(shapes))
        if self.chosen != before:
            self.grid.discard()

    def _show_grid(self, shapes: dict[CurveScope, Shape], defaults: dict[CurveScope, Shape]) -> None:
        if not (scope := self.chosen):
            self.grid.show_values([], [], np.zeros((0, 0)))
            return
        shape, default = shapes[scope], defaults.get(scope)
        if isinstance(shape, Logistic):
            rows, columns = list(curves.PARAMETERS), [_AXES[scope.by]]
        else:
            rows = [str(point + 1) for point in range(len(shape.at) + _SPARE_ROWS)]
            columns = [_AXES[scope.by], _QUANTITIES[scope.quantity][1]]

        def laid_out(each: Shape | None) -> Floats:
            values = np.full((len(rows), len(columns)), np.nan)
            if each and type(each) is type(shape):
                own = np.array(astuple(each), dtype=float).T.reshape(-1, len(columns))[: len(rows)]
                values[: len(own)] = own
            return values

        values, before = laid_out(shape), laid_out(default)
        if scope.quantity == "natural_mortality" and not isinstance(shape, Logistic):
            rate = self.fishery.settings.natural_mortality
            values, before = (np.column_stack([each, rate * each[:, 1]]) for each in (values, before))
            columns = [*columns, "Gives M\na year"]
        self.grid.show_values(rows, columns, values, defaults=before, editable=np.arange(len(columns)) < 2)

    def _notes(self, shapes: dict[CurveScope, Shape]) -> Iterator[str]:
        fishery, defaults = self.fishery, self.document.defaults
        yield _effect(fishery, self.quantity.value)
        if fishery.settings.keep_ranks and not defaults.settings.keep_ranks and curves.needs_ranks(fishery.inputs):
            yield _RANKS
        if self.chosen and isinstance(shapes[self.chosen], Logistic):
            yield "Type both figures of the fall for a dome, or Delete both for a plain rise."
        elif self.chosen:
            yield "Points are joined by straight lines, and level beyond the ends. Type in an empty row to add one."
        if len(shapes) > 1:
            yield "One by length and one by age multiply. One for a fleet or a sex takes the place of one for all."

    def _take_quantity(self) -> None:
        quantity = self.quantity.value
        self.form.choose("points" if quantity in ("natural_mortality", "fecundity") else "logistic")
        for choice, matters in (
            (self.fleet, quantity in FLEET_QUANTITIES),
            (self.sex, quantity not in ("maturity", "fecundity")),
        ):
            choice.setCurrentIndex(0)
            choice.setEnabled(matters)
        self.choose_again()

    def _add(self) -> None:
        scope = CurveScope(self.quantity.value, self.by.value, self.fleet.value, self.sex.value, self.year.value)
        had_ranks = self.fishery.settings.keep_ranks
        self.editor.put("Add Curve", curves.with_new(self.fishery, scope, self.form.value))
        self.list.setCurrentRow(self._scopes.index(scope))
        news = f"{capitalised(scope.in_words())} starts from assumed values."
        if had_ranks != self.fishery.settings.keep_ranks:
            news += f" {_RANKS}"
        announce(self, news, self.document.undo_stack)

    def _remove(self) -> None:
        if scope := self.chosen:
            self.editor.put("Remove Curve", curves.without(self.fishery, scope))

    def _apply(self, typed: Floats) -> None:
        if scope := self.chosen:
            if typed.shape[1] == 1:
                self.editor.put("Edit Curve", curves.with_parameters(self.fishery, scope, typed[:, 0]))
            else:
                self.editor.put("Edit Schedule", curves.with_points(self.fishery, scope, typed[:, :2]))


_RANKS = "“Fast growers stay large” (keep ranks) was switched on, as a curve by length needs it."


def _effect(fishery: Fishery, quantity: Quantity) -> str:
    """What the quantity does, and what an edit of it does to this fishery."""
    if quantity in FLEET_QUANTITIES:
        if not fishery.fishes_listed_effort:
            said = "The known catches are still landed after an edit, but from other fish."
        else:
            aside = ", known ones aside" if fishery.known_catches else ""
            said = (
                f"Adding or changing {quantity} changes the baseline's catches{aside}: "
                "catchability is not recalibrated, so they may no longer match the records."
            )
        if quantity == "retention":
            said += " Fish that are not kept die by the fleet's release mortality."
        return said
    if quantity == "natural_mortality":
        rate = fishery.settings.natural_mortality
        return (
            f"These values are not rates: they multiply the fishery's M of {format_number(rate, 6)} a year, which is "
            f"set under Mortality. So 1 leaves it as it is, and 2 makes it {format_number(2 * rate, 6)}."
        )
    if quantity == "maturity":
        return (
            f"It multiplies each female's {'weight in the spawning biomass' if spawns_by_weight(fishery) else 'eggs'}."
        )
    if spawns_by_weight(fishery):
        return "Fecundity is not used, since this fishery counts spawning biomass. See Growth and Fecundity."
    return "A mature female's eggs in a year. It takes the place of the cells' egg lines and the spawnings a year."


class CurvesEditor(Editor):
    title = "Selectivity and Maturity Curves"
    page_kinds = (CurvesPage,)

    def reverted_to(self, to: Inputs) -> Inputs:
        return settled(with_grounds_kept(self.document.fishery.inputs, super().reverted_to(to)), to, ["cells"])

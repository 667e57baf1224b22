"""Curve fitting in pieces, with the dividers dragged on the plot."""

import numpy as np
from PySide6.QtWidgets import QSpinBox

from whitsim.analysis.catalogue import MOST_PIECES
from whitsim.analysis.project.reported import Prepared, prepare
from whitsim.analysis.project.selected import Runs
from whitsim.errors import InputError
from whitsim.gui.analysis.window import AnalysisWindow
from whitsim.gui.context import AppContext
from whitsim.gui.widgets import label
from whitsim.model.selections import Recipe
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Plot

_MOST_AT_ONCE = 2_000
"""With more points, a fit is too slow for the window's thread."""


class CurveFitting(AnalysisWindow):
    def __init__(self, context: AppContext) -> None:
        self.pieces = QSpinBox(minimum=1, maximum=MOST_PIECES, value=2)
        self._dividers: list[float] = []
        self._prepared: Prepared | None = None
        self._asked: Recipe | None = None
        super().__init__(context, "curves")
        self.options.rows.addRow("Pieces", self.pieces)
        self.form.insertWidget(self.form.count() - 1, label("Drag the dividers on the plot.", wrap=True))
        self.pieces.valueChanged.connect(self.refresh)
        self.view.plot_view.dividers_moved.connect(self._refit)
        self.view.plot_view.dividers_dropped.connect(self._refit)

    def analyse(self, recipe: Recipe) -> None:
        count, dividers = self.pieces.value() - 1, self._dividers
        self._prepared, self._asked = None, recipe

        def work(runs: Runs) -> tuple[Recipe, Prepared, Finding]:
            prepared = prepare(runs, recipe)
            divided = _divided(recipe, _placed(prepared.finding(recipe.options), dividers, count))
            return divided, prepared, prepared.finding(divided.options)

        self.work_out(work, lambda done: self._show_placed(*done), recipe)

    def _show_placed(self, recipe: Recipe, prepared: Prepared, finding: Finding) -> None:
        dividers = recipe.options["dividers"]
        assert isinstance(dividers, tuple)
        self._prepared, self._dividers = prepared, [float(each) for each in dividers]
        self.view.plot_view.set_dividers(self._dividers)
        self.show_result(recipe, finding)

    def _refit(self, dividers: list[float]) -> None:
        self._dividers, prepared = dividers, self._prepared
        if not (prepared and self._asked) or self.is_behind or len(prepared.columns["y"][0].values) > _MOST_AT_ONCE:
            self.refresh()
            return
        recipe = _divided(self._asked, dividers)
        try:
            self.show_result(recipe, prepared.finding(recipe.options))
        except InputError as error:
            self.show_fault(error, recipe)


def _divided(recipe: Recipe, dividers: list[float]) -> Recipe:
    return recipe.model_copy(update={"options": recipe.options | {"dividers": tuple(dividers)}})


def _placed(undivided: Finding, dividers: list[float], count: int) -> list[float]:
    """Those that still lie among the points stay. Each new one halves the piece with the most points."""
    plot = undivided.plots[0]
    assert isinstance(plot, Plot)
    x = np.unique(plot.marks[0].x[np.isfinite(plot.marks[0].x)])
    placed = [each for each in dividers if x[0] < each <= x[-1]][:count]
    while len(placed) < count:
        piece = max(np.split(x, np.searchsorted(x, placed)), key=len)
        if len(piece) < 2:
            break
        middle = len(piece) // 2
        placed = sorted([*placed, float(piece[middle - 1] + piece[middle]) / 2])
    return placed

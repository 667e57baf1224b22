"""Natural mortality, selectivity and catchability."""

import numpy as np

from whitsim.arrays import Floats
from whitsim.evaluation.lines import REGION_COLOURS
from whitsim.gui.grid import NumberGrid
from whitsim.gui.parameters.controls import after_an_edit, now_and_default, side_by_side
from whitsim.gui.parameters.editor import Editor, Page
from whitsim.gui.parameters.fleets import ByCellPage, FleetsPage, SigmasPage
from whitsim.gui.plots.line_plot import Curve, LinePlot, Series
from whitsim.model.editing.rows import check_amount, with_settings
from whitsim.model.inputs import Settings
from whitsim.presentation.formatting import MONTH_NAMES

_ROWS = [
    "Natural mortality, per year",
    "Male selectivity (females are 1)",
    *(f"Selectivity in {month}" for month in MONTH_NAMES),
]


def _values(settings: Settings) -> Floats:
    return np.array([settings.natural_mortality, settings.male_selectivity, *settings.month_selectivity])


class SelectivityPage(Page):
    title = "Natural mortality and selectivity"
    inputs = ("natural_mortality", "male_selectivity", "month_selectivity")

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.grid, self.plot = NumberGrid(self._apply), LinePlot()
        self.plot.bottom_axis.setTicks([[(number, month[:3]) for number, month in enumerate(MONTH_NAMES, 1)]])
        self.body.addWidget(side_by_side(self.grid, self.plot, 36))

    def show_values(self) -> None:
        now, default = _values(self.fishery.settings), _values(self.document.defaults.settings)
        self.grid.show_values(_ROWS, ["Value"], now, defaults=default[:, None])
        curves = [
            *now_and_default("Females", now[2:], default[2:]),
            Curve("Males", REGION_COLOURS[0], now[1] * now[2:]),
        ]
        title = "Selectivity by month (multiplies every fleet's catchability)"
        self.plot.show_series(Series(title, np.arange(1.0, 13), list(MONTH_NAMES), curves, "Month"))
        self.editor.say(
            f"Natural mortality is an instantaneous rate: at {now[0]:g}, natural causes alone kill "
            f"{-np.expm1(-now[0]):.1%} of the fish in a year"
            + ", where its multiplier by length or age (see Selectivity and Maturity Curves) is 1"
            * self.fishery.curves.has("natural_mortality")
            + ".",
            after_an_edit(self.fishery),
            "Delete puts a value back to its default.",
        )

    def _apply(self, typed: Floats) -> None:
        values = np.where(np.isnan(typed[:, 0]), _values(self.document.defaults.settings), typed[:, 0]).tolist()
        for name, value in zip(_ROWS[2:], values[2:], strict=True):
            check_amount(value, name)
        natural, male, *months = values
        before = self.fishery.inputs
        inputs = with_settings(before, natural_mortality=natural, male_selectivity=male, month_selectivity=months)
        step = "Edit Selectivity" if natural == before.settings.natural_mortality else "Edit Natural Mortality"
        self.editor.put(step, inputs)


class MortalityEditor(Editor):
    title = "Mortality"
    page_kinds = (SelectivityPage, FleetsPage, ByCellPage, SigmasPage)

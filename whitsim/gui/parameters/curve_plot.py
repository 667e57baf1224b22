"""One quantity's curves and schedules by length, or by age."""

import numpy as np

from whitsim.arrays import Floats
from whitsim.evaluation import wording
from whitsim.evaluation.lines import BASELINE_COLOUR, REGION_COLOURS, STRATEGY_COLOUR
from whitsim.gui.plots.line_plot import Curve, LinePlot, ReferenceLine, Series
from whitsim.model.editing.curves import CurveScope, Shape, years_held
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import FLEET_QUANTITIES, Quantity

_TITLES = {
    "selectivity": "Selectivity",
    "retention": "Share of legal fish kept",
    "maturity": "Share of females mature",
    "natural_mortality": "Natural mortality a year ({:g} × the multiple)",
    "fecundity": "Eggs a year",
}
_POINTS = 90


def whom_for(fishery: Fishery, scope: CurveScope) -> str:
    """As "line, females, 2005–06 to 2014–15"."""
    years, calendar = years_held(fishery, scope), fishery.calendar
    everyone = "all fleets" if scope.quantity in FLEET_QUANTITIES else "" if scope.sex else "all"
    when = "" if years == calendar.fishing_years else wording.span(calendar, years) if years else "not used"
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
        """The chosen one is thick. Its default is dashed if it differs, as is any default that has been removed."""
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
            name, is_chosen = whom_for(fishery, scope), scope == chosen
            lines.append(Curve(name, colour, unit * shapes[scope](x), thick=is_chosen, in_front=is_chosen))
        remarks: tuple[str, ...] = ()
        if not own and quantity == "fecundity":
            remarks = ("there is none",)
        elif not own:
            lines.append(Curve(f"{unit:g} throughout, as there is no curve", STRATEGY_COLOUR, unit * np.ones_like(x)))
        elif all(scope.fleet or scope.sex for scope in own):
            remarks = (f"{unit:g} for any others",)
        limits = np.unique(fishery.size_limits[-1]).tolist() if self._by == "length" else []
        guides = tuple(ReferenceLine(f"Limit, {mm:g} mm", mm, upright=True) for mm in limits if mm)
        words = [f"{each:g} {'mm' if self._by == 'length' else 'years'}" for each in x]
        title = f"{_TITLES[quantity].format(rate)}, by {self._by}"
        self.show_series(Series(title, x, words, lines, self._axis, remarks=remarks, guides=guides, room=(unit,)))

    def _along(self, fishery: Fishery) -> Floats:
        if self._by == "age":
            return fishery.ages_in_years
        age = np.array(fishery.ages.oldest)
        longest = max(float(row.mean_length(age) + 2 * row.length_sd(age)) for row in fishery.inputs.growth)
        apart = float(f"{max(longest, fishery.size_limits.max()) / _POINTS:.1g}")
        return np.arange(0, max(longest, fishery.size_limits.max()) + apart, apart)

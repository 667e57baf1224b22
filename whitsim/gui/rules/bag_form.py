"""The form of a bag limit, which draws the catches per trip that the rule assumes."""

from typing import Any

import numpy as np

from whitsim.errors import InputError
from whitsim.gui.rules.forms import RuleForm
from whitsim.gui.rules.inputs import NumberInput
from whitsim.gui.rules.trips import Trips, trips_in
from whitsim.model.outcome import unchanged
from whitsim.model.rules import BagLimit, Rule
from whitsim.model.rules.base import Scoped
from whitsim.presentation.formatting import format_number
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.records import validated

_MOST_BARS = 40


class BagLimitForm(RuleForm):
    hint_lines = 4

    def build(self) -> None:
        self.add("fish", "Keep at most", NumberInput("the bag limit", "fish a trip", most=1e6), 10)
        self.add("dispersion", "Dispersion", NumberInput("the dispersion", "(assumed)", most=1e6), 1)
        self.inputs["dispersion"].setToolTip("Small where a few trips catch most of the fish; large where all do alike")
        unit = self.fishery.settings.effort_unit
        self.add("trips", "Trips", NumberInput("the trips", f"a {unit} (assumed)", most=1e6), 1)
        # Imported here, so that the program starts without it.
        from whitsim.gui.findings import PlotView

        self.plot = PlotView()
        self.plot.setFixedHeight(150)
        self.rows.addRow(self.plot)

    def scope_alone(self, keys: dict[str, Any]) -> Rule:
        return validated(BagLimit, keys | {"fish": 0})

    def values(self) -> dict[str, Any]:
        values = super().values()
        for is_wrong, cause in (
            (values["fish"] % 1, "the bag limit must be a whole number of fish"),
            (values["dispersion"] < 0.01, "the dispersion must be at least 0.01"),
            (values["trips"] < 1e-6, "the trips must be more than 0"),
        ):
            if is_wrong:
                raise InputError(cause)
        return values | {"fish": int(values["fish"])}

    def show_scope(self, scope: Scoped[Rule]) -> None:
        self.plot.show_plot(None)
        self.hint.clear()
        values = self.values()
        trips = trips_in(unchanged(self.fishery), scope.entries, values["trips"], values["dispersion"])
        if trips is None:
            self.hint.setText("In the baseline, this fishing catches nothing.")
            return
        fish = values["fish"]
        over = 1 - trips.share_at_most(np.array([fish])).item()
        self.plot.show_plot(_catches(trips, fish), titled=False)
        self.hint.setText(
            f"In the baseline, this fishing averages {format_number(trips.mean)} fish a trip. With the assumed spread, "
            f"{over:z.1%} of trips catch more than {fish:,}, and {trips.share_lost(fish):z.1%} of the catch is "
            "released, before the stock responds."
        )


def _catches(trips: Trips, limit: int) -> Plot:
    far = np.ceil(np.geomspace(5, 5 + 30 * trips.mean, 60))
    most = far[min(int(np.searchsorted(trips.share_at_most(far), 0.98)), len(far) - 1)]
    is_in_sight = limit < 3 * most
    most = max(most, 1.3 * limit * is_in_sight)
    width = int(np.ceil(most / _MOST_BARS))
    # The bars part at the limit, so that none holds trips from both sides of it.
    tops = np.arange(limit % width, most + width, width, dtype=float)
    shares, middles = np.diff(trips.share_at_most(tops), prepend=0), tops - (width - 1) / 2
    return Plot(
        "Assumed catches per trip",
        Axis(f"Legal fish a trip, assumed{f', in bars of {width:,}' * (width > 1)}"),
        Axis("Trips", "percent", from_zero=True),
        [Marks("bars", "", middles, shares)],
        [Guide("x", limit + 0.5, "limit")] if is_in_sight else [],
    )

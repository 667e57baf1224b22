"""The form of a bag limit, which draws the catches per trip that the rule assumes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import betainc

from whitsim.arrays import Flags, Floats
from whitsim.biology.bag_limits import share_kept
from whitsim.errors import InputError
from whitsim.gui.controls.inputs import NumberInput
from whitsim.gui.rules.forms import RuleForm, SliderRange
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import Outcome, unchanged
from whitsim.model.rules import BagLimit, Rule
from whitsim.model.rules.bag_limit import RECREATIONAL
from whitsim.model.rules.base import Scoped
from whitsim.presentation.formatting import format_number, format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.records import validated

_POOLS = 200


@dataclass(frozen=True, eq=False)
class CatchPerTrip:
    """The negative binomial distribution of the catch per trip.

    Its mean differs by month, cell and fleet, and those of nearly the same mean are pooled.
    """

    means: Floats
    """The mean number of legal fish caught on a trip [pool]."""
    shares: Floats
    """The share of the trips in each pool [pool]."""
    dispersion: float

    @property
    def mean(self) -> float:
        return float(self.shares @ self.means)

    def share_at_most(self, fish: Floats) -> Floats:
        """The share of the trips that catch no more than each of these numbers."""
        chance = self.dispersion / (self.dispersion + self.means)
        return np.asarray(betainc(self.dispersion, fish[:, None] + 1, chance) @ self.shares)

    def share_lost(self, limit: float) -> float:
        """The share of the catch that is over the limit, before the stock responds."""
        kept = np.array([share_kept(mean, limit, self.dispersion) for mean in self.means.tolist()])
        return float((self.shares * self.means) @ (1 - kept)) / self.mean


def catch_per_trip(baseline: Outcome, entries: Flags, trips: float, dispersion: float) -> CatchPerTrip | None:
    """Find the baseline's catch per trip, with `trips` in each unit of effort. It is None if nothing is caught."""
    fished = entries & (baseline.effort > 0)
    counts, caught = trips * baseline.effort[fished], baseline.fleet_catch_numbers[fished]
    if not caught.any():
        return None
    logs = np.log(np.maximum(caught / counts, 1e-3 * caught.sum() / counts.sum()))
    pool = np.digitize(logs, np.linspace(logs.min(), logs.max(), _POOLS))
    counts, caught = (np.bincount(pool, each).astype(float) for each in (counts, caught))
    return CatchPerTrip(caught[counts > 0] / counts[counts > 0], counts[counts > 0] / counts.sum(), dispersion)


_MOST_BARS = 40


class BagLimitForm(RuleForm):
    usual_fishers = f"the {RECREATIONAL} sector"
    hint_lines = 4
    kind = BagLimit

    @staticmethod
    def slider_range(rule: BagLimit, fishery: Fishery) -> SliderRange | None:
        return SliderRange("fish", "Bag limit: {} fish a trip", 0, 40, whole=True)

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
        trips = catch_per_trip(unchanged(self.fishery), scope.entries, values["trips"], values["dispersion"])
        if trips is None:
            self.hint.setText("In the baseline, this fishing catches nothing.")
            return
        fish = values["fish"]
        over = 1 - trips.share_at_most(np.array([fish])).item()
        self.plot.show_plot(_catches(trips, fish), titled=False)
        self.hint.setText(
            f"In the baseline, this fishing averages {format_number(trips.mean)} fish a trip. With the assumed spread, "
            f"{format_percent(over)} of trips catch more than {fish:,}, and {format_percent(trips.share_lost(fish))} "
            "of the catch is released, before the stock responds."
        )


def _catches(trips: CatchPerTrip, limit: int) -> Plot:
    far = np.ceil(np.geomspace(5, 5 + 30 * trips.mean, 60))
    most = far[min(int(np.searchsorted(trips.share_at_most(far), 0.98)), len(far) - 1)]
    is_in_sight = limit < 3 * most
    if is_in_sight:
        most = max(most, 1.3 * limit)
    width = int(np.ceil(most / _MOST_BARS))
    # The bars part at the limit, so that none holds trips from both sides of it.
    tops = np.arange(limit % width, most + width, width, dtype=float)
    shares, middles = np.diff(trips.share_at_most(tops), prepend=0), tops - (width - 1) / 2
    in_bars = f", in bars of {width:,}" if width > 1 else ""
    return Plot(
        "Assumed catches per trip",
        Axis(f"Legal fish a trip, assumed{in_bars}"),
        Axis("Trips", "percent", from_zero=True),
        [Marks("bars", "", middles, shares)],
        [Guide("x", limit + 0.5, "limit")] if is_in_sight else [],
    )

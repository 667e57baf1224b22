"""No fishing, with some of the effort perhaps going elsewhere."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.model.fishery import Fishery
from whitsim.model.plan import Plan
from whitsim.model.rules.base import FleetRule, Scoped, effort_weights
from whitsim.model.variables import recruits_follow_spawning, spawning_words
from whitsim.presentation.formatting import format_exact
from whitsim.records import Share

SPAWNING_NOTE = (
    "Closing a spawning ground acts only through the fish that survive to later spawnings. "
    "The model gives nothing for undisturbed spawning"
)


class Closure(FleetRule):
    title = "Closure"

    kind: Literal["closure"] = "closure"
    displacement: Share = 0.0

    @classmethod
    def apply(cls, rules: Sequence[Scoped[Self]], plan: Plan) -> None:
        """Closures act together, so none sends effort into another. Overlaps move the larger share."""
        displaced = np.zeros_like(plan.effort)
        for scoped in sorted(rules, key=lambda scoped: -scoped.rule.displacement):
            closed = scoped.entries
            displaced[closed] += scoped.rule.displacement * plan.effort[closed]
            plan.effort[closed] = 0
        if displaced.any():
            _displace(displaced, plan)
        if any((scoped.cells & plan.fishery.cells.spawning).any() for scoped in rules):
            fixed = spawning_words(plan.fishery).fill(", and more {eggs} {do} not bring more recruits")
            when = " until the future years" if plan.fishery.past else ""
            plan.notes.append(f"{SPAWNING_NOTE}{'' if recruits_follow_spawning(plan.fishery) else fixed + when}.")

    def in_words(self, fishery: Fishery) -> str:
        words = f"Close {self._where(fishery)} to {self._whose(fishery, 'fishing')}{self._when()}"
        if not self.displacement:
            return f"{words}."
        share = "all" if self.displacement == 1 else f"{format_exact(round(100 * self.displacement, 6))}%"
        cells = fishery.cells
        closed, regions = cells.chosen(self.cells, self.regions), cells.regions.of_row
        if not np.isin(regions[closed], regions[~closed]).any():
            return f"{words}; none of that effort can move, since no cell in the same region is open."
        return f"{words}; {share} of that effort moves to open cells in the same region."


def _displace(displaced: Floats, plan: Plan) -> None:
    """Share `displaced` [step, cell, fleet] among each fleet's open cells in the region, by their effort."""
    regions, steps = plan.fishery.cells.regions, np.flatnonzero(displaced.any(axis=(1, 2)))
    lost, weights = 0.0, effort_weights(plan.fishery, displaced.sum(axis=(0, 1)) > 0)
    for region in range(len(regions)):
        places = np.ix_(steps, regions.of_row == region)
        moving, open_effort = displaced[places].sum(axis=1), plan.effort[places]
        staying = open_effort.sum(axis=1)
        plan.effort[places] = open_effort + ratio(open_effort, staying[:, None]) * moving[:, None]
        lost += (displaced[places] * weights[regions.of_row == region] * (staying == 0)[:, None]).sum()
    if lost:
        share = 100 * lost / (displaced * weights).sum()
        plan.notes.append(
            f"{'Under 1' if share < 1 else f'{share:.0f}'}% of the displaced effort is lost, because its fleet "
            "fishes no open cell of that region in that month."
        )

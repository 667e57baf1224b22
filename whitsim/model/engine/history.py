"""What happened in some years of a run, and its totals."""

from dataclasses import dataclass, fields, replace
from typing import Any, Literal

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.model.engine.arrays import Recorded
from whitsim.model.engine.model_arrays import ModelArrays
from whitsim.model.fishery import Fishery

Measure = Literal[
    "numbers",
    "biomass_t",
    "total_biomass_t",
    "spawning_biomass_t",
    "eggs",
    "unfished_eggs",
    "recruits",
    "catch_numbers",
    "catch_t",
    "release_deaths_t",
    "effort",
    "value",
]
"""What can be added up over cells; from `catch_numbers` on, over fleets too."""


@dataclass(frozen=True, eq=False)
class History:
    """The stock is counted as each month's fishing begins.

    A yield is what one unit of nominal F took in a place, which is one group of fleets in one cell. So any fleet's
    catch is its nominal F, times its part's factor, times the yield.
    """

    numbers: Floats
    """Of legal fish [step, cell, replicate]."""
    biomass_t: Floats
    """Of legal fish [step, cell, replicate]."""
    total_biomass_t: Floats
    """Of all that have recruited [step, cell, replicate]."""
    spawning_biomass_t: Floats
    """Of mature females [step, cell, replicate]."""
    yield_numbers: Floats
    """Landed [step, place, replicate]."""
    yield_t: Floats
    """Landed [step, place, replicate]."""
    yield_deaths_t: Floats
    """Dead after release; like the others, but with one replicate for all where none die."""
    capped: Flags
    """Where the share of the fish taken was held at its cap [step, cell, sex, replicate]."""
    factors: Floats
    """What each part's effort was multiplied by [step, part, replicate]."""
    eggs: Floats
    """[fishing year, cell, replicate]"""
    recruits: Floats
    """[fishing year, cell, replicate]"""
    caught: Floats
    """The numbers landed in each month and cell that was sampled, in order of month [sample, sex, bin, replicate]."""
    fish: Floats
    """The numbers alive in each month and cell that was counted, in the same order [census, sex, bin, replicate]."""
    quotas: Floats
    """In tonnes, and infinite in a year that has none [fishing year, quota, replicate]."""
    settings: Floats
    """What each harvest rule set [fishing year, control, replicate]."""
    model: ModelArrays
    steps: range

    @classmethod
    def of(cls, record: Recorded, model: ModelArrays, years: range, quotas: Floats, settings: Floats) -> "History":
        """Make a history from the compiled loop's record and its quotas, in which the replicate comes first."""
        steps = range(12 * years.start, min(12 * years.stop, model.steps))
        arrays = {}
        for name, values in record._asdict().items():
            if name.startswith("yield"):
                values = values if values.size else np.zeros((1, *record.yield_t.shape[1:]))
                values = values.reshape(*values.shape[:2], -1)
            values = values.transpose(*range(1, values.ndim), 0)
            arrays[name] = values if name in ("eggs", "recruits", "caught", "fish") else values[: len(steps)]
        return cls(**arrays, quotas=quotas.transpose(1, 2, 0), settings=settings, model=model, steps=steps)

    @property
    def fishery(self) -> Fishery:
        return self.model.fishery

    def followed_by(self, later: "History") -> "History":
        names = [each.name for each in fields(self) if isinstance(getattr(self, each.name), np.ndarray)]
        joined: dict[str, Any] = {name: np.concatenate([getattr(self, name), getattr(later, name)]) for name in names}
        return replace(self, steps=range(self.steps.start, later.steps.stop), **joined)

    def by_step(self, measure: Measure, by_year: Floats) -> Floats:
        """Spread [fishing year, ...] to [step, ...], with 0 outside the month in which eggs or recruits are counted."""
        ages = self.fishery.ages
        spread = np.zeros((12 * len(by_year), *by_year.shape[1:]))
        spread[ages.recruit_month if measure == "recruits" else ages.spawning_month :: 12] = by_year
        return spread[: len(self.steps)]

    def total(self, measure: Measure, cells: Flags, fleets: Flags | None = None) -> Floats:
        """Sum a measure over the chosen cells and fleets [step, replicate]. Unfished eggs are not among them."""
        if measure in ("eggs", "recruits"):
            return self.by_step(measure, getattr(self, measure)[:, cells].sum(axis=1))
        if measure in ("numbers", "biomass_t", "total_biomass_t", "spawning_biomass_t"):
            values = getattr(self, measure)
            return np.asarray(cells.astype(values.dtype) @ values, dtype=float)
        weights = np.outer(cells, self.fishery.fleets.chosen() if fleets is None else fleets).astype(float)
        if measure == "effort":
            effort = self.model.by_part(self.model.plan.effort[self._span] * weights, self._span)
            return np.asarray((effort.sum(axis=1, keepdims=True) @ self.factors)[:, 0])
        if measure == "value":
            return self.landed(weights * self.fishery.fleets.price_per_tonne)
        return self._taken(self.yields(measure), weights)

    def yields(self, measure: Measure) -> Floats:
        by_measure = {"catch_numbers": self.yield_numbers, "release_deaths_t": self.yield_deaths_t}
        return {**by_measure, "catch_t": self.yield_t}[measure]

    def landed(self, weights: Floats | Flags) -> Floats:
        """Each fleet's tonnes times its weight [cell, fleet] or [step, cell, fleet], summed [step, replicate]."""
        return self._taken(self.yield_t, weights)

    def effort_factors(self) -> Floats:
        """What each fleet's effort was multiplied by [step, cell, fleet, replicate]."""
        return np.asarray(self.factors[np.arange(len(self.steps))[:, None, None], self.model.part[self._span]])

    def fleet_yields(self, measure: Measure) -> Floats:
        """Return each fleet's yield per unit of nominal F [step, cell, fleet, replicate]."""
        yields = self.yields(measure)
        return yields.reshape(len(yields), len(self.fishery.cells), -1, yields.shape[-1]).take(self.model.group, axis=2)

    def _taken(self, yields: Floats, weights: Floats | Flags) -> Floats:
        nominal_f = self.model.by_part(self.model.nominal_f[self._span] * weights, self._span).astype(yields.dtype)
        places = np.flatnonzero(nominal_f.any(axis=(0, 2)))
        used = slice(places[0], places[-1] + 1) if len(places) else slice(0)
        return np.asarray((nominal_f[:, used].swapaxes(1, 2) @ yields[:, used] * self.factors).sum(axis=1))

    @property
    def _span(self) -> slice:
        return slice(self.steps.start, self.steps.stop)

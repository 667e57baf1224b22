"""What happened in some years of a run, and its totals."""

from dataclasses import dataclass, fields, replace
from typing import Any, Literal

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.model.engine.course import Course
from whitsim.model.fishery import Fishery

Measure = Literal[
    "numbers", "biomass_t", "eggs", "recruits", "catch_numbers", "catch_t", "release_deaths_t", "effort", "value"
]
"""What can be added up over cells; from `catch_numbers` on, over fleets too."""


@dataclass(frozen=True, eq=False)
class Record:
    """Numbers and biomass are of legal fish, as each month's fishing begins.

    A yield is what one unit of pressure took in a place, which is one group of fleets in one cell. So any fleet's
    catch is its pressure, times its part's factor, times the yield.
    """

    numbers: Floats
    """[step, cell, replicate]"""
    biomass_t: Floats
    """[step, cell, replicate]"""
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


@dataclass(frozen=True, eq=False)
class History(Record):
    eggs: Floats
    """[fishing year, cell, replicate]"""
    recruits: Floats
    """[fishing year, cell, replicate]"""
    quotas: Floats
    """In tonnes, and infinite in a year that has none [fishing year, quota, replicate]."""
    settings: Floats
    """What each harvest rule set [fishing year, control, replicate]."""
    course: Course
    steps: range

    @property
    def fishery(self) -> Fishery:
        return self.course.fishery

    def followed_by(self, later: "History") -> "History":
        names = [each.name for each in fields(self) if isinstance(getattr(self, each.name), np.ndarray)]
        joined: dict[str, Any] = {name: np.concatenate([getattr(self, name), getattr(later, name)]) for name in names}
        return replace(self, steps=range(self.steps.start, later.steps.stop), **joined)

    def by_step(self, measure: Literal["eggs", "recruits"], by_year: Floats) -> Floats:
        """From [fishing year, ...] to [step, ...], with 0 outside the month in which they are counted."""
        ages = self.fishery.ages
        spread = np.zeros((12 * len(by_year), *by_year.shape[1:]))
        spread[ages.spawning_month if measure == "eggs" else ages.recruit_month :: 12] = by_year
        return spread[: len(self.steps)]

    def total(self, measure: Measure, cells: Flags, fleets: Flags | None = None) -> Floats:
        """Over the chosen cells and fleets [step, replicate]."""
        if measure in ("eggs", "recruits"):
            return self.by_step(measure, getattr(self, measure)[:, cells].sum(axis=1))
        if measure in ("numbers", "biomass_t"):
            return _over(getattr(self, measure), cells)
        weights = np.outer(cells, self.fishery.fleets.chosen() if fleets is None else fleets).astype(float)
        if measure == "effort":
            effort = self._by_part(self.course.plan.effort[self._span] * weights)
            return np.asarray((effort.sum(axis=1, keepdims=True) @ self.factors)[:, 0])
        if measure == "value":
            return self.landed(weights * self.fishery.fleets.price_per_tonne)
        return self._taken(self.yields(measure), weights)

    def yields(self, measure: Measure) -> Floats:
        by_measure = {"catch_numbers": self.yield_numbers, "release_deaths_t": self.yield_deaths_t}
        return by_measure.get(measure, self.yield_t)

    def landed(self, weights: Floats | Flags) -> Floats:
        """Each fleet's tonnes times its weight [cell, fleet] or [step, cell, fleet], summed [step, replicate]."""
        return self._taken(self.yield_t, weights)

    def _taken(self, yields: Floats, weights: Floats | Flags) -> Floats:
        pressure = self._by_part(self.course.pressure[self._span] * weights)
        places = np.flatnonzero(pressure.any(axis=(0, 2)))
        used = slice(places[0], places[-1] + 1) if len(places) else slice(0)
        return np.asarray((pressure[:, used].swapaxes(1, 2) @ yields[:, used] * self.factors).sum(axis=1))

    @property
    def _span(self) -> slice:
        return slice(self.steps.start, self.steps.stop)

    def _by_part(self, by_fleet: Floats) -> Floats:
        return self.course.parts.summed(by_fleet, self._span)


def _over(values: Floats, cells: Flags) -> Floats:
    return np.asarray(cells.astype(float) @ values)

"""What the unchanged fishery does in a rule's scope, as a guide to the rule's figures."""

import numpy as np

from whitsim.arrays import Floats
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import unchanged
from whitsim.model.rules import Rule
from whitsim.model.rules.base import Scoped


def yearly_landings(fishery: Fishery, scope: Scoped[Rule]) -> Floats:
    """Tonnes in each fishing year that the scope covers."""
    calendar = fishery.calendar
    catch = calendar.sum_by_year((unchanged(fishery).fleet_catch_t * scope.entries).sum(axis=(1, 2)))
    return np.asarray(catch[calendar.years_with(scope.steps)])


def is_known_by_catches(fishery: Fishery) -> bool:
    """Its usual effort is then only what the known catches took, and no limit to what the fleets could do."""
    return not fishery.fleets.has_effort.any()


def limits_in(fishery: Fishery, scope: Scoped[Rule]) -> Floats:
    """The size limits, in order."""
    return np.unique(fishery.size_limits[np.ix_(scope.steps, scope.cells)])


def longest_mm(fishery: Fishery) -> float:
    """The mean length of the oldest fish, of the sex and region that grow longest."""
    oldest = np.array([fishery.ages.oldest])
    return max(growth.mean_length(oldest).item() for region in fishery.growth for growth in region)


def round_step(span: float, parts: int) -> float:
    """1, 2 or 5 times a power of ten, which cuts the span into at most this many parts."""
    least = max(span, 1e-6) / parts
    power = 10.0 ** np.floor(np.log10(least))
    return float(f"{next(power * each for each in (1, 2, 5, 10) if power * each >= least * (1 - 1e-9)):.3g}")


def to_step(value: float, step: float) -> float:
    return float(f"{round(value / step) * step:.10g}")

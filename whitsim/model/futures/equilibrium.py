"""Where the fishery settles when its future effort pattern, scaled, goes on for ever."""

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.model import engine
from whitsim.model.engine import History, Steering
from whitsim.model.fishery import Fishery
from whitsim.model.futures.horizon import projected
from whitsim.model.futures.recruitment import Curves, curves_of
from whitsim.model.outcome import unchanged
from whitsim.progress import Progress

# Only a stock on the very edge of collapse is still changing by then, and its catch is nearly gone.
_MOST_YEARS = 400


class _Steady(Steering):
    varies_effort = True

    def __init__(self, curves: Curves, factors: Floats, constant: Flags) -> None:
        self._curves, self._factors, self._constant = curves, factors, constant

    def recruits(self, year: int, eggs: Floats) -> Floats:
        past = self._curves.past
        return past.shares @ np.where(self._constant, past.recruits, self._curves.recruits(eggs))

    def effort(self, year: int) -> Floats:
        return self._factors


def settled(fishery: Fishery, factors: Floats, constant: Flags, tolerance: float, progress: Progress | None) -> History:
    """One settled year, with a replicate for each factor on effort; recruitment is held where `constant`.

    It is the first whole future year, run again and again, so creeping catchability stays at that year's level.
    It has settled when biomass, eggs and numbers change by less than `tolerance` of the largest among the replicates.
    """
    outcome = unchanged(projected(fishery, 2))
    year, state = fishery.recorded_years, outcome.run.present.times(np.ones(len(factors)))
    steering = _Steady(curves_of(fishery.recorded), factors, constant)
    mortality, before, calm = np.array([fishery.settings.natural_mortality]), np.zeros(1), 0
    for count in range(_MOST_YEARS):
        if progress:
            progress(count / _MOST_YEARS)
        history, state = engine.carry_on(outcome.history.course, range(year, year + 1), state, mortality, steering)
        now = np.array([history.biomass_t.sum(axis=0), history.eggs[0], history.numbers[0]])
        is_calm = (np.abs(now - before) <= tolerance * now.max(axis=(1, 2), keepdims=True)).all()
        before, calm = now, (calm + 1) * is_calm
        # A change in young fish takes years to show.
        if calm > fishery.ages.classes:
            break
    return history

"""From fishing pressure to the share of legal fish that is caught."""

from functools import lru_cache

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.model.fishery import Fishery

MOST_TAKEN = 0.95
"""The largest share of a cell's legal fish of one sex that the fleets can take in a month."""


@lru_cache(maxsize=4)
def pressure_per_effort(fishery: Fishery, steps: int) -> Floats:
    """`catchability × cell factor × month selectivity × (1 + creep)^year`, for the first steps [step, cell, fleet]."""
    selectivity: Floats = np.array(fishery.settings.month_selectivity)[fishery.calendar.months[:steps] % 12, None]
    crept = (1 + fishery.fleets.creep) ** (np.arange(steps)[:, None] // 12)
    return np.asarray(fishery.fleets.catchability * (selectivity * crept)[:, None])


def fleet_pressure(fishery: Fishery, effort: Floats) -> Floats:
    """From the first step on [step, cell, fleet]."""
    return effort * pressure_per_effort(fishery, len(effort))


class CatchEquation:
    """With `h` = pressure × sex selectivity, the share taken is `h` itself, before natural deaths.

    Under Baranov's equation it is `h/Z × (1 − exp(−Z))`, with `Z = h + M/12`.
    """

    def __init__(
        self,
        fishery: Fishery,
        natural_mortality: Floats,
        male_selectivity: Floats | None = None,
        catchability: Floats | None = None,
    ) -> None:
        """Each may differ by replicate. `catchability` multiplies the pressure [step, place, replicate]."""
        males = np.array([fishery.settings.male_selectivity]) if male_selectivity is None else male_selectivity
        self.selectivity, self.catchability = np.array([np.ones_like(males), males]), catchability
        self.natural_mortality = natural_mortality
        self._natural = natural_mortality / 12
        self.natural_survival = np.exp(-self._natural * np.arange(13).reshape(13, 1, 1, 1))
        """After 0 to 12 months [months, 1, 1, replicate]."""
        self._baranov = fishery.settings.catch_equation == "baranov"
        self._most = self._rate_at_cap() if self._baranov else np.array(MOST_TAKEN)
        self._least_capped = MOST_TAKEN / float(self.selectivity.max())

    def _rate_at_cap(self) -> Floats:
        """The instantaneous rate [replicate] that takes `MOST_TAKEN`, by halving an interval that holds it."""
        low, high = np.zeros_like(self._natural), 10 + 40 * self._natural
        for _ in range(60):
            middle = (low + high) / 2
            under = self.taken(middle) <= MOST_TAKEN
            low, high = np.where(under, middle, low), np.where(under, high, middle)
        return low

    def rate(self, pressure: Floats) -> Floats:
        """`h` within its cap [..., cell, sex, replicate], from the fleets' summed pressure [..., cell, replicate]."""
        rate: Floats = pressure[..., None, :] * self.selectivity
        return np.minimum(rate, self._most, out=None if self._baranov else rate)

    def capped(self, rate: Floats) -> Flags:
        return np.asarray(rate >= self._most)

    def is_proportional(self, most_pressure: float) -> bool:
        """Whether the share taken up to this pressure is just the pressure times the sex's selectivity."""
        return not self._baranov and most_pressure < self._least_capped

    def taken(self, rate: Floats) -> Floats:
        if not self._baranov:
            return rate
        total = rate + self._natural
        return np.asarray(rate / total * -np.expm1(-total))

    def escape(self, rate: Floats) -> Floats:
        """What multiplies natural survival for a legal fish."""
        return np.exp(-rate) if self._baranov else 1 - rate


def abundance_effect(numbers: Floats, reference: Floats, exponent: float) -> Floats:
    """`(N / N_ref)^(exponent − 1)`, or 1 where either is 0 [cell, replicate]."""
    if exponent == 1:
        return np.ones_like(numbers)
    relative = ratio(numbers, reference)
    # Far outside any real range; the clip only keeps the power finite as a cell is emptied or first filled.
    return np.where(relative > 0, np.clip(relative, 1e-30, 1e30) ** (exponent - 1), 1)

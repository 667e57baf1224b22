"""From effort to the share of fully selected fish that is caught in a month, `h`, and the cap on it."""

from functools import lru_cache

import numpy as np

from whitsim.arrays import Floats
from whitsim.model.fishery import Fishery

MOST_TAKEN = 0.95
"""The largest share of a cell's fully selected fish of one sex that the fleets can take in a month."""
SPREAD_TOLERANCE = 0.001
"""A spread quota lands between this share short of its tonnes and all of them."""


@lru_cache(maxsize=4)
def catchability(fishery: Fishery, steps: range) -> Floats:
    """Eq. 12.3a for females, with the cell factor and `(1 + creep)^year` [step, cell, fleet]."""
    each = np.array(steps)
    selectivity = np.array(fishery.settings.month_selectivity)[(fishery.calendar.start + each) % 12, None]
    crept = (1 + fishery.fleets.creep) ** (each[:, None] // 12)
    return np.asarray(fishery.fleets.catchability * (selectivity * crept)[:, None])


def nominal_f(fishery: Fishery, effort: Floats, first_step: int = 0) -> Floats:
    """Catchability × effort: each fleet's `h` on females, before quotas and the cap [step, cell, fleet]."""
    return effort * catchability(fishery, range(first_step, first_step + len(effort)))


def highest_h(fishery: Fishery, natural_mortality: Floats) -> Floats:
    """The `h` that takes `MOST_TAKEN` [replicate]. Under Baranov's equation it is a rate, found by bisection."""
    if fishery.settings.catch_equation != "baranov":
        return np.full(len(natural_mortality), MOST_TAKEN)
    natural = natural_mortality / 12
    low, high = np.zeros_like(natural), 10 + 40 * natural
    for _ in range(60):
        middle = (low + high) / 2
        under = middle / (middle + natural) * -np.expm1(-middle - natural) <= MOST_TAKEN
        low, high = np.where(under, middle, low), np.where(under, high, middle)
    return low

"""Simulated lengths of an invented fish, made by following single fish through their lives."""

import numpy as np

from whitsim.analysis.core.data import DataColumn

LINF, M_OVER_K, MATURITY = 60.0, 1.5, 33.0
F_OVER_M, SELECTIVITY50, SELECTIVITY95 = 1.0, 30.0, 36.0
_RECRUITS = 12_000


def measured_fish() -> list[DataColumn]:
    """Time is in units of 1 / k. A fish meets the gear at the rate F/K, and is caught if it is then selected."""
    random = np.random.default_rng(1)
    deviations = random.normal(size=_RECRUITS)
    linf = LINF * (1 + 0.1 * deviations[np.abs(deviations) < 2, None])
    meetings = random.exponential(1 / (F_OVER_M * M_OVER_K), (len(linf), 20)).cumsum(axis=1)
    lengths = -linf * np.expm1(-meetings)
    selectivity = 1 / (1 + 19 ** ((SELECTIVITY50 - lengths) / (SELECTIVITY95 - SELECTIVITY50)))
    is_alive = meetings < random.exponential(1 / M_OVER_K, linf.shape)
    is_taken = is_alive & (random.random(lengths.shape) < selectivity)
    is_first = is_taken & (is_taken.cumsum(axis=1) == 1)
    return [DataColumn("length_cm", lengths[is_first].round(1))]

"""Sums and means of observations, by the number of each one's group."""

import numpy as np

from whitsim.arrays import Floats, Ints, ratio


def summed(groups: Ints, values: Floats, count: int = 0) -> Floats:
    return np.asarray(np.bincount(groups, values, count), dtype=float)


def averaged(groups: Ints, values: Floats, count: int = 0) -> Floats:
    """NaN for a group with none."""
    return ratio(summed(groups, values, count), summed(groups, np.ones(len(groups)), count), np.nan)

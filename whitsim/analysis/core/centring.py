"""Deviations from a mean, without the loss of digits that a large mean would cause."""

import math

import numpy as np

from whitsim.arrays import Floats

ROUNDING = 1e-14
"""Values that differ by less than this share of their size differ only by rounding."""
_FLOAT_DIGITS = 15
_LARGEST_EXACT_POWER_OF_TEN = 22


def is_constant(values: Floats, size: float = 0.0) -> bool:
    """Whether the values differ only by rounding. `size` is that of any larger values that they came from."""
    low, high = values.min(), values.max()
    return bool(high - low <= ROUNDING * max(-low, high, size))


def offsets_from_first(values: Floats) -> Floats:
    """Subtract the first value from each.

    A float holds only 3 or 4 good digits of the .4 in 1000000000000.4. So values that were written with up to 15 digits
    are subtracted as whole numbers of their last decimal place, which is exact.
    """
    decimals = _FLOAT_DIGITS - 1 - math.floor(math.log10(np.abs(values).max() or 1))
    if 0 < decimals <= _LARGEST_EXACT_POWER_OF_TEN:
        per_unit = 10.0**decimals
        whole = np.rint(values * per_unit)
        if (whole / per_unit == values).all():
            return np.asarray((whole - whole[0]) / per_unit)
    return np.asarray(values - values[0])


def centred(values: Floats) -> tuple[float, Floats]:
    """Return the mean, and each value's deviation from it. A constant has deviations of exactly 0."""
    if is_constant(values):
        return float(values[0]), np.zeros(len(values))
    offsets = offsets_from_first(values)
    return float(values.mean()), offsets - offsets.mean()

"""Deviations from a mean, without the digits that a large mean would cost."""

import math
from decimal import Context, Decimal, localcontext

import numpy as np
from numpy.typing import NDArray

from whitsim.arrays import Floats

# Values that differ by less than this share of their size differ only by rounding.
ROUNDING = 1e-14
EXACT = Context(prec=60)


def is_constant(values: Floats, size: float = 0.0) -> bool:
    """`size` is that of whatever the values were worked out from, if it is larger."""
    low, high = values.min(), values.max()
    return bool(high - low <= ROUNDING * max(-low, high, size))


def as_written(values: Floats) -> NDArray[np.object_]:
    """The shortest decimals that give these floats, which for up to 15 digits are the ones that the user wrote."""
    return np.array([Decimal(repr(value)) for value in values.tolist()], dtype=object)


def centred(values: Floats) -> tuple[float, Floats]:
    """The mean, and each value less it.

    A float holds only 3 or 4 good digits of the .4 in 1000000000000.4, so such values are subtracted as decimals.
    """
    first, spread = float(values[0]), float(values.max() - values.min())
    if spread <= ROUNDING * abs(first):
        return first, np.zeros(len(values))
    origin = 0.0
    if abs(first) > 1e4 * spread:
        distinct, places = np.unique(values, return_inverse=True)
        with localcontext(EXACT):
            origin, values = first, (as_written(distinct) - Decimal(repr(first))).astype(float)[places]
    mean = float(values.sum()) / len(values)
    return origin + mean, values - mean


def correlation(first: Floats, second: Floats) -> float:
    """Pearson's r of two sets of deviations; NaN if either is all 0."""
    size = math.sqrt(first @ first) * math.sqrt(second @ second)
    return max(-1.0, min(1.0, float(first @ second / size))) if size else np.nan

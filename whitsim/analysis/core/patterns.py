"""A series' straight trend and fixed season, by least squares, so that gaps do no harm."""

import numpy as np

from whitsim.analysis.core.centring import centred, is_constant
from whitsim.arrays import Floats


def without_pattern(values: Floats, trend: bool, period: int = 1) -> Floats:
    """What is left of an even series after its mean for each step of the cycle, and its trend. Gaps stay NaN."""
    steps = np.flatnonzero(~np.isnan(values))
    phases = steps % period
    counts = np.maximum(np.bincount(phases), 1)
    left, time = (each - (np.bincount(phases, each) / counts)[phases] for each in (centred(values[steps])[1], steps))
    if trend and time.any():
        left = left - time * (time @ left) / (time @ time)
    result = np.full(len(values), np.nan)
    result[steps] = 0.0 if is_constant(left, float(np.abs(values[steps]).max())) else left
    return result

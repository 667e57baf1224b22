"""The shapes that selectivity, retention, maturity, fecundity and natural mortality take, by length or by age."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from whitsim.arrays import Floats

Curve = Callable[[Floats], Floats]
"""A value at each length in mm, or at each age in whole years. Curves are hashable, so their integrals can be kept."""


def logistic(x: Floats, at50: float, at95: float) -> Floats:
    """`1 / (1 + 19^((at50 − x) / (at95 − at50)))`, which is 0.5 at `at50` and 0.95 at `at95`."""
    return np.asarray(expit(np.log(19) * (x - at50) / (at95 - at50)))


@dataclass(frozen=True)
class Logistic:
    """A logistic rise, which a logistic fall turns into a dome."""

    rise50: float
    rise95: float
    fall50: float | None = None
    fall05: float | None = None

    def __call__(self, x: Floats) -> Floats:
        rise = logistic(x, self.rise50, self.rise95)
        if self.fall50 is None or self.fall05 is None:
            return rise
        return rise * (1 - logistic(x, self.fall50, self.fall05))


@dataclass(frozen=True)
class Schedule:
    """Straight lines between the points, and level beyond the ends."""

    at: tuple[float, ...]
    values: tuple[float, ...]

    def __call__(self, x: Floats) -> Floats:
        return np.asarray(np.interp(x, self.at, self.values))


@dataclass(frozen=True)
class EggLine:
    """The eggs of one spawning, as a straight line on length that stops at zero (the report's Table 4.7)."""

    slope: float
    intercept: float

    def __call__(self, lengths: Floats) -> Floats:
        return np.maximum(self.slope * lengths + self.intercept, 0)

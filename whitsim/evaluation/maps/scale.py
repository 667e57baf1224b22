"""The scale of a map's colours, with round ends."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from whitsim.arrays import Flags, Floats, ratio

_MOST_CHANGE = 100.0
"""No amount can fall by more, and a longer scale would make a total loss look slight."""


@dataclass(frozen=True)
class Scale:
    ticks: tuple[float, ...]
    """Evenly spaced, from one end to the other."""
    as_change: bool
    passed: tuple[bool, bool] = False, False
    """Whether any value is below it, and whether any is above."""

    @classmethod
    def of_changes(cls, most: float) -> "Scale":
        """In percent, as far each way from 0."""
        end = _round_up(min(max(most, 0.1), _MOST_CHANGE))
        return cls((-end, -end / 2, 0, end / 2, end), as_change=True)

    @classmethod
    def of_values(cls, low: float, high: float) -> "Scale":
        """From 0, unless the values are all far from it or some are below it."""
        low = low if low < 0 or high / 3 < low < 0.999 * high else 0
        step = _round_up(((high - low) or 1) / 5)
        first = math.floor(low / step)
        counts = range(first, max(math.ceil(high / step - 1e-9), first + 1) + 1)
        return cls(tuple(step * count for count in counts), as_change=False)

    @classmethod
    def shared_by(cls, scales: Iterable["Scale"]) -> "Scale":
        """For maps of change that are compared: the one that reaches furthest."""
        return cls.of_changes(max(each.ticks[-1] for each in scales))

    def showing(self, values: Floats) -> "tuple[Scale, Flags]":
        """With any end that these values pass marked, and which of them do."""
        low, high = self.ticks[0], self.ticks[-1]
        below, above = values < low - 1e-9 * abs(low), values > high + 1e-9 * abs(high)
        return replace(self, passed=(bool(below.any()), bool(above.any()))), below | above

    def shares(self, values: Floats) -> Floats:
        """How far along it each value is, from 0 to 1; NaN stays NaN."""
        return np.clip((values - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]), 0, 1)

    def labels(self) -> list[str]:
        form = "{:+,.10g}%" if self.as_change else "{:,.10g}"
        first, *between, last = (form.format(tick).replace("-", "−") if tick else "0" for tick in self.ticks)
        return ["≤ " * self.passed[0] + first, *between, "≥ " * self.passed[1] + last]


def percent_change(values: Floats, baseline: Floats) -> Floats:
    """NaN where either is missing, or where there is something in place of nothing."""
    # Two runs reach the same number by different sums, and the rounding between them is not a change.
    same = np.isclose(values, baseline, rtol=1e-9, atol=0)
    return np.where(same, 0, 100 * ratio(values - baseline, baseline, np.nan))


def _round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(each * power for each in (1, 2, 3, 5, 10) if each * power >= value * (1 - 1e-9))

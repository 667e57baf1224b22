"""From values to pixels."""

from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Floats


@dataclass(frozen=True)
class Scale:
    """From values to pixels: `low` lies at `start`, and `high` at `end`."""

    low: float
    high: float
    start: float
    end: float

    def place(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)

    def places(self, values: Floats) -> Floats:
        finite = np.where(np.isfinite(values), values, np.nan)
        return self.start + (finite - self.low) / (self.high - self.low) * (self.end - self.start)

    def value(self, pixel: float) -> float:
        return self.low + (pixel - self.start) / (self.end - self.start) * (self.high - self.low)

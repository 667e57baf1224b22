"""The range and ticks of a plot's axes. It imports no Qt."""

import math
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Floats
from whitsim.drawing.chart.style import lies_down
from whitsim.presentation.formatting import format_fixed
from whitsim.presentation.plots import Axis, Marks, Plot, month_of

_MARGIN = 0.04
_BAR_SHARE, _TOUCHING_SHARE = 0.72, 0.96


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


def ticks(axis: Axis, low: float, high: float, most: float) -> dict[float, str]:
    """Round values within the range, about `most` steps of them at most, with their labels."""
    least = (high - low) / max(most, 2.5)
    power = 10.0 ** math.floor(math.log10(least))
    step = next(each * power for each in (1, 2, 5, 10) if each * power >= least * (1 - 1e-9))
    if axis.kind == "year" and step < 1:
        step = 1 if high - low > 2 else next(months / 12 for months in (1, 2, 3, 6, 12) if months / 12 >= least)
    values = [step * count for count in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    if axis.kind == "year":
        return {value: month_of(value) if step < 1 else str(round(value)) for value in values}
    scale, sign = (100, "%") if axis.kind == "percent" else (1, "")
    decimals = max(0, math.ceil(-math.log10(step * scale) - 1e-9))
    reach = max(-low, high) * scale
    if not 1e-5 < reach < 1e10:
        figures = math.floor(math.log10(reach)) - math.floor(math.log10(step * scale) + 1e-9)
        return {value: (f"{value * scale:.{figures}e}".replace("-", "−") if value else "0") + sign for value in values}
    return {value: format_fixed(value * scale, decimals) + sign for value in values}


def bar_room(plot: Plot) -> float:
    """The width, in the axis's values, that the bars at one place share."""
    if plot.x.categories or plot.y.categories:
        return _BAR_SHARE
    bars = [marks.x for marks in plot.marks if marks.kind == "bars"]
    places = np.unique(np.concatenate([[], *bars]))
    steps = np.diff(places[np.isfinite(places)])
    # Bars with nothing but a step between them are a histogram's, unless they stand at whole numbers.
    share = _BAR_SHARE if len(bars) > 1 or (steps == 1).all() else _TOUCHING_SHARE
    return share * (float(steps.min()) if steps.size else 1)


def _reach(plot: Plot, marks: Marks, which: str) -> list[Floats]:
    values = np.asarray(marks.x if which == "x" else marks.y, float)
    if which == ("x" if lies_down(plot) else "y"):
        base = [np.zeros(1)] * (marks.kind == "bars") if marks.upper is None else [marks.upper]
        return [values, *base, *(marks.errors or ())]
    return [values + side * bar_room(plot) for side in (-0.5, 0.5)] if marks.kind == "bars" else [values]


def extent(plot: Plot, which: str) -> tuple[float, float]:
    """The range of axis "x" or "y": all that is drawn, with a margin except beyond a base of zero."""
    axis = plot.x if which == "x" else plot.y
    if axis.categories:
        return -0.5, len(axis.categories) - 0.5
    guides = [guide.value for guide in plot.guides if guide.axis == which]
    reaches = [each for marks in plot.marks for each in _reach(plot, marks, which)]
    values = np.concatenate([guides, [0.0] * axis.from_zero, *reaches])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 0.0)
    if low == high == 0:
        return 0, 1
    if high - low <= 1e-11 * abs(high):
        half = 1.5 if axis.kind == "year" else abs(high) / 10
        return low - half, high + half
    margin = _MARGIN * (high - low) * (1.5 if which == "y" else 0.6)
    grounded = axis.from_zero or any(marks.kind == "bars" for marks in plot.marks)
    return low - margin * (not grounded or low != 0), high + margin * (not grounded or high != 0)

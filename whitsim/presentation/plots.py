"""The one description of a plot, and what follows from it: the range of its axes, their labels and the room it needs.

The window draws a description with pyqtgraph (`gui.findings.plot_view`), reports and saved pictures with matplotlib
(`drawing.figures`), and workbooks as an Excel chart.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from whitsim.arrays import Floats
from whitsim.presentation.formatting import MISSING, MONTH_NAMES, format_estimate, format_fixed, format_percent
from whitsim.presentation.tables import Column

_MARGIN = {"x": 0.024, "y": 0.06}
"""The room at each end of an axis, as a share of the range of its values."""
_SEPARATE_BARS, _TOUCHING_BARS = 0.72, 0.96
"""The share of the distance between places that their bars fill."""
_MOST_CATEGORIES_AT_HALF_WIDTH, _MOST_LEVEL_LETTERS, _LONGEST_IN_A_SEQUENCE = 4, 120, 10


@dataclass(frozen=True, eq=False)
class Marks:
    """One series of a plot. NaN leaves a gap."""

    kind: Literal["line", "dashes", "points", "rings", "bars", "band"]
    name: str
    """Its name in the legend. A series with no name is left out of the legend."""
    x: Floats
    y: Floats
    upper: Floats | None = None
    """A band runs from `y` to here."""
    errors: tuple[Floats, Floats] | None = None
    """The lower and upper ends of an error bar on each point or bar."""
    colour: int | None = 0
    """Its place in the palette, or None for grey."""
    labels: Sequence[str] = ()
    """The text to write beside each point."""

    @classmethod
    def legend_entry(cls, kind: Literal["dashes", "band"], name: str, x: Floats, colour: int | None = None) -> "Marks":
        """Make a series that draws nothing, to stand in the legend for the unnamed marks of its kind."""
        nothing = x * float("nan")
        return cls(kind, name, x, nothing, nothing if kind == "band" else None, colour=colour)


@dataclass(frozen=True)
class Guide:
    """A line across a plot at one value of an axis."""

    axis: Literal["x", "y"]
    value: float
    label: str = ""


@dataclass(frozen=True)
class Axis:
    """What an axis measures, and how its values are written."""

    label: str
    """The title of the axis, with its unit."""
    kind: Literal["number", "year", "percent"] = "number"
    """A year is written with no thousands separator, and a month is a fraction of one. A percent is a share."""
    categories: Sequence[str] = ()
    """The names of the values 0, 1, 2 and so on."""
    from_zero: bool = False


@dataclass(frozen=True)
class Plot:
    """Series of points, lines, bars and bands on a pair of axes."""

    title: str
    x: Axis
    y: Axis
    marks: Sequence[Marks]
    guides: Sequence[Guide] = ()


@dataclass(frozen=True, eq=False)
class HeatMap:
    """A grid of values, shown by colour."""

    title: str
    x: Axis
    y: Axis
    """Both axes have categories."""
    values: Floats
    """The values by [y, x]. NaN is left blank."""
    scale: Axis
    diverging: bool = False
    """Whether the colours run both ways from 0."""


@dataclass(frozen=True, eq=False)
class ChartRow:
    """Plots side by side on a page. If their legends are the same, they share one."""

    plots: Sequence[Plot | HeatMap]
    height: int = 215
    """The height of each plot with its axes, in pixels at 96 to the inch."""


def format_on_axis(value: float, axis: Axis) -> str:
    """Write one value of an axis, as for the read-out under the pointer."""
    if not math.isfinite(value):
        return MISSING
    if 0 <= round(value) < len(axis.categories):
        return axis.categories[round(value)]
    if axis.kind == "year":
        return str(round(value)) if value == round(value) else _format_month(value)
    return format_percent(value) if axis.kind == "percent" else format_estimate(value)


def _format_month(year: float) -> str:
    """Write a fractional year as "Jul 1998"."""
    whole, month = divmod(math.floor(12 * year + 1e-3), 12)
    return f"{MONTH_NAMES[month][:3]} {whole}"


def heat_column(heat: HeatMap) -> Column:
    """Give all of a heat map's values, row after row, as a column that can be formatted."""
    return Column("", heat.values.ravel().tolist(), "percent" if heat.scale.kind == "percent" else "number")


def ticks_every(step: float, axis: Axis, low: float, high: float) -> dict[float, str]:
    """Give the multiples of `step` in a range, with their labels. Years are stepped by whole years or months."""
    if axis.kind == "year" and step < 1:
        step = 1 if high - low > 2 else next(months / 12 for months in (1, 2, 3, 6, 12) if months / 12 >= step)
    values = [step * count for count in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    if axis.kind == "year":
        return {value: _format_month(value) if step < 1 else str(round(value)) for value in values}
    scale, suffix = (100, "%") if axis.kind == "percent" else (1, "")
    step_power, largest = math.floor(math.log10(step * scale) + 1e-9), max(-low, high) * scale
    if 1e-5 < largest < 1e10:
        return {value: format_fixed(value * scale, max(0, -step_power)) + suffix for value in values}
    decimals = max(math.floor(math.log10(largest)) - step_power, 0)
    return {value: (f"{value * scale:.{decimals}e}".replace("-", "−") if value else "0") + suffix for value in values}


def round_ticks(axis: Axis, low: float, high: float, most: float) -> dict[float, str]:
    """Give ticks at a round step that divides the range into `most` parts or fewer."""
    least = (high - low) / most
    power = 10.0 ** math.floor(math.log10(least))
    step = next(each * power for each in (1, 2, 5, 10) if each * power >= least * (1 - 1e-9))
    return ticks_every(step, axis, low, high)


def is_horizontal(plot: Plot) -> bool:
    """Say whether bars and error bars run across the plot, as they do when only the y axis has categories."""
    return bool(plot.y.categories) and not plot.x.categories


def bar_width(plot: Plot) -> float:
    """Give the width, in the axis's units, that the bars at one place share."""
    if plot.x.categories or plot.y.categories:
        return _SEPARATE_BARS
    bars = [marks.x for marks in plot.marks if marks.kind == "bars"]
    places = np.unique(np.concatenate([[], *bars]))
    steps = np.diff(places[np.isfinite(places)])
    # One series of bars is a histogram, whose bars touch, unless they stand at whole numbers.
    share = _SEPARATE_BARS if len(bars) > 1 or (steps == 1).all() else _TOUCHING_BARS
    return share * (float(steps.min()) if steps.size else 1)


def axis_range(plot: Plot | HeatMap, which: str) -> tuple[float, float]:
    """Give the range of axis "x" or "y". It takes in all that is drawn, with a margin except beyond a base of zero."""
    axis = plot.x if which == "x" else plot.y
    if axis.categories or isinstance(plot, HeatMap):
        return -0.5, max(len(axis.categories), 1) - 0.5
    levels = [guide.value for guide in plot.guides if guide.axis == which] + ([0.0] if axis.from_zero else [])
    values = np.concatenate([levels, *(each for marks in plot.marks for each in _values_drawn(plot, marks, which))])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 0.0)
    if low == high == 0:
        return 0, 1
    if high - low <= 1e-11 * abs(high):
        half = 1.5 if axis.kind == "year" else abs(high) / 10
        return low - half, high + half
    margin = _MARGIN[which] * (high - low)
    has_base = axis.from_zero or any(marks.kind == "bars" for marks in plot.marks)
    return (0 if has_base and low == 0 else low - margin), (0 if has_base and high == 0 else high + margin)


def _values_drawn(plot: Plot, marks: Marks, which: str) -> list[Floats]:
    values = np.asarray(marks.x if which == "x" else marks.y, float)
    if which != ("x" if is_horizontal(plot) else "y"):
        return [values + side * bar_width(plot) for side in (-0.5, 0.5)] if marks.kind == "bars" else [values]
    drawn = [values, *(marks.errors or ())]
    if marks.upper is not None:
        drawn.append(marks.upper)
    if marks.kind == "bars":
        drawn.append(np.zeros(1))
    return drawn


def heat_range(heat: HeatMap) -> tuple[float, float]:
    """Give the values at the two ends of a heat map's colour bar."""
    values = heat.values[np.isfinite(heat.values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 0.0)
    if heat.diverging:
        largest = max(-low, high) or 1.0
        return -largest, largest
    if heat.scale.from_zero:
        low = min(low, 0)
    return low, high if high - low > 1e-11 * abs(high) else low + (abs(low) or 1)


def is_sequence(names: Sequence[str]) -> bool:
    """Say whether categories are such as years or ages, which a reader can fill in from a few."""
    return all(len(name) <= _LONGEST_IN_A_SEQUENCE and any(map(str.isdigit, name)) for name in names)


def height_of_names(plot: Plot | HeatMap, line_height: int) -> int:
    """Give the height that a plot needs to name every category, supposing that long names along its foot slant."""
    slanted = sum(map(len, plot.x.categories)) > _MOST_LEVEL_LETTERS
    return line_height * (len(plot.y.categories) + (7 if slanted else 3))


def paper_height(plot: Plot | HeatMap) -> int:
    """Give the height, in pixels, of a plot that has the width of a page to itself."""
    return min(max(250, height_of_names(plot, 20)), 380)


def needs_width(plot: Plot | HeatMap) -> bool:
    """Say whether a plot has too many names or labels to stand beside another."""
    if isinstance(plot, HeatMap) or plot.y.categories or len(plot.x.categories) > _MOST_CATEGORIES_AT_HALF_WIDTH:
        return True
    return any(len(marks.labels) for marks in plot.marks)

"""The one description of a plot, from which the window, reports and workbooks each draw it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from whitsim.arrays import Floats
from whitsim.presentation.formatting import MISSING, MONTH_NAMES, format_estimate, format_percent
from whitsim.presentation.tables import Column


@dataclass(frozen=True, eq=False)
class Marks:
    """One series of a plot. NaN leaves a gap."""

    kind: Literal["line", "dashes", "points", "rings", "bars", "band"]
    name: str
    """For the legend; empty to leave it out."""
    x: Floats
    y: Floats
    upper: Floats | None = None
    """A band runs from `y` to here."""
    errors: tuple[Floats, Floats] | None = None
    """The lower and upper ends of a whisker on each point or bar."""
    colour: int | None = 0
    """A place in the palette; None is grey."""
    labels: Sequence[str] = ()
    """Written beside each point."""

    @classmethod
    def legend_entry(cls, kind: Literal["dashes", "band"], name: str, x: Floats, colour: int | None = None) -> "Marks":
        """It draws nothing, and stands in the legend for the unnamed marks of its kind in every colour."""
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
    label: str
    """With its unit."""
    kind: Literal["number", "year", "percent"] = "number"
    """A year is written with no thousands separator, and a month is a fraction of one. A percent is a share."""
    categories: Sequence[str] = ()
    """The names of the values 0, 1, 2 and so on."""
    from_zero: bool = False


@dataclass(frozen=True)
class Plot:
    title: str
    x: Axis
    y: Axis
    marks: Sequence[Marks]
    guides: Sequence[Guide] = ()


@dataclass(frozen=True, eq=False)
class HeatMap:
    title: str
    x: Axis
    y: Axis
    """Both have categories."""
    values: Floats
    """[y, x]; NaN is left blank."""
    scale: Axis
    diverging: bool = False
    """Colours run both ways from 0."""


def format_on_axis(value: float, axis: Axis) -> str:
    """One value of a plot."""
    if not math.isfinite(value):
        return MISSING
    if 0 <= round(value) < len(axis.categories):
        return axis.categories[round(value)]
    if axis.kind == "year":
        return str(round(value)) if value == round(value) else month_of(value)
    return format_percent(value) if axis.kind == "percent" else format_estimate(value)


def month_of(year: float) -> str:
    whole, month = divmod(math.floor(12 * year + 1e-3), 12)
    return f"{MONTH_NAMES[month][:3]} {whole}"


def heat_column(heat: HeatMap) -> Column:
    """All its values, row after row."""
    return Column("", heat.values.ravel().tolist(), "percent" if heat.scale.kind == "percent" else "number")

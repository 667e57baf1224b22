"""What an analysis gives: a sentence, tables and plots, as plain data.

The window, the commands, workbooks and reports each show any finding, so an analysis draws and formats nothing.
All text is plain, never markup.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from whitsim.arrays import Floats

Value = float | int | str | None
"""None, never NaN, where there is no value; the table's note or a caution then says why."""


@dataclass(frozen=True)
class Column:
    heading: str
    values: Sequence[Value]
    style: Literal["number", "count", "percent", "p", "text"] = "number"
    """A percent is held as a share. Text is shown as it is in any style, and so is a year as "text"."""
    shades: Sequence[float | None] = ()
    """For each row, from 0 for the worst to 1 for the best."""
    spread: float = 0
    """A difference that its figures must be fine enough to show, where that is not simply their range."""
    alike: bool = False
    """Its figures are of one kind, and so share their decimals however far apart their sizes are."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    note: str = ""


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


@dataclass(frozen=True)
class Finding:
    title: str
    meaning: str
    """One or two plain sentences on what the result says."""
    tables: Sequence[Table]
    plots: Sequence[Plot | HeatMap]
    cautions: Sequence[str] = ()
    """Rows left out, assumptions that do not hold, and whatever else limits the result."""
    figures: Mapping[str, Any] = field(default_factory=dict)
    """The result by name and at full precision, fit for JSON: numbers, text, None, and lists and maps of them."""

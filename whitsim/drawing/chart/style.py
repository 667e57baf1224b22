"""The colours of plots and tables, and a row of plots. It imports no Qt, so that text can be written without it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.evaluation.lines import BASELINE_COLOUR, REGION_COLOURS, STRATEGY_COLOUR
from whitsim.presentation.plots import HeatMap, Plot

PALETTE = (STRATEGY_COLOUR, *REGION_COLOURS)
_FIRST_ON_DARK = "#56B4E9"
# Orange for the worst and blue for the best, which colour-blind readers can tell apart, all faint enough to write on.
_SHADES = {False: ("#F5B97F", "#FAFAFA", "#8EC3E6"), True: ("#80480F", "#2E2E2E", "#14557F")}
_MOST_CATEGORIES_AT_HALF_WIDTH, _MOST_LEVEL_LETTERS, _LONGEST_IN_A_SERIES = 4, 120, 10


@dataclass(frozen=True, eq=False)
class ChartRow:
    """Plots side by side. If their legends are the same, they share one."""

    plots: Sequence[Plot | HeatMap]
    height: int = 215
    """Of each plot with its axes, in pixels at 96 to the inch."""


def colour_of(place: int | None, dark: bool = False) -> str:
    if place is None:
        return BASELINE_COLOUR
    return _FIRST_ON_DARK if dark and not place % len(PALETTE) else PALETTE[place % len(PALETTE)]


def lap_of(place: int | None) -> int:
    """How often the colour has been used before. It then gets another dash or shape."""
    return (place or 0) // len(PALETTE)


def shade_colour(shade: float | None, dark: bool = False) -> str | None:
    """The fill of a table's cell."""
    if shade is None or shade != shade:
        return None
    worst, middle, best = (bytes.fromhex(each[1:]) for each in _SHADES[dark])
    end, share = best if shade > 0.5 else worst, min(abs(2 * shade - 1), 1)
    return "#" + bytes(round(near + share * (far - near)) for near, far in zip(middle, end, strict=True)).hex().upper()


def lies_down(plot: Plot) -> bool:
    """Whether bars and whiskers run across, as they do when only the upright axis has categories."""
    return bool(plot.y.categories) and not plot.x.categories


def heat_range(heat: HeatMap) -> tuple[float, float]:
    """The values at the two ends of the colours."""
    values = heat.values[np.isfinite(heat.values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 0.0)
    if heat.diverging:
        return -(reach := max(-low, high) or 1.0), reach
    low = min(low, 0) if heat.scale.from_zero else low
    return low, high if high > low else low + (abs(low) or 1)


def paper_height(plot: Plot | HeatMap) -> int:
    return min(max(250, height_of_names(plot, 20)), 380)


def is_series(names: Sequence[str]) -> bool:
    """Whether categories are such as years or ages, which a reader can fill in from a few."""
    return all(len(name) <= _LONGEST_IN_A_SERIES and any(map(str.isdigit, name)) for name in names)


def height_of_names(plot: Plot | HeatMap, line: int) -> int:
    """What a plot needs to name every category, supposing that long names across it are slanted."""
    slanted = sum(map(len, plot.x.categories)) > _MOST_LEVEL_LETTERS
    return line * (len(plot.y.categories) + 3 + 4 * slanted)


def needs_width(plot: Plot | HeatMap) -> bool:
    if isinstance(plot, HeatMap) or plot.y.categories or len(plot.x.categories) > _MOST_CATEGORIES_AT_HALF_WIDTH:
        return True
    return any(len(marks.labels) for marks in plot.marks)

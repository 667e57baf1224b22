"""The colours of plots, tables and maps, for light and dark, all of which colour-blind readers can tell apart.

Colours are written as "#RRGGBB". Nothing here imports Qt, so that a workbook can be written without it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Floats
from whitsim.evaluation.colours import BASELINE_COLOUR, REGION_COLOURS, STRATEGY_COLOUR

PALETTE = (STRATEGY_COLOUR, *REGION_COLOURS)
STRATEGY_COLOUR_ON_DARK = "#56B4E9"
# After the first regions' colours, these come from Paul Tol's palettes.
_PART_COLOURS = (
    *REGION_COLOURS[:4],
    *("#56B4E9", "#8E6BBF", "#B8A800", "#AA4466", "#44BBAA", "#997755"),
    *("#4F6BD8", "#99CC66", "#FFAABB", "#778899", "#DDCC77", "#227788"),
)
# These are from Cynthia Brewer's ColorBrewer: yellow through green to blue, and orange to purple.
_SEQUENTIAL = ("#FFFFD9", "#EDF8B1", "#C7E9B4", "#7FCDBB", "#41B6C4", "#1D91C0", "#225EA8", "#253494", "#081D58")
_DIVERGING = ("#B35806", "#E08214", "#FDB863", "#FEE0B6", "#F7F7F7", "#D8DAEB", "#B2ABD2", "#8073AC", "#542788")
# A table's cells run from orange for the worst to blue for the best, and are all faint enough to write on.
_SHADES, _SHADES_ON_DARK = ("#F5B97F", "#FAFAFA", "#8EC3E6"), ("#80480F", "#2E2E2E", "#14557F")


@dataclass(frozen=True)
class Theme:
    paper: str
    ink: str
    muted: str
    sea: str
    land: str
    coast: str
    missing: str
    selection: str


LIGHT = Theme("#FFFFFF", "#1A1A1A", "#555555", "#EAF1F6", "#DDD8CB", "#8F8A7C", "#B0B0B0", "#D6186E")
DARK = Theme("#242424", "#F0F0F0", "#B4B4B4", "#16222C", "#3D3B36", "#858072", "#666666", "#FF5CA5")


def colour_of(place: int | None, dark: bool = False) -> str:
    """Give the colour at a place in the palette, or grey for None."""
    if place is None:
        return BASELINE_COLOUR
    place %= len(PALETTE)
    return STRATEGY_COLOUR_ON_DARK if dark and place == 0 else PALETTE[place]


def palette_cycle(place: int | None) -> int:
    """Count how often the palette has been used up before this place. Each cycle gets another dash or shape."""
    return (place or 0) // len(PALETTE)


def part_colour(index: int) -> str:
    """Give the colour of one of the many parts that a graph can be split into, such as cells or ages."""
    return _PART_COLOURS[index % len(_PART_COLOURS)]


def shade_colour(shade: float | None, dark: bool = False) -> str | None:
    """Give the fill of a table's cell, from 0 for the worst to 1 for the best."""
    if shade is None or math.isnan(shade):
        return None
    worst, middle, best = map(_channels, _SHADES_ON_DARK if dark else _SHADES)
    end, share = best if shade > 0.5 else worst, min(abs(2 * shade - 1), 1)
    return _hex([round(near + share * (far - near)) for near, far in zip(middle, end, strict=True)])


def ramp_stops(diverging: bool, on_dark: bool = False) -> Sequence[str]:
    """Give a colour scale's evenly spaced stops. A dark ground would swallow the deepest, so it does without them."""
    if diverging:
        return _DIVERGING[1:-1] if on_dark else _DIVERGING
    return _SEQUENTIAL[:-3] if on_dark else _SEQUENTIAL


def ramp(shares: Floats, diverging: bool, on_dark: bool = False) -> list[str | None]:
    """Give the colour at each share of the way along a scale, or None for NaN."""
    stops = np.array([_channels(each) for each in ramp_stops(diverging, on_dark)])
    places = np.linspace(0, 1, len(stops))
    mixed = np.column_stack([np.interp(np.nan_to_num(shares), places, channel) for channel in stops.T])
    colours = mixed.round().astype(int).tolist()
    return [None if math.isnan(share) else _hex(rgb) for share, rgb in zip(shares, colours, strict=True)]


def region_tint(region: int) -> str:
    """Give a region's colour in the plots, made paler so that marks stand out on it."""
    return _hex([(each + 255) // 2 for each in _channels(REGION_COLOURS[region % len(REGION_COLOURS)])])


def ink_on(fill: str) -> str:
    """Give white or black, whichever is easier to read on this fill."""
    red, green, blue = _channels(fill)
    return LIGHT.paper if 0.299 * red + 0.587 * green + 0.114 * blue < 125 else LIGHT.ink


def _channels(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))


def _hex(channels: Sequence[int]) -> str:
    return "#" + bytes(channels).hex().upper()

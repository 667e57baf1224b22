"""The colours of maps and heat maps, for light and dark, all of which colour-blind readers can tell apart."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QColor

from whitsim.arrays import Floats
from whitsim.evaluation.lines import REGION_COLOURS

# From Cynthia Brewer's ColorBrewer: yellow through green to blue, and orange to purple.
_VALUES = ("#FFFFD9", "#EDF8B1", "#C7E9B4", "#7FCDBB", "#41B6C4", "#1D91C0", "#225EA8", "#253494", "#081D58")
_CHANGES = ("#B35806", "#E08214", "#FDB863", "#FEE0B6", "#F7F7F7", "#D8DAEB", "#B2ABD2", "#8073AC", "#542788")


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


def ramp(shares: Floats, as_change: bool, on_dark: bool = False) -> list[QColor | None]:
    """The colour at each share of the way along the scale; None for NaN.

    `on_dark` leaves out the deepest colours, which a dark ground would swallow.
    """
    names: Sequence[str] = _CHANGES if as_change else _VALUES
    if on_dark:
        names = names[1:-1] if as_change else names[:-3]
    stops = np.array([list(bytes.fromhex(each[1:])) for each in names])
    places = np.linspace(0, 1, len(stops))
    mixed = np.column_stack([np.interp(np.nan_to_num(shares), places, channel) for channel in stops.T]).round()
    return [None if np.isnan(share) else QColor(*map(int, rgb)) for share, rgb in zip(shares, mixed, strict=True)]


def region_tint(region: int) -> QColor:
    """The region's colour in the plots, paler, so that marks stand out on it."""
    colour = QColor(REGION_COLOURS[region % len(REGION_COLOURS)])
    return QColor(*((each + 255) // 2 for each in (colour.red(), colour.green(), colour.blue())))


def ink_on(fill: QColor) -> QColor:
    dark = 0.299 * fill.red() + 0.587 * fill.green() + 0.114 * fill.blue() < 125
    return QColor("#FFFFFF" if dark else "#1A1A1A")


def stipple(theme: Theme) -> QBrush:
    """Over the missing colour, so that no value cannot be taken for a low one, even printed in grey."""
    return QBrush(QColor(theme.paper), Qt.BrushStyle.Dense6Pattern)

"""The colours of the lines in a plot of results, which the window and the workbook share."""

from whitsim.arrays import Flags
from whitsim.model.fishery import Fishery
from whitsim.model.variables import DEPLETION, EGGS, Variable

# Mostly from Okabe and Ito's palette, which colour-blind readers can tell apart.
STRATEGY_COLOUR = "#0072B2"
BASELINE_COLOUR = "#8C8C8C"
OBSERVED_COLOUR = "#D55E00"
REGION_COLOURS = ("#E69F00", "#009E73", "#CC79A7", "#D55E00", "#B8A800", "#8E6BBF")
OVERLAY_COLOURS = ("#8A4FFF", "#D7263D", "#96673A", "#00A5B5", "#D100D1", "#6F9400")
"""Other strategies have colours of their own, because they are drawn among the regions."""


def parts_drawn(fishery: Fishery, variable: Variable, cells: Flags) -> list[tuple[str, str, Flags]]:
    """List the region, colour and cells of each line of a plot.

    The first is the total. Eggs are also drawn for each region, since the total can hide a loss in one.
    """
    parts = [("", STRATEGY_COLOUR, cells)]
    if variable in (EGGS, DEPLETION):
        spawning = cells & fishery.cells.spawning
        regions = [
            (name, REGION_COLOURS[index % len(REGION_COLOURS)], chosen)
            for index, name in enumerate(fishery.cells.regions.names)
            if (chosen := spawning & (fishery.cells.regions.of_row == index)).any()
        ]
        parts += regions if len(regions) > 1 else []
    return parts

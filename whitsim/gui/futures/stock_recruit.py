"""The stock-recruitment curves, over the cohorts of the recorded years."""

import numpy as np

from whitsim.model.fishery import Fishery
from whitsim.model.futures.recruitment import curve_of, past_of
from whitsim.model.variables import EGGS, RECRUITMENT, spawning_words
from whitsim.presentation.plots import Axis, Marks, Plot

_POINTS = 121


def stock_recruit_plot(recorded: Fishery, regions: list[int]) -> Plot:
    """Each curve runs to its unfished eggs, or to the most that were laid."""
    curves, past, marks = curve_of(recorded), past_of(recorded), []
    cells, entered = recorded.cells, slice(past.entered)
    spawners, scale = spawning_words(recorded).eggs, EGGS.scale_in(recorded)
    for region in regions:
        name, sources = cells.regions.names[region], curves.sources[region]
        eggs = past.parent_eggs[entered, :, 0] @ sources
        recruits = past.history.recruits[entered, :, 0] @ (cells.regions.of_row == region)
        unfished = (sources @ curves.unfished_eggs).item()
        shares = np.linspace(0, max(1, eggs.max(initial=0) / unfished) if unfished else 1, _POINTS)
        curve = curves.recruits(curves.unfished_eggs * shares)[region]
        colour = region + 1  # As on the dashboard, whose first is the strategy's.
        title = f"{name}, by all regions' {spawners}" if (sources > cells.in_region[region]).any() else name
        marks += [
            Marks("line", title, shares * unfished * scale, curve * RECRUITMENT.shown_scale, colour=colour),
            Marks("rings", "", eggs * scale, recruits * RECRUITMENT.shown_scale, colour=colour),
        ]
    return Plot(
        f"Recruits from {spawners} at steepness {curves.steepness.item():g}; rings are the model's past cohorts",
        Axis(EGGS.heading(past.fishery), from_zero=True),
        Axis(f"Recruits ({RECRUITMENT.unit})", from_zero=True),
        marks,
    )

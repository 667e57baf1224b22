"""Amounts, months and cells as the summary of an import gives them."""

import numpy as np

from whitsim.arrays import Flags
from whitsim.model.calendar import month_in_words, runs_of
from whitsim.model.fishery import Fishery
from whitsim.presentation.wording import listed


def span_in_words(first: int, last: int) -> str:
    return " to ".join(dict.fromkeys(map(month_in_words, (first, last))))


def months_in_words(steps: Flags, fishery: Fishery, most: int = 6) -> str:
    """With their runs joined: "March 1990 and May 1990 to June 1991"."""
    start = fishery.calendar.start
    return listed([span_in_words(start + run[0], start + run[-1]) for run in runs_of(steps)], most)


def cells_in_words(cells: Flags, fishery: Fishery, most: int = 20) -> str:
    return listed([fishery.cells.ids.names[cell] for cell in np.flatnonzero(cells)], most)

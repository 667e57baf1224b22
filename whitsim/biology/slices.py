"""A cohort cut into slices by length, and how it grows across a size limit (chapter 10 of the report).

A fish keeps its rank for life. Rank runs from 0, the longest fish of the cohort, to 1, the shortest, so the
legal fish are those whose rank is under the legal share, and a slice is a fixed interval of rank.
Arrays by age are indexed by the age in months, from 0 to `oldest`.

The report makes a new slice of each month's newly legal fish; `crossing` gives those exact slices. The engine uses
the fixed ones of `slice_edges`, and tends to the report's results as their number grows.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from whitsim.arrays import Flags, Floats, Ints
from whitsim.biology.curves import Curve
from whitsim.biology.growth import Growth

NONE_LEGAL_BELOW = 0.02
ALL_LEGAL_ABOVE = 0.98
OUTER_EDGE = 2.05
"""In standard deviations from the mean length. About 2% of a cohort lie beyond it on each side."""

# Integrals over a cohort are taken on this grid of standard scores, longest fish first.
_SCORES = np.concatenate([[np.inf], np.linspace(6, -6, 601), [-np.inf]])
_RANKS: Floats = ndtr(-_SCORES)


def slice_edges(slices: int) -> Floats:
    """The ranks that bound the fixed slices, from 0 to 1. The inner ones are evenly spaced in length."""
    return np.concatenate([[0], ndtr(np.linspace(-OUTER_EDGE, OUTER_EDGE, slices - 1)), [1]])


def normal_density(scores: Floats) -> Floats:
    return np.asarray(np.exp(-0.5 * scores**2) / np.sqrt(2 * np.pi))


def score_at(ranks: Floats) -> Floats:
    """The standard score of the fish at each rank."""
    return np.asarray(-ndtri(ranks))


@lru_cache(maxsize=128)
def lengths_by_age(growth: Growth, oldest: int) -> tuple[Floats, Floats]:
    """The mean and standard deviation by age. Before recruitment a curve may give no spread."""
    ages = np.arange(oldest + 1)
    return growth.mean_length(ages), np.maximum(growth.length_sd(ages), 1e-9)


class Integral:
    """The integral over rank of the product of some curves of length, at every age.

    A slice's mean is the integral between its edges over its width. (Eq. 10A.6 leaves that division out.)
    """

    def __init__(self, growth: Growth, oldest: int, curves: tuple[Curve, ...]) -> None:
        mean, spread = lengths_by_age(growth, oldest)
        widths = np.diff(_RANKS)
        mean_scores = np.diff(normal_density(_SCORES)) / widths
        lengths = np.maximum(mean[:, None] + spread[:, None] * mean_scores, 0)
        values = np.broadcast_to(widths, lengths.shape)
        for curve in curves:
            values = values * curve(lengths)
        self._running = np.zeros((oldest + 1, len(_RANKS)))
        np.cumsum(values, axis=1, out=self._running[:, 1:])

    def up_to(self, ages: Ints, ranks: Floats) -> Floats:
        """Integrate from rank 0 to each rank. The arguments broadcast together."""
        place = np.interp(ranks, _RANKS, np.arange(len(_RANKS)))
        below = np.minimum(place.astype(np.int64), len(_RANKS) - 2)
        entries = ages * len(_RANKS) + below
        low, high = self._running.take(entries), self._running.take(entries + 1)
        return np.asarray(low + (high - low) * (place - below))


integral = lru_cache(maxsize=64)(Integral)


@dataclass(frozen=True)
class Weight:
    """Grams at length, as a curve."""

    growth: Growth

    def __call__(self, lengths: Floats) -> Floats:
        return self.growth.weight(lengths)


@dataclass(frozen=True, eq=False)
class Crossing:
    """How a cohort grows across one length. Every array is by age."""

    above_limit: Floats
    """The normal tail above the length, as its running maximum."""
    legal_share: Floats
    """That tail, taken as 0 below 0.02 and as 1 above 0.98. Its steps are the report's slices."""
    postlegal: Flags
    """True from the month after the last slice is made."""
    last_slice_from: Floats
    """In the month that the last slice is made, the rank at which it begins; at other ages, 1."""
    last_slice_grams: float
    """In that month all its fish weigh this, the mean of those among them that are above the limit."""


@lru_cache(maxsize=1024)
def crossing(growth: Growth, limit_mm: float, oldest: int) -> Crossing:
    mean, spread = lengths_by_age(growth, oldest)
    tail = ndtr((mean - limit_mm) / spread)
    tail[0] = 0
    above_limit = np.maximum.accumulate(tail).round(9)
    legal_share = np.where(above_limit > ALL_LEGAL_ABOVE, 1, above_limit * (above_limit >= NONE_LEGAL_BELOW))
    postlegal = np.concatenate([[False], legal_share[:-1] == 1])
    last_slice_from, grams = np.ones(oldest + 1), 0.0
    if legal_share[-1] == 1:
        age = legal_share.argmax()
        last_slice_from[age] = legal_share[age - 1]
        ranks = np.array([legal_share[age - 1], above_limit[age]])
        up_to = integral(growth, oldest, (Weight(growth),)).up_to(np.array(age), ranks)
        grams = (np.diff(up_to) / np.diff(ranks)).item()
    return Crossing(above_limit, legal_share, postlegal, last_slice_from, grams)

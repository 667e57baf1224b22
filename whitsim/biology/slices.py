"""A cohort cut into bands by length, so that each month's newly legal fish can be followed.

A fish keeps its rank for life. Rank runs from 0, the longest fish of the cohort, to 1, the shortest, so the
legal fish are those whose rank is under the legal share, and a band is a fixed interval of rank.
Arrays by age are indexed by the age in months, from 0 to `oldest`.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from whitsim.arrays import Flags, Floats
from whitsim.biology.growth import Growth

NONE_LEGAL_BELOW = 0.02
ALL_LEGAL_ABOVE = 0.98
RANK_DECIMALS = 9
"""Edges are rounded to this, so that no band is too thin to have a mean weight."""

# Weight is integrated over this grid of standard scores, longest fish first.
_SCORES = np.concatenate([[np.inf], np.linspace(6, -6, 601), [-np.inf]])
_RANKS: Floats = ndtr(-_SCORES)


def normal_density(scores: Floats) -> Floats:
    return np.asarray(np.exp(-0.5 * scores**2) / np.sqrt(2 * np.pi))


def score_at(ranks: Floats) -> Floats:
    """The standard score of the fish at each rank."""
    return np.asarray(-ndtri(ranks))


@lru_cache(maxsize=128)
def _weight_integral(growth: Growth, oldest: int) -> Floats:
    """∫ weight d(rank) from 0 to each grid rank, in grams [grid rank, age]."""
    ages = np.arange(oldest + 1)
    widths = np.diff(_RANKS)[:, None]
    mean_scores = np.diff(normal_density(_SCORES))[:, None] / widths
    weights = growth.weight(growth.mean_length(ages) + growth.length_sd(ages) * mean_scores)
    return np.vstack([np.zeros(oldest + 1), np.cumsum(weights * widths, axis=0)])


def weight_up_to(growth: Growth, oldest: int, ranks: Floats) -> Floats:
    """∫ weight d(rank) from 0 to each rank, in grams [rank, age]. A band's mean is its step over its width."""
    integral = _weight_integral(growth, oldest)
    place = np.interp(ranks, _RANKS, np.arange(len(_RANKS)))
    below = np.minimum(place.astype(np.int64), len(_RANKS) - 2)
    low, up_to = integral.take(below, axis=0), integral.take(below + 1, axis=0)
    up_to -= low
    up_to *= (place - below)[:, None]
    up_to += low
    return up_to


@dataclass(frozen=True, eq=False)
class Crossing:
    """How a cohort grows across one size limit. Every array is by age."""

    above_limit: Floats
    """The normal tail above the limit, as its running maximum."""
    legal_share: Floats
    """That tail, taken as 0 below 0.02 and as 1 above 0.98. Its steps are the slices."""
    postlegal: Flags
    """True from the month after the last slice is made."""
    alike_from: Floats
    """Fish beyond this rank all weigh `alike_grams`, whatever their band.

    The last slice, in the month it is made, weighs as its part above the limit; after that every fish
    weighs as the mean of the whole cohort.
    """
    alike_grams: Floats


@lru_cache(maxsize=1024)
def crossing(growth: Growth, limit_mm: float, oldest: int) -> Crossing:
    mean, spread = lengths_by_age(growth, oldest)
    tail = ndtr((mean - limit_mm) / spread)
    tail[0] = 0
    above_limit = np.maximum.accumulate(tail).round(RANK_DECIMALS)
    legal_share = np.where(above_limit > ALL_LEGAL_ABOVE, 1, above_limit * (above_limit >= NONE_LEGAL_BELOW))
    postlegal = np.concatenate([[False], legal_share[:-1] == 1])
    alike_from, alike_grams = 1.0 - postlegal, _weight_integral(growth, oldest)[-1].copy()
    if legal_share[-1] == 1:
        last = legal_share.argmax()
        alike_from[last] = low = legal_share[last - 1]
        up_to = weight_up_to(growth, oldest, np.array([low, above_limit[last]]))[:, last]
        alike_grams[last] = (up_to[1] - up_to[0]) / (above_limit[last] - low)
    return Crossing(above_limit, legal_share, postlegal, alike_from, alike_grams)


@lru_cache(maxsize=256)
def share_above(growth: Growth, length_mm: float, oldest: int) -> Floats:
    """By age, the share of a cohort that has reached a length other than the size limit, to the nearest 1%.

    Old fish creep across a maximum length for years, and would otherwise need a new band every month.
    """
    return crossing(growth, length_mm, oldest).above_limit.round(2)


@lru_cache(maxsize=128)
def lengths_by_age(growth: Growth, oldest: int) -> tuple[Floats, Floats]:
    """The mean and standard deviation by age. Before recruitment a curve may give no spread."""
    ages = np.arange(oldest + 1)
    return growth.mean_length(ages), np.maximum(growth.length_sd(ages), 1e-9)

"""The lengths and eggs of a stock at equilibrium, by the growth-type groups of Hordyk et al. (2016).

Each group of recruits grows along a von Bertalanffy curve to its own linf. With time counted in units of 1 / k, a fish
takes ln((linf − a) / (linf − b)) to grow from length a to b, and dies meanwhile at the rate

    Z/K = M/K × (1 + F/M × selectivity).

So only the ratios M/K and F/M matter, and no ages are needed.
"""

import math
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Floats
from whitsim.biology.curves import Logistic

GROUP_RANGE = 2.0
"""The groups' linf reach this many standard deviations on each side of the mean, as in LBSPR."""
_GROUPS = 60
_STEPS_TO_LINF = 150
"""Selectivity and maturity are constant within a step of length, which is at most linf over this."""


@dataclass(frozen=True)
class LifeHistory:
    """What the method takes as known. Lengths are in the unit of the data."""

    linf: float
    m_over_k: float
    cv: float
    maturity: float
    """The length at which half of the fish are mature."""
    maturity95: float
    fecundity_exponent: float

    def linf_plus(self, deviations: float) -> float:
        """Return the length that is so many standard deviations above linf."""
        return self.linf * (1 + deviations * self.cv)


class PerRecruit:
    """The fish of each length that a steady flow of recruits leaves, under any fishing.

    `starts` are the lower edges of the classes of the catch. The first is 0, and the last class is open.
    """

    def __init__(self, life: LifeHistory, starts: Floats) -> None:
        self.life = life
        deviations = GROUP_RANGE * ((2 * np.arange(_GROUPS) + 1) / _GROUPS - 1)
        relative_linf = 1 + life.cv * deviations
        self._recruits = np.exp(-(deviations**2) / 2)

        ends = np.append(starts[1:], life.linf_plus(GROUP_RANGE))
        steps = np.ceil((ends - starts) * _STEPS_TO_LINF / life.linf).astype(int)
        self._first_steps = np.cumsum(steps) - steps
        edges = np.append(0, np.cumsum(np.repeat((ends - starts) / steps, steps)))
        self._lengths = (edges[:-1] + edges[1:]) / 2

        # A group never reaches a length beyond its own linf, which takes it an infinite time.
        growth_left = np.maximum(life.linf * relative_linf - edges[:, None], 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            self._time_in_step = np.where(growth_left[1:] > 0, np.log(growth_left[:-1] / growth_left[1:]), math.inf)

        # Every group matures at the same share of its own linf, and so at the same age.
        mature = Logistic(life.maturity, life.maturity95)(self._lengths[:, None] / relative_linf)
        self._eggs = mature * (self._lengths[:, None] / life.linf) ** life.fecundity_exponent
        self._unfished_eggs = float((self._numbers(np.zeros(len(self._lengths))) * self._eggs).sum())

    def _numbers(self, f_over_m: Floats) -> Floats:
        """Return the fish alive [step, group], given F/M in each step, as the deaths there over the rate of death."""
        z_over_k = self.life.m_over_k * (1 + f_over_m[:, None])
        survivors = np.exp(-np.cumsum(z_over_k * self._time_in_step, axis=0))
        return np.asarray(-np.diff(survivors, axis=0, prepend=1) * self._recruits / z_over_k)

    def catch_shares(self, f_over_m: float, selectivity: Logistic) -> Floats:
        """Return the share of the catch, by number, in each class."""
        selected = selectivity(self._lengths)
        catch = np.add.reduceat(self._numbers(f_over_m * selected).sum(axis=1) * selected, self._first_steps)
        return np.asarray(catch / catch.sum())

    def spr(self, f_over_m: float, selectivity: Logistic) -> float:
        """Return the eggs of a recruit, over those that it would have with no fishing."""
        eggs = self._numbers(f_over_m * selectivity(self._lengths)) * self._eggs
        return float(eggs.sum() / self._unfished_eggs)

"""Beverton and Holt's curve for each region, and the recruitment at which it balances a stock's eggs per recruit."""

from dataclasses import dataclass, replace

import numpy as np

from whitsim.arrays import Flags, Floats, Ints, ratio
from whitsim.model.fishery import Fishery


def recruit_shares(fishery: Fishery, recruits: Floats) -> Floats:
    """Return each cell's share of its region's recruits [cell, region]."""
    in_region = fishery.cells.in_region
    return ratio(in_region.T * recruits[:, None], in_region @ recruits)


def egg_sources(fishery: Fishery, eggs: Floats) -> tuple[Floats, Flags]:
    """1 where a region's recruits answer to a cell's eggs [region, cell]; and the regions that lay none [region].

    Such a region draws on the eggs of the whole fishery, as all do where it is one stock.
    """
    in_region = fishery.cells.in_region
    barren: Flags = in_region @ eggs == 0
    return np.maximum(in_region, (barren | fishery.settings.one_stock)[:, None]), barren


@dataclass(frozen=True, eq=False)
class BevertonHolt:
    """`R = R0 × 4hE / ((1 − h) E0 + (5h − 1) E)`, with steepness `h` and unfished recruits `R0` and eggs `E0`."""

    sources: Floats
    """[region, cell]"""
    shares: Floats
    """Of a region's recruits [cell, region]."""
    steepness: Floats
    """[replicate]"""
    unfished_recruits: Floats
    """[region, replicate]"""
    unfished_eggs: Floats
    """[cell, replicate]"""

    @property
    def unfished_by_cell(self) -> Floats:
        """R0 [cell, replicate]."""
        return self.shares @ self.unfished_recruits

    @property
    def egg_weights(self) -> Floats:
        """What a cell's eggs add to a region's `E/E0` [region, cell, replicate]."""
        return ratio(self.sources[..., None], (self.sources @ self.unfished_eggs)[:, None])

    @property
    def effective_steepness(self) -> Floats:
        """Each replicate's steepness. With no eggs anywhere, recruitment can only be constant."""
        return np.where(self.unfished_eggs.any(axis=0), self.steepness, 1)

    def recruits(self, eggs: Floats) -> Floats:
        """Return the recruits [region, replicate] from eggs [cell, replicate]."""
        own, unfished, h = self.sources @ eggs, self.sources @ self.unfished_eggs, self.steepness
        return self.unfished_recruits * ratio(4 * h * own, (1 - h) * unfished + (5 * h - 1) * own, otherwise=1)

    def of(self, replicates: slice | Ints) -> "BevertonHolt":
        arrays = {name: getattr(self, name) for name in ("steepness", "unfished_recruits", "unfished_eggs")}
        return replace(self, **{name: each[..., replicates] for name, each in arrays.items() if each.shape[-1] > 1})

    def equilibrium_recruits(self, eggs_per_recruit: Floats) -> Floats:
        """The recruits [case, region] that replace themselves, given eggs per recruit [case, cell, region].

        This is Newton's method. The curve is concave, so from its ceiling the steps fall to the largest solution.
        """
        h, unfished = self.effective_steepness.item(), self.unfished_recruits[:, 0]
        recruits = np.tile(unfished * 4 * h / (5 * h - 1), (len(eggs_per_recruit), 1))
        if h == 1:
            return recruits
        depletion_per_recruit = self.egg_weights[..., 0] @ eggs_per_recruit
        for _ in range(200):
            depletion = (depletion_per_recruit @ recruits[..., None])[..., 0]
            below = 1 - h + (5 * h - 1) * depletion
            slope = (unfished * 4 * h * (1 - h) / below**2)[..., None] * depletion_per_recruit
            excess = recruits - unfished * 4 * h * depletion / below
            step = np.linalg.solve((1 + 1e-12) * np.eye(len(unfished)) - slope, excess[..., None])[..., 0]
            recruits = np.maximum(recruits - step, 0)
            if (np.abs(step) <= 1e-14 * unfished).all():
                break
        return np.asarray(recruits * (recruits > 1e-12 * unfished))

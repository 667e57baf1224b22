"""The catches per trip that a bag limit assumes, from the unchanged fishery's mean catch per trip."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc

from whitsim.arrays import Flags, Floats
from whitsim.biology.bag_limits import share_kept
from whitsim.model.outcome import Outcome

_POOLS = 200


@dataclass(frozen=True, eq=False)
class Trips:
    """The mean differs by month, cell and fleet. Those of nearly the same mean are pooled."""

    means: Floats
    """Legal fish caught on a trip [pool]."""
    shares: Floats
    """Of the trips [pool]."""
    dispersion: float

    @property
    def mean(self) -> float:
        return float(self.shares @ self.means)

    def share_at_most(self, fish: Floats) -> Floats:
        """Of the trips, those that catch no more than each of these numbers."""
        chance = self.dispersion / (self.dispersion + self.means)
        return np.asarray(betainc(self.dispersion, fish[:, None] + 1, chance) @ self.shares)

    def share_lost(self, limit: float) -> float:
        """Of the catch, before the stock responds."""
        kept = np.array([share_kept(mean, limit, self.dispersion) for mean in self.means.tolist()])
        return float((self.shares * self.means) @ (1 - kept)) / self.mean


def trips_in(baseline: Outcome, entries: Flags, trips: float, dispersion: float) -> Trips | None:
    """`trips` is in one unit of effort. None where this fishing catches nothing."""
    fished = entries & (baseline.effort > 0)
    counts, caught = trips * baseline.effort[fished], baseline.fleet_catch_numbers[fished]
    if not caught.any():
        return None
    logs = np.log(np.maximum(caught / counts, 1e-3 * caught.sum() / counts.sum()))
    pool = np.digitize(logs, np.linspace(logs.min(), logs.max(), _POOLS))
    counts, caught = (np.bincount(pool, each).astype(float) for each in (counts, caught))
    return Trips(caught[counts > 0] / counts[counts > 0], counts[counts > 0] / counts.sum(), dispersion)

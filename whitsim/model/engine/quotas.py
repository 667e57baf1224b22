"""Holding landings to quotas.

The fishing is divided into parts, each under the same quotas and harvest rules, so that a month's effort is set by one
factor for each part rather than for each cell and fleet.
"""

from collections.abc import Callable, Sequence

import numpy as np

from whitsim.arrays import Flags, Floats, Ints, ratio
from whitsim.model.plan import Cap

SPREAD_TOLERANCE = 0.001
"""A spread quota lands between this share short of its tonnes and all of them."""
_RACE_TOLERANCE = 1e-11
_MOST_ROUNDS = 100
_LEAST_TONNES = 1e-12

Landings = Callable[[Floats], Floats]
"""From a factor for each quota to the tonnes landed under each [quota, replicate]."""


class Parts:
    """A place is one group of fleets in one cell, in the order [cell, group]."""

    def __init__(self, caps: Sequence[Cap], controlled: Sequence[Flags], pressure: Floats, groups: Floats) -> None:
        """`controlled` holds the scope of each rule that sets effort. Those and `pressure` are [step, cell, fleet]."""
        self._groups = groups
        self.of_entry: Ints = np.zeros(pressure.shape, dtype=np.int64)
        """The part of each [step, cell, fleet]."""
        under = np.zeros((0, 1), dtype=bool)
        for scope in (*(cap.scope for cap in caps), *controlled):
            if under.shape[1] == 1 and scope.any() and not scope.all():
                self.of_entry, used = scope.astype(np.int64), np.arange(2)
            else:
                split = self.of_entry + self.of_entry + scope
                is_used = np.zeros(2 * under.shape[1], dtype=bool)
                is_used[split] = True
                self.of_entry, used = (np.cumsum(is_used) - 1).take(split), np.flatnonzero(is_used)
            under = np.vstack([under[:, used // 2], used % 2 == 1])
        self._count, self._controlled, under = under.shape[1], under[len(caps) :, :, None], under[: len(caps)]
        self._weights = under.astype(float)
        is_spread = np.array([cap.spread for cap in caps], dtype=bool)
        self._spread_weights = self._weights.T * is_spread
        self._unspread = 1 - self._spread_weights.sum(axis=1, keepdims=True)
        self._outside = np.where(under, 0, np.inf)[:, :, None]
        summed = self.summed(pressure, slice(None))
        self.pressure = np.concatenate([summed, np.zeros((-len(summed) % 12, *summed.shape[1:]))])
        """[step, place, part], with no fishing in the months that would fill a last year cut short."""

    def summed(self, by_fleet: Floats, steps: slice) -> Floats:
        """From [step, cell, fleet] to [step, place, part]."""
        summed = np.empty((len(by_fleet), by_fleet.shape[1] * self._groups.shape[1], self._count))
        for part in range(self._count):
            own = by_fleet * (self.of_entry[steps] == part) if self._count > 1 else by_fleet
            summed[:, :, part] = (own.reshape(-1, own.shape[2]) @ self._groups).reshape(len(own), -1)
        return summed

    def controlled(self, factors: Floats) -> Floats:
        """For each part, the product of its harvest rules' factors [control, replicate] to [part, replicate]."""
        # A rule sets NaN in a year that it does not cover.
        return np.asarray(np.where(self._controlled, np.nan_to_num(factors, nan=1)[:, None], 1).prod(axis=0))

    def spread(self, factors: Floats) -> Floats:
        """For each part, the factor of its one spread quota, or 1 [quota, replicate] to [part, replicate]."""
        return np.asarray(self._spread_weights @ factors + self._unspread)

    def least(self, factors: Floats) -> Floats:
        """For each part, the least of its quotas' factors and 1 [quota, replicate] to [part, replicate]."""
        return np.asarray(np.minimum.reduce(factors[:, None] + self._outside, initial=1))

    def landed(self, pressure: Floats, factors: Floats, yields: Floats) -> Floats:
        """Tonnes under each quota [step, quota, replicate].

        `factors` is [step, part, replicate], and `yields` the tonnes per unit of `pressure` [step, place, replicate].
        """
        return np.asarray(self._weights @ (pressure.swapaxes(1, 2) @ yields * factors))


def race(landings: Landings, still_open: Floats, remaining: Floats, landed: Floats) -> tuple[Floats, Floats]:
    """The share of a month's effort that is spent before each quota is reached, and what it lands.

    `still_open` is 1, or 0 for a quota reached earlier, and `landed` is `landings(still_open)`. Fishing under
    several quotas stops with the first to be reached, so each is solved in turn until all agree.
    Arrays are [quota, replicate]. The last call of `landings` is with the shares returned.
    """
    shares = still_open.copy()
    for _ in range(_MOST_ROUNDS):
        unsettled = landed > remaining
        unsettled |= (shares < still_open) & (landed < remaining * (1 - 100 * _RACE_TOLERANCE))
        if not unsettled.any():
            return shares, landed
        for quota in np.flatnonzero(unsettled.any(axis=1)).tolist():
            landed = _meet(landings, shares, quota, remaining[quota], landed)
    raise ArithmeticError("overlapping quotas did not settle")


def _meet(landings: Landings, shares: Floats, quota: int, remaining: Floats, landed: Floats) -> Floats:
    """Set one quota's share so that it lands `remaining`, or to 1 if it cannot; return all landings.

    This is the Illinois form of false position, which needs one step where catch is linear in effort.
    """
    is_open = remaining > 0
    if (shares[quota] != is_open).any():
        shares[quota] = is_open
        landed = landings(shares)
    target = remaining * (1 - _RACE_TOLERANCE)
    low, high = np.zeros_like(target), np.ones_like(target)
    short, over = target, landed[quota] - target
    solving, was_over = is_open & (landed[quota] > remaining), np.zeros_like(is_open)
    for attempt in range(_MOST_ROUNDS):
        if not solving.any():
            break
        # Where catch is flat in effort, as at the cap, false position crawls; halving does not.
        part = 0.5 if attempt > 5 and attempt % 2 else ratio(short, short + over)
        shares[quota] = trial = np.where(solving, low + (high - low) * part, shares[quota])
        landed = landings(shares)
        miss = landed[quota] - target
        solving &= np.abs(miss) > 0.9 * _RACE_TOLERANCE * remaining
        if solving.any():
            is_over = miss > 0
            damping = np.where(is_over == was_over, 0.5, 1) if attempt else 1
            low, short = np.where(is_over, low, trial), np.where(is_over, short * damping, -miss)
            high, over = np.where(is_over, trial, high), np.where(is_over, miss, over * damping)
            was_over = is_over
    return landed


class Spreader:
    """Finds each year's effort factors for the spread quotas, starting from what last year taught."""

    def __init__(self, caps: Sequence[Cap], replicates: int) -> None:
        self.is_spread = np.array([cap.spread for cap in caps], dtype=bool)[:, None]
        self._most = np.array([cap.max_factor for cap in caps])[:, None]
        self._factors = np.ones((len(caps), replicates))
        self._elasticity = np.full_like(self._factors, 0.7)
        """d log(landings) / d log(factor); under 1, because harder fishing leaves less for later months."""

    def solve(self, landings: Landings, tonnes: Floats) -> tuple[Floats, bool]:
        """The factors, and whether they meet `tonnes` [quota, replicate]. The last call of `landings` is with them.

        This is the secant method on logarithms, aimed at the middle of the tolerance.
        """
        is_open = (tonnes > _LEAST_TONNES) | ~self.is_spread
        sought = self.is_spread & is_open & (tonnes < np.inf)
        aim, near = np.log(np.where(sought, tonnes, 1) * (1 - SPREAD_TOLERANCE / 2)), 0.45 * SPREAD_TOLERANCE

        def missed(factors: Floats) -> Floats:
            return np.asarray((np.log(landings(factors * is_open) + 1e-300) - aim) * sought)

        factors = np.where(sought, np.minimum(self._factors, self._most), 1)
        miss = missed(factors)
        for _ in range(_MOST_ROUNDS):
            unmet = (miss > near) | ((miss < -near) & (factors < self._most))
            if not unmet.any():
                self._factors = factors
                return factors * is_open, True
            step = np.exp(np.minimum(np.maximum(-miss / self._elasticity, -6), 2))
            trial = np.where(unmet, np.minimum(factors * step, self._most), factors)
            before, miss = miss, missed(trial)
            slope = (miss - before) / np.where(unmet, np.log(trial / factors) + 1e-15, 1)
            # Trust a flat stretch only by degrees, or the next step would leap past the answer.
            slope = np.minimum(np.maximum(slope, self._elasticity / 3 + 1e-3), 2)
            factors, self._elasticity = trial, np.where(unmet, slope, self._elasticity)
        return factors * is_open, False

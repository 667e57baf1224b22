"""Fitting selectivity and F/M to a length frequency, by multinomial likelihood, and the SPR that they give."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from whitsim.arrays import Floats
from whitsim.biology.curves import Logistic
from whitsim.errors import InputError
from whitsim.fitting.core.optimiser import Optimum, maximise
from whitsim.fitting.spr.data import LengthFrequency
from whitsim.fitting.spr.models import LifeHistory, PerRecruit

MOST_F_OVER_M = 50
_FEWEST_FISH, _FEWEST_CLASSES = 30, 6
_LEAST_SHARE = 1e-12
_DIFFERENCE = 1e-5
_SMALL_CLASS = 0.01
"""Classes that should hold less than this share of the fish are pooled to measure the scatter."""
_WIDEST_INTERVAL = 0.7
"""An SPR whose 95% interval is wider than this is not an estimate."""
CHANGES = {"linf": 0.05, "m_over_k": 0.2}
"""The shares by which these inputs are lowered and raised, to show how much the SPR rests on them."""


class LengthLikelihood:
    """The multinomial log-likelihood of the classes.

    Its parameters are the logarithms of 1 + F/M, of the length at 50% selection, and of the rise from 50% to 95%.
    """

    def __init__(self, frequency: LengthFrequency, life: LifeHistory) -> None:
        self.frequency = frequency.pooled_for(life)
        self.stock = PerRecruit(life, self.frequency.starts)
        # The search stops at a fixed gain, so shares and raised numbers are fitted as if they were 1,000 fish.
        self.counts = 1000 * self.frequency.counts / self.frequency.counts.sum()
        # A rise that is much narrower than a class cannot be told from a knife edge.
        narrowest = max(float(np.diff(self.frequency.starts).min()) / 4, life.linf / 200)
        low, high = [1, life.linf / 50, narrowest], [1 + MOST_F_OVER_M, life.linf_plus(1), life.linf]
        self.bounds: tuple[Floats, Floats] = np.log(low), np.log(high)

    def shares(self, point: Floats) -> Floats:
        return self.stock.catch_shares(*fishing_at(point)) + _LEAST_SHARE

    def spr(self, point: Floats) -> float:
        return self.stock.spr(*fishing_at(point))

    def log_likelihood(self, point: Floats) -> float:
        return float(self.counts @ np.log(self.shares(point)))

    def derivatives(self, point: Floats) -> tuple[Floats, Floats]:
        gradients = _gradient(lambda each: np.log(self.shares(each)), point)
        return gradients @ self.counts, (gradients * self.shares(point) * self.counts.sum()) @ gradients.T

    def starting_points(self) -> list[Floats]:
        """Start from light fishing with early selection, and from heavy fishing with late selection."""
        below = np.cumsum(self.counts) / self.counts.sum()
        early, late = self.frequency.starts[np.searchsorted(below, [0.1, 0.5])].clip(self.stock.life.linf / 20)
        return [np.clip(np.log(each), *self.bounds) for each in ([1.5, early, early / 5], [4, late, late / 4])]


def fishing_at(point: Floats) -> tuple[float, Logistic]:
    """Return the F/M and the selectivity that a vector of parameters stands for."""
    z_over_m, at50, rise = np.exp(point).tolist()
    return z_over_m - 1, Logistic(at50, at50 + rise)


def _gradient(function: Callable[[Floats], Floats | float], point: Floats) -> Floats:
    """Return the derivative in each parameter, by central differences [parameter, ...]."""
    steps = _DIFFERENCE * np.eye(len(point))
    return np.array([(function(point + step) - function(point - step)) / (2 * _DIFFERENCE) for step in steps])


@dataclass(frozen=True)
class SprEstimate:
    """An estimate, with its standard error and the ends of its interval."""

    estimate: float
    se: float
    low: float
    high: float


@dataclass(frozen=True)
class SprSensitivity:
    """The SPR with one input lowered and raised by its share in `CHANGES`. It is NaN if that fit fails."""

    input: str
    lowered: float
    raised: float


@dataclass(frozen=True, eq=False)
class SprFit:
    spr: SprEstimate
    f_over_m: SprEstimate
    selectivity50: SprEstimate
    selectivity95: SprEstimate
    frequency: LengthFrequency
    expected: Floats
    """The fitted number in each class."""
    unfished: Floats
    """The numbers that the same gear would catch, in a sample of the same size, if the stock were not fished."""
    effective_n: float
    """The number of independent fish that would scatter as much about the fit."""
    sensitivities: Sequence[SprSensitivity]

    @property
    def n(self) -> float:
        return float(self.frequency.counts.sum())

    @property
    def log_likelihood(self) -> float:
        return float(self.frequency.counts @ np.log(self.expected / self.n))


def fit_spr(frequency: LengthFrequency, life: LifeHistory, confidence: float) -> SprFit:
    """Raise an `InputError` if the lengths do not determine the SPR."""
    _require_enough(frequency.pooled_for(life))
    likelihood = LengthLikelihood(frequency, life)
    optimum = _best(likelihood, likelihood.starting_points())
    point, frequency = optimum.point, likelihood.frequency
    if not optimum.converged or (point >= likelihood.bounds[1]).any():
        raise _undetermined()
    shares = likelihood.shares(point)
    effective_n = _effective_size(frequency, shares)

    # A knife-edged selectivity is held at its bound, but F/M is uncertain even when its estimate is 0.
    free = np.append(True, point[1:] > likelihood.bounds[0][1:])
    information = likelihood.derivatives(point)[1][np.ix_(free, free)] * effective_n / likelihood.counts.sum()
    covariance = np.linalg.inv(information + 1e-9 * np.eye(free.sum()))

    def estimate(quantity: Callable[[Floats], float], level: float = confidence) -> SprEstimate:
        """Give a positive quantity an interval that is symmetric in its logarithm, by the delta method."""
        value, gradient = quantity(point), _gradient(quantity, point)[free]
        se = math.sqrt(gradient @ covariance @ gradient)
        factor = math.exp(min(special.ndtri((1 + level) / 2) * se / value, 50))
        return SprEstimate(value, se, value / factor, value * factor)

    usual = estimate(likelihood.spr, 0.95)
    if min(usual.high, 1) - usual.low > _WIDEST_INTERVAL:
        raise _undetermined()
    spr, z_over_m = estimate(likelihood.spr), estimate(lambda each: 1 + fishing_at(each)[0])
    n = frequency.counts.sum()
    return SprFit(
        spr=replace(spr, high=min(spr.high, 1.0)),
        f_over_m=SprEstimate(z_over_m.estimate - 1, z_over_m.se, max(z_over_m.low - 1, 0.0), z_over_m.high - 1),
        selectivity50=estimate(lambda each: fishing_at(each)[1].rise50),
        selectivity95=estimate(lambda each: fishing_at(each)[1].rise95),
        frequency=frequency,
        expected=n * shares,
        unfished=n * likelihood.stock.catch_shares(0, fishing_at(point)[1]),
        effective_n=effective_n,
        sensitivities=[_sensitivity(frequency, life, name, point) for name in CHANGES],
    )


def _require_enough(frequency: LengthFrequency) -> None:
    n, classes = frequency.counts.sum(), np.count_nonzero(frequency.counts)
    if frequency.are_counts and n < _FEWEST_FISH:
        raise InputError(f"F/M needs at least {_FEWEST_FISH} fish, and preferably hundreds, but there are {n:.0f}")
    if classes < _FEWEST_CLASSES:
        raise InputError(f"F/M needs fish in at least {_FEWEST_CLASSES} length classes, but they are in {classes}")


def _undetermined() -> InputError:
    return InputError(
        "these lengths do not determine F/M, since they cannot tell heavy fishing from gear that takes only some "
        "sizes; check linf and its unit, or add more fish, as by pooling years"
    )


def _best(likelihood: LengthLikelihood, starts: Sequence[Floats]) -> Optimum:
    optima = [maximise(likelihood, start, steps=100, tolerance=1e-7) for start in starts]
    return max(optima, key=lambda each: each.log_likelihood)


def _effective_size(frequency: LengthFrequency, shares: Floats) -> float:
    """Return the sample size at which Pearson's χ² would equal its degrees of freedom, but no more than the fish.

    Fish that are caught together are alike, so a sample is seldom worth its number.
    """
    n, is_large = float(frequency.counts.sum()), shares >= _SMALL_CLASS
    observed, expected = (np.append(each[is_large], each[~is_large].sum()) for each in (frequency.counts / n, shares))
    scatter = float(((observed - expected) ** 2 / np.maximum(expected, _SMALL_CLASS)).sum())
    size = max(int(is_large.sum()) - 3, 1) / max(scatter, 1e-9)
    return min(size, n) if frequency.are_counts else size


def _sensitivity(frequency: LengthFrequency, life: LifeHistory, name: str, point: Floats) -> SprSensitivity:
    def spr_at(factor: float) -> float:
        likelihood = LengthLikelihood(frequency, replace(life, **{name: factor * getattr(life, name)}))
        optimum = _best(likelihood, [np.clip(point, *likelihood.bounds)])
        return likelihood.spr(optimum.point) if optimum.converged else math.nan

    return SprSensitivity(name, spr_at(1 - CHANGES[name]), spr_at(1 + CHANGES[name]))

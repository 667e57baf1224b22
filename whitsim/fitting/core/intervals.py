"""Intervals that do not assume a quadratic likelihood: by resampling the rows, and by profiling."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.fitting.core.fit import Fit, Quantity
from whitsim.fitting.core.maximising import nearer
from whitsim.fitting.core.optimiser import maximise
from whitsim.presentation.wording import listed
from whitsim.progress import Progress, part, pulse_of

_MOST_FAILED = 0.2
_FURTHEST = 12.0
"""On the inner scale, from the estimate; an interval that reaches so far is open."""


@dataclass(frozen=True, eq=False)
class Intervals:
    method: str
    """One of "hessian", "profile" and "bootstrap"."""
    confidence: float
    ends: Mapping[str, tuple[float, float]]
    """NaN for an end that does not exist."""
    cautions: Sequence[str] = ()
    draws: Floats | None = None
    """A bootstrap's estimates on the inner scale, [slot, resample]."""
    errors: Mapping[str, float] = field(default_factory=dict)
    """A bootstrap's standard deviations."""

    def of(self, fit: Fit, quantity: Quantity, group: int = 0) -> dict[str, float]:
        """One derived number: its estimate, se, low and high."""
        estimate, se = fit.derived(quantity, group)
        low, high = estimate + np.array([-1, 1]) * fit.reach(self.confidence) * se
        if self.draws is not None and math.isfinite(estimate):
            with np.errstate(all="ignore"):
                drawn = np.array([quantity(fit.problem.values_in(each, group)) for each in self.draws.T], dtype=float)
            # An interval from only those resamples in which it exists would be too narrow.
            exists = np.isfinite(drawn)
            enough = exists.mean() >= (1 + self.confidence) / 2
            low, high = _percentiles(drawn[exists], self.confidence) if enough else (math.nan, math.nan)
        return {"estimate": float(estimate), "se": float(se), "low": float(low), "high": float(high)}


def before_intervals(progress: Progress | None, method: str) -> tuple[Progress | None, Progress | None]:
    """The progress of a fit, and then of its intervals."""
    share = 1.0 if method == "hessian" else 0.1
    return part(progress, 0, share), part(progress, share, 1)


def intervals_of(
    fit: Fit,
    method: str = "hessian",
    confidence: float = 0.95,
    resamples: int = 1000,
    seed: int = 1,
    progress: Progress | None = None,
) -> Intervals:
    if method == "bootstrap":
        return bootstrap(fit, confidence, resamples, seed, progress)
    if method == "profile":
        return profile(fit, confidence, progress)
    return Intervals("hessian", confidence, {name: fit.interval(name, confidence) for name in fit.names})


def bootstrap(fit: Fit, confidence: float, resamples: int, seed: int, progress: Progress | None = None) -> Intervals:
    """Percentiles of fits to rows drawn with replacement, within each group."""
    problem, start, random, points = fit.problem, fit.values_by_group(), np.random.default_rng(seed), []
    for index in range(resamples):
        counts = np.zeros(problem.size)
        for members in problem.members:
            size = len(counts[members])
            counts[members] = np.bincount(random.integers(size, size=size), minlength=size)
        drawn = np.flatnonzero(counts)
        resample = problem.of_rows(drawn, counts[drawn])
        summit = maximise(resample, nearer(resample, start), 100, 1e-6, pulse_of(progress, index / resamples))
        if summit.converged:
            points.append(summit.point)
    failed = f"{resamples - len(points):,} of {resamples:,} resamples could not be fitted"
    if len(points) < (1 - _MOST_FAILED) * resamples:
        plain = intervals_of(fit, "hessian", confidence)
        return replace(plain, cautions=[f"{failed}, so the intervals are from the standard errors, and doubtful."])
    draws = np.array(points).T
    outer = {slot.name: slot.parameter.outer(each) for slot, each in zip(problem.slots, draws, strict=True)}
    cautions = [f"{failed} and are left out, so the intervals may be too narrow."] if len(points) < resamples else []
    stopped = problem.on_bound(draws.T).mean(axis=0) > (1 - confidence) / 2
    if names := [name for name, each in zip(fit.names, stopped, strict=True) if each and name not in fit.on_bound]:
        cautions.append(f"The interval of {listed(names)} ends at a bound, not where the data end it.")
    ends = {name: _percentiles(each, confidence) for name, each in outer.items()}
    errors = {name: float(each.std(ddof=1)) for name, each in outer.items()}
    return Intervals("bootstrap", confidence, ends, cautions, draws, errors)


def _percentiles(values: Floats, confidence: float) -> tuple[float, float]:
    low, high = np.quantile(values, [(1 - confidence) / 2, (1 + confidence) / 2])
    return float(low), float(high)


def profile(fit: Fit, confidence: float, progress: Progress | None = None) -> Intervals:
    """The values of each parameter that a likelihood-ratio test, or for least squares an F test, does not reject."""
    reach = fit.reach(confidence)
    drop = reach**2 / 2 if math.isinf(fit.df) else fit.n / 2 * math.log1p(reach**2 / fit.df)
    ends = {}
    for index, name in enumerate(fit.names):
        own = part(progress, index / fit.count, (index + 1) / fit.count)
        ends[name] = _profile_end(fit, index, -1, drop, own), _profile_end(fit, index, 1, drop, own)
    names = [name for name, pair in ends.items() if np.isnan(pair).any()]
    cautions = [f"The data set no limit to {listed(names)} on one side or both, so that end is left empty."]
    return Intervals("profile", confidence, ends, cautions if names else [])


def _height_at(
    fit: Fit, name: str, value: float, start: list[dict[str, float]], progress: Progress | None
) -> tuple[float, list[dict[str, float]]]:
    problem = replace(fit.problem, fixed={**fit.problem.fixed, name: value})
    summit = maximise(problem, nearer(problem, start), 100, 1e-7, pulse_of(progress, 0))
    if not summit.converged:
        again = maximise(problem, problem.point_of(fit.values_by_group()), 100, 1e-7, pulse_of(progress, 0))
        summit = max(summit, again, key=lambda each: each.log_likelihood)
    if summit.log_likelihood == -math.inf:
        return -math.inf, start
    return summit.log_likelihood, problem.values_by_group(summit.point)


def _profile_end(fit: Fit, index: int, side: int, drop: float, progress: Progress | None) -> float:
    from scipy.optimize import brentq

    parameter, centre = fit.problem.slots[index].parameter, fit.point[index]
    bound = fit.problem.bounds[side > 0][index]
    furthest = min(abs(bound - centre), parameter.inner(parameter.period) / 2 if parameter.period else _FURTHEST)
    start, known = fit.values_by_group(), {0.0: -math.sqrt(drop)}

    def excess(distance: float) -> float:
        """Of the root of the fall in log-likelihood, which is nearly straight."""
        nonlocal start
        if distance not in known:
            value = float(parameter.outer(centre + side * distance))
            height, reached = _height_at(fit, fit.names[index], value, start, progress)
            known[distance] = math.sqrt(min(max(fit.log_likelihood - height, 0), 100 * drop)) - math.sqrt(drop)
            start = reached if known[distance] < 0 else start
        return known[distance]

    inside, step = 0.0, min(math.sqrt(fit.inner_covariance[index, index]) or 0.02, 0.25)
    while inside < furthest:
        outside = min(inside + step, furthest)
        if excess(outside) > 0:
            return float(parameter.outer(centre + side * brentq(excess, inside, outside, xtol=1e-5 * step)))
        inside, step = outside, min(1.5 * step, 1.0)
    # A bound on a plain scale is a value that the parameter can take; one on logarithms only stops the search.
    return float(parameter.outer(bound)) if parameter.scale is not None and inside == abs(bound - centre) else math.nan

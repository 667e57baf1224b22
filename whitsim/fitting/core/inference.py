"""Inference from a fit: confidence intervals, likelihood-ratio tests and Akaike weights."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, special

from whitsim.arrays import Floats
from whitsim.fitting.core.data import Sample
from whitsim.fitting.core.fit import Fit, Quantity, aic, default_starts, improved_start, multi_start
from whitsim.fitting.core.models import Fixed, Values
from whitsim.fitting.core.optimiser import maximise
from whitsim.progress import Progress, part, pulse_of

SAME_CURVE, SAME_SPREAD = "same curve", "same spread"

_MOST_FAILED = 0.2
"""The share of bootstrap resamples that may fail before Wald intervals are given instead."""
_FURTHEST = 12.0
"""A profile interval that reaches so far from the estimate, on the working scale, is open."""


@dataclass(frozen=True)
class IntervalOptions:
    method: str = "hessian"
    """One of "hessian" (Wald intervals), "profile" and "bootstrap"."""
    confidence: float = 0.95
    resamples: int = 1000
    seed: int = 1

    def split_progress(self, progress: Progress | None) -> tuple[Progress | None, Progress | None]:
        """Return the progress of a fit, and that of its intervals."""
        share = 1.0 if self.method == "hessian" else 0.1
        return part(progress, 0, share), part(progress, share, 1)


@dataclass(frozen=True, eq=False)
class Intervals:
    """A confidence interval for each estimate of a fit. The fields with defaults are those of a bootstrap."""

    method: str
    confidence: float
    ends: Mapping[str, tuple[float, float]]
    """An end that does not exist is NaN."""
    resamples: int = 0
    failed_resamples: int = 0
    draws: Floats | None = None
    """The estimates from the resamples on the working scale, as [free parameter, resample]."""
    standard_errors: Mapping[str, float] = field(default_factory=dict)

    def derived(self, fit: Fit, quantity: Quantity, group: int = 0) -> dict[str, float]:
        """Return the estimate, se, low and high of a derived number. Its interval follows a bootstrap, if any."""
        estimate, se = fit.delta_method(quantity, group)
        low, high = estimate + np.array([-1, 1]) * fit.critical_value(self.confidence) * se
        if self.draws is not None and math.isfinite(estimate):
            with np.errstate(all="ignore"):
                drawn = np.array([quantity(fit.problem.values_in(each, group)) for each in self.draws.T], dtype=float)
            # An interval from only those resamples in which the number exists would be too narrow.
            exists = np.isfinite(drawn)
            is_enough = exists.mean() >= (1 + self.confidence) / 2
            low, high = _percentiles(drawn[exists], self.confidence) if is_enough else (math.nan, math.nan)
        return {"estimate": float(estimate), "se": float(se), "low": float(low), "high": float(high)}


def confidence_intervals(fit: Fit, options: IntervalOptions, progress: Progress | None = None) -> Intervals:
    if options.method == "bootstrap":
        return _bootstrap_intervals(fit, options, progress)
    if options.method == "profile":
        return _profile_intervals(fit, options.confidence, progress)
    return wald_intervals(fit, options.confidence)


def wald_intervals(fit: Fit, confidence: float = 0.95) -> Intervals:
    """Return each estimate ± so many standard errors, cut off at a bound."""
    multiples, ends = np.array([-1, 1]) * fit.critical_value(confidence), {}
    for free in fit.problem.free:
        bounds = (0, math.inf) if free.parameter.scale is None else (free.parameter.low, free.parameter.high)
        low, high = np.clip(fit.estimates[free.name] + multiples * fit.standard_errors[free.name], *bounds)
        ends[free.name] = float(low), float(high)
    return Intervals("hessian", confidence, ends)


def _bootstrap_intervals(fit: Fit, options: IntervalOptions, progress: Progress | None) -> Intervals:
    """Return percentiles of the fits to rows that are drawn with replacement, within each group."""
    problem, start, resamples = fit.problem, fit.values_by_group(), options.resamples
    random, points = np.random.default_rng(options.seed), []
    for index in range(resamples):
        counts = np.zeros(problem.row_count)
        for rows in problem.group_rows:
            size = len(counts[rows])
            counts[rows] = np.bincount(random.integers(size, size=size), minlength=size)
        drawn = np.flatnonzero(counts)
        resample = problem.of_rows(drawn, counts[drawn])
        optimum = maximise(resample, improved_start(resample, start), 100, 1e-6, pulse_of(progress, index / resamples))
        if optimum.converged:
            points.append(optimum.point)
    failed = resamples - len(points)
    if len(points) < (1 - _MOST_FAILED) * resamples:
        return replace(wald_intervals(fit, options.confidence), resamples=resamples, failed_resamples=failed)
    draws = np.array(points).T
    natural = {free.name: free.parameter.to_natural(each) for free, each in zip(problem.free, draws, strict=True)}
    ends = {name: _percentiles(each, options.confidence) for name, each in natural.items()}
    errors = {name: float(each.std(ddof=1)) for name, each in natural.items()}
    return Intervals("bootstrap", options.confidence, ends, resamples, failed, draws, errors)


def _percentiles(values: Floats, confidence: float) -> tuple[float, float]:
    low, high = np.quantile(values, [(1 - confidence) / 2, (1 + confidence) / 2])
    return float(low), float(high)


def _profile_intervals(fit: Fit, confidence: float, progress: Progress | None) -> Intervals:
    """Return the values that a likelihood-ratio test, or under least squares an F test, does not reject."""
    critical = fit.critical_value(confidence)
    drop = critical**2 / 2 if math.isinf(fit.df) else fit.n / 2 * math.log1p(critical**2 / fit.df)
    ends = {}
    for index, name in enumerate(fit.names):
        stage = part(progress, index / fit.parameter_count, (index + 1) / fit.parameter_count)
        ends[name] = _profile_end(fit, index, -1, drop, stage), _profile_end(fit, index, 1, drop, stage)
    return Intervals("profile", confidence, ends)


def _profile_end(fit: Fit, index: int, side: int, drop: float, progress: Progress | None) -> float:
    """Find where the profile log-likelihood has fallen by `drop`, below the estimate (`side` −1) or above it (1)."""
    parameter, centre = fit.problem.free[index].parameter, fit.point[index]
    bound = fit.problem.bounds[side > 0][index]
    furthest = min(abs(bound - centre), parameter.to_working(parameter.period) / 2 if parameter.period else _FURTHEST)
    start, known = fit.values_by_group(), {0.0: -math.sqrt(drop)}

    def value_at(distance: float) -> float:
        return float(parameter.to_natural(centre + side * distance))

    def excess(distance: float) -> float:
        """Compare the fall with `drop` by their square roots, which are nearly linear in the distance."""
        nonlocal start
        if distance not in known:
            log_likelihood, values = _profile_at(fit, fit.names[index], value_at(distance), start, progress)
            fall = min(max(fit.log_likelihood - log_likelihood, 0), 100 * drop)
            known[distance] = math.sqrt(fall) - math.sqrt(drop)
            if known[distance] < 0:
                start = values
        return known[distance]

    inside, step = 0.0, min(math.sqrt(fit.covariance[index, index]) or 0.02, 0.25)
    while inside < furthest:
        outside = min(inside + step, furthest)
        if excess(outside) > 0:
            return value_at(optimize.brentq(excess, inside, outside, xtol=1e-5 * step))
        inside, step = outside, min(1.5 * step, 1.0)
    # A bound on a plain scale is a value that the parameter can take. One on logarithms only stops the search.
    is_at_real_bound = parameter.scale is not None and inside == abs(bound - centre)
    return float(parameter.to_natural(bound)) if is_at_real_bound else math.nan


def _profile_at(
    fit: Fit, name: str, value: float, start: list[dict[str, float]], progress: Progress | None
) -> tuple[float, list[dict[str, float]]]:
    """Return the greatest log-likelihood with one parameter held at a value, and each group's values there."""
    problem = replace(fit.problem, fixed={**fit.problem.fixed, name: value})
    optimum = maximise(problem, improved_start(problem, start), 100, 1e-7, pulse_of(progress, 0))
    if not optimum.converged:
        again = maximise(problem, problem.point_of(fit.values_by_group()), 100, 1e-7, pulse_of(progress, 0))
        optimum = max(optimum, again, key=lambda each: each.log_likelihood)
    if optimum.log_likelihood == -math.inf:
        return -math.inf, start
    return optimum.log_likelihood, problem.values_by_group(optimum.point)


# Tests and comparisons


class Variant(NamedTuple):
    """What a test needs to know of a fit that has other parameters fixed or shared."""

    log_likelihood: float
    parameter_count: int


@dataclass(frozen=True)
class RatioTest:
    """A likelihood-ratio test of a simpler model within a fuller one. It has no numbers if either was not fitted."""

    hypothesis: str
    log_likelihood: float | None = None
    """This and the AIC are those of the simpler model."""
    aic: float | None = None
    chi2: float | None = None
    df: int | None = None
    p: float | None = None
    f: float | None = None
    """Under least squares there is an F test too, on `df` and `f_df` degrees of freedom."""
    f_df: int | None = None
    f_p: float | None = None

    @property
    def best_p(self) -> float | None:
        """The p of the F test if there is one, since that is the more exact in a small sample."""
        return self.p if self.f_p is None else self.f_p


def ratio_test(hypothesis: str, simpler: Fit | Variant, fuller: Fit | Variant, on_bound: bool = False) -> RatioTest:
    """Refer twice the gain in log-likelihood to χ², with a degree of freedom for each added parameter.

    If the simpler model puts one parameter `on_bound`, as a variance of 0 is, the reference is an even mixture of
    that χ² and the one with a degree of freedom fewer.
    """
    chi2 = max(2 * (fuller.log_likelihood - simpler.log_likelihood), 0.0)
    df = fuller.parameter_count - simpler.parameter_count
    p = float(special.chdtrc(df, chi2))
    if on_bound and chi2 > 0:
        p = (p + (float(special.chdtrc(df - 1, chi2)) if df > 1 else 0)) / 2
    simpler_aic = aic(simpler.log_likelihood, simpler.parameter_count)
    return RatioTest(hypothesis, simpler.log_likelihood, simpler_aic, chi2, df, p)


def fit_variant(
    fit: Fit, progress: Progress | None = None, fixed: Fixed | None = None, separate: Collection[str] | None = None
) -> Variant | None:
    """Fit again with other parameters `fixed` or `separate`. Return None if that does not converge."""
    problem = replace(
        fit.problem,
        fixed=fit.problem.fixed if fixed is None else fixed,
        separate=fit.problem.separate if separate is None else separate,
    )
    values = fit.values_by_group()
    starts = [problem.point_of(values)]
    if len(values) > 1:
        largest = max(range(len(values)), key=lambda group: fit.problem.of_group(group).n)
        starts.append(problem.common_point(values[largest]))
    optimum = multi_start(problem, starts, progress)
    if not optimum.converged:
        optimum = multi_start(problem, [optimum.point, *default_starts(problem)], progress)
    return Variant(optimum.log_likelihood, len(problem.free)) if optimum.converged else None


def compare_variants(
    hypothesis: str, simpler: Fit | Variant | None, fuller: Fit | Variant | None, fit: Fit
) -> RatioTest:
    """Test one variant of `fit` within another, by likelihood ratio and, under least squares, by F."""
    if simpler is None or fuller is None or simpler.log_likelihood > fuller.log_likelihood + 1e-3:
        return RatioTest(hypothesis)
    test = ratio_test(hypothesis, simpler, fuller)
    if not fit.problem.least_squares or len(fit.problem.free_in_errors) != 1 or hypothesis == SAME_SPREAD:
        return test
    # With one variance, χ² is n times the logarithm of the ratio of the residual sums of squares.
    df, residual_df = fuller.parameter_count - simpler.parameter_count, fit.n - fuller.parameter_count + 1
    f = math.expm1(min((test.chi2 or 0) / fit.n, 500)) * residual_df / df
    return replace(test, f=f, f_df=residual_df, f_p=float(special.fdtrc(df, residual_df, f)))


def group_tests(fit: Fit, progress: Progress | None) -> list[RatioTest]:
    """Test whether the groups have the same curve and each same parameter, as Kimura did, and the same error model."""
    problem = fit.problem
    if len(problem.groups) < 2 or any("[" in name for name in problem.fixed):
        return []
    separate = set(problem.separate)
    in_curve = [each.name for each in problem.estimated if not each.is_dispersion and problem.is_separate(each.name)]
    hypotheses = {SAME_CURVE: set(in_curve)} if in_curve else {}
    if len(in_curve) > 1:
        hypotheses |= {f"same {name}": {name} for name in in_curve}
    tests, stages = [], len(hypotheses) + 1
    for index, (hypothesis, shared) in enumerate(hypotheses.items()):
        simpler = fit_variant(fit, part(progress, index / stages, (index + 1) / stages), separate=separate - shared)
        tests.append(compare_variants(hypothesis, simpler, fit, fit))
    in_errors = {each.name for each in problem.estimated if each.is_dispersion}
    last_stage = part(progress, len(hypotheses) / stages, 1)
    if in_errors & separate:
        simpler = fit_variant(fit, last_stage, separate=separate - in_errors)
        tests.append(compare_variants(SAME_SPREAD, simpler, fit, fit))
    elif in_errors:
        fuller = fit_variant(fit, last_stage, separate=separate | in_errors)
        tests.append(compare_variants(SAME_SPREAD, fit, fuller, fit))
    return tests


def akaike_weights(criteria: Sequence[float]) -> list[float]:
    """Return each model's share of the support, from its AIC or BIC."""
    support = np.exp(-(np.array(criteria) - min(criteria)) / 2)
    return list(support / support.sum())


@dataclass(frozen=True)
class SumsOfSquares:
    rss: float
    residual_se: float
    r_squared: float | None


def sums_of_squares(fit: Fit) -> SumsOfSquares | None:
    """Summarise a least-squares fit, on the scale on which it was made. Other fits have no such summary."""
    problem, likelihood = fit.problem, fit.problem.model.likelihood
    if not problem.least_squares:
        return None
    y, mean = problem.rows["y"], likelihood.mean(problem.values_by_row(fit.point), problem.rows)
    if likelihood.on_logs:
        y, mean = np.log(y), np.log(mean)
    rss, total = float(((y - mean) ** 2).sum()), float(((y - y.mean()) ** 2).sum())
    return SumsOfSquares(rss, (rss / (fit.n - len(problem.free_in_mean))) ** 0.5, 1 - rss / total if total else None)


@dataclass(frozen=True, eq=False)
class CurveFit:
    """A curve of y on x, fitted to a sample, with its intervals and tests."""

    fit: Fit
    sample: Sample
    intervals: Intervals
    tests: Sequence[RatioTest] = ()

    @property
    def groups(self) -> list[str | None]:
        """The name of each group, or a single None if the sample has no groups."""
        return list(self.sample.groups) or [None]

    def observed_x(self, group: int) -> Floats:
        return np.asarray(self.sample.x[self.fit.problem.group_rows[group]])

    def mean_at(self, x: Floats | float, values: Values) -> Any:
        return self.fit.problem.model.likelihood.mean(values, {"x": np.asarray(x, dtype=float)[()]})

    def range_of_fish(self, x: Floats | float, group: int) -> tuple[Floats, Floats]:
        """Return the values of y between which 95% of the fish lie, before any truncation."""
        likelihood, values = self.fit.problem.model.likelihood, self.fit.values(group)
        rows = {"x": np.asarray(x, dtype=float)[()]}
        return likelihood.quantile(values, rows, -1.96), likelihood.quantile(values, rows, 1.96)

"""Maximum-likelihood estimates and their covariance, or the reason why there are none.

`fit_problem` is the usual way in, and `fit_groups` is the way for a curve that may differ between groups.
"""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError, unknown
from whitsim.fitting.core.data import Sample
from whitsim.fitting.core.models import Fixed, Model, Values
from whitsim.fitting.core.optimiser import Optimum, is_positive_definite, maximise, observed_information
from whitsim.fitting.core.problem import Problem
from whitsim.presentation.wording import counted, listed
from whitsim.progress import Progress, part, pulse_of

Quantity = Callable[[Values], Any]
"""Gives a number or an array from one group's parameters."""
GroupFitter = Callable[[Problem, str, Progress | None], "Fit"]
"""Fits the rows of one group, given its name, or raises `FitFailure` with the cause."""

_TRIAL_ROWS = 2_000
_TRIAL_STEPS = 25
_FULL_SEARCHES = 3
_LEAST_EIGENVALUE = 1e-11
"""If the information, scaled to a diagonal of ones, has a smaller one, some mixture of parameters changes nothing."""


@dataclass(frozen=True, eq=False)
class Fit:
    """The maximum of a problem's likelihood."""

    problem: Problem
    point: Floats
    log_likelihood: float
    covariance: Floats
    """The covariance of the estimates on the working scale. It is 0 for an estimate that is held."""
    held: Flags
    """Marks each estimate that is on a bound, or has no effect because another is. The others take it as known."""

    @property
    def n(self) -> int:
        return self.problem.n

    @property
    def parameter_count(self) -> int:
        """The number of estimated parameters, with those of the error model."""
        return len(self.point)

    @property
    def aic(self) -> float:
        return aic(self.log_likelihood, self.parameter_count)

    @property
    def bic(self) -> float:
        return bic(self.log_likelihood, self.parameter_count, self.n)

    @property
    def df(self) -> float:
        """The degrees of freedom of an interval: the residual ones under least squares, and otherwise infinite."""
        problem = self.problem
        return self.n - len(problem.free_in_mean) if problem.least_squares and problem.free_in_errors else math.inf

    def critical_value(self, confidence: float) -> float:
        """Return the number of standard errors from an estimate to the end of its interval."""
        share = (1 + confidence) / 2
        return float(special.ndtri(share) if math.isinf(self.df) else special.stdtrit(self.df, share))

    @cached_property
    def names(self) -> list[str]:
        return [free.name for free in self.problem.free]

    @cached_property
    def estimates(self) -> dict[str, float]:
        pairs = zip(self.problem.free, self.point, strict=True)
        return {free.name: float(free.parameter.to_natural(working)) for free, working in pairs}

    @cached_property
    def standard_errors(self) -> dict[str, float]:
        """The standard errors on the natural scale. An estimate that is held has NaN."""
        pairs = zip(self.problem.free, self._working_errors, strict=True)
        return {free.name: float(se * (free.parameter.scale or self.estimates[free.name])) for free, se in pairs}

    @cached_property
    def correlations(self) -> Floats:
        return np.asarray(np.clip(self.covariance / np.outer(self._working_errors, self._working_errors), -1, 1))

    @property
    def _working_errors(self) -> Floats:
        return np.where(self.held, np.nan, np.sqrt(np.diag(self.covariance)))

    @cached_property
    def on_bound(self) -> list[str]:
        return [name for name, is_on in zip(self.names, self.problem.on_bound(self.point), strict=True) if is_on]

    @property
    def residuals(self) -> Floats:
        """The residual of each row, in standard deviations."""
        return self.problem.model.likelihood.residuals(self.problem.values_by_row(self.point), self.problem.rows)

    def values(self, group: int = 0) -> dict[str, float]:
        """Return every parameter of one group, the fixed ones too."""
        return {name: float(value) for name, value in self.problem.values_in(self.point, group).items()}

    def values_by_group(self) -> list[dict[str, float]]:
        return [self.values(group) for group in range(len(self.problem.group_rows))]

    def delta_method(self, quantity: Quantity, group: int = 0) -> tuple[Any, Any]:
        """Return the estimate of a quantity and its standard error, √(gᵀ V g), where g is its gradient."""

        def at(point: Floats) -> Any:
            return np.asarray(quantity(self.problem.values_in(point, group)), dtype=float)

        with np.errstate(all="ignore"):
            estimate = at(self.point)
            gradient = np.zeros((self.parameter_count, *estimate.shape))
            for index, step in enumerate(1e-6 * np.eye(self.parameter_count)):
                if not self.held[index] and self.problem.free[index].group in (None, group):
                    gradient[index] = (at(self.point + step) - at(self.point - step)) / 2e-6
            variance = np.einsum("p...,pq,q...->...", gradient, self.covariance, gradient)
            return estimate[()], np.where(np.isfinite(estimate), np.sqrt(np.maximum(variance, 0)), np.nan)[()]


def aic(log_likelihood: float, parameter_count: int) -> float:
    return 2 * parameter_count - 2 * log_likelihood


def bic(log_likelihood: float, parameter_count: int, n: int) -> float:
    return parameter_count * math.log(n) - 2 * log_likelihood


class FitFailure(InputError):
    """No maximum was found. Where the search stopped is kept so that the cause can be named, and is not a result."""

    def __init__(self, cause: str, stopped_at: Sequence[Values] = (), log_likelihood: float = -math.inf) -> None:
        super().__init__(cause)
        self.stopped_at = stopped_at
        """The last values of each group, or none if no search began."""
        self.log_likelihood = log_likelihood


def check_sample_size(problem: Problem, noun: str) -> None:
    if problem.n <= len(problem.free):
        raise FitFailure(f"{problem.n} {noun} are too few to estimate {counted(len(problem.free), 'parameter')}")


# The search


def fit_problem(problem: Problem, progress: Progress | None = None, also_from: Iterable[Sequence[Values]] = ()) -> Fit:
    """Fit from the model's own starts, and from those of `also_from`, each of which has values for every group."""
    problem.check_fixed()
    check_sample_size(problem, "rows")
    starts = [problem.point_of(each) for each in also_from]
    if any(free.group is not None for free in problem.free):
        starts += _group_starts(problem, part(progress, 0, 0.6))
    else:
        starts += default_starts(problem, part(progress, 0, 0.6))
    return _fit_at(problem, multi_start(problem, starts, part(progress, 0.6, 1)))


def refit(problem: Problem, start: Sequence[Values], progress: Progress | None = None) -> Fit:
    """Fit from one start that is known to be near the maximum, and has values for every group."""
    return _fit_at(problem, maximise(problem, problem.point_of(start), pulse=pulse_of(progress, 0)))


def default_starts(problem: Problem, progress: Progress | None = None) -> list[Floats]:
    """Return the model's own starts, with the same values for every group.

    If the model can be reparameterised, the one result of that search takes their place.
    """
    model, fixed = problem.model, problem.fixed_for_all
    with np.errstate(all="ignore"):
        starts: list[Values] = [{**fixed, **each} for each in model.starts(problem.rows, fixed)]
        near = model.reparameterise and model.reparameterise(problem.rows, problem.counts, fixed, starts, progress)
    if near and problem.log_likelihood(point := problem.common_point(near)) > -math.inf:
        return [point]
    return [problem.common_point(each) for each in starts]


def improved_start(problem: Problem, start: Sequence[Values]) -> Floats:
    """Return each group's values as a point, or the result of a reparameterised search from there if it is better."""
    point, search = problem.point_of(start), problem.model.reparameterise
    if search is None:
        return point
    improved = []
    for group in range(len(problem.group_rows)):
        alone = problem.of_group(group)
        with np.errstate(all="ignore"):
            found = search(alone.rows, alone.counts, alone.fixed, [problem.values_in(point, group)], None)
        improved.append(found or start[group])
    return max(point, problem.point_of(improved), key=problem.log_likelihood)


def _group_starts(problem: Problem, progress: Progress | None) -> list[Floats]:
    """Return two starts: each group's own best fit, and the best fit to all of them pooled."""
    stages = len(problem.groups) + 1
    pooled = replace(problem, separate=(), fixed=problem.fixed_for_all)
    common = pooled.values_in(multi_start(pooled, default_starts(pooled), part(progress, 0, 1 / stages)).point)
    by_group = []
    for group in range(len(problem.groups)):
        alone = problem.of_group(group)
        starts = [*default_starts(alone), alone.point_of([common])]
        optimum = multi_start(alone, starts, part(progress, (group + 1) / stages, (group + 2) / stages))
        by_group.append(alone.values_in(optimum.point) if alone.n > len(alone.free) else common)
    return [problem.point_of(by_group), problem.common_point(common)]


def multi_start(
    problem: Problem, starts: Sequence[Floats], progress: Progress | None = None, tolerance: float = 1e-12
) -> Optimum:
    """Search briefly from every start, and then to convergence from the best few places that were reached."""
    starts = [each for each in starts if np.isfinite(each).all()]
    if len(starts) > 1:
        starts = _after_trials(problem, starts, progress)
    optima = [
        maximise(problem, start, tolerance=tolerance, pulse=pulse_of(progress, 0.5 + 0.5 * index / _FULL_SEARCHES))
        for index, start in enumerate(starts[:_FULL_SEARCHES])
    ]
    nowhere = Optimum(np.zeros(len(problem.free)), -math.inf, False)
    # A local maximum is no answer if an unfinished search has passed it, so convergence only breaks near ties.
    return max(optima, key=lambda each: each.log_likelihood + 1e-4 * each.converged, default=nowhere)


def _after_trials(problem: Problem, starts: Sequence[Floats], progress: Progress | None) -> list[Floats]:
    """Return the distinct ends of short searches, the best first. They use a subsample if the rows are many."""
    trial = problem
    if problem.row_count > 2 * _TRIAL_ROWS and problem.counts is None and problem.group_of_row is None:
        trial = problem.of_rows(np.random.default_rng(0).choice(problem.row_count, _TRIAL_ROWS, replace=False))
    ends, log_likelihoods = [], []
    for index, start in enumerate(starts):
        end = maximise(trial, start, _TRIAL_STEPS, 1e-4, pulse_of(progress, 0.5 * index / len(starts))).point
        log_likelihoods.append(problem.log_likelihood(end))
        # What suits a subsample may be impossible for a row outside it.
        ends.append(end if log_likelihoods[-1] > -math.inf else start)
    distinct: list[Floats] = []
    for index in np.argsort(log_likelihoods)[::-1]:
        if all(np.abs(ends[index] - other).max(initial=0) > 0.02 for other in distinct):
            distinct.append(ends[index])
    return distinct


# The covariance


def _fit_at(problem: Problem, optimum: Optimum) -> Fit:
    """Check that a search ended at a true maximum, and invert the information there.

    Least squares uses the expected (Gauss-Newton) information, as a regression does. Other fits use the observed one.
    """
    if optimum.log_likelihood == -math.inf:
        raise FitFailure("the fit failed: no values of the parameters were found under which every row is possible")
    point = optimum.point.copy()

    def failure(cause: str) -> FitFailure:
        advice = "fix a parameter, or choose a simpler model"
        return FitFailure(f"{cause}; {advice}", problem.values_by_group(point), optimum.log_likelihood)

    full = problem.derivatives(point, _residual_shares(problem))[1]
    if not np.isfinite(full).all():
        raise failure("the fit did not converge")
    held = problem.on_bound(point)
    if held.any() or problem.fixed:
        # Such a value can leave another parameter with no effect, as a season of no strength does its phase.
        held |= np.diag(full) <= 0
    active = np.ix_(~held, ~held)
    information = full[active]
    if not is_positive_definite(information, _LEAST_EIGENVALUE):
        raise failure(f"the data cannot determine {_least_determined(problem, held, information)}")
    if not optimum.converged:
        drifting = _least_determined(problem, held, information)
        raise failure(f"the fit did not converge: it was still drifting in {drifting}")
    if not held.all() and not problem.least_squares:
        observed = observed_information(problem, point, ~held, information)
        if not is_positive_definite(observed):
            raise failure(f"the likelihood has no peak in {_least_determined(problem, held, information)}")
        information = observed
    diagonal = np.sqrt(np.diag(information))
    scale = np.outer(diagonal, diagonal)
    covariance = np.zeros_like(full)
    covariance[active] = np.linalg.inv(information / scale) / scale
    for index, free in enumerate(problem.free):
        if free.parameter.period:
            point[index] %= free.parameter.to_working(free.parameter.period)
    return Fit(problem, point, optimum.log_likelihood, covariance, held)


def _residual_shares(problem: Problem) -> list[float]:
    """Return (n − p)/n for each group, which turns the likelihood's variance into the unbiased one of least squares."""
    if not problem.least_squares or not problem.free_in_errors:
        return []
    in_mean, group_count = problem.free_in_mean, len(problem.group_rows)
    if problem.free_in_errors[0].group is None:
        return [1 - len(in_mean) / problem.n] * group_count
    shares = []
    for group in range(group_count):
        used = sum(1 / group_count if free.group is None else free.group == group for free in in_mean)
        shares.append(max(1 - used / problem.of_group(group).n, 0))
    return shares


def _least_determined(problem: Problem, held: Flags, information: Floats) -> str:
    """List the parameters that make up the direction in which the likelihood is flattest."""
    names = np.array([free.name for free in problem.free])[~held]
    diagonal = np.sqrt(np.diag(information))
    if not diagonal.all():
        return listed(names[diagonal == 0].tolist(), 6)
    loadings = np.abs(np.linalg.eigh(information / np.outer(diagonal, diagonal))[1][:, 0])
    return listed(names[loadings > 0.2 * loadings.max()].tolist(), 6)


# Groups


def separate_parameters(model: Model, sample: Sample, shared: Collection[str], spread: str | None) -> list[str]:
    """Return the parameters that differ by group. `spread` says whether the error model is "shared" or "separate".

    By default each group has the curve that it would have alone. Under least squares the groups share one variance,
    as in Kimura's tests.
    """
    names = [each.name for each in model.parameters]
    if stray := [name for name in shared if name not in names]:
        raise InputError(unknown("parameter", stray[0], names), "shared")
    if shared and not sample.groups:
        raise InputError("parameters can be shared only between groups; choose a column to group by", "shared")
    common = set(shared)
    if spread == "shared" or (spread is None and Problem(model, sample.rows).least_squares):
        common |= {each.name for each in model.parameters if each.is_dispersion}
    return [name for name in names if name not in common]


def fit_groups(
    sample: Sample,
    model: Model,
    fixed: Fixed,
    separate: Collection[str],
    fit_alone: GroupFitter,
    progress: Progress | None,
    need_every_group: bool = False,
) -> tuple[Fit, Sample]:
    """Fit each group alone, and from there all of them together. Return the fit and the sample that it used.

    Where each group has a curve of its own, one that cannot be fitted is left out of the sample, which names it.
    """
    problem, count = Problem.of_sample(sample, model, fixed, separate), len(sample.groups)
    problem.check_fixed()
    if count < 2 or all(free.group is None for free in problem.free):
        return fit_alone(problem, "", progress), sample
    alone, causes = {}, {}
    for group, name in enumerate(sample.groups):
        stage = part(progress, group / (count + 1), (group + 1) / (count + 1))
        try:
            alone[group] = fit_alone(problem.of_group(group), name, stage).values()
        except FitFailure as failure:
            causes[name] = failure.cause
    last_stage = part(progress, count / (count + 1), 1)
    if any(free.group is None for free in problem.free_in_mean):
        # What the groups share may be all that a small one lacks, so it starts from another's values.
        starts = [[alone.get(group, other) for group in range(count)] for other in list(alone.values())[:2]]
        return fit_problem(problem, last_stage, starts), sample
    if causes and (need_every_group or not alone):
        raise groups_failure(causes)
    if causes:
        sample = sample.without_groups(causes)
        if len(alone) == 1:
            held = problem.fixed_in(next(iter(alone)))
        else:
            held = {problem.name_of(name, at): value for at in alone for name, value in problem.fixed_in(at).items()}
        problem = Problem.of_sample(sample, model, held, separate)
    return _fit_at(problem, multi_start(problem, [problem.point_of(list(alone.values()))], last_stage)), sample


def groups_failure(causes: Mapping[str, str]) -> FitFailure:
    """Make one failure from the reason why each group could not be fitted."""
    return FitFailure("; ".join(f"for {name}, {cause}" for name, cause in list(causes.items())[:2]))

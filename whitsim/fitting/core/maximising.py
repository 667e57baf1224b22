"""From a problem to a fit, or to the reason why there is none."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.fitting.core.fit import Fit
from whitsim.fitting.core.model import Values
from whitsim.fitting.core.optimiser import Optimum, is_positive_definite, maximise, observed_information
from whitsim.fitting.core.problem import Problem
from whitsim.presentation.wording import counted, listed
from whitsim.progress import Progress, part, pulse_of

_SCOUTED_ROWS = 2_000
_SCOUTING_STEPS = 25
_FOLLOWED = 3
_LEAST_STRENGTH = 1e-11
"""Of the information, scaled to 1 for each parameter; below it, some mixture of them changes nothing."""


class FitFailure(InputError):
    """No maximum was found. Where the search stopped is kept so that the cause can be named, and is not a result."""

    def __init__(self, cause: str, stopped: Sequence[Mapping[str, float]] = (), height: float = -math.inf) -> None:
        super().__init__(cause)
        self.stopped = stopped
        """Each group's values."""
        self.height = height


def check_size(problem: Problem, noun: str) -> None:
    if problem.n <= len(problem.slots):
        raise FitFailure(f"{problem.n} {noun} are too few to estimate {counted(len(problem.slots), 'parameter')}")


def fit_problem(
    problem: Problem, progress: Progress | None = None, also_from: Iterable[Sequence[Mapping[str, float]]] = ()
) -> Fit:
    """`also_from` are further starts, each with values for every group, such as a simpler model's estimates."""
    problem.check()
    check_size(problem, "rows")
    starts = [problem.point_of(each) for each in also_from]
    if any(slot.group is not None for slot in problem.slots):
        starts += _group_starts(problem, part(progress, 0, 0.6))
    else:
        starts += own_starts(problem, part(progress, 0, 0.6))
    return settled(problem, highest(problem, starts, part(progress, 0.6, 1)))


def refit(problem: Problem, start: Sequence[Mapping[str, float]], progress: Progress | None = None) -> Fit:
    """From one start that is known to be near, with values for every group."""
    return settled(problem, maximise(problem, problem.point_of(start), pulse=pulse_of(progress, 0)))


def own_starts(problem: Problem, progress: Progress | None = None) -> list[Floats]:
    """With every group alike."""
    fixed = problem.fixed_for_all
    with np.errstate(all="ignore"):
        starts: list[Values] = [{**fixed, **each} for each in problem.model.starts(problem.rows, fixed)]
        near = problem.model.detour and problem.model.detour(problem.rows, problem.counts, fixed, starts, progress)
    if near and problem.log_likelihood(point := problem.point_of([near] * len(problem.members))) > -math.inf:
        return [point]
    return [problem.point_of([each] * len(problem.members)) for each in starts]


def nearer(problem: Problem, start: Sequence[Values]) -> Floats:
    """Each group's values as a point, moved by the model's detour if it has one and that is higher."""
    point, detour = problem.point_of(start), problem.model.detour
    if detour is None:
        return point
    moved = []
    for group in range(len(problem.members)):
        own = problem.of_group(group)
        with np.errstate(all="ignore"):
            moved.append(
                detour(own.rows, own.counts, own.fixed, [problem.values_in(point, group)], None) or start[group]
            )
    return max(point, problem.point_of(moved), key=problem.log_likelihood)


def _group_starts(problem: Problem, progress: Progress | None) -> list[Floats]:
    """From each group's own best fit and, unless they share nothing, from the best fit to them all."""
    count = len(problem.groups)
    pooled = replace(problem, separate=(), fixed=problem.fixed_for_all)
    common = pooled.values_in(highest(pooled, own_starts(pooled), part(progress, 0, 1 / (count + 1))).point)
    own = []
    for group in range(count):
        alone = problem.of_group(group)
        starts = [*own_starts(alone), alone.point_of([common])]
        summit = highest(alone, starts, part(progress, (group + 1) / (count + 1), (group + 2) / (count + 1)))
        own.append(alone.values_in(summit.point) if alone.n > len(alone.slots) else common)
    return [problem.point_of(own), problem.point_of([common] * count)]


def highest(
    problem: Problem, starts: Sequence[Floats], progress: Progress | None = None, tolerance: float = 1e-12
) -> Optimum:
    """Every start is scouted, on a sample of the rows if they are many, and the best few are followed to the top."""
    starts = [each for each in starts if np.isfinite(each).all()]
    if len(starts) > 1:
        scout = problem
        if problem.size > 2 * _SCOUTED_ROWS and problem.counts is None and problem.group_of_row is None:
            scout = problem.of_rows(np.random.default_rng(0).choice(problem.size, _SCOUTED_ROWS, replace=False))
        ends = [
            maximise(scout, start, _SCOUTING_STEPS, 1e-4, pulse_of(progress, 0.5 * index / len(starts))).point
            for index, start in enumerate(starts)
        ]
        heights = [problem.log_likelihood(end) for end in ends]
        # What suits a sample may be impossible for a row outside it.
        ends = [end if h > -math.inf else start for end, h, start in zip(ends, heights, starts, strict=True)]
        starts = []
        for index in np.argsort(heights)[::-1]:
            if all(np.abs(ends[index] - other).max(initial=0) > 0.02 for other in starts):
                starts.append(ends[index])
    summits = [
        maximise(problem, start, tolerance=tolerance, pulse=pulse_of(progress, 0.5 + 0.5 * index / _FOLLOWED))
        for index, start in enumerate(starts[:_FOLLOWED])
    ]
    nowhere = Optimum(np.zeros(len(problem.slots)), -math.inf, False)
    # A lower peak is no answer if an unfinished climb has passed it.
    return max(summits, key=lambda each: each.log_likelihood + 1e-4 * each.converged, default=nowhere)


def settled(problem: Problem, summit: Optimum) -> Fit:
    """With its covariance, if it is a true maximum."""
    point = summit.point.copy()
    if summit.log_likelihood == -math.inf:
        raise FitFailure("the fit failed: no values of the parameters were found under which every row is possible")
    stopped = problem.values_by_group(point)

    def failure(cause: str) -> FitFailure:
        return FitFailure(f"{cause}; fix a parameter, or choose a simpler model", stopped, summit.log_likelihood)

    information = problem.derivatives(point, _degrees_kept(problem))[1]
    if not np.isfinite(information).all():
        raise failure("the fit did not converge")
    on_bound = problem.on_bound(point)
    free = ~on_bound & ((np.diag(information) > 0) | ~(on_bound.any() | bool(problem.fixed)))
    curvature = information[np.ix_(free, free)]
    if not is_positive_definite(curvature, _LEAST_STRENGTH):
        raise failure(f"the data cannot determine {_weakest(problem, free, curvature)}")
    if not summit.converged:
        raise failure(f"the fit did not converge: it was still drifting in {_weakest(problem, free, curvature)}")
    if free.any() and not problem.least_squares:
        observed = observed_information(problem, point, free, curvature)
        if not is_positive_definite(observed):
            raise failure(f"the likelihood has no peak in {_weakest(problem, free, curvature)}")
        curvature = observed
    covariance, sizes = np.zeros_like(information), np.outer(*[np.sqrt(np.diag(curvature))] * 2)
    covariance[np.ix_(free, free)] = np.linalg.inv(curvature / sizes) / sizes
    for index, slot in enumerate(problem.slots):
        if slot.parameter.period:
            point[index] %= slot.parameter.inner(slot.parameter.period)
    return Fit(problem, point, summit.log_likelihood, covariance, ~free)


def _degrees_kept(problem: Problem) -> list[float]:
    """For each group, (n − p)/n, which turns the likelihood's variance into the unbiased one of least squares."""
    spreads = [slot for slot in problem.slots if slot.parameter.spread]
    if not problem.least_squares or not spreads:
        return []
    means, count = [slot for slot in problem.slots if not slot.parameter.spread], len(problem.members)
    if spreads[0].group is None:
        return [1 - len(means) / problem.n] * count
    used = [sum(1 / count if slot.group is None else slot.group == group for slot in means) for group in range(count)]
    return [max(1 - each / problem.of_group(group).n, 0) for group, each in enumerate(used)]


def _weakest(problem: Problem, free: Flags, information: Floats) -> str:
    """The parameters that make up the direction in which the likelihood is flattest."""
    names = np.array([slot.name for slot in problem.slots])[free]
    sizes = np.sqrt(np.diag(information))
    if not sizes.all():
        return listed(names[sizes == 0].tolist(), 6)
    shares = np.abs(np.linalg.eigh(information / np.outer(sizes, sizes))[1][:, 0])
    return listed(names[shares > 0.2 * shares.max()].tolist(), 6)

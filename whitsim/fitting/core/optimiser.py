"""The search for a maximum within bounds: damped scoring steps, then Newton's where those are slow.

scipy's minimisers take no information matrix with bounds, and without one need ten times the evaluations.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.fitting.core.problem import Problem

_LONGEST_STEP = 2.0

_SCORING_STEPS = 25

_CLOSE_ENOUGH = 1e-5
"""The promised gain at which a search that rounding has stopped still counts as at the top."""


@dataclass(frozen=True, eq=False)
class Optimum:
    point: Floats
    log_likelihood: float
    converged: bool


def maximise(
    problem: Problem,
    start: Floats,
    steps: int = 200,
    tolerance: float = 1e-12,
    pulse: Callable[[], None] | None = None,
) -> Optimum:
    """Stops when a full step promises less than `tolerance` of log-likelihood. `pulse` is called at every step."""
    point, height, damping, promise = start, problem.log_likelihood(start), 0.0, math.inf
    if not math.isfinite(height):
        return Optimum(point, -math.inf, False)
    newton_at = _SCORING_STEPS
    for count in range(steps):
        if pulse:
            pulse()
        gradient, information = problem.derivatives(point)
        if not (np.isfinite(gradient).all() and np.isfinite(information).all()):
            return Optimum(point, height, False)
        free = ~pressed(problem, point, gradient) & (np.diag(information) > 0)
        if not free.any():
            return Optimum(point, height, True)
        curvature = information[np.ix_(free, free)]
        if count >= newton_at:
            observed = hessian(problem, point, free, curvature)
            is_peak = is_positive(observed)
            curvature = observed if is_peak else curvature
            # A Hessian costs many steps, and helps only near a peak.
            newton_at = count + (1 + count // 20 if is_peak else count // 3)
        sizes = np.sqrt(np.diag(curvature))
        strengths, directions = np.linalg.eigh(curvature / np.outer(sizes, sizes))
        strengths, pulls = np.maximum(strengths, 1e-14), directions.T @ (gradient[free] / sizes)
        promise = float(pulls @ (pulls / strengths)) / 2
        if promise < tolerance:
            return Optimum(point, height, True)
        for _ in range(30):
            step = directions @ (pulls / (strengths + damping)) / sizes
            trial = point.copy()
            trial[free] += step * min(1, _LONGEST_STEP / np.abs(step).max())
            trial = np.clip(trial, *problem.bounds)
            reached = problem.log_likelihood(trial)
            if reached > height:
                break
            if promise < 1e-14 * abs(height) + 1e-10:
                return Optimum(point, height, True)
            damping = max(5 * damping, float(strengths[0]))
        else:
            break
        moved = (trial - point)[free]
        expected = gradient[free] @ moved - moved @ curvature @ moved / 2
        share = (reached - height) / expected if expected > 0 else 1
        damping = damping / 5 if share > 0.6 else max(2 * damping, float(strengths[0])) if share < 0.25 else damping
        point, height = trial, reached
    return Optimum(point, height, promise < _CLOSE_ENOUGH)


def pressed(problem: Problem, point: Floats, gradient: Floats) -> Flags:
    """Which estimates are on a bound and would pass it."""
    low, high = problem.bounds
    return ((point <= low) & (gradient <= 0)) | ((point >= high) & (gradient >= 0))


@np.errstate(all="ignore")
def hessian(problem: Problem, point: Floats, free: Flags, information: Floats) -> Floats:
    """The observed information. Differences run along the axes of the expected one, to keep a narrow ridge exact."""
    sizes = np.sqrt(np.diag(information))
    strengths, directions = np.linalg.eigh(information / np.outer(sizes, sizes))
    axes = directions / np.sqrt(np.maximum(strengths, 1e-14)) / sizes[:, None]
    changes = np.empty_like(axes)
    room = np.maximum(np.minimum(point - problem.bounds[0], problem.bounds[1] - point)[free], 1e-7)
    for index, axis in enumerate(axes.T):
        length = min(0.01, 1 / float((np.abs(axis) / np.minimum(room, 1e-3)).max()))
        step = np.zeros(len(point))
        step[free] = length * axis
        changes[:, index] = (problem.derivatives(point - step)[0] - problem.derivatives(point + step)[0])[free] / (
            2 * length
        )
    along, back = axes.T @ changes, np.linalg.inv(axes)
    return np.asarray(back.T @ ((along + along.T) / 2) @ back)


def is_positive(matrix: Floats, least: float = 1e-13) -> bool:
    if not (np.isfinite(matrix).all() and (np.diag(matrix) > 0).all()):
        return False
    sizes = np.sqrt(np.diag(matrix))
    return not len(matrix) or bool(np.linalg.eigvalsh(matrix / np.outer(sizes, sizes))[0] > least)

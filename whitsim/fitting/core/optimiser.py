"""The one optimiser, which maximises a log-likelihood within bounds with scipy.

Most models supply their expected (Fisher) information with their gradient. It serves as the Hessian of scipy's exact
trust-region method, which is Fisher scoring with safeguards, and takes a tenth of the evaluations of a quasi-Newton
search. That method takes no bounds, so a step is clipped to them, and a parameter is held while it presses on one.
A model with too many parameters for an information matrix gives only its gradient, and is searched by L-BFGS-B.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy import optimize

from whitsim.arrays import Flags, Floats

_LONGEST_STEP = 3.0
"""The most that one step may move a parameter, on a scale where 1 is a large change."""
_CLOSE_ENOUGH = 1e-5
"""A search that rounding error has stopped counts as converged if its predicted gain is under this."""
_LEAST_EIGENVALUE = 1e-14


class Objective(Protocol):
    """A log-likelihood as a function of one vector of parameters."""

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        """The lowest and highest value of each parameter."""

    def log_likelihood(self, point: Floats) -> float:
        """Return −inf where the values are impossible."""

    def derivatives(self, point: Floats) -> tuple[Floats, Floats]:
        """Return the gradient and the expected information."""


@dataclass(frozen=True)
class Iteration:
    log_likelihood: float
    predicted_gain: float
    """What a full step from here should add to the log-likelihood."""


@dataclass(frozen=True, eq=False)
class Optimum:
    point: Floats
    log_likelihood: float
    converged: bool
    iterations: Sequence[Iteration] = ()
    """The start, and the end of each step."""


def maximise(
    objective: Objective,
    start: Floats,
    steps: int = 200,
    tolerance: float = 1e-12,
    pulse: Callable[[], None] | None = None,
    scoring_steps: int = 25,
) -> Optimum:
    """Search until a full step would gain less than `tolerance` in log-likelihood, or for `steps` steps at most.

    `pulse` is called at every step, and may raise to cancel. Scoring is slow where a model fits badly, so after
    `scoring_steps` the observed information is used as well, which is Newton's method.
    """
    search = _Search(objective, start, steps, tolerance, pulse, scoring_steps)
    while not search.is_finished and search.advance():
        pass
    best = search.best
    converged = best.predicted_gain < max(tolerance, _CLOSE_ENOUGH)
    return Optimum(best.point, best.log_likelihood, converged, search.iterations)


def maximise_by_gradient(
    function: Callable[[Floats], tuple[float, Floats]], start: Floats, bounds: tuple[Floats, Floats]
) -> Floats:
    """Return the maximum of a function that gives a log-likelihood and its gradient, but no information matrix."""

    def loss(point: Floats) -> tuple[float, Floats]:
        log_likelihood, gradient = function(point)
        return -log_likelihood, -gradient

    options = {"ftol": 1e-15, "gtol": 1e-8, "maxiter": 500}
    found = optimize.minimize(loss, start, method="L-BFGS-B", jac=True, bounds=np.column_stack(bounds), options=options)
    return np.asarray(found.x)


class _Quadratic:
    """The log-likelihood near one point, as a quadratic in the parameters that are free to move from there."""

    def __init__(self, objective: Objective, point: Floats, log_likelihood: float, observed: bool = False) -> None:
        self.point, self.log_likelihood = point, log_likelihood
        self.is_usable = self.is_observed = False
        if not math.isfinite(log_likelihood):
            return
        gradient, information = objective.derivatives(point)
        self.is_usable = bool(np.isfinite(gradient).all() and np.isfinite(information).all())
        low, high = objective.bounds
        held = ((point <= low) & (gradient <= 0)) | ((point >= high) & (gradient >= 0))
        self.free = ~held & (np.diag(information) > 0)
        self.gradient, self.curvature = gradient[self.free], information[np.ix_(self.free, self.free)]
        if observed and self.is_usable and self.free.any():
            curvature = observed_information(objective, point, self.free, self.curvature)
            if is_positive_definite(curvature):
                self.curvature, self.is_observed = curvature, True

    @cached_property
    def full_step(self) -> Floats:
        """The step in the free parameters to the quadratic's maximum."""
        axes = _principal_axes(self.curvature)
        return np.asarray(axes @ (self.gradient @ axes))

    @property
    def predicted_gain(self) -> float:
        return float(self.gradient @ self.full_step / 2) if self.is_usable else math.inf


class _Restart(Exception):
    """Ends one run of scipy's search, since it has finished or its free parameters have changed."""


class _Search:
    """The best point so far, and runs of scipy's trust-region method from it."""

    def __init__(
        self,
        objective: Objective,
        start: Floats,
        steps: int,
        tolerance: float,
        pulse: Callable[[], None] | None,
        scoring_steps: int,
    ) -> None:
        self._objective, self._steps, self._tolerance, self._pulse = objective, steps, tolerance, pulse
        self._next_newton_step = scoring_steps
        self.iterations: list[Iteration] = []
        self._move_to(start, objective.log_likelihood(start))

    @property
    def is_finished(self) -> bool:
        best = self.best
        return not best.is_usable or best.predicted_gain < self._tolerance or len(self.iterations) > self._steps

    def _move_to(self, point: Floats, log_likelihood: float) -> None:
        if self._pulse:
            self._pulse()
        count = len(self.iterations)
        is_newton = count >= self._next_newton_step
        self.best = _Quadratic(self._objective, point, log_likelihood, is_newton)
        if is_newton:
            # The observed information costs as much as many steps, and helps only near a maximum.
            self._next_newton_step = count + (1 + count // 20 if self.best.is_observed else count // 3)
        self.iterations.append(Iteration(log_likelihood, self.best.predicted_gain))

    def advance(self) -> bool:
        """Run scipy's search until it ends or meets a bound, and say whether it found a better point.

        scipy sees the distance from the first point, scaled so that the curvature in each parameter is 1.
        """
        first = self.best
        scale = 1 / np.sqrt(np.diag(first.curvature))
        origin = np.zeros(len(scale))
        tried = {origin.tobytes(): first.log_likelihood}

        def loss(distance: Floats) -> float:
            if (key := distance.tobytes()) not in tried:
                tried[key] = self._try(first.point[first.free] + scale * distance)
            return first.log_likelihood - tried[key]

        def curvature(distance: Floats) -> Floats:
            # scipy asks for this at every trial, but keeps it only if the trial becomes the best point.
            loss(distance)
            return self.best.curvature * np.outer(scale, scale) * (1 + _LEAST_EIGENVALUE * np.eye(len(scale)))

        def gradient(_: Floats) -> Floats:
            return -self.best.gradient * scale

        radius = 2 * float(np.linalg.norm(first.full_step / scale)) * min(1, 1 / np.abs(first.full_step).max())
        options = {"initial_trust_radius": radius, "max_trust_radius": math.inf, "eta": 0, "gtol": 0}
        with suppress(_Restart):
            optimize.minimize(loss, origin, method="trust-exact", jac=gradient, hess=curvature, options=options)
        return self.best is not first

    def _try(self, values: Floats) -> float:
        """Return the log-likelihood at these values of the free parameters, and move there if it is higher."""
        before = self.best
        wanted = before.point.copy()
        wanted[before.free] = values
        point = np.clip(wanted, *self._objective.bounds)
        longest = np.abs(point - before.point).max()
        if longest > _LONGEST_STEP:
            return -math.inf
        reached = self._objective.log_likelihood(point)
        if reached > before.log_likelihood:
            self._move_to(point, reached)
            if self.is_finished or (point != wanted).any() or (self.best.free != before.free).any():
                raise _Restart
        elif before.predicted_gain < 1e-14 * abs(before.log_likelihood) + 1e-10 or longest < 1e-15:
            raise _Restart  # What is left to gain is lost in rounding.
        return reached


def _principal_axes(information: Floats) -> Floats:
    """Return, as columns, directions in which the estimates are uncorrelated, each one standard error long."""
    sizes = np.sqrt(np.diag(information))
    eigenvalues, directions = np.linalg.eigh(information / np.outer(sizes, sizes))
    return np.asarray(directions / np.sqrt(np.maximum(eigenvalues, _LEAST_EIGENVALUE)) / sizes[:, None])


@np.errstate(all="ignore")
def observed_information(objective: Objective, point: Floats, free: Flags, information: Floats) -> Floats:
    """Return the observed information, by central differences of the gradient.

    The differences are taken along the principal axes of the expected information, which keeps a narrow ridge exact.
    """
    axes = _principal_axes(information)
    changes = np.empty_like(axes)
    room = np.maximum(np.minimum(point - objective.bounds[0], objective.bounds[1] - point)[free], 1e-7)
    for index, axis in enumerate(axes.T):
        length = min(0.01, 1 / float((np.abs(axis) / np.minimum(room, 1e-3)).max()))
        step = np.zeros(len(point))
        step[free] = length * axis
        changes[:, index] = (objective.derivatives(point - step)[0] - objective.derivatives(point + step)[0])[free] / (
            2 * length
        )
    along, back = axes.T @ changes, np.linalg.inv(axes)
    return np.asarray(back.T @ ((along + along.T) / 2) @ back)


def is_positive_definite(matrix: Floats, least: float = 1e-13) -> bool:
    """Whether a symmetric matrix, scaled to a diagonal of ones, has every eigenvalue above `least`."""
    if not (np.isfinite(matrix).all() and (np.diag(matrix) > 0).all()):
        return False
    sizes = np.sqrt(np.diag(matrix))
    return not len(matrix) or bool(np.linalg.eigvalsh(matrix / np.outer(sizes, sizes))[0] > least)

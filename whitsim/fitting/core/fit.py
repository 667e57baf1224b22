"""A fit that has converged: its estimates, their covariance, and quantities derived from them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from whitsim.arrays import Flags, Floats
from whitsim.fitting.core.model import Values
from whitsim.fitting.core.problem import Problem

Quantity = Callable[[Values], Any]
"""A number or an array, from one group's parameters."""


@dataclass(frozen=True, eq=False)
class Fit:
    problem: Problem
    point: Floats
    """On the inner scale, a number for each of the problem's slots."""
    log_likelihood: float
    inner_covariance: Floats
    """0 for an estimate that is held."""
    held: Flags
    """On a bound, or without effect because another is. It has no standard error, and the others take it as known."""

    @property
    def n(self) -> int:
        return self.problem.n

    @property
    def count(self) -> int:
        """Of estimated parameters, the spread's among them."""
        return len(self.point)

    @property
    def aic(self) -> float:
        return aic(self.log_likelihood, self.count)

    @property
    def bic(self) -> float:
        return bic(self.log_likelihood, self.count, self.n)

    @property
    def df(self) -> float:
        """For intervals: the residual degrees of freedom of least squares, and otherwise infinite."""
        in_mean = self.problem.mean_count
        return self.n - in_mean if self.problem.least_squares and in_mean < self.count else math.inf

    def reach(self, confidence: float) -> float:
        """The standard errors from an estimate to the end of its interval."""
        share = (1 + confidence) / 2
        return float(special.ndtri(share) if math.isinf(self.df) else special.stdtrit(self.df, share))

    @cached_property
    def names(self) -> list[str]:
        return [slot.name for slot in self.problem.slots]

    @cached_property
    def estimates(self) -> dict[str, float]:
        return {s.name: float(s.parameter.outer(x)) for s, x in zip(self.problem.slots, self.point, strict=True)}

    @cached_property
    def errors(self) -> dict[str, float]:
        """NaN for an estimate that is held."""
        inner = np.where(self.held, np.nan, np.sqrt(np.diag(self.inner_covariance)))
        return {
            slot.name: float(each * (slot.parameter.scale or self.estimates[slot.name]))
            for slot, each in zip(self.problem.slots, inner, strict=True)
        }

    @cached_property
    def correlations(self) -> Floats:
        sizes = np.where(self.held, np.nan, np.sqrt(np.diag(self.inner_covariance)))
        return np.asarray(np.clip(self.inner_covariance / np.outer(sizes, sizes), -1, 1))

    @cached_property
    def on_bound(self) -> list[str]:
        return [name for name, on in zip(self.names, self.problem.on_bound(self.point), strict=True) if on]

    def values(self, group: int = 0) -> dict[str, float]:
        """Every parameter of one group, the fixed ones too."""
        return {name: float(value) for name, value in self.problem.values_in(self.point, group).items()}

    def values_by_group(self) -> list[dict[str, float]]:
        return [self.values(group) for group in range(len(self.problem.members))]

    def interval(self, name: str, confidence: float) -> tuple[float, float]:
        """The estimate ± so many standard errors, cut off at a bound."""
        parameter, reach = self.problem.slots[self.names.index(name)].parameter, self.reach(confidence)
        low, high = (0, math.inf) if parameter.scale is None else (parameter.low, parameter.high)
        ends = np.clip(self.estimates[name] + np.array([-reach, reach]) * self.errors[name], low, high)
        return float(ends[0]), float(ends[1])

    def derived(self, quantity: Quantity, group: int = 0) -> tuple[Any, Any]:
        """Its estimate and standard error, by the delta method."""

        def at(point: Floats) -> Any:
            return np.asarray(quantity(self.problem.values_in(point, group)), dtype=float)

        with np.errstate(all="ignore"):
            estimate = at(self.point)
            slopes = np.zeros((self.count, *estimate.shape))
            for index, step in enumerate(1e-6 * np.eye(self.count)):
                if not self.held[index] and self.problem.slots[index].group in (None, group):
                    slopes[index] = (at(self.point + step) - at(self.point - step)) / 2e-6
            variance = np.einsum("p...,pq,q...->...", slopes, self.inner_covariance, slopes)
            return estimate[()], np.where(np.isfinite(estimate), np.sqrt(np.maximum(variance, 0)), np.nan)[()]


def aic(log_likelihood: float, count: int) -> float:
    return 2 * count - 2 * log_likelihood


def bic(log_likelihood: float, count: int, n: int) -> float:
    return count * math.log(n) - 2 * log_likelihood

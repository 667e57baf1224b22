"""The optimiser, on functions whose maxima have closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import lsq_linear

from whitsim.fitting.core.optimiser import maximise, maximise_by_gradient


class LeastSquares:
    def __init__(self, seed, size=4):
        random = np.random.default_rng(seed)
        self.design = random.normal(size=(20, size)) * 10.0 ** random.uniform(-1, 3, size)
        self.observed = self.design @ random.normal(size=size) + random.normal(size=20)
        self.bounds = np.full(size, -0.5), np.full(size, 1.0)

    def log_likelihood(self, point):
        return -float(np.sum((self.observed - self.design @ point) ** 2)) / 2

    def derivatives(self, point):
        return self.design.T @ (self.observed - self.design @ point), self.design.T @ self.design


@given(st.integers(0, 10_000))
def test_it_finds_the_bounded_least_squares_solution(seed):
    problem = LeastSquares(seed)
    expected = lsq_linear(problem.design, problem.observed, problem.bounds, method="bvls", tol=1e-14).x
    optimum = maximise(problem, np.zeros(4))
    assert optimum.converged
    assert optimum.point == pytest.approx(expected, abs=1e-4)


def test_a_search_that_runs_out_of_steps_has_not_converged():
    optimum = maximise(LeastSquares(1), np.zeros(4), steps=0)
    assert (optimum.converged, len(optimum.iterations)) == (False, 1)


def test_an_impossible_start_gives_no_optimum():
    problem = LeastSquares(1)
    problem.log_likelihood = lambda point: -np.inf
    optimum = maximise(problem, np.zeros(4))
    assert (optimum.converged, optimum.log_likelihood) == (False, -np.inf)


def test_a_gradient_alone_is_enough():
    peak = np.array([0.3, 2.0])
    bounds = np.zeros(2), np.ones(2)
    found = maximise_by_gradient(lambda x: (-float(np.sum((x - peak) ** 2)), -2 * (x - peak)), np.zeros(2), bounds)
    assert found == pytest.approx([0.3, 1])

"""Fitting weight or batch fecundity on length, with tests between groups and of the exponent of weight."""

from collections.abc import Collection

import numpy as np

from whitsim.fitting.core.data import Sample
from whitsim.fitting.core.fit import Fit, FitFailure, check_sample_size, fit_groups, fit_problem, separate_parameters
from whitsim.fitting.core.inference import (
    CurveFit,
    IntervalOptions,
    RatioTest,
    compare_variants,
    confidence_intervals,
    fit_variant,
    group_tests,
)
from whitsim.fitting.core.models import Fixed, Model
from whitsim.fitting.core.problem import Problem
from whitsim.fitting.weight.models import ISOMETRIC
from whitsim.progress import Progress, part


def fit_on_length(
    sample: Sample,
    model: Model,
    fixed: Fixed,
    shared: Collection[str],
    spread: str | None,
    options: IntervalOptions,
    progress: Progress | None,
) -> CurveFit:
    """Fit a model whose first two parameters are a level and a slope, and test them as in an analysis of covariance."""
    separate = set(separate_parameters(model, sample, shared, spread))
    fitting, resampling = options.split_progress(progress)
    fit, sample = fit_groups(sample, model, fixed, separate, _fit_alone, part(fitting, 0, 0.5))
    tests = group_tests(fit, part(fitting, 0.5, 0.9))
    level, slope = (each.name for each in model.parameters[:2])
    if any(test.hypothesis == f"same {slope}" for test in tests):
        parallel = fit_variant(fit, part(fitting, 0.9, 0.95), separate=separate - {slope})
        coincident = fit_variant(fit, part(fitting, 0.95, 1), separate=separate - {slope, level})
        # Levels that are compared at length 0 say nothing about fish, unless the slopes are common.
        tests = [test for test in tests if test.hypothesis != f"same {level}"]
        tests.insert(2, compare_variants(f"same {level}, given the same {slope}", coincident, parallel, fit))
    return CurveFit(fit, sample, confidence_intervals(fit, options, resampling), tests)


def _fit_alone(problem: Problem, group: str, progress: Progress | None) -> Fit:
    check_sample_size(problem, "fish")
    if np.ptp(problem.rows["x"]) == 0 and len(problem.free_in_mean) > 1:
        raise FitFailure("the fish are all of one length, so they cannot show a relation with length")
    return fit_problem(problem, progress)


def exponent_test(fit: Fit) -> RatioTest | None:
    """Test the exponent of weight that was fixed, or else isometry. There is no test if only a group's was fixed."""
    fixed = fit.problem.fixed
    if "beta" in fixed:
        free = fit_variant(fit, fixed={name: value for name, value in fixed.items() if name != "beta"})
        return compare_variants(f"beta = {fixed['beta']:g}", fit, free, fit)
    if any(name.startswith("beta[") for name in fixed):
        return None
    return compare_variants(f"beta = {ISOMETRIC:g}", fit_variant(fit, fixed={**fixed, "beta": ISOMETRIC}), fit, fit)

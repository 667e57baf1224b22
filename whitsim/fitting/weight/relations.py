"""What the two relations with length share: the fit by group, its tests and its intervals."""

from collections.abc import Collection, Mapping

import numpy as np

from whitsim.fitting.core.fit import Fit
from whitsim.fitting.core.grouping import difference, fit_groups, group_tests, separate_parameters, variant
from whitsim.fitting.core.intervals import Intervals, before_intervals, intervals_of
from whitsim.fitting.core.maximising import FitFailure, check_size, fit_problem
from whitsim.fitting.core.model import Model
from whitsim.fitting.core.problem import Problem
from whitsim.fitting.core.sample import Sample
from whitsim.presentation.findings import Figures
from whitsim.progress import Progress, part


def fit_relation(
    sample: Sample,
    model: Model,
    fix: Mapping[str, float],
    shared: Collection[str],
    spread: str | None,
    intervals: str,
    confidence: float,
    resamples: int,
    seed: int,
    progress: Progress | None,
) -> tuple[Fit, Sample, list[Figures], Intervals]:
    """The model's first two parameters are a level and a slope, which are tested as in an analysis of covariance."""
    separate = separate_parameters(model, sample, shared, spread)
    fitting, resampling = before_intervals(progress, intervals)
    fit, sample = fit_groups(sample, model, fix, separate, _alone, part(fitting, 0, 0.5))
    tests = group_tests(fit, part(fitting, 0.5, 0.9))
    level, slope = (each.name for each in model.parameters[:2])
    if any(test["test"] == f"same {slope}" for test in tests):
        parallel = variant(fit, part(fitting, 0.9, 0.95), separate=set(separate) - {slope})
        alike = variant(fit, part(fitting, 0.95, 1), separate=set(separate) - {slope, level})
        # Levels compared at length 0 say nothing about fish, unless the slopes are common.
        tests = [test for test in tests if test["test"] != f"same {level}"]
        tests.insert(2, difference(f"same {level}, given the same {slope}", alike, parallel, fit))
    return fit, sample, tests, intervals_of(fit, intervals, confidence, resamples, seed, resampling)


def _alone(problem: Problem, name: str, progress: Progress | None) -> Fit:
    check_size(problem, "fish")
    if np.ptp(problem.rows["x"]) == 0 and problem.mean_count > 1:
        raise FitFailure("the fish are all of one length, so they cannot show a relation with length")
    return fit_problem(problem, progress)

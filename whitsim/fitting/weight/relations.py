"""What the two relations with length share: the fit by group, and its tests."""

from collections.abc import Collection, Mapping

import numpy as np

from whitsim.analysis.core.showing import Record, counted
from whitsim.fitting.core.fit import Fit
from whitsim.fitting.core.grouping import difference, fit_groups, group_tests, separate_parameters, variant
from whitsim.fitting.core.maximising import FitFailure, maximise
from whitsim.fitting.core.model import Model
from whitsim.fitting.core.problem import Problem
from whitsim.fitting.core.progress import Progress, part
from whitsim.fitting.core.sample import Sample


def fit_relation(
    sample: Sample,
    model: Model,
    fixed: Mapping[str, float],
    shared: Collection[str],
    spread: str | None,
    progress: Progress | None,
) -> tuple[Fit, Sample, list[Record]]:
    """The model's first two parameters are a level and a slope, which are tested as in an analysis of covariance."""
    separate = separate_parameters(model, sample, shared, spread)
    fit, sample = fit_groups(sample, model, fixed, separate, _alone, part(progress, 0, 0.5))
    tests = group_tests(fit, part(progress, 0.5, 0.9))
    level, slope = (each.name for each in model.parameters[:2])
    if any(test["test"] == f"same {slope}" for test in tests):
        parallel = variant(fit, part(progress, 0.9, 0.95), separate=set(separate) - {slope})
        alike = variant(fit, part(progress, 0.95, 1), separate=set(separate) - {slope, level})
        # Levels compared at length 0 say nothing about fish, unless the slopes are common.
        tests = [test for test in tests if test["test"] != f"same {level}"]
        tests.insert(2, difference(f"same {level}, given the same {slope}", alike, parallel, fit))
    return fit, sample, tests


def _alone(problem: Problem, name: str, progress: Progress | None) -> Fit:
    if problem.n <= len(problem.slots):
        raise FitFailure(f"{problem.n} fish are too few to estimate {counted(len(problem.slots), 'parameter')}")
    if np.ptp(problem.rows["x"]) == 0 and sum(not slot.parameter.spread for slot in problem.slots) > 1:
        raise FitFailure("the fish are all of one length, so they cannot show a relation with length")
    return maximise(problem, progress)

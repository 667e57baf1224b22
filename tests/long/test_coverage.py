"""Intervals from stocks that are simulated without the engine, with an index, ages, lengths and uneven recruitment."""

import numpy as np

from tests.support.cases import build
from tests.support.stocks import simulated
from whitsim.fitting.assessment.data import AssessmentOptions
from whitsim.fitting.assessment.fit import fit_assessment
from whitsim.model.variables import DEPLETION


def test_95_percent_intervals_for_depletion_cover_the_truth_about_as_often_as_they_should():
    """With 60 trials, the rate in the last year is known to about 0.03."""
    covered = []
    for seed in range(100, 160):
        case, true = simulated(seed, years=25)
        found = fit_assessment(build(case), AssessmentOptions())
        assert found.converged
        _, low, high = found.series(DEPLETION, found.layout.base.cells.chosen(), "year")
        # In the first two years, the spawners are nearly all those of the unfished start.
        covered.append(((low < true) & (true < high))[2:])
    last_year, all_years = np.mean(covered, axis=0)[-1], np.mean(covered)
    print(f"Covered in the last year: {last_year:.3f}; in all years: {all_years:.3f}")
    assert last_year >= 0.87
    assert 0.9 <= all_years <= 0.99

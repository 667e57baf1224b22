import time
import tracemalloc

import numpy as np

import whitsim
from tests.fitting.assessment.test_estimator import true_values
from tests.support.assessed import observed, truth
from tests.support.cases import build
from tests.support.stocks import simulated
from whitsim.fitting.assessment.data import AssessmentOptions
from whitsim.fitting.assessment.fit import fit_assessment
from whitsim.fitting.assessment.parameters import recruits_by_cohort
from whitsim.model.variables import BIOMASS


def test_the_baseline_is_found_from_flat_wrong_values(baseline, within, within_floors):
    asked = {"catch_noise": 0.1, "fish": 10_000, "recruitment_sd": 0.3, "seed": 2}
    true, flat = (whitsim.fit.simulate(baseline, flat=each, **asked) for each in (False, True))
    beats = [time.perf_counter()]
    found = whitsim.fit.assessment(flat, progress=lambda _: beats.append(time.perf_counter()))
    beats.append(time.perf_counter())
    # Tracing slows a fit by a third, so the memory is that of a second one.
    tracemalloc.start()
    whitsim.fit.assessment(flat)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found.figures["converged"]
    nurseries = ~baseline.cells.spawning & baseline.recruits.any(axis=0)
    errors = recruits_by_cohort(found.fishery)[:, nurseries] / recruits_by_cohort(true)[:, nurseries] - 1
    within(100 * np.median(np.abs(errors)), 10, "%", "median error of recruitment in the nursery cells")
    within_floors(beats[-1] - beats[0], 150)
    # The rest of the 2 GB is for the interpreter, the libraries and the fishery, which are not traced.
    within(peak / 1e9, 1.6, "GB", "allocated at the peak")
    within(np.diff(beats).max() / (beats[-1] - beats[0]), 0.2, "of it", "the longest wait for Cancel")


def test_95_percent_intervals_cover_the_truth_about_as_often_as_they_should(within):
    """Errors within one fit go together, so 200 trials tell the rate to about 0.01."""
    parameters, biomasses = [], []
    biomass = truth()[1]["biomass_t"].sum(axis=1).reshape(8, 12).mean(axis=1)
    for seed in range(1000, 1200):
        found = fit_assessment(build(observed(seed)), AssessmentOptions())
        assert found.converged
        low, high = found.intervals
        parameters.append((low < true_values()) & (true_values() < high))
        _, low, high = found.series(BIOMASS, found.layout.base.cells.chosen(), "year")
        biomasses.append((low < biomass) & (biomass < high))
    for name, covered, allowed in (("parameters", parameters, 0.03), ("yearly biomass", biomasses, 0.045)):
        within(abs(np.mean(covered) - 0.95), allowed, "off", f"{name}: {np.mean(covered):.3f} covered")


def test_a_stock_of_40_years_with_one_index(within, within_floors, floor):
    fishery = build(simulated(1, years=40, spread=0, fish_sampled=0)[0])
    beats, began = [time.perf_counter()], time.process_time()
    found = whitsim.fit.assessment(fishery, progress=lambda _: beats.append(time.perf_counter()))
    beats.append(time.perf_counter())
    assert found.figures["converged"]
    within((time.process_time() - began) / floor, 50, "floors", f"of CPU time, {time.process_time() - began:.2f} s")
    within_floors(beats[-1] - beats[0], 50)

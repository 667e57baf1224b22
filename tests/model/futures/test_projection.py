"""Future years with no uncertainty."""

import math

import numpy as np
import pytest

from tests.support.cases import build, month_number, run, run_on, spawning, varied
from whitsim import InputError
from whitsim.evaluation.summary.diagnostics import notes
from whitsim.model.futures.recruitment import curve_of
from whitsim.model.horizon import projected


def eggs_per_recruit(harvest):
    """In `spawning`: half are female, enter in January, and lay 2,000 eggs each March."""
    survival = (1 - harvest) * math.exp(-0.05)
    return 1000 * survival**2 / (1 - survival**12)


def beverton_holt(eggs, steepness=0.75):
    """Through a million recruits at a monthly harvest of 5%."""
    spent = eggs_per_recruit(0.05) / eggs_per_recruit(0)
    unfished = 1e6 * (5 * steepness - 1) * spent / (4 * steepness * spent - (1 - steepness))
    return (
        unfished
        * 4
        * steepness
        * eggs
        / ((1 - steepness) * unfished * eggs_per_recruit(0) + (5 * steepness - 1) * eggs)
    )


def steady(seed):
    """A varied fishery with one limit, one recruitment, and effort that repeats each year."""
    case = varied(seed, steepness=0.9)
    start = month_number(case["settings"]["start"])
    months = sorted({row["month"] for row in case["effort"]})
    case["effort"] = [
        {"month": month, "cell": cell, "fleet": "line", "effort": 100 + (month_number(month) - start) % 12 * 10 * cell}
        for month in months
        for cell in range(1, 5)
    ]
    case["size_limits"] = case["size_limits"][:2]
    case["recruitment"] = case["recruitment"][:4]
    case["movement"] = [row for row in case["movement"] if row["from_year"] is None]
    case["settings"]["abundance_exponent"] = 1
    return case


@pytest.mark.parametrize("seed", range(10))
def test_a_steady_fishery_goes_on_without_a_jump(seed):
    outcome = run_on(steady(seed), 6)
    for name in ("biomass_t", "catch_t", "eggs", "recruits"):
        values = getattr(outcome, name)
        np.testing.assert_allclose(values[12:], values[:-12], rtol=1e-8, err_msg=name)


@pytest.mark.parametrize("seed", range(6))
def test_future_years_leave_the_recorded_ones_as_they_were(seed):
    fishery = build(varied(seed, steepness=0.95))
    rule = {"kind": "effort", "factor": 0.6}
    alone, longer = run(fishery, rule), run_on(fishery, 3, rule)
    for name in ("biomass_t", "fleet_catch_t", "eggs", "recruits"):
        np.testing.assert_allclose(getattr(longer, name)[: fishery.calendar.steps], getattr(alone, name), rtol=1e-9)


def test_effort_repeats_the_mean_of_the_last_three_years_by_calendar_month():
    case = spawning(end="2005-03")
    for row in case["effort"]:
        row["effort"] = 100 * (int(row["month"][:4]) - 1999) + int(row["month"][5:])
    effort = projected(build(case), 2).effort[63:, 0, 0]
    assert effort.tolist() == [*range(404, 413), 501, 502, 503] * 2


@pytest.mark.parametrize("keys", [{}, {"recruit_age": 6, "birth_month": 4}, {"recruit_age": 30, "plus_age": 66}])
def test_each_cohort_comes_from_the_eggs_of_its_birth_year(keys):
    case = spawning(**keys)
    outcome = run_on(case, 8, {"kind": "effort", "factor": 3, "from": "2005-01"})
    curves, settings = curve_of(outcome.fishery.recorded), case["settings"]
    entries = [step for step in np.flatnonzero(outcome.recruits[:, 0]) if step >= 60]
    eggs = outcome.eggs[[(step - settings["recruit_age"] + 1) // 12 * 12 + 2 for step in entries]].T
    assert outcome.recruits[entries, 0] == pytest.approx(curves.recruits(eggs)[0])
    assert outcome.recruits[entries[-1], 0] < 0.95e6
    if not keys:
        assert outcome.recruits[entries, 0] == pytest.approx(beverton_holt(eggs[0]))


@pytest.mark.parametrize("seed", range(4))
def test_with_no_fishing_regions_that_share_fish_settle_at_their_unfished_levels(seed):
    outcome = run_on(varied(seed, steepness=0.8), 90, {"kind": "closure"})
    curves = curve_of(outcome.fishery.recorded)
    assert outcome.history.eggs[-2] == pytest.approx(curves.unfished_eggs, rel=1e-6)
    assert curves.recruits(0.2 * curves.unfished_eggs) == pytest.approx(0.8 * curves.unfished_recruits)
    assert curves.recruits(curves.unfished_eggs) == pytest.approx(curves.unfished_recruits)


def test_a_steepness_of_one_is_constant_recruitment_at_the_mean_of_the_last_ten_cohorts():
    case = spawning(steepness=1, end="2011-12")
    case["recruitment"] = [{"cohort": 1999 + index, "cell": 1, "recruits": 1e5 * (index + 1)} for index in range(12)]
    outcome = run_on(case, 4, {"kind": "effort", "factor": 10})
    assert outcome.recruits[144::12, 0] == pytest.approx([7.5e5] * 4)


def test_feedback_scales_recorded_recruits_by_the_ratio_of_the_curve():
    outcome = run(spawning(recruitment_feedback=True), {"kind": "closure"})
    assert outcome.recruits[12::12, 0] == pytest.approx(beverton_holt(outcome.eggs[2:48:12, 0]))
    assert outcome.recruits[48, 0] > 1.03e6
    assert run(spawning(), {"kind": "closure"}).recruits[48, 0] == 1e6


def test_a_steepness_too_low_for_the_past_is_refused_with_the_least_that_would_do():
    depletion = eggs_per_recruit(0) / eggs_per_recruit(0.2)
    least = math.ceil(100 * depletion / (depletion + 4)) / 100
    with pytest.raises(InputError, match=f"steepness must be above {least:g}"):
        run_on(spawning(effort={"line": 2000}, steepness=0.3), 2)
    assert run_on(spawning(effort={"line": 2000}, steepness=least), 2).recruits[72, 0] == pytest.approx(1e6)


def test_a_region_with_no_spawning_follows_the_whole_fishery_and_says_so():
    case = spawning(cells=2)
    case["cells"][1] = {"cell": 2, "name": "Nursery", "region": "Inlet"}
    case["growth"] += [row | {"region": "Inlet"} for row in case["growth"]]
    outcome = run_on(case, 6, {"kind": "effort", "factor": 3, "cells": [1], "from": "2005-01"})
    assert outcome.recruits[120, 1] == pytest.approx(beverton_holt(outcome.eggs[110, 0]))
    assert "No eggs are laid in Inlet, so future recruits there follow the whole fishery's eggs." in notes(outcome)


def test_a_rule_past_the_end_says_how_to_reach_it_and_one_with_no_date_that_it_rewrites_the_past():
    with pytest.raises(InputError, match="add future years"):
        run(spawning(), {"kind": "closure", "from": "2006-01"})
    assert "also rewrites the past, from January 2000" in notes(run_on(spawning(), 2, {"kind": "closure"}))[0]


@pytest.mark.parametrize("start", ["2000-01", "2000-07"])
@pytest.mark.parametrize("recruit_age", [1, 4, 13])
@pytest.mark.parametrize("birth_month", [1, 7, 12])
def test_a_cohort_comes_from_the_spawning_nearest_to_its_birth_that_is_before_its_entry(
    birth_month, recruit_age, start
):
    for spawning_month in range(1, 13):
        keys = {"birth_month": birth_month, "spawning_month": spawning_month, "recruit_age": recruit_age}
        case = spawning(start=start, **keys)
        outcome = run_on(case, 5, {"kind": "effort", "factor": 4, "from": "2005-01"})
        entry = np.flatnonzero(outcome.recruits[:, 0])[-2]
        birth, spawnings = entry - recruit_age + 1, np.flatnonzero(outcome.eggs[:, 0])
        nearest = min(spawnings, key=lambda step: abs(step - birth))
        eggs = outcome.eggs[nearest - 12 * (nearest >= entry), :, None]
        assert outcome.recruits[entry, 0] == pytest.approx(
            curve_of(outcome.fishery.recorded).recruits(eggs).item(), 1e-9
        )

import numpy as np
import pytest

from tests.support.cases import build, run, run_on, spawning
from whitsim import InputError, Strategy
from whitsim.evaluation.summary.evaluate import uptakes
from whitsim.model.replicates.ensemble import run_futures
from whitsim.model.variables import BIOMASS, EFFORT

RULE = {"kind": "harvest_rule", "trigger": 1.5, "limit": 0.5, "minimum": 0.2, "maximum": 2}


def yearly(values):
    return values.reshape(len(values) // 12, 12, -1).sum(axis=(1, 2))


@pytest.mark.parametrize("indicator", ["biomass", "eggs", "cpue"])
def test_effort_follows_last_years_indicator_in_the_rules_cells(indicator):
    case = spawning(cells=2, effort={"line": 500, "angler": 100})
    case["recruitment"] += [{"cohort": 2000, "cell": 1, "recruits": 2e6}, {"cohort": 2001, "cell": 1, "recruits": 1e6}]
    keys = {"indicator": indicator, "cells": [1], "gears": ["hook"], "reference_years": [2001, 2003]}
    outcome = run_on(case, 6, RULE | keys | ({"fleet": "Angler"} if indicator == "cpue" else {}))
    seen = {
        "biomass": yearly(outcome.biomass_t[:, 0]),
        "eggs": yearly(outcome.eggs[:, 0]),
        "cpue": yearly(outcome.fleet_catch_t[:, 0, 2]) / yearly(outcome.effort[:, 0, 2]),
    }[indicator]
    expected = np.interp(seen[4:-1] / seen[1:4].mean(), [0.5, 1.5], [0.2, 2])
    assert np.ptp(expected) > 0.05
    assert yearly(outcome.effort[:, 0, 0]) / 6000 == pytest.approx([1] * 5 + expected.tolist())
    assert (outcome.effort[:, 1, 0] == 500).all()
    assert (outcome.effort[:, 0, 2] == 100).all()


@pytest.mark.parametrize("mode", ["race", "spread"])
def test_a_quota_is_set_each_year_and_landed(mode):
    outcome = run_on(spawning(), 5, RULE | {"control": "quota", "minimum": 0, "maximum": 100, "mode": mode})
    biomass = yearly(outcome.biomass_t)
    expected = np.interp(biomass[4:-1] / biomass[:5].mean(), [0.5, 1.5], [0, 100])
    assert yearly(outcome.catch_t)[5:] == pytest.approx(expected, rel=1e-3)
    assert [each.quota_t for each in uptakes(outcome)] == pytest.approx(expected)


def test_the_setting_changes_by_at_most_a_share_of_the_maximum_from_where_it_was():
    shut = RULE | {"trigger": 9, "limit": 8, "minimum": 0, "max_change": 0.15}
    assert yearly(run_on(spawning(), 5, shut).effort)[5:] / 6000 == pytest.approx([0.7, 0.4, 0.1, 0, 0])
    catch = yearly(run_on(spawning(), 3, shut | {"control": "quota", "maximum": 400}).catch_t)
    assert catch[5:] == pytest.approx(np.maximum(catch[4] - [60, 120, 180], 0), abs=1e-6)


def test_a_fishery_closed_on_its_catch_rate_can_open_again():
    rule = RULE | {"indicator": "cpue", "fleet": "line", "trigger": 1.2, "limit": 1.1, "minimum": 0, "maximum": 1}
    effort = yearly(run_on(spawning(), 3, rule).effort)
    assert effort[5:7].tolist() == [0, 6000]


def test_survey_error_blurs_what_the_rule_sees():
    futures = run_futures(run_on(spawning(survey_sd=0.2), 3, RULE), 10, 1)
    cells = futures.fishery.cells.chosen()
    biomass = BIOMASS.series(futures, cells, "year")
    expected = np.interp(biomass[4:-1] / biomass[:5].mean() * futures.draws.survey, [0.5, 1.5], [0.2, 2])
    assert EFFORT.series(futures.ahead, cells, "year") / 6000 == pytest.approx(expected)


def test_with_a_date_it_replays_the_recorded_years():
    assert yearly(run(spawning(), RULE | {"from": "2003-01"}).effort)[:4] / 6000 == pytest.approx([1, 1, 1, 1.1])


def test_it_reads_as_a_sentence():
    rule = Strategy("x", [RULE | {"max_change": 0.1, "sectors": ["commercial"]}]).rules[0]
    assert rule.in_words(build(spawning())) == (
        "Each future year, set commercial effort in all cells by last year's fishable biomass of all ages: 200% of "
        "usual at 150% or more of its mean for 2000 to 2004, falling to 20% of usual at 50%, changing by at most 20% "
        "of usual a year."
    )


@pytest.mark.parametrize(
    ("keys", "years", "message"),
    [
        ({}, 0, "rule 1, from: .* add future years"),
        ({"limit": 2}, 2, r"limit \(2\) must not be above trigger"),
        ({"trigger": 80}, 2, "shares of the reference level"),
        ({"maximum": 500}, 2, 'for tonnes, set control to "quota"'),
        ({"indicator": "cpue"}, 2, "needs the fleet"),
        ({"indicator": "cpue", "fleet": "lime"}, 2, "rule 1, fleet: .*line"),
        ({"indicator": "cpue", "fleet": "seine"}, 2, "did not fish"),
        ({"reference_years": [2003, 2005]}, 2, "rule 1, reference_years: 2005 is not among"),
    ],
)
def test_a_rule_that_cannot_work_is_refused(keys, years, message):
    with pytest.raises(InputError, match=message):
        run_on(spawning(), years, RULE | keys)


@pytest.mark.parametrize("mode", ["race", "spread"])
@pytest.mark.parametrize(("first", "months"), [(1, None), (5, None), (11, None), (12, None), (6, [3, 4, 5, 6])])
def test_a_quota_that_begins_within_a_year_starts_from_a_whole_years_landings(first, months, mode):
    keys = {"control": "quota", "trigger": 0.1, "limit": 0, "maximum": 1000, "max_change": 0.01, "mode": mode}
    outcome = run_on(spawning(), 3, RULE | keys | {"from": f"2005-{first:02}"} | ({"months": months} if months else {}))
    landed = outcome.catch_t[48:60, 0][np.subtract(months or range(1, 13), 1)].sum()
    assert [each.quota_t for each in uptakes(outcome)] == pytest.approx(landed + np.array([10, 20, 30]))

"""Known catches (removals), recruits from an unfished level, and a depleted start."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import whitsim
from tests.support.cases import build, catch_only, months_of, plain, run, run_on, spawning, varied
from whitsim import InputError
from whitsim.evaluation.summary.diagnostics import notes
from whitsim.model.estimates import Factors
from whitsim.model.futures.recruitment import Past
from whitsim.model.replicates.blocks import Blocks
from whitsim.model.replicates.ensemble import run_futures
from whitsim.model.variables import CATCH, CATCH_RATE, DEPLETION, EFFORT, EGGS, RECRUITMENT


def yearly(outcome, variable, fleets=None):
    return variable.series(outcome, outcome.fishery.cells.chosen(), "year", fleets)


@settings(max_examples=12)
@given(st.integers(0, 1000), st.floats(0, 30), st.floats(0, 10), st.floats(0, 1))
def test_every_row_is_landed_and_other_effort_is_as_listed(seed, north, south, month):
    case = varied(seed)
    case["size_limits"] = []
    case["removals"] = [
        {"year": 2001, "region": "North", "sector": "commercial", "catch_t": north},
        {"year": 2001, "cell": 3, "fleet": "seine", "catch_t": south},
        {"month": months_of(case)[30], "catch_t": month},
    ]
    outcome = run(case)
    landed, listed = outcome.fleet_catch_t, outcome.fishery.listed_effort
    found = [landed[12:24, :2, :2].sum(), landed[12:24, 2, 1].sum(), landed[30].sum()]
    assert found == pytest.approx([north, south, month], rel=1e-8, abs=1e-12)
    assert (outcome.effort[:30, :, 2] == listed[:30, :, 2]).all()


@pytest.mark.parametrize("equation", ["linear", "baranov"])
def test_listing_the_catches_that_the_effort_takes_changes_nothing(equation):
    case = plain(catch_equation=equation, abundance_exponent=1)
    before = run(case)
    catches = zip(months_of(case), before.catch_t[:, 0].tolist(), strict=True)
    case["removals"] = [{"month": month, "catch_t": tonnes} for month, tonnes in catches]
    case["effort"] = [row | {"effort": 7} for row in case["effort"]]
    after = run(case)
    assert after.effort == pytest.approx(before.effort, rel=1e-6)
    assert after.biomass_t == pytest.approx(before.biomass_t, rel=1e-6)


def test_a_years_tonnes_are_shared_among_its_months_by_the_patterns_h():
    case = catch_only([78], month_selectivity=list(range(1, 13)))
    assert run(case).catch_t[:, 0] == pytest.approx(range(1, 13))
    case["effort"] = [{"month": month, "cell": 1, "fleet": "trawl", "effort": 5} for month in ("2000-01", "2000-12")]
    assert run(case).catch_t[:, 0] == pytest.approx([6, *[0] * 10, 72])


def test_what_the_cap_prevents_is_carried_to_the_rows_next_month_and_no_further():
    """The year's recruits enter in July, so the first half of it cannot land its share."""
    case = plain(effort={}, birth_month=7, natural_mortality=6)
    case["removals"] = [{"year": 2001, "catch_t": 30}, {"month": "2003-06", "catch_t": 40}]
    outcome = run(case)
    assert outcome.catch_t[12:24].sum() == pytest.approx(30)
    assert outcome.catch_t[17, 0] == pytest.approx(0.95 * outcome.biomass_t[17, 0])
    assert outcome.catch_t[18, 0] == pytest.approx(7 * 2.5 - outcome.catch_t[12:18].sum())
    assert not outcome.catch_t[42:].any()
    assert outcome.fishery.known_catches.shortfall_t == pytest.approx([0, 40 - 0.95 * outcome.biomass_t[41, 0]])
    assert notes(outcome)[0].startswith("The stock is too small to land its known catches")


@pytest.mark.parametrize("edit", [{"natural_mortality": 0.2}, {"steepness": 0.4}, {"start_depletion": 0.7}])
def test_the_past_lands_its_catches_after_any_edit(edit):
    case = catch_only(**edit)
    assert yearly(run(case), CATCH) == pytest.approx([row["catch_t"] for row in case["removals"]])


def test_a_strategy_acts_on_the_effort_found_and_the_future_repeats_its_last_three_years():
    outcome = run_on(catch_only(), 2, {"kind": "effort", "factor": 0.5, "from": "2011-12", "to": "2011-12"})
    assert outcome.catch_t[143, 0] == pytest.approx(40 / 24)
    found = outcome.fishery.effort[108:144].reshape(3, 12).mean(axis=0)
    assert outcome.effort[144:156, 0, 0] == pytest.approx(found)


def test_a_fleet_that_is_known_only_by_its_catches_has_no_effort_or_catch_rate():
    case = plain(effort={"angler": 100}) | {"removals": [{"year": 2001, "fleet": "line", "catch_t": 50}]}
    outcome = run(case)
    line = outcome.fishery.fleets.chosen(gears=["hook"])
    assert np.isnan([yearly(outcome, each, line) for each in (EFFORT, CATCH_RATE)]).all()
    assert yearly(outcome, EFFORT) == pytest.approx([1200] * 5)


def test_listed_days_are_not_shown_until_the_catchability_is_a_real_one():
    case = catch_only([30, 30]) | {"effort": [{"year": 2000, "cell": 1, "fleet": "trawl", "effort": 900}]}
    outcome = run(case)
    assert np.isnan(yearly(outcome, EFFORT)).all()
    case["fleets"][0]["catchability"] = float(re.search(r"about (\S+) would", notes(outcome)[0])[1])
    assert yearly(run(case), EFFORT)[0] == pytest.approx(900, rel=0.05)
    assert not build(case).notes


def test_a_survey_takes_no_part_of_a_catch_that_names_no_fleet():
    case = catch_only([10])
    case["fleets"].append({"fleet": "research", "sector": "Survey", "gear": "trawl"})
    assert run(case).fleet_catch_t.sum(axis=(0, 1)) == pytest.approx([10, 0])


@pytest.mark.parametrize("without", ["any effort", "a fleet's", "a year's"])
def test_observed_catches_that_have_no_effort_are_landed_and_that_is_said_first(without):
    case = plain(effort={"line": 100, "seine": 100})
    is_gone = {
        "any effort": lambda row: True,
        "a fleet's": lambda row: row["fleet"] == "seine",
        "a year's": lambda row: row["month"].startswith("2002"),
    }[without]
    gone = [row for row in case["effort"] if is_gone(row)]
    case["catch"] = [{key: row[key] for key in ("month", "cell", "fleet")} | {"catch_t": 2} for row in case["effort"]]
    case["effort"] = [row for row in case["effort"] if not is_gone(row)]
    outcome = run(case)
    landed = [
        outcome.fleet_catch_t[months_of(case).index(row["month"]), 0, int(row["fleet"] == "seine")] for row in gone
    ]
    assert landed == pytest.approx([2] * len(gone))
    assert f"{2 * len(gone)} t" in notes(outcome)[0]


def test_a_notable_catch_in_a_month_that_lacks_its_effort_is_pointed_out():
    case = plain(effort={"line": 100, "angler": 100})
    case["catch"] = [{"month": "2000-01", "cell": 1, "fleet": "line", "catch_t": 9}]
    assert not build(case).notes
    del case["effort"][0]
    assert "9 t in months and cells where its gear has no effort" in build(case).warnings[0]


def test_a_fishery_with_no_fishing_at_all_says_so_first():
    assert notes(run(plain(effort={}), {"kind": "size_limit", "mm": 300}))[0].startswith("Nothing is caught")


def on_the_curve(cells=1, **keys):
    """`spawning`, with a million unfished recruits to each cell in place of listed ones."""
    case = spawning(cells=cells, **keys) | {"recruitment": []}
    case["cells"] = [row | {"unfished_recruits": 1e6} for row in case["cells"]]
    return case


def beverton_holt(depletion, steepness=0.75):
    return 1e6 * 4 * steepness * depletion / (1 - steepness + (5 * steepness - 1) * depletion)


UNFISHED_EGGS = 1e9 * math.exp(-0.1) / (1 - math.exp(-0.6))


def test_it_starts_unfished_and_each_cohort_follows_the_curve_and_its_deviation_unless_it_is_listed():
    case = on_the_curve()
    case["recruitment"] = [
        {"cohort": 1990, "cell": 1, "recruits": 5},
        {"cohort": 2001, "cell": 1, "deviation": 0.5},
        {"cohort": 2003, "cell": 1, "recruits": 7e5, "deviation": 9},
        {"cohort": 2005, "cell": 1, "deviation": 2},
    ]
    outcome = run_on(case, 3)
    assert outcome.numbers[0, 0] == pytest.approx(1e6 / (1 - math.exp(-0.6)))
    eggs = yearly(outcome, EGGS)
    assert yearly(outcome, DEPLETION) == pytest.approx(eggs / UNFISHED_EGGS)
    expected = beverton_holt(np.array([1, *eggs[:-1] / UNFISHED_EGGS])) * [1, 1, 0.5, 1, 0, 1, 2, 1]
    expected[4] = 7e5
    assert yearly(outcome, RECRUITMENT) == pytest.approx(expected)


@pytest.mark.parametrize("depletion", [0.9, 0.35, 0.05])
def test_a_depleted_start_is_an_equilibrium_on_the_curve(depletion):
    outcome = run(on_the_curve(start_depletion=depletion))
    fishery, h = outcome.fishery, outcome.fishery.starting_effort[0, 0, 0] * 1e-4
    survival = (1 - h) * math.exp(-0.05)
    assert 1000 * beverton_holt(depletion) * survival**2 / (1 - survival**12) == pytest.approx(
        depletion * UNFISHED_EGGS
    )
    assert outcome.recruits[0, 0] == pytest.approx(beverton_holt(depletion))
    assert outcome.numbers[0, 0] == pytest.approx(beverton_holt(depletion) / (1 - survival**12))
    assert (fishery.effort[..., 0] == 500).all()


@pytest.mark.parametrize("one_stock", [False, True])
def test_a_region_lives_on_its_own_eggs_unless_all_are_one_stock(one_stock):
    case = on_the_curve(cells=2, one_stock=one_stock)
    case["cells"][1]["region"] = "Far"
    case["growth"] = [{key: value for key, value in row.items() if key != "region"} for row in case["growth"]]
    case["effort"] = [row for row in case["effort"] if row["cell"] == 1]
    outcome = run(case)
    depletion = outcome.eggs[38] / UNFISHED_EGGS
    assert outcome.recruits[48] == pytest.approx(
        beverton_holt(np.full(2, depletion.mean()) if one_stock else depletion)
    )
    case["cells"][1]["egg_intercept"] = 10
    assert any("Far has 50% of the recruits but 1.0%" in note for note in build(case).notes) != one_stock


@pytest.mark.parametrize("birth_month", [1, 6])
def test_futures_summed_from_cohorts_equal_those_run_one_by_one(birth_month):
    case = catch_only(birth_month=birth_month, recruit_age=3 if birth_month > 1 else 13)
    case["recruitment"] = [{"cohort": 2013, "cell": 1, "deviation": 0.3}, {"cohort": 2014, "cell": 1, "recruits": 1e5}]
    quota = {"kind": "quota", "tonnes": 1e9}
    summed, each = (run_futures(run_on(case, 6, *rules), 20, 1, blocks=Blocks(size=7)) for rules in ([], [quota]))
    assert summed.ahead.weights is not None
    assert each.ahead.weights is None
    for variable in (CATCH, DEPLETION, RECRUITMENT):
        np.testing.assert_allclose(yearly(summed, variable), yearly(each, variable), rtol=1e-9)
    assert np.ptp(yearly(each, DEPLETION)[-1]) > 0.05


def test_each_draw_of_an_assessments_estimates_lands_the_known_catches():
    case = spawning(effort={"line": 500, "angler": 300})
    case["removals"] = [{"year": year, "fleet": "line", "catch_t": 100} for year in range(2001, 2005)]
    case["covariance"] = [
        {"parameter": "recruitment", "cohort": 1999, "cell": 1, "cholesky": "0.2"},
        {"parameter": "catchability", "fleet": "line", "cholesky": "0.1 0.3"},
    ]
    fishery = build(case)
    past = Past(fishery, Factors.of(fishery, fishery.covariance.parameters, np.array([[0.3, -0.2], [0.5, -0.4]])))
    line, anglers = (yearly(past.history, CATCH, fishery.fleets.chosen(gears=[gear])) for gear in ("hook", "rod"))
    assert line[1:] == pytest.approx(np.full((4, 2), 100))
    assert anglers[-1, 0] > 1.3 * anglers[-1, 1]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            [{"year": 2001}, {"month": "2001-03", "cell": 1}],
            "entry 2: this overlaps the earlier row for all fleets, 2001",
        ),
        ([{"year": 1999}], "fishing year 1999 is outside the run"),
        ([{"month": "2031-01"}], "outside the run"),
        ([{}], "give a month or a fishing year"),
        ([{"year": 2001, "month": "2001-01"}], "but not both"),
        ([{"year": 2001, "fleet": "angler", "sector": "commercial"}], "is not in the sector"),
        ([{"year": 2001, "region": "Cost"}], "did you mean 'Coast'"),
    ],
)
def test_a_catch_that_cannot_be_placed_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        build(plain() | {"removals": [row | {"catch_t": 5} for row in rows]})


def test_a_start_that_cannot_be_made_is_refused_with_the_cause():
    refuge = on_the_curve(cells=2, start_depletion=0.3)
    refuge["effort"] = [row for row in refuge["effort"] if row["cell"] == 1]
    for case, message in (
        (spawning(start_depletion=0.5), "needs unfished_recruits"),
        (on_the_curve(start_depletion=0.5, effort={}), "that year has none"),
        (refuge, "out of its reach"),
        (catch_only(spawning_output="eggs"), "needs fish that spawn"),
        (plain() | {"recruitment": []}, "give the cells unfished_recruits, or list a recruitment table"),
    ):
        with pytest.raises(InputError, match=message):
            build(case)


def mistaken(table, row=None, **settings):
    case = catch_only(**settings)
    if table == "growth":
        return case | {table: [case[table][0] | row]}
    return case | {table: row or []}


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (mistaken("schedules", [{"quantity": "natural mortality", "by": "age", "at": 1, "value": 0.4}]), "0.12 a year"),
        (mistaken("curves"), "No maturity is given"),
        (mistaken("recruitment", [{"cohort": 2003, "cell": 1, "deviation": 120}]), "it is a multiplier"),
        (mistaken("recruitment", [{"cohort": 2003, "cell": 1, "recruits": 600}]), "single fish"),
        (mistaken("growth", {"s0": 10, "s1": 1}), "a CV of 10% is 0.1"),
        (mistaken("movement", plus_age=20), "It is in months"),
        (catch_only([0.02, 0.04]), "Check that the catches are in tonnes"),
        (catch_only([20_000, 40]), "too small to land"),
        (mistaken("removals", [{"year": 2000, "catch_t": 30}]), "no known catch and no effort in 2001"),
    ],
)
def test_a_likely_mistake_leads_the_cautions_of_every_result(case, words):
    fishery, cut = build(case), whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.5}])
    assert words in whitsim.simulate(fishery).notes[0]
    for result in (whitsim.reference_points(fishery), whitsim.sweep(fishery, cut, {"factor": "0.5,1"})):
        assert words in result.cautions[0]
    assert words in " ".join(str(whitsim.compare(fishery, [cut])).split())
    assert not build(catch_only()).notes

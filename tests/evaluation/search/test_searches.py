"""Sweeps, solutions and rankings, against closed forms and plain runs."""

import math
from statistics import NormalDist

import pytest
from scipy.optimize import brentq

import whitsim
from tests.support.cases import build, varied
from tests.support.searches import EFFORT, SETTLED, eggs_share, spawners, steady, strategy
from whitsim import rank, solve, sweep
from whitsim.errors import InputError
from whitsim.evaluation.search.parameters import PARAMETERS, with_parameter
from whitsim.model.outcome import unchanged
from whitsim.presentation.formatting import format_number

STEADY = steady()
RULE = strategy({"kind": "harvest_rule", "trigger": 0.8, "limit": 0.3, "maximum": 1})


def yearly(fishery, variable, rule, years):
    return whitsim.simulate(fishery, strategy(rule), years=years).series(variable).iloc[-years:]


def test_a_sweep_follows_the_closed_form():
    table = sweep(STEADY, EFFORT, {"factor": "0:2:0.5"}, **SETTLED).table
    expected = [eggs_share(factor) for factor in (0, 0.5, 1, 1.5, 2)]
    assert table.eggs.tolist() == pytest.approx(expected, rel=1e-5)
    assert table["eggs.change"].tolist() == pytest.approx([each - eggs_share(1) for each in expected], abs=1e-5)


def test_every_point_has_the_same_futures_and_the_error_of_their_mean():
    table = sweep(STEADY, EFFORT, {"factor": [0.999, 1]}, years=1, replicates=2000).table
    assert table.loc[1, ["catch.change", "catch.change_se"]].tolist() == pytest.approx([0, 0], abs=1e-9)
    assert 0 < table.loc[0, "catch.change_se"] < table.loc[0, "catch.se"] / 500
    # In the first year only the new cohort is uncertain, and it is lognormal.
    spread = math.exp(-1.1) / spawners(0) * math.sqrt(math.exp(0.3**2) - 1)
    assert table.loc[1, "eggs.se"] == pytest.approx(spread / math.sqrt(2000), rel=0.06)


def test_two_fields_give_a_heat_map_with_the_second_rising_upward():
    both = strategy({"kind": "effort", "factor": 1}, {"kind": "effort", "factor": 1})
    found = sweep(STEADY, both, {"1.factor": [0.5, 1, 2], "2.factor": [0.2, 3]}, metrics="eggs", **SETTLED)
    (heat,) = found._finding.plots
    assert (list(heat.x.categories), list(heat.y.categories)) == (["50%", "100%", "200%"], ["300%", "20%"])
    assert heat.values.ravel() == pytest.approx([eggs_share(up * x) for up in (3, 0.2) for x in (0.5, 1, 2)], rel=1e-5)


def test_a_value_that_makes_no_strategy_is_named():
    with pytest.raises(InputError, match=r"at factor=11 .*must be 10 or less"):
        sweep(STEADY, EFFORT, {"factor": "1,11"}, years=1)
    with pytest.raises(InputError, match=r"limit=0\.9, .*must not be above trigger"):
        sweep(STEADY, RULE, {"limit": "0.2,0.9", "trigger": "0.4,0.8"}, years=1)
    with pytest.raises(InputError, match="other field sets too"):
        sweep(STEADY, EFFORT, {"factor": 1, "effort.factor": 2}, years=1)


def test_a_pair_that_does_not_go_together_is_left_blank_and_named():
    found = sweep(STEADY, RULE, {"limit": "0.2,0.6", "trigger": "0.4,0.8"}, years=2)
    assert found.table.catch.isna().tolist() == found.table.problem.notna().tolist() == [False, False, True, False]
    assert "1 of the 4 points could not be run: 60% with 40%" in found.cautions[0]


def test_missing_values_and_a_rewritten_past_are_explained():
    always = whitsim.Strategy("Always", [{"kind": "effort", "factor": 1}])
    cautions = sweep(STEADY, always, {"factor": [0, 1]}, metrics="catch_rate:commercial", years=1).cautions
    assert "there is no fishing: at 0%" in cautions[0]
    assert "begin each rule in January 2005" in cautions[1]


@pytest.mark.parametrize(("goal", "rounded"), [("eggs >= 40%", math.floor), ("eggs <= 40%", math.ceil)])
def test_the_answer_is_the_closed_form_rounded_to_the_safe_side(goal, rounded):
    exact = brentq(lambda factor: eggs_share(factor) - 0.4, 0, 1)
    found = solve(STEADY, EFFORT, "factor=0:1", goal, **SETTLED)
    assert found.figures["value"] == found.strategy.rules[0].factor == rounded(1000 * exact) / 1000
    assert abs(found.figures["fails_at"] - found.figures["value"]) == pytest.approx(0.001)
    assert found.figures["clearly_met_at"] is None
    assert found.strategy.name == "Effort change from search"


def test_a_goal_in_nine_futures_of_ten_is_the_lognormal_quantile_within_its_stated_error():
    poor_year = math.exp(NormalDist(-(0.3**2) / 2, 0.3).inv_cdf(0.1))
    older = math.exp(-1.2) / (1 - math.exp(-1.2))
    exact = brentq(lambda factor: (older + poor_year) * math.exp(-0.55 * (1 + factor)) / spawners(0) - 0.4, 0, 1)
    found = solve(STEADY, EFFORT, "factor=0:1", "lowest_eggs >= 40% in 9 of 10", years=1, replicates=4000).figures
    assert found["clearly_met_at"] < min(exact, found["value"])
    assert max(exact, found["value"]) < found["clearly_fails_at"] < found["clearly_met_at"] + 0.05
    assert found["reached"] >= 0.9


def test_the_quota_that_holds_a_settled_stock_steady_is_its_catch():
    quota = strategy({"kind": "quota", "tonnes": 100, "mode": "spread", "max_factor": 3})
    catch = whitsim.simulate(STEADY).series("catch_t").iloc[-1]
    found = solve(STEADY, quota, {"tonnes": (0, 2 * round(catch))}, "eggs >= recent", years=3).figures
    assert found["value"] <= catch < found["fails_at"] <= 1.01 * found["value"]


def test_an_answer_for_biomass_gives_the_tonnes_that_are_held_and_their_drift():
    found = solve(STEADY, EFFORT, "factor=0.5:1", "biomass >= 110% of recent", years=3)
    tonnes = whitsim.simulate(STEADY, found.strategy, years=3).series("biomass_t").to_numpy()
    assert f"fishable biomass averages {format_number(tonnes[-3:].mean())} t" in found.meaning
    assert f"against {format_number(tonnes[-6:-3].mean())} t" in found.meaning
    assert f"from {format_number(tonnes[-3])} t in 2005 to {format_number(tonnes[-1])} t in 2007" in found.cautions[0]
    assert "different size limits" not in " ".join(found.cautions)
    longer = strategy({"kind": "effort", "factor": 1}, {"kind": "size_limit", "mm": 350})
    assert "different size limits" in " ".join(
        solve(STEADY, longer, "factor=0:0.1", "biomass >= 50% of recent", years=1).cautions
    )


def test_a_goal_met_everywhere_or_nowhere_says_so():
    everywhere = solve(STEADY, EFFORT, "factor=0:0.3", "catch <= baseline", years=2)
    assert (everywhere.figures["met"], everywhere.figures["value"]) == ("everywhere", 0.3)
    assert "only the end of the range" in everywhere.cautions[0]
    nowhere = solve(STEADY, EFFORT, "factor=0.5:1", "eggs >= 99%", years=2)
    assert (nowhere.figures["met"], nowhere.figures["value"], nowhere.strategy) == ("nowhere", None, None)
    assert "The nearest is 50% of usual" in nowhere.meaning


def test_a_quota_that_is_not_caught_is_not_passed_off_as_safe():
    catch = whitsim.simulate(STEADY).series("catch_t").iloc[-1]
    found = solve(
        STEADY, strategy({"kind": "quota", "tonnes": 1}), {"tonnes": (0, 4 * catch)}, "eggs >= recent", years=1
    )
    assert "only 25% of the quota is landed" in found.cautions[0]
    assert "widen" not in " ".join(found.cautions)


def test_a_tie_meets_at_least_but_not_above():
    values = [
        solve(STEADY, EFFORT, "factor=0:1", f"eggs {sign} baseline", years=1).figures["value"] for sign in (">=", ">")
    ]
    assert values[0] == 1
    assert 0.99 <= values[1] < 1


def test_each_stretch_of_a_dome_is_found():
    fishery = steady(steepness=0.9)
    level = round(yearly(fishery, "catch_t", {"kind": "effort", "factor": 0.5}, 12).mean())
    found = solve(fishery, EFFORT, "factor=0:10", f"catch <= {level}", years=12)
    (start, rising), (falling, end) = found.figures["stretches"]
    assert (start, end, found.figures["value"]) == (0, 10, falling)
    assert "2 separate stretches" in found.cautions[0]
    for inside, outside in ((rising, rising + 0.001), (falling, falling - 0.01)):
        catches = [
            yearly(fishery, "catch_t", {"kind": "effort", "factor": each}, 12).mean() for each in (inside, outside)
        ]
        assert catches[0] <= level < catches[1]
    assert solve(fishery, EFFORT, "factor=0:1", f"catch <= {level}", find="smallest", years=12).figures["value"] == 0


def test_a_whole_number_is_solved_in_whole_numbers():
    fishery = steady({"angler": 1000})
    catches = [yearly(fishery, "catch_t", {"kind": "bag_limit", "fish": fish}, 1).mean() for fish in (37, 38)]
    bag = strategy({"kind": "bag_limit", "fish": 5})
    found = solve(fishery, bag, "fish=0:100", f"catch <= {sum(catches) / 2}", years=1)
    assert (found.strategy.rules[0].fish, found.figures["fails_at"]) == (37, 38)


def test_a_ranking_follows_the_closed_form_for_the_metric_and_its_difference():
    found = rank(STEADY, EFFORT, ["recruitment", "catchability", "natural_mortality=0.3:0.9"], metric="eggs", **SETTLED)
    table = found.table.set_index("parameter")
    assert table.index.tolist() == ["natural_mortality", "catchability", "recruitment"]
    assert table.value_at_high.tolist() == pytest.approx([eggs_share(0.5, 0.9), eggs_share(0.6), eggs_share(0.5)], 1e-5)
    assert table.change_at_low["catchability"] == pytest.approx(eggs_share(0.4) - eggs_share(0.8), 1e-4)
    assert "rests most on natural mortality" in found.meaning
    assert "never changes sign" in found.meaning
    swing = next(each for each in found._finding.tables[0].columns if each.heading == "Swing (points)")
    assert swing.values[1] == pytest.approx(100 * (eggs_share(0.4) - eggs_share(0.6)), 1e-4)
    assert any("not refitted" in caution for caution in found.cautions)


def test_a_ranking_says_when_the_strategy_s_effect_could_turn_round():
    # With far more catchable fish the stock is overfished, and a cut then lands more.
    found = rank(STEADY, EFFORT, {"catchability": (1, 6)}, **SETTLED)
    assert found.figures["change"] < 0 < found.table.change_at_high[0]
    assert "changes sign with catchability" in found.meaning


def test_an_end_that_cannot_be_run_is_named():
    found = rank(steady(steepness=0.75), None, {"steepness": (0.21, 0.9)}, years=2)
    assert found.table.value_at_low.isna().all()
    assert "Steepness at 0.21 has no result" in found.cautions[0]
    with pytest.raises(InputError, match="without future years and replicates"):
        rank(STEADY, None, "recruitment_sd", years=2)


def test_every_parameter_changes_nothing_at_its_own_value_and_something_at_the_end_of_its_range():
    fishery = build(varied(3))
    catch = unchanged(fishery).catch_t
    for parameter in (each for each in PARAMETERS if each.applies(fishery, is_uncertain=False)):
        own, high = (
            unchanged(with_parameter(fishery, parameter.name, value)).catch_t
            for value in (parameter.base_value(fishery), parameter.span(fishery)[1])
        )
        assert own == pytest.approx(catch, rel=1e-9), parameter.name
        assert high != pytest.approx(catch, rel=1e-4), parameter.name

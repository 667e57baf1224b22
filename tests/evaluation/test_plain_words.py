"""A proposal's trade-off in sentences."""

import numpy as np

import whitsim
from tests.support.cases import build, plain
from whitsim.evaluation.proposals import evaluate_proposals, without_idle_rules
from whitsim.evaluation.summary.report import trade_off_of
from whitsim.model.outcome import simulate
from whitsim.model.runs import baseline_of, run_in
from whitsim.model.variables import CATCH


def words(fishery, *rules):
    found = trade_off_of(simulate(fishery, whitsim.Strategy("S", rules)), fishery.calendar.fishing_years)
    return " ".join([found.headline, *(point.sentence for point in found.points)])


def test_a_closed_sector_loses_all_and_the_other_gains(four_bays):
    said = words(four_bays, {"kind": "closure", "sectors": ["commercial"]})
    assert "Commercial catch falls 100%; recreational catch rises" in said
    assert ", but egg production rises" in said
    assert "In 2000–01 alone, catch falls" in said


def test_a_region_that_loses_is_not_hidden_by_the_total(four_bays):
    shut, more = {"kind": "closure", "regions": ["West"]}, {"kind": "effort", "regions": ["East"], "factor": 1.2}
    assert "But egg production falls in East." in words(four_bays, shut, more)
    assert "But" not in words(four_bays, shut)


def test_a_new_size_limit_says_which_biomass_is_meant(four_bays):
    said = "Fishable biomass in 2000–01 to 2005–06 counts only fish over the new size limit"
    assert said in words(four_bays, {"kind": "size_limit", "mm": 340})
    assert said not in words(four_bays, {"kind": "closure"})


def test_a_median_change_that_is_not_the_gap_between_the_medians_is_explained():
    project = whitsim.Project(build(plain(recruitment_sd=1.0)), years=4, replicates=4)
    cells, years = project.fishery.cells.chosen(), range(2005, 2009)
    typical = CATCH.average(simulate(project.fishery, whitsim.Strategy("None")), cells, years)
    futures = run_in(project, whitsim.Strategy("S", [{"kind": "quota", "tonnes": 0.8 * typical, "from": "2005-01"}]))
    before, after = (CATCH.averages(run, cells, years) for run in (baseline_of(futures), futures))
    gap, change = 1 - np.median(after) / np.median(before), 1 - np.median(after / before)
    said = f"middle amounts (−{gap:.1%}); compared future by future, the middle change is −{change:.1%}."
    assert said in trade_off_of(futures, years).points[0].spread


def test_rules_left_at_no_change_are_dropped_but_not_a_limit_that_undoes_another():
    fishery = build(plain(cells=2))
    same = {"kind": "size_limit", "mm": float(fishery.size_limits.max())}
    higher, exempt = same | {"mm": same["mm"] + 20}, same | {"cells": [2]}
    for given, left in (([{"kind": "effort", "factor": 1}, same], []), ([same, higher, exempt], [higher, exempt])):
        assert without_idle_rules(whitsim.Strategy("S", given), fishery) == whitsim.Strategy("S", left)


def test_proposals_are_weighed_over_the_same_years_whatever_was_known(four_bays):
    late, early = (whitsim.Strategy(start, [{"kind": "closure", "from": start}]) for start in ("2004-07", "2001-07"))
    (alone,) = known = evaluate_proposals(whitsim.Project(four_bays, [late]), lambda _: None)
    both = evaluate_proposals(whitsim.Project(four_bays, [late, early]), lambda _: None, known)
    assert (alone.years, alone.trade_off.figures[0].change) == (range(2004, 2006), -1)
    assert [each.years for each in both] == [range(2001, 2006)] * 2
    assert -1 < both[0].trade_off.figures[0].change < 0


def test_a_proposal_for_a_last_year_cut_short_does_not_hide_an_earlier_one():
    strategies = [whitsim.Strategy(start, [{"kind": "closure", "from": start}]) for start in ("2004-01", "2003-01")]
    weighed = evaluate_proposals(whitsim.Project(build(plain(end="2004-05")), strategies), lambda _: None)
    assert [each.years for each in weighed] == [range(2003, 2004)] * 2

import gc
import json
import re
import weakref
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import whitsim
from tests.support.cases import FOUR_BAYS, build, catch_only, plain, varied
from whitsim.evaluation.comparison import evaluate as standings_module
from whitsim.evaluation.comparison.evaluate import PerformanceCache, dominates, gains_of
from whitsim.evaluation.comparison.report import comparison_findings, futures_findings
from whitsim.evaluation.comparison.report_gains import gains_and_losses, gains_shading
from whitsim.evaluation.comparison.report_kobe import kobe
from whitsim.evaluation.comparison.report_scorecard import scorecard, trade_off
from whitsim.evaluation.maps import CLOSED
from whitsim.evaluation.metrics.catalogue import metric_named
from whitsim.evaluation.metrics.evaluate import Score, estimate_score
from whitsim.evaluation.metrics.report import margin_of_error, metric_column
from whitsim.evaluation.status.report import reference_finding
from whitsim.files.export.findings import finding_json, finding_text
from whitsim.model.project import Project
from whitsim.model.strategy import Strategy
from whitsim.presentation.tables import ColumnFormat


def laying(**settings):
    case = plain(**settings)
    case["cells"][0] |= {"egg_slope": 500, "egg_intercept": 0}
    return case


def effort(name, factor, **scope):
    return Strategy(name, [{"kind": "effort", "factor": factor, "from": "2006-07", **scope}])


@pytest.fixture(scope="module")
def project(four_bays):
    assert four_bays.calendar.in_words().endswith("June 2006")
    shut = Strategy("Shut", [{"kind": "closure", "cells": [1], "from": "2006-07"}])
    return Project(four_bays, [effort("Cut", 0.3), effort("Same", 1), shut], years=6, replicates=120)


@pytest.fixture(scope="module")
def view(project):
    return PerformanceCache().evaluate(project).select()


def column(table, heading):
    return next(each for each in table.columns if each.heading.startswith(heading))


def test_only_clear_differences_are_shaded(view):
    overview, fishing, *_ = scorecard(view).tables
    assert list(overview.columns[0].values) == ["Baseline", "Cut", "Same", "Shut", "Monte Carlo error"]
    catch, eggs = column(overview, "Catch"), column(overview, "Eggs against unfished")
    assert catch.shades[1] < 0.5 < eggs.shades[1]
    assert column(overview, "Chance under the limit").shades[1] > 0.5
    for each in (*overview.columns[1:], *fishing.columns[1:]):
        assert each.shades[0] is each.shades[2] is None
    assert float(catch.values[-1][2:]) == pytest.approx(2 * max(each.error for each in view.scores("catch")), rel=0.1)
    assert [each.heading for each in overview.columns if "East" in each.heading] == ["Eggs against unfished: East"]


def test_a_change_in_a_percentage_is_in_points(view):
    eggs = column(scorecard(view).tables[0], "Eggs against unfished").values
    change = column(scorecard(view, "change").tables[0], "Eggs against unfished")
    assert (change.heading, change.style) == ("Eggs against unfished (points)", "number")
    assert change.values[1] == pytest.approx(100 * (eggs[1] - eggs[0]))
    assert "%" not in change.values[-1]


def test_figures_that_could_mislead_are_unshaded_or_explained(four_bays):
    limit = Strategy("Longer", [{"kind": "size_limit", "mm": 350, "from": "2006-07"}])
    view = (
        PerformanceCache()
        .evaluate(Project(four_bays, [effort("Hair", 0.9999), effort("Stop", 0), limit], years=2))
        .select()
    )
    _, fishing, stock, *_ = scorecard(view).tables
    assert view.scores("eggs")[1].direction == 1
    assert {each.shades[1] for table in (fishing, stock) for each in table.columns[1:]} == {None}
    assert column(scorecard(view, "change").tables[0], "Catch").values[1] == 0
    assert column(fishing, "Year-to-year").values[2] == pytest.approx(2)
    assert "no catch is 200%" in fishing.note
    assert "with Longer, this share can rise while the tonnes fall" in stock.note


def test_a_trace_is_not_written_as_if_it_were_measured(four_bays):
    catch = metric_named(four_bays, "catch")
    for values, expected in (([799.99997, 800.00001], ["800.0", "800.0"]), ([872.14, 0.00003], ["872.1", "0.0"])):
        shown = metric_column(catch, values)
        assert list(map(ColumnFormat(shown).words, shown.values)) == expected
    assert margin_of_error(catch, [Score(800, 0.000015)]) == "± 0.1"


def test_a_replay_matches_the_expected_yearly_catches(four_bays):
    closure = whitsim.load_strategy(FOUR_BAYS / "strategies/closure.toml")
    replay = PerformanceCache().evaluate(Project(four_bays, [closure], replicates=50)).select()
    yearly = pd.read_csv(FOUR_BAYS / "expected_yearly.csv").query(f"fishing_year >= {replay.term.years[0]}")
    expected = yearly.groupby("strategy").catch_t.sum() / len(replay.term.years)
    assert [each.value for each in replay.scores("catch")] == pytest.approx(
        expected[["none", "closure"]].tolist(), rel=1e-3
    )
    text = "".join(map(finding_text, comparison_findings(replay)))
    assert "replay" in text
    assert "Chance" not in text
    assert "±" not in text


def test_a_depleted_region_and_a_head_start_are_pointed_out(four_bays):
    rules = [
        {"kind": "effort", "factor": 3, "regions": ["West"], "from": "2006-07"},
        {"kind": "effort", "factor": 0, "regions": ["East"]},
    ]
    cautions = scorecard(
        PerformanceCache().evaluate(Project(four_bays, [Strategy("Swap", rules)], years=6)).select()
    ).cautions
    assert re.match(r"Eggs in West fall under the limit in \d+% of years with Swap\.", cautions[0])
    assert "recorded years in Swap" in cautions[1]
    assert "July 2006" in cautions[1]
    # One that empties the whole fishery hides nothing, but is named too, or Swap would seem to be the only danger.
    worse = Strategy("Worse", [{"kind": "effort", "factor": 10, "from": "2006-07"}])
    both = PerformanceCache().evaluate(Project(four_bays, [Strategy("Swap", rules), worse], years=6)).select()
    assert re.match(r"Eggs in West .* with Swap and \d+% with Worse\.", scorecard(both).cautions[0])


def test_a_catch_held_at_its_cap_in_the_recorded_years_is_a_caution_over_futures_too():
    case = laying()
    case["effort"][0]["effort"] = 1e6
    found = scorecard(PerformanceCache().evaluate(Project(build(case), years=1, replicates=2)).select())
    assert "Under Baseline, the catch was at times held to 95%" in " ".join(found.cautions)


def test_dominance_needs_a_clear_lead_and_no_loss(four_bays):
    metrics = metric_named(four_bays, "catch"), metric_named(four_bays, "catch_change")
    luck, noise = np.arange(100.0), np.tile([5.0, -5.0], 50)

    def pair(more_catch, more_change):
        return estimate_score(luck + more_catch, None, False), estimate_score(luck + more_change, None, False)

    assert dominates(pair(1, 0), pair(0, 0), metrics)
    assert dominates(pair(0, -1), pair(0, 0), metrics)
    assert not dominates(pair(0, 0), pair(0, 0), metrics)
    assert not dominates(pair(1, 1), pair(0, 0), metrics)
    assert not dominates(pair(0.1 + noise, 0), pair(0, 0), metrics)


def test_the_trade_off_rings_the_beaten_and_names_what_it_cannot_plot(view):
    found = trade_off(view, "eggs", "catch_rate:commercial")
    assert "Cut" in found.figures["strategies"]["Baseline"]["dominated_by"]
    assert "Same" not in found.figures["strategies"]["Baseline"]["dominated_by"]
    labels = {marks.kind: marks.labels for marks in found.plots[0].marks}
    assert "Cut" in labels["points"]
    assert "Baseline" in labels["rings"]
    assert trade_off(view, "eggs", "quota_uptake").cautions[0].startswith("Baseline is not plotted")


def test_the_kobe_plot_agrees_with_the_chances_of_its_last_year(four_bays):
    table = PerformanceCache().evaluate(Project(four_bays, [effort("Cut", 0.2)], years=3, replicates=150))
    last = table.select("long", "east")
    shares = kobe(last).figures["strategies"]["Cut"]["last_year"]
    assert 0 < shares["green"] == pytest.approx(last.scores("kobe_green")[1].value)
    assert shares["green"] + shares["orange"] == pytest.approx(last.scores("above_target_every_year")[1].value)
    assert kobe(last).figures["strategies"]["Baseline"]["last_year"]["red"] > 0.9


def test_gains_add_up_to_the_scorecard_and_a_closed_cell_loses_all(view):
    gains, scores = gains_of(view, 3, "catch"), [view.scores(name)[3] for name in ("catch:commercial", "catch")]
    assert (gains.values - gains.baseline)[[0, -1], -1] == pytest.approx([each.change for each in scores])
    assert gains.errors[-1, -1] == pytest.approx(scores[1].change_error, rel=0.2)
    shading = gains_shading(view, 3, "catch", "recreational")
    assert (shading.shown[0, 0], shading.closed[0, 0]) == (-100, CLOSED)
    assert shading.shown[0, 1] > 0
    assert "Under Same, commercial has no clear change" in gains_and_losses(view).meaning


def test_only_changed_strategies_are_run_again_and_no_futures_are_kept(project, monkeypatch):
    ran, real = [], standings_module.run_in

    def run_in(project, strategy, progress):
        ran.append((strategy.name, weakref.ref(run := real(project, strategy, progress))))
        return run

    monkeypatch.setattr(standings_module, "run_in", run_in)
    book, small, shares = PerformanceCache(), replace(project, replicates=5, strategies=project.strategies[:1]), []
    book.evaluate(small, progress=shares.append)
    assert 0.9 < max(shares) <= 1
    found = book.evaluate(replace(small, strategies=[effort("Renamed", 0.3), effort("New", 0.9)]))
    book.evaluate(small)
    assert found.names == ["Baseline", "Renamed", "New"]
    gc.collect()
    assert [(name, run() is None) for name, run in ran] == [("Baseline", False), ("Cut", True), ("New", True)]
    book.evaluate(replace(small, seed=2))
    assert len(ran) == 5


def test_a_refuge_has_no_msy_and_the_kobe_plot_says_what_its_axes_are():
    case = plain(cells=2, status_basis="msy", steepness=1, catch_equation="baranov", effort={"line": 50})
    case["settings"]["trend_note"] = "Gear may have improved."
    # Fish this long lose more weight to death than they gain by growth, so harder fishing never lands less.
    case["size_limits"] = [{"from": "2000-01", "mm": 400}]
    case["cells"][1] |= {"egg_slope": 500, "egg_intercept": 0}
    case["effort"] = [row for row in case["effort"] if row["cell"] == 1]
    fishery = build(case)
    found = reference_finding(fishery)
    assert "MSY is not defined" in found.meaning
    assert "Gear may have improved." in found.cautions
    assert column(found.tables[1], "MSY").values == ["not defined"]
    assert found.figures["fishery"]["now"]["eggs"] == pytest.approx(1)
    plotted = kobe(PerformanceCache().evaluate(Project(fishery, years=2)).select())
    assert "MSY is not defined" in plotted.cautions[0]
    assert "leaves eggs above the target" in plotted.cautions[1]
    assert plotted.meaning.endswith("Baseline ends in the green.")
    assert "against the most effort" in plotted.plots[0].y.label


def test_a_doubtful_msy_is_never_a_plain_figure():
    fishery = build(catch_only(catches=[5] * 6, status_basis="msy"))
    found = reference_finding(fishery)
    assert "MSY is doubtful" in found.meaning
    assert column(found.tables[1], "MSY").values[0].startswith("doubtful")
    assert column(found.tables[1], "Effort at MSY").values == [None]
    assert [label for each in found.plots[0].marks for label in each.labels] == ["Doubtful MSY"]
    plotted = kobe(PerformanceCache().evaluate(Project(fishery, years=2)).select())
    assert plotted.cautions[0].startswith("MSY is doubtful here")
    assert "40% of unfished, not MSY" in plotted.meaning


def test_a_flat_peak_is_pointed_out():
    def cautions(steepness):
        case = laying(steepness=steepness, catch_equation="baranov")
        found = reference_finding(build(case))
        assert found.figures["fishery"]["msy"]
        return " ".join(found.cautions)

    assert "flat" in cautions(0.9)
    assert "flat" not in cautions(0.45)


def test_a_replay_is_still_scored_when_the_steepness_leaves_no_unfished_level():
    case = laying(steepness=0.21, status_basis="msy")
    replay = (
        PerformanceCache()
        .evaluate(Project(build(case), [Strategy("Cut", [{"kind": "effort", "factor": 0.5}])]))
        .select()
    )
    assert replay.scores("catch")[1].direction == -1
    assert "steepness must be above" in replay.scores("eggs")[1].reason
    assert "steepness must be above" in comparison_findings(replay)[-1].meaning


@pytest.mark.parametrize(("seed", "years", "replicates"), [(1, 1, 2), (2, 2, 1)])
def test_any_fishery_gives_findings_with_no_nan(seed, years, replicates):
    fishery = build(varied(seed, steepness=0.95))
    strategies = [Strategy("=Shut", [{"kind": "closure"}]), Strategy("Nothing")]
    project = Project(fishery, strategies, years=years, replicates=replicates)
    found = futures_findings(project, in_full=True)
    assert (len(found), futures_findings(Project(fishery))) == (7, [])
    for finding in found:
        json.loads(finding_json(finding))
        values = [value for table in finding.tables for each in table.columns for value in each.values]
        assert all(value == value for value in values)
        assert "nan" not in finding_text(finding).split()

from dataclasses import replace

import numpy as np
import pytest

from tests.support.cases import build, months_of, plain, run, varied
from whitsim.evaluation.colours import OVERLAY_COLOURS
from whitsim.evaluation.graph import GraphOptions, composition_graph, series_graph, splits_for
from whitsim.evaluation.maps import shade
from whitsim.model.building import build_fishery
from whitsim.model.composition import catch_at_age
from whitsim.model.horizon import projected
from whitsim.model.indicators.definitions import formula_variable
from whitsim.model.inputs import ProvenanceRow
from whitsim.model.variables import BIOMASS, CATCH, CATCH_NUMBERS, CATCH_RATE, EFFORT, VALUE, VARIABLES

BOTH, LINE = np.ones(2, dtype=bool), np.array([True, False, False])
HALVED = {"kind": "effort", "factor": 0.5}


def two_bays():
    return plain(cells=2, effort={"line": 300, "angler": 100})


@pytest.fixture(scope="module")
def recorded():
    """2 t a month from each cell and fleet: nothing in 2000, only the line fleet in 2001, and everything after."""
    case = two_bays()
    case["catch"] = [
        {"month": month, "cell": cell, "fleet": fleet, "catch_t": 2}
        for month in months_of(case)[12:]
        for cell in (1, 2)
        for fleet in ("line", "angler")[: 1 + (month > "2002")]
    ]
    case["age_samples"] = [
        {"month": month, "cell": cell, "sex": "male", "age": age, "count": count}
        for month, cell, age, count in (("2003-01", 1, 2, 30), ("2003-11", 2, 9, 10))
    ]
    return build(case)


def whole(graph):
    return {source.name: source.values[0] for source in graph.sources}


def test_without_observations_the_baseline_is_history_and_is_called_simulated():
    outcome = run(two_bays(), HALVED)
    for showing, expected in {
        "historical": {"Baseline (simulated)": 9600},
        "simulated": {"test": 4800},
        "overlaid": {"Baseline (simulated)": 9600, "test": 4800},
    }.items():
        graph = series_graph(GraphOptions(EFFORT, BOTH, showing=showing), outcome)
        assert {name: values[0] for name, values in whole(graph).items()} == expected


def test_records_with_gaps_are_compared_only_with_the_same_fishing(recorded):
    outcome = run(recorded, HALVED)
    graph = series_graph(GraphOptions(CATCH, BOTH), outcome)
    total = CATCH.series(outcome, BOTH, "year")
    # The line fleet's share of the catch is its share of catchability times effort, 0.03 of 0.035.
    assert whole(graph)["test, same records"] == pytest.approx([np.nan, total[1] * 6 / 7, *total[2:]], nan_ok=True)
    assert whole(graph)["Observed, incomplete"] == pytest.approx([np.nan, 48, 96, 96, 96], nan_ok=True)
    assert graph.coverage.tolist() == [0, 0.75, 1, 1, 1]
    assert [graph.drawn_as(kind)[0] for kind in ("area", "pie", "bar")] == ["line", "line", "bar"]
    rate = whole(series_graph(GraphOptions(CATCH_RATE, BOTH, showing="historical"), outcome))
    assert rate["Observed, incomplete"][1:3] == pytest.approx([2000 / 300, 4000 / 400])


def test_whole_records_are_compared_with_the_whole_run_and_a_fleet_with_none_falls_back(recorded):
    outcome = run(recorded, HALVED)
    lines = whole(series_graph(GraphOptions(CATCH, BOTH, fleets=LINE), outcome))
    assert lines["Observed"] == pytest.approx([np.nan, 48, 48, 48, 48], nan_ok=True)
    assert lines["test"] == pytest.approx(CATCH.series(outcome, BOTH, "year", LINE))
    assert "Baseline (simulated)" in whole(series_graph(GraphOptions(CATCH, BOTH, fleets=np.roll(LINE, 1)), outcome))
    cells = series_graph(GraphOptions(CATCH, BOTH, along="cells"), outcome)
    assert whole(cells.at(1, ""))["Observed, incomplete"].tolist() == [24, 24]
    assert [cells.at(year, "").drawn_as("pie")[0] for year in (1, 2)] == ["bar", "pie"]


@pytest.mark.parametrize("by", ["year", "month"])
def test_whatever_is_stacked_or_shared_out_adds_up_to_the_whole(by):
    case = varied(5)
    case["cells"][3]["hypothetical"] = True
    case["fleets"] = [fleet | {"price": 9} if fleet["sector"] == "commercial" else fleet for fleet in case["fleets"]]
    outcome, cells, unstacked = run(case), np.array([True, False, True, True]), set()
    for name, variable in VARIABLES.items():
        total = pytest.approx(variable.series(outcome, cells, by) * variable.scale_in(outcome.fishery), nan_ok=True)
        across = series_graph(GraphOptions(variable, cells, by, "cells"), outcome)
        if not across.adds_up:
            unstacked.add(name)
            continue
        assert across.sources[0].values.sum(axis=(1, 2)) == total
        for split in splits_for(variable, "time"):
            assert (
                series_graph(GraphOptions(variable, cells, by, split=split), outcome).sources[0].values.sum(0) == total
            )
    assert unstacked == {"exploitation_rate", "catch_rate_kg", "mean_weight_g", "depletion"}
    assert "Hypothetical, and left out: cell 4." in series_graph(GraphOptions(BIOMASS, cells), outcome).remarks
    assert "left out of the value: angler" in " ".join(series_graph(GraphOptions(VALUE, cells), outcome).remarks)


def test_future_years_have_no_observations_and_are_called_a_projection(recorded):
    outcome = run(projected(recorded, 2), HALVED)
    graph = series_graph(GraphOptions(CATCH, BOTH, fleets=LINE), outcome)
    assert np.isnan(whole(graph)["Observed"][5:]).tolist() == np.isfinite(whole(graph)["test"][5:]).tolist() == [1, 1]
    assert graph.remarks[-1] == shade(outcome, CATCH, "year", False).remarks[-1]
    assert graph.remarks[-1].startswith("After December 2004 it is one projection")


def test_ages_and_lengths_add_up_to_the_catch():
    outcome = run(two_bays(), HALVED)
    for along in ("ages", "lengths"):
        graph = composition_graph(GraphOptions(CATCH, BOTH, along=along, split="sex"), 3, outcome)
        assert graph.sources[1].values.sum() == pytest.approx(CATCH_NUMBERS.series(outcome, BOTH, "year")[3])
        assert graph.sources[1].values.shape == (2, len(graph.x_labels))


def test_a_run_is_sampled_for_ages_as_the_fishery_was(recorded):
    outcome, choices = run(recorded, HALVED), GraphOptions(CATCH, BOTH, along="ages")
    shares = whole(composition_graph(choices, 3, outcome))
    assert shares["Observed samples"].tolist() == [0, 0, 75, 0, 25]
    january, november = (catch_at_age(outcome, BOTH, range(step, step + 1)).sum(axis=0) for step in (36, 46))
    assert shares["test, sampled alike"] == pytest.approx(75 * january / january.sum() + 25 * november / november.sum())
    graph = composition_graph(choices, 3, run(recorded, {"kind": "closure", "months": [11]}))
    assert (whole(graph)["Observed samples"][2], graph.sources[1].values.sum()) == pytest.approx((100, 100))
    assert graph.remarks[1].startswith("10 are left out")
    graph = composition_graph(choices, 3, run(recorded, {"kind": "closure"}))
    assert (list(whole(graph)), "no catch to compare" in graph.remarks[0]) == (["Observed samples"], True)


def test_a_map_spans_negative_values_and_says_why_some_are_missing():
    outcome = run(two_bays(), {"kind": "effort", "factor": 0, "cells": [1], "from": "2004-01"})
    shading = shade(outcome, formula_variable("-96000 / effort", ()), "year", False)
    assert (shading.scale.ticks[0], shading.values[0, 0], shading.scale.ticks[-1]) == (-20, -20, 0)
    assert shading.remarks == ("-96000 / effort divides by zero in 2004 (not everywhere).",)
    assert "no price is given" in shade(outcome, VALUE, "year", False).remarks[0]


def test_a_future_month_with_no_effort_is_not_an_observed_catch_of_nothing():
    case = two_bays()
    case["effort"] = [row for row in case["effort"] if row["cell"] == 1]
    case["catch"] = [{"month": "2000-01", "cell": 1, "fleet": "line", "catch_t": 2}]
    graph = series_graph(GraphOptions(CATCH, BOTH, along="cells", showing="historical"), run(projected(build(case), 2)))
    assert graph.sources[0].values[:, 0, 1] == pytest.approx([0] * 5 + [np.nan] * 2, nan_ok=True)


def test_invented_records_are_called_simulated_in_the_legend(recorded):
    stated = (ProvenanceRow(input="catch", status="invented"),)
    outcome = run(build_fishery(replace(recorded.inputs, provenance=stated)))
    assert series_graph(GraphOptions(CATCH, BOTH, fleets=LINE), outcome).sources[0].name == "Observed (simulated)"
    ages = composition_graph(GraphOptions(CATCH, BOTH, along="ages"), 3, outcome)
    assert ages.sources[0].name == "Observed samples (simulated)"


def test_an_overlaid_strategy_has_the_colour_that_it_has_on_the_dashboard():
    outcome = run(two_bays(), HALVED)
    graph = series_graph(GraphOptions(CATCH, BOTH), outcome, [outcome, outcome])
    assert tuple(source.colour for source in graph.sources[2:]) == OVERLAY_COLOURS[:2]


def test_ages_say_when_they_are_a_projection_or_from_a_year_with_no_samples(recorded):
    outcome = run(projected(recorded, 2))
    said = [
        " ".join(composition_graph(GraphOptions(CATCH, BOTH, along="ages"), year, outcome).remarks) for year in (1, 6)
    ]
    assert [("No fish were aged" in each, "projection" in each) for each in said] == [(True, False), (False, True)]

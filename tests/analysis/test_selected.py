"""Expected values are from the four bays tables, and not from this engine."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import whitsim
from tests.support.cases import FOUR_BAYS
from tests.support.selections import analysed_project
from whitsim.analysis.project.data import StrategyRuns, data_of, own_column_of, picked_columns
from whitsim.analysis.project.report import finding_of, reported_findings, selection_preview
from whitsim.model.indicators import Indicator
from whitsim.model.selections import Pick, Recipe, Simulated

YEARLY = pd.read_csv(FOUR_BAYS / "expected_yearly.csv")
MONTHLY = pd.read_csv(FOUR_BAYS / "expected_monthly.csv")
EGGS = pd.read_csv(FOUR_BAYS / "expected_eggs.csv")


def yearly(column, strategy="none", cells=(1, 2, 3, 4)):
    rows = YEARLY[(YEARLY.strategy == strategy) & YEARLY.cell.isin(cells)]
    return rows.groupby("fishing_year")[column].sum().to_numpy()


def series(variable="catch_t", **keys):
    return Simulated(**{"fishery": "Four bays (invented)", "name": "A", "variable": variable} | keys)


@pytest.fixture(scope="module")
def runs(exact_four_bays):
    return StrategyRuns(analysed_project(exact_four_bays))


@pytest.mark.parametrize(
    ("selection", "expected", "unit"),
    [
        (series(), yearly("catch_t", "closure"), "t a year"),
        (series(strategy="Baseline", regions=["west"]), yearly("catch_t", cells=(3, 4)), "t a year"),
        (series("biomass_t", cells=[2], **{"from": 2001, "to": 2003}), yearly("biomass_t", "closure", [2])[1:4], "t"),
        (series("eggs"), EGGS[EGGS.strategy == "closure"].groupby("year").eggs.sum() / 1e9, "billions"),
        (series("doubled"), 2 * yearly("catch_t", "closure"), "t"),
        (
            series(strategy="Baseline", by="month", cells=[1], **{"from": 2005}),
            MONTHLY[(MONTHLY.cell == 1) & (MONTHLY.month >= "2005-07")].catch_t,
            "t a month",
        ),
    ],
)
def test_a_series_is_added_up_in_its_own_way(runs, selection, expected, unit):
    data = data_of(runs, selection)
    assert data.values == pytest.approx(np.asarray(expected), rel=1e-3)
    assert (data.unit, data.simulated, len(data.times)) == (unit, True, len(expected))


@pytest.mark.parametrize(
    ("keys", "fleets"),
    [
        ({"sectors": ["commercial"]}, ["handline_whiting", "haulnet_any"]),
        ({"gears": ["haulnet"]}, ["haulnet_any"]),
        ({"fleets": ["recreational"]}, ["recreational"]),
    ],
)
def test_a_series_is_narrowed_to_its_fleets(runs, keys, fleets):
    effort = pd.read_csv(FOUR_BAYS / "fishery" / "effort.csv")
    data = data_of(runs, series("effort", strategy="Baseline", **keys))
    assert data.values.sum() == pytest.approx(effort[effort.fleet.isin(fleets)].effort.sum())


def test_a_part_year_does_not_pass_as_a_whole_one(folder):
    settings, effort = folder / "fishery.toml", pd.read_csv(folder / "effort.csv")
    settings.write_text(settings.read_text().replace('end = "2006-06"', 'end = "2005-11"'))
    effort[effort.month <= "2005-11"].to_csv(folder / "effort.csv", index=False)
    runs = StrategyRuns(whitsim.Project(whitsim.load(folder)))
    assert data_of(runs, series()).values == pytest.approx(yearly("catch_t")[:5], rel=1e-3)
    finding = finding_of(runs, Recipe(analysis="describe", data=[Pick(role="y", series=series())]))
    assert "2005–06 is left out of yearly series, because the run has only 5 of its months." in finding.cautions
    _, years = picked_columns(runs, [Pick(role="y", series=series(by="month")), Pick(role="by", derived="year")])
    np.testing.assert_array_equal(years.values, [*np.repeat(range(2000, 2005), 12), *[np.nan] * 5])
    with pytest.raises(whitsim.InputError, match="not a whole year"):
        data_of(runs, series(**{"from": 2005}))


def grouped(runs, selection, *kinds):
    y, *groups = picked_columns(runs, [Pick(role="y", series=selection), *(Pick(role="by", derived=k) for k in kinds)])
    names = [[each.categories[int(code)] if each.categories else code for code in each.values] for each in groups]
    return pd.Series(y.values).groupby([np.array(each) for each in names]).sum()


def test_cells_regions_strategies_and_months_are_groups(runs):
    totals = grouped(runs, series(), "strategy", "region", "year")
    assert totals["Baseline", "West"].to_numpy() == pytest.approx(yearly("catch_t", cells=(3, 4)), rel=1e-3)
    assert totals["closure", "East", 2003] == pytest.approx(yearly("catch_t", "closure", (1, 2))[3], rel=1e-3)
    by_cell = grouped(runs, series(strategy="Baseline", by="month", regions=["East"]), "cell", "month")
    mays = MONTHLY[(MONTHLY.cell == 2) & MONTHLY.month.str.endswith("-05")]
    assert len(by_cell) == 24
    assert by_cell["East reef (cell 2)", "May"] == pytest.approx(mays.catch_t.sum(), rel=1e-3)


def test_a_split_says_what_each_value_is(runs):
    picks = [Pick(role="y", series=series()), Pick(role="by", derived="cell"), Pick(role="by", derived="strategy")]
    cautions = finding_of(runs, Recipe(analysis="anova", data=picks)).cautions
    assert "Each value is for one year in one cell under one strategy." in cautions


@pytest.mark.parametrize(
    ("pick", "kind", "message"),
    [
        ({"series": series()}, "month", "A is yearly; choose a monthly series"),
        ({"series": series(cells=[1])}, "cell", "none to compare"),
        ({"selection": "Price"}, "region", "your own data cannot be split"),
        ({"selection": "Site"}, "year", "Site has no years or months"),
        ({"selection": "Gone"}, "year", "Gone: this selection has been removed"),
    ],
)
def test_a_grouping_that_cannot_be_made_says_why(runs, pick, kind, message):
    with pytest.raises(whitsim.InputError, match=message):
        picked_columns(runs, [Pick(role="y", **pick), Pick(role="by", derived=kind)])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"strategy": "quota"}, "A: the strategy 'quota' is no longer in the project"),
        ({"cells": [1, 9]}, "no longer has the cell 9"),
        ({"gears": ["trawl"]}, "no longer has the gear 'trawl'"),
        ({"variable": "tripled"}, "the indicator 'tripled' is no longer"),
        ({"variable": "eggs", "gears": ["haulnet"]}, "not kept by fleet"),
        ({"to": 2010}, "the year 2010 is outside the run"),
        ({"fishery": "Another"}, "it was chosen for 'Another'"),
    ],
)
def test_a_selection_that_no_longer_fits_says_why(runs, keys, message):
    with pytest.raises(whitsim.InputError, match=message):
        selection_preview(runs, series(**keys))


def test_an_indicators_gaps_are_explained(four_bays):
    project = whitsim.Project(four_bays, indicators=[Indicator(name="last", formula="lag(catch_t, 1)")])
    cautions = selection_preview(StrategyRuns(project), series("last")).cautions
    assert cautions[0].startswith("A: ")
    assert cautions[0].endswith("in 2000–01.")


def test_renaming_a_strategy_carries_selections_and_analyses(runs):
    project = runs.project
    renamed = replace(project, strategies=[replace(project.current, name=r"A\1")]).following(
        "strategy", "closure", r"A\1"
    )
    assert renamed.selections[0].name == r"Total catch under A\1"
    before, after = reported_findings(project), reported_findings(renamed)
    assert [each.tables[0].columns[-1].values for each in after] == [
        each.tables[0].columns[-1].values for each in before
    ]


def test_an_analysis_that_cannot_be_done_does_not_stop_the_others(runs):
    project = replace(runs.project, strategies=(), chosen=None)
    first, second, third, _indicators = reported_findings(project)
    assert "the strategy 'closure' is no longer in the project" in first.meaning
    assert (len(second.figures["pieces"]), third.title, third.tables) == (2, "Fishery Trends: closure", [])


def test_the_report_sets_each_indicator_against_the_baseline(four_bays):
    indicators = [Indicator(name="last_year", formula="lag(catch_t, 1)"), Indicator(name="none", formula="1 / 0")]
    project = replace(analysed_project(four_bays), analyses=(), indicators=indicators)
    (found,) = reported_findings(project)
    means = {each.heading: each.values for each in found.tables[0].columns}
    years = means["Years"][0]
    expected = [yearly("catch_t", name)[:-1][-years:].mean() for name in ("none", "closure")]
    assert [means["Baseline"][0], means["closure"][0]] == pytest.approx(expected, rel=1e-3)
    assert found.tables[1].columns[2].values[1:] == pytest.approx(yearly("catch_t", "closure")[:-1], rel=1e-3)
    assert (means["Change"][1], len(found.plots)) == (None, 1)
    assert "none has no yearly value" in found.meaning
    assert "no unit" not in found.meaning
    assert "none: 1 / 0 divides by zero throughout the run." in found.cautions


def test_future_years_are_said_to_be_one_projection(four_bays):
    runs, last = StrategyRuns(whitsim.Project(four_bays, years=3, replicates=20)), four_bays.calendar.fishing_years[-1]
    whole, past = (
        finding_of(runs, Recipe(analysis="frequency", data=[Pick(role="y", series=series(**keys))])).cautions
        for keys in ({}, {"to": last})
    )
    assert "not the median of the 20 futures" in whole[0]
    assert past == []


def test_two_series_of_one_name_are_both_accounted_for(runs):
    picks = [Pick(role="y", selection="Price"), Pick(role="x", series=series(name="Price"))]
    found = finding_of(runs, Recipe(analysis="regress", data=picks))
    names, words = (column.values for column in found.tables[-1].columns)
    assert found.title == "Linear regression of Price on Price (2)"
    assert names == ["Price", "Price (2)"]
    assert ["simulated" in each for each in words] == [False, True]


def test_a_column_kept_from_a_run_is_still_simulated(runs):
    assert data_of(runs, own_column_of(data_of(runs, series()), "yearly.csv")).simulated

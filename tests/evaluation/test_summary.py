import math

import numpy as np
import pandas as pd
import pytest

import whitsim
from tests.support.cases import FOUR_BAYS, build, plain, run_on
from whitsim.evaluation.summary.evaluate import summarise
from whitsim.model.replicates.ensemble import run_futures
from whitsim.presentation.formatting import format_change, format_number


def figures(results, **selection):
    return results.summary(**selection).set_index(["variable", "region", "sector"])


def test_the_summary_averages_the_years_from_the_first_rule(four_bays):
    expected = pd.read_csv(FOUR_BAYS / "expected_yearly.csv").query("fishing_year >= 2001")
    by_year = expected.groupby(["strategy", "fishing_year"]).sum().groupby("strategy").mean()
    summary = figures(whitsim.simulate(four_bays, whitsim.load_strategy(FOUR_BAYS / "strategies" / "quota.toml")))
    for variable in ("catch_t", "biomass_t"):
        baseline, strategy = by_year[variable][["none", "quota"]]
        row = summary.loc[variable, "", ""]
        assert row.tolist() == pytest.approx([2001, 2005, baseline, strategy, strategy / baseline - 1], rel=1e-3)
    eggs = pd.read_csv(FOUR_BAYS / "expected_eggs.csv").query("strategy == 'quota' and cell == 2 and year >= 2002")
    assert summary.loc["eggs", "East", ""].strategy == pytest.approx(eggs.eggs.mean(), rel=1e-3)


def test_exploitation_is_a_ratio_of_sums_compounded_over_the_year(exact_four_bays):
    months = pd.read_csv(FOUR_BAYS / "expected_monthly.csv").query("cell <= 2").groupby("month").sum()
    rates = (months.catch_numbers / months.numbers).to_numpy()
    results = whitsim.simulate(exact_four_bays)
    assert results.series("exploitation_rate", by="month", regions=["East"]).to_numpy() == pytest.approx(
        rates, rel=1e-3
    )
    assert results.series("exploitation_rate", cells=[1, 2])[2000] == pytest.approx(
        1 - np.prod(1 - rates[:12]), rel=1e-3
    )


def test_a_catch_rate_is_a_sectors_catch_over_its_effort(four_bays):
    results = whitsim.simulate(four_bays)
    commercial = results.catch.query("fleet != 'recreational'")
    rate = figures(results).loc["catch_rate_kg", "", "commercial"].baseline
    assert rate == pytest.approx(1000 * commercial.catch_t.sum() / commercial.effort.sum())


def test_futures_summed_from_cohorts_have_the_median_of_each_ones_own_average(four_bays):
    futures = run_futures(run_on(four_bays, 4, {"kind": "effort", "factor": 0.5}), 61, seed=1)
    assert futures.ahead.weights is not None
    fishery = futures.fishery
    years = fishery.calendar.fishing_years[-3:]
    for figure in summarise(futures, fishery.cells.chosen(), years):
        cells = fishery.cells.chosen(regions=[figure.region] if figure.region else None)
        fleets = fishery.fleets.chosen(sectors=[figure.sector] if figure.sector else None)
        each = figure.variable.averages(futures, cells, years, fleets)
        assert figure.strategy == pytest.approx(np.median(each), rel=1e-12)


def test_a_hypothetical_cell_is_left_out_of_biomass_and_exploitation_but_not_eggs():
    case = plain(cells=2)
    case["cells"][1] |= {"hypothetical": True, "egg_slope": 0, "egg_intercept": 1}
    case["effort"] = [row for row in case["effort"] if row["cell"] == 1]
    results = whitsim.simulate(build(case))
    cells = results.yearly.query("fishing_year == 2000").set_index("cell")
    assert results.series("biomass_t")[2000] == pytest.approx(cells.biomass_t[1])
    assert results.series("biomass_t", cells=[2])[2000] == pytest.approx(cells.biomass_t[2])
    assert results.series("exploitation_rate")[2000] == pytest.approx(1 - 0.95**12)
    assert results.series("eggs")[2000] == results.eggs.eggs[0] > 0
    assert "Hypothetical" in results.notes[-1]


def test_a_last_year_cut_short_is_left_out_of_the_average():
    results = whitsim.simulate(build(plain(end="2003-02")))
    row = figures(results).loc["catch_t", "", ""]
    assert (row.first_year, row.last_year) == (2000, 2002)
    assert row.baseline == pytest.approx(results.monthly.catch_t[:12].sum())
    assert math.isnan(results.series("eggs")[2003])


def test_a_closed_fishery_has_no_catch_rate_rather_than_a_rate_of_zero():
    summary = figures(whitsim.simulate(build(plain()), whitsim.Strategy("Shut", [{"kind": "closure"}])))
    assert summary.loc["catch_t", "", ""].change == -1
    assert math.isnan(summary.loc["catch_rate_kg", "", "commercial"].strategy)


@pytest.mark.parametrize(
    ("value", "text"), [(1240.4, "1,240"), (45.23, "45.2"), (0.03123, "0.0312"), (0, "0"), (math.nan, "–")]
)
def test_numbers_are_written_as_people_write_them(value, text):
    assert format_number(value) == text


@pytest.mark.parametrize(
    ("share", "text"),
    [(0.0321, "+3.2%"), (-1, "−100.0%"), (-0.0004, "−0.04%"), (2e-6, "under 0.01%"), (1e-14, "no change")],
)
def test_a_small_change_is_not_passed_off_as_none(share, text):
    assert format_change(share) == text


def test_results_can_be_fed_back_as_cells_and_quotas(four_bays):
    results = whitsim.simulate(four_bays)
    catch = results.series("catch_t", cells=results.monthly.cell.unique())
    capped = whitsim.simulate(four_bays, whitsim.Strategy("Cut", [{"kind": "quota", "tonnes": 0.8 * catch}]))
    assert capped.series("catch_t").to_numpy() == pytest.approx(0.8 * catch.to_numpy())


@pytest.mark.parametrize(("scope", "is_said"), [({"gears": ["haulnet"]}, True), ({"sectors": ["commercial"]}, False)])
def test_a_catch_rate_that_moves_with_the_mix_of_gears_says_so(four_bays, scope, is_said):
    results = whitsim.simulate(four_bays, whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.2, **scope}]))
    assert ("The commercial catch rate changes partly because" in " ".join(results.notes)) == is_said

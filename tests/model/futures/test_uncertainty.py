"""Replicates and their draws."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.cases import build, run_on, spawning, varied
from whitsim import InputError
from whitsim.evaluation.bands import quantiles
from whitsim.model.futures.draws import draw
from whitsim.model.futures.recruitment import curve_at
from whitsim.model.horizon import projected
from whitsim.model.replicates.blocks import Blocks
from whitsim.model.replicates.ensemble import run_futures
from whitsim.model.variables import CATCH, EFFORT, RECRUITMENT, VARIABLES

ALL_SPREADS = {
    "natural_mortality_sd": 0.15,
    "steepness_sd": 0.05,
    "effort_sd": 0.2,
    "survey_sd": 0.3,
    "steepness": 0.85,
}
STRATEGIES = {
    "effort": [{"kind": "effort", "factor": 0.7, "gears": ["net"]}],
    "quotas": [
        {"kind": "quota", "tonnes": 40, "regions": ["North"]},
        {"kind": "quota", "tonnes": 50, "gears": ["hook", "net"], "mode": "spread"},
    ],
    "harvest rules": [
        {"kind": "harvest_rule", "trigger": 1.5, "limit": 0.3, "maximum": 1.2, "gears": ["hook"], "max_change": 0.2},
        {"kind": "harvest_rule", "control": "quota", "trigger": 2, "limit": 0, "maximum": 60, "indicator": "eggs"},
    ],
    "sorting": [{"kind": "bag_limit", "fish": 4}, {"kind": "maximum_length", "mm": 410}],
}


def everything(run):
    cells, fleets = run.fishery.cells.chosen(cells=[1, 2, 4]), run.fishery.fleets.chosen(gears=["net", "rod"])
    return np.array([variable.series(run, cells, "month", fleets) for variable in VARIABLES.values()])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_with_no_uncertainty_every_replicate_is_the_single_run(seed, strategy):
    single = run_on(varied(seed, recruitment_sd=0, steepness=0.9), 4, *STRATEGIES[strategy])
    expected = everything(single)[..., None].repeat(12, axis=2)
    assert_allclose(everything(run_futures(single, 12, seed=1)), expected, rtol=1e-8, atol=1e-8)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_replicate_is_the_same_for_any_blocks_threads_count_or_years(strategy):
    fishery = build(varied(5, **ALL_SPREADS))
    single, longer = (run_on(fishery, years, *STRATEGIES[strategy]) for years in (4, 6))
    expected = everything(run_futures(single, 9, seed=3, blocks=Blocks(size=9, threads=1)))
    assert np.ptp(expected[list(VARIABLES).index("numbers"), -1]) > 0
    for blocks in (Blocks(size=1, threads=1), Blocks(size=4, threads=3)):
        assert_allclose(everything(run_futures(single, 9, 3, blocks=blocks)), expected, rtol=1e-8, atol=1e-8)
    whole_years = 12 * (expected.shape[1] // 12)
    more = everything(run_futures(longer, 130, 3))[:, :whole_years, :9]
    assert_allclose(more, expected[:, :whole_years], rtol=1e-8, atol=1e-8)
    assert not np.allclose(everything(run_futures(single, 9, 4)), expected, equal_nan=True)


@pytest.mark.parametrize("seed", range(8))
def test_summing_cohorts_gives_what_running_each_replicate_does(seed):
    case = varied(seed, abundance_exponent=1, steepness=0.97, steepness_sd=0.02)
    case["fleets"] = [row | {"price": 9, "release_mortality": 0.2 * (seed % 2)} for row in case["fleets"]]
    single = run_on(case, 5, *STRATEGIES["effort"])
    summed, each = run_futures(single, 30, 2), run_futures(single, 5, 2)
    assert (summed.ahead.weights is None, each.ahead.weights is None) == (False, True)
    assert_allclose(everything(summed)[..., :5], everything(each), rtol=1e-9, atol=1e-9)


def test_strategies_share_their_draws():
    fishery = build(spawning(steepness=1, effort_sd=0.2))
    cells = fishery.cells.chosen()
    usual, halved = (run_futures(run_on(fishery, 4, {"kind": "effort", "factor": each}), 20, 1) for each in (1, 0.5))
    assert RECRUITMENT.series(halved, cells, "year") == pytest.approx(RECRUITMENT.series(usual, cells, "year"))
    assert EFFORT.series(halved, cells, "year") == pytest.approx(EFFORT.series(usual, cells, "year") / 2)
    assert EFFORT.series(usual, cells, "year")[-1].std() > 500


def test_draws_have_the_stated_means_spreads_and_correlations():
    case = varied(0, recruitment_sd=0.5, recruitment_autocorrelation=0.6, regional_correlation=0.4, **ALL_SPREADS)
    draws = draw(projected(build(case), 4), 40_000, seed=1)
    logs = np.log(draws.recruitment)
    assert draws.recruitment.mean(axis=2) == pytest.approx(1, abs=0.01)
    assert logs.std(axis=2) == pytest.approx(0.5, abs=0.01)
    assert np.corrcoef(logs[1, 0], logs[2, 0])[0, 1] == pytest.approx(0.6, abs=0.015)
    assert np.corrcoef(logs[3])[0, 1] == pytest.approx(0.4, abs=0.015)
    assert (draws.steepness.mean(), draws.steepness.std()) == pytest.approx((0.85, 0.05), abs=0.001)
    assert draws.natural_mortality.mean() == pytest.approx(case["settings"]["natural_mortality"], rel=0.003)
    for factors, spread in ((draws.natural_mortality, 0.15), (draws.effort, 0.2), (draws.survey, 0.3)):
        assert np.log(factors).std() == pytest.approx(spread, abs=0.003)
    assert abs(np.corrcoef(draws.effort[0], draws.survey[0])[0, 1]) < 0.015


def test_each_replicate_lives_and_is_judged_by_its_own_natural_mortality():
    futures = run_futures(run_on(spawning(natural_mortality_sd=0.3), 2, {"kind": "closure"}), 6, 1)
    numbers = futures.total("numbers", futures.fishery.cells.chosen())
    assert numbers[62] / numbers[61] == pytest.approx(np.exp(-futures.draws.natural_mortality / 12))
    recorded, mortality = futures.fishery.recorded, futures.draws.natural_mortality
    recruits = curve_at(recorded, futures.steepness, mortality).unfished_recruits[0]
    # Half are female, and each lays 2,000 eggs two months after she enters and every twelve months after that.
    exact = recruits * 1000 * np.exp(-mortality / 6) / -np.expm1(-mortality)
    assert futures.unfished_eggs(np.array([True])) == pytest.approx(exact, rel=1e-6)


def test_no_future_exceeds_a_quota():
    rule = {"kind": "quota", "tonnes": 150, "from": "2005-01"}
    futures = run_futures(run_on(spawning(recruitment_sd=0.8, effort_sd=0.3), 6, rule), 200, 1)
    catch = CATCH.series(futures.ahead, futures.fishery.cells.chosen(), "year")
    assert catch.max() <= 150
    assert 0.1 < np.mean(catch > 149.999) < 0.9
    assert futures.quota_and_landings(0)[1] == pytest.approx(catch)


def test_a_run_stops_when_its_progress_raises():
    def cancel(_):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        run_futures(run_on(spawning(effort_sd=0.1), 3), 500, 1, cancel)


def test_too_many_results_are_refused_at_once():
    with pytest.raises(InputError, match="more than the limit"):
        run_futures(run_on(spawning(), 200), 100_000, 1)


def test_quantiles_leave_out_replicates_with_no_value():
    values = np.random.default_rng(1).normal(size=(3, 41))
    values[1, ::3], values[2] = np.nan, np.nan
    assert quantiles(values)[:, :2] == pytest.approx(np.nanquantile(values[:2], [0.05, 0.25, 0.5, 0.75, 0.95], axis=1))
    assert np.isnan(quantiles(values)[:, 2]).all()

"""Histories from catches alone and with an index, how they are stored, and the futures that go on from them."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import whitsim
from tests.support.cases import build
from tests.support.histories import (
    MORTALITY,
    STEEPNESS,
    noisy_index,
    past_by_hand,
    rise_and_fall,
    solved_by_hand,
    stock_case,
)
from whitsim.api.fit import history
from whitsim.cli.commands import app
from whitsim.errors import InputError
from whitsim.evaluation.bands import bands
from whitsim.evaluation.metrics.data import MetricInputs, YearlyResults
from whitsim.evaluation.metrics.models import relative_biomass
from whitsim.evaluation.reference_points import egg_levels
from whitsim.fitting.history import fit
from whitsim.model.building import build_fishery
from whitsim.model.editing.rows import with_settings
from whitsim.model.horizon import projected
from whitsim.model.outcome import simulate, unchanged
from whitsim.model.replicates.ensemble import run_futures
from whitsim.model.strategy import Strategy
from whitsim.model.variables import CATCH, DEPLETION, EGGS

CATCHES = rise_and_fall(16)
STORED = Path(__file__).parents[1] / "cases" / "formats" / "histories"
REAL_STOCKS = Path(__file__).parents[3] / "shared" / "cases" / "stocks"
NO_SPREADS = {"natural_mortality_sd": 0, "steepness_sd": 0, "recruitment_sd": 0}
BELIEF = "a belief, not a finding"


def by_hand(fishery, catches=CATCHES):
    rows = fishery.inputs.histories
    names = "unfished_recruits", "natural_mortality", "steepness"
    deviations = np.array([row.deviations.split() for row in rows], dtype=float).T
    return past_by_hand(catches, *(np.array([getattr(row, name) for row in rows]) for name in names), deviations)


def steady_stocks(depletions):
    return solved_by_hand(CATCHES, depletions, MORTALITY, STEEPNESS, np.ones((len(CATCHES), len(depletions))))[0]


@pytest.fixture(scope="module")
def believed():
    return history(build(stock_case(CATCHES, depletion_range=[0.2, 0.6])), draws=60)


@pytest.fixture(scope="module")
def index():
    return noisy_index(steady_stocks(np.array([0.3]))[2, :, 0], seed=1)


def test_every_history_lands_every_catch_and_ends_at_its_drawn_depletion(believed):
    depletion, landed, _ = by_hand(believed.fishery)
    drawn = np.array([row.depletion for row in believed.fishery.inputs.histories])
    assert landed == pytest.approx(np.tile(CATCHES[:, None], 60), rel=1e-9)
    assert depletion[-1] == pytest.approx(drawn, rel=1e-5)
    assert np.sort(drawn) == pytest.approx(np.linspace(0.2, 0.6, 60), abs=0.06)
    medians = [each["depletion"]["median"] for each in believed.figures["by_year"]]
    assert medians == pytest.approx(np.median(depletion, axis=1), rel=1e-6)


def test_the_single_run_is_a_central_history(believed):
    results = whitsim.simulate(believed.fishery)
    assert results.series("catch_t").to_numpy() == pytest.approx(CATCHES)
    assert results.series("depletion").iloc[-1] == pytest.approx(believed.figures["depletion"]["median"], rel=1e-5)


def test_a_belief_is_never_shown_as_a_finding(believed):
    fishery = believed.fishery
    assert believed.figures["rests_on"] == "belief"
    assert "your belief, not a finding" in believed.meaning
    assert f"{BELIEF}: it was set at 20% to 60%" in whitsim.simulate(fishery).notes[0]
    assert whitsim.reference_points(fishery).meaning.startswith("This status follows from your belief")


def test_making_them_again_changes_nothing_and_keeps_the_users_notice(believed):
    notice = f"{believed.fishery.settings.notice} The catches are rough."
    again = history(build_fishery(with_settings(believed.fishery.inputs, notice=notice)), draws=60)
    assert again.fishery.settings.notice == notice
    assert again.figures["biomass_t"] == pytest.approx(believed.figures["biomass_t"], rel=1e-4)


def test_a_range_of_starting_depletion_is_drawn_too():
    case = stock_case(CATCHES, depletion_range=[0.2, 0.5], start_depletion_range=[0.5, 0.8], recruitment_sd=0)
    result = history(build(case), draws=10)
    rows, first = result.fishery.inputs.histories, result.figures["by_year"][0]["depletion"]
    assert 0.5 < first["q05"] < first["q95"] - 0.1 < 0.7
    assert first["median"] == pytest.approx(np.median([row.start_depletion for row in rows]), rel=1e-6)
    assert result.figures["depletion"]["median"] == pytest.approx(np.median([row.depletion for row in rows]), rel=1e-5)


def test_dropped_histories_are_counted_and_the_range_that_is_left_is_given():
    catches = np.array([*[50.0] * 9, 600])
    result = history(build(stock_case(catches, **NO_SPREADS)), draws=40, depletion=(0.3, 0.9))
    levels = np.linspace(0.3, 0.9, 121)
    least = levels[solved_by_hand(catches, levels, MORTALITY, STEEPNESS, np.ones((10, 121)))[1]].min()
    figures = result.figures
    assert 0.4 < least < figures["range_left"][0] + 0.005 < least + 0.05
    assert figures["dropped"] == figures["tried"] - 40
    assert figures["dropped"] / figures["tried"] == pytest.approx((least - 0.3) / 0.6, abs=0.15)
    assert f"{figures['dropped']} that could not land the catches were dropped" in str(result).replace("\n", " ")


@pytest.mark.parametrize(
    ("catches", "depletion", "message"),
    [
        ([*[50] * 9, 50_000], (0.1, 0.4), "no stock that ends at 10% to 40% .* largest catch, in 1999"),
        ([100], (0.1, 0.4), "a single year of catches"),
        ([0, 0], (0.1, 0.4), "has none"),
        ([100, 200], None, "catches alone cannot show how much of the stock is left"),
        ([100, 200], (60, 20), "needs two shares from 0.01 to 1"),
    ],
)
def test_what_cannot_be_done_gets_one_plain_message(catches, depletion, message):
    with pytest.raises(InputError, match=message):
        history(build(stock_case(catches)), draws=10, depletion=depletion)


def test_the_chains_find_the_posterior_that_is_worked_out_on_a_grid(index):
    levels = np.linspace(0.1, 0.7, 200)
    errors = np.log(index[:, None] / steady_stocks(levels)[2])
    variance = np.maximum(errors.var(axis=0), 0.15**2)
    weights = np.exp(-len(index) / 2 * (errors.var(axis=0) / variance + np.log(variance)))
    expected = np.interp([0.05, 0.5, 0.95], (weights.cumsum() - weights / 2) / weights.sum(), levels)
    result = history(build(stock_case(CATCHES, index, **NO_SPREADS)), draws=400)
    assert [result.figures["depletion"][key] for key in ("q05", "median", "q95")] == pytest.approx(expected, abs=0.015)


def test_with_an_index_the_range_covers_the_truth_and_every_history_lands_the_catches(index):
    result = history(build(stock_case(CATCHES, index)), draws=60)
    found = result.figures["depletion"]
    assert (result.figures["rests_on"], result.cautions) == ("index", [])
    assert 0.15 < found["q05"] < 0.3 < found["q95"] < 0.5
    assert by_hand(result.fishery)[1] == pytest.approx(np.tile(CATCHES[:, None], 60), rel=1e-9)
    assert whitsim.simulate(result.fishery).series("depletion").iloc[-1] == pytest.approx(found["median"], rel=1e-4)


def test_an_index_that_says_nothing_leaves_a_belief(index):
    result = history(build(stock_case(CATCHES, index[:3], se=1.0)), draws=60, depletion=(0.2, 0.6))
    assert "the index hardly narrows that" in result.fishery.settings.notice


def test_an_index_that_rises_with_the_catch_gets_one_caution():
    result = history(build(stock_case(CATCHES, np.sqrt(CATCHES))), draws=20)
    assert [each for each in result.cautions if "index" in each.lower()] == result.cautions[:1]
    assert "rises as the catch rises" in result.cautions[0]
    assert "The fit is doubtful: an index rises with the catch." in result.fishery.settings.notice


def test_crowding_an_end_of_the_range_and_chains_that_have_not_mixed_are_reported(index, monkeypatch):
    monkeypatch.setattr(fit, "_MOST_CHAIN_STEPS", 1)
    result = history(build(stock_case(CATCHES, index)), draws=30, depletion=(0.5, 0.95))
    assert "crowd the bottom of the range" in result.cautions[0]
    assert "have not mixed" in result.cautions[1]
    assert result.meaning.startswith("The fit is doubtful")


def test_progress_can_cancel(index):
    def cancel(share):
        if share > 0.05:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        history(build(stock_case(CATCHES, index)), draws=20, progress=cancel)


@pytest.mark.parametrize("name", ["pink_ling", "albacore"])
def test_real_stocks_agree_with_independent_fits(name):
    """Those fits have no recruitment deviations, and give the peak of the likelihood, which the median is near."""
    if not REAL_STOCKS.exists():
        pytest.skip("the real stocks are not here")
    expected = json.loads((REAL_STOCKS / name / "expected.json").read_text())["fits"][0]["independent"]
    fishery = build_fishery(with_settings(whitsim.load(REAL_STOCKS / name / "fishery").inputs, recruitment_sd=0))
    figures = history(fishery, draws=60).figures
    assert figures["depletion"]["median"] == pytest.approx(expected["last_depletion"], abs=0.03)
    assert figures["biomass_t"]["q25"] < expected["last_spawning_biomass_t"] < figures["biomass_t"]["q75"]


# Futures


def futures_of(fishery, replicates, *rules):
    return run_futures(simulate(projected(fishery, 5), Strategy("test", rules)), replicates, seed=1)


def test_each_future_goes_on_from_its_own_history(believed):
    futures, cells = futures_of(believed.fishery, 150), believed.fishery.cells.chosen()
    # One more year, with no catch, gives the depletion at the first future spawning. Few fish mature as recruits.
    rows = tuple(
        row.model_copy(update={"deviations": f"{row.deviations} 1"}) for row in believed.fishery.inputs.histories
    )
    longer = replace(believed.fishery, inputs=replace(believed.fishery.inputs, histories=rows))
    expected = by_hand(longer, [*CATCHES, 0])[0][:, np.arange(150) % 60]
    assert DEPLETION.series(futures, cells, "year")[:17] == pytest.approx(expected, rel=1e-3)
    assert CATCH.series(futures, cells, "year")[:16] == pytest.approx(np.tile(CATCHES[:, None], 150))
    assert YearlyResults(futures).yearly(DEPLETION)[:17] == pytest.approx(expected, rel=1e-3)


def test_bands_cover_the_past_and_are_wider_than_without_histories(believed):
    cells, plain = believed.fishery.cells.chosen(), build_fishery(replace(believed.fishery.inputs, histories=()))
    own, narrow = (futures_of(each, 120) for each in (believed.fishery, plain))
    expected = np.quantile(by_hand(believed.fishery)[0], [0.05, 0.95], axis=1)
    assert bands(own, DEPLETION, cells, "year")[[0, -1], :16] == pytest.approx(expected, rel=1e-5)
    assert np.ptp(bands(own, EGGS, cells, "year")[:, 17]) > 2 * np.ptp(bands(narrow, EGGS, cells, "year")[:, 17])


def test_no_target_is_drawn_in_tonnes_across_histories_of_different_sizes(believed):
    cells, plain = believed.fishery.cells.chosen(), build_fishery(replace(believed.fishery.inputs, histories=()))
    assert [name for name, _ in egg_levels(projected(plain, 5), cells)] == ["Target", "Limit"]
    assert egg_levels(projected(believed.fishery, 5), cells) == []


def test_a_harvest_rule_looks_at_each_futures_own_past(believed, tmp_path):
    (path := tmp_path / "rule.toml").write_text(
        'name = "Rule"\n[[rules]]\nkind = "harvest_rule"\nindicator = "eggs"\nreference_years = [1990, 1992]\n'
        'limit = 0.1\ntrigger = 0.9\ncontrol = "effort"\nminimum = 0\nmaximum = 1\n'
    )
    futures = futures_of(believed.fishery, 70, *whitsim.load_strategy(path).rules)
    past = by_hand(believed.fishery)[0][:, np.arange(70) % 60]
    expected = np.interp(past[-1] / past[:3].mean(axis=0), [0.1, 0.9], [0, 1])
    assert futures.ahead.gathered(lambda block: block.settings[0, 0]) == pytest.approx(expected, rel=1e-5)


def test_biomass_is_judged_against_each_historys_own_unfished_level():
    fishery = history(build(stock_case(CATCHES, **NO_SPREADS)), draws=10, depletion=(0.2, 0.8)).fishery
    first_year = relative_biomass(MetricInputs(YearlyResults(futures_of(fishery, 10)), range(1990, 1991)))
    assert first_year == pytest.approx(1, abs=0.02)


# Storing them


@pytest.mark.parametrize("name", ["folder", "book.xlsx", "project.whitsim"])
def test_histories_are_saved_and_opened(believed, tmp_path, name):
    if name.endswith(".whitsim"):
        whitsim.save_project(whitsim.Project(believed.fishery), tmp_path / name)
    else:
        whitsim.save_fishery(believed.fishery, tmp_path / name)
    opened = whitsim.load(tmp_path / name)
    assert opened.histories is not None
    assert opened.inputs == believed.fishery.inputs


def test_the_stored_sample_opens_with_its_histories():
    fishery = whitsim.load(STORED)
    found = DEPLETION.series(futures_of(fishery, 10), fishery.cells.chosen(), "year")[:8]
    assert found == pytest.approx(by_hand(fishery, rise_and_fall(8))[0], rel=1e-6)


def test_an_edit_sets_the_histories_aside_and_says_so_until_it_is_undone(believed):
    inputs = believed.fishery.inputs
    stale = build_fishery(with_settings(inputs, natural_mortality=0.3))
    assert (stale.histories, stale.inputs.histories) == (None, inputs.histories)
    assert stale.settings.notice.startswith("Its histories are out of date")
    assert "Make the histories again" in stale.warnings[0]
    assert np.ptp(bands(futures_of(stale, 10), EGGS, stale.cells.chosen(), "year")[:, 15]) == 0
    undone = build_fishery(with_settings(stale.inputs, natural_mortality=MORTALITY))
    assert (undone.inputs, undone.warnings) == (inputs, ())
    assert build_fishery(replace(inputs, removals=inputs.removals[1:])).histories is None
    assert "out of date" not in history(stale, draws=10).fishery.settings.notice


def test_an_edit_that_leaves_the_past_alone_keeps_them(believed):
    inputs = with_settings(believed.fishery.inputs, name="Another", effort_sd=0.1, target_eggs=0.5)
    priced = build_fishery(replace(inputs, fleets=(inputs.fleets[0].model_copy(update={"price": 9.0}),)))
    assert len(priced.histories) == 60
    assert unchanged(priced).catch_t.sum() == pytest.approx(CATCHES.sum())


def test_the_command_writes_a_fishery_with_its_histories(tmp_path):
    whitsim.save_fishery(build(stock_case(CATCHES)), tmp_path / "stock")
    assert not (tmp_path / "stock" / "histories.csv").exists()
    assert "depletion_range" not in (tmp_path / "stock" / "fishery.toml").read_text()
    words = ["fit", "history", str(tmp_path / "stock"), "--draws", "10", "--out", str(tmp_path / "fitted")]
    result = CliRunner().invoke(app, [*words, "--depletion", "0.3:0.5", "--json"])
    assert json.loads(result.stdout)["depletion_range"] == [0.3, 0.5]
    assert len(whitsim.load(tmp_path / "fitted").histories) == 10

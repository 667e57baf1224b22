"""Public stocks, run from their yearly catches. The data are not shipped, so these skip without them."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import whitsim
from whitsim.model.building import build_fishery

STOCKS = Path(__file__).parents[3] / "shared" / "cases" / "stocks"
pytestmark = pytest.mark.skipif(not STOCKS.is_dir(), reason="the public stocks are not here")


@pytest.mark.parametrize(("name", "fit"), [("pink_ling", 0), ("pink_ling", 1), ("albacore", 0)])
def test_every_catch_is_landed_with_the_depletion_and_msy_of_an_independent_fit(name, fit):
    expected = json.loads((STOCKS / name / "expected.json").read_text(encoding="utf-8"))["fits"][fit]["independent"]
    inputs = whitsim.load(STOCKS / name / "fishery").inputs
    cell = inputs.cells[0].model_copy(update={"unfished_recruits": expected["unfished_recruits"]})
    settings = inputs.settings.model_copy(update={"start_depletion": expected["start_depletion"]})
    fishery = build_fishery(replace(inputs, cells=(cell,), settings=settings))
    results, points = whitsim.simulate(fishery), whitsim.reference_points(fishery).figures["fishery"]
    assert results.series("catch_t").tolist() == pytest.approx([row.catch_t for row in inputs.removals], rel=1e-9)
    assert results.series("depletion").iloc[-1] == pytest.approx(expected["last_depletion"], rel=1e-3)
    assert points["unfished"]["eggs"] == pytest.approx(expected["unfished_spawning_biomass_t"], rel=1e-3)
    assert points["msy"]["catch_t"] == pytest.approx(expected["msy_t"], rel=1e-3)


@pytest.mark.parametrize(("name", "start"), [("pink_ling", 0.01), ("albacore", 100)])
def test_a_fit_from_a_wrong_start_agrees_with_an_independent_one(name, start):
    expected = json.loads((STOCKS / name / "expected.json").read_text(encoding="utf-8"))["fits"][0]["independent"]
    inputs = whitsim.load(STOCKS / name / "fishery").inputs
    cell = inputs.cells[0].model_copy(update={"unfished_recruits": start * expected["unfished_recruits"]})
    figures = whitsim.fit.assessment(build_fishery(replace(inputs, cells=(cell,)))).figures
    found = {
        "unfished_recruits": figures["parameters"]["unfished_recruits"]["estimate"],
        "last_depletion": figures["indicators"]["depletion"]["estimate"][-1],
        "last_spawning_biomass_t": figures["indicators"]["eggs"]["estimate"][-1],
        "index_neg_log_likelihood": -figures["log_likelihood"],
        "index_sd": figures["indices"]["Index"]["sd"],
    }
    assert found == pytest.approx({key: expected[key] for key in found}, rel=0.005)

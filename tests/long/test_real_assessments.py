"""The slower fits of public stocks. The data are not shipped, so these skip without them."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

import whitsim
from tests.model.test_real_stocks import STOCKS
from whitsim.model.building import build_fishery

pytestmark = pytest.mark.skipif(not STOCKS.is_dir(), reason="the public stocks are not here")


@pytest.mark.parametrize("start", [0.01, 100])
def test_garfish_has_the_published_spawning_biomass_from_a_wrong_start(start):
    expected = json.loads((STOCKS / "nsw_garfish" / "expected.json").read_text(encoding="utf-8"))["fits"][0]
    inputs = whitsim.load(STOCKS / "nsw_garfish" / "fishery").inputs
    cell = inputs.cells[0].model_copy(update={"unfished_recruits": start * inputs.cells[0].unfished_recruits})
    figures = whitsim.fit.assessment(build_fishery(replace(inputs, cells=(cell,)))).figures
    last = figures["indicators"]["spawning_biomass_t"]["estimate"][-5:]
    published, independent = (
        expected[each]["mean_spawning_biomass_t_2004_to_2018"][-5:] for each in ("published", "independent")
    )
    assert set(figures["options"]["estimate"]) == set(expected["estimate"])
    assert np.mean(last) == pytest.approx(np.mean(published), rel=0.15)
    assert last == pytest.approx(independent, rel=0.03)


@pytest.mark.parametrize(
    ("name", "estimate", "words"),
    [
        ("nsw_garfish", "unfished_recruits,start_depletion,deviations,selectivity", "rests on the cap.*June 2005"),
        ("pink_ling", "unfished_recruits,start_depletion", "do not determine the stock.*nearly flat"),
    ],
)
def test_a_fit_that_gives_no_estimate_says_why(name, estimate, words):
    with pytest.warns(UserWarning, match="doubtful"):
        found = whitsim.fit.assessment(whitsim.load(STOCKS / name / "fishery"), estimate=estimate)
    assert re.search(words, found.meaning)

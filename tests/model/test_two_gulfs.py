"""Against an independent calculation of an invented fishery with known catches, curves and a depleted start."""

import json

import numpy as np
import pandas as pd
import pytest

import whitsim
from tests.support.cases import TWO_GULFS, finely_sliced
from whitsim.model.outcome import unchanged

EXPECTED = json.loads((TWO_GULFS / "expected.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def fishery():
    return whitsim.load(TWO_GULFS / "fishery")


@pytest.mark.parametrize(("slices", "tolerance"), [(64, 1e-3), (16, 2e-3)])
def test_every_year_and_cell_agrees(fishery, slices, tolerance):
    results = whitsim.simulate(finely_sliced(fishery, slices))
    expected = pd.read_csv(TWO_GULFS / "expected_yearly.csv")
    for name in expected.columns[2:]:
        found = np.transpose([results.series(name, cells=cell) for cell in (1, 2, 3)]).ravel()
        assert found == pytest.approx(expected[name], rel=tolerance), name
    pd.testing.assert_frame_equal(results.eggs, pd.read_csv(TWO_GULFS / "expected_eggs.csv"), rtol=tolerance, atol=0)
    assert results.series("depletion").iloc[-1] == pytest.approx(EXPECTED["last_depletion"], rel=tolerance)


def test_what_a_fleet_could_land_agrees(fishery):
    expected = pd.read_csv(TWO_GULFS / "expected_index.csv").set_index("name")
    history, calendar = unchanged(fishery).history, fishery.calendar
    line = history.fleet_yields("catch_t")[:, :, 0, 0].sum(axis=1).reshape(-1, 12).mean(axis=1)
    # In 2010 and 2014 a month's yield is held down by the cap.
    years = expected.loc["line"].query("year not in (2010, 2014)")
    assert line[years.year.astype(int) - 2005] == pytest.approx(years.predicted, rel=1e-3)
    steps = [12 * int(month[:4]) + int(month[5:]) - 1 - calendar.start for month in expected.loc["net"].month]
    assert history.fleet_yields("catch_numbers")[steps, 0, 1, 0] == pytest.approx(
        expected.loc["net"].predicted, rel=1e-3
    )


def test_the_capped_months_and_the_shortfall_agree_and_are_said_first(fishery):
    results, known = whitsim.simulate(fishery), fishery.known_catches
    assert results.capped[["month", "cell"]].drop_duplicates().to_numpy().tolist() == EXPECTED["capped"]
    (short,) = np.flatnonzero(known.shortfall_t)
    assert known.rows[short].month == EXPECTED["shortfalls"][0]["month"]
    assert known.shortfall_t[short] == pytest.approx(EXPECTED["shortfalls"][0]["shortfall_t"], rel=1e-3)
    assert "Not landed: 21.5 t (net in cell 1, 2015-05)" in results.notes[0]


def test_the_reference_points_agree(fishery):
    points = whitsim.reference_points(fishery).figures["fishery"]
    assert points["unfished"]["eggs"] == pytest.approx(EXPECTED["unfished_eggs"], rel=1e-3)
    assert points["msy"]["catch_t"] == pytest.approx(EXPECTED["msy_t"], rel=1e-3)
    assert points["msy"]["eggs"] / points["unfished"]["eggs"] == pytest.approx(EXPECTED["depletion_at_msy"], rel=1e-3)

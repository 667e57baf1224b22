"""The shipped baseline's inputs against the report's tables."""

import numpy as np
import pytest

import whitsim
from tests.support.origins import inputs_in_use
from whitsim.model.provenance import origins

# Table 11.3 as printed: a row for each destination, a column for each source.
AT_33_MONTHS = """
0.961 0.023 0.018 0     0 0     0 0     0     0     0     0
0     0.977 0.036 0     0 0     0 0     0     0     0     0
0     0     0.946 0     0 0.032 0 0     0     0     0     0
0     0     0     1     0 0.159 0 0     0     0     0     0
0     0     0     0     1 0.391 0 0     0     0     0     0
0     0     0     0     0 0.417 0 0     0     0     0     0
0     0     0     0     0 0     1 0     0     0.035 0.040 0
0     0     0     0     0 0     0 1     0     0.108 0.068 0
0     0     0     0     0 0     0 0     1     0.076 0.267 0
0     0     0     0     0 0     0 0     0     0.617 0.067 0
0     0     0     0     0 0     0 0     0     0.163 0.559 0
0.039 0     0     0     0 0     0 0     0     0     0     1
"""
AT_45_MONTHS = """
1     0     0      0     0 0     0 0     0     0     0     0
0     1     0      0     0 0     0 0     0     0     0     0
0     0     0.0098 0     0 0     0 0     0     0     0     0
0     0     0      0.911 0 0.421 0 0     0     0     0     0
0     0     0.0002 0     1 0.034 0 0     0     0     0     0
0     0     0      0.089 0 0.545 0 0     0     0     0     0
0     0     0      0     0 0     1 0.101 0     0     0.260 0
0     0     0      0     0 0     0 0.899 0.345 0.540 0.125 0
0     0     0      0     0 0     0 0     0.655 0.230 0.246 0
0     0     0      0     0 0     0 0     0     0.230 0     0
0     0     0      0     0 0     0 0     0     0     0.369 0
0     0     0      0     0 0     0 0     0     0     0     1
"""
# Tables 9.2 and 9.3: females then males of Gulf St Vincent, Spencer Gulf and the West Coast.
GROWTH = {
    "linf": [457.3, 408.8, 458.6, 412.2, 428.9, 383.7],
    "k": [0.59, 0.75, 0.70, 0.85, 0.91, 1.17],
    "t0": [-7.89, -12.39, -21.20, -9.17, -21.23, 0.11],
    "u": [1, 0.82, 1, 1, 1, 0.94],
    "omega": [10.17, 10.74, 8.70, 8.81, 8.88, 9.15],
    "s0": [290.5, 234.4, 203.6, 271.6, 192.1, 161.0],
    "s1": [0.86, 1.67, 2.96, 1.01, 3.33, 3.40],
    "r": [2.68, 4.42, 10.85, 6.61, 20.51, 4.22],
    "alpha": [1.858e-6, 1.874e-6, 1.880e-6, 1.888e-6, 1.861e-6, 1.887e-6],
    "beta": [3.2] * 6,
    "sd_form": ["seasonal"] * 6,
}
GEARS = ["handline", "haulnet", "gillnet", "other"]


@pytest.fixture(scope="module")
def baseline():
    return whitsim.load()


@pytest.fixture(scope="module")
def inputs(baseline):
    return baseline.inputs


def shares(inputs, age):
    """[destination, source]"""
    matrix = np.zeros((14, 14))
    for row in inputs.movement:
        if row.age == age:
            matrix[row.to_cell - 1, row.from_cell - 1] = row.share
    return matrix


def test_it_loads_without_notes(baseline):
    assert baseline.notes == ()


def test_settings(inputs):
    expected = {
        "name": "King George whiting",
        "start": "1976-07",
        "end": "1998-06",
        "birth_month": 5,
        "recruit_age": 13,
        "plus_age": 157,
        "natural_mortality": 0.55,
        "male_selectivity": 0.8,
        "movement_month": 1,
        "spawning_month": 4,
        "spawnings_per_year": 30,
        "abundance_exponent": 1,
        "catch_equation": "linear",
    }
    assert {key: getattr(inputs.settings, key) for key in expected} == expected
    assert inputs.settings.month_selectivity[0] == 1
    assert [(row.first, row.mm) for row in inputs.size_limits] == [("1976-07", 280), ("1995-09", 300)]


def test_it_says_in_a_line_what_it_is(inputs):
    notice = inputs.settings.notice
    assert len(notice) < 130
    assert all(word in notice for word in ("reconstruction", "not a stock assessment", "not observations"))
    assert "better gear" in inputs.settings.trend_note


def test_growth(inputs):
    rows = {(row.region, row.sex): row for row in inputs.growth}
    regions = ["Gulf St Vincent", "Spencer Gulf", "West Coast"]
    in_order = [rows[region, sex] for region in regions for sex in ("female", "male")]
    assert {key: [getattr(row, key) for row in in_order] for key in GROWTH} == GROWTH


def test_cells_and_fecundity(inputs):
    def cells_of(region):
        return [row.cell for row in inputs.cells if row.region == region]

    assert cells_of("West Coast") == [1, 2, 3, 12, 13, 14]
    assert cells_of("Spencer Gulf") == [4, 5, 6]
    assert cells_of("Gulf St Vincent") == [7, 8, 9, 10, 11]
    assert [row.cell for row in inputs.cells if row.hypothetical] == [14]
    assert {row.cell: (row.egg_slope, row.egg_intercept) for row in inputs.cells if row.has_egg_line} == {
        5: (936.47, -314617.2),
        7: (461.16, -143772.8),
        14: (461.16, -143772.8),
    }


def test_fleets(inputs):
    *commercial, recreational = inputs.fleets
    assert [row.gear for row in commercial] == [gear for gear in GEARS for _ in range(3)]
    assert {(row.sector, row.price) for row in commercial} == {("commercial", 11)}
    assert {recreational.fleet, recreational.sector, recreational.gear} == {"recreational"}
    assert {row.fleet: row.catchability for row in commercial if row.target == "whiting"} == {
        "handline_whiting": 4.335e-5,
        "haulnet_whiting": 1.051e-5,
        "gillnet_whiting": 2.884e-5,
        "other_whiting": 6.773e-5,
    }


def test_effort_has_targets_from_july_1983_and_no_empty_rows(inputs):
    assert {row.fleet for row in inputs.effort if row.month < "1983-07"} == {*GEARS, "recreational"}
    assert {row.fleet for row in inputs.effort if row.month >= "1983-07"} == {row.fleet for row in inputs.fleets}
    assert min(row.effort for row in inputs.effort) > 0


def test_movement_has_the_tables_columns_as_its_sources(inputs):
    assert {row.age for row in inputs.movement} == {33, 45}
    np.testing.assert_array_equal(shares(inputs, 33)[:12, :12], np.loadtxt(AT_33_MONTHS.splitlines()))
    np.testing.assert_array_equal(shares(inputs, 45)[:12, 3:12], np.loadtxt(AT_45_MONTHS.splitlines())[:, 3:])


def test_older_fish_in_the_west_coast_bays_stay_or_go_offshore(inputs):
    older = shares(inputs, 45)
    assert np.flatnonzero(older[13]).tolist() == [0, 1, 2]
    assert older.diagonal()[:3] + older[13, :3] == pytest.approx([1, 1, 1])


def test_recruitment_has_no_good_or_bad_years(inputs):
    for cell in {row.cell for row in inputs.recruitment}:
        changes = np.diff(np.log([row.recruits for row in inputs.recruitment if row.cell == cell]))
        assert np.abs(changes).max() < 0.06
        assert (changes >= 0).all() or (changes <= 0).all()


def test_every_input_has_an_origin_and_none_is_edited(inputs):
    found = origins(inputs)
    assert {origin.input for origin in found} == inputs_in_use(inputs)
    assert {origin.status for origin in found} == {"published", "calibrated", "assumed"}
    assert all(row.source and row.fingerprint for row in inputs.provenance)
    assert any("Australian Bureau of Statistics" in origin.source for origin in found)


def test_nothing_in_the_baseline_is_passed_off_as_observed(inputs):
    assert inputs.catch == inputs.age_samples == ()

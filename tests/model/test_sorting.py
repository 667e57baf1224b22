"""Deaths after release, maximum lengths, bag limits and creep."""

import math

import numpy as np
import pytest
from scipy import stats

from tests.support.cases import build, finely_sliced, plain, run, varied
from tests.support.reference import assert_agrees, reference_run
from whitsim import InputError
from whitsim.biology import slices
from whitsim.biology.bag_limits import share_kept
from whitsim.evaluation.summary.diagnostics import notes


def releasing(seed):
    case = varied(seed)
    line, seine, angler = case["fleets"]
    case["fleets"] = [
        line | {"creep": 0.05},
        seine | {"release_mortality": 0.6, "smallest_mm": 150},
        angler | {"release_mortality": 0.2, "smallest_mm": 230, "creep": -0.02},
    ]
    return case


@pytest.mark.parametrize("seed", range(4))
def test_all_four_together_agree_with_a_second_calculation(seed, monkeypatch):
    # The longest 2% of a cohort are otherwise one slice, and here a maximum length falls within it.
    monkeypatch.setattr(slices, "OUTER_EDGE", 3.0)
    case = releasing(seed)
    outcome = run(
        finely_sliced(build(case), 1024),
        {"kind": "maximum_length", "mm": 402, "gears": ["rod"]},
        {"kind": "maximum_length", "mm": 430, "gears": ["hook"]},
        {"kind": "bag_limit", "fish": 12, "dispersion": 0.7},
    )
    expected = reference_run(case, {"angler": 402, "line": 430}, {"angler": (12, 0.7)})
    assert expected["fleet_release_deaths_t"].sum() > 0.01 * expected["catch_t"].sum()
    assert_agrees(outcome, expected)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rule", [{"kind": "maximum_length", "mm": 5000}, {"kind": "bag_limit", "fish": 1_000_000}])
def test_a_limit_that_no_one_reaches_changes_nothing(seed, rule):
    fishery = build(varied(seed))
    quotas = [
        {"kind": "quota", "tonnes": 40, "regions": ["North"]},
        {"kind": "quota", "tonnes": 50, "gears": ["hook", "net"], "mode": "spread"},
    ]
    plainly, sorted_out = run(fishery, *quotas), run(fishery, rule, *quotas)
    for name in ("biomass_t", "fleet_catch_t", "eggs", "effort"):
        np.testing.assert_allclose(getattr(sorted_out, name), getattr(plainly, name), rtol=1e-6, atol=1e-6)


def test_a_quota_counts_landings_and_not_the_released_dead():
    outcome = run(releasing(1), {"kind": "quota", "tonnes": 20}, {"kind": "bag_limit", "fish": 3})
    assert outcome.catch_t[:36].reshape(3, -1).sum(axis=1) == pytest.approx([20] * 3)
    assert outcome.release_deaths_t.sum() > 1


def test_a_bag_of_none_lands_nothing_and_kills_the_stated_share():
    case = plain(effort={"angler": 1000})
    case["fleets"][2] |= {"release_mortality": 0.3, "smallest_mm": 100}
    outcome = run(case, {"kind": "bag_limit", "fish": 0})
    assert not outcome.catch_t.any()
    assert outcome.release_deaths_t == pytest.approx(0.3 * 0.05 * outcome.biomass_t)
    assert outcome.numbers[1, 0] / outcome.numbers[0, 0] == pytest.approx((1 - 0.3 * 0.05) * math.exp(-0.05))


@pytest.mark.parametrize(
    ("mean", "bag", "dispersion"),
    [(4, 1, 1), (4, 5, 0.5), (0.01, 2, 3), (300, 20, 1e4), (2000, 2010, 1e5), (1e-9, 1, 1)],
)
def test_the_share_within_the_bag_is_that_of_the_negative_binomial(mean, bag, dispersion):
    over = stats.nbinom(dispersion, dispersion / (dispersion + mean)).sf(np.arange(bag)).sum()
    assert share_kept(mean, bag, dispersion) == pytest.approx(over / mean, rel=1e-6)


def test_more_trips_to_a_day_make_smaller_catches_and_a_looser_bag():
    case = plain(effort={"angler": 1000})
    outcome = run(case, {"kind": "bag_limit", "fish": 5, "trips": 10})
    per_trip = 5e-5 * outcome.numbers[0, 0] / 10
    # With a dispersion of 1 the catch per trip is geometric.
    kept = 1 - (per_trip / (1 + per_trip)) ** 5
    assert outcome.catch_numbers[0, 0] == pytest.approx(0.05 * outcome.numbers[0, 0] * kept)


def test_creep_raises_catchability_each_fishing_year():
    case = plain()
    case["fleets"][0]["creep"] = 0.02
    outcome = run(case)
    assert (outcome.catch_numbers / outcome.numbers)[:, 0] == pytest.approx(0.05 * 1.02 ** np.arange(5).repeat(12))


def test_release_deaths_with_no_smallest_length_are_flagged():
    case = plain()
    case["fleets"][0]["release_mortality"] = 0.1
    assert any("No smallest_mm is given for line" in note for note in notes(run(case)))


def test_a_maximum_under_the_size_limit_is_refused():
    with pytest.raises(InputError, match=r"rule 2, mm: must be above the size limit, which is 300 mm"):
        run(plain(), {"kind": "size_limit", "mm": 300}, {"kind": "maximum_length", "mm": 45})


def test_a_bag_limit_must_say_whose_where_no_sector_is_recreational():
    case = plain()
    case["fleets"].pop()
    with pytest.raises(InputError, match="no recreational sector"):
        run(case, {"kind": "bag_limit", "fish": 5})

import math

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

from tests.support.cases import build, run_on, spawning, varied
from whitsim.evaluation.reference_points import reference_points, target_and_limit
from whitsim.evaluation.status.diagnostics import effort_in_words, why_msy_is_doubtful


def per_recruit(factor):
    """Grams landed and eggs laid over a recruit's life in `spawning`, month by month."""
    alive, grams, eggs, factor = 1.0, 0.0, 0.0, min(factor, 0.95 / 0.05)
    for month in range(1200):
        age = 13 + month if month < 36 else 49 + month % 12
        length = 450 * (1 - math.exp(-0.6 * age / 12))
        # The mean cube of a normal length, whose standard deviation is 25.
        grams += alive * 0.05 * factor * 1e-5 * (length**3 + 3 * length * 25**2)
        eggs += alive * 1000 * (month % 12 == 2)
        alive *= (1 - 0.05 * factor) * math.exp(-0.05)
    return grams, eggs


def settled_by_hand(factor, steepness=0.75):
    """Tonnes landed, and eggs as a share of unfished."""

    def recruits_over_unfished(factor):
        spent = per_recruit(factor)[1] / per_recruit(0)[1]
        return max((4 * steepness * spent - 1 + steepness) / ((5 * steepness - 1) * spent), 0)

    grams, eggs = per_recruit(factor)
    relative = recruits_over_unfished(factor)
    return grams * relative / recruits_over_unfished(1), relative * eggs / per_recruit(0)[1]


@pytest.fixture(scope="module")
def one_cell():
    (points,) = reference_points(build(spawning()))
    return points


def test_one_cell_matches_a_per_recruit_calculation(one_cell):
    grams, eggs = np.transpose([per_recruit(factor) for factor in one_cell.factors])
    assert one_cell.yield_per_recruit_g == pytest.approx(grams, rel=1e-4)
    assert one_cell.eggs_per_recruit == pytest.approx(eggs, rel=1e-4)


def test_msy_and_the_target_match_it_too(one_cell):
    peak = minimize_scalar(lambda factor: -settled_by_hand(factor)[0], bounds=(0.1, 6))
    assert one_cell.msy.catch_t == pytest.approx(-peak.fun, rel=1e-4)
    assert one_cell.msy.factor == pytest.approx(peak.x, rel=2e-3)
    assert one_cell.msy.eggs / one_cell.unfished.eggs == pytest.approx(settled_by_hand(peak.x)[1], rel=2e-3)
    target = brentq(lambda factor: settled_by_hand(factor)[1] - 0.4, 0, 6)
    assert one_cell.at_target.factor == pytest.approx(target, rel=1e-3)
    assert one_cell.at_target.exploitation_rate == pytest.approx(1 - (1 - 0.05 * target) ** 12, rel=1e-3)


@pytest.mark.parametrize("exponent", [1, 1.4])
def test_fishing_for_a_long_time_at_the_msy_effort_gives_msy_and_no_other_effort_more(exponent):
    case = varied(3, steepness=0.6, abundance_exponent=exponent, end="2005-12", start="2001-01")
    case["size_limits"] = [{"from": "2001-01", "mm": 200}]
    fishery = build(case)
    for points in reference_points(fishery)[:2]:

        def long_run(factor, cells=points.cells):
            return run_on(fishery, 80, {"kind": "effort", "factor": factor}).catch_t[-12:, cells].sum()

        assert long_run(points.msy.factor) == pytest.approx(points.msy.catch_t, rel=1e-5)
        assert max(long_run(0.95 * points.msy.factor), long_run(1.05 * points.msy.factor)) < points.msy.catch_t


def test_behind_a_refuge_msy_is_not_defined_and_status_is_by_unfished_eggs():
    case = spawning(cells=2, effort={"line": 50}, status_basis="msy", target_eggs=0.45)
    case["effort"] = [row for row in case["effort"] if row["cell"] == 1]
    case["cells"][0] = {"cell": 1, "name": "Bay", "region": "Coast"}
    # Fish enter at their full size, so nothing is gained by letting them grow.
    case["growth"] = [row | {"k": 20} for row in case["growth"]]
    fishery = build(case)
    (points,) = reference_points(fishery)
    assert (points.msy, points.at_target) == (None, None)
    assert target_and_limit(fishery, fishery.cells.chosen()) == (0.45, 0.2)


def test_status_can_be_judged_by_msy(one_cell):
    fishery = build(spawning(status_basis="msy"))
    share = one_cell.msy.eggs / one_cell.unfished.eggs
    assert target_and_limit(fishery, fishery.cells.chosen()) == pytest.approx((share, share / 2))


def with_last_years_at(share):
    case = spawning(steepness=0.75)
    case["effort"] = [row | {"effort": 500 * share} if row["month"] >= "2002" else row for row in case["effort"]]
    return build(case)


@pytest.mark.parametrize("share", [1e-6, 0.01, 0.1, 0])
def test_msy_is_found_however_little_of_the_fishery_is_open(share):
    """Whatever the unfished stock, MSY is at the same share caught, and is the same share of the unfished eggs."""
    (points,) = reference_points(fishery := with_last_years_at(share))
    peak = minimize_scalar(lambda factor: -settled_by_hand(factor)[0], bounds=(0.1, 6))
    assert points.msy.factor * (share or 1) == pytest.approx(peak.x, rel=2e-3)
    assert points.msy.eggs / points.unfished.eggs == pytest.approx(settled_by_hand(peak.x)[1], rel=2e-3)
    assert effort_in_words(fishery, points) == ("recent effort" if share else "effort of 2000 to 2001")
    assert points.recent.factor == bool(share)


@pytest.mark.parametrize(("days", "margin"), [(2500, 1.002), (4000, 1.0001), (4000, 1.01)])
def test_msy_is_right_and_shown_as_doubtful_where_steepness_is_just_inside_its_bound(days, margin):
    recent = days / 500
    unfished_over_recent = per_recruit(0)[1] / per_recruit(recent)[1]
    steepness = margin * unfished_over_recent / (unfished_over_recent + 4)
    fishery = build(spawning(effort={"line": days}, steepness=steepness, status_basis="msy"))

    def recruits_over_unfished(factor):
        spent = per_recruit(factor)[1] / per_recruit(0)[1]
        return max((4 * steepness * spent - 1 + steepness) / ((5 * steepness - 1) * spent), 0)

    peak = minimize_scalar(lambda each: -per_recruit(each)[0] * recruits_over_unfished(each), bounds=(0.1, recent))
    (points,) = reference_points(fishery)
    assert points.msy.factor * recent == pytest.approx(peak.x, rel=2e-3)
    assert points.msy.catch_t == pytest.approx(-peak.fun / recruits_over_unfished(recent), rel=1e-3)
    assert "times the largest catch" in why_msy_is_doubtful(points)
    assert target_and_limit(fishery, fishery.cells.chosen()) == (0.4, 0.2)


def test_msy_is_doubtful_where_it_needs_nearly_all_the_spawners_gone(one_cell):
    case = spawning(steepness=1)
    case["growth"] = [row | {"k": 1.2} for row in case["growth"]]
    case["curves"] = [{"quantity": "maturity", "by": "age", "rise50": 3.5, "rise95": 3.7}]
    assert "of the unfished spawning output" in why_msy_is_doubtful(reference_points(build(case))[0])
    assert not why_msy_is_doubtful(one_cell)

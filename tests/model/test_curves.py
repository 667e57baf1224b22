"""Ranks kept for life, and selectivity, retention, maturity, fecundity and natural mortality by length or age."""

import math
from statistics import NormalDist

import numpy as np
import pytest

from tests.support.cases import CURVE, build, plain, run, spawning
from whitsim import InputError

SNAPPER = CURVE | {"linf": 900, "k": 0.12, "s0": 0.1, "s1": 1}
SCORES = np.array([NormalDist().inv_cdf((index + 0.5) / 2000) for index in range(2000)])


def slow_grower(**settings):
    """Fished at about F = 0.6, under a limit that rises from 300 to 500 mm in 2003."""
    case = spawning(natural_mortality=0.12, plus_age=241, end="2009-12", **settings)
    case["growth"] = [SNAPPER]
    case["cells"][0] |= {"egg_slope": 1000, "egg_intercept": -300_000}
    case["size_limits"] = [{"from": "2000-01", "mm": 300}, {"from": "2003-01", "mm": 500}]
    return case


def fish_by_fish(catch_equation="linear", selectivity=np.ones_like, mortality=np.ones_like):
    """Yearly tonnes and eggs of `slow_grower`, for 2,000 ranks that each keep their place for life."""
    ages = np.arange(13, 13 + 12 * 100)
    grown = 900 * (1 - np.exp(-0.12 * np.where(ages < 241, ages, 241 + (ages - 241) % 12) / 12))
    lengths = grown[:, None] * (1 + 0.1 * SCORES)
    natural = 0.01 * mortality(lengths)

    def month(limit):
        """The share of each age and rank that is landed, and the share that survives."""
        h = 0.05 * selectivity(lengths) * (lengths >= limit)
        if catch_equation == "linear":
            return h, (1 - h) * np.exp(-natural)
        return h / (h + natural) * (1 - np.exp(-h - natural)), np.exp(-h - natural)

    before, after = month(300), month(500)
    alive = 1e6 / 2000 * np.vstack([np.ones(2000), np.cumprod(before[1], axis=0)[:-1]])
    fish, tonnes, eggs = alive[::12], np.zeros(10), np.zeros(10)
    for step in range(120):
        own = slice(step % 12, None, 12)
        landed, surviving = (each[own] for each in (before if step < 36 else after))
        tonnes[step // 12] += (fish * landed * 1e-11 * lengths[own] ** 3).sum()
        eggs[step // 12] += (step % 12 == 2) * (fish * np.maximum(1000 * lengths[own] - 300_000, 0)).sum()
        fish = fish * surviving
        if step % 12 == 11:
            fish = np.vstack([alive[0], fish[:-1]])
    return tonnes, eggs


def yearly(outcome):
    return [values.reshape(10, 12).sum(axis=1) for values in (outcome.catch_t, outcome.eggs)]


@pytest.mark.parametrize("equation", ["linear", "baranov"])
def test_with_ranks_kept_a_large_rise_in_the_limit_agrees_with_following_every_rank(equation):
    expected = fish_by_fish(equation)
    for slices, tolerance in ((128, 0.002), (16, 0.01)):
        found = yearly(run(slow_grower(keep_ranks=True, slices=slices, catch_equation=equation)))
        np.testing.assert_allclose(found, expected, rtol=tolerance)


def test_pooling_overstates_the_catch_after_that_rise_and_the_eggs_before_it():
    tonnes, eggs = np.divide(yearly(run(slow_grower())), fish_by_fish())
    assert min(tonnes[3], eggs[2]) > 1.03


@pytest.mark.parametrize("equation", ["linear", "baranov"])
def test_a_dome_and_mortality_by_length_agree_with_following_every_rank(equation):
    case = slow_grower(keep_ranks=True, slices=128, catch_equation=equation)
    dome = {"rise50": 350, "rise95": 420, "fall50": 600, "fall05": 700}
    case["curves"] = [{"quantity": "selectivity", "by": "length", **dome}]
    points = {200: 3, 500: 1}
    case["schedules"] = [
        {"quantity": "natural_mortality", "by": "length", "at": at, "value": value} for at, value in points.items()
    ]
    expected = fish_by_fish(
        equation,
        lambda mm: 1 / (1 + 19 ** ((350 - mm) / 70)) / (1 + 19 ** ((mm - 600) / 100)),
        lambda mm: np.interp(mm, list(points), list(points.values())),
    )
    np.testing.assert_allclose(yearly(run(case)), expected, rtol=0.003)


def level(quantity, value, **scope):
    return {"quantity": quantity, "by": "age", "at": 0, "value": value, **scope}


def shares_caught(*schedules):
    """By line and seine in each January, of an `h` of 0.05 each."""
    outcome = run(plain(effort={"line": 500, "seine": 250}) | {"schedules": schedules})
    return outcome.fleet_catch_numbers[::12, 0, :2] / outcome.numbers[::12] / 0.05


def test_a_fleets_rows_hold_before_a_sexs_and_those_before_rows_for_all():
    rows = level("selectivity", 0.9), level("selectivity", 0.2, fleet="Line")
    rows += level("selectivity", 0.5, sex="male"), level("selectivity", 0.5, sex="female")
    assert shares_caught(*rows[:2])[0] == pytest.approx([0.2, 0.9])
    assert shares_caught(*rows)[0] == pytest.approx([0.2, 0.5])


def test_rows_hold_from_their_year_and_the_earliest_before_it_too():
    rows = level("selectivity", 0.3, from_year=2003), level("selectivity", 0.6, from_year=2001)
    assert shares_caught(*rows)[:, 0] == pytest.approx([0.6, 0.6, 0.6, 0.3, 0.3])


def test_fish_that_are_not_retained_are_released_and_some_die():
    case = plain() | {"schedules": [level("retention", 0.75)]}
    case["fleets"][0] |= {"release_mortality": 0.4, "smallest_mm": 1}
    outcome = run(case)
    assert outcome.catch_t == pytest.approx(0.05 * 0.75 * outcome.biomass_t)
    assert outcome.release_deaths_t == pytest.approx(0.05 * 0.25 * 0.4 * outcome.biomass_t)
    assert outcome.numbers[1, 0] / outcome.numbers[0, 0] == pytest.approx((1 - 0.05 * 0.85) * math.exp(-0.05))


def test_the_cap_is_on_fully_selected_fish():
    outcome = run(plain(effort={"line": 50_000}) | {"schedules": [level("selectivity", 0.1)]})
    assert outcome.catch_numbers == pytest.approx(0.095 * outcome.numbers)


def test_fecundity_replaces_the_egg_line_and_maturity_multiplies_either():
    females = 5e5 * math.exp(-0.1) / (1 - math.exp(-0.6))
    case = spawning(cells=2, effort={}) | {"schedules": [level("maturity", 0.5)]}
    assert run(case).eggs[2] == pytest.approx([0.5 * 2000 * females] * 2)
    case["schedules"].append(level("fecundity", 70))
    case["cells"] = [{"cell": 1, "name": "A", "region": "Coast"}, case["cells"][1] | {"spawns": False}]
    assert run(case).eggs[2] == pytest.approx([0.5 * 70 * females, 0])


def test_spawning_biomass_is_mature_females_in_any_cell_and_total_biomass_is_of_any_size():
    case = plain(cells=2, effort={}, spawning_output="biomass") | {"schedules": [level("maturity", 0.4)]}
    case["cells"][1]["spawns"] = False
    everything = run(case).biomass_t
    case["size_limits"][0]["mm"] = 400
    outcome = run(case)
    assert outcome.total_biomass_t == pytest.approx(everything)
    assert outcome.spawning_biomass_t == pytest.approx(0.2 * everything)
    assert outcome.eggs[2] == pytest.approx([0.2 * everything[2, 0], 0])


RISE = {"quantity": "selectivity", "by": "age", "rise50": 2, "rise95": 3}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"curves": [RISE | {"by": "length"}]}, "needs the setting keep_ranks"),
        ({"curves": [RISE | {"rise95": 2}]}, "rise95 .* must be above rise50"),
        ({"curves": [RISE | {"fall50": 5}]}, "both fall50 and fall05"),
        ({"curves": [RISE, RISE]}, "entry 2: an earlier row"),
        ({"curves": [RISE | {"fleet": "lime"}]}, "did you mean 'line'"),
        ({"curves": [RISE | {"quantity": "maturity", "fleet": "line"}]}, "the same for every fleet"),
        ({"curves": [RISE | {"from_year": 2020}]}, "outside the run"),
        ({"curves": [RISE], "schedules": [level("selectivity", 1)]}, "keep one of the two"),
        ({"schedules": [level("maturity", 50)]}, "at most 1"),
        ({"schedules": [level("natural_mortality", 0)]}, "the oldest fish hardly die"),
    ],
)
def test_a_curve_that_cannot_be_used_is_refused_with_the_cause(tables, message):
    with pytest.raises(InputError, match=message):
        run(plain() | tables)


def test_a_curve_in_the_wrong_unit_is_pointed_out():
    curves = [RISE | {"rise50": 24, "rise95": 36}, RISE | {"by": "length", "rise50": 30, "rise95": 35}]
    ages, lengths = build(plain(keep_ranks=True) | {"curves": curves}).notes
    assert "ages are in years" in ages
    assert "lengths are in millimetres" in lengths

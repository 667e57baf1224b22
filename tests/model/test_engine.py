"""The engine against closed forms, and against a second calculation."""

import math

import numpy as np
import pytest

from tests.support.cases import build, finely_sliced, months_of, plain, run, varied
from tests.support.reference import assert_agrees, reference_run
from whitsim.model import engine
from whitsim.model.composition import composition
from whitsim.model.strategy import Strategy, make_plan

MONTHLY_SURVIVAL = math.exp(-0.6 / 12)


def steady_numbers(survival):
    """Through a year, where a million fish enter each January and this share survives each month."""
    return 1e6 / (1 - survival**12) * survival ** np.arange(12)


@pytest.mark.parametrize("seed", range(12))
def test_any_months_ages_limits_and_moves_agree_with_a_second_calculation(seed):
    case = varied(seed)
    outcome, expected = run(finely_sliced(build(case))), reference_run(case)
    assert_agrees(outcome, expected)
    found = composition(outcome)
    np.testing.assert_allclose(found.ages, expected["ages"], rtol=1e-3, atol=1e-5 * expected["ages"].max())
    by_length = found.lengths.sum(axis=2)
    np.testing.assert_allclose(by_length.sum(axis=2), outcome.catch_numbers, rtol=1e-6, atol=1e-6)
    # A class's middle stands for its fish, which costs up to half its width where the limit cuts it.
    middles, caught = (found.edges[1:] + found.edges[:-1]) / 2, outcome.catch_numbers.sum(axis=0)
    mean_lengths = expected["summed_lengths"].sum(axis=0) / caught
    assert by_length.sum(axis=0) @ middles / caught == pytest.approx(mean_lengths, abs=1)


def test_linear_catch_is_a_share_of_the_fish_before_natural_deaths():
    outcome, numbers = run(plain()), steady_numbers(0.95 * MONTHLY_SURVIVAL)
    assert outcome.numbers[:12, 0] == pytest.approx(numbers)
    assert outcome.catch_numbers[:12, 0] == pytest.approx(0.05 * numbers)


def test_baranov_catch_competes_with_natural_deaths():
    outcome, numbers = run(plain(catch_equation="baranov")), steady_numbers(math.exp(-0.1))
    assert outcome.numbers[:12, 0] == pytest.approx(numbers)
    assert outcome.catch_numbers[:12, 0] == pytest.approx(0.5 * (1 - math.exp(-0.1)) * numbers)


def test_the_starting_state_holds_for_long_lived_fish():
    outcome = run(plain(natural_mortality=0.02, effort={}))
    assert outcome.numbers[0, 0] == pytest.approx(1e6 / (1 - math.exp(-0.02)), rel=1e-9)


def test_males_are_caught_by_their_selectivity():
    outcome = run(plain(male_selectivity=0.5))
    females, males = (steady_numbers((1 - share) * MONTHLY_SURVIVAL) / 2 for share in (0.05, 0.025))
    assert outcome.catch_numbers[:12, 0] == pytest.approx(0.05 * females + 0.025 * males)


def test_fleets_share_the_catch_by_their_pressure():
    outcome = run(plain(effort={"line": 300, "seine": 50}))
    assert outcome.fleet_catch_t[7, 0] == pytest.approx(outcome.catch_t[7, 0] * np.array([0.75, 0.25, 0]))


@pytest.mark.parametrize("equation", ["linear", "baranov"])
def test_no_month_takes_more_than_95_percent(equation):
    tenfold = {"kind": "effort", "factor": 10, "from": "2002-03", "to": "2002-03"}
    outcome = run(plain(effort={"line": 6000}, catch_equation=equation), tenfold)
    assert outcome.catch_numbers[26, 0] / outcome.numbers[26, 0] == pytest.approx(0.95)
    assert np.flatnonzero(outcome.history.capped.any(axis=(1, 2, 3))).tolist() == [26]


def test_the_abundance_exponent_scales_the_rate_by_relative_numbers():
    outcome, steady = run(plain(abundance_exponent=0.5)), steady_numbers(0.95 * MONTHLY_SURVIVAL)
    assert outcome.numbers[0, 0] == pytest.approx(steady[0])
    rates = outcome.catch_numbers[:, 0] / outcome.numbers[:, 0]
    assert rates == pytest.approx(0.05 * (outcome.numbers[:, 0] / steady.mean()) ** -0.5)


def test_the_exponent_has_no_effect_in_a_cell_that_started_empty():
    case = plain(abundance_exponent=0.5)
    case["recruitment"] = [{"cohort": 1999, "cell": 1, "recruits": 0}, {"cohort": 2000, "cell": 1, "recruits": 1e6}]
    assert run(case).catch_numbers[[11, 12], 0] == pytest.approx([0, 5e4])


def test_eggs_count_females_of_any_size():
    case = plain(effort={})
    case["size_limits"][0]["mm"] = 900
    case["cells"][0] |= {"egg_slope": 0, "egg_intercept": 1000}
    eggs = run(case).eggs[:12, 0]
    assert eggs[2] == pytest.approx(2 * 1000 * steady_numbers(MONTHLY_SURVIVAL)[2] / 2)
    assert np.count_nonzero(eggs) == 1


def test_movement_from_a_year_replaces_only_that_cells_rows():
    case = plain(cells=3, effort={})
    case["recruitment"][2]["recruits"] = 0
    case["movement"] = [
        {"age": 1, "from_cell": 1, "to_cell": 3, "share": 1},
        {"age": 1, "from_cell": 2, "to_cell": 3, "share": 1},
        {"age": 1, "from_cell": 2, "to_cell": 2, "share": 1, "from_year": 2002},
    ]
    numbers = run(case).numbers
    july_2001, july_2002 = numbers[18], numbers[30]
    assert july_2001[:2].tolist() == [0, 0]
    assert july_2002[:2] == pytest.approx([0, 1e6 * MONTHLY_SURVIVAL**6])


def untargeted(*extra_fleets):
    """Gear `hook` has no target in 2000; afterwards its two fleets fish 3 days to 1."""
    case = plain(cells=2, effort={"line": 300, "jig": 100})
    case["fleets"] += [
        {"fleet": "jig", "sector": "commercial", "gear": "hook", "target": "squid", "catchability": 2e-5}
    ]
    case["fleets"] += extra_fleets
    case["catchability"] = [{"cell": 2, "fleet": "line", "factor": 2}]
    case["effort"] = [row for row in case["effort"] if row["month"] >= "2001"]
    case["effort"] += [
        {"month": month, "cell": cell, "fleet": "Hook", "effort": 400}
        for month in months_of(case)[:12]
        for cell in (1, 2)
    ]
    return case


def test_effort_without_a_target_takes_its_gears_weighted_catchability():
    outcome = run(untargeted())
    rates = outcome.catch_numbers / outcome.numbers
    assert rates[0] == pytest.approx([400 * (0.75 * 1e-4 + 0.25 * 2e-5), 400 * (0.75 * 2e-4 + 0.25 * 2e-5)])
    assert rates[12] == pytest.approx(rates[0])


def test_a_fleet_with_no_target_sets_that_catchability():
    outcome = run(untargeted({"fleet": "early", "sector": "commercial", "gear": "hook", "catchability": 3e-4}))
    assert outcome.catch_numbers[0] / outcome.numbers[0] == pytest.approx([0.12, 0.12])


def test_a_rule_on_a_gear_covers_its_effort_without_a_target():
    assert not run(untargeted(), {"kind": "closure", "gears": ["hook"], "sectors": ["commercial"]}).catch_t.any()


@pytest.mark.parametrize("seed", range(4))
def test_each_replicate_is_the_single_run_of_its_own_values(seed):
    rules = [
        {"kind": "quota", "tonnes": 40, "regions": ["North"]},
        {"kind": "quota", "tonnes": 50, "gears": ["hook", "net"], "mode": "spread", "max_factor": 2},
    ]
    mortalities, scales = [0.7, 0.9, 1.1], [1.0, 0.2, 2.0]
    fishery = build(varied(seed))
    model, rows = engine.ModelArrays(make_plan(fishery, Strategy("test", rules))), fishery.cohort_rows(range(5))
    at_start = engine.Drivers(np.array(mortalities), fishery.recruits[:1, :, None] * scales)
    drivers = engine.Drivers(np.array(mortalities), fishery.recruits[rows, :, None] * scales)
    together = engine.run(model, engine.starting_state(model, at_start), drivers).history
    for index, (mortality, scale) in enumerate(zip(mortalities, scales, strict=True)):
        case = varied(seed, natural_mortality=mortality)
        for row in case["recruitment"]:
            row["recruits"] *= scale
        alone = run(case, *rules).history
        for name in ("biomass_t", "yield_t", "factors", "eggs"):
            np.testing.assert_allclose(getattr(together, name)[..., index], getattr(alone, name)[..., 0], rtol=1e-7)

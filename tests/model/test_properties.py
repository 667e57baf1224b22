"""What holds in any fishery, under any rules."""

import copy
import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.support.cases import build, month_number, month_text, months_of, run, varied
from whitsim.evaluation.summary.evaluate import uptakes

seeds = st.integers(0, 10_000)
ARRAYS = ("numbers", "biomass_t", "catch_numbers", "catch_t", "eggs")


def some(choices):
    return st.lists(st.sampled_from(choices), min_size=1, unique=True)


def rule(kind, fleets=True, **fields):
    scope = {"cells": some([1, 2, 3, 4]), "months": some(range(1, 13)), "from": st.sampled_from(["2001-02", "2001-11"])}
    scope |= {"gears": some(["hook", "net", "rod"])} if fleets else {}
    return st.fixed_dictionaries({"kind": st.just(kind), **fields}, optional=scope)


tonnes = st.sampled_from([0, 1e-3]) | st.floats(0.5, 300)
size_limits = rule("size_limit", fleets=False, mm=st.floats(0, 700))
efforts = rule("effort", factor=st.floats(0, 10))
closures = rule("closure", displacement=st.floats(0, 1))
gear_shares = rule(
    "gear_shares", fleets=False, shares=st.floats(0, 1).map(lambda share: {"hook": share, "rod": 1 - share})
)
races = rule("quota", tonnes=tonnes)
spreads = rule("quota", tonnes=tonnes, mode=st.just("spread"), max_factor=st.floats(0.5, 10))
any_rules = st.tuples(
    st.lists(size_limits | efforts | closures | gear_shares | races, max_size=5), st.lists(spreads, max_size=1)
).map(lambda pair: pair[0] + pair[1])


def without_fishing(case):
    return case | {"effort": []}


@given(seeds)
def test_movement_conserves_fish(seed):
    case = without_fishing(varied(seed))
    case["size_limits"] = [{"from": "2000-01", "mm": 0}]
    case["growth"] = [row | {"t0": -12, "sd_form": "allometric", "s0": 0.1, "s1": 1} for row in case["growth"]]
    moving, still = run(case).numbers, run(case | {"movement": []}).numbers
    assert_allclose(moving.sum(axis=1), still.sum(axis=1), rtol=1e-10)
    assert not np.allclose(moving, still)


@given(seeds, st.lists(size_limits, min_size=1, max_size=3))
def test_changes_of_limit_conserve_fish(seed, rules):
    """One egg a female counts every fish, legal or not; all that leaves them is natural death and the catch."""
    case = varied(seed, male_selectivity=0, catch_equation="linear", spawnings_per_year=1)
    case["cells"] = [row | {"egg_slope": 0, "egg_intercept": 1} for row in case["cells"]]
    case["recruitment"] = [row | {"recruits": 1e6} for row in case["recruitment"]]
    outcome, settings = run(case, *rules), case["settings"]
    survival, start = math.exp(-settings["natural_mortality"] / 12), month_number(settings["start"])
    caught = outcome.catch_numbers.sum(axis=1)
    first, *_, last = np.flatnonzero(outcome.eggs.sum(axis=1))
    females = outcome.eggs[first].sum()
    for step in range(first + 1, last + 1):
        enters = (start + step - settings["recruit_age"] + 2 - settings["birth_month"]) % 12 == 0
        females = (females - caught[step - 1]) * survival + 2e6 * enters
    assert_allclose(outcome.eggs[last].sum(), females, rtol=1e-7)


@given(seeds, any_rules)
def test_nothing_is_negative_or_missing(seed, rules):
    outcome = run(varied(seed), *rules)
    for name in (*ARRAYS, "effort", "fleet_catch_t"):
        values = getattr(outcome, name)
        assert np.isfinite(values).all()
        assert values.min() >= 0
    assert (outcome.catch_numbers <= 0.95 * outcome.numbers * (1 + 1e-12)).all()
    assert_allclose(outcome.fleet_catch_t.sum(axis=2), outcome.catch_t, atol=1e-12)


@given(seeds)
def test_a_constant_fishery_stays_constant(seed):
    case = varied(seed, abundance_exponent=1)
    months = months_of(case)
    first_year = [row for row in case["effort"] if row["month"] in months[:12]]
    later = [
        row | {"month": month_text(month_number(row["month"]) + 12 * year)} for year in range(5) for row in first_year
    ]
    case["effort"] = [row for row in later if row["month"] in months]
    case["size_limits"] = case["size_limits"][:2]
    case["recruitment"] = case["recruitment"][:4]
    case["movement"] = [row for row in case["movement"] if not row["from_year"]]
    outcome = run(case)
    for name in ARRAYS:
        assert_allclose(getattr(outcome, name)[12:], getattr(outcome, name)[:-12], rtol=1e-9)


@given(seeds, any_rules, some([1, 2, 3, 4]), some(range(1, 13)))
def test_a_closed_cell_lands_nothing_whatever_the_other_rules(seed, rules, cells, months):
    outcome = run(varied(seed), {"kind": "closure", "cells": cells, "months": months, "displacement": 1}, *rules)
    closed = np.ix_(np.isin(outcome.fishery.calendar.months % 12 + 1, months), np.array(cells) - 1)
    assert not outcome.catch_t[closed].any()
    assert not outcome.effort[closed].any()


def landed_under(quota, outcome):
    """Tonnes [fishing year], worked out from the rule as written."""
    months = outcome.fishery.calendar.months
    steps = np.isin(months % 12 + 1, quota.get("months", range(1, 13))) & (
        months >= month_number(quota.get("from", "2000-01"))
    )
    cells = np.isin([1, 2, 3, 4], quota.get("cells", [1, 2, 3, 4]))
    gears = np.isin(["hook", "net", "rod"], quota.get("gears", ["hook", "net", "rod"]))
    monthly = outcome.fleet_catch_t[:, cells][:, :, gears].sum(axis=(1, 2)) * steps
    return np.bincount(np.arange(len(months)) // 12, monthly)


@given(seeds, any_rules, st.lists(races, min_size=1, max_size=3))
def test_no_quota_is_exceeded(seed, rules, quotas):
    outcome = run(varied(seed), *rules, *quotas)
    for quota in (each for each in (*rules, *quotas) if each["kind"] == "quota"):
        assert landed_under(quota, outcome).max() <= quota["tonnes"] * (1 + 1e-12)


@given(seeds, st.lists(races, min_size=1, max_size=4))
def test_a_race_holds_fishing_back_only_where_a_quota_is_met_exactly(seed, quotas):
    outcome = run(varied(seed), *quotas)
    excused = np.zeros(outcome.effort.shape, dtype=bool)
    for quota, cap in zip(quotas, outcome.plan.quotas, strict=True):
        met = np.isclose(landed_under(quota, outcome), quota["tonnes"], rtol=1e-8, atol=0)
        excused |= cap.scope & met[np.arange(len(excused)) // 12, None, None]
    assert_allclose(outcome.effort[~excused], outcome.fishery.effort[~excused])


@given(seeds, spreads)
def test_a_spread_quota_is_landed_unless_effort_is_at_its_most(seed, quota):
    outcome = run(varied(seed), quota)
    years = np.arange(len(outcome.effort))[:, None, None] // 12
    for uptake in uptakes(outcome):
        year = uptake.fishing_year - 2000
        fished = outcome.plan.quotas[0].scope & (years == year) & (outcome.fishery.effort > 0)
        factors = outcome.effort[fished] / outcome.fishery.effort[fished]
        landed = landed_under(quota, outcome)[year]
        assert_allclose(factors, factors.max(initial=0))
        assert landed >= 0.999 * quota["tonnes"] or np.allclose(factors, quota["max_factor"])
        assert bool(uptake.reason) == (landed < 0.999 * quota["tonnes"])


@given(seeds, st.sampled_from([[1], [2], [4], [1, 3], [2, 3]]), some(range(1, 13)), st.floats(0, 1))
def test_displacement_conserves_each_fleets_effort_in_its_region(seed, cells, months, share):
    fishery = build(varied(seed))
    effort = run(fishery, {"kind": "closure", "cells": cells, "months": months, "displacement": share}).effort
    closed = np.isin(fishery.calendar.months % 12 + 1, months)[:, None, None] & np.isin([1, 2, 3, 4], cells)[:, None]
    for region in (slice(0, 2), slice(2, 4)):
        stayed, moved = ((fishery.effort * part)[:, region].sum(axis=1) for part in (~closed, closed))
        assert_allclose(effort[:, region].sum(axis=1), stayed + share * moved * (stayed > 0))


def split(case, part):
    """Cell 1 as cells 1 and 5, with `part` of its fish and effort in cell 5, fished just as hard."""
    case = copy.deepcopy(case)
    case["cells"].append(case["cells"][0] | {"cell": 5})
    shares = {1: 1 - part, 5: part}

    def divided(rows, key, amount):
        return [
            each
            for row in rows
            for each in (
                [row | {key: cell, amount: row[amount] * share} for cell, share in shares.items()]
                if row[key] == 1
                else [row]
            )
        ]

    case["recruitment"] = divided(case["recruitment"], "cell", "recruits")
    case["effort"] = divided(case["effort"], "cell", "effort")
    case["movement"] = divided(case["movement"], "to_cell", "share")
    case["movement"] += [row | {"from_cell": 5} for row in case["movement"] if row["from_cell"] == 1]
    case["catchability"] += [
        {"cell": cell, "fleet": row["fleet"], "factor": 1 / share}
        for cell, share in shares.items()
        for row in case["fleets"]
    ]
    return case


@given(seeds, st.floats(0.05, 0.95))
def test_splitting_a_cell_in_two_changes_no_total(seed, part):
    rules = [
        {"kind": "size_limit", "mm": 350, "regions": ["North"], "from": "2002-01"},
        {"kind": "quota", "tonnes": 150},
    ]
    case = varied(seed)
    whole, halves = run(case, *rules), run(split(case, part), *rules)
    for name in ARRAYS:
        assert_allclose(getattr(halves, name).sum(axis=1), getattr(whole, name).sum(axis=1), rtol=1e-7)


@given(seeds, any_rules)
def test_rules_change_nothing_before_they_begin(seed, rules):
    fishery = build(varied(seed))
    before = fishery.calendar.months < month_number("2002-01")
    # A spread quota looks ahead only within its own dates, so it too leaves the past alone.
    ruled, unruled = run(fishery, *(each | {"from": "2002-01"} for each in rules if "months" not in each)), run(fishery)
    for name in ARRAYS:
        assert_allclose(getattr(ruled, name)[before], getattr(unruled, name)[before], rtol=1e-7, atol=1e-6)

"""Edits are judged by what `make_plan` makes of the rewritten rules, on strategies drawn at random."""

from itertools import product

import numpy as np
import pytest

from tests.support.cases import FLEETS, build, month_text, plain, varied
from whitsim.errors import InputError
from whitsim.model.rules import parse_rule
from whitsim.model.rules.base import entries_of
from whitsim.model.rules_from_grid.factors import (
    OPEN,
    EffortTable,
    GridLayout,
    SizeLimitTable,
    displacements,
    with_displacement,
)
from whitsim.model.rules_from_grid.gear_shares import GearShareTable, rounded_shares
from whitsim.model.rules_from_grid.quotas import tonnes_by_year, with_tonnes
from whitsim.model.rules_from_grid.scopes import scopes_of, steps_of_years
from whitsim.model.strategy import Strategy, make_plan

SEEDS = range(12)
FACTORS = [0, 0.3, 0.5, 0.7, 0.9, 1, 2, 10]


class Trial:
    """A fishery with effort everywhere, so that every factor shows, and a gear that is in both sectors."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        case = varied(seed)
        case["fleets"] = [*FLEETS, {**FLEETS[2], "fleet": "dab", "gear": "net"}]
        months = sorted({row["month"] for row in case["effort"]})
        case["effort"] = [
            {"month": month, "cell": cell, "fleet": fleet["fleet"], "effort": float(self.random.uniform(50, 600))}
            for month, cell, fleet in product(months, range(1, 5), case["fleets"])
        ]
        self.fishery = build(case)
        self.calendar = self.fishery.calendar

    def one_of(self, options):
        return options[self.random.integers(len(options))]

    def some_of(self, options):
        return [each for each in options if self.random.random() < 0.5] or [self.one_of(options)]

    def rules(self, *kinds, most=5):
        return tuple(self.rule(self.one_of(kinds)) for _ in range(self.random.integers(most + 1)))

    def rule(self, kind):
        start, end = self.calendar.start, self.calendar.end
        scope = {
            self.one_of(["cells", "regions"]): None,
            "months": self.some_of(range(1, 13)),
            "from": month_text(start + int(self.random.integers(12))),
            "to": month_text(end - int(self.random.integers(12))),
        }
        scope |= {"cells": self.some_of([1, 2, 3, 4])} if "cells" in scope else {"regions": ["North"]}
        if kind != "size_limit":
            scope |= self.one_of([{"gears": self.some_of(["hook", "net", "rod"])}, {"sectors": ["commercial"]}])
        scope = {key: value for key, value in scope.items() if self.random.random() < 0.5}
        own = {
            "effort": {"factor": self.one_of(FACTORS)},
            "size_limit": {"mm": self.one_of([250, 300, 320])},
            "closure": {"displacement": self.one_of([0, 0.5, 1])},
            "gear_shares": {"shares": {"hook": 0.25, "net": 0.75}, "gears": ["hook", "net"]},
            "quota": {"tonnes": 50},
        }
        return parse_rule({"kind": kind, **scope, **own[kind]})

    def years(self):
        first, last = sorted(self.one_of(self.calendar.fishing_years) for _ in range(2))
        return range(first, last + 1)

    def fleets(self):
        chosen = [(None, None), (None, None), (["net"], None), (None, ["commercial"]), (["net"], ["recreational"])]
        return self.fishery.fleets.chosen(*self.one_of(chosen))

    def layout(self, fleets):
        steps, month = steps_of_years(self.calendar, self.years()), np.arange(self.calendar.steps) % 12
        cells = np.eye(4, dtype=bool)
        places = self.one_of([cells, [cells[0] | cells[1], cells[2] | cells[3]], [cells.any(axis=0)]])
        return GridLayout(places, [steps & (month == each) for each in np.unique(month[steps])], fleets)

    def edit(self, layout, shown, value):
        """A block of the table given one value, and the entries [step, cell, fleet] that it stands for."""
        rows, columns = (self.some_of(range(size)) for size in shown.shape)
        typed = shown.copy()
        typed[np.ix_(rows, columns)] = value
        steps, cells = np.array(layout.periods)[columns].any(axis=0), np.array(layout.places)[rows].any(axis=0)
        return typed, entries_of(steps, cells, layout.fleets)

    def plan(self, rules, *kinds):
        return make_plan(self.fishery, Strategy("Trial", [rule for rule in rules if rule.kind in kinds or not kinds]))

    def factors(self, rules):
        return self.plan(rules, "effort").effort / self.fishery.effort


def others(rules, *kinds):
    return [rule for rule in rules if rule.kind not in kinds]


def by_cell_and_month(fishery, years=None):
    calendar = fishery.calendar
    steps, month = steps_of_years(calendar, years or calendar.fishing_years), np.arange(calendar.steps) % 12
    return GridLayout(
        np.eye(len(fishery.cells), dtype=bool), [steps & (month == m) for m in range(12)], fishery.fleets.chosen()
    )


def typed_in(fishery, rules, place, value, years=None):
    table = EffortTable(fishery, rules, by_cell_and_month(fishery, years))
    typed = table.values.copy()
    typed[place] = value
    return table.edited(typed)


def words(fishery, rules):
    return [rule.in_words(fishery) for rule in rules]


@pytest.mark.parametrize("seed", SEEDS)
def test_scopes_cover_any_entries_exactly_once(seed):
    trial = Trial(seed)
    entries = trial.random.random(trial.fishery.effort.shape) < trial.one_of([0.03, 0.5, 0.97])
    rules = [parse_rule({"kind": "effort", "factor": 2, **scope}) for scope in scopes_of(trial.fishery, entries)]
    assert np.array_equal(trial.factors(rules), np.where(entries, 2, 1))


@pytest.mark.parametrize("seed", SEEDS)
def test_any_one_rules_scope_is_written_as_one_scope(seed):
    trial = Trial(seed)
    for _ in range(10):
        assert len(scopes_of(trial.fishery, trial.rule("effort").scoped(1, trial.fishery).entries)) == 1


@pytest.mark.parametrize("seed", SEEDS)
def test_just_the_edited_factors_take_the_typed_value(seed):
    trial = Trial(seed)
    rules = trial.rules("effort", "effort", "size_limit", "quota", "gear_shares", most=7)
    for _ in range(4):
        layout, value, before = trial.layout(trial.fleets()), trial.one_of(FACTORS), trial.factors(rules)
        table = EffortTable(trial.fishery, rules, layout)
        for (row, column), shown in np.ndenumerate(table.values):
            true = before[layout.periods[column]][:, layout.places[row]][:, :, layout.fleets]
            assert not np.allclose(true, true.max(), atol=0) if np.isnan(shown) else np.allclose(true, shown, atol=0)
        typed, entries = trial.edit(layout, table.values, value)
        rules, old = table.edited(typed), rules
        np.testing.assert_allclose(trial.factors(rules), np.where(entries, value, before), rtol=1e-10)
        np.testing.assert_allclose(EffortTable(trial.fishery, rules, layout).values, typed, rtol=1e-10)
        assert others(rules, "effort") == others(old, "effort")


@pytest.mark.parametrize("seed", SEEDS)
def test_just_the_edited_limits_take_the_typed_length(seed):
    trial = Trial(seed)
    rules = trial.rules("size_limit", "size_limit", "closure")
    for _ in range(4):
        layout, mm = trial.layout(trial.fishery.fleets.chosen()), trial.one_of([0, 250, 300, 312.5])
        table = SizeLimitTable(trial.fishery, rules, layout)
        typed, entries = trial.edit(layout, table.values, mm)
        rules, old = table.edited(typed), rules
        assert np.array_equal(trial.plan(rules).size_limits, np.where(entries[..., 0], mm, trial.plan(old).size_limits))
        assert np.array_equal(SizeLimitTable(trial.fishery, rules, layout).values, typed, equal_nan=True)
        assert others(rules, "size_limit") == others(old, "size_limit")


@pytest.mark.parametrize("seed", SEEDS)
def test_setting_a_factor_back_leaves_no_more_rules_than_before(seed):
    trial = Trial(seed)
    rules, layout = trial.rules("effort", most=3), trial.layout(trial.fleets())
    shown = EffortTable(trial.fishery, rules, layout).values
    for place in np.argwhere((shown > 0) & (shown <= 10))[::7]:
        typed = shown.copy()
        typed[tuple(place)] = 0.35
        edited = EffortTable(trial.fishery, rules, layout).edited(typed)
        back = EffortTable(trial.fishery, edited, layout).edited(shown)
        np.testing.assert_allclose(trial.factors(back), trial.factors(rules), rtol=1e-10)
        assert len(edited) <= len(rules) + 2
        assert len(back) <= len(rules)


@pytest.mark.parametrize("seed", range(5))
def test_many_edits_never_need_more_rules_than_changed_entries(four_bays, seed):
    random, rules, typed = np.random.default_rng(seed), (), np.ones((4, 12))
    for _ in range(40):
        place, value = (random.integers(3), random.integers(3)), random.choice([0, 0.5, 0.8, 1])
        rules, typed[place] = typed_in(four_bays, rules, place, value), value
        assert len(rules) <= (typed != 1).sum()
    assert typed_in(four_bays, rules, slice(None), 1) == ()


def test_entries_typed_one_by_one_join_into_one_sentence(four_bays):
    rules = ()
    for place in product((0, 1), (8, 9, 10)):
        rules = typed_in(four_bays, rules, place, 0.8, range(2002, 2004))
    assert words(four_bays, rules) == ["Cut all effort by 20% in East in March to May, from July 2002 to June 2004."]


def test_a_hole_made_in_a_stop_heals(four_bays):
    stop = (parse_rule({"kind": "effort", "factor": 0, "regions": ["West"], "months": [3, 4, 5]}),)
    opened = typed_in(four_bays, stop, (3, 9), 0.5, range(2002, 2003))
    assert typed_in(four_bays, opened, (3, 9), 0, range(2002, 2003)) == stop


def test_an_edit_of_factors_reopens_no_closure(four_bays):
    closure = parse_rule({"kind": "closure", "cells": [2], "months": [5]})
    rules = typed_in(four_bays, (closure,), (slice(None), 10), 0.5)
    may = four_bays.calendar.months % 12 == 4
    effort = make_plan(four_bays, Strategy("May", rules)).effort
    np.testing.assert_allclose(effort[may], four_bays.effort[may] * np.array([0.5, 0, 0.5, 0.5])[:, None])
    assert EffortTable(four_bays, rules, by_cell_and_month(four_bays)).values[:, 10].tolist() == [0.5, 0, 0.5, 0.5]


@pytest.mark.parametrize("factor", [-0.1, 10.5])
def test_a_factor_out_of_range_is_refused(four_bays, factor):
    with pytest.raises(InputError, match="from 0 to 10"):
        typed_in(four_bays, (), (0, 0), factor)


@pytest.mark.parametrize("seed", SEEDS)
def test_closing_and_reopening_act_like_one_closure_for_each_entry(seed):
    trial = Trial(seed)
    fishery, rules = trial.fishery, trial.rules("closure", "closure", "effort")
    for _ in range(3):
        shown = displacements(fishery, rules)
        assert np.array_equal(shown != OPEN, trial.plan(rules).effort == 0)
        entries, share = trial.rule("closure").scoped(0, fishery).entries, trial.one_of([OPEN, OPEN, 0, 0.5, 1])
        live = [rule for rule in rules if rule.kind == "effort" and rule.factor]
        rules = with_displacement(fishery, rules, entries, share)
        wanted, effort = np.where(entries, share, shown), trial.plan(live).effort
        expected = effort * (wanted == OPEN)
        for region in (slice(0, 2), slice(2, 4)):
            moving = (effort * wanted.clip(0))[:, region].sum(axis=1, keepdims=True)
            staying = expected[:, region].sum(axis=1, keepdims=True)
            expected[:, region] *= 1 + moving / np.where(staying > 0, staying, 1)
        np.testing.assert_allclose(trial.plan(rules).effort, expected, rtol=1e-10)


@pytest.mark.parametrize("seed", SEEDS)
def test_gear_shares_change_in_the_edited_years_alone(seed):
    trial = Trial(seed)
    fishery, rules = trial.fishery, trial.rules("gear_shares", "quota", most=3)
    for _ in range(5):
        years, before = trial.years(), trial.plan(rules).effort
        sectors, shares = trial.one_of(
            [(None, [0.2, 0.3, 0.5]), (None, [0.6, 0.3, 0.1]), (["commercial"], [0.9, 0.1, 0])]
        )
        fleets = fishery.fleets.chosen(None, sectors)
        rules = GearShareTable(fishery, rules, years, fleets).edited(np.array(shares))
        after, steps = trial.plan(rules).effort, steps_of_years(trial.calendar, years)
        np.testing.assert_allclose(after[~steps], before[~steps], rtol=1e-10)
        np.testing.assert_allclose(after[..., ~fleets], before[..., ~fleets], rtol=1e-10)
        for year in years:
            hook, net, rod, dab = after[list(trial.calendar.steps_in(year))].sum(axis=(0, 1)) * fleets
            total = before[list(trial.calendar.steps_in(year))][..., fleets].sum()
            np.testing.assert_allclose([hook, net + dab, rod], total * np.array(shares), rtol=1e-10)
        assert GearShareTable(fishery, rules, years, fleets).values.tolist() == shares


def test_gear_shares_join_up_and_go_when_set_back():
    fishery = build(plain(effort={"line": 300, "seine": 100}))

    def edited(rules, years, *shares):
        return GearShareTable(fishery, rules, years, fishery.fleets.chosen()).edited(np.array(shares))

    rules = edited(edited((), range(2001, 2002), 0.5, 0.5, 0), range(2002, 2004), 0.5, 0.5, 0)
    assert [(rule.first, rule.last) for rule in rules] == [("2001-01", "2003-12")]
    assert edited(edited(rules, range(2002, 2003), 0.1, 0.9, 0), range(2002, 2003), 0.5, 0.5, 0) == rules
    assert edited(rules, range(2001, 2004), 0.75, 0.25, 0) == ()


def test_edits_of_a_sectors_shares_and_of_everyones_in_turn_do_not_pile_up():
    fishery, rules = build(plain(effort={"line": 300, "seine": 100, "angler": 100})), ()
    for step in np.arange(1, 10) / 100:
        for sectors, shares in ((["commercial"], [0.5 + step, 0.5 - step, 0]), (None, [0.2, 0.4 + step, 0.4 - step])):
            table = GearShareTable(fishery, rules, range(2000, 2005), fishery.fleets.chosen(None, sectors))
            rules = table.edited(np.array(shares))
            assert len(rules) <= 3


def test_rounded_shares_keep_their_sum():
    assert rounded_shares(np.array([1.0, 1, 0, 1])).tolist() == [0.334, 0.333, 0, 0.333]
    assert rounded_shares(np.array([1.0, 3]), 0.6655).tolist() == [0.1665, 0.499]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_quota_takes_the_typed_tonnes_and_keeps_its_scope(seed):
    trial = Trial(seed)
    fishery, quota = trial.fishery, trial.rule("quota")
    (before,) = trial.plan([quota]).quotas
    shown = tonnes_by_year(fishery, quota)
    assert np.array_equal(np.nan_to_num(shown, nan=np.inf), before.tonnes)
    typed = shown.copy()
    typed[trial.some_of(np.flatnonzero(shown > 0)[1:])] = trial.one_of([0, 70, np.nan])
    edited = with_tonnes(fishery, quota, typed)
    (after,) = trial.plan([edited]).quotas
    assert np.array_equal(np.nan_to_num(typed, nan=np.inf), after.tonnes)
    assert np.array_equal(
        after.scope, before.scope & ~np.isnan(typed)[np.arange(trial.calendar.steps) // 12, None, None]
    )
    (back,) = trial.plan([with_tonnes(fishery, edited, shown)]).quotas
    assert np.array_equal(back.scope, before.scope)
    assert with_tonnes(fishery, quota, shown * np.nan) is None

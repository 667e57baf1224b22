from itertools import product
from typing import get_args

import numpy as np
import pytest

import whitsim
from tests.support.cases import TWO_GULFS, build, catch_only, plain, run
from whitsim.biology.curves import Logistic
from whitsim.errors import InputError
from whitsim.model.building import build_fishery
from whitsim.model.editing import biology, curves
from whitsim.model.editing.curves import CurveScope, Form, first_guess
from whitsim.model.inputs import By, Quantity
from whitsim.model.provenance import origins


def added(fishery, scope, form="logistic"):
    return build_fishery(curves.with_new(fishery, scope, form))


def test_every_first_guess_is_valid_and_varies_over_the_fish_that_there_are(four_bays):
    short_lived = build(plain(recruit_age=2, plus_age=11))
    for fishery in (four_bays, build(catch_only()), whitsim.load(TWO_GULFS / "fishery"), short_lived):
        for quantity, by, form in product(*map(get_args, (Quantity, By, Form))):
            scope = CurveScope(quantity, by, sex="female")
            inputs = curves.with_new(fishery, scope, form)
            assert any(row.sex == "female" for row in (*inputs.curves, *inputs.schedules))
            shape = first_guess(fishery, quantity, by, form)[0]
            assert curves.form_of(shape) == form
            if quantity == "selectivity" and fishery is not short_lived:
                values = shape(np.arange(700.0) if by == "length" else np.arange(fishery.ages.oldest // 12 + 1.0))
                assert values[0] < 0.3 < 0.7 < values.max()


def test_a_new_curve_starts_at_the_limit_or_at_maturity_and_is_marked_assumed(four_bays):
    limit, scope = four_bays.size_limits[-1].max(), CurveScope("selectivity", "length")
    fishery = added(four_bays, scope)
    assert curves.shapes(fishery) == {scope: Logistic(limit, round(1.15 * limit))}
    assert (four_bays.settings.keep_ranks, fishery.settings.keep_ranks) == (False, True)
    assert [each.status for each in origins(fishery.inputs, ["curves"])] == ["assumed"]
    # Froese and Binohlan (2000): log10 Lm = 0.898 log10 45 − 0.078, so 25.5 cm.
    assert first_guess(build(plain()), "maturity", "length", "logistic")[0].rise50 == 255
    assert first_guess(build(catch_only()), "retention", "length", "logistic")[0].rise50 == 340
    assert not origins(curves.without(fishery, scope), ["curves"])


@pytest.mark.parametrize("general", [False, True])
def test_a_curve_from_a_later_year_leaves_the_years_before_as_they_were(general):
    before, scope = build(plain()), CurveScope("selectivity", "age", "line", from_year=2003)
    if general:
        before = added(before, CurveScope("selectivity", "age"))
    after = build_fishery(curves.with_parameters(added(before, scope), scope, np.array([3, 4, np.nan, np.nan])))
    assert run(after).catch_t[:36] == pytest.approx(run(before).catch_t[:36], rel=1e-9)
    assert run(after).catch_t[36, 0] < 0.5 * run(before).catch_t[36, 0]
    assert curves.years_held(after, scope) == range(2003, 2005)
    with pytest.raises(InputError, match="already one of selectivity by age, line, from 2003"):
        curves.with_new(after, scope, "points")


def test_counting_eggs_another_way_leaves_fish_spawning_in_the_same_cells(four_bays):
    grounds, scope = four_bays.cells.spawning.tolist(), CurveScope("fecundity", "length")
    assert set(grounds) == {True, False}
    by_schedule = added(four_bays, scope, "points")
    with pytest.raises(InputError, match="add the first from the start"):
        curves.with_new(four_bays, CurveScope("fecundity", "age", from_year=2003), "points")
    by_weight = build_fishery(biology.with_output(four_bays, "biomass"))
    assert by_schedule.cells.spawning.tolist() == by_weight.cells.spawning.tolist() == grounds
    assert curves.without(by_schedule, scope).cells == biology.with_output(by_weight, "eggs").cells
    assert curves.without(by_schedule, scope).cells == four_bays.inputs.cells
    assert run(by_schedule).eggs.sum() == pytest.approx(run(four_bays).eggs.sum(), rel=0.15)

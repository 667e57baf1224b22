from dataclasses import replace

import numpy as np
import pytest

import whitsim
from tests.support.cases import build, plain
from whitsim.errors import InputError
from whitsim.files.growth_sets import growth_sets
from whitsim.model.building import build_fishery
from whitsim.model.editing import biology, movement
from whitsim.model.editing.fishing import FleetTable, RecordedEffort
from whitsim.model.editing.recruitment import Recruitment
from whitsim.model.editing.rows import reverted, settled, with_settings
from whitsim.model.provenance import fingerprint, origins


@pytest.fixture(scope="module")
def whiting():
    return whitsim.load()


def moves(fishery):
    """As the engine will make them [fishing year, class, from cell, to cell]."""
    found = np.zeros((len(fishery.movement), fishery.ages.classes, len(fishery.cells), len(fishery.cells)))
    for year, each in enumerate(fishery.movement):
        found[year, each.classes, each.sources, each.targets] = each.shares
    return found


@pytest.mark.parametrize("seed", range(8))
def test_after_any_edits_the_matrix_shown_is_the_one_that_the_engine_uses(four_bays, seed):
    random, fishery = np.random.default_rng(seed), four_bays
    for _ in range(12):
        ages, year = movement.listed_ages(fishery), [None, 2002, 2004, 2006][random.integers(4)]
        step = random.integers(6) if ages else 0
        if step == 0 and movement.free_ages(fishery):
            before = moves(fishery)
            fishery = build_fishery(movement.with_age(fishery, int(random.choice(movement.free_ages(fishery)))))
            assert moves(fishery) == pytest.approx(before)
        elif step == 1:
            fishery = build_fishery(movement.without_year(fishery.inputs, random.choice(ages), year))
        else:
            age = int(random.choice(ages))
            wanted = movement.matrix(fishery, age, year)
            wanted[random.integers(4)] = random.multinomial(8, [0.25] * 4) / 8
            fishery = build_fishery(movement.with_matrix(fishery, age, year, wanted))
            assert movement.matrix(fishery, age, year).tolist() == wanted.tolist()
        class_ages = fishery.ages.by_class[:, fishery.ages.movement_month]
        shown = [[movement.matrix(fishery, age, year) for age in class_ages] for year in range(2001, 2007)]
        assert np.allclose(moves(fishery), shown)


def test_a_row_is_mended_by_scaling_or_by_the_share_that_stays():
    typed, names = np.array([[0.6, 0.9, 0], [0, 0.999, 0], [0, 0, 0]]), ["a", "b", "c"]
    assert movement.balanced(typed, names, rest_stay=False).tolist() == [[0.4, 0.6, 0], [0, 0.999, 0], [0, 0, 1]]
    assert movement.balanced(typed, names, rest_stay=True)[0].tolist() == [0.1, 0.9, 0]
    with pytest.raises(InputError, match=r"from a: the shares that leave sum to 1\.2"):
        movement.balanced(np.array([[0.5, 1.2], [0, 1]]), "ab", rest_stay=True)


@pytest.mark.parametrize("cohort", [1999, 2001, 2003])
@pytest.mark.parametrize("onward", [False, True])
def test_a_cohort_that_was_only_implied_changes_alone_or_with_all_later_ones(cohort, onward):
    fishery = build(plain(cells=2))
    table = Recruitment(fishery, fishery.inputs)
    edited = build_fishery(table.written(table.scaled(np.array([True, False]), cohort, 0.5, onward)))
    years = np.arange(1999, 2010)
    recruits = edited.recruits[np.clip(years - edited.first_cohort, 0, len(edited.recruits) - 1)]
    assert recruits[:, 0].tolist() == np.where(years >= cohort if onward else years == cohort, 5e5, 1e6).tolist()
    assert (recruits[:, 1] == 1e6).all()
    again = Recruitment(edited, fishery.inputs)
    assert again.written(again.scaled(np.array([True, False]), cohort, 2, onward)) == fishery.inputs


def test_a_gear_given_its_own_catchability_keeps_its_cell_factors_and_its_place(whiting):
    table = FleetTable(whiting)
    gillnet, figures = whiting.fleets.names.position("gillnet"), table.figures.copy()
    figures[gillnet, 0] *= 2
    edited = build_fishery(table.with_figures(figures))
    expected = whiting.fleets.catchability * np.where(np.arange(len(whiting.fleets)) == gillnet, 2, 1)
    assert edited.is_laid_out_like(whiting)
    assert np.allclose(edited.fleets.catchability, expected, rtol=1e-11, atol=0)
    assert np.array_equal(edited.effort, whiting.effort)
    assert np.array_equal(edited.fleets.price, whiting.fleets.price, equal_nan=True)


def test_a_sigma_changes_no_catchability_and_leaves_nothing_behind(whiting):
    table = FleetTable(whiting)
    edited = build_fishery(table.with_sigmas(np.full_like(table.sigmas, 0.3), table))
    assert np.allclose(edited.fleets.catchability, whiting.fleets.catchability, rtol=1e-11, atol=0)
    assert FleetTable(edited).with_sigmas(table.sigmas, table) == whiting.inputs


def test_a_gear_whose_effort_is_all_cleared_is_still_a_fleet(whiting):
    effort, fleets = RecordedEffort(whiting), whiting.fleets.names.rows_named(["handline"])
    values = effort.scaled(np.ones(264, dtype=bool), whiting.cells.chosen(), fleets, 0)
    values[0, 13, 0] = 7
    edited = build_fishery(effort.written(values, effort))
    assert edited.is_laid_out_like(whiting)
    assert np.array_equal(edited.effort, values)
    assert not edited.effort[:, :, fleets].any()


def test_the_first_published_set_is_the_baselines_and_neither_suits_other_regions(whiting, four_bays):
    assert [each.is_in(whiting.inputs) for each in growth_sets()] == [True, False]
    assert [(each.suits(whiting), each.suits(four_bays)) for each in growth_sets()] == [(True, False)] * 2


def test_the_second_set_is_table_3_and_is_credited_until_the_defaults_come_back(whiting):
    inputs = growth_sets()[1].put_in(whiting.inputs)
    row = next(row for row in build_fishery(inputs).inputs.growth if (row.region, row.sex) == ("Spencer Gulf", "male"))
    assert (row.linf, row.k, row.t0, row.u, row.omega, row.r) == (416.1, 0.77, 0, 1, 8.67, 2.35)
    assert (row.sd_form, row.s0, row.s1) == ("allometric", 27.6, -0.005)
    (origin,) = origins(inputs, ["growth"])
    assert (origin.status, origin.source) == ("published", "McGarvey and Fowler (2002), Tables 3 and 5")
    assert reverted(inputs, whiting.inputs, ["growth"]) == whiting.inputs
    typed_back = replace(inputs, growth=whiting.inputs.growth[::-1])
    assert settled(typed_back, whiting.inputs, ["growth"]) == whiting.inputs


def test_a_constant_spread_is_the_same_in_either_form(four_bays):
    values = biology.parameters(four_bays)
    values[[biology.PARAMETERS.index("s0"), biology.PARAMETERS.index("s1")], 0] = 240, 0
    seasonal = build_fishery(biology.with_parameters(four_bays, values, four_bays))
    allometric = build_fishery(biology.with_spread_form(seasonal, 0, "allometric"))
    row, back = allometric.inputs.growth[0], biology.with_spread_form(allometric, 0, "seasonal").growth[0]
    assert (row.s0, row.s1, back.s0, back.s1) == pytest.approx((20, 0, 240, 0), abs=1e-9)


def test_going_back_leaves_other_editors_edits(four_bays):
    inputs = with_settings(four_bays.inputs, natural_mortality=0.3, spawnings_per_year=9)
    settings = reverted(inputs, four_bays.inputs, ["natural_mortality"]).settings
    assert (settings.natural_mortality, settings.spawnings_per_year) == (0.5, 9)


def test_a_fingerprint_does_not_depend_on_what_was_digested_before(four_bays):
    inputs = four_bays.inputs
    rows = (inputs.effort[0].model_copy(update={"effort": 1.0}), *inputs.effort[1:])
    first, edited = fingerprint(inputs, "effort"), fingerprint(replace(inputs, effort=rows), "effort")
    assert edited != first
    assert edited == fingerprint(replace(inputs, effort=tuple(row.model_copy() for row in rows)), "effort")
    assert first == fingerprint(inputs, "effort")

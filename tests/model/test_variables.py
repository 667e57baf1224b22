import pytest

from tests.support.cases import build, catch_only, plain, run
from whitsim.model.variables import EGGS, SPAWNING_BIOMASS, spawning_words


def test_eggs_are_labelled_spawning_biomass_in_tonnes_where_that_is_what_they_are():
    outcome = run(catch_only())
    fishery, cells = outcome.fishery, outcome.fishery.cells.chosen()
    assert EGGS.heading(fishery) == "Spawning biomass (t)"
    shown = EGGS.series(outcome, cells, "year") * EGGS.scale_in(fishery)
    assert shown == pytest.approx(SPAWNING_BIOMASS.series(outcome, cells, "month")[::12])
    assert spawning_words(fishery).fill("{Eggs} {are} low and fall{s}") == "Spawning biomass is low and falls"


def test_the_eggs_of_an_egg_line_are_in_billions():
    fishery = build(plain())
    assert (EGGS.heading(fishery), EGGS.scale_in(fishery)) == ("Egg production (billions)", 1e-9)
    assert spawning_words(fishery).fill("{Eggs} {are} low and fall{s}") == "Eggs are low and fall"


@pytest.mark.parametrize(("each", "unit"), [(0.01, "eggs"), (5, "thousands"), (5e3, "millions"), (5e9, "trillions")])
def test_the_eggs_of_a_fecundity_schedule_have_a_unit_that_suits_them(each, unit):
    schedule = [{"quantity": "fecundity", "by": "age", "at": 1, "value": each}]
    outcome = run(catch_only(spawning_output="eggs") | {"schedules": schedule})
    fishery = outcome.fishery
    assert EGGS.unit_in(fishery) == unit
    assert 10 <= EGGS.series(outcome, fishery.cells.chosen(), "year")[0] * EGGS.scale_in(fishery) < 10_000

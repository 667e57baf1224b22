import numpy as np
import pytest

import whitsim
from tests.support.cases import TWO_GULFS, build, catch_only, plain, run, spawning
from whitsim.errors import InputError
from whitsim.model.building import build_fishery
from whitsim.model.editing import recruitment
from whitsim.model.provenance import origins


def test_listed_recruits_become_deviations_that_give_the_same_fish(four_bays):
    after = build_fishery(recruitment.from_unfished_level(four_bays))
    assert after.has_unfished_recruits
    assert run(after).recruits == pytest.approx(run(four_bays).recruits, rel=2e-4)
    assert all(row.recruits is None for row in after.inputs.recruitment)
    assert ("unfished recruits", "assumed") in [(each.part, each.status) for each in origins(after.inputs)]


def test_a_steady_fishery_is_on_its_curve_and_starts_as_it_did():
    before = build(spawning())
    after = build_fishery(recruitment.from_unfished_level(before))
    assert [row.deviation for row in after.inputs.recruitment] == pytest.approx([1] * 5, abs=1e-3)
    assert run(after).catch_t == pytest.approx(run(before).catch_t, rel=2e-3)


def test_recruits_from_the_curve_are_listed_as_they_entered():
    for before in (build(catch_only()), whitsim.load(TWO_GULFS / "fishery")):
        after = build_fishery(recruitment.as_listed(before))
        assert not after.has_unfished_recruits
        assert run(after).recruits == pytest.approx(run(before).recruits, rel=1e-5)


def test_a_cohort_is_listed_or_given_a_deviation_and_given_back_to_the_curve():
    fishery, cells = build(catch_only()), np.array([True])
    typed = recruitment.CohortTable(fishery).deviations.copy()
    typed[0] = 2
    doubled = build_fishery(recruitment.CohortTable(fishery).with_values("deviation", cells, typed))
    assert run(doubled).recruits[0, 0] == pytest.approx(1_200_000)
    typed[:] = np.nan
    typed[0] = 5
    listed = build_fishery(recruitment.CohortTable(doubled).with_values("recruits", cells, typed))
    assert run(listed).recruits[0, 0] == pytest.approx(5)
    assert recruitment.CohortTable(listed).with_values("recruits", cells, typed * np.nan) == doubled.inputs
    assert recruitment.CohortTable(doubled).with_values("deviation", cells, typed * np.nan) == fishery.inputs


def test_with_no_spawners_there_is_no_curve_to_take_recruits_from():
    with pytest.raises(InputError, match="no fish spawn"):
        recruitment.from_unfished_level(build(plain()))

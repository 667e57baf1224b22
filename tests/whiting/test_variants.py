"""The baseline with creep, and the baseline carried on to the present."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import whitsim
from tests.support.origins import inputs_in_use
from whitsim.evaluation.reference_points import unfished_eggs
from whitsim.model.building import build_fishery
from whitsim.model.horizon import projected
from whitsim.model.outcome import unchanged
from whitsim.model.provenance import origins
from whitsim.model.variables import EGGS, RECRUITMENT
from whitsim.whiting import published

DATA = Path(__file__).parents[3] / "shared" / "data"
# ABARES, for the fishing years from 1998.
TONNES = "594 517 453 390 398 352 347 336 361 329 339 343 340 307 307 265 310 272 268 243 234 234 181 176 192 196"
REAL_T = list(map(int, TONNES.split()))


@pytest.fixture(scope="module")
def baseline():
    return whitsim.load()


@pytest.fixture(scope="module")
def creep():
    return whitsim.load("example:creep")


@pytest.fixture(scope="module")
def present():
    return whitsim.load("example:present")


@pytest.fixture(scope="module")
def catch(present):
    catch = whitsim.simulate(present, years=1).catch
    return catch.assign(year=catch.month.str[:4].astype(int) - (catch.month.str[5:] < "07"))


@pytest.mark.parametrize(("name", "words"), [("creep", "assumed creep"), ("present", "a projection driven by real")])
def test_each_says_what_it_is_and_where_every_input_came_from(request, name, words):
    fishery = request.getfixturevalue(name)
    found = origins(fishery.inputs)
    assert words in fishery.settings.notice
    assert {origin.input for origin in found} == inputs_in_use(fishery.inputs)
    statuses = {origin.status for origin in found if origin.input != "removals"}
    assert statuses == {"published", "calibrated", "assumed"}
    assert fishery.notes == fishery.inputs.catch == ()


def test_what_the_futures_rest_on_is_marked_assumed(baseline):
    names = ["steepness", "recruitment_sd", "recruitment_autocorrelation", "regional_correlation", "target_eggs"]
    assert [origin.status for origin in origins(baseline.inputs, [*names, "limit_eggs"])] == ["assumed"] * 6


def test_creep_passes_through_the_published_catchabilities_in_1990(creep):
    assert {row.creep for row in creep.inputs.fleets} == set(creep.fleets.creep.round(12)) == {0.02}
    in_1990 = [row.catchability * 1.02**14 for row in creep.inputs.fleets if row.target == "whiting"]
    assert in_1990 == pytest.approx([4.335e-5, 1.051e-5, 2.884e-5, 6.773e-5], rel=5e-4)


def test_the_same_days_take_ever_more_under_creep_in_future_years_too(baseline, creep):
    def rise(fishery):
        """In the share of the stock that a day takes, in a lightly fished cell whose mix of sexes barely moves."""
        results = whitsim.simulate(fishery, years=10)
        anglers = results.catch.query("cell == 12 and fleet == 'recreational'").set_index("month")
        taken = anglers.catch_t / anglers.effort / results.monthly.query("cell == 12").set_index("month").biomass_t
        return taken[["1998-01", "2008-01"]] / taken["1977-01"]

    np.testing.assert_array_equal(creep.effort, baseline.effort)
    assert (rise(creep) / rise(baseline)).tolist() == pytest.approx([1.02**21, 1.02**31], rel=0.005)


def test_the_real_catches_are_removals_that_are_marked_observed_and_credited(present):
    assert [(row.year, row.sector, row.catch_t) for row in present.inputs.removals] == [
        (year, "commercial", tonnes) for year, tonnes in enumerate(REAL_T, 1998)
    ]
    (origin,) = origins(present.inputs, ["removals"])
    assert origin.status == "observed"
    assert all(words in origin.source for words in ("ABARES", "CC BY 4.0"))


def commercial_since_1998(fishery):
    """Tonnes and days in each year."""
    catch = whitsim.simulate(fishery).catch.query("fleet != 'recreational' and month >= '1998-07'")
    months = catch.groupby("month")[["catch_t", "effort"]].sum()
    return months.to_numpy().reshape(26, 12, 2).sum(axis=1).T


def test_the_present_lands_the_real_commercial_catches_in_the_days_that_it_lists(present):
    tonnes, days = commercial_since_1998(present)
    listed = present.listed_effort[-26 * 12 :, :, present.fleets.chosen(sectors=["commercial"])]
    assert tonnes == pytest.approx(REAL_T, rel=1e-9)
    assert days == pytest.approx(listed.reshape(26, -1).sum(axis=1), rel=0.001)


@pytest.mark.parametrize(
    ("table", "key", "factor"),
    [
        ("settings", "natural_mortality", 1.3),
        ("growth", "linf", 0.93),
        ("fleets", "catchability", 0.5),
        ("recruitment", "recruits", 0.6),
    ],
)
def test_an_edit_changes_the_days_and_leaves_the_real_catches(present, table, key, factor):
    def scaled(record):
        return record.model_copy(update={key: factor * getattr(record, key)})

    before = getattr(present.inputs, table)
    after = scaled(before) if table == "settings" else tuple(map(scaled, before))
    tonnes, days = commercial_since_1998(build_fishery(replace(present.inputs, **{table: after})))
    assert tonnes == pytest.approx(REAL_T, rel=1e-9)
    assert (days > 1.1 * commercial_since_1998(present)[1]).all()


def test_the_present_keeps_ranks_and_has_the_baselines_effort_until_1998(baseline, present):
    assert (present.settings.keep_ranks, baseline.settings.keep_ranks) == (True, False)
    np.testing.assert_array_equal(present.effort[: baseline.calendar.steps], baseline.effort)


def test_recruits_stay_at_the_level_of_the_1997_cohort(present):
    recruits = present.recruits[1997 - present.first_cohort :]
    np.testing.assert_array_equal(recruits, [recruits[0]] * 27)


def test_limits_rise_in_the_east_only(present):
    def limits(year, month):
        return present.size_limits[12 * (year - 1976) + month - 7].tolist()

    assert limits(2004, 9) == [300] * 14
    assert limits(2004, 10) == limits(2016, 11) == [300] * 3 + [310] * 8 + [300] * 3
    assert limits(2016, 12) == limits(2024, 6) == [300] * 3 + [320] * 8 + [300] * 3


def test_the_spawning_grounds_are_closed_in_three_mays_and_never_again(catch):
    days = catch[catch.cell != 14].pivot_table("effort", "month", "cell", "sum").fillna(0).stack()
    assert set(days[days == 0].index) == {(f"{year}-05", cell) for year in (2017, 2018, 2019) for cell in (5, 7, 9)}


def test_recreational_days_go_on_following_the_population(catch):
    june = catch[catch.fleet == "recreational"].groupby("month").effort.sum()
    assert june["2022-06"] / june["1998-06"] == pytest.approx(1821215 / 1483270, rel=0.001)


def test_the_price_is_the_latest_landed_value(present):
    assert {row.sector: row.price for row in present.inputs.fleets} == {
        "commercial": round(4002 / 196, 2),
        "recreational": None,
    }


@pytest.mark.parametrize("region", ["West Coast", "Spencer Gulf", "Gulf St Vincent"])
def test_future_recruits_leave_that_level_only_as_far_as_eggs_have_risen(present, region):
    """Along a Beverton-Holt curve of steepness 0.75, from the mean eggs of the last ten cohorts."""
    cells, run = present.cells.chosen(regions=[region]), unchanged(projected(present, 1))
    recruits, eggs = (variable.series(run, cells, "year") for variable in (RECRUITMENT, EGGS))
    depletion = np.array([eggs[-12:-2].mean(), eggs[-2]]) / unfished_eggs(present, cells)
    before, after = 3 * depletion / (0.25 + 2.75 * depletion)
    assert recruits[-1] / recruits[-2] == pytest.approx(after / before, rel=1e-6)


@pytest.mark.skipif(not DATA.is_dir(), reason="the source tables are not beside the checkout")
def test_the_figures_are_those_of_the_source_tables():
    def rows(name):
        return [list(map(int, row)) for row in list(csv.reader((DATA / name).read_text().splitlines()))[1:]]

    landings = rows("commercial_catch_1998_2024.csv")
    assert {year: tonnes for year, tonnes, _ in landings} == published.COMMERCIAL_CATCH_T
    assert 1000 * landings[-1][2] == published.LATEST_LANDED_VALUE
    assert dict(rows("state_population.csv")).items() >= published.STATE_POPULATION.items()

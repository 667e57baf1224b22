"""Adding a year of data, a zone, a fleet or an index leaves the rest of the fishery as it was."""

from dataclasses import replace

import numpy as np
import pytest

import whitsim
from tests.support.cases import TWO_GULFS, build, catch_only
from whitsim.model.building import build_fishery
from whitsim.model.editing.additions import NewYear, fishing_fleets, shared_with_new_zone, with_fleet, with_zone
from whitsim.model.editing.indices import IndexKey, Indices
from whitsim.model.editing.rows import with_settings
from whitsim.model.outcome import simulate
from whitsim.model.provenance import origins
from whitsim.model.strategy import BASELINE
from whitsim.model.variables import CATCH

NAN = np.nan
CATCHES = np.array([20.0, 40, 60, 80, 90, 90, 70, 60, 50, 50, 40, 40])


@pytest.fixture(scope="module")
def two_gulfs():
    return build_fishery(with_settings(whitsim.load(TWO_GULFS / "fishery").inputs, slices=1))


@pytest.fixture(scope="module")
def stock():
    return build(catch_only(CATCHES.tolist()))


def caught(fishery, cells=None):
    return CATCH.series(simulate(fishery, BASELINE), fishery.cells.chosen(cells), "year")


def with_year(fishery, catch, effort=None, index=None):
    year = NewYear(fishery)
    effort, index = effort or [NAN] * len(catch), index or [[NAN, NAN]] * len(year.indices)
    return build_fishery(year.added(np.array(catch), np.array(effort), np.array(index).reshape(-1, 2)))


def test_a_year_gives_the_fishery_that_had_it_from_the_start(stock):
    assert with_year(stock, [35]).effort == pytest.approx(build(catch_only([*CATCHES.tolist(), 35])).effort)


def test_a_year_takes_catches_effort_and_indices_in_the_form_that_they_last_had(two_gulfs):
    asked = [each.series.in_words() for each in NewYear(two_gulfs).fishing]
    assert asked == ["net, cell 1", "line, West", "line, East", "recreational, all cells"]
    longer = with_year(two_gulfs, [10, 70, 40, NAN], [NAN, NAN, NAN, 30_000], [[0.7, 0.2], [0.5, NAN], [NAN, NAN]])
    assert longer.settings.end == "2021-06"
    assert longer.effort[:-12] == pytest.approx(two_gulfs.effort)
    assert longer.known_catches.landed_t[-3:] == pytest.approx([10, 70, 40])
    anglers = two_gulfs.effort[-12:, :, 2]
    assert longer.effort[-12:, :, 2] == pytest.approx(anglers * 30_000 / anglers.sum())
    added = [(row.name, row.year or row.month, row.value, row.se) for row in longer.inputs.index[-2:]]
    assert added == [("line", 2020, 0.7, 0.2), ("net", "2020-10", 0.5, None)]
    with pytest.raises(whitsim.InputError, match="line, West: give its catch, or 0"):
        with_year(two_gulfs, [10, NAN, 40, 100])


def test_monthly_catches_are_shared_as_a_year_before():
    tables = catch_only([1, 1])
    tables["removals"] = [{"month": f"{year}-0{month}", "catch_t": month} for year in (2000, 2001) for month in (1, 3)]
    rows = with_year(build(tables), [8]).inputs.removals
    assert [(row.month, row.catch_t) for row in rows[4:] if row.catch_t] == [("2002-01", 2), ("2002-03", 6)]


def test_a_year_that_was_cut_short_is_completed():
    completed = with_year(build(catch_only([20, 15], end="2001-05")), [25])
    assert completed.settings.end == "2001-12"
    assert caught(completed) == pytest.approx([20, 40])


def test_a_zone_with_half_the_catches_is_half_the_stock(stock):
    wider = build_fishery(with_zone(stock, "Far  reef", 0, None, CATCHES[:, None] / 2))
    assert wider.cells.unfished_recruits == pytest.approx([600_000, 300_000])
    assert caught(wider, [1]) == pytest.approx(CATCHES)
    assert wider.effort == pytest.approx(stock.effort.repeat(2, axis=1))
    (origin,) = origins(wider.inputs, ["cells"])
    assert (origin.part, origin.status) == ("Far reef", "assumed")


def test_a_zone_shares_the_catches_that_are_of_the_whole_fishery(two_gulfs):
    assert fishing_fleets(two_gulfs) == ["line", "net", "anglers"]
    assert shared_with_new_zone(two_gulfs).sum(axis=0).tolist() == [7, 0, 0]
    tonnes = np.full((15, 3), NAN)
    tonnes[7:, 0] = 20
    with pytest.raises(whitsim.InputError, match="give the size"):
        with_zone(two_gulfs, "South", 2, None, tonnes)
    wider = build_fishery(with_zone(two_gulfs, "South", 2, 0.25, tonnes))
    assert caught(wider, [4])[7:] == pytest.approx(20)
    assert wider.growth[2] == two_gulfs.growth[1]
    assert wider.deviations[:, 3] == pytest.approx(two_gulfs.deviations[:, 2])


def test_a_zone_of_listed_recruits_has_the_size_limits_of_its_model(four_bays):
    empty = np.full(shared_with_new_zone(four_bays).shape, NAN)
    for like in np.flatnonzero(four_bays.cells.spawning):
        wider = build_fishery(with_zone(four_bays, "Outside", like, 0.1, empty))
        assert (wider.size_limits == four_bays.size_limits[:, [0, 1, 2, 3, like]]).all()
        assert wider.recruits[:, 4] == pytest.approx(four_bays.recruits.sum(axis=1) / 10)
    assert caught(wider) == pytest.approx(caught(four_bays))


def test_a_fleet_adds_its_catch_to_that_of_all_the_fleets_before(stock):
    tonnes = np.where(CATCHES > 50, 5, NAN)[:, None]
    assert caught(build_fishery(with_fleet(stock, "Anglers", "recreational", 0, tonnes))) == pytest.approx(
        CATCHES + np.nan_to_num(tonnes[:, 0])
    )
    assert caught(build_fishery(with_fleet(stock, "Ship", "Survey", 0, tonnes * NAN))) == pytest.approx(CATCHES)


def test_a_fleet_takes_the_curves_of_its_model(two_gulfs):
    inputs = with_fleet(two_gulfs, "Traps", "commercial", 1, np.ones((15, 2)))
    of = {name: [row.curve for row in inputs.curves if row.fleet == name] for name in ("net", "Traps")}
    assert of["Traps"] == of["net"] != []
    assert build_fishery(inputs).fleets.release_mortality[3] == 0.25


@pytest.mark.parametrize(
    ("add", "message"),
    [
        (lambda stock: with_zone(stock, "coast", 0, 1, CATCHES[:, None]), "already has a place"),
        (lambda stock: with_zone(stock, "Reef", 0, None, 1000 * CATCHES[:, None]), "check that they are in tonnes"),
        (lambda stock: with_fleet(stock, "Trawl", "commercial", 0, CATCHES[:, None]), "already has a fleet"),
        (lambda stock: with_fleet(stock, "Ship", "survey", 0, CATCHES[:, None]), "a survey takes no catch"),
        (lambda stock: with_fleet(stock, "Net", "x", 0, np.arange(2000.0, 2012)[:, None]), "these are years"),
        (lambda stock: with_year(stock, [-1]), "must be 0 or more"),
    ],
)
def test_what_cannot_be_added_is_refused_plainly(stock, add, message):
    with pytest.raises(whitsim.InputError, match=message):
        add(stock)


def test_a_catch_of_several_fleets_together_cannot_make_room_for_another(two_gulfs):
    joint = (two_gulfs.inputs.removals[0].model_copy(update={"fleet": None}),)
    with pytest.raises(whitsim.InputError, match="given for all fleets together"):
        with_fleet(build_fishery(replace(two_gulfs.inputs, removals=joint)), "Traps", "commercial", 1, np.ones((15, 2)))


def test_an_edit_of_an_index_keeps_the_other_rows_in_their_places(two_gulfs):
    table, key = Indices(two_gulfs), IndexKey("LINE", of="biomass")
    values = table.values("year", [key])
    values[1, 0], values[3, 0, 0] = (1.5, 0.1), NAN
    before, after = two_gulfs.inputs.index, table.with_values("year", [key], values).index
    assert (after[0].year, after[0].value, after[0].se) == (2006, 1.5, 0.1)
    assert after[1:] == before[2:]

"""The editors of curves, known catches and unfished recruits, and the others on fisheries that have those."""

from dataclasses import replace

import numpy as np
import pytest
from pyqtgraph import ScatterPlotItem
from PySide6.QtCore import Qt

import whitsim
from tests.gui.test_parameters import apply, editor_of, fishery, step_to, turn_to
from tests.support.cases import TWO_GULFS, build, catch_only, run
from tests.support.grid import clear, enter, paste, select, shown, tip
from whitsim.evaluation.assumptions import edits_in_words, sources_in_words
from whitsim.model.building import build_fishery
from whitsim.model.inputs import CovarianceRow
from whitsim.model.variables import CATCH

TITLES = ("Mortality", "Selectivity", "Migration", "Recruitment", "Growth", "Historical Effort", "Known Catches")


@pytest.fixture(scope="module")
def two_gulfs():
    return whitsim.load(TWO_GULFS / "fishery")


@pytest.fixture(scope="module")
def stock():
    return build(catch_only())


def lines(plot):
    return {curve.name: curve.values for curve in plot.series.curves}


def refused(user, grid, text, place):
    before = fishery(user)
    enter(grid, text, place)
    said = grid.message.text()
    assert fishery(user) is before
    user.qtbot.keyClick(grid.table, Qt.Key.Key_Escape)
    return said


def test_a_curve_by_length_is_added_with_ranks_in_one_step_edited_and_taken_back(user, four_bays):
    editor, stack, caught = editor_of(user, "Selectivity"), user.window.document.undo_stack, user.drawn(CATCH)[0].sum()
    page, plot = editor.page, editor.page.plots["length"]
    assert "changes the baseline's catches" in editor.notes.toPlainText()
    user.click(page.add)
    assert (fishery(user).settings.keep_ranks, stack.count()) == (True, 1)
    assert "(keep ranks) was switched on" in editor.notes.toPlainText()
    assert "(assumed)" in editor.origins.toPlainText()
    assert user.drawn(CATCH)[0].sum() < caught
    paste(page.grid, "300\n350\n450\n500", (0, 0))
    at = dict(zip(plot.series.x, lines(plot)["all fleets"], strict=True))
    assert [at[300], at[450]] == pytest.approx([0.5, 0.5], abs=1e-3)
    assert [guide.at for guide in plot.series.guides] == sorted(set(four_bays.size_limits[-1]))
    assert "must be above “Rises to 50% at” (300)" in refused(user, page.grid, "200", (1, 0))
    growth = editor_of(user, "Growth")
    assert not growth.page.keep_ranks.isEnabled()
    user.click(growth.set_defaults)
    assert fishery(user).settings.keep_ranks
    user.click(editor_of(user, "Selectivity").set_defaults)
    assert fishery(user).inputs == four_bays.inputs


def test_a_schedule_has_points_typed_added_and_deleted_and_is_removed(user_of, two_gulfs):
    user = user_of(two_gulfs)
    editor = editor_of(user, "Selectivity")
    page = editor.page
    step_to(user, page.quantity, "Natural mortality")
    assert (page.list.item(0).text(), page.fleet.isEnabled()) == ("By age: all", False)
    enter(page.grid, "2", (2, 0))
    assert "Give both the age and the value" in page.grid.message.text()
    enter(page.grid, "3", (2, 1))
    assert lines(page.plots["age"])["all"][:5] == pytest.approx(0.22 * np.array([1.8, 3, 2, 1, 1]))
    assert "two points are at the age 4" in refused(user, page.grid, "4", (0, 0)).lower()
    clear(page.grid, (1, 0), (1, 1))
    assert fishery(user).inputs == two_gulfs.inputs
    user.pick(page.by, "age")
    user.click(page.add)
    assert "already one of natural mortality by age" in user.read_message()
    user.pick(page.sex, "males")
    user.pick(page.year, "2010")
    user.click(page.add)
    assert page.list.currentItem().text() == "By age: males, 2010–11 to 2019–20"
    user.click(editor.restore_values)
    user.click(page.remove)
    assert not fishery(user).curves.has("natural_mortality")
    assert list(lines(page.plots["age"])) == ["Removed", "0.22 throughout, as there is no curve"]


def test_known_catches_open_at_the_first_and_leave_a_gap_where_there_is_none(user):
    removals = [{"year": 2030, "catch_t": 0}, {"year": 2031, "catch_t": 5}, {"year": 2040, "catch_t": 7}]
    user.open(whitsim.Project(build(catch_only([1] * 60) | {"removals": removals})))
    page = editor_of(user, "Known Catches").page
    assert page.grid.table.rowAt(0) == 30
    drawn = lines(page.plot)["Known, and all landed"]
    assert {year: tonnes for year, tonnes in enumerate(drawn) if not np.isnan(tonnes)} == {30: 0, 31: 5, 40: 7}
    (dots,) = (each for each in page.plot.canvas.items() if isinstance(each, ScatterPlotItem))
    assert dots.getData()[1].tolist() == [7]
    user.pick(page.by, "Months")
    assert page.grid.table.rowAt(0) == 360


def test_an_edit_of_unfished_recruits_is_named_and_they_have_a_source(user, stock):
    user.open(whitsim.Project(stock))
    editor = editor_of(user, "Recruitment")
    enter(editor.page.grid, "878,390", (0, 0))
    user.wait()
    assert user.window.notice.text().endswith("Edited here: unfished recruits (R0).")
    assert editor.state.text().endswith(": unfished recruits (R0).")
    assert "Unfished recruits (R0) (edited)" in editor.origins.toPlainText()
    assert edits_in_words(fishery(user), stock).startswith("Edited inputs: unfished recruits (R0). ")
    both = catch_only()
    both["cells"][0] |= {"name": "Another", "unfished_recruits": 700_000}
    assert edits_in_words(build(both), stock).startswith("Edited inputs: cells and unfished recruits (R0). ")

    def source(*stated):
        rows = sources_in_words(build(catch_only() | {"provenance": [{"status": "invented", **row} for row in stated]}))
        return [row[1:] for row in rows if row[0] == "Unfished recruits (R0)"]

    whole, names = {"input": "cells", "source": "A guess"}, {"input": "cells", "part": "names", "source": "A map"}
    assert source(whole) == [("invented", "As for the cells table. A guess")]
    assert source(whole, names | {"part": "unfished_recruits", "source": "A fit"}) == [("invented", "A fit")]
    assert source(names) == source() == [("unknown", "No source is stated")]


def test_a_curve_of_mortality_shows_the_rate_and_a_wrong_curve_is_refused_by_its_rows(user, stock):
    user.open(whitsim.Project(stock))
    page = editor_of(user, "Selectivity").page
    assert "“Rises to 95% at” (1) must be above “Rises to 50% at” (2)" in refused(user, page.grid, "1", (1, 0))
    user.pick(page.quantity, "Natural")
    user.pick(page.by, "age")
    user.click(page.add)
    paste(page.grid, "1\t2", (0, 0))
    assert shown(page.grid, 0, 2) == "0.6"
    assert lines(page.plots["age"])["all"][0] == pytest.approx(0.6)


def test_known_catches_are_pasted_by_year_and_by_month_and_landed(user, four_bays):
    editor = editor_of(user, "Known Catches")
    page = editor.page
    step_to(user, page.who, "Sector: commercial")
    user.click(page.add)
    paste(page.grid, "10\n20\n\n30", (1, 0))
    assert page.grid.model.contents.columns == ["commercial\nall cells (t)"]
    commercial = four_bays.fleets.chosen(None, ["commercial"])
    landed = CATCH.series(run(fishery(user)), four_bays.cells.chosen(), "year", commercial)
    assert landed[[1, 2, 4]] == pytest.approx([10, 20, 30])
    assert lines(page.plot)["Known, and all landed"] == pytest.approx([np.nan, 10, 20, np.nan, 30, np.nan], nan_ok=True)
    user.pick(page.by, "Months")
    paste(page.grid, "1\n2", (36, 0))
    assert shown(page.grid, 12, 0) == "by year"
    user.qtbot.keyClick(page.by, Qt.Key.Key_Up)
    assert shown(page.grid, 3, 0) == "3 by month"
    user.pick(page.place, "West")
    user.click(page.add)
    assert "overlaps the earlier row for commercial, 2001–02" in refused(user, page.grid, "5", (1, 1))
    assert "must be 0 or more" in refused(user, page.grid, "-5", (0, 1))
    effort = editor_of(user, "Historical Effort")
    assert "Known catches override" in effort.notes.toPlainText()
    assert "2001–02 to 2004–05" in effort.notes.toPlainText()
    editor_of(user, "Known Catches")
    select(page.grid, (0, 0))
    user.click(page.remove)
    assert fishery(user).inputs == four_bays.inputs


def test_a_catch_that_cannot_be_landed_is_stated(user_of, stock):
    user = user_of(stock)
    page = editor_of(user, "Known Catches").page
    assert not page.shortfall.isVisible()
    enter(page.grid, "9000", (11, 0))
    assert "of 9,000 t for all fleets, 2011" in page.shortfall.text()
    assert lines(page.plot)["Landed of those"][11] == pytest.approx(run(fishery(user)).catch_t[-12:].sum())
    assert (lines(page.plot)["Known"][11], tip(page.grid, 11, 0)) == (9000, "Default: 40")


def test_the_unfished_level_the_start_and_a_cohort_are_set(user_of, two_gulfs):
    user = user_of(two_gulfs)
    editor = editor_of(user, "Recruitment")
    page = editor.page
    enter(page.grid, "2500000", (0, 0))
    assert fishery(user).cells.unfished_recruits.tolist() == [1_400_000, 200_000, 900_000]
    enter(page.start, "80%", (0, 0))
    assert lines(page.plots.depletion)["Depletion"][0] == pytest.approx(80, abs=1)
    assert "must be 1 or less" in refused(user, page.start, "80", (0, 0))
    user.click(page.one_stock)
    assert fishery(user).settings.one_stock
    page = turn_to(user, editor, 2)
    user.pick(page.shown, "Number")
    enter(page.grid, "1000", (3, 0), (3, 2))
    assert lines(page.plots.recruits)["Recruits"][3] == pytest.approx(3)
    user.qtbot.keyClick(page.shown, Qt.Key.Key_Up)
    assert shown(page.grid, 3, 0) == "listed"
    user.click(editor.set_defaults)
    assert fishery(user).inputs == two_gulfs.inputs


def test_two_editors_of_the_cells_put_back_only_their_own_values(user_of, two_gulfs):
    user = user_of(two_gulfs)
    enter(editor_of(user, "Recruitment").page.grid, "5e5", (3, 0))
    growth = editor_of(user, "Growth")
    assert not growth.set_defaults.isEnabled()
    enter(turn_to(user, growth, 1).grid, "1", (0, 3))
    assert fishery(user).cells.spawning.all()
    user.click(growth.set_defaults)
    assert (fishery(user).cells.spawning[0], fishery(user).cells.unfished_recruits[2]) == (False, 5e5)
    user.click(editor_of(user, "Recruitment").set_defaults)
    assert fishery(user).inputs == two_gulfs.inputs


def test_recruits_go_from_listed_to_an_unfished_level_and_back_with_nothing_lost(user_of, four_bays, stock):
    covariance = (CovarianceRow(parameter="male_selectivity", cholesky="0.1"),)
    user = user_of(build_fishery(replace(four_bays.inputs, covariance=covariance)))
    editor = editor_of(user, "Recruitment")
    enter(editor.page.grid, "500000", (2, 1))
    edited, page = fishery(user).inputs, turn_to(user, editor, 1)
    said = user.will_answer("Yes")
    user.click(page.switch)
    assert "covariance" in said[0]
    assert [editor.tabs.isTabVisible(tab) for tab in range(3)] == [False, True, True]
    assert "Starting biomass" in user.window.statusBar().currentMessage()
    user.click(page.switch)
    assert fishery(user).inputs == edited
    user.open(whitsim.Project(stock))
    editor = editor_of(user, "Recruitment")
    user.click(editor.page.switch)
    enter(turn_to(user, editor, 0).grid, "1000", (3, 0))
    assert run(fishery(user)).recruits[24, 0] == pytest.approx(1000)
    user.click(editor.set_defaults)
    assert (fishery(user).inputs, editor.page.title) == (stock.inputs, "Unfished level")


def test_slices_ranks_and_the_spawning_output_are_set(user, four_bays):
    editor = editor_of(user, "Growth")
    apply(user, editor.page.slices, "5")
    assert "must be 1, or from 8 to 128" in editor.page.slices.message.text()
    apply(user, editor.page.slices, "32")
    user.click(editor.page.keep_ranks)
    page = turn_to(user, editor, 1)
    user.pick(page.output, "Tonnes")
    settings = fishery(user).settings
    assert (settings.slices, settings.keep_ranks, settings.spawning_output) == (32, True, "biomass")
    assert page.by_year.series.title == "Spawning biomass (t)"
    user.click(editor.set_defaults)
    assert fishery(user).inputs == four_bays.inputs


def test_every_editor_opens_on_a_stock_with_only_catches_and_says_what_is_so(user_of, stock):
    user, said = user_of(stock), {}
    for title in TITLES:
        editor = editor_of(user, title)
        for index, page in enumerate(editor.pages):
            if page.applies:
                turn_to(user, editor, index)
                said[page.title] = editor.notes.toPlainText()
    assert "nowhere to move" in said["Migration"]
    assert "known catches is found again" in said["Growth"]
    assert "No effort is listed for trawl" in said["Catchability, price and releases"]
    assert "override the effort of trawl in 2000 to 2011" in said["Historical effort"]
    growth = editor_of(user, "Growth")
    assert "no size limit" in growth.pages[0].plot.legend.text()
    assert "no fish would spawn" in refused(user, growth.page.grid, "0", (0, 3)).lower()
    futures = user.sub_window("Simulate", "Futures Settings")
    curve = futures.page.plot.plot.marks[0]
    assert (futures.page.plot.plot.x.label, curve.y[-1]) == ("Spawning biomass (t)", pytest.approx(600))
    assert np.interp(0.2 * curve.x[-1], curve.x, curve.y) == pytest.approx(0.75 * 600)
    assert "set by the unfished level" in futures.notes.toPlainText()

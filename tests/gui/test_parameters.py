from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from scipy.stats import norm

import whitsim
from tests.support.cases import build, plain
from tests.support.grid import clear, copy, enter, paste, shown, tip
from tests.support.window import LEFT
from whitsim.model.building import build_fishery
from whitsim.model.editing.rows import with_settings
from whitsim.model.inputs import ProvenanceRow
from whitsim.model.provenance import origins
from whitsim.model.variables import CATCH

EDITORS = {"Mortality": (0, 0), "Recruitment": (2, 1), "Growth": (0, 0), "Historical Effort": (1, 1)}


def editor_of(user, title):
    return user.sub_window("Parameters", title)


def turn_to(user, editor, page):
    bar = editor.tabs.tabBar()
    user.qtbot.mouseClick(bar, LEFT, pos=bar.tabRect(page).center())
    user.wait()
    return editor.page


def step_to(user, combo, text):
    """By the arrow key, since typing a space would open the list."""
    for _ in range(combo.findText(text)):
        user.qtbot.keyClick(combo, Qt.Key.Key_Down)
    assert combo.currentText() == text


def apply(user, amount, text):
    user.type(amount, text)
    user.click(amount.button)


def fishery(user):
    return user.window.document.fishery.recorded


def test_an_edit_is_marked_undone_restored_and_put_back_to_its_default(user, four_bays):
    for title, place in EDITORS.items():
        edit_and_go_back(user, four_bays, title, place)


def edit_and_go_back(user, four_bays, title, place):
    editor, document = editor_of(user, title), user.window.document
    document.undo_stack.clear()
    grid = editor.page.grid
    default, drawn = shown(grid, *place), user.drawn(CATCH)[0].copy()
    first = "0.3" if title == "Mortality" else "500"
    assert not editor.set_defaults.isEnabled()
    enter(grid, first, place)
    user.wait()
    assert (tip(grid, *place), document.undo_stack.count()) == (f"Default: {default}", 1)
    assert "(edited)" in editor.origins.toPlainText()
    assert not np.allclose(user.drawn(CATCH)[0], drawn)
    document.undo_stack.undo()
    assert (shown(grid, *place), tip(grid, *place)) == (default, None)
    document.undo_stack.redo()
    if title == "Mortality":  # The editors share the rest.
        user.menu("Window", "Close All")
        editor = editor_of(user, title)
        assert not editor.restore_values.isEnabled()
        enter(editor.page.grid, "0.4", place)
        user.click(editor.restore_values)
    assert shown(editor.page.grid, *place) == first
    user.click(editor.set_defaults)
    assert (document.fishery.inputs, document.project.before_edits) == (four_bays.inputs, None)


WRONG = [
    ("Mortality", 0, (0, 0), "0", "Natural mortality: must be 0.01 or more, not 0"),
    ("Mortality", 0, (6, 0), "-1", "Selectivity in May: must be 0 or more"),
    ("Mortality", 1, (1, 5), "20", "release mortality: must be 1 or less, not 20"),
    ("Mortality", 2, (1, 0), "-2", "East reef (cell 2), handline_whiting, factor: must be 0 or more"),
    ("Migration", 0, (0, 1), "40", "From East nursery (cell 1): a share must be from 0 to 1, not 40"),
    ("Recruitment", 0, (2, 0), "-5", "recruits of 2000: must be 0 or more"),
    ("Growth", 0, (2, 1), "900", "East males: t0, k and r give fish no length"),
    ("Growth", 1, (0, 0), "500", "East nursery (cell 1): give both a slope and an intercept"),
    ("Historical Effort", 0, (0, 2), "-1", "2000–01, Cell 2: must be 0 or more"),
]


def test_a_wrong_entry_waits_where_it_was_typed_with_its_cause(user, four_bays):
    for title, page, place, text, cause in WRONG:
        editor = editor_of(user, title)
        grid = (turn_to(user, editor, page) if page else editor.page).grid
        enter(grid, text, place)
        assert cause in grid.message.text()
        assert (shown(grid, *place), fishery(user)) == (text, four_bays)
        user.qtbot.keyClick(grid.table, Qt.Key.Key_Escape)


def test_selectivity_is_plotted_and_each_fleet_has_its_figures(user):
    editor = editor_of(user, "Mortality")
    enter(editor.page.grid, "0.5", (6, 0))
    assert [curve.values[4] for curve in editor.page.plot.series.curves] == [1.303, 0.5, 0.4]
    page = turn_to(user, editor, 1)
    assert [shown(page.grid, 0, column) for column in range(3)] == ["commercial", "Jul 2000", "Jun 2006"]
    step_to(user, page.who, "Sector: recreational")
    paste(page.grid, "1e-5\t12\t10%\t200\t0.02", (0, 3))
    row = fishery(user).inputs.fleets[2]
    assert (row.catchability, row.price, row.release_mortality, row.smallest_mm, row.creep) == (
        1e-5,
        12,
        0.1,
        200,
        0.02,
    )
    clear(page.grid, (0, 3), (0, 7))
    assert fishery(user).inputs.fleets == user.window.document.defaults.inputs.fleets


def test_catchability_in_a_cell_is_typed_as_a_factor_or_as_itself(user, four_bays):
    editor = editor_of(user, "Mortality")
    page = turn_to(user, editor, 2)
    user.pick(page.as_factors, "Catchability")
    enter(page.grid, "1e-4", (0, 0), (3, 0))
    assert fishery(user).fleets.catchability[:, 0] == pytest.approx([1e-4] * 4)
    user.qtbot.keyClick(page.as_factors, Qt.Key.Key_Up)
    assert shown(page.grid, 2, 0) == "2.5"
    clear(page.grid, (0, 0), (3, 0))
    assert fishery(user).inputs == four_bays.inputs
    enter(turn_to(user, editor, 3).grid, "0.25", (2, 0))
    assert [(row.factor, row.sigma) for row in fishery(user).inputs.catchability] == [(1.4, 0.25)]


def test_a_half_edited_row_waits_and_can_be_mended_either_way(user, four_bays):
    page = editor_of(user, "Migration").page
    enter(page.grid, "0.9", (0, 1))
    assert (shown(page.grid, 0, 4), fishery(user)) == ("1.5", four_bays)
    user.click(page.rescale)
    assert (shown(page.grid, 0, 0), shown(page.grid, 0, 1), page.rescale.isVisible()) == ("0.4", "0.6", False)
    enter(page.grid, "25%", (0, 3))
    user.click(page.rest_stay)
    assert [shown(page.grid, 0, column) for column in range(5)] == ["0.15", "0.6", "", "0.25", "1"]
    user.qtbot.mouseClick(page.map.canvas.viewport(), LEFT, pos=page.map.point_of(0))
    assert page.map.scene.arrows == ((0, 1, 0.6), (0, 3, 0.25))
    assert "15% stay, 60% go to East reef (cell 2)" in page.editor.notes.toPlainText()
    assert user.window.document.undo_stack.count() == 2
    enter(page.grid, "0.5", (0, 0))
    assert (page.rescale.isEnabled(), page.rest_stay.isEnabled()) == (True, False)


def test_years_and_ages_of_migration_are_added_and_removed(user, four_bays):
    page = editor_of(user, "Migration").page
    enter(page.grid, "0.9", (0, 1))
    user.pick(page.year, "2004")
    paste(page.grid, "0.5\t0.5", (2, 2))
    assert page.year.currentText() == "2004 (has changes)"
    added = set(fishery(user).inputs.movement) - set(four_bays.inputs.movement)
    assert {(row.age, row.from_year, row.from_cell, row.share) for row in added} == {(33, 2004, 3, 0.5)}
    user.click(page.remove_year)
    page.add_age.menu().actions()[0].trigger()
    assert (page.age.currentText(), shown(page.grid, 0, 0)) == ("21 to 32 months", "1")
    user.click(page.remove_age)
    assert fishery(user).inputs == four_bays.inputs
    user.click(page.remove_age)
    user.click(page.remove_age)
    assert (page.age.currentText(), page.map.scene.arrows) == ("None: no fish move", ())


def test_recruitment_is_scaled_from_a_cohort_on_or_set_for_one(user, four_bays):
    editor = editor_of(user, "Recruitment")
    page, expected = editor.page, four_bays.recruits.copy()
    assert "1998, sets the starting state" in editor.notes.toPlainText()
    assert page.grid.model.contents.rows[:3] == ["1998 (start)", "1999 (not used)", "2000"]
    user.pick(page.place, "West")
    user.pick(page.cohort, "2002")
    apply(user, page.amount, "0.5")
    expected[4:, 2:] /= 2
    assert fishery(user).recruits.tolist() == expected.tolist()
    user.pick(page.scaling, "Set")
    user.pick(page.onward, "alone")
    apply(user, page.amount, "1000000")
    expected[4, 2:] *= 1e6 / expected[4, 2:].sum()
    assert np.allclose(fishery(user).recruits, expected, rtol=1e-12)
    assert page.plot.series.curves[-1].values[4] == pytest.approx(1e6)
    apply(user, page.amount, "many")
    assert "Nothing was changed. 'many' is not a number" in page.amount.message.text()


def test_effort_is_typed_pasted_and_scaled_in_the_recorded_years_alone(user, four_bays):
    user.window.document.open(whitsim.Project(four_bays, years=2), None)
    page, expected = editor_of(user, "Historical Effort").page, four_bays.effort.copy()
    enter(page.grid, "6000", (1, 2))
    expected[12:24, 1] *= 6000 / expected[12:24, 1].sum()
    user.pick(page.place, "1")
    user.pick(page.by, "Months")
    user.pick(page.by_cell, "Fleets")
    paste(page.grid, "1\t2\t3\n4\t\t6", (0, 1))
    expected[:2, 0] = [[1, 2, 3], [4, 0, 6]]
    assert copy(page.grid, (0, 0), (1, 0)) == "6\n10\n"
    step_to(user, page.who, "Sector: commercial")
    user.pick(page.months, "May")
    user.pick(page.years.first, "2004")
    apply(user, page.amount, "3")
    expected[[58, 70], 0, :2] *= 3
    assert np.allclose(fishery(user).effort, expected, rtol=1e-12)
    assert page.plot.series.curves[-1].values == pytest.approx(expected[:, 0, :2].sum(axis=1))


def test_scaled_effort_outlives_its_editor_and_never_overwrites_a_newer_edit(user, four_bays):
    page, document = editor_of(user, "Historical Effort").page, user.window.document
    user.type(page.amount, "2")
    page.amount.button.click()
    document.edit_fishery("Edit", with_settings(four_bays.inputs, natural_mortality=0.9))
    user.wait()
    assert "was not applied" in user.window.statusBar().currentMessage()
    page.amount.button.click()
    user.window.workspace.closeAllSubWindows()
    user.wait()
    assert np.allclose(fishery(user).effort, 2 * four_bays.effort, rtol=1e-12)
    assert fishery(user).settings.natural_mortality == 0.9


def test_the_editors_work_once_a_logbook_has_added_a_gears_untargeted_effort(user, four_bays):
    document, inputs = user.window.document, with_settings(four_bays.inputs, natural_mortality=0.9)
    first = inputs.fleets[0]
    second = first.model_copy(update={"fleet": "handline_snapper", "target": "snapper"})
    user.open(whitsim.Project(build_fishery(replace(four_bays.inputs, fleets=(*inputs.fleets, second)))))
    untargeted = inputs.effort[0].model_copy(update={"fleet": first.gear})
    document.edit_fishery(
        "Import", replace(inputs, fleets=(*inputs.fleets, second), effort=(*inputs.effort, untargeted))
    )
    assert len(document.fishery.fleets) == len(document.project.before_edits.fleets) + 1
    assert "Edited here: natural mortality and effort" in user.window.notice.text()
    enter(editor_of(user, "Historical Effort").page.grid, "500", (1, 1))
    editor = editor_of(user, "Mortality")
    assert turn_to(user, editor, 1).grid.model.contents.rows[-1] == "handline, no target †"
    user.click(editor.set_defaults)
    assert fishery(user).settings.natural_mortality == four_bays.settings.natural_mortality


def test_effort_where_there_was_none_needs_one_cell_and_one_fleet(user_of):
    user = user_of(build(plain(effort={})))
    page = editor_of(user, "Historical Effort").page
    enter(page.grid, "120", (0, 0))
    assert "choose one cell and one fleet" in page.grid.message.text()
    user.pick(page.by_cell, "Fleets")
    enter(page.grid, "120", (0, 1))
    assert fishery(user).effort[:13, 0, 0].tolist() == [10] * 12 + [0]


def test_the_slices_drawn_are_the_normal_tail_above_the_limit(user):
    page = editor_of(user, "Growth").page
    assert [page.source.itemText(at) for at in range(page.source.count())] == ["As the fishery came"]
    paste(page.grid, "400\n0.5\n0\n0\n0\n1\n240\n0", (0, 1))
    user.type(page.limit, "300")
    assert (page.source.currentText(), page.curve.currentText()) == ("Your own", "East males")
    legal = {row[0]: row[-1] for row in page.plot.as_table()}
    assert legal["36 months"] == pytest.approx(100 * norm.sf(300, 400 * (1 - np.exp(-1.5)), 20))
    ages = np.arange(13, 85)
    tail = norm.sf(300, 400 * (1 - np.exp(-ages / 24)), 20)
    starts = [ribbon.polygon().first().x() for ribbon in page.plot.ribbons[1:] if not ribbon.polygon().isEmpty()]
    assert starts == list(range(ages[tail >= 0.02][0], ages[tail > 0.98][0] + 1))
    assert page.plot.hover(QPointF(36, 0))[1][-1][1] == f"{legal['36 months']:.1f}"
    user.type(page.limit, "900")
    assert "no fish reach the limit" in page.plot.legend.text()


def test_spawning_grounds_are_made_and_ended(user):
    page = turn_to(user, editor_of(user, "Growth"), 1)
    clear(page.grid, (0, 0), (3, 1))
    user.wait()
    assert "no fish spawn" in page.plot.legend.text()
    enter(page.grid, "500", (0, 0))
    enter(page.grid, "-150000", (0, 1))
    enter(page.season, "10", (0, 1))
    assert (fishery(user).cells.spawning.tolist(), shown(page.grid, 0, 2)) == ([True, False, False, False], "300")
    assert fishery(user).settings.spawning_month == 10


def test_on_the_baseline_a_published_set_and_a_gears_own_catchability_keep_the_windows_open(user_of, whiting):
    user = user_of(whiting)
    growth = editor_of(user, "Growth")
    user.pick(growth.page.source, "McGarvey")
    assert growth.origins.toPlainText() == "Growth (published). McGarvey and Fowler (2002), Tables 3 and 5"
    page = turn_to(user, mortality := editor_of(user, "Mortality"), 1)
    step_to(user, page.target, "No target")
    assert [shown(page.grid, 3, column) for column in (1, 2)] == ["Jul 1976", "Jun 1983"]
    enter(page.grid, "3e-5", (3, 3))
    assert len(user.window.workspace.subWindowList()) == 2
    user.click(mortality.set_defaults)
    user.click(editor_of(user, "Growth").set_defaults)
    assert fishery(user).inputs == whiting.inputs


def test_restore_values_never_brings_in_another_projects_values(user, four_bays):
    editor = editor_of(user, "Mortality")
    other = build_fishery(with_settings(four_bays.inputs, natural_mortality=0.9))
    user.window.document.open(whitsim.Project(other), None)
    assert (shown(editor.page.grid, 0, 0), editor.restore_values.isEnabled()) == ("0.9", False)


def test_the_editors_stay_open_and_work_when_future_years_are_added(user, four_bays):
    editors = [editor_of(user, title) for title in ("Migration", *EDITORS)]
    enter(editors[-1].page.grid, "500", (1, 1))
    user.window.document.change("Futures", years=3)
    user.wait()
    assert [frame.widget() for frame in user.window.workspace.subWindowList()] == editors
    user.click(editors[-1].restore_values)
    assert (fishery(user).inputs, user.window.document.project.years) == (four_bays.inputs, 3)


def test_a_price_with_its_own_source_is_edited_alone(user_of, four_bays):
    stated = tuple(ProvenanceRow(input="fleets", part=part, status="published") for part in ("gears", "Price", None))
    user = user_of(build_fishery(replace(four_bays.inputs, provenance=stated)))
    grid = turn_to(user, editor_of(user, "Mortality"), 1).grid
    for place, text, statuses in (
        ((0, 4), "12", ["published", "edited", "edited"]),
        ((0, 3), "0.00005", ["edited"] * 3),
        ((0, 4), "13", ["edited"] * 3),
    ):
        enter(grid, text, place)
        assert [origin.status for origin in origins(fishery(user).inputs)] == statuses

import numpy as np
import pytest
from PySide6.QtCore import Qt

import whitsim
from tests.support import grid as keys
from tests.support.cases import build, plain
from tests.support.grid import paste, shown
from tests.support.window import LEFT
from whitsim.model.building import build_fishery
from whitsim.model.editing.rows import with_settings
from whitsim.model.rules import parse_rule
from whitsim.model.strategy import Strategy

VIEWS = ["Size Limit", "Effort by Cell", "Monthly", "Gear Shares", "Closures", "Quotas"]
MAY = 10


def enter(user, numbers, text, first, last=None):
    keys.enter(numbers, text, first, last)
    user.wait()


def clear(user, numbers, first, last=None):
    keys.clear(numbers, first, last)
    user.wait()


def commit(user, field, text):
    user.type(field, text)
    user.qtbot.keyClick(field.edit, Qt.Key.Key_Return)
    user.wait()


def pick(user, combo, index):
    user.qtbot.keyClick(combo, Qt.Key.Key_Home)
    for _ in range(index):
        user.qtbot.keyClick(combo, Qt.Key.Key_Down)
    user.wait()


def column_of(grid, column):
    return [shown(grid, row, column) for row in range(grid.model.rowCount())]


def given(user, *rules, name="Given"):
    user.window.document.add_strategy(Strategy(name, rules))
    user.wait()


@pytest.fixture
def steady(user_of):
    """One cell, years from January, and a last year of three months."""
    return user_of(build(plain(effort={"line": 300, "seine": 100, "angler": 100}, end="2004-03")))


def test_an_edit_of_the_baseline_starts_a_strategy_that_undo_takes_away(user):
    view = user.sub_window("Strategy", "Effort by Cell")
    assert "baseline" in view.editing.text()
    enter(user, view.grid, "0.5", (0, 8), (1, MAY))
    assert user.rules() == ["1. Cut all effort by 50% in East in March to May."]
    assert user.window.document.current.name in view.editing.text()
    assert view.restore_values.isEnabled()
    user.menu("Edit", "Undo")
    assert (user.strategies(), shown(view.grid, 0, MAY)) == (["Baseline"], "1")


def test_the_grid_multiplies_rules_and_says_what_is_mixed(user):
    given(
        user,
        {"kind": "effort", "factor": 0.5},
        {"kind": "effort", "factor": 0.4, "cells": [1], "months": [5], "gears": ["haulnet"]},
    )
    view = user.sub_window("Strategy", "Effort by Cell")
    assert column_of(view.grid, MAY) == ["mixed", "0.5", "0.5", "0.5"]
    assert "Rule 2: Cut haulnet effort" in view.notes.toPlainText()
    pick(user, view.fleets, view.fleets.findText("Gear: haulnet"))
    assert shown(view.grid, 0, MAY) == "0.2"


def test_a_wrong_factor_is_explained_in_place(user):
    view = user.sub_window("Strategy", "Effort by Cell")
    enter(user, view.grid, "80", (0, 0))
    assert "from 0 to 10, not 80" in view.grid.message.text()
    assert user.strategies() == ["Baseline"]


def test_a_pasted_block_is_one_step_for_the_chosen_years(user, four_bays):
    view = user.sub_window("Strategy", "Effort by Cell")
    pick(user, view.years.first, 4)
    paste(view.grid, "0\t2\n0.5\t1\n", (2, 0))
    user.wait()
    expected = four_bays.effort.copy()
    expected[48::12, 2] *= 0
    expected[49::12, 2] *= 2
    expected[48::12, 3] *= 0.5
    np.testing.assert_allclose(user.window.simulator.outcome.effort, expected)
    assert user.window.document.undo_stack.count() == 1


def test_defaults_and_restore_touch_only_the_views_rules_and_survive_a_rename(user):
    given(user, {"kind": "effort", "factor": 0.5}, {"kind": "size_limit", "mm": 300})
    document, before = user.window.document, user.rules()
    view = user.sub_window("Strategy", "Monthly")
    assert not view.restore_values.isEnabled()
    enter(user, view.grid, "0", (MAY, 0))
    document.rename_strategy("Renamed")
    given(user, {"kind": "effort", "factor": 2}, name="Other")
    assert (shown(view.grid, MAY, 0), view.restore_values.isEnabled()) == ("2", False)
    document.choose(1)
    user.click(view.set_defaults)
    assert user.rules() == ["1. Set the size limit to 300 mm in all cells."]
    user.click(view.restore_values)
    assert sorted(rule[3:] for rule in user.rules()) == sorted(rule[3:] for rule in before)


def test_monthly_proportions_show_what_a_closure_adds(user_of):
    user = user_of(build(plain(cells=2)))
    given(user, {"kind": "closure", "cells": [1], "months": [5], "displacement": 0.5})
    view = user.sub_window("Strategy", "Monthly")
    enter(user, view.grid, "0.8", (4, 0))
    assert (shown(view.grid, 4, 0), shown(view.grid, 4, 1)) == ("0.8", "0.6")
    assert view.grid.model.contents.rows[4] == "May †"


def test_limits_start_from_the_ticked_cells_and_delete_puts_one_back(user):
    user.window.document.tick(np.array([False, True, False, False]))
    view = user.sub_window("Strategy", "Size Limit")
    enter(user, view.grid, "312.5", (0, 2), (0, 5))
    assert user.rules() == ["1. Set the size limit to 312.5 mm in East reef (cell 2) from July 2002."]
    pick(user, view.places, view.places.findText("Each region"))
    assert column_of(view.grid, 2) == ["mixed", "280"]
    pick(user, view.places, 0)
    clear(user, view.grid, (0, 0), (0, 5))
    assert user.rules() == []


def test_a_year_is_split_where_the_baselines_limit_changes(user_of, whiting):
    grid = user_of(whiting).sub_window("Strategy", "Size Limit").grid
    assert grid.model.contents.columns[19:21] == ["1995–96\nJul–Aug", "1995–96\nSep–Jun"]
    assert (shown(grid, 0, 19), shown(grid, 0, 20)) == ("280", "300")


def test_the_exponent_is_the_fisherys(user):
    exponent, document = user.sub_window("Strategy", "Size Limit").exponent, user.window.document
    commit(user, exponent.field, "0")
    assert "above 0 and at most 5" in exponent.message.text()
    commit(user, exponent.field, "0.7")
    assert (document.fishery.settings.abundance_exponent, user.strategies()) == (0.7, ["Baseline"])
    assert "changes the baseline" in exponent.message.text()
    user.click(exponent.default)
    assert document.fishery.settings.abundance_exponent == 1
    user.menu("Edit", "Undo")
    assert exponent.field.edit.text() == "0.7"


def test_restore_never_brings_in_another_projects_exponent(user, four_bays):
    exponent = user.sub_window("Strategy", "Size Limit").exponent
    user.open(whitsim.Project(build_fishery(with_settings(four_bays.inputs, abundance_exponent=0.6))))
    assert (exponent.field.edit.text(), exponent.restore.isEnabled()) == ("0.6", False)


def test_gear_shares_wait_until_they_sum_to_100(steady):
    view = steady.sub_window("Strategy", "Gear Shares")
    assert column_of(view.grid, 0) == ["60", "20", "20"]
    enter(steady, view.grid, "50", (0, 1))
    assert "90%" in view.total.text()
    assert steady.rules() == []
    enter(steady, view.grid, "30", (1, 1))
    np.testing.assert_allclose(steady.window.simulator.outcome.effort[0, 0, :3], [250, 150, 100])
    enter(steady, view.grid, "60", (0, 1))
    enter(steady, view.grid, "20", (1, 1))
    assert steady.rules() == []


@pytest.mark.parametrize(("button", "shares"), [("balance", ["10", "45", "45"]), ("scale", ["20", "40", "40"])])
def test_a_button_mends_the_sum(steady, button, shares):
    view = steady.sub_window("Strategy", "Gear Shares")
    pick(steady, view.years.last, 1)
    enter(steady, view.grid, "10", (0, 1))
    steady.click(getattr(view, button))
    assert column_of(view.grid, 1) == column_of(view.grid, 2) == shares
    assert column_of(view.by_year, 0) == [shares[0], shares[0], "60", "60", "60"]
    steady.click(view.clear_years)
    assert steady.rules() == []


def test_cells_picked_on_the_map_are_closed_on_the_calendar(user):
    view = user.sub_window("Strategy", "Closures")
    assert not view.months[MAY].isEnabled()
    user.qtbot.mouseClick(view.map.canvas.viewport(), LEFT, pos=view.map.point_of(1))
    pick(user, view.fleets, 1)
    commit(user, view.displacement, "50")
    for month in (MAY - 1, MAY):
        user.click(view.months[month])
    assert user.rules() == [
        "1. Close East reef (cell 2) to commercial fishing in April and May; "
        "50% of that effort moves to open cells in the same region."
    ]
    assert view.map.scene.hatched.tolist() == [False, True, False, False]
    commit(user, view.displacement, "150")
    assert "from 0 to 100" in view.message.text()
    commit(user, view.displacement, "0")
    assert user.rules() == ["1. Close East reef (cell 2) to commercial fishing in April and May."]
    pick(user, view.fleets, 0)
    assert view.months[MAY].checkState() == Qt.CheckState.PartiallyChecked
    user.click(view.all_year)
    assert user.rules() == ["1. Close East reef (cell 2) to all fishing."]
    user.click(view.all_year)
    assert user.rules() == []


def test_a_zero_in_the_grid_is_a_closure_on_the_calendar(user):
    grid = user.sub_window("Strategy", "Effort by Cell").grid
    enter(user, grid, "0", (3, MAY))
    view = user.sub_window("Strategy", "Closures")
    user.click_item(view.cells, view.cells.cell_items[3])
    assert view.months[MAY].checkState() == Qt.CheckState.Checked
    user.click(view.months[MAY])
    assert (user.rules(), shown(grid, 3, MAY)) == ([], "1")


def test_quotas_show_landings_uptake_and_the_reason(user):
    view = user.sub_window("Strategy", "Quotas")
    enter(user, view.grid, "2", (1, 0), (2, 0))
    assert "from July 2001 to June 2003 at 2 t a year" in user.rules()[0]
    enter(user, view.grid, "90000", (4, 0))
    assert [shown(view.grid, 1, column) for column in (0, 2, 3)] == ["2", "2", "100"]
    assert "2004–05: the effort in its scope could not catch it" in view.notes.toPlainText()
    pick(user, view.mode, 1)
    commit(user, view.most, "200")
    assert "even 2 times the effort" in view.notes.toPlainText()
    clear(user, view.grid, (0, 0), (5, 0))
    assert user.rules() == []


def test_landings_are_never_those_of_other_rules(user):
    given(user, {"kind": "quota", "tonnes": 1, "cells": [1]}, {"kind": "quota", "tonnes": 2, "cells": [3]})
    document, view = user.window.document, user.sub_window("Strategy", "Quotas")
    pick(user, view.quota, 1)
    assert shown(view.grid, 0, 2) == "2"
    user.window.simulator.set_live(False)
    document.remove_rule(0)
    assert [shown(view.grid, 0, column) for column in (0, 2, 3)] == ["2", "", ""]
    assert "not shown until" in view.notes.toPlainText()
    user.window.simulator.set_live(True)
    user.wait()
    assert shown(view.grid, 0, 2) == "2"
    document.preview(document.with_rule(parse_rule({"kind": "quota", "tonnes": 1, "cells": [3]}), 0))
    user.wait()
    assert shown(view.grid, 0, 2) == ""


def test_a_clash_of_spread_quotas_is_explained(user):
    given(user, {"kind": "quota", "tonnes": 9, "mode": "spread"}, {"kind": "quota", "tonnes": 2, "cells": [3]})
    view = user.sub_window("Strategy", "Quotas")
    pick(user, view.quota, 1)
    pick(user, view.mode, 1)
    assert "overlaps that of rule 1" in view.message.text()
    assert view.mode.value == user.window.document.current.rules[1].mode == "race"


def test_every_view_takes_a_short_year_and_gives_way_to_another_fishery(steady, four_bays):
    views = [steady.sub_window("Strategy", title) for title in VIEWS]
    for view in views[1:5]:
        pick(steady, view.years.first, 4)
    assert views[1].grid.model.contents.columns == ["Jan", "Feb", "Mar"]
    steady.window.document.open(whitsim.Project(four_bays), None)
    steady.wait()
    assert not steady.window.workspace.subWindowList()


NEW_KINDS = [
    {"kind": "harvest_rule", "control": "quota", "trigger": 1, "limit": 0.5, "maximum": 250},
    {"kind": "bag_limit", "fish": 5},
    {"kind": "maximum_length", "mm": 420},
]


@pytest.fixture
def ahead(user, four_bays):
    user.open(whitsim.Project(four_bays, [Strategy("New kinds", NEW_KINDS)], years=3, chosen=0))
    return user


@pytest.mark.parametrize("title", VIEWS)
def test_with_future_years_an_edit_begins_in_the_first_and_leaves_other_kinds_of_rule(ahead, title):
    user, document = ahead, ahead.window.document
    view, before = user.sub_window("Strategy", title), document.current.rules
    assert view.years.years == range(2006, 2009)
    if title == "Closures":
        user.click_item(view.cells, view.cells.cell_items[0])
        user.click(view.all_year)
    elif title == "Gear Shares":
        enter(user, view.grid, "50", (0, 1))
        user.click(view.balance)
    else:
        enter(user, view.grid, {"Size Limit": "300", "Quotas": "200"}.get(title, "0.5"), (0, 0))
    *kept, added = document.current.rules
    assert (tuple(kept), added.first) == (before, "2006-07")
    user.click(view.set_defaults)
    assert document.current.rules == before


def test_a_harvest_rules_quota_is_named_beside_a_quota_and_years_out_of_sight_are_kept(ahead):
    ahead.window.document.put_rule(parse_rule({"kind": "quota", "tonnes": {2001: 90, 2007: 100}}))
    view = ahead.sub_window("Strategy", "Quotas")
    assert (view.quota.count(), column_of(view.grid, 2)) == (2, ["", "100", ""])
    assert "Rule 1: Each future year" in view.notes.toPlainText()
    enter(ahead, view.grid, "110", (0, 0))
    assert ahead.window.document.current.rules[-1].tonnes == {2001: 90, 2006: 110, 2007: 100}

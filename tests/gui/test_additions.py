"""Adding a year of data, a zone, a fleet and an index in the window."""

import numpy as np
import pytest

import whitsim
from tests.gui.test_parameters import editor_of, fishery
from tests.support.cases import build, catch_only
from tests.support.grid import clear, enter, paste, select, shown
from whitsim.gui.parameters.additions import AddFleetDialog, AddYearDialog, AddZoneDialog

LATER_YEARS = (0.8, 0.7, 0.6, 0.58, 0.57, 0.6, 0.62, 0.65, 0.68)
INDEX = "1\t0.1\n0.96\t\n\t\n" + "".join(f"{value}\t0.1\n" for value in LATER_YEARS)


@pytest.fixture
def user(user_of):
    return user_of(build(catch_only()))


def dialog_of(user, kind):
    user.menu("Parameters", kind.step)
    return user.shown(kind)


def test_an_index_a_year_a_zone_and_a_fleet_are_each_one_step_and_the_stock_can_be_fitted_again(user, qtbot):
    first, steps = fishery(user), user.window.document.undo_stack
    user.window.document.add_strategy(whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.8}]))
    page = editor_of(user, "Indices").page
    qtbot.keyClicks(page.name, "Survey")
    user.click(page.add)
    paste(page.grid, INDEX, (0, 0))
    assert [curve.name for curve in page.plot.series.curves] == ["Survey (trawl)"]
    assert np.isnan(page.plot.series.curves[0].values[2])

    year = dialog_of(user, AddYearDialog)
    assert (shown(year.fishing, 0, 0), shown(year.indices, 0, 0)) == ("40", "0.68")
    user.click(year.add)
    assert "give its catch" in year.message.text()
    enter(year.fishing, "35", (0, 1))
    enter(year.indices, "0.72", (0, 1))
    user.click(year.add)

    zone = dialog_of(user, AddZoneDialog)
    qtbot.keyClicks(zone.name, "Reef")
    paste(zone.catches, "10", (0, 0), (12, 0))
    user.click(zone.add)

    fleet = dialog_of(user, AddFleetDialog)
    qtbot.keyClicks(fleet.name, "Anglers")
    paste(fleet.catches, "2\t1\n3\t1", (11, 0))
    user.click(fleet.add)

    last = fishery(user)
    assert last.effort.shape == (13 * 12, 2, 2)
    assert last.known_catches.landed_t.sum() == pytest.approx(690 + 35 + 130 + 7)
    assert [steps.text(at) for at in range(1, steps.count())] == [
        "Edit Index",
        "Add Year of Data",
        "Add Zone",
        "Add Fleet",
    ]
    assert user.window.document.current.name == "Cut"
    assert whitsim.fit.assessment(last).figures["converged"]
    for _ in range(4):
        user.menu("Edit", "Undo")
    assert fishery(user) is first


def test_a_catch_in_kilograms_is_queried_before_it_is_added(user):
    before, year = fishery(user), dialog_of(user, AddYearDialog)
    enter(year.fishing, "35000", (0, 1))
    said = user.will_answer("No")
    user.click(year.add)
    assert "Check that catches are in tonnes" in said[0]
    assert year.isVisible()
    assert fishery(user) is before


def test_an_index_is_corrected_and_removed(user, qtbot):
    page = editor_of(user, "Indices").page
    user.click(page.add)
    assert "a name" in user.read_message()
    qtbot.keyClicks(page.name, "Survey")
    user.click(page.add)
    paste(page.grid, "2000\t1\n2001\t0.9\n2002\t0.8", (0, 0))
    assert "these are years" in page.grid.message.text()
    page.grid.discard()
    paste(page.grid, INDEX, (0, 0))
    enter(page.grid, "20", (1, 1))
    assert "0.2 for 20%" in page.grid.message.text()
    page.grid.discard()
    clear(page.grid, (0, 0))
    assert fishery(user).inputs.index[0].year == 2001
    select(page.grid, (1, 1))
    user.click(page.remove)
    assert fishery(user).inputs.index == ()

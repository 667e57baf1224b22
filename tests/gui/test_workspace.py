import gc
import itertools
import re
import weakref

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QMenu

from tests.support.cases import FOUR_BAYS
from whitsim.model.variables import CATCH

VIEWS = ("Monthly Proportions", "Gear Shares", "Quotas")


@pytest.fixture
def frames(user):
    for view in VIEWS:
        user.menu("Strategy", view)
    return user.window.workspace.subWindowList()


def is_on_top(user, frame):
    viewport = user.window.workspace.viewport()
    found = viewport.childAt(frame.geometry().center())
    return found is frame or frame.isAncestorOf(found)


def test_a_view_that_is_open_is_brought_forward_not_opened_again(user, frames):
    user.menu("Strategy", VIEWS[0])
    assert user.window.workspace.subWindowList() == frames
    assert is_on_top(user, frames[0])


def test_tiled_windows_do_not_overlap_and_cascaded_ones_step_down(user, frames):
    user.menu("Window", "Tile")
    assert not any(one.geometry().intersects(other.geometry()) for one, other in itertools.combinations(frames, 2))
    user.menu("Window", "Cascade")
    assert len({frame.y() for frame in frames}) == 3


def test_windows_that_cannot_all_be_tiled_stay_in_sight_and_the_oldest_are_minimised(user, frames):
    room = user.window.workspace.viewport().rect()
    for frame in frames:
        frame.setMinimumSize(room.width() * 2 // 5, room.height() * 3 // 5)
    user.menu("Window", "Tile")
    assert [frame.isMinimized() for frame in frames] == [True, False, False]
    assert all(room.contains(frame.geometry()) for frame in frames)
    assert not any(one.geometry().intersects(other.geometry()) for one, other in itertools.combinations(frames, 2))


def test_the_mark_of_unsaved_changes_outlasts_a_maximised_window(user):
    user.menu("Strategy", "New")
    frame = user.sub_window("Strategy", "Quotas").parent()
    for change in (frame.showMaximized, frame.showNormal, frame.showMaximized, frame.close):
        change()
        assert user.window.isWindowModified()


def test_a_window_keeps_its_foot_in_sight_when_the_summary_grows(user):
    frame, viewport = user.sub_window("Strategy", "Quotas").parent(), user.window.workspace.viewport()
    frame.resize(frame.width(), before := viewport.height())
    user.window.summary.setMinimumHeight(user.window.summary.height() + 40)
    user.qtbot.waitUntil(lambda: viewport.height() < before)
    assert viewport.rect().contains(frame.geometry())


def test_closing_a_window_brings_forward_the_one_beneath(user, frames):
    frames[-1].close()
    assert user.window.workspace.currentSubWindow() is frames[-2]


def test_no_two_items_of_a_menu_share_a_letter(user):
    for menu in (user.window.menuBar(), *user.window.findChildren(QMenu)):
        letters = re.findall("&(.)", " ".join(each.text().lower() for each in menu.actions()))
        assert len(letters) == len(set(letters)), [each.text() for each in menu.actions()]


def test_minimised_windows_line_up_in_sight_and_come_back_from_the_menu(user, frames):
    user.menu("Window", "Minimise All")
    frames[1].move(300, 50)
    user.menu("Window", "Arrange Icons")
    assert [frame.x() for frame in frames] == [0, 200, 400]
    assert all(frame.isMinimized() and is_on_top(user, frame) for frame in frames)
    user.menu("Window", frames[2].windowTitle())
    assert [frame.isMinimized() for frame in frames] == [True, True, False]


def test_the_time_plots_are_uncovered_and_all_windows_closed(user, frames):
    user.menu("Results", "Strategy Time Plots")
    assert all(frame.isMinimized() for frame in frames)
    user.menu("Window", "Close All")
    user.qtbot.waitUntil(lambda: not user.window.workspace.subWindowList())


def test_views_close_only_when_the_fisherys_layout_changes(user, frames, choose_file):
    choose_file(FOUR_BAYS / "fishery")
    user.menu("File", "Import Fishery", "Folder")
    assert user.window.workspace.subWindowList() == frames
    user.menu("File", "Load Baseline")
    user.qtbot.waitUntil(lambda: not user.window.workspace.subWindowList())


def test_sub_windows_are_freed_with_their_fishery_and_open_again_on_the_next(user):
    items = [("Strategy", name) for name in ("Size Limit and", "Effort by Cell", "Closures on", *VIEWS)]
    items.append(("Results", "Map and Graph"))
    user.click(user.add_rule("Effort").ok)
    opened = [weakref.ref(user.sub_window(*item)) for item in items]
    assert len(user.window.workspace.subWindowList()) == len(items)
    user.menu("File", "Load Baseline")
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    assert [each() for each in opened] == [None] * len(items)
    for item in items:
        user.menu(*item)
    user.menu("Edit", "Undo")
    assert len(user.drawn(CATCH)[1]) == 6

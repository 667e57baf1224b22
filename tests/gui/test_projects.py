import errno
import os
import subprocess
import sys
import threading

import numpy as np
import openpyxl
import pandas as pd
import PySide6
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMessageBox

import whitsim
from tests.support.cases import FOUR_BAYS
from tests.support.window import LEFT
from whitsim.files.fishery import baseline_folder
from whitsim.gui import recovery
from whitsim.gui.project_commands import NotesDialog
from whitsim.model.editing.rows import with_settings
from whitsim.model.variables import BIOMASS, CATCH

SAMPLE = FOUR_BAYS.parent / "formats" / "project_format_1.whitsim"
YEARLY = pd.read_csv(FOUR_BAYS / "expected_yearly.csv").groupby(["strategy", "fishing_year"]).catch_t.sum()


def close_to(*strategies):
    return pytest.approx(np.array([YEARLY[name] for name in strategies]), rel=1e-3)


def set_mortality(user, value):
    document = user.window.document
    document.edit_fishery("Edit", with_settings(document.fishery.inputs, natural_mortality=value))
    user.wait()


@pytest.fixture
def edited(user):
    user.click(user.add_rule("Effort").ok)
    return user


def test_open_edit_simulate_undo_save_reopen_and_export_give_the_same_numbers(
    user, user_of, whiting, choose_file, tmp_path
):
    choose_file(SAMPLE)
    user.menu("File", "Open Project")
    assert np.array(user.drawn(CATCH)[:3]) == close_to("none", "quota", "closure")
    user.menu("Simulate", "Live Update")
    user.click(user.add_rule("Effort").ok)
    user.click(user.add_rule("Closure").ok)
    user.will_answer("Not now")
    user.menu("Simulate", "Simulate")
    assert not user.drawn(CATCH)[1].any()
    user.qtbot.waitUntil(lambda: not QApplication.activeModalWidget())
    user.menu("Edit", "Undo")
    user.menu("Simulate", "Live Update")
    shown = np.array(user.drawn(BIOMASS))
    choose_file(tmp_path / "mine")
    user.menu("File", "Save As")
    assert not user.window.isWindowModified()

    later = user_of(whiting)
    later.menu("File", "Open Recent", "1 mine")
    assert later.rules() == user.rules()
    assert len(later.rules()) == 2
    assert np.array_equal(later.drawn(BIOMASS), shown)
    later.menu("File", "Export Workbook")
    table = pd.read_excel(tmp_path / "mine.xlsx", "Yearly total", engine="calamine")
    assert table["Fishable biomass (t), strategy"].to_numpy() == pytest.approx(shown[1], rel=1e-12)


def test_undoing_back_to_what_was_saved_leaves_nothing_to_save(edited):
    assert edited.window.isWindowModified()
    edited.menu("Edit", "Undo")
    assert not edited.window.isWindowModified()


@pytest.mark.parametrize(
    ("answer", "closes", "saves"), [("Cancel", False, False), ("Don't save", True, False), ("Save", True, True)]
)
def test_closing_offers_to_save(edited, choose_file, tmp_path, answer, closes, saves):
    choose_file(tmp_path / "cut.whitsim")
    edited.will_answer(answer)
    assert edited.window.close() == closes
    assert (tmp_path / "cut.whitsim").exists() == saves


def test_a_failed_save_keeps_the_window_open_and_says_why(edited, choose_file, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    choose_file(tmp_path / "cut.whitsim")
    monkeypatch.setattr(os, "fsync", full)
    edited.will_answer("Save")
    assert not edited.window.close()
    assert "no space left" in edited.read_message()
    assert edited.window.isWindowModified()


@pytest.mark.parametrize(
    ("answer", "strategies"), [("Cancel", ["Baseline", "Effort change"]), ("Don't save", ["Baseline"])]
)
def test_a_new_project_asks_before_it_replaces_unsaved_work(edited, answer, strategies):
    edited.will_answer(answer)
    edited.menu("File", "New Project")
    assert edited.strategies() == strategies


def test_a_damaged_project_is_explained_and_the_open_one_stays(edited, choose_file, tmp_path):
    (tmp_path / "cut.whitsim").write_bytes(SAMPLE.read_bytes()[:3000])
    choose_file(tmp_path / "cut.whitsim")
    edited.menu("File", "Open Project")
    assert "damaged or cut short" in edited.read_message()
    assert len(edited.rules()) == 1


@pytest.mark.parametrize(
    ("path", "strategies"),
    [(SAMPLE, ["Baseline", "closure", "quota"]), (FOUR_BAYS / "strategies" / "quota.toml", ["Baseline", "quota"])],
)
def test_a_dropped_file_is_opened(user, path, strategies):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    # QDragEnterEvent takes a QPointF only in the newer versions, which deprecate its QPoint.
    place = QPointF(9, 9) if PySide6.__version_info__ >= (6, 12) else QPoint(9, 9)
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(
            user.window, kind(place, Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
        )
    user.qtbot.waitUntil(lambda: user.strategies() == strategies)


def test_the_offer_to_save_after_simulate_can_be_taken_and_turned_off(
    edited, user_of, four_bays, choose_file, tmp_path
):
    choose_file(tmp_path / "cut.whitsim")
    edited.menu("Simulate", "Simulate")
    box = edited.shown(QMessageBox)
    edited.click(box.checkBox())
    edited.click(box.button(QMessageBox.StandardButton.Save))
    assert whitsim.load_project(tmp_path / "cut.whitsim").strategies[0].rules[0].factor == 0.8
    later = user_of(four_bays)
    later.click(later.add_rule("Effort").ok)
    later.menu("Simulate", "Simulate")
    assert QApplication.activeModalWidget() is None


def test_notes_are_kept_with_the_project_and_the_strategy(edited):
    edited.menu("Edit", "Notes")
    dialog = edited.shown(NotesDialog)
    edited.qtbot.keyClicks(dialog.of_strategy, "Asked for by <b>netters</b>")
    edited.qtbot.keyClicks(dialog.of_project, "March workshop")
    edited.click(dialog.buttons.button(dialog.buttons.StandardButton.Ok))
    assert edited.window.document.project.notes == "March workshop"
    assert edited.window.notes.text.toPlainText().startswith("Asked for by <b>netters</b>")


def test_ticked_strategies_are_overlaid(user, choose_file):
    for name in ("closure", "quota", "effort_cut"):
        choose_file(FOUR_BAYS / "strategies" / f"{name}.toml")
        user.menu("Strategy", "Import Strategy")
    view = user.window.strategies.list
    user.qtbot.mouseClick(view.viewport(), LEFT, pos=QPoint(9, view.visualItemRect(view.item(2)).center().y()))
    user.wait()
    assert np.array(user.drawn(CATCH)) == close_to("none", "effort_cut", "quota")
    user.menu("Simulate", "Overlay All")
    assert np.array(user.drawn(CATCH)) == close_to("none", "effort_cut", "closure", "quota")


def test_a_parameter_edited_in_a_spreadsheet_is_named(user, whiting, tmp_path):
    whitsim.save_fishery(whiting, path := tmp_path / "mine.xlsx")
    book = openpyxl.load_workbook(path)
    next(row for row in book["settings"].iter_rows() if row[0].value == "natural_mortality")[1].value = 0.3
    book.save(path)
    user.window.projects.open_path(path)
    user.wait()
    assert user.window.notice.text().endswith("Edited: natural mortality.")


def test_an_edited_parameter_is_named_and_the_old_baseline_is_still_drawn(user):
    set_mortality(user, 0.3)
    now, before = user.drawn(CATCH)
    assert np.array([before]) == close_to("none")
    assert (now > before).all()
    assert user.window.notice.text().endswith("Edited here: natural mortality.")
    set_mortality(user, 0.5)
    assert len(user.drawn(CATCH)) == 1


def test_the_users_baseline_is_saved_loaded_and_reset_and_the_shipped_one_never_changes(user, home):
    shipped = {path: path.read_bytes() for path in baseline_folder().iterdir()}
    user.will_answer("Yes")
    user.menu("File", "Save As Baseline")
    set_mortality(user, 0.3)
    user.menu("File", "Load Baseline")
    assert np.array(user.drawn(CATCH)) == close_to("none")
    user.will_answer("Yes")
    user.menu("File", "Reset Baseline")
    user.will_answer("Don't save")
    user.menu("File", "New Project")
    assert user.window.document.fishery.name == "King George whiting"
    assert whitsim.load(home / "previous baseline.whitsim").name == "Four bays (invented)"
    assert {path: path.read_bytes() for path in baseline_folder().iterdir()} == shipped


@pytest.mark.parametrize(("form", "name"), [("Folder", "mine"), ("Workbook", "mine.xlsx")])
def test_the_fishery_is_exported_with_its_edits(user, choose_file, tmp_path, form, name):
    set_mortality(user, 0.3)
    choose_file(tmp_path / "mine")
    user.menu("File", "Export Fishery", form)
    assert whitsim.load(tmp_path / name).inputs == user.window.document.fishery.inputs


def test_a_strategy_is_exported(edited, choose_file, tmp_path):
    choose_file(tmp_path / "cut")
    edited.menu("Strategy", "Export Strategy")
    assert whitsim.load_strategy(tmp_path / "cut.toml").rules[0].factor == 0.8


CRASH = """
import os, sys, whitsim
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from whitsim.gui.shell.main_window import MainWindow
from whitsim.gui import recovery

recovery.AUTOSAVE_AFTER_MS = 1
application = QApplication([])
window = MainWindow(whitsim.load_project(sys.argv[1]), Path(sys.argv[1]))
window.document.add_strategy(whitsim.Strategy("Unsaved", [{"kind": "closure"}]))
timer = QTimer(interval=10)
timer.timeout.connect(lambda: window.recovery.copy.exists() and not window.runner.jobs and os._exit(9))
timer.start()
application.exec()
"""


def test_work_is_recovered_after_a_crash(user, home):
    assert subprocess.run([sys.executable, "-c", CRASH, SAMPLE], timeout=120).returncode == 9
    user.will_answer("Ask next time")
    user.window.recovery.offer()
    assert user.strategies() == ["Baseline"]
    said = user.will_answer("Recover")
    user.window.recovery.offer()
    assert "unsaved changes to" in said[0]
    assert "may be missing" in said[0]
    assert user.strategies() == ["Baseline", "closure", "quota", "Unsaved"]
    assert (user.window.document.path, user.window.isWindowModified()) == (SAMPLE.resolve(), True)
    user.will_answer("Don't save")
    user.window.close()
    assert not list((home / "recovery").iterdir())


def test_the_unsaved_work_of_a_window_that_is_open_is_not_offered_and_goes_once_saved(
    user_of, four_bays, monkeypatch, choose_file, tmp_path
):
    monkeypatch.setattr(recovery, "AUTOSAVE_AFTER_MS", 1)
    first = user_of(four_bays)
    first.click(first.add_rule("Effort").ok)
    first.qtbot.waitUntil(first.window.recovery.copy.exists)
    second = user_of(four_bays)
    said = second.will_answer("Ask next time")
    second.window.recovery.offer()
    assert said == []
    choose_file(tmp_path / "cut.whitsim")
    first.menu("File", "Save Project")
    first.qtbot.waitUntil(lambda: not first.window.recovery.copy.exists())


def test_unsaved_work_is_kept_while_other_work_is_under_way(user_of, four_bays, monkeypatch):
    monkeypatch.setattr(recovery, "AUTOSAVE_AFTER_MS", 1)
    user, release = user_of(four_bays), threading.Event()
    window = user.window
    for long in (False, *[True] * 8):
        window.runner.start("Exporting", lambda _: release.wait(), bool, long=long)
    try:
        window.document.add_strategy(whitsim.Strategy("Unsaved", [{"kind": "closure"}]))
        user.qtbot.waitUntil(window.recovery.copy.exists, timeout=30_000)
    finally:
        release.set()
    assert whitsim.load_project(window.recovery.copy).current.name == "Unsaved"


def test_undo_and_renaming_leave_a_strategy_overlaid(edited):
    document = edited.window.document
    edited.menu("Strategy", "Duplicate")
    document.overlay(["Effort change", "Effort change 2"])
    document.rename_strategy("Cut")
    assert document.project.overlaid == {"Effort change", "Cut"}
    for _ in range(2):
        edited.menu("Edit", "Undo")
    assert document.project.overlaid == {"Effort change"}

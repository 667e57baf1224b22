"""The window before its first results. A gate stands in for the half minute of compiling."""

import subprocess
import sys
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import QAbstractButton, QApplication

import whitsim
from tests.support.cases import build, catch_only
from tests.support.window import LEFT, User, forget_changes
from whitsim.gui.home import own_baseline, write_baseline
from whitsim.gui.shell.application import Startup, show_fault
from whitsim.gui.shell.welcome import WelcomeScreen
from whitsim.model.engine import loading, projection
from whitsim.model.engine.projection import compiled_loop
from whitsim.model.variables import CATCH

CATCHES = [20, 40, 60]


@pytest.fixture
def opened(qtbot, monkeypatch):
    """Gives the user at a window whose engine is being compiled, and a function that lets it finish."""
    gate = threading.Event()

    def slow_loop():
        loop = compiled_loop()
        if not gate.is_set():
            assert threading.current_thread() is not threading.main_thread()
            loading.tell("Compiling, once.")
            assert gate.wait(60)
        return loop

    def open_window(project, source):
        monkeypatch.setattr(projection, "compiled_loop", slow_loop)
        opening = Startup(project, source)
        qtbot.addWidget(opening.window, before_close_func=forget_changes)
        user = User(qtbot, opening.window)
        user.window.show()
        user.window.activateWindow()
        qtbot.waitUntil(opening.news.isVisible)
        assert opening.news.text.text() == "Compiling, once."

        def finish():
            gate.set()
            user.wait()
            assert not opening.news.isVisible()

        return user, finish

    yield open_window
    gate.set()


def test_nothing_answers_until_the_results_are_in_and_then_everything_does(opened, qtbot):
    user, finish = opened(None, None)
    window = user.window
    assert window.windowTitle().startswith("King George whiting")
    before = window.document.project
    for button in window.findChildren(QAbstractButton):
        qtbot.mouseClick(button, LEFT)
    for keys in {key.toString() for each in window.findChildren(QAction) for key in each.shortcuts()} - {"Ctrl+Q"}:
        qtbot.keySequence(window, keys)
    qtbot.keyClick(window, "f", Qt.KeyboardModifier.AltModifier)
    window.resize(1200, 700)
    QApplication.processEvents()
    assert not any([window.acceptDrops(), window.workspace.subWindowList(), QApplication.activePopupWidget()])
    assert window.document.project is before
    finish()
    assert len(user.drawn(CATCH)[0]) == 22
    assert window.dashboard.plots[CATCH].canvas.backgroundBrush().color() == window.palette().color(QPalette.Base)
    qtbot.waitUntil(lambda: bool(window.findChildren(WelcomeScreen)) and window.cells.map.shading is not None)
    assert window.focusWidget()
    user.click(user.add_rule("Effort").ok)
    assert len(user.drawn(CATCH)) == 2
    forget_changes(window)
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    qtbot.keySequence(window, "Ctrl+Q")
    assert not window.isVisible()


@pytest.mark.parametrize("is_baseline", [False, True])
def test_a_fishery_that_needs_the_engine_to_be_built_is_read_behind_the_window(opened, tmp_path, is_baseline):
    fishery, path = build(catch_only(CATCHES)), None if is_baseline else tmp_path / "stock.whitsim"
    if path:
        whitsim.save_project(whitsim.Project(fishery), path)
    else:
        write_baseline(fishery, own_baseline())
    user, finish = opened(None, path)
    assert user.window.notice.text().startswith("Opening")
    assert "whiting" not in user.window.windowTitle()
    finish()
    assert user.drawn(CATCH)[0] == pytest.approx(CATCHES)
    assert (user.window.document.path, user.window.document.is_untouched) == (path, True)


@pytest.mark.parametrize("is_baseline", [False, True])
def test_what_cannot_be_read_gives_way_to_the_shipped_baseline_and_is_not_saved_over(opened, is_baseline):
    own_baseline().write_text("not a project")
    user, finish = opened(None, None if is_baseline else own_baseline())
    finish()
    assert "so this is the shipped" in user.read_message()
    assert user.window.windowTitle().startswith("King George whiting")
    assert user.window.notice.text().startswith("King George whiting")
    assert user.window.document.path is None


def test_the_window_is_drawn_without_numba_and_closes_at_once_while_it_compiles(tmp_path):
    whitsim.save_fishery(build(catch_only(CATCHES)), tmp_path / "stock")
    script = """
import sys
from whitsim.cli import main
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from whitsim.gui.shell.application import Startup

def close_once_told():
    (window,) = (each for each in QApplication.topLevelWidgets() if each.isVisible())
    if (news := window.findChild(Startup).news).isVisible():
        timer.stop()
        print(news.text.text(), window.close(), flush=True)

application = QApplication([])
QTimer.singleShot(0, lambda: print("numba" in sys.modules))
timer = QTimer(interval=50, timeout=close_once_told)
timer.start()
main()
"""
    script = f"import os; os.environ['NUMBA_CACHE_DIR'] = {str(tmp_path / 'cache')!r}{script}"
    command = [sys.executable, "-c", script, "gui", tmp_path / "stock"]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert "Traceback" not in ended.stderr, ended.stderr
    assert ended.returncode == 0
    assert ended.stdout.startswith("False\n")
    assert ended.stdout.endswith("only once after installing or updating. True\n")
    assert not list((tmp_path / "cache").rglob("*.nbc"))


def test_running_out_of_memory_in_a_job_or_in_the_window_is_one_message(user, capsys):
    user.window.runner.start("Trying", lambda _: bytearray(2**60), print)
    user.wait()
    assert user.read_message().startswith("The computer ran out of memory")
    user.window.activateWindow()
    user.qtbot.waitUntil(user.window.isActiveWindow)
    said = user.will_answer("OK")
    show_fault(MemoryError, MemoryError(), None)
    assert said[0].startswith("The computer ran out of memory")
    assert capsys.readouterr().err == ""

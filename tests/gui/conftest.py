import pytest
from PySide6.QtWidgets import QFileDialog

import whitsim
from tests.support.window import User, forget_changes
from whitsim.gui import recovery
from whitsim.gui.shell.main_window import MainWindow


@pytest.fixture(autouse=True)
def _rare_autosaves(monkeypatch):
    """Or every test would wait for copies that only those of recovery look at."""
    monkeypatch.setattr(recovery, "AUTOSAVE_AFTER_MS", 10_000)


@pytest.fixture
def user_of(qtbot):
    """Opens a window on a fishery, and gives the user who sits at it."""

    def open_window(fishery):
        window = MainWindow(whitsim.Project(fishery))
        qtbot.addWidget(window, before_close_func=forget_changes)
        with qtbot.waitExposed(window):
            window.show()
        window.activateWindow()
        return User(qtbot, window)

    return open_window


@pytest.fixture
def user(user_of, four_bays):
    return user_of(four_bays)


@pytest.fixture(scope="session")
def whiting():
    return whitsim.load()


@pytest.fixture
def choose_file(monkeypatch):
    """Sets what the system's file dialogs answer."""

    def choose(path):
        for name in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(path))

    return choose

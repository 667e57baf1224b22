"""Starts Qt and shows the main window."""

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from whitsim.errors import InputError
from whitsim.files.fishery import read_fishery
from whitsim.files.source import is_example, is_project
from whitsim.gui.projects.baseline import own_baseline, read_baseline
from whitsim.gui.projects.examples import on_show
from whitsim.gui.shell.appearance import take_appearance
from whitsim.gui.shell.faults import show_fault
from whitsim.gui.shell.main_window import MainWindow
from whitsim.gui.widgets import show_error
from whitsim.model.project import Project


def run_window(project: Project | None, source: Path | None) -> int:
    """Run until the window is closed, and return the exit status.

    `project` is what was read from `source`; with neither, start on the baseline.
    """
    application = QApplication.instance() or QApplication(["whitsim"])
    QApplication.setApplicationName("WhitSim")
    QApplication.setStyle("Fusion")
    take_appearance()
    sys.excepthook = show_fault
    # Qt's loop would otherwise turn Ctrl-C in the terminal into an error in whichever slot ran next.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    failure, from_example = None, source is not None and is_example(source)
    try:
        project = project or Project(read_baseline(own_baseline()))
    except InputError as error:
        project = Project(read_fishery())
        failure = InputError(f"{error.cause}. Your baseline could not be read, so this is the shipped one", error.place)
    path = source if is_project(source) else None
    window = MainWindow(on_show(project) if from_example else project, path)
    if path:
        window.projects.recent.add(path)
    if from_example or not source:
        window.greeter.greet(from_example)
    room = window.screen().availableSize()
    if room.width() <= window.width() or room.height() <= window.height() + 40:
        window.resize(window.size().boundedTo(room))
        window.showMaximized()
    else:
        window.show()
    if failure:
        show_error(window, failure)
    QTimer.singleShot(0, window, window.recovery.offer)
    # All that exists now lives as long as the program, so later collections need not look at it.
    gc.freeze()
    return application.exec()

"""Starts Qt and shows the main window."""

import gc
import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from whitsim.gui.shell.appearance import take_appearance
from whitsim.gui.shell.faults import show_fault
from whitsim.gui.shell.opening import Opening
from whitsim.model.project import Project


def run_window(project: Project | None, source: Path | None) -> int:
    """Run until the window is closed, and return the exit status.

    `project` is what was read from `source`, or None if that needs the engine; with neither, start on the baseline.
    """
    application = QApplication.instance() or QApplication(["whitsim"])
    QApplication.setApplicationName("WhitSim")
    QApplication.setStyle("Fusion")
    take_appearance()
    sys.excepthook = show_fault
    # Qt's loop would otherwise turn Ctrl-C in the terminal into an error in whichever slot ran next.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = Opening(project, source).window
    room = window.screen().availableSize()
    if room.width() <= window.width() or room.height() <= window.height() + 40:
        window.resize(window.size().boundedTo(room))
        window.showMaximized()
    else:
        window.show()
    # What exists now, or by the first results, lives as long as the program, so collections need not look at it.
    gc.freeze()
    window.simulator.finished.connect(gc.freeze, Qt.ConnectionType.SingleShotConnection)
    status = application.exec()
    if not window.simulator.has_begun:
        # Compiling cannot be interrupted, and Python would wait for it. The user has had no chance to make any change.
        os._exit(status)
    return status

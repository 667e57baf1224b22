"""Starts Qt, shows the main window while the engine loads, and reports faults of the program itself."""

import contextlib
import datetime
import gc
import os
import signal
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence, QPalette, QShortcut
from PySide6.QtWidgets import QApplication, QFrame, QMessageBox, QProgressBar

from whitsim.errors import InputError, out_of_memory
from whitsim.files.fishery import read_fishery
from whitsim.files.source import is_example, is_project, read_source
from whitsim.gui.dialogs import announce, message_box, show_error
from whitsim.gui.home import home_folder, own_baseline, read_baseline
from whitsim.gui.layouts import vbox
from whitsim.gui.project_commands import with_strategies_shown
from whitsim.gui.shell.appearance import take_appearance
from whitsim.gui.shell.main_window import MainWindow
from whitsim.gui.widgets import label
from whitsim.model.engine import loading
from whitsim.model.engine.projection import EngineNeeded, engine_withheld
from whitsim.model.outcome import unchanged
from whitsim.model.project import Project
from whitsim.presentation.wording import sentence
from whitsim.version import __version__

_MOST_LOG_BYTES = 1_000_000

_AFTERMATH = "The results may be out of date, but the project can still be saved."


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
    window = Startup(project, source).window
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


class Startup(QObject):
    """Makes the window, which takes no input until it has results. So no view or command is ever without them."""

    _told = Signal(str)

    def __init__(self, project: Project | None, source: Path | None) -> None:
        """`project` is what was read from `source`, or None if that needs the engine. With no source, the baseline."""
        super().__init__()
        self._source, self._own = source, own_baseline()
        self._project = self._first_project(project)
        # The shipped baseline stands in, unseen, for a project that is still to be read.
        self.window = window = MainWindow(self._project or Project(read_fishery()), self._path, begin=False)
        if not self._project:
            window.setWindowTitle("WhitSim[*]")
            window.notice.setText(f"Opening {source or 'your baseline'}…")
        self.setParent(window)
        self.news = _CompilingNotice(window)
        self._quit = QShortcut(QKeySequence("Ctrl+Q"), window, window.close)
        self._told.connect(self.news.say)
        window.runner.failed.connect(self.news.hide)
        self._is_painted = False
        window.installEventFilter(self)

    @property
    def _path(self) -> Path | None:
        return self._source if is_project(self._source) else None

    def _first_project(self, given: Project | None) -> Project | None:
        if self._source:
            return given and self._as_shown(given)
        try:
            with engine_withheld():
                return self._read()
        except (EngineNeeded, InputError):  # It is read again, and any fault in it is told then.
            return None

    def _read(self) -> Project:
        return self._as_shown(read_source(self._source)) if self._source else Project(read_baseline(self._own))

    def _as_shown(self, project: Project) -> Project:
        return with_strategies_shown(project) if self._source and is_example(self._source) else project

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint and not self._is_painted:
            # Loading waits for this, since the two threads share Python's one lock and the drawing would be held up.
            self._is_painted = True
            QTimer.singleShot(0, self, lambda: self.window.runner.start("", lambda _: self._load(), self._take))
        elif event.type() == QEvent.Type.Resize:
            self.news.centre()
        return False

    def _load(self) -> tuple[Project, InputError | None]:
        """Load the engine and the project in the background. One that cannot be opened gives way to the baseline."""
        with loading.telling(self._told.emit):
            try:
                project = self._project or self._read()
                unchanged(project.fishery.recorded)
                return project, None
            except (InputError, MemoryError) as error:
                failure = error if isinstance(error, InputError) else out_of_memory()
            project = Project(read_fishery())
            unchanged(project.fishery)
        what = "It could not be opened, so this is the shipped baseline"
        if not self._source:
            what = "Your baseline could not be read, so this is the shipped one"
        return project, InputError(f"{failure.cause}. {what}", failure.place)

    def _take(self, loaded: tuple[Project, InputError | None]) -> None:
        (project, failure), window = loaded, self.window
        path = None if failure else self._path
        window.removeEventFilter(self)
        self._quit.setEnabled(False)
        self.news.hide()
        window.begin(project, path)
        window.focusNextChild()  # Nothing could take the keyboard's focus until now.
        if not loading.is_kept:
            announce(window, self.news.text.text())
        if path:
            window.projects.recent.add(path)
        if failure:
            show_error(window, failure)
        elif not self._source or is_example(self._source):
            window.greeter.greet(is_example=self._source is not None)
        QTimer.singleShot(0, window, window.recovery.offer)


class _CompilingNotice(QFrame):
    """A notice that stands over the empty plots while the engine is being compiled."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setFixedWidth(480)
        self.text = label(wrap=True)
        title, bar = label("Getting ready", bold=True, scale=1.3), QProgressBar(maximum=0, textVisible=False)
        vbox(title, self.text, bar, on=self, margins=(24, 20, 24, 24), spacing=12)
        self.hide()

    def say(self, news: str) -> None:
        self.text.setText(news)
        self.resize(self.width(), self.heightForWidth(self.width()))
        self.centre()
        self.show()
        self.raise_()

    def centre(self) -> None:
        self.move(self._window.rect().center() - self.rect().center())


def show_fault(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    """The program's exception hook. Edits are made whole or not at all, so the project is still sound."""
    if isinstance(error, MemoryError):
        _show(QMessageBox.Icon.Warning, f"{sentence(out_of_memory().cause)} {_AFTERMATH}")
        return
    details = "".join(traceback.format_exception(kind, error, trace))
    # A program started with no console has no standard error.
    if sys.stderr:
        print(details, file=sys.stderr)
    log = _logged(details)
    text = "WhitSim met a fault of its own, so the results may be out of date. The project can still be saved."
    _show(QMessageBox.Icon.Critical, text, f"Also written to {log}\n\n{details}" if log else details)


def _show(icon: QMessageBox.Icon, text: str, details: str = "") -> None:
    if not isinstance(QApplication.activeModalWidget(), QMessageBox):
        box = message_box(QApplication.activeWindow(), icon, text)
        box.setDetailedText(details)
        box.exec()


def _logged(details: str) -> Path | None:
    log = home_folder() / "faults.log"
    with contextlib.suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        if log.exists() and log.stat().st_size > _MOST_LOG_BYTES:
            log.replace(log.with_suffix(".old"))
        with log.open("a", encoding="utf-8") as file:
            file.write(f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S}, WhitSim {__version__}\n{details}\n")
        return log
    return None

"""The time between the window's first appearance and its first results, in which the engine is loaded."""

from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtGui import QKeySequence, QPalette, QShortcut
from PySide6.QtWidgets import QFrame, QProgressBar, QVBoxLayout

from whitsim.errors import InputError, out_of_memory
from whitsim.files.fishery import read_fishery
from whitsim.files.source import is_example, is_project, read_source
from whitsim.gui.asking import announce
from whitsim.gui.projects.baseline import own_baseline, read_baseline
from whitsim.gui.projects.examples import on_show
from whitsim.gui.shell.main_window import MainWindow
from whitsim.gui.widgets import label, show_error
from whitsim.model.engine import loading
from whitsim.model.outcome import unchanged
from whitsim.model.project import Project


class Opening(QObject):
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
        self.news = _News(window)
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
            with loading.engine_withheld():
                return self._read()
        except (loading.EngineNeeded, InputError):  # It is read again, and any fault in it is told then.
            return None

    def _read(self) -> Project:
        return self._as_shown(read_source(self._source)) if self._source else Project(read_baseline(self._own))

    def _as_shown(self, project: Project) -> Project:
        return on_show(project) if self._source and is_example(self._source) else project

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint and not self._is_painted:
            # Not before, since the two threads share Python's one lock and the drawing would be held up.
            self._is_painted = True
            QTimer.singleShot(0, self, lambda: self.window.runner.start("", lambda _: self._load(), self._take))
        elif event.type() == QEvent.Type.Resize:
            self.news.centre()
        return False

    def _load(self) -> tuple[Project, InputError | None]:
        """Off the window's thread. A project that cannot be opened gives way to the shipped baseline."""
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


class _News(QFrame):
    """Over the empty plots, while the engine is being compiled."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setFixedWidth(480)
        self.text = label(wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(24, 20, 24, 24)
        layout.setSpacing(12)
        layout.addWidget(label("Getting ready", bold=True, scale=1.3))
        layout.addWidget(self.text)
        layout.addWidget(QProgressBar(maximum=0, textVisible=False))
        self.hide()

    def say(self, news: str) -> None:
        self.text.setText(news)
        self.resize(self.width(), self.heightForWidth(self.width()))
        self.centre()
        self.show()
        self.raise_()

    def centre(self) -> None:
        self.move(self._window.rect().center() - self.rect().center())

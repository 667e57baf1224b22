"""Keeps a copy of unsaved work, and offers it back after a crash."""

import contextlib
import datetime
import uuid
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer
from PySide6.QtWidgets import QWidget

from whitsim.errors import InputError
from whitsim.files.project.archive import PROJECT_ENDING, read_project, write_project
from whitsim.gui import dialogs
from whitsim.gui.context import AppContext
from whitsim.gui.home import home_folder, make_folder
from whitsim.gui.runner import LatestJob
from whitsim.model.project import Project

AUTOSAVE_AFTER_MS = 500


def _lock_for(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Stale only when its program has ended, however long that has run.
    return lock


def _remove(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".origin")):
        with contextlib.suppress(OSError):
            path.unlink()


class Recovery(QObject):
    """Each window has a copy of its own, under a lock. A copy whose lock is free was left by a crash."""

    def __init__(self, window: QWidget, context: AppContext) -> None:
        super().__init__(window)
        self._window, self._context = window, context
        self._folder = home_folder() / "recovery"
        self.copy = self._folder / f"{uuid.uuid4().hex}{PROJECT_ENDING}"
        self._lock = _lock_for(self.copy)
        self._kept: Project | None = None
        self._draft: Callable[[], Project | None] = lambda: None
        self._job = LatestJob(self, context.runner)
        self._timer = QTimer(self, singleShot=True, interval=AUTOSAVE_AFTER_MS)
        self._timer.timeout.connect(self._autosave)
        context.document.file_changed.connect(self._take_change)

    def keep_draft(self, draft: Callable[[], Project | None]) -> None:
        """Work that is not yet in the project has changed. `draft` gives the project with it, while there is any."""
        self._draft = draft
        self._take_change()

    def _take_change(self) -> None:
        # Not restarted by each edit, or steady work would never be kept.
        if not self._timer.isActive():
            self._timer.start()

    def _autosave(self) -> None:
        document = self._context.document
        if self._job.is_running:  # The newest work must not queue behind copies that are out of date.
            self._timer.start()
            return
        project, origin = self._draft() or (document.project if document.modified else None), document.path
        if project == self._kept:
            return
        self._kept = project
        with contextlib.suppress(InputError):
            if not self._lock.isLocked() and make_folder(self._folder):
                self._lock.tryLock(0)

        def work(_: object) -> str:
            try:
                if project is None:
                    _remove(self.copy)
                else:
                    write_project(project, self.copy, with_results=False)
                    self.copy.with_suffix(".origin").write_text(
                        str(origin.resolve()) if origin else "", encoding="utf-8"
                    )
            except (InputError, OSError) as error:
                return f"Autosave failed, so save your work yourself. {error}"
            return ""

        self._job.start("", work, self._report, urgent=True)

    def _report(self, failure: str) -> None:
        if failure:
            dialogs.announce(self._window, failure)

    def offer(self) -> None:
        """Offer each copy that a crash left, newest first, until one is taken."""
        for copy in sorted(self._folder.glob(f"[!.]*{PROJECT_ENDING}"), key=lambda path: -path.stat().st_mtime):
            lock = _lock_for(copy)
            if copy != self.copy and lock.tryLock(0):
                if self._offer(copy):
                    self._lock.unlock()
                    self.copy, self._lock = copy, lock
                    return
                lock.unlock()

    def _offer(self, copy: Path) -> bool:
        try:
            origin = copy.with_suffix(".origin").read_text(encoding="utf-8")
        except (OSError, ValueError):
            origin = ""
        when = datetime.datetime.fromtimestamp(copy.stat().st_mtime)
        text = (
            f"WhitSim stopped with unsaved changes to {origin or 'a new project'}. "
            f"They were last kept at {when:%H:%M:%S} on {when.day} {when:%B %Y}. "
            "Edits made in the last moments before it stopped may be missing, so check them."
        )
        answer = dialogs.choose(self._window, text, "Recover", "Discard", cancel="Ask next time")
        if answer == "Discard":
            _remove(copy)
        document, path = self._context.document, Path(origin) if origin else None
        if answer != "Recover" or not dialogs.attempt(
            self._window, lambda: document.open(read_project(copy), path, saved=False)
        ):
            return False
        self._kept = document.project
        return True

    def finish(self) -> None:
        """The window is closing as the user wished, and background work has ended."""
        self._timer.stop()
        _remove(self.copy)
        self._lock.unlock()

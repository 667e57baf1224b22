"""Slow work that follows the project, and the strip that shows how far it has got."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QSizePolicy, QWidget

from whitsim.errors import InputError
from whitsim.gui.context import AppContext
from whitsim.gui.runner import Job
from whitsim.model.project import Project
from whitsim.progress import Progress

Result = TypeVar("Result")
_TICK_MS = 200


class Follower(QObject, Generic[Result]):
    """Does `work` again whenever the `inputs` that it takes from the project change, while any window uses it.

    Work that was cancelled stays so until the next change, or until it is asked for.
    """

    finished = Signal()
    state_changed = Signal()

    def __init__(
        self,
        context: AppContext,
        label: str,
        inputs: Callable[[Project], object],
        work: Callable[[Project, Progress], Result],
    ) -> None:
        super().__init__(context.document)
        self.setObjectName(label)
        self._context, self._inputs, self._work = context, inputs, work
        self.result: Result | InputError | None = None
        self.job: Job | None = None
        self._asked: object = None
        self._answered: object = None
        self._users = 0
        for signal in (context.document.file_changed, context.simulator.state_changed, context.runner.changed):
            signal.connect(self._follow)

    @property
    def is_running(self) -> bool:
        return self.job in self._context.runner.jobs

    @property
    def is_behind(self) -> bool:
        return self._answered != self._inputs(self._context.document.project)

    def join(self) -> None:
        self._users += 1
        if self.is_behind and not self.is_running:
            self.start()

    def leave(self) -> None:
        """When the last window has left, what was kept is let go."""
        self._users -= 1
        if not self._users:
            self.cancel()
            self.setObjectName("")
            self.deleteLater()

    def start(self) -> None:
        project, work = self._context.document.project, self._work
        asked = self._asked = self._inputs(project)

        def take(result: Result | InputError) -> None:
            self.result, self._answered = result, asked
            self.finished.emit()

        self.cancel()
        runner = self._context.runner
        self.job = runner.start(self.objectName(), lambda report: work(project, report), take, long=True, on_error=take)
        self.state_changed.emit()

    def cancel(self) -> None:
        self._context.runner.cancel(self.job)

    def _follow(self) -> None:
        simulator, inputs = self._context.simulator, self._inputs(self._context.document.project)
        if self._users and inputs != self._asked:
            if not self.is_behind:
                self._asked = inputs
                self.cancel()
            elif simulator.live or not simulator.out_of_date:
                self.start()
        self.state_changed.emit()


class Waiting(QWidget):
    """Progress and Cancel while the work runs, and Update if it was left undone."""

    def __init__(self, follower: Follower[Result]) -> None:
        super().__init__()
        self._follower = follower
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedSize(110, 14)
        self.cancel, self.resume = QPushButton("Cancel"), QPushButton("Update")
        self.cancel.clicked.connect(follower.cancel)
        self.resume.clicked.connect(follower.start)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.bar, self.cancel, self.resume):
            row.addWidget(widget)
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._show)
        follower.state_changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        follower, is_running = self._follower, self._follower.is_running
        self.bar.setVisible(is_running)
        self.cancel.setVisible(is_running)
        self.resume.setVisible(follower.is_behind and not is_running)
        self.bar.setValue(round(100 * follower.job.share_done) if follower.job else 0)
        if not is_running:
            self._timer.stop()
        elif not self._timer.isActive():
            self._timer.start()

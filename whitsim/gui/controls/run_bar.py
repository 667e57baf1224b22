"""A button that gives way to progress and Cancel while its work runs."""

from collections.abc import Callable

from PySide6.QtCore import QElapsedTimer, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QWidget

from whitsim.errors import InputError
from whitsim.gui.controls.progress import time_in_words
from whitsim.gui.runner import Job, Runner
from whitsim.presentation.findings import Finding
from whitsim.progress import Progress

_PATIENCE_MS = 150
"""Work that ends sooner shows no bar, which would only flicker."""
_TELLING_SHARE = 0.1
"""Of the work, from which its pace says how long the rest will take."""


class RunBar(QWidget):
    stopped = Signal()
    """The work was cancelled, here or in the status bar, or it broke down."""

    def __init__(self, runner: Runner, doing: str = "Fitting") -> None:
        """`doing` names the work in the status bar."""
        super().__init__()
        self._runner, self._doing = runner, doing
        self._job: Job | None = None
        self._clock, self._is_steady = QElapsedTimer(), False
        self.run, self.cancel = QPushButton("Fit"), QPushButton("Cancel")
        self.progress, self._ticker = QProgressBar(maximum=100), QTimer(self, interval=_PATIENCE_MS)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.run, self.progress, self.cancel):
            row.addWidget(widget, widget is not self.cancel)
        self.cancel.clicked.connect(lambda: runner.cancel(self._job))
        self._ticker.timeout.connect(self._show)
        runner.changed.connect(self._notice_end)
        self._show()

    @property
    def is_running(self) -> bool:
        return self._job is not None

    @property
    def seconds(self) -> float:
        """Since the latest work was started."""
        return self._clock.elapsed() / 1000

    def start(
        self, work: Callable[[Progress], Finding], take: Callable[[Finding | InputError], None], *, steady: bool = False
    ) -> None:
        """Work whose progress is `steady` also shows the time left."""

        def finish(result: Finding | InputError) -> None:
            self.stop()
            take(result)

        self.stop()
        self._job = self._runner.start(self._doing, work, finish, long=True, on_error=finish)
        self._is_steady = steady
        self._clock.start()
        self._ticker.start()

    def stop(self) -> None:
        """In silence."""
        job, self._job = self._job, None
        self._ticker.stop()
        self._runner.cancel(job)
        self._show()

    def _notice_end(self) -> None:
        if self._job and self._job not in self._runner.jobs:
            self.stop()
            self.stopped.emit()

    def _show(self) -> None:
        self.run.setVisible(self._job is None)
        self.progress.setVisible(self._job is not None)
        self.cancel.setVisible(self._job is not None)
        done = self._job.share_done if self._job else 0
        self.progress.setValue(round(100 * done))
        is_known = self._is_steady and done >= _TELLING_SHARE
        self.progress.setFormat(f"About {time_in_words(self.seconds * (1 / done - 1))} left" if is_known else "%p%")

"""A button that starts a job, and gives way to a progress bar and Cancel while the job runs."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QSizePolicy, QWidget

from whitsim.gui.runner import LatestJob
from whitsim.presentation.wording import counted

_TICK_MS = 150
"""Work that ends within one tick shows no bar, which would only flicker."""
_LEAST_SHARE_FOR_ESTIMATE = 0.1
"""Once this share of the work is done, its pace says how long the rest will take."""


class ProgressStrip(QWidget):
    """The owner connects `run.clicked` to whatever starts the job. A `compact` strip fits in a row of controls."""

    def __init__(self, job: LatestJob, run_text: str = "Fit", *, compact: bool = False) -> None:
        super().__init__()
        self._job = job
        self._offers_run = True
        self.shows_time_left = False
        """Set this for work whose progress is steady."""
        self.run, self.cancel = QPushButton(run_text), QPushButton("Cancel")
        self.progress = QProgressBar(maximum=100, textVisible=not compact)
        if compact:
            self.progress.setFixedSize(110, 14)
            self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.run, 1)
        row.addWidget(self.progress, 1)
        row.addWidget(self.cancel)
        self._ticker = QTimer(self, interval=_TICK_MS)
        self._ticker.timeout.connect(self._show)
        self.cancel.clicked.connect(job.interrupt)
        job.started.connect(self._start_ticking)
        job.ended.connect(self._show)
        self._show()

    def offer_run(self, offered: bool) -> None:
        """Hide the button while there is nothing for it to do, or show it again."""
        self._offers_run = offered
        self.run.setVisible(offered and self.progress.isHidden())

    def _start_ticking(self) -> None:
        if not self._ticker.isActive():
            self._ticker.start()

    def _show(self) -> None:
        is_running, done = self._job.is_running, self._job.share_done
        if is_running:
            self._start_ticking()
        else:
            self._ticker.stop()
        self.run.setVisible(self._offers_run and not is_running)
        self.progress.setVisible(is_running)
        self.cancel.setVisible(is_running)
        self.progress.setValue(round(100 * done))
        if self.shows_time_left and done >= _LEAST_SHARE_FOR_ESTIMATE:
            self.progress.setFormat(f"About {time_in_words(self._job.seconds * (1 / done - 1))} left")
        else:
            self.progress.setFormat("%p%")


def time_in_words(seconds: float) -> str:
    """A time to the nearest five seconds or minute, which is as fine as a guess deserves."""
    return f"{5 * max(round(seconds / 5), 1)} seconds" if seconds < 57 else counted(round(seconds / 60), "minute")

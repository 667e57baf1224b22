"""Shows how far background work has got: beside the form that began it, and in the status bar."""

from collections.abc import Sequence

from PySide6.QtCore import QElapsedTimer, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QProgressBar, QPushButton, QSizePolicy, QWidget

from whitsim.gui.layouts import hbox
from whitsim.gui.runner import Job, LatestJob, Runner
from whitsim.gui.simulator import Simulator
from whitsim.gui.widgets import action, button, label
from whitsim.presentation.wording import counted

_TICK_MS = 150
"""Work that ends within one tick shows no bar, which would only flicker."""

_LEAST_SHARE_FOR_ESTIMATE = 0.1
"""Once this share of the work is done, its pace says how long the rest will take."""


class ProgressStrip(QWidget):
    """A button that gives way to a progress bar and Cancel while a job runs.

    The owner connects `run.clicked` to whatever starts the job. A `compact` strip fits in a row of controls.
    """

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
        hbox((self.run, 1), (self.progress, 1), self.cancel, on=self)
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


_PATIENCE_MS = 200

_LARGER_THAN_ANY_SCREEN = 16_000


class _Veil(QWidget):
    """Fades its parent. Qt's opacity effect would draw an opaque widget over its last picture, and so not fade it."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.resize(_LARGER_THAN_ANY_SCREEN, _LARGER_THAN_ANY_SCREEN)

    def paintEvent(self, event: QPaintEvent) -> None:
        colour = self.palette().window().color()
        colour.setAlphaF(0.65)
        with QPainter(self) as painter:
            painter.fillRect(event.rect(), colour)


class Status(QWidget):
    """Names the work that is under way, and fades the `results` while they are out of date.

    Work that ends within a moment shows nothing, so that live update does not flicker.
    """

    def __init__(self, simulator: Simulator, runner: Runner, results: Sequence[QWidget]) -> None:
        super().__init__()
        self._simulator, self._runner = simulator, runner
        self._shown: Job | None = None
        self._was_running = False
        self.message, self.progress = label(bold=True), QProgressBar(textVisible=False)
        self.progress.setFixedSize(140, 14)
        self.cancel = button(action(self, "Cancel", self._cancel))
        self.cancel.setMinimumHeight(0)
        self.cancel.setMaximumHeight(20)
        # Or the whole window would be laid out again each time that Cancel comes and goes.
        self.setFixedHeight(max(self.cancel.maximumHeight(), self.message.sizeHint().height()))
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        hbox(self.message, self.progress, self.cancel, on=self)
        self._veils = [_Veil(widget) for widget in results]
        self._timer = QTimer(self, interval=_PATIENCE_MS)
        self._timer.timeout.connect(self._show)
        self._waiting = QElapsedTimer()
        """It measures the time since the results were last new, or their run began."""
        self._waiting.start()
        simulator.finished.connect(self._waiting.start)
        simulator.state_changed.connect(self._take_change)
        self._show()

    def _jobs(self) -> list[Job]:
        """The jobs that the user is waiting for, the long ones last. Those with no label are left out."""
        return sorted((job for job in self._runner.jobs if job.label), key=lambda job: job.long)

    def _cancel(self) -> None:
        if self._shown and self._shown.long:
            self._runner.cancel(self._shown)
        else:
            self._simulator.cancel()
        self._show()

    def _take_change(self) -> None:
        if self._simulator.running and not self._was_running:
            self._waiting.start()
        self._was_running = self._simulator.running
        self._fade()
        if not self._jobs():
            self._timer.stop()
            self._show()
        elif not self._timer.isActive():
            self._timer.start()

    def _fade(self) -> None:
        is_about_to_end = self._simulator.running and not self._waiting.hasExpired(_PATIENCE_MS)
        for veil in self._veils:
            veil.setVisible(self._simulator.out_of_date and not is_about_to_end)

    def _show(self) -> None:
        jobs, out_of_date = self._jobs(), self._simulator.out_of_date
        remedy = "The reason is above the plots." if self._simulator.problem else "Press F5 to simulate."
        idle = f"These results are out of date. {remedy}" if out_of_date else ""
        self._shown = jobs[0] if jobs else None
        waiting = f" (and {len(jobs) - 1} more)" if len(jobs) > 1 else ""
        self.message.setText(f"{jobs[0].label}…{waiting}" if jobs else idle)
        self.progress.setVisible(bool(jobs))
        self.cancel.setVisible(self._simulator.running or any(job.long for job in jobs[:1]))
        if jobs:
            # A bar with no maximum only shows that something is happening.
            self.progress.setMaximum(100 if jobs[0].share_done else 0)
            self.progress.setValue(round(100 * jobs[0].share_done))
        self._make_room()
        self._fade()

    def _make_room(self) -> None:
        """Lay the bar out at once.

        Qt would first paint the new words in the width of the old, and a busy window leaves them so.
        """
        for widget in (self, self.parentWidget()):
            if widget and (layout := widget.layout()):
                layout.activate()

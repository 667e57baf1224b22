"""The one owner of background work: its threads, progress, cancelling and shutdown."""

import gc
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QElapsedTimer, QObject, Qt, QTimer, Signal
from shiboken6 import isValid

from whitsim.errors import InputError, out_of_memory
from whitsim.progress import Progress

Result = TypeVar("Result")
_LONG_JOBS_AT_ONCE = 6
"""There are several, so that the futures of an edit do not wait for a search to end."""


class _Cancelled(Exception):
    pass


@dataclass(eq=False)
class Job:
    label: str
    on_done: Callable[[Any], None]
    on_error: Callable[[InputError], None] | None = None
    long: bool = False
    share_done: float = 0.0
    cancelled: bool = False

    def report(self, share_done: float) -> None:
        if self.cancelled:
            raise _Cancelled
        self.share_done = share_done


class Runner(QObject):
    """Runs jobs one at a time, in order, and long or urgent ones beside them. Their work must touch no Qt object."""

    changed = Signal()
    failed = Signal(object)
    _finished = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs: list[Job] = []
        """The jobs that are waiting or running, and have not been cancelled."""
        self._is_shut = False
        self._pool = ThreadPoolExecutor(1, thread_name_prefix="whitsim")
        self._long_pool = ThreadPoolExecutor(_LONG_JOBS_AT_ONCE, thread_name_prefix="whitsim-long")
        self._urgent_pool = ThreadPoolExecutor(1, thread_name_prefix="whitsim-urgent")
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        # Python collects cycles in whichever thread is running, and a Qt object freed in the worker crashes
        # the program. So collection is done here, in the window's thread.
        gc.disable()
        self._collector = QTimer(self, interval=1000)
        self._collector.timeout.connect(_collect_garbage)
        self._collector.start()

    def start(
        self,
        label: str,
        work: Callable[[Progress], Result],
        on_done: Callable[[Result], None],
        *,
        long: bool = False,
        urgent: bool = False,
        on_error: Callable[[InputError], None] | None = None,
    ) -> Job:
        """Run `work` in the background, and give its result to `on_done` in the window's thread.

        A `long` job holds up no other, and must report its progress often, since that is where it is stopped. The
        status bar's Cancel and closing the window both cancel it, so an owner that needs to know should use a
        `LatestJob`. An `urgent` job waits only for other urgent ones. `on_error` is told of bad input in place of a
        dialog. A job with no `label` is not shown in the status bar.
        """
        job = Job(label, on_done, on_error, long, cancelled=self._is_shut)
        if job.cancelled:  # A field can still hand in its entry as the closed window loses the focus.
            return job

        def run() -> Result:
            job.report(0)
            return work(job.report)

        self.jobs.append(job)
        pool = self._long_pool if long else self._urgent_pool if urgent else self._pool
        pool.submit(run).add_done_callback(lambda future: self._finished.emit(job, future))
        self.changed.emit()
        return job

    def cancel(self, job: Job | None) -> None:
        if job is not None and job in self.jobs:
            job.cancelled = True
            self.jobs.remove(job)
            self.changed.emit()

    def shut_down(self, wait: bool = True) -> None:
        """Stop the long jobs and wait for the others, so that a file being written is finished; drop their results."""
        for job in self.jobs:
            job.cancelled = job.long
        self._is_shut = True
        for pool in (self._long_pool, self._pool, self._urgent_pool):
            pool.shutdown(wait)
        for job in self.jobs:
            job.cancelled = True
        self.jobs = []
        self._collector.stop()
        if wait:  # Or else a worker may still be busy, and would do the collecting.
            gc.enable()

    def _deliver(self, job: Job, future: Future[Any]) -> None:
        if job.cancelled:
            return
        self.jobs.remove(job)
        error = future.exception()
        if isinstance(error, MemoryError):
            error = out_of_memory()
        if error is None:
            job.on_done(future.result())
        elif job.on_error and isinstance(error, InputError):
            job.on_error(error)
        else:
            self.failed.emit(error)
        self.changed.emit()


class LatestJob(QObject):
    """The one job whose result an owner is waiting for. Starting another cancels the one before.

    It is a child of its owner, and a result that arrives after the owner has been deleted is dropped.
    """

    started = Signal()
    ended = Signal()
    """The job is over, for whatever reason. This is sent before its result is delivered."""
    interrupted = Signal()
    """The job will give no result, because the user cancelled it or it broke down."""

    def __init__(self, owner: QObject, runner: Runner) -> None:
        super().__init__(owner)
        self._runner = runner
        self._job: Job | None = None
        self._clock = QElapsedTimer()
        runner.changed.connect(self._notice_interruption)

    @property
    def is_running(self) -> bool:
        return self._job in self._runner.jobs

    @property
    def share_done(self) -> float:
        return self._job.share_done if self._job else 0.0

    @property
    def seconds(self) -> float:
        """The time since the latest job was started."""
        return self._clock.elapsed() / 1000

    def start(
        self,
        label: str,
        work: Callable[[Progress], Result],
        on_done: Callable[[Result], None],
        *,
        long: bool = False,
        urgent: bool = False,
        on_error: Callable[[InputError], None] | None = None,
    ) -> None:
        """The arguments are those of `Runner.start`."""
        done = partial(self._deliver, on_done)
        refused = partial(self._deliver, on_error) if on_error else None
        # The new job is started first, so that the runner never seems idle between the two.
        job = self._runner.start(label, work, done, long=long, urgent=urgent, on_error=refused)
        older, self._job = self._job, job
        self._runner.cancel(older)
        self._clock.start()
        self.started.emit()

    def cancel(self) -> None:
        """Cancel the job on its owner's behalf, so that `interrupted` is not sent."""
        if job := self._job:
            self._job = None
            self._runner.cancel(job)
            self.ended.emit()

    def interrupt(self) -> None:
        """Cancel the job on the user's behalf, as the status bar's Cancel does."""
        self._runner.cancel(self._job)

    def _deliver(self, receive: Callable[[Any], None], result: object) -> None:
        if isValid(self):
            self.cancel()
            receive(result)

    def _notice_interruption(self) -> None:
        if self._job and not self.is_running:
            self.cancel()
            self.interrupted.emit()


def _collect_garbage() -> None:
    """Collect the oldest generation that is due, as Python itself would."""
    due = [generation for generation in range(3) if gc.get_count()[generation] > gc.get_threshold()[generation]]
    if due:
        gc.collect(max(due))

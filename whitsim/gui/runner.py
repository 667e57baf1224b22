"""The one owner of background work: its threads, progress, cancelling and shutdown."""

import gc
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from whitsim.errors import InputError, out_of_memory
from whitsim.progress import Progress

Result = TypeVar("Result")
_LONG_JOBS_AT_ONCE = 6
"""So that the futures of an edit do not wait for a search to end."""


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
        """Those waiting or running, and not cancelled."""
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
        """A `long` job holds up no other, and must report its progress often, since that is where it is stopped.

        The status bar's Cancel and closing the window both cancel it: its owner then hears `changed`, and finds it
        gone from `jobs`. An `urgent` job waits only for other urgent ones. `on_error` is told of bad input in place of
        a dialog.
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


def _collect_garbage() -> None:
    """Collect the oldest generation that is due, as Python itself would."""
    due = [generation for generation in range(3) if gc.get_count()[generation] > gc.get_threshold()[generation]]
    if due:
        gc.collect(max(due))

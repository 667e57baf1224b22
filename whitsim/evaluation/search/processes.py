"""Fresh Python processes on this machine, as an executor.

`ProcessPoolExecutor` will not do. It either forks, which is unsafe beside Qt's threads, or imports the caller's
script again, which reruns one that has no main guard. Nor can it stop a task that has begun.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, TypeVar

from whitsim.model.engine import loading

Result = TypeVar("Result")
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# With -P nothing in the working folder is imported in place of a library.
_COMMAND = ("-P", "-c", f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Processes(Executor):
    """Shutting down stops them at once. Any failure of a task breaks the process that had it."""

    def __init__(self, count: int) -> None:
        self._threads = ThreadPoolExecutor(count, thread_name_prefix="whitsim-search")
        self._idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()
        self.started: list[subprocess.Popen[bytes]] = []
        with suppress(OSError):
            # With no saved engine to load, each process would spend the search compiling its own.
            for _ in range(count if sys.executable and loading.is_kept else 0):
                self.started.append(_start())
                self._idle.put(self.started[-1])

    def submit(self, work: Callable[..., Result], /, *arguments: Any, **named: Any) -> Future[Result]:
        return self._threads.submit(self._ask, (work, arguments, named))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        for process in self.started:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self.started:
            with suppress(OSError):
                process.__exit__(None, None, None)
            process.wait()

    def _ask(self, message: object) -> Any:
        process = self._idle.get()
        assert process.stdin is not None
        assert process.stdout is not None
        try:
            process.stdin.write(pickle.dumps(message))
            process.stdin.flush()
            return pickle.load(process.stdout)
        except Exception as error:
            process.kill()
            raise BrokenExecutor("a process of the search stopped") from error
        finally:
            self._idle.put(process)


def _start() -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, *_COMMAND, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | _ONE_THREAD,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def serve() -> None:
    """Until the pipe closes, so that a process never outlives the program by more than a task."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    with suppress(EOFError):
        while True:
            work, arguments, named = pickle.load(sys.stdin.buffer)
            answers.write(pickle.dumps(work(*arguments, **named)))
            answers.flush()

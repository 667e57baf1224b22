"""Two executors for the runs of a search: fresh Python processes on this machine, and an existing Dask cluster."""

import logging
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pkgutil import resolve_name
from queue import SimpleQueue
from typing import Any, TypeVar

from whitsim.errors import InputError
from whitsim.model.engine import loading
from whitsim.presentation.formatting import format_number
from whitsim.version import __version__

Result = TypeVar("Result")
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# With -P nothing in the working folder is imported in place of a library.
_COMMAND = ("-P", "-c", f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()")
PATIENCE_SECONDS = 5.0
_VERSION = "whitsim.version:__version__"


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Processes(Executor):
    """Fresh Python processes. Shutting down stops them at once, and a task that fails breaks the one that had it.

    `ProcessPoolExecutor` will not do. It either forks, which is unsafe beside Qt's threads, or imports the caller's
    script again, which reruns one that has no main guard. Nor can it stop a task that has begun.
    """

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
    """Do tasks until the pipe closes, so that a process never outlives the program by more than a task."""
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    with suppress(EOFError):
        while True:
            work, arguments, named = pickle.load(sys.stdin.buffer)
            answers.write(pickle.dumps(work(*arguments, **named)))
            answers.flush()


@contextmanager
def cluster(address: str | None) -> Iterator[Executor | None]:
    """Connect to a Dask scheduler, or give None if there is no address. An `InputError` has the place "scheduler"."""
    if address is None:
        yield None
        return
    if not (address := address.strip()):
        # Dask would take it as a wish for a new cluster.
        raise InputError("the address is empty", "scheduler")
    try:
        import distributed
    except ImportError:
        cause = 'this needs Dask, which is not installed; install it with pip install "whitsim[dask]"'
        raise InputError(cause, "scheduler") from None
    before = logging.root.manager.disable
    # Dask logs tracebacks for faults that are reported here in one line.
    logging.disable(logging.CRITICAL)
    try:
        _check_address(distributed, address)
        with distributed.Client(address, timeout=PATIENCE_SECONDS, set_as_default=False) as client:
            _check_workers(client, address)
            yield client.get_executor(pure=False)
    except distributed.KilledWorker:
        raise InputError(f"workers at {address} died during a run, perhaps for want of memory", "scheduler") from None
    except (CancelledError, distributed.CancelledError, OSError):
        raise InputError(f"the cluster at {address} stopped before the search was done", "scheduler") from None
    finally:
        logging.disable(before)


def _check_address(distributed: Any, address: str) -> None:
    """Ask what is at the address without a client, since one that fails to start hangs the program as it exits."""
    import asyncio

    async def identity() -> Any:
        security = distributed.Security().get_connection_args("client")
        async with distributed.rpc(address, timeout=PATIENCE_SECONDS, connection_args=security) as there:
            return await there.identity()

    try:
        if asyncio.run(asyncio.wait_for(identity(), PATIENCE_SECONDS))["type"] == "Scheduler":
            return
        cause = f"{address} is a worker, not the scheduler"
    except OSError:
        cause = f"no Dask scheduler answered at {address} within {format_number(PATIENCE_SECONDS)} seconds"
    except Exception as error:
        # Whatever else is listening there may answer with anything.
        cause = f"{address!r} cannot be used ({error})"
    raise InputError(f"{cause}; an address is like tcp://HOST:8786", "scheduler")


def _check_workers(client: Any, address: str) -> None:
    """Refuse another version, which could give other numbers. The scheduler needs this one too, to unpack tasks."""
    try:
        client.wait_for_workers(1, timeout=PATIENCE_SECONDS)
    except TimeoutError:
        raise InputError(f"the cluster at {address} has no workers", "scheduler") from None
    needed = f"every worker and the scheduler need WhitSim {__version__}"
    try:
        versions = {address: client.run_on_scheduler(resolve_name, _VERSION), **client.run(resolve_name, _VERSION)}
    except ImportError as error:
        raise InputError(f"{needed} ({error})", "scheduler") from None
    for where, version in versions.items():
        if version != __version__:
            raise InputError(f"{needed}, and {where} has {version}", "scheduler")

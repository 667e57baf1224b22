"""Compiling the engine's loop with numba, and looking after the files that keep the result for the next start.

With `NUMBA_DISABLE_JIT=1` the loop runs as plain Python, for a debugger.
"""

import hashlib
import multiprocessing
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from threading import Lock
from typing import IO, Any, TypeVar, cast

import numba
from numba.core import event

from whitsim.model.engine import loading
from whitsim.model.engine.loading import tell

_PATIENCE_SECONDS = 3.0
_WAITING = "Another copy of WhitSim is compiling the engine, which happens only once. This one is waiting for it."
Function = TypeVar("Function", bound=Callable[..., Any])
_COMPILING = "WhitSim is compiling its engine for this computer, which can take a minute."
_ONCE = f"{_COMPILING} This happens only once after installing or updating."
_EVERY_TIME = (
    f"{_COMPILING} There is no folder in which it can be saved, so this happens at every start. "
    "To avoid that, set NUMBA_CACHE_DIR to a folder that you can write to."
)
_NOT_SAVED = "The compiled engine could not be saved in {folder} ({why}), so it will be compiled again next time."
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    # Sums may be taken in any order, so that the processor can work on several bins at once.
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    # The loop makes no arrays, so it need not count references to the views that it takes.
    "_nrt": False,
}


class CacheFiles:
    """Their names begin with `name`, and go on with the fingerprint of the source that they were compiled from."""

    def __init__(self, folder: Path, name: str, fingerprint: str) -> None:
        self.folder, self._name, self._own = folder, name, f"{name}_{fingerprint}"
        self._checksum = folder / f"{self._own}.sha256"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Let one process compile while the others wait. The system frees the lock however its holder ends."""
        with ExitStack() as stack:
            with suppress(OSError):  # The disk may be full, and some network drives have no locks.
                _wait_for(stack.enter_context((self.folder / f"{self._name}.lock").open("a")))
            yield

    def remove_unless_sound(self) -> None:
        """numba checks nothing, and damaged machine code could crash or give wrong numbers."""
        with suppress(OSError):
            if self._checksum.read_bytes() == self._digest():
                return
        for path in self.folder.glob(f"{self._name}_*"):
            path.unlink(missing_ok=True)

    def seal(self) -> None:
        """Record what numba has just written as sound."""
        self._checksum.write_bytes(self._digest())

    def _digest(self) -> bytes:
        files = sorted(self.folder.glob(f"{self._own}*.nb[ic]"))
        return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest().encode()


def _wait_for(lock: IO[str]) -> None:
    # The workers of a pool or a cluster leave the telling to the one that is compiling.
    began, is_told = time.monotonic(), multiprocessing.parent_process() is not None
    while True:
        with suppress(BlockingIOError, PermissionError):
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return
        if not is_told and time.monotonic() - began > _PATIENCE_SECONDS:
            tell(_WAITING)
            is_told = True
        time.sleep(0.02)


def compiled(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    return cast(Function, numba.njit(function, no_cpython_wrapper=True, forceinline=True, **_OPTIONS))


def compiled_and_cached(function: Function) -> Function:
    """Compile the function that Python calls, and keep its machine code beside it or in the user's cache folder."""
    return function if numba.config.DISABLE_JIT else cast(Function, _Cached(function))


class _Cached:
    """A function that is loaded or compiled at its first call, by one thread of one process while the others wait."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._fingerprint, self._lock = function, loading.fingerprint(), Lock()
        self._name = f"{Path(function.__code__.co_filename).stem}.{function.__qualname__}"
        function.__qualname__ += f"_{self._fingerprint}"  # numba names its files after this.
        self.dispatcher: Any = None
        self._announcer = _Announcer(function)
        event.register("numba:compile", self._announcer)

    def __call__(self, *arguments: Any) -> Any:
        with self._lock:
            if self.dispatcher is None:
                signature = tuple(map(numba.typeof, arguments))
                self.dispatcher = self._with_cache(signature) or self._without_cache(signature)
        return self.dispatcher(*arguments)

    def _with_cache(self, signature: tuple[Any, ...]) -> Any:
        """Load or compile the function, or return None if there is no folder that can be used."""
        try:
            dispatcher = numba.njit(self._function, cache=True, **_OPTIONS)
        except RuntimeError:
            return None
        files = CacheFiles(Path(dispatcher.stats.cache_path), self._name, self._fingerprint)
        dispatcher.targetctx.refresh()  # Most of the time of loading, for which no other process need wait.
        with files.locked():
            try:
                files.remove_unless_sound()
                dispatcher.compile(signature)
                if dispatcher.stats.cache_misses:
                    files.seal()
            except OSError as error:
                if not dispatcher.signatures:
                    return None
                loading.is_kept = False
                loading.tell(_NOT_SAVED.format(folder=files.folder, why=(error.strerror or str(error)).lower()))
        return dispatcher

    def _without_cache(self, signature: tuple[Any, ...]) -> Any:
        loading.is_kept, self._announcer.news = False, _EVERY_TIME
        dispatcher = numba.njit(self._function, **_OPTIONS)
        dispatcher.compile(signature)
        return dispatcher


class _Announcer(event.Listener):  # type: ignore[misc]
    """numba tells it of every function that is really compiled, and not of one that is read from the cache."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self.news = function, _ONCE

    def on_start(self, compiling: Any) -> None:
        if compiling.data["dispatcher"].py_func is self._function:
            loading.tell(self.news)

    def on_end(self, compiling: Any) -> None:
        pass

"""Compiling the engine's loop with numba, and keeping the result for the next start.

With `NUMBA_DISABLE_JIT=1` the loop runs as plain Python, for a debugger.
"""

from collections.abc import Callable
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from whitsim.model.engine import loading
from whitsim.model.engine.cache import CacheFiles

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


def compiled(function: Function) -> Function:
    """For a function that only other compiled functions call."""
    return cast(Function, numba.njit(function, no_cpython_wrapper=True, forceinline=True, **_OPTIONS))


def compiled_and_cached(function: Function) -> Function:
    """For the function that Python calls. Its machine code is kept beside it, or else in the user's cache folder."""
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
        """None if there is no folder that can be used."""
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

"""Compiling the engine's loop with numba, and keeping the result for the next start.

With `NUMBA_DISABLE_JIT=1` the loop runs as plain Python, for a debugger.
"""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from whitsim.biology import bags

Function = TypeVar("Function", bound=Callable[..., Any])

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
    # numba would notice a change to this function's own file only, and not to those of the functions that it calls.
    sources = [*sorted(Path(__file__).parent.glob("*.py")), Path(bags.__file__)]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources if path.is_file()))
    function.__qualname__ += f"_{digest.hexdigest()[:12]}"
    try:
        return cast(Function, numba.njit(function, cache=True, **_OPTIONS))
    except RuntimeError:  # There is nowhere to write, so it is compiled at every start.
        return cast(Function, numba.njit(function, **_OPTIONS))

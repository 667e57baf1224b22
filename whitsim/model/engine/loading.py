"""When the engine's compiled loop is loaded, and what the user is told while it is being compiled.

numba is slow to import, so nothing imports it until a fishery is run. This file uses the standard library alone,
since `start.py` reads it too.
"""

import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path


def _print(news: str) -> None:
    # A program started with no console has no standard error, and `print` would then use standard output.
    if sys.stderr:
        print(news, file=sys.stderr, flush=True)


_listener: ContextVar[Callable[[str], None]] = ContextVar("listener", default=_print)

is_kept = True
"""False once this process has compiled the loop and could not save it, so that any other would compile it too."""


@contextmanager
def telling(listener: Callable[[str], None]) -> Iterator[None]:
    """In this block, news of compiling goes to `listener` and not to standard error."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def tell(news: str) -> None:
    _listener.get()(news)


def fingerprint() -> str:
    """Hash all the source that is compiled, since numba would notice a change only to the loop's own file."""
    engine = Path(__file__).parent
    sources = [*sorted(engine.glob("*.py")), engine.parents[1] / "biology" / "bag_limits.py"]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources if path.is_file())).hexdigest()[:12]

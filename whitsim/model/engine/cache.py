"""Looking after the files in which numba keeps the loop's machine code."""

import hashlib
import multiprocessing
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from whitsim.model.engine.loading import tell

_PATIENCE_SECONDS = 3.0
_WAITING = "Another copy of WhitSim is compiling the engine, which happens only once. This one is waiting for it."


class CacheFiles:
    """Their names begin with `name`, and go on with the fingerprint of the source that they were compiled from."""

    def __init__(self, folder: Path, name: str, fingerprint: str) -> None:
        self.folder, self._name, self._own = folder, name, f"{name}_{fingerprint}"
        self._checksum = folder / f"{self._own}.sha256"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """So that one process compiles and the others wait. The system frees the lock however its holder ends."""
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

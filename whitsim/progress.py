"""Progress is told the share done, and may raise to cancel."""

from collections.abc import Callable

Progress = Callable[[float], None]


def part(progress: Progress | None, start: float, end: float) -> Progress | None:
    """Return the progress of a step that runs from `start` to `end` of the whole."""
    return None if progress is None else lambda share: progress(start + share * (end - start))


def pulse_of(progress: Progress | None, share: float) -> Callable[[], None] | None:
    """A chance to cancel within a step of unknown length."""
    return None if progress is None else lambda: progress(share)

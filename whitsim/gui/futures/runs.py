"""Runs the uncertain futures of the single runs that are shown."""

import time
from dataclasses import dataclass, replace
from threading import Lock

from PySide6.QtCore import QObject, Signal

from whitsim.errors import InputError
from whitsim.gui.runner import LatestJob, Runner
from whitsim.model.futures.ensemble import Futures, run_futures, unchanged_futures
from whitsim.model.futures.horizon import Horizon
from whitsim.model.outcome import Outcome
from whitsim.progress import Progress

_PAUSE_SECONDS = 0.06
"""So that the single run is drawn first, and a slider in motion does not start futures only to cancel them."""
_ONE_AT_A_TIME = Lock()
"""A cancelled job has given up its memory, and left the baseline in its cache, before the next begins."""


@dataclass(frozen=True)
class Wanted:
    outcomes: tuple[Outcome, ...]
    horizon: Horizon


@dataclass(frozen=True)
class Found:
    baseline: Futures
    strategies: tuple[Futures, ...]


def _run(wanted: Wanted, known: dict[Outcome, Futures], progress: Progress) -> Found:
    replicates, seed = wanted.horizon.replicates, wanted.horizon.seed
    missing = [each for each in wanted.outcomes if each.strategy.rules and each not in known]

    def part(done: int) -> Progress:
        """The baseline's are most often known already, so they count for little."""
        return lambda share: progress((done - 0.8 + share if done else 0.2 * share) / (0.2 + len(missing)))

    time.sleep(_PAUSE_SECONDS)
    while not _ONE_AT_A_TIME.acquire(timeout=0.02):
        progress(0)
    try:
        progress(0)
        baseline = unchanged_futures(wanted.outcomes[0].fishery, replicates, seed, part(0))
        found = known | {each: run_futures(each, replicates, seed, part(done)) for done, each in enumerate(missing, 1)}
    finally:
        _ONE_AT_A_TIME.release()
    # A strategy with no rules has the baseline's futures, under its own name.
    return Found(baseline, tuple(found.get(each) or replace(baseline, single=each) for each in wanted.outcomes))


class FutureRuns(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, runner: Runner) -> None:
        super().__init__(parent)
        self._wanted: Wanted | None = None
        self._job = LatestJob(self, runner)
        self._known: dict[Outcome, Futures] = {}
        self.found: Found | None = None
        """Those last asked for, once they are in."""
        self.problem: InputError | None = None

    @property
    def running(self) -> bool:
        return self._job.is_running

    def want(self, wanted: Wanted | None) -> None:
        """In place of any older ones, of which only those still wanted stay in memory."""
        if wanted != self._wanted:
            self.stop()
            alike = wanted and self._wanted and wanted.horizon == self._wanted.horizon
            kept = wanted.outcomes if wanted and alike else ()
            self._known = {outcome: futures for outcome, futures in self._known.items() if outcome in kept}
            self._wanted, self.found, self.problem = wanted, None, None

    def start(self) -> None:
        """Unless they are in, or on their way."""
        wanted, known = self._wanted, self._known
        if wanted and not self.found and not self.running:
            self._job.start(
                f"Running {wanted.horizon.replicates:,} futures",
                lambda progress: _run(wanted, known, progress),
                self._take,
                long=True,
                on_error=self._refuse,
            )

    def stop(self) -> None:
        self._job.cancel()

    def _take(self, found: Found) -> None:
        self.found, self._known = found, {futures.single: futures for futures in found.strategies}
        self.changed.emit()

    def _refuse(self, error: InputError) -> None:
        self.problem = error

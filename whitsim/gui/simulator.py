"""Keeps the results in step with the document: first the single runs, and then their uncertain futures."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace
from threading import Lock

from PySide6.QtCore import QObject, QSignalBlocker, QTimer, Signal

from whitsim.errors import InputError
from whitsim.gui.document import Document
from whitsim.gui.runner import LatestJob, Runner
from whitsim.model.editing.rows import with_settings
from whitsim.model.fishery import Fishery
from whitsim.model.horizon import Horizon, projected
from whitsim.model.outcome import Outcome, simulate, unchanged
from whitsim.model.project import Project
from whitsim.model.replicates.ensemble import Futures, run_futures, unchanged_futures
from whitsim.model.strategy import BASELINE, Strategy
from whitsim.progress import Progress

_GRACE_MS = 150
"""A run this young is left to finish before the next begins, or a moving slider would never show any."""


@dataclass(frozen=True)
class _SinglesRequest:
    fishery: Fishery
    horizon: Horizon
    strategy: Strategy = BASELINE
    overlaid: tuple[Strategy, ...] = ()
    before_edits: Fishery | None = None


@dataclass(frozen=True)
class _SinglesResult:
    request: _SinglesRequest
    outcome: Outcome
    overlaid: tuple[Outcome, ...] = ()
    before_edits: Outcome | None = None


def _run_singles(request: _SinglesRequest, earlier: _SinglesResult, progress: Progress) -> _SinglesResult:
    known = [run for run in (earlier.outcome, *earlier.overlaid, earlier.before_edits) if run]

    def run(fishery: Fishery, strategy: Strategy) -> Outcome:
        found = next((each for each in known if (each.fishery, each.strategy) == (fishery, strategy)), None)
        try:
            return found or simulate(fishery, strategy, progress)
        except InputError as error:
            raise error.within(strategy.name) from None

    unchanged(request.fishery)
    overlaid = tuple(run(request.fishery, strategy) for strategy in request.overlaid)
    before_edits = None
    with suppress(InputError):  # The edit may be the very one that made the fishery fit to run.
        before_edits = run(request.before_edits, BASELINE) if request.before_edits else None
    return _SinglesResult(request, run(request.fishery, request.strategy), overlaid, before_edits)


def _with_constant_recruitment(fishery: Fishery) -> Fishery:
    inputs = with_settings(fishery.inputs, steepness=1, steepness_sd=0)
    return projected(replace(fishery.recorded, inputs=inputs), fishery.future_years)


_PAUSE_SECONDS = 0.06
"""Futures wait this long, so that the single run is drawn first and a moving slider starts none in vain."""

_ONE_AT_A_TIME = Lock()
"""This lets a cancelled job give up its memory, and leave the baseline in its cache, before the next begins."""


@dataclass(frozen=True)
class _FuturesRequest:
    outcomes: tuple[Outcome, ...]
    horizon: Horizon


@dataclass(frozen=True)
class _FuturesResult:
    baseline: Futures
    strategies: tuple[Futures, ...]


def _run_futures(wanted: _FuturesRequest, known: dict[Outcome, Futures], progress: Progress) -> _FuturesResult:
    replicates, seed = wanted.horizon.replicates, wanted.horizon.seed
    missing = [each for each in wanted.outcomes if each.strategy.rules and each not in known]

    def part(done: int) -> Progress:
        """Report one run's share of the progress. The baseline is most often known already, so counts for little."""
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
    return _FuturesResult(
        baseline, tuple(found.get(each) or replace(baseline, single=each) for each in wanted.outcomes)
    )


class _FutureRuns(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, runner: Runner) -> None:
        super().__init__(parent)
        self._wanted: _FuturesRequest | None = None
        self._job = LatestJob(self, runner)
        self._known: dict[Outcome, Futures] = {}
        self.found: _FuturesResult | None = None
        """The futures that were last asked for, once they are in."""
        self.problem: InputError | None = None

    @property
    def running(self) -> bool:
        return self._job.is_running

    def want(self, wanted: _FuturesRequest | None) -> None:
        """Ask for these futures in place of any older ones, of which only those still wanted stay in memory."""
        if wanted != self._wanted:
            self.stop()
            alike = wanted and self._wanted and wanted.horizon == self._wanted.horizon
            kept = wanted.outcomes if wanted and alike else ()
            self._known = {outcome: futures for outcome, futures in self._known.items() if outcome in kept}
            self._wanted, self.found, self.problem = wanted, None, None

    def start(self) -> None:
        """Run the futures that are wanted, unless they are in or on their way."""
        wanted, known = self._wanted, self._known
        if wanted and not self.found and not self.running:
            self._job.start(
                f"Running {wanted.horizon.replicates:,} futures",
                lambda progress: _run_futures(wanted, known, progress),
                self._take,
                long=True,
                on_error=self._refuse,
            )

    def stop(self) -> None:
        self._job.cancel()

    def _take(self, found: _FuturesResult) -> None:
        self.found, self._known = found, {futures.single: futures for futures in found.strategies}
        self.changed.emit()

    def _refuse(self, error: InputError) -> None:
        self.problem = error


class Simulator(QObject):
    """The results of what the document shows.

    They always have the document's cells, fleets and months, though they may be from before an edit.
    """

    finished = Signal()
    """The single runs are new. Their futures follow."""
    futures_changed = Signal()
    """`futures` have come in, or have gone out of date."""
    state_changed = Signal()

    def __init__(self, document: Document, runner: Runner, *, begin: bool = True) -> None:
        """Without `begin`, it has no results and sends no signal until `begin` is called; views wait for `finished`."""
        super().__init__(document)
        self._document, self._runner = document, runner
        self._job = LatestJob(self, runner)
        self._asked: _SinglesRequest | None = None
        self._latest: tuple[Project, _SinglesRequest] | None = None
        self._refused: tuple[_SinglesRequest, InputError] | None = None
        self._announced: _FuturesResult | None = None
        self.live = True
        self._future_runs = _FutureRuns(self, runner)
        self._grace = QTimer(self, interval=_GRACE_MS, singleShot=True)
        self._grace.timeout.connect(self._catch_up)
        self._future_runs.changed.connect(self._announce_futures)
        document.fishery_replaced.connect(self._take_fishery)
        document.shown_changed.connect(self._take_edit)
        self._runs: _SinglesResult
        self.has_begun = False
        if begin:
            self.begin()

    def begin(self) -> None:
        """Make the first runs, at once. The document must not change before this."""
        runs = self._baseline_alone()
        try:
            runs = _run_singles(self._request(), runs, lambda _: None)
        except InputError as error:
            self._refused = self._request(), error
        self.has_begun = True
        self._runner.changed.connect(self.state_changed)
        self._show(runs)
        self.state_changed.emit()

    @property
    def outcome(self) -> Outcome:
        return self._runs.outcome

    @property
    def overlaid(self) -> tuple[Outcome, ...]:
        return self._runs.overlaid

    @property
    def before_edits(self) -> Outcome | None:
        """The baseline as it was before the parameters were edited, if they have been."""
        return self._runs.before_edits

    @property
    def futures(self) -> Futures | None:
        """The futures of `outcome`, or None while they are off, pending or out of date."""
        return found.strategies[0] if (found := self._found) else None

    @property
    def baseline_futures(self) -> Futures | None:
        return found.baseline if (found := self._found) else None

    @property
    def overlaid_futures(self) -> tuple[Futures, ...]:
        return found.strategies[1:] if (found := self._found) else ()

    @property
    def problem(self) -> InputError | None:
        """Why what the document shows cannot be simulated, if it cannot."""
        if self._refused and self._refused[0] == self._request():
            return self._refused[1]
        return None if self.out_of_date else self._future_runs.problem

    @property
    def out_of_date(self) -> bool:
        return self.has_begun and self._runs.request != self._request()

    @property
    def running(self) -> bool:
        """Whether the single runs are being made."""
        return self._job.is_running

    @property
    def running_futures(self) -> bool:
        return self._future_runs.running

    def set_live(self, live: bool) -> None:
        self.live = live
        self._take_edit()

    def simulate(self) -> None:
        """Run what is shown, in place of any older run."""
        request, earlier = self._request(), self._runs
        self._asked = request
        # Halfway through, the results would seem to be left out of date, and every view would fade for a moment.
        with QSignalBlocker(self):
            self._job.start(
                "Simulating",
                lambda progress: _run_singles(request, earlier, progress),
                self._take_runs,
                on_error=self._refuse,
            )
        self._grace.start()
        self.state_changed.emit()

    def cancel(self) -> None:
        self._grace.stop()
        self._job.cancel()

    @property
    def _found(self) -> _FuturesResult | None:
        return None if self.out_of_date else self._future_runs.found

    def _request(self) -> _SinglesRequest:
        """Every view asks whether it is out of date, many times an edit, so the last is kept."""
        project, shown = self._document.project, self._document.shown
        if not (self._latest and self._latest[0] is project and self._latest[1].strategy is shown):
            before = project.before_edits
            comparable = before if before and before.is_laid_out_like(project.fishery) else None
            request = _SinglesRequest(project.fishery, project.horizon, shown, project.beside_current, comparable)
            self._latest = project, request
        return self._latest[1]

    def _baseline_alone(self) -> _SinglesResult:
        """A fishery that cannot be run has a stand-in, which is never up to date, so that its project still opens."""
        fishery, horizon = self._document.fishery, self._document.project.horizon
        try:
            return _SinglesResult(_SinglesRequest(fishery, horizon), unchanged(fishery))
        except InputError as error:
            self._refused, fishery = (self._request(), error), _with_constant_recruitment(fishery)
            return _SinglesResult(_SinglesRequest(fishery, horizon), unchanged(fishery))

    def _take_fishery(self) -> None:
        self.cancel()
        self._show(self._baseline_alone())

    def _take_edit(self) -> None:
        if not (self.live and self.out_of_date):
            self.cancel()
        elif not self.running:
            self.simulate()
        elif not self._grace.isActive():
            self._catch_up()
        if self.out_of_date:
            self._future_runs.stop()
        self._start_futures()
        self._announce_futures()
        self.state_changed.emit()

    def _catch_up(self) -> None:
        """Run again with any edits made since the last run began."""
        if self.live and self.out_of_date and self._asked != self._request():
            self.simulate()

    def _take_runs(self, runs: _SinglesResult) -> None:
        # The next run begins first, so that during a drag no view takes these for results left out of date.
        self._runs = runs
        with QSignalBlocker(self):
            self._want_futures()
        self._catch_up()
        self._show(runs)

    def _refuse(self, error: InputError) -> None:
        assert self._asked is not None
        self._refused = self._asked, error
        self._catch_up()

    def _show(self, runs: _SinglesResult) -> None:
        self._runs = runs
        self._want_futures()
        self.finished.emit()
        self._start_futures()
        self._announce_futures()

    def _want_futures(self) -> None:
        horizon = self._runs.request.horizon
        self._future_runs.want(
            _FuturesRequest((self.outcome, *self.overlaid), horizon) if horizon.is_uncertain else None
        )

    def _start_futures(self) -> None:
        if not self.out_of_date:
            self._future_runs.start()

    def _announce_futures(self) -> None:
        if self._found is not self._announced:
            self._announced = self._found
            self.futures_changed.emit()

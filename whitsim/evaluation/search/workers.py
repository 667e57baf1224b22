"""One run of a search as a task that can be sent elsewhere, and the sharing of those tasks among workers."""

import hashlib
import pickle
import time
import zlib
from collections import deque
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from copy import copy
from dataclasses import dataclass, field, replace
from functools import lru_cache
from threading import Lock
from typing import Any, Self
from weakref import WeakKeyDictionary

import numpy as np

from whitsim.errors import InputError
from whitsim.evaluation.metrics.catalogue import metric_named
from whitsim.evaluation.metrics.data import MetricInputs, NoValueError, YearlyResults
from whitsim.evaluation.metrics.evaluate import Score, score
from whitsim.evaluation.periods import Term
from whitsim.evaluation.search.data import SearchProblem
from whitsim.evaluation.search.executors import Processes, usable_cores
from whitsim.evaluation.search.goals import Goal, GoalResult
from whitsim.evaluation.search.parameters import with_parameter
from whitsim.model.building import build_fishery
from whitsim.model.fishery import Fishery
from whitsim.model.horizon import projected
from whitsim.model.outcome import simulate
from whitsim.model.replicates.blocks import Blocks
from whitsim.model.replicates.ensemble import run_futures
from whitsim.model.strategy import BASELINE, Strategy
from whitsim.progress import Progress

# Whole runs are shared among the cores. Each uses the same blocks wherever it runs, so that its rounding is the same.
_ONE_CORE = Blocks(threads=1)
_FISHERIES_KEPT = 2
_PACKED: WeakKeyDictionary[Fishery, bytes] = WeakKeyDictionary()
_UNPACKED: dict[bytes, Fishery] = {}
_LOCK = Lock()
WORTH_PROCESSES = 3.0
"""Other processes are started only if this many seconds of work are left, since each takes over a second."""
_MOST_PROCESSES = 15
_MOST_RESULTS_AT_ONCE = 100_000_000
"""The most months × cells × replicates over all processes, which is some 4 GB under a quota."""
_MOST_SUBMITTED = 512
_POLL_SECONDS = 0.1


class PackedFishery:
    """A fishery that travels as its compressed inputs. A worker builds it once, and so keeps all that it caches."""

    def __init__(self, contents: Fishery | bytes, years: int) -> None:
        self._contents, self._years = contents, years

    def unpack(self) -> Fishery:
        if isinstance(self._contents, Fishery):
            return self._contents
        key = hashlib.sha256(self._contents).digest()
        with _LOCK:
            if key not in _UNPACKED:
                _UNPACKED[key] = build_fishery(pickle.loads(zlib.decompress(self._contents)))
            for old in list(_UNPACKED)[:-_FISHERIES_KEPT]:
                del _UNPACKED[old]
            return projected(_UNPACKED[key], self._years)

    def __reduce__(self) -> tuple[Any, ...]:
        if isinstance(self._contents, bytes):
            return PackedFishery, (self._contents, self._years)
        with _LOCK:
            if (recorded := self._contents.recorded) not in _PACKED:
                _PACKED[recorded] = zlib.compress(pickle.dumps(recorded.inputs))
            return PackedFishery, (_PACKED[recorded], self._years)


@dataclass(frozen=True)
class RunTask:
    """Everything that a worker needs in order to run and score one strategy."""

    packed: PackedFishery
    strategy: Strategy
    replicates: int
    seed: int
    term: Term
    region: str
    metrics: tuple[str, ...]
    goal: Goal | None = None
    change: tuple[str, float] | None = None
    """The name of a parameter of the fishery, and the value that it takes in this run."""
    is_paired: bool = False
    """Whether scores keep their batches, by which two runs can be compared future by future."""

    @classmethod
    def of(cls, problem: SearchProblem, metrics: list[str], **more: Any) -> "RunTask":
        packed = PackedFishery(problem.fishery, problem.fishery.future_years)
        asked = problem.strategy, problem.replicates, problem.seed, problem.term, problem.region
        return cls(packed, *asked, tuple(metrics), **more)


@dataclass(frozen=True)
class RunScores:
    """What comes back from one run of a search."""

    scores: dict[str, Score] = field(default_factory=dict)
    unchanged: dict[str, Score] = field(default_factory=dict)
    """The baseline's scores, if the task is paired."""
    goal_result: GoalResult | None = None
    is_capped: bool = False
    failure: str = ""
    """Why it could not be run, or its goal could not be judged."""

    def value(self, metric: str) -> float | None:
        return self.scores[metric].value if self.scores else None


def run_task(task: RunTask, progress: Progress | None = None) -> RunScores:
    try:
        fishery = task.packed.unpack()
        if task.change:
            fishery = with_parameter(fishery, *task.change)
            baseline = _simulate(fishery, BASELINE, task.replicates, task.seed, progress)
        else:
            baseline = _baseline(fishery, task.replicates, task.seed, progress)
        if not task.strategy.rules:
            return _score_task(task, baseline, baseline)
        return _score_task(task, _simulate(fishery, task.strategy, task.replicates, task.seed, progress), baseline)
    except InputError as error:
        return RunScores(failure=str(error))


def _simulate(
    fishery: Fishery, strategy: Strategy, replicates: int, seed: int, progress: Progress | None
) -> YearlyResults:
    single = simulate(fishery, strategy, progress)
    run = run_futures(single, replicates, seed, progress, _ONE_CORE) if replicates > 1 else single
    return YearlyResults(run, progress)


@lru_cache(maxsize=1)
def _baseline_slot(fishery: Fishery, replicates: int, seed: int) -> list[YearlyResults]:
    """Return the list that holds the baseline once it has been run. Only the latest is kept."""
    return []


def forget_baseline() -> None:
    """Let go of the baseline's futures, which can hold a great deal of memory."""
    _baseline_slot.cache_clear()


def _baseline(fishery: Fishery, replicates: int, seed: int, progress: Progress | None) -> YearlyResults:
    """Return the baseline, which is kept from task to task. Its first run can be cancelled like any other."""
    if not (slot := _baseline_slot(fishery, replicates, seed)):
        slot[:] = [YearlyResults(_simulate(fishery, BASELINE, replicates, seed, progress).run)]
    # The copy shares the series that have been read, but reports to this search alone.
    results = copy(slot[0])
    results.progress = progress
    return results


def _score_task(task: RunTask, own: YearlyResults, baseline: YearlyResults) -> RunScores:
    metrics = {name: metric_named(own.fishery, name, task.replicates > 1) for name in task.metrics}
    scores = score(own, baseline, task.term, task.region, metrics.values())
    if task.is_paired:
        unchanged = score(baseline, baseline, task.term, task.region, metrics.values())
        return RunScores(scores, unchanged, is_capped=own.is_capped)
    without_batches = {name: replace(each, batches=np.zeros(0)) for name, each in scores.items()}
    run = RunScores(without_batches, is_capped=own.is_capped)
    if task.goal is None:
        return run
    metric, found = metrics[task.goal.metric], scores[task.goal.metric]
    if found.value is None:
        return replace(run, failure=found.reason)
    try:
        inputs = MetricInputs(own, task.term.years, metric.region or task.region, metric.sector)
        return replace(run, goal_result=task.goal.judge(metric, found, inputs, baseline))
    except NoValueError as why:
        return replace(run, failure=f"there is nothing to compare with, since {why}")


class Workers:
    """Does the runs of a search, on this machine's cores or with any executor.

    With no executor the calling thread does the runs, and in a long search other processes join in when they are ready.
    Unlike threads, they do not share Python's one lock with each other or with the window.
    """

    def __init__(
        self, problem: SearchProblem, executor: Executor | None = None, progress: Progress | None = None
    ) -> None:
        self.expected = 1
        """How many runs the whole search is likely to take."""
        self._executor, self._progress, self._is_local = executor, progress, executor is None
        size = problem.fishery.calendar.steps - problem.fishery.recorded.calendar.steps
        size = max(size * problem.replicates, problem.fishery.calendar.steps) * len(problem.fishery.cells)
        self._spare_cores = min(usable_cores() - 1, _MOST_PROCESSES, _MOST_RESULTS_AT_ONCE // size - 1)
        self._room = 0 if self._is_local else _MOST_SUBMITTED
        self._running: dict[Future[RunScores], int | None] = {}
        """The place of each one's task, or None for a process that is getting ready."""
        self._tasks: Sequence[RunTask] = ()
        self._waiting: deque[int] = deque()
        self._results: dict[int, RunScores] = {}
        self._done, self._share = 0, 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for future in self._running:
            future.cancel()
        if self._is_local and self._executor:
            self._executor.shutdown()
        forget_baseline()

    def run(self, tasks: Sequence[RunTask]) -> list[RunScores]:
        self._tasks, self._waiting, self._results = tasks, deque(range(len(tasks))), {}
        self.expected = max(self.expected, self._done + len(tasks))
        while len(self._results) < len(tasks):
            if self._is_local and self._waiting:
                index, began = self._waiting.popleft(), time.monotonic()
                self._keep(index, run_task(tasks[index], lambda _: self._collect_and_submit()))
                # The first run also fills the caches, so it overstates the rest.
                self._add_processes((time.monotonic() - began) / (3 if self._done == 1 else 1), tasks[index])
            else:
                wait(self._running, _POLL_SECONDS, FIRST_COMPLETED)
            self._collect_and_submit(leave=self._is_local)
        return [self._results[index] for index in range(len(tasks))]

    def _keep(self, index: int, run: RunScores) -> None:
        self._results[index] = run
        self._done += 1

    def _add_processes(self, seconds_each: float, task: RunTask) -> None:
        left = self.expected - self._done
        if self._executor or self._spare_cores < 1 or left < 2 or left * seconds_each < WORTH_PROCESSES:
            return
        self._executor = processes = Processes(min(self._spare_cores, left - 1))
        self._room = len(processes.started)
        first = replace(task, strategy=BASELINE, goal=None, change=None)
        self._running = {processes.submit(run_task, first): None for _ in range(self._room)}

    def _collect_and_submit(self, leave: int = 0) -> None:
        """Take in what is finished, hand out all but `leave` of what waits, and report, which may cancel."""
        for future in [each for each in self._running if each.done()]:
            index = self._running.pop(future)
            if self._is_local and isinstance(future.exception(), BrokenExecutor):
                # This thread does the rest alone, so a fault in the run itself is raised with its traceback.
                self._room = 0
                self._waiting.extend([] if index is None else [index])
            elif index is not None:
                self._keep(index, future.result())
        while self._executor and len(self._waiting) > leave and len(self._running) < self._room:
            index = self._waiting.popleft()
            self._running[self._executor.submit(run_task, self._tasks[index])] = index
        self._share = max(self._share, self._done / self.expected)
        if self._progress:
            self._progress(self._share)

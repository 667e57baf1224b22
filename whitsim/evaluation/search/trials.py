"""One run of a search, as a task that can be sent to another process or machine, and the scores that come back."""

import hashlib
import pickle
import zlib
from copy import copy
from dataclasses import dataclass, field, replace
from functools import lru_cache
from threading import Lock
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from whitsim.errors import InputError
from whitsim.evaluation.metrics import Reading, Score, Term, metric_named, score
from whitsim.evaluation.metrics.reading import NoValueError, Scope
from whitsim.evaluation.search.goals import Goal, Verdict
from whitsim.evaluation.search.parameters import moved
from whitsim.evaluation.search.question import Question
from whitsim.model.building import build_fishery
from whitsim.model.fishery import Fishery
from whitsim.model.futures.blocks import Blocks
from whitsim.model.futures.ensemble import run_futures
from whitsim.model.futures.horizon import projected
from whitsim.model.outcome import simulate
from whitsim.model.strategy import BASELINE, Strategy
from whitsim.progress import Progress

# The runs are what is shared among the cores, and like blocks everywhere give like rounding.
_ONE_CORE = Blocks(threads=1)
_FISHERIES_KEPT = 2
_PACKED: WeakKeyDictionary[Fishery, bytes] = WeakKeyDictionary()
_UNPACKED: dict[bytes, Fishery] = {}
_LOCK = Lock()


class Parcel:
    """A fishery that travels as its compressed inputs. A worker builds it once, and so keeps all that it caches."""

    def __init__(self, contents: Fishery | bytes, years: int) -> None:
        self._contents, self._years = contents, years

    def opened(self) -> Fishery:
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
            return Parcel, (self._contents, self._years)
        with _LOCK:
            if (recorded := self._contents.recorded) not in _PACKED:
                _PACKED[recorded] = zlib.compress(pickle.dumps(recorded.inputs))
            return Parcel, (_PACKED[recorded], self._years)


@dataclass(frozen=True)
class Task:
    parcel: Parcel
    strategy: Strategy
    replicates: int
    seed: int
    term: Term
    region: str
    metrics: tuple[str, ...]
    goal: Goal | None = None
    change: tuple[str, float] | None = None
    """A parameter of the fishery, and its value."""
    is_paired: bool = False
    """Whether scores keep their batches, by which two trials can be compared future by future."""

    @classmethod
    def of(cls, question: Question, metrics: list[str], **more: Any) -> "Task":
        parcel = Parcel(question.fishery, question.fishery.future_years)
        asked = question.strategy, question.replicates, question.seed, question.term, question.region
        return cls(parcel, *asked, tuple(metrics), **more)


@dataclass(frozen=True)
class Trial:
    scores: dict[str, Score] = field(default_factory=dict)
    unchanged: dict[str, Score] = field(default_factory=dict)
    """The baseline's, where the task is paired."""
    verdict: Verdict | None = None
    is_capped: bool = False
    problem: str = ""
    """Why it could not be run, or its goal could not be judged."""

    def value(self, metric: str) -> float | None:
        return self.scores[metric].value if self.scores else None


def attempt(task: Task, progress: Progress | None = None) -> Trial:
    try:
        fishery = task.parcel.opened()
        if task.change:
            fishery = moved(fishery, *task.change)
            baseline = _reading(fishery, BASELINE, task.replicates, task.seed, progress)
        else:
            baseline = _baseline(fishery, task.replicates, task.seed, progress)
        if not task.strategy.rules:
            return _scored(task, baseline, baseline)
        return _scored(task, _reading(fishery, task.strategy, task.replicates, task.seed, progress), baseline)
    except InputError as error:
        return Trial(problem=str(error))


def _reading(fishery: Fishery, strategy: Strategy, replicates: int, seed: int, progress: Progress | None) -> Reading:
    single = simulate(fishery, strategy, progress)
    return Reading(run_futures(single, replicates, seed, progress, _ONE_CORE) if replicates > 1 else single, progress)


@lru_cache(maxsize=1)
def _shelf(fishery: Fishery, replicates: int, seed: int) -> list[Reading]:
    return []


def forget_baseline() -> None:
    """Many futures can hold a great deal of memory."""
    _shelf.cache_clear()


def _baseline(fishery: Fishery, replicates: int, seed: int, progress: Progress | None) -> Reading:
    """Kept from task to task. Its first run can be cancelled like any other."""
    if not (shelf := _shelf(fishery, replicates, seed)):
        shelf[:] = [Reading(_reading(fishery, BASELINE, replicates, seed, progress).run)]
    # The copy shares the series that have been read, but reports to this search alone.
    reading = copy(shelf[0])
    reading.progress = progress
    return reading


def _scored(task: Task, own: Reading, baseline: Reading) -> Trial:
    metrics = {name: metric_named(own.fishery, name, task.replicates > 1) for name in task.metrics}
    scores = score(own, baseline, task.term, task.region, metrics.values())
    if task.is_paired:
        unchanged = score(baseline, baseline, task.term, task.region, metrics.values())
        return Trial(scores, unchanged, is_capped=own.is_capped)
    trial = Trial({name: replace(each, batches=np.zeros(0)) for name, each in scores.items()}, is_capped=own.is_capped)
    if task.goal is None:
        return trial
    metric, found = metrics[task.goal.metric], scores[task.goal.metric]
    if found.value is None:
        return replace(trial, problem=found.reason)
    try:
        scope = Scope(own, task.term.years, metric.region or task.region, metric.sector)
        return replace(trial, verdict=task.goal.verdict(metric, found, scope, baseline))
    except NoValueError as why:
        return replace(trial, problem=f"there is nothing to compare with, since {why}")

"""Sharing a search's runs among this machine's cores, or handing them to any executor."""

import time
from collections import deque
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import replace
from typing import Self

from whitsim.evaluation.search.processes import Processes, usable_cores
from whitsim.evaluation.search.question import Question
from whitsim.evaluation.search.trials import Task, Trial, attempt, forget_baseline
from whitsim.model.strategy import BASELINE
from whitsim.progress import Progress

WORTH_PROCESSES = 3.0
"""In seconds of work left. A process takes over a second to start and build the fishery."""
_MOST_PROCESSES = 15
_MOST_RESULTS_AT_ONCE = 100_000_000
"""Months × cells × replicates over all processes: some 4 GB under a quota."""
_MOST_SUBMITTED = 512
_POLL_SECONDS = 0.1


class Workers:
    """With no executor the calling thread does the runs, and in a long search other processes join in when ready.

    Unlike threads, they do not share Python's one lock with each other or with the window.
    """

    def __init__(self, question: Question, executor: Executor | None = None, progress: Progress | None = None) -> None:
        self.expected = 1
        """How many runs the whole search is likely to take."""
        self._executor, self._progress, self._is_local = executor, progress, executor is None
        size = question.fishery.calendar.steps - question.fishery.recorded.calendar.steps
        size = max(size * question.replicates, question.fishery.calendar.steps) * len(question.fishery.cells)
        self._spare_cores = min(usable_cores() - 1, _MOST_PROCESSES, _MOST_RESULTS_AT_ONCE // size - 1)
        self._room = 0 if self._is_local else _MOST_SUBMITTED
        self._running: dict[Future[Trial], int | None] = {}
        """By the place of its task; None is a process that is getting ready."""
        self._tasks: Sequence[Task] = ()
        self._waiting: deque[int] = deque()
        self._trials: dict[int, Trial] = {}
        self._done, self._share = 0, 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for future in self._running:
            future.cancel()
        if self._is_local and self._executor:
            self._executor.shutdown()
        forget_baseline()

    def run(self, tasks: Sequence[Task]) -> list[Trial]:
        self._tasks, self._waiting, self._trials = tasks, deque(range(len(tasks))), {}
        self.expected = max(self.expected, self._done + len(tasks))
        while len(self._trials) < len(tasks):
            if self._is_local and self._waiting:
                index, began = self._waiting.popleft(), time.monotonic()
                self._keep(index, attempt(tasks[index], lambda _: self._tend()))
                # The first run also fills the caches, so it overstates the rest.
                self._add_processes((time.monotonic() - began) / (3 if self._done == 1 else 1), tasks[index])
            else:
                wait(self._running, _POLL_SECONDS, FIRST_COMPLETED)
            self._tend(leave=self._is_local)
        return [self._trials[index] for index in range(len(tasks))]

    def _keep(self, index: int, trial: Trial) -> None:
        self._trials[index] = trial
        self._done += 1

    def _add_processes(self, seconds_each: float, task: Task) -> None:
        left = self.expected - self._done
        if self._executor or self._spare_cores < 1 or left < 2 or left * seconds_each < WORTH_PROCESSES:
            return
        self._executor = processes = Processes(min(self._spare_cores, left - 1))
        self._room = len(processes.started)
        first = replace(task, strategy=BASELINE, goal=None, change=None)
        self._running = {processes.submit(attempt, first): None for _ in range(self._room)}

    def _tend(self, leave: int = 0) -> None:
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
            self._running[self._executor.submit(attempt, self._tasks[index])] = index
        self._share = max(self._share, self._done / self.expected)
        if self._progress:
            self._progress(self._share)

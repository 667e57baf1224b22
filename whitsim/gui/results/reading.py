"""Reading figures from futures, which takes too long for the window's thread."""

from collections.abc import Callable
from typing import TypeVar

from whitsim.gui.context import AppContext
from whitsim.gui.runner import Job
from whitsim.progress import Progress

Result = TypeVar("Result")


class Reader:
    """One view's reading of the simulator's futures. It is dropped when they go, or when another is begun."""

    def __init__(self, context: AppContext) -> None:
        self._runner, self._simulator = context.runner, context.simulator
        self._job: Job | None = None
        context.simulator.futures_changed.connect(self._take_change)

    def read(self, work: Callable[[Progress], Result], show: Callable[[Result], None]) -> None:
        older, self._job = self._job, self._runner.start("", work, show, long=True)
        self._runner.cancel(older)

    def _take_change(self) -> None:
        if not self._simulator.futures:
            self._runner.cancel(self._job)

"""What every part of the window is given to work with, and what the main window asks of a sub-window."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from PySide6.QtWidgets import QMdiSubWindow, QWidget

from whitsim.gui.document import Document
from whitsim.gui.runner import LatestJob, Runner
from whitsim.gui.simulator import Simulator
from whitsim.model.fishery import Fishery
from whitsim.presentation.wording import sentence
from whitsim.progress import Progress

Result = TypeVar("Result")


@dataclass(frozen=True)
class AppContext:
    document: Document
    runner: Runner
    simulator: Simulator


class SubWindow(QWidget):
    """The base of a sub-window that holds work of its own, or that can stay open when the future years change.

    Any other widget with a window title can be opened in the workspace too, and is treated as these defaults say.
    """

    outlasts_years = False
    """Whether it stays open when only the number of future years has changed."""

    def may_discard(self) -> bool:
        """Whether work that it holds, and the project does not, may be lost. It may ask the user."""
        return True

    def is_outdated_by(self, fishery: Fishery) -> bool:
        """Whether it holds results that would be of no use with this fishery."""
        return False

    def discard(self) -> None:
        """Let go of those results, without asking."""


def open_sub_windows(window: QWidget) -> list[SubWindow]:
    widgets = [frame.widget() for frame in window.findChildren(QMdiSubWindow)]
    return [each for each in widgets if isinstance(each, SubWindow)]


def outdated_by(window: QWidget, fishery: Fishery) -> list[SubWindow]:
    """The sub-windows of the main window whose results would be lost if this fishery took the present one's place."""
    return [each for each in open_sub_windows(window) if each.is_outdated_by(fishery.recorded)]


def may_change(window: QWidget, before: Fishery, after: Fishery) -> bool:
    """Ask before a change of cells, fleets or months, which closes sub-windows. Undo does not bring back their work."""
    return before.recorded.is_laid_out_like(after.recorded) or all(
        each.may_discard() for each in outdated_by(window, after)
    )


class FuturesReader(LatestJob):
    """Reads figures from the simulator's futures, which takes too long for the window's thread.

    A reading is dropped when the futures go out of date, or when another is begun.
    """

    def __init__(self, owner: QWidget, context: AppContext) -> None:
        super().__init__(owner, context.runner)
        self._simulator = context.simulator
        context.simulator.futures_changed.connect(self._take_change)

    def read(self, work: Callable[[Progress], Result], show: Callable[[Result], None]) -> None:
        self.start("", work, show, long=True)

    def _take_change(self) -> None:
        if not self._simulator.futures:
            self.cancel()


def single_run_in_words(context: AppContext) -> str:
    """Say why the results shown are a single run and not futures. It is empty if there are no future years."""
    simulator = context.simulator
    if not simulator.outcome.fishery.past:
        return ""
    if not context.document.project.horizon.is_uncertain or simulator.problem:
        return "single run, with no uncertainty"
    if simulator.running or simulator.running_futures or simulator.futures:
        return "single run; the futures are on their way"
    return "single run; press F5 to run the futures"


def problem_in_words(simulator: Simulator) -> str:
    """Say why the results cannot be brought up to date. It is empty if they can."""
    if not (problem := simulator.problem):
        return ""
    if not simulator.out_of_date:
        return f"The futures cannot be run. {sentence(problem.cause)}"
    if problem.place.endswith("steepness"):
        why = f"{sentence(problem.cause)} Change it in Futures Settings, or undo the last edit."
    else:
        why = sentence(str(problem))
    return f"This cannot be simulated, so the faded results are not its own. {why}"

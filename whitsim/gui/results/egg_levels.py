"""The target and limit lines of the plots of eggs and depletion."""

from PySide6.QtCore import QObject, Signal

from whitsim.arrays import Flags
from whitsim.evaluation.reference_points import reference_points, target_and_limit, unfished_eggs
from whitsim.gui.plots.line_plot import ReferenceLine
from whitsim.gui.runner import LatestJob, Runner
from whitsim.model.fishery import Fishery
from whitsim.model.variables import EGGS, Variable


class EggLevels(QObject):
    """Where MSY sets them they take a second or two, so they are drawn when they have been found."""

    found = Signal()

    def __init__(self, parent: QObject, runner: Runner) -> None:
        super().__init__(parent)
        self._job = LatestJob(self, runner)
        self._sought: Fishery | None = None
        self._known: Fishery | None = None

    def guides(self, fishery: Fishery, cells: Flags, variable: Variable) -> tuple[ReferenceLine, ...]:
        """For eggs or depletion. None in a replay whose unfished eggs rest only on the steepness."""
        if not (fishery.past or fishery.has_unfished_recruits):
            return ()
        if fishery.settings.status_basis == "msy" and fishery.recorded is not self._known:
            self._seek(fishery.recorded)
            return ()
        if not (eggs := unfished_eggs(fishery, cells)):
            return ()
        unfished = (eggs if variable is EGGS else 1) * variable.scale_in(fishery)
        target, limit = target_and_limit(fishery, cells)
        # Each region has a line too, which would otherwise seem to be under its own limit.
        whose = "total's " * (len(set(fishery.cells.regions.of_row[cells & fishery.cells.spawning])) > 1)
        return (
            ReferenceLine(f"{whose}target, {100 * target:.3g}% of unfished", target * unfished),
            ReferenceLine(f"{whose}limit, {100 * limit:.3g}%", limit * unfished),
        )

    def _seek(self, fishery: Fishery) -> None:
        def take(_: object) -> None:
            self._known = fishery
            self.found.emit()

        if fishery is not self._sought or not self._job.is_running:
            self._sought = fishery
            self._job.start("Finding MSY", lambda progress: reference_points(fishery, progress), take, long=True)

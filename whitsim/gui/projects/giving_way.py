"""Results that a sub-window holds and the project does not, when another fishery is about to take its place."""

from typing import Protocol, runtime_checkable

from PySide6.QtWidgets import QMdiSubWindow, QWidget

from whitsim.model.fishery import Fishery


@runtime_checkable
class HoldsResults(Protocol):
    def serves(self, fishery: Fishery) -> bool:
        """Whether its results would still be of use with this fishery."""

    def may_discard(self) -> bool: ...

    def discard(self) -> None: ...


def outdated_by(window: QWidget, fishery: Fishery) -> list[HoldsResults]:
    """`window` is the main one."""
    widgets: list[object] = [frame.widget() for frame in window.findChildren(QMdiSubWindow)]
    return [each for each in widgets if isinstance(each, HoldsResults) and not each.serves(fishery.recorded)]


def may_change(window: QWidget, before: Fishery, after: Fishery) -> bool:
    """Other cells, fleets or months close the sub-windows, and Undo does not bring back what they held."""
    return before.recorded.is_laid_out_like(after.recorded) or all(
        each.may_discard() for each in outdated_by(window, after)
    )

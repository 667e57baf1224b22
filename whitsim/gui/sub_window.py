"""What the main window asks of a sub-window when the fishery changes or the program closes."""

from PySide6.QtWidgets import QMdiSubWindow, QWidget

from whitsim.model.fishery import Fishery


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

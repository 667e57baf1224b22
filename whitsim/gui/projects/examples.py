"""The menu of example projects."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from whitsim.files.project.examples import example_titles
from whitsim.gui.widgets import action


class ExampleProjects(QMenu):
    def __init__(self, parent: QWidget, open_example: Callable[[str], None]) -> None:
        super().__init__("Open E&xample", parent)
        self._open_example = open_example
        self.aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        """Only when first shown, so that starting reads no example."""
        if self.isEmpty():
            for name, title in example_titles().items():
                self.addAction(action(self, title.replace("&", "&&"), partial(self._open_example, name)))

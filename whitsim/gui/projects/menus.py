"""The menus of example and recent projects."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu, QWidget

from whitsim.files.project.examples import example_titles
from whitsim.gui.home import preferences
from whitsim.gui.widgets import action

Entry = tuple[str, Callable[[], None]]
"""A project's words, and what opens it."""
_KEY, _MOST = "recent_projects", 9


class ExampleProjects(QMenu):
    def __init__(self, parent: QWidget, open_example: Callable[[str], None]) -> None:
        super().__init__("Open E&xample", parent)
        self._open_example = open_example
        self.aboutToShow.connect(self._fill)

    def entries(self) -> list[Entry]:
        return [(title, partial(self._open_example, name)) for name, title in example_titles().items()]

    def _fill(self) -> None:
        """Only when first shown, so that starting reads no example."""
        if self.isEmpty():
            self.addActions([action(self, words.replace("&", "&&"), run) for words, run in self.entries()])


def _remembered() -> list[str]:
    try:
        return [str(path) for path in json.loads(str(preferences().value(_KEY, "[]")))]
    except (ValueError, TypeError):
        return []


class RecentProjects(QMenu):
    def __init__(self, parent: QWidget, open_path: Callable[[Path], None]) -> None:
        super().__init__("Open &Recent", parent)
        self._open_path = open_path
        self.aboutToShow.connect(self._fill)
        self.setEnabled(bool(_remembered()))

    def add(self, path: Path) -> None:
        paths = list(dict.fromkeys([str(path.resolve()), *_remembered()]))
        preferences().setValue(_KEY, json.dumps(paths[:_MOST]))
        self.setEnabled(True)

    def entries(self) -> list[Entry]:
        return [(f"{path.stem}  ({path.parent})", partial(self._open_path, path)) for path in map(Path, _remembered())]

    def _fill(self) -> None:
        self.clear()
        for number, (words, run) in enumerate(self.entries(), 1):
            self.addAction(action(self, f"&{number} {words.replace('&', '&&')}", run))

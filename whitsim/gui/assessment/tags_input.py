"""Choosing a file of recaptured tags, or none."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton

from whitsim.files.observations.movement import read_tags
from whitsim.fitting.movement.data import Recaptures
from whitsim.gui import asking
from whitsim.gui.analysis.adding import TABLE_FILES
from whitsim.gui.widgets import flexible


class TagsInput(QPushButton):
    """A click chooses a file, and the next one drops it."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.tags: Recaptures | None = None
        flexible(self)
        self.setToolTip(
            "Fit movement to these recaptures, and the assessment to that movement, in turn until they agree."
        )
        self.clicked.connect(lambda: asking.attempt(self, self._choose))
        self._show()

    def _choose(self) -> None:
        path = None if self.tags else asking.ask_open(self, "Open Recaptured Tags", TABLE_FILES)
        self.tags = read_tags(path) if path else None
        self._show()
        self.changed.emit()

    def _show(self) -> None:
        self.setText(f"Drop {self.tags.name}".replace("&", "&&") if self.tags else "Choose a file…")

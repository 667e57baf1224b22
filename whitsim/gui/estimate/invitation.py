"""What a fit's window shows before it has a result."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from whitsim.fitting.core.declaring import Kind
from whitsim.gui.widgets import label
from whitsim.presentation.wording import listed


class Invitation(QWidget):
    def __init__(self, kind: Kind, ways_in: Sequence[QAction]) -> None:
        super().__init__()
        needed, optional = ([role.label for role in kind.roles if bool(role.least) == each] for each in (True, False))
        words = f"Bring a table with a row of names at the top. Columns needed: {listed(needed)}."
        self.words = label(words + f" Optional: {listed(optional)}." * bool(optional), wrap=True)
        self.buttons = [QPushButton(each.text()) for each in ways_in]
        column, row = QVBoxLayout(self), QHBoxLayout()
        column.setContentsMargins(70, 0, 70, 30)
        column.setSpacing(14)
        column.addStretch()
        for each in (label(kind.title, bold=True, scale=1.5), label(kind.purpose, scale=1.1, wrap=True), self.words):
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
            column.addWidget(each)
        row.addStretch()
        for button, way in zip(self.buttons, ways_in, strict=True):
            button.setMinimumSize(button.sizeHint().width() + 20, 34)
            button.clicked.connect(way.trigger)
            row.addWidget(button)
        row.addStretch()
        column.addLayout(row)
        column.addStretch()

    def say(self, words: str) -> None:
        """Once there are data."""
        self.words.setText(words)
        for button in self.buttons:
            button.hide()

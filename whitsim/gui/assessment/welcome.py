"""What the window shows before there is a fit: what it does, and how to come by observations."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout, QPushButton, QVBoxLayout, QWidget

from whitsim.gui.widgets import label

_PURPOSE = (
    "Estimates recruitment, catchability and selectivity from monthly catches and aged fish, and gives the stock’s "
    "biomass, exploitation rate and eggs with their intervals."
)
_READY = "Choose what to estimate, and press Fit."
_NO_CATCH = (
    "This fishery has no observed catch yet. Import a logbook, or put catch.csv and age_samples.csv in its folder. "
    "To try the method out, simulate observations or open the example."
)


class Welcome(QWidget):
    def __init__(self, ways_in: Sequence[QAction]) -> None:
        super().__init__()
        self.words, self.buttons = label(wrap=True), [QPushButton(each.text().capitalize()) for each in ways_in]
        column, row = QVBoxLayout(self), QGridLayout()
        column.setContentsMargins(60, 0, 60, 30)
        column.setSpacing(14)
        column.addStretch()
        for each in (
            label("Stock assessment", bold=True, scale=1.5),
            label(_PURPOSE, scale=1.1, wrap=True),
            self.words,
        ):
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
            column.addWidget(each)
        for index, (button, way) in enumerate(zip(self.buttons, ways_in, strict=True)):
            button.setMinimumHeight(34)
            button.clicked.connect(way.trigger)
            row.addWidget(button, *divmod(index, 2))
        column.addLayout(row)
        column.addStretch()

    def set_ready(self, has_catch: bool) -> None:
        self.words.setText(_READY if has_catch else _NO_CATCH)
        for each in self.buttons:
            each.setVisible(not has_catch)

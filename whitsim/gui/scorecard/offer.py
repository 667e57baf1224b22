"""The button that offers uncertain futures, for as long as the project has none."""

from PySide6.QtWidgets import QPushButton

from whitsim.gui.controls.futures_switch import USUAL_YEARS, turn_on
from whitsim.gui.dialogs import attempt
from whitsim.gui.document import Document


class FuturesOffer(QPushButton):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.setToolTip("Run the strategies in many uncertain futures, which gives chances and errors")
        self.clicked.connect(lambda: attempt(self, lambda: turn_on(document, document.project.years or USUAL_YEARS)))

    def follow(self) -> None:
        project = self._document.project
        self.setText("Add uncertainty" if project.years else "Turn futures on")
        self.setVisible(not project.horizon.is_uncertain)

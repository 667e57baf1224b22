"""What estimated movement would change in the fishery, before it is put in."""

from dataclasses import replace

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from whitsim.gui import asking
from whitsim.gui.document import Document
from whitsim.gui.findings import FindingView
from whitsim.model.fishery import Fishery
from whitsim.presentation.findings import Finding


class UseMovementDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, after: Fishery, changes: Finding, note: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"Use the Movement in {after.name}")
        self._document, self._after, self.view = document, after, FindingView()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.use = buttons.addButton("&Use in fishery", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._put_in)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(self.view, 1)
        column.addWidget(buttons)
        self.resize(QSize(860, 600).boundedTo(self.screen().availableSize()))
        self.view.show_finding(replace(changes, cautions=[*changes.cautions, *[note] * bool(note)]))

    def _put_in(self) -> None:
        if asking.attempt(self, lambda: self._document.edit_fishery("Use Movement", self._after.inputs)):
            asking.announce(self, "The baseline and every strategy now have the new movement.")
            self.accept()

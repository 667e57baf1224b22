"""An example's note: its question, and what it shows."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QTextBrowser, QWidget

from whitsim.gui.document import Document
from whitsim.gui.welcome.card import Card
from whitsim.gui.widgets import label


class ExampleNote(Card):
    """It stays while the example is explored, and goes when the project's notes are other ones."""

    def __init__(self, over: QWidget, covered: QWidget, document: Document) -> None:
        super().__init__(over, covered, "About this example")
        self._document, self._notes = document, document.project.notes
        self.text = QTextBrowser()
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.text.setAcceptDrops(False)
        self.text.document().setDocumentMargin(0)
        self.text.setPlainText(self._notes)
        self.column.addWidget(self.text, 1)
        self.column.addWidget(
            label("Edit > Notes has this too. Its figures are of the example as it opens.", scale=0.9, wrap=True)
        )
        document.file_changed.connect(self._take_change)

    def _take_change(self) -> None:
        if self._document.project.notes != self._notes:
            self.close()

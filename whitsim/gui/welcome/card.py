"""A panel beside the plots, which leaves the rest of the window in reach."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QCloseEvent, QKeyEvent, QPalette
from PySide6.QtWidgets import QFrame, QHBoxLayout, QVBoxLayout, QWidget

from whitsim.gui.widgets import action, button, label

_OVERLAP = 4


class Card(QFrame):
    """It stands at the right of `over`, as wide as `covered`, so that it hides nothing else.

    It takes no focus and swallows no key. Escape closes it, and closing deletes it.
    """

    def __init__(self, over: QWidget, covered: QWidget, title: str) -> None:
        super().__init__(over)
        self._over, self._covered = over, covered
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAccessibleName(title)
        self.dismiss = button(action(self, "Close (Esc)", self.close))
        top = QHBoxLayout()
        top.addWidget(label(title, bold=True, scale=1.3), 1)
        top.addWidget(self.dismiss)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(12, 8, 12, 8)
        self.column.addLayout(top)
        # The system's window hears every key and click first, whichever widget they are for.
        self._watched = [each for each in (over, covered, over.window().windowHandle()) if each]
        for each in self._watched:
            each.installEventFilter(self)
        self._place()

    def is_dismissed_by(self, event: QEvent) -> bool:
        return (
            event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape
        )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched in (self._over, self._covered):
            if event.type() == QEvent.Type.Resize:
                self._place()
        elif self.is_dismissed_by(event):
            self.close()
        return False

    def closeEvent(self, event: QCloseEvent) -> None:
        for each in self._watched:
            each.removeEventFilter(self)

    def _place(self) -> None:
        width = self._covered.width() + _OVERLAP
        self.setGeometry(self._over.width() - width, 0, width, self._over.height())

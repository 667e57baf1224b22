"""When the welcome screen and an example's note are shown. Neither is imported or built until it is."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, QTimer

from whitsim.gui.help.browser import browser_of
from whitsim.gui.home import preferences

if TYPE_CHECKING:
    from whitsim.gui.shell.main_window import MainWindow

AT_START = "welcome_at_start"
_AFTER_FIRST_PAINT_MS = 20


def is_shown_at_start() -> bool:
    return bool(preferences().value(AT_START, True, bool))


class Greeter(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._is_example = False
        window.projects.example_opened.connect(self._show_note)

    def greet(self, is_example: bool) -> None:
        """Once the window has been painted: the example's note, or else the welcome screen if it is wanted."""
        self._is_example = is_example
        self._window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            watched.removeEventFilter(self)
            QTimer.singleShot(_AFTER_FIRST_PAINT_MS, self, self._greet)
        return False

    def show_welcome(self) -> None:
        from whitsim.gui.welcome.screen import Welcome

        window = self._window
        self._clear()
        welcome = Welcome(
            window.workspace.viewport(),
            window.cells,
            window.projects,
            lambda: browser_of(window).show_getting_started(),
        )
        # Work begun from the keyboard needs no welcome either.
        for signal in (self._document.file_changed, self._document.shown_changed, window.rules.form_opened):
            signal.connect(welcome.close)
        welcome.show()

    def _greet(self) -> None:
        if not self._document.is_untouched or self._window.workspace.subWindowList():
            return
        if self._is_example:
            self._show_note()
        elif is_shown_at_start():
            self.show_welcome()

    def _show_note(self) -> None:
        from whitsim.gui.welcome.note import ExampleNote

        self._clear()
        ExampleNote(self._window.workspace.viewport(), self._window.cells, self._document).show()

    def _clear(self) -> None:
        from whitsim.gui.welcome.card import Card

        for card in self._window.workspace.findChildren(Card):
            card.close()

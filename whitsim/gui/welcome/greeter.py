"""When the welcome screen and an example's note are shown. Neither is imported or built until it is."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, QTimer

from whitsim.gui.help.browser import HelpBrowser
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
        self._first_project = window.document.project
        self._welcomes = False
        window.document.fishery_changed.connect(self._take_fishery)

    def greet(self, welcome: bool) -> None:
        """Once the window has been painted: an example's note, or else the welcome screen if it is wanted."""
        self._welcomes = welcome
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
        welcome = Welcome(window.workspace.viewport(), window.projects, self._show_help)
        # Work begun from the keyboard needs no welcome either.
        for signal in (self._document.file_changed, self._document.shown_changed, window.rules.form_opened):
            signal.connect(welcome.close)
        welcome.show()

    def _greet(self) -> None:
        is_untouched = self._document.project is self._first_project and not self._window.workspace.subWindowList()
        if self._welcomes and is_untouched and is_shown_at_start():
            self.show_welcome()
        else:
            self._show_example()

    @property
    def _has_new_example(self) -> bool:
        """Nothing else has notes and no file without having been edited."""
        document = self._document
        return bool(document.project.notes) and not (document.path or document.modified or document.undo_stack.count())

    def _take_fishery(self) -> None:
        if self._has_new_example:
            QTimer.singleShot(0, self, self._show_example)

    def _show_example(self) -> None:
        """With its strategies on the plots, since they are what the note speaks of."""
        if not self._has_new_example:
            return
        from whitsim.gui.welcome.note import ExampleNote

        document = self._document
        if document.project.strategies:
            document.overlay(each.name for each in document.strategies)
            document.choose(1)
        self._clear()
        ExampleNote(self._window.workspace.viewport(), document).show()

    def _clear(self) -> None:
        from whitsim.gui.welcome.card import Card

        for card in self._window.workspace.findChildren(Card):
            card.close()

    def _show_help(self) -> None:
        (self._window.findChild(HelpBrowser) or HelpBrowser(self._window)).show_getting_started()

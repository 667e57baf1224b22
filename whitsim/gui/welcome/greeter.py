"""When the welcome screen and an example's note are shown. Neither is imported or built until it is."""

from PySide6.QtCore import QEvent, QObject, QTimer

from whitsim.gui.cells.panel import CellPanel
from whitsim.gui.help.browser import browser_of
from whitsim.gui.home import preferences
from whitsim.gui.projects.commands import ProjectCommands
from whitsim.gui.shell.workspace import Workspace
from whitsim.gui.strategies.rule_list import RuleList

AT_START = "welcome_at_start"
_AFTER_FIRST_PAINT_MS = 20


def is_shown_at_start() -> bool:
    return bool(preferences().value(AT_START, True, bool))


class Greeter(QObject):
    def __init__(self, workspace: Workspace, cells: CellPanel, projects: ProjectCommands, rules: RuleList) -> None:
        super().__init__(workspace)
        self._workspace, self._document = workspace, workspace.context.document
        self._cells, self._projects, self._rules = cells, projects, rules
        self._is_example = False
        projects.example_opened.connect(self._show_note)

    def greet(self, is_example: bool) -> None:
        """Once the window has been painted: the example's note, or else the welcome screen if it is wanted."""
        self._is_example = is_example
        self._workspace.window().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            watched.removeEventFilter(self)
            QTimer.singleShot(_AFTER_FIRST_PAINT_MS, self, self._greet)
        return False

    def show_welcome(self) -> None:
        from whitsim.gui.welcome.screen import Welcome

        window = self._workspace.window()
        self._clear()
        welcome = Welcome(
            self._workspace.viewport(),
            self._cells,
            self._projects,
            lambda: browser_of(window).show_getting_started(),
        )
        # Work begun from the keyboard needs no welcome either.
        for signal in (self._document.file_changed, self._document.shown_changed, self._rules.form_opened):
            signal.connect(welcome.close)
        welcome.show()

    def _greet(self) -> None:
        if not self._document.is_untouched or self._workspace.subWindowList():
            return
        if self._is_example:
            self._show_note()
        elif is_shown_at_start():
            self.show_welcome()

    def _show_note(self) -> None:
        from whitsim.gui.welcome.note import ExampleNote

        self._clear()
        ExampleNote(self._workspace.viewport(), self._cells, self._document).show()

    def _clear(self) -> None:
        from whitsim.gui.welcome.card import Card

        for card in self._workspace.findChildren(Card):
            card.close()

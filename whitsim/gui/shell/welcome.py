"""The welcome screen and an example's note, which stand beside the plots and leave the rest of the window in reach."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QKeyEvent, QMouseEvent, QPalette
from PySide6.QtWidgets import (
    QCheckBox,
    QFrame,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QTextBrowser,
    QWidget,
)

from whitsim.gui.document import Document
from whitsim.gui.help import browser_of
from whitsim.gui.home import preferences
from whitsim.gui.layouts import hbox, vbox
from whitsim.gui.map.panel import CellPanel
from whitsim.gui.project_commands import ProjectCommands, ProjectLink
from whitsim.gui.shell.strategy_lists import RuleList
from whitsim.gui.shell.workspace import Workspace
from whitsim.gui.widgets import action, button, is_dark, label

_OVERLAP = 4


class OverlayCard(QFrame):
    """A panel at the right of `over`, as wide as `covered`, so that it hides nothing else.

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
        top = hbox((label(title, bold=True, scale=1.3), 1), self.dismiss)
        self.column = vbox(top, on=self, margins=(12, 8, 12, 8))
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


_RECENT_SHOWN = 4


class ProjectLinks(QListWidget):
    def __init__(self, name: str, entries: Sequence[ProjectLink], on_chosen: Callable[[], object]) -> None:
        super().__init__()
        self._entries, self._on_chosen = entries, on_chosen
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.setStyleSheet(
            f"::item {{ color: {'#8CC4F2' if is_dark() else '#14568C'}; padding: 2px 0 }}"
            "::item:hover, ::item:selected { background: palette(highlight); color: palette(highlighted-text) }"
        )
        self.addItems([words for words, _ in entries])
        self.setMaximumHeight(self.count() * (self.fontMetrics().height() + 6) + 4)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def _choose(self, item: QListWidgetItem) -> None:
        # Where one click activates, both signals come.
        if self.isVisible():
            self._on_chosen()
            _, open_project = self._entries[self.row(item)]
            open_project()


class WelcomeScreen(OverlayCard):
    """Offers the examples, recent projects and help. A click elsewhere closes it, and still has its usual effect."""

    def __init__(
        self, over: QWidget, covered: QWidget, projects: ProjectCommands, show_help: Callable[[], object]
    ) -> None:
        super().__init__(over, covered, "Welcome to WhitSim")
        self.examples = ProjectLinks("Examples", projects.examples.entries(), self.close)
        self.recent = ProjectLinks("Recent projects", projects.recent.entries()[:_RECENT_SHOWN], self.close)
        self.getting_started, self.at_start = QPushButton("Getting started"), QCheckBox("Show this at the start")
        self.at_start.setChecked(is_shown_at_start())
        lead = "Choose Add rule to try a closure, a quota or a size limit on this fishery, or open an example."
        self.column.addWidget(label(lead, wrap=True))
        self.new_fishery = QPushButton("Set up my fishery")
        self.column.addLayout(hbox(self.getting_started, self.new_fishery))
        for title, links in (("Examples", self.examples), ("Recent projects", self.recent)):
            if links.count():
                self.column.addWidget(label(title, bold=True))
                self.column.addWidget(links, 10 * links.count())
        self.column.addStretch(1)
        self.column.addWidget(self.at_start)
        self.getting_started.clicked.connect(lambda: show_help())
        self.new_fishery.clicked.connect(self.close)
        self.new_fishery.clicked.connect(projects.new_fishery)
        self.at_start.toggled.connect(lambda on: preferences().setValue(AT_START, on))

    def is_dismissed_by(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonPress and isinstance(event, QMouseEvent):
            return not self.rect().contains(self.mapFromGlobal(event.globalPosition().toPoint()))
        return super().is_dismissed_by(event)


class ExampleNote(OverlayCard):
    """An example's question and answer. It stays while the example is explored, and goes when the notes change."""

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


AT_START = "welcome_at_start"

_AFTER_FIRST_PAINT_MS = 20


def is_shown_at_start() -> bool:
    return bool(preferences().value(AT_START, True, bool))


class Greeter(QObject):
    """Decides when the welcome screen and an example's note are shown."""

    def __init__(self, workspace: Workspace, cells: CellPanel, projects: ProjectCommands, rules: RuleList) -> None:
        super().__init__(workspace)
        self._workspace, self._document = workspace, workspace.context.document
        self._cells, self._projects, self._rules = cells, projects, rules
        self._is_example = False
        projects.example_opened.connect(self._show_note)

    def greet(self, is_example: bool) -> None:
        """Once the window has been painted, show the example's note, or else the welcome screen if it is wanted."""
        self._is_example = is_example
        self._workspace.window().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            watched.removeEventFilter(self)
            QTimer.singleShot(_AFTER_FIRST_PAINT_MS, self, self._greet)
        return False

    def show_welcome(self) -> None:

        window = self._workspace.window()
        self._clear()
        welcome = WelcomeScreen(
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

        self._clear()
        ExampleNote(self._workspace.viewport(), self._cells, self._document).show()

    def _clear(self) -> None:

        for card in self._workspace.findChildren(OverlayCard):
            card.close()

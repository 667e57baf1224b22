"""The welcome screen: examples, recent projects and the way to the help."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QListWidget, QListWidgetItem, QPushButton, QWidget

from whitsim.gui.home import preferences
from whitsim.gui.projects.commands import ProjectCommands
from whitsim.gui.projects.menus import Entry
from whitsim.gui.welcome.card import Card
from whitsim.gui.welcome.greeter import AT_START, is_shown_at_start
from whitsim.gui.widgets import is_dark, label

_MOST_RECENT = 4


class Links(QListWidget):
    def __init__(self, name: str, entries: Sequence[Entry], on_chosen: Callable[[], object]) -> None:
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


class Welcome(Card):
    """A click anywhere else closes it too, and still does what it would have done."""

    def __init__(
        self, over: QWidget, covered: QWidget, projects: ProjectCommands, show_help: Callable[[], object]
    ) -> None:
        super().__init__(over, covered, "Welcome to WhitSim")
        self.examples = Links("Examples", projects.examples.entries(), self.close)
        self.recent = Links("Recent projects", projects.recent.entries()[:_MOST_RECENT], self.close)
        self.getting_started, self.at_start = QPushButton("Getting started"), QCheckBox("Show this at the start")
        self.at_start.setChecked(is_shown_at_start())
        lead = "Choose Add rule to try a closure, a quota or a size limit on this fishery, or open an example."
        self.column.addWidget(label(lead, wrap=True))
        self.column.addWidget(self.getting_started)
        for title, links in (("Examples", self.examples), ("Recent projects", self.recent)):
            if links.count():
                self.column.addWidget(label(title, bold=True))
                self.column.addWidget(links, 10 * links.count())
        self.column.addStretch(1)
        self.column.addWidget(self.at_start)
        self.getting_started.clicked.connect(lambda: show_help())
        self.at_start.toggled.connect(lambda on: preferences().setValue(AT_START, on))

    def is_dismissed_by(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonPress and isinstance(event, QMouseEvent):
            return not self.rect().contains(self.mapFromGlobal(event.globalPosition().toPoint()))
        return super().is_dismissed_by(event)

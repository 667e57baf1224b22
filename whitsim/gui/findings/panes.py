"""The parts of a finding's view: a choice among tables or plots, a page that scrolls, a veil, and wrapped text."""

from collections.abc import Callable, Sequence
from html import escape

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QScrollArea, QTabBar, QVBoxLayout, QWidget

from whitsim.gui.widgets import flexible


class _Tabs(QTabBar):
    def tabSizeHint(self, index: int) -> QSize:
        """Make tabs taller, since Fusion lowers the text of a tab that is not chosen, and would cut off its tails."""
        return super().tabSizeHint(index) + QSize(0, 4)


class TabbedPane(QWidget):
    """One view, under a tab for each thing that it can show."""

    def __init__(self, view: QWidget, chosen: Callable[[], object]) -> None:
        super().__init__()
        self.titles: list[str] = []
        self._wanted: tuple[str, int] | None = None
        self.tabs = _Tabs(expanding=False, drawBase=False, usesScrollButtons=True)
        self.tabs.setElideMode(Qt.TextElideMode.ElideNone)
        self.tabs.currentChanged.connect(self._remember)
        self.tabs.currentChanged.connect(lambda: chosen())
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(0)
        self.column.addWidget(self.tabs)
        self.column.addWidget(view, 1)

    def offer(self, titles: Sequence[str]) -> None:
        """Show a tab for each title. The user's choice is kept by its title, or else by its place."""
        if list(titles) == self.titles:
            return
        self.titles = list(titles)
        with QSignalBlocker(self.tabs):
            while self.tabs.count():
                self.tabs.removeTab(0)
            for index, title in enumerate(titles):
                short = self.fontMetrics().elidedText(title, Qt.TextElideMode.ElideMiddle, 320)
                self.tabs.addTab(short.replace("&", "&&"))
                self.tabs.setTabToolTip(index, f"<qt>{escape(title)}</qt>" if short != title else "")
            if self._wanted:
                title, place = self._wanted
                self.tabs.setCurrentIndex(self.titles.index(title) if title in titles else place)
        # Tabs added before the window is shown would otherwise keep the height of an empty bar.
        self.tabs.updateGeometry()

    def _remember(self, index: int) -> None:
        self._wanted = self.titles[index], index


class ScrollingPage(QScrollArea):
    """Scrolls down when its body cannot be made short enough, so that nothing on it is squashed or cut."""

    def __init__(self, body: QWidget) -> None:
        super().__init__(widgetResizable=True)
        self._body = body
        self.setMinimumHeight(10 * self.fontMetrics().height())
        self.setWidget(body)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def sizeHint(self) -> QSize:
        return self._body.sizeHint()


class Veil(QWidget):
    """Fades all of its parent, which can still be used."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        # It is larger than any screen, so that it need not follow its parent's size.
        self.resize(1 << 14, 1 << 14)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setOpacity(0.55)
            painter.fillRect(event.rect(), self.palette().window())


class WrappedText(QScrollArea):
    """A wrapped label that is as tall as its text, or scrolls beyond a number of lines."""

    def __init__(self, label: QLabel, most_lines: int | None = None) -> None:
        super().__init__(widgetResizable=True)
        self.label, self._most_lines = label, most_lines
        label.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft)
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        flexible(label)
        self.setWidget(label)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.hide()

    def say(self, text: str, may_shrink: bool = True) -> None:
        if text != self.label.text():
            self.label.setText(text)
        if text or may_shrink:
            self.setVisible(bool(text))
        self._fit(0 if may_shrink else self.height())

    def _fit(self, least: int = 0) -> None:
        most = needed = self.label.heightForWidth(self.width())
        if self._most_lines:
            most = self._most_lines * self.label.fontMetrics().lineSpacing() + 2 * self.label.margin() + 2
        bar = Qt.ScrollBarPolicy.ScrollBarAlwaysOn if needed > most else Qt.ScrollBarPolicy.ScrollBarAlwaysOff
        self.setVerticalScrollBarPolicy(bar)
        # Where it scrolls, the lower margin would show the tops of the next line's letters.
        self.setFixedHeight(max(needed if needed <= most else most - self.label.margin() - 2, least))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

"""The space that the dashboard fills, and the sub-windows that float over it."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QMdiArea, QMdiSubWindow, QMenu, QWidget

from whitsim.gui.context import AppContext, SubWindow, open_sub_windows
from whitsim.gui.dialogs import announce
from whitsim.gui.widgets import action

_ICON_WIDTH = 200


class _Backmost(QObject):
    """Keeps the dashboard at the back. Qt lowers a sub-window as it is minimised or passed over, which would hide it.

    This is not the workspace's own filter, because Qt sends every event of the program through that.
    """

    def __init__(self, dashboard: QWidget) -> None:
        super().__init__(dashboard)
        self._dashboard = dashboard

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ZOrderChange:
            self._dashboard.lower()
        return False


class Workspace(QMdiArea):
    """A sub-window is any widget with a window title, and opens at its size hint. Closing deletes it."""

    def __init__(self, context: AppContext, dashboard: QWidget) -> None:
        super().__init__()
        self.context = context
        self._recorded = context.document.fishery.recorded
        context.document.fishery_replaced.connect(self._close_outdated)
        self._dashboard = dashboard
        self._backmost = _Backmost(dashboard)
        dashboard.setParent(self.viewport())
        dashboard.setAutoFillBackground(True)
        self.setOption(QMdiArea.AreaOption.DontMaximizeSubWindowOnActivation)
        self.setActivationOrder(QMdiArea.WindowOrder.ActivationHistoryOrder)
        self.menu = QMenu("&Window", self)
        self._arrange_icons = action(self, "Arrange &Icons", self._line_up_icons)
        self._commands = [
            action(self, "&Cascade", lambda: self._arrange(self.cascadeSubWindows)),
            action(self, "&Tile", lambda: self._arrange(self._tile)),
            self._arrange_icons,
            action(self, "&Minimise All", self.show_dashboard),
            action(self, "Close &All", self.closeAllSubWindows),
        ]
        self._listed: list[QAction] = []
        self.menu.addActions(self._commands)
        self.menu.addSeparator()
        self.menu.aboutToShow.connect(self._fill_menu)

    def open(self, key: str, make: Callable[[], QWidget]) -> None:
        """Bring forward the sub-window with this key, making it if it is not open."""
        frame = next((each for each in self.subWindowList() if each.objectName() == key), None)
        if frame is None:
            offset = 26 * (len(self.subWindowList()) % 4)
            frame = self.addSubWindow(make())
            frame.setObjectName(key)
            frame.installEventFilter(self._backmost)
            frame.setWindowIcon(self.window().windowIcon())
            frame.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            frame.resize(frame.sizeHint().boundedTo(self.viewport().size()))
            room = self.viewport().size() - frame.size()
            frame.move(min(offset, room.width()), min(offset, room.height()))
            frame.show()
        self._bring_forward(frame)

    def menu_item(self, text: str, make: Callable[[AppContext], QWidget], shortcut: str = "") -> QAction:
        """A menu item that opens the sub-window that `make` returns, or brings it forward if it is open."""
        return action(self, text, lambda: self.open(text, lambda: make(self.context)), shortcut)

    def may_discard(self) -> bool:
        """Ask each sub-window whether its work may be lost. None is closed, since the user may yet carry on."""
        return all(each.may_discard() for each in open_sub_windows(self))

    def _close_outdated(self) -> None:
        """Close the sub-windows that were laid out for the cells, fleets or months of the last fishery."""
        before, self._recorded = self._recorded, self.context.document.fishery.recorded
        same_records = before.is_laid_out_like(self._recorded)
        for frame in self.subWindowList():
            widget = frame.widget()
            if not (same_records and isinstance(widget, SubWindow) and widget.outlasts_years):
                frame.close()

    def _bring_forward(self, frame: QMdiSubWindow) -> None:
        if frame.isMinimized():
            frame.showNormal()
        self.setActiveSubWindow(frame)

    def _fill_menu(self) -> None:
        frames = self.subWindowList()
        for each in self._commands:
            each.setEnabled(bool(frames))
        self._arrange_icons.setEnabled(any(frame.isMinimized() for frame in frames))
        for each in self._listed:
            self.menu.removeAction(each)
            each.deleteLater()
        self._listed = [self._entry(frame) for frame in frames]
        self.menu.addActions(self._listed)

    def _entry(self, frame: QMdiSubWindow) -> QAction:
        entry = action(self, frame.windowTitle().replace("&", "&&"), lambda: self._bring_forward(frame))
        entry.setCheckable(True)
        entry.setChecked(frame is self.currentSubWindow())
        return entry

    def _arrange(self, arrange: Callable[[], None]) -> None:
        for frame in self.subWindowList():
            frame.showNormal()
        arrange()

    def _tile(self) -> None:
        """Tile the sub-windows, minimising those used longest ago until the rest fit.

        Qt's own tiling would run off the edge.
        """
        frames = self.subWindowList(QMdiArea.WindowOrder.ActivationHistoryOrder)[::-1]
        while frames:
            icons = [each.y() for each in self.subWindowList() if each.isMinimized()]
            room = QSize(self.viewport().width(), min(icons, default=self.viewport().height()))
            places = tiles([each.minimumSizeHint().expandedTo(each.minimumSize()) for each in frames], room)
            if places or len(frames) == 1:
                for frame, place in zip(frames, places or [QRect(QPoint(), room)], strict=True):
                    frame.setGeometry(place)
                self.setActiveSubWindow(frames[0])
                return
            frames.pop().showMinimized()
            self._line_up_icons()
            announce(self, "There is no room to tile them all, so those used longest ago are minimised.")

    def show_dashboard(self) -> None:
        for frame in self.subWindowList():
            frame.showMinimized()
        self._line_up_icons()

    def _line_up_icons(self) -> None:
        """Line up the minimised sub-windows from the lower left corner."""
        across = max(self.viewport().width() // _ICON_WIDTH, 1)
        for index, frame in enumerate(each for each in self.subWindowList() if each.isMinimized()):
            row, column = divmod(index, across)
            frame.move(QPoint(column * _ICON_WIDTH, self.viewport().height() - (row + 1) * frame.height()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._dashboard.resize(self.viewport().size())
        # A rule's form and the summary strip take room as they come, and would hide a sub-window's buttons.
        room, before = self.viewport().rect(), QRect(QPoint(), event.oldSize())
        for frame in self.subWindowList():
            if not frame.isMaximized() and before.contains(frame.geometry()) and not room.contains(frame.geometry()):
                frame.resize(frame.size().boundedTo(room.size()))
                spare = (room.size() - frame.size()).expandedTo(QSize(0, 0))
                frame.move(min(frame.x(), spare.width()), min(frame.y(), spare.height()))

    def minimumSizeHint(self) -> QSize:
        return self._dashboard.minimumSizeHint()


def tiles(least: Sequence[QSize], room: QSize) -> list[QRect] | None:
    """Place windows of these least sizes in the squarest rows and columns that hold them, or return None."""
    for across in sorted(range(1, len(least) + 1), key=lambda each: (abs(each - len(least) ** 0.5), -each)):
        rows = [least[first : first + across] for first in range(0, len(least), across)]
        heights = _spans([max(size.height() for size in row) for row in rows], room.height())
        widths = [_spans([size.width() for size in row], room.width()) for row in rows]
        if heights and all(widths):
            return [
                QRect(left, top, width, height)
                for (top, height), row in zip(heights, widths, strict=True)
                for left, width in row
            ]
    return None


def _spans(least: Sequence[int], room: int) -> list[tuple[int, int]]:
    """Return the start and length of each span, sharing the spare room evenly, or nothing if they do not fit."""
    spare = (room - sum(least)) // len(least)
    return [(sum(least[:at]) + at * spare, each + spare) for at, each in enumerate(least)] if spare >= 0 else []

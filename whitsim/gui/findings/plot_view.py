"""Any plot or heat map, with a read-out under the pointer."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPalette, QPen, QPixmap, QResizeEvent
from PySide6.QtWidgets import QApplication, QSizePolicy, QToolTip, QWidget

from whitsim.drawing.chart.legend import Legend, entries
from whitsim.drawing.chart.lettering import Look
from whitsim.drawing.chart.painter import PlotPainter
from whitsim.drawing.chart.picture import PlotPicture
from whitsim.drawing.colours import DARK, LIGHT
from whitsim.files.export.findings import plot_rows, write_rows
from whitsim.gui import asking
from whitsim.gui.clipboard import copy_rows
from whitsim.gui.findings.dividers import Dividers
from whitsim.gui.findings.pointing import Pointed, pointed_at
from whitsim.gui.widgets import action, is_dark
from whitsim.presentation.plots import HeatMap, Plot

_MARGIN, _MOST_LEGEND_LINES = 8, 3


class PlotView(QWidget):
    point_clicked = Signal(int, int)
    """The place of the series in the plot's marks, and of the point or bar in the series."""
    square_clicked = Signal(int, int)
    """A heat map's row and column."""
    dividers_moved = Signal(list)
    """Their values in order, at each step of a drag."""
    dividers_dropped = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self.plot: Plot | HeatMap | None = None
        self.caption = ""
        """What a picture of the plot must say once it has left the window."""
        self.dividers = Dividers()
        self._titled = True
        self._drawn: tuple[PlotPainter, Legend, Look] | None = None
        self._canvas: QPixmap | None = None
        self._spot: QPointF | None = None
        self.setMouseTracking(True)
        self.setMinimumSize(220, 130)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addAction(action(self, "Copy Image", self._copy_image))
        self.addAction(action(self, "Copy Data", self._copy_data))
        self.addAction(action(self, "Save Image…", lambda: self._save_image(".png", "Images (*.png)")))
        self.addAction(action(self, "Save Drawing…", lambda: self._save_image(".svg", "SVG drawings (*.svg)")))
        self.addAction(action(self, "Save Data…", self._save_data))
        self.show_plot(None)

    def show_plot(self, plot: Plot | HeatMap | None, titled: bool = True) -> None:
        self.plot, self._titled, self._spot = plot, titled, None
        for each in self.actions():
            each.setEnabled(plot is not None)
        self._forget()

    def set_dividers(self, values: Sequence[float]) -> None:
        """During a drag the pointer has the last word, so an owner may call this from `dividers_moved`."""
        if self.dividers.held is None or len(values) != len(self.dividers.values):
            self.dividers.values, self.dividers.held = sorted(map(float, values)), None
            self.update()

    def place_of(self, x: float, y: float) -> QPointF:
        """Where these values of the axes are drawn."""
        axes = self._laid_out()[0].axes
        return QPointF(axes.x.place(x), axes.y.place(y))

    def pointed_at(self, place: QPointF) -> Pointed | None:
        return pointed_at(self._laid_out()[0], place) if self.plot else None

    def sizeHint(self) -> QSize:
        return QSize(480, 300)

    def _forget(self) -> None:
        self._drawn = self._canvas = None
        self.update()

    def _laid_out(self) -> tuple[PlotPainter, Legend, Look]:
        assert self.plot is not None
        if self._drawn is None:
            look = Look(self.font(), DARK if is_dark() else LIGHT, on_screen=True)
            look.paper = self.palette().color(QPalette.ColorRole.Base)
            width = self.width() - 2 * _MARGIN
            legend = Legend(entries(self.plot), width, look, min(1 + self.height() // 140, _MOST_LEGEND_LINES))
            top = self._legend_top(look) + legend.height
            room = QRectF(_MARGIN, top, width, self.height() - top - _MARGIN / 2)
            self._drawn = PlotPainter(self.plot, room, look), legend, look
        return self._drawn

    def _legend_top(self, look: Look) -> float:
        return _MARGIN / 2 + (look.line + 2) * bool(self._titled and self.plot and self.plot.title)

    def _painted(self) -> QPixmap:
        """Kept, so that following the pointer over many thousands of points costs nothing."""
        if self._canvas is None or self._canvas.devicePixelRatio() != self.devicePixelRatio():
            plot, legend, look = self._laid_out()
            self._canvas = QPixmap(self.size() * self.devicePixelRatio())
            self._canvas.setDevicePixelRatio(self.devicePixelRatio())
            self._canvas.fill(look.paper)
            with QPainter(self._canvas) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                plot.paint(painter)
                painter.translate(_MARGIN, 0)
                legend.paint(painter, self._legend_top(look))
                if self._titled:
                    painter.setFont(look.bold)
                    painter.setPen(look.ink)
                    look.write(painter, 0, _MARGIN / 2, look.cut(plot.plot.title, 0.85 * self.width()))
        return self._canvas

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.plot is None:
                painter.fillRect(self.rect(), self.palette().base())
                return
            painter.drawPixmap(0, 0, self._painted())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            plot, _, look = self._laid_out()
            if self._spot is not None:
                painter.setPen(QPen(look.ink, 1.5))
                painter.drawEllipse(self._spot, 7, 7)
            self.dividers.paint(painter, plot.axes, look)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._forget()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self._forget()
        super().changeEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self._spot = None
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.plot is None or event.button() != Qt.MouseButton.LeftButton:
            return
        self.dividers.held = self.dividers.at(self._laid_out()[0].axes, event.position())
        if self.dividers.held is None and (found := self.pointed_at(event.position())) and found.target:
            (self.square_clicked if isinstance(self.plot, HeatMap) else self.point_clicked).emit(*found.target)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.plot is None:
            return
        axes = self._laid_out()[0].axes
        if self.dividers.held is not None:
            if self.dividers.drag(axes, event.position().x()):
                self.update()
                self.dividers_moved.emit(list(self.dividers.values))
            return
        on_divider = self.dividers.at(axes, event.position()) is not None
        self.setCursor(Qt.CursorShape.SplitHCursor if on_divider else Qt.CursorShape.ArrowCursor)
        found = None if on_divider else self.pointed_at(event.position())
        self._spot = found.spot if found else None
        QToolTip.showText(event.globalPosition().toPoint(), found.read_out if found else "", self)
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.dividers.held is not None:
            self.dividers.held = None
            self.dividers_dropped.emit(list(self.dividers.values))

    def _copy_image(self) -> None:
        if self.plot:
            QApplication.clipboard().setImage(PlotPicture([self.plot], self.caption).image())

    def _copy_data(self) -> None:
        if self.plot:
            copy_rows(plot_rows(self.plot))

    def _save_image(self, ending: str, kinds: str) -> None:
        plot, caption = self.plot, self.caption
        if plot and (path := asking.ask_save(self, "Save the Plot", plot.title, ending, kinds)):
            asking.write_file(self, path, lambda draft: draft.write_bytes(PlotPicture([plot], caption).content(ending)))

    def _save_data(self) -> None:
        plot = self.plot
        if plot and (path := asking.ask_save(self, "Save the Plot's Data", plot.title, ".csv", "CSV files (*.csv)")):
            asking.write_file(self, path, lambda draft: write_rows(draft, plot_rows(plot)))

"""A plot's frame: its title, legend and canvas, and copying or saving it as an image or as data."""

from collections.abc import Iterable
from html import escape

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QPainter, QPalette, QPixmap, QShowEvent
from PySide6.QtWidgets import QFrame, QToolTip, QVBoxLayout

from whitsim.evaluation.lines import STRATEGY_COLOUR
from whitsim.gui.plots.axes import NumberAxis
from whitsim.gui.plots.copying import OUT_OF_DATE, copy_actions
from whitsim.gui.widgets import flexible, is_dark, label, muted_colour

_STRATEGY_COLOUR_ON_DARK = "#56B4E9"
_MOST_IN_LEGEND = 8


def legible(colour: str) -> str:
    """The colour as it is drawn in the present theme."""
    return _STRATEGY_COLOUR_ON_DARK if colour == STRATEGY_COLOUR and is_dark() else colour


def key(colour: str, text: str, mark: str = "━━") -> str:
    """A legend entry, as markup that does not break across lines."""
    return f'<span style="color:{legible(colour)}">{mark}</span>&nbsp;{escape(text).replace(" ", "&nbsp;")}'


class PlotFrame(QFrame):
    """A subclass draws on `canvas`, and gives `redraw`, `hover` and `as_table`."""

    def __init__(self, bottom_axis: pg.AxisItem | None = None) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.caption = ""
        """What a picture of the plot must say once it has left the window."""
        self.out_of_date = False
        self.title, self.legend = label(bold=True, wrap=True), label(scale=0.9, wrap=True)
        self.legend.setTextFormat(Qt.TextFormat.RichText)
        self.bottom_axis, self.left_axis = bottom_axis or pg.AxisItem("bottom"), NumberAxis()
        self.canvas = pg.PlotWidget(axisItems={"bottom": self.bottom_axis, "left": self.left_axis}, enableMenu=False)
        # Even a hidden axis would otherwise lay out its label again at each change of range.
        for side in ("bottom", "top", "right"):
            self.canvas.getAxis(side).enableAutoSIPrefix(False)
        self.canvas.setMouseEnabled(False, False)
        self.canvas.hideButtons()
        self.canvas.getPlotItem().setContentsMargins(0, 6, 4, 0)
        self.canvas.disableAutoRange()
        self.canvas.showGrid(y=True, alpha=0.18)
        self.canvas.setMinimumSize(200, 90)
        self.canvas.setAcceptDrops(False)
        self.canvas.scene().sigMouseMoved.connect(self._take_mouse)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 5, 8, 3)
        layout.setSpacing(1)
        for widget in (self.title, self.legend, self.canvas):
            flexible(widget)
            layout.addWidget(widget, widget is self.canvas)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addActions(copy_actions(self, "plot", self.title.text, lambda: self.picture().toImage(), self.as_table))
        self._take_palette()

    def redraw(self) -> None:
        """Draw again in the present theme's colours."""
        raise NotImplementedError

    def hover(self, point: QPointF) -> tuple[str, list[tuple[str, str]]] | None:
        """The read-out at a point of the data: a heading, then each `key` with its value."""
        raise NotImplementedError

    def as_table(self) -> list[list[object]]:
        """What is drawn, under a header row."""
        raise NotImplementedError

    def show_legend(self, keys: list[str], remarks: Iterable[str] = (), most: int = _MOST_IN_LEGEND) -> None:
        remarks = [*remarks, "hover for the rest" * (len(keys) > most)]
        parts = [*keys[:most], *(f"<i>({escape(remark)})</i>" for remark in remarks if remark)]
        self.legend.setText(" &nbsp; ".join(parts))

    def picture(self) -> QPixmap:
        """The plot as it is shown, over its caption."""
        plot, caption = self.grab(), label(OUT_OF_DATE * self.out_of_date + self.caption, scale=0.85, wrap=True)
        caption.setMargin(6)
        caption.resize(self.width(), caption.heightForWidth(self.width()))
        picture = QPixmap(plot.width(), plot.height() + round(caption.height() * plot.devicePixelRatio()))
        picture.setDevicePixelRatio(plot.devicePixelRatio())
        with QPainter(picture) as painter:
            painter.drawPixmap(0, 0, plot)
            caption.render(painter, QPoint(0, self.height()))
        return picture

    def _take_mouse(self, position: QPointF) -> None:
        if (found := self.hover(self.canvas.getViewBox().mapSceneToView(position))) is None:
            QToolTip.hideText()
            return
        cell = '<tr><td>{}&nbsp;&nbsp;</td><td align="right" style="white-space:nowrap">{}</td></tr>'
        rows = "".join(cell.format(name, escape(value)) for name, value in found[1])
        place = self.canvas.mapToGlobal(self.canvas.mapFromScene(position))
        QToolTip.showText(place, f"<b>{escape(found[0])}</b><table>{rows}</table>", self.canvas)

    def _take_palette(self) -> None:
        self._paper = self.palette().color(QPalette.ColorGroup.Active, QPalette.ColorRole.Base)
        self.canvas.setBackground(self._paper)
        for axis in (self.bottom_axis, self.left_axis):
            axis.setPen(muted_colour())
            axis.setTextPen(muted_colour())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self._take_palette()
            self.redraw()
        super().changeEvent(event)

    def showEvent(self, event: QShowEvent) -> None:
        if self._paper != self.palette().color(QPalette.ColorGroup.Active, QPalette.ColorRole.Base):
            self._take_palette()
            self.redraw()

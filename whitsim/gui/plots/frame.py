"""The frame of every plot in the window: its title, legend, read-out under the pointer, and menu to copy or save it."""

from collections.abc import Callable, Iterable
from html import escape

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt
from PySide6.QtGui import QAction, QColor, QImage, QMouseEvent, QPainter, QPalette, QPixmap, QShowEvent
from PySide6.QtWidgets import QApplication, QFrame, QToolTip, QVBoxLayout, QWidget

from whitsim.drawing.chart_layout import BAND_OPACITY
from whitsim.drawing.colours import STRATEGY_COLOUR_ON_DARK
from whitsim.drawing.images import as_png
from whitsim.evaluation.colours import STRATEGY_COLOUR
from whitsim.files.saving import write_csv
from whitsim.gui import dialogs
from whitsim.gui.plots.canvas import PlotCanvas, translucent
from whitsim.gui.widgets import action, copy_rows, flexible, is_dark, label

OUT_OF_DATE = "Out of date. "
"""This heads a copy of results that are faded in the window, since the copy is not."""
_MOST_IN_LEGEND = 8

ReadOut = tuple[str, list[tuple[str, str]]]
"""A heading, and rows that each have a name and a value. The names are markup, such as a `legend_key`."""


def themed_colour(colour: str) -> str:
    """Give a colour as it is drawn in the present theme."""
    return STRATEGY_COLOUR_ON_DARK if colour == STRATEGY_COLOUR and is_dark() else colour


def legend_key(colour: str, text: str, mark: str = "━━") -> str:
    """Give a legend's entry, as markup that does not break across lines."""
    return f'<span style="color:{themed_colour(colour)}">{mark}</span>&nbsp;{escape(text).replace(" ", "&nbsp;")}'


def band_key(colour: str, text: str, layers: int) -> str:
    """Give a band's entry, which is darker for each band that lies beneath it."""
    shade = translucent(themed_colour(colour), 1 - (1 - BAND_OPACITY) ** layers)
    return legend_key(shade.name(QColor.NameFormat.HexArgb), text, "█")


def read_out_markup(read_out: ReadOut) -> str:
    heading, rows = read_out
    cell = '<tr style="white-space:nowrap"><td>{}&nbsp;&nbsp;</td><td align="right">{}</td></tr>'
    table = "".join(cell.format(name, escape(value)) for name, value in rows)
    return f"<qt>{f'<b>{escape(heading)}</b>' if heading else ''}<table>{table}</table></qt>"


def copy_actions(
    parent: QWidget,
    what: str,
    title: Callable[[], str],
    picture: Callable[[], QImage],
    table: Callable[[], list[list[object]]],
) -> list[QAction]:
    """Make the actions that copy and save a plot or a map. `table` gives a header row and then the data."""

    def save_image() -> None:
        if path := dialogs.ask_save(parent, f"Save the {what.title()}", title(), ".png", "Images (*.png)"):
            dialogs.write_file(parent, path, lambda draft: draft.write_bytes(as_png(picture())))

    def save_data() -> None:
        if path := dialogs.ask_save(parent, f"Save the {what.title()}'s Data", title(), ".csv", "CSV files (*.csv)"):
            header, *rows = table()
            dialogs.write_file(parent, path, lambda draft: write_csv(draft, list(map(str, header)), rows))

    return [
        action(parent, "Copy Image", lambda: QApplication.clipboard().setImage(picture())),
        action(parent, "Copy Data", lambda: copy_rows(table())),
        action(parent, "Save Image…", save_image),
        action(parent, "Save Data…", save_data),
    ]


class PlotFrame(QFrame):
    """A subclass draws on `canvas`, and gives `redraw`, `hover` and `as_table`. The mouse's events come here."""

    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setMouseTracking(True)
        self.caption = ""
        """What a picture of the plot must say once it has left the window."""
        self.out_of_date = False
        self.title, self.legend = label(bold=True, wrap=True), label(scale=0.9, wrap=True)
        self.legend.setTextFormat(Qt.TextFormat.RichText)
        self.legend.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        self.canvas = PlotCanvas()
        self.bottom_axis, self.left_axis = self.canvas.bottom_axis, self.canvas.left_axis
        self.canvas.take_palette(self.palette())
        self.canvas.viewport().installEventFilter(self)
        self.canvas.box.sigResized.connect(self._take_size)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(6, 5, 6, 2)
        self.column.setSpacing(1)
        for widget in (self.title, self.legend, self.canvas):
            flexible(widget)
            self.column.addWidget(widget, widget is self.canvas)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addActions(copy_actions(self, "plot", self.title.text, self.picture, self.as_table))

    def redraw(self) -> None:
        """Draw everything again, at the present size and in the present theme's colours."""
        raise NotImplementedError

    def hover(self, point: QPointF) -> ReadOut | None:
        """Give the read-out at a point in the axes' values."""
        raise NotImplementedError

    def as_table(self) -> list[list[object]]:
        """Give what is drawn, under a header row."""
        raise NotImplementedError

    def show_legend(self, keys: list[str], remarks: Iterable[str] = (), most: int = _MOST_IN_LEGEND) -> None:
        remarks = [*remarks, "hover for the rest" if len(keys) > most else ""]
        parts = [*keys[:most], *(f"<i>({escape(remark)})</i>" for remark in remarks if remark)]
        self.legend.setText(" &nbsp; ".join(parts))

    def picture(self) -> QImage:
        """Give the plot as it is shown, over its caption."""
        text = OUT_OF_DATE + self.caption if self.out_of_date else self.caption
        plot, caption = self.grab(), label(text, scale=0.85, wrap=True)
        caption.setMargin(6)
        caption.resize(self.width(), caption.heightForWidth(self.width()))
        picture = QPixmap(plot.width(), plot.height() + round(caption.height() * plot.devicePixelRatio()))
        picture.setDevicePixelRatio(plot.devicePixelRatio())
        with QPainter(picture) as painter:
            painter.drawPixmap(0, 0, plot)
            caption.render(painter, QPoint(0, self.height()))
        return picture.toImage()

    def value_at(self, place: QPointF) -> QPointF:
        """Give the axes' values at a pixel of the frame."""
        return QPointF(self.canvas.box.mapSceneToView(place - QPointF(self.canvas.pos())))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        is_on_canvas = self.canvas.geometry().contains(event.position().toPoint())
        if found := is_on_canvas and self.hover(self.value_at(event.position())):
            QToolTip.showText(event.globalPosition().toPoint(), read_out_markup(found), self)
        else:
            QToolTip.hideText()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # When the pointer rests, the canvas would answer with an empty tip, which hides the read-out.
        return event.type() == QEvent.Type.ToolTip

    def _take_size(self) -> None:
        self.redraw()

    def _take_palette(self) -> None:
        self.canvas.take_palette(self.palette())
        self.redraw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self._take_palette()
        super().changeEvent(event)

    def showEvent(self, event: QShowEvent) -> None:
        if self.canvas.paper != self.palette().color(QPalette.ColorGroup.Active, QPalette.ColorRole.Base):
            self._take_palette()

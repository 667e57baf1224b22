"""A finding's plot or heat map in the window, with points that can be picked and dividers that can be dragged."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QSize, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QImage, QMouseEvent
from PySide6.QtWidgets import QGraphicsItem, QSizePolicy, QToolTip

from whitsim.arrays import Floats
from whitsim.drawing.chart_layout import (
    BAND_OPACITY,
    MarkStyle,
    arrange_marks,
    back_to_front,
    heat_values,
    legend_entries,
    lone_points,
    obstacles_of,
    value_axis,
)
from whitsim.drawing.colours import DARK, LIGHT, colour_of
from whitsim.files.export.findings import plot_rows
from whitsim.gui import dialogs
from whitsim.gui.plots.axes import text_metrics
from whitsim.gui.plots.canvas import PlotCanvas, translucent
from whitsim.gui.plots.frame import PlotFrame, ReadOut, band_key, legend_key
from whitsim.gui.widgets import action, is_dark
from whitsim.presentation.plots import Axis, Guide, HeatMap, Marks, Plot, axis_range, format_on_axis, is_horizontal

_POINT_REACH, _DIVIDER_REACH, _DIVIDERS_APART = 10, 7, 3
"""In pixels: how near the pointer must be to a point and to a divider, and how near a divider may be to the next."""
_MOST_ROWS, _MOST_LEGEND_LINES = 14, 3
_SCREEN_SCALE = 1.2
"""Lines and points are this much heavier on a screen than on paper."""
_LINES = ("line", "dashes")


@dataclass(frozen=True)
class Hit:
    """What lies under the pointer."""

    read_out: ReadOut
    target: tuple[int, int] | None = None
    """What a click picks: a series and its point, or a heat map's row and column."""
    point: tuple[float, float] | None = None
    """The point to ring."""


class Dividers:
    """Upright lines that are dragged along the x axis, and cannot pass each other."""

    def __init__(self, canvas: PlotCanvas) -> None:
        self._canvas = canvas
        self._lines: list[pg.InfiniteLine] = []
        self.values: list[float] = []
        self.shown = True
        self.held: int | None = None

    def _places(self) -> list[float]:
        """One that lies beyond the plot waits at its edge, where it can be reached."""
        (low, high), pixel = self._canvas.box.viewRange()[0], self._canvas.pixel_size()[0]
        return [min(max(value, low + pixel), high - pixel) for value in self.values] if self.shown else []

    def near(self, x: float) -> int | None:
        gaps = [abs(place - x) / self._canvas.pixel_size()[0] for place in self._places()]
        return gaps.index(min(gaps)) if gaps and min(gaps) <= _DIVIDER_REACH else None

    def drag(self, x: float) -> bool:
        """Move the one that is held towards `x`, and say whether it moved."""
        if self.held is None or not self.shown:
            return False
        (low, high), pixel = self._canvas.box.viewRange()[0], self._canvas.pixel_size()[0]
        before, _, after = [low, *self._places(), high][self.held : self.held + 3]
        least, most = before + _DIVIDERS_APART * pixel, after - _DIVIDERS_APART * pixel
        # The value has no more figures than a pixel can tell.
        value = round(min(max(x, least), most), -math.floor(math.log10(pixel)))
        if least > most or value == self.values[self.held]:
            return False
        self.values[self.held] = value
        self.draw()
        return True

    def draw(self) -> None:
        places, pen = self._places(), self._canvas.pen((DARK if is_dark() else LIGHT).selection, 2)
        while len(self._lines) < len(places):
            self._lines.append(line := pg.InfiniteLine(markers=[("<|>", 0.95, 9)]))
            line.setZValue(100)
            self._canvas.box.addItem(line, ignoreBounds=True)
        for line, place in zip(self._lines, places, strict=False):
            line.setPen(pen)
            line.setPos(place)
        for index, line in enumerate(self._lines):
            line.setVisible(index < len(places))


class PlotView(PlotFrame):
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
        self.dividers = Dividers(self.canvas)
        self._series: list[Marks] = []
        self._bar_thickness = 0.0
        self._ring = pg.ScatterPlotItem(size=14, brush=None)
        self._ring.setZValue(100)
        self.canvas.box.addItem(self._ring, ignoreBounds=True)
        # The axes take in all that is drawn, and a point at their very edge should not be cut in half.
        self.canvas.box.setFlag(QGraphicsItem.GraphicsItemFlag.ItemClipsChildrenToShape, False)
        self.setMinimumSize(220, 130)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.insertAction(self.actions()[-1], action(self, "Save Drawing…", self._save_drawing))
        self.show_plot(None)

    def show_plot(self, plot: Plot | HeatMap | None, titled: bool = True) -> None:
        self.plot = plot
        self._series, self._bar_thickness = arrange_marks(plot) if isinstance(plot, Plot) else ([], 0)
        self._ring.hide()
        for each in self.actions():
            each.setEnabled(plot is not None)
        self.title.setText(plot.title if plot else "")
        self.title.setVisible(titled and bool(self.title.text()))
        self.legend.setVisible(bool(plot and legend_entries(plot)))
        self.canvas.show_axes(plot is not None)
        self.canvas.show_colour_bar(plot if isinstance(plot, HeatMap) else None)
        if plot:
            self.bottom_axis.describe(plot.x)
            self.left_axis.describe(plot.y)
            self.canvas.show_grid(value_axis(plot))
            # Categories read from the top down, as a table's rows do.
            self.canvas.set_view(axis_range(plot, "x"), axis_range(plot, "y"), downwards=bool(plot.y.categories))
        self.redraw()

    def set_dividers(self, values: Sequence[float]) -> None:
        """During a drag the pointer has the last word, so an owner may call this from `dividers_moved`."""
        if self.dividers.held is None or len(values) != len(self.dividers.values):
            self.dividers.values, self.dividers.held = sorted(map(float, values)), None
            self.dividers.draw()

    def place_of(self, x: float, y: float) -> QPointF:
        """Give the pixel at which these values of the axes are drawn."""
        self.column.activate()
        return QPointF(self.canvas.box.mapViewToScene(QPointF(x, y))) + QPointF(self.canvas.pos())

    def sizeHint(self) -> QSize:
        return QSize(480, 300)

    def hasHeightForWidth(self) -> bool:
        """A legend that wraps takes its room from the plot, and does not make the whole view taller."""
        return False

    def redraw(self) -> None:
        with self.canvas.drawing():
            if isinstance(self.plot, HeatMap):
                self._draw_heat_map(self.plot)
            elif self.plot:
                self._draw_plot(self.plot)
        self.dividers.draw()
        self._show_entries(legend_entries(self.plot) if self.plot else {})

    def _show_entries(self, entries: dict[str, list[Marks]]) -> None:
        """Show as many entries as fit in a few lines, so that a long legend does not squash the plot."""
        font, width = text_metrics(self.legend.font()), self.width() - 16
        sign_width, most_lines = font.width("━━    "), min(1 + self.height() // 140, _MOST_LEGEND_LINES)
        names = font.shorten_all(list(entries), width - sign_width)
        lines, used, fitting = 1, 0.0, 0
        for name in names:
            needed = sign_width + font.width(name)
            lines, used = (lines + 1, needed) if used and used + needed > width else (lines, used + needed)
            fitting += lines <= most_lines
        self.show_legend(list(map(_key, entries.values(), names)), most=fitting)

    def _draw_heat_map(self, heat: HeatMap) -> None:
        canvas, box = self.canvas, self.canvas.box
        canvas.draw_heat_map(heat)
        for column, row, text, ink in heat_values(
            heat, box.width(), box.height(), text_metrics(self.font()), is_dark()
        ):
            canvas.draw_text(QPointF(box.mapFromView(QPointF(column, row))), text, QColor(ink))

    def _draw_plot(self, plot: Plot) -> None:
        canvas, horizontal = self.canvas, is_horizontal(plot)
        for marks in back_to_front(self._series):
            self._draw_marks(marks, horizontal)
        if which := value_axis(plot):
            low, high = axis_range(plot, which)
            if low < 0 < high:
                canvas.draw_rule(Guide(which, 0), "solid")
        for guide in plot.guides:
            canvas.draw_rule(guide, in_front=True)
        if plot.guides or any(len(marks.labels) for marks in self._series):
            canvas.draw_labels(plot.guides, self._series, obstacles_of(self._series, horizontal))

    def _draw_marks(self, marks: Marks, horizontal: bool) -> None:
        canvas, style = self.canvas, MarkStyle.of(marks, is_dark())
        colour = QColor(style.colour)
        places, values = (marks.y, marks.x) if horizontal else (marks.x, marks.y)
        if marks.kind == "band" and marks.upper is not None:
            opacity = 1.3 * BAND_OPACITY if is_dark() else BAND_OPACITY
            canvas.draw_area(marks.x, marks.y, marks.upper, translucent(style.colour, opacity))
        elif marks.kind == "bars":
            canvas.draw_bars(places, np.zeros(len(places)), values, self._bar_thickness, QBrush(colour), horizontal)
        elif marks.kind in _LINES:
            canvas.draw_line(marks.x, marks.y, colour, _SCREEN_SCALE * style.line_width, style.dash)
            lone_x, lone_y = lone_points(marks.x, marks.y)
            canvas.draw_points(lone_x, lone_y, 4, colour)
        else:
            paint = translucent(style.colour, style.point_opacity)
            fill, outline = (None, paint) if marks.kind == "rings" else (paint, None)
            size = _SCREEN_SCALE * style.point_size
            canvas.draw_points(marks.x, marks.y, size, fill, outline, "s" if style.square else "o")
        if marks.errors:
            canvas.draw_error_bars(places, *marks.errors, canvas.ink if marks.kind == "bars" else colour, horizontal)

    def hover(self, point: QPointF) -> ReadOut | None:
        hit = self._hit(point)
        self._ring.setVisible(bool(hit and hit.point))
        if hit and hit.point:
            self._ring.setData(pos=[hit.point], pen=pg.mkPen(self.canvas.ink, width=1.5))
        return hit.read_out if hit else None

    def _hit(self, point: QPointF) -> Hit | None:
        plot = self.plot
        if isinstance(plot, HeatMap):
            return _hit_square(plot, point)
        reach = self.canvas.box.rect().adjusted(-_POINT_REACH, -_POINT_REACH, _POINT_REACH, _POINT_REACH)
        if plot is None or not reach.contains(self.canvas.box.mapFromView(point)):
            return None
        near = []
        for number, marks in enumerate(self._series):
            distances = self._distances(marks, point, is_horizontal(plot))
            if marks.kind != "band" and distances.min(initial=np.inf) < _POINT_REACH:
                # A point is picked before a line that passes through it.
                near.append((marks.kind in _LINES, distances.min(), number, int(distances.argmin())))
        if not near:
            return _hit_lines(plot, point.x(), None)
        is_on_line, _, number, index = min(near)
        return _hit_lines(plot, point.x(), (number, index)) if is_on_line else _hit_point(plot, number, index)

    def _distances(self, marks: Marks, point: QPointF, horizontal: bool) -> Floats:
        """Give the distance in pixels to each point, or to the nearest part of each bar."""
        across, up = marks.x - point.x(), marks.y - point.y()
        if marks.kind == "bars":
            aside, ends, at = (up, marks.x, point.x()) if horizontal else (across, marks.y, point.y())
            aside = np.maximum(abs(aside) - self._bar_thickness / 2, 0)
            beyond = np.clip(at, np.minimum(ends, 0), np.maximum(ends, 0)) - at
            across, up = (beyond, aside) if horizontal else (aside, beyond)
        width, height = self.canvas.pixel_size()
        distances = np.hypot(across / width, up / height)
        return np.where(np.isnan(distances), np.inf, distances)

    def _divider_at(self, place: QPointF) -> int | None:
        is_on_canvas = self.canvas.geometry().contains(place.toPoint())
        return self.dividers.near(self.value_at(place).x()) if self.plot and is_on_canvas else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        self.dividers.held = self._divider_at(event.position())
        if self.dividers.held is None and (hit := self._hit(self.value_at(event.position()))) and hit.target:
            (self.square_clicked if isinstance(self.plot, HeatMap) else self.point_clicked).emit(*hit.target)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.dividers.held is not None:
            if self.dividers.drag(self.value_at(event.position()).x()):
                self.dividers_moved.emit(list(self.dividers.values))
        elif self._divider_at(event.position()) is not None:
            self.setCursor(Qt.CursorShape.SplitHCursor)
            self._ring.hide()
            QToolTip.hideText()
        else:
            self.unsetCursor()
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.dividers.held is not None:
            self.dividers.held = None
            self.dividers_dropped.emit(list(self.dividers.values))

    def leaveEvent(self, event: QEvent) -> None:
        self._ring.hide()

    def as_table(self) -> list[list[object]]:
        return [list(row) for row in plot_rows(self.plot)] if self.plot else [[]]

    def picture(self) -> QImage:
        """Give the plot as it is drawn for paper, which does not depend on the window's size or colours."""
        return QImage.fromData(self._file_content(".png"))

    def _file_content(self, ending: str) -> bytes:
        # matplotlib is slow to load, so it waits until a picture is asked for.
        from whitsim.drawing.figures import plots_picture

        return plots_picture([self.plot] if self.plot else [], self.caption, ending)

    def _save_drawing(self) -> None:
        if path := dialogs.ask_save(self, "Save the Plot", self.title.text(), ".svg", "SVG drawings (*.svg)"):
            dialogs.write_file(self, path, lambda draft: draft.write_bytes(self._file_content(".svg")))


def _key(series: Sequence[Marks], name: str) -> str:
    """Give the legend's entry for the series that share a name."""
    if series[0].kind == "band":
        return band_key(colour_of(series[0].colour), name, layers=sum(marks.kind == "band" for marks in series))
    return legend_key(colour_of(series[0].colour), name, "".join(dict.fromkeys(map(_sign, series))))


def _sign(marks: Marks) -> str:
    style = MarkStyle.of(marks)
    if marks.kind in _LINES:
        return {"solid": "━━", "dashed": "╍╍", "dotted": "┉┉", "dashdot": "━·"}[style.dash]
    if marks.kind == "rings":
        return "□" if style.square else "○"
    return "●" if marks.kind == "points" and not style.square else "■"


def _row(axis: Axis, value: float) -> tuple[str, str]:
    return escape(axis.label), format_on_axis(value, axis)


def _hit_square(heat: HeatMap, point: QPointF) -> Hit | None:
    row, column = round(point.y()), round(point.x())
    if not (0 <= row < heat.values.shape[0] and 0 <= column < heat.values.shape[1]):
        return None
    value = heat.values[row, column]
    rows = [_row(heat.x, column), _row(heat.y, row), _row(heat.scale, value)]
    return Hit(("", rows), (row, column) if np.isfinite(value) else None)


def _hit_point(plot: Plot, number: int, index: int) -> Hit:
    marks = plot.marks[number]
    x, y = marks.x[index], marks.y[index]
    rows = [_row(plot.x, x), _row(plot.y, y)]
    if marks.errors:
        axis = plot.x if is_horizontal(plot) else plot.y
        rows.append(("Range", " to ".join(format_on_axis(end[index], axis) for end in marks.errors)))
    heading = ": ".join(filter(None, [marks.name, *marks.labels[index : index + 1]]))
    return Hit((heading, rows), (number, index), None if marks.kind == "bars" else (x, y))


def _hit_lines(plot: Plot, x: float, target: tuple[int, int] | None) -> Hit | None:
    """Read out every line and band at the nearest value of x that any of them has."""
    series = [marks for marks in plot.marks if marks.kind in (*_LINES, "band") and np.isfinite(marks.x).any()]
    if not series:
        return None
    indices = [int(np.nanargmin(abs(marks.x - x))) for marks in series]
    nearest = min((marks.x[index] for marks, index in zip(series, indices, strict=True)), key=lambda at: abs(at - x))
    rows = []
    for marks, index in zip(series, indices, strict=True):
        if marks.x[index] == nearest:
            ends = [marks.y[index]] if marks.upper is None else [marks.y[index], marks.upper[index]]
            key = legend_key(colour_of(marks.colour), marks.name or plot.y.label, "■")
            rows.append((key, " to ".join(format_on_axis(end, plot.y) for end in ends)))
    heading = ": ".join(filter(None, [plot.x.label, format_on_axis(nearest, plot.x)]))
    return Hit((heading, rows[:_MOST_ROWS]), target)

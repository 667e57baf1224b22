"""The pyqtgraph canvas under every plot in the window, with a method for each thing that can be drawn on it.

A plot draws all of itself inside `with canvas.drawing():`. The canvas keeps its items from one drawing to the next and
hides those that are not needed, since making an item is slow and freeing one can crash Qt.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QInputEvent, QPainter, QPainterPath, QPalette, QPen, QResizeEvent
from PySide6.QtWidgets import QGraphicsEllipseItem, QGraphicsItem, QGraphicsPathItem, QGraphicsSimpleTextItem

from whitsim.arrays import Floats
from whitsim.drawing.chart_layout import LabelPlacer, Obstacle, Range
from whitsim.drawing.colours import ramp_stops
from whitsim.gui.plots.axes import PlotAxis, text_metrics
from whitsim.gui.widgets import is_dark, muted_colour
from whitsim.presentation.plots import Guide, HeatMap, Marks, heat_range, round_ticks

_DASHES = {
    "solid": Qt.PenStyle.SolidLine,
    "dashed": Qt.PenStyle.DashLine,
    "dotted": Qt.PenStyle.DotLine,
    "dashdot": Qt.PenStyle.DashDotLine,
}
_DEPTHS = {"image": -5, "area": -4, "bars": -3, "rule": -2, "error bars": -1, "points": 0, "line": 1}
"""The order from back to front. Among items of one kind, the later lies on top."""
_IN_FRONT, _TEXT_DEPTH = 5, 1000
_LONG_LINE, _MANY_CORNERS = 100, 300
_FULL_TURN = 360 * 16
"""Qt measures an ellipse's angles in sixteenths of a degree."""


def translucent(colour: str, opacity: float) -> QColor:
    made = QColor(colour)
    made.setAlphaF(opacity)
    return made


class _Line(pg.PlotCurveItem):  # type: ignore[misc]
    def boundingRect(self) -> QRectF:
        """Claim all that is in view, since measuring a line takes as long as drawing it."""
        box = self.getViewBox()
        return QRectF(box.viewRect()) if box else QRectF()


class _Area(QGraphicsPathItem):
    def paint(self, painter: QPainter, *rest: Any) -> None:
        # Smoothing a long, jagged edge is slow, and does not show.
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, self.path().elementCount() < _MANY_CORNERS)
        super().paint(painter, *rest)


class _Wedge(QGraphicsEllipseItem):
    def paint(self, painter: QPainter, *rest: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        super().paint(painter, *rest)


class _Text(QGraphicsSimpleTextItem):
    backing: QColor | None = None

    def paint(self, painter: QPainter, *rest: Any) -> None:
        if self.backing is not None:
            painter.fillRect(self.boundingRect(), self.backing)
        super().paint(painter, *rest)


class PlotCanvas(pg.PlotWidget):  # type: ignore[misc]
    """Positions are in the axes' values, except for text and wedges, which are in pixels within `box`."""

    _is_built = False

    def __init__(self) -> None:
        bottom, left = PlotAxis("bottom"), PlotAxis("left")
        super().__init__(axisItems={"bottom": bottom, "left": left}, enableMenu=False)
        self.bottom_axis, self.left_axis, self.box = bottom, left, self.getViewBox()
        self.pools: defaultdict[str, list[Any]] = defaultdict(list)
        """The items of each kind, in the order in which they were drawn, followed by any that are hidden."""
        self._used: Counter[str] = Counter()
        self._looks: dict[tuple[str, int], object] = {}
        self._colour_bar: pg.ColorBarItem | None = None
        # Even a hidden axis would otherwise lay out its title again at each change of range.
        for side in ("top", "right"):
            self.getAxis(side).enableAutoSIPrefix(False)
        for axis in (bottom, left):
            axis.setZValue(self.box.zValue() - 1)
        self.hideButtons()
        self.disableAutoRange()
        self.show_grid("y")
        self.setMinimumSize(200, 70)
        self.setAcceptDrops(False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.box.sigRangeChanged.connect(self._fit_axes)
        self._is_built = True

    def take_palette(self, palette: QPalette) -> None:
        self.paper = palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Base)
        self.ink = palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Text)
        self.setBackground(self.paper)
        for axis in (self.bottom_axis, self.left_axis):
            axis.setPen(muted_colour())
            axis.setTextPen(muted_colour())

    def show_grid(self, which: str | None) -> None:
        """Draw grid lines at the ticks of axis "x" or "y", or of neither."""
        for name, axis in (("x", self.bottom_axis), ("y", self.left_axis)):
            if axis.grid != (opacity := 46 if name == which else False):
                axis.setGrid(opacity)

    def show_axes(self, shown: bool) -> None:
        for side in ("left", "bottom"):
            # Showing an axis lays out its ticks again, even if it was in view.
            if self.getAxis(side).isVisible() != shown:
                self.showAxis(side, shown)

    def set_view(self, x_range: Range, y_range: Range, downwards: bool = False) -> None:
        """Set the ranges, and fit the axes to them. Call it after describing the axes and before drawing."""
        self.box.invertY(downwards)
        self.box.setRange(xRange=x_range, yRange=y_range, padding=0)
        self._fit_axes()

    def _fit_axes(self) -> None:
        room = width, height = self.width(), self.height()
        x_range, y_range = (tuple(each) for each in self.box.viewRange())
        top = text_metrics(self.font()).line_height / 2
        # Each axis takes from the other's length, so the upright one is fitted again once the level one is known.
        for _ in range(2):
            self.left_axis.fit(y_range, height - top - self.bottom_axis.maximumHeight() - 4, room)
            left = self.left_axis.maximumWidth()
            right = self._colour_bar.maximumWidth() if self._colour_bar and self._colour_bar.isVisible() else 0
            length = max(width - left - right - 12, 1)
            self.bottom_axis.fit(x_range, length, room)
        before, after = self.bottom_axis.overhang(x_range, length)
        layout = self.getPlotItem().layout
        margins = max(math.ceil(before - left), 2), top, max(math.ceil(after - right) + 1, 4), 2
        if margins != layout.getContentsMargins():
            layout.setContentsMargins(*margins)
        layout.activate()
        # Left until the plot is painted, this would ask for a second painting.
        self.box.prepareForPaint()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._is_built:
            self._fit_axes()

    def viewportEvent(self, event: QEvent) -> bool:
        """Leave the mouse to the frame. pyqtgraph would pan and zoom, and keep the wheel from a page that scrolls."""
        return False if isinstance(event, QInputEvent) else bool(super().viewportEvent(event))

    def pixel_size(self) -> tuple[float, float]:
        """Give the width and height of a pixel, in the axes' values."""
        view = self.box.viewRect()
        return view.width() / max(self.box.width(), 1), view.height() / max(self.box.height(), 1)

    @contextmanager
    def drawing(self) -> Iterator[None]:
        """Replace all that was drawn with what is drawn inside the block."""
        self._used.clear()
        yield
        for kind, items in self.pools.items():
            for item in items[self._used[kind] :]:
                item.hide()

    def _item(self, kind: str, make: Callable[[], Any], *look: object, in_front: bool = False) -> Any:
        """Show the next item of a kind, and give it to be set up; or give None if it already has this look."""
        items, index = self.pools[kind], self._used[kind]
        self._used[kind] += 1
        if index == len(items):
            items.append(make())
            if kind in _DEPTHS:
                self.box.addItem(items[index], ignoreBounds=True)
            else:
                items[index].setParentItem(self.box)
        item = items[index]
        item.setZValue(_DEPTHS[kind] + _IN_FRONT * in_front if kind in _DEPTHS else _TEXT_DEPTH + (kind == "text"))
        item.show()
        look = tuple(each.tobytes() if isinstance(each, np.ndarray) else each for each in look)
        if look == self._looks.get((kind, index)):
            return None
        self._looks[kind, index] = look
        return item

    def pen(self, colour: str | QColor, width: float = 1, dash: str = "solid") -> QPen:
        # A cosmetic pen is measured in the screen's own pixels, so a dense screen would otherwise halve the lines.
        pen = QPen(QColor(colour), width * self.devicePixelRatioF(), _DASHES[dash])
        pen.setCosmetic(True)
        return pen

    def draw_line(
        self, x: Floats, y: Floats, colour: str | QColor, width: float, dash: str = "solid", in_front: bool = False
    ) -> None:
        """Draw a line, with a gap at each NaN."""
        pen = self.pen(colour, width, dash)
        if line := self._item("line", lambda: _Line(antialias=True), x, y, pen, in_front=in_front):
            # Qt strokes a thick, jagged path slowly. As separate segments it is quick, but loses its dashes.
            line.setSegmentedLineMode("on" if len(x) >= _LONG_LINE and dash == "solid" else "off")
            line.setData(x, y, pen=pen, connect="finite")

    def draw_points(
        self,
        x: Floats,
        y: Floats,
        size: float,
        fill: QColor | list[QColor] | None,
        outline: QColor | None = None,
        symbol: str = "o",
        in_front: bool = False,
    ) -> None:
        """Draw one of pyqtgraph's symbols at each point, with one fill or a fill for each."""
        known = np.isfinite(x + y)
        if not known.any():
            return
        if points := self._item("points", _Points, x, y, size, fill, outline, symbol, in_front=in_front):
            brush = [each for each, kept in zip(fill, known, strict=True) if kept] if isinstance(fill, list) else fill
            pen = None if outline is None else pg.mkPen(outline, width=1.4)
            points.setData(x[known], y[known], size=size, brush=brush, pen=pen, symbol=symbol)

    def draw_area(self, x: Floats, lower: Floats, upper: Floats, fill: QColor, lone_width: float = 0) -> None:
        """Fill between two edges, with a gap at each NaN. A point between gaps is widened to `lone_width`."""
        if area := self._item("area", _Area, x, lower, upper, fill, lone_width):
            path, known = QPainterPath(), np.flatnonzero(np.isfinite(x + lower + upper))
            for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1) if len(known) else ():
                across = x[run] + (np.array([-0.5, 0.5]) * lone_width if len(run) == 1 else 0)
                edges = [np.broadcast_to(edge[run], across.shape) for edge in (lower, upper)]
                path.addPath(pg.arrayToQPath(np.append(across, across[::-1]), np.append(edges[0], edges[1][::-1])))
            area.setPath(path)
            area.setPen(Qt.PenStyle.NoPen)
            area.setBrush(fill)

    def draw_bars(
        self, places: Floats, bases: Floats, ends: Floats, thickness: float, fill: QBrush, horizontal: bool = False
    ) -> None:
        """Draw a bar from its base to its end at each place. None is thinner than a pixel."""
        known = np.isfinite(places + bases + ends)
        thickness = max(thickness, self.pixel_size()[horizontal])
        if not known.any():
            return
        if bars := self._item("bars", _new_bars, places, bases, ends, thickness, fill, horizontal):
            side, along = "yx" if horizontal else "xy"
            corners = {f"{side}0": places - thickness / 2, f"{side}1": places + thickness / 2}
            corners |= {f"{along}0": bases, f"{along}1": ends}
            bars.setOpts(**{name: values[known] for name, values in corners.items()}, brush=fill)

    def draw_error_bars(self, places: Floats, low: Floats, high: Floats, colour: QColor, horizontal: bool) -> None:
        known, cap = np.isfinite(places + low + high), 6 * self.pixel_size()[horizontal]
        if not known.any():
            return
        if bars := self._item("error bars", pg.ErrorBarItem, places, low, high, colour, horizontal, cap):
            places, middles, lengths = places[known], (low + high)[known] / 2, (high - low)[known]
            if horizontal:
                bars.setData(x=middles, y=places, width=lengths, height=None, beam=cap, pen=self.pen(colour))
            else:
                bars.setData(x=places, y=middles, width=None, height=lengths, beam=cap, pen=self.pen(colour))

    def draw_rule(self, guide: Guide, dash: str = "dashed", in_front: bool = False) -> None:
        """Draw a guide's line right across the plot. `draw_labels` writes its label."""
        pen = self.pen(muted_colour(), 1, dash)
        if math.isfinite(guide.value) and (rule := self._item("rule", pg.InfiniteLine, guide, pen, in_front=in_front)):
            rule.setPen(pen)
            rule.setAngle(90 if guide.axis == "x" else 0)
            rule.setPos(guide.value)

    def draw_heat_map(self, heat: HeatMap) -> None:
        rows, columns = heat.values.shape
        if not heat.values.size:
            return
        if image := self._item("image", lambda: pg.ImageItem(axisOrder="row-major"), heat, is_dark()):
            values = np.where(np.isfinite(heat.values), heat.values, np.nan)
            image.setImage(values, levels=heat_range(heat), lut=_colour_map(heat).getLookupTable(nPts=256))
            image.setRect(QRectF(-0.5, -0.5, columns, rows))
        if max(self.pixel_size()) < 1 / 8:
            # Lines of the paper's colour part the squares.
            across = [(x, row - 0.5) for row in range(1, rows) for x in (-0.5, columns - 0.5, np.nan)]
            down = [(column - 0.5, y) for column in range(1, columns) for y in (-0.5, rows - 0.5, np.nan)]
            x, y = np.reshape(across + down, (-1, 2)).T
            self.draw_line(x, y, self.paper, 1)

    def show_colour_bar(self, heat: HeatMap | None) -> None:
        """Put a heat map's scale beside the plot, or take it away. Call it before `set_view`."""
        if heat and self._colour_bar is None:
            self._colour_bar = pg.ColorBarItem(width=12, interactive=False)
            self.getPlotItem().layout.addItem(self._colour_bar, 2, 3)
        if (bar := self._colour_bar) is None:
            return
        bar.setVisible(heat is not None)
        if heat is None:
            bar.setFixedWidth(0)
            return
        font, ticks = text_metrics(self.font()), round_ticks(heat.scale, *heat_range(heat), 6)
        title = font.title(heat.scale.label, max(self.height() - 2 * font.line_height, 100)).split("\n")
        bar.setColorMap(_colour_map(heat))
        bar.setLevels(heat_range(heat))
        for side in ("left", "right", "top", "bottom"):
            bar.getAxis(side).setPen(self.paper)
        bar.axis.setTextPen(muted_colour())
        bar.axis.setTicks([list(ticks.items())])
        bar.axis.setStyle(hideOverlappingLabels=False)
        bar.axis.enableAutoSIPrefix(False)
        bar.axis.setLabel("<br>".join(map(escape, title)))
        bar.axis.setWidth(max(map(font.width, ticks.values()), default=0) + font.line_height * len(title) + 10)
        bar.layout.setContentsMargins(8, 0, 2, 0)
        bar.setFixedWidth(bar.axis.maximumWidth() + 24)

    def draw_wedge(self, disc: QRectF, start: float, end: float, fill: QColor) -> None:
        """Draw a slice of a pie, between two shares of a turn clockwise from the top."""
        if wedge := self._item("wedge", _Wedge, disc, start, end, fill, self.paper):
            wedge.setRect(disc)
            wedge.setStartAngle(round(_FULL_TURN * (0.25 - end)))
            wedge.setSpanAngle(round(_FULL_TURN * (end - start)))
            wedge.setBrush(fill)
            wedge.setPen(QPen(self.paper))

    def draw_text(
        self, centre: QPointF, text: str, colour: QColor, font: QFont | None = None, backed: bool = False
    ) -> None:
        """Write plain text. If it is backed, it fades what lies beneath it."""
        font, backing = font or self.font(), translucent(self.paper.name(), 0.6) if backed else None
        if item := self._item("text", _Text, centre, text, colour, font, backing):
            item.backing = backing
            item.setFont(font)
            item.setText(text)
            item.setBrush(colour)
            item.setPos(centre - item.boundingRect().center())
            item.update()

    def draw_labels(self, guides: Sequence[Guide], series: Sequence[Marks], obstacles: Sequence[Obstacle]) -> None:
        """Write the labels of guides and of points where they hide least of the obstacles."""
        size, (x_range, y_range), font = self.box.size(), self.box.viewRange(), QFont(self.font())
        if size.isEmpty():
            return
        font.setPointSizeF(0.9 * font.pointSizeF())
        y_range = y_range[::-1] if self.box.yInverted() else y_range
        placer = LabelPlacer((size.width(), size.height()), x_range, y_range, text_metrics(font))
        for label in placer.place(guides, series, obstacles):
            self.draw_text(QPointF(*label.centre), label.text, self.ink, font, label.backed)
            if label.leader is not None:
                ends = [self.box.mapToView(QPointF(*end)).toTuple() for end in label.leader.tolist()]
                x, y = np.transpose(ends)
                self.draw_line(x, y, muted_colour(), 1)


class _Points(pg.ScatterPlotItem):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        # They are kept as an image, so that following the pointer over many thousands of points costs nothing.
        self.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)


def _new_bars() -> pg.BarGraphItem:
    return pg.BarGraphItem(x0=[0], x1=[0], y0=[0], y1=[0], pen=pg.mkPen(None))


def _colour_map(heat: HeatMap) -> pg.ColorMap:
    return pg.ColorMap(None, list(ramp_stops(heat.diverging, is_dark())))

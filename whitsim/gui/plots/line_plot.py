"""Lines against time, or against any number."""

from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt

from whitsim.arrays import Flags, Floats
from whitsim.evaluation.lines import BASELINE_COLOUR
from whitsim.gui.plots.axes import TimeAxis
from whitsim.gui.plots.copying import OUT_OF_DATE
from whitsim.gui.plots.frame import PlotFrame, key, legible
from whitsim.gui.plots.overlays import Band, Guide, Overlays, band_colour
from whitsim.model.calendar import Calendar
from whitsim.model.variables import Period
from whitsim.presentation.formatting import format_change, format_number

_MANY_POINTS = 100


@dataclass(frozen=True, eq=False)
class Curve:
    name: str
    colour: str
    values: Floats
    thick: bool = True
    dashed: bool = False
    in_legend: bool = True
    in_front: bool = False
    is_median: bool = False
    has_gaps: bool = False
    """A point between two gaps, which no line would show, is drawn as a dot."""


@dataclass(frozen=True, eq=False)
class Series:
    """Curves over the same points."""

    title: str
    """With the unit."""
    x: Floats
    x_words: list[str]
    curves: list[Curve]
    x_title: str = "Time"
    as_change: bool = False
    """The values are percentage changes."""
    remarks: tuple[str, ...] = ()
    caption: str = ""
    bands: tuple[Band, ...] = ()
    guides: tuple[Guide, ...] = ()
    last_apart: bool = False
    """The last point is not like the others, as a year cut short is not, so no line joins it to them."""
    room: tuple[float, ...] = ()
    """Values that the axis takes in, though nothing is drawn there."""

    def extent(self) -> tuple[float, float]:
        """It always takes in 0."""
        edges = [edge for band in self.bands for edge in (band.lower, band.upper)]
        levels = [0, *self.room, *(guide.at for guide in self.guides if not guide.upright)]
        values = np.concatenate([levels, *edges, *(curve.values for curve in self.curves)])
        return float(np.nanmin(values)), float(np.nanmax(values))


class _Line(pg.PlotCurveItem):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(antialias=True)
        self._drawn: object = None

    def show_curve(self, curve: Curve, series: Series, density: float) -> None:
        """An edit leaves the baseline's lines as they were, and they then keep their paths."""
        many, colour = len(series.x) >= _MANY_POINTS, legible(curve.colour)
        # These pens are measured in the screen's own pixels, so a dense screen would halve the lines.
        width = (2.4 if curve.thick and not many else 1.35) * density
        drawn = series.x.tobytes(), curve.values.tobytes(), series.last_apart, colour, width, curve.dashed
        if drawn != self._drawn:
            self._drawn = drawn
            pen = pg.mkPen(colour, width=width, style=Qt.PenStyle.DashLine if curve.dashed else Qt.PenStyle.SolidLine)
            # Qt strokes a thick, jagged path slowly; as separate segments it is quick, but loses its dashes.
            self.setSegmentedLineMode("on" if many and not curve.dashed else "off")
            self.setData(series.x, curve.values, pen=pen, connect=_links(curve) if series.last_apart else "finite")
        self.setZValue(curve.in_front)
        self.show()

    def boundingRect(self) -> QRectF:
        """All that is in view, since measuring a line takes as long as drawing it."""
        box = self.getViewBox()
        return QRectF(box.viewRect()) if box else QRectF()


class LinePlot(PlotFrame):
    def __init__(self, bottom_axis: pg.AxisItem | None = None) -> None:
        super().__init__(bottom_axis)
        self.series = Series("", np.zeros(0), [], [])
        self.items: list[_Line] = []
        self.overlays = Overlays(self.canvas)
        self._points = pg.ScatterPlotItem(pen=None, size=8)
        self._cursor = pg.InfiniteLine(pen=pg.mkPen("#999999", style=Qt.PenStyle.DotLine))
        self._cursor.hide()
        self.canvas.addItem(self._points)
        self.canvas.addItem(self._cursor)
        self.canvas.viewport().installEventFilter(self)
        self.canvas.getViewBox().sigResized.connect(self._place_words)

    def show_series(self, series: Series, x_range: tuple[float, float] | None = None) -> None:
        """The value axis always takes in 0."""
        self.series, self.caption = series, series.caption
        self.title.setText(series.title)
        self.left_axis.signed_percent = series.as_change
        low, high = series.extent()
        if high - low < (1e-7 if series.as_change else 1e-30):
            low, high = -1 if series.as_change else 0, 1
        first, last = x_range or (series.x.min(), series.x.max())
        reach, margin = max(0.03 * (last - first), 0.5), 0.07 * (high - low)
        self.canvas.setRange(xRange=(first - reach, last + reach), yRange=(low - margin / 2, high + margin), padding=0)
        # Left until the plot is painted, this would ask for a second painting.
        self.canvas.getViewBox().prepareForPaint()
        self.redraw()

    def redraw(self) -> None:
        series = self.series
        while len(self.items) < len(series.curves):
            self.items.append(_Line())
            self.canvas.addItem(self.items[-1])
        for item in self.items[len(series.curves) :]:
            item.hide()
        for item, curve in zip(self.items, series.curves, strict=False):
            item.show_curve(curve, series, self.devicePixelRatioF())
        is_lone = len(series.x) == 1 or series.last_apart
        lone = [curve for curve in series.curves if is_lone and np.isfinite(curve.values[-1])]
        spots = [{"pos": (series.x[-1], each.values[-1]), "brush": legible(each.colour)} for each in lone]
        spots += [
            {"pos": (series.x[at], each.values[at]), "brush": legible(each.colour)}
            for each in series.curves
            if each.has_gaps
            for at in np.flatnonzero(_between_gaps(each))
        ]
        if spots or len(self._points.data):
            self._points.setData(spots)
        self.overlays.show_bands(series.x, series.bands, len(series.x) - series.last_apart)
        self.overlays.show_guides(series.guides)
        self._place_words()
        keys = [_key(curve) for curve in series.curves if curve.in_legend]
        keys[_after_banded(series) : _after_banded(series)] = _band_keys(series)[::-1]
        self.show_legend(keys, series.remarks)

    def _place_words(self) -> None:
        self.overlays.keep_clear(self.series.x, [curve.values for curve in self.series.curves])

    def hover(self, point: QPointF) -> tuple[str, list[tuple[str, str]]] | None:
        series = self.series
        if not len(series.x):
            return None
        at = int(np.abs(series.x - point.x()).argmin())
        self._cursor.setPos(series.x[at])
        self._cursor.show()

        def words(value: float) -> str:
            return format_change(value / 100) if series.as_change else format_number(value)

        rows = [(_key(curve), words(curve.values[at])) for curve in series.curves]
        rows[_after_banded(series) : _after_banded(series)] = [
            (name, f"{words(band.lower[at])} to {words(band.upper[at])}")
            for name, band in zip(_band_keys(series), series.bands, strict=True)
            if band.lower[at] < band.upper[at]
        ][::-1]
        levels = [(key(BASELINE_COLOUR, each.name, "╍╍"), words(each.at)) for each in series.guides if not each.upright]
        return series.x_words[at], rows + levels

    def as_table(self) -> list[list[object]]:
        series = self.series
        columns = [(curve.name + ", median" * curve.is_median, curve.values) for curve in series.curves]
        columns += [edge for band in series.bands for edge in zip(band.ends, (band.lower, band.upper), strict=True)]
        columns += [(each.name, np.full(len(series.x), each.at)) for each in series.guides if not each.upright]
        title = OUT_OF_DATE * self.out_of_date + series.title
        header: list[object] = [series.x_title, *(f"{title}: {name}" for name, _ in columns)]
        return [header, *map(list, zip(series.x_words, *(values.tolist() for _, values in columns), strict=True))]

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # When the pointer rests, the canvas would answer with an empty tip, which hides the read-out.
        return event.type() == QEvent.Type.ToolTip

    def leaveEvent(self, event: QEvent) -> None:
        self._cursor.hide()
        super().leaveEvent(event)


def _key(curve: Curve) -> str:
    return key(curve.colour, curve.name, "╍╍" if curve.dashed else "━━")


def _after_banded(series: Series) -> int:
    """Bands are listed after the curve that they belong to: the one in front, or else the first."""
    return 1 + next((index for index, curve in enumerate(series.curves) if curve.in_front), 0)


def _band_keys(series: Series) -> list[str]:
    return [key(band_colour(band, depth), band.name, "█") for depth, band in enumerate(series.bands)]


def _between_gaps(curve: Curve) -> Flags:
    known = np.pad(np.isfinite(curve.values), 1)
    return np.asarray(known[1:-1] & ~known[:-2] & ~known[2:])


def _links(curve: Curve) -> Flags:
    """Whether each point is joined to the next, where the last stands apart."""
    known = np.isfinite(curve.values)
    known[-1] = False
    return np.append(known[:-1] & known[1:], False)


class TimePlot(LinePlot):
    """Its points are months; a fishing year stands at its first."""

    def __init__(self) -> None:
        super().__init__(TimeAxis())

    def show_over(self, series: Series, calendar: Calendar, by: Period) -> None:
        self.bottom_axis.show_time(calendar, by)
        last = calendar.start + 12 * (len(calendar.fishing_years) - 1) if by == "year" else calendar.end
        self.show_series(series, (calendar.start, last))

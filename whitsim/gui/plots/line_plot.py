"""Lines against time, or against any number, for the dashboard and the editors."""

from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF
from PySide6.QtGui import QColor

from whitsim.arrays import Floats
from whitsim.drawing.chart_layout import BAND_OPACITY, Obstacle, lone_points
from whitsim.evaluation.colours import BASELINE_COLOUR
from whitsim.gui.plots.canvas import translucent
from whitsim.gui.plots.frame import OUT_OF_DATE, PlotFrame, ReadOut, band_key, legend_key, themed_colour
from whitsim.model.calendar import Calendar
from whitsim.model.variables import Period
from whitsim.presentation.formatting import format_change, format_number
from whitsim.presentation.plots import Guide

_MANY_POINTS = 100


@dataclass(frozen=True, eq=False)
class Curve:
    """One line, with a value for each point of its `Series`."""

    name: str
    colour: str
    values: Floats
    thick: bool = True
    dashed: bool = False
    in_legend: bool = True
    in_front: bool = False
    is_median: bool = False
    has_gaps: bool = False
    """Whether to draw a dot at each point between two gaps, which no line would show."""


@dataclass(frozen=True, eq=False)
class Band:
    """A shaded range. Bands lie one within another, and are given with the widest first."""

    name: str
    colour: str
    lower: Floats
    upper: Floats
    ends: tuple[str, str]
    """The names of its edges, for a table."""


@dataclass(frozen=True)
class ReferenceLine:
    """A named line across the plot, at one value."""

    name: str
    at: float
    upright: bool = False
    """Whether it stands at a place on the bottom axis."""
    dotted: bool = False


@dataclass(frozen=True, eq=False)
class Series:
    """Curves over the same points."""

    title: str
    """The title, with the unit."""
    x: Floats
    x_labels: list[str]
    curves: list[Curve]
    x_title: str = "Time"
    as_change: bool = False
    """Whether the values are percentage changes."""
    remarks: tuple[str, ...] = ()
    caption: str = ""
    bands: tuple[Band, ...] = ()
    guides: tuple[ReferenceLine, ...] = ()
    last_apart: bool = False
    """Whether the last point is unlike the others, as a year cut short is, so that no line joins it to them."""
    room: tuple[float, ...] = ()
    """Values that the axis takes in, though nothing is drawn there."""

    @property
    def levels(self) -> list[ReferenceLine]:
        return [guide for guide in self.guides if not guide.upright]

    def extent(self) -> tuple[float, float]:
        """Give the least and greatest of the values and 0."""
        edges = [edge for band in self.bands for edge in (band.lower, band.upper)]
        levels = [0, *self.room, *(guide.at for guide in self.levels)]
        values = np.concatenate([levels, *edges, *(curve.values for curve in self.curves)])
        return float(np.nanmin(values)), float(np.nanmax(values))


class LinePlot(PlotFrame):
    def __init__(self) -> None:
        super().__init__()
        self.series = Series("", np.zeros(0), [], [])
        self.items: list[pg.PlotCurveItem] = self.canvas.pools["line"]
        self._cursor = pg.InfiniteLine(pen=self.canvas.pen("#999999", dash="dotted"))
        self._cursor.hide()
        self.canvas.addItem(self._cursor)

    def show_series(self, series: Series, x_range: tuple[float, float] | None = None) -> None:
        """Draw the series on a value axis that always takes in 0."""
        self.series, self.caption = series, series.caption
        self.title.setText(series.title)
        self.left_axis.signed_percent = series.as_change
        low, high = series.extent()
        if high - low < (1e-7 if series.as_change else 1e-30):
            low, high = -1 if series.as_change else 0, 1
        first, last = x_range or (series.x.min(), series.x.max())
        reach, margin = max(0.03 * (last - first), 0.5), 0.07 * (high - low)
        self.canvas.set_view((first - reach, last + reach), (low - margin / 2, high + margin))
        self.redraw()

    def redraw(self) -> None:
        series, canvas = self.series, self.canvas
        guides = [Guide("x" if each.upright else "y", each.at, each.name) for each in series.guides]
        with canvas.drawing():
            self._draw_bands()
            self._draw_curves()
            for guide, given in zip(guides, series.guides, strict=True):
                canvas.draw_rule(guide, "dotted" if given.dotted else "dashed")
            canvas.draw_labels(guides, [], [Obstacle(series.x, curve.values, joined=True) for curve in series.curves])
        keys = [_curve_key(curve) for curve in series.curves if curve.in_legend]
        at = _place_of_bands(series)
        self.show_legend([*keys[:at], *_band_keys(series)[::-1], *keys[at:]], series.remarks)

    def _draw_bands(self) -> None:
        series = self.series
        lone_width = 0.5 * float(series.x[1] - series.x[0]) if len(series.x) > 1 else 0
        for band in series.bands:
            edges = [series.x, band.lower, band.upper]
            if series.last_apart:
                edges = [np.insert(each, -1, np.nan) for each in edges]
            x, lower, upper = edges
            self.canvas.draw_area(x, lower, upper, translucent(themed_colour(band.colour), BAND_OPACITY), lone_width)

    def _draw_curves(self) -> None:
        series = self.series
        dots: list[tuple[float, float]] = []
        fills: list[QColor] = []
        for curve in series.curves:
            colour = themed_colour(curve.colour)
            joined = np.append(curve.values[:-1], np.nan) if series.last_apart else curve.values
            width = 2.4 if curve.thick and len(series.x) < _MANY_POINTS else 1.35
            self.canvas.draw_line(
                series.x, joined, colour, width, "dashed" if curve.dashed else "solid", curve.in_front
            )
            if curve.has_gaps:
                dots += lone_points(series.x, joined).T.tolist()
            if series.last_apart or len(series.x) == 1:
                dots.append((series.x[-1], curve.values[-1]))
            fills += [QColor(colour)] * (len(dots) - len(fills))
        x, y = np.reshape(dots, (-1, 2)).T
        self.canvas.draw_points(x, y, 8, fills)

    def hover(self, point: QPointF) -> ReadOut | None:
        series = self.series
        if not len(series.x):
            return None
        index = int(np.abs(series.x - point.x()).argmin())
        self._cursor.setPos(series.x[index])
        self._cursor.show()

        def text(value: float) -> str:
            return format_change(value / 100) if series.as_change else format_number(value)

        curves = [(_curve_key(curve), text(curve.values[index])) for curve in series.curves]
        bands = [
            (key, f"{text(band.lower[index])} to {text(band.upper[index])}")
            for key, band in zip(_band_keys(series), series.bands, strict=True)
            if band.lower[index] < band.upper[index]
        ]
        levels = [(legend_key(BASELINE_COLOUR, each.name, "╍╍"), text(each.at)) for each in series.levels]
        at = _place_of_bands(series)
        return series.x_labels[index], [*curves[:at], *bands[::-1], *curves[at:], *levels]

    def as_table(self) -> list[list[object]]:
        series = self.series
        columns = [(f"{each.name}, median" if each.is_median else each.name, each.values) for each in series.curves]
        columns += [edge for band in series.bands for edge in zip(band.ends, (band.lower, band.upper), strict=True)]
        columns += [(each.name, np.full(len(series.x), each.at)) for each in series.levels]
        title = OUT_OF_DATE + series.title if self.out_of_date else series.title
        header: list[object] = [series.x_title, *(f"{title}: {name}" for name, _ in columns)]
        return [header, *map(list, zip(series.x_labels, *(values.tolist() for _, values in columns), strict=True))]

    def leaveEvent(self, event: QEvent) -> None:
        self._cursor.hide()
        super().leaveEvent(event)


class TimePlot(LinePlot):
    """A line plot whose points are months. A fishing year stands at its first month."""

    def show_over(self, series: Series, calendar: Calendar, by: Period) -> None:
        self.bottom_axis.show_time(calendar, by)
        last = calendar.start + 12 * (len(calendar.fishing_years) - 1) if by == "year" else calendar.end
        self.show_series(series, (calendar.start, last))


def _curve_key(curve: Curve) -> str:
    return legend_key(curve.colour, curve.name, "╍╍" if curve.dashed else "━━")


def _band_keys(series: Series) -> list[str]:
    return [band_key(band.colour, band.name, layers) for layers, band in enumerate(series.bands, 1)]


def _place_of_bands(series: Series) -> int:
    """Bands are listed after the curve that they belong to, which is the one in front, or else the first."""
    return 1 + next((index for index, curve in enumerate(series.curves) if curve.in_front), 0)

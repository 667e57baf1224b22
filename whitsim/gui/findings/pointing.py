"""What the pointer is on in a plot, and the read-out for it."""

from dataclasses import dataclass
from html import escape

import numpy as np
from PySide6.QtCore import QPointF

from whitsim.drawing.chart.marks import Placed
from whitsim.drawing.chart.painter import PlotPainter
from whitsim.drawing.colours import colour_of
from whitsim.gui.widgets import is_dark
from whitsim.presentation.plots import Axis, HeatMap, Plot, format_on_axis

_REACH, _MOST_ROWS = 10, 14


@dataclass(frozen=True)
class Pointed:
    read_out: str
    """Markup."""
    target: tuple[int, int] | None = None
    """What a click picks: a series and its point, or a heat map's row and column."""
    spot: QPointF | None = None


def pointed_at(drawn: PlotPainter, place: QPointF) -> Pointed | None:
    plot, axes = drawn.plot, drawn.axes
    if isinstance(plot, HeatMap):
        row, column = round(axes.y.value(place.y())), round(axes.x.value(place.x()))
        if not (0 <= row < plot.values.shape[0] and 0 <= column < plot.values.shape[1]):
            return None
        rows = [_row(plot.x, column), _row(plot.y, row), _row(plot.scale, plot.values[row, column])]
        return Pointed(_markup("", rows), (row, column) if np.isfinite(plot.values[row, column]) else None)
    if not axes.area.adjusted(-_REACH, -_REACH, _REACH, _REACH).contains(place):
        return None
    series = {number: each for number, each in enumerate(drawn.series) if len(each.x)}
    distances = {number: _distances(each, place) for number, each in series.items()}
    # A point is picked before a line that passes through it.
    near = [(_is_line(series[number]), each.min(), number) for number, each in distances.items() if each.min() < _REACH]
    if not near:
        return _down_the_plot(plot, list(series.values()), place, None)
    on_line, _, number = min(near)
    index, marks = int(distances[number].argmin()), series[number].marks
    if on_line:
        return _down_the_plot(plot, list(series.values()), place, (number, index))
    rows = [_row(plot.x, marks.x[index]), _row(plot.y, marks.y[index])]
    if marks.errors:
        axis = plot.x if series[number].across else plot.y
        rows.append(("Range", " to ".join(format_on_axis(end[index], axis) for end in marks.errors)))
    heading = ": ".join(filter(None, [marks.name, *marks.labels[index : index + 1]]))
    spot = QPointF(series[number].x[index], series[number].y[index])
    return Pointed(_markup(heading, rows), (number, index), None if marks.kind == "bars" else spot)


def _is_line(series: Placed) -> bool:
    return series.marks.kind in ("line", "dashes")


def _distances(series: Placed, place: QPointF) -> np.ndarray:
    across, up = series.x - place.x(), series.y - place.y()
    if series.marks.kind == "bars":
        side, tip, at = (up, series.x, place.x()) if series.across else (across, series.y, place.y())
        across = np.maximum(abs(side) - series.thickness / 2, 0)
        up = np.clip(at, np.minimum(tip, series.base), np.maximum(tip, series.base)) - at
    distances = np.hypot(across, up)
    return np.where(np.isnan(distances) | (series.marks.kind == "band"), np.inf, distances)


def _down_the_plot(plot: Plot, series: list[Placed], place: QPointF, target: tuple[int, int] | None) -> Pointed | None:
    """Every line and band at the nearest value across."""
    lines = [each for each in series if _is_line(each) or each.marks.kind == "band"]
    nearest = [(each, int(np.nan_to_num(abs(each.x - place.x()), nan=np.inf).argmin())) for each in lines]
    if not nearest:
        return None
    best, at = min(nearest, key=lambda pair: abs(pair[0].x[pair[1]] - place.x()))
    rows = []
    for each, index in nearest:
        if (marks := each.marks).x[index] == best.marks.x[at]:
            ends = [marks.y[index]] if marks.upper is None else [marks.y[index], marks.upper[index]]
            key = f'<span style="color:{colour_of(marks.colour, is_dark())}">■</span>&nbsp;'
            rows.append(
                (key + escape(marks.name or plot.y.label), " to ".join(format_on_axis(end, plot.y) for end in ends))
            )
    heading = ": ".join(filter(None, [plot.x.label, format_on_axis(best.marks.x[at], plot.x)]))
    return Pointed(_markup(heading, rows[:_MOST_ROWS]), target)


def _row(axis: Axis, value: float) -> tuple[str, str]:
    return escape(axis.label), format_on_axis(value, axis)


def _markup(heading: str, rows: list[tuple[str, str]]) -> str:
    """Each row's name is markup already."""
    cell = '<tr style="white-space:nowrap"><td>{}&nbsp;&nbsp;</td><td align="right">{}</td></tr>'
    body = "".join(cell.format(name, escape(value)) for name, value in rows)
    return f"<qt>{f'<b>{escape(heading)}</b>' * bool(heading)}<table>{body}</table></qt>"

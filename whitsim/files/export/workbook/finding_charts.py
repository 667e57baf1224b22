"""A finding's plots as Excel charts, and the sheet of figures that they are drawn from."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from whitsim.arrays import Floats
from whitsim.drawing.colours import colour_of, palette_cycle
from whitsim.files.export.workbook.sheets import (
    AXIS_TITLE_FONT,
    GRIDLINES,
    GUIDE_COLOUR,
    ResultsWorkbook,
    print_only_the_top,
)
from whitsim.files.report.paper import MUTED
from whitsim.presentation.plots import Axis, Marks, Plot, axis_range, format_on_axis, is_horizontal, round_ticks
from whitsim.presentation.tables import Value, to_value

FIGURES_SHEET = "Plotted figures"
_COLUMNS_PRINTED = 6
_DASHES = ("solid", "dash", "square_dot", "dash_dot")
_GUIDE_DASHES = ("long_dash", "round_dot", "long_dash_dot")
_FIRST_GUIDE = 999
"""Guides are drawn as lines, and are known by colours that are numbered from this one on."""
_MOST_LARGE_POINTS = 40

_CellRange = list[Any]
"""A range as XlsxWriter takes it: the sheet's name, the first row and column, and the last row and column."""


class PlottedFigures:
    """The sheet that the charts draw from. Each column is headed by its plot's title and its own name."""

    def __init__(self, book: ResultsWorkbook) -> None:
        self._book, self._sheet, self._column = book, book.add_sheet(FIGURES_SHEET), -1
        self._sheet.freeze_panes(2, 0)
        print_only_the_top(self._sheet, _COLUMNS_PRINTED)
        for row in (0, 1):
            self._sheet.set_row(row, 47)

    def add_column(self, title: str, name: str, values: Sequence[Value] | Floats, axis: Axis) -> _CellRange:
        self._column += 1
        self._sheet.set_column(self._column, self._column, 16)
        self._sheet.write_column(0, self._column, [title, name], self._book.header_style("right"))
        style = self._book.style(num_format="0.0%" if axis.kind == "percent" else "General", align="right")
        self._sheet.write_column(2, self._column, map(to_value, values), style)
        return [FIGURES_SHEET, 2, self._column, len(values) + 1, self._column]

    def add_series(
        self, title: str, name: str, marks: Marks, axis: Axis, categories: _CellRange, horizontal: bool = False
    ) -> dict[str, Any]:
        """Write the values of some marks and their whiskers, and describe the series that draws them."""
        from xlsxwriter.utility import xl_range_abs

        values = self.add_column(title, name or axis.label, marks.y, axis)
        series = _look(marks) | {"name": [FIGURES_SHEET, 1, self._column], "values": values, "categories": categories}
        if marks.errors:
            # A horizontal bar has had its values moved into `y` already.
            along_x = horizontal and marks.kind != "bars"
            middle = marks.x if along_x else marks.y
            whiskers: dict[str, object] = {"type": "custom", "line": {"color": MUTED}}
            for key, side, end in zip(("minus", "plus"), ("below", "above"), marks.errors, strict=True):
                _, *corners = self.add_column(title, f"Length of the whisker {side}", abs(end - middle), axis)
                whiskers[f"{key}_values"] = f"='{FIGURES_SHEET}'!{xl_range_abs(*corners)}"
            series["x_error_bars" if along_x else "y_error_bars"] = whiskers
        return series


def excel_chart(book: ResultsWorkbook, figures: PlottedFigures, plot: Plot) -> Any:
    """Make a chart of columns and lines if the plot has bars or categories, and otherwise a scatter chart."""
    drawn = [each for each in plot.marks if len(each.x)]
    upright = [replace(each, x=each.y, y=each.x) for each in drawn] if is_horizontal(plot) else drawn
    places = _category_places(plot, upright)
    if places is None:
        chart = _scatter_chart(book, figures, plot, drawn)
    else:
        chart = _column_chart(book, figures, plot, upright, places)
    chart.set_title({"name": _literal(plot.title), "name_font": {"size": 12}})
    return chart


def _category_places(plot: Plot, drawn: list[Marks]) -> Floats | None:
    """Find the categories of a chart of columns and lines, or None if such a chart would leave out a point."""
    bars = [each.x[np.isfinite(each.x)] for each in drawn if each.kind == "bars"]
    if is_horizontal(plot) and len(bars) < len(drawn):
        return None
    count = len(plot.x.categories or plot.y.categories)
    places = np.arange(float(count)) if count else np.unique(np.concatenate([[], *bars]))
    points = [each.x for each in drawn if each.kind in ("points", "rings", "bars")]
    has_room = all(np.isin(x, places).all() and len(np.unique(x)) == len(x) for x in points)
    return places if has_room and len(places) else None


def _scatter_chart(book: ResultsWorkbook, figures: PlottedFigures, plot: Plot, drawn: list[Marks]) -> Any:
    chart, horizontal = book.add_chart(type="scatter", subtype="straight"), is_horizontal(plot)
    legend = []
    for name, marks in _named_series([*drawn, *_guide_lines(plot, "xy")]):
        shown = replace(marks, kind="points") if marks.kind == "bars" else marks
        xs = figures.add_column(plot.title, plot.x.label, marks.x, plot.x)
        chart.add_series(figures.add_series(plot.title, name, shown, plot.y, xs, horizontal))
        legend.append(marks.name)
    x_scale, y_scale = _scatter_scale(plot.x, *axis_range(plot, "x")), _scatter_scale(plot.y, *axis_range(plot, "y"))
    # A scatter chart has no categories, so unseen points along the axis carry their names.
    for axis, other_scale, side in ((plot.x, y_scale, "below"), (plot.y, x_scale, "left")):
        if axis.categories:
            along = np.arange(float(len(axis.categories)))
            edge = np.full(len(along), other_scale.get("min", 0))
            x, y = (along, edge) if side == "below" else (edge, along)
            name, names = "Names of the categories", Marks("line", "", x, y, labels=axis.categories)
            xs = figures.add_column(plot.title, name, x, plot.x)
            series = figures.add_series(plot.title, name, names, plot.y, xs)
            series["data_labels"]["position"] = side
            chart.add_series(series | {"line": {"none": True}, "marker": {"type": "none"}})
            legend.append("")
    chart.set_x_axis(_titled_axis(plot.x.label, grid=horizontal) | x_scale)
    chart.set_y_axis(_titled_axis(plot.y.label, grid=not horizontal) | y_scale)
    _set_legend(chart, legend)
    return chart


def _column_chart(
    book: ResultsWorkbook, figures: PlottedFigures, plot: Plot, drawn: list[Marks], places: Floats
) -> Any:
    horizontal = is_horizontal(plot)
    category_axis, value_axis = (plot.y, plot.x) if horizontal else (plot.x, plot.y)
    named = _named_series(drawn if horizontal else [*drawn, *_guide_lines(plot, "y")])
    # This is the order of Excel's legend, in which the columns come before the lines.
    named.sort(key=lambda each: each[1].kind != "bars")
    chart = lines = book.add_chart(type="line")
    if any(marks.kind == "bars" for marks in drawn):
        chart = book.add_chart(type="bar" if horizontal else "column")
    labels = [format_on_axis(place, category_axis) for place in places.tolist()]
    categories = figures.add_column(plot.title, category_axis.label, labels, category_axis)
    for name, marks in named:
        series = figures.add_series(plot.title, name, _values_at(places, marks), value_axis, categories, horizontal)
        if marks.kind == "bars":
            chart.add_series(series | {"gap": 45 if category_axis.categories else 10})
        else:
            lines.add_series(series)
    if chart is not lines and lines.series:
        chart.combine(lines)
    # Such a chart can draw only level guides, so the others are named in their axis's title.
    x_look = _titled_axis(_title_with_guides(plot, "x"), grid=horizontal)
    y_look = _titled_axis(_title_with_guides(plot, "y") if horizontal else plot.y.label, grid=not horizontal)
    scale = _value_scale(value_axis, *axis_range(plot, "x" if horizontal else "y")) | {"label_position": "next_to"}
    chart.set_x_axis(x_look | scale if horizontal else x_look)
    chart.set_y_axis(y_look | ({"reverse": True, "crossing": "max"} if horizontal else scale))
    _set_legend(chart, [marks.name for _, marks in named])
    return chart


# Series


def _named_series(drawn: Iterable[Marks]) -> list[tuple[str, Marks]]:
    """List each series to draw, after the name of its figures. A band is drawn as its two edges."""
    series = []
    for marks in drawn:
        series.append((marks.name, marks))
        if marks.kind == "band" and marks.upper is not None:
            series.append((f"{marks.name or 'Band'}, upper edge", replace(marks, y=marks.upper)))
    return series


def _guide_lines(plot: Plot, axes: str) -> list[Marks]:
    """Turn the guides on these axes into lines across the plot."""
    x_ends, y_ends = np.array(axis_range(plot, "x")), np.array(axis_range(plot, "y"))
    lines: list[Marks] = []
    for guide in plot.guides:
        if guide.axis in axes and math.isfinite(guide.value):
            level = np.full(2, guide.value)
            x, y = (level, y_ends) if guide.axis == "x" else (x_ends, level)
            lines.append(Marks("dashes", guide.label, x, y, colour=_FIRST_GUIDE + len(lines)))
    return lines


def _values_at(places: Floats, marks: Marks) -> Marks:
    """Give marks one value at each place. A line is interpolated there, and a place with no point gets NaN."""
    rows = {x: index for index, x in enumerate(np.asarray(marks.x).tolist())}
    # The index −1 picks the blank that is appended below.
    chosen = [rows.get(place, -1) for place in places.tolist()]

    def picked(values: Floats) -> Floats:
        if marks.kind in ("line", "dashes", "band"):
            return np.array(np.interp(places, marks.x, values, left=np.nan, right=np.nan))
        return np.append(values, np.nan)[chosen]

    errors = marks.errors and (picked(marks.errors[0]), picked(marks.errors[1]))
    labels = [[*marks.labels, ""][index] for index in chosen] if len(marks.labels) else []
    return replace(marks, x=places, y=picked(marks.y), errors=errors, labels=labels)


def _look(marks: Marks) -> dict[str, Any]:
    colour, place = colour_of(marks.colour), marks.colour or 0
    look: dict[str, Any]
    if marks.kind == "bars":
        look = {"fill": {"color": colour}}
    elif marks.kind in ("points", "rings"):
        # LibreOffice draws no border on a marker, so a ring becomes a diamond.
        shape = "diamond" if marks.kind == "rings" else "circle"
        size = 7 if len(marks.x) <= _MOST_LARGE_POINTS else 3
        marker = {"type": shape, "size": size, "fill": {"color": colour}, "border": {"color": colour}}
        look = {"line": {"none": True}, "marker": marker}
    elif place >= _FIRST_GUIDE:
        dash = _GUIDE_DASHES[place % len(_GUIDE_DASHES)]
        look = {"line": {"color": GUIDE_COLOUR, "width": 1, "dash_type": dash}, "marker": {"type": "none"}}
    else:
        dash = _DASHES[(palette_cycle(marks.colour) + (1 if marks.kind == "dashes" else 0)) % len(_DASHES)]
        line = {"width": 0.75} if marks.kind == "band" else {"width": 1.75, "dash_type": dash}
        look = {"line": {"color": colour, **line}, "marker": {"type": "circle" if len(marks.x) == 1 else "none"}}
    if len(marks.labels):
        custom = [{"value": _literal(label)} if label else {"delete": True} for label in marks.labels]
        look["data_labels"] = {"value": True, "custom": custom, "font": {"size": 9}}
    return look


# Axes, legends and titles


def _titled_axis(title: str, grid: bool) -> dict[str, object]:
    lines = GRIDLINES | {"visible": grid}
    return {"name": _literal(title), "name_font": AXIS_TITLE_FONT, "major_gridlines": lines, "label_position": "low"}


def _title_with_guides(plot: Plot, which: str) -> str:
    axis = plot.x if which == "x" else plot.y
    guides = [guide for guide in plot.guides if guide.axis == which and guide.label]
    parts = [axis.label, *(f"{guide.label}: {format_on_axis(guide.value, axis)}" for guide in guides)]
    return "; ".join(part for part in parts if part)


def _scatter_scale(axis: Axis, low: float, high: float) -> dict[str, object]:
    """Scale an axis of a scatter chart. One of categories has its numbers hidden."""
    if axis.categories:
        return {"min": low, "max": high, "num_format": ";;;", "major_tick_mark": "none", "crossing": "min"}
    return _value_scale(axis, low, high) | {"crossing": "min"}


def _value_scale(axis: Axis, low: float, high: float) -> dict[str, object]:
    """Scale an axis of numbers. Excel counts its ticks from the axis's end, which must therefore be a round number."""
    ticks = round_ticks(replace(axis, kind="number") if axis.kind == "year" else axis, low, high, 8)
    if len(ticks) < 2:
        return {}
    (first, _), (second, label), *_ = ticks.items()
    step, decimals = second - first, len(label.removesuffix("%").partition(".")[2])
    digits = f"0.{'0' * decimals}".removesuffix(".")
    number_format = {"number": f"#,##{digits}", "year": digits, "percent": f"{digits}%"}[axis.kind]
    ends = {"min": step * math.floor(low / step + 1e-9), "max": step * math.ceil(high / step - 1e-9)}
    return {"num_format": "0.0E+00" if "e" in label else number_format, "major_unit": step, **ends}


def _set_legend(chart: Any, names: list[str]) -> None:
    """Show each name once, and leave out the series that have none."""
    hidden = [index for index, name in enumerate(names) if not name or name in names[:index]]
    chart.set_legend({"none": len(hidden) == len(names), "position": "bottom", "delete_series": hidden})


def _literal(text: str) -> str:
    """Keep XlsxWriter from taking text such as "Stop!A1" for a reference to a cell."""
    return text.replace("!", "!\u200b")

"""Plots as Excel charts."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from whitsim.arrays import Floats
from whitsim.files.export.workbook.finding_series import GUIDE, Figures, literal, series_of
from whitsim.presentation.plots import Axis, Marks, Plot, axis_range, format_on_axis, is_horizontal, round_ticks

_PLAIN = {"bold": False, "size": 10}


def excel_chart(book: Any, figures: Figures, plot: Plot) -> Any:
    """Columns and lines if the plot has bars or categories, and else a scatter chart. A band is drawn by its edges."""
    drawn = [each for each in plot.marks if len(each.x)]
    turned = [replace(each, x=each.y, y=each.x) for each in drawn] if is_horizontal(plot) else drawn
    places = _places(plot, turned)
    chart = _scatter(book, figures, plot, drawn) if places is None else _columns(book, figures, plot, turned, places)
    chart.set_title({"name": literal(plot.title), "name_font": {"size": 12}})
    return chart


def _places(plot: Plot, drawn: list[Marks]) -> Floats | None:
    """The categories of a chart of columns and lines; None if it would have to leave out a point."""
    bars = [each.x[np.isfinite(each.x)] for each in drawn if each.kind == "bars"]
    if is_horizontal(plot) and len(bars) < len(drawn):
        return None
    count = len(plot.x.categories or plot.y.categories)
    places = np.arange(float(count)) if count else np.unique(np.concatenate([[], *bars]))
    points = [each.x for each in drawn if each.kind in ("points", "rings", "bars")]
    fits = all(np.isin(x, places).all() and len(np.unique(x)) == len(x) for x in points)
    return places if fits and len(places) else None


def _guides(plot: Plot, axes: str) -> list[Marks]:
    """Those at values of these axes, as lines."""
    x, y = np.array(axis_range(plot, "x")), np.array(axis_range(plot, "y"))
    ends = [(each, np.full(2, each.value)) for each in plot.guides if each.axis in axes and math.isfinite(each.value)]
    return [
        Marks("dashes", each.label, at if each.axis == "x" else x, at if each.axis == "y" else y, colour=GUIDE + number)
        for number, (each, at) in enumerate(ends)
    ]


def _scatter(book: Any, figures: Figures, plot: Plot, drawn: list[Marks]) -> Any:
    chart = book.add_chart({"type": "scatter", "subtype": "straight"})
    parts = [part for each in (*drawn, *_guides(plot, "xy")) for part in _parts(each)]
    across = is_horizontal(plot)
    for marks, heading in parts:
        shown = replace(marks, kind="points") if marks.kind == "bars" else marks
        xs = figures.add(plot.title, plot.x.label, marks.x, plot.x)
        chart.add_series(series_of(figures, plot.title, shown, heading, plot.y, across, xs))
    looks = {}
    for which, axis in (("x", plot.x), ("y", plot.y)):
        low, high = axis_range(plot, which)
        hidden = {"min": low, "max": high, "num_format": ";;;", "major_tick_mark": "none"}
        looks[which] = (hidden if axis.categories else _value_axis(axis, low, high)) | {"crossing": "min"}
    for which, other, axis, side in (("x", "y", plot.x, "below"), ("y", "x", plot.y, "left")):
        if axis.categories:
            # A scatter chart has no categories, so unseen points along the axis carry their names.
            steps = np.arange(float(len(axis.categories)))
            at = {which: steps, other: np.full(len(steps), looks[other].get("min", 0))}
            names = Marks("line", "", at["x"], at["y"], labels=axis.categories)
            xs = figures.add(plot.title, "Names of the categories", names.x, plot.x)
            series = series_of(figures, plot.title, names, "Names of the categories", plot.y, False, xs)
            series["data_labels"]["position"] = side
            chart.add_series(series | {"line": {"none": True}, "marker": {"type": "none"}})
            parts.append((names, ""))
    chart.set_x_axis(_titled(plot.x.label, grid=across) | looks["x"])
    chart.set_y_axis(_titled(plot.y.label, grid=not across) | looks["y"])
    _set_legend(chart, [marks.name for marks, _ in parts])
    return chart


def _columns(book: Any, figures: Figures, plot: Plot, drawn: list[Marks], places: Floats) -> Any:
    across = is_horizontal(plot)
    side, along = (plot.y, plot.x) if across else (plot.x, plot.y)
    parts = [part for each in (*drawn, *_guides(plot, "" if across else "y")) for part in _parts(each)]
    # In the order of Excel's legend, where the columns come before the lines.
    parts.sort(key=lambda part: part[0].kind != "bars")
    lines = book.add_chart({"type": "line"})
    chart = book.add_chart({"type": "bar" if across else "column"}) if parts[0][0].kind == "bars" else lines
    names = figures.add(plot.title, side.label, [format_on_axis(place, side) for place in places.tolist()], side)
    for marks, heading in parts:
        series = series_of(figures, plot.title, _at(places, marks), heading, along, across, names)
        if marks.kind == "bars":
            chart.add_series(series | {"gap": 45 if side.categories else 10})
        else:
            lines.add_series(series)
    if chart is not lines and lines.series:
        chart.combine(lines)
    for which, axis, set_axis in (("x", plot.x, chart.set_x_axis), ("y", plot.y, chart.set_y_axis)):
        # Such a chart can draw only level guides, so the others are named in the axis's title.
        unseen = [each for each in plot.guides if each.axis == which and each.label and (across or which == "x")]
        title = "; ".join(
            filter(None, [axis.label, *(f"{each.label}: {format_on_axis(each.value, axis)}" for each in unseen)])
        )
        if which == ("x" if across else "y"):
            set_axis(
                _titled(title, grid=True) | _value_axis(axis, *axis_range(plot, which)) | {"label_position": "next_to"}
            )
        else:
            set_axis(_titled(title, grid=False) | ({"reverse": True, "crossing": "max"} if across else {}))
    _set_legend(chart, [marks.name for marks, _ in parts])
    return chart


def _titled(title: str, grid: bool) -> dict[str, object]:
    lines = {"visible": grid, "line": {"color": "#E3E3E3"}}
    return {"name": literal(title), "name_font": _PLAIN, "major_gridlines": lines, "label_position": "low"}


def _set_legend(chart: Any, names: list[str]) -> None:
    hidden = [index for index, name in enumerate(names) if not name or name in names[:index]]
    chart.set_legend({"none": len(hidden) == len(names), "position": "bottom", "delete_series": hidden})


def _parts(marks: Marks) -> Iterator[tuple[Marks, str]]:
    """Each series to draw, with the heading of its figures."""
    yield marks, marks.name
    if marks.kind == "band" and marks.upper is not None:
        yield replace(marks, y=marks.upper), f"{marks.name or 'Band'}, upper edge"


def _at(places: Floats, marks: Marks) -> Marks:
    """With one value at each place. A line is read off there."""
    rows = {x: index for index, x in enumerate(np.asarray(marks.x).tolist())}
    chosen = [rows.get(place, -1) for place in places.tolist()]

    def picked(values: Floats) -> Floats:
        if marks.kind in ("line", "dashes", "band"):
            return np.array(np.interp(places, marks.x, values, left=np.nan, right=np.nan))
        return np.append(values, np.nan)[chosen]

    errors = marks.errors and (picked(marks.errors[0]), picked(marks.errors[1]))
    labels = [[*marks.labels, ""][index] for index in chosen] if len(marks.labels) else []
    return replace(marks, x=places, y=picked(marks.y), errors=errors, labels=labels)


def _value_axis(axis: Axis, low: float, high: float) -> dict[str, object]:
    """Excel counts its ticks from the axis's end, which must therefore be a round number."""
    marks = round_ticks(replace(axis, kind="number") if axis.kind == "year" else axis, low, high, 8)
    if len(marks) < 2:
        return {}
    (first, _), (second, words), *_ = marks.items()
    step, decimals = second - first, len(words.removesuffix("%").partition(".")[2])
    digits = f"0.{'0' * decimals}".removesuffix(".")
    form = {"number": f"#,##{digits}", "year": digits, "percent": f"{digits}%"}[axis.kind]
    ends = {"min": step * math.floor(low / step + 1e-9), "max": step * math.ceil(high / step - 1e-9)}
    return {"num_format": "0.0E+00" if "e" in words else form, "major_unit": step, **ends}

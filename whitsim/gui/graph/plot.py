"""A graph of results as lines, bars, areas or pies."""

import math
from html import escape

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QMouseEvent

from whitsim.arrays import Floats, ratio
from whitsim.drawing.chart_layout import lone_points
from whitsim.drawing.colours import ink_on, part_colour
from whitsim.evaluation.graph import Graph, GraphKind, GraphSeries
from whitsim.gui.plots.axes import text_metrics
from whitsim.gui.plots.canvas import translucent
from whitsim.gui.plots.frame import OUT_OF_DATE, PlotFrame, ReadOut, legend_key, themed_colour
from whitsim.gui.widgets import flexible, label
from whitsim.model.fishery import Fishery
from whitsim.model.variables import Period
from whitsim.presentation.formatting import format_number, format_percent
from whitsim.presentation.plots import Axis

_X_TITLES = {"time": "Time", "cells": "Cell", "ages": "Age (years)", "lengths": "Length (mm)"}
_STYLES = {"line": ("dashed", "solid"), "bar": ("faint", "solid"), "area": ("dashed total", "stacked")}
"""How history and the simulation are each drawn, for the legend of a graph whose colours name its parts."""
_MOST_IN_LEGEND, _FEW_POINTS = 18, 60
_PIE_CAPTION, _LEAST_LABELLED_ARC = 38, 26
"""In pixels: the room under a pie for its name and total, and the narrowest slice that has its share written on it."""


class GraphPlot(PlotFrame):
    time_clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.graph: Graph | None = None
        self.kind: GraphKind = "line"
        """The kind that is drawn, which may not be the kind that was asked for."""
        self._position: int | None = None
        self.remarks = label(scale=0.9, wrap=True)
        flexible(self.remarks)
        self.column.addWidget(self.remarks)
        self._cursor = pg.InfiniteLine(pen=self.canvas.pen("#999999", dash="dashed"))
        self._cursor.setZValue(100)
        self._cursor.hide()
        self.canvas.addItem(self._cursor)

    def show_graph(
        self, graph: Graph, kind: GraphKind, fishery: Fishery, by: Period, position: int | None = None
    ) -> None:
        """Draw a graph. `position` is the period to mark, or to draw as a pie."""
        self.graph, self._position = graph, position
        self.kind, refusal = graph.drawn_as(kind)
        self.caption = f"{fishery.name}. Simulated, unless marked as observed. {fishery.settings.notice}"
        self.remarks.setText(" ".join(filter(None, [refusal, *graph.remarks])))
        self.remarks.setVisible(bool(self.remarks.text()))
        if graph.along == "time":
            self.bottom_axis.describe(Axis(""))
            self.bottom_axis.show_time(fishery.calendar, by)
        else:
            self.bottom_axis.describe(Axis(_X_TITLES[graph.along], categories=graph.x_ticks))
        self.canvas.show_axes(self.kind != "pie")
        low, high = graph.span(self.kind)
        high = high if high > low else 1
        reach, margin = 0.6 * _spacing(graph), 0.06 * (high - low)
        self.canvas.set_view((graph.x[0] - reach, graph.x[-1] + reach), (low - margin / 2, high + margin))
        self._show_position()
        self.redraw()

    def clear(self, title: str) -> None:
        self.graph = None
        self.title.setText(title)
        self.legend.clear()
        self.remarks.clear()
        self._cursor.hide()
        self.canvas.show_axes(False)
        self.redraw()

    def mark(self, position: int | None) -> None:
        """Move the cursor to a period, or draw that period's pies."""
        self._position = position
        self._show_position()
        if self.kind == "pie":
            self.redraw()

    def set_out_of_date(self, out_of_date: bool) -> None:
        self.out_of_date = out_of_date
        self.canvas.box.setOpacity(0.35 if out_of_date else 1)
        self._show_position()

    def _show_position(self) -> None:
        if (graph := self.graph) is None:
            return
        position = self._position if graph.along == "time" else None
        self._cursor.setVisible(position is not None and self.kind != "pie")
        title = OUT_OF_DATE + graph.title if self.out_of_date else graph.title
        if position is not None:
            self._cursor.setPos(graph.x[position])
            if self.kind == "pie":
                title += f", {graph.x_labels[position]}"
        self.title.setText(title)

    def redraw(self) -> None:
        with self.canvas.drawing():
            if (graph := self.graph) is None:
                return
            if self.kind == "pie":
                self._draw_pies(graph)
            elif self.kind == "bar":
                self._draw_bars(graph)
            elif self.kind == "area" and graph.is_split:
                self._draw_stacked_areas(graph)
            else:
                self._draw_lines(graph)
        self.show_legend(self._legend_keys(graph), most=_MOST_IN_LEGEND)

    def _draw_lines(self, graph: Graph) -> None:
        for source in graph.sources:
            for part, values in enumerate(source.values):
                colour = _colour(graph, source, part)
                if self.kind == "area":
                    self._draw_area(graph, np.zeros_like(values), values, translucent(colour, 0.3))
                self._draw_line(graph, values, QColor(colour), _is_faint(graph, source), source.observed)

    def _draw_line(self, graph: Graph, values: Floats, colour: QColor, dashed: bool, observed: bool = False) -> None:
        """Draw a line, with a hollow dot wherever the records are incomplete."""
        canvas, is_short = self.canvas, len(values) <= _FEW_POINTS
        canvas.draw_line(
            graph.x, values, colour, 2.2 if is_short and not dashed else 1.3, "dashed" if dashed else "solid"
        )
        has_dots = is_short and (observed or graph.along != "time")
        x, y = (graph.x, values) if has_dots else lone_points(graph.x, values)
        size, hollow = 6 if is_short else 4, graph.incomplete
        canvas.draw_points(x, y, size, colour, colour, in_front=True)
        canvas.draw_points(graph.x[hollow], values[hollow], size, canvas.paper, colour, in_front=True)

    def _draw_area(self, graph: Graph, bottom: Floats, top: Floats, fill: QColor) -> None:
        self.canvas.draw_area(graph.x, bottom, top, fill, lone_width=5 * self.canvas.pixel_size()[0])

    def _draw_stacked_areas(self, graph: Graph) -> None:
        """Two stacks would hide each other, so only the total of history is drawn."""
        *others, stacked = graph.sources
        tops = np.cumsum(stacked.values, axis=0)
        for part, (top, values) in enumerate(zip(tops, stacked.values, strict=True)):
            self._draw_area(graph, top - values, top, translucent(part_colour(part), 0.9))
        for source in others:
            self._draw_line(graph, source.values.sum(axis=0), self.canvas.ink, dashed=True)

    def _draw_bars(self, graph: Graph) -> None:
        """Draw bars side by side or stacked, and hatch those whose records are incomplete."""
        canvas, stacked, gaps = self.canvas, graph.stacks("bar"), graph.incomplete
        columns = len(graph.sources) * (1 if stacked else len(graph.parts))
        width, hatching = 0.82 * _spacing(graph) / columns, QBrush(canvas.paper, Qt.BrushStyle.BDiagPattern)
        for number, source in enumerate(graph.sources):
            tops = np.nancumsum(source.values, axis=0) if stacked else source.values
            for part, (top, values) in enumerate(zip(tops, source.values, strict=True)):
                column = number if stacked else part * len(graph.sources) + number
                places, bases = graph.x + width * (column + 0.5 - columns / 2), top - values
                fill = translucent(_colour(graph, source, part), 0.45 if _is_faint(graph, source) else 1)
                canvas.draw_bars(places, bases, top, width, QBrush(fill))
                canvas.draw_bars(places[gaps], bases[gaps], top[gaps], width, hatching)
                if graph.along == "cells":
                    # A cross keeps a cell with no value from being read as one with 0.
                    missing = np.isnan(source.values).all(axis=0) if stacked else np.isnan(values)
                    canvas.draw_points(places[missing], np.zeros(missing.sum()), 7, canvas.ink, symbol="x")

    def pie_discs(self) -> list[QRectF]:
        """Give the square round each source's pie, in pixels of the plotting area."""
        room, count = self.canvas.box.rect(), len(self.graph.sources) if self.graph else 1
        width = room.width() / count
        size = max(min(width - 16, room.height() - _PIE_CAPTION - 6), 2)
        top = (room.height() - _PIE_CAPTION - size) / 2
        return [QRectF(width * (number + 0.5) - size / 2, top, size, size) for number in range(count)]

    def _draw_pies(self, graph: Graph) -> None:
        canvas, font = self.canvas, text_metrics(self.font())
        _, all_amounts = graph.slices(self._position or 0)
        for source, amounts, disc in zip(graph.sources, all_amounts, self.pie_discs(), strict=True):
            ends, radius = _slice_ends(amounts), 0.75 * disc.width() / 2
            for part, (start, end) in enumerate(zip([0, *ends], ends, strict=False)):
                if end > start:
                    canvas.draw_wedge(disc, start, end, QColor(part_colour(part)))
                if (end - start) * 2 * math.pi * radius > _LEAST_LABELLED_ARC:
                    angle = math.pi * (start + end)
                    place = disc.center() + QPointF(math.sin(angle), -math.cos(angle)) * radius
                    canvas.draw_text(place, format_percent(end - start, 0), QColor(ink_on(part_colour(part))))
            name = font.shorten(source.name, canvas.box.width() / len(graph.sources) - 6, head=1)
            total = "No value" if np.isnan(amounts.sum()) else f"Total {format_number(amounts.sum())}"
            for line, text in enumerate((name, total)):
                place = QPointF(disc.center().x(), disc.bottom() + 4 + (line + 0.5) * font.line_height)
                canvas.draw_text(place, text, canvas.ink)

    def _legend_keys(self, graph: Graph) -> list[str]:
        mark = "━━" if self.kind == "line" else "■"
        if self.kind == "pie":
            names, _ = graph.slices(self._position or 0)
            return [legend_key(part_colour(index), name, mark) for index, name in enumerate(names)]
        if graph.is_split:
            faint, plain = _STYLES[self.kind]
            styles = [f"{each.name}: {faint if _is_faint(graph, each) else plain}" for each in graph.sources]
            keys = [f"<i>{escape('; '.join(styles) if len(styles) > 1 else graph.sources[0].name)}.</i>"]
            keys += [legend_key(part_colour(index), name, mark) for index, name in enumerate(graph.parts)]
        else:
            keys = [legend_key(source.colour, source.name, mark) for source in graph.sources]
        if (self.kind, graph.along) == ("bar", "cells") and any(np.isnan(each.values).any() for each in graph.sources):
            keys.append("×&nbsp;no&nbsp;value")
        return keys

    def hover(self, point: QPointF) -> ReadOut | None:
        if (graph := self.graph) is None:
            return None
        if self.kind == "pie":
            return self._hover_on_pies(graph, self.canvas.box.mapFromView(point))
        at = int(np.abs(graph.x - point.x()).argmin())
        rows = []
        for index, part in enumerate(graph.parts):
            for source in graph.sources:
                key = legend_key(_colour(graph, source, index), graph.name_of(source, part), "■")
                rows.append((key, format_number(source.values[index, at])))
        if graph.coverage is not None and graph.incomplete[at]:
            # It is rounded down, so that records with gaps never read as complete.
            rows.append(("Effort with its catch recorded", format_percent(np.floor(1000 * graph.coverage[at]) / 1000)))
        return graph.x_labels[at], rows

    def _hover_on_pies(self, graph: Graph, pixel: QPointF) -> ReadOut | None:
        """Read out the slice under the pointer, in every pie."""
        names, all_amounts = graph.slices(self._position or 0)
        for pointed, disc in zip(all_amounts, self.pie_discs(), strict=True):
            away = pixel - disc.center()
            if math.hypot(away.x(), away.y()) <= disc.width() / 2 and (ends := _slice_ends(pointed)):
                turn = math.atan2(away.x(), -away.y()) / (2 * math.pi) % 1
                part = min(int(np.searchsorted(ends, turn, side="right")), len(ends) - 1)
                rows = []
                for source, amounts in zip(graph.sources, all_amounts, strict=True):
                    share = ratio(amounts, np.asarray(amounts.sum()), np.nan)[part]
                    rows.append((escape(source.name), f"{format_number(amounts[part])} ({format_percent(share)})"))
                return names[part], rows
        return None

    def as_table(self) -> list[list[object]]:
        if (graph := self.graph) is None:
            return [[]]
        title, columns = self.title.text(), []
        if self.kind == "pie":
            points, amounts = graph.slices(self._position or 0)
            columns = [(f"{title}: {each.name}", values) for each, values in zip(graph.sources, amounts, strict=True)]
        else:
            points = graph.x_labels
            for source in graph.sources:
                for part, values in zip(graph.parts, source.values, strict=True):
                    columns.append((f"{title}: {graph.name_of(source, part)}", values))
            if graph.coverage is not None:
                columns.append(("Effort with its catch recorded (%)", 100 * graph.coverage))
        first = "Part" if self.kind == "pie" and graph.is_split else _X_TITLES[graph.along]
        rows = zip(points, *(values.tolist() for _, values in columns), strict=True)
        return [[first, *(name for name, _ in columns)], *map(list, rows)]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        is_on_canvas = self.canvas.geometry().contains(event.position().toPoint())
        if self.graph and is_on_canvas and self._cursor.isVisible() and event.button() == Qt.MouseButton.LeftButton:
            self.time_clicked.emit(int(np.abs(self.graph.x - self.value_at(event.position()).x()).argmin()))


def _colour(graph: Graph, source: GraphSeries, part: int) -> str:
    return part_colour(part) if graph.is_split else themed_colour(source.colour)


def _is_faint(graph: Graph, source: GraphSeries) -> bool:
    """Where colours name the parts, history is told from the simulation by being dashed or pale."""
    return graph.is_split and source.historical and len(graph.sources) > 1


def _spacing(graph: Graph) -> float:
    return float(graph.x[1] - graph.x[0]) if len(graph.x) > 1 else 1.0


def _slice_ends(amounts: Floats) -> list[float]:
    """Give how far round a pie each slice ends. There are no slices if there is nothing to share."""
    return (np.cumsum(amounts) / amounts.sum()).tolist() if amounts.sum() > 0 else []

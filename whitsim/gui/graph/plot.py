"""A graph as lines, bars, areas or pies."""

from collections.abc import Callable
from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QPainter, QPalette

from whitsim.arrays import ratio
from whitsim.evaluation.graph.graph import Graph, Kind
from whitsim.gui.graph.axis import X_TITLES, GraphAxis
from whitsim.gui.graph.marks import Marks, is_faint, part_colour, spacing
from whitsim.gui.graph.pies import Pies
from whitsim.gui.plots.copying import OUT_OF_DATE
from whitsim.gui.plots.frame import PlotFrame, key
from whitsim.gui.widgets import flexible, label
from whitsim.model.fishery import Fishery
from whitsim.model.variables import Period
from whitsim.presentation.formatting import format_number

_STYLES = {"line": ("dashed", "solid"), "bar": ("faint", "solid"), "area": ("dashed total", "stacked")}
_MOST_IN_LEGEND = 18


class _Layer(pg.GraphicsWidget):  # type: ignore[misc]
    """Covers the plot's box. It is kept as an image, so that moving the cursor paints nothing again."""

    def __init__(self, box: pg.ViewBox, paint: Callable[[QPainter], None]) -> None:
        super().__init__(box)
        self._paint = paint
        self.setZValue(-1)
        self.setCacheMode(self.CacheMode.DeviceCoordinateCache)
        box.sigResized.connect(self._fit)

    def _fit(self, box: pg.ViewBox) -> None:
        self.resize(box.size())

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint(painter)


class GraphPlot(PlotFrame):
    time_clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__(GraphAxis())
        self.graph: Graph | None = None
        self.kind: Kind = "line"
        """As it is drawn, which may not be as it was asked for."""
        self._position: int | None = None
        self.remarks = label(scale=0.9, wrap=True)
        flexible(self.remarks)
        layout, self._box = self.layout(), self.canvas.getViewBox()
        assert layout
        layout.addWidget(self.remarks)
        self._layer = _Layer(self._box, self._paint)
        self._cursor = pg.InfiniteLine(pen=pg.mkPen("#999999", style=Qt.PenStyle.DashLine))
        self._cursor.hide()
        self.canvas.addItem(self._cursor)
        self.canvas.scene().sigMouseClicked.connect(self._take_click)

    def show_graph(self, graph: Graph, kind: Kind, fishery: Fishery, by: Period, position: int | None = None) -> None:
        """`position` is the period to mark, or to draw as a pie."""
        self.kind, refusal = graph.drawn_as(kind)
        self.graph, self.caption = (
            graph,
            f"{fishery.name}. Simulated, unless marked as observed. {fishery.settings.notice}",
        )
        self.bottom_axis.show_time(fishery.calendar, by)
        self.bottom_axis.show_graph(graph)
        self.remarks.setText(" ".join(filter(None, [refusal, *graph.remarks])))
        self.remarks.setVisible(bool(self.remarks.text()))
        self._show_axes(self.kind != "pie")
        low, high = graph.span(self.kind)
        high, reach = high if high > low else 1, 0.6 * spacing(graph)
        margin = 0.06 * (high - low)
        x_range = (graph.x[0] - reach, graph.x[-1] + reach)
        self.canvas.setRange(xRange=x_range, yRange=(low - margin / 2, high + margin), padding=0)
        self.mark(position)
        self.redraw()

    def clear(self, title: str) -> None:
        self.graph = None
        self.title.setText(title)
        self.legend.clear()
        self.remarks.clear()
        self._show_axes(False)
        self._layer.update()

    def _show_axes(self, shown: bool) -> None:
        for side in ("left", "bottom"):
            # Showing an axis lays out its ticks again, even if it was in view.
            if self.canvas.getAxis(side).isVisible() != shown:
                self.canvas.showAxis(side, shown)

    def mark(self, position: int | None) -> None:
        self._position = position
        if (graph := self.graph) is None:
            return
        timed = graph.along == "time" and position is not None
        self._cursor.setVisible(timed and self.kind != "pie")
        period = ""
        if timed and position is not None:
            self._cursor.setPos(graph.x[position])
            if self.kind == "pie":
                period = f", {graph.x_words[position]}"
                self._layer.update()
        self.title.setText(OUT_OF_DATE * self.out_of_date + graph.title + period)

    def set_out_of_date(self, out_of_date: bool) -> None:
        self.out_of_date = out_of_date
        self._layer.setOpacity(0.35 if out_of_date else 1)
        self.mark(self._position)

    def redraw(self) -> None:
        if (graph := self.graph) is None:
            return
        mark = "━━" if self.kind == "line" else "■"
        names = self.pies().names if self.kind == "pie" else graph.parts if graph.is_split else ()
        keys = [key(part_colour(index), name, mark) for index, name in enumerate(names)]
        if not names:
            keys = [key(source.colour, source.name, mark) for source in graph.sources]
        elif self.kind != "pie":
            keys.insert(0, self._key_to_sources(graph))
        if (self.kind, graph.along) == ("bar", "cells") and any(np.isnan(each.values).any() for each in graph.sources):
            keys.append("×&nbsp;no&nbsp;value")
        self.show_legend(keys, most=_MOST_IN_LEGEND)
        self._layer.update()

    def _key_to_sources(self, graph: Graph) -> str:
        """Where the colours name the parts."""
        faint, plain = _STYLES[self.kind]
        names = [f"{each.name}: {faint if is_faint(graph, each) else plain}" for each in graph.sources]
        return f"<i>{escape('; '.join(names) if len(names) > 1 else graph.sources[0].name)}.</i>"

    def pies(self) -> Pies:
        assert self.graph
        return Pies(self.graph, self._position or 0, self._box.rect())

    def hover(self, point: QPointF) -> tuple[str, list[tuple[str, str]]] | None:
        if (graph := self.graph) is None:
            return None
        if self.kind == "pie":
            pies = self.pies()
            if (at := pies.slice_at(self._box.mapFromView(point))) is None:
                return None
            shares = [ratio(each, np.asarray(each.sum()), np.nan)[at] for each in pies.amounts]
            return pies.names[at], [
                (escape(source.name), f"{format_number(amounts[at])} ({format_number(100 * share)}%)")
                for source, amounts, share in zip(graph.sources, pies.amounts, shares, strict=True)
            ]
        at = int(np.abs(graph.x - point.x()).argmin())
        rows = []
        for index, part in enumerate(graph.parts):
            for source in graph.sources:
                name = key(part_colour(index) if part else source.colour, graph.name_of(source, part), "■")
                rows.append((name, format_number(source.values[index, at])))
        if graph.coverage is not None and graph.incomplete[at]:
            rows.append(("Effort with its catch recorded", f"{np.floor(1000 * graph.coverage[at]) / 10:g}%"))
        return graph.x_words[at], rows

    def as_table(self) -> list[list[object]]:
        if (graph := self.graph) is None:
            return [[]]
        title, columns = self.title.text(), []
        if self.kind == "pie":
            points, amounts = graph.slices(self._position or 0)
            columns = [(f"{title}: {each.name}", values) for each, values in zip(graph.sources, amounts, strict=True)]
        else:
            points = graph.x_words
            for source in graph.sources:
                columns += zip(
                    (f"{title}: {graph.name_of(source, part)}" for part in graph.parts), source.values, strict=True
                )
            if graph.coverage is not None:
                columns.append(("Effort with its catch recorded (%)", 100 * graph.coverage))
        first = "Part" if self.kind == "pie" and graph.is_split else X_TITLES[graph.along]
        rows = zip(points, *(values.tolist() for _, values in columns), strict=True)
        return [[first, *(name for name, _ in columns)], *map(list, rows)]

    def _paint(self, painter: QPainter) -> None:
        paper, ink = (self.palette().color(role) for role in (QPalette.ColorRole.Base, QPalette.ColorRole.Text))
        if self.graph and self.kind == "pie":
            self.pies().paint(painter, paper, ink)
        elif self.graph:
            Marks(painter, self.graph, self._box.childTransform(), paper, ink).paint(self.kind)

    def _take_click(self, event: Any) -> None:
        if self.graph and self._cursor.isVisible() and event.button() == Qt.MouseButton.LeftButton:
            self.time_clicked.emit(int(np.abs(self.graph.x - self._box.mapSceneToView(event.scenePos()).x()).argmin()))

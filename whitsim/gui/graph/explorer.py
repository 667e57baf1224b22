"""The large map, and beside it a graph of the same variable, cells, fleets and time."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from whitsim.evaluation.graph import (
    Graph,
    GraphAxis,
    GraphContent,
    GraphKind,
    GraphOptions,
    Split,
    composition_graph,
    series_graph,
    splits_for,
)
from whitsim.gui.context import AppContext, SubWindow
from whitsim.gui.controls.cell_tree import cells_in_words
from whitsim.gui.controls.choices import Chooser
from whitsim.gui.graph.plot import GraphPlot
from whitsim.gui.map.panel import MapPanel
from whitsim.gui.runner import LatestJob

_ALONG: dict[str, GraphAxis] = {
    "Time series": "time",
    "Across cells": "cells",
    "Catch by age": "ages",
    "Catch by length": "lengths",
}
_SHOWING: dict[str, GraphContent] = {"Overlaid": "overlaid", "Historical": "historical", "Simulated": "simulated"}
_KINDS: dict[str, GraphKind] = {"Line": "line", "Bar": "bar", "Area": "area", "Pie": "pie"}


class Explorer(SubWindow):
    outlasts_years = True

    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._document, self._simulator = context.document, context.simulator
        self.setWindowTitle("Map and Graph")
        self.map, self.plot = MapPanel(context), GraphPlot()
        self.along, self.showing = Chooser("Series", _ALONG, 11), Chooser("Historical or simulated", _SHOWING)
        self.kinds, self.splits = Chooser("Kind of graph", _KINDS, 4), Chooser[Split]("Split", {"": ""})
        self._graph: Graph | None = None
        self._job = LatestJob(self, context.runner)
        self._lay_out()
        self.along.currentIndexChanged.connect(self._take_along)
        for each in (self.showing, self.splits):
            each.currentIndexChanged.connect(self._compute_graph)
        self.kinds.currentIndexChanged.connect(self._draw)
        self.map.refreshed.connect(self._compute_graph)
        self.map.moved.connect(self._take_position)
        self.map.staleness_changed.connect(self.plot.set_out_of_date)
        self.plot.time_clicked.connect(self.map.set_position)
        self._document.selection_changed.connect(self._compute_graph)
        self.plot.set_out_of_date(self._simulator.out_of_date)
        self._compute_graph()

    def _lay_out(self) -> None:
        top, right = QHBoxLayout(), QWidget()
        for each in (self.along, self.showing, self.kinds, self.splits):
            top.addWidget(each, each.minimumContentsLength())
        column = QVBoxLayout(right)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        column.addLayout(top)
        column.addWidget(self.plot, 1)
        splitter = QSplitter(childrenCollapsible=False, handleWidth=8)
        splitter.addWidget(self.map)
        splitter.addWidget(right)
        splitter.setSizes([500, 560])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.addWidget(splitter)

    def sizeHint(self) -> QSize:
        return QSize(1200, 620)

    def _take_along(self) -> None:
        """Cells and classes are not a sequence that a line would suggest, so bars come first."""
        if self.kinds.value in ("line", "bar"):
            self.kinds.blockSignals(True)
            self.kinds.setCurrentText("Line" if self.along.value == "time" else "Bar")
            self.kinds.blockSignals(False)
        self._compute_graph()

    def _take_position(self) -> None:
        if self.along.value == "time":
            self.plot.mark(self.map.position)
        elif self.along.value == "cells":
            self._draw()
        else:
            self._compute_graph()

    def _compute_graph(self) -> None:
        panel, along, runs = self.map, self.along.value, (self._simulator.outcome, self._simulator.overlaid)
        self.splits.offer({f"By {each}" if each else "Not split": each for each in splits_for(panel.variable, along)})
        choices = GraphOptions(
            panel.variable, self._document.cells, panel.by, along, self.showing.value, self.splits.value, panel.fleets
        )
        self._job.cancel()
        if along in ("time", "cells"):
            self._take_graph(series_graph(choices, *runs), panel.fleets_in_words())
        else:
            work, self._graph = partial(composition_graph, choices, panel.position, *runs), None
            self._job.start("Sorting the catch", lambda _: work(), self._take_graph)

    def _take_graph(self, graph: Graph, fleets: str = "") -> None:
        cells = cells_in_words(self._document.fishery.cells, self._document.cells)
        self._graph = replace(graph, title=f"{cells}{fleets}: {graph.title}")
        self._draw()

    def _draw(self) -> None:
        if graph := self._graph:
            position = self.map.position
            if graph.along == "cells":
                graph = graph.at(position, self.map.time.period.text())
            self.plot.show_graph(graph, self.kinds.value, self._simulator.outcome.fishery, self.map.by, position)

"""The graph's bottom axis."""

import math

import pyqtgraph as pg

from whitsim.evaluation.graph.graph import Along, Graph
from whitsim.gui.plots.axes import TimeAxis

X_TITLES = {"time": "Time", "cells": "Cell", "ages": "Age (years)", "lengths": "Length (mm)"}
_PIXELS_PER_LETTER = 8


class GraphAxis(TimeAxis):
    """Time, the names of the points, or plain numbers."""

    def __init__(self) -> None:
        super().__init__()
        self._along: Along = "time"
        self._names: list[str] = []

    def show_graph(self, graph: Graph) -> None:
        if (graph.along, graph.x_ticks) != (self._along, self._names):
            self._along, self._names = graph.along, graph.x_ticks
            self.setLabel(None if graph.along == "time" else X_TITLES[graph.along])
            self.picture = None
            self.update()

    def tickValues(self, low: float, high: float, pixels: float) -> list[tuple[float, list[float]]]:
        if self._along == "time":
            return super().tickValues(low, high, pixels)
        if not self._names:
            return list(pg.AxisItem.tickValues(self, low, high, pixels)[:2])
        room = _PIXELS_PER_LETTER * (max(map(len, self._names)) + 1)
        apart = math.ceil(len(self._names) * room / max(pixels, 1))
        return [(apart, list(range(0, len(self._names), apart)))]

    def tickStrings(self, values: list[float], scale: float, apart: float) -> list[str]:
        if self._along == "time":
            return super().tickStrings(values, scale, apart)
        return [self._names[int(value)] if self._names else f"{value:,g}" for value in values]

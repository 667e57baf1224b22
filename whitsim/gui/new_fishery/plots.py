"""The plots beside the questions, which show what the answers mean, and the plot of the histories."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetrics
from PySide6.QtWidgets import QFrame

from whitsim.biology.curves import Logistic
from whitsim.fitting.setup.data import CatchTable
from whitsim.fitting.setup.models import RISE_95_OVER_50
from whitsim.gui.findings.plot_view import PlotView
from whitsim.gui.new_fishery.style import colours
from whitsim.gui.plots.canvas import translucent
from whitsim.presentation.formatting import format_number
from whitsim.presentation.plots import Axis, Guide, Marks, Plot, axis_range

Known = Mapping[str, Any]
"""The answers so far, with the rules of thumb that follow from them."""
_MOST_ZONES_DRAWN = 6
_YEARS = Axis("", "year")


class CardPlot(PlotView):
    """A plot on a card, which needs no frame of its own."""

    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(4)


def catches_plot(catches: CatchTable, first_month: int) -> Plot:
    by_zone = catches.yearly_catch_t(first_month)
    years = np.array(catches.calendar(first_month).fishing_years, dtype=float)
    if 1 < len(catches.zones) <= _MOST_ZONES_DRAWN:
        marks = [Marks("line", zone, years, by_zone[:, at], colour=at + 1) for at, zone in enumerate(catches.zones)]
    else:
        marks = [Marks("bars", "", years, by_zone.sum(axis=1))]
    return Plot("Your yearly catches", _YEARS, Axis("Tonnes", from_zero=True), marks)


def growth_plot(known: Known) -> Plot | None:
    if not all(name in known for name in ("linf", "k", "longevity")):
        return None
    ages = np.linspace(0, known["longevity"], 101)
    lengths = known["linf"] * -np.expm1(-known["k"] * np.maximum(ages - known["t0"], 0))
    guides = []
    if known["maturity"] < known["linf"]:
        age = known["t0"] - np.log1p(-known["maturity"] / known["linf"]) / known["k"]
        guides.append(Guide("y", known["maturity"], f"Mature at about {format_number(age, 2)} years"))
    marks = [Marks("line", "", ages, lengths)]
    return Plot("How your fish grow", Axis("Age (years)"), Axis("Mean length (mm)", from_zero=True), marks, guides)


def selection_plot(known: Known) -> Plot | None:
    if "linf" not in known:
        return None
    lengths = np.linspace(0, known["linf"], 201)
    caught, mature = (
        Logistic(known[key], RISE_95_OVER_50 * known[key])(lengths) for key in ("first_caught", "maturity")
    )
    marks = [Marks("line", "Can be caught", lengths, caught), Marks("dashes", "Mature", lengths, mature, colour=1)]
    guides = [Guide("x", known["limit"], "Size limit")] if known["limit"] else []
    shares = Axis("Share of fish", "percent", from_zero=True)
    return Plot("Do the fish spawn before they are caught?", Axis("Length (mm)"), shares, marks, guides)


class HistoryPlot(CardPlot):
    """Bands of depletion, or bars of catch, over the years. It is labelled directly, in a margin at its right."""

    def __init__(self) -> None:
        self._end_words: tuple[str, ...] = ()
        self._belief: tuple[float, float] | None = None
        super().__init__()
        # A bare axis makes the margin.
        self.canvas.showAxis("right")
        margin = self.canvas.getAxis("right")
        margin.setTicks([])
        margin.setPen(None)
        margin.setWidth(self.fontMetrics().horizontalAdvance("100% in 2000–01") + 14)

    def line_up_with(self, other: "HistoryPlot") -> None:
        """Indent whichever plot has the narrower axis, so that their years stand one above the other."""
        widest = max(each.left_axis.maximumWidth() for each in (self, other))
        for each in (self, other):
            each.column.setContentsMargins(round(widest - each.left_axis.maximumWidth()), 0, 0, 0)

    def show_history(self, plot: Plot, end_words: tuple[str, ...], belief: tuple[float, float] | None = None) -> None:
        """A `belief` is marked as a range at the last year, in place of the median's point."""
        self._end_words, self._belief = end_words, belief
        self.show_plot(replace(plot, x=_YEARS, y=replace(plot.y, label="")), titled=False)
        years = plot.marks[0].x
        self.canvas.set_view((years[0] - 0.6, years[-1] + 0.6), axis_range(plot, "y"))
        self.redraw()

    def redraw(self) -> None:
        self.legend.hide()
        with self.canvas.drawing():
            if isinstance(self.plot, Plot):
                self._draw_history(self.plot)

    def _draw_history(self, plot: Plot) -> None:
        canvas, own, last = self.canvas, colours(), plot.marks[-1]
        for marks in plot.marks:
            if marks.upper is not None:
                canvas.draw_area(marks.x, marks.y, marks.upper, translucent(own.accent, 0.16))
            elif marks.kind == "bars":
                canvas.draw_bars(marks.x, np.zeros(len(marks.x)), marks.y, 0.72, QBrush(QColor(own.bars)))
            else:
                canvas.draw_line(marks.x, marks.y, own.accent, 2.5)
        span = np.array([last.x[0] - 0.6, last.x[-1]])
        for guide, colour in zip(plot.guides, (own.muted, own.loss), strict=False):
            canvas.draw_line(span, np.full(2, guide.value), colour, 1, "dashed")
            self._write(guide.label, last.x[0], guide.value, -0.65, colour)
        level, colour = last.y[-1], own.accent if last.kind == "line" else own.muted
        if self._belief:
            level, colour = sum(self._belief) / 2, own.assumed
            canvas.draw_line(np.full(2, last.x[-1]), np.array(self._belief), colour, 4, in_front=True)
        elif last.kind == "line":
            canvas.draw_points(last.x[-1:], last.y[-1:], 9, QColor(colour), canvas.paper, in_front=True)
        for line, words in enumerate(self._end_words):
            down = line - (len(self._end_words) - 1) / 2
            self._write(words, last.x[-1] + 0.6, level, down, colour, bold=line == 0)

    def _write(self, words: str, x: float, y: float, lines_down: float, colour: str, bold: bool = False) -> None:
        font = QFont(self.font())
        font.setBold(bold)
        metrics = QFontMetrics(font)
        offset = QPointF(metrics.horizontalAdvance(words) / 2 + 4, lines_down * metrics.height())
        place = QPointF(self.canvas.box.mapFromView(QPointF(x, y))) + offset
        self.canvas.draw_text(place, words, QColor(colour), font)

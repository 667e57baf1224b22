"""A cohort's lengths by age, with the slices that it is cut into as it crosses a size limit."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPolygonF
from PySide6.QtWidgets import QGraphicsPolygonItem

from whitsim.arrays import Floats
from whitsim.biology.growth import Growth
from whitsim.biology.slices import crossing, lengths_by_age, score_at
from whitsim.evaluation.lines import BASELINE_COLOUR, REGION_COLOURS
from whitsim.gui.parameters.controls import now_and_default
from whitsim.gui.plots.frame import legend_key
from whitsim.gui.plots.line_plot import Curve, LinePlot, Series
from whitsim.presentation.formatting import format_number

_EDGE = 0.002
"""The share of the cohort that is left undrawn at each end."""
_MONTHS_AFTER = 6


class SlicePlot(LinePlot):
    def __init__(self) -> None:
        super().__init__()
        self.bottom_axis.setLabel("Age (months)")
        self.ribbons: list[QGraphicsPolygonItem] = []
        self._legal_share: Floats = np.zeros(1)
        self._first_age = 0

    def show_cohort(self, name: str, growth: Growth, default: Growth, limit_mm: float, ages: range) -> None:
        """From the first of `ages`, at which the cohort recruits, until just after its last slice, if any."""
        self._legal_share = legal = crossing(growth, limit_mm, ages[-1]).legal_share.copy()
        legal[:] = legal if limit_mm else 1
        legal[: ages.start] = 0
        made = np.flatnonzero(np.diff(legal, prepend=0)).tolist() if limit_mm else []
        last = min(max(made[-1] + _MONTHS_AFTER, ages.start + 12), ages[-1]) if made else ages[-1]
        shown, (mean, spread) = np.arange(ages.start, last + 1), lengths_by_age(growth, ages[-1])
        self._first_age = ages.start

        def edge(share: float, first_age: int) -> Floats:
            """The age and length, from then on, of the fish that this share of its cohort is longer than."""
            lengths = mean + spread * score_at(np.clip(np.array(share), _EDGE, 1 - _EDGE))
            return np.column_stack([np.arange(first_age, last + 1), np.maximum(lengths[first_age : last + 1], 0)])

        whole = np.vstack([edge(0, ages.start), edge(1, ages.start)[::-1]])
        self._draw([whole, *(np.vstack([edge(legal[age - 1], age), edge(legal[age], age)[::-1]]) for age in made)])
        curves = now_and_default("Mean length", mean[shown], default.mean_length(shown))
        remark = "there is no size limit"
        if limit_mm:
            level = np.full(len(shown), limit_mm)
            curves.append(Curve(f"Limit, {limit_mm:g} mm", REGION_COLOURS[3], level, thick=False))
            remark = "each stripe is a slice, from the month it turns legal" if made else "no fish reach the limit"
        words = [f"{age} months" for age in shown]
        self.show_series(Series(f"Length (mm): {name}", shown.astype(float), words, curves, "Age", remarks=(remark,)))
        lengths = [*whole[:, 1], *(value for curve in curves for value in curve.values)]
        self.canvas.setYRange(min(lengths), max(lengths), padding=0.04)

    def _draw(self, outlines: list[Floats]) -> None:
        """The whole cohort first, then its slices."""
        while len(self.ribbons) < len(outlines):
            colour = QColor(REGION_COLOURS[len(self.ribbons) % 2] if self.ribbons else BASELINE_COLOUR)
            colour.setAlpha(170 if self.ribbons else 50)
            self.ribbons.append(ribbon := QGraphicsPolygonItem())
            ribbon.setPen(pg.mkPen(None))
            ribbon.setBrush(colour)
            ribbon.setZValue(-1)
            self.canvas.addItem(ribbon)
        for index, ribbon in enumerate(self.ribbons):
            points = outlines[index].tolist() if index < len(outlines) else []
            ribbon.setPolygon(QPolygonF([QPointF(*point) for point in points]))

    def _shares(self, row: int) -> dict[str, float]:
        before, now = self._legal_share[self._first_age + row - 1 : self._first_age + row + 1].tolist()
        return {"New slice (% of cohort)": 100 * (now - before), "Legal (% of cohort)": 100 * now}

    def hover(self, point: QPointF) -> tuple[str, list[tuple[str, str]]] | None:
        if found := super().hover(point):
            shares = self._shares(self.series.x_words.index(found[0]))
            found[1].extend(
                (legend_key(REGION_COLOURS[1], name, "■"), format_number(each)) for name, each in shares.items()
            )
        return found

    def as_table(self) -> list[list[object]]:
        header, *rows = super().as_table()
        return [[*header, *self._shares(0)], *([*row, *self._shares(at).values()] for at, row in enumerate(rows))]

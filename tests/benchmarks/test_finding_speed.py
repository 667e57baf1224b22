import itertools

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from tests.support.findings import pieces
from whitsim.gui.findings import FindingView
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Column, Table


def scatter(seed):
    x, y = np.random.default_rng(seed).normal(size=(2, 11_000))
    table = Table("Points", [Column("x", x.tolist()), Column("y", y.tolist())])
    return Finding("Scatter", "", [table], [Plot("Scatter", Axis("x"), Axis("y"), [Marks("points", "", x, y)])])


@pytest.mark.parametrize(
    ("make", "budget"),
    [(lambda step: pieces((1982 + step / 5, 1988, 1993)), 0.23), (scatter, 2)],
    ids=["264 points and four curves", "11,000 points"],
)
def test_redraw_a_finding(benchmark, qtbot, within_floors, make, budget):
    """Of the 0.3 floors for dragging a divider, the rest is the fit's."""
    view = FindingView()
    qtbot.addWidget(view)
    view.resize(1085, 520)
    with qtbot.waitExposed(view):
        view.show()
    findings = itertools.cycle([make(step) for step in range(10)])

    def redraw():
        view.show_finding(next(findings))
        for _ in range(2):
            QApplication.processEvents()

    benchmark.pedantic(redraw, rounds=40, warmup_rounds=2)
    within_floors(benchmark.stats["median"], budget)

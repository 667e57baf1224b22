import itertools

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from tests.support.window import forget_changes
from whitsim import Project
from whitsim.gui.graph.explorer import Explorer
from whitsim.gui.map.panel import MapPanel
from whitsim.gui.shell.main_window import MainWindow
from whitsim.model.rules import parse_rule


@pytest.mark.parametrize("size", [(330, 370), (1085, 520)], ids=["compact", "full"])
def test_a_step_of_the_slider_drawn(benchmark, qtbot, baseline, within_floors, size):
    window = MainWindow(Project(baseline))
    qtbot.addWidget(window, before_close_func=forget_changes)
    window.document.put_rule(parse_rule({"kind": "closure", "cells": [5, 6, 7, 9]}))
    window.document.tick(np.arange(14) < 6)
    qtbot.waitUntil(lambda: not window.runner.jobs)
    panel = MapPanel(window.context)
    qtbot.addWidget(panel)
    panel.resize(*size)
    panel.periods.setCurrentText("By month")
    with qtbot.waitExposed(panel):
        panel.show()
    box, steps, painted = panel.view.canvas.box, itertools.count(), set()
    paint_cells = box.shapes.paint_cells

    def step():
        panel.time.slider.setValue(next(steps))
        # Once for the map to ask for its repaint, and once for it to be done.
        for _ in range(2):
            QApplication.processEvents()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(box.shapes, "paint_cells", lambda *given: (painted.add(panel.position), paint_cells(*given)))
        benchmark.pedantic(step, rounds=100, warmup_rounds=2)
    assert painted == set(range(102))
    within_floors(benchmark.stats["median"], 0.3)


@pytest.mark.parametrize("along", ["Time series", "Across cells"])
def test_a_step_of_the_slider_with_the_graph_drawn(benchmark, qtbot, baseline, within_floors, along):
    window = MainWindow(Project(baseline))
    qtbot.addWidget(window, before_close_func=forget_changes)
    window.document.put_rule(parse_rule({"kind": "closure", "cells": [5, 6, 7, 9]}))
    qtbot.waitUntil(lambda: not window.runner.jobs)
    explorer, steps = Explorer(window.context), itertools.count()
    qtbot.addWidget(explorer)
    explorer.resize(1085, 520)
    explorer.map.periods.setCurrentText("By month")
    explorer.along.setCurrentText(along)
    explorer.splits.setCurrentText("By gear")
    with qtbot.waitExposed(explorer):
        explorer.show()

    def step():
        explorer.map.time.slider.setValue(next(steps))
        for _ in range(2):
            QApplication.processEvents()

    benchmark.pedantic(step, rounds=100, warmup_rounds=2)
    within_floors(benchmark.stats["median"], 0.3)

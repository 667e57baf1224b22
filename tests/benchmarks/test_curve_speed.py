import statistics
import time

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from tests.support.window import LEFT, User, forget_changes
from whitsim import Project
from whitsim.gui.shell.main_window import MainWindow


@pytest.mark.parametrize("form", ["Linear", "Power", "Exponential"])
def test_a_dragged_divider_refitted_and_drawn(qtbot, baseline, within_floors, monkeypatch, form):
    """Four pieces of 264 months, fitted on the original scale. The figure is the best of five drags' median steps."""
    window = MainWindow(Project(baseline))
    qtbot.addWidget(window, before_close_func=forget_changes)
    with qtbot.waitExposed(window):
        window.show()
    user = User(qtbot, window)
    pane = user.sub_window("Analysis", "Curve Fitting")
    pane.step.setCurrentText("Monthly")
    pane.options.inputs["form"].setCurrentText(form)
    pane.pieces.setValue(4)
    user.wait()
    plot, painted = pane.view.plot_view, set()
    paint = plot.canvas.paintEvent

    def note_paint(*given):
        painted.add(pane.view.finding.figures["pieces"][1]["n"])
        paint(*given)

    monkeypatch.setattr(plot.canvas, "paintEvent", note_paint)
    middle = plot.dividers.values[1]

    def step(year):
        place, start = plot.place_of(year, 80).toPoint(), time.perf_counter()
        qtbot.mouseMove(plot, place)
        QApplication.processEvents()
        return time.perf_counter() - start

    qtbot.mousePress(plot, LEFT, pos=plot.place_of(middle, 80).toPoint())
    seconds = min(statistics.median(map(step, middle + np.linspace(-3, 3, 20))) for _ in range(5))
    qtbot.mouseRelease(plot, LEFT)
    assert len(painted) >= 20
    within_floors(seconds, 0.3)

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from tests.support.cases import build, plain
from tests.support.window import LEFT
from whitsim.model.rules import parse_rule


@pytest.fixture
def user(user_of):
    """In each of three cells, 300 days a month by hook and 100 by rod; in the strategy, half as much in cell 1."""
    user = user_of(build(plain(cells=3, effort={"line": 300, "angler": 100})))
    user.window.document.put_rule(parse_rule({"kind": "effort", "factor": 0.5, "cells": [1], "from": "2003-01"}))
    user.wait()
    return user


@pytest.fixture
def explorer(user):
    explorer = user.sub_window("Results", "Map and Graph")
    user.pick(explorer.map.variables, "Effort")
    return explorer


def command(plot, text):
    next(each for each in plot.actions() if each.text().startswith(text)).trigger()


def copied(plot):
    command(plot, "Copy Data")
    return [line.split("\t") for line in QApplication.clipboard().text().splitlines()]


def pixel_of(plot, x, y):
    return plot.canvas.mapFromScene(plot.canvas.getViewBox().mapViewToScene(QPointF(x, y)))


def colour_at(plot, point):
    return plot.canvas.grab().toImage().pixelColor(point).name()


def test_the_graph_and_the_map_share_cells_fleets_and_time(qtbot, user, explorer):
    plot, view = explorer.plot, explorer.map.view
    assert copied(plot)[-1] == ["2004", "14400", "12000"]
    qtbot.mouseClick(view.canvas.viewport(), LEFT, pos=view.point_of(0))
    user.pick(explorer.map.fleet_choice, "rod")
    assert plot.title.text() == "Bay 1 (cell 1), rod gear: Effort (days a year)"
    assert copied(plot)[-1] == ["2004", "1200", "600"]
    assert explorer.map.shading.title(4) == "Effort, rod gear (days a year), 2004"
    assert explorer.map.shading.values[4].tolist() == [600, 1200, 1200]
    qtbot.mouseClick(plot.canvas.viewport(), LEFT, pos=pixel_of(plot, 12 * 2001, 500))
    assert explorer.map.time.period.text() == "2001"
    heading, rows = plot.hover(QPointF(12 * 2003 + 2, 0))
    assert (heading, [value for _, value in rows]) == ("2003", ["1,200", "600"])


def test_bars_across_cells_are_as_tall_as_their_values_and_follow_the_slider(user, explorer):
    plot = explorer.plot
    user.pick(explorer.along, "Across")
    below, above = (pixel_of(plot, 0.2, days) for days in (2300, 2500))
    assert (colour_at(plot, below), colour_at(plot, above)) == ("#0072b2", "#ffffff")
    explorer.map.set_position(0)
    assert (colour_at(plot, above), copied(plot)[1]) == ("#0072b2", ["Bay 1 (cell 1)", "4800", "4800"])


def test_stacks_and_pies_are_drawn_only_for_parts_of_a_total(user, explorer, choose_file, tmp_path):
    plot = explorer.plot
    user.pick(explorer.kinds, "Pie")
    assert (plot.kind, "A pie needs parts" in plot.remarks.text()) == ("line", True)
    explorer.splits.setCurrentText("By sector")
    assert copied(plot)[1:] == [["commercial", "10800", "9000"], ["recreational", "3600", "3000"]]
    # Clockwise from the top, the last quarter is the second part's.
    centre = plot.canvas.mapFromScene(plot.canvas.getViewBox().mapToScene(plot.pie_discs()[1].center()))
    upper_left, lower_left = centre + QPoint(-20, -20), centre + QPoint(-20, 20)
    assert (colour_at(plot, upper_left), colour_at(plot, lower_left)) == ("#009e73", "#e69f00")
    name, rows = plot.hover(plot.canvas.getViewBox().mapSceneToView(QPointF(upper_left)))
    assert (name, rows[1][1]) == ("recreational", "3,000 (25%)")
    explorer.kinds.setCurrentText("Area")
    user.wait()
    lower, upper, outside = (colour_at(plot, pixel_of(plot, 12 * 2003 + 6, days)) for days in (8700, 9300, 12400))
    assert len({lower, upper, outside}) == 3
    explorer.map.variables.setCurrentText("Catch rate")
    assert (plot.kind, "do not add up" in plot.remarks.text()) == ("line", True)
    choose_file(tmp_path / "graph")
    command(plot, "Save Image")
    assert QImage(str(tmp_path / "graph.png")).height() > plot.height()


def test_every_choice_draws(user, explorer):
    for along in range(explorer.along.count()):
        explorer.along.setCurrentIndex(along)
        for split in (0, explorer.splits.count() - 1):
            explorer.splits.setCurrentIndex(split)
            user.wait()
            for kind in range(explorer.kinds.count()):
                explorer.kinds.setCurrentIndex(kind)
                image = explorer.plot.canvas.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
                pixels = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)
                assert (pixels[:, 0] != pixels[:, 2]).sum() > 200
    assert "Catch by length" in explorer.plot.title.text()


def test_stale_results_say_so_and_closing_during_work_is_safe(user, explorer):
    user.window.simulator.set_live(False)
    user.window.document.remove_rule(0)
    assert explorer.plot.title.text().startswith("Out of date")
    explorer.along.setCurrentText("Catch by age")
    user.menu("Window", "Close All")
    assert not user.window.runner.jobs


def test_the_graph_and_the_ticked_cells_stay_as_future_years_come_and_go(user):
    explorer, document = user.sub_window("Results", "Map and Graph"), user.window.document
    document.tick(np.arange(3) == 1)
    for years in (3, 0):
        document.change("Futures", years=years)
        user.wait()
        assert explorer.isVisible()
        assert document.ticked.tolist() == [False, True, False]
        assert len(explorer.plot.graph.x) == explorer.map.time.slider.maximum() + 1 == 5 + years

import subprocess
import sys

import geopandas
import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip

from tests.support.cases import build, plain
from tests.support.maps import cells_by_area, squares, with_areas
from tests.support.window import LEFT
from whitsim.gui.map.boundaries_dialog import BoundariesDialog
from whitsim.gui.map.panel import MapPanel
from whitsim.gui.map.view import MapView
from whitsim.model.rules import parse_rule

NO_BUTTON, NO_KEYS = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier


@pytest.fixture
def user(user_of):
    """Four cells in a row, each with 500 days of effort a month."""
    return user_of(with_areas(build(plain(cells=4, notice="Invented <b>for</b> tests.")), squares()))


def shown(qtbot, widget):
    qtbot.addWidget(widget)
    with qtbot.waitExposed(widget):
        widget.show()
    return widget


@pytest.fixture
def panel(qtbot, user):
    panel = shown(qtbot, MapPanel(user.window.context))
    user.pick(panel.variables, "Effort")
    return panel


def add_rule(user, **rule):
    user.window.document.put_rule(parse_rule(rule))
    user.wait()


def colours_in(view, cell):
    """Of a patch that is clear of the cell's labels."""
    image, corner = view.canvas.grab().toImage(), view.point_of(cell) + QPoint(-8, -32)
    return {image.pixelColor(corner + QPoint(x, y)).name() for x in range(16) for y in range(16)}


def move_mouse(view, point, buttons=NO_BUTTON):
    port = view.canvas.viewport()
    event = QMouseEvent(QMouseEvent.Type.MouseMove, point, port.mapToGlobal(point), NO_BUTTON, buttons, NO_KEYS)
    QApplication.sendEvent(port, event)


def command(widget, text):
    next(each for each in widget.actions() if each.text().startswith(text)).trigger()


def test_colours_follow_the_slider_on_a_scale_that_holds_still(qtbot, user, panel):
    assert not panel.change_button.isEnabled()
    add_rule(user, kind="effort", factor=0.5, cells=[2], **{"from": "2004-01"})
    user.click(panel.change_button)
    # The two ends of the scale are Brewer's darkest orange and purple, and its middle is near white.
    assert (colours_in(panel.view, 0), colours_in(panel.view, 1)) == ({"#f7f7f7"}, {"#b35806"})
    with qtbot.waitSignal(panel.moved):
        qtbot.keyClick(panel.time.slider, Qt.Key.Key_Left)
    assert (panel.position, panel.time.period.text(), colours_in(panel.view, 1)) == (3, "2003", {"#f7f7f7"})
    assert panel.shading.scale.ticks[0] == -50
    user.pick(panel.periods, "By month")
    assert (panel.by, panel.position, panel.time.period.text()) == ("month", 36, "January 2003")


def test_closures_are_hatched_in_their_months_and_missing_values_look_missing(user, panel):
    add_rule(user, kind="closure", cells=[1], months=[5])
    user.pick(panel.periods, "By month")
    panel.set_position(3)
    assert len(colours_in(panel.view, 0)) == 1
    panel.set_position(4)
    assert len(colours_in(panel.view, 0)) > 1
    panel.variables.setCurrentText("Egg production")
    assert "#b0b0b0" in colours_in(panel.view, 1)


def test_a_catch_rate_says_that_it_mixes_all_fleets(panel):
    panel.variables.setCurrentText("Catch rate")
    assert panel.shading.title(0).startswith("Catch rate, all fleets (")


def test_play_starts_again_from_the_end_and_stops_there(qtbot, user, panel):
    seen = []
    panel.moved.connect(lambda: seen.append(panel.position))
    panel.time.timer.setInterval(1)
    user.click(panel.time.play)
    qtbot.waitUntil(lambda: panel.time.play.text() == "Play")
    assert seen == [0, 1, 2, 3, 4]


def test_a_click_ticks_a_cell_everywhere_and_another_unticks_it(qtbot, user, panel):
    view, before = panel.view, panel.view.canvas.grab().toImage()
    for ticked in ([False, False, True, False], [False] * 4):
        qtbot.mouseClick(view.canvas.viewport(), LEFT, pos=view.point_of(2))
        qtbot.mouseClick(view.canvas.viewport(), LEFT, pos=QPoint(100, 5))
        assert user.window.document.ticked.tolist() == ticked
        assert (view.canvas.grab().toImage() == before) == (not any(ticked))


def test_hovering_gives_the_value_the_baseline_and_the_area(qtbot, user, panel):
    add_rule(user, kind="closure", cells=[2], months=[1, 2, 3])
    move_mouse(panel.view, panel.view.point_of(1))
    for words in ("Bay 2 (cell 2)", "area B", "2004: 4,500 days a year", "6,000 days a year (−25.0%)", "Partly closed"):
        assert words in QToolTip.text()


def test_zooming_panning_and_resetting(qtbot, user, panel):
    view, port = panel.view, panel.view.canvas.viewport()
    first, second = view.point_of(1), view.point_of(2)
    turn = QPointF(first), QPointF(port.mapToGlobal(first)), QPoint(), QPoint(0, 360)
    QApplication.sendEvent(port, QWheelEvent(*turn, NO_BUTTON, NO_KEYS, Qt.ScrollPhase.NoScrollPhase, False))
    assert (view.point_of(1) - first).manhattanLength() <= 2
    assert (view.point_of(2) - view.point_of(1)).x() == pytest.approx(1.25**3 * (second - first).x(), abs=2)
    qtbot.mousePress(port, LEFT, pos=first)
    for x in (20, 40):
        qtbot.wait(20)
        move_mouse(view, first + QPoint(x, 0), LEFT)
    qtbot.mouseRelease(port, LEFT, pos=first + QPoint(40, 0))
    assert (view.point_of(1) - first).x() == pytest.approx(40, abs=2)
    assert not user.window.document.ticked.any()
    user.click(view.buttons[2])
    assert view.point_of(1) == first


def test_results_that_are_out_of_date_look_it(user, panel):
    fresh = colours_in(panel.view, 0)
    user.window.simulator.set_live(False)
    add_rule(user, kind="effort", factor=0.9, cells=[4])
    assert colours_in(panel.view, 0) != fresh
    command(panel.view, "Copy Data")
    assert "\tOut of date. Baseline\t" in QApplication.clipboard().text()
    user.window.simulator.simulate()
    user.wait()
    assert not panel.view.scene.out_of_date


def test_copying_and_saving(user, panel, choose_file, tmp_path):
    add_rule(user, kind="effort", factor=0.5, cells=[1])
    command(panel.view, "Copy Data")
    row = QApplication.clipboard().text().splitlines()[1].split("\t")
    assert row == ["1", "Bay 1", "Coast", "false", "Effort change", "2004", "3000", "6000", "-50", "open"]
    choose_file(tmp_path / "map")
    command(panel.view, "Save Data")
    assert (tmp_path / "map.csv").read_text().splitlines()[1].split(",") == row
    command(panel.view, "Save Image")
    assert QImage(str(tmp_path / "map.png")).height() > 2 * panel.view.height()


@pytest.mark.parametrize("cells", [1, 4, 40])
def test_the_map_follows_a_new_fishery(qtbot, user, panel, cells):
    user.pick(panel.periods, "By month")
    user.window.document.replace_fishery("Open", build(plain(cells=cells, end="2001-03")))
    user.wait()
    assert (panel.time.period.text(), panel.shading.shown.shape) == ("January 2000", (15, cells))
    qtbot.mouseClick(panel.view.canvas.viewport(), LEFT, pos=panel.view.point_of(cells - 1))
    assert np.flatnonzero(user.window.document.ticked).tolist() == [cells - 1]
    assert not panel.grab().isNull()


def test_a_compact_map_waits_for_its_first_paint(qtbot, user):
    panel = MapPanel(user.window.context, compact=True)
    assert panel.view.scene is None
    shown(qtbot, panel)
    qtbot.waitUntil(lambda: panel.shading is not None)


def test_the_window_does_not_wait_for_slow_libraries():
    script = """
import sys, whitsim, whitsim.gui.map.commands, whitsim.gui.map.panel
assert not {"shapely", "geopandas", "pandas"} & set(sys.modules)
whitsim.files.maps.geometry.geometry_of(whitsim.load())
assert not {"geopandas", "pandas", "pyproj"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_plain_view_draws_arrows_and_hatching_and_its_marker_can_be_clicked(qtbot, whiting):
    view = shown(qtbot, MapView())
    view.show_fishery(whiting)
    QApplication.processEvents()
    pictures = [view.canvas.grab().toImage()]
    view.set_arrows([(0, 13, 0.5), (3, 3, 1.0)])
    pictures.append(view.canvas.grab().toImage())
    view.set_hatched(np.arange(14) == 4)
    assert pictures[0] != pictures[1] != view.canvas.grab().toImage()
    QApplication.processEvents()
    for cell in range(14):
        with qtbot.waitSignal(view.cell_clicked) as clicked:
            qtbot.mouseClick(view.canvas.viewport(), LEFT, pos=view.point_of(cell))
        assert clicked.args == [cell]


def test_loading_boundaries_is_one_step_that_can_be_undone(user, panel, choose_file, tmp_path):
    squares(block=list("DCBA"), zone=[1, 2, 3, 9]).to_crs(3857).to_file(tmp_path / "official.gpkg")
    choose_file(tmp_path / "official.gpkg")
    user.menu("Results", "Load Boundaries")
    dialog, document = user.shown(BoundariesDialog), user.window.document
    assert not dialog.load.isEnabled()
    user.pick(dialog.area_column, "block")
    user.pick(dialog.cell_column, "zone")
    assert "drawn in outline: area A. The fishery has no cell 9." in dialog.verdict.text()
    user.qtbot.keyClick(dialog.cell_column, Qt.Key.Key_Up)
    assert "none of the fishery's cells: unknown cell 'D'" in dialog.verdict.text()
    assert not dialog.load.isEnabled()
    user.qtbot.keyClick(dialog.cell_column, Qt.Key.Key_Home)
    user.click(dialog.load)
    assert list(cells_by_area(document.fishery.inputs).items()) == [("D", 4), ("C", 3), ("B", 2), ("A", 1)]
    assert panel.view.point_of(3).x() < panel.view.point_of(0).x()
    user.menu("Edit", "Undo")
    assert panel.view.point_of(0).x() < panel.view.point_of(3).x()
    assert not document.modified


def test_a_damaged_boundary_file_changes_nothing(user, choose_file, tmp_path):
    (tmp_path / "broken.gpkg").write_text("nothing")
    choose_file(tmp_path / "broken.gpkg")
    user.menu("Results", "Load Boundaries")
    assert "damaged" in user.read_message()
    assert not user.window.document.modified


def test_an_export_is_of_the_strategy_as_it_stands(user, choose_file, tmp_path):
    user.window.simulator.set_live(False)
    add_rule(user, kind="closure", cells=[1])
    choose_file(tmp_path / "results")
    user.will_answer("GeoJSON")
    user.menu("Results", "Export Map Data")
    table = geopandas.read_file(tmp_path / "results.geojson")
    assert (table.effort[:2].tolist(), table.notice[0]) == ([0, 6000], "Simulated. Invented <b>for</b> tests.")

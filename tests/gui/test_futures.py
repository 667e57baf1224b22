"""Futures on the dashboard: the switch, the bands, the summary, the slider and the settings."""

import threading
import weakref

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtWidgets import QApplication

import whitsim
from tests.support import grid
from tests.support.cases import build, plain
from tests.support.window import LEFT
from whitsim.evaluation.colours import REGION_COLOURS
from whitsim.evaluation.reference_points import reference_points
from whitsim.files.project.archive import write_project
from whitsim.gui import simulator
from whitsim.gui.parameters.futures import FuturesSettings
from whitsim.gui.plots.line_plot import Curve, LinePlot, ReferenceLine, Series
from whitsim.model.building import build_fishery
from whitsim.model.editing.rows import with_settings
from whitsim.model.runs import run_in
from whitsim.model.strategy import BASELINE
from whitsim.model.variables import CATCH, EGGS

CUT = whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.5, "from": "2006-07"}])
QUOTA = whitsim.Strategy("Quota", [{"kind": "quota", "tonnes": 200, "from": "2006-07"}])
TOO_LOW = 0.21


@pytest.fixture
def ahead(user, four_bays):
    user.open(whitsim.Project(four_bays, [CUT, QUOTA], years=4, replicates=60, chosen=0))
    return user


def catches(user, strategy):
    """Run apart from the window [year, replicate]."""
    return CATCH.series(run_in(user.window.document.project, strategy), np.ones(4, dtype=bool), "year")


def copied(plot):
    plot.actions()[1].trigger()
    header, *rows = (line.split("\t") for line in QApplication.clipboard().text().splitlines())
    return {
        name.split(": ")[1]: np.array(each, dtype=float) for name, *each in list(zip(header, *rows, strict=True))[1:]
    }


def bands_drawn(user):
    return [item for item in user.window.dashboard.plots[CATCH].canvas.pools["area"] if item.isVisible()]


def open_settings(user):
    user.click(user.window.futures.row.itemAt(3).widget())
    return user.shown(FuturesSettings)


def test_one_click_turns_futures_on_and_one_undo_turns_them_off(user):
    window = user.window
    user.click(window.futures.button)
    assert (window.simulator.futures.replicates, len(user.drawn(CATCH)[0]), len(bands_drawn(user))) == (1000, 26, 2)
    assert "future yearly average, 2006–07 to 2025–26  ·  medians of 1,000 futures" in window.summary.heading.text()
    read_out = window.dashboard.plots[EGGS].hover(QPointF(1e6, 0))[1]
    assert [name.split(";")[-1] for name, _ in read_out[:4]] == ["Baseline", "50%", "90%", "East"]
    window.futures.replicates.selectAll()
    user.qtbot.keyClicks(window.futures.replicates, "1\r")
    user.wait()
    assert (window.simulator.futures, bands_drawn(user)) == (None, [])
    assert window.summary.heading.text().endswith("single run, with no uncertainty")
    for _ in range(2):
        user.menu("Edit", "Undo")
    assert (len(user.drawn(CATCH)[0]), window.futures.on.isChecked(), window.document.modified) == (6, False, False)


def test_futures_stay_on_while_a_rule_needs_their_years(ahead):
    ahead.click(ahead.window.futures.button)
    assert "Rule 1 of strategy 'Cut' needs future years" in ahead.read_message()
    assert ahead.window.futures.on.isChecked()


def test_the_plots_give_medians_and_bands_in_their_lines_read_out_and_data(ahead):
    plot, cut = ahead.window.dashboard.plots[CATCH], catches(ahead, CUT)
    medians = [np.median(catches(ahead, BASELINE), axis=1), np.median(cut, axis=1)]
    assert np.array(ahead.drawn(CATCH)) == pytest.approx(np.array(medians))
    data = copied(plot)
    for percentile in (5, 25, 75, 95):
        assert data[f"Cut, {percentile}th percentile"] == pytest.approx(np.percentile(cut, percentile, axis=1))
    assert data["Cut, median"] == pytest.approx(medians[1])
    low, high = np.percentile(cut[-1], [5, 95])
    assert plot.hover(QPointF(1e6, 0))[1][3][1] == f"{low:.0f} to {high:.0f}"
    assert bands_drawn(ahead)[0].path().contains(QPointF(plot.series.x[-1] - 0.01, high - 0.1))
    assert "90%" in plot.legend.text()
    assert [guide.at for guide in plot.series.guides] == [12 * 2005 + 6]


def test_changes_are_worked_out_future_by_future(ahead):
    ahead.click_item(ahead.window.strategies.list, ahead.window.strategies.list.item(2))
    ahead.menu("Results", "Change from Baseline")
    quota, baseline = catches(ahead, QUOTA), catches(ahead, BASELINE)
    data = copied(ahead.window.dashboard.plots[CATCH])
    assert data["Quota, 5th percentile"] == pytest.approx(
        np.percentile(100 * (quota / baseline - 1), 5, axis=1), abs=1e-6
    )
    low, middle, high = -np.percentile(quota[6:].mean(axis=0) / baseline[6:].mean(axis=0) - 1, [5, 50, 95])
    card = ahead.window.summary.cards[CATCH]
    assert (card.headline.text(), card.spread.text()) == (f"−{middle:.1%}", f"90%: −{low:.1%} to −{high:.1%}")


def test_overlaid_medians_have_colours_of_their_own_beside_the_regions(ahead):
    ahead.menu("Simulate", "Overlay All")
    assert ahead.drawn(CATCH)[2] == pytest.approx(np.median(catches(ahead, QUOTA), axis=1))
    colours = {curve.name: curve.colour for curve in ahead.window.dashboard.plots[EGGS].series.curves}
    assert {"East", "West"} < set(colours)
    assert colours["Quota"] not in REGION_COLOURS


def test_a_year_cut_short_stands_apart_from_the_line(user_of):
    plot = user_of(build(plain(end="2004-03"))).window.dashboard.plots[CATCH]
    path = plot.items[0].getPath()
    reached = [each.x for each in map(path.elementAt, range(path.elementCount())) if each.isLineTo()]
    assert max(reached) == 12 * 2003
    assert "2004 (part)" in plot.hover(QPointF(1e6, 0))


@pytest.mark.parametrize("values", [[9, 10.5, 30], [30, 10.5, 9], [10.5, 10.5, 10.5]])
def test_a_levels_words_keep_clear_of_the_curves(qtbot, values):
    plot, x = LinePlot(), np.arange(3.0)
    qtbot.addWidget(plot)
    curves, guides = [Curve("Eggs", "#000000", np.array(values))], (ReferenceLine("target, 40%", 10),)
    plot.show_series(Series("Eggs", x, list("abc"), curves, guides=guides, room=(30,)), (0.5, 1.5))
    plot.resize(400, 220)
    with qtbot.waitExposed(plot):
        plot.show()
    (words,) = plot.canvas.pools["text"]
    letters = words.sceneBoundingRect()
    points = [QPointF(each, np.interp(each, x, values)) for each in np.linspace(0, 2, 400)]
    assert not any(letters.contains(plot.canvas.getViewBox().mapViewToScene(point)) for point in points)


@pytest.fixture
def held_back(monkeypatch):
    """A strategy's futures stay half done until the event is set."""
    real, release = simulator.run_futures, threading.Event()

    def run_futures(outcome, replicates, seed, progress):
        while not release.wait(0.003):
            progress(0.5)
        return real(outcome, replicates, seed, progress)

    monkeypatch.setattr(simulator, "run_futures", run_futures)
    return release


def test_the_single_run_shows_at_once_and_old_bands_go(ahead, held_back, qtbot):
    window, old = ahead.window, weakref.ref(ahead.window.simulator.futures)
    window.document.choose(2)
    assert window.simulator.futures is None
    qtbot.waitUntil(lambda: window.status.message.text() == "Running 60 futures…")
    assert ahead.drawn(CATCH)[1][6:] == pytest.approx(200, rel=1e-3)
    assert (bands_drawn(ahead), window.summary.cards[CATCH].spread.text().strip(), old()) == ([], "", None)
    assert window.summary.heading.text().endswith("the futures are on their way")
    ahead.click(window.status.cancel)
    assert window.summary.heading.text().endswith("press F5 to run the futures")
    held_back.set()
    with qtbot.waitSignal(window.simulator.futures_changed):
        ahead.menu("Simulate", "Simulate")
    assert (window.simulator.futures.strategy, len(bands_drawn(ahead))) == (QUOTA, 2)


def test_a_newer_edit_cancels_the_older_futures(ahead, held_back, qtbot):
    window = ahead.window
    window.document.choose(2)
    qtbot.waitUntil(lambda: window.simulator.running_futures)
    window.document.choose(0)
    ahead.wait()
    assert window.simulator.futures.strategy == BASELINE


def test_a_drag_of_the_slider_is_live_and_is_one_step_to_undo(ahead, qtbot):
    window, slider = ahead.window, ahead.window.rules.slider.slider
    start = QPoint(slider.width() // 4 + 4, slider.height() // 2)
    qtbot.mousePress(slider, LEFT, pos=start)
    for step in range(1, 200, 10):
        qtbot.mouseMove(slider, start - QPoint(step, 0))
    ahead.wait()
    assert not ahead.drawn(CATCH)[1][6:].any()
    assert (ahead.rules(), window.document.current) == (["1. Stop all effort in all cells from July 2006."], CUT)
    futures = window.simulator.futures
    qtbot.mouseRelease(slider, LEFT, pos=QPoint(0, start.y()))
    assert (window.document.current.rules[0].factor, window.document.undo_stack.count()) == (0, 1)
    assert window.simulator.futures is futures is not None
    ahead.menu("Edit", "Undo")
    assert window.rules.slider.words.text() == "Effort: 50% of usual"


def test_results_keep_coming_while_edits_come_faster_than_runs(ahead, qtbot):
    document, seen = ahead.window.document, []
    ahead.window.simulator.finished.connect(lambda: seen.append(ahead.window.simulator.outcome.strategy))
    ahead.window.simulator._grace.setInterval(60_000)
    for index in (2, 0):
        document.choose(index)
    ahead.wait()
    assert seen == [QUOTA, BASELINE]


def test_the_slider_steps_each_kind_of_rule_by_a_round_amount(user):
    for rule, key, after in [
        ({"kind": "size_limit", "mm": 300}, "mm", 301),
        ({"kind": "maximum_length", "mm": 400}, "mm", 401),
        ({"kind": "bag_limit", "fish": 6}, "fish", 7),
        ({"kind": "quota", "tonnes": 200}, "tonnes", 202),
        ({"kind": "harvest_rule", "from": "2002-07", "trigger": 1, "limit": 0.5, "maximum": 1}, "maximum", 1.01),
    ]:
        user.window.document.add_strategy(whitsim.Strategy("Mine", [rule]))
        user.qtbot.keyClick(user.window.rules.slider.slider, Qt.Key.Key_Right)
        assert getattr(user.window.document.current.rules[0], key) == after


def test_the_slider_stops_at_a_figure_that_does_not_fit(user):
    rules = [{"kind": "maximum_length", "mm": 301}, {"kind": "size_limit", "mm": 300}]
    user.window.document.add_strategy(whitsim.Strategy("Slot", rules))
    user.qtbot.keyPress(user.window.rules.slider.slider, Qt.Key.Key_End)
    assert "must be above the size limit" in user.window.rules.slider.words.text()
    user.qtbot.keyRelease(user.window.rules.slider.slider, Qt.Key.Key_End)
    assert user.window.rules.slider.words.text() == "Size limit: 300 mm"


def test_settings_are_marked_assumed_or_edited_and_go_back_to_their_defaults(ahead):
    editor, before = open_settings(ahead), ahead.drawn(CATCH)[1]
    page = editor.page
    assert {grid.shown(page.grid, row, 1) for row in range(10)} == {"assumed"}
    grid.enter(page.grid, "0", (1, 0))
    ahead.wait()
    assert grid.shown(page.grid, 1, 1) == "edited"
    band = ahead.window.dashboard.plots[CATCH].series.bands[0]
    assert band.lower == pytest.approx(band.upper)
    ahead.click(editor.set_defaults)
    assert ahead.drawn(CATCH)[1] == pytest.approx(before)
    ahead.type(page.seed, "2\r")
    ahead.qtbot.keyClick(page.switch.years, Qt.Key.Key_Up)
    ahead.wait()
    assert (ahead.window.simulator.futures.seed, len(ahead.drawn(CATCH)[1]), editor.isVisible()) == (2, 11, True)
    ahead.type(page.seed, "1.5\r")
    assert "whole number" in page.seed.message.text()


def test_the_curves_have_their_steepness_and_a_steepness_too_low_is_refused(ahead):
    page = open_settings(ahead).page
    grid.enter(page.grid, "0.9", (0, 0))
    curve, cohorts = page.plot.plot.marks[:2]
    assert np.interp(0.2 * curve.x[-1], curve.x, curve.y) / curve.y[-1] == pytest.approx(0.9)
    assert np.interp(cohorts.x.mean(), curve.x, curve.y) == pytest.approx(cohorts.y.mean(), rel=1e-4)
    grid.enter(page.grid, str(TOO_LOW), (0, 0))
    assert "steepness must be above" in page.grid.message.text()
    assert ahead.window.document.fishery.settings.steepness == 0.9


def test_eggs_have_a_target_and_a_limit_by_either_basis(ahead, four_bays):
    plot, points = ahead.window.dashboard.plots[EGGS], reference_points(four_bays)[0]
    assert [guide.at for guide in plot.series.guides[1:]] == pytest.approx(
        [0.4e-9 * points.unfished.eggs, 0.2e-9 * points.unfished.eggs], rel=1e-3
    )
    ahead.pick(open_settings(ahead).page.basis, "Eggs at MSY")
    assert plot.series.guides[1].at == pytest.approx(1e-9 * points.msy.eggs, rel=1e-3)


def test_a_project_that_cannot_be_run_opens_says_why_and_can_be_mended(user, four_bays, choose_file, tmp_path):
    window, weak = user.window, build_fishery(with_settings(four_bays.inputs, steepness=TOO_LOW))
    write_project(whitsim.Project(weak, [CUT], years=4, replicates=20, chosen=0), tmp_path / "weak.whitsim")
    choose_file(tmp_path / "weak.whitsim")
    user.menu("File", "Open Project")
    assert "steepness must be above" in window.dashboard.problem.text()
    assert user.sees_faded_figures()
    assert window.simulator.futures is None
    user.sub_window("Strategy", "Quotas")
    grid.enter(open_settings(user).page.grid, "0.8", (0, 0))
    user.wait()
    assert not window.dashboard.problem.isVisible()
    assert not user.sees_faded_figures()
    assert len(bands_drawn(user)) == 2

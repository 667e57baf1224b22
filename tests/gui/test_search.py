import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.support.searches import eggs_share, steady, strategy
from tests.support.window import LEFT
from whitsim.evaluation.search import workers

STEADY = steady()


@pytest.fixture
def user(user_of):
    return user_of(STEADY)


def retype(user, edit, text):
    edit.selectAll()
    user.qtbot.keyClicks(edit, text)


def click_plot(user, pane, x, y):
    user.qtbot.mouseClick(pane.view.plot_view, LEFT, pos=pane.view.plot_view.place_of(x, y).toPoint())
    user.wait()


def test_the_baseline_is_swept_in_effort_and_a_clicked_point_is_added_in_one_step(user):
    pane, document = user.sub_window("Simulate", "Sweep"), user.window.document
    assert "varies all effort" in pane.subject.text()
    user.click(pane.bar.run)
    catch = pane.view.plot_view.plot.marks[0]
    assert (catch.x[0], catch.y[0], catch.x[-1]) == (0, 0, 1.5)
    assert not pane.add.isEnabled()
    click_plot(user, pane, catch.x[2], catch.y[2])
    user.click(pane.add)
    user.click(pane.add)
    assert [each.rules[0].factor for each in document.project.strategies] == [catch.x[2]]
    user.pick(pane.measure, "Eggs")
    assert pane.view.plot_view.plot.marks[0].y[list(catch.x).index(1)] == pytest.approx(eggs_share(1))
    assert not pane.view.is_stale
    tabs = pane.view.tables.tabs
    for index, has_plot in ((1, False), (0, True)):
        user.qtbot.mouseClick(tabs, LEFT, pos=tabs.tabRect(index).center())
        assert pane.view.plot_view.isVisible() == has_plot
    pane.view.outlets.copy.menu().actions()[0].trigger()
    assert "Sweep of effort" in QApplication.clipboard().text()
    user.menu("Edit", "Undo")
    assert (document.project.strategies, document.undo_stack.canUndo()) == ((), False)


def test_a_square_is_the_strategy_of_its_two_values_and_an_edit_fades_the_result(user):
    document = user.window.document
    document.change("Futures", years=2)
    document.add_strategy(strategy({"kind": "effort", "factor": 1}, {"kind": "size_limit", "mm": 250}))
    pane = user.sub_window("Simulate", "Sweep")
    user.pick(pane.second.box, "Size")
    retype(user, pane.first.values, "50%, 2000%")
    user.click(pane.bar.run)
    assert "at factor=20" in pane.message.text().lower()
    retype(user, pane.first.values, "50%, 80%")
    retype(user, pane.second.values, "lots")
    assert (pane.bar.run.isEnabled(), bool(pane.second.values.styleSheet())) == (False, True)
    retype(user, pane.second.values, "200 to 300 by 50")
    user.click(pane.bar.run)
    click_plot(user, pane, 1, 0)
    assert (pane.picked.rules[0].factor, pane.picked.rules[1].mm) == (0.8, 300)
    document.put_rule(strategy({"kind": "closure", "months": 5}).rules[0])
    assert pane.view.is_stale
    assert pane.first.values.text() == "50%, 80%"
    document.undo_stack.undo()
    assert not pane.view.is_stale


def test_solving_finds_the_closed_form_and_adds_it(user):
    document = user.window.document
    document.change("Futures", years=36)
    pane = user.sub_window("Simulate", "Solve")
    user.pick(pane.term, "Long")
    user.type(pane.level, "4000")
    assert not pane.bar.run.isEnabled()
    user.type(pane.level, "50")
    retype(user, pane.field.values, "60% to 70%")
    user.click(pane.bar.run)
    user.click(pane.add)
    (rule,) = document.current.rules
    assert eggs_share(rule.factor) >= 0.5 > eggs_share(rule.factor + 0.001)
    assert rule.first == "2005-01"
    assert not pane.view.is_stale
    document.change("Futures", years=2)
    user.click(pane.futures)
    assert pane.view.is_stale
    assert (pane.in_futures.isVisible(), pane.in_futures.isChecked(), pane.chance.value()) == (True, True, 0.9)


def test_a_ranking_uses_the_ticks_and_ranges_of_its_table(user):
    pane = user.sub_window("Simulate", "What Matters")
    rows = {parameter.name: row for parameter, row in pane.rows.items()}
    for name in rows.keys() - {"recruitment"}:
        rows[name][0].setCheckState(Qt.CheckState.Unchecked)
    rows["recruitment"][1].setText("-1 to 2")
    assert (pane.bar.run.isEnabled(), pane.message.text()[:17]) == (False, "Recruitment level")
    rows["recruitment"][1].setText("×0.5 to ×2")
    user.click(pane.bar.run)
    usual, (low, high) = pane.view.finding.figures["value"], pane.view.plot_view.plot.marks
    assert [*low.x, *high.x] == pytest.approx([-usual / 2, usual])


def test_cancel_stops_a_search(user, monkeypatch):
    begun, stopped = threading.Event(), threading.Event()

    def endless(task, progress):
        begun.set()
        try:
            while not stopped.wait(0.01):
                progress(0)
        finally:
            stopped.set()

    monkeypatch.setattr(workers, "run_task", endless)
    pane = user.sub_window("Simulate", "Sweep")
    user.qtbot.mouseClick(pane.bar.run, LEFT)
    assert begun.wait(30)
    user.qtbot.waitUntil(pane.bar.progress.isVisible)
    user.click(pane.bar.cancel)
    assert stopped.wait(30)
    assert (pane.result, pane.bar.run.isVisible(), pane.bar.progress.isVisible()) == (None, True, False)

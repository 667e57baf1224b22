import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from tests.support.window import LEFT
from whitsim.evaluation.comparison import evaluate
from whitsim.gui.controls import futures_switch
from whitsim.model.strategy import Strategy


def cut(factor, name="Cut"):
    return Strategy(name, [{"kind": "effort", "factor": factor}])


@pytest.fixture
def ran(monkeypatch):
    """The names of the strategies run for the scorecard. They wait, ready to be cancelled, while `gate` is shut."""

    class Names(list):
        gate = threading.Event()

    names, real = Names(), evaluate.run_in
    names.gate.set()

    def run_in(project, strategy, progress):
        while not names.gate.wait(0.005):
            progress(0.5)
        names.append(strategy.name)
        return real(project, strategy, progress)

    monkeypatch.setattr(evaluate, "run_in", run_in)
    return names


def column(pane, heading):
    return next(each for each in pane.view.table_view.table.columns if each.heading.startswith(heading)).values


def test_the_windows_share_one_run_of_each_strategy_and_follow_edits(user, ran):
    document = user.window.document
    document.add_strategy(cut(0.5))
    card = user.sub_window("Results", "Scorecard")
    trade = user.sub_window("Results", "Trade-off")
    document.add_strategy(cut(0, "Stop"))
    user.wait()
    assert ran == ["Baseline", "Cut", "Stop"]
    assert column(card, "Catch")[2] == column(trade, "Catch")[2] == 0
    whole = column(card, "Catch")[0]
    user.pick(card.region, "East")
    user.pick(card.shown, "Change")
    assert -whole < column(card, "Catch")[2] < 0
    user.pick(trade.upward, "Fishable")
    assert column(trade, "Beaten by")[1:] == ["Stop", ""]
    user.menu("Edit", "Undo")
    assert column(card, "Strategy") == ["Baseline", "Cut"]
    assert len(ran) == 3


def test_cancelled_work_stays_stale_until_it_is_asked_for(user, ran):
    card = user.sub_window("Results", "Scorecard")
    assert "add a strategy" in card.view.meaning.label.text()
    ran.gate.clear()
    user.window.document.add_strategy(cut(0.5))
    user.qtbot.waitUntil(lambda: card.bar.progress.value() > 0 and card.bar.progress.isVisible())
    assert card.view.is_stale
    user.click(card.bar.cancel)
    assert card.view.is_stale
    assert column(card, "Strategy") == ["Baseline"]
    ran.gate.set()
    user.click(card.bar.run)
    assert not card.view.is_stale
    assert not card.bar.run.isVisible()
    assert column(card, "Strategy") == ["Baseline", "Cut"]


def test_without_live_update_it_waits_for_simulate_and_closing_stops_it(user, ran):
    card = user.sub_window("Results", "Scorecard")
    user.menu("Simulate", "Live Update")
    user.window.document.add_strategy(cut(0.5))
    user.wait()
    assert (card.view.is_stale, ran) == (True, ["Baseline"])
    user.menu("Simulate", "Simulate")
    assert (card.view.is_stale, ran) == (False, ["Baseline", "Cut"])
    user.menu("Simulate", "Live Update")
    ran.gate.clear()
    user.window.document.add_strategy(cut(0.6))
    user.window.workspace.closeAllSubWindows()
    user.wait()
    ran.gate.set()
    assert user.sub_window("Results", "Kobe Plot").view.finding.plots


def test_it_offers_futures_and_then_shows_chances(user, monkeypatch):
    monkeypatch.setattr(futures_switch.turn_on, "__defaults__", (futures_switch.USUAL_YEARS, 30))
    user.window.document.add_strategy(cut(0.5))
    kobe = user.sub_window("Results", "Kobe Plot")
    assert column(kobe, "Quadrant")[0] == "Red"
    user.click(kobe.offer)
    assert "30 futures" in kobe.view.meaning.label.text()
    assert column(kobe, "Red")[0] > 0.5
    assert kobe.view.plots.titles == ["All strategies", "Baseline", "Cut"]
    assert not kobe.offer.isVisible()
    card = user.sub_window("Results", "Scorecard")
    assert column(card, "Chance under the limit")[0] > 0.5
    assert card.view.tables.tabs.height() > 15


def test_the_map_shows_the_chosen_sector_of_the_chosen_strategy(user):
    gains = user.sub_window("Results", "Gains and Losses")
    assert not gains.map.isVisible()
    user.window.document.add_strategy(Strategy("Shut", [{"kind": "closure", "cells": [2], "sectors": ["commercial"]}]))
    user.wait()
    user.pick(gains.sector, "commercial")
    assert gains.map.scene.shading.shown[0, 1] == -100
    user.qtbot.keyClick(gains.sector, Qt.Key.Key_Down)
    assert gains.map.scene.shading.shown[0, 1] == pytest.approx(100 * column(gains, "Recreational change")[1])
    assert gains.map.scene.shading.shown[0, 1] > 0
    user.qtbot.mouseClick(gains.map.canvas.viewport(), LEFT, pos=gains.map.point_of(1))
    assert gains.view.table_view.currentRow() == 1
    assert gains.view.tables.titles == ["Shut: % change", "Shut: change", "Shut: baseline"]
    assert [each.heading.split()[1] for each in gains.view.finding.tables[2].columns[1:]] == ["baseline"] * 2


def test_reference_points_follow_the_steepness_and_say_when_it_is_too_low(user):
    points, document = user.sub_window("Results", "Reference Points"), user.window.document
    before = points.view.finding.figures["fishery"]["unfished"]["eggs"]

    def set_steepness(steepness):
        inputs = document.fishery.inputs
        settings = inputs.settings.model_copy(update={"steepness": steepness})
        document.edit_fishery("Edit", replace(inputs, settings=settings))
        user.wait()

    set_steepness(1)
    assert points.view.finding.figures["fishery"]["unfished"]["eggs"] < before
    set_steepness(0.21)
    assert "steepness must be above" in points.view.problem.text()

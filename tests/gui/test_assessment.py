import threading

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QMessageBox

from tests.support.assessed import observed, truth, write_tags
from tests.support.cases import build
from tests.support.window import LEFT
from whitsim.files.project.archive import write_project
from whitsim.fitting.assessment import fit
from whitsim.fitting.assessment.models import jacobian_at
from whitsim.gui.assessment.form import SimulateDialog
from whitsim.gui.logbooks.dialog import ImportDialog
from whitsim.gui.map.panel import MapPanel
from whitsim.gui.parameters.futures import FuturesPage
from whitsim.model.building import build_fishery
from whitsim.model.editing.rows import with_settings
from whitsim.model.project import Project
from whitsim.model.variables import CATCH


def opened(user):
    return user.sub_window("Estimate", "Stock Assessment")


def choose(user, combo, text):
    """By arrow keys, since letters typed soon after others would be taken as one word."""
    row = combo.findText(text, Qt.MatchFlag.MatchStartsWith)
    assert row >= 0
    for _ in range(abs(steps := row - combo.currentIndex())):
        user.qtbot.keyClick(combo, Qt.Key.Key_Down if steps > 0 else Qt.Key.Key_Up)


@pytest.fixture
def user(user_of):
    return user_of(build(observed(1)))


def test_a_fit_is_read_by_cell_checked_exported_used_and_undone(user, choose_file, tmp_path):
    window, document = opened(user), user.window.document
    pages, before = window.pages, document.fishery
    assert window.data.text().startswith("384 catches in 2 of 2 cells, January 2000 to December 2007, and 2,280 aged")
    user.click(window.bar.run)
    assert "has converged" in pages.view.finding.meaning
    choose(user, pages.page, "Indicators by year")
    choose(user, pages.place, "Bay 2")
    expected = truth()[1]["biomass_t"][:, 1].reshape(8, 12).mean(axis=1)
    assert pages.view.plot_view.plot.marks[1].y == pytest.approx(expected, rel=0.1)
    user.qtbot.mouseClick(pages.view.plots.tabs, LEFT, pos=pages.view.plots.tabs.tabRect(1).center())
    assert pages.view.tables.tabs.currentIndex() == 1
    choose(user, pages.page, "Retro")
    user.click(pages.check)
    assert pages.view.finding.meaning.startswith("Bay 2 (cell 2). In 5 fits to fewer years")
    choose_file(tmp_path / "all.xlsx")
    user.click(window.export_all)
    assert {"Indicators by year", "Retrospective analysis"} < set(
        openpyxl.load_workbook(tmp_path / "all.xlsx", read_only=True).sheetnames
    )
    user.click(window.use)
    assert document.fishery.settings.male_selectivity == pytest.approx(0.8, abs=0.1)
    assert (window.use.isEnabled(), pages.view.is_stale, document.undo_stack.count()) == (False, False, 1)
    user.window.futures_settings.trigger()
    user.wait()
    user.click(user.shown(FuturesPage).draws)
    assert not document.fishery.settings.draw_estimates
    user.menu("Edit", "Undo")
    user.menu("Edit", "Undo")
    assert document.fishery is before
    assert window.use.isEnabled()
    assert window.parentWidget().close()


def test_a_fit_that_is_out_of_date_or_has_not_converged_is_not_offered(user):
    window, document = opened(user), user.window.document
    user.click(window.bar.run)
    document.edit_fishery("Edit", with_settings(document.fishery.inputs, natural_mortality=0.5))
    assert (window.use.isEnabled(), window.pages.view.is_stale) == (False, True)
    user.menu("Edit", "Undo")
    assert (window.use.isEnabled(), window.pages.view.is_stale) == (True, False)
    choose(user, window.pages.page, "Indicators by year")
    user.type(window.form.numbers.inputs["most_rounds"], "1")
    assert (window.use.isEnabled(), window.pages.view.is_stale) == (False, True)
    user.click(window.bar.run)
    assert window.pages.view.finding.meaning.startswith("The fit has not converged")
    assert not window.use.isVisible()
    assert window.pages.page.findText("Indicators by year") == -1


def test_a_fit_that_is_far_from_the_catch_is_used_only_after_a_question(user):
    window, document = opened(user), user.window.document
    window.form.estimate.set_ticked(["Catchability"])
    user.click(window.bar.run)
    asked = user.will_answer("No")
    user.menu("Window", "Close All")
    assert ("not been used or exported" in asked[0], window.isVisible()) == (True, True)
    said = user.will_answer("No")
    user.click(window.use)
    assert ("far from the observed catch" in said[0], document.undo_stack.count()) == (True, 0)
    user.will_answer("Yes")
    user.click(window.use)
    assert "The fit is doubtful" in user.window.notice.text()
    assert window.use.text().startswith("In use")


def test_a_fit_is_not_lost_to_another_project_unasked_nor_by_enter(user, tmp_path):
    window, document = opened(user), user.window.document
    window.form.estimate.set_ticked(["Catchability"])
    user.click(window.bar.run)
    before = document.fishery
    for command in ("New", "Load Baseline"):
        asked = user.will_answer("No")
        user.menu("File", command)
        assert ("not been used or exported" in asked[0], document.fishery is before) == (True, True)
    QTimer.singleShot(0, lambda: user.qtbot.keyClick(user.shown(QMessageBox), Qt.Key.Key_Return))
    assert not window.may_discard()
    alike = Project(build_fishery(with_settings(before.inputs, natural_mortality=0.9)))
    write_project(alike, path := tmp_path / "alike.whitsim")
    user.will_answer("Yes")
    user.window.projects.open_path(path)
    user.wait()
    assert document.fishery.settings.natural_mortality == 0.9
    assert (window.pages.isVisible(), window.welcome.isVisible(), window.may_discard()) == (False, True, True)


def test_a_wrong_choice_is_marked_and_tags_can_be_given(user, choose_file, tmp_path):
    window = opened(user)
    user.type(weight := window.form.numbers.inputs["catch_weight"], "0")
    assert window.message.text() == "Weight of catches must be more than 0, not 0."
    assert (window.bar.run.isEnabled(), "border" in weight.edit.styleSheet()) == (False, True)
    user.type(weight, "1")
    user.qtbot.keyClicks(window.form.routes, "30:2:1")
    assert "from cell 2 to cell 1" in window.message.text()
    window.form.routes.clear()
    choose_file(write_tags(tmp_path / "tags.csv"))
    user.click(window.form.tags)
    user.click(window.bar.run)
    choose(user, window.pages.page, "Movement")
    assert "settled in" in window.pages.view.finding.meaning


def test_the_window_lives_through_a_fit_and_cancel_stops_it(user, monkeypatch):
    window, slopes, gate, rounds = opened(user), jacobian_at, threading.Event(), []

    def waiting(*arguments):
        assert gate.wait(30)
        rounds.append(slopes(*arguments))

    monkeypatch.setattr(fit, "jacobian_at", waiting)
    user.qtbot.mouseClick(window.bar.run, LEFT)
    user.qtbot.waitUntil(window.bar.cancel.isVisible)
    user.click(window.bar.cancel)
    gate.set()
    user.window.runner.shut_down()
    assert (rounds, window.pages.assessed, window.bar.run.isVisible()) == ([], None, True)


def test_with_no_observations_it_says_how_to_get_some_and_simulates_them(user_of):
    user = user_of(build(truth()[0]))
    window = opened(user)
    assert "Import a logbook" in window.welcome.words.text()
    assert not window.bar.run.isEnabled()
    user.click(next(each for each in window.welcome.buttons if each.text().startswith("Simulate")))
    dialog = user.shown(SimulateDialog)
    user.type(dialog.numbers.inputs["fish"], "1.5")
    user.click(dialog.simulate)
    assert dialog.problem.text() == "Aged fish must be a whole number, not 1.5."
    user.type(dialog.numbers.inputs["fish"], "500")
    user.click(dialog.simulate)
    assert window.data.text().endswith("500 aged fish in 192 samples. They are simulated.")
    assert window.bar.run.isEnabled()
    assert user.window.dashboard.plots[CATCH].series.curves[-1].name == "Observed (simulated)"
    user.menu("Edit", "Undo")
    assert len(user.drawn(CATCH)) == 1
    document = user.window.document
    document.edit_fishery("Edit", with_settings(document.fishery.inputs, natural_mortality=0.5))
    window.ways_in[2].trigger()
    user.click(user.shown(SimulateDialog).simulate)
    assert (bool(document.fishery.inputs.catch), document.defaults.settings.natural_mortality) == (True, 0.7)
    assert "Edited here: natural mortality" in user.window.notice.text()


def test_a_logbook_is_imported_from_the_window(user_of, choose_file, tmp_path):
    user = user_of(build(truth()[0]))
    window = opened(user)
    (tmp_path / "log.csv").write_text("date,area,gear,target,days,kg\n2003-04-15,1,hook,fish,2,30\n")
    choose_file(tmp_path / "log.csv")
    user.click(window.welcome.buttons[0])
    assert "logbook" in user.shown(ImportDialog).windowTitle().lower()


def test_observed_catch_shows_on_the_dashboard_the_map_and_the_graph_with_its_gaps(user_of):
    case = observed(1)
    catches = np.array([row["catch_t"] for row in case["catch"]]).reshape(8, 12, 2, 2)
    catches[1, :, 1, 1] = catches[0] = 0
    case["catch"] = [row for row, kept in zip(case["catch"], catches.ravel(), strict=True) if kept]
    user = user_of(build(case))
    user.window.document.change("Years", years=1)
    user.wait()
    names = [curve.name for curve in user.window.dashboard.plots[CATCH].series.curves]
    assert names == ["Baseline", "Observed, incomplete", "Baseline, same records"]
    baseline, seen, same = user.drawn(CATCH)
    assert seen == pytest.approx([np.nan, *catches.sum(axis=(1, 2, 3))[1:], np.nan], nan_ok=True)
    assert same[1] < baseline[1]
    assert same[2:8] == pytest.approx(baseline[2:8])
    explorer = user.sub_window("Results", "Map and Graph")
    panel = explorer.findChild(MapPanel)
    user.pick(panel.variables, "Observed")
    assert panel.shading.values[1:8] == pytest.approx(catches.sum(axis=(1, 3))[1:])
    assert panel.shading.baseline.sum(axis=1) == pytest.approx(same, nan_ok=True)
    assert np.isnan(panel.shading.values[[0, 8]]).all()
    assert panel.shading.remarks[0] == "Too low at times, as some effort has no catch recorded: cell 2."
    user.pick(explorer.showing, "Historical")
    assert [source.name for source in explorer.plot.graph.sources] == ["Observed, incomplete"]

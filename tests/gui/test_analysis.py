import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit
from python_calamine import CalamineWorkbook

import whitsim
from tests.support.cases import FOUR_BAYS
from tests.support.window import LEFT, texts
from whitsim.analysis.methods import ANALYSES
from whitsim.gui.analysis.own_columns import OwnColumnsDialog
from whitsim.gui.analysis.selection import AddDataDialog
from whitsim.gui.exports.dialogs import ReportDialog
from whitsim.gui.exports.printing import PreviewDialog

YEARLY = pd.read_csv(FOUR_BAYS / "expected_yearly.csv")
DESCRIBE = "Analysis", "Basic Statistics", "Descriptive"


def catch(strategy="none", cells=(1, 2, 3, 4)):
    rows = YEARLY[(YEARLY.strategy == strategy) & YEARLY.cell.isin(cells)]
    return rows.groupby("fishing_year").catch_t.sum().to_numpy()


def add_closure(user):
    user.window.document.add_strategy(whitsim.load_strategy(FOUR_BAYS / "strategies" / "closure.toml"))
    user.wait()


def choose(user, box, text):
    box.showPopup()
    index = box.model().index(box.findText(text), 0)
    box.view().setCurrentIndex(index)
    user.qtbot.keyClick(box.view(), Qt.Key.Key_Return)
    user.wait()


def plotted(pane):
    return pane.view.finding.plots[0].marks[0].y


def test_every_analysis_shows_a_result_on_first_opening(user):
    groups = {
        "Basic Statistics": ["Descriptive", "Frequencies", "Correlations"],
        "Means": ["Independent", "Paired", "Means"],
        "Time Series": ["Auto", "Cross", "Seasonal", "Forecast"],
    }
    paths = [(group, item) for group, items in groups.items() for item in items]
    titles = set()
    for path in [*paths, ("Regression",), ("Curve Fitting",), ("Fishery Trends",), ("Data Selection",)]:
        pane = user.sub_window("Analysis", *path)
        assert pane.view.problem.text() == "", path
        assert pane.view.finding.tables
        assert pane.view.finding.plots
        titles.add(pane.windowTitle())
        user.window.workspace.closeAllSubWindows()
    assert titles >= {each.title for each in ANALYSES.values()} - {"Logbook Trends"}


def test_an_analysis_follows_the_strategy_the_cells_and_live_update(user):
    pane, document = user.sub_window("Analysis", "Curve Fitting"), user.window.document
    assert plotted(pane) == pytest.approx(catch(), rel=1e-3)
    document.tick(np.array([False, True, False, False]))
    user.wait()
    assert plotted(pane) == pytest.approx(catch(cells=[2]), rel=1e-3)
    user.menu("Simulate", "Live Update")
    add_closure(user)
    assert plotted(pane) == pytest.approx(catch(cells=[2]), rel=1e-3)
    assert pane.view._stale.isVisible()
    user.window.simulator.simulate()
    user.wait()
    assert plotted(pane) == pytest.approx(catch("closure", [2]), rel=1e-3)
    assert not pane.view._stale.isVisible()


def test_the_fit_follows_a_dragged_divider_and_is_reported_as_it_was_left(user):
    pane = user.sub_window("Analysis", "Curve Fitting")
    plot, height = pane.view.plot_view, catch().mean()
    user.qtbot.mousePress(plot, LEFT, pos=plot.place_of(2002.5, height).toPoint())
    there = plot.place_of(2003.5, height).toPoint()
    user.qtbot.mouseMove(plot, there)
    first, second = pane.view.finding.figures["pieces"]
    assert (first["n"], second["n"]) == (4, 2)
    assert first["slope"] == pytest.approx(np.polyfit(range(4), catch()[:4], 1)[0], rel=1e-3)
    user.qtbot.mouseRelease(plot, LEFT, pos=there)
    user.click(pane.report)
    assert user.window.document.project.analyses[0].options["dividers"] == pytest.approx([2003.5], abs=0.05)
    choose(user, pane.step, "Monthly")
    pane.pieces.setValue(4)
    user.wait()
    assert [each["n"] > 10 for each in pane.view.finding.figures["pieces"]] == [True] * 4
    assert pytest.approx(2003.5, abs=0.05) in plot.dividers.values


def test_selections_are_added_edited_renamed_and_removed(user):
    add_closure(user)
    pane, document = user.sub_window("Analysis", "Data Selection"), user.window.document
    cells = pane.series.cells
    user.click_item(cells, cells.cell_items[1])
    user.click(pane.add)
    assert texts(pane.list) == ["Total catch under closure, East reef (cell 2)"]
    assert plotted(pane) == pytest.approx(catch("closure", [2]), rel=1e-3)
    document.rename_strategy("May")
    user.wait()
    assert texts(pane.list) == ["Total catch under May, East reef (cell 2)"]
    document.delete_strategy()
    user.wait()
    assert "the strategy 'May' is no longer in the project" in pane.view.problem.text()
    choose(user, pane.series.strategy, "Baseline")
    user.click(pane.replace)
    assert texts(pane.list) == ["Total catch under Baseline, East reef (cell 2)"]
    assert plotted(pane) == pytest.approx(catch(cells=[2]), rel=1e-3)
    user.click(pane.add)
    for name in ("total catch under baseline, east reef (cell 2)", "<b>Reef"):
        user.click(pane.rename)
        editor = next(each for each in pane.list.findChildren(QLineEdit) if each.isVisible())
        user.qtbot.keyClicks(editor, name)
        user.qtbot.keyClick(editor, Qt.Key.Key_Return)
        user.wait()
        user.wait()
        if name != "<b>Reef":
            assert "Another selection is named" in user.read_message()
    assert [each.name for each in document.project.selections][1:] == ["<b>Reef"]
    user.click(pane.remove)
    assert len(texts(pane.list)) == 1
    user.menu("Edit", "Undo")
    assert texts(pane.list)[1] == "<b>Reef"


def test_a_series_is_added_without_leaving_an_analysis(user):
    pane = user.sub_window("Analysis", "Curve Fitting")
    pane.adding.series.trigger()
    dialog = user.shown(AddDataDialog)
    user.click_item(dialog.body.cells, dialog.body.cells.topLevelItem(1))
    user.click(dialog.add)
    assert pane.roles["y"].boxes[0].currentText() == "Total catch under Baseline, West"
    assert plotted(pane) == pytest.approx(catch(cells=[3, 4]), rel=1e-3)
    user.menu("Edit", "Undo")
    assert "has been removed" in pane.view.problem.text()
    assert not pane.report.isEnabled()


def test_pasted_columns_are_analysed_and_outlive_their_source(user):
    pane = user.sub_window("Analysis", "Means", "Means and ANOVA")
    QApplication.clipboard().setText("")
    pane.adding.paste.trigger()
    user.wait()
    empty = user.shown(OwnColumnsDialog)
    assert (empty.preview.problem.label.text(), empty.add.isEnabled()) == ("There is no text to paste.", False)
    empty.reject()
    QApplication.clipboard().setText("Site\tLength\n" + "a\t1\na\t2\na\t3\nb\t5\nb\t6\nb\t7\nb\tNA\n")
    pane.adding.paste.trigger()
    user.wait()
    user.click(user.shown(OwnColumnsDialog).add)
    # Between groups 24 on 1 degree of freedom; within them 4 on 4.
    assert pane.view.finding.figures["f"] == pytest.approx(24)
    assert user.window.document.project.selections[1].values == (1, 2, 3, 5, 6, 7, None)
    finding = pane.view.finding
    add_closure(user)
    assert pane.view.finding is finding
    choose(user, pane.roles["by"].boxes[1], "Cell")
    assert "cannot be split" in pane.view.problem.text()
    choose(user, pane.roles["by"].boxes[1], "(remove)")
    assert pane.view.finding.figures["f"] == pytest.approx(24)


def test_a_logbook_is_read_from_a_file(user, choose_file, tmp_path):
    pane = user.sub_window("Analysis", "Logbook Trends")
    assert "Add data" in pane.view.problem.text()
    assert pane.view.problem.palette().color(pane.view.problem.foregroundRole()) == pane.palette().windowText().color()
    (tmp_path / "log.csv").write_text(
        "year,Area,CPUE (kg/day),Days,Catch (kg)\n1990,21,10,10,100\n1991,21,12,8,96\n1992,21,15,5,75\n"
    )
    choose_file(tmp_path / "log.csv")
    pane.adding.from_file.trigger()
    user.wait()
    user.click(user.shown(OwnColumnsDialog).add)
    assert "effort fell by 50%, the catch rate rose by 50%" in pane.view.finding.meaning
    pane.adding.from_file.trigger()
    user.wait()
    user.click(user.shown(OwnColumnsDialog).dated)
    user.click(user.shown(OwnColumnsDialog).add)
    assert [each.by for each in user.window.document.project.selections] == ["year"] * 5 + [None] * 5
    QApplication.clipboard().setText("year\tBoats\tcatch\n1990\t1\t5\n1991\t2\t6\n1992\t3\t8\n")
    pane.adding.paste.trigger()
    user.wait()
    user.click(user.shown(OwnColumnsDialog).add)
    assert pane.view.problem.text() == "Choose “Effort” on the left."


def test_reported_analyses_reach_the_workbook_the_report_and_printing(user, choose_file, tmp_path):
    add_closure(user)
    pane = user.sub_window(*DESCRIBE)
    user.click(pane.report)
    assert pane.report.text() == "Remove from report"
    trends = user.sub_window("Analysis", "Fishery Trends")
    choose(user, trends.gear, "haulnet")
    user.click(trends.report)
    titles = [pane.view.finding.title, trends.view.finding.title]
    assert all("(closure" in title for title in titles)
    user.window.document.choose(0)
    choose_file(tmp_path / "out.xlsx")
    user.menu("File", "Export Workbook")
    book = CalamineWorkbook.from_path(tmp_path / "out.xlsx")
    rows = [row for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python()]
    assert pytest.approx(catch("closure").mean(), rel=1e-3) in next(row for row in rows if row[:1] == ["Mean"])
    user.menu("File", "Print Preview")
    preview = user.shown(PreviewDialog)
    assert [each.heading for each in preview._report.sections if each.heading in titles] == titles
    user.click(preview.buttons["Close"])
    listed = user.sub_window("Analysis", "Analyses in the Report")
    user.click(listed.down)
    assert texts(listed.list)[0] == "Fishery Trends: closure, haulnet"
    user.click(listed.remove)
    choose_file(tmp_path / "out.txt")
    user.menu("File", "Generate Report")
    dialog = user.shown(ReportDialog)
    user.click(dialog.forms[".txt"])
    user.click(dialog.save)
    text = (tmp_path / "out.txt").read_text(encoding="utf-8")
    assert [title in text for title in titles] == [False, True]


def test_a_caution_follows_the_number_of_futures(user):
    user.open(whitsim.Project(user.window.document.fishery, years=2, replicates=1))
    pane = user.sub_window(*DESCRIBE)
    assert "one projection with no chance variation." in pane.view.cautions.label.text()
    user.window.document.change("Futures", replicates=5)
    user.wait()
    assert "not the median of the 5 futures" in pane.view.cautions.label.text()


def test_closing_a_window_or_replacing_the_fishery_drops_its_work(user, whiting):
    pane = user.sub_window(*DESCRIBE)
    pane.refresh()
    user.window.document.replace_fishery("Import", whiting)
    assert "Analysing" not in [job.label for job in user.window.runner.jobs]
    user.wait()
    assert not user.window.workspace.subWindowList()

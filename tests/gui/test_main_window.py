import subprocess
import sys
import threading

import numpy as np
import openpyxl
import pandas as pd
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QToolTip

import whitsim
from tests.support.cases import FOUR_BAYS, edit
from whitsim.gui import simulator
from whitsim.gui.help import AssumptionsDialog
from whitsim.gui.rules.dialog import RuleDialog
from whitsim.gui.shell.appearance import appearance_menu
from whitsim.model.variables import BIOMASS, CATCH, EGGS

YEARLY = pd.read_csv(FOUR_BAYS / "expected_yearly.csv")


def expected(strategy, column="catch_t", cells=(1, 2, 3, 4)):
    rows = YEARLY[(YEARLY.strategy == strategy) & YEARLY.cell.isin(cells)]
    return rows.groupby("fishing_year")[column].sum().to_numpy()


def close_to(values):
    return pytest.approx(np.array(values), rel=1e-3)


@pytest.fixture
def with_closure(user_of, exact_four_bays, choose_file):
    user = user_of(exact_four_bays)
    choose_file(FOUR_BAYS / "strategies" / "closure.toml")
    user.menu("Strategy", "Import Strategy")
    return user


def test_the_window_opens_already_simulated(user):
    assert np.array(user.drawn(BIOMASS)) == close_to([expected("none", "biomass_t")])
    assert user.window.summary.cards[CATCH].headline.text() == f"{expected('none').mean():.0f}"


def test_a_strategy_is_drawn_and_summed_against_the_baseline(with_closure):
    assert np.array(with_closure.drawn(CATCH)) == close_to([expected("none"), expected("closure")])
    loss = 1 - expected("closure").sum() / expected("none").sum()
    assert with_closure.window.summary.cards[CATCH].headline.text() == f"−{loss:.1%}"


def test_eggs_are_shown_by_region_as_well(with_closure):
    eggs = pd.read_csv(FOUR_BAYS / "expected_eggs.csv").query("strategy == 'closure' and cell == 4").eggs / 1e9
    assert with_closure.drawn(EGGS)[-1] == close_to(eggs)
    assert with_closure.window.summary.cards[EGGS].parts.text() == "East\nWest"


def test_ticking_cells_filters_the_plots_and_the_summary(with_closure):
    user, tree = with_closure, with_closure.window.cells.tree
    user.menu("Results", "Cells in a List")
    user.click_item(tree, tree.topLevelItem(1))
    assert user.drawn(CATCH)[1] == close_to(expected("closure", cells=[3, 4]))
    user.click_item(tree, tree.cell_items[3])
    assert user.window.dashboard.heading.text() == "West nursery (cell 3): closure"
    assert user.window.summary.cards[CATCH].detail.text().startswith(f"{expected('none', cells=[3]).mean():.0f} → ")
    assert "no fish spawn" in user.window.dashboard.plots[EGGS].legend.text()
    user.menu("Results", "Show All Cells")
    assert user.drawn(CATCH)[1] == close_to(expected("closure"))


def test_plots_can_be_by_month_or_as_change(with_closure):
    with_closure.menu("Results", "Change from Baseline")
    assert with_closure.drawn(CATCH)[1] == pytest.approx(100 * (expected("closure") / expected("none") - 1), abs=0.01)
    with_closure.menu("Results", "Values")
    with_closure.menu("Results", "By Month")
    monthly = pd.read_csv(FOUR_BAYS / "expected_monthly.csv").groupby("month").catch_t.sum()
    assert with_closure.drawn(CATCH)[0] == close_to(monthly)
    assert len(with_closure.drawn(EGGS)[0]) == 6


def test_hovering_reads_out_the_year(with_closure):
    canvas = with_closure.window.dashboard.plots[CATCH].canvas
    with_closure.qtbot.mouseMove(canvas.viewport(), QPoint(canvas.width() - 15, 30))
    with_closure.qtbot.waitUntil(lambda: "2005–06" in QToolTip.text())
    assert f">{expected('closure')[-1]:.0f}<" in QToolTip.text()


def test_a_plot_is_copied_and_saved_as_data_or_an_image(with_closure, choose_file, tmp_path):
    copy_image, copy_data, save_image, save_data = with_closure.window.dashboard.plots[CATCH].actions()
    copy_data.trigger()
    rows = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
    assert (rows[1][0], float(rows[1][2])) == ("2000–01", pytest.approx(expected("closure")[0], rel=1e-3))
    copy_image.trigger()
    assert QApplication.clipboard().image().width() > 200
    choose_file(tmp_path / "plot")
    save_image.trigger()
    save_data.trigger()
    assert QImage(str(tmp_path / "plot.png")).width() > 200
    assert pd.read_csv(tmp_path / "plot.csv").iloc[:, 1].to_numpy() == close_to(expected("none"))


def test_every_edit_can_be_undone_and_redone(with_closure):
    user = with_closure
    user.menu("Strategy", "Edit Rule")
    dialog = user.shown(RuleDialog)
    user.type(dialog.form.inputs["displacement"], "0")
    user.click(dialog.ok)
    assert user.rules()[0].endswith("in March to May.")
    user.menu("Strategy", "Remove Rule")
    user.menu("Strategy", "Delete Strategy")
    assert user.strategies() == ["Baseline"]
    for _ in range(3):
        user.menu("Edit", "Undo")
    assert user.drawn(CATCH)[1] == close_to(expected("closure"))
    user.menu("Edit", "Redo")
    assert user.rules()[0].endswith("in March to May.")


def test_strategies_are_made_copied_renamed_and_chosen(with_closure):
    user, strategies = with_closure, with_closure.window.strategies.list
    user.menu("Strategy", "Duplicate")
    user.menu("Strategy", "Duplicate")
    user.menu("Strategy", "Rename")
    editor = strategies.findChild(QLineEdit)
    user.qtbot.keyClicks(editor, "<b>Bold</b>")
    user.qtbot.keyClick(editor, Qt.Key.Key_Return)
    user.qtbot.waitUntil(lambda: user.window.dashboard.heading.text() == "All cells: <b>Bold</b>")
    assert user.window.dashboard.heading.textFormat() == Qt.TextFormat.PlainText
    assert "&lt;b&gt;Bold" in user.window.dashboard.plots[CATCH].legend.text()
    user.menu("Strategy", "New Strategy")
    assert user.strategies() == ["Baseline", "closure", "closure 2", "<b>Bold</b>", "New strategy"]
    user.click_item(strategies, strategies.item(2))
    assert user.drawn(CATCH)[1] == close_to(expected("closure"))


def test_with_live_update_off_results_look_out_of_date_until_simulated(user, choose_file):
    user.menu("Simulate", "Live Update")
    choose_file(FOUR_BAYS / "strategies" / "quota.toml")
    user.menu("Strategy", "Import Strategy")
    assert len(user.drawn(CATCH)) == 1
    assert "out of date" in user.window.status.message.text()
    assert user.sees_faded_figures()
    plot = user.window.dashboard.plots[CATCH]
    assert plot.as_table()[0][1].startswith("Out of date. Total catch")
    user.menu("Simulate", "Offer")
    user.menu("Simulate", "Simulate")
    assert user.drawn(CATCH)[1] == close_to(expected("quota"))
    assert not user.sees_faded_figures()
    assert plot.as_table()[0][1].startswith("Total catch")


@pytest.fixture
def endless_run(monkeypatch):
    """Makes a strategy named Endless run until it is cancelled."""
    real = simulator.simulate

    def simulate(fishery, strategy, progress):
        while strategy.name == "Endless":
            progress(0.5)
            threading.Event().wait(0.005)
        return real(fishery, strategy, progress)

    monkeypatch.setattr(simulator, "simulate", simulate)
    return whitsim.Strategy("Endless")


def test_a_long_run_shows_progress_and_can_be_cancelled(user, endless_run):
    user.window.document.add_strategy(endless_run)
    user.qtbot.waitUntil(lambda: user.window.status.progress.value() == 50)
    user.click(user.window.status.cancel)
    assert "out of date" in user.window.status.message.text()


def test_a_newer_edit_replaces_an_older_run(user, endless_run):
    user.window.document.add_strategy(endless_run)
    user.window.document.add_strategy(whitsim.load_strategy(FOUR_BAYS / "strategies" / "quota.toml"))
    user.wait()
    assert user.drawn(CATCH)[1] == close_to(expected("quota"))


def test_the_export_is_of_the_strategy_even_when_the_plots_are_out_of_date(user, choose_file, tmp_path):
    user.menu("Simulate", "Live Update")
    choose_file(FOUR_BAYS / "strategies" / "closure.toml")
    user.menu("Strategy", "Import Strategy")
    choose_file(tmp_path / "results")
    user.menu("File", "Export Workbook")
    user.menu("File", "Export CSV")
    table = pd.read_excel(tmp_path / "results.xlsx", "Yearly total", engine="calamine")
    assert table["Total catch (t), strategy"].to_numpy() == close_to(expected("closure"))
    assert pd.read_csv(tmp_path / "results" / "monthly.csv").catch_t.sum() == close_to(expected("closure").sum())
    assert user.window.statusBar().currentMessage() == f"Saved {tmp_path / 'results'}"


def test_a_failed_export_is_explained(user, choose_file, tmp_path):
    choose_file(tmp_path / "missing" / "results.xlsx")
    user.menu("File", "Export Workbook")
    assert "There is no folder" in user.read_message()


def test_a_bad_fishery_is_explained_and_the_open_one_stays(with_closure, choose_file, folder):
    edit(folder / "movement.csv", "33,1,1,0.6", "33,1,1,0.5")
    choose_file(folder)
    with_closure.menu("File", "Import Fishery", "Folder")
    assert "movement.csv, row 2\n\nThe shares from cell 1 at age 33 sum to 0.9" in with_closure.read_message()
    assert with_closure.drawn(CATCH)[1] == close_to(expected("closure"))


def test_another_fishery_keeps_the_strategies_that_fit_it(user, choose_file):
    for name in ("quota", "closure"):
        choose_file(FOUR_BAYS / "strategies" / f"{name}.toml")
        user.menu("Strategy", "Import Strategy")
    user.menu("File", "Load Baseline")
    assert "quota, rule 1, regions: unknown region 'East'" in user.read_message()
    assert user.strategies() == ["Baseline", "closure"]
    assert len(user.drawn(CATCH)[1]) == 22
    choose_file(FOUR_BAYS.parent / "formats" / "fishery_format_1.xlsx")
    user.menu("File", "Import Fishery", "Workbook")
    assert user.drawn(CATCH)[1] == close_to(expected("closure"))
    for _ in range(2):
        user.menu("Edit", "Undo")
    assert user.strategies() == ["Baseline", "quota", "closure"]


def test_a_manager_closes_a_whiting_spawning_ground_and_saves_a_workbook(user, choose_file, tmp_path):
    user.menu("File", "Load Baseline")
    assert "reconstruction" in user.window.notice.text().lower()
    dialog = user.add_rule("Closure")
    user.click_item(dialog.scope.cells, dialog.scope.cells.cell_items[4])
    user.click(dialog.scope.months.boxes["May"])
    user.click(dialog.ok)
    baseline, strategy, *_ = user.drawn(EGGS)
    assert (strategy[1:] > baseline[1:]).all()
    choose_file(tmp_path / "closure.xlsx")
    user.menu("File", "Export Workbook")
    summary = [row[0] for row in openpyxl.load_workbook(tmp_path / "closure.xlsx")["Summary"].values]
    assert user.rules()[0] in summary
    assert user.window.document.fishery.settings.notice in summary
    user.menu("Help", "Assumptions")
    assert {"published", "calibrated", "assumed"} <= set(user.shown(AssumptionsDialog).text.toPlainText().split())


def test_no_label_is_clipped_on_a_small_screen(with_closure):
    with_closure.menu("File", "Load Baseline")
    window = with_closure.window
    assert window.minimumSizeHint().width() <= 1366
    assert window.minimumSizeHint().height() <= 700
    labels = [each for each in window.findChildren(QLabel) if each.isVisible() and not each.wordWrap()]
    assert [each.text() for each in labels if each.sizeHint().width() > each.width()] == []


def test_a_narrow_card_keeps_its_headline_whole(with_closure):
    card = with_closure.window.summary.cards[CATCH]
    assert card.detail.isVisible()
    card.setFixedWidth(card.headline.sizeHint().width() + 40)
    with_closure.wait()
    assert card.headline.width() >= card.headline.sizeHint().width()


def test_dark_is_taken_at_once_and_remembered(user):
    def lightness():
        return [
            each.grab().toImage().pixelColor(2, 2).lightness() for each in (plot.canvas, window.cells.map.view.canvas)
        ]

    window, plot = user.window, user.window.dashboard.plots[CATCH]
    try:
        user.menu("View", "Appearance", "Dark")
        assert max(lightness()) < 80
        assert [each.isChecked() for each in appearance_menu(window).actions()] == [False, False, True]
    finally:
        user.menu("View", "Appearance", "System")
    assert min(lightness()) > 200


def test_about_gives_the_version(user):
    user.menu("Help", "About")
    assert whitsim.__version__ in user.read_message()


def test_the_program_exits_cleanly_when_closed_during_a_run():
    script = """
import whitsim
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from whitsim.cli import main

def edit_and_close():
    (window,) = (each for each in QApplication.topLevelWidgets() if each.isVisible())
    if not window.simulator.has_begun:
        return QTimer.singleShot(20, edit_and_close)
    strategy = whitsim.Strategy("High", [{"kind": "size_limit", "mm": 420}])
    window.document.add_strategy(strategy)
    window.document.mark_saved(window.document.project, None)
    print(window.windowTitle().split()[0], window.simulator.running, window.close())

application = QApplication([])
QTimer.singleShot(0, edit_and_close)
main()
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert (ended.returncode, ended.stdout) == (0, "King True True\n")
    assert "Traceback" not in ended.stderr


def test_the_hypothetical_cell_alone_is_called_a_guess_and_has_no_catch_to_compare(user_of, whiting):
    user = user_of(whiting)
    user.click(user.add_rule("Effort").ok)
    user.menu("Results", "Cells in a List")
    user.click_item(user.window.cells.tree, user.window.cells.tree.cell_items[13])
    assert "these figures are a guess" in user.window.dashboard.cautions.text()
    assert user.window.summary.cards[CATCH].detail.text() == "none in these cells"


def test_the_summary_comes_back_whole_when_a_form_has_narrowed_it(user):
    user.window.resize(1200, 730)
    dialog = user.add_rule("Quota")
    user.qtbot.keyClicks(user.window.focusWidget(), "300")
    user.wait()
    cards = list(user.window.summary.cards.values())
    assert all(card.headline.width() >= card.headline.sizeHint().width() for card in cards)
    assert not all(card.detail.isVisible() and card.detail.text() for card in cards)
    user.click(dialog.ok)
    assert [card.visibleRegion().boundingRect() for card in cards] == [card.rect() for card in cards]
    assert cards[-1].mapTo(user.window, cards[-1].rect().topRight()).x() > user.window.width() - 20
    assert "→" in cards[0].detail.text()

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QStyleOptionViewItem, QToolTip

from tests.support.findings import pieces, scorecard
from tests.support.window import LEFT
from whitsim.gui.findings import FindingView
from whitsim.gui.widgets import error_colour
from whitsim.presentation.plots import Axis
from whitsim.presentation.tables import Column, Table


@pytest.fixture
def view(qtbot):
    made = FindingView()
    qtbot.addWidget(made)
    made.resize(750, 480)
    made.show_finding(scorecard())
    with qtbot.waitExposed(made):
        made.show()
    return made


def choose(qtbot, pane, title):
    qtbot.mouseClick(pane.tabs, LEFT, pos=pane.tabs.tabRect(pane.titles.index(title)).center())
    QApplication.processEvents()


def pick(qtbot, button, text):
    menu = button.menu()
    place = menu.actionGeometry(next(each for each in menu.actions() if each.text().startswith(text))).center()
    QTimer.singleShot(0, lambda: qtbot.mouseClick(menu, LEFT, pos=place))
    qtbot.mouseClick(button, LEFT)
    QApplication.processEvents()


def click_cell(qtbot, table, row, column, *keys):
    qtbot.mouseClick(table.viewport(), LEFT, *keys, pos=table.visualItemRect(table.item(row, column)).center())


def test_the_words_are_on_top_and_a_wide_table_keeps_its_names_in_view(view):
    assert view.size().toTuple() == (750, 480)
    assert view.meaning.label.text() == scorecard().meaning
    assert view.cautions.isVisible()
    assert "Only 100 futures" in view.cautions.label.text()
    table = view.table_view
    assert view.tables.y() > view.plots.y()
    assert table.verticalHeader().isVisible()
    assert (table.corner.isVisible(), table.corner.text()) == (True, "Strategy")
    assert [table.verticalHeaderItem(1).text(), table.item(1, 1).text()] == ["Cut effort by 20%", "< 0.1%"]
    worst, best = (table.item(row, 1).background().color() for row in (0, 1))
    assert worst.red() > worst.blue()
    assert best.red() < best.blue()


def test_a_long_table_stands_beside_a_plot_that_it_would_squash_and_does_not_scroll_sideways(view):
    figures = [Column(f"Figure {number}", [1234.5] * 20) for number in range(4)]
    cautions = [Column("p", [0.5] * 20, "p"), Column("Caution on p", ["not valid: deterministic run"] * 20, "text")]
    view.show_finding(replace(pieces(), tables=[Table("Lags", [*figures, *cautions])]))
    QApplication.processEvents()
    assert view.plot_view.height() > 300
    assert view.table_view.horizontalScrollBar().maximum() == 0
    assert "deterministic run" in view.table_view.item(0, 5).toolTip()


def test_a_tab_does_not_move_the_table_and_nothing_is_squashed_to_make_room(qtbot, view):
    wide = Table("Wide", [Column(f"Figure {number}", [1234.5] * 20) for number in range(14)])
    cautions = [f"Caution {number}." for number in range(12)]
    view.show_finding(replace(pieces(), tables=[wide, Table("Narrow", wide.columns[:1])], cautions=cautions))
    for title in ("Narrow", "Wide"):
        choose(qtbot, view.tables, title)
        assert view.tables.y() > view.plots.y()
    assert (view.cautions.label.text().count("Caution"), view.more.text()) == (4, "Show 8 more cautions")
    qtbot.mouseClick(view.more, LEFT)
    QApplication.processEvents()
    assert (
        view.cautions.label.visibleRegion().boundingRect().height() >= 12 * view.cautions.label.fontMetrics().height()
    )
    assert view.plot_view.height() >= 220
    assert view.size().toTuple() == (750, 480)


def test_a_sentence_wraps_and_a_number_at_the_edge_is_whole_or_not_shown(view):
    def drawn(column):
        option, index = QStyleOptionViewItem(), table.model().index(0, column)
        option.rect = table.visualRect(index)
        table.itemDelegate().initStyleOption(option, index)
        return option.text

    table = view.table_view
    view.show_finding(
        replace(pieces(), plots=[], tables=[Table("", [Column("", ["Cut effort. " * 30, "No."], "text")])])
    )
    QApplication.processEvents()
    assert table.rowHeight(0) > 2 * table.rowHeight(1)
    table.show_table(Table("", [Column("", [123_456, 1], "count")] * 30))
    QApplication.processEvents()
    assert (table.rowHeight(0), drawn(0)) == (table.rowHeight(1), "123,456")
    table.horizontalScrollBar().setValue(table.columnWidth(0) // 2)
    assert (drawn(0), drawn(1)) == ("…", "123,456")


def test_the_chosen_table_and_plot_outlast_a_problem_and_a_new_finding(qtbot, view):
    choose(qtbot, view.plots, "Gains")
    choose(qtbot, view.tables, "Tests & terms")
    view.show_problem("Choose a variable.")
    assert (view.finding, view.plot_view.isVisible(), view.outlets.export.isEnabled()) == (None, False, False)
    assert view.problem.isVisible()
    assert view.problem.palette().color(view.problem.foregroundRole()).name().upper() == error_colour()
    view.show_finding(replace(scorecard(), plots=scorecard().plots[1:]))
    assert (view.plot_view.plot.title, view.table_view.item(0, 1).text()) == ("Gains", "0.1235")
    assert not view.problem.isVisible()


def test_a_stale_finding_fades_until_the_next_arrives(view):
    def shade():
        return view.grab().toImage().pixelColor(view.cautions.mapTo(view, QPoint(700, 5)))

    fresh = shade()
    view.set_stale(True)
    assert shade() != fresh
    view.show_finding(scorecard())
    assert shade() == fresh


def test_a_block_is_copied_at_full_precision_and_text_is_no_formula(qtbot, view):
    pick(qtbot, view.outlets.copy, "Copy Table")
    assert QApplication.clipboard().text().splitlines()[6].startswith("'=1+1 <b>\t0.05\t1450.5")
    choose(qtbot, view.tables, "Tests & terms")
    click_cell(qtbot, view.table_view, 0, 1)
    click_cell(qtbot, view.table_view, 0, 2, Qt.KeyboardModifier.ShiftModifier)
    qtbot.keyClick(view.table_view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == "0.123456789012345\t3e-09\n"


def test_a_long_table_shows_the_newest_figures_wherever_it_is_scrolled(qtbot, view):
    table = view.table_view
    for first, key, row in ((0, Qt.Key.Key_End, 10_999), (5, Qt.Key.Key_Home, 0), (7, Qt.Key.Key_End, 10_999)):
        table.show_table(Table("", [Column("Row", range(first, first + 11_000))]))
        table.setCurrentCell(5000, 0)
        qtbot.keyClick(table, key, Qt.KeyboardModifier.ControlModifier)
        QApplication.processEvents()
        assert table.item(row, 0).text() == f"{first + row:,}"


@pytest.mark.parametrize(
    ("title", "at", "signal", "target", "words"),
    [
        ("Trade-off", (560, 0.22), "point_clicked", [1, 1], ["Dominated: =1+1 &lt;b&gt;", "560", "22%"]),
        ("Gains", (1.85, 0.1), "point_clicked", [0, 2], ["Close the gulf in May", "30%", "26% to 34%"]),
        ("Sweep", (3, 0), "square_clicked", [0, 3], ["30%", "300", "−50%"]),
        ("Futures", (2004, 0.2), "point_clicked", [2, 4], ["Year: 2004", "90% of futures", "14% to 26%"]),
    ],
)
def test_pointing_reads_out_and_a_click_says_what_was_picked(qtbot, view, title, at, signal, target, words):
    choose(qtbot, view.plots, title)
    plot = view.plot_view
    with qtbot.waitSignal(getattr(plot, signal)) as clicked:
        qtbot.mouseClick(plot, LEFT, pos=plot.place_of(*at).toPoint())
    assert clicked.args == target
    qtbot.mouseMove(plot.canvas.viewport(), plot.place_of(*at).toPoint() - plot.canvas.pos())
    qtbot.waitUntil(lambda: all(each in QToolTip.text().replace("&nbsp;", " ") for each in words))


def test_a_dragged_divider_refits_stops_at_its_neighbour_and_outlasts_a_problem(qtbot, view):
    def refit(values):
        if values[1] - values[0] < 1:
            view.show_problem("Too few points.")
        else:
            view.show_finding(pieces(values))
        plot.set_dividers(values)

    plot = view.plot_view
    refit([1982, 1988, 1993])
    plot.dividers_moved.connect(refit)
    QApplication.processEvents()
    qtbot.mousePress(plot, LEFT, pos=plot.place_of(1982, 60).toPoint())
    qtbot.mouseMove(plot, plot.place_of(1991, 60).toPoint())
    assert 1987.5 < plot.dividers.values[0] < 1988
    assert (view.meaning.label.text(), view.table_view.rowCount()) == ("Too few points.", 0)
    qtbot.mouseMove(plot, plot.place_of(1985, 60).toPoint())
    assert int(view.table_view.item(0, 1).text()) == pytest.approx(8 * 12, abs=2)
    qtbot.mouseMove(plot, plot.place_of(1991, 60).toPoint())
    with qtbot.waitSignal(plot.dividers_dropped):
        qtbot.mouseRelease(plot, LEFT)
    assert (view.meaning.label.text(), plot.isVisible()) == ("Too few points.", True)


def test_dividers_are_not_offered_on_a_plot_of_something_else(qtbot, view):
    (fitted,) = pieces().plots
    view.show_finding(replace(pieces(), plots=[fitted, replace(fitted, title="Other", x=Axis("Effort"))]))
    view.plot_view.set_dividers([1988])
    choose(qtbot, view.plots, "Other")
    qtbot.mousePress(view.plot_view, LEFT, pos=view.plot_view.place_of(1988, 60).toPoint())
    qtbot.mouseMove(view.plot_view, view.plot_view.place_of(1980, 60).toPoint())
    qtbot.mouseRelease(view.plot_view, LEFT)
    assert view.plot_view.dividers.values == [1988]


def test_export_saves_the_finding_or_its_plot_and_says_why_it_cannot(qtbot, user, choose_file, tmp_path):
    view = FindingView()
    view.show_finding(pieces())
    user.window.workspace.open("finding", lambda: view)
    for item, name in (("PDF", "out.pdf"), ("Folder", "out"), ("Save Image", "out.png"), ("Save Data", "out.csv")):
        choose_file(tmp_path / name)
        pick(qtbot, view.outlets.export, item)
        user.wait()
        assert user.window.statusBar().currentMessage() == f"Saved {tmp_path / name}"
    assert len((tmp_path / "out.csv").read_text().splitlines()) == 1 + 2 * 264
    choose_file(tmp_path / "absent" / "out.xlsx")
    pick(qtbot, view.outlets.export, "Workbook")
    user.wait()
    assert "no folder" in user.read_message()


def test_the_mouse_reaches_the_plot_through_its_canvas(qtbot, view):
    """The events go to the window, as real ones do, and not straight to the plot."""
    view.show_finding(pieces())
    plot, window = view.plot_view, view.windowHandle()
    plot.set_dividers([1988])
    QApplication.processEvents()
    start, end = (plot.mapTo(view, plot.place_of(year, 60).toPoint()) for year in (1988, 1992))
    QTest.mousePress(window, LEFT, pos=start)
    QTest.mouseMove(window, end)
    with qtbot.waitSignal(plot.dividers_dropped):
        QTest.mouseRelease(window, LEFT, pos=end)
    assert plot.dividers.values == pytest.approx([1992], abs=0.1)
    offered = []

    def read_menu():
        if menu := QApplication.activePopupWidget():
            offered.extend(each.text() for each in menu.actions())
            menu.close()

    QTimer.singleShot(0, read_menu)
    QApplication.sendEvent(window, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, start, view.mapToGlobal(start)))
    assert offered == ["Copy Image", "Copy Data", "Save Image…", "Save Drawing…", "Save Data…"]

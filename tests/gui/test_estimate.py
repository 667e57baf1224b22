import math
import threading

import numpy as np
import pytest
import xlsxwriter
from PySide6.QtWidgets import QApplication, QMenu
from python_calamine import CalamineWorkbook

from tests.support.fits import REAL, needs_real_data
from tests.support.window import LEFT
from whitsim.fitting.methods import FITS
from whitsim.gui.estimate.form import FitForm
from whitsim.gui.estimate.setup import FitSetup, SourceTable
from whitsim.gui.estimate.use_dialog import UseDialog
from whitsim.model.provenance import origins

CURVES = {"F": (50, 0.4), "M": (42, 0.5)}
# Each pair of fish lies either side of its curve, so least squares gives the curve back.
FISH = [
    [age, linf * (1 - math.exp(-k * age)) + side, sex]
    for sex, (linf, k) in CURVES.items()
    for age in (0.75, 1.5, 2.25, 3, 4.5, 6, 8)
    for side in (-2, 2)
]
NAMES = ["Age", "TL", "Sex"]
FEMALES = [NAMES, *FISH[:14]]


def as_text(rows, separator="\t"):
    return "\n".join(separator.join(map(str, row)) for row in rows)


def choose(user, box, text):
    box.showPopup()
    view, index = box.view(), box.model().index(box.findText(text), 0)
    assert index.isValid()
    user.qtbot.mouseMove(view.viewport(), view.visualRect(index).center())
    view.setCurrentIndex(index)
    user.qtbot.keyClick(view, "\r")
    user.wait()


def enter(user, edit, text):
    edit.selectAll()
    user.qtbot.keyClicks(edit, f"{text}\r")
    user.wait()


def pasted(user, rows=(NAMES, *FISH), title="Length at Age"):
    pane = user.sub_window("Estimate", title)
    QApplication.clipboard().setText(as_text(rows))
    user.click(pane.invitation.buttons[1])
    return pane


def estimates(pane):
    assert not pane.view.is_stale
    return {name: each["estimate"] for name, each in pane.view.finding.figures["parameters"].items()}


def opened(user, pane):
    user.click(pane.use)
    return user.shown(UseDialog)


def test_growth_from_a_workbook_goes_into_the_fishery_as_one_edit(user, tmp_path, choose_file):
    with xlsxwriter.Workbook(path := tmp_path / "survey.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "Invented fish")
        sheet = book.add_worksheet("Otoliths")
        for at, row in enumerate([["Survey"], [], NAMES, *FISH]):
            sheet.write_row(at, 0, row)
    pane, document = user.sub_window("Estimate", "Length at Age"), user.window.document
    before = document.fishery
    choose_file(path)
    user.click(pane.invitation.buttons[0])
    assert pane.data.box.currentText() == "Otoliths, in survey.xlsx"
    assert [role.boxes[0].currentText() for role in pane.form.roles.values()] == [*NAMES, "(none)"]

    dialog = opened(user, pane)
    assert dialog.units["length"].currentText() == "cm (a guess)"
    assert "A size limit of 310 mm" in dialog.view.meaning.label.text()
    choose(user, dialog.units["length"], "mm")
    assert "never reach the size limit" in dialog.view.cautions.label.text()
    choose(user, dialog.units["length"], "cm (a guess)")
    choose(user, list(dialog.places.values())[-1], "Keep as it is")
    dialog.activateWindow()
    dialog.limit.setFocus()
    user.type(dialog.limit, "340")
    user.qtbot.keyClick(dialog.limit.edit, "\r")
    assert "A size limit of 340 mm" in dialog.view.meaning.label.text()
    assert document.fishery is before
    user.click(dialog.use)
    assert [row.linf for row in document.fishery.inputs.growth] == pytest.approx([500, 420, 500, 415], rel=1e-4)
    (origin,) = origins(document.fishery.inputs)
    assert origin.status == "estimated"
    assert "Otoliths, in survey.xlsx" in origin.source
    user.menu("Edit", "Undo Use Length at Age")
    assert document.fishery is before

    pane.tabs.setCurrentWidget(preview := pane.data.preview)
    user.qtbot.mouseClick(preview.sheets, LEFT, pos=preview.sheets.tabRect(0).center())
    user.wait()
    assert pane.data.box.currentText() == "Notes, in survey.xlsx"
    assert pane.view.problem.text().startswith("There are no rows")
    choose(user, pane.data.box, "Otoliths, in survey.xlsx")
    assert (preview.view.sheet.name, pane.view.finding.figures["n"]) == ("Otoliths", 28)


def test_a_filter_narrows_the_fit_and_where_it_goes_and_is_in_the_export(user, tmp_path, choose_file):
    pane = pasted(user)
    pane.tabs.setCurrentIndex(1)
    user.click(pane.rows.add_filter)
    (condition,) = pane.rows.filters.rows
    enter(user, condition.value.lineEdit(), "mole")
    assert "did you mean 'male'" in pane.rows.summary.label.text()
    assert pane.view.finding is None
    enter(user, condition.value.lineEdit(), "M")
    assert "14 by the filter “Sex is M”" in pane.rows.summary.label.text()
    assert pane.tabs.tabText(1).endswith("(14 of 28)")
    assert estimates(pane)["linf"] == pytest.approx(42, rel=1e-4)
    pane.tabs.setCurrentIndex(0)
    dialog = opened(user, pane)
    assert [bool(box.currentIndex()) for box in dialog.places.values()] == [False, True, False, True]
    dialog.reject()
    choose_file(tmp_path / "fit.xlsx")
    next(each for each in pane.view.outlets.export.menu().actions() if each.text() == "Workbook…").trigger()
    user.wait()
    rows = CalamineWorkbook.from_path(tmp_path / "fit.xlsx").get_sheet_by_index(0).to_python()
    assert ["Filter", "Sex is M"] in [row[:2] for row in rows]


def test_a_mistyped_fish_is_left_out_from_the_plot_and_comes_back_once_mended(user, tmp_path, choose_file):
    (path := tmp_path / "fish.csv").write_text(as_text([*FEMALES, [7, 12, "F"]], ","))
    pane = user.sub_window("Estimate", "Length at Age")
    choose_file(path)
    user.click(pane.invitation.buttons[0])
    assert estimates(pane)["linf"] < 47
    plot = pane.view.plot_view
    user.qtbot.mouseClick(plot, LEFT, pos=plot.place_of(7, 12).toPoint())
    (item,) = pane.picking.menu.actions()
    assert item.text() == "Leave Out Row 16"
    user.qtbot.mouseClick(pane.picking.menu, LEFT, pos=pane.picking.menu.actionGeometry(item).center())
    user.wait()
    assert estimates(pane)["linf"] == pytest.approx(50, rel=1e-4)
    pane.data.reload.trigger()
    user.wait()
    assert pane.view.finding.figures["n"] == 14
    path.write_text(as_text([*FEMALES, [7, 47, "F"]], ","))
    pane.data.reload.trigger()
    user.wait()
    assert pane.view.finding.figures["n"] == 15

    pane.tabs.setCurrentIndex(1)
    table = pane.rows.table
    user.qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(pane.rows.model.index(2, 0)).center())
    user.click(pane.rows.leave_out)
    user.click(pane.rows.only_odd)
    assert (pane.rows.model.shown.tolist(), pane.rows.model.index(0, 3).data()) == ([2], "by hand")
    user.click(pane.rows.put_back)
    assert pane.view.finding.figures["n"] == 15


def test_parameters_are_fixed_and_shared_and_outlast_the_window(user):
    pane = pasted(user)
    user.click(pane.form.fixing.switch)
    rows = pane.form.parameters.rows
    choose(user, rows["t0"].mode, "Fixed")
    assert pane.view.problem.text() == "Type the value at which to hold t0."
    choose(user, rows["k"].mode, "Shared")
    choose(user, rows["linf"].mode, "Fixed by group")
    enter(user, rows["linf"].by_group["male"], "44")
    enter(user, rows["t0"].value, "-0,1")
    found = estimates(pane)
    assert (set(found), found["t0"], found["linf[male]"]) == (
        {"linf[female]", "linf[male]", "k", "t0", "sigma"},
        -0.1,
        44,
    )
    user.menu("Window", "Close All")
    pane = user.sub_window("Estimate", "Length at Age")
    assert estimates(pane) == found
    assert pane.form.fixing.switch.text().endswith("(3 set)")

    other = user.sub_window("Estimate", "Compare Distributions")
    assert other.data.box.currentText() == "Pasted cells"
    assert other.view.finding is not None


def test_a_slow_fit_waits_to_be_asked_and_can_be_cancelled(user, monkeypatch):
    pane = pasted(user, FEMALES)
    user.click(pane.form.more.switch)
    choose(user, pane.form.field("intervals"), "Bootstrap")
    assert pane.view.is_stale
    assert not pane.use.isEnabled()
    assert "press Fit" in pane.message.text()

    def endless(setup, progress):
        while not threading.Event().wait(0.005):
            progress(0.25)

    with monkeypatch.context() as patch:
        patch.setattr(FitSetup, "fitted", endless)
        user.qtbot.mouseClick(pane.bar.run, LEFT)
        user.qtbot.waitUntil(lambda: pane.bar.progress.value() == 25)
        user.click(pane.bar.cancel)
    assert pane.view.is_stale
    assert pane.message.text().startswith("Stopped")
    pane.form.field("resamples").setValue(50)
    user.click(pane.bar.run)
    assert pane.view.finding.figures["intervals"] == "bootstrap"
    assert pane.use.isEnabled()


def test_the_range_of_a_catch_curve_is_dragged_and_z_is_not_taken_for_m(user):
    catches = [20, 300, 200, 90, 50, 20, 12, 5]
    pane = pasted(user, [["age", "catch"], *enumerate(catches, 1)], "Catch Curve")
    plot = pane.view.plot_view

    def drag(start, end):
        user.qtbot.mousePress(plot, LEFT, pos=plot.place_of(start, 4).toPoint())
        user.qtbot.mouseMove(plot, there := plot.place_of(end, 4).toPoint())
        user.wait()
        user.qtbot.mouseRelease(plot, LEFT, pos=there)
        user.wait()

    drag(2, 3.6)
    assert estimates(pane)["z"] == pytest.approx(-np.polyfit(range(5), np.log(catches[3:]), 1)[0])
    assert (plot.dividers.values, pane.form.field("last_age").text()) == ([4, 8], "")
    drag(4, 7.2)
    assert plot.isVisible()
    assert pane.view.is_stale
    assert "widen the range" in pane.message.text()
    user.click(pane.picking.reset)
    assert plot.dividers.values == [2, 8]
    assert (pane.use.isVisible(), pane.as_data.isVisible()) == (False, True)


def test_a_curve_of_another_shape_is_refused_with_the_reason(user):
    pane = pasted(user, FEMALES)
    choose(user, pane.form.field("model"), "Gompertz")
    user.click(pane.use)
    assert "slices need a von Bertalanffy" in user.read_message()


def test_an_example_is_invented_in_the_fishery_and_lends_no_values_to_the_users_own(user):
    pane, document = user.sub_window("Estimate", "Natural Mortality"), user.window.document
    choose(user, pane.data.box, "Example (invented values)")
    user.click(opened(user, pane).use)
    assert [each.status for each in origins(document.fishery.inputs)] == ["invented"]
    choose(user, pane.data.box, "Your own values")
    enter(user, pane.form.field("oldest_age"), "many")
    assert pane.view.problem.text() == "Oldest age (years): 'many' is not a number."
    enter(user, pane.form.field("oldest_age"), "43")
    user.click(opened(user, pane).use)
    assert document.fishery.settings.natural_mortality == pytest.approx(0.096, abs=5e-4)
    assert [each.status for each in origins(document.fishery.inputs)] == ["estimated"]


def test_ages_keep_the_day_of_capture_and_become_the_data_of_another_fit(user):
    rows = [["rings", "date", "length"], [2, "2003-10-14", 300], [2, "2003-10-15", 250], [1, "2003-10-15", 200]]
    pane = pasted(user, rows, "Ages from Ring Counts")
    enter(user, pane.form.field("birthday"), "15 October")
    assert pane.view.finding.figures["years"] == pytest.approx([3 - 1 / 365, 2, 1])
    tables = pane.as_data.menu()
    tables.aboutToShow.emit()
    next(each for each in tables.actions() if each.text() == "Ages").trigger()
    growth = user.sub_window("Estimate", "Length at Age")
    assert growth.data.box.currentText() == "Ages, from Pasted cells"
    assert growth.setup.columns("age")[0].values == pytest.approx([3 - 1 / 365, 2, 1])


@pytest.mark.parametrize("kind", FITS.values(), ids=FITS)
def test_the_form_of_every_kind_gives_back_its_samples_columns_and_options(qtbot, kind):
    qtbot.addWidget(form := FitForm(kind))
    form.show_setup(guess := FitSetup.guessed(kind, SourceTable("Sample", kind.sample(), is_sample=True)))
    read = form.read_into(guess)
    assert all(len(read.columns(role.name)) >= role.least for role in kind.roles)
    assert read.roles == guess.roles
    for option in kind.options:
        assert option.checked(read.options.get(option.name)) == option.checked(kind.sample_options.get(option.name))


def test_every_item_of_the_menu_has_a_key_of_its_own(user):
    pane = user.sub_window("Estimate", "Length-Converted Catch Curve")
    assert pane.windowTitle() == "Length-Converted Catch Curve"
    menu = next(each for each in user.window.findChildren(QMenu) if each.title() == "Es&timate")
    keys = [each.text().partition("&")[2][:1].lower() for each in menu.actions() if each.text()]
    assert len(set(keys) - {""}) == len(keys) > len(FITS)


def test_a_sample_is_marked_as_simulated_down_to_the_fishery(user):
    pane = user.sub_window("Estimate", "Batch Fecundity")
    user.click(pane.invitation.buttons[2])
    assert "These data are simulated" in pane.view.cautions.label.text()
    dialog = opened(user, pane)
    assert not dialog.use.isEnabled()
    box = next(iter(dialog.places.values()))
    choose(user, box, box.itemText(1))
    user.click(dialog.use)
    assert [(each.input, each.status) for each in origins(user.window.document.fishery.inputs)] == [
        ("cells", "invented")
    ]


@needs_real_data
def test_published_curve_of_real_fish_reach_the_fishery_in_mm(user, choose_file):
    pane = user.sub_window("Estimate", "Length at Age")
    choose_file(REAL / "length_age_pacific_hake.csv")
    user.click(pane.invitation.buttons[0])
    dialog = opened(user, pane)
    assert "If the data were mean lengths" in dialog.view.cautions.label.text()
    user.click(dialog.use)
    # Kimura (1980).
    assert [curve.linf for curve in user.window.document.fishery.growth[0]] == pytest.approx([612.3, 559.8], abs=0.1)

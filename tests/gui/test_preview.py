import re
from pathlib import Path

import pytest
from PySide6.QtWidgets import QApplication

import whitsim
from tests.support.preview import click_column, click_row, column_marks, press, row_marks
from tests.support.window import LEFT
from whitsim.files.observations.logbook_columns import FORMS
from whitsim.gui.analysis.own_columns import OwnColumnsDialog, OwnColumnsImport
from whitsim.gui.logbooks.dialog import ImportDialog
from whitsim.gui.logbooks.inputs import RowsImport
from whitsim.gui.preview import ColumnRole, TableImport
from whitsim.gui.preview.reading import Corrections, read
from whitsim.presentation.wording import without_flags

AWKWARD = Path(__file__).parents[1] / "cases" / "awkward"


@pytest.fixture
def logbook(user, choose_file):
    def open_dialog(path):
        choose_file(AWKWARD / path)
        user.menu("Estimate", "Import Logbook")
        return user.shown(ImportDialog)

    return open_dialog


@pytest.fixture
def own_columns(user, choose_file, tmp_path):
    def open_dialog(text, encoding="utf-8"):
        (tmp_path / "own.csv").write_text(text, encoding)
        choose_file(tmp_path / "own.csv")
        user.sub_window("Analysis", "Logbook Trends").adding.from_file.trigger()
        user.wait()
        return user.shown(OwnColumnsDialog)

    return open_dialog


def used(dialog):
    assert dialog.use.isEnabled()
    return re.search(r"are used: (.*? t),", dialog.view.finding.meaning.replace("is used", "are used"))[1]


def values(dialog):
    return {each.name: each.categories or each.values for each in dialog.columns()}


def test_a_clean_logbook_is_one_line_and_its_rows_roles_and_units_are_corrected_by_clicks(user, logbook, tmp_path):
    rows = "2001-03-02,1,handline,2,40,4\n2001-03-09,1,handline,3,10,1\n"
    (tmp_path / "log.csv").write_text(f"date,cell,gear,days,kg,boxes\n{rows}")
    dialog = logbook(tmp_path / "log.csv")
    preview = dialog.preview
    assert preview.summary.text() == "Read 2 rows from log.csv."
    assert (preview.problem.isVisible(), preview.notes.isVisible(), preview.controls) == (False, False, [])
    assert column_marks(preview) == ["Date", "Cell", "Gear", "Effort days", "Catch kg", "Not used"]
    click_column(user, preview, 4, "Unit", "t")
    assert used(dialog) == "5 days and 50 t"
    click_row(user, preview, 3, "Leave out row 3")
    assert (row_marks(preview), used(dialog)) == (["1 header", "2", "3 as you asked"], "2 days and 40 t")
    click_column(user, preview, 5, "Catch")
    assert not dialog.use.isEnabled()
    press(user, preview, "Unit of boxes", "Another", typed="25 kg")
    assert used(dialog) == "2 days and 0.1 t"
    click_column(user, preview, 5, "Unit", "Another", typed="50 lb")
    assert "cannot be used as a unit" in preview.problem.label.text()
    press(user, preview, "More", "Undo all")
    assert used(dialog) == "5 days and 0.05 t"


def test_a_reading_that_fails_marks_its_cell_and_offers_the_control_that_settles_it(user, logbook):
    for name, faults, control, choice, typed, expected in [
        ("species-rows.csv", set(), "Filter by species", "whiting", None, "10 days and 0.08 t"),
        ("missing-confidential.csv", {(5, 5)}, "Withheld figures", "Leave out", None, "60 days and 0.6 t"),
        ("dates-half-converted.xlsx", {(2, 0)}, "Order of dates", "Swap back", None, "4 days and 0.04 t"),
        ("unit-kw-days.csv", set(), "Unit of Effort", "Another", "0.01 days", "12 days and 0.1 t"),
    ]:
        dialog = logbook(name)
        assert dialog.preview.problem.isVisible()
        assert (dialog.preview.view.sheet.faults, dialog.use.isEnabled()) == (faults, False)
        press(user, dialog.preview, control, choice, typed=typed)
        assert used(dialog) == expected
        dialog.reject()


def test_sheets_are_turned_to_and_chosen(user, logbook):
    dialog = logbook("sheet-each-year.xlsx")
    preview = dialog.preview
    user.qtbot.mouseClick(preview.sheets, LEFT, pos=preview.sheets.tabRect(2).center())
    user.wait()
    assert (preview.view.item(1, 0).text(), used(dialog)) == ("2003-03-01", "60 days and 0.6 t")
    press(user, preview, "More", "Sheets to read", "2002")
    assert [preview.sheets.tabText(at) for at in range(3)] == ["✓ 2001", "2002", "✓ 2003"]
    assert used(dialog) == "40 days and 0.4 t"


def test_columns_for_analysis_are_filled_down_made_text_and_rid_of_codes(user, own_columns):
    dialog = own_columns("Survey\nsite;grade;mass;note\nA;1;1,234;x\n;2;77;y\nB;1;3,001;z\nTotal;;;\n")
    preview = dialog.preview
    assert (preview.view.sheet.faults, dialog.add.isEnabled()) == ({(3, 2)}, False)
    assert row_marks(preview) == ["1 above the header", "2 header", "3", "4", "5", "6 total"]
    press(user, preview, "Decimal mark", "Comma")
    press(user, preview, "More", "Codes for missing", "Other codes", typed="77")
    click_column(user, preview, 0, "Fill empty")
    click_column(user, preview, 1, "Read as text")
    click_column(user, preview, 3, "Not used")
    assert column_marks(preview) == ["Keep text, filled down", "Keep text", "Keep", "Not used"]
    assert values(dialog) == {"site": ("A", "B"), "grade": ("1", "2"), "mass": (1.234, None, 3.001)}
    assert dialog.columns()[0].values == (0, 0, 1)
    click_row(user, preview, 6, "Keep row 6")
    assert values(dialog)["site"] == ("A", "B", "Total")


def test_the_encoding_the_header_and_a_wide_table_are_corrected(user, own_columns):
    dialog = own_columns("port,a,b\nport,2001,2002\nŁeba,1,2\nHel,3,4\n", "cp1250")
    press(user, dialog.preview, "More", "Letters", "Central")
    click_row(user, dialog.preview, 2, "Take row 2 as the header")
    press(user, dialog.preview, "Wide table", "Make a row")
    found = values(dialog)
    assert (set(found["port"]), found["year"], found["value"]) == ({"Łeba", "Hel"}, (2001, 2002) * 2, (1, 2, 3, 4))
    assert [dialog.preview.view.item(2, at).text() for at in (1, 2)] == ["2001 and 2002", "1 and 2"]


def test_a_fit_turns_to_its_table_for_a_question_and_shares_its_roles_with_the_form(user):
    pane = user.sub_window("Estimate", "Catch Curve")
    rows = "".join(f"{age}\t{800 // 2**age}\t{2700 // 3**age}\n" for age in (1, 2, 3))
    QApplication.clipboard().setText(f"age\tcatch\tother\n{rows}4\tconf\t\n")
    user.click(pane.invitation.buttons[1])
    preview = pane.data.preview
    assert (pane.tabs.currentWidget(), preview.view.sheet.faults) == (preview, {(5, 1)})
    assert "--" not in pane.view.problem.text()
    press(user, preview, "Withheld figures", "Leave out")
    assert pane.view.finding.figures["parameters"]["z"]["estimate"] == pytest.approx(0.693, abs=1e-3)
    click_column(user, preview, 2, pane.form.roles["catch"].role.label)
    assert pane.form.roles["catch"].boxes[0].currentText() == "other"
    assert pane.view.finding.figures["parameters"]["z"]["estimate"] == pytest.approx(1.099, abs=1e-3)
    user.pick(pane.form.roles["catch"].boxes[0], "catch")
    assert column_marks(preview)[2] == "Not used"
    assert list(pane.session.sources) == ["Pasted cells"]


def test_a_fit_keeps_its_filter_through_a_faulty_file_and_knows_the_filter_of_the_preview(user, choose_file, tmp_path):
    fish = "".join(
        f"{age},{linf * (1 - 0.6**age) + age % 2},{sex}\n"
        for sex, linf in (("F", 50), ("M", 40))
        for age in range(1, 9)
    )
    (path := tmp_path / "fish.csv").write_text(f"age,length,sex\n{fish}")
    pane = user.sub_window("Estimate", "Length at Age")
    choose_file(path)
    user.click(pane.invitation.buttons[0])
    assert pane.tabs.currentIndex() == 0
    pane.rows.set_left_out(frozenset({0}))
    path.rename(tmp_path / "away.csv")
    pane.data.reload.trigger()
    user.wait()
    preview = pane.data.preview
    assert (preview.problem.label.text(), pane.view.finding) == ("There is no such file.", None)
    (tmp_path / "away.csv").rename(path)
    user.click(preview.reload)
    assert pane.view.finding.figures["n"] == 15
    click_column(user, preview, 2, "Keep only", "F")
    assert (pane.view.finding.figures["n"], pane.setup.subset) == (7, "F")


def test_tags_with_other_headings_are_given_their_roles(user):
    movement = user.sub_window("Estimate", "Movement from Tags")
    QApplication.clipboard().setText(
        "from cell\trelease age\tcaught in\trecapture age\tn\n1\t25\t1\t39\t30\n1\t25\t2\t39\t10\n"
    )
    user.click(movement.invitation.buttons[1])
    preview = movement.form.tags_preview
    assert (preview.isVisible(), movement.use.isEnabled()) == (True, False)
    press(user, preview, "Column for “Recapture cell”", "caught in")
    assert (movement.form.tags.counts.tolist(), movement.tabs.currentIndex()) == ([30, 10], 0)
    assert movement.use.isEnabled()


def reading_of(source, wanted):
    return read(source, wanted, Corrections.at_first(source), None, lambda _: None)


def test_a_long_table_is_shown_by_its_ends_its_faults_and_the_rows_left_out(tmp_path):
    rows = [f"{1900 + at % 100},{at % 7}" for at in range(20_000)]
    rows[9_000], rows[12_000] = "Total,5", "1950,many"
    (tmp_path / "long.csv").write_text("\n".join(["year,catch", *rows]))
    sheet = reading_of(tmp_path / "long.csv", TableImport([ColumnRole("catch", "Catch", ["catch"])])).sheet
    shown = {row.number: row.reason for row in sheet.rows}
    assert len(shown) < 500
    assert ([shown[number] for number in (1, 2, 9_002, 12_002, 20_001)], sheet.faults) == (
        ["header", "", "total", "", ""],
        {(12_002, 1)},
    )


def test_raw_rows_are_shown_when_no_table_can_be_made_of_them():
    reading = reading_of('site,kg\nA,1\n"B,2\nC,3\n', OwnColumnsImport())
    assert reading.problem.startswith("Row 3: a quotation mark")
    assert (list(reading.sheet.rows[1].cells), reading.sheet.faults) == (["A", "1"], {(3, None)})


def test_no_awkward_file_is_shown_with_a_flag_or_a_path(four_bays):
    for path in (each for each in AWKWARD.iterdir() if not each.name.startswith("map")):
        for wanted in (OwnColumnsImport(), *(RowsImport(form, four_bays) for form in FORMS.values())):
            reading = reading_of(path, wanted)
            assert reading.sheet.rows
            assert not re.search(r"--\w|awkward", " ".join([reading.problem, *reading.notes])), path.name


def test_the_readers_messages_give_every_flag_in_brackets():
    package = Path(whitsim.__file__).parent
    for path in (*package.glob("reading/*.py"), *package.glob("files/observations/*.py")):
        assert not re.search(r" --[a-z]", path.read_text("utf-8")), path.name
    assert (
        without_flags('Choose one (--where "Species (code)=1", or more). Then (if so) go.')
        == "Choose one. Then (if so) go."
    )

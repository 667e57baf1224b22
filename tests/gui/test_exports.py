import docx
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QDialogButtonBox

import whitsim
from tests.support.cases import FOUR_BAYS
from tests.support.reports import pdf_pages, word_text
from tests.support.window import forget_changes
from whitsim.gui.exports.dialogs import DataDialog, PageSetupDialog, ReportDialog
from whitsim.gui.exports.printing import PreviewDialog


@pytest.fixture(autouse=True)
def no_printers(tmp_path, monkeypatch):
    """So that no test asks this computer's print service for anything."""
    monkeypatch.setenv("CUPS_SERVER", str(tmp_path / "no-printers"))
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path / 'no-bus'}")


def add(user, name):
    user.window.document.add_strategy(whitsim.load_strategy(FOUR_BAYS / "strategies" / f"{name}.toml"))


def generate(user, ending):
    user.menu("File", "Generate Report")
    dialog = user.shown(ReportDialog)
    user.click(dialog.forms[ending])
    user.qtbot.keyClick(dialog.forms[ending], Qt.Key.Key_Return)
    user.wait()


def choose_paper(user, size, orientation):
    dialog = user.shown(PageSetupDialog)
    user.pick(dialog.paper_size, size)
    user.pick(dialog.orientation, orientation)
    dialog.margins["left"].selectAll()
    user.qtbot.keyClicks(dialog.margins["left"], "30")
    user.click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))


def print_to(user, path, pages=None):
    """Answer the system's dialog, whose own controls differ from one system to the next."""
    dialog = user.shown(QPrintDialog)
    assert dialog.printer().docName() == "Four bays (invented) - Baseline"
    dialog.printer().setOutputFileName(str(path))
    if pages:
        dialog.printer().setPrintRange(dialog.printer().PrintRange.PageRange)
        dialog.printer().setFromTo(*pages)
    dialog.done(QPrintDialog.DialogCode.Accepted)
    user.wait()


def test_export_data_writes_just_the_ticked_tables_of_the_strategy_as_it_stands(user, choose_file, tmp_path):
    user.menu("Simulate", "Live Update")
    add(user, "closure")
    choose_file(tmp_path / "out")
    user.menu("File", "Export Data")
    dialog = user.shown(DataDialog)
    assert not dialog.parameters.boxes["age_samples"].isEnabled()
    user.click(dialog.results.none)
    assert not dialog.export.isEnabled()
    for button in (dialog.parameters.boxes["growth"], dialog.results.boxes["monthly"], dialog.as_csv, dialog.export):
        user.click(button)
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"input_growth.csv", "monthly.csv", "summary.txt"}
    expected = pd.read_csv(FOUR_BAYS / "expected_yearly.csv").groupby("strategy").catch_t.sum()["closure"]
    assert pd.read_csv(tmp_path / "out" / "monthly.csv").catch_t.sum() == pytest.approx(expected, rel=1e-3)


def test_a_report_has_the_projects_notes_and_overlaid_strategies(user, choose_file, tmp_path):
    add(user, "closure")
    add(user, "quota")
    user.window.document.set_notes("For the workshop.", "The council's proposal.")
    user.menu("Simulate", "Overlay All")
    choose_file(tmp_path / "report")
    generate(user, ".docx")
    text = word_text(tmp_path / "report.docx")
    for words in ("Four bays (invented): quota", "For the workshop.", "The council's proposal.", "\nclosure\n"):
        assert words in text


def test_the_page_setup_is_remembered_and_used_by_pdf_and_word(user, user_of, four_bays, choose_file, tmp_path):
    user.menu("File", "Page Setup")
    choose_paper(user, "A3", "Landscape")
    later = user_of(four_bays)
    choose_file(tmp_path / "report")
    generate(later, ".pdf")
    generate(later, ".docx")
    assert set(pdf_pages(tmp_path / "report.pdf")) == {(420, 297)}
    page = docx.Document(tmp_path / "report.docx").sections[0]
    assert [round(each.mm) for each in (page.page_width, page.page_height, page.left_margin)] == [420, 297, 30]


def test_spoilt_preferences_give_a4(user, home, choose_file, tmp_path):
    (home / "preferences.ini").write_text("[paper]\nsize=A3\nleft=500\n")
    choose_file(tmp_path / "report.pdf")
    generate(user, ".pdf")
    assert set(pdf_pages(tmp_path / "report.pdf")) == {(210, 297)}


def test_closing_the_window_finishes_a_report_that_is_being_written(user, choose_file, tmp_path):
    choose_file(tmp_path / "report.pdf")
    user.menu("File", "Generate Report")
    user.shown(ReportDialog).save.click()
    forget_changes(user.window)
    user.window.close()
    assert (tmp_path / "report.pdf").read_bytes().rstrip().endswith(b"%%EOF")


def test_the_preview_follows_the_page_setup_and_prints_the_pages_that_it_shows(user, tmp_path):
    user.menu("File", "Print Preview")
    dialog = user.shown(PreviewDialog)
    upright = dialog.preview.pageCount()
    user.click(dialog.buttons["Page setup…"])
    choose_paper(user, "A4", "Landscape")
    count = dialog.preview.pageCount()
    assert count > upright > 1
    assert dialog.position.text() == f"Page 1 of {count}"
    user.click(dialog.buttons["Print…"])
    print_to(user, tmp_path / "printed.pdf")
    assert pdf_pages(tmp_path / "printed.pdf") == [(297, 210)] * count


def test_only_the_chosen_pages_are_printed_and_choosing_none_is_explained(user, tmp_path):
    user.menu("File", "Print…")
    print_to(user, tmp_path / "printed.pdf", (2, 3))
    user.menu("File", "Print…")
    print_to(user, tmp_path / "printed.pdf", (50, 60))
    assert "none of them was chosen" in user.read_message()
    assert len(pdf_pages(tmp_path / "printed.pdf")) == 2

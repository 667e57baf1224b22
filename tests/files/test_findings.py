import json
import re
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import docx
import numpy as np
import pandas as pd
import pytest
from PySide6.QtGui import QImage
from python_calamine import CalamineWorkbook

from tests.support.cases import plain, run
from tests.support.findings import NAMES, array, pieces, scorecard
from tests.support.reports import printed_lines, word_rows, word_text
from whitsim import InputError
from whitsim.files.export.findings import export_finding, finding_json, finding_text
from whitsim.files.export.results import export
from whitsim.files.report.blocks import finding_report
from whitsim.files.report.paper import Paper
from whitsim.files.report.pdf import ReportPages
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Column, Table

pytestmark = pytest.mark.usefixtures("qapp")


def sheets(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def parts(path, pattern):
    with zipfile.ZipFile(path) as book:
        return [book.read(name).decode() for name in sorted(book.namelist()) if re.fullmatch(pattern, name)]


def test_text_has_the_words_and_splits_a_wide_table_without_losing_a_column():
    text = finding_text(scorecard())
    assert max(map(len, text.splitlines())) <= 100
    assert "Caution: These figures are invented." in text
    assert "Slope       0.1235   < 0.0001\nIntercept   −1,234     0.0432" in text
    row = " ".join(line.removeprefix("Quota of 500 t") for line in text.splitlines() if line.startswith("Quota"))
    assert row.split()[2:] == [f"{1000.5 * each + 270:,.0f}" for each in range(1, 13)]


def test_json_is_at_full_precision_with_no_nan_and_keeps_the_figures_own_warnings():
    finding = scorecard()
    assert json.loads(finding_json(finding)) == {
        "slope": 0.123456789012345,
        "gaps": [None, {"count": 3}],
        "meaning": finding.meaning,
        "warnings": finding.cautions,
    }
    assert json.loads(finding_json(replace(finding, figures={"warnings": []})))["warnings"] == []


def test_a_folder_has_each_table_and_plot_and_is_not_mixed_with_another(tmp_path):
    for _ in range(2):
        export_finding(scorecard(), tmp_path)
    assert "Slope,0.123456789012345,3e-09" in (tmp_path / "table_2_tests_terms.csv").read_text()
    gains = pd.read_csv(tmp_path / "plot_3_gains.csv")
    assert gains.iloc[5].tolist() == ["Commercial", "'=1+1 <b>", -0.18, pytest.approx(-0.22), pytest.approx(-0.14)]
    assert "Eggs (% of unfished), as a share of 1" in pd.read_csv(tmp_path / "plot_1_futures.csv")
    assert pd.read_csv(tmp_path / "plot_5_sweep.csv", index_col=0).loc[300, "30%"] == -0.5
    with pytest.raises(InputError, match="taken for part of this export"):
        export_finding(pieces(), tmp_path)


def test_a_workbook_has_numbers_as_numbers_text_as_text_and_real_charts(tmp_path):
    export_finding(scorecard(), path := tmp_path / "out.xlsx")
    rows = sheets(path)["Scorecard <all> strategies"]
    assert ["Slope", 0.123456789012345, 3e-9] in [row[:3] for row in rows]
    assert [NAMES[5], 0.05, 1450.5] in [row[:3] for row in rows]
    sheet = parts(path, r"xl/worksheets/sheet1.xml")[0]
    assert "<f>" not in sheet
    assert "<colorScale>" in sheet
    charts = parts(path, r"xl/charts/chart\d.xml")
    assert [re.search(r"<c:(\w+)Chart>", chart)[1] for chart in charts] == ["scatter", "scatter", "bar", "bar"]
    drawn = re.findall(r"<c:v>(.*?)</c:v>", re.search("<c:yVal>.*?</c:yVal>", charts[1])[0])
    assert list(map(float, drawn)) == [0.4, 0.402, 0.398, 0.2]
    assert "<c:errBars>" in charts[2]


def test_an_excel_chart_of_categories_loses_no_point_that_shares_one(tmp_path):
    points = Marks("rings", "Stop!A1", array(0, 0, 0.9), array(11, 12, 13))
    plot = Plot("Stop!A1", Axis("Group", categories=["a", "b"]), Axis("y"), [points])
    export_finding(Finding("", "", [], [plot]), path := tmp_path / "out.xlsx")
    (chart,) = parts(path, r"xl/charts/chart\d.xml")
    assert re.findall(r"<c:v>(.*?)</c:v>", re.search("<c:yVal>.*?</c:yVal>", chart)[0]) == ["11", "12", "13"]
    assert "<c:f>Stop" not in chart


def test_findings_go_with_the_results_in_every_form(tmp_path):
    outcome = run(plain())
    findings = [replace(pieces(), title=title) for title in ("Summary", "A/b: " + "c" * 40, "A/b: " + "c" * 41)]
    for name in ("out.xlsx", "out.docx", "out.txt", "out"):
        export(outcome, tmp_path / name, findings=findings)
    names = ["Summary (2)", "A b " + "c" * 27, "A b " + "c" * 23 + " (2)", "Plotted figures"]
    assert list(sheets(tmp_path / "out.xlsx"))[-4:] == names
    for text in (word_text(tmp_path / "out.docx"), (tmp_path / "out.txt").read_text(encoding="utf-8")):
        assert text.count("Caution: The series is autocorrelated") == 3
    assert pd.read_csv(tmp_path / "out" / "finding_3_table_1_statistics.csv").iloc[0, 1:].sum() == 264
    with pytest.raises(InputError, match="finding_1_about"):
        export(outcome, tmp_path / "out")


def test_word_has_shaded_tables_and_says_when_one_is_cut_short(tmp_path):
    long = Table("Residuals", [Column("Row", list(range(1000)))])
    export_finding(replace(scorecard(), tables=[long, scorecard().tables[0]]), path := tmp_path / "out.docx")
    document = docx.Document(path)
    assert word_rows(document.tables[0])[1][:2] == ["No change", "31.0%"]
    assert 'w:fill="F5B97F"' in document.tables[0].cell(1, 1)._tc.xml
    assert len(document.inline_shapes) == 5
    assert "The first 100 of 1,000 rows" in word_text(path)


@pytest.mark.parametrize("paper", [Paper(), Paper("A4", False, 40, 40, 40, 40), Paper("A4", True, 40, 40, 40, 40)])
def test_a_wide_table_breaks_no_word_or_number_on_any_paper(paper):
    lines = printed_lines(ReportPages(finding_report(scorecard()), paper))
    printed = " ".join(line.text for line in lines).split()
    assert {f"{1000.5 * each + 90 * row:,.0f}" for each in range(1, 13) for row in range(6)} <= set(printed)
    assert printed.count("Commercial") >= 12
    assert all(line.bottom <= paper.text_height * 96 / 25.4 for line in lines)


def test_pictures_hold_the_plots_and_what_cannot_be_saved_is_explained(tmp_path):
    for name in ("out.png", "out.svg"):
        export_finding(pieces(), tmp_path / name)
    assert QImage(str(tmp_path / "out.png")).width() > 1500
    assert "autocorrelated" in (tmp_path / "out.svg").read_text(encoding="utf-8")
    with pytest.raises(InputError, match="no plot"):
        export_finding(replace(pieces(), plots=[]), tmp_path / "none.png")
    with pytest.raises(InputError, match=r"cannot be saved as \.gif"):
        export_finding(pieces(), tmp_path / "out.gif")


@pytest.mark.parametrize("name", ["out.xlsx", "out.pdf", "out.docx", "out.txt", "out"])
def test_a_finding_with_nothing_in_its_tables_and_plots_is_still_saved(tmp_path, name):
    marks = [Marks("bars", "", array(), array()), Marks("line", "Gap", array(1), array(np.nan))]
    tables = [Table("No columns", []), Table("No rows", [Column("", [])])]
    export_finding(Finding("Empty", "", tables, [Plot("", Axis(""), Axis(""), marks)]), tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_text_workbooks_and_folders_need_no_qt(tmp_path):
    script = """
import pathlib, sys
from tests.support.findings import scorecard
from whitsim.files.export.findings import export_finding
for name in ("out.txt", "out.xlsx", "out"):
    export_finding(scorecard(), pathlib.Path(sys.argv[1], name))
assert "PySide6" not in sys.modules and "pandas" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script, tmp_path], cwd=Path(__file__).parents[2], check=True)


def test_charts_start_a_printed_page_and_go_four_to_a_page(tmp_path):
    plot = Plot("Line", Axis("x"), Axis("y"), [Marks("line", "", np.arange(3.0), np.arange(3.0))])
    export_finding(Finding("Five", "", [], [plot] * 5), tmp_path / "five.xlsx")
    drawing, sheet = parts(tmp_path / "five.xlsx", "xl/drawings/drawing1.xml|xl/worksheets/sheet1.xml")
    breaks, tops = re.findall(r'<brk id="(\d+)"', sheet), re.findall(r"<xdr:from>.*?<xdr:row>(\d+)<", drawing)
    assert breaks == [tops[0], tops[4]]


def test_a_row_of_a_workbook_is_as_tall_as_its_wrapped_text(tmp_path):
    # Nine of these words fill a line of the widest column.
    texts = ["word " * 27, "short", "word " * 18]
    export_finding(Finding("Goals", "", [Table("", [Column("Goal", texts, "text")])], []), path := tmp_path / "a.xlsx")
    rows = re.findall(r"<row [^>]*>", parts(path, "xl/worksheets/sheet1.xml")[0])
    assert [re.findall(r' ht="(\d+)"', row) for row in rows[-3:]] == [["45"], [], ["30"]]

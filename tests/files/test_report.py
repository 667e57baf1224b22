import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import docx
import numpy as np
import pandas as pd
import pytest
from PySide6.QtGui import QColor, QFontDatabase, QImage

import whitsim
from tests.support.cases import FOUR_BAYS, build, plain, run, varied
from tests.support.reports import pdf_pages, printed_lines, word_rows, word_text
from whitsim.drawing.colours import PALETTE
from whitsim.files.export.handout import handout
from whitsim.files.export.results import export
from whitsim.files.project.results import ProjectResults
from whitsim.files.report.blocks import ItemList, Map, Paragraph, Report, Section, subheading
from whitsim.files.report.content import build_report
from whitsim.files.report.paper import Paper
from whitsim.files.report.pdf import ReportPages
from whitsim.files.report.pictures import draw_charts
from whitsim.files.report.tables import uptake_table
from whitsim.files.report.text import report_text
from whitsim.model.building import build_fishery
from whitsim.model.outcome import simulate, unchanged
from whitsim.model.provenance import with_edits_marked
from whitsim.presentation.plots import Axis, ChartRow, Marks, Plot
from whitsim.presentation.tables import Column, Table

pytestmark = pytest.mark.usefixtures("qapp")
EXPECTED = pd.read_csv(FOUR_BAYS / "expected_yearly.csv")
CATCH = EXPECTED.groupby(["strategy", "fishing_year"]).catch_t.sum()


@pytest.fixture(scope="module")
def runs(four_bays):
    return {
        name: simulate(four_bays, whitsim.load_strategy(FOUR_BAYS / "strategies" / f"{name}.toml"))
        for name in ("quota", "closure")
    }


@pytest.fixture(scope="module")
def word(qapp, runs, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.docx"
    export(runs["quota"], path, overlaid=[runs["closure"]], notes="<b>For March</b>\x0b\x00 & after")
    return path


def catch_and_change(strategy, first_year):
    baseline, value = (CATCH[name].loc[first_year:].mean() for name in ("none", strategy))
    return f"{baseline:.0f}", f"{value:.0f}", f"{value / baseline - 1:+.1%}".replace("-", "−")


def test_the_word_report_has_real_headings_in_order_and_its_pictures(word):
    document = docx.Document(word)
    assert [each.text for each in document.paragraphs if each.style.name == "Heading 1"] == [
        "Project notes",
        "Strategy",
        "Summary against the baseline",
        "Comparison of strategies",
        "Quota uptake",
        "Notes on the results",
        "Plots",
        "Maps",
        "Assumptions and sources",
    ]
    assert len(document.inline_shapes) == 5
    assert "NUMPAGES" in document.sections[0].footer._element.xml


def test_a_users_notes_stay_text(word):
    assert "<b>For March</b>\n  & after" in word_text(word)


def test_the_summary_and_uptake_are_tables_of_the_right_numbers(word):
    summary, _, uptake, _ = map(word_rows, docx.Document(word).tables)
    assert summary[1] == ["Total catch (t)", *catch_and_change("quota", 2001)]
    assert uptake[1] == ["1", "2001–02 to 2005–06", "80.0", "80.0", "100%", ""]


def test_strategies_that_begin_in_different_years_are_compared_over_the_same_ones(word):
    catches = [row[-1] for row in word_rows(docx.Document(word).tables[1])[1:]]
    assert catches == [*catch_and_change("quota", 2000), *catch_and_change("closure", 2000)[1:]]
    assert "These are not the summary's years" in word_text(word)


def test_a_closures_lost_effort_is_stated_unless_it_all_moves(four_bays):
    def said(*shares):
        rules = [{"kind": "closure", "cells": [1], "displacement": share} for share in shares]
        return report_text(build_report(run(four_bays, *rules))).replace("\n", " ")

    assert said(1, 0).count("shut out by rule 2 is assumed to stop") == 1
    assert "beyond any share that is said to move" in said(0.5)
    assert "assumed to stop" not in said(1)


def test_a_quotas_tonnes_and_uptake_agree():
    fishery = build(plain(end="2000-12"))
    catch = unchanged(fishery).fleet_catch_t.sum()

    def row(tonnes):
        table = uptake_table(run(fishery, {"kind": "quota", "tonnes": tonnes, "mode": "spread"}))
        return [column.values[0] for column in table.columns[2:5]]

    assert row(0.9 * catch)[2] == "100%"
    quota, landed, share = row(catch / 0.9984)
    assert (quota != landed, share) == (True, "99.8%")


def test_a_run_of_years_with_the_same_uptake_is_one_row():
    tonnes = {2000: 1, 2001: 1, 2002: 2, 2004: 2, 2005: 2}
    table = uptake_table(run(build(plain(end="2005-12")), {"kind": "quota", "tonnes": tonnes}))
    assert table.columns[1].values == ["2000 to 2001", "2002", "2004 to 2005"]


def test_maps_that_are_compared_have_one_scale_and_each_a_heading():
    cuts = {"Slight": 0.99, "Stop": 0}
    strategies = [whitsim.Strategy(name, [{"kind": "effort", "factor": factor}]) for name, factor in cuts.items()]
    project = whitsim.Project(build(plain(cells=2)), strategies, years=2, chosen=0, overlaid=frozenset(cuts))
    for report in (ProjectResults.of(project).report(), handout(project, lambda _: None)):
        blocks = [block for section in report.sections for block in section.blocks]
        maps = [(above, block) for above, block in pairwise(blocks) if isinstance(block, Map)]
        assert {(block.strategy, block.shading.scale.ticks[0]) for _, block in maps} == {(name, -100) for name in cuts}
        assert all(above.text.endswith(block.strategy) for above, block in maps[-2:])
        assert "Gains and losses: " not in report_text(report)


def test_a_report_with_futures_leaves_out_strategies_that_are_not_ticked():
    strategies = [whitsim.Strategy(name, [{"kind": "closure"}]) for name in ("Shown", "Ticked", "Draft")]
    project = whitsim.Project(build(plain(cells=2)), strategies, years=2, chosen=0, overlaid=frozenset({"Ticked"}))
    text = report_text(ProjectResults.of(project).report())
    assert ("Ticked" in text.partition("Scorecard")[2], "Draft" in text) == (True, False)


def test_the_plots_draw_each_strategy_and_eggs_by_region(runs):
    (plots,) = (each for each in build_report(runs["quota"], [runs["closure"]]).sections if each.heading == "Plots")
    _, second, regions = (block for block in plots.blocks if isinstance(block, ChartRow))
    assert [line.name for line in second.plots[1].marks] == ["Baseline", "quota", "closure"]
    assert second.plots[1].title == "Total catch (t a year)"
    for line, name in zip(second.plots[1].marks, ("none", "quota", "closure"), strict=True):
        assert line.y == pytest.approx(CATCH[name].to_numpy(), rel=1e-3)
    assert [chart.title for chart in regions.plots] == ["East (billions)", "West (billions)"]


def test_a_line_is_painted_at_a_height_in_proportion_to_its_value():
    colours = PALETTE[:3]
    lines = [Marks("line", "", np.arange(3.0), np.full(3, y), colour=n) for n, y in enumerate([0.0, 10.0, 40.0])]
    image = QImage.fromData(draw_charts(ChartRow([Plot("", Axis(""), Axis(""), lines)]), Paper()).png)
    column = [image.pixelColor(image.width() // 3, y) for y in range(image.height())]
    zero, ten, forty = (np.mean([y for y, dot in enumerate(column) if dot == QColor(each)]) for each in colours)
    assert (zero - ten) / (zero - forty) == pytest.approx(0.25, abs=0.01)


def test_the_text_report_has_the_words_and_tables(runs, tmp_path):
    export(runs["quota"], tmp_path / "report.txt")
    text = (tmp_path / "report.txt").read_text(encoding="utf-8")
    assert f"Total catch (t) {' '.join(catch_and_change('quota', 2001))}" in " ".join(text.split())
    assert "1. Cap commercial catch in East" in text
    assert f"WhitSim {whitsim.__version__}" in text
    assert "Plots" not in text


@pytest.mark.parametrize("stated", [True, False])
def test_edited_inputs_are_named_near_the_top(tmp_path, stated):
    case = plain(notice="All invented.")
    case["provenance"] = [{"input": "natural_mortality", "status": "published"}] * stated
    before = build(case)
    inputs = replace(before.inputs, settings=before.settings.model_copy(update={"natural_mortality": 0.3}))
    edited = unchanged(build_fishery(with_edits_marked(before.inputs, inputs)))
    for name in ("out.txt", "out.xlsx", "out"):
        export(edited, tmp_path / name, before_edits=None if stated else before)
    for top in (
        (tmp_path / "out.txt").read_text(encoding="utf-8")[:200],
        (tmp_path / "out" / "summary.txt").read_text(encoding="utf-8")[:200],
        " ".join(pd.read_excel(tmp_path / "out.xlsx", engine="calamine").iloc[:3, 0]),
    ):
        assert "All invented." in top
        assert "Edited inputs: natural mortality." in top
    assert [notice.text for notice in build_report(unchanged(before)).notices] == ["All invented."]


@pytest.mark.parametrize("paper", [Paper(), Paper("A4", False, 40, 40, 40, 40), Paper("A4", True, 40, 40, 40, 40)])
def test_no_page_clips_its_words_or_ends_in_a_heading_and_tables_repeat_their_headers(paper):
    case = varied(3)
    case["provenance"] = [
        {"input": "effort", "part": f"part {number}", "status": "assumed", "source": "word " * (900 if number else 3)}
        for number in (0, 1)
    ]
    outcome = simulate(build(case), whitsim.Strategy("W" * 150, [{"kind": "quota", "tonnes": 1e6}]))
    pages = ReportPages(build_report(outcome, notes="A long note. " * 300), paper)
    lines = printed_lines(pages)
    width, height = (
        96 / 25.4 * mm for mm in (paper.width - paper.left - paper.right, paper.height - paper.top - paper.bottom - 8)
    )
    assert all(line.bottom <= height and 0 <= line.left < line.right <= width + 0.5 for line in lines)
    assert {line.page for line in lines} == set(range(pages.count))
    for page in range(pages.count):
        assert not max((line for line in lines if line.page == page), key=lambda line: line.bottom).is_heading
    printed = " ".join(line.text.strip() for line in lines)
    assert (printed.count("A long note."), printed.split().count("word")) == (300, 903)
    tables = [frame for frame in pages.document.rootFrame().childFrames() if frame.rows() > 1]
    assert {table.format().headerRowCount() for table in tables} == {1}


@pytest.mark.parametrize("rows", [3, 40])
def test_a_heading_stays_with_its_table_wherever_the_page_ends(rows):
    table = Table("", [Column("Name", [f"row {number}" for number in range(rows)], "text")])
    pages_of_heading = set()
    for filler in range(30, 46):
        blocks = [*[Paragraph("Filler")] * filler, subheading("Heading"), Paragraph("Lead", "lead"), table]
        pages = ReportPages(Report("Title", "", [], [Section("", blocks)], ""), Paper())
        page_of = {line.text: line.page for line in printed_lines(pages)}
        assert page_of["Heading"] == page_of["row 2"]
        pages_of_heading.add(page_of["Heading"])
    assert pages_of_heading == {0, 1}


@pytest.mark.parametrize("filler", range(3))
def test_no_page_ends_inside_a_row_of_wrapped_text(filler):
    names = [f"row{number}" for number in range(30)]
    table = Table("", [Column("Name", names), Column("Words", [f"{name} " * 60 for name in names])])
    report = Report("Title", "", [], [Section("", [*[Paragraph("Filler")] * filler, table])], "")
    lines = printed_lines(ReportPages(report, Paper()))
    pages_of_rows = [{line.page for line in lines if name in line.text.split()} for name in names]
    assert {len(pages) for pages in pages_of_rows} == {1}
    assert set.union(*pages_of_rows) == {0, 1, 2}


def test_a_users_text_is_never_markup_on_a_page():
    typed = "<b>Bold</b> &amp; <img src='x'>\ufdd0\n<table>"
    blocks = [Paragraph(typed), Paragraph(typed, "notice"), ItemList([typed]), Table("", [Column(typed, [typed])])]
    pages = ReportPages(Report("Title", "", [], [Section(typed, blocks)], typed), Paper("A3"))
    assert pages.document.toPlainText().count("<b>Bold</b> &amp; <img src='x'>  <table>") == 6


def test_a_pdf_is_made_in_a_worker_thread_with_no_warning_from_qt(runs, qtlog, tmp_path):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(export, runs["quota"], tmp_path / "report.pdf").result()
    assert len(pdf_pages(tmp_path / "report.pdf")) > 2
    assert [record.message for record in qtlog.records] == []


def test_one_cell_with_no_eggs_and_one_year_makes_a_pdf_on_the_paper_asked_for(tmp_path):
    export(run(plain(end="2000-12")), tmp_path / "report.pdf", paper=Paper("Letter", landscape=True))
    assert set(pdf_pages(tmp_path / "report.pdf")) == {(279, 216)}


@pytest.mark.parametrize("name", ["out.pdf", "out.docx", "out.txt"])
def test_a_full_disk_leaves_the_old_report_whole(runs, tmp_path, monkeypatch, name):
    def fail_midway(path, content):
        path.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / name).write_text("old")
    monkeypatch.setattr(Path, "write_bytes", fail_midway)
    with pytest.raises(whitsim.InputError, match="no space left"):
        export(runs["closure"], tmp_path / name)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


def test_having_no_fonts_or_no_qt_is_explained(runs, tmp_path, monkeypatch):
    monkeypatch.setattr(QFontDatabase, "families", list)
    with pytest.raises(whitsim.InputError, match="no fonts"):
        export(runs["quota"], tmp_path / "report.pdf")
    monkeypatch.setitem(sys.modules, "PySide6.QtGui", None)
    with pytest.raises(whitsim.InputError, match="Qt, which cannot be loaded"):
        export(runs["quota"], tmp_path / "report.docx")
    assert not list(tmp_path.iterdir())


def test_a_script_makes_reports_with_no_screen_and_can_still_open_a_window(tmp_path):
    script = """
import sys, whitsim
results = whitsim.simulate(whitsim.load(sys.argv[1]))
results.save("report.txt")
assert "PySide6" not in sys.modules and "pandas" not in sys.modules
results.save("first.pdf")
results.save("second.pdf")
from PySide6.QtWidgets import QApplication, QLabel
application = QApplication(["test", "-platform", "offscreen"])
QLabel("Open").show()
"""
    screenless = {key: value for key, value in os.environ.items() if not key.endswith(("DISPLAY", "QPA_PLATFORM"))}
    subprocess.run([sys.executable, "-c", script, FOUR_BAYS / "fishery"], cwd=tmp_path, env=screenless, check=True)
    assert set(pdf_pages(tmp_path / "second.pdf")) == {(210, 297)}

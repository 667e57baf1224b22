"""The workbook of a run, and those of its sheets that are read as pages: the summary, strategy and assumptions."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from whitsim.evaluation.assumptions import (
    NO_PROVENANCE,
    RATE_OF_ALL_AGES,
    edits_in_words,
    model_assumptions,
    settings_in_words,
)
from whitsim.evaluation.periods import average_in_words
from whitsim.evaluation.summary.diagnostics import fishery_cautions, notes_apart_from_rules, stopped_effort
from whitsim.evaluation.summary.evaluate import years_in_force
from whitsim.evaluation.summary.report import depletion_in_words, trade_off_of
from whitsim.files.export.workbook.charts import write_changes, write_charts
from whitsim.files.export.workbook.data import write_bands, write_known_catches, write_quotas, write_time_series
from whitsim.files.export.workbook.findings import write_findings
from whitsim.files.export.workbook.sheets import SPARE_LETTERS, PageSheet, ResultsWorkbook, saving_workbook
from whitsim.files.report.tables import sources_table, summary_table
from whitsim.files.strategy_file import strategy_text
from whitsim.model.fishery import Fishery
from whitsim.model.replicates.ensemble import Futures
from whitsim.model.runs import AnyRun
from whitsim.model.variables import EXPLOITATION_RATE, has_size_limit, stock_columns
from whitsim.presentation.findings import Finding
from whitsim.presentation.tables import Table
from whitsim.version import __version__

_WIDEST_UPRIGHT = 130
"""A sheet that is more letters wide than this would print too small on an upright page."""
_OF_LEGAL_FISH = (
    "Fishable biomass is the weight of the fish of legal size, and the exploitation rate is the share of them that is "
    "caught, by number."
)


def write_workbook(
    outcome: AnyRun, path: Path, project_notes: str, before_edits: Fishery | None, findings: Sequence[Finding]
) -> None:
    fishery = outcome.fishery
    with saving_workbook(path, f"{fishery.name}: {outcome.strategy.name}") as book:
        write_summary(book, outcome, project_notes, before_edits)
        if outcome.strategy.rules:
            write_changes(book, outcome)
        write_charts(book, outcome)
        _write_strategy(book, outcome)
        write_assumptions(book, fishery)
        if outcome.plan.quotas:
            write_quotas(book, outcome)
        if fishery.known_catches:
            write_known_catches(book, outcome)
        write_time_series(book, outcome)
        if isinstance(outcome, Futures):
            write_bands(book, outcome)
        # The findings come last, so that no finding's title takes the name of a standard sheet.
        write_findings(book, findings)


def write_summary(
    book: ResultsWorkbook, outcome: AnyRun, project_notes: str, before_edits: Fishery | None, name: str = "Summary"
) -> None:
    fishery, years = outcome.fishery, years_in_force(outcome)
    # The average of the years in force has the last of them beside it, unless there is only one.
    average = summary_table(outcome, years, range_as_numbers=True)
    tables = {average_in_words(fishery.calendar, years).capitalize(): average}
    if len(years) > 1:
        last_year = summary_table(outcome, years[-1:], range_as_numbers=True)
        tables[f"Last year, {average_in_words(fishery.calendar, years[-1:])}"] = last_year
    labels = [each.heading(fishery) for each in (EXPLOITATION_RATE, *stock_columns(fishery, "year"))]
    label_width = max(34, max(map(len, labels)) + SPARE_LETTERS)
    figure_widths = [12 if outcome.strategy.rules else 36] * (len(average.columns) - 1)
    page = PageSheet(book, name, [label_width, *figure_widths, *figure_widths])
    if sum(page.widths) > _WIDEST_UPRIGHT:
        page.sheet.set_landscape()

    page.title(f"{fishery.name}: {outcome.strategy.name}")
    page.paragraph(f"{fishery.calendar.in_words()}. Simulated by WhitSim {__version__}.")
    page.paragraph(fishery.settings.notice, italic=True)
    page.paragraph(edits_in_words(fishery, before_edits), bold=True)
    _write_rules(page, outcome)
    if outcome.strategy.rules:
        page.heading(trade_off_of(outcome, years).headline)
        page.paragraph(_how_to_read(outcome))
    page.paragraph(depletion_in_words(outcome), bold=True)
    page.row += 1
    _write_side_by_side(page, tables)
    for heading, remarks in (
        ("Notes", [*notes_apart_from_rules(outcome), *fishery_cautions(fishery)]),
        ("Strategy notes", outcome.strategy.notes.splitlines()),
        ("Project notes", project_notes.splitlines()),
    ):
        if remarks:
            page.heading(heading)
        for remark in remarks:
            page.paragraph(remark)


def _how_to_read(outcome: AnyRun) -> str:
    counted = _OF_LEGAL_FISH if has_size_limit(outcome.fishery) else RATE_OF_ALL_AGES
    text = (
        f"That is for the average year. The baseline is the same years with no new rules. {counted} Changes are "
        "relative: a rate that goes from 40% to 30% has changed by −25%."
    )
    if isinstance(outcome, Futures):
        text += " In 9 futures of 10, the change lies between “Change, 5%” and “Change, 95%”."
    return text


def _write_side_by_side(page: PageSheet, tables: dict[str, Table]) -> None:
    """Write tables that have the same rows as one table, with each one's caption over its own columns."""
    first, *_ = tables.values()
    columns, header = [replace(first.columns[0], heading="Measure")], page.book.header_style("right")
    page.sheet.write(page.row, 0, "", header)
    for caption, table in tables.items():
        start = len(columns)
        columns += table.columns[1:]
        if len(columns) - start > 1:
            page.sheet.merge_range(page.row, start, page.row, len(columns) - 1, None, header)
        page.sheet.write(page.row, start, caption, header)
    page.row += 1
    page.table(replace(first, columns=columns))


def _write_rules(page: PageSheet, outcome: AnyRun) -> None:
    page.heading("Rules")
    for number, rule in enumerate(outcome.strategy.rules, 1):
        page.paragraph(f"{number}. {rule.in_words(outcome.fishery)}")
    for assumption in stopped_effort(outcome.strategy):
        page.paragraph(assumption)
    if not outcome.strategy.rules:
        page.paragraph("None: this is the fishery unchanged.")


def _write_strategy(book: ResultsWorkbook, outcome: AnyRun) -> None:
    page = PageSheet(book, "Strategy", [50, 50])
    page.title(outcome.strategy.name)
    _write_rules(page, outcome)
    page.heading("As a strategy file: paste these lines into a .toml file to run it again")
    lines = strategy_text(outcome.strategy).splitlines()
    page.sheet.write_column(page.row, 0, lines, book.style(font_name="Courier New", font_size=10))


def write_assumptions(book: ResultsWorkbook, fishery: Fishery) -> None:
    page = PageSheet(book, "Assumptions", [42, 14, 76])
    page.title(f"Assumptions: {fishery.name}")
    page.paragraph(fishery.settings.notice, italic=True)
    page.labelled("WhitSim version", __version__)
    page.heading("The model")
    for assumption in (*model_assumptions(fishery), *fishery_cautions(fishery)):
        page.paragraph(assumption)
    page.heading("Settings")
    for label, value in settings_in_words(fishery):
        page.labelled(label, value)
    page.heading("Where the inputs came from")
    if not fishery.inputs.provenance:
        page.paragraph(NO_PROVENANCE)
    if (sources := sources_table(fishery)).row_count:
        page.table(sources)

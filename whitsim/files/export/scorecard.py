"""Saves a comparison of strategies as a workbook, a report or a folder of CSV files."""

from dataclasses import replace
from pathlib import Path

from whitsim.errors import InputError
from whitsim.evaluation.assumptions import edits_in_words
from whitsim.evaluation.comparison.evaluate import StrategyComparison
from whitsim.evaluation.comparison.report import SCORE_COLUMNS, comparison_findings, score_rows
from whitsim.evaluation.comparison.report_scorecard import DEFAULT_TRADE_OFF
from whitsim.evaluation.tables import tables_of
from whitsim.files.export.findings import Rows
from whitsim.files.export.results import export_tables
from whitsim.files.export.workbook.findings import write_findings
from whitsim.files.export.workbook.results import write_assumptions
from whitsim.files.export.workbook.sheets import saving_workbook
from whitsim.files.report.content import assumptions_section, finding_section, fishery_report, notes_section
from whitsim.files.report.paper import DEFAULT_PAPER
from whitsim.files.report.saving import REPORT_ENDINGS, ending_of, save_report
from whitsim.model.project import Project
from whitsim.model.replicates.ensemble import Futures
from whitsim.model.runs import run_in


def check_ending(path: Path) -> None:
    if (ending := ending_of(path)) not in ("", ".xlsx", *REPORT_ENDINGS):
        choices = "end the name in .xlsx, .pdf, .docx or .txt, or give no ending for a folder of CSV files"
        raise InputError(f"a comparison cannot be saved as {ending}; {choices}", str(path))


def scorecard_rows(comparison: StrategyComparison) -> Rows:
    """Give a row for each strategy, with each metric and then, if there are many futures, its standard error."""
    scores = {name: comparison.scores(name) for name in comparison.metrics}
    columns = {name: [each.value for each in column] for name, column in scores.items()}
    if comparison.is_uncertain:
        columns |= {f"se:{name}": [each.error for each in column] for name, column in scores.items()}
    return [["strategy", *columns], *map(list, zip(comparison.table.names, *columns.values(), strict=True))]


def export_comparison(
    project: Project, comparison: StrategyComparison, path: Path, pair: tuple[str, str] = DEFAULT_TRADE_OFF
) -> None:
    """Save a comparison in the form that the ending asks for. A folder also gets the first strategy's own tables."""
    check_ending(path)
    ending, fishery, subject = ending_of(path), project.fishery, "strategies compared"
    findings = comparison_findings(comparison, pair, in_full=ending == ".xlsx")
    if not ending:
        strategies = comparison.table.strategies
        first = run_in(project, strategies[min(1, len(strategies) - 1)])
        results = tables_of(first.fishery, isinstance(first, Futures))
        export_tables(
            first,
            path,
            results=results,
            before_edits=project.before_edits,
            findings=findings,
            others=_csv_tables(comparison),
        )
    elif ending == ".xlsx":
        if edits := edits_in_words(fishery, project.before_edits):
            findings[0] = replace(findings[0], cautions=[*findings[0].cautions, edits])
        with saving_workbook(path, f"{fishery.name}: {subject}") as book:
            write_findings(book, findings)
            write_assumptions(book, fishery)
    else:
        found = [finding_section(fishery, finding) for finding in findings]
        sections = [notes_section(project.notes), *found, assumptions_section(fishery)]
        save_report(fishery_report(fishery, subject, sections, project.before_edits), path, DEFAULT_PAPER)


def _csv_tables(comparison: StrategyComparison) -> dict[str, Rows]:
    metrics: Rows = [
        [each.name, each.label, each.stored_unit, "more" if each.more_is_better else "less", each.formula, each.meaning]
        for each in comparison.metrics.values()
    ]
    return {
        "scorecard": scorecard_rows(comparison),
        "scores": [list(SCORE_COLUMNS), *map(list, score_rows(comparison.table))],
        "metrics": [["metric", "label", "unit", "better", "formula", "meaning"], *metrics],
    }

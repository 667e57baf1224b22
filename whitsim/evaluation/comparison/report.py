"""Gathers the findings of a comparison for workbooks and reports, and lists every score as rows."""

from dataclasses import replace

from whitsim.errors import InputError
from whitsim.evaluation.areas import areas_of
from whitsim.evaluation.comparison.evaluate import PerformanceCache, PerformanceTable, StrategyComparison
from whitsim.evaluation.comparison.report_gains import gains_and_losses
from whitsim.evaluation.comparison.report_kobe import kobe
from whitsim.evaluation.comparison.report_scorecard import (
    DEFAULT_TRADE_OFF,
    metric_groups,
    scorecard,
    scores_table,
    trade_off,
)
from whitsim.evaluation.status.report import reference_finding
from whitsim.model.project import Project
from whitsim.presentation.findings import Finding
from whitsim.presentation.tables import Column, Table, Value
from whitsim.progress import Progress

SCORE_NUMBERS = "value", "se", "change", "change_se"
_SCORE_KEYS = "strategy", "term", "first_year", "last_year", "region", "metric", "unit"

SCORE_COLUMNS = *_SCORE_KEYS, *SCORE_NUMBERS, "verdict", "reason"
_VERDICTS = {1: "better", 0: "no clear change", -1: "worse"}


def futures_findings(project: Project, progress: Progress | None = None, in_full: bool = False) -> list[Finding]:
    """Compare all the strategies of a project. There are no findings unless it has future years."""
    if not project.years:
        return []
    return comparison_findings(PerformanceCache().evaluate(project, progress=progress).select(), in_full=in_full)


def comparison_findings(
    comparison: StrategyComparison, pair: tuple[str, str] = DEFAULT_TRADE_OFF, in_full: bool = False
) -> list[Finding]:
    """Return findings that are short enough to read through.

    With `in_full` they suit a workbook instead, and hold every score of every term and region.
    """
    table, card, count = comparison.table, scorecard(comparison), len(metric_groups(comparison))
    by_term = [_by_term(comparison)] if len(table.terms) > 1 else []
    scores, words = [*card.tables[:count], *by_term], card.tables[count:]
    found = [kobe(comparison, each_strategy=False, coloured=not in_full)]
    if len(table.strategies) > 1:
        found = [
            trade_off(comparison, *pair),
            *found,
            gains_and_losses(table.select(comparison.term.name), in_brief=not in_full),
        ]
    try:
        found.append(reference_finding(comparison.fishery))
    except InputError as error:
        found.append(Finding("Reference points", f"There are none, because {error.cause}.", [], []))
    if in_full:
        # On the scorecard's sheet, their long words would widen its columns.
        formulas = Finding("Rules and formulas", "What the scorecard's strategies and metrics are.", words, [])
        return [replace(card, tables=scores), formulas, *found, _every_score(table)]
    # A sheet is read by itself, but a report need not say a thing twice, and has the fishery's notice at its head.
    own = [
        each for each in card.cautions if each not in (comparison.fishery.settings.notice, *comparison.fishery.warnings)
    ]
    first = replace(card, tables=[*scores[1:], *words], cautions=own)
    return [first, *(replace(each, cautions=new_cautions(each, card)) for each in found)]


def new_cautions(finding: Finding, earlier: Finding) -> list[str]:
    return [caution for caution in finding.cautions if caution not in earlier.cautions]


def _by_term(comparison: StrategyComparison) -> Table:
    comparisons = [replace(comparison, term=term) for term in comparison.table.terms[1:]]
    parts = [
        (each.term, scores_table(each, "", [each.metrics[name]])) for name in ("catch", "eggs") for each in comparisons
    ]
    columns = [
        replace(column, heading=f"{column.heading}, {term.label.lower()}")
        for term, table in parts
        for column in table.columns[1:]
    ]
    note = " ".join(f"{each.term.label}: {each.term.span(comparison.fishery)}." for each in comparisons)
    return Table("By term", [parts[0][1].columns[0], *columns], note)


def score_rows(table: PerformanceTable) -> list[tuple[Value, ...]]:
    """List every score under `SCORE_COLUMNS`.

    A region's own rows hold its stock status, so the whole fishery's do not repeat it.
    """
    rows: list[tuple[Value, ...]] = []
    for term in table.terms:
        for region in areas_of(table.fishery):
            comparison = StrategyComparison(table, term, region)
            for metric in (each for each in comparison.metrics.values() if not each.region):
                where = term.name, term.years[0], term.years[-1], region or None
                what = metric.name, metric.stored_unit
                for name, each in zip(table.names, comparison.scores(metric.name), strict=True):
                    verdict = None if each.change is None else _VERDICTS[each.direction * metric.sense]
                    figures = each.value, each.error, each.change, each.change_error
                    rows.append((name, *where, *what, *figures, verdict, each.reason or None))
    return rows


def _every_score(table: PerformanceTable) -> Finding:
    columns = [
        Column(name, values, "number" if name in SCORE_NUMBERS else "text")
        for name, values in zip(SCORE_COLUMNS, zip(*score_rows(table), strict=True), strict=True)
    ]
    meaning = (
        "Every metric for every term and region; no region is the whole fishery. The change is from the baseline, "
        "and se is a Monte Carlo standard error."
    )
    return Finding(
        "All scores", meaning, [Table("Scores", columns)], [], list(filter(None, [table.fishery.settings.notice]))
    )

"""What a comparison adds to workbooks and reports."""

from dataclasses import replace

from whitsim.errors import InputError
from whitsim.evaluation.areas import areas_of
from whitsim.evaluation.comparing.gains_finding import gains_and_losses
from whitsim.evaluation.comparing.kobe import kobe
from whitsim.evaluation.comparing.reference import reference_finding
from whitsim.evaluation.comparing.scorecard import groups, scorecard, scores_table
from whitsim.evaluation.comparing.standings import Scorebook, Standings, View
from whitsim.evaluation.comparing.trade_off import USUAL, trade_off
from whitsim.model.project import Project
from whitsim.presentation.findings import Finding
from whitsim.presentation.tables import Column, Table, Value
from whitsim.progress import Progress

SCORE_NUMBERS = "value", "se", "change", "change_se"
_SCORE_KEYS = "strategy", "term", "first_year", "last_year", "region", "metric", "unit"
SCORE_COLUMNS = *_SCORE_KEYS, *SCORE_NUMBERS, "verdict", "reason"


def futures_findings(project: Project, progress: Progress | None = None, in_full: bool = False) -> list[Finding]:
    """Those of a project with future years, for all its strategies; none if it has no future years."""
    if not project.years:
        return []
    return comparison_findings(Scorebook().standings(project, progress=progress).view(), in_full=in_full)


def comparison_findings(view: View, pair: tuple[str, str] = USUAL, in_full: bool = False) -> list[Finding]:
    """Short enough to read through or, `in_full`, as suits a workbook, with every score of every term and region."""
    standings, card, count = view.standings, scorecard(view), len(groups(view))
    by_term = [_by_term(view)] if len(standings.terms) > 1 else []
    scores, words = [*card.tables[:count], *by_term], card.tables[count:]
    found = [kobe(view, each_strategy=False, coloured=not in_full)]
    if len(standings.strategies) > 1:
        found = [trade_off(view, *pair), *found, gains_and_losses(standings.view(view.term.name), in_brief=not in_full)]
    try:
        found.append(reference_finding(view.fishery))
    except InputError as error:
        found.append(Finding("Reference points", f"There are none, because {error.cause}.", [], []))
    if in_full:
        # On the scorecard's sheet, their long words would widen its columns.
        formulas = Finding("Rules and formulas", "What the scorecard's strategies and metrics are.", words, [])
        return [replace(card, tables=scores), formulas, *found, _every_score(standings)]
    # A sheet is read by itself, but a report need not say a thing twice, and has the fishery's notice at its head.
    own = [each for each in card.cautions if each not in (view.fishery.settings.notice, *view.fishery.warnings)]
    first = replace(card, tables=[*scores[1:], *words], cautions=own)
    return [first, *(replace(each, cautions=new_cautions(each, card)) for each in found)]


def new_cautions(finding: Finding, earlier: Finding) -> list[str]:
    return [caution for caution in finding.cautions if caution not in earlier.cautions]


def _by_term(view: View) -> Table:
    views = [replace(view, term=term) for term in view.standings.terms[1:]]
    parts = [(each.term, scores_table(each, "", [each.metrics[name]])) for name in ("catch", "eggs") for each in views]
    columns = [
        replace(column, heading=f"{column.heading}, {term.label.lower()}")
        for term, table in parts
        for column in table.columns[1:]
    ]
    note = " ".join(f"{each.term.label}: {each.term.span(view.fishery)}." for each in views)
    return Table("By term", [parts[0][1].columns[0], *columns], note)


def score_rows(standings: Standings) -> list[tuple[Value, ...]]:
    """Under `SCORE_COLUMNS`. A region's own rows have its stock status, so the whole fishery's do not repeat it."""
    rows: list[tuple[Value, ...]] = []
    for term in standings.terms:
        for region in areas_of(standings.fishery):
            view = View(standings, term, region)
            for metric in (each for each in view.metrics.values() if not each.region):
                where = term.name, term.years[0], term.years[-1], region or None
                what = metric.name, metric.stored_unit
                for name, each in zip(standings.names, view.scores(metric.name), strict=True):
                    lead = each.direction * metric.sense
                    verdict = None if each.change is None else ("no clear change", "better", "worse")[lead]
                    figures = each.value, each.error, each.change, each.change_error
                    rows.append((name, *where, *what, *figures, verdict, each.reason or None))
    return rows


def _every_score(standings: Standings) -> Finding:
    columns = [
        Column(name, values, "number" if name in SCORE_NUMBERS else "text")
        for name, values in zip(SCORE_COLUMNS, zip(*score_rows(standings), strict=True), strict=True)
    ]
    meaning = (
        "Every metric for every term and region; no region is the whole fishery. The change is from the baseline, "
        "and se is a Monte Carlo standard error."
    )
    return Finding(
        "All scores", meaning, [Table("Scores", columns)], [], list(filter(None, [standings.fishery.settings.notice]))
    )

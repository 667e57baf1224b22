"""The scorecard: strategies by metrics, shaded against the baseline."""

from collections.abc import Sequence
from typing import Any, Literal

from whitsim.evaluation.areas import hypothetical_eggs
from whitsim.evaluation.comparing.cautions import cautions_on, status_in_words
from whitsim.evaluation.comparing.cells import (
    amount,
    column_of,
    differences,
    margin,
    remarks,
    shades,
    shown_changes,
    size_of,
)
from whitsim.evaluation.comparing.standings import View
from whitsim.evaluation.metrics import Metric
from whitsim.evaluation.metrics.catalogue import LETTERS
from whitsim.evaluation.metrics.estimates import compared
from whitsim.model.variables import spawning_words
from whitsim.presentation.findings import Finding
from whitsim.presentation.tables import Column, Table
from whitsim.presentation.wording import listed

Shown = Literal["value", "change", "error"]
ERROR_ROW = "Monte Carlo error"
_FISHING = ("catch", "value", "release_deaths", "catch_rate", "catch_change", "quota_uptake", "better_catch")
_OVERVIEW = ("catch", "eggs"), ("under_limit_ever", "years_under_limit", "kobe_green", "years_kobe_green")
"""Those that are shown with their parts, and those that are shown without."""


def scorecard(view: View, shown: Shown = "value") -> Finding:
    tables = [scores_table(view, title, metrics, shown) for title, metrics in groups(view).items()]
    tables += [_strategies(view), formulas(view)]
    return Finding("Scorecard", _meaning(view), tables, [], cautions_on(view), _figures(view))


def groups(view: View) -> dict[str, list[Metric]]:
    """Every metric is in one of those after the first."""
    metrics = list(view.metrics.values())
    found = {
        "Overview": [each for each in metrics if each.family in _OVERVIEW[0] or each.name in _OVERVIEW[1]],
        "Fishing": [each for each in metrics if each.family in _FISHING],
        "Stock": [each for each in metrics if each.family not in _FISHING and not each.region],
        "Stock by region": [each for each in metrics if each.region],
    }
    return {title: members for title, members in found.items() if members}


def scores_table(view: View, title: str, metrics: Sequence[Metric], shown: Shown = "value") -> Table:
    """A metric that no strategy has a value for is left to the note."""
    if shown == "change":
        metrics = [each for each in metrics if each.kind != "better" and each.name != "quota_uptake"]
    has_margin = view.is_uncertain and shown != "error"
    columns = [Column("Strategy", [*view.standings.names, *[ERROR_ROW] * has_margin], "text")]
    for metric in metrics:
        if any(getattr(each, shown) is not None for each in view.scores(metric.name)):
            columns.append(_column(view, metric, shown, has_margin))
    notes = [*(remarks(view, each) for each in metrics), _key(view, shown), *_notes(view, metrics)]
    return Table(title, columns, " ".join(filter(None, notes)))


def _column(view: View, metric: Metric, shown: Shown, has_margin: bool) -> Column:
    scores = view.scores(metric.name)
    values = [each.value for each in scores]
    if shown == "error":
        return differences(metric, metric.heading, [each.error for each in scores], size_of(metric, values))
    last, colours = (
        [margin(metric, scores, shown == "change")] * has_margin,
        [*shades(view, metric), *[None] * has_margin],
    )
    if shown == "value":
        return column_of(metric, [*values, *last], colours)
    return differences(
        metric, metric.heading, [*shown_changes(metric, scores), *last], size_of(metric, values), colours
    )


def formulas(view: View) -> Table:
    metrics = list({metric.family: metric for metric in view.metrics.values()}.values())
    columns = {
        "Metric": [each.title for each in metrics],
        "Formula": [each.symbols for each in metrics],
        "Meaning": [each.words + " Less is better." * (not each.more_is_better) for each in metrics],
    }
    means = f" A figure that is not a chance is the mean over futures, drawn from seed {view.standings.seed}."
    note = spawning_words(view.fishery).fill(LETTERS) + means * view.is_uncertain
    return Table("Formulas", [Column(*each, "text") for each in columns.items()], note)


def _strategies(view: View) -> Table:
    rows = [
        (strategy.name, words)
        for strategy in view.standings.strategies
        for words in [rule.in_words(view.fishery) for rule in strategy.rules] or ["The fishery unchanged."]
    ]
    names, rules = zip(*rows, strict=True)
    return Table("Strategies", [Column("Strategy", names, "text"), Column("Rule", rules, "text")])


def _key(view: View, shown: Shown) -> str:
    if shown == "error":
        return "Standard errors of the values." if view.is_uncertain else "A single run has no Monte Carlo error."
    key = "Each figure is less the baseline's, so 50% against 40% is 10 points. A change too small to show is 0. " * (
        shown == "change"
    )
    key += "Blue is better than the baseline and orange is worse"
    if not view.is_uncertain:
        return f"{key}."
    closer = " Differences are often surer, since strategies share their futures." * (shown == "value")
    means = "Means over futures, where the time plots give medians. " * (shown == "value")
    return f"{means}{key}, unless within the error. The last row is two standard errors, at the widest.{closer}"


def _notes(view: View, metrics: Sequence[Metric]) -> list[str]:
    """What status is judged by, and why values are missing."""
    gaps: dict[tuple[str, str], list[str]] = {}
    for metric in metrics:
        rows = list(zip(view.standings.names, view.scores(metric.name), strict=True))[metric.kind == "better" :]
        for reason in dict.fromkeys(each.reason for _, each in rows if each.reason):
            names = [name for name, each in rows if each.reason == reason]
            who = "any strategy" if len(names) == len(rows) else listed(names, 4, "or")
            gaps.setdefault((who, reason), []).append(f"“{metric.label}”")
    found = [f"No {listed(labels, 3, 'or')} for {who}: {reason}." for (who, reason), labels in gaps.items()]
    if all(each.family in _FISHING for each in metrics) or view.scores("eggs")[0].value is None:
        return found
    by_msy = " Each region has its own, from its MSY unless that is doubtful or not defined." * (
        view.fishery.settings.status_basis == "msy" and not view.region
    )
    return [status_in_words(view.fishery, view.region) + by_msy, hypothetical_eggs(view.fishery, view.region), *found]


def _meaning(view: View) -> str:
    if len(view.standings.strategies) == 1:
        return f"{view.in_words()}. There is only the baseline; add a strategy to compare with it."
    leads = [_leader(view, name) for name in ("catch", "eggs")]
    return " ".join([f"{view.in_words()}.", *filter(None, leads)])


def _leader(view: View, name: str) -> str:
    rows = [row for row in zip(view.standings.names, view.scores(name), strict=True) if row[1].value is not None]
    if not rows:
        return ""
    best = max((each for _, each in rows), key=lambda each: each.value or 0)
    level = [each for each, its in rows if not compared(best, its, is_chance=False)]
    figure = amount(view.metrics[name], best.value or 0) + " of unfished" * (name == "eggs")
    noun = spawning_words(view.fishery).eggs if name == "eggs" else name
    if len(level) == len(rows):
        return f"No strategy clearly differs in {noun} ({figure})."
    return f"Most {noun}: {listed(level, 4)} ({figure}{', too close to tell apart' * (len(level) > 1)})."


def _figures(view: View) -> dict[str, Any]:
    standings, scores = view.standings, {name: view.scores(name) for name in view.metrics}
    return {
        "term": view.term.name,
        "fishing_years": [view.term.years[0], view.term.years[-1]],
        "region": view.region or None,
        "replicates": standings.replicates,
        "seed": standings.seed,
        "strategies": {
            strategy: {
                name: {
                    "value": each[index].value,
                    "se": each[index].error,
                    "change": each[index].change,
                    "change_se": each[index].change_error,
                    "reason": each[index].reason or None,
                }
                for name, each in scores.items()
            }
            for index, strategy in enumerate(standings.names)
        },
    }

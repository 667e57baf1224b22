"""The scorecard of strategies by metrics, shaded against the baseline, and the trade-off between two of its metrics."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from whitsim.evaluation.areas import cells_of, hypothetical_eggs
from whitsim.evaluation.comparison.diagnostics import comparison_cautions, comparison_in_words, status_in_words
from whitsim.evaluation.comparison.evaluate import ScorePair, StrategyComparison, dominates
from whitsim.evaluation.metrics.catalogue import metric_named
from whitsim.evaluation.metrics.evaluate import CLEAR_ERRORS, Score, clear_sign, compare_scores
from whitsim.evaluation.metrics.models import NOTATION, PerformanceMetric
from whitsim.evaluation.metrics.report import (
    catch_change_remark,
    difference_column,
    format_metric,
    magnitude_of,
    margin_of_error,
    metric_axis,
    metric_column,
    shade_of,
    shown_changes,
)
from whitsim.evaluation.reference_points import target_and_limit
from whitsim.model.rules import SizeLimit
from whitsim.model.variables import spawning_words
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table, Value
from whitsim.presentation.wording import listed, uncapitalised

ScorecardContent = Literal["value", "change", "error"]
ERROR_ROW = "Monte Carlo error"
_FULL_SHADE = 0.2
"""A change takes the full colour only from this share of the baseline, or this many points of a percentage."""
DEFAULT_TRADE_OFF = "eggs", "catch"


def scorecard(comparison: StrategyComparison, shown: ScorecardContent = "value") -> Finding:
    tables = [scores_table(comparison, title, metrics, shown) for title, metrics in metric_groups(comparison).items()]
    tables += [_strategies(comparison), formulas_table(comparison)]
    return Finding("Scorecard", _meaning(comparison), tables, [], comparison_cautions(comparison), _figures(comparison))


def metric_groups(comparison: StrategyComparison) -> dict[str, list[PerformanceMetric]]:
    """Sort the metrics into the scorecard's tables. Every metric is in one of those after the overview."""
    metrics = list(comparison.metrics.values())
    found = {
        "Overview": [
            each for each in metrics if each.overview == "with parts" or (each.overview and each.name == each.family)
        ],
        "Fishing": [each for each in metrics if each.group == "Fishing"],
        "Stock": [each for each in metrics if each.group == "Stock" and not each.region],
        "Stock by region": [each for each in metrics if each.region],
    }
    return {title: members for title, members in found.items() if members}


def scores_table(
    comparison: StrategyComparison, title: str, metrics: Sequence[PerformanceMetric], shown: ScorecardContent = "value"
) -> Table:
    """Tabulate strategies by metrics. A metric for which no strategy has a value is left to the note."""
    if shown == "change":
        metrics = [each for each in metrics if each.kind != "better" and each.name != "quota_uptake"]
    has_margin = comparison.is_uncertain and shown != "error"
    columns = [Column("Strategy", [*comparison.table.names, *([ERROR_ROW] if has_margin else [])], "text")]
    for metric in metrics:
        if any(getattr(each, shown) is not None for each in comparison.scores(metric.name)):
            columns.append(_column(comparison, metric, shown, has_margin))
    notes = [
        *(metric_remark(comparison, each) for each in metrics),
        _key(comparison, shown),
        *_notes(comparison, metrics),
    ]
    return Table(title, columns, " ".join(filter(None, notes)))


def _column(
    comparison: StrategyComparison, metric: PerformanceMetric, shown: ScorecardContent, has_margin: bool
) -> Column:
    scores = comparison.scores(metric.name)
    values = [each.value for each in scores]
    size = magnitude_of(metric, values)
    if shown == "error":
        return difference_column(metric, metric.heading, [each.error for each in scores], size)
    cells: list[Value] = [*(values if shown == "value" else shown_changes(metric, scores))]
    shades = score_shades(comparison, metric)
    if has_margin:
        cells.append(margin_of_error(metric, scores, shown == "change"))
        shades.append(None)
    if shown == "value":
        return metric_column(metric, cells, shades)
    return difference_column(metric, metric.heading, cells, size, shades)


def formulas_table(comparison: StrategyComparison) -> Table:
    metrics = list({metric.family: metric for metric in comparison.metrics.values()}.values())
    columns = {
        "Metric": [each.title for each in metrics],
        "Formula": [each.formula for each in metrics],
        "Meaning": [each.meaning + (" Less is better." if not each.more_is_better else "") for each in metrics],
    }
    means = f" A figure that is not a chance is the mean over futures, drawn from seed {comparison.table.seed}."
    note = spawning_words(comparison.fishery).fill(NOTATION)
    if comparison.is_uncertain:
        note += means
    return Table("Formulas", [Column(*each, "text") for each in columns.items()], note)


def _strategies(comparison: StrategyComparison) -> Table:
    rows = [
        (strategy.name, words)
        for strategy in comparison.table.strategies
        for words in [rule.in_words(comparison.fishery) for rule in strategy.rules] or ["The fishery unchanged."]
    ]
    names, rules = zip(*rows, strict=True)
    return Table("Strategies", [Column("Strategy", names, "text"), Column("Rule", rules, "text")])


def _key(comparison: StrategyComparison, shown: ScorecardContent) -> str:
    if shown == "error":
        return "Standard errors of the values." if comparison.is_uncertain else "A single run has no Monte Carlo error."
    key = "Blue is better than the baseline and orange is worse"
    if comparison.is_uncertain:
        key += ", unless within the error. The last row is two standard errors, at the widest"
    if shown == "change":
        return (
            "Each figure is less the baseline's, so 50% against 40% is 10 points. A change too small to show is 0. "
            f"{key}."
        )
    if not comparison.is_uncertain:
        return f"{key}."
    return (
        f"Means over futures, where the time plots give medians. {key}. "
        "Differences are often surer, since strategies share their futures."
    )


def _notes(comparison: StrategyComparison, metrics: Sequence[PerformanceMetric]) -> list[str]:
    """Say what status is judged by, and why values are missing."""
    gaps: dict[tuple[str, str], list[str]] = {}
    for metric in metrics:
        rows = list(zip(comparison.table.names, comparison.scores(metric.name), strict=True))
        if metric.kind == "better":
            # The baseline is what the others are compared with, so its own gap needs no note.
            del rows[0]
        for reason in dict.fromkeys(each.reason for _, each in rows if each.reason):
            names = [name for name, each in rows if each.reason == reason]
            who = "any strategy" if len(names) == len(rows) else listed(names, 4, "or")
            gaps.setdefault((who, reason), []).append(f"“{metric.label}”")
    found = [f"No {listed(labels, 3, 'or')} for {who}: {reason}." for (who, reason), labels in gaps.items()]
    if all(each.group == "Fishing" for each in metrics) or comparison.scores("eggs")[0].value is None:
        return found
    by_msy = (
        " Each region has its own, from its MSY unless that is doubtful or not defined."
        if comparison.fishery.settings.status_basis == "msy" and not comparison.region
        else ""
    )
    return [
        status_in_words(comparison.fishery, comparison.region) + by_msy,
        hypothetical_eggs(comparison.fishery, comparison.region),
        *found,
    ]


def _meaning(comparison: StrategyComparison) -> str:
    if len(comparison.table.strategies) == 1:
        return f"{comparison_in_words(comparison)}. There is only the baseline; add a strategy to compare with it."
    leads = [_leader(comparison, name) for name in ("catch", "eggs")]
    return " ".join([f"{comparison_in_words(comparison)}.", *filter(None, leads)])


def _leader(comparison: StrategyComparison, name: str) -> str:
    rows = [
        row for row in zip(comparison.table.names, comparison.scores(name), strict=True) if row[1].value is not None
    ]
    if not rows:
        return ""
    best = max((each for _, each in rows), key=lambda each: each.value or 0)
    level = [each for each, its in rows if not compare_scores(best, its, is_chance=False)]
    figure = format_metric(comparison.metrics[name], best.value or 0) + (" of unfished" if name == "eggs" else "")
    noun = spawning_words(comparison.fishery).eggs if name == "eggs" else name
    if len(level) == len(rows):
        return f"No strategy clearly differs in {noun} ({figure})."
    return f"Most {noun}: {listed(level, 4)} ({figure}{', too close to tell apart' if len(level) > 1 else ''})."


def _figures(comparison: StrategyComparison) -> dict[str, Any]:
    table, scores = comparison.table, {name: comparison.scores(name) for name in comparison.metrics}
    return {
        "term": comparison.term.name,
        "fishing_years": [comparison.term.years[0], comparison.term.years[-1]],
        "region": comparison.region or None,
        "replicates": table.replicates,
        "seed": table.seed,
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
            for index, strategy in enumerate(table.names)
        },
    }


def metric_remark(comparison: StrategyComparison, metric: PerformanceMetric) -> str:
    """Say what a metric's figures could be mistaken for."""
    limited = [
        each.name for each in comparison.table.strategies if any(isinstance(rule, SizeLimit) for rule in each.rules)
    ]
    if metric.family == "biomass" and limited:
        return (
            "Fishable biomass counts legal fish only, against the unfished under the same size limit. "
            f"So with {listed(limited, 3, 'or')}, this share can rise while the tonnes fall."
        )
    return catch_change_remark(metric, (each.value for each in comparison.scores(metric.name)))


def score_shades(comparison: StrategyComparison, metric: PerformanceMetric) -> list[float | None]:
    """Shade each strategy as better or worse than the baseline, unless the change is unclear or too small to show."""
    scores = comparison.scores(metric.name)
    if metric.kind == "better":
        return list(map(_odds_shade, scores, _directions(comparison, metric.name.removeprefix("better_"))))
    least = _FULL_SHADE * (1 if metric.is_share else abs(scores[0].value or 0))
    scale = max(least, *(abs(each.change or 0) for each in scores)) or 1
    pairs = zip(_directions(comparison, metric.name), scores, strict=True)
    return [shade_of(metric.sense * direction, abs(each.change or 0) / scale) for direction, each in pairs]


def _directions(comparison: StrategyComparison, metric: str) -> list[int]:
    scores = comparison.scores(metric)
    changes = shown_changes(comparison.metrics[metric], scores)
    return [each.direction if change else 0 for each, change in zip(scores, changes, strict=True)]


def _odds_shade(chance: Score, underlying: int) -> float | None:
    """A strategy that only ties is never better, but neither is it worse."""
    gap = (chance.value or 0) - 0.5
    direction = clear_sign(gap, chance.error or 0, 1)
    return shade_of(direction * (direction == underlying), 2 * abs(gap))


def trade_off(comparison: StrategyComparison, x: str = DEFAULT_TRADE_OFF[0], y: str = DEFAULT_TRADE_OFF[1]) -> Finding:
    """Plot two metrics against each other, and mark the strategies that another dominates."""
    metrics = [
        metric_named(comparison.fishery, str(name), comparison.is_uncertain, comparison.region) for name in (x, y)
    ]
    names, pairs = comparison.table.names, list(zip(*(comparison.scores(each.name) for each in metrics), strict=True))
    placed = {name: pair for name, pair in zip(names, pairs, strict=True) if None not in [each.value for each in pair]}
    beaten = {
        name: [rival for rival, theirs in placed.items() if dominates(theirs, pair, metrics)]
        for name, pair in placed.items()
    }
    cautions = [
        f"{name} is not plotted, having no “{metric.label}”: {each.reason}."
        for name, pair in zip(names, pairs, strict=True)
        for metric, each in dict(zip(metrics, pair, strict=True)).items()
        if each.value is None
    ]
    plots = [_trade_off_plot(comparison, metrics, placed, beaten)] if placed else []
    figures = {
        "x": metrics[0].name,
        "y": metrics[1].name,
        "strategies": {
            name: {"x": pair[0].value, "y": pair[1].value, "dominated_by": beaten.get(name)}
            for name, pair in zip(names, pairs, strict=True)
        },
    }
    tables = [_trade_off_table(comparison, metrics, beaten)]
    return Finding(
        "Trade-off",
        _trade_off_meaning(comparison, beaten),
        tables,
        plots,
        comparison_cautions(comparison, *cautions),
        figures,
    )


def _trade_off_meaning(comparison: StrategyComparison, beaten: dict[str, list[str]]) -> str:
    losers, others = ([name for name, rivals in beaten.items() if bool(rivals) == lost] for lost in (True, False))
    if len(beaten) < 2:
        verdict = "A trade-off needs two strategies with a value for both metrics."
    elif not losers:
        verdict = "No strategy is clearly beaten on these two metrics, so the choice is one of what matters more."
    elif len(others) == 1:
        verdict = f"On these two metrics alone, {others[0]} beats every other strategy."
    else:
        verdict = f"On these two metrics alone, the choice is among {listed(others, 6)}. Beaten: {listed(losers, 6)}."
    return f"{comparison_in_words(comparison)}. {verdict}"


def _trade_off_table(
    comparison: StrategyComparison, metrics: Sequence[PerformanceMetric], beaten: dict[str, list[str]]
) -> Table:
    names, has_margin = comparison.table.names, comparison.is_uncertain
    columns = [Column("Strategy", [*names, *([ERROR_ROW] if has_margin else [])], "text")]
    columns += [_column(comparison, metric, "value", has_margin) for metric in metrics]
    columns.append(
        Column(
            "Beaten by", [*(listed(beaten.get(name, ()), 2) for name in names), *([""] if has_margin else [])], "text"
        )
    )
    note = "A strategy is beaten, or dominated, by one that is no worse on either metric and better on one"
    note += " beyond the error. Whiskers are two standard errors." if has_margin else "."
    notes = [
        *(metric_remark(comparison, each) for each in dict.fromkeys(metrics)),
        note,
        "Blue is better than the baseline, orange worse.",
    ]
    return Table("Strategies", columns, " ".join(filter(None, notes)))


def _trade_off_plot(
    comparison: StrategyComparison,
    metrics: Sequence[PerformanceMetric],
    placed: dict[str, ScorePair],
    beaten: dict[str, list[str]],
) -> Plot:
    marks = []
    for is_beaten, legend, colour in ((False, "Not beaten", 0), (True, "Beaten (dominated)", None)):
        if not (names := [name for name in placed if bool(beaten[name]) == is_beaten]):
            continue
        (x, left, right), (y, low, high) = (
            np.array([_with_ends(metric, placed[name][axis]) for name in names]).T
            for axis, metric in enumerate(metrics)
        )
        if comparison.is_uncertain:
            across = np.column_stack([left, right, np.full(len(x), np.nan)]).ravel()
            marks.append(Marks("line", "", across, y.repeat(3), colour=colour))
        errors = (low, high) if comparison.is_uncertain else None
        marks.append(Marks("rings" if is_beaten else "points", legend, x, y, None, errors, colour, names))
    guides = [*_guides(comparison, metrics[0], "x", placed), *_guides(comparison, metrics[1], "y", placed)]
    x_axis, y_axis = map(metric_axis, metrics)
    return Plot(f"{metrics[1].label} versus {uncapitalised(metrics[0].label)}", x_axis, y_axis, marks, guides)


def _with_ends(metric: PerformanceMetric, score: Score) -> tuple[float, float, float]:
    value, reach = score.value or 0, CLEAR_ERRORS * (score.error or 0)
    return value, max(value - reach, 0), min(value + reach, 1 if metric.is_chance else np.inf)


def _guides(
    comparison: StrategyComparison, metric: PerformanceMetric, axis: Literal["x", "y"], placed: dict[str, ScorePair]
) -> list[Guide]:
    """Mark the target and limit only if they are near the points, which would otherwise be squeezed into a corner."""
    if metric.family not in ("eggs", "lowest_eggs"):
        return []
    levels = target_and_limit(comparison.fishery, cells_of(comparison.fishery, metric.region or comparison.region))
    values = [pair[axis == "y"].value or 0 for pair in placed.values()]
    reach = max(max(values) - min(values), 0.05)
    return [
        Guide(axis, level, label)
        for level, label in zip(levels, ("Target", "Limit"), strict=True)
        if min(values) - reach <= level <= max(values) + reach
    ]

"""Two metrics against each other, with the strategies that another beats on both."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from whitsim.evaluation.areas import cells_of
from whitsim.evaluation.comparing.cautions import cautions_on
from whitsim.evaluation.comparing.cells import axis_of, column_of, margin, remarks, shades
from whitsim.evaluation.comparing.scorecard import ERROR_ROW
from whitsim.evaluation.comparing.standings import View
from whitsim.evaluation.metrics import Metric, Score, metric_named
from whitsim.evaluation.metrics.estimates import CLEAR, compared, sign_of
from whitsim.evaluation.reference_points import target_and_limit
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table
from whitsim.presentation.wording import listed, uncapitalised

USUAL = "eggs", "catch"
Pair = tuple[Score, Score]


def trade_off(view: View, x: str = USUAL[0], y: str = USUAL[1]) -> Finding:
    metrics = [metric_named(view.fishery, str(name), view.is_uncertain, view.region) for name in (x, y)]
    names, pairs = view.standings.names, list(zip(*(view.scores(each.name) for each in metrics), strict=True))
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
    plots = [_plot(view, metrics, placed, beaten)] if placed else []
    figures = {
        "x": metrics[0].name,
        "y": metrics[1].name,
        "strategies": {
            name: {"x": pair[0].value, "y": pair[1].value, "dominated_by": beaten.get(name)}
            for name, pair in zip(names, pairs, strict=True)
        },
    }
    tables = [_table(view, metrics, beaten)]
    return Finding("Trade-off", _meaning(view, beaten), tables, plots, cautions_on(view, *cautions), figures)


def dominates(one: Pair, other: Pair, metrics: Sequence[Metric]) -> bool:
    """No worse on either metric, and clearly better on at least one."""
    leads, clear_leads = [], []
    for metric, own, theirs in zip(metrics, one, other, strict=True):
        sense, value = metric.sense, own.value or 0
        leads.append(sense * sign_of(value - (theirs.value or 0), 0, value))
        clear_leads.append(sense * compared(own, theirs, metric.is_chance))
    return min(leads) >= 0 and max(clear_leads) > 0


def _meaning(view: View, beaten: dict[str, list[str]]) -> str:
    losers, others = ([name for name, rivals in beaten.items() if bool(rivals) == lost] for lost in (True, False))
    if len(beaten) < 2:
        verdict = "A trade-off needs two strategies with a value for both metrics."
    elif not losers:
        verdict = "No strategy is clearly beaten on these two metrics, so the choice is one of what matters more."
    elif len(others) == 1:
        verdict = f"On these two metrics alone, {others[0]} beats every other strategy."
    else:
        verdict = f"On these two metrics alone, the choice is among {listed(others, 6)}. Beaten: {listed(losers, 6)}."
    return f"{view.in_words()}. {verdict}"


def _table(view: View, metrics: Sequence[Metric], beaten: dict[str, list[str]]) -> Table:
    names, more = view.standings.names, view.is_uncertain
    columns = [Column("Strategy", [*names, *[ERROR_ROW] * more], "text")]
    for metric in metrics:
        scores = view.scores(metric.name)
        values = [*(each.value for each in scores), *[margin(metric, scores)] * more]
        columns.append(column_of(metric, values, [*shades(view, metric), *[None] * more]))
    columns.append(Column("Beaten by", [*(listed(beaten.get(name, ()), 2) for name in names), *[""] * more], "text"))
    note = "A strategy is beaten, or dominated, by one that is no worse on either metric and better on one"
    note += " beyond the error. Whiskers are two standard errors." if more else "."
    notes = [
        *(remarks(view, each) for each in dict.fromkeys(metrics)),
        note,
        "Blue is better than the baseline, orange worse.",
    ]
    return Table("Strategies", columns, " ".join(filter(None, notes)))


def _plot(view: View, metrics: Sequence[Metric], placed: dict[str, Pair], beaten: dict[str, list[str]]) -> Plot:
    marks = []
    for is_beaten, legend, colour in ((False, "Not beaten", 0), (True, "Beaten (dominated)", None)):
        if not (names := [name for name in placed if bool(beaten[name]) == is_beaten]):
            continue
        (x, left, right), (y, low, high) = (
            np.array([_with_ends(metric, placed[name][axis]) for name in names]).T
            for axis, metric in enumerate(metrics)
        )
        if view.is_uncertain:
            across = np.column_stack([left, right, np.full(len(x), np.nan)]).ravel()
            marks.append(Marks("line", "", across, y.repeat(3), colour=colour))
        errors = (low, high) if view.is_uncertain else None
        marks.append(Marks("rings" if is_beaten else "points", legend, x, y, None, errors, colour, names))
    guides = [*_guides(view, metrics[0], "x", placed), *_guides(view, metrics[1], "y", placed)]
    x_axis, y_axis = map(axis_of, metrics)
    return Plot(f"{metrics[1].label} versus {uncapitalised(metrics[0].label)}", x_axis, y_axis, marks, guides)


def _with_ends(metric: Metric, score: Score) -> tuple[float, float, float]:
    value, reach = score.value or 0, CLEAR * (score.error or 0)
    return value, max(value - reach, 0), min(value + reach, 1 if metric.is_chance else np.inf)


def _guides(view: View, metric: Metric, axis: Literal["x", "y"], placed: dict[str, Pair]) -> list[Guide]:
    """Only those near the points, which would otherwise be squeezed into a corner."""
    if metric.family not in ("eggs", "lowest_eggs"):
        return []
    levels = target_and_limit(view.fishery, cells_of(view.fishery, metric.region or view.region))
    values = [pair[axis == "y"].value or 0 for pair in placed.values()]
    reach = max(max(values) - min(values), 0.05)
    return [
        Guide(axis, level, label)
        for level, label in zip(levels, ("Target", "Limit"), strict=True)
        if min(values) - reach <= level <= max(values) + reach
    ]

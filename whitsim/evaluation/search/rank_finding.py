"""A ranking as a finding: tornado plots of the metric, and of the strategy's difference from no change."""

from dataclasses import replace

import numpy as np

from whitsim.evaluation.comparing.cells import LEAST_SHOWN, amount, column_of, differences, size_of, trimmed
from whitsim.evaluation.metrics.estimates import CLEAR, TIE
from whitsim.evaluation.search.parameters import GEAR_REACH
from whitsim.evaluation.search.ranking import Ranking
from whitsim.evaluation.search.showing import floats, margins, note_on
from whitsim.model.variables import has_size_limit
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_number
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Column, Table
from whitsim.presentation.wording import listed, uncapitalised

_DIFFERENCE = "Difference from no change"
_ENDS = ("low", "high")


def rank_finding(ranking: Ranking) -> Finding:
    question, metric = ranking.question, ranking.metric
    sides = [each for each in (False, True) if ranking.figure(ranking.usual, each) is not None]
    return Finding(
        f"What {uncapitalised(metric.label)} rests on: {question.strategy.name}",
        " ".join(_meaning(ranking, side) for side in sides),
        [_table(ranking, side) for side in sides],
        [_plot(ranking, side) for side in sides],
        question.cautions(*_cautions(ranking)),
        {
            **question.figures(),
            "metric": metric.name,
            "value": ranking.figure(ranking.usual, False),
            "change": ranking.figure(ranking.usual, True),
            "parameters": ranking_rows(ranking),
        },
    )


def ranking_rows(ranking: Ranking) -> list[dict[str, float | str | None]]:
    """The parameter that moves the metric most comes first."""
    has_change = ranking.figure(ranking.usual, True) is not None
    changes = {swing.parameter: swing for swing in ranking.swings(True)} if has_change else {}
    rows = []
    for swing in ranking.swings(False):
        row: dict[str, float | str | None] = {"parameter": swing.parameter.name, "how": swing.parameter.how}
        row |= dict(zip(_ENDS, swing.span, strict=True))
        for name, each in (("value", swing), ("change", changes.get(swing.parameter))):
            row |= {f"{name}_at_{end}": each.values[at] if each else None for at, end in enumerate(_ENDS)}
            row[f"{name}_swing"] = each.size if each else None
        rows.append(row)
    return rows


def _size(ranking: Ranking) -> float:
    """Of the metric itself, beside which its swings and differences are large or small."""
    ends = (each for swing in ranking.swings(False) for each in swing.values)
    return size_of(ranking.metric, [ranking.figure(ranking.usual, False), *ends])


def _written(ranking: Ranking, value: float, of_change: bool) -> str:
    metric, value = ranking.metric, trimmed(value, _size(ranking))
    if not of_change:
        return amount(metric, value)
    size = f"{100 * abs(value):.1f} points" if metric.is_share else f"{format_number(abs(value))} {metric.unit}"
    return f"{'−' if value < 0 else '+'}{size}"


def _meaning(ranking: Ranking, of_change: bool) -> str:
    metric, usual, swings = ranking.metric, ranking.figure(ranking.usual, of_change) or 0.0, ranking.swings(of_change)
    top, size = swings[0], _size(ranking)
    tie = TIE * size
    subject = (
        f"{'Its difference from no change' if of_change else metric.label}, {_written(ranking, usual, of_change)},"
    )
    if top.size <= tie:
        return f"{subject} does not move with any of these parameters."
    if not of_change and top.size < LEAST_SHOWN * size:
        return f"{subject} hardly moves with any of these parameters."
    known = [usual, *(each for each in top.values if each is not None)]
    reach = " to ".join(_written(ranking, end(known), of_change) for end in (min, max))
    said = f"{subject} rests most on {uncapitalised(top.parameter.label)} ({reach})"
    if not of_change or abs(usual) <= tie:
        return f"{said}."
    turning = [
        uncapitalised(swing.parameter.label)
        for swing in swings
        if any((each or 0) * np.sign(usual) < -tie for each in swing.values)
    ]
    return f"{said}, and {f'changes sign with {listed(turning, 4)}' if turning else 'never changes sign'}."


def _cautions(ranking: Ranking) -> list[str]:
    found, fishery = [], ranking.question.fishery
    for parameter, trials in ranking.ends.items():
        for end, trial in zip(ranking.spans[parameter], trials, strict=True):
            if why := trial.problem or trial.scores[ranking.metric.name].reason:
                found.append(
                    f"{parameter.label} at {parameter.amount(end)} has no result, so it may rank too low: {why}."
                )
    found.append("The ranges are assumed, and the order depends on them. Each parameter moves alone.")
    if fishery.known_catches:
        found.append(
            "A parameter changes from the first recorded month, and the known catches are still landed. A larger stock "
            "lands them with less effort, which is then what future years repeat. Nothing else is refitted."
        )
    else:
        found.append(
            "The history is not refitted: a parameter changes from the first recorded month, so past catches no longer "
            "match the records. A refit would offset some of each effect."
        )
    is_assumed = any(row.smallest_mm is None and not row.release_mortality for row in fishery.inputs.fleets)
    if is_assumed and has_size_limit(fishery) and any(each.name == "release_mortality" for each in ranking.spans):
        found.append(
            f"For release mortality, gear is assumed to catch fish from {GEAR_REACH:.0%} of the lowest size limit."
        )
    return found


def _table(ranking: Ranking, of_change: bool) -> Table:
    metric, swings, question = ranking.metric, ranking.swings(of_change), ranking.question
    figures = {f"At {end}": [swing.values[at] for swing in swings] for at, end in enumerate(_ENDS)}
    size = _size(ranking)
    ends = [
        differences(metric, name, values, size) if of_change else replace(column_of(metric, values), heading=name)
        for name, values in figures.items()
    ]
    columns = [
        Column("Parameter", [swing.parameter.label for swing in swings], "text"),
        Column("Range", [swing.parameter.range_in_words(swing.span) for swing in swings], "text"),
        *ends,
        differences(metric, "Swing", [swing.size for swing in swings], size),
    ]
    if question.is_uncertain:
        scale = 100 if metric.is_share else 1
        errors = [scale * max(filter(None, swing.errors), default=0.0) for swing in swings]
        columns.append(replace(margins(errors, False, scale * size), heading="±" + " (points)" * metric.is_share))
    what = f"{metric.heading}{', less that under no change' * of_change}."
    return Table(_DIFFERENCE if of_change else metric.label, columns, f"{what} {note_on(question)}")


def _plot(ranking: Ranking, of_change: bool) -> Plot:
    metric, swings, usual = ranking.metric, ranking.swings(of_change), ranking.figure(ranking.usual, of_change) or 0.0
    marks, places, scale = [], np.arange(len(swings), dtype=float), 100 if metric.is_share else 1
    for at, end in enumerate(_ENDS):
        shifts = scale * (floats([swing.values[at] for swing in swings]) - usual)
        errors = scale * CLEAR * floats([swing.errors[at] for swing in swings])
        whiskers = (shifts - errors, shifts + errors) if ranking.question.is_uncertain else None
        marks.append(Marks("bars", f"{end.capitalize()} end of its range", shifts, places, errors=whiskers, colour=at))
    x = Axis(f"Shift{' in points' * metric.is_share} from {_written(ranking, usual, of_change)}")
    y = Axis("", categories=[swing.parameter.label for swing in swings])
    return Plot(_DIFFERENCE if of_change else ranking.question.title(metric.label), x, y, marks)

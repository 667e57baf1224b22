"""A sensitivity analysis as a finding: tornado plots of the metric, and of its difference from the baseline."""

from dataclasses import replace

import numpy as np

from whitsim.evaluation.metrics.evaluate import CLEAR_ERRORS, TIE
from whitsim.evaluation.metrics.report import (
    LEAST_SHOWN,
    difference_column,
    format_metric,
    magnitude_of,
    metric_column,
    without_trace,
)
from whitsim.evaluation.search.diagnostics import search_cautions, sensitivity_cautions
from whitsim.evaluation.search.evaluate import Sensitivity
from whitsim.evaluation.search.report import error_column, floats, note_on, plot_title, problem_figures
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_fixed, format_number
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Column, Table
from whitsim.presentation.wording import listed, uncapitalised

_DIFFERENCE = "Difference from no change"
_ENDS = ("low", "high")


def sensitivity_finding(sensitivity: Sensitivity) -> Finding:
    problem, metric = sensitivity.problem, sensitivity.metric
    sides = [each for each in (False, True) if sensitivity.figure(sensitivity.base_case, each) is not None]
    return Finding(
        f"What {uncapitalised(metric.label)} rests on: {problem.strategy.name}",
        " ".join(_sensitivity_meaning(sensitivity, side) for side in sides),
        [_swing_table(sensitivity, side) for side in sides],
        [_tornado_plot(sensitivity, side) for side in sides],
        search_cautions(problem, *sensitivity_cautions(sensitivity)),
        {
            **problem_figures(problem),
            "metric": metric.name,
            "value": sensitivity.figure(sensitivity.base_case, False),
            "change": sensitivity.figure(sensitivity.base_case, True),
            "parameters": sensitivity_rows(sensitivity),
        },
    )


def sensitivity_rows(sensitivity: Sensitivity) -> list[dict[str, float | str | None]]:
    """Return a row for each parameter. The one that moves the metric most comes first."""
    has_change = sensitivity.figure(sensitivity.base_case, True) is not None
    changes = {swing.parameter: swing for swing in sensitivity.swings(True)} if has_change else {}
    rows = []
    for swing in sensitivity.swings(False):
        row: dict[str, float | str | None] = {"parameter": swing.parameter.name, "how": swing.parameter.how}
        row |= dict(zip(_ENDS, swing.span, strict=True))
        for name, each in (("value", swing), ("change", changes.get(swing.parameter))):
            row |= {f"{name}_at_{end}": each.values[at] if each else None for at, end in enumerate(_ENDS)}
            row[f"{name}_swing"] = each.size if each else None
        rows.append(row)
    return rows


def _size(sensitivity: Sensitivity) -> float:
    """Return the size of the metric itself, beside which its swings and differences are large or small."""
    ends = (each for swing in sensitivity.swings(False) for each in swing.values)
    return magnitude_of(sensitivity.metric, [sensitivity.figure(sensitivity.base_case, False), *ends])


def _written(sensitivity: Sensitivity, value: float, of_change: bool) -> str:
    metric, value = sensitivity.metric, without_trace(value, _size(sensitivity))
    if not of_change:
        return format_metric(metric, value)
    size = (
        f"{format_fixed(100 * abs(value), 1)} points"
        if metric.is_share
        else f"{format_number(abs(value))} {metric.unit}"
    )
    return f"{'−' if value < 0 else '+'}{size}"


def _sensitivity_meaning(sensitivity: Sensitivity, of_change: bool) -> str:
    metric = sensitivity.metric
    base = sensitivity.figure(sensitivity.base_case, of_change) or 0.0
    swings = sensitivity.swings(of_change)
    top, size = swings[0], _size(sensitivity)
    tie = TIE * size
    subject = (
        f"{'Its difference from no change' if of_change else metric.label}, {_written(sensitivity, base, of_change)},"
    )
    if top.size <= tie:
        return f"{subject} does not move with any of these parameters."
    if not of_change and top.size < LEAST_SHOWN * size:
        return f"{subject} hardly moves with any of these parameters."
    known = [base, *(each for each in top.values if each is not None)]
    reach = " to ".join(_written(sensitivity, end(known), of_change) for end in (min, max))
    said = f"{subject} rests most on {uncapitalised(top.parameter.label)} ({reach})"
    if not of_change or abs(base) <= tie:
        return f"{said}."
    turning = [
        uncapitalised(swing.parameter.label)
        for swing in swings
        if any((each or 0) * np.sign(base) < -tie for each in swing.values)
    ]
    return f"{said}, and {f'changes sign with {listed(turning, 4)}' if turning else 'never changes sign'}."


def _swing_table(sensitivity: Sensitivity, of_change: bool) -> Table:
    metric, swings, problem = sensitivity.metric, sensitivity.swings(of_change), sensitivity.problem
    figures = {f"At {end}": [swing.values[at] for swing in swings] for at, end in enumerate(_ENDS)}
    size = _size(sensitivity)
    ends = [
        difference_column(metric, name, values, size)
        if of_change
        else replace(metric_column(metric, values), heading=name)
        for name, values in figures.items()
    ]
    columns = [
        Column("Parameter", [swing.parameter.label for swing in swings], "text"),
        Column("Range", [swing.parameter.range_in_words(swing.span) for swing in swings], "text"),
        *ends,
        difference_column(metric, "Swing", [swing.size for swing in swings], size),
    ]
    if problem.is_uncertain:
        scale = 100 if metric.is_share else 1
        errors = [scale * max(filter(None, swing.errors), default=0.0) for swing in swings]
        heading = "± (points)" if metric.is_share else "±"
        columns.append(replace(error_column(errors, False, scale * size), heading=heading))
    what = f"{metric.heading}{', less that under no change' if of_change else ''}."
    return Table(_DIFFERENCE if of_change else metric.label, columns, f"{what} {note_on(problem)}")


def _tornado_plot(sensitivity: Sensitivity, of_change: bool) -> Plot:
    metric = sensitivity.metric
    swings = sensitivity.swings(of_change)
    base = sensitivity.figure(sensitivity.base_case, of_change) or 0.0
    marks, places, scale = [], np.arange(len(swings), dtype=float), 100 if metric.is_share else 1
    for at, end in enumerate(_ENDS):
        shifts = scale * (floats([swing.values[at] for swing in swings]) - base)
        errors = scale * CLEAR_ERRORS * floats([swing.errors[at] for swing in swings])
        whiskers = (shifts - errors, shifts + errors) if sensitivity.problem.is_uncertain else None
        marks.append(Marks("bars", f"{end.capitalize()} end of its range", shifts, places, errors=whiskers, colour=at))
    x = Axis(f"Shift{' in points' if metric.is_share else ''} from {_written(sensitivity, base, of_change)}")
    y = Axis("", categories=[swing.parameter.label for swing in swings])
    return Plot(_DIFFERENCE if of_change else plot_title(sensitivity.problem, metric.label), x, y, marks)

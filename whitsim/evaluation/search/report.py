"""A sweep as a finding, with the tables and wording that the findings of the other searches share."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from whitsim.arrays import Floats
from whitsim.evaluation.metrics.evaluate import CLEAR_ERRORS, Score
from whitsim.evaluation.metrics.models import PerformanceMetric
from whitsim.evaluation.metrics.report import (
    catch_change_remark,
    format_metric,
    magnitude_of,
    metric_axis,
    metric_column,
    without_trace,
)
from whitsim.evaluation.search.data import SearchProblem
from whitsim.evaluation.search.diagnostics import point_cautions, search_cautions
from whitsim.evaluation.search.evaluate import SearchPoint, Sweep
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import round_significant
from whitsim.presentation.plots import Axis, Guide, HeatMap, Marks, Plot
from whitsim.presentation.tables import Column, Table, Value
from whitsim.presentation.wording import uncapitalised

EVERY_METRIC = "Every metric"


def problem_in_words(problem: SearchProblem) -> str:
    if problem.is_uncertain:
        runs = f"Means of {problem.replicates:,} futures (seed {problem.seed}), the same in every run"
    else:
        runs = "Single runs, with no uncertainty" if problem.fishery.future_years else "A replay of the recorded years"
    return f"{problem.region or 'Whole fishery'}. {problem.term.in_words(problem.fishery)}. {runs}."


def plot_title(problem: SearchProblem, what: str) -> str:
    """Add the area and years to a plot's title, since it may be seen with nothing beside it."""
    return ", ".join(filter(None, [what, problem.region, problem.term.span(problem.fishery)]))


def problem_figures(problem: SearchProblem) -> dict[str, Any]:
    return {
        "years": problem.fishery.future_years,
        "replicates": problem.replicates,
        "seed": problem.seed,
        "term": problem.term.name,
        "first_year": problem.term.years[0],
        "last_year": problem.term.years[-1],
        "region": problem.region or None,
    }


def floats(values: Sequence[float | None]) -> Floats:
    return np.array(values, dtype=float)


def error_column(errors: Sequence[float | None], is_share: bool, size: float) -> Column:
    """Make a column of margins of error to two figures, with 0 for a trace beside figures of this size."""
    values = [
        None if error is None else round_significant(without_trace(CLEAR_ERRORS * error, size), 2) for error in errors
    ]
    return Column("±", values, "percent" if is_share else "text")


def place_of(sweep: Sweep, point: SearchPoint) -> str:
    """Say where a point is, as in "quota 300 t and size limit 320 mm"."""
    pairs = zip(sweep.grid, point.values, strict=True)
    return " and ".join(f"{uncapitalised(field.label)} {field.format_with_unit(value)}" for field, value in pairs)


def curve_with_band(x: Floats, y: Floats, errors: Floats, is_chance: bool) -> list[Marks]:
    """Return a line, and behind it the band of its Monte Carlo error if it has one."""
    line = Marks("line", "", x, y)
    if not np.nan_to_num(errors).any():
        return [line]
    low, high = (np.clip(y + way * CLEAR_ERRORS * errors, 0, 1 if is_chance else None) for way in (-1, 1))
    return [line, Marks("band", "Monte Carlo error", x, low, high)]


def with_chosen_value(finding: Finding, value: float) -> Finding:
    """Draw a line across a finding's curves at a value that has been chosen."""
    plots = [
        replace(plot, guides=[*(each for each in plot.guides if each.axis == "y"), Guide("x", value, "Chosen")])
        if isinstance(plot, Plot)
        else plot
        for plot in finding.plots
    ]
    return replace(finding, plots=plots)


def field_columns(sweep: Sweep) -> list[Column]:
    """Values are written in full, since rounding could put one on the wrong side of a goal."""
    return [
        Column(
            field.heading,
            [round(point.values[axis] * (100 if field.is_share else 1), 10) for point in sweep.points],
            "text",
        )
        for axis, field in enumerate(sweep.grid)
    ]


def metric_columns(sweep: Sweep, metrics: Sequence[PerformanceMetric]) -> list[Column]:
    columns = []
    for metric in metrics:
        columns.append(metric_column(metric, sweep.values(metric)))
        if sweep.problem.is_uncertain:
            columns.append(
                error_column(sweep.errors(metric), metric.is_share, magnitude_of(metric, sweep.values(metric)))
            )
    return columns


def every_metric_table(sweep: Sweep) -> Table:
    columns = [metric_column(each, sweep.values(each)) for each in sweep.valued(sweep.metrics)]
    notes = [
        *(catch_change_remark(each, sweep.values(each)) for each in sweep.metrics),
        problem_in_words(sweep.problem),
    ]
    return Table(EVERY_METRIC, [*field_columns(sweep), *columns], " ".join(filter(None, notes)))


def without_every_metric(finding: Finding) -> Finding:
    """Drop the table of every metric, which is too wide for a page."""
    return replace(finding, tables=[table for table in finding.tables if table.title != EVERY_METRIC])


def note_on(problem: SearchProblem) -> str:
    return problem_in_words(problem) + (
        f" ± is {CLEAR_ERRORS} Monte Carlo standard errors." if problem.is_uncertain else ""
    )


def rows_of(sweep: Sweep) -> list[dict[str, Value]]:
    """Return a row for each point, by the names that scripts use and at full precision."""
    # A dot sets the parts off, since "catch_change" is a metric of its own.
    parts = {"": "value", ".se": "error", ".change": "change", ".change_se": "change_error"}
    if not sweep.problem.is_uncertain:
        del parts[".se"], parts[".change_se"]
    rows = []
    for point in sweep.points:
        row: dict[str, Value] = {field.name: value for field, value in zip(sweep.grid, point.values, strict=True)}
        for metric in sweep.metrics:
            found = point.run.scores.get(metric.name, Score(None))
            row |= {f"{metric.name}{part}": getattr(found, name) for part, name in parts.items()}
        rows.append(row | {"problem": point.run.failure or None})
    return rows


def sweep_finding(sweep: Sweep, shown: Sequence[PerformanceMetric]) -> Finding:
    """Report a sweep, with a curve or a heat map for each metric that is shown.

    A curve's first series has the sweep's points in their order, and so has a heat map read up each column.
    """
    problem, labels = sweep.problem, " and ".join(uncapitalised(field.label) for field in sweep.grid)
    valued = sweep.valued(shown)
    columns = [*field_columns(sweep), *metric_columns(sweep, shown)]
    return Finding(
        f"Sweep of {labels}: {problem.strategy.name}",
        " ".join(_sweep_meaning(sweep, metric) for metric in valued[:2])
        or "The metric has no value at any of these points.",
        [Table("Points", columns, note_on(problem)), every_metric_table(sweep)],
        [(_sweep_plot if len(sweep.grid) == 1 else _heat_map)(sweep, metric) for metric in valued],
        search_cautions(problem, *point_cautions(sweep, shown)),
        {
            **problem_figures(problem),
            "fields": [field.name for field in sweep.grid],
            "baseline": {name: each.value for name, each in sweep.unchanged.scores.items()},
            "points": rows_of(sweep),
        },
    )


def _sweep_meaning(sweep: Sweep, metric: PerformanceMetric) -> str:
    known = [(value, point) for point in sweep.points if (value := point.run.value(metric.name)) is not None]
    (least, at_least), (most, at_most) = (pick(known, key=lambda pair: pair[0]) for pick in (min, max))
    unchanged = sweep.unchanged.value(metric.name)
    least, most = (without_trace(each, magnitude_of(metric, [most, unchanged])) for each in (least, most))
    against = "" if unchanged is None else f"; no change gives {format_metric(metric, unchanged)}"
    if format_metric(metric, least) == format_metric(metric, most):
        where = "at every point" if len(known) > 1 else f"at {place_of(sweep, at_most)}"
        return f"{metric.label} is {format_metric(metric, most)} {where}{against}."
    return (
        f"{metric.label} runs from {format_metric(metric, least)}, at {place_of(sweep, at_least)}, "
        f"to {format_metric(metric, most)}, at {place_of(sweep, at_most)}{against}."
    )


def _sweep_plot(sweep: Sweep, metric: PerformanceMetric) -> Plot:
    ((field, values),) = sweep.grid.items()
    x, y, errors = floats(values), floats(sweep.values(metric)), floats(sweep.errors(metric))
    unchanged = sweep.unchanged.value(metric.name)
    marks = [Marks("points", "", x, y), *curve_with_band(x, y, errors, metric.is_chance)]
    guides = [] if unchanged is None else [Guide("y", unchanged, "No change")]
    return Plot(plot_title(sweep.problem, metric.label), field.axis, metric_axis(metric), marks, guides)


def _heat_map(sweep: Sweep, metric: PerformanceMetric) -> HeatMap:
    (first, across), (second, up) = sweep.grid.items()
    x = Axis(first.heading, categories=list(map(first.format_bare, across)))
    y = Axis(second.heading, categories=list(map(second.format_bare, reversed(up))))
    size = magnitude_of(metric, sweep.values(metric))
    values = floats([each and without_trace(each, size) for each in sweep.values(metric)]).reshape(len(across), -1)
    return HeatMap(plot_title(sweep.problem, metric.label), x, y, values.T[::-1], metric_axis(metric))

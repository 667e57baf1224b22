"""What the findings of searches share: their points as rows, tables and cautions."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.evaluation.comparing.cells import column_of, on_stopping, size_of, trimmed
from whitsim.evaluation.metrics import Metric, Score
from whitsim.evaluation.metrics.estimates import CLEAR
from whitsim.evaluation.search.question import Question
from whitsim.evaluation.search.sweeping import Point, Sweep
from whitsim.model.engine.harvest import MOST_TAKEN
from whitsim.model.variables import legal_fish
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table, Value
from whitsim.presentation.wording import listed, uncapitalised

EVERY_METRIC = "Every metric"
_FULL_UPTAKE = 0.9


def floats(values: Sequence[float | None]) -> Floats:
    return np.array(values, dtype=float)


def margins(errors: Sequence[float | None], is_share: bool, size: float) -> Column:
    """To two figures, and 0 where they are only a trace beside figures of this size."""
    values = [None if error is None else float(f"{trimmed(CLEAR * error, size):.2g}") for error in errors]
    return Column("±", values, "percent" if is_share else "text")


def is_slack(point: Point) -> bool:
    """Whether a good part of its quota is left in the water."""
    uptake = point.trial.value("quota_uptake")
    return uptake is not None and uptake < _FULL_UPTAKE


def place_of(sweep: Sweep, point: Point) -> str:
    """As "quota 300 t and size limit 320 mm"."""
    pairs = zip(sweep.grid, point.values, strict=True)
    return " and ".join(f"{uncapitalised(field.label)} {field.amount(value)}" for field, value in pairs)


def curve(x: Floats, y: Floats, errors: Floats, is_chance: bool) -> list[Marks]:
    """The line, and behind it the band of its Monte Carlo error, if it has one."""
    line = Marks("line", "", x, y)
    if not np.nan_to_num(errors).any():
        return [line]
    low, high = (np.clip(y + way * CLEAR * errors, 0, 1 if is_chance else None) for way in (-1, 1))
    return [line, Marks("band", "Monte Carlo error", x, low, high)]


def marked(finding: Finding, value: float) -> Finding:
    """With a line across its curves at a value that has been chosen."""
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


def metric_columns(sweep: Sweep, metrics: Sequence[Metric]) -> list[Column]:
    columns = []
    for metric in metrics:
        columns.append(column_of(metric, sweep.values(metric)))
        if sweep.question.is_uncertain:
            columns.append(margins(sweep.errors(metric), metric.is_share, size_of(metric, sweep.values(metric))))
    return columns


def every_metric(sweep: Sweep) -> Table:
    columns = [column_of(each, sweep.values(each)) for each in sweep.valued(sweep.metrics)]
    notes = [*(on_stopping(each, sweep.values(each)) for each in sweep.metrics), sweep.question.in_words()]
    return Table(EVERY_METRIC, [*field_columns(sweep), *columns], " ".join(filter(None, notes)))


def brief(finding: Finding) -> Finding:
    """Without the table of every metric, which is too wide for a page."""
    return replace(finding, tables=[table for table in finding.tables if table.title != EVERY_METRIC])


def note_on(question: Question) -> str:
    return question.in_words() + f" ± is {CLEAR} Monte Carlo standard errors." * question.is_uncertain


def rows_of(sweep: Sweep) -> list[dict[str, Value]]:
    """A row for each point, by the names that scripts use and at full precision."""
    # A dot sets the parts off, since "catch_change" is a metric of its own.
    parts = {"": "value", ".se": "error", ".change": "change", ".change_se": "change_error"}
    if not sweep.question.is_uncertain:
        del parts[".se"], parts[".change_se"]
    rows = []
    for point in sweep.points:
        row: dict[str, Value] = {field.name: value for field, value in zip(sweep.grid, point.values, strict=True)}
        for metric in sweep.metrics:
            found = point.trial.scores.get(metric.name, Score(None))
            row |= {f"{metric.name}{part}": getattr(found, name) for part, name in parts.items()}
        rows.append(row | {"problem": point.trial.problem or None})
    return rows


def point_cautions(sweep: Sweep, shown: Sequence[Metric]) -> list[str]:
    """Every point that has no value is accounted for."""
    by_fault = defaultdict(list)
    for point in sweep.points:
        trial = point.trial
        reasons = [(each.label, trial.scores[each.name].reason) for each in shown if trial.scores]
        for fault in [f"{label} has no value, since {why}" for label, why in reasons if why]:
            by_fault[fault].append(point)
        if is_slack(point):
            by_fault[f"Under {_FULL_UPTAKE:.0%} of the quota is landed, as the effort allowed cannot take it"].append(
                point
            )
        if trial.is_capped:
            by_fault[
                f"The catch was at times held to {MOST_TAKEN:.0%} of a cell's {legal_fish(sweep.question.fishery)}"
            ].append(point)
    found = [
        f"{fault}: at {'every point' if len(points) == len(sweep.points) else _places(sweep, points)}."
        for fault, points in by_fault.items()
    ]
    if unrun := [point for point in sweep.points if not point.trial.scores]:
        count = f"{len(unrun):,} of the {len(sweep.points):,} points could not be run"
        found.insert(0, f"{count}: {_places(sweep, unrun)}. The first: {unrun[0].trial.problem}.")
    return [*found, *filter(None, (on_stopping(each, sweep.values(each)) for each in shown))]


def _places(sweep: Sweep, points: Sequence[Point]) -> str:
    places = [
        " with ".join(field.bare(value) for field, value in zip(sweep.grid, each.values, strict=True))
        for each in points
    ]
    return listed(places, 8)

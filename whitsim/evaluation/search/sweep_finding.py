"""A sweep as a finding: a curve or a heat map for each metric that is asked for."""

from collections.abc import Iterable, Sequence

from whitsim.evaluation.comparing.cells import amount, axis_of, size_of, trimmed
from whitsim.evaluation.metrics import Metric
from whitsim.evaluation.search import showing
from whitsim.evaluation.search.question import Question
from whitsim.evaluation.search.showing import floats
from whitsim.evaluation.search.sweeping import Sweep
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import Axis, Guide, HeatMap, Marks, Plot
from whitsim.presentation.tables import Table
from whitsim.presentation.wording import uncapitalised


def shown_metrics(question: Question, names: Iterable[str]) -> list[Metric]:
    """With none named, catch and any eggs."""
    usual = ["catch", *["eggs"] * bool(question.fishery.cells.spawning.any())]
    return list(dict.fromkeys(map(question.metric, list(names) or usual)))


def sweep_finding(sweep: Sweep, shown: Sequence[Metric]) -> Finding:
    """A curve's first series has the sweep's points in their order, and so has a heat map read up each column."""
    question, labels = sweep.question, " and ".join(uncapitalised(field.label) for field in sweep.grid)
    valued = sweep.valued(shown)
    columns = [*showing.field_columns(sweep), *showing.metric_columns(sweep, shown)]
    return Finding(
        f"Sweep of {labels}: {question.strategy.name}",
        " ".join(_meaning(sweep, metric) for metric in valued[:2]) or "The metric has no value at any of these points.",
        [Table("Points", columns, showing.note_on(question)), showing.every_metric(sweep)],
        [(_curve if len(sweep.grid) == 1 else _heat_map)(sweep, metric) for metric in valued],
        question.cautions(*showing.point_cautions(sweep, shown)),
        {
            **question.figures(),
            "fields": [field.name for field in sweep.grid],
            "baseline": {name: each.value for name, each in sweep.unchanged.scores.items()},
            "points": showing.rows_of(sweep),
        },
    )


def _meaning(sweep: Sweep, metric: Metric) -> str:
    known = [(value, point) for point in sweep.points if (value := point.trial.value(metric.name)) is not None]
    (least, at_least), (most, at_most) = (pick(known, key=lambda pair: pair[0]) for pick in (min, max))
    unchanged = sweep.unchanged.value(metric.name)
    least, most = (trimmed(each, size_of(metric, [most, unchanged])) for each in (least, most))
    against = "" if unchanged is None else f"; no change gives {amount(metric, unchanged)}"
    if amount(metric, least) == amount(metric, most):
        where = "at every point" if len(known) > 1 else f"at {showing.place_of(sweep, at_most)}"
        return f"{metric.label} is {amount(metric, most)} {where}{against}."
    return (
        f"{metric.label} runs from {amount(metric, least)}, at {showing.place_of(sweep, at_least)}, "
        f"to {amount(metric, most)}, at {showing.place_of(sweep, at_most)}{against}."
    )


def _curve(sweep: Sweep, metric: Metric) -> Plot:
    ((field, values),) = sweep.grid.items()
    x, y, errors = floats(values), floats(sweep.values(metric)), floats(sweep.errors(metric))
    unchanged = sweep.unchanged.value(metric.name)
    marks = [Marks("points", "", x, y), *showing.curve(x, y, errors, metric.is_chance)]
    guides = [] if unchanged is None else [Guide("y", unchanged, "No change")]
    return Plot(sweep.question.title(metric.label), field.axis, axis_of(metric), marks, guides)


def _heat_map(sweep: Sweep, metric: Metric) -> HeatMap:
    (first, across), (second, up) = sweep.grid.items()
    x = Axis(first.heading, categories=list(map(first.bare, across)))
    y = Axis(second.heading, categories=list(map(second.bare, reversed(up))))
    size = size_of(metric, sweep.values(metric))
    values = floats([each and trimmed(each, size) for each in sweep.values(metric)]).reshape(len(across), -1)
    return HeatMap(sweep.question.title(metric.label), x, y, values.T[::-1], axis_of(metric))

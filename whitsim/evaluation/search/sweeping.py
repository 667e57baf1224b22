"""Running a strategy at every value of one field, or at every pair of values of two."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from itertools import product

from whitsim.errors import InputError, within
from whitsim.evaluation.metrics import Metric, metrics_of
from whitsim.evaluation.search.fields import Field, field_named
from whitsim.evaluation.search.question import Question
from whitsim.evaluation.search.spans import usual_span
from whitsim.evaluation.search.trials import Task, Trial
from whitsim.evaluation.search.values import MOST_POINTS, USUAL_STEPS, Values, round_values, values_of
from whitsim.evaluation.search.workers import Workers
from whitsim.model.strategy import BASELINE, Strategy
from whitsim.progress import Progress

Grid = dict[Field, list[float]]


@dataclass(frozen=True)
class Point:
    values: tuple[float, ...]
    """One for each field."""
    strategy: Strategy | None
    """None where the two values do not go together."""
    trial: Trial


@dataclass(frozen=True)
class Sweep:
    question: Question
    grid: Grid
    metrics: list[Metric]
    points: list[Point]
    """The last field changes fastest."""
    unchanged: Trial

    def values(self, metric: Metric) -> list[float | None]:
        return [point.trial.value(metric.name) for point in self.points]

    def errors(self, metric: Metric) -> list[float | None]:
        return [point.trial.scores[metric.name].error if point.trial.scores else None for point in self.points]

    def valued(self, metrics: Sequence[Metric]) -> list[Metric]:
        """Those that have a value at any point."""
        return [each for each in metrics if any(value is not None for value in self.values(each))]


def grid_of(question: Question, vary: Iterable[tuple[str, Values | None]]) -> Grid:
    """From each field's name and its values; with none, its usual range."""
    grid: Grid = {}
    for name, given in vary:
        field = field_named(question.strategy, name)
        if any(map(field.overlaps, grid)):
            raise InputError(f"{name!r} sets a number that the other field sets too")
        with within(name):
            if given is None:
                grid[field] = round_values(*usual_span(question, field), USUAL_STEPS, field.is_whole)
            else:
                grid[field] = values_of(given, is_share=field.is_share, is_whole=field.is_whole)
    if len(grid) not in (1, 2):
        raise InputError(f"a sweep varies one field or two, not {len(grid)}")
    first, *second = map(len, grid.values())
    if second and first * second[0] > MOST_POINTS:
        raise InputError(f"{first:,} by {second[0]:,} values is more than the limit of {MOST_POINTS:,} points")
    return grid


def cheap_metrics(question: Question, also: Sequence[Metric] = ()) -> list[Metric]:
    """All that need no reference points, and any others that are asked for."""
    every = metrics_of(question.fishery, question.is_uncertain, question.region)
    return list(dict.fromkeys([*(each for each in every if not each.is_slow), *also]))


def run_sweep(
    question: Question,
    grid: Grid,
    also: Sequence[Metric] = (),
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Sweep:
    metrics, points = cheap_metrics(question, also), _points(question, grid, progress)
    task = Task.of(question, [each.name for each in metrics])
    strategies = [BASELINE, *(point.strategy for point in points if point.strategy)]
    with Workers(question, executor, progress) as workers:
        trials = iter(workers.run([replace(task, strategy=strategy) for strategy in strategies]))
    if (unchanged := next(trials)).problem:
        raise InputError(unchanged.problem, "fishery")
    points = [replace(point, trial=next(trials)) if point.strategy else point for point in points]
    return Sweep(question, grid, metrics, points, unchanged)


def _points(question: Question, grid: Grid, progress: Progress | None) -> list[Point]:
    """A pair that does not go together is kept, to be named; a value that goes with nothing is refused."""
    points = []
    for values in product(*grid.values()):
        if progress:
            progress(0)
        try:
            points.append(Point(values, question.varied(dict(zip(grid, values, strict=True))), Trial()))
        except InputError as error:
            if len(grid) == 1:
                raise
            points.append(Point(values, None, Trial(problem=error.cause)))
    for axis in range(len(grid)):
        usable = {point.values[axis] for point in points if point.strategy}
        if refused := next((point for point in points if point.values[axis] not in usable), None):
            raise InputError(refused.trial.problem)
    return points

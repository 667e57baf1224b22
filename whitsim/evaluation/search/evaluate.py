"""The three searches, each of which runs a strategy many times in the same futures.

- `run_sweep` tries every value of one field, or every pair of values of two.
- `run_solve` finds the value of a field at which a goal is just met, by a scan of its range and then bisection. Only
  round values are tried, so the answer is one that was run and met the goal, while the next round value did not.
- `run_sensitivity` moves each parameter in turn to both ends of a range, to see which a result rests on most.
"""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby, pairwise, product

from whitsim.arrays import Floats
from whitsim.errors import InputError, unknown
from whitsim.evaluation.metrics.evaluate import CLEAR_ERRORS, mean_and_error
from whitsim.evaluation.metrics.models import PerformanceMetric
from whitsim.evaluation.search.data import Grid, ParameterRanges, SearchProblem, cheap_metrics
from whitsim.evaluation.search.fields import RuleField
from whitsim.evaluation.search.goals import Goal
from whitsim.evaluation.search.parameters import SensitivityParameter
from whitsim.evaluation.search.values import DEFAULT_STEPS, round_values
from whitsim.evaluation.search.workers import RunScores, RunTask, Workers
from whitsim.model.strategy import BASELINE, Strategy
from whitsim.progress import Progress

ENDS = ("smallest", "largest")
_USUAL_HALVINGS = 7
_MOST_EDGES = 12
"""No more edges of a goal than this are bisected at once. More can only be the noise of too few futures."""


@dataclass(frozen=True)
class SearchPoint:
    values: tuple[float, ...]
    """There is one value for each field."""
    strategy: Strategy | None
    """This is None if the two values do not go together."""
    run: RunScores


@dataclass(frozen=True)
class Sweep:
    problem: SearchProblem
    grid: Grid
    metrics: list[PerformanceMetric]
    points: list[SearchPoint]
    """The last field changes fastest."""
    unchanged: RunScores

    def values(self, metric: PerformanceMetric) -> list[float | None]:
        return [point.run.value(metric.name) for point in self.points]

    def errors(self, metric: PerformanceMetric) -> list[float | None]:
        return [point.run.scores[metric.name].error if point.run.scores else None for point in self.points]

    def valued(self, metrics: Sequence[PerformanceMetric]) -> list[PerformanceMetric]:
        """Return those of the metrics that have a value at any point."""
        return [each for each in metrics if any(value is not None for value in self.values(each))]


def run_sweep(
    problem: SearchProblem,
    grid: Grid,
    also: Sequence[PerformanceMetric] = (),
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Sweep:
    metrics, points = cheap_metrics(problem, also), _points(problem, grid, progress)
    task = RunTask.of(problem, [each.name for each in metrics])
    strategies = [BASELINE, *(point.strategy for point in points if point.strategy)]
    with Workers(problem, executor, progress) as workers:
        runs = iter(workers.run([replace(task, strategy=strategy) for strategy in strategies]))
    if (unchanged := next(runs)).failure:
        raise InputError(unchanged.failure, "fishery")
    points = [replace(point, run=next(runs)) if point.strategy else point for point in points]
    return Sweep(problem, grid, metrics, points, unchanged)


def _points(problem: SearchProblem, grid: Grid, progress: Progress | None) -> list[SearchPoint]:
    """A pair that does not go together is kept, to be named; a value that goes with nothing is refused."""
    points = []
    for values in product(*grid.values()):
        if progress:
            progress(0)
        try:
            points.append(SearchPoint(values, problem.varied(dict(zip(grid, values, strict=True))), RunScores()))
        except InputError as error:
            if len(grid) == 1:
                raise
            points.append(SearchPoint(values, None, RunScores(failure=error.cause)))
    for axis in range(len(grid)):
        usable = {point.values[axis] for point in points if point.strategy}
        if refused := next((point for point in points if point.values[axis] not in usable), None):
            raise InputError(refused.run.failure)
    return points


def meets_goal(point: SearchPoint, errors: float = 0) -> bool:
    return point.run.goal_result is not None and point.run.goal_result.is_met(errors)


@dataclass(frozen=True)
class Solution:
    tried: Sweep
    """Every value that was tried, in rising order."""
    goal: Goal
    find: str = ""
    """This is "smallest" or "largest". If it is empty, the answer is the edge that restricts fishing least."""

    @property
    def field(self) -> RuleField:
        return next(iter(self.tried.grid))

    @property
    def metric(self) -> PerformanceMetric:
        return self.tried.problem.metric(self.goal.metric)

    @property
    def stretches(self) -> list[tuple[int, int]]:
        """The places of the first and last points of each unbroken stretch that meets the goal."""
        points = self.tried.points
        runs = [list(run) for is_met, run in groupby(range(len(points)), lambda at: meets_goal(points[at])) if is_met]
        return [(run[0], run[-1]) for run in runs]

    @property
    def answer(self) -> tuple[int, int] | None:
        """The place of the answer, and the way out of its stretch: 1 from a largest value, or -1 from a smallest."""
        ends = [end for first, last in self.stretches for end in ((first, -1), (last, 1))]
        edges = [(at, way) for at, way in ends if 0 <= at + way < len(self.tried.points)]
        choices = ends if self.find or not edges else edges
        return choices[-1 if (self.find or self.field.lenient) == "largest" else 0] if choices else None

    @property
    def found(self) -> SearchPoint | None:
        return None if self.answer is None else self.tried.points[self.answer[0]]

    @property
    def beyond(self) -> SearchPoint | None:
        """The next value tried, which fails the goal. It is None if the answer is an end of the range."""
        at = sum(self.answer) if self.answer else -1
        return self.tried.points[at] if 0 <= at < len(self.tried.points) else None

    def error_bounds(self) -> tuple[float | None, float | None]:
        """Return the nearest values at which the goal is clearly met and clearly failed, beyond Monte Carlo error."""
        if self.answer is None:
            return None, None
        (at, way), points = self.answer, self.tried.points
        safe = next((each for each in points[at::-way] if meets_goal(each, CLEAR_ERRORS)), None)
        failed = next((each for each in points[at::way] if not meets_goal(each, -CLEAR_ERRORS)), None)
        return (safe.values[0] if safe else None), (failed.values[0] if failed else None)


def run_solve(
    problem: SearchProblem,
    field: RuleField,
    span: tuple[float, float],
    goal: Goal,
    find: str = "",
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Solution:
    if find and find not in ENDS:
        raise InputError(unknown("end", find, ENDS), "find")
    goal.check(problem)
    for end in span:
        problem.varied({field: end})
    metrics = cheap_metrics(problem, [problem.metric(goal.metric)])
    task = RunTask.of(problem, [each.name for each in metrics], goal=goal)
    points: list[SearchPoint] = []
    values = round_values(*span, DEFAULT_STEPS, field.is_whole)
    with Workers(problem, executor, progress) as workers:
        workers.expected = 1 + len(values) + _USUAL_HALVINGS * (1 + problem.is_uncertain)
        (unchanged,) = workers.run([replace(task, strategy=BASELINE, goal=None)])
        if unchanged.failure:
            raise InputError(unchanged.failure, "fishery")
        while values:
            strategies = [problem.varied({field: value}) for value in values]
            runs = workers.run([replace(task, strategy=strategy) for strategy in strategies])
            points += map(SearchPoint, zip(values), strategies, runs)
            points.sort(key=lambda point: point.values)
            values = _next_values(points, field, span[1] - span[0])
    if not any(point.run.goal_result for point in points):
        raise InputError(f"{goal.metric} cannot be judged at any value: {points[-1].run.failure}", "goal")
    grid = {field: [point.values[0] for point in points]}
    return Solution(Sweep(problem, grid, metrics, points, unchanged), goal, find)


def _next_values(points: list[SearchPoint], field: RuleField, width: float) -> list[float]:
    """Bisect each gap in which the goal comes to be met, or clearly met, or clearly failed."""
    gaps = [
        (low.values[0], high.values[0])
        for errors in (0, CLEAR_ERRORS, -CLEAR_ERRORS)
        for low, high in pairwise(points)
        if meets_goal(low, errors) != meets_goal(high, errors)
    ]
    middles = [_round_midpoint(low, high, field, width) for low, high in dict.fromkeys(gaps)]
    return [each for each in middles if each is not None][:_MOST_EDGES]


def _round_midpoint(low: float, high: float, field: RuleField, width: float) -> float | None:
    """Return the midpoint to three figures, or to a hundredth of the range if that is finer.

    It is None if no such value lies between the two.
    """
    power = math.floor(math.log10(max(min(high, width), width / 1000))) - 2
    step = Decimal(1) if field.is_whole else Decimal(1).scaleb(power)
    middle = float(step * round((low + high) / 2 / float(step)))
    return middle if low < middle < high else None


@dataclass(frozen=True)
class Swing:
    """What one parameter does to one figure, which is one bar of a tornado plot."""

    parameter: SensitivityParameter
    span: tuple[float, float]
    values: tuple[float | None, ...]
    """The figure at the low and the high end of the range."""
    errors: tuple[float | None, ...]
    """The Monte Carlo error of each one's distance from the base case."""
    size: float
    """The range of the two ends and the base case, since the effect need not run one way."""


@dataclass(frozen=True)
class Sensitivity:
    """The runs of a one-at-a-time sensitivity analysis, which the commands call a ranking."""

    problem: SearchProblem
    metric: PerformanceMetric
    spans: ParameterRanges
    base_case: RunScores
    ends: dict[SensitivityParameter, tuple[RunScores, RunScores]]

    def figure(self, run: RunScores, of_change: bool) -> float | None:
        """Return the metric in a run or, with `of_change`, the strategy's difference from the baseline."""
        found = run.scores.get(self.metric.name)
        return None if found is None else found.change if of_change else found.value

    def swings(self, of_change: bool) -> list[Swing]:
        """List each parameter's swing, the largest first."""
        found = []
        for parameter, runs in self.ends.items():
            values = tuple(self.figure(run, of_change) for run in runs)
            errors = tuple(self._error(run, of_change) for run in runs)
            known = [each for each in (*values, self.figure(self.base_case, of_change)) if each is not None]
            found.append(Swing(parameter, self.spans[parameter], values, errors, max(known) - min(known)))
        return sorted(found, key=lambda swing: -swing.size)

    def _error(self, run: RunScores, of_change: bool) -> float | None:
        if not self.problem.is_uncertain or self.figure(run, of_change) is None:
            return None

        def batches(each: RunScores) -> Floats:
            own = each.scores[self.metric.name].batches
            return own - each.unchanged[self.metric.name].batches if of_change else own

        return float(mean_and_error(batches(run) - batches(self.base_case), self.problem.replicates)[1])


def run_sensitivity(
    problem: SearchProblem,
    metric: PerformanceMetric,
    spans: ParameterRanges,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Sensitivity:
    task = RunTask.of(problem, [metric.name], is_paired=True)
    changes = [
        (each.name, end) for each, span in spans.items() for end in span if end != each.base_value(problem.fishery)
    ]
    with Workers(problem, executor, progress) as workers:
        workers.expected = 1 + len(changes)
        (base_case,) = workers.run([task])
        if base_case.failure:
            raise InputError(base_case.failure, "fishery")
        if base_case.value(metric.name) is None:
            raise InputError(f"{metric.name} has no value here: {base_case.scores[metric.name].reason}", "metric")
        runs = dict(zip(changes, workers.run([replace(task, change=each) for each in changes]), strict=True))
    ends = {
        each: (runs.get((each.name, low), base_case), runs.get((each.name, high), base_case))
        for each, (low, high) in spans.items()
    }
    return Sensitivity(problem, metric, spans, base_case, ends)

"""Finding the value of a field at which a goal is just met: a scan of its range, and then bisection.

Only round values are tried. So the answer is one that was run and met the goal, and the next round value did not.
"""

import math
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby, pairwise

from whitsim.errors import InputError, unknown, within
from whitsim.evaluation.metrics.estimates import CLEAR
from whitsim.evaluation.search.fields import Field, field_named
from whitsim.evaluation.search.goals import Goal
from whitsim.evaluation.search.question import Question
from whitsim.evaluation.search.spans import usual_span
from whitsim.evaluation.search.sweeping import Point, Sweep, cheap_metrics
from whitsim.evaluation.search.trials import Task
from whitsim.evaluation.search.values import USUAL_STEPS, Values, ends_of, round_values
from whitsim.evaluation.search.workers import Workers
from whitsim.model.strategy import BASELINE
from whitsim.progress import Progress

ENDS = ("smallest", "largest")
_USUAL_HALVINGS = 7
_MOST_EDGES = 12
"""Bisected at once. More can only be the noise of too few futures."""


def meets(point: Point, errors: float = 0) -> bool:
    return point.trial.verdict is not None and point.trial.verdict.is_met(errors)


@dataclass(frozen=True)
class Solution:
    tried: Sweep
    """In rising order."""
    goal: Goal
    find: str = ""
    """Either "smallest" or "largest"; with neither, the edge of the goal that restricts fishing least."""

    @property
    def field(self) -> Field:
        return next(iter(self.tried.grid))

    @property
    def stretches(self) -> list[tuple[int, int]]:
        """The first and last of each run of points that meet the goal."""
        points = self.tried.points
        runs = [list(run) for is_met, run in groupby(range(len(points)), lambda at: meets(points[at])) if is_met]
        return [(run[0], run[-1]) for run in runs]

    @property
    def answer(self) -> tuple[int, int] | None:
        """Its point, and the way out of its stretch: 1 where it is the largest value, -1 where the smallest."""
        ends = [end for first, last in self.stretches for end in ((first, -1), (last, 1))]
        edges = [(at, way) for at, way in ends if 0 <= at + way < len(self.tried.points)]
        choices = ends if self.find or not edges else edges
        return choices[-1 if (self.find or self.field.lenient) == "largest" else 0] if choices else None

    @property
    def found(self) -> Point | None:
        return None if self.answer is None else self.tried.points[self.answer[0]]

    @property
    def beyond(self) -> Point | None:
        """The next value tried, which fails the goal; None where the answer is an end of the range."""
        at = sum(self.answer) if self.answer else -1
        return self.tried.points[at] if 0 <= at < len(self.tried.points) else None

    def doubt(self) -> tuple[float | None, float | None]:
        """The nearest values at which the goal is clearly met and clearly failed, beyond Monte Carlo error."""
        if self.answer is None:
            return None, None
        (at, way), points = self.answer, self.tried.points
        safe = next((each for each in points[at::-way] if meets(each, CLEAR)), None)
        failed = next((each for each in points[at::way] if not meets(each, -CLEAR)), None)
        return (safe.values[0] if safe else None), (failed.values[0] if failed else None)


def range_of(question: Question, vary: Iterable[tuple[str, Values | None]]) -> tuple[Field, tuple[float, float]]:
    """The one field that is named, and the ends of its values; with none, its usual range."""
    if len(pairs := list(vary)) != 1:
        raise InputError(f"solving varies one field, not {len(pairs)}")
    name, given = pairs[0]
    field = field_named(question.strategy, name)
    with within(name):
        return field, usual_span(question, field) if given is None else ends_of(given, is_share=field.is_share)


def run_solve(
    question: Question,
    field: Field,
    span: tuple[float, float],
    goal: Goal,
    find: str = "",
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Solution:
    if find and find not in ENDS:
        raise InputError(unknown("end", find, ENDS), "find")
    goal.check(question)
    for end in span:
        question.varied({field: end})
    metrics = cheap_metrics(question, [question.metric(goal.metric)])
    task = Task.of(question, [each.name for each in metrics], goal=goal)
    points: list[Point] = []
    values = round_values(*span, USUAL_STEPS, field.is_whole)
    with Workers(question, executor, progress) as workers:
        workers.expected = 1 + len(values) + _USUAL_HALVINGS * (1 + question.is_uncertain)
        (unchanged,) = workers.run([replace(task, strategy=BASELINE, goal=None)])
        if unchanged.problem:
            raise InputError(unchanged.problem, "fishery")
        while values:
            strategies = [question.varied({field: value}) for value in values]
            trials = workers.run([replace(task, strategy=strategy) for strategy in strategies])
            points += map(Point, zip(values), strategies, trials)
            points.sort(key=lambda point: point.values)
            values = _next_values(points, field, span[1] - span[0])
    if not any(point.trial.verdict for point in points):
        raise InputError(f"{goal.metric} cannot be judged at any value: {points[-1].trial.problem}", "goal")
    grid = {field: [point.values[0] for point in points]}
    return Solution(Sweep(question, grid, metrics, points, unchanged), goal, find)


def _next_values(points: list[Point], field: Field, width: float) -> list[float]:
    """Halfway across each gap in which the goal comes to be met, or clearly met, or clearly failed."""
    gaps = [
        (low.values[0], high.values[0])
        for errors in (0, CLEAR, -CLEAR)
        for low, high in pairwise(points)
        if meets(low, errors) != meets(high, errors)
    ]
    middles = [_middle(low, high, field, width) for low, high in dict.fromkeys(gaps)]
    return [each for each in middles if each is not None][:_MOST_EDGES]


def _middle(low: float, high: float, field: Field, width: float) -> float | None:
    """To three figures, or a hundredth of the range if that is finer; None where no such value lies between."""
    power = math.floor(math.log10(max(min(high, width), width / 1000))) - 2
    step = Decimal(1) if field.is_whole else Decimal(1).scaleb(power)
    middle = float(step * round((low + high) / 2 / float(step)))
    return middle if low < middle < high else None

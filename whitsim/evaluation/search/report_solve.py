"""A solution as a finding: the answer, how sure it is, what it costs, and every value that was tried."""

from dataclasses import replace

import numpy as np

from whitsim.evaluation.metrics.models import PerformanceMetric
from whitsim.evaluation.metrics.report import format_metric, magnitude_of, metric_axis, metric_column, without_trace
from whitsim.evaluation.search.diagnostics import point_cautions, search_cautions, solve_cautions
from whitsim.evaluation.search.evaluate import SearchPoint, Solution, meets_goal
from whitsim.evaluation.search.report import (
    curve_with_band,
    error_column,
    every_metric_table,
    field_columns,
    floats,
    note_on,
    plot_title,
    problem_figures,
    problem_in_words,
    rows_of,
)
from whitsim.model.strategy import Strategy
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_exact, format_number, format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table, Value
from whitsim.presentation.wording import uncapitalised

_PASSING = "Futures that pass"
_MAIN = ("catch", "eggs", "lowest_eggs", "under_limit_ever")


def found_strategy(solution: Solution) -> Strategy | None:
    """Return the strategy that was found, if any, with how it was found in its notes."""
    if not (strategy := solution.found and solution.found.strategy):
        return None
    notes = f"{strategy.notes}\n\nWhen found: {_answer(solution)} {problem_in_words(solution.tried.problem)}"
    return replace(strategy, notes=notes)


def solve_finding(solution: Solution) -> Finding:
    """Report a solution. Each series of its plot has a place for every point that was tried, in their order."""
    tried, field, found = solution.tried, solution.field, solution.found
    problem, (safe, failed) = tried.problem, solution.error_bounds()
    values, goal_result = tried.grid[field], found and found.run.goal_result
    stretches = [[values[first], values[last]] for first, last in solution.stretches]
    return Finding(
        f"Solving for {uncapitalised(field.label)}: {problem.strategy.name}",
        f"{_answer(solution)} {_error_in_words(solution)}".strip(),
        [*([_answer_table(solution, found)] if found else []), _tried_table(solution), every_metric_table(tried)],
        [_plot(solution)],
        search_cautions(problem, *solve_cautions(solution), *point_cautions(tried, [solution.metric])),
        {
            **problem_figures(problem),
            "field": field.name,
            "goal": solution.goal.in_words(problem),
            "met": "nowhere" if not found else "everywhere" if all(map(meets_goal, tried.points)) else "in part",
            "value": found.values[0] if found else None,
            "fails_at": solution.beyond.values[0] if solution.beyond else None,
            "clearly_met_at": safe if problem.is_uncertain else None,
            "clearly_fails_at": failed if problem.is_uncertain else None,
            "reached": goal_result.reached if goal_result else None,
            "needed": goal_result.needed if goal_result else None,
            "stretches": stretches,
            "points": solution_rows(solution),
        },
    )


def solution_rows(solution: Solution) -> list[dict[str, Value]]:
    pairs = zip(rows_of(solution.tried), solution.tried.points, strict=True)
    return [row | {"meets_goal": meets_goal(point)} for row, point in pairs]


def _where(solution: Solution, point: SearchPoint) -> str:
    goal_result, goal, metric, problem = point.run.goal_result, solution.goal, solution.metric, solution.tried.problem
    assert goal_result is not None
    if goal.chance is not None:
        return f"where {format_exact(round(100 * goal_result.reached, 3))}% of futures pass"
    size = magnitude_of(metric, solution.tried.values(metric))
    reached = format_metric(metric, without_trace(goal_result.reached, size))
    if not (tonnes := goal_result.tonnes):
        needed = f" where {format_metric(metric, goal_result.needed)} is needed" if goal.against else ""
        return f"which gives {reached}{needed}"
    words = f"at which fishable biomass averages {format_number(tonnes.mean)} t ({reached} of unfished)"
    if tonnes.against is None:
        return words
    share = f" ({format_metric(metric, goal_result.needed / goal.level)})" if goal.level else ""
    return f"{words}, against {format_number(tonnes.against)} t{share} {goal.reference_in_words(problem)}"


def _answer(solution: Solution) -> str:
    problem = solution.tried.problem
    years, goal = problem.term.span(problem.fishery), solution.goal.in_words(problem)
    return f"Goal for {years}: {goal}. {_what_meets_it(solution)}"


def _what_meets_it(solution: Solution) -> str:
    tried, field, found = solution.tried, solution.field, solution.found
    name, values = uncapitalised(field.label), tried.grid[field]
    span = f"from {field.format_bare(values[0])} to {field.format_with_unit(values[-1])}"
    if not found or not solution.answer:
        nearest = max(
            tried.points, key=lambda point: point.run.goal_result.margin if point.run.goal_result else -np.inf
        )
        return (
            f"No {name} {span} meets it. The nearest is {field.format_with_unit(nearest.values[0])}, "
            f"{_where(solution, nearest)}."
        )
    (value,), end = found.values, "largest" if solution.answer[1] > 0 else "smallest"
    if all(map(meets_goal, tried.points)):
        return f"Every {name} tried, {span}, meets it, even {field.format_with_unit(value)}, {_where(solution, found)}."
    step = ""
    if field.key == "factor" and value != 1:
        step = f" (a {'cut' if value < 1 else 'rise'} of {field.format_bare(abs(1 - value))})"
    stretch = ", in one of its stretches," if len(solution.stretches) > 1 and not solution.find else ""
    return (
        f"The {end} {name} that meets it{stretch} is {field.format_with_unit(value)}{step}, {_where(solution, found)}."
    )


def _error_in_words(solution: Solution) -> str:
    field, (safe, failed) = solution.field, solution.error_bounds()
    if not solution.tried.problem.is_uncertain or not solution.found or not solution.beyond:
        return ""
    if safe is None or failed is None:
        return "These futures are too few to bound the answer's Monte Carlo error within the range."
    return (
        f"Beyond Monte Carlo error, {field.format_with_unit(safe)} meets the goal and "
        f"{field.format_with_unit(failed)} fails it."
    )


def _answer_table(solution: Solution, found: SearchPoint) -> Table:
    tried, named = solution.tried, solution.metric
    usual = [each for each in tried.metrics if each.family in _MAIN and not each.region]
    main = [each for each in dict.fromkeys([named, *usual]) if found.run.value(each.name) is not None]

    def words(metric: PerformanceMetric, value: float | None) -> str | None:
        if value is None:
            return None
        if metric.is_share:
            return format_percent(value, 1)
        return format_number(without_trace(value, magnitude_of(metric, tried.values(metric))))

    columns = [
        Column("Metric", [each.heading for each in main], "text"),
        Column("No change", [words(each, tried.unchanged.value(each.name)) for each in main]),
        Column(
            f"At {solution.field.format_brief(found.values[0])}",
            [words(each, found.run.value(each.name)) for each in main],
        ),
    ]
    return Table("At the answer", columns, problem_in_words(tried.problem))


def _tried_table(solution: Solution) -> Table:
    tried, metric = solution.tried, solution.metric
    goal_results = [point.run.goal_result for point in tried.points]
    is_share = metric.is_share or solution.goal.chance is not None
    values = [each.reached if each else None for each in goal_results]
    reached = metric_column(metric, values) if solution.goal.chance is None else Column(_PASSING, values, "percent")
    size = 1 if is_share else magnitude_of(metric, values)
    errors = error_column([each.error if each else None for each in goal_results], is_share, size)
    met = Column("Goal", ["met" if meets_goal(point) else "not met" for point in tried.points], "text")
    columns = [*field_columns(tried), reached, *([errors] if tried.problem.is_uncertain else []), met]
    return Table("Values tried", columns, note_on(tried.problem))


def _plot(solution: Solution) -> Plot:
    tried, metric, is_chance = solution.tried, solution.metric, solution.goal.chance is not None
    goal_results, x = [point.run.goal_result for point in tried.points], floats(tried.grid[solution.field])
    y, errors = (floats([getattr(each, part, None) for each in goal_results]) for part in ("reached", "error"))
    met = np.array(list(map(meets_goal, tried.points)))
    marks = [
        Marks("points", "Meets the goal", x, np.where(met, y, np.nan)),
        Marks("rings", "Does not", x, np.where(met, np.nan, y), colour=1),
        *curve_with_band(x, y, errors, is_chance or metric.is_chance),
    ]
    marks = [each for each in marks if not np.isnan(each.y).all()]
    guides = [Guide("y", next(each.needed for each in goal_results if each), "Goal")]
    if solution.found:
        guides.append(Guide("x", solution.found.values[0], solution.field.format_brief(solution.found.values[0])))
    y_axis = Axis(_PASSING, "percent") if is_chance else metric_axis(metric)
    return Plot(plot_title(tried.problem, metric.label), solution.field.axis, y_axis, marks, guides)

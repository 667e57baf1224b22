"""A solution as a finding: the answer, how sure it is, what it costs, and every value that was tried."""

import math
from dataclasses import replace

import numpy as np

from whitsim.evaluation.comparing.cells import amount, axis_of, column_of, size_of, trimmed
from whitsim.evaluation.metrics import Metric
from whitsim.evaluation.metrics.estimates import CLEAR
from whitsim.evaluation.search import showing
from whitsim.evaluation.search.showing import floats
from whitsim.evaluation.search.solving import Solution, meets
from whitsim.evaluation.search.sweeping import Point
from whitsim.model.strategy import Strategy
from whitsim.model.variables import has_size_limit
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_exact, format_number
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table, Value
from whitsim.presentation.wording import listed, uncapitalised

_PASSING = "Futures that pass"
_MAIN = ("catch", "eggs", "lowest_eggs", "under_limit_ever")


def found_strategy(solution: Solution) -> Strategy | None:
    """With how it was found in its notes."""
    if not (strategy := solution.found and solution.found.strategy):
        return None
    notes = f"{strategy.notes}\n\nWhen found: {_answer(solution)} {solution.tried.question.in_words()}"
    return replace(strategy, notes=notes)


def solve_finding(solution: Solution) -> Finding:
    """Each series of the plot has a place for every point that was tried, in their order."""
    tried, field, found = solution.tried, solution.field, solution.found
    question, (safe, failed) = tried.question, solution.doubt()
    values, verdict = tried.grid[field], found and found.trial.verdict
    stretches = [[values[first], values[last]] for first, last in solution.stretches]
    return Finding(
        f"Solving for {uncapitalised(field.label)}: {question.strategy.name}",
        f"{_answer(solution)} {_sureness(solution)}".strip(),
        [*([_outcome(solution, found)] if found else []), _tried(solution), showing.every_metric(tried)],
        [_plot(solution)],
        question.cautions(*_cautions(solution), *showing.point_cautions(tried, [_metric(solution)])),
        {
            **question.figures(),
            "field": field.name,
            "goal": solution.goal.in_words(question),
            "met": "nowhere" if not found else "everywhere" if all(map(meets, tried.points)) else "in part",
            "value": found.values[0] if found else None,
            "fails_at": solution.beyond.values[0] if solution.beyond else None,
            "clearly_met_at": safe if question.is_uncertain else None,
            "clearly_fails_at": failed if question.is_uncertain else None,
            "reached": verdict.reached if verdict else None,
            "needed": verdict.needed if verdict else None,
            "stretches": stretches,
            "points": solution_rows(solution),
        },
    )


def solution_rows(solution: Solution) -> list[dict[str, Value]]:
    pairs = zip(showing.rows_of(solution.tried), solution.tried.points, strict=True)
    return [row | {"meets_goal": meets(point)} for row, point in pairs]


def _metric(solution: Solution) -> Metric:
    return solution.tried.question.metric(solution.goal.metric)


def _where(solution: Solution, point: Point) -> str:
    verdict, goal, metric, question = point.trial.verdict, solution.goal, _metric(solution), solution.tried.question
    assert verdict is not None
    if goal.chance is not None:
        return f"where {format_exact(round(100 * verdict.reached, 3))}% of futures pass"
    reached = amount(metric, trimmed(verdict.reached, size_of(metric, solution.tried.values(metric))))
    if not (tonnes := verdict.tonnes):
        return f"which gives {reached}" + f" where {amount(metric, verdict.needed)} is needed" * bool(goal.against)
    words = f"at which fishable biomass averages {format_number(tonnes.mean)} t ({reached} of unfished)"
    if tonnes.against is None:
        return words
    share = f" ({amount(metric, verdict.needed / goal.level)})" if goal.level else ""
    return f"{words}, against {format_number(tonnes.against)} t{share} {goal.yardstick(question)}"


def _answer(solution: Solution) -> str:
    question = solution.tried.question
    years, goal = question.term.span(question.fishery), solution.goal.in_words(question)
    return f"Goal for {years}: {goal}. {_what_meets_it(solution)}"


def _what_meets_it(solution: Solution) -> str:
    tried, field, found = solution.tried, solution.field, solution.found
    name, values = uncapitalised(field.label), tried.grid[field]
    span = f"from {field.bare(values[0])} to {field.amount(values[-1])}"
    if not found or not solution.answer:
        nearest = max(tried.points, key=lambda point: point.trial.verdict.margin if point.trial.verdict else -np.inf)
        return (
            f"No {name} {span} meets it. The nearest is {field.amount(nearest.values[0])}, {_where(solution, nearest)}."
        )
    (value,), end = found.values, "largest" if solution.answer[1] > 0 else "smallest"
    if all(map(meets, tried.points)):
        return f"Every {name} tried, {span}, meets it, even {field.amount(value)}, {_where(solution, found)}."
    step = ""
    if field.key == "factor" and value != 1:
        step = f" (a {'cut' if value < 1 else 'rise'} of {field.bare(abs(1 - value))})"
    stretch = ", in one of its stretches," * (len(solution.stretches) > 1 and not solution.find)
    return f"The {end} {name} that meets it{stretch} is {field.amount(value)}{step}, {_where(solution, found)}."


def _sureness(solution: Solution) -> str:
    field, (safe, failed) = solution.field, solution.doubt()
    if not solution.tried.question.is_uncertain or not solution.found or not solution.beyond:
        return ""
    if safe is None or failed is None:
        return "These futures are too few to bound the answer's Monte Carlo error within the range."
    return f"Beyond Monte Carlo error, {field.amount(safe)} meets the goal and {field.amount(failed)} fails it."


def _cautions(solution: Solution) -> list[str]:
    tried, field, goal, found = solution.tried, solution.field, solution.goal, []
    values = tried.grid[field]
    if len(solution.stretches) > 1:
        spans = [" to ".join(dict.fromkeys(field.bare(values[at]) for at in each)) for each in solution.stretches]
        found.append(f"The goal is met in {len(spans)} separate stretches: {listed(spans, 6)}.")
    elif solution.stretches and solution.stretches[0][0] > 0 and solution.stretches[0][1] < len(values) - 1:
        low, high = (values[at] for at in solution.stretches[0])
        found.append(f"The goal is met only from {field.bare(low)} to {field.amount(high)}.")
    is_slack = solution.found is not None and showing.is_slack(solution.found)
    if solution.found and is_slack:
        found.append(
            f"At the answer only {solution.found.trial.value('quota_uptake'):.0%} of the quota is landed, so it "
            "does not show that catching all of it would meet the goal. To test that, edit the rule: make it a spread "
            "quota that may raise effort, say up to 3 times (max_factor)."
        )
    if not solution.found:
        found.append(
            "Try a wider range, a later term or an easier goal. A stretch between two values tried could be missed."
        )
        if any(meets(point, -CLEAR) for point in tried.points):
            found.append("The nearest value fails by less than its Monte Carlo error; more futures would settle it.")
    elif not solution.beyond:
        # A larger quota would be left in the water too.
        advice = "" if is_slack else "; widen it to find the edge"
        found.append(f"{field.amount(solution.found.values[0])} is only the end of the range{advice}.")
        if not meets(solution.found, CLEAR):
            found.append("It meets the goal by less than its Monte Carlo error; more futures would settle it.")
    if solution.beyond and goal.chance is None and not _metric(solution).is_chance:
        found.append(_on_the_mean(solution))
    return list(filter(None, [*found, _on_the_tonnes(solution)]))


def _on_the_tonnes(solution: Solution) -> str:
    """Under the same size limits, tonnes and shares of unfished are in proportion."""
    verdict, goal = solution.found and solution.found.trial.verdict, solution.goal
    if not verdict or not verdict.tonnes or verdict.tonnes.against is None or goal.chance is not None:
        return ""
    if math.isclose(
        verdict.tonnes.mean * verdict.needed, verdict.tonnes.against * goal.level * verdict.reached, rel_tol=1e-6
    ):
        return ""
    cause = "a limit was changed during or after the earlier years"
    return (
        "The goal is judged by the shares of unfished. The two tonnages count legal fish over different size limits, "
        f"since {cause if goal.against == 'recent' else 'the strategy changes a limit'}."
    )


def _on_the_mean(solution: Solution) -> str:
    """A mean that is held can hide futures that miss it, and a stock that is still drifting."""
    question, verdict = solution.tried.question, solution.found and solution.found.trial.verdict
    words = (
        "The goal is for the mean of the futures, so at its edge about half of them miss it." * question.is_uncertain
    )
    if not verdict or not verdict.tonnes or len(years := question.term.years) < 2:
        return words
    first, last = (
        f"{format_number(tonnes)} t in {question.fishery.calendar.year_in_words(years[end])}"
        for tonnes, end in zip(verdict.tonnes.medians, (0, -1), strict=True)
    )
    median = "The median" + ", which the time plots show," * has_size_limit(question.fishery)
    what = median if question.is_uncertain else "Fishable biomass"
    return f"{words} Only the years' average is judged. {what} goes from {first} to {last}.".strip()


def _outcome(solution: Solution, found: Point) -> Table:
    tried, named = solution.tried, _metric(solution)
    usual = [each for each in tried.metrics if each.family in _MAIN and not each.region]
    main = [each for each in dict.fromkeys([named, *usual]) if found.trial.value(each.name) is not None]

    def words(metric: Metric, value: float | None) -> str | None:
        if value is None:
            return None
        return (
            f"{value:.1%}" if metric.is_share else format_number(trimmed(value, size_of(metric, tried.values(metric))))
        )

    columns = [
        Column("Metric", [each.heading for each in main], "text"),
        Column("No change", [words(each, tried.unchanged.value(each.name)) for each in main]),
        Column(
            f"At {solution.field.briefly(found.values[0])}",
            [words(each, found.trial.value(each.name)) for each in main],
        ),
    ]
    return Table("At the answer", columns, tried.question.in_words())


def _tried(solution: Solution) -> Table:
    tried, metric = solution.tried, _metric(solution)
    verdicts = [point.trial.verdict for point in tried.points]
    is_share = metric.is_share or solution.goal.chance is not None
    values = [each.reached if each else None for each in verdicts]
    reached = column_of(metric, values) if solution.goal.chance is None else Column(_PASSING, values, "percent")
    size = 1 if is_share else size_of(metric, values)
    errors = showing.margins([each.error if each else None for each in verdicts], is_share, size)
    met = Column("Goal", ["met" if meets(point) else "not met" for point in tried.points], "text")
    columns = [*showing.field_columns(tried), reached, *[errors] * tried.question.is_uncertain, met]
    return Table("Values tried", columns, showing.note_on(tried.question))


def _plot(solution: Solution) -> Plot:
    tried, metric, is_chance = solution.tried, _metric(solution), solution.goal.chance is not None
    verdicts, x = [point.trial.verdict for point in tried.points], floats(tried.grid[solution.field])
    y, errors = (floats([getattr(each, part, None) for each in verdicts]) for part in ("reached", "error"))
    met = np.array(list(map(meets, tried.points)))
    marks = [
        Marks("points", "Meets the goal", x, np.where(met, y, np.nan)),
        Marks("rings", "Does not", x, np.where(met, np.nan, y), colour=1),
        *showing.curve(x, y, errors, is_chance or metric.is_chance),
    ]
    marks = [each for each in marks if not np.isnan(each.y).all()]
    guides = [Guide("y", next(each.needed for each in verdicts if each), "Goal")]
    if solution.found:
        guides.append(Guide("x", solution.found.values[0], solution.field.briefly(solution.found.values[0])))
    y_axis = Axis(_PASSING, "percent") if is_chance else axis_of(metric)
    return Plot(tried.question.title(metric.label), solution.field.axis, y_axis, marks, guides)

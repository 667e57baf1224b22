"""The cautions on a search: points that could not be run, answers at the edge of a range, and what it all rests on."""

import math
from collections import defaultdict
from collections.abc import Sequence

from whitsim.evaluation.areas import cells_of
from whitsim.evaluation.assumptions import recruitment_basis
from whitsim.evaluation.comparison.diagnostics import few_futures
from whitsim.evaluation.metrics.evaluate import CLEAR_ERRORS
from whitsim.evaluation.metrics.models import PerformanceMetric
from whitsim.evaluation.metrics.report import catch_change_remark
from whitsim.evaluation.search.data import SearchProblem
from whitsim.evaluation.search.evaluate import SearchPoint, Sensitivity, Solution, Sweep, meets_goal
from whitsim.evaluation.search.parameters import GEAR_REACH
from whitsim.evaluation.summary.diagnostics import fishery_cautions
from whitsim.model.calendar import month_in_words
from whitsim.model.engine.harvest import MOST_TAKEN
from whitsim.model.strategy import make_plan
from whitsim.model.variables import has_size_limit, legal_fish, recruits_follow_spawning, spawning_words
from whitsim.presentation.formatting import format_number, format_percent
from whitsim.presentation.wording import listed

_FULL_UPTAKE = 0.9


def search_cautions(problem: SearchProblem, *own: str) -> list[str]:
    """List likely mistakes in the inputs, then a search's own cautions, and then those that hold whatever is found."""
    fishery = problem.fishery
    plan, records = make_plan(fishery, problem.strategy), fishery.recorded.calendar
    found = [*fishery.warnings, *own]
    if fishery.past and plan.first_step is not None and plan.first_step < records.steps:
        found.append(
            "The strategy also acts on the recorded years, so its future starts from another stock. "
            f"To ask what to do from now on, begin each rule in {month_in_words(records.end + 1)}."
        )
    found += few_futures(problem.replicates)
    if not fishery.past and not recruits_follow_spawning(fishery):
        fixed = "This replays the recorded years, in which more {eggs} bring{s} no more recruits."
        found.append(spawning_words(fishery).fill(fixed))
    spreads = " and assumed spreads, which the Monte Carlo error does not cover" if problem.is_uncertain else ""
    rests = "All of this rests" if fishery.has_unfished_recruits else "Unfished levels and any future rest"
    found.append(f"{rests} on {recruitment_basis(fishery)}{spreads}.")
    if fishery.settings.notice:
        found.append(fishery.settings.notice)
    return [*found, *plan.notes, *fishery_cautions(fishery, cells_of(fishery, problem.region))]


def leaves_quota(point: SearchPoint) -> bool:
    """Whether a good part of the point's quota is left in the water."""
    uptake = point.run.value("quota_uptake")
    return uptake is not None and uptake < _FULL_UPTAKE


def point_cautions(sweep: Sweep, shown: Sequence[PerformanceMetric]) -> list[str]:
    """Account for every point that has no value, leaves quota uncaught, or hits the cap on the catch."""
    uncaught = f"Under {format_percent(_FULL_UPTAKE)} of the quota is landed, as the effort allowed cannot take it"
    fish = legal_fish(sweep.problem.fishery)
    capped = f"The catch was at times held to {format_percent(MOST_TAKEN)} of a cell's {fish}"
    by_fault = defaultdict(list)
    for point in sweep.points:
        for metric in shown:
            if point.run.scores and (why := point.run.scores[metric.name].reason):
                by_fault[f"{metric.label} has no value, since {why}"].append(point)
        if leaves_quota(point):
            by_fault[uncaught].append(point)
        if point.run.is_capped:
            by_fault[capped].append(point)
    found = [
        f"{fault}: at {'every point' if len(points) == len(sweep.points) else _places(sweep, points)}."
        for fault, points in by_fault.items()
    ]
    if unrun := [point for point in sweep.points if not point.run.scores]:
        count = f"{len(unrun):,} of the {len(sweep.points):,} points could not be run"
        found.insert(0, f"{count}: {_places(sweep, unrun)}. The first: {unrun[0].run.failure}.")
    return [*found, *filter(None, (catch_change_remark(each, sweep.values(each)) for each in shown))]


def _places(sweep: Sweep, points: Sequence[SearchPoint]) -> str:
    places = [
        " with ".join(field.format_bare(value) for field, value in zip(sweep.grid, each.values, strict=True))
        for each in points
    ]
    return listed(places, 8)


def solve_cautions(solution: Solution) -> list[str]:
    tried, field, goal, found = solution.tried, solution.field, solution.goal, []
    values = tried.grid[field]
    if len(solution.stretches) > 1:
        spans = [
            " to ".join(dict.fromkeys(field.format_bare(values[at]) for at in each)) for each in solution.stretches
        ]
        found.append(f"The goal is met in {len(spans)} separate stretches: {listed(spans, 6)}.")
    elif solution.stretches and solution.stretches[0][0] > 0 and solution.stretches[0][1] < len(values) - 1:
        low, high = (values[at] for at in solution.stretches[0])
        found.append(f"The goal is met only from {field.format_bare(low)} to {field.format_with_unit(high)}.")
    is_slack = solution.found is not None and leaves_quota(solution.found)
    if solution.found and is_slack:
        uptake = solution.found.run.value("quota_uptake") or 0
        found.append(
            f"At the answer only {format_percent(uptake, 0)} of the quota is landed, so it "
            "does not show that catching all of it would meet the goal. To test that, edit the rule: make it a spread "
            "quota that may raise effort, say up to 3 times (max_factor)."
        )
    if not solution.found:
        found.append(
            "Try a wider range, a later term or an easier goal. A stretch between two values tried could be missed."
        )
        if any(meets_goal(point, -CLEAR_ERRORS) for point in tried.points):
            found.append("The nearest value fails by less than its Monte Carlo error; more futures would settle it.")
    elif not solution.beyond:
        # A larger quota would be left in the water too.
        advice = "" if is_slack else "; widen it to find the edge"
        found.append(f"{field.format_with_unit(solution.found.values[0])} is only the end of the range{advice}.")
        if not meets_goal(solution.found, CLEAR_ERRORS):
            found.append("It meets the goal by less than its Monte Carlo error; more futures would settle it.")
    if solution.beyond and goal.chance is None and not solution.metric.is_chance:
        found.append(_on_the_mean(solution))
    return list(filter(None, [*found, _on_the_tonnes(solution)]))


def _on_the_tonnes(solution: Solution) -> str:
    """Explain why tonnes and shares of unfished disagree. Under the same size limits they are in proportion."""
    goal_result, goal = solution.found and solution.found.run.goal_result, solution.goal
    if not goal_result or not goal_result.tonnes or goal_result.tonnes.against is None or goal.chance is not None:
        return ""
    if math.isclose(
        goal_result.tonnes.mean * goal_result.needed,
        goal_result.tonnes.against * goal.level * goal_result.reached,
        rel_tol=1e-6,
    ):
        return ""
    cause = "a limit was changed during or after the earlier years"
    return (
        "The goal is judged by the shares of unfished. The two tonnages count legal fish over different size limits, "
        f"since {cause if goal.against == 'recent' else 'the strategy changes a limit'}."
    )


def _on_the_mean(solution: Solution) -> str:
    """Warn that a mean that is held can hide futures that miss it, and a stock that is still drifting."""
    problem, goal_result = solution.tried.problem, solution.found and solution.found.run.goal_result
    words = (
        "The goal is for the mean of the futures, so at its edge about half of them miss it."
        if problem.is_uncertain
        else ""
    )
    if not goal_result or not goal_result.tonnes or len(years := problem.term.years) < 2:
        return words
    first, last = (
        f"{format_number(tonnes)} t in {problem.fishery.calendar.year_in_words(years[end])}"
        for tonnes, end in zip(goal_result.tonnes.medians, (0, -1), strict=True)
    )
    median = "The median" + (", which the time plots show," if has_size_limit(problem.fishery) else "")
    what = median if problem.is_uncertain else "Fishable biomass"
    return f"{words} Only the years' average is judged. {what} goes from {first} to {last}.".strip()


def sensitivity_cautions(sensitivity: Sensitivity) -> list[str]:
    found, fishery = [], sensitivity.problem.fishery
    for parameter, runs in sensitivity.ends.items():
        for end, run in zip(sensitivity.spans[parameter], runs, strict=True):
            if why := run.failure or run.scores[sensitivity.metric.name].reason:
                found.append(
                    f"{parameter.label} at {parameter.format_with_unit(end)} has no result, so it may rank too low: "
                    f"{why}."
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
    if is_assumed and has_size_limit(fishery) and any(each.name == "release_mortality" for each in sensitivity.spans):
        found.append(
            f"For release mortality, gear is assumed to catch fish from {format_percent(GEAR_REACH)} of the lowest "
            "size limit."
        )
    return found

"""What a reader must be told beside the numbers of future years."""

import numpy as np

from whitsim.evaluation.notes.assumptions import recruitment_basis
from whitsim.evaluation.uptake import falls_short
from whitsim.model.calendar import month_in_words
from whitsim.model.engine.harvest import MOST_TAKEN
from whitsim.model.fishery import Fishery
from whitsim.model.futures.ensemble import Futures
from whitsim.model.futures.recruitment import past_of
from whitsim.model.runs import AnyRun
from whitsim.model.variables import legal_fish, spawning_words, spawns_by_weight
from whitsim.presentation.wording import listed, naming


def notes_on_futures(run: AnyRun) -> list[str]:
    fishery, found = run.fishery, []
    if fishery.past is None:
        return []
    records = fishery.past.calendar
    if run.plan.first_step is not None and run.plan.first_step < records.steps:
        found.append(
            f"This strategy also rewrites the past, from {month_in_words(records.start + run.plan.first_step)}, so its "
            f"future starts from another stock. To change only the future, begin each rule in "
            f"{month_in_words(records.end + 1)}."
        )
    if isinstance(run, Futures):
        found += _on_replicates(run)
    found += _on_recruits(fishery.past)
    steepness = "the share of young fish that still arrive when {eggs} fall{s} to a fifth of the unfished level"
    found.append(
        f"After {month_in_words(records.end)} this is a projection. It rests on {recruitment_basis(fishery)} "
        f"({spawning_words(fishery).fill(steepness)}), and on effort{', not catch,' * bool(fishery.known_catches)} "
        "repeating the mean of the last three years."
    )
    return found


def _on_recruits(fishery: Fishery) -> list[str]:
    """Of a fishery that stops at the end of its records."""
    past, words, found = past_of(fishery), spawning_words(fishery), []
    borrowing = np.flatnonzero(past.barren & (past.recruits[:, 0] > 0))
    if len(borrowing) and not (fishery.settings.one_stock and past.eggs.any()):
        regions = listed([fishery.cells.regions.names[region] for region in borrowing], 5)
        follow = f"follow the whole fishery's {words.eggs}" if past.eggs.any() else "are constant"
        none = "No fish spawn" if spawns_by_weight(fishery) else "No eggs are laid"
        found.append(f"{none} in {regions}, so future recruits there {follow}.")
    first_future = fishery.ages.first_recruits + past.entered
    if fishery.has_unfished_recruits:
        ahead = [row for row in fishery.inputs.recruitment if row.cohort >= first_future]
        if cohorts := sorted({row.cohort for row in ahead if row.recruits is not None}):
            found.append(f"The recruits listed for {naming('cohort', cohorts)} are the same in every future.")
        if cohorts := sorted({row.cohort for row in ahead if row.deviation is not None}):
            found.append(f"The deviations listed for {naming('cohort', cohorts)} apply, on top of any that are drawn.")
    elif fishery.first_cohort + len(fishery.recruits) > max(first_future, fishery.first_cohort + 1):
        found.append(
            f"Recruitment listed from the {first_future} cohort on is not used: future recruits come from {words.eggs}."
        )
    return found


def what_is_drawn(run: AnyRun) -> str:
    """For a caption; empty with no future years."""
    if run.fishery.past is None:
        return ""
    drawn = f"medians of {run.replicates:,} futures" if isinstance(run, Futures) else "a projection with no uncertainty"
    return f"After {month_in_words(run.fishery.past.calendar.end)}, the lines are {drawn}."


def projection_remarks(fishery: Fishery) -> tuple[str, ...]:
    """For a map or a graph, which show no futures but the one run."""
    end = month_in_words(fishery.recorded.calendar.end)
    return (f"After {end} it is one projection, with no uncertainty shown.",) * bool(fishery.future_years)


def _on_replicates(futures: Futures) -> list[str]:
    found = []
    for index, cap in enumerate(futures.plan.caps):
        quotas, landed = futures.quota_and_landings(index)
        if (short := falls_short(landed, quotas)[np.isfinite(quotas)]).any():
            often = f"{short.mean():.1%}" if short.mean() >= 0.001 else "under 0.1%"
            found.append(
                f"In an average future, the quota of rule {cap.rule_number} was not all taken in "
                f"{often} of the future years that it covers."
            )
    if share := futures.share_capped:
        fish = legal_fish(futures.fishery)
        found.append(
            f"In {share:.1%} of the futures the catch was at times held to {MOST_TAKEN:.0%} of a cell's {fish}."
        )
    if raised := np.mean(futures.steepness > futures.draws.steepness + 1e-12):
        found.append(
            f"In {raised:.1%} of the futures the steepness drawn was too low for the recent past, and was raised."
        )
    return [
        *found,
        f"Future figures are medians of {futures.replicates:,} futures (seed {futures.seed}), so parts need not add up "
        "to totals. Each future is compared with the baseline in the same good and bad years. A change is the median "
        "of those comparisons, so it can differ from the gap between the two medians.",
        _what_varies(futures),
    ]


def _what_varies(futures: Futures) -> str:
    """With recruitment alone, a change from the baseline can look certain to a tenth of a percent."""
    settings, draws = futures.fishery.settings, futures.draws
    varied = {
        "recruitment": settings.recruitment_sd,
        "natural mortality": settings.natural_mortality_sd,
        "steepness": settings.steepness_sd,
        "effort": settings.effort_sd,
        "survey error": settings.survey_sd and futures.plan.controls,
        "the assessment's estimates": len(draws.estimates),
    }
    if names := [name for name, varies in varied.items() if varies]:
        return f"The futures differ only in {listed(names)}, so the real doubt is wider than their bands and ranges."
    return "No spread is set that acts on this run, so its futures are all alike."

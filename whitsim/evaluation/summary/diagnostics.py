"""What a reader must be told beside a run's numbers: limits that were hit, what futures rest on, and missing values."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.biology.slices import crossing
from whitsim.evaluation.assumptions import recruitment_basis
from whitsim.evaluation.summary.evaluate import BEYOND_EFFORT, falls_short, is_comparable, uptakes
from whitsim.model.calendar import month_in_words
from whitsim.model.engine.harvest import MOST_TAKEN
from whitsim.model.fishery import SEXES, Fishery
from whitsim.model.futures.recruitment import past_of
from whitsim.model.indicators import AnyVariable, IndicatorVariable
from whitsim.model.outcome import Outcome, unchanged
from whitsim.model.replicates.ensemble import Futures
from whitsim.model.rules.closure import Closure
from whitsim.model.runs import AnyRun, single
from whitsim.model.strategy import Strategy
from whitsim.model.variables import VALUE, Period, Variable, legal_fish, spawning_words, spawns_by_weight
from whitsim.presentation.formatting import format_percent
from whitsim.presentation.wording import listed, naming

RATE_UNDER_A_LIMIT = "Under a size limit the exploitation rate is of legal fish only, and so not like the baseline's."
_NOTABLE_SHIFT = 0.05
"""A change in the mix of gears is noted once this share of a sector's effort goes from some to others."""
CellsAndFleets = tuple[Flags, Flags | None]
"""Some cells, with some fleets or None for all of them."""
_MOST_REASONS = 3


def notes(run: AnyRun) -> list[str]:
    """List the notes on a run. What went wrong or was not met comes before the standing cautions of the rules."""
    outcome = single(run)
    fishery = outcome.fishery
    warnings = [*fishery.warnings, *_idle_limits(outcome), *_capped(outcome), *_quotas(outcome)]
    standing = [*_other_gears(outcome), *outcome.plan.notes, *stopped_effort(outcome.strategy)]
    return [
        *warnings,
        *notes_on_futures(run),
        *standing,
        *(each for each in fishery.notes if each not in fishery.warnings),
    ]


def notes_apart_from_rules(run: AnyRun) -> list[str]:
    """List the notes for a page that already shows `stopped_effort` beside its rules."""
    beside_rules = stopped_effort(run.strategy)
    return [note for note in notes(run) if note not in beside_rules]


def fishery_cautions(fishery: Fishery, chosen: Flags | None = None) -> list[str]:
    """List the cautions that hold under any strategy, for the chosen cells or for all."""
    cautions = [fishery.settings.trend_note] if fishery.settings.trend_note else []
    chosen = fishery.cells.chosen() if chosen is None else chosen
    if len(cells := np.flatnonzero(fishery.cells.hypothetical & chosen)):
        names = listed([fishery.cells.in_words(cell) for cell in cells], 5)
        in_eggs = f" but counted in {spawning_words(fishery).eggs}" if fishery.cells.spawning[cells].any() else ""
        effect = (
            "these figures are a guess"
            if len(cells) == chosen.sum()
            else f"left out of biomass and exploitation{in_eggs}"
        )
        cautions.append(f"Hypothetical, so {effect}: {names}.")
    return cautions


def stopped_effort(strategy: Strategy) -> list[str]:
    """Say that closed fishing is assumed to stop.

    No assumption does more to a closure's result, and the rule's own words do not state it.
    """
    closures = {number: rule for number, rule in enumerate(strategy.rules, 1) if isinstance(rule, Closure)}
    stopping = {number: rule.displacement for number, rule in closures.items() if rule.displacement < 1}
    if not stopping:
        return []
    rest = ", beyond any share that is said to move," if any(stopping.values()) else ""
    return [
        f"The fishing that is shut out by {naming('rule', list(stopping))}{rest} is assumed to stop: it does not move "
        "to other cells or months. If fishers go elsewhere, expect less gain to the stock and less loss of catch."
    ]


def _other_gears(outcome: Outcome) -> list[str]:
    """Banning a gear that catches little in a day raises its sector's catch rate, though nobody catches more."""
    fleets, steps = outcome.fishery.fleets, slice(outcome.plan.first_step, None)
    before, after = (np.einsum("scf->f", each.effort[steps]) for each in (unchanged(outcome.fishery), outcome))

    def mix(effort: Floats, sector: str) -> Floats:
        is_counted = fleets.chosen(None, [sector]) & fleets.has_effort
        by_gear = np.bincount(fleets.gears.of_row, effort * is_counted).astype(float)
        return ratio(by_gear, by_gear.sum(), otherwise=np.nan)

    return [
        f"The {sector} catch rate changes partly because the mix of gears does, so it is not what each fisher gains."
        for sector in fleets.sectors.names
        if abs(mix(after, sector) - mix(before, sector)).sum() / 2 > _NOTABLE_SHIFT
    ]


def _quotas(outcome: Outcome) -> list[str]:
    calendar, by_rule = outcome.fishery.calendar, defaultdict(list)
    lead = "With no uncertainty, the" if outcome.fishery.past else "The"
    for uptake in uptakes(outcome):
        by_rule[uptake.rule].append(uptake)
    found = []
    for rule, years in by_rule.items():
        short = [uptake for uptake in years if uptake.reason]
        if not short:
            found.append(f"{lead} quota of rule {rule} was taken in full in every year that it covers.")
            continue
        lowest = min(short, key=lambda uptake: uptake.share)
        reasons = listed(list(dict.fromkeys(uptake.reason for uptake in short)), joiner="or")
        remedy = " To catch it, spread the quota and let effort rise (max_factor)." if BEYOND_EFFORT in reasons else ""
        found.append(
            f"{lead} quota of rule {rule} was not all taken in {len(short)} of {len(years)} years, because {reasons}. "
            f"Uptake was lowest in {calendar.year_in_words(lowest.fishing_year)}, at "
            f"{format_percent(lowest.share)}.{remedy}"
        )
    return found


def _capped(outcome: Outcome) -> list[str]:
    fishery = outcome.fishery
    capped = np.asarray(outcome.history.capped.any(axis=(2, 3)))
    places = []
    for cell in np.flatnonzero(capped.any(axis=0)):
        months = [month_in_words(month) for month in fishery.calendar.months[capped[:, cell]]]
        when = listed(months) if len(months) < 4 else f"{len(months)} months from {months[0]} to {months[-1]}"
        places.append(f"{fishery.cells.in_words(cell)} in {when}")
    if not places:
        return []
    more = f"; and {len(places) - 4} more cells" if len(places) > 4 else ""
    fish = "fully selected fish" if fishery.curves.has("selectivity") else legal_fish(fishery)
    return [
        f"The fleets would have taken over {format_percent(MOST_TAKEN)} of the {fish} in a month, and were held to "
        f"that: {'; '.join(places[:4])}{more}."
    ]


def _idle_limits(outcome: Outcome) -> list[str]:
    """Note a limit that every fish passes, or none, quoting it as typed. It is often a length in the wrong unit."""
    fishery = outcome.fishery
    regions, limits = fishery.cells.regions.of_row.tolist(), outcome.plan.size_limits
    changes = limits[np.concatenate([[True], (limits[1:] != limits[:-1]).any(axis=1)])]
    cases = {case for by_cell in changes.tolist() for case in zip(regions, by_cell, strict=True)}
    idle = defaultdict(list)
    for region, limit in sorted(cases):
        shares = [crossing(growth, limit, fishery.ages.oldest).legal_share for growth in fishery.growth[region]]
        if never := [f"{sex}s" for sex, share in zip(SEXES, shares, strict=True) if share[-1] == 0]:
            idle[limit, f"leaves no {'fish' if len(never) > 1 else never[0]} legal"].append(
                fishery.cells.regions.names[region]
            )
        elif limit and all(share[fishery.settings.recruit_age] == 1 for share in shares):
            idle[limit, "protects no fish"].append(fishery.cells.regions.names[region])
    return [
        f"A size limit of {limit:g} mm {effect} in {listed(regions, 5)}. Limits and lengths are in millimetres."
        for (limit, effect), regions in idle.items()
    ]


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
        f"({spawning_words(fishery).fill(steepness)}), and on effort{', not catch,' if fishery.known_catches else ''} "
        "repeating the mean of the last three years."
    )
    return found


def _on_recruits(fishery: Fishery) -> list[str]:
    """Say where future recruits come from, given the fishery as it stands at the end of its records."""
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
    """Say in a caption what the lines of the future years are. The text is empty if there are none."""
    if run.fishery.past is None:
        return ""
    if isinstance(run, Futures) and run.behind:
        return f"The lines are medians of {run.replicates:,} futures, from {run.behind.replicates:,} histories."
    drawn = f"medians of {run.replicates:,} futures" if isinstance(run, Futures) else "a projection with no uncertainty"
    return f"After {month_in_words(run.fishery.past.calendar.end)}, the lines are {drawn}."


def projection_remarks(fishery: Fishery) -> tuple[str, ...]:
    """Say that a map or graph shows a single projection, and not the futures."""
    end = month_in_words(fishery.recorded.calendar.end)
    return (f"After {end} it is one projection, with no uncertainty shown.",) if fishery.future_years else ()


def _on_replicates(futures: Futures) -> list[str]:
    found = []
    for index, cap in enumerate(futures.plan.quotas):
        quotas, landed = futures.quota_and_landings(index)
        if (short := falls_short(landed, quotas)[np.isfinite(quotas)]).any():
            often = format_percent(short.mean()) if short.mean() >= 0.001 else "under 0.1%"
            found.append(
                f"In an average future, the quota of rule {cap.rule_number} was not all taken in "
                f"{often} of the future years that it covers."
            )
    if share := futures.share_capped:
        fish = legal_fish(futures.fishery)
        found.append(
            f"In {format_percent(share)} of the futures the catch was at times held to {format_percent(MOST_TAKEN)} "
            f"of a cell's {fish}."
        )
    if raised := float(np.mean(futures.steepness > futures.draws.steepness + 1e-12)):
        found.append(
            f"In {format_percent(raised)} of the futures the steepness drawn was too low for the recent past, and was "
            "raised."
        )
    return [
        *found,
        f"Future figures are medians of {futures.replicates:,} futures (seed {futures.seed}), so parts need not add up "
        "to totals. Each future is compared with the baseline in the same good and bad years. A change is the median "
        "of those comparisons, so it can differ from the gap between the two medians.",
        _what_varies(futures),
    ]


def _what_varies(futures: Futures) -> str:
    """Say what differs between futures. If only recruitment does, a change can look certain to a tenth of a percent."""
    settings, draws = futures.fishery.settings, futures.draws
    varied = {
        "recruitment": settings.recruitment_sd,
        "natural mortality": settings.natural_mortality_sd,
        "steepness": settings.steepness_sd,
        "effort": settings.effort_sd,
        "survey error": settings.survey_sd and futures.plan.harvest_rules,
        "the assessment's estimates": len(draws.estimates),
        "the history that they go on from": futures.behind,
    }
    if names := [name for name, varies in varied.items() if varies]:
        return f"The futures differ only in {listed(names)}, so the real doubt is wider than their bands and ranges."
    return "No spread is set that acts on this run, so its futures are all alike."


def why_missing(
    variable: AnyVariable, runs: Sequence[Outcome], scopes: Sequence[CellsAndFleets], by: Period
) -> list[str]:
    """Say why the series of these runs have no value in places, or leave something out."""
    inputs = variable.inputs if isinstance(variable, IndicatorVariable) else (variable,)
    found = _unpriced(runs[0].fishery, scopes) if runs and VALUE in inputs else []
    if runs and any(each.needs_effort for each in inputs):
        found += without_effort(runs[0].fishery, scopes)
    if not all(is_comparable(each, run) for each in inputs for run in runs):
        found.append("Under a size limit, only legal fish are counted.")
    if runs and isinstance(variable, IndicatorVariable):

        def series_of(each: Variable) -> Floats:
            return np.column_stack([each.series(run, cells, by, fleets) for run in runs for cells, fleets in scopes])

        reasons = variable.explain(series_of, runs[0].fishery, by)[1]
        more = len(reasons) - _MOST_REASONS
        found += [*reasons[:_MOST_REASONS], *([f"Values are missing for {more} more reasons."] if more > 0 else [])]
    return found


def _fleets_in(fishery: Fishery, scopes: Sequence[CellsAndFleets]) -> Flags:
    return np.asarray(np.any([fishery.fleets.chosen() if each is None else each for _, each in scopes], axis=0))


def without_effort(fishery: Fishery, scopes: Sequence[CellsAndFleets]) -> list[str]:
    fleets = fishery.fleets
    names = [fleets.names.names[fleet] for fleet in np.flatnonzero(_fleets_in(fishery, scopes) & ~fleets.has_effort)]
    return [f"Known only by catch, so left out of effort and catch rates: {listed(names, 4)}."] if names else []


def _unpriced(fishery: Fishery, scopes: Sequence[CellsAndFleets]) -> list[str]:
    fleets, chosen = fishery.fleets, _fleets_in(fishery, scopes)
    if not (chosen & fleets.priced).any():
        return ["There is no value, because no price is given for these fleets."]
    names = [fleets.names.names[fleet] for fleet in np.flatnonzero(chosen & ~fleets.priced)]
    return [f"With no price, so left out of the value: {listed(names, 4)}."] if names else []

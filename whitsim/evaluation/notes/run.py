"""What a reader must be told beside a run's numbers."""

from collections import defaultdict

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.biology.slices import crossing
from whitsim.evaluation.notes.futures import notes_on_futures
from whitsim.evaluation.uptake import BEYOND_EFFORT, uptakes
from whitsim.model.calendar import month_in_words
from whitsim.model.engine.harvest import MOST_TAKEN
from whitsim.model.fishery import SEXES, Fishery
from whitsim.model.outcome import Outcome, unchanged
from whitsim.model.rules.closure import Closure
from whitsim.model.runs import AnyRun, single
from whitsim.model.strategy import Strategy
from whitsim.model.variables import legal_fish, spawning_words
from whitsim.presentation.wording import listed, naming

_NOTABLE_SHIFT = 0.05
"""The share of a sector's effort that goes from some gears to others."""


def notes(run: AnyRun) -> list[str]:
    """What went wrong or was not met comes first, before the standing cautions of the rules."""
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
    """For a page that has `stopped_effort` beside its rules."""
    beside_rules = stopped_effort(run.strategy)
    return [note for note in notes(run) if note not in beside_rules]


def fishery_cautions(fishery: Fishery, chosen: Flags | None = None) -> list[str]:
    """Those that hold under any strategy, for the chosen cells or all."""
    cautions = [fishery.settings.trend_note] if fishery.settings.trend_note else []
    chosen = fishery.cells.chosen() if chosen is None else chosen
    if len(cells := np.flatnonzero(fishery.cells.hypothetical & chosen)):
        names = listed([fishery.cells.in_words(cell) for cell in cells], 5)
        in_eggs = f" but counted in {spawning_words(fishery).eggs}" * bool(fishery.cells.spawning[cells].any())
        effect = (
            "these figures are a guess"
            if len(cells) == chosen.sum()
            else f"left out of biomass and exploitation{in_eggs}"
        )
        cautions.append(f"Hypothetical, so {effect}: {names}.")
    return cautions


def stopped_effort(strategy: Strategy) -> list[str]:
    """No assumption does more to a closure's result, and the rule's own words do not state it."""
    closures = {number: rule for number, rule in enumerate(strategy.rules, 1) if isinstance(rule, Closure)}
    stopping = {number: rule.displacement for number, rule in closures.items() if rule.displacement < 1}
    if not stopping:
        return []
    rest = ", beyond any share that is said to move," * any(stopping.values())
    return [
        f"The fishing that is shut out by {naming('rule', list(stopping))}{rest} is assumed to stop: it does not move "
        "to other cells or months. If fishers go elsewhere, expect less gain to the stock and less loss of catch."
    ]


def _other_gears(outcome: Outcome) -> list[str]:
    """Banning a gear that catches little in a day raises its sector's catch rate, though nobody catches more."""
    fleets, steps = outcome.fishery.fleets, slice(outcome.plan.first_step, None)
    before, after = (np.einsum("scf->f", each.effort[steps]) for each in (unchanged(outcome.fishery), outcome))

    def mix(effort: Floats, sector: str) -> Floats:
        by_gear = np.bincount(fleets.gears.of_row, effort * (fleets.chosen(None, [sector]) & fleets.has_effort)).astype(
            float
        )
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
        remedy = " To catch it, spread the quota and let effort rise (max_factor)." * (BEYOND_EFFORT in reasons)
        found.append(
            f"{lead} quota of rule {rule} was not all taken in {len(short)} of {len(years)} years, because {reasons}. "
            f"Uptake was lowest in {calendar.year_in_words(lowest.fishing_year)}, at {lowest.share:.1%}.{remedy}"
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
        f"The fleets would have taken over {MOST_TAKEN:.0%} of the {fish} in a month, and were held to that: "
        f"{'; '.join(places[:4])}{more}."
    ]


def _idle_limits(outcome: Outcome) -> list[str]:
    """A limit that every fish passes, or none, is often a length in the wrong unit."""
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

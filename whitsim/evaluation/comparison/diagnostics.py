"""What a comparison of strategies covers, and the cautions that limit it."""

from whitsim.evaluation.areas import areas_of, cells_of, region_label
from whitsim.evaluation.assumptions import recruitment_basis
from whitsim.evaluation.comparison.evaluate import PerformanceTable, StrategyComparison
from whitsim.evaluation.reference_points import target_and_limit
from whitsim.model.calendar import month_in_words
from whitsim.model.engine.harvest import MOST_TAKEN
from whitsim.model.fishery import Fishery
from whitsim.model.variables import legal_fish, recruits_follow_spawning, spawning_words
from whitsim.presentation.formatting import format_percent
from whitsim.presentation.wording import listed

_FEW_FUTURES = 100
_NOTABLE_RISK = 0.1
"""The common standard is to stay above the limit nine times in ten."""


def comparison_cautions(comparison: StrategyComparison, *own: str, of_stock: bool = True) -> list[str]:
    """List likely mistakes in the inputs, then a finding's own cautions, those on strategies, and the standing ones."""
    table = comparison.table
    found = [*(_depleted_regions(comparison) if of_stock else ()), *_rules_in_the_past(table), *_capped(table)]
    return [
        *comparison.fishery.warnings,
        *own,
        *found,
        *few_futures(table.replicates),
        _basis(table),
        *filter(None, [comparison.fishery.settings.notice]),
    ]


def comparison_in_words(comparison: StrategyComparison) -> str:
    """Say what is compared, as in "Whole fishery, long term (2011–12 to 2019–20), 1,000 futures"."""
    if comparison.is_uncertain:
        runs = f"{comparison.table.replicates:,} futures"
    else:
        runs = "a single run" if comparison.fishery.past else "a replay of the recorded years"
    term = comparison.term
    return f"{comparison.region or 'Whole fishery'}, {term.label.lower()} ({term.span(comparison.fishery)}), {runs}"


def few_futures(replicates: int) -> list[str]:
    words = f"With only {replicates} futures, the chances and the errors are themselves rough."
    return [words] if 1 < replicates < _FEW_FUTURES else []


def status_in_words(fishery: Fishery, region: str) -> str:
    target, limit = target_and_limit(fishery, cells_of(fishery, region))
    eggs = spawning_words(fishery).eggs
    return f"The target is {format_percent(target)} of unfished {eggs} and the limit {format_percent(limit)}."


def _basis(table: PerformanceTable) -> str:
    fishery = table.fishery
    basis = recruitment_basis(fishery)
    if table.replicates > 1:
        return f"All of this rests on {basis} and assumed spreads, which the Monte Carlo error does not cover."
    if fishery.past:
        return f"A single run has no uncertainty, so it gives no chances. It rests on {basis}."
    fixed = spawning_words(fishery).fill(", and more {eggs} bring{s} no more recruits")
    recruits = "" if recruits_follow_spawning(fishery) else fixed
    rests = "It rests" if fishery.has_unfished_recruits else "Unfished levels rest"
    return f"A replay of the recorded years gives no chances{recruits}. {rests} on {basis}."


def _depleted_regions(comparison: StrategyComparison) -> list[str]:
    """Name the regions that fall under the limit while the whole fishery's figure does not show it.

    Every strategy under which a region does so is named, or the one that is named would seem to be the cause.
    """
    if comparison.region:
        return []
    name, least = ("under_limit_ever", _NOTABLE_RISK) if comparison.is_uncertain else ("years_under_limit", 0)
    found, names, wholes = [], comparison.table.names, [each.value or 0 for each in comparison.scores(name)]
    words = spawning_words(comparison.fishery)
    for region in (each for each in areas_of(comparison.fishery) if f"{name}:{each}" in comparison.metrics):
        shares = [each.value or 0 for each in comparison.scores(f"{name}:{region}")]
        if any(share > least >= whole for share, whole in zip(shares, wholes, strict=True)):
            worst_first = sorted(zip(shares, names, strict=True), key=lambda pair: -pair[0])
            (most, worst), *others = (pair for pair in worst_first if pair[0] > least)
            first = f"{format_percent(most, 0)} of {'futures' if comparison.is_uncertain else 'years'} with {worst}"
            each = listed([first, *(f"{format_percent(share, 0)} with {strategy}" for share, strategy in others)], 8)
            found.append(
                f"{words.eggs.capitalize()} in {region_label(comparison.fishery, region)} fall{words.s} under the "
                f"limit in {each}. The fishery's total can hide this."
            )
    return found


def _rules_in_the_past(table: PerformanceTable) -> list[str]:
    if table.fishery.past is None:
        return []
    records = table.fishery.past.calendar
    rows = zip(table.names, table.performances, strict=True)
    early = [
        name
        for name, performance in rows
        if performance.first_step is not None and performance.first_step < records.steps
    ]
    if not early:
        return []
    return [
        f"Rules also act on the recorded years in {listed(early, 4)}, so the future starts from another stock and "
        f"the first years' cost is missed. To compare fairly, begin each in {month_in_words(records.end + 1)}."
    ]


def _capped(table: PerformanceTable) -> list[str]:
    names = [name for name, performance in zip(table.names, table.performances, strict=True) if performance.is_capped]
    if not names:
        return []
    fish = legal_fish(table.fishery)
    return [
        f"Under {listed(names, 4)}, the catch was at times held to {format_percent(MOST_TAKEN)} of a cell's {fish}."
    ]

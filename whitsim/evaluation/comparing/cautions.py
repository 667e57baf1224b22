"""What limits a comparison of strategies."""

from whitsim.evaluation.areas import areas_of, cells_of, region_label
from whitsim.evaluation.comparing.standings import Standings, View
from whitsim.evaluation.notes.assumptions import recruitment_basis
from whitsim.evaluation.reference_points import target_and_limit
from whitsim.model.calendar import month_in_words
from whitsim.model.engine.harvest import MOST_TAKEN
from whitsim.model.fishery import Fishery
from whitsim.model.variables import legal_fish, recruits_follow_spawning, spawning_words
from whitsim.presentation.wording import listed

_FEW_FUTURES = 100
_NOTABLE_RISK = 0.1
"""The common standard is to stay above the limit nine times in ten."""


def cautions_on(view: View, *own: str, of_stock: bool = True) -> list[str]:
    """Likely mistakes in the inputs first, then a view's own cautions, those on strategies, and the standing ones."""
    standings = view.standings
    found = [*(_depleted(view) if of_stock else ()), *_head_starts(standings), *_capped(standings)]
    return [
        *view.fishery.warnings,
        *own,
        *found,
        *few_futures(standings.replicates),
        _footing(standings),
        *filter(None, [view.fishery.settings.notice]),
    ]


def few_futures(replicates: int) -> list[str]:
    words = f"With only {replicates} futures, the chances and the errors are themselves rough."
    return [words] if 1 < replicates < _FEW_FUTURES else []


def status_in_words(fishery: Fishery, region: str) -> str:
    target, limit = target_and_limit(fishery, cells_of(fishery, region))
    eggs = spawning_words(fishery).eggs
    return f"The target is {100 * target:.3g}% of unfished {eggs} and the limit {100 * limit:.3g}%."


def _footing(standings: Standings) -> str:
    fishery = standings.fishery
    basis = recruitment_basis(fishery)
    if standings.replicates > 1:
        return f"All of this rests on {basis} and assumed spreads, which the Monte Carlo error does not cover."
    if fishery.past:
        return f"A single run has no uncertainty, so it gives no chances. It rests on {basis}."
    recruits = spawning_words(fishery).fill(", and more {eggs} bring{s} no more recruits")
    recruits *= not recruits_follow_spawning(fishery)
    rests = "It rests" if fishery.has_unfished_recruits else "Unfished levels rest"
    return f"A replay of the recorded years gives no chances{recruits}. {rests} on {basis}."


def _depleted(view: View) -> list[str]:
    """Regions that fall under the limit while the whole fishery's figure does not show it.

    Every strategy under which the region does so is named, or the one that is named would seem to be the cause.
    """
    if view.region:
        return []
    name, least = ("under_limit_ever", _NOTABLE_RISK) if view.is_uncertain else ("years_under_limit", 0)
    found, names, wholes = [], view.standings.names, [each.value or 0 for each in view.scores(name)]
    words = spawning_words(view.fishery)
    for region in (each for each in areas_of(view.fishery) if f"{name}:{each}" in view.metrics):
        shares = [each.value or 0 for each in view.scores(f"{name}:{region}")]
        if any(share > least >= whole for share, whole in zip(shares, wholes, strict=True)):
            worst_first = sorted(zip(shares, names, strict=True), key=lambda pair: -pair[0])
            (most, worst), *others = (pair for pair in worst_first if pair[0] > least)
            first = f"{most:.0%} of {'futures' if view.is_uncertain else 'years'} with {worst}"
            each = listed([first, *(f"{share:.0%} with {strategy}" for share, strategy in others)], 8)
            found.append(
                f"{words.eggs.capitalize()} in {region_label(view.fishery, region)} fall{words.s} under the limit in "
                f"{each}. The fishery's total can hide this."
            )
    return found


def _head_starts(standings: Standings) -> list[str]:
    if standings.fishery.past is None:
        return []
    records = standings.fishery.past.calendar
    rows = zip(standings.names, standings.cards, strict=True)
    early = [name for name, card in rows if card.first_step is not None and card.first_step < records.steps]
    if not early:
        return []
    return [
        f"Rules also act on the recorded years in {listed(early, 4)}, so the future starts from another stock and "
        f"the first years' cost is missed. To compare fairly, begin each in {month_in_words(records.end + 1)}."
    ]


def _capped(standings: Standings) -> list[str]:
    names = [name for name, card in zip(standings.names, standings.cards, strict=True) if card.is_capped]
    if not names:
        return []
    fish = legal_fish(standings.fishery)
    return [f"Under {listed(names, 4)}, the catch was at times held to {MOST_TAKEN:.0%} of a cell's {fish}."]

"""What must be known before a converged fit is used, and goes with it when it is."""

from whitsim.fitting.assessment.blunders import far_off
from whitsim.fitting.assessment.fit import Fit
from whitsim.fitting.assessment.indicators import shown
from whitsim.fitting.assessment.places import last_year, whole
from whitsim.model.building import build_fishery
from whitsim.model.editing.rows import with_settings
from whitsim.model.fishery import Fishery
from whitsim.model.notices import DOUBTFUL
from whitsim.model.outcome import unchanged
from whitsim.model.variables import BIOMASS
from whitsim.presentation.wording import listed

VAGUE = 4
"""The ratio of the ends of the last year's biomass interval."""
_MOSTLY_UNSEEN = 0.8


def is_vague(fit: Fit) -> bool:
    _, low, high = shown(fit, BIOMASS, whole(fit.layout.base))[:, last_year(fit)]
    return bool(high > VAGUE * low)


def unseen_fleets(fit: Fit) -> tuple[list[str], float]:
    """Those that land fish but whose catchability no observed catch bears on, and their share of the fitted catch."""
    base = fit.layout.base
    seen = base.fleets.makeup[fit.seen.entries[1:]].any(axis=0)
    if seen.all():
        return [], 0.0
    landed = unchanged(fit.fishery).fleet_catch_t.sum(axis=(0, 1))
    unseen = [fleet for fleet, is_seen in enumerate(seen) if not is_seen and landed[fleet] > 0]
    return [base.fleets.names.names[each] for each in unseen], float(landed[unseen].sum() / landed.sum())


def unseen_in_words(fit: Fit) -> list[str]:
    names, share = unseen_fleets(fit)
    if not names:
        return []
    amount = "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"
    return [
        f"No catch was observed for {listed(names, 4)}, so catchability there is as given, not estimated. It makes "
        f"{amount} of the whole fitted catch, and an error in it goes into the size of the stock."
    ]


def grave_doubts(fit: Fit) -> list[str]:
    """As clauses."""
    tests = {
        "it is far from the observed catch": bool(far_off(fit)),
        "the size of the stock is hardly determined": is_vague(fit),
        "most of its catch is by fleets with none observed": unseen_fleets(fit)[1] > _MOSTLY_UNSEEN,
    }
    return [clause for clause, holds in tests.items() if holds]


def with_doubts_noticed(fishery: Fishery, doubts: list[str]) -> Fishery:
    """The notice is on every result of the fishery, long after the fit's cautions are out of sight."""
    if not doubts:
        return fishery
    return build_fishery(
        with_settings(fishery.inputs, notice=f"{DOUBTFUL} {'; '.join(doubts)}. {fishery.settings.notice}")
    )

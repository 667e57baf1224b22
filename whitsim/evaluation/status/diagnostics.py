"""The cautions on reference points: an MSY that is doubtful, and a yield curve whose peak is flat."""

from collections.abc import Sequence

import numpy as np

from whitsim.evaluation.assumptions import recruitment_basis
from whitsim.evaluation.periods import years_in_words
from whitsim.evaluation.reference_points import ReferencePoints
from whitsim.evaluation.status.evaluate import NEAR_PEAK, StockStatus
from whitsim.model.fishery import Fishery
from whitsim.presentation.formatting import format_exact, format_fixed, format_percent, round_significant
from whitsim.presentation.wording import listed

FLAT = 2
"""A peak is flat if the most effort that gives nearly MSY is this many times the least."""


def reference_cautions(fishery: Fishery, areas: Sequence[StockStatus]) -> list[str]:
    found = [f"All of this rests on {recruitment_basis(fishery)}, and MSY most of all."]
    if histories := fishery.histories:
        low, high = (format_percent(each, 0) for each in np.quantile(histories.depletion, [0.05, 0.95]))
        found.insert(
            0,
            f"These figures are of one central history. In 90% of the {len(histories):,} histories, {low} to {high} of "
            "the unfished stock is left, and each has its own size and so its own MSY.",
        )
    found += [
        f"MSY in {area.name} is doubtful: {why}." for area in areas[1:] if (why := why_msy_is_doubtful(area.points))
    ]
    flat = []
    for area in areas:
        if area.points.credible_msy and (near := area.near_peak) and near[1] >= FLAT * near[0]:
            factors = " to ".join(format_exact(round_significant(factor, 2)) for factor in near)
            effort = effort_in_words(fishery, area.points)
            flat.append(f"{area.points.region or 'the whole fishery'} ({factors} times the {effort})")
    if flat:
        found.append(
            "The peak is flat, so the effort at MSY is poorly fixed: the catch is within "
            f"{format_percent(1 - NEAR_PEAK)} of it in {listed(flat, 4)}."
        )
    return [*fishery.warnings, *found, *filter(None, [fishery.settings.trend_note, fishery.settings.notice])]


def why_msy_is_doubtful(points: ReferencePoints) -> str:
    """Give the reasons why MSY should not be trusted. The text is empty if there are none."""
    reasons = []
    if points.msy and points.msy_leaves_few_eggs:
        share = format_percent(points.msy.eggs / points.unfished.eggs)
        reasons.append(f"it would leave only {share} of the unfished spawning output")
    if points.msy and points.msy_exceeds_catches:
        times = format_fixed(points.msy.catch_t / points.largest_catch_t, 1)
        reasons.append(f"it is {times} times the largest catch of any recorded year")
    return " and ".join(reasons)


def effort_in_words(fishery: Fishery, points: ReferencePoints) -> str:
    """Name the effort that the factors multiply."""
    if points.last_years_fished is None:
        return "recent effort"
    return f"effort of {years_in_words(fishery.calendar, points.last_years_fished)}"

"""What an assessment can estimate from a fishery's data, and what it estimates unless it is told."""

from typing import get_args

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.assessment.data import AssessmentOptions, EstimateChoice, Observations
from whitsim.fitting.assessment.selectivity import sampled_fleets, selectivity_rows
from whitsim.model.building.fishing import surveys
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import OnTheCurve
from whitsim.model.provenance import origins
from whitsim.model.variables import has_size_limit

ALREADY_FISHED = 0.25
"""A stock was probably fished before the records if the first year's catch is over this share of the mean."""
_OF_A_LOGBOOK: tuple[EstimateChoice, ...] = ("catchability", "cell_factor", "month_selectivity", "male_selectivity")


def known_catch_by_year(fishery: Fishery) -> Floats:
    by_year = np.zeros(fishery.recorded_years)
    if known := fishery.known_catches:
        rows, entries = np.unique(known.row_of, return_index=True)
        np.add.at(by_year, entries[rows >= 0] // known.row_of[0].size // 12, known.catch_t)
    return by_year


def was_already_fished(fishery: Fishery) -> bool:
    catches = known_catch_by_year(fishery)
    return bool(catches[0] > ALREADY_FISHED * catches.mean() if catches.any() else fishery.effort[:12].any())


def obstacles(fishery: Fishery, observations: Observations) -> dict[EstimateChoice, str]:
    """Say why each thing that cannot be estimated from these data cannot."""
    found: dict[EstimateChoice, str] = {}
    has_samples = bool(observations.compositions or len(observations.counts))
    if not observations.has_logbook:
        found |= dict.fromkeys(_OF_A_LOGBOOK, "it needs a logbook of monthly catches with their effort")
    if not has_samples:
        found["deviations"] = found["selectivity"] = "it needs ages or lengths"
    elif not sampled_fleets(fishery, observations):
        found["selectivity"] = "the fleets that were sampled have a schedule, or were sampled only together"
    if not fishery.settings.recruitment_sd:
        found["deviations"] = "recruitment_sd is 0"
    if not fishery.effort[:12].any():
        found["start_depletion"] = "a depleted start scales the first year's fishing, and that year has none"
    if fishery.has_unfished_recruits:
        found["recruitment"] = "these recruits come from spawners; estimate unfished_recruits and deviations"
    else:
        found |= dict.fromkeys(get_args(OnTheCurve), "this fishery lists its recruits, and has no unfished_recruits")
    return found


def usual_estimates(fishery: Fishery, observations: Observations) -> tuple[EstimateChoice, ...]:
    """Choose what the data should determine. Natural mortality and cell factors are estimated only on request."""
    wanted: list[EstimateChoice] = ["recruitment", "unfished_recruits", "deviations"]
    # An index alone cannot tell a small, unfished start from a large, depleted one.
    if (observations.compositions or len(observations.counts)) and was_already_fished(fishery):
        wanted.append("start_depletion")
    if observations.compositions and _is_selectivity_unknown(fishery, observations):
        wanted.append("selectivity")
    wanted += ["catchability", "month_selectivity", "male_selectivity"]
    ruled_out = obstacles(fishery, observations)
    return tuple(name for name in wanted if name not in ruled_out)


def _is_selectivity_unknown(fishery: Fishery, observations: Observations) -> bool:
    """A published curve is kept, and a size limit stands for the curve of a fleet that has none."""
    is_published = any(
        each.status in ("published", "observed") and (not each.part or "selectivity" in each.part.lower())
        for each in origins(fishery.inputs, ["curves"])
    )
    for fleet in sampled_fleets(fishery, observations):
        if selectivity_rows(fishery, fleet) or selectivity_rows(fishery, None):
            if not is_published:
                return True
        elif not has_size_limit(fishery) or (fleet is not None and surveys(fishery.fleets)[fleet]):
            return True
    return False


def with_estimates_chosen(
    fishery: Fishery, options: AssessmentOptions, observations: Observations
) -> AssessmentOptions:
    """Fill in the usual choice, or check the user's own."""
    if options.estimate is None:
        return options.model_copy(update={"estimate": usual_estimates(fishery, observations)})
    for name, cause in obstacles(fishery, observations).items():
        if name in options.estimate:
            raise InputError(f"{name} cannot be estimated here: {cause}", "estimate")
    return options

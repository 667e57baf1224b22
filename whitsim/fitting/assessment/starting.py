"""Starting values found from the catches and effort."""

from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.fitting.assessment.groups import summed
from whitsim.fitting.assessment.layout import Layout, parameters_of, recruits_by_cohort, with_recruits
from whitsim.fitting.assessment.observations import Observations, has_sex_ratios
from whitsim.fitting.assessment.options import Options
from whitsim.fitting.assessment.predictions import at
from whitsim.model.building import build_fishery
from whitsim.model.engine.harvest import nominal_f
from whitsim.model.fishery import Fishery

_ROUNDS = 6


def starting_fishery(fishery: Fishery, options: Options, seen: Observations) -> Fishery:
    """With every estimated cohort listed, and from the data if the options say so.

    Recruitment and selectivity are then level, fishing matches natural mortality, and each fleet and cell lands
    about what it did.
    """
    inputs, recruits = replace(fishery.inputs, covariance=()), recruits_by_cohort(fishery)
    if "recruitment" in options.estimate:
        inputs = with_recruits(
            fishery, recruits if options.start == "fishery" else 0 * recruits + recruits.mean(axis=0)
        )
    if options.start == "fishery":
        return build_fishery(inputs)
    parameters = parameters_of(fishery, options, seen)
    months = {each.month for each in parameters if each.month}
    own = fishery.settings.month_selectivity
    reference = next((own[month - 1] for month in _fished_months(fishery, seen) if month not in months), 1.0)
    level = {"month_selectivity": tuple(reference if month in months else each for month, each in enumerate(own, 1))}
    # With no sex ratios, the fishery's own value is the best that is known, and a penalty holds the estimate near it.
    is_told = has_sex_ratios(fishery, options) and any(each.kind == "male_selectivity" for each in parameters)
    males = {"male_selectivity": 1.0} if is_told else {}
    base = build_fishery(replace(inputs, settings=inputs.settings.model_copy(update=level | males)))
    layout = Layout(base, parameters_of(base, options, seen), ())
    return build_fishery(layout.inputs(_matching_catches(layout, seen)))


def _fished_months(fishery: Fishery, seen: Observations) -> list[int]:
    return sorted({(fishery.calendar.start + step) % 12 + 1 for step in np.unique(seen.entries[0]).tolist()})


def _matching_catches(layout: Layout, seen: Observations) -> Floats:
    base, (_, cells, fleets) = layout.base, seen.entries
    vector, by_fleet, by_cell = np.zeros(len(layout)), layout.of_kind("catchability"), layout.of_kind("recruitment")
    own_fleets = np.array([layout.parameters[index].fleet for index in by_fleet], dtype=np.int64)
    own_cells = np.array([layout.parameters[index].cell for index in by_cell], dtype=np.int64)
    # A fleet with no observed catch cannot be scaled, and might alone fish harder than is aimed at.
    pressure = nominal_f(base, base.effort).mean(axis=0) * (summed(fleets, seen.catch_t, len(base.fleets)) > 0)
    landed = summed(cells, seen.catch_t, len(base.cells))
    for _ in range(_ROUNDS):
        if by_fleet:
            yearly = 12 * (pressure * layout.factors(base, vector[:, None]).fleets[..., 0]).sum(axis=1)
            vector[by_fleet] += np.log(base.settings.natural_mortality / np.average(yearly, weights=landed))
        expected = np.exp(at(layout, seen, vector)[0].catch[:, 0])
        short = _bounded(landed, summed(cells, expected, len(base.cells)))
        vector[by_cell] += np.log(short)[own_cells]
        sums = (summed(fleets, each, len(base.fleets)) for each in (seen.catch_t, expected * short[cells]))
        vector[by_fleet] += np.log(_bounded(*sums))[own_fleets]
    return vector


def _bounded(observed: Floats, expected: Floats) -> Floats:
    return np.where(observed > 0, np.clip(ratio(observed, expected, otherwise=1), 1e-4, 1e4), 1)

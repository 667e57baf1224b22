"""The values that the search for an assessment's estimates starts from. They are worked out from the data."""

from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.fitting.assessment.choices import known_catch_by_year
from whitsim.fitting.assessment.data import AssessmentOptions, Observations, group_sums, has_sex_ratios
from whitsim.fitting.assessment.models import AssessmentLikelihood, blocks_for, predict, predictions_at
from whitsim.fitting.assessment.parameters import (
    MOST_DEPLETION,
    ParameterLayout,
    cohorts_of,
    median_deviation,
    parameters_of,
    recruits_by_cohort,
    with_deviations,
    with_recruits,
)
from whitsim.fitting.assessment.selectivity import curves_to_start_from
from whitsim.model.building import build_fishery
from whitsim.model.editing.rows import with_settings
from whitsim.model.engine import History
from whitsim.model.engine.harvest import nominal_f
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import Inputs
from whitsim.model.outcome import unchanged
from whitsim.progress import Progress

_STARTING_ROUNDS = 6
_SIZES = np.geomspace(1, 600, 14)
"""The unfished biomasses that are tried, as multiples of the largest year's catch."""
_DEPLETIONS = (0.8, 0.3)


def starting_fishery(
    fishery: Fishery, options: AssessmentOptions, observations: Observations, progress: Progress = lambda _: None
) -> Fishery:
    """Return the fishery that the search starts from, with every estimated cohort listed.

    When a logbook starts from the data, recruitment and selectivity are level, fishing mortality equals natural
    mortality, and each fleet and cell lands about what it did.
    """
    inputs, recruits = replace(fishery.inputs, covariance=(), histories=()), recruits_by_cohort(fishery)
    estimate = options.estimate or ()
    if "selectivity" in estimate:
        inputs = replace(inputs, curves=curves_to_start_from(fishery, observations, options.start == "data"))
    if "deviations" in estimate:
        inputs = with_deviations(fishery, inputs, dict.fromkeys(cohorts_of(fishery)[1:], median_deviation(fishery)))
    if "start_depletion" in estimate:
        inputs = with_settings(inputs, start_depletion=min(fishery.settings.start_depletion, MOST_DEPLETION))
    if "recruitment" in estimate:
        level = recruits if options.start == "fishery" else 0 * recruits + recruits.mean(axis=0)
        inputs = replace(inputs, recruitment=with_recruits(fishery, level).recruitment)
    if options.start == "data" and observations.has_logbook:
        base = _fitting_the_logbook(fishery, inputs, options, observations)
    else:
        base = build_fishery(inputs)
    if "unfished_recruits" in estimate and len(observations.landed[0]):
        return _of_the_best_size(base, options, observations, progress)
    return base


def _of_the_best_size(
    base: Fishery, options: AssessmentOptions, observations: Observations, progress: Progress
) -> Fishery:
    """Try stocks from too small to land the catches to too large to feel them, whatever size the fishery was given."""
    layout = ParameterLayout(base, parameters_of(base, options, observations), ())
    unfished_t = unchanged(build_fishery(with_settings(base.inputs, start_depletion=1.0))).total_biomass_t[0].sum()
    largest_t = max(
        known_catch_by_year(base).max(), group_sums(observations.entries[0] // 12, observations.catch_t, 1).max()
    )
    depletions = (
        _DEPLETIONS
        if layout.of_kind("start_depletion") and options.start == "data"
        else (base.settings.start_depletion,)
    )
    vectors = np.zeros((len(layout), len(depletions) * len(_SIZES)))
    vectors[layout.of_kind("unfished_recruits")] = np.log(np.tile(_SIZES, len(depletions)) * largest_t / unfished_t)
    # A logbook's catch stays as it was if catchability falls as the stock grows.
    vectors[layout.of_kind("catchability")] = -vectors[layout.of_kind("unfished_recruits")]
    vectors[layout.of_kind("start_depletion")] = np.log(
        np.repeat(depletions, len(_SIZES)) / base.settings.start_depletion
    )
    return build_fishery(layout.inputs(best_of(layout, observations, options, vectors, progress)))


def best_of(
    layout: ParameterLayout, observations: Observations, options: AssessmentOptions, vectors: Floats, progress: Progress
) -> Floats:
    """Return the vector that fits the data best, of some that have the same curves and movement [element, vector]."""
    likelihood, fishery = AssessmentLikelihood(layout, observations, options), layout.rebuilt(vectors[:, 0])
    objectives = np.empty(vectors.shape[1])

    def work(span: slice, report: Progress) -> History:
        report(0)
        predicted, history = predict(layout, observations, fishery, vectors[:, span])
        objectives[span] = [
            likelihood.objective(np.zeros(len(layout)), predicted.of(each)) for each in range(span.stop - span.start)
        ]
        return history

    blocks_for(fishery, observations).run(len(objectives), work, progress)
    return np.asarray(vectors[:, np.nan_to_num(objectives, nan=np.inf).argmin()])


def _fitting_the_logbook(
    fishery: Fishery, inputs: Inputs, options: AssessmentOptions, observations: Observations
) -> Fishery:
    parameters = parameters_of(fishery, options, observations)
    months = {each.month for each in parameters if each.month}
    own = fishery.settings.month_selectivity
    reference = next((own[month - 1] for month in _fished_months(fishery, observations) if month not in months), 1.0)
    level = {"month_selectivity": tuple(reference if month in months else each for month, each in enumerate(own, 1))}
    # With no sex ratios, the fishery's own value is the best that is known, and a penalty holds the estimate near it.
    is_told = has_sex_ratios(fishery, options) and any(each.kind == "male_selectivity" for each in parameters)
    males = {"male_selectivity": 1.0} if is_told else {}
    # Known catches could empty a stock of the wrong size, so they are put back only once it is large enough for them.
    nothing = tuple(row.model_copy(update={"catch_t": 0.0}) for row in inputs.removals)
    base = build_fishery(replace(inputs, settings=inputs.settings.model_copy(update=level | males), removals=nothing))
    layout = ParameterLayout(base, parameters_of(base, options, observations), ())
    vector = _matching_catches(layout, observations)
    if sizes := layout.of_kind("recruitment") + layout.of_kind("unfished_recruits"):
        larger = np.log1p(sum(row.catch_t for row in inputs.removals) / observations.catch_t.sum())
        vector[sizes] += larger
        vector[layout.of_kind("catchability")] -= larger
    return build_fishery(replace(layout.inputs(vector), removals=inputs.removals))


def _fished_months(fishery: Fishery, observations: Observations) -> list[int]:
    return sorted({(fishery.calendar.start + step) % 12 + 1 for step in np.unique(observations.entries[0]).tolist()})


def _matching_catches(layout: ParameterLayout, observations: Observations) -> Floats:
    base, (_, cells, fleets) = layout.base, observations.entries
    vector, by_fleet, by_cell = np.zeros(len(layout)), layout.of_kind("catchability"), layout.of_kind("recruitment")
    own_fleets = np.array([layout.parameters[index].fleet for index in by_fleet], dtype=np.int64)
    own_cells = np.array([layout.parameters[index].cell for index in by_cell], dtype=np.int64)
    # A fleet with no observed catch cannot be scaled, and might alone fish harder than is aimed at.
    fishing = nominal_f(base, base.effort).mean(axis=0) * (
        group_sums(fleets, observations.catch_t, len(base.fleets)) > 0
    )
    landed = group_sums(cells, observations.catch_t, len(base.cells))
    for _ in range(_STARTING_ROUNDS):
        if by_fleet:
            yearly = 12 * (fishing * layout.factors(base, vector[:, None]).fleets[..., 0]).sum(axis=1)
            vector[by_fleet] += np.log(base.settings.natural_mortality / np.average(yearly, weights=landed))
        expected = np.exp(predictions_at(layout, observations, vector)[0].catch[:, 0])
        short = _bounded(landed, group_sums(cells, expected, len(base.cells)))
        vector[by_cell] += np.log(short)[own_cells]
        if by_stock := layout.of_kind("unfished_recruits"):
            short[:] = _bounded(landed.sum(keepdims=True), expected.sum(keepdims=True))
            vector[by_stock] += np.log(short[0])
        sums = (group_sums(fleets, each, len(base.fleets)) for each in (observations.catch_t, expected * short[cells]))
        vector[by_fleet] += np.log(_bounded(*sums))[own_fleets]
    return vector


def _bounded(observed: Floats, expected: Floats) -> Floats:
    return np.where(observed > 0, np.clip(ratio(observed, expected, otherwise=1), 1e-4, 1e4), 1)

"""Checks that fit the assessment again: a likelihood profile of natural mortality, and a retrospective analysis."""

from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.assessment.fit import AssessmentFit, last_year, refit_assessment
from whitsim.model.engine import History
from whitsim.model.fishery import Fishery
from whitsim.model.variables import BIOMASS, EXPLOITATION_RATE
from whitsim.presentation.formatting import round_significant
from whitsim.progress import Progress

_FACTORS = ((0.9, 0.75, 0.5), (1.1, 1.25, 1.5))
"""The multiples of natural mortality that are tried. They run outward, so that each fit starts from its neighbour's."""
_MOST_PEELS, _LEAST_YEARS = 5, 3


@dataclass(frozen=True)
class MortalityProfile:
    points: dict[float, list[float]]
    """At each natural mortality: the objective, its weighted parts, and the last biomass and exploitation rate."""
    failed: list[float]
    """The values at which the fit did not converge."""


def profile_mortality(fit: AssessmentFit, progress: Progress) -> MortalityProfile:
    """Fit the whole assessment again at each of several values of natural mortality."""
    assumed = fit.layout.base.settings.natural_mortality
    points, failed = {assumed: _profile_point(fit)}, list[float]()
    vectors = {assumed: fit.vector}

    def visit(start: AssessmentFit, value: float) -> AssessmentFit:
        value, done = round_significant(min(max(value, 0.01), 20), 3), len(points) + len(failed) - 1
        if value in points or value in failed:
            return start
        found = refit_assessment(
            start, lambda share: progress((done + share) / 7), natural_mortality=value, guess=_guess(vectors, value)
        )
        if not found.converged:
            failed.append(value)
            return start
        points[value], vectors[value] = _profile_point(found), found.vector
        return found

    for factors in _FACTORS:
        nearest = fit
        for factor in factors:
            nearest = visit(nearest, assumed * factor)
    values = sorted(points)
    if 0 < (best := int(np.argmin([points[each][0] for each in values]))) < len(values) - 1:
        around = values[best - 1 : best + 2]
        curve, slope, _ = np.polyfit(around, [points[each][0] for each in around], 2)
        visit(fit, -slope / (2 * curve))
    return MortalityProfile(points, failed)


def _guess(vectors: dict[float, Floats], value: float) -> Floats:
    """Estimates move smoothly with natural mortality, so a curve through the nearest fits saves rounds."""
    nearest = sorted(vectors, key=lambda each: abs(each - value))[:3]
    return np.asarray(np.polyfit(np.array(nearest) - value, [vectors[each] for each in nearest], len(nearest) - 1)[-1])


def _profile_point(fit: AssessmentFit) -> list[float]:
    """Return the objective and its weighted parts, and then the last year's biomass and exploitation rate."""
    options, parts, cells = fit.options, fit.likelihood.log_likelihoods(fit.expected), fit.layout.base.cells.chosen()
    weighted = [
        -options.catch_weight * parts["catch"],
        -options.age_weight * parts["ages"],
        -options.sex_weight * parts["sexes"],
    ]
    latest = [each.series(fit.history, cells, "year")[last_year(fit), 0] for each in (BIOMASS, EXPLOITATION_RATE)]
    return [fit.objective, *weighted, fit.objective - sum(weighted), *latest]


@dataclass(frozen=True, eq=False)
class Peel:
    years: int
    """How many fishing years' observations are kept."""
    history: History | None
    """None if its fit did not converge."""


def years_to_keep(fishery: Fishery, first_step: int, last_step: int) -> range:
    """Return how many years each peel keeps, given the steps of the first and last catches."""
    years = min(last_step // 12 + 1, fishery.calendar.steps // 12)
    kept = range(years - 1, max(years - 1 - _MOST_PEELS, first_step // 12 + _LEAST_YEARS - 1), -1)
    if not kept:
        raise InputError(f"a retrospective analysis needs catches in at least {_LEAST_YEARS + 1} fishing years")
    return kept


def retrospective(fit: AssessmentFit, progress: Progress) -> list[Peel]:
    """Fit again without the last year's observations, then without the last two years', and so on."""
    steps, peels = fit.observations.entries[0], list[Peel]()
    kept = years_to_keep(fit.layout.base, int(steps.min()), int(steps.max()))
    for years in kept:
        found = refit_assessment(fit, lambda share: progress((len(peels) + share) / len(kept)), steps=12 * years)
        peels.append(Peel(years, found.history if found.converged else None))
    return peels

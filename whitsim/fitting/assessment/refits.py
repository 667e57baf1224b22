"""Checks that fit the assessment again: likelihood profiles, and a retrospective analysis."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.assessment.fit import AssessmentFit, last_year, refit_assessment
from whitsim.model.engine import History
from whitsim.model.fishery import Fishery
from whitsim.model.variables import BIOMASS, DEPLETION, EXPLOITATION_RATE, Variable
from whitsim.presentation.formatting import round_significant
from whitsim.progress import Progress

_FACTORS = ((0.9, 0.75, 0.5), (1.1, 1.25, 1.5))
"""The multiples of natural mortality that are tried. They run outward, so that each fit starts from its neighbour's."""
_ERRORS = ((-1, -2, -3), (1, 2, 4))
"""The same for unfished recruits, in standard errors of their log, which are taken as within `_ERROR_RANGE`."""
_ERROR_RANGE = 0.02, 0.4
_MOST_PEELS, _LEAST_YEARS = 5, 3


Profiled = Literal["natural_mortality", "unfished_recruits"]


@dataclass(frozen=True)
class ProfilePoint:
    objective: float
    parts: dict[str, float]
    """The weighted negative log-likelihood of each part of the data. The rest of the objective is penalties."""
    latest: dict[Variable, float]
    """The last year's biomass, exploitation rate and depletion."""


@dataclass(frozen=True)
class LikelihoodProfile:
    kind: Profiled
    own: float
    """The value in the fit itself."""
    points: dict[float, ProfilePoint]
    failed: list[float]
    """The values at which the fit did not converge."""


def likelihood_profile(fit: AssessmentFit, kind: Profiled, progress: Progress) -> LikelihoodProfile:
    """Fit the whole assessment again with natural mortality, or unfished recruits, fixed at each of several values."""
    own, outward, ends = fit.layout.base.settings.natural_mortality, np.array(_FACTORS), (0.0101, 19.9)
    for index in fit.layout.of_kind(kind):
        own = round_significant(fit.estimates[index], 4)
        if kind == "unfished_recruits":
            error = np.clip(np.sqrt(fit.covariance[index, index]), *_ERROR_RANGE)
            outward, ends = np.exp(error * np.array(_ERRORS)), (0, np.inf)
    points, failed, vectors = {own: _profile_point(fit)}, list[float](), {own: fit.vector}

    def visit(start: AssessmentFit, value: float) -> AssessmentFit:
        value, done = round_significant(np.clip(value, *ends), 3), len(points) + len(failed) - 1
        if value in points or value in failed:
            return start
        is_mortality = kind == "natural_mortality"
        found = refit_assessment(
            start,
            lambda share: progress((done + share) / 7),
            natural_mortality=value if is_mortality else None,
            unfished_recruits=None if is_mortality else value,
            guess=_guess(vectors, value),
        )
        if not found.converged:
            failed.append(value)
            return start
        points[value], vectors[value] = _profile_point(found), found.vector
        return found

    for factors in outward:
        nearest = fit
        for factor in factors:
            nearest = visit(nearest, own * factor)
    values = sorted(points)
    best = int(np.argmin([points[each].objective for each in values]))
    if 0 < best < len(values) - 1 and not fit.layout.of_kind(kind):
        around = values[best - 1 : best + 2]
        curve, slope, _ = np.polyfit(around, [points[each].objective for each in around], 2)
        visit(fit, -slope / (2 * curve))
    return LikelihoodProfile(kind, own, points, failed)


def _guess(vectors: dict[float, Floats], value: float) -> Floats:
    """Estimates move smoothly with the value, so a curve through the nearest fits saves rounds."""
    nearest = sorted(vectors, key=lambda each: abs(each - value))[:3]
    return np.asarray(
        np.polyfit(np.array(nearest) / value - 1, [vectors[each] for each in nearest], len(nearest) - 1)[-1]
    )


def _profile_point(fit: AssessmentFit) -> ProfilePoint:
    weights, cells = fit.likelihood.weights(), fit.layout.base.cells.chosen()
    parts = {name: -weights.get(name, 1) * each for name, each in fit.likelihood.log_likelihoods(fit.expected).items()}
    variables = BIOMASS, EXPLOITATION_RATE, DEPLETION
    latest = {each: float(each.series(fit.history, cells, "year")[last_year(fit), 0]) for each in variables}
    return ProfilePoint(fit.objective, parts, latest)


@dataclass(frozen=True, eq=False)
class Peel:
    years: int
    """How many fishing years' observations are kept."""
    history: History | None
    """None if its fit did not converge."""


def years_to_keep(fishery: Fishery, first_step: int, last_step: int) -> range:
    """Return how many years each peel keeps, given the steps of the first and last observations."""
    years = min(last_step // 12 + 1, fishery.calendar.steps // 12)
    kept = range(years - 1, max(years - 1 - _MOST_PEELS, first_step // 12 + _LEAST_YEARS - 1), -1)
    if not kept:
        raise InputError(f"a retrospective analysis needs observations in at least {_LEAST_YEARS + 1} fishing years")
    return kept


def retrospective(fit: AssessmentFit, progress: Progress) -> list[Peel]:
    """Fit again without the last year's observations, then without the last two years', and so on."""
    kept, peels = years_to_keep(fit.layout.base, *fit.observations.span), list[Peel]()
    for years in kept:
        try:
            found = refit_assessment(fit, lambda share: progress((len(peels) + share) / len(kept)), steps=12 * years)
        except InputError:  # Too little of a sparse index may be left to fit.
            peels.append(Peel(years, None))
        else:
            peels.append(Peel(years, found.history if found.converged else None))
    return peels

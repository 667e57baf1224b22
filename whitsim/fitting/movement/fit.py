"""The maximum-likelihood estimate of the movement matrices, and its standard errors."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.fitting.core.optimiser import maximise_by_gradient
from whitsim.fitting.movement.data import UNTIMED, CellMortality, ClassifiedTags, Recaptures, Timing, classify_tags
from whitsim.fitting.movement.models import MovementLikelihood
from whitsim.progress import Progress

MOST_CELLS, MOST_SHARES = 200, 4_000
_STARTS, _RESTARTS = 4, 8
_LEAST_WEIGHT = 1e-12
"""This stands for 0, at which a step of the search could make a recapture impossible."""
_GAIN_LEFT = 1e-5
_FLAT = 1e-6
"""If the scaled information has an eigenvalue under this, some combination of the shares is not determined."""


@dataclass(frozen=True, eq=False)
class MovementEstimate:
    """Arrays are [matrix, from, to], over the cells of the mortality table."""

    classed: ClassifiedTags
    mortality: CellMortality
    shares: Floats
    """Among the fish that end in a fished cell. Those of a cell with no tags stay."""
    errors: Floats
    """NaN for a share of 0 or 1."""
    released: Floats
    """How many of each cell's tags span each matrix [matrix, from]."""
    log_likelihood: float
    parameters: int

    @property
    def ages(self) -> tuple[int, ...]:
        return self.classed.timing.ages

    @property
    def is_estimated(self) -> Flags:
        """[matrix, from]"""
        return self.released > 0

    @property
    def n(self) -> int:
        return self.classed.count(self.classed.kept)


def estimate_movement(
    tags: Recaptures, mortality: CellMortality, timing: Timing, progress: Progress | None = None
) -> MovementEstimate:
    """Raises `InputError` if there is no maximum to report."""
    found = classify_tags(tags, mortality, timing)
    while True:
        likelihood = _likelihood(found, mortality)
        optimum = _most_likely_shares(likelihood, progress or (lambda _: None))
        if not optimum.undetermined.any():
            break
        loose, several = likelihood.cells[optimum.undetermined.any(axis=0)], found.kept & (found.firsts < found.lasts)
        if not several.any():
            cell = mortality.cells[loose[0]]
            raise InputError(f"these tags and mortalities do not determine the shares from cell {cell}", tags.name)
        own = several & np.isin(found.sources, loose)
        found = found.without(own if own.any() else several, UNTIMED)
    if not optimum.converged:
        raise InputError("the search found no maximum; check the mortalities, which are rates a year", tags.name)
    count, size = len(timing.ages), len(mortality.cells)
    block = np.ix_(np.arange(count), likelihood.cells, likelihood.cells)
    shares, errors = np.tile(np.eye(size), (count, 1, 1)), np.full((count, size, size), np.nan)
    shares[block], errors[block] = optimum.shares, optimum.errors
    released = np.zeros((count, size))
    released[:, likelihood.cells] = likelihood.released()
    return MovementEstimate(found, mortality, shares, errors, released, optimum.log_likelihood, optimum.parameters)


def _likelihood(found: ClassifiedTags, mortality: CellMortality) -> MovementLikelihood:
    if len(np.union1d(found.sources[found.kept], found.targets[found.kept])) <= MOST_CELLS:
        likelihood = MovementLikelihood(found, mortality)
        if likelihood.routes().sum() <= MOST_SHARES:
            return likelihood
    raise InputError(
        f"tags can be fitted among {MOST_CELLS} cells, and for {MOST_SHARES:,} shares, at most; join some cells",
        found.tags.name,
    )


@dataclass(frozen=True, eq=False)
class _Shares:
    shares: Floats
    errors: Floats
    """NaN for a share of 0 or 1."""
    log_likelihood: float
    parameters: int
    undetermined: Flags
    """[matrix, from]"""
    converged: bool


def _most_likely_shares(likelihood: MovementLikelihood, progress: Progress) -> _Shares:
    routes, direct = likelihood.routes(), likelihood.direct()
    random, starts = np.random.default_rng(1), _STARTS if likelihood.has_chains else 1
    best, best_log_likelihood = direct, -np.inf
    for start in range(starts):
        spare = 0.3 if start == 0 else random.exponential(0.3, routes.shape) * (1 + direct.sum(axis=2, keepdims=True))
        shares, log_likelihood = _normalised((direct + spare) * routes), -np.inf
        for _ in range(_RESTARTS):
            shares, before = (
                _search_from(likelihood, routes, shares, partial(progress, 0.8 * start / starts)),
                log_likelihood,
            )
            if (log_likelihood := likelihood(shares)[0]) < before + 1e-9:
                break
        if log_likelihood > best_log_likelihood + 1e-7:
            best, best_log_likelihood = shares, log_likelihood
    shares = _normalised(np.where((best > 1e-7) | (direct > 0), best, 0))
    return _with_standard_errors(likelihood, shares, routes, lambda share: progress(0.8 + 0.2 * share))


def _normalised(weights: Floats) -> Floats:
    return np.asarray(weights / weights.sum(axis=2, keepdims=True))


def _search_from(likelihood: MovementLikelihood, routes: Flags, start: Floats, pulse: Callable[[], None]) -> Floats:
    """Each share is a weight over its row's sum. A weight that a tag proves to be above 0 is searched on logs."""
    free = routes & (routes.sum(axis=2, keepdims=True) > 1)
    if not free.any():
        return start
    direct, tags = likelihood.direct()[free], np.broadcast_to(likelihood.released()[..., None], free.shape)[free]
    on_logs = direct > 0
    # About a standard error, so that the search sees a round hill.
    scale = np.where(on_logs, 1 / np.sqrt(np.maximum(direct, 1)), np.sqrt((start[free] + 1 / tags) / tags))

    def weights_at(point: Floats) -> Floats:
        weights = routes.astype(float)
        weights[free] = np.where(on_logs, np.exp(point * scale * on_logs), point * scale)
        return weights

    def log_likelihood_and_gradient(point: Floats) -> tuple[float, Floats]:
        pulse()
        weights = weights_at(point)
        sums = weights.sum(axis=2, keepdims=True)
        log_likelihood, gradient = likelihood(weights / sums)
        gradient = (gradient - (gradient * weights / sums).sum(axis=2, keepdims=True)) / sums
        return log_likelihood, gradient[free] * scale * np.where(on_logs, weights[free], 1)

    least = np.maximum(start[free], _LEAST_WEIGHT)
    bounds = np.where(on_logs, -60, _LEAST_WEIGHT) / scale, np.where(on_logs, 30, 1e6) / scale
    first = np.where(on_logs, np.log(least), least) / scale
    return _normalised(weights_at(maximise_by_gradient(log_likelihood_and_gradient, first, bounds)))


def _with_standard_errors(likelihood: MovementLikelihood, shares: Floats, routes: Flags, progress: Progress) -> _Shares:
    """Find standard errors from the observed information. A row's largest share takes up what the others change by."""
    largest = np.arange(shares.shape[2]) == shares.argmax(axis=2)[..., None]
    free = (shares > 0) & ~largest
    places = np.argwhere(free)

    def gradient_at(point: Floats) -> Floats:
        gradient = likelihood(point)[1]
        return np.asarray((gradient - (gradient * largest).sum(axis=2, keepdims=True))[free])

    information = np.zeros((len(places), len(places)))
    for index, (matrix, source, target) in enumerate(places):
        progress(index / len(places))
        step, width = np.zeros_like(shares), 1e-4 * shares[matrix, source, target]
        step[matrix, source] = -width * largest[matrix, source]
        step[matrix, source, target] = width
        information[index] = (gradient_at(shares - step) - gradient_at(shares + step)) / (2 * width)
    # Against what the row's tags would tell of a share if they were all alike and direct.
    scale = np.sqrt(shares[free] / likelihood.released()[places[:, 0], places[:, 1]])
    scale = np.minimum(scale, 1 / np.sqrt(np.maximum(np.abs(np.diag(information)), 1e-300)))
    eigenvalues, directions = np.linalg.eigh((information + information.T) / 2 * np.outer(scale, scale))
    firm = eigenvalues > _FLAT
    covariance = (directions[:, firm] / eigenvalues[firm]) @ directions[:, firm].T * np.outer(scale, scale)
    loose, errors = np.zeros_like(free), np.full(shares.shape, np.nan)
    loose[free] = (directions[:, ~firm] ** 2).sum(axis=1) > 1e-4
    errors[free] = np.sqrt(np.diag(covariance))
    for matrix, source in np.unique(places[:, :2], axis=0):
        own = (places[:, :2] == (matrix, source)).all(axis=1)
        errors[matrix, source, largest[matrix, source]] = np.sqrt(max(covariance[np.ix_(own, own)].sum(), 0))
    log_likelihood, gradient = likelihood(shares)[0], gradient_at(shares)
    converged = bool(gradient @ covariance @ gradient / 2 < _GAIN_LEFT * max(1, 1e-6 * abs(log_likelihood)))
    return _Shares(shares, errors, log_likelihood, int((routes.sum(axis=2) - 1).sum()), loose.any(axis=2), converged)

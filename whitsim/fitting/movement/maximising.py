"""The shares of greatest likelihood, and their standard errors.

The core's search is not used: it has no place for sets of values that sum to 1, many of which end at exactly 0.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import optimize

from whitsim.arrays import Flags, Floats
from whitsim.fitting.movement.likelihood import Likelihood
from whitsim.progress import Progress

_STARTS, _RESTARTS = 4, 8
_LEAST_WEIGHT = 1e-12
"""Stands for 0, at which a step of the search could make a recapture impossible."""
_GAIN_LEFT = 1e-5
_FLAT = 1e-6
"""Of the information, scaled to 1 for each share; below it, some mixture of them changes nothing."""


@dataclass(frozen=True, eq=False)
class Summit:
    shares: Floats
    errors: Floats
    """NaN for a share of 0 or 1."""
    height: float
    parameters: int
    undetermined: Flags
    """[matrix, from]"""
    converged: bool


def maximise(likelihood: Likelihood, progress: Progress) -> Summit:
    routes, direct = likelihood.routes(), likelihood.direct()
    random, starts = np.random.default_rng(1), _STARTS if likelihood.has_chains else 1
    best, highest = direct, -np.inf
    for start in range(starts):
        spare = 0.3 if start == 0 else random.exponential(0.3, routes.shape) * (1 + direct.sum(axis=2, keepdims=True))
        shares, height = _scaled((direct + spare) * routes), -np.inf
        for _ in range(_RESTARTS):
            shares, before = _climb(likelihood, routes, shares, partial(progress, 0.8 * start / starts)), height
            if (height := likelihood(shares)[0]) < before + 1e-9:
                break
        if height > highest + 1e-7:
            best, highest = shares, height
    shares = _scaled(np.where((best > 1e-7) | (direct > 0), best, 0))
    return _summit(likelihood, shares, routes, lambda share: progress(0.8 + 0.2 * share))


def _scaled(weights: Floats) -> Floats:
    return np.asarray(weights / weights.sum(axis=2, keepdims=True))


def _climb(likelihood: Likelihood, routes: Flags, start: Floats, pulse: Callable[[], None]) -> Floats:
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

    def depth(point: Floats) -> tuple[float, Floats]:
        pulse()
        weights = weights_at(point)
        sums = weights.sum(axis=2, keepdims=True)
        height, slopes = likelihood(weights / sums)
        slopes = (slopes - (slopes * weights / sums).sum(axis=2, keepdims=True)) / sums
        return -height, -slopes[free] * scale * np.where(on_logs, weights[free], 1)

    least = np.maximum(start[free], _LEAST_WEIGHT)
    bounds = optimize.Bounds(np.where(on_logs, -60, _LEAST_WEIGHT) / scale, np.where(on_logs, 30, 1e6) / scale)
    found = optimize.minimize(
        depth,
        np.where(on_logs, np.log(least), least) / scale,
        jac=True,
        method="L-BFGS-B",
        bounds=bounds,
        options={"ftol": 1e-15, "gtol": 1e-8, "maxiter": 500},
    )
    return _scaled(weights_at(found.x))


def _summit(likelihood: Likelihood, shares: Floats, routes: Flags, progress: Progress) -> Summit:
    """From the curvature in the shares above 0. The largest of each row takes up what the others gain or lose."""
    largest = np.arange(shares.shape[2]) == shares.argmax(axis=2)[..., None]
    free = (shares > 0) & ~largest
    places = np.argwhere(free)

    def slopes_at(point: Floats) -> Floats:
        slopes = likelihood(point)[1]
        return np.asarray((slopes - (slopes * largest).sum(axis=2, keepdims=True))[free])

    information = np.zeros((len(places), len(places)))
    for index, (matrix, source, target) in enumerate(places):
        progress(index / len(places))
        step, width = np.zeros_like(shares), 1e-4 * shares[matrix, source, target]
        step[matrix, source] = -width * largest[matrix, source]
        step[matrix, source, target] = width
        information[index] = (slopes_at(shares - step) - slopes_at(shares + step)) / (2 * width)
    # Against what the row's tags would tell of a share if they were all alike and direct.
    scale = np.sqrt(shares[free] / likelihood.released()[places[:, 0], places[:, 1]])
    scale = np.minimum(scale, 1 / np.sqrt(np.maximum(np.abs(np.diag(information)), 1e-300)))
    strengths, directions = np.linalg.eigh((information + information.T) / 2 * np.outer(scale, scale))
    firm = strengths > _FLAT
    covariance = (directions[:, firm] / strengths[firm]) @ directions[:, firm].T * np.outer(scale, scale)
    loose, errors = np.zeros_like(free), np.full(shares.shape, np.nan)
    loose[free] = (directions[:, ~firm] ** 2).sum(axis=1) > 1e-4
    errors[free] = np.sqrt(np.diag(covariance))
    for matrix, source in np.unique(places[:, :2], axis=0):
        own = (places[:, :2] == (matrix, source)).all(axis=1)
        errors[matrix, source, largest[matrix, source]] = np.sqrt(max(covariance[np.ix_(own, own)].sum(), 0))
    height, slopes = likelihood(shares)[0], slopes_at(shares)
    converged = bool(slopes @ covariance @ slopes / 2 < _GAIN_LEFT * max(1, 1e-6 * abs(height)))
    return Summit(shares, errors, height, int((routes.sum(axis=2) - 1).sum()), loose.any(axis=2), converged)

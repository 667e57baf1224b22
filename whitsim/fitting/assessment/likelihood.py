"""The three parts of the likelihood (the report's Eqs. 12.5 to 12.7), and the penalties that hold the rest."""

from collections.abc import Iterator

import numpy as np
from scipy.special import gammaln

from whitsim.arrays import Floats
from whitsim.fitting.assessment.groups import averaged
from whitsim.fitting.assessment.layout import Layout, recruits_by_cohort
from whitsim.fitting.assessment.observations import Observations, has_sex_ratios
from whitsim.fitting.assessment.options import Options
from whitsim.fitting.assessment.predictions import Predictions

USUAL_SIGMA = 0.25
"""Each sigma is worked out as if it had one more residual, of this size, so that none can fall to 0."""
LOOSE = 3.0
"""The standard deviation of the penalty that holds a parameter, or a cell's mean recruitment, to its start."""
CELL_FACTOR_SPREAD = 1.0
"""Tighter, since a fleet's cell factors and its catchability could otherwise trade off without end."""
UNSEXED_SPREAD = 0.5
"""Of male selectivity with no sex ratios. Were it fixed instead, catchability would be wrong with narrow intervals."""
_ROWS_AT_ONCE = 4096


class Likelihood:
    """The objective is the weighted negative log-likelihood plus the penalties, with the sigmas at their best."""

    def __init__(self, layout: Layout, seen: Observations, options: Options, is_rough: bool = False) -> None:
        """A rough one is least squares on logs, whatever the errors."""
        on_logs = is_rough or options.catch_errors == "lognormal"
        self._seen, self._options, self._on_logs = seen, options, on_logs
        # The engine's catch is what leaves the stock, so it must be the errors' mean and not their median.
        self._is_skewed = on_logs and not is_rough
        self._used = seen.catch_t > 0 if on_logs else np.ones(len(seen.catch_t), dtype=bool)
        self.sizes = np.bincount(seen.series, self._used)
        """How many catches each series has."""
        self._means = averaged(seen.series, seen.catch_t)[seen.series]
        self._logs = np.log(np.where(seen.catch_t > 0, seen.catch_t, 1))
        self._counts = {
            "ages": (options.age_weight, seen.counts),
            "sexes": (options.sex_weight, seen.counts.sum(axis=2)),
        }
        self.precision, self._pull = _penalties(layout, options)

    def residuals(self, here: Predictions) -> Floats:
        """Observed less expected catch, as a share of its series' mean; or its log less the log expected."""
        return self._differences(here) + self._is_skewed * self._used * self.sigmas(here)[self._seen.series] ** 2 / 2

    def _differences(self, here: Predictions) -> Floats:
        if self._on_logs:
            return np.asarray((self._logs - here.catch[:, 0]) * self._used)
        return np.asarray((self._seen.catch_t - np.exp(here.catch[:, 0])) / self._means)

    def sigmas(self, here: Predictions) -> Floats:
        """[series]"""
        squares = (np.bincount(self._seen.series, self._differences(here) ** 2) + USUAL_SIGMA**2) / (self.sizes + 1)
        return np.sqrt(2 * (np.sqrt(1 + squares) - 1) if self._is_skewed else squares)

    def objective(self, vector: Floats, here: Predictions) -> float:
        sigmas = self.sigmas(here)
        skew = self._is_skewed * ((self.sizes + 1) @ sigmas**2 / 4 + self._differences(here).sum() / 2)
        catch = self._options.catch_weight * ((self.sizes + 1) @ np.log(sigmas) + skew)
        counts = sum(
            weight * (each * getattr(here, name)[..., 0]).sum() for name, (weight, each) in self._counts.items()
        )
        return float(catch - counts + vector @ (self.precision @ vector / 2 + self._pull))

    def log_likelihoods(self, here: Predictions) -> dict[str, float]:
        """Of each part, unweighted, with its constants and on the scale of the data."""
        sigmas, used = self.sigmas(here)[self._seen.series], self._used
        scales = sigmas * (self._seen.catch_t if self._on_logs else self._means)
        catch = -0.5 * (self.residuals(here) / sigmas)[used] ** 2 - np.log(scales[used] * np.sqrt(2 * np.pi))
        parts = {"catch": float(catch.sum())}
        for name, (_, counts) in self._counts.items():
            ways = gammaln(counts.sum(axis=-1) + 1).sum() - gammaln(counts + 1).sum()
            parts[name] = float(ways + (counts * getattr(here, name)[..., 0]).sum())
        return parts

    def curvature(self, vector: Floats, here: Predictions, slopes: Predictions) -> tuple[Floats, Floats]:
        """The objective's gradient and its expected second derivatives, with its weights and penalties."""
        weight, (scores, reach) = self._options.catch_weight, self._catch_terms(here)
        gradient = self.precision @ vector + self._pull - weight * (scores * reach) @ slopes.catch
        information = self.precision + weight * _crossed(slopes.catch, reach)
        for name, (weight, counts) in self._counts.items():
            slope = getattr(slopes, name).reshape(counts.size, len(vector))
            gradient -= weight * counts.ravel() @ slope
            information += weight * _crossed(slope, np.sqrt(self.expected(here, name)).ravel())
        return gradient, information

    def covariance(self, here: Predictions, slopes: Predictions, information: Floats) -> Floats:
        """The sandwich, which stays true though the parts are weighted and the catch's spread is not as assumed."""
        inverse, weight = np.linalg.inv(information), self._options.catch_weight
        scores, reach = self._catch_terms(here)
        leverage = np.concatenate([(rows @ inverse * rows).sum(axis=1) for rows in _in_parts(slopes.catch, reach)])
        # A residual is smaller than its error by the share that the fit has bent toward it.
        errors = scores / np.sqrt(np.maximum(1 - weight * leverage, 0.05))
        spread = self.precision + weight**2 * _crossed(slopes.catch, errors * reach)
        for name, (weight, counts) in self._counts.items():
            slope, expected = getattr(slopes, name).reshape(counts.size, len(inverse)), self.expected(here, name)
            spread += weight**2 * self.dispersion(here, name) * _crossed(slope, np.sqrt(expected).ravel())
        return np.asarray(inverse @ spread @ inverse)

    def expected(self, here: Predictions, name: str) -> Floats:
        """The counts of "ages" or "sexes"."""
        return np.asarray(self._counts[name][1].sum(axis=-1, keepdims=True) * np.exp(getattr(here, name)[..., 0]))

    def dispersion(self, here: Predictions, name: str) -> float:
        """How many times more the counts vary than those of fish drawn at random; at least 1.

        Fish caught together are alike, so real samples usually tell less than their size suggests.
        """
        squares, freedom = self.pearson(here, name)
        return max(squares / freedom, 1.0) if freedom >= 5 else 1.0

    def pearson(self, here: Predictions, name: str) -> tuple[float, float]:
        """Chi-squared of the counts that are expected to be 1 or more, and its degrees of freedom."""
        counts, expected = self._counts[name][1], self.expected(here, name)
        enough = expected >= 1
        shares = np.exp(getattr(here, name)[..., 0])[enough]
        squares = ((counts - expected)[enough] ** 2 / expected[enough]).sum()
        return float(squares), float((1 - shares).sum())

    def _catch_terms(self, here: Predictions) -> tuple[Floats, Floats]:
        """Each residual in sigmas, and the sigmas that its catch moves for a unit change in its log."""
        sigmas = self.sigmas(here)[self._seen.series]
        reach = self._used if self._on_logs else np.exp(here.catch[:, 0]) / self._means
        return self.residuals(here) / sigmas, reach / sigmas


def _in_parts(rows: Floats, weights: Floats) -> Iterator[Floats]:
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        yield rows[first : first + _ROWS_AT_ONCE] * weights[first : first + _ROWS_AT_ONCE, None]


def _crossed(rows: Floats, weights: Floats) -> Floats:
    return sum((part.T @ part for part in _in_parts(rows, weights)), np.zeros((rows.shape[1],) * 2))


def _penalties(layout: Layout, options: Options) -> tuple[Floats, Floats]:
    """The precision `P` and the pull `b` of the penalty `v'Pv/2 + b'v`."""
    precision, pull = np.eye(len(layout)) / LOOSE**2, np.zeros(len(layout))
    factors, recruits = layout.of_kind("cell_factor"), recruits_by_cohort(layout.base)
    precision[factors, factors] = 1 / CELL_FACTOR_SPREAD**2
    if not has_sex_ratios(layout.base, options):
        males = layout.of_kind("male_selectivity")
        precision[males, males] = 1 / UNSEXED_SPREAD**2
    for cell in range(len(layout.base.cells)):
        if own := [index for index in layout.of_kind("recruitment") if layout.parameters[index].cell == cell]:
            mean = np.full((len(own), len(own)), 1 / len(own))
            apart = (np.eye(len(own)) - mean) / options.recruitment_spread**2
            precision[np.ix_(own, own)] = apart + mean / (len(own) * LOOSE**2)
            pull[own] = apart @ np.log(recruits[recruits[:, cell] > 0, cell])
    return precision, pull

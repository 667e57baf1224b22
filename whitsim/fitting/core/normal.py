"""Models whose rows are normal or lognormal about a curve, each perhaps truncated below. They are fitted by scoring."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from whitsim.arrays import Floats
from whitsim.fitting.core.model import Model, Parameter, Rows, Slopes, Starts, Values

_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
_MANY_ROWS = 1_000
_NUDGE = 1e-6
_FURTHEST_CUT = 20
"""In standard deviations above the mean. No fish comes from so far out, and rounding would swamp the likelihood."""


@dataclass(frozen=True, eq=False)
class Normal:
    """The rows hold the observation as "y" and, if any is truncated, "limit", which is −inf for those that are not."""

    mean: Callable[[Values, Rows], Any]
    """It must not depend on a parameter marked as `spread`."""
    sd: Callable[[Values, Rows, Any], Any]
    """Also given the mean."""
    on_logs: bool = False
    """Then `mean` is the median, and `sd` is that of the logarithms."""

    def model(self, name: str, parameters: Sequence[Parameter], starts: Starts, least_squares: bool) -> Model:
        return Model(name, parameters, self.log_likelihood, starts, self._slopes, least_squares)

    def log_likelihood(self, values: Values, rows: Rows) -> Floats:
        centre, sd = self._moments(values, rows)
        y = self._scaled(rows["y"])
        result = -0.5 * ((y - centre) / sd) ** 2 - (np.log(sd) + _LOG_ROOT_TWO_PI)
        if "limit" in rows:
            cut = (self._scaled(rows["limit"]) - centre) / sd
            result = np.where(cut < _FURTHEST_CUT, result - log_ndtr(-cut), -np.inf)
        return np.asarray(result - y if self.on_logs else result)

    def residuals(self, values: Values, rows: Rows) -> Floats:
        """Standard normal if the model is right, for truncated rows too."""
        centre, sd = self._moments(values, rows)
        scores = (self._scaled(rows["y"]) - centre) / sd
        if "limit" not in rows:
            return np.asarray(scores)
        above = log_ndtr(-scores) - log_ndtr((centre - self._scaled(rows["limit"])) / sd)
        # A row exactly on its limit, as rounding makes many, is not infinitely unlikely.
        evened = -ndtri_exp(np.minimum(above, -0.5 / len(scores)))
        return np.asarray(np.where(np.isfinite(rows["limit"]), evened, scores))

    def quantile(self, values: Values, rows: Rows, score: Any) -> Floats:
        """The value that lies `score` standard deviations from the centre, before any truncation."""
        centre, sd = self._moments(values, rows)
        return np.asarray(np.exp(centre + score * sd) if self.on_logs else centre + score * sd)

    def _scaled(self, values: Any) -> Any:
        if not self.on_logs:
            return values
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(values, 0))

    def _moments(self, values: Values, rows: Rows, mean: Any = None) -> tuple[Any, Any]:
        mean = self.mean(values, rows) if mean is None else mean
        return self._scaled(mean), self.sd(values, rows, mean)

    def _slopes(self, values: Values, rows: Rows, free: Sequence[Parameter]) -> Slopes:
        mean = self.mean(values, rows)
        centre, sd = self._scaled(mean), self.sd(values, rows, mean)
        # How each parameter moves the centre and the spread, in standard deviations.
        moves = np.zeros((2, len(free), len(rows["y"])))
        for index, parameter in enumerate(free):
            name, value = parameter.name, values[parameter.name]
            # One-sided differences halve the work, and are exact enough where the rows are many.
            if len(rows["y"]) > _MANY_ROWS:
                above, width, lower = parameter.outer(parameter.inner(value) + _NUDGE), _NUDGE, (centre, sd)
            else:
                below, above, width = parameter.beside(value)
                lower = self._moments({**values, name: below}, rows, mean if parameter.spread else None)
            upper = self._moments({**values, name: above}, rows, mean if parameter.spread else None)
            for moment in (0, 1)[parameter.spread :]:
                moves[moment, index] = (upper[moment] - lower[moment]) / (width * sd)
        z = (self._scaled(rows["y"]) - centre) / sd
        if "limit" not in rows:
            scores = moves[0] * z + moves[1] * (z * z - 1)
            moves[1] *= math.sqrt(2)
            return scores, moves
        # The scores are z and z² less their means above the cut, and the information is their covariance.
        cut = np.maximum((self._scaled(rows["limit"]) - centre) / sd, -30)
        first = np.exp(-0.5 * cut * cut - _LOG_ROOT_TWO_PI - log_ndtr(-cut))
        second = 1 + cut * first
        scores = moves[0] * (z - first) + moves[1] * (z * z - second)
        root = np.sqrt(np.maximum(second - first * first, 1e-12))
        cross = first * (cut * cut + 2 - second) / root
        rest = 3 + first * cut * (cut * cut + 3) - second * second - cross * cross
        moves[0] = moves[0] * root + moves[1] * cross
        moves[1] *= np.sqrt(np.maximum(rest, 1e-12))
        return scores, moves

"""How a model is declared: its parameters, its likelihood and its error model.

Every model here is a curve about which the observations are normal or lognormal. `NormalLikelihood` gives the
equation. The declarations of the fits import this module at start-up, so scipy is loaded only where it is used.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from whitsim.arrays import Floats
from whitsim.progress import Progress

Values = Mapping[str, Any]
"""The value of each parameter by name: one number or, where groups differ, an array with a number for each row."""
Rows = Mapping[str, Any]
"""The data by name, as arrays whose first axis is the rows."""
Fixed = Mapping[str, float]
"""The parameters that are held at a value, by name."""
MeanFunction = Callable[[Values, Rows], Any]
StartFunction = Callable[[Rows, Fixed], Iterable[Mapping[str, float]]]
"""Gives a few sets of starting values, the likeliest first, from the rows and the fixed values."""
ReparameterisedSearch = Callable[[Rows, Floats | None, Fixed, Sequence[Values], Progress | None], Values | None]
"""Gives values near the maximum, or None, from one group's rows, their counts, the fixed values and some starts."""

_CENTRAL_STEP = 1e-5
_FORWARD_STEP = 1e-6
_MANY_ROWS = 1_000
_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
_FURTHEST_LIMIT = 20
"""In standard deviations above the mean. No fish comes from so far out, and rounding would swamp the likelihood."""
_LEAST_SD = 1e-8
"""The least standard deviation, as a share of the size of the observations. A fit to exact data stops here."""


@dataclass(frozen=True)
class Parameter:
    """A parameter of a model.

    Users see it on its natural scale. The optimiser sees it on a working scale, on which 1 is a large change.
    """

    name: str
    label: str
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    scale: float | None = None
    """The size of a large change, in its unit. It is None for a positive parameter, which is searched on logarithms."""
    is_dispersion: bool = False
    """Whether it belongs to the error model alone, and so has no effect on the mean."""
    has_relative_error: bool = True
    """False where 0 is an ordinary value, as for t0, so that an error as a share of the estimate means nothing."""
    period: float | None = None
    """The period of a phase, which is reported from 0 up to this."""

    def to_working(self, value: Any) -> Any:
        if self.scale is not None:
            return value / self.scale
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(value, 0))

    def to_natural(self, working: Any) -> Any:
        return np.exp(working) if self.scale is None else working * self.scale

    def neighbours(self, value: Any) -> tuple[Any, Any, Any]:
        """Return values just below and above, within the bounds, and the working distance between them."""
        if self.scale is None:
            return value * math.exp(-_CENTRAL_STEP), value * math.exp(_CENTRAL_STEP), 2 * _CENTRAL_STEP
        below = np.maximum(value - _CENTRAL_STEP * self.scale, self.low)
        above = np.minimum(value + _CENTRAL_STEP * self.scale, self.high)
        return below, above, (above - below) / self.scale


@dataclass(frozen=True, eq=False)
class NormalLikelihood:
    """The likelihood of independent normal or lognormal observations, each of which may be truncated below.

    A row with observation y, mean μ, standard deviation sd and lower limit c has the log-likelihood

        ln f = −(y − μ)² / (2 sd²) − ln sd − ½ ln 2π − ln[1 − Φ((c − μ) / sd)]

    where Φ is the standard normal distribution function (McGarvey and Fowler 2002, Eqs. 1 and 4). The last term is 0
    for a row with no limit. In the lognormal form y, μ and c are replaced by their logarithms, and ln y is subtracted.
    So every likelihood keeps its constants and is on the scale of the data, and AIC can compare error models.

    The rows hold y as "y". If any is truncated they also hold c as "limit", which is −inf for those that are not.
    """

    mean: MeanFunction
    """It must not depend on a parameter that is marked `is_dispersion`."""
    sd: Callable[[Values, Rows, Any], Any]
    """It is given the mean as its last argument."""
    on_logs: bool = False
    """Whether it is lognormal. Then `mean` is the median, and `sd` is that of the logarithms."""

    def log_likelihood(self, values: Values, rows: Rows) -> Floats:
        """Return the log-likelihood of each row, which is NaN or −inf where the values are impossible."""
        centre, sd = self._moments(values, rows)
        y = self._transformed(rows["y"])
        result = -0.5 * ((y - centre) / sd) ** 2 - (np.log(sd) + _LOG_ROOT_TWO_PI)
        if "limit" in rows:
            limit = (self._transformed(rows["limit"]) - centre) / sd
            result = np.where(limit < _FURTHEST_LIMIT, result - _log_upper_tail(limit), -np.inf)
        return np.asarray(result - y if self.on_logs else result)

    def scores(self, values: Values, rows: Rows, parameters: Sequence[Parameter]) -> tuple[Floats, Floats]:
        """Return the score of each row, and square roots of its expected information, on the working scale.

        The scores are [parameter, row]. The roots are [part, parameter, row], and their outer products, summed over
        parts and rows, are the information matrix. Let z = (y − μ)/sd, and let a and b be the derivatives of μ and
        of sd, each divided by sd. Then a row with no limit has

            score = a z + b (z² − 1)        information = a aᵀ + 2 b bᵀ
        """
        mean = self.mean(values, rows)
        centre, sd = self._moments(values, rows, mean)
        jacobian = self._jacobian(values, rows, parameters, mean, centre, sd)
        z = (self._transformed(rows["y"]) - centre) / sd
        if "limit" not in rows:
            scores = jacobian[0] * z + jacobian[1] * (z * z - 1)
            jacobian[1] *= math.sqrt(2)
            return scores, jacobian
        # The scores are z and z² less their means above the limit, and the information is their covariance.
        limit = np.maximum((self._transformed(rows["limit"]) - centre) / sd, -30)
        mean_z = np.exp(-0.5 * limit * limit - _LOG_ROOT_TWO_PI - _log_upper_tail(limit))
        mean_z2 = 1 + limit * mean_z
        scores = jacobian[0] * (z - mean_z) + jacobian[1] * (z * z - mean_z2)
        # These three are the Cholesky factor of that covariance.
        sd_z = np.sqrt(np.maximum(mean_z2 - mean_z * mean_z, 1e-12))
        cross = mean_z * (limit * limit + 2 - mean_z2) / sd_z
        rest = 3 + mean_z * limit * (limit * limit + 3) - mean_z2 * mean_z2 - cross * cross
        jacobian[0] = jacobian[0] * sd_z + jacobian[1] * cross
        jacobian[1] *= np.sqrt(np.maximum(rest, 1e-12))
        return scores, jacobian

    def residuals(self, values: Values, rows: Rows) -> Floats:
        """Return quantile residuals, which are standard normal if the model is right, for truncated rows too."""
        from scipy.special import ndtri_exp

        centre, sd = self._moments(values, rows)
        z = (self._transformed(rows["y"]) - centre) / sd
        if "limit" not in rows:
            return np.asarray(z)
        log_above = _log_upper_tail(z) - _log_upper_tail((self._transformed(rows["limit"]) - centre) / sd)
        # A row exactly on its limit, as rounding makes many, is not infinitely unlikely.
        truncated = -ndtri_exp(np.minimum(log_above, -0.5 / len(z)))
        return np.asarray(np.where(np.isfinite(rows["limit"]), truncated, z))

    def quantile(self, values: Values, rows: Rows, z: float) -> Floats:
        """Return the value that lies `z` standard deviations from the centre, before any truncation."""
        with np.errstate(all="ignore"):
            centre, sd = self._moments(values, rows)
            return np.asarray(np.exp(centre + z * sd) if self.on_logs else centre + z * sd)

    def _transformed(self, values: Any) -> Any:
        if not self.on_logs:
            return values
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(values, 0))

    def _moments(self, values: Values, rows: Rows, mean: Any = None) -> tuple[Any, Any]:
        """Return μ and sd on the scale on which the errors are normal. A `mean` that is known is not computed again."""
        mean = self.mean(values, rows) if mean is None else mean
        return self._transformed(mean), self.sd(values, rows, mean)

    def _jacobian(
        self, values: Values, rows: Rows, parameters: Sequence[Parameter], mean: Any, centre: Any, sd: Any
    ) -> Floats:
        """Return the derivatives of μ and sd, divided by sd, as [moment, parameter, row], by finite differences."""
        jacobian = np.zeros((2, len(parameters), len(rows["y"])))
        for index, parameter in enumerate(parameters):
            name, value = parameter.name, values[parameter.name]
            same_mean = mean if parameter.is_dispersion else None
            if len(rows["y"]) > _MANY_ROWS:
                # One-sided differences halve the work, and are exact enough where the rows are many.
                above, width = parameter.to_natural(parameter.to_working(value) + _FORWARD_STEP), _FORWARD_STEP
                lower = centre, sd
            else:
                below, above, width = parameter.neighbours(value)
                lower = self._moments({**values, name: below}, rows, same_mean)
            upper = self._moments({**values, name: above}, rows, same_mean)
            if not parameter.is_dispersion:
                jacobian[0, index] = (upper[0] - lower[0]) / (width * sd)
            jacobian[1, index] = (upper[1] - lower[1]) / (width * sd)
        return jacobian


def _log_upper_tail(z: Any) -> Any:
    """Return ln[1 − Φ(z)]."""
    from scipy.special import log_ndtr

    return log_ndtr(-z)


@dataclass(frozen=True, eq=False)
class Model:
    """A likelihood with its parameters, and where to start looking for its maximum."""

    name: str
    parameters: Sequence[Parameter]
    likelihood: NormalLikelihood
    starts: StartFunction
    least_squares: bool = False
    """Whether the errors have one variance, so that standard errors and intervals allow for the degrees of freedom."""
    reparameterise: ReparameterisedSearch | None = None
    """A first search in other parameters, for a likelihood that is easier to maximise in those."""

    def parameter(self, name: str) -> Parameter:
        return next(each for each in self.parameters if each.name == name)


@dataclass(frozen=True, eq=False)
class ErrorModel:
    """How the observations scatter about a curve."""

    name: str
    parameters: Sequence[Parameter]
    sd: Callable[[Values, Rows, Any], Any]
    start: Callable[[Rows, Floats, Fixed], dict[str, float]]
    """Gives starting values from the rows, a curve's mean for each row, and the fixed values."""


def error_model(name: str, sample: Rows, x_unit: str, y_unit: str) -> ErrorModel:
    """Return an error model by name. The sample only sets the scale of its parameters.

    The standard deviation about a mean μ at x is:

        normal        sd = sigma
        lognormal     sd = sigma, of the logarithms
        constant-cv   sd = cv μ               (Manning and Sutton 2007, Eq. 16)
        allometric    sd = s0 μ^s1            (McGarvey and Fowler 2002, Eq. 3)
        linear        sd = s0 + s1 x          (McGarvey and Fowler 2002, Eq. 7)
    """
    y_size = float(np.abs(sample["y"]).max()) or 1.0
    x_size = float(np.abs(sample["x"]).max()) or 1.0
    if name == "normal":
        return ErrorModel(
            name,
            [Parameter("sigma", "Standard deviation", y_unit, low=_LEAST_SD * y_size, is_dispersion=True)],
            lambda values, rows, mean: values["sigma"],
            lambda rows, mean, fixed: {"sigma": root_mean_square(rows["y"] - mean)},
        )
    if name == "lognormal":
        return ErrorModel(
            name,
            [Parameter("sigma", "Standard deviation of logarithms", low=_LEAST_SD, is_dispersion=True)],
            lambda values, rows, mean: values["sigma"],
            lambda rows, mean, fixed: {"sigma": root_mean_square(np.log(rows["y"] / mean))},
        )
    if name == "constant-cv":
        return ErrorModel(
            name,
            [Parameter("cv", "Standard deviation as a share of the mean", low=_LEAST_SD, is_dispersion=True)],
            lambda values, rows, mean: values["cv"] * mean,
            lambda rows, mean, fixed: {"cv": root_mean_square(rows["y"] / mean - 1)},
        )
    if name == "allometric":
        return ErrorModel(
            name,
            [
                Parameter("s0", "Factor of the spread", low=0, is_dispersion=True),
                Parameter("s1", "Exponent of the spread", scale=1, is_dispersion=True),
            ],
            lambda values, rows, mean: values["s0"] * np.exp(values["s1"] * np.log(mean)),
            _allometric_start,
        )
    slope_unit = f"{y_unit} per {x_unit}" if x_unit and y_unit else ""
    return ErrorModel(
        name,
        [
            Parameter("s0", "Spread at 0", y_unit, scale=y_size / 10, is_dispersion=True),
            Parameter("s1", "Rise in spread", slope_unit, scale=y_size / 10 / x_size, is_dispersion=True),
        ],
        lambda values, rows, mean: values["s0"] + values["s1"] * rows["x"],
        _linear_start,
    )


def _allometric_start(rows: Rows, mean: Floats, fixed: Fixed) -> dict[str, float]:
    residuals = rows["y"] - mean
    if "s0" in fixed:
        return {"s1": float(np.log(root_mean_square(residuals) / fixed["s0"]) / np.log(mean.mean()))}
    exponent = fixed.get("s1", 0.5)
    return {"s0": root_mean_square(residuals / mean**exponent), "s1": exponent}


def _linear_start(rows: Rows, mean: Floats, fixed: Fixed) -> dict[str, float]:
    """Start with the same standard deviation at every x, unless that at 0 is fixed."""
    x, sd = rows["x"], root_mean_square(rows["y"] - mean)
    if "s0" in fixed:
        return {"s1": max((sd - fixed["s0"]) / x.max(), (sd / 10 - fixed["s0"]) / max(x.min(), x.max() / 100))}
    return {"s0": sd - float((fixed.get("s1", 0) * x).min()), "s1": 0.0}


def curve_model(
    name: str, mean: MeanFunction, parameters: Sequence[Parameter], starts: StartFunction, errors: ErrorModel
) -> Model:
    """Join a curve to an error model. `parameters` and `starts` are those of the curve alone."""

    def complete_starts(rows: Rows, fixed: Fixed) -> Iterable[Mapping[str, float]]:
        for start in starts(rows, fixed):
            yield {**start, **errors.start(rows, mean({**start, **fixed}, rows), fixed), **fixed}

    likelihood = NormalLikelihood(mean, errors.sd, on_logs=errors.name == "lognormal")
    least_squares = errors.name in ("normal", "lognormal")
    return Model(name, [*parameters, *errors.parameters], likelihood, complete_starts, least_squares)


def select_rows(rows: Rows, which: Any) -> dict[str, Any]:
    return {name: column[which] for name, column in rows.items()}


def root_mean_square(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))

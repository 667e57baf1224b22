"""Curves fitted by least squares, and the statistics of a regression and of one piece of a series."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import linalg, optimize
from statsmodels.stats.stattools import durbin_watson

from whitsim.analysis.core.alignment import AlignedData
from whitsim.analysis.core.centring import ROUNDING, centred
from whitsim.analysis.core.inference import AnovaRow, TTest, f_test, t_quantile, t_test
from whitsim.analysis.core.least_squares import DesignMatrix, fit_linear
from whitsim.analysis.curves.data import response_and_design
from whitsim.analysis.curves.models import (
    FORMS_IN_LOG_X,
    MULTIPLICATIVE_FORMS,
    Equation,
    equation_for,
    exponential_equation,
    exponential_start,
    linear_equation,
    log_of_linear_start,
)
from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError

_NEGLIGIBLE_STEP = 1e-6
_LARGEST_EXPONENT = 700


@dataclass(frozen=True, eq=False)
class LeastSquaresCurve:
    """A fitted curve. Its residuals and sums of squares are on the scale that was fitted."""

    form: str
    scale: str
    design: DesignMatrix
    parameters: Floats
    """These are θ, in terms of z."""
    residuals: Floats
    total: AnovaRow

    @property
    def is_multiplicative(self) -> bool:
        return self.form in MULTIPLICATIVE_FORMS

    @property
    def equation(self) -> Equation:
        return equation_for(self.form, self.scale)

    @property
    def slopes(self) -> Floats:
        """Each b."""
        return self.parameters[1:] / self.design.spreads

    @property
    def intercept(self) -> float:
        """This is a, which is the multiplier of a multiplicative form. It is NaN if a float cannot hold it."""
        if not self.is_multiplicative:
            return self.design.intercept(self.parameters)
        level, shift = float(self.parameters[0]), float(self.slopes @ self.design.centres)
        sign, log_level = (1.0, level) if self.scale == "log" else (math.copysign(1, level), math.log(abs(level)))
        return sign * math.exp(log_level - shift) if abs(log_level - shift) < 600 else math.nan

    @cached_property
    def error(self) -> AnovaRow:
        return AnovaRow(float(self.residuals @ self.residuals), len(self.residuals) - len(self.parameters))

    @property
    def r_squared(self) -> float:
        return max(0.0, 1 - self.error.ss / self.total.ss)

    @cached_property
    def jacobian(self) -> Floats:
        """The derivatives of the curve by θ at the data [row, parameter]."""
        return self.equation(self.parameters, self.design.matrix)[1]

    @cached_property
    def covariance_root(self) -> Floats:
        """The matrix R for which the covariance of θ is the error's mean square times R Rᵀ."""
        return np.asarray(linalg.solve_triangular(np.linalg.qr(self.jacobian, mode="r"), np.eye(len(self.parameters))))

    def evaluate(self, x: Floats) -> tuple[Floats, Floats]:
        """Return the curve at x [variable, row] on the scale that was fitted, and its Jacobian."""
        return self.equation(self.parameters, self.design.at(np.log(x) if self.form in FORMS_IN_LOG_X else x))

    def predict(self, x: Floats) -> Floats:
        """Return the curve at x [variable, row] on the original scale."""
        return self._on_original_scale(self.evaluate(x)[0])

    def interval(self, x: Floats, confidence: float, of_observation: bool = False) -> tuple[Floats, Floats]:
        """Return the ends of the interval for the curve at x, or for a new observation there, on the original scale."""
        values, jacobian = self.evaluate(x)
        leverage = ((jacobian @ self.covariance_root) ** 2).sum(axis=1)
        variance = self.error.mean_square * (leverage + 1 if of_observation else leverage)
        margin = t_quantile(self.error.df, confidence) * np.sqrt(variance)
        return self._on_original_scale(values - margin), self._on_original_scale(values + margin)

    def _on_original_scale(self, values: Floats) -> Floats:
        return np.exp(np.minimum(values, _LARGEST_EXPONENT)) if self.scale == "log" else values


def fit_curve(data: AlignedData, form: str, scale: str) -> LeastSquaresCurve:
    """Fit the first column on the others. No starting values are needed."""
    response, design = response_and_design(data, form, scale)
    equation = equation_for(form, scale)
    if equation is linear_equation:
        fit = fit_linear(design, response)
        parameters, residuals = fit.parameters, fit.residuals
    else:
        if equation is exponential_equation:
            start, origin = exponential_start(response, design.matrix)
            centres = design.centres + origin * design.spreads
            design = replace(design, matrix=design.matrix - np.append(0, origin), centres=centres)
        else:
            start = log_of_linear_start(data.values[0], design.matrix)
        parameters = _nonlinear_least_squares(equation, response, design.matrix, start)
        residuals = response - equation(parameters, design.matrix)[0]
    # The rounding of y, which is relative, is an absolute error in ln y.
    if np.abs(residuals).max() <= ROUNDING * (np.abs(response).max() + (1 if scale == "log" else 0)):
        residuals = np.zeros(len(response))
    total = AnovaRow(_sum_of_squares(response), len(response) - 1)
    return LeastSquaresCurve(form, scale, design, parameters, residuals, total)


def _sum_of_squares(values: Floats) -> float:
    deviations = centred(values)[1]
    return float(deviations @ deviations)


def _nonlinear_least_squares(equation: Equation, response: Floats, design: Floats, start: Floats) -> Floats:
    """Minimise the sum of squares by Levenberg–Marquardt, and then solve for where its gradient is 0.

    The sum is so flat at its minimum that it alone fixes only 6 or 7 digits of the parameters, and a formula shows 7.
    """

    def residuals(parameters: Floats) -> Floats:
        return equation(parameters, design)[0] - response

    def jacobian(parameters: Floats) -> Floats:
        return equation(parameters, design)[1]

    def gradient(parameters: Floats) -> Floats:
        values, derivatives = equation(parameters, design)
        return (values - response) @ derivatives

    # A trial step may overflow. The optimiser then turns back, and its result is checked.
    with np.errstate(all="ignore"):
        nearly = optimize.least_squares(
            residuals, start, jacobian, method="lm", x_scale="jac", ftol=1e-10, xtol=1e-14
        ).x
        # Changes are measured against these sizes. A rate has no unit, whereas a line's slope is in the unit of θ₀.
        sizes = np.abs(nearly)
        sizes[1:] += 1 if equation is exponential_equation else sizes[0]
        root = optimize.root(lambda shares: gradient(nearly + sizes * (shares - 1)) * sizes, np.ones(len(start)))
        parameters: Floats = nearly + sizes * (root.x - 1)
        if _is_minimum(jacobian(parameters) * sizes, residuals(parameters)):
            return parameters
    raise InputError(
        "no curve of this form fits best, as when nearly every value is 0 or one dwarfs the rest; "
        "try another form or scale"
    )


def _is_minimum(jacobian: Floats, residuals: Floats) -> bool:
    """Whether a further Gauss–Newton step would be negligible.

    The optimiser also stops where the fit goes on improving ever more slowly as a rate runs off to infinity.
    """
    if not np.isfinite(jacobian).all():
        return False
    step, _, rank, _ = np.linalg.lstsq(jacobian, residuals)
    return bool(rank == len(step) and np.abs(step).max() <= _NEGLIGIBLE_STEP)


@dataclass(frozen=True, eq=False)
class RegressionStatistics:
    curve: LeastSquaresCurve
    coefficients: list[TTest]
    """The tests of a, and then of each b."""
    explained: AnovaRow
    adjusted_r_squared: float
    r_squared_original: float
    """The r² of y itself, even where its logarithm was fitted."""
    durbin_watson: float


def regression_statistics(data: AlignedData, form: str, scale: str, confidence: float) -> RegressionStatistics:
    curve = fit_curve(data, form, scale)
    return RegressionStatistics(
        curve,
        _coefficient_tests(curve, confidence),
        explained=f_test(curve.r_squared * curve.total.ss, len(curve.slopes), curve.error),
        adjusted_r_squared=1 - (1 - curve.r_squared) * curve.total.df / curve.error.df,
        r_squared_original=(
            1 - _original_ss_residual(curve, data.values[0]) / _sum_of_squares(data.values[0])
            if scale == "log"
            else curve.r_squared
        ),
        durbin_watson=_durbin_watson(curve.residuals, data.sequence),
    )


def _original_ss_residual(curve: LeastSquaresCurve, y: Floats) -> float:
    # A residual r of ln y leaves the curve at y exp(−r).
    residuals = -y * np.expm1(-curve.residuals) if curve.scale == "log" else curve.residuals
    return float(residuals @ residuals)


def _coefficient_tests(curve: LeastSquaresCurve, confidence: float) -> list[TTest]:
    """Carry the standard errors from θ to a and each b by the delta method."""
    design, df = curve.design, curve.error.df
    root = math.sqrt(curve.error.mean_square) * curve.covariance_root
    slope_errors = np.linalg.norm(root[1:], axis=1) / design.spreads
    slopes = [t_test(b, se, df, confidence) for b, se in zip(curve.slopes.tolist(), slope_errors.tolist(), strict=True)]

    # For a multiplicative form, this is the gradient of ln |a|, and otherwise that of a.
    by_level = 1 / curve.parameters[0] if curve.equation is exponential_equation else 1.0
    gradient = np.append(by_level, -design.centres / design.spreads)
    a, se = curve.intercept, float(np.linalg.norm(gradient @ root))
    if not curve.is_multiplicative:
        return [t_test(a, se, df, confidence), *slopes]
    if curve.scale != "log":
        return [t_test(a, se * abs(a), df, confidence), *slopes]
    # It was ln a that was fitted, so the interval is carried from that, and the test is of whether a is 1.
    of_log = t_test(math.log(a), se, df, confidence)
    low, high = (math.exp(end) if end < _LARGEST_EXPONENT else math.nan for end in (of_log.low, of_log.high))
    return [replace(of_log, estimate=a, se=se * a, low=low, high=high), *slopes]


def _durbin_watson(residuals: Floats, sequence: Ints) -> float:
    """Pool the statistic over the unbroken runs of rows, so that no difference is taken across a gap."""
    runs = [run for run in np.split(residuals, np.flatnonzero(np.diff(sequence) != 1) + 1) if len(run) > 1]
    if not (runs and residuals.any()):
        return math.nan
    return float(sum(durbin_watson(run) * (run @ run) for run in runs if run.any()) / (residuals @ residuals))


@dataclass(frozen=True, eq=False)
class PieceFit:
    """One piece of a series, with its statistics on the original scale."""

    x: Floats
    mean: float
    sst: float
    r: float
    ssr: float = math.nan
    curve: LeastSquaresCurve | None = None
    refusal: InputError | None = None
    """Why a piece with enough points, which are not level, has no curve."""

    @property
    def n(self) -> int:
        return len(self.x)

    @property
    def is_level(self) -> bool:
        """Whether there are points enough for a curve, and y is the same at them all."""
        return self.n > 2 and not self.sst


def fit_piece(data: AlignedData, form: str, scale: str) -> PieceFit:
    y, x = data.values
    mean, deviations = centred(y)
    x_deviations, sst = centred(x)[1], float(deviations @ deviations)
    r = float(np.corrcoef(x_deviations, deviations)[0, 1]) if sst and x_deviations.any() else math.nan
    piece = PieceFit(x, mean, sst, r)
    if piece.is_level:
        return replace(piece, ssr=0.0)
    if piece.n < 3:
        return piece
    try:
        curve = fit_curve(data, form, scale)
    except InputError as error:
        return replace(piece, refusal=error)
    return replace(piece, ssr=_original_ss_residual(curve, y), curve=curve)


def overall_r_squared(pieces: list[PieceFit], y: Floats) -> float:
    """Return the share of the variation in y that the pieces explain together, or NaN if one has no curve."""
    return 1 - sum(piece.ssr for piece in pieces) / _sum_of_squares(y)

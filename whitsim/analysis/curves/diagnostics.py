"""The checks on a regression and on the pieces of a series, and the cautions that they lead to."""

import math

import numpy as np
from scipy import special

from whitsim.analysis.core.alignment import AlignedData
from whitsim.analysis.core.diagnostics import Dependence, find_dependence, lag_one_autocorrelation
from whitsim.analysis.curves.fit import LeastSquaresCurve, PieceFit, RegressionStatistics
from whitsim.analysis.curves.models import linear_equation
from whitsim.presentation.formatting import format_correlation
from whitsim.presentation.wording import listed

_MOST_VARIANCE_INFLATION = 10


def residual_dependence(data: AlignedData, curve: LeastSquaresCurve) -> Dependence | None:
    return find_dependence(data, curve.residuals, "residuals", np.linalg.qr(curve.jacobian).Q)


def slight_autocorrelation_caveat(data: AlignedData, regression: RegressionStatistics, confidence: float) -> str:
    """Return a sentence to follow a claim of significance, if that would not survive the residuals' autocorrelation.

    A short series can pass the check for autocorrelation and still have enough of it to make a false trend. So F is
    divided by Bartlett's (1 + ab)/(1 − ab), where a and b are the autocorrelations of the residuals and of the curve.
    """
    curve, explained = regression.curve, regression.explained
    if not (data.is_time_series and explained.p < 1 - confidence):
        return ""
    of_residuals, of_curve = (
        lag_one_autocorrelation(values - values.mean(), data.sequence, data.usual_spacing)
        for values in (curve.residuals, curve.evaluate(data.values[1:])[0])
    )
    # Fitting takes about 1/n from the residuals' autocorrelation for each parameter.
    product = min(of_residuals + len(curve.parameters) / len(data), 0.99) * of_curve
    if not (of_residuals > 0 and product > 0):
        return ""
    if special.fdtrc(explained.df, curve.error.df, explained.f * (1 - product) / (1 + product)) < 1 - confidence:
        return ""
    return (
        f" But it would not be if the residuals’ slight autocorrelation ({format_correlation(of_residuals)}) is real."
    )


def regression_cautions(data: AlignedData, curve: LeastSquaresCurve) -> list[str]:
    cautions = []
    if not curve.error.ss:
        cautions.append("The curve passes through every point, so there is no t, F, p or Durbin–Watson statistic.")
    elif curve.equation is not linear_equation:
        cautions.append("On this scale the fit is not linear, so its standard errors, intervals and p are approximate.")
    if curve.scale == "log":
        test = " The multiplier’s t and p test whether it is 1." if curve.is_multiplicative else ""
        cautions.append(f"Fitted on logarithms, the curve gives the median of y, which is below its mean.{test}")
    if math.isnan(curve.intercept):
        cautions.append("The multiplier is too extreme to hold, so the formula is written about the middle of x.")
    if len(curve.slopes) > 1:
        inflation = (curve.covariance_root[1:] ** 2).sum(axis=1) * curve.jacobian[:, 1:].var(axis=0) * len(data)
        factors = zip(data.columns[1:], inflation, strict=True)
        if names := [column.name for column, factor in factors if factor > _MOST_VARIANCE_INFLATION]:
            cautions.append(
                f"The x variables overlap (variance inflation over {_MOST_VARIANCE_INFLATION} for {listed(names)}), "
                "so their separate effects are poorly known."
            )
    return cautions


def piece_problem(piece: PieceFit) -> str | None:
    """Say why a piece has no curve or no r²."""
    if piece.is_level:
        return "y is constant, so it has no r²"
    if piece.n < 3:
        return f"too few points: it has {piece.n}, and a curve needs at least 3"
    return piece.refusal.cause if piece.refusal else None

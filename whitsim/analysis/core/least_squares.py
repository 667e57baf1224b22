"""Linear least squares by statsmodels, on centred and scaled variables so that no unit or origin costs digits."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from whitsim.analysis.core.centring import ROUNDING, centred, offsets_from_first
from whitsim.analysis.core.inference import TTest, t_quantile, t_test
from whitsim.arrays import Floats

FEWEST_LINE_POINTS = 3
"""A line through fewer points leaves no scatter from which to judge it."""


@dataclass(frozen=True, eq=False)
class DesignMatrix:
    """The x variables of a regression, standardised as z = (x − centre) / spread."""

    matrix: Floats
    """A column of ones, and then each z [row, term]."""
    centres: Floats
    spreads: Floats
    offsets: Floats
    """Each x less its first value, which unlike z is free of rounding [variable, row]."""

    def at(self, x: Floats) -> Floats:
        """Return the matrix for other values of x [variable, row]."""
        return _with_ones((x.T - self.centres) / self.spreads)

    def intercept(self, parameters: Floats) -> float:
        """Return θ₀ + θ·z where every x is 0. What is left of an intercept of 0 after rounding is dropped."""
        intercept = float(parameters[0] - parameters[1:] / self.spreads @ self.centres)
        return 0.0 if abs(intercept) <= ROUNDING * abs(parameters[0]) else intercept


def _with_ones(z: Floats) -> Floats:
    return np.column_stack([np.ones(len(z)), z])


def standardise(x: Floats) -> DesignMatrix:
    """Build the design matrix of the variables x [variable, row]."""
    offsets = np.array([offsets_from_first(each) for each in x]).reshape(x.shape)
    deviations = offsets - offsets.mean(axis=1, keepdims=True)
    spreads = deviations.std(axis=1)
    spreads[spreads == 0] = 1
    return DesignMatrix(_with_ones(deviations.T / spreads), x.mean(axis=1), spreads, offsets)


@dataclass(frozen=True, eq=False)
class LinearFit:
    design: DesignMatrix
    parameters: Floats
    """The value of y at the centres, and then its slope on each z."""
    residuals: Floats
    """They are exactly 0 if the fit is perfect but for rounding."""
    results: Any
    """The results from statsmodels, which are for the deviations of y from its mean."""


def fit_linear(design: DesignMatrix, y: Floats, weights: Floats | None = None) -> LinearFit:
    """Fit y = θ₀ + θ·z by ordinary or weighted least squares."""
    # statsmodels takes over a second to load, and several analyses that import this module do not need it.
    from statsmodels.regression.linear_model import WLS

    weights = np.ones(len(y)) if weights is None else weights
    mean, deviations = centred(y)
    results = WLS(deviations, design.matrix, weights, hasconst=True).fit()
    # One step of iterative refinement (Björck's corrected seminormal equations). Without it, variables that overlap
    # and residuals that are large, as in NIST's Wampler5, leave only 6 good digits.
    parameters = results.params + results.normalized_cov_params @ _gradient(design, weights * results.resid)
    residuals = deviations - design.matrix @ parameters
    if np.abs(residuals).max() <= ROUNDING * max(np.abs(y).max(), np.abs(parameters).max()):
        residuals = np.zeros(len(y))
    parameters[np.abs(parameters) <= ROUNDING * np.abs(deviations).max()] = 0
    parameters[0] += mean
    return LinearFit(design, parameters, residuals, results)


def _gradient(design: DesignMatrix, residuals: Floats) -> Floats:
    """Return `design.matrix.T @ residuals`, whose terms nearly cancel, without the rounding of a plain product."""
    total = math.fsum(residuals.tolist())
    (x_high, x_low), (high, low) = _split(design.offsets), _split(residuals)
    sums = np.array([math.fsum(products) for products in (x_high * high).tolist()]) + x_high @ low + x_low @ residuals
    return np.append(total, (sums - design.offsets.mean(axis=1) * total) / design.spreads)


def _split(values: Floats) -> tuple[Floats, Floats]:
    """Split floats into their leading 26 bits, whose products are exact, and the rest (Veltkamp's method)."""
    scaled = values * (2.0**27 + 1)
    high = scaled - (scaled - values)
    return high, values - high


@dataclass(frozen=True, eq=False)
class LineFit:
    """A straight line through points, with its uncertainty."""

    x: Floats
    y: Floats
    fit: LinearFit

    @property
    def slope(self) -> float:
        return float(self.fit.parameters[1] / self.fit.design.spreads[0])

    @property
    def intercept(self) -> float:
        return self.fit.design.intercept(self.fit.parameters)

    @property
    def residuals(self) -> Floats:
        return self.fit.residuals

    @property
    def is_perfect(self) -> bool:
        return not self.residuals.any()

    @property
    def df(self) -> int:
        return len(self.x) - 2

    @property
    def ss_residual(self) -> float:
        return 0.0 if self.is_perfect else float(self.fit.results.ssr)

    @property
    def r_squared(self) -> float:
        """It is NaN if y is constant."""
        return float(self.fit.results.rsquared) if self.fit.results.centered_tss else math.nan

    @property
    def log_likelihood(self) -> float:
        """That of y with normal errors. It is NaN if there is no scatter."""
        return math.nan if self.is_perfect else float(self.fit.results.llf)

    def at(self, x: Floats) -> Floats:
        return self.fit.design.at(x[None]) @ self.fit.parameters

    def se_at(self, x: Floats) -> Floats:
        if self.is_perfect:
            return np.zeros(len(x))
        return np.asarray(self.fit.results.get_prediction(self.fit.design.at(x[None])).se_mean)

    def confidence_band(self, x: Floats, confidence: float) -> tuple[Floats, Floats]:
        margin = t_quantile(self.df, confidence) * self.se_at(x)
        return self.at(x) - margin, self.at(x) + margin

    def slope_test(self, confidence: float) -> TTest:
        se = 0.0 if self.is_perfect else float(self.fit.results.bse[1] / self.fit.design.spreads[0])
        return t_test(self.slope, se, self.df, confidence)

    def intercept_test(self, confidence: float) -> TTest:
        return t_test(self.intercept, float(self.se_at(np.zeros(1))[0]), self.df, confidence)


def fit_line(x: Floats, y: Floats, weights: Floats | None = None) -> LineFit:
    """Fit y = a + b x. The values of x must vary."""
    return LineFit(x, y, fit_linear(standardise(x[None]), y, weights))

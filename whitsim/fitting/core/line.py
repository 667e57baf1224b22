"""A straight line by weighted least squares, in closed form."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from whitsim.analysis.core.inference import t_quantile
from whitsim.arrays import Floats
from whitsim.presentation.findings import Figures

FEWEST_POINTS = 3


@dataclass(frozen=True, eq=False)
class Line:
    x: Floats
    y: Floats
    weights: Floats
    intercept: float
    slope: float

    @property
    def df(self) -> int:
        return len(self.x) - 2

    @property
    def residuals(self) -> Floats:
        return self.y - self.at(self.x)

    @property
    def squares(self) -> float:
        return float(self.weights @ self.residuals**2)

    @property
    def r_squared(self) -> float:
        total = self._squares_of(self.y)
        return 1 - self.squares / total if total else math.nan

    @property
    def slope_se(self) -> float:
        return math.sqrt(self.squares / self.df / self._squares_of(self.x))

    @property
    def log_likelihood(self) -> float:
        """Of y, with normal errors. NaN where there is no scatter."""
        n = len(self.x)
        if self.squares <= 1e-24 * float(self.weights @ self.y**2):
            return math.nan
        return float(np.log(self.weights).sum() - n * (math.log(2 * math.pi * self.squares / n) + 1)) / 2

    def at(self, x: Floats) -> Floats:
        return self.intercept + self.slope * x

    def se_at(self, x: Floats) -> Floats:
        away = (x - np.average(self.x, weights=self.weights)) ** 2 / self._squares_of(self.x)
        return np.asarray(np.sqrt(self.squares / self.df * (1 / self.weights.sum() + away)))

    def band(self, x: Floats, confidence: float) -> tuple[Floats, Floats]:
        reach = t_quantile(self.df, confidence) * self.se_at(x)
        return self.at(x) - reach, self.at(x) + reach

    def estimate(self, value: float, se: float, confidence: float) -> Figures:
        reach = t_quantile(self.df, confidence) * se
        return {"estimate": value, "se": se, "low": value - reach, "high": value + reach}

    def _squares_of(self, values: Floats) -> float:
        return float(self.weights @ (values - np.average(values, weights=self.weights)) ** 2)


def fit_line(x: Floats, y: Floats, weights: Floats | None = None) -> Line:
    """`x` must vary."""
    weights = np.ones(len(x)) if weights is None else weights
    middle, level = np.average(x, weights=weights), np.average(y, weights=weights)
    slope = float(weights @ ((x - middle) * (y - level)) / (weights @ (x - middle) ** 2))
    return Line(x, y, weights, float(level - slope * middle), slope)


def equal_slopes(lines: Sequence[Line]) -> Figures:
    """The F test of one slope for all the lines, each of which keeps its own intercept."""
    spreads = np.array([line._squares_of(line.x) for line in lines])
    slopes = np.array([line.slope for line in lines])
    between = float(spreads @ (slopes - np.average(slopes, weights=spreads)) ** 2)
    within, df, residual_df = sum(line.squares for line in lines), len(lines) - 1, sum(line.df for line in lines)
    f = between / df / (within / residual_df) if within else math.nan
    return {"f": f, "df": df, "residual_df": residual_df, "p": float(special.fdtrc(df, residual_df, f))}

"""The t and F tests of quantities that have been estimated already."""

import math
from dataclasses import dataclass

from scipy import special


def t_quantile(df: float, confidence: float) -> float:
    """Return the number of standard errors on each side of a two-sided interval."""
    return float(special.stdtrit(df, (1 + confidence) / 2))


@dataclass(frozen=True)
class TTest:
    """An estimate with its interval and its two-sided test against 0. With no scatter, t and p are NaN."""

    estimate: float
    se: float
    low: float
    high: float
    t: float
    df: float
    p: float


def t_test(estimate: float, se: float, df: float, confidence: float) -> TTest:
    t = estimate / se if se > 0 else math.nan
    margin = t_quantile(df, confidence) * se if se else 0.0
    return TTest(estimate, se, estimate - margin, estimate + margin, t, df, float(2 * special.stdtr(df, -abs(t))))


@dataclass(frozen=True)
class AnovaRow:
    """One source of variation in an analysis of variance. F and p are NaN if it is not tested."""

    ss: float
    df: int
    f: float = math.nan
    p: float = math.nan

    @property
    def mean_square(self) -> float:
        return self.ss / self.df


def f_test(ss: float, df: int, error: AnovaRow) -> AnovaRow:
    """Test a sum of squares against that of the error."""
    f = ss / df / error.mean_square if error.ss else math.nan
    return AnovaRow(ss, df, f, float(special.fdtrc(df, error.df, f)))

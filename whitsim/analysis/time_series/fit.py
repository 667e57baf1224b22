"""The numbers of the analyses of time series, from statsmodels.

Its standard errors and Ljung–Box test take a series of n values to have n − k pairs at lag k. One with gaps has fewer,
so those formulas are written here with the pairs that exist.
"""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats
from statsmodels.tsa.seasonal import seasonal_decompose
from statsmodels.tsa.statespace.structural import UnobservedComponents
from statsmodels.tsa.stattools import acf, acovf, ccf

from whitsim.analysis.core.centring import is_constant
from whitsim.analysis.core.inference import t_quantile
from whitsim.analysis.time_series.data import (
    FEWEST_TO_FORECAST,
    LaggedSeries,
    SeasonalSeries,
    remove_pattern,
    shows_season,
)
from whitsim.arrays import Floats, Ints, ratio
from whitsim.errors import InputError

Z_95 = float(stats.norm.ppf(0.975))
"""The 95% limits of chance lie this many standard errors from 0."""


@dataclass(frozen=True, eq=False)
class AutocorrelationFunction:
    """The arrays are by lag, from 1, and hold NaN at a lag that has no pairs."""

    lags: Ints
    r: Floats
    se: Floats
    q: Floats
    """Ljung and Box's statistic, for all the lags up to each one."""
    p: Floats
    cycle: int | None


def autocorrelation_function(series: LaggedSeries, errors: str) -> AutocorrelationFunction:
    """Find r(k) = Σ d(t) d(t + k) / Σ d(t)², for deviations d from the mean, over the pairs that exist."""
    n, has_pairs = series.n, series.pairs[1:] > 0
    autocovariance = acovf(series.deviations[0], fft=False, nlag=series.last_lag)
    r = np.where(has_pairs, autocovariance[1:] / autocovariance[0], 0.0)
    white_noise_variance = series.pairs[1:] / (n * (n + 2))
    bartlett_variance = (1 + 2 * (np.cumsum(r**2) - r**2)) / n
    se = np.sqrt(bartlett_variance if errors == "bartlett" else white_noise_variance)
    q = np.cumsum(ratio(r**2, white_noise_variance))
    p = stats.chi2.sf(q, np.cumsum(has_pairs))
    r, se, q, p = (np.where(has_pairs, each, np.nan) for each in (r, se, q, p))
    return AutocorrelationFunction(np.arange(1, len(r) + 1), r, se, q, p, _cycle_length(r, Z_95 / math.sqrt(n)))


def _cycle_length(r: Floats, noise: float) -> int | None:
    """Return the lag of the highest peak that stands clear both of noise and of the dip before it."""
    dips = np.fmin.accumulate(r)
    peaks = [k for k in range(1, len(r) - 1) if r[k - 1] < r[k] >= r[k + 1] and r[k] > 1.5 * noise + max(dips[k], 0)]
    return max(peaks, key=lambda k: r[k]) + 1 if peaks else None


@dataclass(frozen=True, eq=False)
class CrossCorrelationFunction:
    """The arrays are by lag, from the most negative, and hold NaN at a lag that has no pairs."""

    lags: Ints
    pairs: Ints
    r: Floats
    se: Floats
    peak: int
    """The index of the strongest correlation."""
    own_lag_one: tuple[float, float]
    """Each series' autocorrelation at lag 1."""

    @property
    def peak_lag(self) -> int:
        return int(self.lags[self.peak])

    @property
    def is_significant(self) -> bool:
        """The peak is the best of many lags, so it is held to Bonferroni's limit."""
        return bool(abs(self.r[self.peak]) > stats.norm.isf(0.025 / np.count_nonzero(self.pairs)) * self.se[self.peak])

    @property
    def rival_lag(self) -> int | None:
        """The lag, if any, at which the match is nearly as close with the other series leading."""
        opposite = np.where(self.lags * self.peak_lag < 0, np.nan_to_num(np.abs(self.r)), 0)
        return int(self.lags[opposite.argmax()]) if opposite.max() > 0.9 * abs(self.r[self.peak]) else None


def cross_correlation_function(series: LaggedSeries, errors: str) -> CrossCorrelationFunction:
    """Find r(k), the correlation of x(t) with y(t + k), so that x leads at a positive lag."""
    (x, y), last = series.deviations, series.last_lag
    x_leads, y_leads = ccf(y, x, adjusted=False)[: last + 1], ccf(x, y, adjusted=False)[: last + 1]
    lags = np.arange(-last, last + 1)
    pairs = series.pairs[np.abs(lags)]
    r = np.where(pairs > 0, np.clip(np.concatenate([y_leads[:0:-1], x_leads]), -1, 1), np.nan)
    of_x, of_y = (acf(each, nlags=max(1, len(each) // 4))[1:] for each in (x, y))
    inflation = max(1.0, 1 + 2 * float(of_x @ of_y)) if errors == "bartlett" else 1.0
    se = np.sqrt(ratio(np.full(len(pairs), inflation), pairs.astype(float), np.nan))
    # Of lags that tie, the shortest is taken.
    peak = int(np.nanargmax(np.abs(r) - 1e-12 * np.abs(lags)))
    return CrossCorrelationFunction(lags, pairs, r, se, peak, (of_x[0], of_y[0]))


@dataclass(frozen=True, eq=False)
class Decomposition:
    """A series split by the classical moving mean. The arrays are by row, except for `effects`."""

    is_multiplicative: bool
    trend: Floats
    season: Floats
    remainder: Floats
    adjusted: Floats
    """The series with its season removed."""
    effects: Floats
    """The season at each step of the cycle."""
    strength: float
    """The season's share of the variation about the trend. It is NaN if the series is too short to tell."""
    p: float
    """That of the season's F test. It is NaN where there is no test."""


def decomposition(series: SeasonalSeries, model: str) -> Decomposition:
    values, period, multiplies = series.data.values[0], len(series.phase_names), model == "multiplicative"
    parts = _decompose_across_gaps(values, series.phases, period, model)
    season, remainder = parts.seasonal, np.where(np.isnan(values), np.nan, parts.resid)
    adjusted = values / season if multiplies else values - season
    effects = season[:period][np.argsort(series.phases[:period])]
    if is_constant(season, 0.0 if multiplies else float(np.nanmax(np.abs(values)))):
        strength, p = 0.0, math.nan
    else:
        strength, p = _seasonal_strength(season, remainder, period, multiplies)
    return Decomposition(multiplies, parts.trend, season, remainder, adjusted, effects, strength, p)


def _decompose_across_gaps(values: Floats, phases: Ints, period: int, model: str) -> Any:
    """Fill each gap from the season and a line between its neighbours, and repeat until the season converges."""
    multiplies, known, steps = model == "multiplicative", ~np.isnan(values), np.arange(len(values))
    season = (np.bincount(phases[known], values[known]) / np.bincount(phases[known]))[phases]
    for _ in range(1 if known.all() else 100):
        level = np.interp(steps, steps[known], (values / season if multiplies else values - season)[known])
        filled = np.where(known, values, level * season if multiplies else level + season)
        parts = seasonal_decompose(filled, model=model, period=period)
        if np.abs(parts.seasonal - season).max() <= 1e-10 * np.ptp(season):
            break
        season = parts.seasonal
    return parts


def _seasonal_strength(season: Floats, remainder: Floats, period: int, multiplies: bool) -> tuple[float, float]:
    """Return 1 − var(remainder) / var(season + remainder), on logarithms if they multiply, and the p of its F.

    Each variance is over its own degrees of freedom, or else two years of noise would be all season.
    """
    known = ~np.isnan(remainder)
    n = int(known.sum())
    if (df := n - period) < 1:
        return math.nan, math.nan
    season, remainder = (np.log(each[known]) if multiplies else each[known] for each in (season, remainder))
    unexplained, total = float(remainder.var()), float((season + remainder).var())
    if total <= unexplained:
        return 0.0, 1.0
    f = (total / unexplained - 1) * df / (period - 1) if unexplained else math.inf
    return max(0.0, 1 - unexplained / total * (n - 1) / df), float(stats.f.sf(f, period - 1, df))


@dataclass(frozen=True)
class StructuralModel:
    """A wandering level, a trend, a season and noise, for statsmodels' `UnobservedComponents`.

    The Kalman filter steps over gaps, and its intervals include the uncertainty of the trend and the season.
    """

    trend: str
    period: int
    scale: str
    confidence: float


_LEVEL_MODELS = {"none": "llevel", "steady": "lldtrend", "changing": "lltrend"}
_STARTING_VARIANCES = ([0.7, 0.05, 0.001, 0.001], [0.02, 0.3, 0.01, 0.01])
"""One start is mostly noise, and the other is mostly a wandering level."""


@dataclass(frozen=True, eq=False)
class SeriesForecast:
    values: Floats
    low: Floats
    high: Floats
    one_step_errors: Floats
    """The standardised error of forecasting each past step from those before it, or NaN where there is none."""
    converged: bool


def structural_forecast(values: Floats, ahead: int, model: StructuralModel) -> SeriesForecast:
    series = np.log(values) if model.scale == "log" else values
    # The optimiser is reliable only for variances near 1.
    mean, scatter = np.nanmean(series), float(np.nanstd(remove_pattern(series, model.trend != "none", model.period)))
    components = UnobservedComponents(
        (series - mean) / (scatter or 1),
        _LEVEL_MODELS[model.trend],
        seasonal=model.period if model.period > 1 else None,
        use_exact_diffuse=True,
    )
    with warnings.catch_warnings():
        # Whether the optimiser converged is read from its result.
        warnings.simplefilter("ignore")
        if scatter:
            best, converged = _maximum_likelihood(components)
            errors = np.where(np.isnan(series), np.nan, best.standardized_forecasts_error[0])
        else:
            # A series that follows its pattern exactly has no variances to estimate.
            best, converged = components.smooth(np.eye(components.k_params)[0], cov_type="none"), True
            errors = np.where(np.isnan(series), np.nan, 0.0)
        predicted = best.get_forecast(ahead)
        df = max(int(np.isfinite(series).sum()) - components.k_states - 1, 1)
        centre = mean + (scatter or 1) * predicted.predicted_mean
        margin = t_quantile(df, model.confidence) * scatter * predicted.se_mean
    errors[: best.nobs_diffuse] = np.nan
    bands = np.array([centre, centre - margin, centre + margin])
    if not (np.abs(bands) < (300 if model.scale == "log" else np.inf)).all():
        raise InputError("the forecast grows without bound; choose fewer steps ahead, or another trend or scale")
    centre, low, high = np.exp(bands) if model.scale == "log" else bands
    return SeriesForecast(centre, low, high, errors, converged)


def _maximum_likelihood(components: Any) -> tuple[Any, bool]:
    """Return the better fit from the two starts, and whether one as good as that converged."""
    fits = [
        components.fit(start[: components.k_params], disp=False, maxiter=200, cov_type="none")
        for start in _STARTING_VARIANCES
    ]
    best = max(fits, key=lambda fit: np.nan_to_num(fit.llf, nan=-np.inf))
    return best, any(fit.mle_retvals["converged"] and fit.llf > best.llf - 0.01 for fit in fits)


@dataclass(frozen=True)
class HoldoutCheck:
    """How a model that was fitted without the last steps did on them. The fields are named as its figures are."""

    n: int
    inside: int
    """The number that fell inside their interval."""
    mean_error: float
    mean_error_of_repeating: float
    """That of simply repeating the last value, or the last year of a seasonal series."""


def holdout_check(values: Floats, ahead: int, model: StructuralModel) -> HoldoutCheck | None:
    """There is no check if the earlier steps are too few to forecast from."""
    held = min(ahead, len(values) // 4)
    past, actual = values[: len(values) - held], values[len(values) - held :]
    if np.isfinite(past).sum() < FEWEST_TO_FORECAST or (model.period > 1 and not shows_season(past)):
        return None
    try:
        forecast = structural_forecast(past, held, model)
    except InputError:
        return None
    same_phase = (past[(len(past) + step) % model.period :: model.period] for step in range(held))
    repeated = np.array([each[~np.isnan(each)][-1] for each in same_phase])
    known, rounding = ~np.isnan(actual), 1e-9 * np.nanmax(np.abs(values))
    return HoldoutCheck(
        n=int(known.sum()),
        inside=int(((forecast.low - rounding <= actual) & (actual <= forecast.high + rounding)).sum()),
        mean_error=float(np.abs(actual - forecast.values)[known].mean()),
        mean_error_of_repeating=float(np.abs(actual - repeated)[known].mean()),
    )

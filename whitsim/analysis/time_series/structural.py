"""A series carried forward by a structural model: a wandering level, a trend, a season and noise.

The Kalman filter steps over gaps, and its intervals include the doubt about the trend and the season.
"""

import warnings
from dataclasses import dataclass

import numpy as np
from statsmodels.tsa.statespace.structural import UnobservedComponents

from whitsim.analysis.core.inference import t_quantile
from whitsim.analysis.core.patterns import without_pattern
from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.presentation.tables import Figures

_MODELS = {"none": "llevel", "steady": "lldtrend", "changing": "lltrend"}
FEWEST = 6


@dataclass(frozen=True, eq=False)
class Projection:
    middle: Floats
    low: Floats
    high: Floats
    surprises: Floats
    """The standardised error of each one-step forecast; NaN where there is none."""
    converged: bool = True


def shows_season(values: Floats) -> bool:
    return bool(np.bincount(np.flatnonzero(~np.isnan(values)) % 12, minlength=12).min() >= 2)


def project(values: Floats, ahead: int, trend: str, period: int, scale: str, confidence: float) -> Projection:
    series = np.log(values) if scale == "log" else values
    # The search is only reliable for variances near 1.
    middle, spread = np.nanmean(series), float(np.nanstd(without_pattern(series, trend != "none", period)))
    model = UnobservedComponents(
        (series - middle) / (spread or 1),
        _MODELS[trend],
        seasonal=period if period > 1 else None,
        use_exact_diffuse=True,
    )
    with warnings.catch_warnings():
        # Whether the search converged is read from its result.
        warnings.simplefilter("ignore")
        if spread:
            starts = ([0.7, 0.05, 0.001, 0.001], [0.02, 0.3, 0.01, 0.01])
            fits = [model.fit(start[: model.k_params], disp=False, maxiter=200, cov_type="none") for start in starts]
            best = max(fits, key=lambda each: np.nan_to_num(each.llf, nan=-np.inf))
            converged = any(each.mle_retvals["converged"] and each.llf > best.llf - 0.01 for each in fits)
        else:
            best, converged = model.smooth(np.eye(model.k_params)[0], cov_type="none"), True
        predicted = best.get_forecast(ahead)
        df = max(int(np.isfinite(series).sum()) - model.k_states - 1, 1)
        centre = middle + (spread or 1) * predicted.predicted_mean
        reach = t_quantile(df, confidence) * spread * predicted.se_mean
        surprises = np.where(np.isnan(series), np.nan, best.standardized_forecasts_error[0] * bool(spread))
    surprises[: best.nobs_diffuse] = np.nan
    ends = np.array([centre, centre - reach, centre + reach])
    if not (np.abs(ends) < (300 if scale == "log" else np.inf)).all():
        raise InputError("the forecast grows without bound; choose fewer steps ahead, or another trend or scale")
    centre, low, high = np.exp(ends) if scale == "log" else ends
    return Projection(centre, low, high, surprises, converged)


def held_back(values: Floats, ahead: int, trend: str, period: int, scale: str, confidence: float) -> Figures | None:
    """The same model fitted without the last steps and tried on them, beside repeating the last value or year."""
    held = min(ahead, len(values) // 4)
    past, actual = values[: len(values) - held], values[len(values) - held :]
    if np.isfinite(past).sum() < FEWEST or (period > 1 and not shows_season(past)):
        return None
    try:
        found = project(past, held, trend, period, scale, confidence)
    except InputError:
        return None
    cycles = (past[(len(past) + step) % period :: period] for step in range(held))
    repeated, known = np.array([each[~np.isnan(each)][-1] for each in cycles]), ~np.isnan(actual)
    rounding = 1e-9 * np.nanmax(np.abs(values))
    return {
        "n": int(known.sum()),
        "inside": int(((found.low - rounding <= actual) & (actual <= found.high + rounding)).sum()),
        "mean_error": float(np.abs(actual - found.middle)[known].mean()),
        "mean_error_of_repeating": float(np.abs(actual - repeated)[known].mean()),
    }

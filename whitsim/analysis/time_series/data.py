"""Evenly spaced series, checked and prepared for each analysis. A gap in time stays a gap, and holds NaN."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import signal

from whitsim.analysis.core.alignment import AlignedData, regular_series
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.least_squares import fit_linear, standardise
from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError
from whitsim.presentation.formatting import MONTH_NAMES
from whitsim.presentation.wording import counted

REMOVED_PATTERNS = {"nothing": "", "trend": "trend", "season": "season", "both": "trend and season"}
FEWEST_TO_FORECAST = 6
_MOST_STEPS_TO_FORECAST_FROM = 1_200


def remove_pattern(values: Floats, trend: bool, period: int = 1) -> Floats:
    """Return what is left of a series after its mean for each step of the cycle and, if asked, its straight trend.

    They are fitted by least squares, so that gaps do no harm.
    """
    steps = np.flatnonzero(~np.isnan(values))
    phases = steps % period
    variables = (phases == np.unique(phases)[1:, None]).astype(float)
    if trend:
        variables = np.vstack([variables, steps])
    remainder = np.full(len(values), np.nan)
    remainder[steps] = fit_linear(standardise(variables), values[steps]).residuals
    return remainder


@dataclass(frozen=True, eq=False)
class LaggedSeries:
    """One or two series that are ready to be correlated at each lag."""

    data: AlignedData
    deviations: list[Floats]
    """Those of each series. They are 0 in a gap, which then adds nothing to a sum of products."""
    pairs: Ints
    """The number of pairs of values at each lag from 0."""

    @property
    def n(self) -> int:
        return int(self.pairs[0])

    @property
    def last_lag(self) -> int:
        return len(self.pairs) - 1


def lagged_series(columns: Sequence[DataColumn], lags: int | None, remove: str, purpose: str) -> LaggedSeries:
    data = regular_series(columns, 3, purpose)
    data.require_variation(f"it cannot have {purpose}")
    period = 1
    if remove in ("season", "both"):
        if data.step != "month":
            raise InputError("only a monthly series has a season to remove", "remove")
        data.require_rows(24, "removing a season")
        period = 12
    deviations = [np.nan_to_num(remove_pattern(values, remove in ("trend", "both"), period)) for values in data.values]
    for column, remainder in zip(columns, deviations, strict=True):
        if not remainder.any():
            raise InputError(
                f"nothing is left of {column.name} once its {REMOVED_PATTERNS[remove]} is removed", "remove"
            )
    span = len(data)
    usual_lags = max(3, min(span // 3, 36 if data.step == "month" else 20))
    last_lag = min(lags or usual_lags, span - 2)
    present = np.isfinite(data.values[0]).astype(float)
    pairs = np.rint(signal.correlate(present, present)[span - 1 : span + last_lag]).astype(np.int64)
    if not pairs[1:].any():
        raise InputError(
            f"no two values are within {counted(last_lag, data.step_name)} of each other; try more lags", "lags"
        )
    return LaggedSeries(data, deviations, pairs)


@dataclass(frozen=True, eq=False)
class SeasonalSeries:
    """A series that is ready to be decomposed."""

    data: AlignedData
    phases: Ints
    """Each row's step of the cycle, from 0."""
    phase_names: Sequence[str]
    by_month: bool
    """Whether the steps of the cycle are the calendar months."""


def seasonal_series(y: DataColumn, model: str, period: int | None) -> SeasonalSeries:
    if y.step == "year" and not period:
        raise InputError(f"{y.name} is yearly, so it has no season; choose it by month, or give the steps in a cycle")
    period = period or 12
    data = regular_series([y], 2 * period, f"a decomposition with a cycle of {period}")
    data.require_variation("it has no trend or season")
    data.require_mostly_present("a decomposition")
    if model == "multiplicative":
        data.require_positive(0, "and a season that multiplies would divide by it; let the season add")
    by_month = data.step == "month" and period == 12
    phases = data.times % 12 if by_month else np.arange(len(data)) % period
    names = list(MONTH_NAMES) if by_month else [f"step {number}" for number in range(1, period + 1)]
    counts = np.bincount(phases[~np.isnan(data.values[0])], minlength=period)
    if counts.min() < 2:
        raise InputError(f"too few points: {y.name} needs two values for {names[counts.argmin()]} to show its season")
    return SeasonalSeries(data, phases, names, by_month)


def shows_season(values: Floats) -> bool:
    """Whether a monthly series has two values for every calendar month."""
    return bool(np.bincount(np.flatnonzero(~np.isnan(values)) % 12, minlength=12).min() >= 2)


def series_to_forecast(y: DataColumn, scale: str) -> tuple[AlignedData, int]:
    """Return the recent part of the series, and the period of its season, which is 1 if it has none."""
    whole = regular_series([y], FEWEST_TO_FORECAST, "a forecast")
    data, cautions = whole.subset(slice(-_MOST_STEPS_TO_FORECAST_FROM, None)), list(whole.cautions)
    if len(data) < len(whole):
        cautions.append(f"Only the last {counted(len(data), data.step_name)} are used.")
    data.require_rows(FEWEST_TO_FORECAST, "a forecast")
    data.require_variation("there is nothing to forecast")
    if scale == "log":
        data.require_positive(0, "which has no logarithm; fit on the original scale")
    data.require_mostly_present("a forecast")
    period = 12 if data.step == "month" and shows_season(data.values[0]) else 1
    if data.step == "month" and period == 1:
        cautions.append("The season is ignored: it needs two values for each calendar month.")
    return replace(data, cautions=cautions), period

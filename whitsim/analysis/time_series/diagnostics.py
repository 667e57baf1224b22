"""The checks on the analyses of time series, and the cautions that they lead to."""

import numpy as np

from whitsim.analysis.core.alignment import AlignedData
from whitsim.analysis.core.diagnostics import DETERMINISTIC_RUN, Dependence, find_dependence
from whitsim.analysis.time_series.data import LaggedSeries, SeasonalSeries
from whitsim.analysis.time_series.fit import CrossCorrelationFunction, HoldoutCheck, SeriesForecast
from whitsim.presentation.wording import counted


def lag_cautions(series: LaggedSeries, lags_asked: int | None) -> list[str]:
    span, cautions = len(series.data), []
    if lags_asked and lags_asked > series.last_lag:
        length = counted(span, series.data.step_name)
        cautions.append(f"The series has only {length}, so the lags stop at {series.last_lag}.")
    if lags_asked and series.last_lag > span / 3:
        cautions.append("Lags beyond about a third of the series rest on few pairs, and are drawn toward 0.")
    if not series.pairs.all():
        cautions.append("A lag at which the gaps leave no pair of values is blank.")
    return cautions


def shared_dependence(series: LaggedSeries) -> Dependence | None:
    """Independence in either series is enough for the standard errors of a cross-correlation to hold."""
    present = ~np.isnan(series.data.values[0])
    first, second = (
        find_dependence(series.data.subset(present), each[present], "series") for each in series.deviations
    )
    return first if second else None


def cross_correlation_cautions(
    result: CrossCorrelationFunction, dependence: Dependence | None, errors: str, remove: str
) -> list[str]:
    cautions = []
    if remove != "both" and min(result.own_lag_one) > 0.5:
        cautions.append("Both series change slowly. A shared trend or season can make or hide a lead: try removing it.")
    if abs(result.peak_lag) == result.lags[-1]:
        cautions.append("The closest match is at the last lag tried, so there may be a closer one beyond it.")
    # Bartlett's standard errors allow for autocorrelation already.
    if dependence and (dependence is DETERMINISTIC_RUN or errors != "bartlett"):
        cautions.append(dependence.caution)
    return cautions


def decomposition_cautions(series: SeasonalSeries) -> list[str]:
    cautions = []
    if np.isnan(series.data.values[0]).any():
        cautions.append("The trend is carried across gaps from the season and the values either side.")
    if len(series.data) < 4 * len(series.phase_names):
        cautions.append(
            "With under 4 cycles, the season takes up much of the chance variation and its peaks are rough."
        )
    return cautions


def forecast_cautions(data: AlignedData, forecast: SeriesForecast, check: HoldoutCheck | None) -> list[str]:
    y, known = data.columns[0], ~np.isnan(forecast.one_step_errors)
    errors = forecast.one_step_errors[known]
    cautions = ["A forecast knows nothing of the stock, or of any change in the rules."]
    if y.simulated:
        cautions.append("The series is from a deterministic run, so the interval is not the model’s own uncertainty.")
    elif len(errors) and find_dependence(data.subset(known), errors - errors.mean()):
        cautions.append("The model’s errors are autocorrelated: it misses some pattern, so distrust the interval.")
    if (forecast.low == forecast.high).all():
        cautions.append(f"{y.name} follows its pattern exactly, so the interval has no width.")
    if not forecast.converged:
        cautions.append("The search for the best model did not settle, so the forecast is rough.")
    if forecast.low.min() < 0 <= np.nanmin(data.values[0]):
        cautions.append(f"The interval goes below 0, which {y.name} never has. On logarithms it cannot.")
    if len(forecast.values) > len(data) / 2:
        cautions.append("The forecast runs for over half as long as the series that it rests on.")
    if check and 2 * check.inside < check.n:
        cautions.append("Most of the steps held back fell outside their interval, so this one may be too narrow.")
    if check and check.mean_error > 1.1 * check.mean_error_of_repeating > 0:
        cautions.append("On the steps held back, simply repeating the past did better than this model.")
    return cautions

"""The findings of autocorrelation, cross-correlation, seasonal decomposition and forecasts."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np

from whitsim.analysis.core.alignment import AlignedData
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.diagnostics import DETERMINISTIC_RUN, Dependence, dependence_cautions
from whitsim.analysis.core.report import p_caution, p_columns
from whitsim.analysis.time_series.data import (
    REMOVED_PATTERNS,
    SeasonalSeries,
    lagged_series,
    seasonal_series,
    series_to_forecast,
)
from whitsim.analysis.time_series.diagnostics import (
    cross_correlation_cautions,
    decomposition_cautions,
    forecast_cautions,
    lag_cautions,
    shared_dependence,
)
from whitsim.analysis.time_series.fit import (
    Z_95,
    CrossCorrelationFunction,
    Decomposition,
    HoldoutCheck,
    SeriesForecast,
    StructuralModel,
    autocorrelation_function,
    cross_correlation_function,
    decomposition,
    holdout_check,
    structural_forecast,
)
from whitsim.arrays import Floats, Ints
from whitsim.model.calendar import month_in_words
from whitsim.presentation.findings import Figures, Finding, records_of, to_json_types
from whitsim.presentation.formatting import (
    format_correlation,
    format_estimate,
    format_p,
    format_percent,
    format_quantity,
)
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import MOST_LISTED, Column, Table, column, columns_of, interval_fields
from whitsim.presentation.wording import counted

_ERROR_NOTES = {"bartlett": "Standard errors are Bartlett’s.", "independence": "Standard errors assume white noise."}


def autocorrelation(
    y: DataColumn, lags: int | None = None, errors: str = "bartlett", remove: str = "nothing"
) -> Finding:
    """Report how much a series resembles its own past, and whether it cycles."""
    series = lagged_series([y], lags, remove, "an autocorrelation")
    result = autocorrelation_function(series, errors)
    step, dependence = series.data.step_name, DETERMINISTIC_RUN if y.simulated else None
    records = [{"lag": 0, "pairs": series.n, "r": 1.0, "se": 0.0, "q": None, "p": None}]
    records += records_of(lag=result.lags, pairs=series.pairs[1:], r=result.r, se=result.se, q=result.q, p=result.p)
    records = [record | p_caution(dependence) for record in records]

    # These index the shortest and the longest lag that have any pairs.
    first, last = np.flatnonzero(series.pairs[1:])[[0, -1]]
    apart = counted(result.lags[first], step)
    meaning = f"Values of {y.name} {apart} apart correlate at {format_correlation(result.r[first])}"
    if result.cycle:
        peak = format_correlation(result.r[result.cycle - 1])
        meaning += f", and a peak of {peak} suggests a cycle of {counted(result.cycle, step)}"
    if dependence:
        meaning += f". {dependence.verdict}"
    elif result.p[last] < 0.05:
        meaning += ". The values are not independent, by the Ljung–Box test at the 5% level."
    else:
        together = counted(series.last_lag, "lag")
        meaning += f". Over {together} together, chance alone could give this ({format_p(result.p[last])})."

    columns = _lag_columns(records, step, "Autocorrelation")
    columns += [*columns_of(records, ("q", "Ljung–Box Q", "number")), *p_columns(records)]
    note = f"{_ERROR_NOTES[errors]} Q and p test every lag up to that one together.{_removal_note(remove)}"
    figures = {
        "n": series.n,
        "missing": len(series.data) - series.n,
        "errors": errors,
        "lag1_autocorrelation": result.r[0],
        "cycle": result.cycle,
        "q": result.q[last],
        "p": result.p[last],
        **p_caution(dependence),
        "lags": records,
    }
    return Finding(
        f"Autocorrelation of {y.name}",
        meaning,
        [Table("Autocorrelation", columns, note)],
        [_correlogram(f"Autocorrelation of {y.name}", f"Lag ({step}s)", result.lags, result.r, result.se)],
        [*series.data.cautions, *lag_cautions(series, lags), *dependence_cautions(dependence)],
        to_json_types(figures),
    )


def crosscorrelation(
    x: DataColumn, y: DataColumn, lags: int | None = None, errors: str = "bartlett", remove: str = "nothing"
) -> Finding:
    """Report whether one series leads another, and by how long. At a positive lag, x leads."""
    series = lagged_series([x, y], lags, remove, "a cross-correlation")
    result = cross_correlation_function(series, errors)
    step, dependence = series.data.step_name, shared_dependence(series)
    leader, follower = (x, y) if result.peak_lag > 0 else (y, x)
    records = records_of(lag=result.lags, pairs=result.pairs, r=result.r, se=result.se)
    note = f"At a positive lag, {x.name} leads {y.name}. {_ERROR_NOTES[errors]}{_removal_note(remove)}"
    figures = {
        "n": series.n,
        "missing": len(series.data) - series.n,
        "errors": errors,
        "lag": result.peak_lag,
        "r": result.r[result.peak],
        "se": result.se[result.peak],
        "leader": leader.name if result.peak_lag else None,
        "significant": None if dependence else result.is_significant,
        "lags": records,
    }
    return Finding(
        f"Cross-correlation of {x.name} and {y.name}",
        f"{_lead_in_words(result, leader.name, follower.name, step)} {_evidence_in_words(result, dependence)}",
        [Table("Cross-correlation", _lag_columns(records, step, "Correlation"), note)],
        [_correlogram("Cross-correlation", f"Lag ({step}s by which {x.name} leads)", result.lags, result.r, result.se)],
        [
            *series.data.cautions,
            *lag_cautions(series, lags),
            *cross_correlation_cautions(result, dependence, errors, remove),
        ],
        to_json_types(figures),
    )


def _lead_in_words(result: CrossCorrelationFunction, leader: str, follower: str, step: str) -> str:
    lag, r = result.peak_lag, result.r[result.peak]
    order = f"when {leader} leads {follower} by {counted(abs(lag), step)}" if lag else ""
    opposed = ", one being high when the other is low" if r < 0 else ""
    words = (
        f"The match is closest {order or 'with no lag, so neither series leads'} "
        f"(r = {format_correlation(r)}{opposed})."
    )
    if rival := result.rival_lag:
        other_order = f"{follower} leads by {counted(abs(rival), step)}"
        words += f" But it is nearly as close when {other_order}, so the order is unclear."
    return words


def _evidence_in_words(result: CrossCorrelationFunction, dependence: Dependence | None) -> str:
    if dependence and result.peak_lag and abs(result.r[result.peak]) < Z_95 * result.se[result.peak]:
        return "Unrelated series like these often match as well, so neither is shown to lead."
    if dependence:
        return dependence.verdict
    if result.is_significant:
        return "This is significant at the 5% level, allowing for the number of lags tried."
    return "Chance alone could give this among so many lags, so neither is shown to lead."


def _lag_columns(records: Sequence[Figures], step: str, heading: str) -> list[Column]:
    return columns_of(
        records,
        ("lag", f"Lag ({step}s)", "count"),
        ("pairs", "Pairs", "count"),
        ("r", heading, "number"),
        ("se", "Standard error", "number"),
    )


def _removal_note(remove: str) -> str:
    return f" After removing the {REMOVED_PATTERNS[remove]}." if REMOVED_PATTERNS[remove] else ""


def _correlogram(title: str, x_label: str, lags: Ints, r: Floats, se: Floats) -> Plot:
    x = lags.astype(float)
    band = Marks("band", "95% limits of chance", x, -Z_95 * se, Z_95 * se, colour=None)
    return Plot(title, Axis(x_label), Axis("Correlation"), [band, Marks("bars", "", x, r)])


def decompose(y: DataColumn, model: str = "additive", period: int | None = None) -> Finding:
    """Report a series as its trend, its season and what remains."""
    series = seasonal_series(y, model, period)
    result = decomposition(series, model)
    data, missing = series.data, int(np.isnan(series.data.values[0]).sum())
    components = {
        "observed": data.values[0],
        "trend": result.trend,
        "season": result.season,
        "remainder": result.remainder,
        "adjusted": result.adjusted,
    }
    figures = {
        "n": len(data) - missing,
        "missing": missing,
        "model": model,
        "period": len(result.effects),
        "strength": result.strength,
        "season": records_of(name=series.phase_names, effect=result.effects),
        "components": records_of(time=data.labels, **components),
    }
    return Finding(
        f"Seasonal decomposition of {y.name}",
        _season_in_words(y, series.phase_names, result),
        _decomposition_tables(series, result, components),
        _decomposition_plots(series, result),
        [*data.cautions, *decomposition_cautions(series)],
        to_json_types(figures),
    )


def _season_in_words(y: DataColumn, names: Sequence[str], result: Decomposition) -> str:
    if math.isnan(result.p) and not result.strength:
        return f"{y.name} has no season: it follows its trend."
    high, low = int(result.effects.argmax()), int(result.effects.argmin())
    above, below = (
        format_percent(abs(effect - 1)) if result.is_multiplicative else format_quantity(abs(effect), y.unit)
        for effect in result.effects[[high, low]]
    )
    extremes = (
        f"{y.name} peaks in {names[high]}, {above} above its trend, and is lowest in {names[low]}, {below} below."
    )
    if math.isnan(result.strength):
        return f"{extremes} The series is too short to tell a season from chance variation."
    if result.p > 0.05 and not y.simulated:
        return f"{extremes} But chance alone could give as much, so no season is shown."
    return f"{extremes} The season makes up {format_percent(result.strength)} of the variation about the trend."


def _series_label(y: DataColumn) -> str:
    return "Simulated" if y.simulated else "Observed"


def _effect_label(y: DataColumn, result: Decomposition) -> str:
    if result.is_multiplicative:
        return "Factor"
    return f"Effect ({y.unit})" if y.unit else "Effect"


def _decomposition_tables(
    series: SeasonalSeries, result: Decomposition, components: Mapping[str, Floats]
) -> list[Table]:
    data, y, period = series.data, series.data.columns[0], len(result.effects)
    phases = column("Month" if series.by_month else "Step", series.phase_names, "text")
    tables = [Table("Season", [phases, column(_effect_label(y, result), result.effects)])]
    if len(data) <= MOST_LISTED:
        columns = [column(data.label_heading, data.labels, "text")]
        for name, values in components.items():
            columns.append(column(_series_label(y) if name == "observed" else name.title(), values))
        ends = counted(period // 2, data.step_name)
        note = f"The trend is a centred mean of {period}, so the first and last {ends} have no trend or remainder."
        tables.append(Table("Components", columns, note))
    return tables


def _decomposition_plots(series: SeasonalSeries, result: Decomposition) -> list[Plot]:
    data, y, times = series.data, series.data.columns[0], series.data.positions
    lines = [
        Marks("line", _series_label(y), times, data.values[0], colour=None),
        Marks("line", "Season removed", times, result.adjusted),
        Marks("line", "Trend", times, result.trend, colour=1),
    ]
    if result.is_multiplicative:
        no_effect, effect_axis, remainder_axis = 1, Axis("Against the trend", "percent"), Axis("Factor")
    else:
        no_effect, effect_axis, remainder_axis = 0, Axis(_effect_label(y, result)), Axis(y.heading)
    phases = [name[:3] if series.by_month else name.removeprefix("step ") for name in series.phase_names]
    effects = Marks("bars", "", np.arange(len(phases), dtype=float), result.effects - no_effect)
    remainder = Marks("points", "", times, result.remainder)
    return [
        Plot("Trend", data.time_axis, Axis(y.heading), lines),
        Plot("Season", Axis("", categories=phases), effect_axis, [effects]),
        Plot("Remainder", data.time_axis, remainder_axis, [remainder], [Guide("y", no_effect)]),
    ]


def forecast(
    y: DataColumn, ahead: int | None = None, trend: str = "steady", scale: str = "original", confidence: float = 0.95
) -> Finding:
    """Report a series' own pattern carried forward, with intervals and a trial on steps that were held back."""
    data, period = series_to_forecast(y, scale)
    ahead = ahead or (24 if data.step == "month" else 5)
    model = StructuralModel(trend, period, scale, confidence)
    result = structural_forecast(data.values[0], ahead, model)
    check = holdout_check(data.values[0], ahead, model)

    future = data.blank_at(data.times[-1] + np.arange(1, ahead + 1))
    records = records_of(time=future.labels, forecast=result.values, low=result.low, high=result.high)
    tables = [_forecast_table(records, data.label_heading, model)]
    if check:
        tables.append(_holdout_table(check, data.step_name))
    if data.step == "month":
        when = month_in_words(int(future.times[-1]))
    else:
        when = future.labels[-1] if data.step else f"row {future.labels[-1]}"
    interval, missing = f"{format_percent(confidence)} interval", int(np.isnan(data.values[0]).sum())
    figures = {
        "n": len(data) - missing,
        "missing": missing,
        "trend": trend,
        "seasonal": period > 1,
        "scale": scale,
        "confidence": confidence,
        "converged": result.converged,
        "forecasts": records,
        "check": asdict(check) if check else None,
    }
    return Finding(
        f"Forecast of {y.name}",
        f"If its past pattern holds, {y.name} will be about {format_quantity(result.values[-1], y.unit)} in {when} "
        f"({interval} {format_estimate(result.low[-1])} to {format_estimate(result.high[-1])}).",
        tables,
        [_forecast_plot(data, future.positions, result, interval)],
        [*data.cautions, *forecast_cautions(data, result, check)],
        to_json_types(figures),
    )


def _forecast_table(records: Sequence[Figures], time_heading: str, model: StructuralModel) -> Table:
    columns = columns_of(
        records, ("time", time_heading, "text"), ("forecast", "Forecast", "number"), *interval_fields(model.confidence)
    )
    trend = "no trend" if model.trend == "none" else f"a {model.trend} trend"
    season = " and a season" if model.period > 1 else ""
    scale = "logarithms, so the forecast is a median" if model.scale == "log" else "the original scale"
    return Table("Forecast", columns, f"A wandering level, {trend}{season}, fitted on {scale}.")


def _holdout_table(check: HoldoutCheck, step: str) -> Table:
    columns = [
        column(f"{step.title()}s held back", [check.n], "count"),
        column("Inside the interval", [check.inside], "count"),
        column("Mean error", [check.mean_error]),
        column("Mean error of repeating the past", [check.mean_error_of_repeating]),
    ]
    return Table("Check", columns, f"The model was fitted again without the last {step}s, and tried on them.")


def _forecast_plot(data: AlignedData, times: Floats, result: SeriesForecast, interval: str) -> Plot:
    y = data.columns[0]
    marks = [Marks("line", y.name, data.positions, data.values[0])]
    if len(times) == 1:
        errors = result.low, result.high
        marks.append(Marks("points", f"Forecast and {interval}", times, result.values, errors=errors, colour=1))
    else:
        marks.append(Marks("band", interval, times, result.low, result.high, colour=1))
        marks.append(Marks("line", "Forecast", times, result.values, colour=1))
    return Plot(f"Forecast of {y.name}", data.time_axis, Axis(y.heading), marks)

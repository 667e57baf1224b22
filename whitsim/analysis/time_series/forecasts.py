"""A forecast with its intervals, a trial on steps held back, and its cautions."""

import numpy as np

from whitsim.analysis.core.aligning import Sample, evenly
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.inference import doubt_of
from whitsim.analysis.time_series.structural import FEWEST, Projection, held_back, project, shows_season
from whitsim.arrays import Floats
from whitsim.model.calendar import month_in_words
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_estimate, format_percent, format_quantity
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Figures, Table, columns_of, interval_fields, records_of, to_json_types
from whitsim.presentation.wording import counted

_MOST_USED = 1_200


def forecast(
    y: DataColumn, ahead: int | None = None, trend: str = "steady", scale: str = "original", confidence: float = 0.95
) -> Finding:
    whole = evenly([y], FEWEST, "a forecast")
    sample, cautions = whole.only(slice(-_MOST_USED, None)), list(whole.cautions)
    if len(sample) < len(whole):
        cautions.append(f"Only the last {counted(_MOST_USED, sample.noun)} are used.")
    sample.need(FEWEST, "a forecast")
    sample.need_variation("there is nothing to forecast")
    if scale == "log":
        sample.need_positive(0, "which has no logarithm; fit on the original scale")
    values, known = sample.values[0], ~np.isnan(sample.values[0])
    sample.need_most("a forecast")
    period = 12 if sample.step == "month" and shows_season(values) else 1
    if sample.step == "month" and period == 1:
        cautions.append("The season is ignored: it needs two values for each calendar month.")
    ahead = ahead or (24 if sample.step == "month" else 5)
    found = project(values, ahead, trend, period, scale, confidence)
    future = sample.at(sample.times[-1] + np.arange(1, ahead + 1))
    rows = records_of(time=future.labels, forecast=found.middle, low=found.low, high=found.high)
    check = held_back(values, ahead, trend, period, scale, confidence)
    cautions += _cautions(sample, found, check)
    label = f"{format_percent(confidence)} interval"
    marks = [Marks("line", y.name, sample.positions, values), *_marks(future.positions, found, label)]
    model = f"A wandering level, {'no' if trend == 'none' else f'a {trend}'} trend{' and a season' * (period > 1)}"
    fitted = "logarithms, so the forecast is a median" if scale == "log" else "the original scale"
    columns = columns_of(
        rows, ("time", sample.label_heading, "text"), ("forecast", "Forecast", "number"), *interval_fields(confidence)
    )
    tables = [Table("Forecast", columns, f"{model}, fitted on {fitted}.")]
    last = rows[-1]
    when = (
        month_in_words(int(future.times[-1]))
        if sample.step == "month"
        else f"{'row ' * (not sample.step)}{last['time']}"
    )
    return Finding(
        f"Forecast of {y.name}",
        f"If its past pattern holds, {y.name} will be about {format_quantity(last['forecast'], y.unit)} in "
        f"{when} ({label} {format_estimate(last['low'])} to {format_estimate(last['high'])}).",
        [*tables, *([_check_table(check, sample.noun)] if check else [])],
        [Plot(f"Forecast of {y.name}", sample.axis, Axis(y.heading), marks)],
        cautions,
        to_json_types(
            {"n": int(known.sum()), "missing": int((~known).sum()), "trend": trend, "seasonal": period > 1}
            | {"scale": scale, "confidence": confidence, "converged": found.converged, "forecasts": rows}
            | {"check": check}
        ),
    )


def _marks(times: Floats, found: Projection, label: str) -> list[Marks]:
    if len(times) == 1:
        return [Marks("points", f"Forecast and {label}", times, found.middle, errors=(found.low, found.high), colour=1)]
    band = Marks("band", label, times, found.low, found.high, colour=1)
    return [band, Marks("line", "Forecast", times, found.middle, colour=1)]


def _check_table(check: Figures, noun: str) -> Table:
    columns = columns_of(
        [check],
        ("n", f"{noun.title()}s held back", "count"),
        ("inside", "Inside the interval", "count"),
        ("mean_error", "Mean error", "number"),
        ("mean_error_of_repeating", "Mean error of repeating the past", "number"),
    )
    return Table("Check", columns, f"The model was fitted again without the last {noun}s, and tried on them.")


def _cautions(sample: Sample, found: Projection, check: Figures | None) -> list[str]:
    y, cautions = sample.columns[0], ["A forecast knows nothing of the stock, or of any change in the rules."]
    known = ~np.isnan(found.surprises)
    if y.simulated:
        cautions.append("The series is from a deterministic run, so the interval is not the model’s own uncertainty.")
    elif known.any() and doubt_of(sample.only(known), found.surprises[known] - found.surprises[known].mean()):
        cautions.append("The model’s errors are autocorrelated: it misses some pattern, so distrust the interval.")
    if (found.low == found.high).all():
        cautions.append(f"{y.name} follows its pattern exactly, so the interval has no width.")
    if not found.converged:
        cautions.append("The search for the best model did not settle, so the forecast is rough.")
    if found.low.min() < 0 <= np.nanmin(sample.values[0]):
        cautions.append(f"The interval goes below 0, which {y.name} never has. On logarithms it cannot.")
    if len(found.middle) > len(sample) / 2:
        cautions.append("The forecast runs for over half as long as the series that it rests on.")
    if check and 2 * check["inside"] < check["n"]:
        cautions.append("Most of the steps held back fell outside their interval, so this one may be too narrow.")
    if check and check["mean_error"] > 1.1 * check["mean_error_of_repeating"] > 0:
        cautions.append("On the steps held back, simply repeating the past did better than this model.")
    return cautions

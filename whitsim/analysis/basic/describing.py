"""The centre, spread and shape of each variable."""

import math
from collections.abc import Sequence

import numpy as np

from whitsim.analysis.basic.frequencies import histogram
from whitsim.analysis.core.aligning import Sample, complete
from whitsim.analysis.core.centring import ROUNDING, centred
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.inference import cautions_of, doubt_of, lag_one, t_quantile
from whitsim.arrays import Floats
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_estimate, format_percent, format_quantity
from whitsim.presentation.plots import Guide
from whitsim.presentation.tables import Column, Figures, Table, column, to_json_types
from whitsim.presentation.wording import counted

_MEASURES = {
    "n": "Observations",
    "missing": "Missing",
    "mean": "Mean",
    "se_mean": "Standard error of the mean",
    "mean_low": "Mean, lower {confidence}",
    "mean_high": "Mean, upper {confidence}",
    "sd": "Standard deviation",
    "variance": "Variance",
    "min": "Minimum",
    "q1": "First quartile",
    "median": "Median",
    "q3": "Third quartile",
    "max": "Maximum",
    "range": "Range",
    "mode": "Mode",
    "sum": "Sum",
    "skewness": "Skewness",
    "se_skewness": "Standard error of skewness",
    "kurtosis": "Kurtosis",
    "se_kurtosis": "Standard error of kurtosis",
    "lag1_autocorrelation": "Autocorrelation at lag 1",
}


def describe(y: Sequence[DataColumn], confidence: float = 0.95) -> Finding:
    samples = [complete([each]) for each in y]
    records, doubts, cautions, plots = [], [], [], []
    for data, sample in zip(y, samples, strict=True):
        mean, deviations = centred(sample.values[0])
        record = _measures(sample, mean, deviations, confidence)
        records.append(record)
        doubts.append(doubt_of(sample, deviations, f"values of {data.name}"))
        cautions += [*sample.cautions, *_gaps(record)]
        plots.append(histogram(data, sample.values[0], guides=[Guide("x", mean, "mean")]))
    labels = [label.format(confidence=format_percent(confidence)) for label in _MEASURES.values()]
    values = [
        column(data.heading, [record[key] for key in _MEASURES], spread=record["sd"])
        for data, record in zip(y, records, strict=True)
    ]
    note = "Variances divide by n − 1. Kurtosis is 0 for a normal curve. There is no mode where no value comes twice."
    return Finding(
        f"Descriptive statistics of {y[0].name if len(y) == 1 else counted(len(y), 'variable')}",
        " ".join(_in_words(record, data.unit) for record, data in zip(records[:2], y, strict=False)),
        [Table("Descriptive statistics", [Column("Measure", labels, "text"), *values], note)],
        plots,
        [*cautions, *cautions_of(doubts)],
        to_json_types({**records[0], "confidence": confidence, "variables": records}),
    )


def _measures(sample: Sample, mean: float, deviations: Floats, confidence: float) -> Figures:
    values, n = sample.values[0], len(sample)
    variance = float(deviations @ deviations) / (n - 1) if n > 1 else math.nan
    se = math.sqrt(variance / n)
    reach = t_quantile(n - 1, confidence) * se
    distinct, counts = np.unique(values, return_counts=True)
    return {
        "name": sample.columns[0].name,
        "n": n,
        "missing": sample.left_out,
        "mean": mean,
        "se_mean": se,
        "mean_low": mean - reach,
        "mean_high": mean + reach,
        "sd": math.sqrt(variance),
        "variance": variance,
        **dict(zip(("min", "q1", "median", "q3", "max"), np.quantile(values, [0, 0.25, 0.5, 0.75, 1]), strict=True)),
        "range": np.ptp(deviations),
        "mode": distinct[counts.argmax()] if counts.max() > 1 else math.nan,
        "modes": int((counts == counts.max()).sum()) if counts.max() > 1 else 0,
        "sum": math.fsum(values),
        **_shape(deviations / math.sqrt(variance) if variance > 0 else np.full(n, np.nan)),
        "lag1_autocorrelation": lag_one(deviations, sample.places)[0],
    }


def _shape(scores: Floats) -> Figures:
    """G1 and G2 of standard scores, with their standard errors for a normal sample."""
    n = len(scores)
    shape = dict.fromkeys(("skewness", "se_skewness", "kurtosis", "se_kurtosis"), math.nan)
    if n > 2:
        skewness = n / ((n - 1) * (n - 2)) * float((scores**3).sum())
        shape["skewness"] = 0.0 if abs(skewness) < ROUNDING else skewness
        shape["se_skewness"] = math.sqrt(6 * n * (n - 1) / ((n - 2) * (n + 1) * (n + 3)))
    if n > 3:
        shape["kurtosis"] = (n * (n + 1) / (n - 1) * float((scores**4).sum()) - 3 * (n - 1) ** 2) / ((n - 2) * (n - 3))
        shape["se_kurtosis"] = 2 * shape["se_skewness"] * math.sqrt((n * n - 1) / ((n - 3) * (n + 5)))
    return shape


def _gaps(record: Figures) -> list[str]:
    """Why a measure is blank."""
    name, cautions = record["name"], []
    if record["n"] < 4:
        cautions.append(
            f"{name} has too few points ({record['n']}) for every measure: a spread needs 2, skewness 3 and kurtosis 4."
        )
    if record["variance"] == 0:
        cautions.append(f"{name} is constant, so it has no skewness, kurtosis or autocorrelation.")
    elif record["n"] > 1 and math.isnan(record["lag1_autocorrelation"]):
        cautions.append(f"No two values of {name} are neighbours, so it has no autocorrelation at lag 1.")
    if record["modes"] > 1:
        cautions.append(f"{record['modes']:,} values of {name} tie for the mode; the smallest is shown.")
    return cautions


def _in_words(record: Figures, unit: str) -> str:
    name, where = record["name"], "its one observation" if record["n"] == 1 else "every observation"
    if not record["variance"] > 0:
        return f"{name} is {format_quantity(record['mean'], unit)} in {where}."
    # Enough to show the spread, however large the mean.
    digits = min(max(4, 3 + int(math.log10(max(-record["min"], record["max"]) / record["range"]))), 15)
    mean, low, high = (
        format_quantity(record["mean"], unit, digits),
        format_estimate(record["min"], digits),
        format_estimate(record["max"], digits),
    )
    return (
        f"{name} averages {mean} over {record['n']:,} observations, with a standard deviation of "
        f"{format_estimate(record['sd'])}; it runs from {low} to {high}."
    )

"""The findings that describe variables: their descriptive statistics, frequencies and correlations."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from itertools import combinations, pairwise

import numpy as np

from whitsim.analysis.basic.data import MOST_CLASSES, ValueClasses, equal_width_classes
from whitsim.analysis.basic.diagnostics import correlation_dependence, description_cautions
from whitsim.analysis.basic.fit import DescriptiveStatistics, correlation_test, descriptive_statistics
from whitsim.analysis.core.alignment import AlignedData, complete_cases
from whitsim.analysis.core.centring import centred, is_constant
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.diagnostics import Dependence, dependence_cautions, find_dependence
from whitsim.analysis.core.report import p_caution, p_columns, significance_in_words
from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.presentation.findings import Figures, Finding, records_of, to_json_types
from whitsim.presentation.formatting import (
    format_correlation,
    format_estimate,
    format_percent,
    format_quantity,
    round_significant,
)
from whitsim.presentation.plots import Axis, Guide, HeatMap, Marks, Plot
from whitsim.presentation.tables import Table, column, columns_of, interval_fields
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
    """Report the centre, spread and shape of each variable."""
    labels = [label.format(confidence=format_percent(confidence)) for label in _MEASURES.values()]
    columns = [column("Measure", labels, "text")]
    records, sentences, plots, cautions, dependences = [], [], [], [], []
    for variable in y:
        data = complete_cases([variable])
        values, n = data.values[0], len(data)
        statistics = descriptive_statistics(values, data.sequence, confidence)
        record = {"name": variable.name, "n": n, "missing": data.left_out, **asdict(statistics)}
        records.append(record)
        columns.append(column(variable.heading, [record[key] for key in _MEASURES], spread=statistics.sd))
        sentences.append(_description_in_words(variable, n, statistics))
        plots.append(histogram(variable, equal_width_classes(variable, values), [Guide("x", statistics.mean, "mean")]))
        cautions += [*data.cautions, *description_cautions(variable.name, n, statistics)]
        dependences.append(find_dependence(data, centred(values)[1], f"values of {variable.name}"))
    note = "Variances divide by n − 1. Kurtosis is 0 for a normal curve. There is no mode where no value comes twice."
    return Finding(
        f"Descriptive statistics of {y[0].name if len(y) == 1 else counted(len(y), 'variable')}",
        " ".join(sentences[:2]),
        [Table("Descriptive statistics", columns, note)],
        plots,
        [*cautions, *dependence_cautions(*dependences)],
        to_json_types({**records[0], "confidence": confidence, "variables": records}),
    )


def _description_in_words(variable: DataColumn, n: int, statistics: DescriptiveStatistics) -> str:
    if not statistics.variance > 0:
        where = "its one observation" if n == 1 else "every observation"
        return f"{variable.name} is {format_quantity(statistics.mean, variable.unit)} in {where}."
    # There must be enough figures to show the spread, however large the mean.
    size = max(-statistics.min, statistics.max)
    figures = min(max(4, 3 + int(math.log10(size / statistics.range))), 15)
    return (
        f"{variable.name} averages {format_quantity(statistics.mean, variable.unit, figures)} over {n:,} observations, "
        f"with a standard deviation of {format_estimate(statistics.sd)}; it runs from "
        f"{format_estimate(statistics.min, figures)} to {format_estimate(statistics.max, figures)}."
    )


def histogram(variable: DataColumn, classes: ValueClasses, guides: Sequence[Guide] = ()) -> Plot:
    x = np.arange(len(classes.names), dtype=float) if variable.categories else classes.midpoints
    return Plot(
        f"Distribution of {variable.name}",
        Axis(variable.heading, categories=classes.names if variable.categories else ()),
        Axis("Observations", from_zero=True),
        [Marks("bars", "", x, classes.counts.astype(float))],
        guides,
    )


def frequency(y: DataColumn, classes: int | None = None) -> Finding:
    """Report how often each value, or each class of values, occurs."""
    data = complete_cases([y])
    bins = equal_width_classes(y, data.values[0], classes)
    if len(bins.names) > MOST_CLASSES:
        raise InputError(f"{y.name} has {len(bins.names):,} different names, over the limit of {MOST_CLASSES}")
    counts, n = bins.counts, len(data)
    records = records_of(name=bins.names, count=counts, share=counts / n, cumulative_share=counts.cumsum() / n)
    note = ""
    if bins.edges is not None:
        note = "A class holds its lower edge; only the last holds its upper one too."
        for record, (low, high) in zip(records, pairwise(bins.edges), strict=True):
            record |= {"low": low, "high": high}
    cautions = list(data.cautions)
    if len(counts) == 1 and bins.edges is None:
        cautions.append(f"{y.name} is constant, so there is only one class.")
    elif classes and y.categories:
        cautions.append(f"{y.name} is text, so each name is a class, whatever number was asked for.")
    ties = int((counts == counts.max()).sum()) - 1
    level = f", level with {counted(ties, 'other')}" if ties else ""
    columns = columns_of(
        records,
        ("name", y.heading, "text"),
        ("count", "Count", "count"),
        ("share", "Share", "percent"),
        ("cumulative_share", "Cumulative share", "percent"),
    )
    return Finding(
        f"Frequencies of {y.name}",
        f"{y.name} is most often {bins.names[int(counts.argmax())]}: {counts.max():,} of {counted(n, 'observation')} "
        f"({format_percent(counts.max() / n)}){level}.",
        [Table("Frequencies", columns, note)],
        [histogram(y, bins)],
        cautions,
        to_json_types({"n": n, "missing": data.left_out, "classes": records}),
    )


def correlate(y: Sequence[DataColumn], method: str = "pearson") -> Finding:
    """Report the correlation of each pair of variables, over every row in which both have a value."""
    names = [variable.name for variable in y]
    matrix = np.diag([np.nan if is_constant(each.values[~np.isnan(each.values)]) else 1.0 for each in y])
    records: list[Figures] = []
    dependences: list[Dependence | None] = []
    cautions: list[str] = []
    refusals = []
    for first, second in combinations(range(len(y)), 2):
        data = complete_cases([y[first], y[second]])
        try:
            figures, dependence = _correlate_pair(data, method)
        except InputError as error:
            figures, dependence = {"r": math.nan}, None
            refusals.append(error)
        records.append({"first": names[first], "second": names[second], "n": len(data), **figures})
        dependences.append(dependence)
        cautions += data.cautions
        matrix[first, second] = matrix[second, first] = figures["r"]
    if len(refusals) == len(records):
        raise refusals[0]
    cautions += [f"Left blank: {error.cause}." for error in refusals]
    if len(records) > 5 and not all(dependences):
        cautions.append(f"There are {len(records)} pairs, and 1 unrelated pair in 20 has p under 0.05 by chance alone.")

    # Pairs that are equal but for rounding give way to the first of them.
    strongest = int(np.nanargmax([round_significant(abs(record["r"])) for record in records]))
    title = "Pearson’s r" if method == "pearson" else "Spearman’s rank correlation"
    scatter = _scatter_plot(complete_cases(list(combinations(y, 2))[strongest]))
    axis = Axis("", categories=names)
    heat_map = HeatMap(title, axis, axis, matrix, Axis("r"), diverging=True)
    return Finding(
        "Correlations",
        _correlation_in_words(records[strongest], dependences[strongest], len(records)),
        _correlation_tables(records, names, matrix, title),
        [scatter, heat_map] if len(y) == 2 else [heat_map, scatter],
        [*dict.fromkeys(cautions), *dependence_cautions(*dependences)],
        to_json_types({**records[0], "method": method, "pairs": records, "names": names, "matrix": matrix}),
    )


def _correlate_pair(data: AlignedData, method: str) -> tuple[Figures, Dependence | None]:
    data.require_rows(3, "a correlation")
    data.require_variation("it has no correlation with anything")
    test = correlation_test(data.values[0], data.values[1], method)
    dependence = correlation_dependence(data, test)
    figures = {"r": test.r, "p": test.p, **p_caution(dependence)}
    if test.interval:
        figures["low"], figures["high"] = test.interval
    return figures, dependence


def _correlation_tables(records: Sequence[Figures], names: Sequence[str], matrix: Floats, title: str) -> list[Table]:
    pairs = columns_of(
        records,
        ("first", "Variable", "text"),
        ("second", "With", "text"),
        ("n", "n", "count"),
        ("r", "r", "number"),
        *interval_fields(0.95),
    )
    grid = [column("Variable", names, "text"), *(column(name, r) for name, r in zip(names, matrix, strict=True))]
    return [
        Table("Correlations", [*pairs, *p_columns(records)], f"{title}. The interval is Fisher’s, and needs 4 points."),
        Table("Correlation matrix", grid),
    ]


def _scatter_plot(pair: AlignedData) -> Plot:
    title = f"{pair.columns[1].name} against {pair.columns[0].name}"
    return Plot(title, pair.axis_of(0), pair.axis_of(1), [Marks("points", "", pair.values[0], pair.values[1])])


def _correlation_in_words(record: Figures, dependence: Dependence | None, pairs: int) -> str:
    r = round_significant(record["r"])
    strength = "closely" if abs(r) >= 0.7 else "moderately" if abs(r) >= 0.4 else "weakly"
    direction = "rise and fall together" if r > 0 else "move in opposite directions"
    relation = f"{direction} {strength}" if abs(r) >= 0.1 else "are hardly correlated"
    sentence = f"{record['first']} and {record['second']} {relation} (r = {format_correlation(r)})"
    if pairs == 1:
        return f"{sentence}. {significance_in_words(record['p'], dependence)}"
    # The pair was picked as the strongest, so its own p-value would flatter it.
    return f"{sentence}, the strongest of {pairs} pairs. {dependence.verdict if dependence else ''}".strip()

"""Precision and bias of age readings."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from whitsim.analysis.basic.fit import group_statistics
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.inference import t_quantile
from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.ages.agreement import SYMMETRY_TESTS, precision, symmetry
from whitsim.fitting.core.cautions import typing_caution
from whitsim.fitting.core.line import FEWEST_POINTS, fit_line
from whitsim.fitting.core.rows import Sieve, row_numbers
from whitsim.fitting.core.tallies import MOST_AGE, refuse_codes
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.plots import Axis, HeatMap, Marks, Plot
from whitsim.presentation.tables import Style, Table, columns_of

_MOST_AGES_MAPPED = 60
_PRECISION: list[tuple[str, str, Style]] = [
    ("n", "Fish", "count"),
    ("percent_agreement", "Agree (%)", "number"),
    ("percent_within_one", "Within 1 (%)", "number"),
    ("ape", "APE (%)", "number"),
    ("cv", "CV (%)", "number"),
]


def readers(reading: Sequence[DataColumn], reference: DataColumn | None, confidence: float) -> Finding:
    every = [*([reference] if reference else []), *reading]
    if len(every) < 2:
        raise InputError("choose two readings or more, or one and the known age", "reading")
    if len({each.name for each in every}) < len(every):
        raise InputError("a column is chosen twice, and would agree with itself", "reading")
    for each in every:
        sieve, wrong = Sieve(each), (each.values < 0) | (each.values > 12 * MOST_AGE)
        sieve.refuse(each, wrong, "which is no age; leave a missing reading empty")
        refuse_codes(each, sieve)
    repeated = reading if len(reading) > 1 else every
    rows, cautions = _precisions(repeated)
    cautions += _slips(every)
    pairs = [pair for first, second in combinations(every, 2) if (pair := _pair(first, second))]
    biases = [(each, _bias(every[0], each, confidence)) for each in every[1:]]
    biases = [(each, records) for each, records in biases if records]
    whole = rows[0]
    meaning = (
        f"The readings agree for {whole['percent_agreement']:.1f}% of {whole['n']:,} fish, with an average percent "
        f"error of {whole['ape']:.2f}% and a CV of {whole['cv']:.2f}%. {_verdict(pairs, confidence)}"
    )
    by_age = [{"reading": each.name, **record} for each, records in biases for record in records]
    figures = {key: value for key, value in whole.items() if key != "fish"} | {"pairs": pairs, "bias": by_age}
    if len(rows) > 1:
        figures["read_twice_or_more"] = {key: value for key, value in rows[1].items() if key != "fish"}
    if len(pairs) == 1:
        figures |= {name: pairs[0][name] for name in SYMMETRY_TESTS}
    note = "APE is Beamish and Fournier’s average percent error, and CV is Chang’s."
    return Finding(
        "Agreement of age readings",
        meaning,
        [
            Table("Precision", columns_of(rows, ("fish", "Fish with", "text"), *_PRECISION), note),
            *_pair_tables(pairs),
            _bias_table(by_age, every[0]),
        ],
        [plot for each, records in biases for plot in _plots(every[0], each, records)],
        cautions,
        to_json_types(figures),
    )


def _precisions(readings: Sequence[DataColumn]) -> tuple[list[Figures], list[str]]:
    """Over the fish with every reading and, if there are more, over those with any two."""
    values = np.array([each.values for each in readings])
    times = (~np.isnan(values)).sum(axis=0)
    complete, twice = times == len(readings), times >= 2
    if not twice.any():
        raise InputError("no fish has two readings; each fish needs its readings side by side in one row")
    rows = [{"fish": "Every reading", **precision(values[:, complete])}] if complete.any() else []
    if twice.sum() > complete.sum():
        rows.append({"fish": "Two readings or more", **precision(values[:, twice])})
    cautions = []
    if lacking := int((~complete).sum()):
        used = f"the {complete.sum():,} with every reading" if complete.any() else "those with two readings or more"
        cautions.append(f"{lacking:,} of {len(times):,} fish lack a reading. Precision is that of {used}.")
    if zeros := int((np.nanmax(values[:, twice], axis=0) == 0).sum()):
        cautions.append(f"{zeros:,} fish aged 0 in every reading count as in full agreement, adding 0 to APE and CV.")
    return rows, cautions


def _slips(readings: Sequence[DataColumn]) -> list[str]:
    """Readers differ by a few rings, so 60 beside 6 was more likely typed than counted."""
    values = np.array([each.values for each in readings])
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    odd = np.flatnonzero((high > 4 * low) & (high - low >= 9))
    numbers = row_numbers(readings[0])
    return typing_caution(
        [f"row {numbers[row]} (read as {format_estimate(low[row])} and {format_estimate(high[row])})" for row in odd]
    )


def _both(first: DataColumn, second: DataColumn) -> Floats:
    values = np.array([first.values, second.values])
    return values[:, ~np.isnan(values).any(axis=0)]


def _pair(first: DataColumn, second: DataColumn) -> Figures | None:
    x, y = values = _both(first, second)
    if not len(x):
        return None
    record = {"first": first.name, "second": second.name, **precision(values), "mean_difference": (y - x).mean()}
    if len(x) >= FEWEST_POINTS and np.ptp(x):
        line = fit_line(x, y)
        record |= {"intercept": line.intercept, "slope": line.slope, "r_squared": line.r_squared}
    return record | symmetry(x, y)


def _verdict(pairs: Sequence[Figures], confidence: float) -> str:
    """By Evans and Hoenig's test, at a level that allows for the number of pairs."""
    biased = [pair for pair in pairs if pair["evans_hoenig"]["p"] < (1 - confidence) / len(pairs)]
    if not biased:
        return "No reading is clearly biased against another."
    worst = max(biased, key=lambda pair: abs(pair["mean_difference"]))
    gap, more = worst["mean_difference"], f", the worst of {len(biased)} biased pairs" if len(biased) > 1 else ""
    way = "above" if gap > 0 else "below"
    return f"There is bias: {worst['second']} averages {format_estimate(abs(gap), 2)} {way} {worst['first']}{more}."


def _pair_tables(pairs: Sequence[Figures]) -> list[Table]:
    names: list[tuple[str, str, Style]] = [("first", "First", "text"), ("second", "Second", "text")]
    line: list[tuple[str, str, Style]] = [("intercept", "Intercept", "number"), ("slope", "Slope", "number")]
    tests = [{**pair, "test": label, **pair[name]} for pair in pairs for name, label in SYMMETRY_TESTS.items()]
    return [
        Table(
            "Pairs",
            columns_of(pairs, *names, *_PRECISION, ("mean_difference", "Second less first", "number"), *line),
            "Each pair uses every fish that has both. The line is of the second on the first.",
        ),
        Table(
            "Tests of symmetry",
            columns_of(
                tests,
                *names,
                ("test", "Test", "text"),
                ("chi2", "χ²", "number"),
                ("df", "df", "count"),
                ("p", "p", "p"),
            ),
            "A small p shows bias. There is nothing to test if the readings never differ.",
        ),
    ]


def _bias(reference: DataColumn, other: DataColumn, confidence: float) -> list[Figures]:
    """Campana's: the mean of one reading among the fish to which the other gave each age."""
    x, y = _both(reference, other)
    if not len(x):
        return []
    ages, of_row = np.unique(x, return_inverse=True)
    groups, records = group_statistics(y, of_row), []
    for age, n, mean, variance in zip(ages, groups.counts, groups.means, groups.variances, strict=True):
        reach = t_quantile(n - 1, confidence) * math.sqrt(variance / n) if n > 2 else math.nan
        records.append({"age": age, "n": n, "mean": mean, "low": mean - reach, "high": mean + reach})
    return records


def _bias_table(records: Sequence[Figures], reference: DataColumn) -> Table:
    fields: list[tuple[str, str, Style]] = [("reading", "Reading", "text"), ("age", reference.name, "number")]
    fields += [
        ("n", "Fish", "count"),
        ("mean", "Mean reading", "number"),
        ("low", "Lower", "number"),
        ("high", "Upper", "number"),
    ]
    return Table("Bias by age", columns_of(records, *fields), "An age with fewer than 3 fish has no interval.")


def _plots(reference: DataColumn, other: DataColumn, records: Sequence[Figures]) -> list[Plot | HeatMap]:
    ages, means, lows, highs = (np.array([each[key] for each in records]) for key in ("age", "mean", "low", "high"))
    x, y = values = _both(reference, other)
    ends, seen = np.array([values.min(), values.max()]), np.unique(values, axis=1)
    marks = [
        Marks("dashes", "Agreement", ends, ends, colour=None),
        Marks("rings", "Readings", seen[0], seen[1], colour=None),
        Marks("points", "Mean and its interval", ages, means, errors=(lows, highs)),
    ]
    plots: list[Plot | HeatMap] = [Plot(f"Age bias: {other.name}", Axis(reference.heading), Axis(other.heading), marks)]
    if len(every := np.unique(values)) <= _MOST_AGES_MAPPED:
        counts = np.zeros((len(every), len(every)))
        np.add.at(counts, (np.searchsorted(every, y), np.searchsorted(every, x)), 1)
        axes = [Axis(each.heading, categories=[format_estimate(age) for age in every]) for each in (reference, other)]
        plots.append(HeatMap(f"Counts: {other.name}", axes[0], axes[1], np.where(counts, counts, np.nan), Axis("Fish")))
    return plots

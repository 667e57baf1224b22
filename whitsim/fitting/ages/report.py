"""The findings of ages from ring counts, the agreement of readers, and the tests of distributions and sex ratios."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from itertools import combinations

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.report import significance_in_words
from whitsim.arrays import Floats
from whitsim.fitting.ages.data import (
    GroupFrequencies,
    age_readings,
    ageing_rule,
    group_frequencies,
    paired_readings,
    ring_counts,
    sex_counts,
)
from whitsim.fitting.ages.diagnostics import precision_cautions, reading_outlier_cautions, tie_cautions
from whitsim.fitting.ages.fit import (
    AgeBias,
    ReadingComparison,
    SexRatioTest,
    age_bias,
    assign_ages,
    compare_readings,
    equal_sex_ratios_test,
    holm_adjusted,
    kolmogorov_smirnov_tests,
    overall_precision,
    sex_ratio_test,
)
from whitsim.presentation.findings import Figures, Finding, records_of, to_json_types
from whitsim.presentation.formatting import MONTH_NAMES, format_estimate, format_fixed, format_p, format_percent
from whitsim.presentation.plots import Axis, Guide, HeatMap, Marks, Plot
from whitsim.presentation.tables import Column, Style, Table, column, columns_of, interval_fields
from whitsim.presentation.wording import listed

_RULE_NOTES = {
    "birthday": "Age is the count, plus the time since the last birthday. Each ring must stand for a birthday passed.",
    "months": "Age in months is 12 × the count, plus the months from birth to December, plus the month of capture. "
    "The count must be that of 1 January.",
    "margin": "Age is the time to the first counted zone, a year for each other, and the time since the last.",
}
_SYMMETRY_TESTS = {"mcnemar": "McNemar", "evans_hoenig": "Evans–Hoenig", "bowker": "Bowker"}
_PAIR_FIELDS: list[tuple[str, str, Style]] = [("first", "First", "text"), ("second", "Second", "text")]
_PRECISION_FIELDS: list[tuple[str, str, Style]] = [
    ("n", "Fish", "count"),
    ("percent_agreement", "Agree (%)", "number"),
    ("percent_within_one", "Within 1 (%)", "number"),
    ("ape", "APE (%)", "number"),
    ("cv", "CV (%)", "number"),
]
_CLUSTER_NOTE = "The test takes each fish as caught alone. Fish of one haul are alike, which makes p too small."
_MOST_AGES_MAPPED = 60


def ages(
    rings: DataColumn,
    caught: DataColumn,
    margin: DataColumn | None,
    keep: Sequence[DataColumn],
    birthday: str | None,
    rule: str,
    zone_day: str | None,
    uncounted: int,
) -> Finding:
    """Report each fish's age, from its ring count and its date of capture."""
    ageing = ageing_rule(rule, birthday, zone_day, uncounted)
    otoliths = ring_counts(rings, caught, margin, ageing)
    years, age_classes = assign_ages(otoliths, ageing)
    months, row_numbers = (12 * years).round(9), otoliths.sieve.numbers
    classes, counts = np.unique(age_classes[~np.isnan(years)], return_counts=True)

    summary = [column("Age class", classes.astype(int), "count"), column("Fish", counts, "count")]
    by_fish = [
        column("Row", row_numbers, "count"),
        *(_column_as_given(each) for each in (*keep, rings, margin) if each),
        column(caught.heading, [day.isoformat() if day else None for day in otoliths.dates], "text"),
        column("Age (years)", years),
        column("Age (months)", months),
        column("Age class", [None if np.isnan(age) else int(age) for age in age_classes], "count"),
    ]
    month, day = ageing.birthday
    commonest = listed([format_estimate(age) for age in classes[counts == counts.max()]], 4, joiner="or")
    bars = Marks("bars", "", classes, counts.astype(float))
    return Finding(
        "Ages from ring counts",
        f"With a birthday of {day} {MONTH_NAMES[month - 1]}, the {counts.sum():,} fish are from "
        f"{format_estimate(np.nanmin(years), 3)} to {format_estimate(np.nanmax(years), 3)} years old, and most often "
        f"{commonest}.",
        [Table("Age classes", summary), Table("Ages", by_fish, _RULE_NOTES[rule])],
        [Plot("Age classes", Axis("Age (whole years)"), Axis("Fish", from_zero=True), [bars])],
        [*otoliths.sieve.cautions, *otoliths.cautions],
        to_json_types({"n": counts.sum(), "rule": rule, "rows": row_numbers, "years": years, "months": months}),
    )


def _column_as_given(data: DataColumn) -> Column:
    if not data.categories:
        return column(data.heading, data.values)
    texts = [None if np.isnan(code) else data.categories[int(code)] for code in data.values]
    return column(data.heading, texts, "text")


def readers(reading: Sequence[DataColumn], reference: DataColumn | None, confidence: float) -> Finding:
    """Report the precision of age readings, and whether one is biased against another."""
    columns = age_readings(reading, reference)
    # Precision is that of the readers among themselves, unless there is only one to set against the known age.
    repeated = np.array([each.values for each in (reading if len(reading) > 1 else columns)])
    precision = overall_precision(repeated)
    subsets = {"Every reading": precision.every_reading, "Two readings or more": precision.two_or_more}
    precisions = {label: each for label, each in subsets.items() if each}
    main, *wider = precisions.values()

    comparisons, bias_records, plots = {}, [], []
    for first, second in combinations(columns, 2):
        pairs = paired_readings(first, second)
        if not pairs.size:
            continue
        comparisons[first.name, second.name] = compare_readings(pairs)
        if first is columns[0]:
            bias = age_bias(pairs, confidence)
            records = records_of(age=bias.ages, n=bias.counts, mean=bias.means, low=bias.low, high=bias.high)
            bias_records += [{"reading": second.name, **record} for record in records]
            plots += _bias_plots(first, second, pairs, bias)

    pair_records = [_pair_record(*names, comparison) for names, comparison in comparisons.items()]
    figures = {**asdict(main), "pairs": pair_records, "bias": bias_records}
    if wider:
        figures["read_twice_or_more"] = asdict(wider[0])
    if len(pair_records) == 1:
        figures |= {name: pair_records[0][name] for name in _SYMMETRY_TESTS}
    precision_records = [{"fish": label, **asdict(each)} for label, each in precisions.items()]
    precision_table = Table(
        "Precision",
        columns_of(precision_records, ("fish", "Fish with", "text"), *_PRECISION_FIELDS),
        "APE is Beamish and Fournier’s average percent error, and CV is Chang’s.",
    )
    return Finding(
        "Agreement of age readings",
        f"The readings agree for {format_percent(main.percent_agreement / 100)} of {main.n:,} fish, with an average "
        f"percent error of {format_fixed(main.ape, 2)}% and a CV of {format_fixed(main.cv, 2)}%. "
        + _bias_in_words(comparisons, confidence),
        [precision_table, *_pair_tables(pair_records), _bias_table(bias_records, columns[0])],
        plots,
        [*precision_cautions(repeated), *reading_outlier_cautions(columns)],
        to_json_types(figures),
    )


def _pair_record(first: str, second: str, comparison: ReadingComparison) -> Figures:
    record = {"first": first, "second": second, **asdict(comparison.precision)}
    record["mean_difference"] = comparison.mean_difference
    if line := comparison.line:
        record |= {"intercept": line.intercept, "slope": line.slope, "r_squared": line.r_squared}
    return record | {name: asdict(test) for name, test in comparison.symmetry.items()}


def _bias_in_words(comparisons: Mapping[tuple[str, str], ReadingComparison], confidence: float) -> str:
    """Judge by Evans and Hoenig's test, at a level that allows for the number of pairs."""
    level = (1 - confidence) / len(comparisons)
    biases = {
        names: each.mean_difference for names, each in comparisons.items() if each.symmetry["evans_hoenig"].p < level
    }
    if not biases:
        return "No reading is clearly biased against another."
    (first, second), bias = max(biases.items(), key=lambda item: abs(item[1]))
    among = f", the worst of {len(biases)} biased pairs" if len(biases) > 1 else ""
    direction = "above" if bias > 0 else "below"
    return f"There is bias: {second} averages {format_estimate(abs(bias), 2)} {direction} {first}{among}."


def _pair_tables(records: Sequence[Figures]) -> list[Table]:
    pairs = columns_of(
        records,
        *_PAIR_FIELDS,
        *_PRECISION_FIELDS,
        ("mean_difference", "Second less first", "number"),
        ("intercept", "Intercept", "number"),
        ("slope", "Slope", "number"),
    )
    tests = columns_of(
        [{**record, "test": label, **record[name]} for record in records for name, label in _SYMMETRY_TESTS.items()],
        *_PAIR_FIELDS,
        ("test", "Test", "text"),
        ("chi2", "χ²", "number"),
        ("df", "df", "count"),
        ("p", "p", "p"),
    )
    return [
        Table("Pairs", pairs, "Each pair uses every fish that has both. The line is of the second on the first."),
        Table(
            "Tests of symmetry", tests, "A small p shows bias. There is nothing to test if the readings never differ."
        ),
    ]


def _bias_table(records: Sequence[Figures], reference: DataColumn) -> Table:
    columns = columns_of(
        records,
        ("reading", "Reading", "text"),
        ("age", reference.name, "number"),
        ("n", "Fish", "count"),
        ("mean", "Mean reading", "number"),
        ("low", "Lower", "number"),
        ("high", "Upper", "number"),
    )
    return Table("Bias by age", columns, "An age with fewer than 3 fish has no interval.")


def _bias_plots(reference: DataColumn, other: DataColumn, pairs: Floats, bias: AgeBias) -> list[Plot | HeatMap]:
    every_age, distinct_pairs = np.unique(pairs), np.unique(pairs, axis=1)
    marks = [
        Marks("dashes", "Agreement", every_age[[0, -1]], every_age[[0, -1]], colour=None),
        Marks("rings", "Readings", distinct_pairs[0], distinct_pairs[1], colour=None),
        Marks("points", "Mean and its interval", bias.ages, bias.means, errors=(bias.low, bias.high)),
    ]
    plot = Plot(f"Age bias: {other.name}", Axis(reference.heading), Axis(other.heading), marks)
    if len(every_age) > _MOST_AGES_MAPPED:
        return [plot]
    counts = np.zeros((len(every_age), len(every_age)))
    np.add.at(counts, (np.searchsorted(every_age, pairs[1]), np.searchsorted(every_age, pairs[0])), 1)
    names = [format_estimate(age) for age in every_age]
    x_axis, y_axis = Axis(reference.heading, categories=names), Axis(other.heading, categories=names)
    return [plot, HeatMap(f"Counts: {other.name}", x_axis, y_axis, np.where(counts, counts, np.nan), Axis("Fish"))]


def distributions(y: DataColumn, by: DataColumn, count: DataColumn | None) -> Finding:
    """Report whether groups differ in their lengths or ages, by the Kolmogorov–Smirnov test."""
    data = group_frequencies(y, by, count)
    tests = kolmogorov_smirnov_tests(data)
    p_values = np.array([test.p for test in tests])
    adjusted = holm_adjusted(p_values)
    records = [{**asdict(test), "p_holm": p} for test, p in zip(tests, adjusted, strict=True)]
    clearest = tests[int(p_values.argmin())]
    columns = columns_of(
        records,
        *_PAIR_FIELDS,
        ("n_first", "Fish in first", "count"),
        ("n_second", "Fish in second", "count"),
        ("d", "D", "number"),
        ("at", f"At {y.name}", "number"),
        ("z", "Z", "number"),
        ("p", "p", "p"),
    )
    if len(tests) > 1:
        columns.append(column("p for all pairs (Holm)", adjusted, "p"))
    return Finding(
        f"Distributions of {y.name} by {by.name}",
        f"The cumulative shares of {clearest.first} and {clearest.second} differ most at {format_estimate(clearest.at)}"
        f", by {format_fixed(100 * clearest.d, 1)} points. {significance_in_words(adjusted.min())}",
        [Table("Kolmogorov–Smirnov tests", columns, _CLUSTER_NOTE)],
        [_cumulative_plot(y, data)],
        [*data.cautions, *tie_cautions(y, data)],
        to_json_types({"n": data.n, **(records[0] if len(records) == 1 else {}), "pairs": records}),
    )


def _cumulative_plot(y: DataColumn, data: GroupFrequencies) -> Plot:
    marks = []
    for colour, (name, counts) in enumerate(data.counts.items()):
        # Each value comes twice, at the foot of its step and at the top.
        shares = np.append(0, np.repeat(counts.cumsum() / counts.sum(), 2)[:-1])
        marks.append(Marks("line", name, np.repeat(data.values, 2), shares, colour=colour))
    return Plot("Cumulative distributions", Axis(y.heading), Axis("Share of fish", "percent", from_zero=True), marks)


def sex_ratio(
    sex: DataColumn, by: DataColumn | None, count: DataColumn | None, expected: float, confidence: float
) -> Finding:
    """Report whether the sexes are in balance, and whether groups differ in it."""
    data = sex_counts(sex, by, count)
    females, males = data.counts.sum(axis=0).tolist()
    whole = sex_ratio_test(females, males, expected, confidence)
    figures, cautions, groups = asdict(whole), list(data.cautions), {}
    if by:
        for name, (group_females, group_males) in zip(data.groups, data.counts.tolist(), strict=True):
            groups[name] = sex_ratio_test(group_females, group_males, expected, confidence)
        figures["groups"] = {name: asdict(test) for name, test in groups.items()}

    is_large_sample = whole.n * min(expected, 1 - expected) >= 25
    meaning = (
        f"{format_percent(whole.share_female)} of {whole.n:,} fish are female, against {format_percent(expected)} "
        f"expected. {significance_in_words(whole.p if is_large_sample else whole.exact_p, None, confidence)}"
    )
    if len(groups) > 1 and females and males:
        test, least_expected = equal_sex_ratios_test(data.counts)
        figures["same_ratio"] = asdict(test)
        differ = "differ" if test.p < 1 - confidence else "do not clearly differ"
        meaning += f" The groups {differ} (χ² = {format_estimate(test.chi2, 3)}, {test.df} df, {format_p(test.p)})."
        if least_expected < 5:
            cautions.append("A group expects under 5 of one sex, so the test between groups is rough.")

    names, tests = [*groups, "All fish"], [*groups.values(), whole]
    shares, lows, highs = np.array([(each.share_female, each.low, each.high) for each in tests]).T
    marks = [Marks("points", "", np.arange(len(tests), dtype=float), shares, errors=(lows, highs))]
    x_axis = Axis(by.name if by else "", categories=names)
    return Finding(
        "Sex ratio",
        meaning,
        [_sex_ratio_table(column(by.name if by else "Sample", names, "text"), tests, expected, confidence)],
        [Plot("Share female", x_axis, Axis("Female", "percent"), marks, [Guide("y", expected, "Expected")])],
        cautions,
        to_json_types(figures),
    )


def _sex_ratio_table(names: Column, tests: Sequence[SexRatioTest], expected: float, confidence: float) -> Table:
    columns = columns_of(
        [asdict(test) for test in tests],
        ("females", "Females", "count"),
        ("males", "Males", "count"),
        ("share_female", "Female", "percent"),
        *share_interval_fields(confidence),
        ("females_per_male", "Females per male", "number"),
        ("chi2", "χ²", "number"),
        ("p", "p", "p"),
        ("exact_p", "Exact p", "p"),
    )
    note = f"Against {format_percent(expected)} female, with 1 df. Trust the exact p in a small sample. {_CLUSTER_NOTE}"
    return Table("Sex ratios", [names, *columns], note)


def share_interval_fields(confidence: float) -> list[tuple[str, str, Style]]:
    """Return the fields for the ends of the interval of a share."""
    return [(key, heading, "percent") for key, heading, _ in interval_fields(confidence)]

"""The findings that compare means: the independent and paired t-tests, and the analysis of variance."""

import math
from collections.abc import Sequence

import numpy as np

from whitsim.analysis.basic.data import anova_groups, equal_width_classes, two_samples
from whitsim.analysis.basic.diagnostics import (
    anova_cautions,
    anova_dependence,
    pairing_cautions,
    two_sample_dependence,
    unit_cautions,
)
from whitsim.analysis.basic.fit import (
    GroupStatistics,
    OneWayAnova,
    group_statistics,
    independent_t_tests,
    one_way_anova,
    paired_t_test,
)
from whitsim.analysis.basic.report import histogram
from whitsim.analysis.core.alignment import complete_cases
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.diagnostics import Dependence, dependence_cautions, find_dependence
from whitsim.analysis.core.report import (
    anova_columns,
    anova_record,
    p_caution,
    p_columns,
    significance_in_words,
    t_test_record,
)
from whitsim.presentation.findings import Figures, Finding, records_of, to_json_types
from whitsim.presentation.formatting import format_percent, format_quantity
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Table, columns_of, interval_fields
from whitsim.presentation.wording import counted, listed

_LINEARITY, _DEVIATION = "Linearity", "Deviation from linearity"


def ttest(y: Sequence[DataColumn], by: DataColumn | None = None, confidence: float = 0.95) -> Finding:
    """Report whether two separate groups differ in their means.

    The sentence and the top level of the figures are those of Welch's test, which does not assume equal variances.
    """
    sides = two_samples(y, by)
    names = sides.names
    of_row = np.repeat([0, 1], [len(sample) for sample in sides.samples])
    groups = group_statistics(np.concatenate([sample.values[0] for sample in sides.samples]), of_row)
    welch, pooled = independent_t_tests(groups, confidence)
    dependence = two_sample_dependence(sides, groups)

    cautions = list(sides.cautions)
    if by:
        subject, heading = f"{y[0].name} by {by.name}", y[0].heading
        comparison = _difference_in_words([f"{y[0].name} for {names[0]}", f"for {names[1]}"], welch.estimate, y[0].unit)
    else:
        subject, heading = listed(names), y[0].unit if y[0].unit and y[0].unit == y[1].unit else "Value"
        comparison = _difference_in_words(names, welch.estimate, y[0].unit)
        cautions += [*unit_cautions(y), *pairing_cautions(sides)]
    if not groups.residuals.any():
        cautions.append("Both groups are constant, so there is no t or p.")
    tests = {
        "welch": {"test": "Welch", **t_test_record(welch, dependence, "difference")},
        "pooled": {"test": "Pooled", **t_test_record(pooled, dependence, "difference")},
    }
    figures = {**tests["welch"], "n": len(of_row), "confidence": confidence, **tests}
    return Finding(
        f"Independent t-test of {subject}",
        f"{comparison} {significance_in_words(welch.p, dependence, confidence)}",
        [_t_test_table(list(tests.values()), names, confidence), _group_table("Groups", "Group", names, groups)],
        [_group_plot("Means", Axis("", categories=names), Axis(heading), groups, confidence)],
        [*cautions, *dependence_cautions(dependence)],
        to_json_types(figures | {"groups": _group_records(names, groups)}),
    )


def paired(y: Sequence[DataColumn], confidence: float = 0.95) -> Finding:
    """Report whether two variables differ on average, time by time or row by row."""
    data = complete_cases(y)
    data.require_rows(2, "a paired t-test")
    names, unit, n = [column.name for column in y], y[0].unit, len(data)
    result = paired_t_test(data.values, confidence)
    groups = group_statistics(data.values.ravel(), np.repeat([0, 1], n))
    dependence = find_dependence(data, result.deviations, "differences")

    cautions = [*data.cautions, *unit_cautions(y)]
    if not result.deviations.any():
        cautions.append("The difference is constant, so there is no t or p.")
    mean = result.test.estimate
    differences = DataColumn("the difference", mean + result.deviations, unit)
    in_order = Plot(
        f"{names[0]} less {names[1]}",
        data.time_axis,
        Axis(f"Difference ({unit})" if unit else "Difference"),
        [Marks("points", "", data.positions, differences.values)],
        [Guide("y", 0), Guide("y", mean, "mean")],
    )
    record = {"test": "Paired", **t_test_record(result.test, dependence, "difference")}
    figures = {**record, "n": n, "missing": data.left_out, "sd": result.sd, "confidence": confidence}
    return Finding(
        f"Paired t-test of {listed(names)}",
        f"Over {counted(n, data.step_name)}, {_difference_in_words(names, mean, unit)} "
        + significance_in_words(result.test.p, dependence, confidence),
        [_t_test_table([record], names, confidence), _group_table("Variables", "Variable", names, groups)],
        [in_order, histogram(differences, equal_width_classes(differences, differences.values))],
        [*cautions, *dependence_cautions(dependence)],
        to_json_types(figures | {"groups": _group_records(names, groups)}),
    )


def _difference_in_words(names: Sequence[str], difference: float, unit: str) -> str:
    if not difference:
        return f"{names[0]} averages the same as {names[1]}."
    size = format_quantity(abs(difference), unit.replace("%", "percentage points"))
    return f"{names[0]} averages {size} {'more' if difference > 0 else 'less'} than {names[1]}."


def _t_test_table(records: Sequence[Figures], names: Sequence[str], confidence: float) -> Table:
    columns = columns_of(
        records,
        ("test", "Test", "text"),
        ("difference", "Difference", "number"),
        ("se", "Standard error", "number"),
        *interval_fields(confidence),
        ("t", "t", "number"),
        ("df", "df", "number"),
    )
    note = f"{names[0]} less {names[1]}; p is two-sided."
    if len(records) > 1:
        note += " The pooled test assumes equal variances; Welch’s does not."
    return Table("t-test", [*columns, *p_columns(records)], note)


def anova(y: DataColumn, by: Sequence[DataColumn], classes: int | None = None, confidence: float = 0.95) -> Finding:
    """Report a one-way analysis of variance by each grouping. The sentence is of the one that explains most."""
    records, tables, plots, cautions, sentences, strengths = [], [], [], [], [], []
    for grouping in by:
        data, bins = anova_groups(y, grouping, classes)
        result = one_way_anova(data.values[0], bins.of_row, None if grouping.categories else bins.midpoints)
        groups, title = result.groups, f"{y.name} by {grouping.name}"
        dependence = anova_dependence(data, groups, f"residuals by {grouping.name}" if len(by) > 1 else "residuals")
        about = {"by": grouping.name, "n": len(data), "missing": data.left_out}
        records.append(about | _anova_figures(result, bins.names, dependence))
        tables.append(_anova_table(grouping, result, dependence))
        tables.append(_group_table(title, grouping.heading, bins.names, groups))
        x_axis = Axis(grouping.heading, categories=bins.names)
        plots.append(_group_plot(title, x_axis, Axis(y.heading), groups, confidence))
        cautions += [*data.cautions, *dependence_cautions(dependence), *anova_cautions(y, grouping, groups, dependence)]
        sentences.append(_anova_in_words(y, grouping, bins.names, result, dependence, confidence, len(by)))
        strengths.append(result.adjusted_eta_squared)

    meaning = sentences[int(np.argmax(strengths))]
    if len(by) > 1:
        meaning = f"Of {len(by)} groupings, {meaning}"
        cautions.append("Each grouping is analysed on its own, so two that overlap can explain the same variation.")
    return Finding(
        f"ANOVA of {y.name} by {listed([grouping.name for grouping in by])}",
        meaning,
        [*tables, _association_table(by, records)],
        plots,
        list(dict.fromkeys(cautions)),
        to_json_types({**records[0], "groupings": records}),
    )


def _anova_figures(result: OneWayAnova, names: Sequence[str], dependence: Dependence | None) -> Figures:
    between, within, deviation = result.between, result.within, result.deviation_from_linearity
    return {
        "f": between.f,
        "p": between.p,
        **p_caution(dependence),
        "df_between": between.df,
        "ss_between": between.ss,
        "ms_between": between.mean_square,
        "df_within": within.df,
        "ss_within": within.ss,
        "ms_within": within.mean_square,
        "ss_total": result.total.ss,
        "residual_sd": math.sqrt(within.mean_square),
        "eta": math.sqrt(result.eta_squared),
        "eta_squared": result.eta_squared,
        "r": result.r,
        "r_squared": result.r**2,
        "linearity": anova_record(_LINEARITY, result.linearity) if result.linearity else None,
        "deviation_from_linearity": anova_record(_DEVIATION, deviation) if deviation else None,
        "groups": _group_records(names, result.groups),
    }


def _anova_table(by: DataColumn, result: OneWayAnova, dependence: Dependence | None) -> Table:
    tested, note = {"Between groups": result.between}, ""
    if result.linearity:
        tested[_LINEARITY] = result.linearity
        if result.deviation_from_linearity:
            tested[_DEVIATION] = result.deviation_from_linearity
        else:
            note = "Two groups always lie on a line, so they have no deviation from linearity."
    columns = anova_columns(tested, "Within groups", result.within, result.total, dependence)
    return Table(f"Analysis of variance by {by.name}", columns, note)


def _association_table(by: Sequence[DataColumn], records: Sequence[Figures]) -> Table:
    columns = columns_of(
        records,
        ("by", "Grouping", "text"),
        ("eta", "Eta", "number"),
        ("eta_squared", "Eta²", "number"),
        ("r", "r", "number"),
        ("r_squared", "r²", "number"),
    )
    note = "Eta² is the share of the variation that the groups explain, and r² the share that a line through them does."
    if any(grouping.categories for grouping in by):
        note += " Groups named by text have no order, and so no r or test of linearity."
    return Table("Association", columns, note)


def _anova_in_words(
    y: DataColumn,
    by: DataColumn,
    names: Sequence[str],
    result: OneWayAnova,
    dependence: Dependence | None,
    confidence: float,
    groupings: int,
) -> str:
    effects, means_differ = result.groups.effects, math.sqrt(result.eta_squared) > 1e-9
    words = f"{by.name} explains {format_percent(result.eta_squared)} of the variation in {y.name}"
    if means_differ:
        highest, lowest = names[int(effects.argmax())], names[int(effects.argmin())]
        words += f"; the mean is highest for {highest} and lowest for {lowest}"
    words += f". {significance_in_words(result.between.p, dependence, confidence, groupings)}"
    if not (means_differ and result.deviation_from_linearity):
        return words
    direction = "" if result.r**2 < 5e-4 else "rising " if result.r > 0 else "falling "
    words += f" A {direction}line through the groups explains {format_percent(result.r**2)}"
    if not dependence and result.deviation_from_linearity.p < 1 - confidence:
        words += ", and the means depart from it by more than chance"
    return f"{words}."


def _group_records(names: Sequence[str], groups: GroupStatistics) -> list[Figures]:
    return records_of(
        name=names,
        n=groups.counts,
        sum=groups.sums,
        mean=groups.means,
        sd=np.sqrt(groups.variances),
        variance=groups.variances,
        ss=groups.sums_of_squares,
    )


def _group_table(title: str, heading: str, names: Sequence[str], groups: GroupStatistics) -> Table:
    columns = columns_of(
        _group_records(names, groups),
        ("name", heading, "text"),
        ("n", "n", "count"),
        ("sum", "Sum", "number"),
        ("mean", "Mean", "number"),
        ("sd", "Standard deviation", "number"),
        ("variance", "Variance", "number"),
        ("ss", "Sum of squares", "number"),
    )
    note = "Sums of squares are about each group’s mean."
    if groups.counts.min() == 1:
        note += " A group of one has no spread."
    return Table(title, columns, note)


def _group_plot(title: str, x: Axis, y: Axis, groups: GroupStatistics, confidence: float) -> Plot:
    # The observations are jittered in a fixed pattern beside their mean, so that they hide neither it nor each other.
    jittered = groups.of_row - 0.12 - 0.2 * (np.arange(len(groups.values)) * 0.618034 % 1)
    positions, label = np.arange(len(groups.means), dtype=float), f"Mean and {format_percent(confidence)} interval"
    marks = [
        Marks("rings", "Observations", jittered, groups.values, colour=None),
        Marks("points", label, positions, groups.means, errors=groups.intervals(confidence)),
    ]
    return Plot(title, x, y, marks)

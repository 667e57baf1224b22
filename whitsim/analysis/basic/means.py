"""Whether two means differ: the pooled, Welch and paired t-tests."""

import math
from collections.abc import Sequence

import numpy as np

from whitsim.analysis.basic.frequencies import each_value, histogram
from whitsim.analysis.basic.groups import Groups
from whitsim.analysis.core.aligning import complete, need_one_step
from whitsim.analysis.core.centring import ROUNDING, centred, is_constant
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.inference import cautions_of, doubt_of, marked, p_columns, t_test, verdict
from whitsim.errors import InputError
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_quantity
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Figures, Table, columns_of, interval_fields, to_json_types
from whitsim.presentation.wording import counted, listed


def ttest(y: Sequence[DataColumn], by: DataColumn | None = None, confidence: float = 0.95) -> Finding:
    """The sentence and the top of the figures are Welch's test, which does not assume equal variances."""
    if (len(y) == 2) == (by is not None):
        raise InputError("choose either two variables, or one variable and a grouping", "by")
    if by is None:
        need_one_step(y)
        samples = [complete([each]) for each in y]
        names, cautions = [each.name for each in y], [*samples[0].cautions, *samples[1].cautions, *_units(y)]
        if samples[0].noun != "row" and np.array_equal(samples[0].times, samples[1].times):
            cautions.append(f"The two cover the same {samples[0].noun}s, so the paired t-test probably suits better.")
    else:
        both = complete([y[0], by])
        classes = each_value(by, both.values[1])
        if len(classes.names) != 2:
            found = f"{len(classes.names):,} ({listed(classes.names, most=6)})" if classes.names else "none"
            raise InputError(f"a t-test needs 2 groups, and {by.name} has {found}; for more, use ANOVA", "by")
        samples = [both.only(classes.of_row == group) for group in (0, 1)]
        names, cautions = [f"{by.name} {name}" for name in classes.names], list(both.cautions)
    for name, sample in zip(names, samples, strict=True):
        if len(sample) < 2:
            raise InputError(f"too few points: {name} has 1 value, and a t-test needs at least 2 in each group")
    of_row = np.repeat([0, 1], [len(sample) for sample in samples])
    groups = Groups(names, np.concatenate([sample.values[0] for sample in samples]), of_row)
    doubts = [doubt_of(*each) for each in zip(samples, groups.split(groups.residuals), strict=True)]
    doubt = doubts[0] or doubts[1]
    welch, pooled = (test | marked(doubt) for test in _independent(groups, confidence))
    if not groups.squares.any():
        cautions.append("Both groups are constant, so there is no t or p.")
    sides = [f"{y[0].name} for {names[0]}", f"for {names[1]}"] if by else names
    heading = y[0].heading if by else y[0].unit if y[0].unit and y[0].unit == y[1].unit else "Value"
    return Finding(
        f"Independent t-test of {f'{y[0].name} by {by.name}' if by else listed(names)}",
        f"{_compared(sides, welch['difference'], y[0].unit)} {verdict(welch['p'], doubt, confidence)}",
        [_table([welch, pooled], names, confidence), groups.table("Groups", "Group")],
        [groups.plot("Means", "", heading, confidence)],
        [*cautions, *cautions_of([doubt])],
        to_json_types(
            {**welch, "n": len(of_row), "confidence": confidence}
            | {"welch": welch, "pooled": pooled, "groups": groups.records()}
        ),
    )


def _independent(groups: Groups, confidence: float) -> tuple[Figures, Figures]:
    difference, df = float(groups.effects[0] - groups.effects[1]), len(groups.values) - 2
    parts = groups.variances / groups.counts
    welch_df = 1 / float(((parts / parts.sum()) ** 2 / (groups.counts - 1)).sum()) if parts.any() else df
    pooled_se = math.sqrt(groups.squares.sum() / df * (1 / groups.counts).sum())
    return (
        {"test": "Welch", "difference": difference, **t_test(difference, math.sqrt(parts.sum()), welch_df, confidence)},
        {"test": "Pooled", "difference": difference, **t_test(difference, pooled_se, df, confidence)},
    )


def paired(y: Sequence[DataColumn], confidence: float = 0.95) -> Finding:
    sample = complete(y)
    sample.need(2, "a paired t-test")
    names, n, size = [each.name for each in y], len(sample), float(np.abs(sample.values).max())
    groups = Groups(names, sample.values.ravel(), np.repeat([0, 1], n))
    first, second = centred(groups.values)[1].reshape(2, n)
    differences = first - second
    mean, deviations = centred(differences)
    cautions = [*sample.cautions, *_units(y)]
    if is_constant(differences, size):
        mean, deviations = mean * (abs(mean) > ROUNDING * size), np.zeros(n)
        cautions.append("The difference is constant, so there is no t or p.")
    sd, doubt = math.sqrt(deviations @ deviations / (n - 1)), doubt_of(sample, deviations, "differences")
    test = {"test": "Paired", "difference": mean, **t_test(mean, sd / math.sqrt(n), n - 1, confidence), **marked(doubt)}
    difference = DataColumn("the difference", mean + deviations, y[0].unit)
    along = Plot(
        f"{names[0]} less {names[1]}",
        sample.axis,
        Axis(f"Difference ({y[0].unit})" if y[0].unit else "Difference"),
        [Marks("points", "", sample.positions, difference.values)],
        [Guide("y", 0), Guide("y", mean, "mean")],
    )
    return Finding(
        f"Paired t-test of {listed(names)}",
        f"Over {counted(n, sample.noun)}, {_compared(names, mean, y[0].unit)} {verdict(test['p'], doubt, confidence)}",
        [_table([test], names, confidence), groups.table("Variables", "Variable")],
        [along, histogram(difference, difference.values)],
        [*cautions, *cautions_of([doubt])],
        to_json_types(
            {**test, "n": n, "missing": sample.left_out, "sd": sd, "confidence": confidence, "groups": groups.records()}
        ),
    )


def _units(y: Sequence[DataColumn]) -> list[str]:
    units = [each.unit for each in y]
    differ = all(units) and units[0] != units[1]
    return [f"The units differ ({listed(units)}), so the difference has no meaning."] if differ else []


def _compared(names: Sequence[str], difference: float, unit: str) -> str:
    if not difference:
        return f"{names[0]} averages the same as {names[1]}."
    size = format_quantity(abs(difference), unit.replace("%", "percentage points"))
    return f"{names[0]} averages {size} {'more' if difference > 0 else 'less'} than {names[1]}."


def _table(tests: Sequence[Figures], names: Sequence[str], confidence: float) -> Table:
    columns = columns_of(
        tests,
        ("test", "Test", "text"),
        ("difference", "Difference", "number"),
        ("se", "Standard error", "number"),
        *interval_fields(confidence),
        ("t", "t", "number"),
        ("df", "df", "number"),
    )
    pooled = " The pooled test assumes equal variances; Welch’s does not." if len(tests) > 1 else ""
    return Table("t-test", [*columns, *p_columns(tests)], f"{names[0]} less {names[1]}; p is two-sided.{pooled}")

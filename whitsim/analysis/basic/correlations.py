"""How closely variables rise and fall together."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy import stats

from whitsim.analysis.core.aligning import Sample, complete
from whitsim.analysis.core.centring import ROUNDING, centred, correlation, is_constant
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.inference import Doubt, cautions_of, doubt_of, marked, p_columns, t_test, verdict
from whitsim.errors import InputError
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_correlation
from whitsim.presentation.plots import Axis, HeatMap, Marks, Plot
from whitsim.presentation.tables import Figures, Table, column, columns_of, interval_fields, to_json_types


def correlate(y: Sequence[DataColumn], method: str = "pearson") -> Finding:
    """Each pair uses every row in which both have a value."""
    names = [each.name for each in y]
    matrix = np.diag([np.nan if is_constant(each.values[~np.isnan(each.values)]) else 1.0 for each in y])
    rows: list[Figures] = []
    doubts: list[Doubt | None] = []
    cautions: list[str] = []
    problems = []
    for first, second in combinations(range(len(y)), 2):
        sample = complete([y[first], y[second]])
        row, doubt = {"first": names[first], "second": names[second], "n": len(sample), "r": math.nan}, None
        try:
            tested, doubt = _pair(sample, method)
            row |= tested
        except InputError as error:
            problems.append(error)
        rows.append(row)
        doubts.append(doubt)
        cautions += sample.cautions
        matrix[first, second] = matrix[second, first] = row["r"]
    if len(problems) == len(rows):
        raise problems[0]
    cautions += [f"Left blank: {error.cause}." for error in problems]
    if len(rows) > 5 and not all(doubts):
        cautions.append(f"There are {len(rows)} pairs, and 1 unrelated pair in 20 has p under 0.05 by chance alone.")
    strongest = int(np.nanargmax([abs(row["r"]) for row in rows]))
    pair = complete(list(combinations(y, 2))[strongest])
    title = "Pearson’s r" if method == "pearson" else "Spearman’s rank correlation"
    fields = columns_of(
        rows, ("first", "Variable", "text"), ("second", "With", "text"), ("n", "n", "count"), ("r", "r", "number")
    )
    note = f"{title}. The interval is Fisher’s, and needs 4 points."
    grid = [column("Variable", names, "text"), *(column(name, r) for name, r in zip(names, matrix, strict=True))]
    axis = Axis("", categories=names)
    scatter = Plot(
        f"{pair.columns[1].name} against {pair.columns[0].name}",
        pair.axis_of(0),
        pair.axis_of(1),
        [Marks("points", "", pair.values[0], pair.values[1])],
    )
    heat = HeatMap(title, axis, axis, matrix, Axis("r"), diverging=True)
    return Finding(
        "Correlations",
        _in_words(rows[strongest], doubts[strongest], len(rows)),
        [
            Table("Correlations", [*fields, *columns_of(rows, *interval_fields(0.95)), *p_columns(rows)], note),
            Table("Correlation matrix", grid),
        ],
        [scatter, heat] if len(y) == 2 else [heat, scatter],
        [*dict.fromkeys(cautions), *cautions_of(doubts)],
        to_json_types({**rows[0], "method": method, "pairs": rows, "names": names, "matrix": matrix}),
    )


def _pair(sample: Sample, method: str) -> tuple[Figures, Doubt | None]:
    sample.need(3, "a correlation")
    sample.need_variation("it has no correlation with anything")
    n = len(sample)
    first, second = (centred(stats.rankdata(each) if method == "spearman" else each)[1] for each in sample.values)
    r = correlation(first, second)
    doubt = doubt_of(sample, first, f"values of {sample.columns[0].name}")
    doubt = doubt or doubt_of(sample, second, f"values of {sample.columns[1].name}")
    if 1 - abs(r) < ROUNDING:
        r = math.copysign(1, r)
        # Ranks agree perfectly in 2 of their n! orders, where the t approximation would say never.
        p = 2 * math.exp(-math.lgamma(n + 1)) if method == "spearman" else 0.0
        return {"r": r, "p": p, **marked(doubt)} | ({"low": r, "high": r} if n > 3 else {}), doubt
    row = {"r": r, "p": t_test(r, math.sqrt((1 - r * r) / (n - 2)), n - 2, 0.95)["p"], **marked(doubt)}
    if n > 3:
        # Bonett and Wright's variance for ranks.
        reach = stats.norm.ppf(0.975) * math.sqrt((1 + r * r / 2 if method == "spearman" else 1) / (n - 3))
        row |= {"low": math.tanh(math.atanh(r) - reach), "high": math.tanh(math.atanh(r) + reach)}
    return row, doubt


def _in_words(row: Figures, doubt: Doubt | None, pairs: int) -> str:
    r = row["r"]
    strength = "closely" if abs(r) >= 0.7 else "moderately" if abs(r) >= 0.4 else "weakly"
    way = "rise and fall together" if r > 0 else "move in opposite directions"
    relation = f"{way} {strength}" if abs(r) >= 0.1 else "are hardly correlated"
    sentence = f"{row['first']} and {row['second']} {relation} (r = {format_correlation(r)})"
    if pairs == 1:
        return f"{sentence}. {verdict(row['p'], doubt)}"
    # Having been picked as the strongest, the pair's own p-value would flatter it.
    return f"{sentence}, the strongest of {pairs} pairs. {doubt.verdict if doubt else ''}".strip()

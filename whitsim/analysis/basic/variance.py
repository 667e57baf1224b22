"""The analysis of variance of one variable by each of several groupings, with the test of linearity."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from whitsim.analysis.basic.frequencies import MOST_CLASSES, each_value, equal_classes
from whitsim.analysis.basic.groups import Groups
from whitsim.analysis.core.aligning import complete
from whitsim.analysis.core.centring import centred
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.inference import cautions_of, doubt_of, marked, source, source_columns, verdict
from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_percent
from whitsim.presentation.tables import Figures, Table, columns_of, to_json_types
from whitsim.presentation.wording import listed


def anova(y: DataColumn, by: Sequence[DataColumn], classes: int | None = None, confidence: float = 0.95) -> Finding:
    parts = [_one_way(y, grouping, classes, confidence, len(by)) for grouping in by]
    records = [dict(part.figures) for part in parts]
    strongest = max(parts, key=lambda part: _adjusted(part.figures))
    association = columns_of(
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
    cautions = list(dict.fromkeys(caution for part in parts for caution in part.cautions))
    if len(by) > 1:
        cautions.append("Each grouping is analysed on its own, so two that overlap can explain the same variation.")
    return Finding(
        f"ANOVA of {y.name} by {listed([grouping.name for grouping in by])}",
        f"{f'Of {len(by)} groupings, ' if len(by) > 1 else ''}{strongest.meaning}",
        [*(table for part in parts for table in part.tables), Table("Association", association, note)],
        [plot for part in parts for plot in part.plots],
        cautions,
        {**records[0], "groupings": records},
    )


def _adjusted(figures: Mapping[str, float]) -> float:
    """Eta², less what as many groups drawn at random would explain."""
    return 1 - figures["ms_within"] * (figures["n"] - 1) / figures["ss_total"]


def _one_way(y: DataColumn, by: DataColumn, count: int | None, confidence: float, best_of: int) -> Finding:
    sample = complete([y, by])
    sample.need(3, "an analysis of variance")
    sample.need_variation("there is no variation to analyse", 0)
    classes = equal_classes(by, sample.values[1], count) if count else each_value(by, sample.values[1])
    filled, of_row = np.unique(classes.of_row, return_inverse=True)
    n, k = len(sample), len(filled)
    if k == 1:
        raise InputError(f"{by.name} is constant at {classes.names[filled[0]]}, so there are no groups to compare")
    if k == n or k > MOST_CLASSES:
        fault = "a different value in every row" if k == n else f"over {MOST_CLASSES} different values"
        advice = "choose another grouping" if by.categories else "cut it into a few classes, or use a regression"
        raise InputError(f"{by.name} has {fault}, so its groups cannot be compared; {advice}")
    groups = Groups([classes.names[each] for each in filled], sample.values[0], of_row)
    within = source("Within groups", float(groups.squares.sum()), n - k)
    between = source("Between groups", float(groups.counts @ groups.effects**2), k - 1, within)
    total = between["ss"] + within["ss"]
    r, line = (math.nan, []) if by.categories else _linearity(groups, classes.middles[filled], within, total)
    doubt = doubt_of(sample, groups.residuals, f"residuals{f' by {by.name}' * (best_of > 1)}", groups.basis)
    rows = [*(row | marked(doubt) for row in (between, *line)), within, {"source": "Total", "df": n - 1, "ss": total}]
    figures = {
        "by": by.name,
        "n": n,
        "missing": sample.left_out,
        "f": between["f"],
        "p": between["p"],
        **marked(doubt),
        **{f"{key}_between": between[key] for key in ("df", "ss", "ms")},
        **{f"{key}_within": within[key] for key in ("df", "ss", "ms")},
        "ss_total": total,
        "residual_sd": math.sqrt(within["ms"]),
        "eta": math.sqrt(between["ss"] / total),
        "eta_squared": between["ss"] / total,
        "r": r,
        "r_squared": r * r,
        "linearity": line[0] if line else None,
        "deviation_from_linearity": line[1] if len(line) > 1 else None,
        "groups": groups.records(),
    }
    cautions = [*sample.cautions, *cautions_of([doubt])]
    if not within["ss"]:
        cautions.append(f"{y.name} is constant within each group of {by.name}, so there is no F or p.")
    elif not doubt and _spreads_differ(groups):
        cautions.append(f"The groups of {by.name} differ in spread (Brown–Forsythe test), which makes p unreliable.")
    low, high = (groups.names[int(each)] for each in (groups.effects.argmin(), groups.effects.argmax()))
    order = f"; the mean is highest for {high} and lowest for {low}" if figures["eta"] > 1e-9 else ""
    note = "Two groups always lie on a line, so they have no deviation from linearity." if len(line) == 1 else ""
    return Finding(
        "",
        f"{by.name} explains {format_percent(figures['eta_squared'])} of the variation in {y.name}{order}. "
        + verdict(between["p"], doubt, confidence, best_of)
        + (_line_in_words(r, line[1], None if doubt else confidence) if len(line) > 1 and order else ""),
        [
            Table(f"Analysis of variance by {by.name}", source_columns(rows), note),
            groups.table(f"{y.name} by {by.name}", by.heading),
        ],
        [groups.plot(f"{y.name} by {by.name}", by.heading, y.heading, confidence)],
        cautions,
        to_json_types(figures),
    )


def _linearity(groups: Groups, values: Floats, within: Figures, total: float) -> tuple[float, list[Figures]]:
    """r, and the variation between groups split into a line through their values and what the line leaves."""
    x = centred(values)[1]
    x = x - groups.counts @ x / groups.counts.sum()
    spread = float(groups.counts @ x**2)
    slope = float(groups.counts @ (x * groups.effects)) / spread if spread else 0.0
    rows = [source("Linearity", slope**2 * spread, 1, within)]
    if len(x) > 2:
        off_line = float(groups.counts @ (groups.effects - slope * x) ** 2)
        rows.append(source("Deviation from linearity", off_line, len(x) - 2, within))
    return max(-1.0, min(1.0, slope * math.sqrt(spread / total))), rows


def _line_in_words(r: float, deviation: Figures, confidence: float | None) -> str:
    """With no confidence, p cannot be believed."""
    way = "" if r * r < 5e-4 else "rising " if r > 0 else "falling "
    words = f" A {way}line through the groups explains {format_percent(r * r)}"
    if confidence and deviation["p"] < 1 - confidence:
        return f"{words}, and the means depart from it by more than chance."
    return f"{words}."


def _spreads_differ(groups: Groups) -> bool:
    """An analysis of variance of the distances from each group's median, which says nothing of groups under 3."""
    parts = [np.abs(each - np.median(each)) for each in groups.split(groups.residuals) if len(each) > 2]
    if len(parts) < 2:
        return False
    distances = Groups([], np.concatenate(parts), np.repeat(np.arange(len(parts)), list(map(len, parts))))
    within = source("", float(distances.squares.sum()), len(distances.values) - len(parts))
    return bool(source("", float(distances.counts @ distances.effects**2), len(parts) - 1, within)["p"] < 0.05)

"""A growth fit as a finding."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from whitsim.fitting.core.cautions import LARGE_ERROR, typing_caution
from whitsim.fitting.core.curve_results import CurveResult, described
from whitsim.fitting.core.fit import Quantity
from whitsim.fitting.core.grouping import groups_verdict
from whitsim.fitting.core.intervals import Intervals
from whitsim.fitting.core.model import Values
from whitsim.fitting.core.rows import group_colours
from whitsim.fitting.core.units import with_unit
from whitsim.fitting.growth import diagnosis, equations
from whitsim.fitting.growth.curves import SCHNUTE_CASES
from whitsim.fitting.growth.methods import CURVES
from whitsim.fitting.growth.offering import growth_offers
from whitsim.fitting.growth.searching import Grown
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_quantity
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Table, columns_of, interval_fields

_LANDMARKS = {
    "linf": "Asymptotic length",
    "l_inflection": "Length at the inflection",
    "t_inflection": "Age at the inflection",
    "t0": "Age at length 0",
}
_MOST_AGES = 30
_PROFILE_LIMIT = 1.92
"""Half the 95% point of χ² with one degree of freedom."""


def growth_finding(grown: Grown, intervals: Intervals, tests: Sequence[Figures], at: Sequence[float]) -> Finding:
    fit, setting = grown.fit, grown.setting
    axes = Axis(f"Age ({setting.age_unit})"), Axis(with_unit("Length", setting.length_unit), from_zero=True)
    result = CurveResult(fit, grown.normal, grown.sample, intervals, *axes)
    derived, lengths = _derived(grown, result), _lengths(grown, result, at)
    figures = result.figures(tests, derived) | {
        "errors": grown.errors,
        "age_unit": setting.age_unit,
        "length_unit": setting.length_unit,
        "truncated": int(np.isfinite(grown.sample.rows.get("limit", [])).sum()),
        "lengths": to_json_types(lengths),
        "use": growth_offers(grown),
    }
    if grown.curve in SCHNUTE_CASES:
        figures["reference_ages"] = list(setting.reference_ages)
    if grown.profiles:
        figures["profile"] = to_json_types(
            {name or "all": {"ages": a, "log_likelihoods": h} for name, (a, h) in grown.profiles.items()}
        )
    note = "One that is empty does not exist for this curve." * any(math.isnan(each["estimate"]) for each in derived)
    tables = [*result.tables(tests, derived, note), _lengths_table(grown, result, lengths)]
    title = f"Length at age: {CURVES[grown.curve]}, {grown.errors} errors"
    title += ", truncated at the size limit" * bool(figures["truncated"])
    meaning = _meaning(grown, result) + groups_verdict(tests, intervals.confidence)
    plots = [*result.plots("Length at age"), *_profile_plots(grown, axes[0])]
    return Finding(title, meaning, tables, plots, result.cautions(_cautions(grown, result), tests), figures)


def _length_at(grown: Grown, age: float, values: Values) -> float:
    return float(grown.normal.mean(values, {"x": np.float64(age)}))


def _landmark(grown: Grown, name: str, values: Values) -> float:
    every = {**values, **SCHNUTE_CASES[grown.curve]}
    return equations.schnute_landmarks(every, grown.setting.year, grown.setting.reference_ages)[name]


def _asymptote(grown: Grown, values: Values) -> float:
    if grown.curve in SCHNUTE_CASES:
        return _landmark(grown, "linf", values)
    return float(values["linf2" if grown.curve == "two-phase" else "linf"])


def _derived(grown: Grown, result: CurveResult) -> list[Figures]:
    setting = grown.setting
    quantities: dict[str, tuple[str, Quantity]] = {}
    if grown.curve in SCHNUTE_CASES:
        quantities = {name: (label, partial(_landmark, grown, name)) for name, label in _LANDMARKS.items()}
    elif grown.curve == "two-phase":
        quantities["l_transfer"] = "Length of transference", partial(equations.transfer_length, year=setting.year)
    quantities["l0"] = "Length at age 0", partial(_length_at, grown, 0)
    return [
        result.derived(name, with_unit(label, setting.age_unit if name[0] == "t" else setting.length_unit), each, group)
        for name, (label, each) in quantities.items()
        for group in range(len(result.groups))
    ]


def _lengths(grown: Grown, result: CurveResult, at: Sequence[float]) -> list[Figures]:
    """At the ages asked for, or else at round ages within each group's own."""
    records, fit, year = [], grown.fit, grown.setting.year
    steps = year * np.array([1 / 120, 1 / 12, 1 / 4, 1, 2, 5, 10, 50, 1e3])
    step = steps[min(int(np.searchsorted(steps, grown.setting.span / _MOST_AGES)), len(steps) - 1)]
    for index, group in enumerate(result.groups):
        low, high = result.grid(index)[[0, -1]]
        round_ages = (
            step * np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)[: _MOST_AGES + 1]
        )
        for age in at or round_ages.tolist() or [low]:
            rows = {"x": np.float64(age)}
            record = result.intervals.of(fit, partial(_length_at, grown, age), index)
            with np.errstate(all="ignore"):
                ends = [grown.normal.quantile(fit.values(index), rows, score) for score in (-1.96, 1.96)]
            records.append({"group": group, "age": age, **record, "smallest": ends[0], "largest": ends[1]})
    return records


def _lengths_table(grown: Grown, result: CurveResult, records: Sequence[Figures]) -> Table:
    columns = columns_of(
        records,
        ("group", "Group", "text"),
        ("age", result.x.label, "number"),
        ("estimate", result.y.label, "number"),
        ("se", "Standard error", "number"),
        *interval_fields(result.intervals.confidence),
        ("smallest", "95% of fish from", "number"),
        ("largest", "95% of fish to", "number"),
    )
    note = f"The {'median' if grown.normal.on_logs else 'mean'} of all fish of each age, whatever the size limit."
    return Table("Length at age", columns[not grown.sample.groups :], note)


def _meaning(grown: Grown, result: CurveResult) -> str:
    unit, fit = grown.setting.length_unit or "", grown.fit
    age = float(f"{np.median(grown.sample.x):.2g}")
    opening = (
        f"From {fit.n:,} fish, length at {format_estimate(age)} {grown.setting.age_unit.removesuffix('s' * (age == 1))}"
    )
    if len(result.groups) > 1:
        return f"{opening} runs {result.range_at(age, unit)}."
    opening += f" is {format_quantity(_length_at(grown, age, fit.values()), unit, 3)}"
    top, se = fit.derived(partial(_asymptote, grown))
    is_shown = _reached(grown, result, 0) >= diagnosis.NEAR_ASYMPTOTE and se <= LARGE_ERROR * top
    if not is_shown or diagnosis.narrow_ages(grown.sample.x, ""):
        return f"{opening}. The data do not show where growth ends."
    return f"{opening}, and it levels off at {format_quantity(top, unit, 3)}" + (
        f" (standard error {format_estimate(se, 2)})." if se else "."
    )


def _reached(grown: Grown, result: CurveResult, group: int, end: int = -1) -> float:
    """The curve's length at the oldest or youngest age sampled, as a share of its asymptote."""
    values = grown.fit.values(group)
    return _length_at(grown, result.grid(group)[end], values) / _asymptote(grown, values)


def _cautions(grown: Grown, result: CurveResult) -> list[str]:
    cautions = typing_caution(described(grown.sample.rows, diagnosis.lone_ages(grown.sample.x)))
    for index, group in enumerate(result.groups):
        ages, whose = result.observed(index), f"For {group}, " if group else ""
        if narrow := diagnosis.narrow_ages(ages, grown.setting.age_unit):
            cautions.append(f"{whose}{narrow}, so the shape of the curve rests on very little.")
        elif len(ages) < 10:
            cautions.append(f"{whose or 'In all, '}there are only {len(ages)} fish.")
        else:
            cautions += diagnosis.youth_caution(_reached(grown, result, index, end=0), group)
        cautions += _tail_caution(grown, result, index)
        cautions += diagnosis.asymptote_caution(_reached(grown, result, index), group)
    if any(name.partition("[")[0] == "u" and grown.fit.estimates[name] == 1 for name in grown.fit.on_bound):
        cautions.append("u is at its cap of 1, where growth stops once a year. Allow shrinking to lift the cap.")
    for name, (ages, heights) in grown.profiles.items():
        near = np.flatnonzero(heights > heights.max() - _PROFILE_LIMIT)
        if len(near) <= np.ptp(near):
            cautions.append(
                f"Ages of transference as far apart as {format_estimate(ages[near[0]], 2)} and "
                f"{format_estimate(ages[near[-1]], 2)} fit {name or 'the fish'} about as well. The standard errors "
                "describe only the best of these peaks."
            )
    return cautions


def _tail_caution(grown: Grown, result: CurveResult, group: int) -> list[str]:
    rows = grown.fit.problem.of_group(group).rows
    if "limit" not in rows:
        return []
    is_hidden = grown.normal.mean(grown.fit.values(group), rows) < rows["limit"]
    oldest = rows["x"][is_hidden].max(initial=-np.inf)
    if not is_hidden.any() or not is_hidden[rows["x"] <= oldest].mean() > 0.9:
        return []
    whose = f" for {result.groups[group]}" if result.groups[group] else ""
    return [
        f"Up to age {format_estimate(oldest, 3)} the curve{whose} is under the size limit, and is inferred from the "
        "largest fish alone. A sample taken without a limit would test it."
    ]


def _profile_plots(grown: Grown, age: Axis) -> list[Plot]:
    marks = []
    for name, (ages, heights) in grown.profiles.items():
        colour = group_colours(grown.sample.groups)[grown.sample.groups.index(name)] if name else 0
        falls = np.where(np.isfinite(heights), heights.max() - heights, np.nan)
        marks += [Marks("line", name, ages, falls, colour=colour), Marks("points", "", ages, falls, colour=colour)]
    x, y = Axis(age.label.replace("Age", "Age of transference")), Axis("Fall in log-likelihood", from_zero=True)
    return [Plot("Age of transference", x, y, marks, [Guide("y", _PROFILE_LIMIT, "95% limit")])] if marks else []

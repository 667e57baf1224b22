"""Total mortality from numbers at age: by regression, by weighted regression, and by Chapman and Robson."""

from dataclasses import dataclass, field

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.core import tallies
from whitsim.fitting.core.line import FEWEST_POINTS, fit_line
from whitsim.fitting.core.rows import Sieve
from whitsim.fitting.core.units import PER_YEAR, chosen_unit
from whitsim.fitting.mortality import totals
from whitsim.fitting.mortality.chapman_robson import chapman_robson
from whitsim.fitting.mortality.limb import (
    STEADY,
    Limb,
    check_catch_given,
    check_order,
    falling_limb,
    limb_plots,
    slopes_compared,
    within,
)
from whitsim.fitting.mortality.methods import METHODS
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_percent
from whitsim.presentation.plots import Axis
from whitsim.presentation.tables import Style
from whitsim.presentation.wording import listed

_OLD = 20
_MORE: list[tuple[str, str, Style]] = [("ages", "Ages", "text"), ("r_squared", "r²", "number")]


@dataclass(eq=False)
class _Curve:
    limb: Limb
    ends: tuple[float, float]
    methods: dict[str, Figures] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)


def catch_curve(
    age: DataColumn,
    catch: DataColumn | None,
    by: DataColumn | None,
    first_age: float | None,
    last_age: float | None,
    method: str,
    natural_mortality: float | None,
    age_unit: str | None,
    confidence: float,
) -> Finding:
    check_order(first_age, last_age, "first_age")
    sieve = Sieve(age)
    stated = chosen_unit(age, age_unit, PER_YEAR, sieve.cautions)
    unit = stated or "years"
    sieve.refuse(age, age.values < 0, "and an age cannot be negative")
    sieve.refuse(
        age, age.values > tallies.MOST_AGE * PER_YEAR[unit], f"too old for an age in {unit}; give the unit of age"
    )
    tallies.refuse_codes(age, sieve)
    amounts = tallies.amounts_of(catch, sieve)
    if method != "regression":
        tallies.counts_of(catch, sieve, METHODS[method])
    groups = tallies.groups_of(by, sieve)
    check_catch_given(age, catch, groups)
    are_counts = tallies.are_whole(amounts[sieve.kept]) and not (catch and tallies.is_rate(catch))
    ages, step, cautions = _classes(age, catch, sieve, PER_YEAR[unit])
    if not stated and np.median(age.values[sieve.kept]) > _OLD:
        cautions.append(f"{age.name} is taken as years. If it is in months or days, give its unit.")
    if catch and not are_counts:
        cautions.append(f"{catch.name} is not counts of fish, which the weighted and Chapman–Robson methods need.")
    if catch and any(len(np.unique(ages[rows])) < len(rows) for rows in groups.values()):
        cautions.append("Rows of the same age are added together. To keep places or years apart, group by them.")

    def estimate(rows: Ints) -> _Curve:
        classes, catches = tallies.totals_at(ages[rows], amounts[rows])
        curve = _regression(classes, catches, first_age, last_age, step)
        curve.methods["regression"] = curve.limb.record(PER_YEAR[unit], confidence)
        for name, counting in (("weighted", _weighted), ("chapman-robson", _from_counts)) if are_counts else ():
            try:
                curve.methods[name] = counting(curve, classes, catches, step, PER_YEAR[unit], confidence)
            except InputError as error:
                if name == method:
                    raise
                curve.cautions.append(f"No estimate by one method: {error.cause}.")
        return curve

    found = totals.each_group(groups, estimate)
    records, rows = {}, []
    for name, curve in found.results.items():
        cautions += [totals.said_of(name, each) for each in curve.cautions]
        others = {key: {k: v for k, v in each.items() if k != "count"} for key, each in curve.methods.items()}
        records[name] = {**curve.methods[method], "range": curve.ends, "methods": others}
        for key in sorted(curve.methods, key=lambda each: each != method):
            about = {"group": name, "method": METHODS[key], "ages": _span(curve.ends), **curve.methods[key]}
            rows.append(about | totals.estimate_row(about["z"], natural_mortality))
    limbs = {name: curve.limb for name, curve in found.results.items()}
    tested, tests = slopes_compared(limbs)
    ends = [curve.ends for curve in found.results.values()]
    span = min(first for first, _ in ends), max(last for _, last in ends)
    source = f"ages {_span(span)}" if len(set(ends)) == 1 else "each group’s own range of ages"
    note = STEADY + (" The range starts at the age with the largest catch." if first_age is None else "")
    figures = totals.z_figures(totals.ByGroup(records, found.failures), natural_mortality, confidence)
    return Finding(
        "Catch curve",
        totals.z_meaning(records, f"{source} ({METHODS[method]})", confidence, natural_mortality),
        [totals.z_table(rows, by, confidence, _MORE, note), *tests],
        limb_plots(limbs, Axis(f"Age ({unit})"), f"ln({catch.name if catch else 'fish'})", confidence),
        [*sieve.cautions, *cautions, *found.cautions, *totals.z_cautions(records, natural_mortality)],
        to_json_types(figures | tested | {"method": method, "range": span}),
    )


def _span(ends: tuple[float, float]) -> str:
    return f"{format_estimate(ends[0])} to {format_estimate(ends[1])}"


def _classes(age: DataColumn, catch: DataColumn | None, sieve: Sieve, year: float) -> tuple[Floats, float, list[str]]:
    """Each row's age class, the step between classes, and cautions. `year` is in the unit of age."""
    distinct = np.unique(age.values[sieve.kept].round(9))
    if tallies.are_whole((distinct - distinct[0]) / year):
        return age.values, year, []
    step = tallies.common_step(distinct)
    if catch and step and np.ptp(distinct) / step < 3 * len(distinct):
        return age.values, step, []
    # Fish caught through the year have ages of every fraction, but were born in year classes.
    width = year if np.ptp(distinct) >= 2 * year else 1.0
    what = "whole years" if width == year else "whole numbers"
    ages = tallies.floored(age.values, width)
    return ages, width, [f"Ages are rounded down to {what}."] if (ages != age.values)[sieve.kept].any() else []


def _regression(ages: Floats, catches: Floats, first: float | None, last: float | None, step: float) -> _Curve:
    caught = catches > 0
    if not caught.any():
        raise InputError("there is no catch")
    peak = float(ages[catches.argmax()])
    inside = within(ages, peak if first is None else first, np.inf if last is None else last)
    limb = falling_limb(ages[caught], np.log(catches[caught]), inside[caught], "age")
    curve = _Curve(limb, (float(ages[inside][0]), float(limb.line.x[-1])))
    if curve.ends[0] < peak and catches[inside][0] < 0.7 * catches.max():
        curve.cautions.append(
            f"The range starts before the peak at age {format_estimate(peak)}. If the younger fish are not fully "
            "caught, Z is too low."
        )
    every = np.arange(curve.ends[0], curve.ends[1] + step / 2, step)
    if gaps := [format_estimate(each) for each in every if np.abs(limb.line.x - each).min() > step / 4]:
        curve.cautions.append(
            f"No catch at age {listed(gaps, 8)}. A regression leaves such ages out, which makes its Z too low; "
            "Chapman–Robson counts them as having no fish, which is wrong if they were not sampled."
        )
    line = limb.line
    if len(line.x) > 4 and line.x[-1] == ages[-1] and line.y[-1] > max(line.y[-3:-1].max() + 0.7, np.log(10)):
        curve.cautions.append(
            f"Age {format_estimate(line.x[-1])} may stand for all older fish too. If so, end the range before it."
        )
    return curve


def _weighted(curve: _Curve, ages: Floats, catches: Floats, step: float, year: float, confidence: float) -> Figures:
    """Maceina and Bettoli's weights: the logarithm of the catch that the plain line predicts."""
    line = curve.limb.line
    weights = line.at(line.x)
    if (some := weights > 0).sum() < FEWEST_POINTS:
        raise InputError(f"the weighted regression needs {FEWEST_POINTS} ages that expect more than one fish")
    weighted = fit_line(line.x[some], line.y[some], weights[some])
    if weighted.slope >= 0:
        raise InputError("the weighted line does not fall with age")
    return curve.limb.record(year, confidence, weighted)


def _from_counts(curve: _Curve, ages: Floats, catches: Floats, step: float, year: float, confidence: float) -> Figures:
    inside = within(ages, *curve.ends)
    record = chapman_robson(((ages[inside] - curve.ends[0]) / step).round(), catches[inside], year / step, confidence)
    older = catches[ages > curve.ends[1] + 1e-9].sum()
    if older > 0.01 * record["n"]:
        curve.cautions.append(
            f"Chapman–Robson assumes that the range runs to the oldest fish. This one leaves out the oldest "
            f"{format_percent(older / (older + record['n']))}, so that method’s Z is too high."
        )
    return record

"""The findings of `weight_at_length` and `fecundity`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.errors import InputError
from whitsim.fitting.core.data import Sieve, cross_groups, sample_of
from whitsim.fitting.core.diagnostics import curve_cautions
from whitsim.fitting.core.fit import FitFailure
from whitsim.fitting.core.inference import CurveFit, IntervalOptions, RatioTest
from whitsim.fitting.core.mixed_units import EGG_FACTORS, WEIGHT_FACTORS, check_units_on_length
from whitsim.fitting.core.models import Fixed, Values
from whitsim.fitting.core.report import (
    curve_figures,
    curve_plots,
    curve_tables,
    derived_record,
    estimate_to_apply,
    groups_verdict,
    name_in_group,
    range_over_groups,
)
from whitsim.fitting.core.units import GRAMS, MILLIMETRES, chosen_unit, with_unit
from whitsim.fitting.weight.fit import exponent_test, fit_on_length
from whitsim.fitting.weight.models import ISOMETRIC, fecundity_model, weight_model
from whitsim.presentation.findings import Figures, Finding
from whitsim.presentation.formatting import (
    format_estimate,
    format_p,
    format_percent,
    format_quantity,
    round_significant,
)
from whitsim.presentation.plots import Axis
from whitsim.progress import Progress

Units = Mapping[str, str | None]


def weight_at_length(
    *,
    length: DataColumn,
    weight: DataColumn,
    by: Sequence[DataColumn],
    errors: str,
    exponent: float | None,
    length_unit: str | None,
    weight_unit: str | None,
    fix: Fixed,
    shared: Sequence[str],
    spread: str | None,
    intervals: str,
    confidence: float,
    resamples: int,
    seed: int,
    progress: Progress | None,
) -> Finding:
    """Fit the power curve of weight on length, and test its exponent."""
    if exponent is not None and "beta" in fix:
        raise InputError("the exponent is beta, which is fixed twice", "exponent")
    sieve = Sieve(length, weight)
    sieve.drop((length.values <= 0) | (weight.values <= 0), "with a length or weight of 0 or less")
    length_unit = chosen_unit(length, length_unit, MILLIMETRES, sieve.cautions)
    weight_unit = chosen_unit(weight, weight_unit, GRAMS, sieve.cautions)
    sieve.cautions[:0] = check_units_on_length(length, weight, WEIGHT_FACTORS, sieve, by)
    sample = sample_of(length, weight, cross_groups(by), sieve)
    model = weight_model(sample.rows, errors, length_unit, weight_unit)
    fixed = fix if exponent is None else {**fix, "beta": exponent}
    options = IntervalOptions(intervals, confidence, resamples, seed)
    try:
        curve = fit_on_length(sample, model, fixed, shared, spread, options, progress)
    except FitFailure as failure:
        if errors != "linear" or not failure.stopped_at:
            raise
        hint = "a linear spread can fall to 0 at the smallest fish, which lognormal errors avoid"
        raise FitFailure(f"{failure.cause}; {hint}") from None
    return _weight_finding(curve, exponent_test(curve.fit), errors, {"length": length_unit, "weight": weight_unit})


def _weight_finding(curve: CurveFit, exponent: RatioTest | None, errors: str, units: Units) -> Finding:
    if exponent:
        curve = replace(curve, tests=[exponent, *curve.tests])
    typical_length = round_significant(np.median(curve.sample.x), 2)
    typical = with_unit(f"Weight at {format_quantity(typical_length, units['length'] or '')}", units["weight"])
    derived, to_apply, cautions = [], [], []
    for group, values in enumerate(curve.fit.values_by_group()):
        derived += [
            derived_record(curve, "ln_alpha", "Natural logarithm of alpha", lambda each: np.log(each["alpha"]), group),
            derived_record(curve, "typical_weight", typical, partial(curve.mean_at, typical_length), group),
        ]
        to_apply.append(_weight_to_apply(curve, group, errors, units))
        if not 2 <= values["beta"] <= 4:
            name, beta = name_in_group(curve, "beta", group), format_estimate(values["beta"], 3)
            cautions.append(f"{name} is {beta}; in most fish it is 2.5 to 3.5.")
    axes = Axis(with_unit("Length", units["length"])), Axis(with_unit("Weight", units["weight"]), from_zero=True)
    return Finding(
        f"Weight at length: {errors} errors",
        _weight_meaning(curve, exponent, typical_length, units),
        curve_tables(curve, derived),
        curve_plots(curve, "Weight at length", *axes),
        curve_cautions(curve, cautions),
        curve_figures(curve, derived) | {"errors": errors, "typical_length": typical_length, "use": to_apply},
    )


def _weight_meaning(curve: CurveFit, exponent: RatioTest | None, typical_length: float, units: Units) -> str:
    fit, confidence = curve.fit, curve.intervals.confidence
    if len(curve.groups) > 1:
        length = format_quantity(typical_length, units["length"] or "")
        weights = range_over_groups(curve, typical_length, units["weight"] or "")
        meaning = f"From {fit.n:,} fish, weight at {length} runs {weights}."
    else:
        alpha, beta = (format_estimate(fit.values()[name]) for name in ("alpha", "beta"))
        meaning = f"From {fit.n:,} fish, weight is {alpha} × length^{beta}."
    if exponent and (p := exponent.best_p) is not None:
        verdict = "reject" if p < 1 - confidence else "allow"
        tested = format_estimate(fit.problem.fixed.get("beta", ISOMETRIC), 6)
        meaning += f" The data {verdict} an exponent of {tested} ({format_p(p)})."
    return meaning + groups_verdict(curve.tests, confidence)


def _weight_to_apply(curve: CurveFit, group: int, errors: str, units: Units) -> Figures:
    values = curve.fit.values(group)
    # Biomass needs the mean weight, and a fit to logarithms gives the median.
    factor = math.exp(values["sigma"] ** 2 / 2) if errors == "lognormal" else 1
    note = f"alpha is raised by {format_percent(factor - 1)}, from the median weight to the mean." if factor > 1 else ""
    reason = None if values["beta"] > 0 else "Weight does not rise with length."
    fields = None if reason else {"alpha": values["alpha"] * factor, "beta": values["beta"]}
    return estimate_to_apply("weight", fields, units, curve.groups[group], reason, note, curve.observed_x(group))


def fecundity(
    *,
    length: DataColumn,
    eggs: DataColumn,
    by: Sequence[DataColumn],
    length_unit: str | None,
    fix: Fixed,
    shared: Sequence[str],
    spread: str | None,
    intervals: str,
    confidence: float,
    resamples: int,
    seed: int,
    progress: Progress | None,
) -> Finding:
    """Fit the straight line of the eggs in a batch on length."""
    sieve = Sieve(length, eggs)
    sieve.drop(length.values <= 0, "with a length of 0 or less")
    sieve.drop(eggs.values <= 0, "with no eggs, since a batch is counted only in fish about to spawn")
    unit = chosen_unit(length, length_unit, MILLIMETRES, sieve.cautions)
    sieve.cautions[:0] = check_units_on_length(length, eggs, EGG_FACTORS, sieve, by)
    sample = sample_of(length, eggs, cross_groups(by), sieve)
    options = IntervalOptions(intervals, confidence, resamples, seed)
    curve = fit_on_length(sample, fecundity_model(sample.rows, unit), fix, shared, spread, options, progress)
    return _fecundity_finding(curve, unit)


def _fecundity_finding(curve: CurveFit, unit: str | None) -> Finding:
    fit, derived, to_apply, flat_lines = curve.fit, [], [], []
    for group, name in enumerate(curve.groups):
        label = with_unit("Length at which the line reaches 0", unit)
        derived.append(derived_record(curve, "l_no_eggs", label, _length_with_no_eggs, group))
        low, high = curve.intervals.ends.get(fit.problem.name_of("slope", group), (math.nan, math.nan))
        note = ""
        if low <= 0 <= high:
            note = f"The data do not show that eggs change with length{f' for {name}' if name else ''}."
            flat_lines.append(note)
        values = fit.values(group)
        reason = None if values["slope"] > 0 else "Eggs do not rise with length in these fish."
        fields = None if reason else {"egg_slope": values["slope"], "egg_intercept": values["intercept"]}
        to_apply.append(
            estimate_to_apply("eggs", fields, {"length": unit}, name, reason, note, curve.observed_x(group))
        )
    slopes = sorted((fit.values(group)["slope"], name) for group, name in enumerate(curve.groups))
    extremes = dict.fromkeys([slopes[0], slopes[-1]])
    rates = " to ".join(format_estimate(slope, 3) + (f" ({name})" if name else "") for slope, name in extremes)
    meaning = f"From {fit.n:,} fish, a batch changes by {rates} eggs for each {unit or 'unit'} of length."
    axes = Axis(with_unit("Length", unit)), Axis("Eggs in a batch", from_zero=True)
    return Finding(
        "Batch fecundity at length",
        " ".join([meaning + groups_verdict(curve.tests, curve.intervals.confidence), *flat_lines[:1]]),
        curve_tables(curve, derived),
        curve_plots(curve, "Batch fecundity", *axes),
        curve_cautions(curve, flat_lines[1:]),
        curve_figures(curve, derived) | {"use": to_apply},
    )


def _length_with_no_eggs(values: Values) -> float:
    return float(-values["intercept"] / np.float64(values["slope"]))

"""The finding of `tags`: one of Hampton's models, fitted to all the returns or to each group of them."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats
from whitsim.errors import InputError, unknown
from whitsim.fitting.core.data import MOST_CURVES, Sieve, are_whole, group_names, groups_left_out
from whitsim.fitting.core.diagnostics import estimate_cautions, interval_cautions
from whitsim.fitting.core.fit import Fit, FitFailure, groups_failure
from whitsim.fitting.core.inference import IntervalOptions, Intervals, confidence_intervals, wald_intervals
from whitsim.fitting.core.models import Fixed, Rows, Values
from whitsim.fitting.core.report import (
    RESIDUAL_AXIS,
    correlation_plots,
    estimate_to_apply,
    estimates_table,
    fit_figures,
    parameter_records,
    parameter_table,
    summary_table,
)
from whitsim.fitting.core.units import with_unit
from whitsim.fitting.tags.data import Screening, TagColumns, TagReturns, check_tag_units, read_aged_rows, read_returns
from whitsim.fitting.tags.diagnostics import (
    TagDiagnostic,
    TagOutliers,
    age_diagnostics,
    blaming_outliers,
    curve_diagnostics,
    find_outliers,
    first_headline,
    negative_increment_cautions,
    outlier_diagnostics,
    small_fish_cautions,
)
from whitsim.fitting.tags.fit import (
    NO_ASYMPTOTE,
    TagFit,
    compare_groups,
    fit_t0,
    fit_tags,
    nearest_fishery_curve,
    screen_returns,
)
from whitsim.fitting.tags.models import MODELS, TagModel, increment, length_at_age
from whitsim.fitting.tags.report_groups import GroupFinding, join_findings
from whitsim.presentation.findings import Figures, Finding, records_of, to_json_types
from whitsim.presentation.formatting import format_estimate, format_percent, format_quantity
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Table, column
from whitsim.progress import Progress, part


@dataclass(frozen=True)
class _Options:
    model: TagModel
    fixed: Fixed
    t0: float | None
    joint: bool
    age_unit: str | None
    screening: Screening
    intervals: IntervalOptions


@dataclass(frozen=True, eq=False)
class _Result:
    """All that is found from one group's returns, before it is put into words."""

    tags: TagFit
    intervals: Intervals
    values: Values
    """The parameters, with t0 if it was given or estimated."""
    aged: Rows | None
    t0_fit: Fit | None
    """The fit to the aged fish, if it was made apart from that to the tags."""
    outliers: TagOutliers
    diagnostics: list[TagDiagnostic]
    data_cautions: list[str]


def tags(
    *,
    release: DataColumn,
    recapture: DataColumn,
    liberty: DataColumn,
    by: DataColumn | None,
    age: DataColumn | None,
    length: DataColumn | None,
    model: str,
    t0: float | None,
    joint: bool,
    age_unit: str | None,
    fix: Fixed,
    intervals: str,
    confidence: float,
    resamples: int,
    seed: int,
    progress: Progress | None = None,
    **screening: Any,
) -> Finding:
    """Fit a growth curve to tag returns. `screening` holds the fields of `Screening`."""
    columns = TagColumns(release, recapture, liberty, age, length)
    interval_options = IntervalOptions(intervals, confidence, resamples, seed)
    options = _Options(MODELS[int(model)], fix, t0, joint, age_unit, Screening(**screening), interval_options)
    if by is None:
        return _finding(_analyse(columns, options, progress))
    return _by_group(columns, by, options, progress)


def _analyse(columns: TagColumns, options: _Options, progress: Progress | None) -> _Result:
    """Screen one group's returns, fit them and any aged fish, and check the fit."""
    fixed = dict(options.fixed)
    t0 = fixed.pop("t0", options.t0)
    if columns.age is None and (options.joint or columns.length):
        raise InputError("choose the column of ages that goes with this", "joint" if options.joint else "length")
    if columns.age is not None and t0 is not None:
        raise InputError("give either t0, or ages from which to estimate it", "t0")
    returns = screen_returns(columns, options.screening, options.model)
    outliers = find_outliers(returns)
    aged, age_cautions = read_aged_rows(columns, options.age_unit, options.screening, returns)

    def fit_to(some: TagReturns, stage: Progress | None) -> TagFit:
        return fit_tags(some, options.model, fixed, aged if options.joint else None, stage)

    with blaming_outliers(outliers):
        fitted = fit_to(returns, part(progress, 0, 0.1))
    intervals = confidence_intervals(fitted.fit, options.intervals, part(progress, 0.1, 0.95))
    diagnostics = outlier_diagnostics(fitted, outliers, lambda some: fit_to(some, part(progress, 0.95, 0.95)))
    values, t0_fit = fitted.fit.values() | ({} if t0 is None else {"t0": t0}), None
    if not fitted.is_constant:
        if aged and not options.joint:
            t0_fit = fit_t0(fitted, aged, part(progress, 0.95, 1))
            values = t0_fit.values()
        diagnostics += curve_diagnostics(fitted) + (age_diagnostics(values, aged) if aged else [])
    return _Result(fitted, intervals, values, aged, t0_fit, outliers, diagnostics, [*returns.cautions, *age_cautions])


def _by_group(columns: TagColumns, by: DataColumn, options: _Options, progress: Progress | None) -> Finding:
    """Analyse each group alone, and test what they have in common. A group with no curve is left out and named."""
    sieve = Sieve(by)
    names, group_of_row = group_names(by, sieve.kept, MOST_CURVES)
    fixed_groups = [key.partition("[")[2][:-1] for key in options.fixed if "[" in key]
    if strays := [name for name in fixed_groups if name and name not in names]:
        raise InputError(unknown("group", strays[0], names), "fix")
    cautions = [*check_tag_units(columns, sieve, [by]), *sieve.cautions]
    if options.model.has_release_error and options.screening.release_variance is None:
        # Error in measuring does not belong to a group, and early recaptures are few, so all of them are used for it.
        pooled = read_returns(columns, options.screening)
        screening = replace(options.screening, release_variance=pooled.release_variance_in(options.model))
        options = replace(options, screening=screening)
        cautions.append(f"The groups are given one variance of release error, {pooled.release_source}.")
    groups, causes = {}, {}
    for index, name in enumerate(names):
        # Sorting puts "k[male]" after "k", so that a group's own value overrules the one for all.
        fixed = {key.removesuffix(f"[{name}]"): value for key, value in sorted(options.fixed.items())}
        own_options = replace(options, fixed={key: value for key, value in fixed.items() if "[" not in key})
        stage = part(progress, 0.8 * index / len(names), 0.8 * (index + 1) / len(names))
        try:
            result = _analyse(columns.of_rows(group_of_row == index), own_options, stage)
            if result.tags.is_constant:
                raise FitFailure("its tags show no asymptote")
            groups[name] = GroupFinding(result.tags, _finding(result), first_headline(result.diagnostics))
        except InputError as error:
            if error.place:
                raise  # A fault in an option is the same for every group.
            causes[name] = error.cause
    if not groups:
        raise groups_failure(causes)
    tests = []
    if len(groups) > 1 and not options.joint and not fixed_groups:
        tests = compare_groups({name: each.tags for name, each in groups.items()}, part(progress, 0.8, 1))
    return join_findings(groups, tests, [*cautions, *groups_left_out(causes)], options.intervals.confidence)


def _finding(result: _Result) -> Finding:
    fitted, fit, returns = result.tags, result.tags.fit, result.tags.returns
    figures: Figures = fit_figures(fit, result.intervals) | {"asymptote": fitted.has_asymptote}
    tables, summary = [parameter_table(fit, result.intervals)], summary_table(fit)
    plots = _increment_plots(fitted, result.outliers)
    if result.t0_fit:
        records, table = _t0_estimates(result.t0_fit, result.intervals.confidence)
        figures["parameters"] |= records
        tables.append(table)
    if fitted.model.has_release_error:
        figures["release_variance"] = returns.var_release
        summary = replace(summary, note=release_error_note(returns))
    tables.append(summary)
    if fitted.is_constant:
        # The model that was asked for has no maximum, and a script must not take its limit for one.
        missing = {name: {"estimate": None, "se": None} for name in ("linf", "k")}
        figures |= {"converged": False, "parameters": missing | figures["parameters"]}
    else:
        figures["length_at_age"], table, plot = _length_at_age(result.values, result.aged, returns.unit)
        tables.append(table)
        plots.append(plot)
    figures["use"] = [_estimate_to_apply(result)]
    return Finding(
        f"Growth from tags, model {fitted.model.label}",
        _meaning(result),
        tables,
        [*plots, *correlation_plots(fit)],
        _cautions(result),
        to_json_types(figures),
    )


def _meaning(result: _Result) -> str:
    values, returns = result.values, result.tags.returns
    if result.tags.is_constant:
        rate = format_quantity(values["growth_rate"], returns.unit)
        meaning = f"These tags show no asymptote, so they give no linf or k. The fish grew a steady {rate} a year."
    else:
        length = np.median(returns.release, keepdims=True)
        gain = float(increment(values, length, np.ones(1))[0][0])
        meaning = (
            f"Fish grow towards a mean length of {format_quantity(values['linf'], returns.unit)}, with k = "
            f"{format_estimate(values['k'], 3)} a year: one of {format_quantity(float(length[0]), returns.unit)} gains "
            f"{format_quantity(gain, returns.unit, 3)} in a year."
        )
    headline = first_headline(result.diagnostics)
    return f"{meaning} But {headline}." if headline else meaning


def _cautions(result: _Result) -> list[str]:
    fitted = result.tags
    no_asymptote = f"{NO_ASYMPTOTE}. The figures are those of that limit. For a curve, fix linf."
    return [
        *fitted.returns.unit_cautions,
        *([no_asymptote] if fitted.is_constant else []),
        *(each.caution for each in result.diagnostics),
        *negative_increment_cautions(fitted),
        *result.data_cautions,
        *estimate_cautions(fitted.fit),
        *interval_cautions(fitted.fit, result.intervals),
        *small_fish_cautions(fitted),
    ]


def release_error_note(returns: TagReturns) -> str:
    if returns.var_release is None:
        return ""
    variance = format_estimate(returns.var_release)
    return f"The variance of error in release length is {variance}, {returns.release_source}."


def _t0_estimates(fit: Fit, confidence: float) -> tuple[Figures, Table]:
    intervals = wald_intervals(fit, confidence)
    records = {name: record for name, record in parameter_records(fit, intervals).items() if name in fit.names}
    rows = [{"name": name, "meaning": fit.problem.model.parameter(name).label, **records[name]} for name in records]
    note = f"From {fit.n:,} aged fish, with growth held at what the tags gave; so these errors are too small."
    return records, estimates_table("From the ages", rows, intervals, note)


def _estimate_to_apply(result: _Result) -> Figures:
    """Give the fishery's curve that is nearest to the model, or the reason why the fishery cannot use this one."""
    if headline := first_headline(result.diagnostics):
        return estimate_to_apply("growth", None, reason=headline)
    if result.tags.is_constant:
        return estimate_to_apply("growth", None, reason="the tags show no asymptote, so there is no curve")
    if "t0" not in result.values:
        reason = "tags do not say how old a fish is; add some aged fish, or give t0"
        return estimate_to_apply("growth", None, reason=reason)
    if (curve := nearest_fishery_curve(result.values)) is None:
        return estimate_to_apply("growth", None, reason="the fit gives length at age no spread, which the slices need")
    note = "From tags, whose curve may differ from one fitted to length at age."
    if curve.sd_error > 1e-3:
        mean_error, sd_error = format_percent(curve.mean_error), format_percent(curve.sd_error)
        note += f" It is within {mean_error} of the model’s mean and {sd_error} of its spread."
    mean = {"linf": curve.linf, "k": curve.k, "t0": result.values["t0"], "u": 0.0, "omega": 0.0, "r": 1.0}
    sd = {"sd_form": "allometric", "s0": curve.s0, "s1": curve.s1}
    units = {"length": result.tags.returns.unit or None, "age": "years"}
    estimate = estimate_to_apply("growth", {**mean, **sd}, units, note=note)
    if result.aged and are_whole(result.aged["years"]):
        # The ages say how t0 is counted. Their range is no limit to a curve that is from the tags.
        estimate["observed"] = {"range": None, "whole": True}
    return estimate


def _length_at_age(values: Values, aged: Rows | None, unit: str) -> tuple[list[Figures], Table, Plot]:
    """Return the figures, table and plot of length at age. With no t0, ages are counted from length 0."""
    heading = "Age (years)" if "t0" in values else "Years from length 0"
    values = {"t0": 0.0, **values}
    ages = _round_ages(values)
    mean, variance = length_at_age(values, ages)
    sd = np.sqrt(variance)
    source = "aged fish" if "var_age_error" in values else "tags"
    table = Table(
        "Length at age",
        [
            column(heading, ages),
            column(with_unit("Mean", unit), mean),
            column(with_unit("Standard deviation", unit), sd),
        ],
        f"The spread is that among fish, with any error term taken from the {source}.",
    )
    x = np.linspace(max(values["t0"], 0), max(ages[-1], aged["years"].max() if aged else 0), 120)
    curve, variance = length_at_age(values, x)
    margin = 1.96 * np.sqrt(variance)
    band = Marks("band", "95% of fish", x, np.maximum(curve - margin, 0), curve + margin)
    marks = [band, Marks("line", "Mean", x, curve)]
    if aged:
        marks.append(Marks("points", "Aged fish", aged["years"], aged["y"], colour=1))
    plot = Plot("Length at age", Axis(heading), Axis(with_unit("Length", unit), from_zero=True), marks)
    return records_of(age=ages, mean=mean, sd=sd), table, plot


def _round_ages(values: Values) -> Floats:
    """Return ages in round steps, until the mean fish is 95% grown."""
    youngest = max(values["t0"], 0)
    oldest = min(youngest + 3 / values["k"], 200)
    step = next(each for each in (1 / 52, 1 / 12, 0.25, 1, 2, 5, 10) if oldest / each <= (40 if each >= 1 else 16))
    return np.arange(math.floor(youngest / step) + 1, math.ceil(oldest / step) + 1, dtype=np.float64) * float(step)


def _increment_plots(fitted: TagFit, outliers: TagOutliers) -> list[Plot]:
    returns, values, likelihood = fitted.returns, fitted.fit.values(), fitted.fit.problem.model.likelihood

    def mean_and_sd(release: Floats, years: Floats | float) -> tuple[Floats, Floats]:
        rows = {"release": release, "years": np.broadcast_to(years, release.shape)}
        mean = likelihood.mean(values, rows)
        return mean, likelihood.sd(values, rows, mean)

    def points(x: Floats, y: Floats) -> list[Marks]:
        odd = outliers.rows
        labels = [f"row {number}" for number in returns.numbers[odd]] if odd.sum() <= 6 else []
        rings = [Marks("rings", "Check", x[odd], y[odd], colour=1, labels=labels)] if odd.any() else []
        return [Marks("points", "", x[~odd], y[~odd]), *rings]

    def length_axis(label: str) -> Axis:
        return Axis(with_unit(label, returns.unit))

    observed, usual = returns.rows["y"], returns.usual_years
    expected, sd = mean_and_sd(returns.release, returns.years)
    residuals = (observed - expected) / sd
    # Fish are out for different times, so each is drawn as far from the curve of the usual time as it is from its own.
    usual_mean, usual_sd = mean_and_sd(returns.release, usual)
    x = np.linspace(returns.release.min(), returns.release.max(), 60)
    curve, curve_sd = mean_and_sd(x, usual)
    growth = [
        Marks("band", "95% of fish", x, curve - 1.96 * curve_sd, curve + 1.96 * curve_sd),
        Marks("line", "Mean", x, curve),
        *points(returns.release, usual_mean + residuals * usual_sd),
    ]
    ends = np.array([expected.min(), expected.max()])
    agreement = [Marks("dashes", "", ends, ends, colour=None), *points(expected, observed)]
    release_axis, zero = length_axis("Length at release"), [Guide("y", 0)]
    return [
        Plot("Growth", release_axis, length_axis(f"Increment, adjusted to {format_estimate(usual, 3)} years"), growth),
        Plot("Observed and expected", length_axis("Expected increment"), length_axis("Observed increment"), agreement),
        Plot("Residuals by size", release_axis, RESIDUAL_AXIS, points(returns.release, residuals), zero),
        Plot("Residuals by time", Axis("Years at liberty"), RESIDUAL_AXIS, points(returns.years, residuals), zero),
    ]

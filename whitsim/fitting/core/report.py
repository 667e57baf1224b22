"""The parts of a finding that fits have in common: their figures, tables and plots, and the estimates to apply."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Any, Literal

import numpy as np
from scipy import special

from whitsim.arrays import Floats
from whitsim.fitting.core.data import group_colours
from whitsim.fitting.core.fit import Fit, Quantity
from whitsim.fitting.core.inference import SAME_CURVE, CurveFit, Intervals, RatioTest, akaike_weights, sums_of_squares
from whitsim.fitting.core.problem import Problem
from whitsim.fitting.core.units import with_unit
from whitsim.presentation.findings import Figures, to_json_types
from whitsim.presentation.formatting import format_p, format_percent, format_quantity
from whitsim.presentation.plots import Axis, Guide, HeatMap, Marks, Plot
from whitsim.presentation.tables import Column, Table, columns_of, interval_fields
from whitsim.presentation.wording import listed

RESIDUAL_AXIS = Axis("Residual (standard deviations)")

_INTERVAL_NOTES = {
    "hessian": "Intervals are from the standard errors.",
    "profile": "Intervals are from the profile likelihood.",
    "bootstrap": "Intervals are percentiles of {:,} bootstrap resamples.",
}
_CURVE_POINTS = 400
_MOST_GROUPS_WITH_BANDS = 4


def estimate_to_apply(
    kind: Literal["growth", "weight", "eggs", "mortality"],
    values: Mapping[str, Any] | None,
    units: Mapping[str, str | None] | None = None,
    group: str | None = None,
    reason: str | None = None,
    note: str = "",
    observed: Floats | None = None,
) -> Figures:
    """Return one entry of `figures["use"]`, the list of estimates that `fitting.applying` can put into a fishery.

    The values are in the units of the data, and a unit is None if the data do not say. Each kind has these:

        growth      the fields of `Growth` except alpha and beta, with units of length and age
        weight      alpha and beta, with units of length and weight
        eggs        egg_slope and egg_intercept, with a unit of length
        mortality   natural_mortality, per year

    With no values, `reason` says why the fishery cannot use the result. `observed` holds the ages of a growth curve's
    fish, and the lengths of any other's.
    """
    record = {"kind": kind, "group": group, "values": values and dict(values), "units": dict(units or {})}
    seen = None if observed is None else {"range": [observed.min(), observed.max()], "whole": not (observed % 1).any()}
    result: Figures = to_json_types({**record, "reason": reason, "note": note, "observed": seen})
    return result


# One fit


def parameter_records(fit: Fit, intervals: Intervals) -> dict[str, Figures]:
    """Return the figures of each parameter by name, in the model's order, with the fixed ones."""
    problem, records = fit.problem, {}
    for parameter in problem.model.parameters:
        for group in range(len(problem.group_rows)):
            name = problem.name_of(parameter.name, group)
            low, high = intervals.ends.get(name, (None, None))
            records[name] = {
                "estimate": problem.fixed[name] if name in problem.fixed else fit.estimates[name],
                "se": fit.standard_errors.get(name),
                "low": low,
                "high": high,
                "unit": parameter.unit,
                "fixed": name in problem.fixed,
            }
            if intervals.standard_errors:
                records[name]["bootstrap_se"] = intervals.standard_errors.get(name)
    return records


def fit_figures(fit: Fit, intervals: Intervals) -> Figures:
    records, problem = parameter_records(fit, intervals), fit.problem
    figures = {
        "model": problem.model.name,
        "n": fit.n,
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "bic": fit.bic,
        "converged": True,
        "parameters": records,
        "intervals": intervals.method,
        "confidence": intervals.confidence,
        "correlations": {
            name: dict(zip(fit.names, row, strict=True)) for name, row in zip(fit.names, fit.correlations, strict=True)
        },
    }
    if problem.groups:
        names = [each.name for each in problem.model.parameters]
        figures["groups"] = {
            group: {
                "n": problem.of_group(index).n,
                "parameters": {name: records[problem.name_of(name, index)] for name in names},
            }
            for index, group in enumerate(problem.groups)
        }
    result: Figures = to_json_types(figures)
    return result


def parameter_table(fit: Fit, intervals: Intervals) -> Table:
    records = []
    for name, record in parameter_records(fit, intervals).items():
        parameter = fit.problem.model.parameter(name.partition("[")[0])
        meaning = with_unit(parameter.label, parameter.unit)
        if record["fixed"]:
            meaning += ": fixed"
        elif name in fit.on_bound:
            meaning += ": on a bound"
        records.append({**record, "name": name, "meaning": meaning})
    return estimates_table("Parameters", records, intervals)


def estimates_table(title: str, records: Sequence[Figures], intervals: Intervals, note: str = "") -> Table:
    """Tabulate records that each have a name, estimate, se, low, high and meaning."""
    columns = columns_of(
        records,
        ("name", "Name", "text"),
        ("estimate", "Estimate", "number"),
        ("se", "Standard error", "number"),
        *interval_fields(intervals.confidence),
        ("meaning", "Meaning", "text"),
    )
    fitted_resamples = intervals.resamples - intervals.failed_resamples
    return Table(title, columns, note or _INTERVAL_NOTES[intervals.method].format(fitted_resamples))


def summary_table(fit: Fit) -> Table:
    columns = columns_of(
        [{"n": fit.n, **_criteria(fit)}],
        ("n", "n", "count"),
        ("count", "Parameters", "count"),
        ("log_likelihood", "Log-likelihood", "number"),
        ("aic", "AIC", "number"),
        ("bic", "BIC", "number"),
    )
    return Table("Fit", _to_tenths(columns))


def _criteria(fit: Fit) -> Figures:
    return {"count": fit.parameter_count, "log_likelihood": fit.log_likelihood, "aic": fit.aic, "bic": fit.bic}


def _to_tenths(columns: Sequence[Column]) -> list[Column]:
    """Likelihoods are compared by their differences, so their tenths are shown however large they are."""
    return [replace(each, spread=1) if each.style == "number" else each for each in columns]


def correlation_plots(fit: Fit) -> list[HeatMap]:
    if fit.parameter_count < 2:
        return []
    axis = Axis("", categories=fit.names)
    return [HeatMap("Correlations", axis, axis, fit.correlations, Axis("Correlation"), True)]


# Tests, and models side by side


def ratio_test_figures(test: RatioTest) -> Figures:
    """Return the figures that a test has. One that failed still has chi2, df and p, as None."""
    always = ("chi2", "df", "p")
    figures = {key: value for key, value in asdict(test).items() if value is not None or key in always}
    return {"test": figures.pop("hypothesis"), **figures}


def figures_by_hypothesis(tests: Sequence[RatioTest]) -> dict[str, Figures]:
    return {record.pop("test"): record for record in map(ratio_test_figures, tests)}


def ratio_test_tables(tests: Sequence[RatioTest], note: str = "") -> list[Table]:
    """Return one table of the tests, if there are any."""
    if not tests:
        return []
    records = [ratio_test_figures(test) for test in tests]
    note = note or "Likelihood-ratio tests: a small p rejects the hypothesis."
    columns = columns_of(
        records, ("test", "Hypothesis", "text"), ("chi2", "χ²", "number"), ("df", "df", "count"), ("p", "p", "p")
    )
    if any(test.f is not None for test in tests):
        columns += columns_of(records, ("f", "F", "number"), ("f_p", "p by F", "p"))
        note += " The F test is the more exact in a small sample."
    if failed := [test.hypothesis for test in tests if test.p is None]:
        note += f" No fit was found for: {listed(failed)}."
    return [Table("Tests", columns, note)]


def groups_verdict(tests: Sequence[RatioTest], confidence: float) -> str:
    """Return a sentence on whether the groups differ, with a space before it, or nothing if that was not tested."""
    p = next((test.best_p for test in tests if test.hypothesis == SAME_CURVE), None)
    if p is None:
        return ""
    verdict = "The groups differ" if p < 1 - confidence else "The groups do not clearly differ"
    return f" {verdict} ({format_p(p)})."


def ranking(fits: Mapping[str, Fit | str]) -> list[Figures]:
    """Rank models by AIC. A text in place of a fit says why it failed; such a model comes last, with no figures."""
    records = [{"model": name, **_criteria(fit)} for name, fit in fits.items() if isinstance(fit, Fit)]
    records.sort(key=lambda record: record["aic"])
    for key in ("aic", "bic"):
        if criteria := [record[key] for record in records]:
            for record, weight in zip(records, akaike_weights(criteria), strict=True):
                record |= {f"delta_{key}": record[key] - min(criteria), f"{key}_weight": weight}
    failed = [{"model": name, "converged": False, "remark": why} for name, why in fits.items() if isinstance(why, str)]
    return [*({**record, "converged": True, "remark": ""} for record in records), *failed]


def ranking_table(records: Sequence[Figures]) -> Table:
    columns = columns_of(
        records,
        ("model", "Model", "text"),
        ("count", "Parameters", "count"),
        ("log_likelihood", "Log-likelihood", "number"),
        ("aic", "AIC", "number"),
        ("delta_aic", "ΔAIC", "number"),
        ("aic_weight", "AIC weight", "percent"),
        ("bic", "BIC", "number"),
        ("delta_bic", "ΔBIC", "number"),
        ("bic_weight", "BIC weight", "percent"),
    )
    if any(record["remark"] for record in records):
        columns += columns_of(records, ("remark", "Remark", "text"))
    return Table("Models", _to_tenths(columns), "The lowest AIC is best, and a model within 2 of it is about as good.")


# A curve of one measurement on another


def name_in_group(curve: CurveFit, name: str, group: int) -> str:
    return f"{name}[{curve.groups[group]}]" if len(curve.groups) > 1 else name


def derived_record(curve: CurveFit, name: str, meaning: str, quantity: Quantity, group: int) -> Figures:
    """Return a row of the table of derived quantities."""
    numbers = curve.intervals.derived(curve.fit, quantity, group)
    return {"name": name_in_group(curve, name, group), "meaning": meaning, **numbers}


def range_over_groups(curve: CurveFit, x: float, unit: str) -> str:
    """Describe the groups' curves at one x, as "from 310 mm (male) to 335 mm (female)"."""
    means = [float(curve.mean_at(x, values)) for values in curve.fit.values_by_group()]
    low, high = (f"{format_quantity(means[at], unit, 3)} ({curve.groups[at]})" for at in np.argsort(means)[[0, -1]])
    return f"from {low} to {high}"


def curve_figures(curve: CurveFit, derived: Sequence[Figures]) -> Figures:
    fit, squares, tests = curve.fit, sums_of_squares(curve.fit), figures_by_hypothesis(curve.tests)
    for test in tests.values():
        if squares and squares.rss and "f" in test:
            test["rss"] = squares.rss * np.exp(2 * (fit.log_likelihood - test["log_likelihood"]) / fit.n)
    by_name = {each["name"]: {key: each[key] for key in ("estimate", "se", "low", "high")} for each in derived}
    more = {**(asdict(squares) if squares else {}), "derived": by_name, "tests": tests}
    return {**fit_figures(fit, curve.intervals), **to_json_types(more)}


def curve_tables(curve: CurveFit, derived: Sequence[Figures], derived_note: str = "") -> list[Table]:
    summary = summary_table(curve.fit)
    if squares := sums_of_squares(curve.fit):
        extra = columns_of(
            [asdict(squares)],
            ("rss", "Residual sum of squares", "number"),
            ("residual_se", "Residual SE", "number"),
            ("r_squared", "R²", "number"),
        )
        note = "The last three are of logarithms." if curve.fit.problem.model.likelihood.on_logs else ""
        summary = replace(summary, columns=[*summary.columns, *extra], note=note)
    return [
        parameter_table(curve.fit, curve.intervals),
        summary,
        *ratio_test_tables(curve.tests),
        estimates_table("Derived", derived, curve.intervals, derived_note),
    ]


def curve_plots(curve: CurveFit, title: str, x_axis: Axis, y_axis: Axis) -> list[Plot | HeatMap]:
    """Plot the data with the curves, the residuals against x and against a normal distribution, and correlations."""
    problem, sample, residuals = curve.fit.problem, curve.sample, curve.fit.residuals
    marks = [*_points_by_group(problem, sample.x, sample.y, "Observed"), *_curve_marks(curve)]
    limits = [each for each in np.unique(sample.rows.get("limit", [])).tolist() if np.isfinite(each)]
    guides = [Guide("y", each, "Size limit" if each == limits[-1] else "") for each in limits if len(limits) < 5]
    expected = np.empty(len(residuals))
    expected[np.argsort(residuals)] = special.ndtri((np.arange(len(residuals)) + 0.5) / len(residuals))
    ends = np.array([expected.min(), expected.max()])
    quantiles = [*_points_by_group(problem, expected, residuals), Marks("dashes", "", ends, ends, colour=None)]
    return [
        Plot(title, x_axis, y_axis, marks, guides),
        Plot("Residuals", x_axis, RESIDUAL_AXIS, _points_by_group(problem, sample.x, residuals), [Guide("y", 0)]),
        Plot("Normality", Axis("Expected of a normal distribution"), RESIDUAL_AXIS, quantiles),
        *correlation_plots(curve.fit),
    ]


def _points_by_group(problem: Problem, x: Floats, y: Floats, name: str = "") -> list[Marks]:
    names = problem.groups or [name]
    groups = zip(names, problem.group_rows, group_colours(names), strict=True)
    return [Marks("points", each, x[rows], y[rows], colour=colour) for each, rows, colour in groups]


def _curve_marks(curve: CurveFit) -> list[Marks]:
    """Draw each group's curve as far as its data go, with its confidence band and the range of 95% of fish."""
    confidence, marks = curve.intervals.confidence, []
    band, dashes = f"{format_percent(confidence)} interval of the curve", "95% of fish"
    is_single, has_bands = len(curve.groups) == 1, len(curve.groups) <= _MOST_GROUPS_WITH_BANDS
    for group, colour in enumerate(group_colours(curve.sample.groups) or [0]):
        observed = curve.observed_x(group)
        x = np.linspace(observed.min(), observed.max(), _CURVE_POINTS)
        mean, se = curve.fit.delta_method(partial(curve.mean_at, x), group)
        if has_bands:
            margin = curve.fit.critical_value(confidence) * se
            low, high = (np.where(edge >= 0, edge, np.nan) for edge in curve.range_of_fish(x, group))
            marks += [
                Marks("band", band if is_single else "", x, mean - margin, mean + margin, colour=colour),
                Marks("dashes", dashes if is_single else "", x, low, colour=None if is_single else colour),
                Marks("dashes", "", x, high, colour=None if is_single else colour),
            ]
        marks.append(Marks("line", "Curve" if is_single else "", x, mean, colour=1 if is_single else colour))
    if has_bands and not is_single:
        marks += [Marks.legend_entry("band", band, x), Marks.legend_entry("dashes", dashes, x)]
    return marks

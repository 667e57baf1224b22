"""The findings of total mortality Z: from catch curves by age and by length, and from tags."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.errors import InputError
from whitsim.fitting.core.data import fit_each_group
from whitsim.fitting.core.fit import aic
from whitsim.fitting.mortality.data import (
    CatchAtLength,
    TimesAtLiberty,
    catch_at_age,
    catch_at_length,
    chosen_range,
    times_at_liberty,
)
from whitsim.fitting.mortality.diagnostics import age_curve_cautions, length_curve_cautions, tag_cautions, z_cautions
from whitsim.fitting.mortality.fit import (
    CatchCurve,
    ChapmanRobsonMortality,
    LengthCatchCurve,
    RateEstimate,
    RegressionMortality,
    TagMortality,
    TotalMortality,
    equal_slopes_test,
    fit_age_catch_curve,
    fit_length_catch_curve,
    fit_tag_mortality,
)
from whitsim.fitting.mortality.models import CATCH_CURVE_METHODS, LengthToAge, fishing_mortality, recapture_cdf
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Style, Table, column, columns_of, interval_fields
from whitsim.presentation.wording import listed

Field = tuple[str, str, Style]

FISHING_FIELDS: list[Field] = [("f", "F = Z − M", "number"), ("fishing_share", "F / Z", "percent")]
_R_SQUARED: Field = ("r_squared", "r²", "number")
_CATCH_CURVE_NOTE = (
    "A catch curve assumes steady recruitment and mortality, no migration, and fish equally catchable over the range."
)
_TAG_NOTE = (
    "Z also counts tags that are shed and fish that leave, and assumes that fishing and reporting stayed steady."
)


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
    """Report Z from numbers at age: by regression, by weighted regression, and by Chapman and Robson's method."""
    chosen = chosen_range(first_age, last_age, "first_age")
    data = catch_at_age(age, catch, by, age_unit, method)
    fits = fit_each_group(data.groups, lambda rows: fit_age_catch_curve(data, rows, chosen, method, confidence))
    estimates = {name: fit.estimates[method] for name, fit in fits.results.items()}

    rows, details, cautions = [], {}, list(data.cautions)
    for name, fit in fits.results.items():
        methods = {key: {"z": asdict(each.z), **_method_figures(each)} for key, each in fit.estimates.items()}
        details[name] = {"range": fit.age_range, "methods": methods}
        # The chosen method's row comes first.
        for key in sorted(fit.estimates, key=lambda each: each != method):
            row = {"group": name, "method": CATCH_CURVE_METHODS[key], "ages": _range_in_words(*fit.age_range)}
            rows.append(row | _z_row(fit.estimates[key], natural_mortality))
        cautions += _of_group(name, age_curve_cautions(fit, data))

    ranges = {fit.age_range for fit in fits.results.values()}
    whole_range = min(first for first, _ in ranges), max(last for _, last in ranges)
    source = f"ages {_range_in_words(*whole_range)}" if len(ranges) == 1 else "each group’s own range of ages"
    note = _CATCH_CURVE_NOTE
    if first_age is None:
        note += " The range starts at the age with the largest catch."
    if data.plus_age is not None:
        plus_group = f"{format_estimate(data.plus_age)}+"
        note += f" The regressions leave out the plus group {plus_group}."
        if any(fit.reaches_plus_group and "chapman-robson" in fit.estimates for fit in fits.results.values()):
            note += " Chapman–Robson counts its fish as that old or older."
            if method == "chapman-robson":
                source += f" and the plus group {plus_group}"
        if method != "chapman-robson":
            source += f", without the plus group {plus_group}"
    curves = {name: fit.curve for name, fit in fits.results.items()}
    slope_figures, slope_tables = _compare_slopes(curves)
    figures = _z_figures(estimates, details, fits.failures, natural_mortality, confidence)
    return Finding(
        "Catch curve",
        _z_in_words(estimates, f"{source} ({CATCH_CURVE_METHODS[method]})", natural_mortality, confidence),
        [_z_table(rows, by, confidence, [("ages", "Ages", "text"), _R_SQUARED], note), *slope_tables],
        _catch_curve_plots(curves, Axis(f"Age ({data.unit})"), f"ln({catch.name if catch else 'fish'})", confidence),
        [*cautions, *_estimate_cautions(estimates, fits.failures, natural_mortality)],
        to_json_types(figures | slope_figures | {"method": method, "range": whole_range}),
    )


def length_catch_curve(
    length: DataColumn,
    catch: DataColumn | None,
    upper: DataColumn | None,
    by: DataColumn | None,
    linf: float | None,
    k: float | None,
    t0: float,
    transfer_length: float | None,
    linf2: float | None,
    k2: float | None,
    first_length: float | None,
    last_length: float | None,
    first_age: float | None,
    last_age: float | None,
    natural_mortality: float | None,
    width: float | None,
    lengths_are: str | None,
    confidence: float,
) -> Finding:
    """Report Z from a length frequency and a growth curve, by Pauly's length-converted catch curve."""
    if linf is None or k is None:
        raise InputError("give the growth curve’s linf and k, which turn lengths into ages", "k" if linf else "linf")
    growth = LengthToAge(linf, k, t0, transfer_length, linf2, k2)
    lengths = chosen_range(first_length, last_length, "first_length")
    ages = chosen_range(first_age, last_age, "first_age")
    data = catch_at_length(length, catch, upper, by, growth, width, lengths_are)
    fits = fit_each_group(data.groups, lambda rows: fit_length_catch_curve(data, rows, lengths, ages, confidence))
    estimates = {name: fit.estimate for name, fit in fits.results.items()}

    rows, details, cautions = [], {}, list(data.cautions)
    if None not in (first_length, first_age) or None not in (last_length, last_age):
        cautions.append("Where an end of the range is given both as a length and as an age, the age is used.")
    for name, fit in fits.results.items():
        details[name] = {"range": growth.ages(fit.length_range), "length_range": fit.length_range}
        row = {"group": name, "lengths": _range_in_words(*fit.length_range)}
        rows.append(row | _z_row(fit.estimate, natural_mortality))
        cautions += _of_group(name, length_curve_cautions(fit, data))

    source = "the length frequency" if by else f"lengths of {rows[0]['lengths']}"
    if data.plus_length is not None:
        source += f", without the plus group {format_estimate(data.plus_length)}+"
    fields: list[Field] = [("lengths", "Lengths", "text"), ("n", "Classes", "count"), _R_SQUARED]
    note = f"{data.classes.note} {_CATCH_CURVE_NOTE} The interval takes the growth curve as exact."
    curves = {name: fit.curve for name, fit in fits.results.items()}
    slope_figures, slope_tables = _compare_slopes(curves)
    age_axis = Axis("Age from length (years)" if t0 else "Relative age (years)")
    frequencies = [
        Marks("line" if name else "bars", name, data.classes.midpoints, fit.catches, colour=colour)
        for colour, (name, fit) in enumerate(fits.results.items())
    ]
    end_ages = np.concatenate([each["range"] for each in details.values()])
    figures = _z_figures(estimates, details, fits.failures, natural_mortality, confidence)
    return Finding(
        "Length-converted catch curve, two-phase" if k2 else "Length-converted catch curve",
        _z_in_words(estimates, source, natural_mortality, confidence),
        [_z_table(rows, by, confidence, fields, note), *slope_tables, _length_class_table(data, fits.results, by)],
        [
            *_catch_curve_plots(curves, age_axis, "ln(catch / years in class)", confidence),
            Plot("Length frequency", Axis(length.heading), Axis("Catch", from_zero=True), frequencies),
        ],
        [*cautions, *_estimate_cautions(estimates, fits.failures, natural_mortality)],
        to_json_types(figures | slope_figures | {"range": [end_ages.min(), end_ages.max()]}),
    )


def _range_in_words(first: float, last: float) -> str:
    return f"{format_estimate(first)} to {format_estimate(last)}"


def _compare_slopes(curves: Mapping[str, CatchCurve]) -> tuple[Figures, list[Table]]:
    """Return the figures and the table of the test of equal slopes. Both are empty for one group."""
    if len(curves) < 2:
        return {}, []
    test, error = equal_slopes_test([curve.line for curve in curves.values()])
    record = {"f": test.f, "df": test.df, "residual_df": error.df, "p": test.p}
    columns = columns_of(
        [record],
        ("f", "F ratio", "number"),
        ("df", "df", "count"),
        ("residual_df", "Residual df", "count"),
        ("p", "p", "p"),
    )
    note = "A test of equal slopes, from the unweighted lines: a small p shows that the groups differ."
    return {"same_z": record}, [Table("One Z for all groups", columns, note)]


def _catch_curve_plots(curves: Mapping[str, CatchCurve], x_axis: Axis, y_label: str, confidence: float) -> list[Plot]:
    marks, residuals = [], []
    for colour, (name, curve) in enumerate(curves.items()):
        line, ends, rest = curve.line, curve.line.x[[0, -1]], ~curve.in_limb
        if len(curves) == 1:
            grid = np.linspace(ends[0], ends[1], 40)
            band = line.confidence_band(grid, confidence)
            marks.append(Marks("band", f"{format_percent(confidence)} interval", grid, *band))
        marks.append(Marks("line", "", ends, line.at(ends), colour=colour))
        marks.append(Marks("points", name or "In the range", line.x, line.y, colour=colour))
        if rest.any():
            label = "" if name else "Left out"
            marks.append(Marks("rings", label, curve.ages[rest], curve.log_catches[rest], colour=colour))
        residuals.append(Marks("points", name, line.x, line.residuals, colour=colour))
    return [
        Plot("Catch curve", x_axis, Axis(y_label), marks),
        Plot("Residuals", x_axis, Axis(f"Residual of {y_label}"), residuals, [Guide("y", 0)]),
    ]


def _length_class_table(data: CatchAtLength, fits: Mapping[str, LengthCatchCurve], by: DataColumn | None) -> Table:
    columns = [column(by.name, np.repeat(list(fits), len(data.ages)), "text")] if by else []
    columns += [
        column("From", np.tile(data.classes.lower, len(fits))),
        column("To", np.tile(data.classes.upper, len(fits))),
        column("Catch", np.concatenate([fit.catches for fit in fits.values()])),
        column("Age", np.tile(data.ages, len(fits))),
        column("Years in class", np.tile(data.years_in_class, len(fits))),
        column("ln(catch / years)", np.concatenate([fit.log_catch_rates for fit in fits.values()])),
        column("Used", ["yes" if used else "" for fit in fits.values() for used in fit.in_limb], "text"),
    ]
    return Table("Length classes", columns, "A class that is empty, or that reaches linf, gives no point.")


def tag_mortality(
    liberty: DataColumn,
    by: DataColumn | None,
    liberty_unit: str | None,
    least_days: float,
    most_days: float | None,
    natural_mortality: float | None,
    confidence: float,
) -> Finding:
    """Report Z from how long tagged fish were at liberty."""
    data = times_at_liberty(liberty, by, liberty_unit, least_days, most_days)
    fits = fit_each_group(data.groups, lambda rows: fit_tag_mortality(data, rows, confidence))
    rows, cautions = [], list(data.cautions)
    for name, fit in fits.results.items():
        rows.append({"group": name, **_z_row(fit, natural_mortality)})
        cautions += _of_group(name, tag_cautions(fit, data.window))
    fields: list[Field] = [("n", "Recaptures", "count"), ("mean_years", "Mean years at liberty", "number")]
    if data.window is None:
        fields.append(("unbiased_z", "Z less its bias", "number"))
    return Finding(
        "Mortality from tags",
        _z_in_words(fits.results, "the times at liberty", natural_mortality, confidence),
        [_z_table(rows, by, confidence, fields, _TAG_NOTE)],
        [_liberty_plot(data, fits.results)],
        [*cautions, *_estimate_cautions(fits.results, fits.failures, natural_mortality)],
        to_json_types(_z_figures(fits.results, {}, fits.failures, natural_mortality, confidence)),
    )


def _liberty_plot(data: TimesAtLiberty, fits: Mapping[str, TagMortality]) -> Plot:
    marks = []
    for colour, (name, fit) in enumerate(fits.items()):
        grid = np.linspace(0, fit.times[-1], 60)
        observed, expected = 1 - np.arange(fit.n) / fit.n, 1 - recapture_cdf(grid, fit.z.estimate, data.window)
        marks.append(Marks("points", name or "Recaptures", data.start + fit.times, observed, colour=colour))
        marks.append(Marks("line", "" if name else "Steady Z", data.start + grid, expected, colour=colour))
    y_axis = Axis("Recaptures still to come", "percent", from_zero=True)
    return Plot("Times at liberty", Axis("Years at liberty"), y_axis, marks)


def fishing_figures(z: float | None, m: float | None) -> Figures:
    """Return F and its share of all deaths, or nothing unless both Z and M are known."""
    if z is None or m is None:
        return {}
    f = fishing_mortality(z, m)
    return {"f": f, "fishing_share": None if f is None else 1 - m / z}


def interval_in_words(rate: RateEstimate, confidence: float) -> str:
    return f"{format_percent(confidence)} interval {format_estimate(rate.low, 3)} to {format_estimate(rate.high, 3)}"


def _method_figures(estimate: TotalMortality) -> Figures:
    """Return what a method gives beside Z."""
    figures: Figures = {"n": estimate.n}
    if isinstance(estimate, RegressionMortality):
        figures |= {"intercept": estimate.line.intercept, "r_squared": estimate.line.r_squared}
    if isinstance(estimate, ChapmanRobsonMortality):
        survival = {"estimate": estimate.survival, "se": estimate.survival_se}
        figures |= {"t": estimate.total_of_ages, "s": survival, "dispersion": estimate.dispersion}
    figures["log_likelihood"] = estimate.log_likelihood
    if isinstance(estimate, TagMortality):
        if estimate.unbiased_z is not None:
            figures["unbiased_z"] = estimate.unbiased_z
        figures["mean_years"] = estimate.mean_years
    return figures


def _z_figures(
    estimates: Mapping[str, TotalMortality],
    details: Mapping[str, Figures],
    failures: Mapping[str, str],
    natural_mortality: float | None,
    confidence: float,
) -> Figures:
    """Gather each group's figures and `details`. With no grouping, they are laid out at the top level."""
    groups = {
        name: {
            **_method_figures(each),
            **details.get(name, {}),
            "parameters": {"z": asdict(each.z)},
            **fishing_figures(each.z.estimate, natural_mortality),
        }
        for name, each in estimates.items()
    }
    log_likelihood = sum(each.log_likelihood for each in estimates.values())
    figures = {
        "n": sum(each.n for each in estimates.values()),
        "log_likelihood": log_likelihood,
        "aic": aic(log_likelihood, sum(each.parameter_count for each in estimates.values())),
        "converged": True,
        "parameters": {f"z[{name}]" if name else "z": asdict(each.z) for name, each in estimates.items()},
        "confidence": confidence,
    }
    return figures | (groups.get("") or {"groups": groups, "not_estimated": failures})


def _z_row(estimate: TotalMortality, natural_mortality: float | None) -> Figures:
    z = estimate.z.estimate
    rates = {**asdict(estimate.z), "survival": math.exp(-z), **fishing_figures(z, natural_mortality)}
    return _method_figures(estimate) | rates


def _z_table(
    rows: Sequence[Figures], by: DataColumn | None, confidence: float, last_fields: Sequence[Field], note: str
) -> Table:
    fields: list[Field] = [("group", by.name, "text")] if by else []
    if "method" in rows[0]:
        fields.append(("method", "Method", "text"))
    fields += [("estimate", "Z (per year)", "number"), ("se", "Standard error", "number"), *interval_fields(confidence)]
    fields.append(("survival", "Yearly survival", "percent"))
    if "f" in rows[0]:
        fields += FISHING_FIELDS
        note += " F takes M as exact, so it is less sure than Z."
    return Table("Total mortality", columns_of(rows, *fields, *last_fields), note)


def _z_in_words(
    estimates: Mapping[str, TotalMortality], source: str, natural_mortality: float | None, confidence: float
) -> str:
    """`source` follows "from"."""
    if list(estimates) != [""]:
        by_group = [f"{format_estimate(each.z.estimate, 3)} for {name}" for name, each in estimates.items()]
        return f"Total mortality Z a year, from {source}, is {listed(by_group, 6)}."
    z = estimates[""].z
    words = (
        f"Total mortality Z is {format_estimate(z.estimate, 3)} a year ({interval_in_words(z, confidence)}), "
        f"from {source}: {format_percent(-math.expm1(-z.estimate))} of the fish die each year."
    )
    if natural_mortality is not None and (f := fishing_mortality(z.estimate, natural_mortality)) is not None:
        words += f" With M = {format_estimate(natural_mortality, 3)}, fishing mortality F is {format_estimate(f, 3)}."
    return words


def _of_group(name: str, cautions: Sequence[str]) -> list[str]:
    return [f"{name}: {caution}" if name else caution for caution in cautions]


def _estimate_cautions(
    estimates: Mapping[str, TotalMortality], failures: Mapping[str, str], natural_mortality: float | None
) -> list[str]:
    cautions = [f"No estimate for {name}: {cause}." for name, cause in failures.items()]
    for name, estimate in estimates.items():
        cautions += _of_group(name, z_cautions(estimate.z, natural_mortality))
    return cautions

"""The findings of natural mortality M: from empirical equations, and from Z against effort."""

import math
from dataclasses import asdict

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.core.least_squares import LineFit
from whitsim.errors import InputError
from whitsim.fitting.core.fit import aic
from whitsim.fitting.core.report import estimate_to_apply
from whitsim.fitting.mortality.data import mortality_and_effort, pauly_inputs
from whitsim.fitting.mortality.diagnostics import effort_cautions
from whitsim.fitting.mortality.fit import LINE_PARAMETERS, EffortRegression, fit_z_against_effort
from whitsim.fitting.mortality.models import hoenig, pauly
from whitsim.fitting.mortality.report import FISHING_FIELDS, Field, fishing_figures, interval_in_words
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_fixed, format_percent
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Table, column, columns_of, interval_fields
from whitsim.presentation.wording import listed


def natural_mortality(
    linf: float | None,
    length_unit: str | None,
    k: float | None,
    temperature: float | None,
    oldest_age: float | None,
    total_mortality: float | None,
) -> Finding:
    """Report M from growth and temperature (Pauly), from the oldest age (Hoenig), or from both."""
    rows: list[Figures] = []
    cautions = [
        "These equations average over many species, and can be out by half or more for any one. Test other values of M."
    ]
    if inputs := pauly_inputs(linf, length_unit, k, temperature):
        cm = format_estimate(inputs.linf_cm)
        source = f"linf {cm} cm, k {format_estimate(inputs.k)} a year, {format_estimate(inputs.celsius)} °C"
        rows.append({"method": "Pauly", "m": pauly(inputs.linf_cm, inputs.k, inputs.celsius), "from": source})
        if not 2 <= inputs.linf_cm <= 400:
            cautions.append(f"A linf of {cm} cm is unusual for a fish. Check its unit.")
    if oldest_age:
        source = f"oldest age {format_estimate(oldest_age)} years"
        rows.append({"method": "Hoenig", "m": hoenig(oldest_age), "from": source})
        cautions.append(
            "Hoenig’s equation gives total mortality, which is M only if the oldest fish were barely fished."
        )
    if not rows:
        raise InputError(
            "give linf, its unit, k and the temperature for Pauly’s equation, or the oldest age for Hoenig’s"
        )

    parameters, fishing, usable = {}, {}, []
    for row in rows:
        name, m = row["method"], row["m"]
        row |= {"survival": math.exp(-m), **fishing_figures(total_mortality, m)}
        parameters[f"m_{name.lower()}"] = {"estimate": m, "se": None}
        usable.append(_usable_m(m, f"{name}’s equation, from {row['from']}.", name))
        if total_mortality:
            fishing[f"f_{name.lower()}"] = row["f"]
            if row["f"] is None:
                cautions.append(f"{name}’s M is above Z, so one is wrong and there is no F.")
    fields: list[Field] = [
        ("method", "Equation", "text"),
        ("m", "M (per year)", "number"),
        ("survival", "Yearly survival", "percent"),
        *(FISHING_FIELDS if total_mortality else []),
        ("from", "From", "text"),
    ]
    bars = Marks("bars", "", np.arange(len(rows), dtype=float), np.array([row["m"] for row in rows]))
    x_axis = Axis("Equation", categories=[row["method"] for row in rows])
    guides = [Guide("y", total_mortality, "Total mortality")] if total_mortality else []
    estimates = [f"{format_estimate(row['m'], 3)} by {row['method']}’s equation" for row in rows]
    return Finding(
        "Natural mortality",
        f"Natural mortality M a year is about {listed(estimates)}.",
        [Table("Natural mortality", columns_of(rows, *fields))],
        [Plot("Estimates", x_axis, Axis("M (per year)", from_zero=True), [bars], guides)],
        cautions,
        to_json_types({"parameters": parameters, **fishing, "use": usable}),
    )


def _usable_m(m: float, note: str, group: str | None = None) -> Figures:
    """Return the entry of `figures["use"]` by which M can be applied to a fishery."""
    return estimate_to_apply("mortality", {"natural_mortality": m}, group=group, note=note)


def effort_mortality(z: DataColumn, effort: DataColumn, confidence: float) -> Finding:
    """Report M as the total mortality that would be left with no fishing."""
    data = mortality_and_effort(z, effort)
    fit = fit_z_against_effort(data, z.name, confidence)
    line, interval = fit.line, interval_in_words(fit.m, confidence)
    if fit.rises_clearly:
        usable = _usable_m(fit.m.estimate, f"From Z against effort; {interval}.")
    else:
        reason = "Z does not clearly rise with effort, so the intercept is not a usable M"
        usable = estimate_to_apply("mortality", None, reason=reason)
    figures = {
        "n": len(line.x),
        "log_likelihood": line.log_likelihood,
        "aic": aic(line.log_likelihood, LINE_PARAMETERS),
        "converged": True,
        "parameters": {"m": asdict(fit.m), "q": asdict(fit.catchability)},
        "r_squared": line.r_squared,
        "use": [usable],
    }
    return Finding(
        "Natural mortality from Z against effort",
        f"With no fishing, Z would be {format_estimate(fit.m.estimate, 3)} a year ({interval}), which is natural "
        "mortality M.",
        [_parameter_table(fit, confidence), _fishing_table(line, z, effort)],
        [_effort_plot(line, effort, confidence)],
        [*data.cautions, *effort_cautions(fit)],
        to_json_types(figures),
    )


def _parameter_table(fit: EffortRegression, confidence: float) -> Table:
    parameters = {"M (per year)": fit.m, "q (F for each unit of effort)": fit.catchability}
    columns = columns_of(
        [{"name": name, **asdict(rate)} for name, rate in parameters.items()],
        ("name", "Name", "text"),
        ("estimate", "Estimate", "number"),
        ("se", "Standard error", "number"),
        *interval_fields(confidence),
    )
    r_squared = format_fixed(fit.line.r_squared, 3)
    note = f"r² is {r_squared}. It assumes one catchability throughout; error in effort makes M too high."
    return Table("Parameters", columns, note)


def _fishing_table(line: LineFit, z: DataColumn, effort: DataColumn) -> Table:
    columns = [
        column(effort.heading, line.x),
        column(z.heading, line.y),
        column("F = q × effort", line.slope * line.x),
        column("F = Z − M", np.where(line.y >= line.intercept, line.y - line.intercept, np.nan)),
    ]
    return Table("Fishing mortality", columns, "There is no F by difference where Z is under M.")


def _effort_plot(line: LineFit, effort: DataColumn, confidence: float) -> Plot:
    grid = np.linspace(0, line.x.max(), 40)
    marks = [
        Marks("band", f"{format_percent(confidence)} interval", grid, *line.confidence_band(grid, confidence)),
        Marks("line", "M + q × effort", grid, line.at(grid)),
        Marks("points", "", line.x, line.y),
    ]
    return Plot("Z against effort", Axis(effort.heading, from_zero=True), Axis("Z (per year)", from_zero=True), marks)

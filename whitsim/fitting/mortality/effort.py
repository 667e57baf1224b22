"""Natural mortality as the total mortality that would be left with no fishing."""

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.errors import InputError
from whitsim.fitting.core.cautions import LARGE_ERROR
from whitsim.fitting.core.fit import aic
from whitsim.fitting.core.line import FEWEST_POINTS, fit_line
from whitsim.fitting.core.offers import offer
from whitsim.fitting.core.rows import Sieve
from whitsim.fitting.mortality.natural import m_offer
from whitsim.fitting.mortality.totals import interval_in_words
from whitsim.presentation.findings import Finding, to_json_types
from whitsim.presentation.formatting import format_estimate, format_percent
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Style, Table, column, columns_of, interval_fields


def effort_mortality(z: DataColumn, effort: DataColumn, confidence: float) -> Finding:
    """`Z = M + q × effort`, by least squares."""
    sieve = Sieve(z, effort)
    sieve.refuse(z, z.values <= 0, "but total mortality is above 0")
    sieve.refuse(effort, effort.values < 0, "and cannot be negative")
    x, y = effort.values[sieve.kept], z.values[sieve.kept]
    if len(x) < FEWEST_POINTS or not np.ptp(x):
        raise InputError(f"M needs at least {FEWEST_POINTS} values of Z, under efforts that differ")
    line = fit_line(x, y)
    if line.slope <= 0 or line.intercept <= 0:
        why = "does not rise with effort" if line.slope <= 0 else "falls to 0 before effort does"
        raise InputError(
            f"the line of {z.name} {why}, so it gives no M "
            f"(intercept {format_estimate(line.intercept)}, slope {format_estimate(line.slope)})"
        )
    m = line.estimate(line.intercept, float(line.se_at(np.zeros(1))[0]), confidence)
    q = line.estimate(line.slope, line.slope_se, confidence)
    cautions = list(sieve.cautions)
    if q["low"] <= 0:
        cautions.append("The rise of Z with effort could be chance, so these data cannot part M from F.")
    if m["se"] > LARGE_ERROR * m["estimate"]:
        cautions.append(f"M is poorly determined, with a standard error of {m['se'] / m['estimate']:.0%}.")
    if x.min() > np.ptp(x):
        cautions.append("Effort never came near 0, so M lies far outside the data.")
    rows = [{"name": "M (per year)", **m}, {"name": "q (F for each unit of effort)", **q}]
    fields: list[tuple[str, str, Style]] = [("estimate", "Estimate", "number"), ("se", "Standard error", "number")]
    note = f"r² is {line.r_squared:.3f}. It assumes one catchability throughout; error in effort makes M too high."
    each = [column(effort.heading, x), column(z.heading, y), column("F = q × effort", line.slope * x)]
    each.append(column("F = Z − M", np.where(y >= line.intercept, y - line.intercept, np.nan)))
    along = np.linspace(0, x.max(), 40)
    marks = [
        Marks("band", f"{format_percent(confidence)} interval", along, *line.band(along, confidence)),
        Marks("line", "M + q × effort", along, line.at(along)),
        Marks("points", "", x, y),
    ]
    ends = interval_in_words(m, confidence)
    unsure = offer("mortality", None, reason="Z does not clearly rise with effort, so the intercept is not a usable M")
    figures = {
        "n": len(x),
        "log_likelihood": line.log_likelihood,
        "aic": aic(line.log_likelihood, 3),
        "converged": True,
        "parameters": {"m": m, "q": q},
        "r_squared": line.r_squared,
        "use": [m_offer(line.intercept, f"From Z against effort; {ends}.") if q["low"] > 0 else unsure],
    }
    return Finding(
        "Natural mortality from Z against effort",
        f"With no fishing, Z would be {format_estimate(line.intercept, 3)} a year ({ends}), which is natural "
        "mortality M.",
        [
            Table(
                "Parameters", columns_of(rows, ("name", "Name", "text"), *fields, *interval_fields(confidence)), note
            ),
            Table("Fishing mortality", each, "There is no F by difference where Z is under M."),
        ],
        [Plot("Z against effort", Axis(effort.heading, from_zero=True), Axis("Z (per year)", from_zero=True), marks)],
        cautions,
        to_json_types(figures),
    )

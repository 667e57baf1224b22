"""Natural mortality from growth and temperature, from the oldest age, and from total mortality against effort."""

import math

import numpy as np

from whitsim.analysis.core.data import Data
from whitsim.analysis.core.showing import Record, Style, column, columns_of, figure, interval_fields, percent, plain
from whitsim.errors import InputError, listed
from whitsim.findings import Axis, Finding, Guide, Marks, Plot, Table
from whitsim.fitting.ages.tallies import refuse
from whitsim.fitting.core.fit import aic
from whitsim.fitting.core.offers import offer
from whitsim.fitting.core.progress import Progress
from whitsim.fitting.core.rows import Sieve
from whitsim.fitting.core.units import MILLIMETRES
from whitsim.fitting.mortality.line import FEWEST_POINTS, fit_line
from whitsim.fitting.mortality.totals import by_difference

_ROUGH = (
    "These equations average over many species, and can be out by half or more for any one. Test other values of M."
)


def pauly(linf_cm: float, k: float, celsius: float) -> float:
    return float(10**-0.0066 * linf_cm**-0.279 * k**0.6543 * celsius**0.4634)


def hoenig(oldest_years: float) -> float:
    return math.exp(1.46 - 1.01 * math.log(oldest_years))


def natural_mortality(
    linf: float | None,
    length_unit: str | None,
    k: float | None,
    temperature: float | None,
    oldest_age: float | None,
    total_mortality: float | None,
    progress: Progress | None = None,
) -> Finding:
    rows: list[Record] = []
    cautions = [_ROUGH]
    if linf or k or temperature is not None:
        if not (linf and k and temperature is not None):
            missing = "linf" if not linf else "k" if not k else "temperature"
            raise InputError("Pauly’s equation needs linf, k and the water’s mean temperature", missing)
        if not length_unit:
            raise InputError("give the unit of linf: Pauly’s equation takes cm, and mm would halve M", "length_unit")
        if not 0 < temperature <= 40:
            raise InputError("Pauly’s equation needs a temperature in °C, above 0 and up to 40", "temperature")
        cm = linf * MILLIMETRES[length_unit] / 10
        source = f"linf {figure(cm)} cm, k {figure(k)} a year, {figure(temperature)} °C"
        rows.append({"key": "pauly", "method": "Pauly", "m": pauly(cm, k, temperature), "from": source})
        if not 2 <= cm <= 400:
            cautions.append(f"A linf of {figure(cm)} cm is unusual for a fish. Check its unit.")
    if oldest_age:
        source = f"oldest age {figure(oldest_age)} years"
        rows.append({"key": "hoenig", "method": "Hoenig", "m": hoenig(oldest_age), "from": source})
        cautions.append(
            "Hoenig’s equation gives total mortality, which is M only if the oldest fish were barely fished."
        )
    if not rows:
        raise InputError(
            "give linf, its unit, k and the temperature for Pauly’s equation, or the oldest age for Hoenig’s"
        )
    fields: list[tuple[str, str, Style]] = [("m", "M (per year)", "number"), ("survival", "Yearly survival", "percent")]
    for row in rows:
        row |= {
            "survival": math.exp(-row["m"]),
            **(by_difference(total_mortality, row["m"]) if total_mortality else {}),
        }
    if total_mortality:
        fields += [("f", "F = Z − M", "number"), ("fishing_share", "F / Z", "percent")]
        cautions += [
            f"{row['method']}’s M is above Z, so one is wrong and there is no F." for row in rows if row["f"] is None
        ]
    names = [row["method"] for row in rows]
    bars = Marks("bars", "", np.arange(len(rows), dtype=float), np.array([row["m"] for row in rows]))
    guides = [Guide("y", total_mortality, "Total mortality")] if total_mortality else []
    each = [f"{figure(row['m'], 3)} by {row['method']}’s equation" for row in rows]
    figures = {
        "parameters": {f"m_{row['key']}": {"estimate": row["m"], "se": None} for row in rows},
        **{f"f_{row['key']}": row["f"] for row in rows if total_mortality},
        "use": [_offer(row["m"], f"{row['method']}’s equation, from {row['from']}.", row["method"]) for row in rows],
    }
    return Finding(
        "Natural mortality",
        f"Natural mortality M a year is about {listed(each)}.",
        [
            Table(
                "Natural mortality", columns_of(rows, ("method", "Equation", "text"), *fields, ("from", "From", "text"))
            )
        ],
        [Plot("Estimates", Axis("Equation", categories=names), Axis("M (per year)", from_zero=True), [bars], guides)],
        cautions,
        plain(figures),
    )


def _offer(m: float, note: str, group: str | None = None) -> Record:
    return offer("mortality", {"natural_mortality": m}, group=group, note=note)


def effort_mortality(z: Data, effort: Data, confidence: float, progress: Progress | None = None) -> Finding:
    """`Z = M + q × effort`, by least squares."""
    sieve = Sieve(z, effort)
    refuse(z, z.values <= 0, sieve, "but total mortality is above 0")
    refuse(effort, effort.values < 0, sieve, "and cannot be negative")
    x, y = effort.values[sieve.kept], z.values[sieve.kept]
    if len(x) < FEWEST_POINTS or not np.ptp(x):
        raise InputError(f"M needs at least {FEWEST_POINTS} values of Z, under efforts that differ")
    line = fit_line(x, y)
    if line.slope <= 0 or line.intercept <= 0:
        why = "does not rise with effort" if line.slope <= 0 else "falls to 0 before effort does"
        raise InputError(
            f"the line of {z.name} {why}, so it gives no M "
            f"(intercept {figure(line.intercept)}, slope {figure(line.slope)})"
        )
    m = line.estimate(line.intercept, float(line.se_at(np.zeros(1))[0]), confidence)
    q = line.estimate(line.slope, line.slope_se, confidence)
    cautions = list(sieve.cautions)
    if q["low"] <= 0:
        cautions.append("The rise of Z with effort could be chance, so these data cannot part M from F.")
    if m["se"] > 0.2 * m["estimate"]:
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
        Marks("band", f"{percent(confidence)} interval", along, *line.band(along, confidence)),
        Marks("line", "M + q × effort", along, line.at(along)),
        Marks("points", "", x, y),
    ]
    ends = f"{percent(confidence)} interval {figure(m['low'], 3)} to {figure(m['high'], 3)}"
    unsure = offer("mortality", None, reason="Z does not clearly rise with effort, so the intercept is not a usable M")
    figures = {
        "n": len(x),
        "log_likelihood": line.log_likelihood,
        "aic": aic(line.log_likelihood, 3),
        "converged": True,
        "parameters": {"m": m, "q": q},
        "r_squared": line.r_squared,
        "use": [_offer(line.intercept, f"From Z against effort; {ends}.") if q["low"] > 0 else unsure],
    }
    return Finding(
        "Natural mortality from Z against effort",
        f"With no fishing, Z would be {figure(line.intercept, 3)} a year ({ends}), which is natural mortality M.",
        [
            Table(
                "Parameters", columns_of(rows, ("name", "Name", "text"), *fields, *interval_fields(confidence)), note
            ),
            Table("Fishing mortality", each, "There is no F by difference where Z is under M."),
        ],
        [Plot("Z against effort", Axis(effort.heading, from_zero=True), Axis("Z (per year)", from_zero=True), marks)],
        cautions,
        plain(figures),
    )

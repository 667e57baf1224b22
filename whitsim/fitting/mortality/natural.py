"""Natural mortality from growth and temperature, and from the oldest age."""

import math

import numpy as np

from whitsim.errors import InputError
from whitsim.fitting.core.offers import offer
from whitsim.fitting.core.units import MILLIMETRES
from whitsim.fitting.mortality.totals import F_FIELDS, by_difference
from whitsim.presentation.findings import Figures, Finding, to_json_types
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Style, Table, columns_of
from whitsim.presentation.wording import listed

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
) -> Finding:
    rows: list[Figures] = []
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
        source = f"linf {format_estimate(cm)} cm, k {format_estimate(k)} a year, {format_estimate(temperature)} °C"
        rows.append({"key": "pauly", "method": "Pauly", "m": pauly(cm, k, temperature), "from": source})
        if not 2 <= cm <= 400:
            cautions.append(f"A linf of {format_estimate(cm)} cm is unusual for a fish. Check its unit.")
    if oldest_age:
        source = f"oldest age {format_estimate(oldest_age)} years"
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
        row["survival"] = math.exp(-row["m"])
        row |= by_difference(total_mortality, row["m"]) if total_mortality else {}
    if total_mortality:
        fields += F_FIELDS
        cautions += [
            f"{row['method']}’s M is above Z, so one is wrong and there is no F." for row in rows if row["f"] is None
        ]
    names = [row["method"] for row in rows]
    bars = Marks("bars", "", np.arange(len(rows), dtype=float), np.array([row["m"] for row in rows]))
    guides = [Guide("y", total_mortality, "Total mortality")] if total_mortality else []
    each = [f"{format_estimate(row['m'], 3)} by {row['method']}’s equation" for row in rows]
    figures = {
        "parameters": {f"m_{row['key']}": {"estimate": row["m"], "se": None} for row in rows},
        **{f"f_{row['key']}": row["f"] for row in rows if total_mortality},
        "use": [m_offer(row["m"], f"{row['method']}’s equation, from {row['from']}.", row["method"]) for row in rows],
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
        to_json_types(figures),
    )


def m_offer(m: float, note: str, group: str | None = None) -> Figures:
    return offer("mortality", {"natural_mortality": m}, group=group, note=note)

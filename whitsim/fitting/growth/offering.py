"""A fitted curve as the fishery holds growth: generalised von Bertalanffy, with a normal spread."""

import math

from whitsim.fitting.core.cautions import imprecise
from whitsim.fitting.core.offers import offer
from whitsim.fitting.growth.curves import SCHNUTE_CASES
from whitsim.fitting.growth.equations import schnute_landmarks
from whitsim.fitting.growth.searching import Grown
from whitsim.presentation.findings import Figures

_OTHER_SHAPE = (
    "The fishery’s slices need a von Bertalanffy, seasonal or generalised curve, and this curve cannot be written "
    "as one. Fit the generalised curve, which can come close to it."
)


def growth_offers(grown: Grown) -> list[Figures]:
    units = {"length": grown.setting.length_unit, "age": grown.setting.age_unit}
    offers = []
    for group, name in enumerate(list(grown.sample.groups) or [None]):
        values, ages = grown.fit.values(group), grown.sample.x[grown.fit.problem.members[group]]
        curve = _as_generalised(grown, values)
        if curve is None:
            offers.append(offer("growth", None, units, name, _OTHER_SHAPE))
        elif curve["u"] > 1:
            reason = "With u over 1 fish shrink each year, and the fishery’s slices need fish that do not. Cap u at 1."
            offers.append(offer("growth", None, units, name, reason))
        else:
            spread, note = _spread(grown, values, curve)
            if any(imprecise(grown.fit).get(grown.fit.problem.name_of(each, group)) for each in ("linf", "k", "kappa")):
                note = f"The data determine this curve poorly, above all beyond the ages sampled. {note}".strip()
            offers.append(offer("growth", curve | spread, units, name, None, note, ages))
    return offers


def _as_generalised(grown: Grown, values: dict[str, float]) -> dict[str, float] | None:
    plain = {"u": 0.0, "omega": 0.0, "r": 1.0}
    if grown.curve in ("von-bertalanffy", "seasonal", "generalised"):
        return {name: (plain | values)[name] for name in ("linf", "k", "t0", *plain)}
    if grown.curve in SCHNUTE_CASES:
        values = values | SCHNUTE_CASES[grown.curve]
        marks = schnute_landmarks(values, grown.setting.year, grown.setting.reference_ages)
        if math.isfinite(marks["linf"] + marks["t0"]):
            return {"linf": marks["linf"], "k": values["kappa"], "t0": marks["t0"], **plain, "r": 1 / values["gamma"]}
    return None


def _spread(grown: Grown, values: dict[str, float], curve: dict[str, float]) -> tuple[Figures, str]:
    if grown.errors == "lognormal":
        variance = values["sigma"] ** 2
        spread = {"sd_form": "allometric", "s0": math.sqrt(math.expm1(variance)), "s1": 1.0}
        note = "The fishery’s lengths are normal, so they take this lognormal fit’s mean and standard deviation."
        return {**spread, "linf": curve["linf"] * math.exp(variance / 2)}, note
    if grown.errors == "linear":
        year = grown.setting.year
        rise = values["s1"] * year
        offset = curve["u"] / (2 * math.pi) * math.sin(2 * math.pi * (curve["t0"] - curve["omega"]) / year)
        note = "In the fishery the spread rises with the season, about the straight line fitted." if curve["u"] else ""
        return {"sd_form": "seasonal", "s0": 12 * (values["s0"] + rise * offset), "s1": rise}, note
    if grown.errors in ("normal", "constant-cv"):
        s0, s1 = (values["sigma"], 0.0) if grown.errors == "normal" else (values["cv"], 1.0)
        return {"sd_form": "allometric", "s0": s0, "s1": s1}, ""
    return {"sd_form": grown.errors, "s0": values["s0"], "s1": values["s1"]}, ""

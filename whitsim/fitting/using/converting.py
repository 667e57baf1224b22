"""From the data's units and way of counting ages to the fishery's: mm, grams, and months from 1 in the birth month."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from whitsim.errors import InputError, unknown
from whitsim.fitting.core.units import GRAMS, MILLIMETRES, PER_YEAR
from whitsim.model.fishery import Fishery
from whitsim.presentation.formatting import MONTH_NAMES
from whitsim.presentation.tables import Figures

UNITS: dict[str, Mapping[str, float]] = {"length": MILLIMETRES, "age": PER_YEAR, "weight": GRAMS}
AGE_COUNTS = {
    "exact": "Time since birth",
    "fishery": "1 in the birth month, as in the fishery",
    "whole": "Whole years, caught all year round",
    **{month.lower(): f"Whole years, caught in {month}" for month in MONTH_NAMES},
}
_USUAL_GRAMS_PER_CUBIC_MM = 1e-5


@dataclass(frozen=True)
class Reading:
    """How the data are to be understood. A unit that is left out is as the fit has it."""

    units: Mapping[str, str | None] = field(default_factory=dict)
    ages: str = "exact"
    """One of `AGE_COUNTS`."""

    def unit(self, offer: Figures, what: str) -> str:
        unit = self.units.get(what) or offer["units"][what]
        if not unit:
            raise InputError(f"the data do not give the unit of {what}; choose it", f"{what}_unit")
        if unit not in UNITS[what]:
            raise InputError(unknown("unit", unit, UNITS[what]), f"{what}_unit")
        return str(unit)

    def months_added(self, birth_month: int) -> float:
        """The fishery's age, less the data's. A fish of 2 whole years is from 25 to 36 months old in the fishery."""
        count = self.ages
        if count not in AGE_COUNTS:
            raise InputError(unknown("way of counting ages", count, AGE_COUNTS), "ages")
        if count.capitalize() in MONTH_NAMES:
            return 1 + (MONTH_NAMES.index(count.capitalize()) + 1 - birth_month) % 12
        return {"exact": 1, "fishery": 0, "whole": 6.5}[count]

    def observed(self, offer: Figures, birth_month: int) -> tuple[float, float] | None:
        """The range of the data: ages in the fishery's months for growth, and otherwise lengths in mm."""
        if not (offer["observed"] and offer["observed"]["range"]):
            return None
        ends = np.array(offer["observed"]["range"])
        if offer["kind"] == "growth":
            ends = ends * 12 / PER_YEAR[self.unit(offer, "age")] + self.months_added(birth_month)
        else:
            ends = ends * MILLIMETRES[self.unit(offer, "length")]
        return float(ends[0]), float(ends[1])


def in_fishery_units(offer: Figures, reading: Reading | None = None) -> Figures:
    """Its values for mm, months and grams."""
    if offer["values"] is None:
        raise InputError(offer["reason"])
    values = offer["values"]
    sizes = {what: UNITS[what][(reading or Reading()).unit(offer, what)] for what in offer["units"]}
    mm = sizes.get("length", 1.0)
    if offer["kind"] == "growth":
        factors = {"linf": mm, "t0": 12 / sizes["age"], "omega": 12 / sizes["age"]}
        factors |= {"s0": mm ** (1 - values["s1"])} if values["sd_form"] == "allometric" else {"s0": mm, "s1": mm}
    elif offer["kind"] == "weight":
        factors = {"alpha": sizes["weight"] / mm ** values["beta"]}
    else:
        factors = {"egg_slope": 1 / mm} if offer["kind"] == "eggs" else {}
    return {**values, **{name: values[name] * factor for name, factor in factors.items()}}


def converted(offer: Figures, reading: Reading, birth_month: int) -> Figures:
    """The values of the fishery's fields: in its units, and with ages counted as it counts them."""
    values = in_fishery_units(offer, reading)
    if offer["kind"] != "growth":
        return values
    fitted, meant = offer["units"]["age"], reading.unit(offer, "age")
    if meant != fitted and values["u"]:
        cause = f"the seasons were fitted to ages in {fitted}; set the fit’s unit of age to {meant}, and fit again"
        raise InputError(cause, "age_unit")
    pace, added = PER_YEAR[meant] / PER_YEAR[fitted], reading.months_added(birth_month)
    values |= {"k": values["k"] * pace, "t0": values["t0"] + added}
    values["omega"] = (values["omega"] + added) % 12 if values["u"] else 0.0
    if values["sd_form"] == "seasonal":
        # This spread rises from age 0, and not from t0.
        values["s1"] *= pace
        values["s0"] -= values["s1"] * added
    return values


def guessed_ages(offers: Sequence[Figures]) -> str:
    """One of `AGE_COUNTS`, for all the groups alike."""
    usable = [offer for offer in offers if offer["values"]]
    if not all(offer["observed"] and offer["observed"]["whole"] for offer in usable):
        return "exact"
    return {"years": "whole", "months": "fishery"}.get(usable[0]["units"].get("age"), "exact")


def guessed_units(offer: Figures, fishery: Fishery) -> dict[str, str]:
    """For those that the data do not give: whichever make the fish most like the fishery's, and like any fish."""
    choices = [[unit] if unit else list(UNITS[what]) for what, unit in offer["units"].items()]
    longest = max(row.linf for row in fishery.inputs.growth)

    def oddness(units: dict[str, str]) -> float:
        if "length" not in units or not offer["values"]:
            return 0
        values, observed = offer["values"], offer["observed"]
        own = values["linf"] if "linf" in values else observed["range"][1] if observed else 1
        mm = own * MILLIMETRES[units["length"]]
        # Inches and pounds are rarer, and so must fit much better to be chosen.
        odd = abs(math.log(mm / longest)) + sum(unit in ("in", "lb", "oz") for unit in units.values())
        if "weight" in units:
            log_grams = math.log(values["alpha"] * GRAMS[units["weight"]]) + values["beta"] * math.log(own)
            odd += abs(log_grams - math.log(_USUAL_GRAMS_PER_CUBIC_MM * mm**3))
        return float(odd)

    return min((dict(zip(offer["units"], each, strict=True)) for each in product(*choices)), key=oddness)

"""A fit's estimates as they are read back from JSON, and their conversion to the fishery's units.

The fishery has lengths in mm, weights in grams, and ages in months that count from 1 in the birth month.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, Literal, Self

import numpy as np
from pydantic import BaseModel, model_validator

from whitsim.biology.growth import Growth
from whitsim.errors import InputError, unknown
from whitsim.fitting.core.units import GRAMS, MILLIMETRES, PER_YEAR
from whitsim.model.fishery import Fishery
from whitsim.presentation.findings import Figures
from whitsim.presentation.formatting import MONTH_NAMES
from whitsim.records import Number

UNITS: dict[str, Mapping[str, float]] = {"length": MILLIMETRES, "age": PER_YEAR, "weight": GRAMS}
AGE_COUNTS = {
    "exact": "Time since birth",
    "fishery": "1 in the birth month, as in the fishery",
    "whole": "Whole years, caught all year round",
    **{month.lower(): f"Whole years, caught in {month}" for month in MONTH_NAMES},
}
_USUAL_GRAMS_PER_CUBIC_MM = 1e-5
_FIELDS = {
    "growth": (set(Growth.model_fields) - {"alpha", "beta"}, {"length", "age"}),
    "weight": ({"alpha", "beta"}, {"length", "weight"}),
    "eggs": ({"egg_slope", "egg_intercept"}, {"length"}),
    "mortality": ({"natural_mortality"}, set()),
}
"""The names of each kind's values, and of its units."""
_LARGEST_POWER = 50


@dataclass(frozen=True)
class DataUnits:
    """How the data are to be understood. A unit that is left out is as the fit has it."""

    units: Mapping[str, str | None] = field(default_factory=dict)
    ages: str = "exact"
    """One of `AGE_COUNTS`."""

    def unit(self, estimate: Figures, what: str) -> str:
        unit = self.units.get(what) or estimate["units"][what]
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

    def observed(self, estimate: Figures, birth_month: int) -> tuple[float, float] | None:
        """The range of the data: ages in the fishery's months for growth, and otherwise lengths in mm."""
        if not (estimate["observed"] and estimate["observed"]["range"]):
            return None
        ends = np.array(estimate["observed"]["range"])
        if estimate["kind"] == "growth":
            ends = ends * 12 / PER_YEAR[self.unit(estimate, "age")] + self.months_added(birth_month)
        else:
            ends = ends * MILLIMETRES[self.unit(estimate, "length")]
        return float(ends[0]), float(ends[1])


def in_fishery_units(estimate: Figures, reading: DataUnits | None = None) -> Figures:
    """Convert an estimate's values to mm, months and grams."""
    if estimate["values"] is None:
        raise InputError(estimate["reason"])
    values = estimate["values"]
    sizes = {what: UNITS[what][(reading or DataUnits()).unit(estimate, what)] for what in estimate["units"]}
    mm = sizes.get("length", 1.0)
    if estimate["kind"] == "growth":
        factors = {"linf": mm, "t0": 12 / sizes["age"], "omega": 12 / sizes["age"]}
        factors |= {"s0": mm ** (1 - values["s1"])} if values["sd_form"] == "allometric" else {"s0": mm, "s1": mm}
    elif estimate["kind"] == "weight":
        factors = {"alpha": sizes["weight"] / mm ** values["beta"]}
    else:
        factors = {"egg_slope": 1 / mm} if estimate["kind"] == "eggs" else {}
    return {**values, **{name: values[name] * factor for name, factor in factors.items()}}


def converted(estimate: Figures, reading: DataUnits, birth_month: int) -> Figures:
    """The values of the fishery's fields: in its units, and with ages counted as it counts them."""
    values = in_fishery_units(estimate, reading)
    if estimate["kind"] != "growth":
        return values
    fitted, meant = estimate["units"]["age"], reading.unit(estimate, "age")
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


def guessed_ages(estimates: Sequence[Figures]) -> str:
    """Guess how ages were counted, as one of `AGE_COUNTS` for all the groups alike."""
    usable = [estimate for estimate in estimates if estimate["values"]]
    if not all(estimate["observed"] and estimate["observed"]["whole"] for estimate in usable):
        return "exact"
    return {"years": "whole", "months": "fishery"}.get(usable[0]["units"].get("age"), "exact")


def guessed_units(estimate: Figures, fishery: Fishery) -> dict[str, str]:
    """Guess any missing units as those that make the fish most like the fishery's, and like any fish."""
    choices = [[unit] if unit else list(UNITS[what]) for what, unit in estimate["units"].items()]
    longest = max(row.linf for row in fishery.inputs.growth)

    def oddness(units: dict[str, str]) -> float:
        if "length" not in units or not estimate["values"]:
            return 0
        values, observed = estimate["values"], estimate["observed"]
        own = values["linf"] if "linf" in values else observed["range"][1] if observed else 1
        mm = own * MILLIMETRES[units["length"]]
        # Inches and pounds are rarer, and so must fit much better to be chosen.
        odd = abs(math.log(mm / longest)) + sum(unit in ("in", "lb", "oz") for unit in units.values())
        if "weight" in units:
            log_grams = math.log(values["alpha"] * GRAMS[units["weight"]]) + values["beta"] * math.log(own)
            odd += abs(log_grams - math.log(_USUAL_GRAMS_PER_CUBIC_MM * mm**3))
        return float(odd)

    return min((dict(zip(estimate["units"], each, strict=True)) for each in product(*choices)), key=oddness)


class _Observed(BaseModel):
    range: tuple[Number, Number] | None
    whole: bool


class _StoredEstimate(BaseModel):
    kind: Literal["growth", "weight", "eggs", "mortality"]
    group: str | None
    values: dict[str, Number | Literal["seasonal", "allometric"]] | None
    units: dict[str, str | None]
    reason: str | None
    note: str
    observed: _Observed | None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.values is None:
            self.reason = self.reason or "it has no values"
            return self
        powers = [self.values.get(name, 0) for name in ("s1", "beta")]
        if (
            (set(self.values), set(self.units)) != _FIELDS[self.kind]
            or any(isinstance(value, str) != (name == "sd_form") for name, value in self.values.items())
            or self.units.get("age", "years") not in UNITS["age"]
            or (self.values.get("sd_form") != "seasonal" and max(abs(float(each)) for each in powers) > _LARGEST_POWER)
        ):
            raise ValueError("the values are not those of a fit")
        return self


class _StoredFigures(BaseModel):
    meaning: str
    converged: bool = True
    simulated: bool = False
    filtered: bool | None = None
    best: str = ""
    warnings: list[str] = []
    parameters: dict[str, Any] = {}
    use: list[_StoredEstimate] = []

    @model_validator(mode="after")
    def _with_filter_known(self) -> Self:
        """A file from a release that wrote no `filtered` key tells of its filter only in this warning."""
        if self.filtered is None:
            self.filtered = any(each.startswith("The filter keeps") for each in self.warnings)
        return self

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if len({estimate.kind for estimate in self.use}) > 1:
            raise ValueError("the values are not those of one fit")
        return self


def checked_figures(read: object) -> dict[str, Any]:
    """Check figures read from a file that anyone may have edited, and raise `ValueError` if they are not a fit's."""
    return _StoredFigures.model_validate(read).model_dump()

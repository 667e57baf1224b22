"""What a result offers to a fishery: the list `figures["use"]`, whose values are in the data's units."""

from collections.abc import Mapping
from typing import Any, Literal

from whitsim.analysis.core.showing import Record, plain
from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.core.units import GRAMS, MILLIMETRES, PER_YEAR


def offer(
    kind: Literal["growth", "weight", "eggs", "mortality"],
    values: Mapping[str, Any] | None,
    units: Mapping[str, str | None] | None = None,
    group: str | None = None,
    reason: str | None = None,
    note: str = "",
    observed: Floats | None = None,
) -> Record:
    """With no values, `reason` says why the fishery cannot use the result. A unit is None if the data do not say.

    growth: the fields of `Growth` but alpha and beta; units of length and age.
    weight: alpha and beta; units of length and weight.
    eggs: egg_slope and egg_intercept; a unit of length.
    mortality: natural_mortality, per year.

    `observed` are the ages of a growth curve's fish, or else their lengths.
    """
    record = {"kind": kind, "group": group, "values": values and dict(values), "units": dict(units or {})}
    seen = None if observed is None else {"range": [observed.min(), observed.max()], "whole": not (observed % 1).any()}
    result: Record = plain({**record, "reason": reason, "note": note, "observed": seen})
    return result


def in_fishery_units(offered: Record, **units: str | None) -> dict[str, Any]:
    """Its values for mm, months and grams. `length`, `age` and `weight` give units that the offer lacks."""
    if offered["values"] is None:
        raise InputError(offered["reason"])
    values, known = dict(offered["values"]), offered["units"] | {key: unit for key, unit in units.items() if unit}
    if missing := [key for key in offered["units"] if not known[key]]:
        raise InputError(f"the data do not give the unit of {missing[0]}; choose it", f"{missing[0]}_unit")
    mm = MILLIMETRES[known["length"]] if "length" in offered["units"] else 1.0
    if offered["kind"] == "growth":
        months = 12 / PER_YEAR[known["age"]]
        allometric = values["sd_form"] == "allometric"
        factors = {"linf": mm, "t0": months, "omega": months}
        factors |= {"s0": mm ** (1 - values["s1"])} if allometric else {"s0": mm, "s1": mm}
    elif offered["kind"] == "weight":
        factors = {"alpha": GRAMS[known["weight"]] / mm ** values["beta"]}
    else:
        factors = {"egg_slope": 1 / mm} if offered["kind"] == "eggs" else {}
    return values | {name: values[name] * factor for name, factor in factors.items()}

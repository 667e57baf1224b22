"""A use of a fit as a command or Python asks for it, by names."""

from collections.abc import Mapping, Sequence
from typing import Any

from whitsim.errors import InputError
from whitsim.fitting.core.rows import FILTER_KEEPS
from whitsim.fitting.using.applying import Use, offers_of
from whitsim.fitting.using.converting import Reading, guessed_ages
from whitsim.fitting.using.places import named_places
from whitsim.model.fishery import Fishery


def named_use(
    figures: Mapping[str, Any],
    fishery: Fishery,
    source: str,
    group: str | None,
    regions: Sequence[str],
    sex: str | None,
    units: Mapping[str, str | None],
    ages: str | None,
) -> Use:
    """No unit is guessed, since nobody is there to check it."""
    offers = offers_of(figures)
    idle = [f"{what}_unit" for what, unit in units.items() if unit and what not in offers[0]["units"]]
    if ages and offers[0]["kind"] != "growth":
        idle.append("ages")
    if idle:
        raise InputError("this does not apply to this kind of fit; leave it out", idle[0])
    places = named_places(offers, fishery.recorded, group, regions, sex)
    reading = Reading(units, ages.casefold() if ages else guessed_ages(offers))
    is_filtered = any(each.startswith(FILTER_KEEPS) for each in figures.get("warnings", ()))
    return Use(
        offers,
        places,
        reading,
        source.removesuffix("."),
        bool(figures.get("simulated")),
        is_filtered and not sex,
        narrowed=bool(group or sex or regions),
        model=figures.get("best") or "",
    )

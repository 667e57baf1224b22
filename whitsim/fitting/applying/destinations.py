"""The parts of a fishery that can take an estimate, and which of a fit's groups belongs in each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Floats, Ints
from whitsim.biology.slices import crossing
from whitsim.errors import InputError, unknown
from whitsim.fitting.core.units import phrase_of, words_of
from whitsim.model.editing.biology import curve_name, curves, uses_egg_lines
from whitsim.model.fishery import SEXES, Fishery
from whitsim.model.inputs import GrowthRow
from whitsim.presentation.findings import Figures
from whitsim.presentation.wording import listed


@dataclass(frozen=True)
class Destination:
    """A growth curve, a spawning cell or the whole fishery, as somewhere for an estimate to go."""

    name: str
    row: int = 0
    """Its row in the table of growth or of cells."""
    region: str = ""
    sex: str = ""
    cell: str = ""


def destinations_for(fishery: Fishery, kind: str) -> list[Destination]:
    """Eggs go only to the cells whose egg lines are in use."""
    inputs, regions = fishery.inputs, fishery.cells.regions
    if kind == "mortality":
        return [Destination("The whole fishery")]
    if kind == "eggs":
        return [
            Destination(fishery.cells.in_words(at), at, regions.spelling(row.region), "female", row.name)
            for at, row in enumerate(inputs.cells)
            if fishery.cells.spawning[at] and uses_egg_lines(inputs)
        ]
    return [
        Destination(curve_name(row), inputs.growth.index(row), regions.spelling(row.region), row.sex)
        for row in curves(fishery)
    ]


def destinations_in_words(some: Sequence[Destination], among: Sequence[Destination]) -> str:
    """Name some destinations by their sex or region if they are all of it, and otherwise one by one."""
    for name, alike in (
        (f"{some[0].sex}s", [each for each in among if each.sex == some[0].sex]),
        (some[0].region, [each for each in among if each.region == some[0].region]),
    ):
        if len(some) > 1 and set(some) == set(alike):
            return name
    return listed([each.name for each in some], 3)


def guessed_destinations(
    estimates: Sequence[Figures], places: Sequence[Destination], subset: str = ""
) -> dict[Destination, int]:
    """Choose each destination's estimate by the sexes, regions and cells that the fit's groups name.

    `subset` names the fish that were fitted, as "female". A lone estimate goes wherever neither rules it out.
    """
    usable = [at for at, estimate in enumerate(estimates) if estimate["values"]]
    fits = {at: _fits(f"{estimates[at]['group'] or ''} {subset}", places) for at in usable}
    chosen = {}
    for place in places:
        named = [at for at in usable if place in fits[at] and _names_any(estimates[at]["group"] or "", places)]
        if len(named) == 1:
            chosen[place] = named[0]
        elif usable and place in fits[usable[0]] and (len(estimates) == 1 or not place.region):
            chosen[place] = usable[0]
    return chosen


def named_destinations(
    estimates: Sequence[Figures], fishery: Fishery, group: str | None, regions: Sequence[str], sex: str | None
) -> dict[Destination, int]:
    """Choose as `guessed_destinations` does, or give one group's estimate to all that it suits.

    `regions` and `sex` say where it goes instead.
    """
    every, groups = destinations_for(fishery, estimates[0]["kind"]), [estimate["group"] or "" for estimate in estimates]
    if sex not in (None, *SEXES):
        raise InputError(unknown("sex", sex, SEXES), "sex")
    if (regions or sex) and estimates[0]["kind"] == "mortality":
        raise InputError("a fishery has one natural mortality, for every region and sex", "sex" if sex else "regions")
    wanted = [fishery.cells.regions.names[fishery.cells.regions.position(each, "regions")] for each in regions]
    places = [each for each in every if each.region in (wanted or [each.region]) and each.sex == (sex or each.sex)]
    if group is None:
        if len(estimates) > 1 and not any(_names_any(each, every) for each in groups):
            raise InputError(f"choose which to use: {listed(groups, joiner='or')}", "group")
        return {place: at for place, at in guessed_destinations(estimates, every).items() if place in places}
    if group not in groups:
        raise InputError(unknown("group", group, groups) if any(groups) else "the fit has no groups", "group")
    suited = _fits(group, every)
    sexes, homes = {each.sex for each in suited}, {(each.region, each.cell) for each in suited}
    places = [each for each in places if (sex or each.sex in sexes) and (wanted or (each.region, each.cell) in homes)]
    return dict.fromkeys(places, groups.index(group))


def _named(text: str, places: Sequence[Destination]) -> set[str]:
    """Find the regions and cells in a text. One that holds "Northern Gulf" does not also name "Gulf"."""
    said, names = phrase_of(text), {name for each in places for name in (each.region, each.cell) if name}
    found = {name: words for name in names if (words := phrase_of(name)) in said}
    return {name for name, words in found.items() if not any(words in each != words for each in found.values())}


def _sexes(text: str) -> set[str]:
    return {sex for sex in SEXES if {sex, f"{sex}s", sex[0]} & set(words_of(text))}


def _names_any(text: str, places: Sequence[Destination]) -> bool:
    return bool(_sexes(text) or _named(text, places))


def _fits(text: str, places: Sequence[Destination]) -> list[Destination]:
    """The places that the text does not rule out."""
    sexes, homes = _sexes(text), _named(text, places)
    return [
        each
        for each in places
        if (not sexes or not each.sex or each.sex in sexes) and (not homes or homes & {each.region, each.cell})
    ]


def limit_in(fishery: Fishery, place: Destination) -> float:
    """Return the latest size limit, the highest among the region's cells, or 0 if there is none."""
    return float(fishery.size_limits[-1, fishery.cells.chosen(regions=[place.region])].max())


def ages_lived(fishery: Fishery) -> Ints:
    return np.arange(fishery.settings.recruit_age, fishery.ages.oldest + 1)


def half_legal_at(fishery: Fishery, place: Destination) -> int | None:
    """Return the age in months at which half of a cohort is legal, or None if it never is."""
    curve, ages = fishery.inputs.growth[place.row].curve, ages_lived(fishery)
    reached = crossing(curve, limit_in(fishery, place), fishery.ages.oldest).above_limit[ages] >= 0.5
    return int(ages[reached.argmax()]) if reached.any() else None


def females_of(fishery: Fishery, place: Destination) -> GrowthRow:
    regions = fishery.cells.regions
    rows = (row for row in fishery.inputs.growth if regions.spelling(row.region) == place.region)
    return next(row for row in rows if row.sex == "female")


def eggs_at(fishery: Fishery, place: Destination, lengths: Floats) -> Floats:
    row = fishery.inputs.cells[place.row]
    return np.maximum((row.egg_slope or 0) * lengths + (row.egg_intercept or 0), 0)

"""The parts of a fishery that can take an estimate, and which of a fit's groups belongs in each."""

from collections.abc import Sequence
from dataclasses import dataclass

from whitsim.errors import InputError, unknown
from whitsim.fitting.core.units import phrase_of, words_of
from whitsim.model.editing.growth import curve_name, curves
from whitsim.model.editing.spawning import uses_egg_lines
from whitsim.model.fishery import SEXES, Fishery
from whitsim.presentation.tables import Figures
from whitsim.presentation.wording import listed


@dataclass(frozen=True)
class Place:
    name: str
    row: int = 0
    """In the table of growth or of cells."""
    region: str = ""
    sex: str = ""
    cell: str = ""


def places_for(fishery: Fishery, kind: str) -> list[Place]:
    """Eggs go only to the cells whose egg lines are in use."""
    inputs, regions = fishery.inputs, fishery.cells.regions
    if kind == "mortality":
        return [Place("The whole fishery")]
    if kind == "eggs":
        return [
            Place(fishery.cells.in_words(at), at, regions.spelling(row.region), "female", row.name)
            for at, row in enumerate(inputs.cells)
            if fishery.cells.spawning[at] and uses_egg_lines(inputs)
        ]
    return [
        Place(curve_name(row), inputs.growth.index(row), regions.spelling(row.region), row.sex)
        for row in curves(fishery)
    ]


def in_words(some: Sequence[Place], among: Sequence[Place]) -> str:
    """By their sex or region, if they are all of it."""
    for name, alike in (
        (f"{some[0].sex}s", [each for each in among if each.sex == some[0].sex]),
        (some[0].region, [each for each in among if each.region == some[0].region]),
    ):
        if len(some) > 1 and set(some) == set(alike):
            return name
    return listed([each.name for each in some], 3)


def guessed_places(offers: Sequence[Figures], places: Sequence[Place], subset: str = "") -> dict[Place, int]:
    """Which offer each place takes, by the sexes, regions and cells that the groups name.

    `subset` names the fish that were fitted, as "female". A lone offer goes wherever neither rules it out.
    """
    usable = [at for at, offer in enumerate(offers) if offer["values"]]
    fits = {at: _fits(f"{offers[at]['group'] or ''} {subset}", places) for at in usable}
    chosen = {}
    for place in places:
        named = [at for at in usable if place in fits[at] and _names_any(offers[at]["group"] or "", places)]
        if len(named) == 1:
            chosen[place] = named[0]
        elif usable and place in fits[usable[0]] and (len(offers) == 1 or not place.region):
            chosen[place] = usable[0]
    return chosen


def named_places(
    offers: Sequence[Figures], fishery: Fishery, group: str | None, regions: Sequence[str], sex: str | None
) -> dict[Place, int]:
    """As guessed, or with one group for all that it suits; `regions` and `sex` say where instead."""
    every, groups = places_for(fishery, offers[0]["kind"]), [offer["group"] or "" for offer in offers]
    if sex not in (None, *SEXES):
        raise InputError(unknown("sex", sex, SEXES), "sex")
    if (regions or sex) and offers[0]["kind"] == "mortality":
        raise InputError("a fishery has one natural mortality, for every region and sex", "sex" if sex else "regions")
    wanted = [fishery.cells.regions.names[fishery.cells.regions.position(each, "regions")] for each in regions]
    places = [each for each in every if each.region in (wanted or [each.region]) and each.sex == (sex or each.sex)]
    if group is None:
        if len(offers) > 1 and not any(_names_any(each, every) for each in groups):
            raise InputError(f"choose which to use: {listed(groups, joiner='or')}", "group")
        return {place: at for place, at in guessed_places(offers, every).items() if place in places}
    if group not in groups:
        raise InputError(unknown("group", group, groups) if any(groups) else "the fit has no groups", "group")
    suited = _fits(group, every)
    sexes, homes = {each.sex for each in suited}, {(each.region, each.cell) for each in suited}
    places = [each for each in places if (sex or each.sex in sexes) and (wanted or (each.region, each.cell) in homes)]
    return dict.fromkeys(places, groups.index(group))


def _named(text: str, places: Sequence[Place]) -> set[str]:
    """Their regions and cells. Of "Northern Gulf" and "Gulf", a text that holds the first names it alone."""
    said, names = phrase_of(text), {name for each in places for name in (each.region, each.cell) if name}
    found = {name: words for name in names if (words := phrase_of(name)) in said}
    return {name for name, words in found.items() if not any(words in each != words for each in found.values())}


def _sexes(text: str) -> set[str]:
    return {sex for sex in SEXES if {sex, f"{sex}s", sex[0]} & set(words_of(text))}


def _names_any(text: str, places: Sequence[Place]) -> bool:
    return bool(_sexes(text) or _named(text, places))


def _fits(text: str, places: Sequence[Place]) -> list[Place]:
    """The places that the text does not rule out."""
    sexes, homes = _sexes(text), _named(text, places)
    return [
        each
        for each in places
        if (not sexes or not each.sex or each.sex in sexes) and (not homes or homes & {each.region, each.cell})
    ]

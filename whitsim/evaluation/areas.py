"""The areas that are judged: the whole fishery, and each of its regions."""

from whitsim.arrays import Flags
from whitsim.errors import InputError
from whitsim.model.fishery import Fishery
from whitsim.model.variables import spawning_words
from whitsim.presentation.wording import listed


def cells_of(fishery: Fishery, region: str) -> Flags:
    """Those of a region, or of the whole fishery if none is named."""
    return fishery.cells.chosen(regions=[region] if region else None)


def areas_of(fishery: Fishery) -> list[str]:
    """The whole fishery, which has no name, and then its regions if there are several."""
    regions = fishery.cells.regions.names
    return ["", *(regions if len(regions) > 1 else ())]


def region_label(fishery: Fishery, region: str) -> str:
    """For its eggs, which are a guess if they are all laid in hypothetical cells."""
    spawning = cells_of(fishery, region) & fishery.cells.spawning
    is_guess = spawning.any() and fishery.cells.hypothetical[spawning].all()
    return (region or "Whole fishery") + spawning_words(fishery).fill(" (hypothetical {eggs})") * bool(is_guess)


def region_named(fishery: Fishery, region: str | None) -> str:
    """As the fishery spells it; empty for none, or for its only one."""
    try:
        cells = cells_of(fishery, region or "")
    except InputError as error:
        raise InputError(error.cause, "region") from None
    return next(name for name in areas_of(fishery) if (cells_of(fishery, name) == cells).all())


def hypothetical_eggs(fishery: Fishery, region: str) -> str:
    guessed = cells_of(fishery, region) & fishery.cells.hypothetical & fishery.cells.spawning
    names = listed([fishery.cells.in_words(cell) for cell in guessed.nonzero()[0]], 3)
    return names and spawning_words(fishery).fill("{Eggs} include{s} {those} of ") + f"{names}, which is hypothetical."

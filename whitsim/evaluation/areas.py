"""The parts of a fishery that results are given for: its regions and its sectors.

An area is named by its region, and the empty name stands for the whole fishery.
"""

from whitsim.arrays import Flags
from whitsim.errors import InputError
from whitsim.model.fishery import Fishery
from whitsim.model.variables import spawning_words
from whitsim.presentation.wording import listed


def cells_of(fishery: Fishery, region: str) -> Flags:
    """Return which cells are in a region, or in the whole fishery if no region is named."""
    return fishery.cells.chosen(regions=[region] if region else None)


def areas_of(fishery: Fishery) -> list[str]:
    """List the whole fishery, and then its regions if it has several."""
    regions = fishery.cells.regions.names
    return ["", *(regions if len(regions) > 1 else ())]


def region_label(fishery: Fishery, region: str) -> str:
    """Name an area for a figure about its eggs, which are a guess if they are all laid in hypothetical cells."""
    spawning = cells_of(fishery, region) & fishery.cells.spawning
    is_guess = spawning.any() and fishery.cells.hypothetical[spawning].all()
    name = region or "Whole fishery"
    return name + spawning_words(fishery).fill(" (hypothetical {eggs})") if is_guess else name


def region_named(fishery: Fishery, region: str | None) -> str:
    """Return a region's name as the fishery spells it. It is empty for no region, or for the fishery's only one."""
    try:
        cells = cells_of(fishery, region or "")
    except InputError as error:
        raise InputError(error.cause, "region") from None
    return next(name for name in areas_of(fishery) if (cells_of(fishery, name) == cells).all())


def hypothetical_eggs(fishery: Fishery, region: str) -> str:
    """Say which of an area's spawning cells are hypothetical, if any are."""
    guessed = cells_of(fishery, region) & fishery.cells.hypothetical & fishery.cells.spawning
    names = listed([fishery.cells.in_words(cell) for cell in guessed.nonzero()[0]], 3)
    return names and spawning_words(fishery).fill("{Eggs} include{s} {those} of ") + f"{names}, which is hypothetical."


def fleets_with_effort(fishery: Fishery, sector: str) -> str:
    """Return words such as " (net only)" for a sector whose other fleets are known only by their catches."""
    fleets = fishery.fleets
    own = fleets.chosen(sectors=[sector] if sector else None)
    names = [name for name, counts in zip(fleets.names.names, own & fleets.has_effort, strict=True) if counts]
    return f" ({listed(names, 3)} only)" if 0 < len(names) < own.sum() else ""

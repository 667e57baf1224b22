"""The map of any fishery: its areas if it has them and they can be read, or else tiles."""

from dataclasses import replace
from functools import lru_cache
from textwrap import shorten

from whitsim.drawing.map.geometry import Geometry, tiles
from whitsim.errors import InputError
from whitsim.model.fishery import Cells, Fishery
from whitsim.model.inputs import CellRow

_MOST_LETTERS = 240


def geometry_of(fishery: Fishery) -> Geometry:
    """The same object for as long as the areas and cells are the same."""
    return _geometry(fishery.inputs.areas, fishery.cells.rows)


@lru_cache(maxsize=4)
def _geometry(text: str, rows: tuple[CellRow, ...]) -> Geometry:
    cells = Cells.of(rows)
    if not text.strip():
        return tiles(cells, "This fishery has no boundaries, so its cells are tiles.")
    # These import shapely, which the window's start does not wait for.
    from whitsim.files.maps.areas import projected, read_areas

    try:
        return projected(read_areas(text, cells.ids), cells)
    except InputError as error:
        return tiles(cells, _fault_in_words(error))


def with_boundaries_checked(fishery: Fishery) -> Fishery:
    """Add a note if the fishery's areas cannot be used. They play no part in a run, so it is not refused."""
    if fishery.inputs.areas.strip():
        from whitsim.files.maps.areas import read_areas

        try:
            read_areas(fishery.inputs.areas, fishery.cells.ids)
        except InputError as error:
            return replace(fishery, notes=(*fishery.notes, _fault_in_words(error)))
    return fishery


def _fault_in_words(error: InputError) -> str:
    cause = shorten(str(error), _MOST_LETTERS, placeholder="…") + "." * (error.cause[-1] != "?")
    return f"The boundaries cannot be used, so the map's cells are tiles. {cause}"

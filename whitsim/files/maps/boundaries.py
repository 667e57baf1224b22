"""Official boundaries, from a shapefile, GeoPackage or GeoJSON in any coordinate system."""

from dataclasses import replace
from pathlib import Path

import shapely

from whitsim.errors import InputError, unknown
from whitsim.files.maps.areas import POLYGONS, Area, areas_text, check_outline, read_areas
from whitsim.files.maps.layers import Layer, read_layers
from whitsim.files.tables.limits import MEGABYTE, MOST_FILE_BYTES
from whitsim.model.inputs import Inputs, code_of
from whitsim.model.names import Names, folded
from whitsim.presentation.wording import listed

_GRID_DEGREES = 1e-6
"""About 10 cm."""


def with_boundaries(
    inputs: Inputs, path: Path, area_column: str | None = None, cell_column: str | None = None, layer: str | None = None
) -> Inputs:
    """The inputs with this file's polygons as their areas. Columns left out are those that `guess_columns` finds."""
    layers = {each.name: each for each in read_layers(Path(path))}
    if layer is None and len(layers) > 1:
        raise InputError(f"it has several layers of polygons; choose {listed(list(layers), joiner='or')}", str(path))
    if layer is not None and layer not in layers:
        raise InputError(unknown("layer", layer, layers), str(path))
    chosen = layers[layer] if layer else next(iter(layers.values()))
    guessed_area, guessed_cell = guess_columns(chosen)
    if not (area_column := area_column or guessed_area):
        raise InputError(f"say which column names the areas: {listed(list(chosen.columns), joiner='or')}", str(path))
    return with_areas(inputs, areas_of(inputs, chosen, area_column, cell_column or guessed_cell), chosen)


def guess_columns(layer: Layer) -> tuple[str | None, str | None]:
    """The columns named area and cell. Columns of row numbers can look like areas, so values are no guide."""
    names = {folded(name): name for name in layer.columns}
    area = names.get("area")
    # A column of this name often holds each polygon's size.
    if area and any(isinstance(value, float) and value % 1 for value in layer.columns[area]):
        area = None
    return area, names.get("cell")


def areas_of(inputs: Inputs, layer: Layer, area_column: str, cell_column: str | None) -> list[Area]:
    """An area with no cell in the file keeps the cell that it has now, if the fishery has an area of its name.

    An area that is repeated, as it is for each year in a file of results, is taken once.
    """
    cells = Names("cell", [row.cell for row in inputs.cells])
    present = _present_areas(inputs, cells)
    cell_now = {folded(area.name): area.cell for area in present if not area.is_marker}
    blank: list[object] = [None] * len(layer.outlines)
    names, given = layer.column(area_column), layer.column(cell_column) if cell_column else blank
    schematic = layer.columns.get("schematic", blank)
    areas = []
    for row, outline in enumerate(layer.outlines):
        if outline is None or outline.is_empty or outline.geom_type == "Point":
            continue
        name, cell = code_of(names[row]), code_of(given[row])
        try:
            if name is None:
                raise InputError(f"it has nothing in the column {area_column}")
            if outline.geom_type not in POLYGONS:
                raise InputError(f"it is a {outline.geom_type}, not a polygon")
            check_outline(outline)
            cell = cell_now.get(folded(name)) if cell is None else cells.spelling(cell)
        except InputError as error:
            place = f"{layer.place}, feature {row + 1}" + ("" if name is None else f" (area {name})")
            raise InputError(error.cause, place) from None
        rounded = shapely.set_precision(outline, _GRID_DEGREES)
        areas.append(Area(str(name), cell, outline if rounded.is_empty else rounded, schematic[row] in (True, 1)))
    areas = list(dict.fromkeys(areas))
    placed = {area.cell for area in areas}
    if not placed - {None}:
        cause = f"no area in the column {area_column} is one of the fishery's; choose a column that gives their cells"
        raise InputError(f"the column {cell_column} is empty" if cell_column else cause, layer.place)
    return areas + [area for area in present if area.is_marker and area.cell not in placed]


def with_areas(inputs: Inputs, areas: list[Area], layer: Layer) -> Inputs:
    text = areas_text(areas)
    # A fishery with more than this could be saved, but never opened again.
    if len(text) > MOST_FILE_BYTES:
        cause = f"its outlines come to over {MOST_FILE_BYTES // MEGABYTE} MB; simplify them in a GIS"
        raise InputError(cause, layer.place)
    return replace(inputs, areas=text)


def _present_areas(inputs: Inputs, cells: Names[int | str]) -> list[Area]:
    """None if there are none or they cannot be read, since loading new ones is the cure for that."""
    try:
        return read_areas(inputs.areas, cells)
    except InputError:
        return []

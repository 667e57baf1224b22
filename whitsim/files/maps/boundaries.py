"""Putting the polygons of an official boundary file in a fishery's cells."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import shapely

from whitsim.errors import InputError, unknown, within
from whitsim.files.maps.areas import POLYGONS, FishingArea, areas_text, check_outline, read_areas
from whitsim.files.maps.gis_files import GisLayer, read_layers
from whitsim.model.inputs import Inputs, code_of
from whitsim.model.names import Names, folded
from whitsim.presentation.wording import listed, naming
from whitsim.reading.grid import MEGABYTE, MOST_FILE_BYTES

_GRID_DEGREES = 1e-6
"""About 10 cm."""


def with_boundaries(
    inputs: Inputs, path: Path, area_column: str | None = None, cell_column: str | None = None, layer: str | None = None
) -> Inputs:
    """Return the inputs with this file's polygons as their areas, and warn of whatever was left out or guessed.

    A column that is not given is the one that `guess_columns` finds.
    """
    layers = {each.name: each for each in read_layers(Path(path))}
    if layer is None and len(layers) > 1:
        raise InputError(f"it has several layers of polygons; choose {listed(list(layers), joiner='or')}", str(path))
    if layer is not None and layer not in layers:
        raise InputError(unknown("layer", layer, layers), str(path))
    chosen = layers[layer] if layer else next(iter(layers.values()))
    guessed_area, guessed_cell = guess_columns(chosen)
    if not (area_column := area_column or guessed_area):
        raise InputError(f"say which column names the areas: {listed(list(chosen.columns), joiner='or')}", str(path))
    areas, notes = match_areas(inputs, chosen, area_column, cell_column or guessed_cell)
    changed = with_areas(inputs, areas, chosen)
    for note in notes:
        warnings.warn(f"{Path(path).name}: {note}", stacklevel=3)
    return changed


def guess_columns(layer: GisLayer) -> tuple[str | None, str | None]:
    """The columns named area and cell. Columns of row numbers can look like areas, so values are no guide."""
    names = {folded(name): name for name in layer.columns}
    area = names.get("area")
    # A column of this name often holds each polygon's size.
    if area and any(isinstance(value, float) and value % 1 for value in layer.columns[area]):
        area = None
    return area, names.get("cell")


def match_areas(
    inputs: Inputs, layer: GisLayer, area_column: str, cell_column: str | None
) -> tuple[list[FishingArea], list[str]]:
    """Put a layer's polygons in the fishery's cells. Return the areas, and notes on what was left out or guessed.

    An area with no cell in the file keeps the cell that it has now, if the fishery has an area of its name. If that
    places none of them, areas go to the cells of their own names. Any other area is in no cell.
    """
    cells = Names("cell", [row.cell for row in inputs.cells])
    present = _present_areas(inputs, cells)
    markers = [area for area in present if area.is_marker]
    in_file, notes = _areas_in_file(layer, area_column, cell_column, markers)
    cell_named = {folded(row.name): row.cell for row in inputs.cells} | {folded(cell): cell for cell in cells.names}
    cell_now = {folded(area.name): area.cell for area in present if not area.is_marker}
    areas = [
        replace(area, cell=cell_now.get(folded(area.name)) if area.cell is None else cell_named.get(folded(area.cell)))
        for area in in_file
    ]
    if cell_column is None and all(area.cell is None for area in areas):
        areas = [replace(area, cell=cell_named.get(folded(area.name))) for area in areas]
        notes.insert(0, "No column gives the cells, so each area is put in the cell of the same number or name.")

    placed = {area.cell for area in areas} - {None}
    given = dict.fromkeys(area.cell for area in in_file if area.cell is not None)
    unknown_cells = [cell for cell in given if folded(cell) not in cell_named]
    if not placed:
        cause = f"no area in the column {area_column} is one of the fishery's; choose a column that gives their cells"
        if cell_column:
            fault = unknown("cell", unknown_cells[0], cells.names) if unknown_cells else "it is empty"
            cause = f"the column {cell_column} has none of the fishery's cells: {fault}"
        raise InputError(cause, layer.place)
    areas += [marker for marker in markers if marker.cell not in placed]
    return areas, notes + _notes_on_areas(areas, cells, unknown_cells, layer.is_encoding_guessed)


def _notes_on_areas(
    areas: Sequence[FishingArea], cells: Names[int | str], unknown_cells: Sequence[object], is_encoding_guessed: bool
) -> list[str]:
    notes, placed = [], {area.cell for area in areas}
    if outside := list(dict.fromkeys(area.name for area in areas if area.cell is None and not area.is_marker)):
        reason = f" The fishery has no cell {listed(unknown_cells, 5, 'or')}." if unknown_cells else ""
        notes.append(f"In no cell, so drawn in outline: {naming('area', outside)}.{reason}")
    if placeless := [cell for cell in cells.names if cell not in placed]:
        notes.append(f"With no area, so marked below the map: {naming('cell', placeless)}.")
    if is_encoding_guessed and (accented := [area.name for area in areas if not area.name.isascii()]):
        notes.append(
            "The shapefile does not say how its text is encoded, so that was guessed. If names such as "
            f"{accented[0]!r} look wrong, put the number of its code page, as 1250, in a .cpg file of the same name."
        )
    return notes


def _areas_in_file(
    layer: GisLayer, area_column: str, cell_column: str | None, markers: Sequence[FishingArea]
) -> tuple[list[FishingArea], list[str]]:
    """Return the polygons, with their cells as the file spells them, and a note on each kind of record left out.

    An area that is repeated, as it is for each year in a file of results, is taken once. Such a file also has the
    fishery's own `markers`, which are not lost.
    """
    blank: list[object] = [None] * len(layer.outlines)
    names, cells = layer.column(area_column), layer.column(cell_column) if cell_column else blank
    schematic = layer.columns.get("schematic", blank)
    areas, shapeless, points = [], [], []
    for row, outline in enumerate(layer.outlines):
        name = code_of(names[row])
        feature = f"feature {row + 1}"
        label = feature if name is None else f"area {name}"
        if outline is None or outline.is_empty:
            shapeless.append(label)
        elif outline.geom_type == "Point":
            if not any(outline.distance(marker.outline) < _GRID_DEGREES for marker in markers):
                points.append(label)
        else:
            with within(f"{layer.place}, {feature}" + ("" if name is None else f" ({label})")):
                if name is None:
                    raise InputError(f"it has nothing in the column {area_column}")
                if outline.geom_type not in POLYGONS:
                    raise InputError(f"it is a {outline.geom_type}, not a polygon")
                check_outline(outline)
            rounded = shapely.set_precision(outline, _GRID_DEGREES)
            outline = outline if rounded.is_empty else rounded
            areas.append(FishingArea(str(name), code_of(cells[row]), outline, schematic[row] in (True, 1)))
    notes = [
        f"Left out, {why}: {listed(list(dict.fromkeys(labels)), 5)}."
        for why, labels in (("with no shape in the file", shapeless), ("as a point and not a polygon", points))
        if labels
    ]
    return list(dict.fromkeys(areas)), notes


def with_areas(inputs: Inputs, areas: list[FishingArea], layer: GisLayer) -> Inputs:
    text = areas_text(areas)
    # A fishery with more than this could be saved, but never opened again.
    if len(text) > MOST_FILE_BYTES:
        cause = f"its outlines come to over {MOST_FILE_BYTES // MEGABYTE} MB; simplify them in a GIS"
        raise InputError(cause, layer.place)
    return replace(inputs, areas=text)


def _present_areas(inputs: Inputs, cells: Names[int | str]) -> list[FishingArea]:
    """Return the present areas, or none if they cannot be read, since loading new ones is the cure for that."""
    try:
        return read_areas(inputs.areas, cells)
    except InputError:
        return []

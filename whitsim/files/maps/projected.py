"""A fishery's areas and the coastline, projected for drawing."""

import json
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from whitsim.arrays import Floats
from whitsim.drawing.map.geometry import Geometry, Projection, Shape, bounds_of
from whitsim.files.maps.areas import Area, outlines_by_cell
from whitsim.files.shipped import shipped
from whitsim.model.fishery import Cells
from whitsim.presentation.wording import naming

_DETAIL = 1 / 6000
"""The smallest bend that is drawn, as a share of the map's width."""


def coastline_file() -> Path:
    return shipped("resources") / "map" / "coastline.geojson"


def projected(areas: list[Area], cells: Cells) -> Geometry:
    degrees = shapely.get_coordinates([area.outline for area in areas])
    projection = Projection.about(degrees)
    west, south, east, north = bounds_of(projection(degrees))
    span = max(east - west, north - south)

    def shape_of(name: str, cell: int | None, outline: BaseGeometry) -> Shape:
        # A long edge is given points between its ends, so that it curves as a parallel does.
        return _shape(name, cell, shapely.transform(shapely.segmentize(outline, 0.5), projection), span * _DETAIL)

    outlines = outlines_by_cell(areas)
    placeless = [row.cell for row in cells.rows if row.cell not in outlines]
    shapes = []
    for position, row in enumerate(cells.rows):
        if row.cell in outlines:
            shapes.append(shape_of(str(row.cell), position, outlines[row.cell]))
        else:
            down, across = divmod(placeless.index(row.cell), 8)
            centre = west + span * (0.2 + 0.1 * across), south - span * (0.08 + 0.1 * down)
            shapes.append(Shape(str(row.cell), position, (), centre))
    polygons = tuple(
        shape_of(area.name, None if area.cell is None else cells.ids.position(area.cell), area.outline)
        for area in areas
        if not area.is_marker
    )
    markers = [np.add(shape.centre, [[-0.05 * span], [0.05 * span]]) for shape in shapes if not shape.rings]
    extent = np.concatenate([*(ring for shape in polygons for ring in shape.rings), *markers])
    land, credit = _land(degrees, projection)
    outside = [shape.name for shape in polygons if shape.cell is None]
    remarks = (
        f"With no area, so marked below the map: {naming('cell', placeless)}." if placeless else "",
        f"In no cell: {naming('area', outside)}." if outside else "",
    )
    schematic = any(area.schematic and not area.is_marker for area in areas)
    return Geometry(tuple(shapes), bounds_of(extent), polygons, land, (), credit, schematic, remarks)


def _shape(name: str, cell: int | None, outline: BaseGeometry, detail: float) -> Shape:
    if isinstance(outline, shapely.Point):
        return Shape(name, cell, (), (outline.x, outline.y))
    simple = shapely.simplify(outline, detail, preserve_topology=False)
    parts = shapely.get_parts(outline if simple.is_empty else simple)
    rings = tuple(shapely.get_coordinates(ring) for ring in shapely.get_rings(parts))
    largest = max(parts, key=lambda part: part.area)
    # The point of a grid that is farthest from the shore.
    west, south, east, north = largest.bounds
    x, y = (each.ravel() for each in np.meshgrid(np.linspace(west, east, 15), np.linspace(south, north, 15)))
    inside = shapely.contains_xy(largest, x, y)
    points = [largest.representative_point(), *map(shapely.Point, np.column_stack([x, y])[inside])]
    rooms = shapely.distance(points, largest.boundary)
    best = int(np.argmax(rooms - 0.05 * shapely.distance(points, largest.centroid)))
    return Shape(name, cell, rings, (points[best].x, points[best].y), float(rooms[best]))


def _land(degrees: Floats, projection: Projection) -> tuple[tuple[Floats, ...], str]:
    """The shipped coastline and its credit, if all of these places lie within it."""
    coast = json.loads(coastline_file().read_text(encoding="utf-8"))
    west, south, east, north = coast["bbox"]
    if not ((degrees >= (west, south)) & (degrees <= (east, north))).all():
        return (), ""
    rings = (ring for polygon in coast["geometry"]["coordinates"] for ring in polygon)
    return tuple(projection(np.array(ring)) for ring in rings), coast["properties"]["credit"]

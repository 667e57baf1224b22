"""A fishery's `areas.geojson`, and its areas and the coastline projected for drawing.

The file has a polygon for each fishing area, or a point for a cell that has none.
"""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import mapping, shape
from shapely.geometry.base import BaseGeometry

from whitsim.arrays import Floats
from whitsim.drawing.map.geometry import EqualAreaProjection, Geometry, Shape, bounds_of
from whitsim.errors import InputError
from whitsim.files.fishery.folder import AREAS_FILE
from whitsim.files.shipped import shipped
from whitsim.model.fishery import Cells
from whitsim.model.inputs import code_of
from whitsim.model.names import Names
from whitsim.presentation.wording import naming

POLYGONS = ("Polygon", "MultiPolygon")
_DETAIL = 1 / 6000
"""The smallest bend that is drawn, as a share of the map's width."""


@dataclass(frozen=True)
class FishingArea:
    name: str
    cell: int | str | None
    """As the fishery spells it; None for an area outside the model."""
    outline: BaseGeometry
    """In degrees of longitude and latitude."""
    schematic: bool = False

    @property
    def is_marker(self) -> bool:
        return self.outline.geom_type == "Point"


def mended(outline: BaseGeometry) -> BaseGeometry:
    """Return a valid outline of the same ground, if its rings touch but do not cross. Any other is left as it is.

    ESRI's programs write a hole that meets the edge as one ring that touches itself, which GEOS does not allow.
    Mending that leaves the area as it was. Where rings cross, some ground counts twice or negatively, and it does not.
    """
    if outline.geom_type not in POLYGONS or not np.isfinite(shapely.get_coordinates(outline)).all() or outline.is_valid:
        return outline
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(outline)))
    polygons = shapely.union_all([part for part in parts if part.geom_type == "Polygon"])
    return polygons if polygons.area and math.isclose(polygons.area, outline.area, rel_tol=1e-9) else outline


def check_outline(outline: BaseGeometry) -> None:
    points = shapely.get_coordinates(outline)
    if not (np.abs(points) <= (360, 90)).all():
        raise InputError(
            "its coordinates are not degrees of longitude and latitude, in that order; check its coordinate system"
        )
    if not outline.is_valid:
        reason, _, place = shapely.is_valid_reason(outline).lower().rstrip("]").partition("[")
        near = ", ".join(f"{float(each):.4f}°" for each in place.split()[:2])
        raise InputError(f"its outline is not valid ({reason} at {near}); repair the geometry in a GIS")


def read_areas(text: str, cells: Names[int | str]) -> list[FishingArea]:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        where = f" at line {error.lineno}, column {error.colno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(f"this is not GeoJSON: the text is broken{where}", AREAS_FILE) from None
    if not isinstance(content, dict) or not isinstance(content.get("features"), list):
        raise InputError("this is not a GeoJSON FeatureCollection", AREAS_FILE)
    areas = []
    for number, feature in enumerate(content["features"], 1):
        try:
            areas.append(_area(feature, cells))
        except InputError as error:
            raise InputError(error.cause, f"{AREAS_FILE}, feature {number}") from None
    if all(area.is_marker for area in areas):
        raise InputError("it has no polygons", AREAS_FILE)
    return areas


def _area(feature: Any, cells: Names[int | str]) -> FishingArea:
    try:
        with np.errstate(invalid="ignore"):
            outline = mended(shapely.force_2d(shape(feature["geometry"])))
        properties = {key.strip().lower(): value for key, value in (feature.get("properties") or {}).items()}
    except (ShapelyError, ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError):
        raise InputError("its geometry or its properties cannot be read") from None
    if outline.is_empty or outline.geom_type not in (*POLYGONS, "Point"):
        raise InputError(f"it needs a polygon or a point, not {'nothing' if outline.is_empty else outline.geom_type}")
    check_outline(outline)
    name, cell = code_of(properties.get("area")), code_of(properties.get("cell"))
    if "cell" not in properties or (name is None and outline.geom_type in POLYGONS):
        raise InputError("it needs the properties area and cell")
    cell = None if cell is None else cells.spelling(cell)
    return FishingArea("" if name is None else str(name), cell, outline, properties.get("schematic") is True)


def areas_text(areas: Iterable[FishingArea]) -> str:
    """A feature to a line. Being schematic is a property of each, so that it survives a trip through a GIS."""
    features = [
        {
            "type": "Feature",
            "properties": {"area": area.name, "cell": area.cell} | ({"schematic": True} if area.schematic else {}),
            "geometry": mapping(area.outline),
        }
        for area in areas
    ]
    lines = ",\n".join(json.dumps(feature, separators=(",", ":")) for feature in features)
    return f'{{"type":"FeatureCollection","features":[\n{lines}\n]}}\n'


def outlines_by_cell(areas: Iterable[FishingArea]) -> dict[int | str, BaseGeometry]:
    """Join each cell's polygons into one, or give its marker if that is all it has."""
    polygons: dict[int | str, list[BaseGeometry]] = {}
    markers = {}
    for area in areas:
        if area.cell is not None and area.is_marker:
            markers[area.cell] = area.outline
        elif area.cell is not None:
            polygons.setdefault(area.cell, []).append(area.outline)
    return markers | {cell: shapely.union_all(parts) for cell, parts in polygons.items()}


def coastline_file() -> Path:
    return shipped("resources") / "map" / "coastline.geojson"


def projected(areas: list[FishingArea], cells: Cells) -> Geometry:
    framed = set(_near_the_fishery(areas))
    degrees = shapely.get_coordinates([area.outline for area in framed])
    projection = EqualAreaProjection.about(degrees)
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
    # The projection turns an area inside out if it is on the very opposite side of the Earth.
    antipodes = shapely.MultiPoint([(projection.longitude + turn, -projection.latitude) for turn in (-180, 180)])
    polygons = {
        area: shape_of(area.name, None if area.cell is None else cells.ids.position(area.cell), area.outline)
        for area in areas
        if not area.is_marker and (area in framed or area.outline.distance(antipodes) > 10)
    }
    rings = [ring for area in framed if not area.is_marker for ring in polygons[area].rings]
    markers = [np.add(shape.centre, [[-0.05 * span], [0.05 * span]]) for shape in shapes if not shape.rings]
    extent = np.concatenate([*rings, *markers])
    land, credit = _land(degrees, projection)
    outside = [area.name for area in areas if area.cell is None and not area.is_marker]
    remarks = (
        f"With no area, so marked below the map: {naming('cell', placeless)}." if placeless else "",
        f"In no cell: {naming('area', outside)}." if outside else "",
    )
    schematic = any(area.schematic and not area.is_marker for area in areas)
    return Geometry(tuple(shapes), bounds_of(extent), tuple(polygons.values()), land, (), credit, schematic, remarks)


def _near_the_fishery(areas: list[FishingArea]) -> list[FishingArea]:
    """Choose the areas that the map frames: those of the cells, and any others within the fishery's width of them.

    An official file may cover a whole ocean, in which the fishery would be a speck.
    """
    own = [area for area in areas if area.cell is not None]
    if all(area.is_marker for area in own):
        return areas
    degrees = shapely.get_coordinates([area.outline for area in own])
    projection = EqualAreaProjection.about(degrees)
    points = projection(degrees)
    width = np.ptp(points, axis=0).max()
    low, high = points.min(axis=0) - width, points.max(axis=0) + width

    def is_near(area: FishingArea) -> bool:
        corners = projection(shapely.get_coordinates(area.outline))
        return bool(((corners >= low) & (corners <= high)).all())

    return [area for area in areas if is_near(area)]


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


def _land(degrees: Floats, projection: EqualAreaProjection) -> tuple[tuple[Floats, ...], str]:
    """The shipped coastline and its credit, if all of these places lie within it."""
    coast = json.loads(coastline_file().read_text(encoding="utf-8"))
    west, south, east, north = coast["bbox"]
    if not ((degrees >= (west, south)) & (degrees <= (east, north))).all():
        return (), ""
    rings = (ring for polygon in coast["geometry"]["coordinates"] for ring in polygon)
    return tuple(projection(np.array(ring)) for ring in rings), coast["properties"]["credit"]

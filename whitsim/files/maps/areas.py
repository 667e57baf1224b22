"""The text of `areas.geojson`: a polygon for each fishing area, or a point for a cell that has none."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import mapping, shape
from shapely.geometry.base import BaseGeometry

from whitsim.errors import InputError
from whitsim.files.fishery.folder import AREAS_FILE
from whitsim.model.inputs import code_of
from whitsim.model.names import Names

POLYGONS = ("Polygon", "MultiPolygon")


@dataclass(frozen=True)
class Area:
    name: str
    cell: int | str | None
    """As the fishery spells it; None for an area outside the model."""
    outline: BaseGeometry
    """In degrees of longitude and latitude."""
    schematic: bool = False

    @property
    def is_marker(self) -> bool:
        return self.outline.geom_type == "Point"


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


def read_areas(text: str, cells: Names[int | str]) -> list[Area]:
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


def _area(feature: Any, cells: Names[int | str]) -> Area:
    try:
        with np.errstate(invalid="ignore"):
            outline = shapely.force_2d(shape(feature["geometry"]))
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
    return Area("" if name is None else str(name), cell, outline, properties.get("schematic") is True)


def areas_text(areas: Iterable[Area]) -> str:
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


def outlines_by_cell(areas: Iterable[Area]) -> dict[int | str, BaseGeometry]:
    """Each cell's polygons as one; or its marker, if that is all it has."""
    polygons: dict[int | str, list[BaseGeometry]] = {}
    markers = {}
    for area in areas:
        if area.cell is not None and area.is_marker:
            markers[area.cell] = area.outline
        elif area.cell is not None:
            polygons.setdefault(area.cell, []).append(area.outline)
    return markers | {cell: shapely.union_all(parts) for cell, parts in polygons.items()}

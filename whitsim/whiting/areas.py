"""The baseline's schematic Marine Fishing Areas: boxes, with later boxes and the land cut out of them."""

import csv
import json

import shapely
from shapely.geometry import shape

from whitsim.files.maps.areas import FishingArea, areas_text, coastline_file
from whitsim.whiting.assumptions import HYPOTHETICAL_CELL

GRID_DEGREES = 1e-4
"""About 10 m."""
_OFFSHORE = shapely.Point(131.4, -34.75)
"""Clear of every area, so that the marker cannot be taken for a known ground."""


def schematic_areas() -> str:
    """The text of `areas.geojson`."""
    covered = shape(json.loads(coastline_file().read_text(encoding="utf-8"))["geometry"])
    with coastline_file().with_name("fishing_areas_schematic.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    areas = []
    for row in reversed(rows):
        box = shapely.box(float(row["west"]), float(row["south"]), float(row["east"]), float(row["north"]))
        water = shapely.normalize(shapely.difference(box, covered, grid_size=GRID_DEGREES))
        areas.append(FishingArea(row["area"], int(row["cell"]), water, schematic=True))
        covered = shapely.union(covered, box)
    areas.sort(key=lambda area: int(area.name))
    return areas_text([*areas, FishingArea("", HYPOTHETICAL_CELL, _OFFSHORE, schematic=True)])

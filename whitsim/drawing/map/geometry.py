"""A map as plain shapes on a flat sheet, in kilometres east and north of its centre."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from whitsim.arrays import Floats
from whitsim.model.fishery import Cells

EARTH_RADIUS_KM = 6371.007

Bounds = tuple[float, float, float, float]
"""The west, south, east and north edges."""


@dataclass(frozen=True)
class EqualAreaProjection:
    """Lambert's azimuthal equal-area, about a centre in degrees. Lengths are true to 0.4% within 1,100 km of it."""

    longitude: float
    latitude: float

    @classmethod
    def about(cls, degrees: Floats) -> "EqualAreaProjection":
        """Centre it on these [point, longitude and latitude], which may lie either side of the 180th meridian."""
        longitudes = np.unique(degrees[:, 0] % 360)
        gaps = np.diff(longitudes, append=longitudes[0] + 360)
        opposite = longitudes[gaps.argmax()] + gaps.max() / 2
        return cls(float(opposite % 360 - 180), float(degrees[:, 1].min() + degrees[:, 1].max()) / 2)

    def __call__(self, degrees: Floats) -> Floats:
        east, north = np.radians(degrees[:, 0] - self.longitude), np.radians(degrees[:, 1])
        sine, cosine = math.sin(math.radians(self.latitude)), math.cos(math.radians(self.latitude))
        nearness = 1 + sine * np.sin(north) + cosine * np.cos(north) * np.cos(east)
        scale = EARTH_RADIUS_KM * np.sqrt(2 / np.maximum(nearness, 1e-9))
        x, y = np.cos(north) * np.sin(east), cosine * np.sin(north) - sine * np.cos(north) * np.cos(east)
        return np.column_stack([scale * x, scale * y])


@dataclass(frozen=True, eq=False)
class Shape:
    name: str
    cell: int | None
    """The position of the cell that it is, or is part of."""
    rings: tuple[Floats, ...]
    """Its outlines and holes, each as [point, x and y]. A marker has none."""
    centre: tuple[float, float]
    """The centre of its widest part, where its label goes."""
    room: float = 0.0
    """The distance from the centre to the nearest edge."""


@dataclass(frozen=True, eq=False)
class Geometry:
    cells: tuple[Shape, ...]
    """There is one shape for each cell, in order."""
    bounds: Bounds
    areas: tuple[Shape, ...] = ()
    """There are none where the cells are tiles."""
    land: tuple[Floats, ...] = ()
    headings: tuple[Shape, ...] = ()
    """The regions' names, each starting above its tiles."""
    credit: str = ""
    schematic: bool = False
    remarks: tuple[str, ...] = ()

    @cached_property
    def core(self) -> Bounds:
        """Take in every cell, but only the middle of one that is larger than the rest together and would dwarf them."""
        sizes = [sum(np.ptp(ring, axis=0).prod() for ring in shape.rings) for shape in self.cells]
        if len(sizes) < 5 or not 0 < sum(sizes) - max(sizes) < max(sizes):
            return self.bounds
        rings = [
            ring for shape, size in zip(self.cells, sizes, strict=True) if size < max(sizes) for ring in shape.rings
        ]
        points = np.concatenate(rings)
        margin = 0.05 * np.ptp(points, axis=0).max()
        centres = np.array([shape.centre for shape in self.cells])
        return bounds_of(np.concatenate([points, centres - margin, centres + margin]))


def bounds_of(points: Floats) -> Bounds:
    (west, south), (east, north) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return west, south, east, north


def tiles(cells: Cells, remark: str) -> Geometry:
    """Lay out a block of tiles for each region, for a fishery whose cells have no place."""
    regions, width, height = cells.regions, 1.6, 1.0
    columns = min(math.ceil(math.sqrt(len(cells))), int(np.bincount(regions.of_row).max()))
    corners = np.array([(0, 0), (0.96, 0), (0.96, -0.94), (0, -0.94), (0, 0)]) * (width, height)
    shapes, headings, top = {}, [], 0.0
    for region, name in enumerate(regions.names):
        top -= 0.2 + 0.12 * columns
        headings.append(Shape(name, None, (), (0, top)))
        members = np.flatnonzero(regions.of_row == region).tolist()
        for index, cell in enumerate(members):
            ring = corners + np.array([index % columns * width, top - index // columns * height])
            x, y = ring[:4].mean(axis=0)
            shapes[cell] = Shape(str(cells.rows[cell].cell), cell, (ring,), (x, y), 0.47)
        top -= math.ceil(len(members) / columns) * height
    ordered = tuple(shapes[cell] for cell in range(len(cells)))
    return Geometry(ordered, (0, top, columns * width, 0), headings=tuple(headings), remarks=(remark,))

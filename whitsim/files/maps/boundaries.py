"""Official boundaries, read with geopandas from a shapefile, GeoPackage or GeoJSON on this computer."""

import json
import tempfile
import warnings
import zipfile
import zlib
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from whitsim.errors import InputError, unknown
from whitsim.files.maps.areas import POLYGONS, FishingArea, areas_text, check_outline, read_areas
from whitsim.files.tables import read_text
from whitsim.files.tables.grid import MEGABYTE, MOST_FILE_BYTES, MOST_UNPACKED_BYTES
from whitsim.model.inputs import Inputs, code_of
from whitsim.model.names import Names, folded
from whitsim.presentation.wording import listed

# GDAL goes by a file's content, and some of its formats point at other files or at servers.
_BEGINNINGS = {".shp": b"\x00\x00\x27\x0a", ".gpkg": b"SQLite format 3\x00"}
_GEOJSON = (".geojson", ".json")
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
ENDINGS = (*_BEGINNINGS, *_GEOJSON, ".zip")
_DAMAGED = "the file is damaged, or is not what its ending says"
_TOO_LARGE = f"it holds over {MOST_UNPACKED_BYTES // MEGABYTE} MB; cut it down to the fishery in a GIS"
_GRID_DEGREES = 1e-6
"""About 10 cm."""


@dataclass(frozen=True, eq=False)
class GisLayer:
    name: str
    place: str
    """As messages name it."""
    columns: dict[str, list[object]]
    """None where a value is missing."""
    outlines: list[BaseGeometry | None]
    """In degrees of longitude and latitude."""

    def column(self, name: str) -> list[object]:
        for each, values in self.columns.items():
            if folded(each) == folded(name):
                return values
        raise InputError(unknown("column", name, self.columns), self.place)


def read_layers(path: Path) -> list[GisLayer]:
    """Read the layers that have polygons, of which there must be at least one."""
    ending = path.suffix.lower()
    try:
        if not path.is_file():
            raise InputError("there is no such file on this computer")
        if ending not in ENDINGS:
            raise InputError("give a shapefile (.shp, or zipped), a GeoPackage (.gpkg) or GeoJSON (.geojson)")
        if path.stat().st_size > MOST_UNPACKED_BYTES:
            raise InputError(_TOO_LARGE)
        with tempfile.TemporaryDirectory() as scratch:
            layers = [layer for file in _local_copies(path, Path(scratch)) for layer in _read(file, path)]
    except InputError as error:
        raise InputError(error.cause, str(path)) from None
    except OSError as error:
        raise InputError(f"cannot be read: {(error.strerror or str(error)).lower()}", str(path)) from None
    if not layers:
        raise InputError("it has no polygons; boundaries must be areas, not lines or points", str(path))
    return layers


def _local_copies(path: Path, scratch: Path) -> list[Path]:
    """Files that are safe to hand to GDAL."""
    if path.suffix.lower() in _GEOJSON:
        (scratch / "boundaries.geojson").write_text(_plain_geojson(read_text(path)), encoding="utf-8")
        return [scratch / "boundaries.geojson"]
    files = _unpacked(path, scratch) if path.suffix.lower() == ".zip" else [path.resolve()]
    for file in files:
        with file.open("rb") as opened:
            if not opened.read(16).startswith(_BEGINNINGS.get(file.suffix.lower(), b"?")):
                raise InputError(_DAMAGED)
        for ending in (".shx", ".dbf") if file.suffix.lower() == ".shp" else ():
            if not any(file.with_suffix(each).exists() for each in (ending, ending.upper())):
                raise InputError(f"a shapefile is several files, and {file.stem}{ending} is not with it")
    return files


def _plain_geojson(text: str) -> str:
    """Keep only the features and the name of the coordinate system, since GDAL would follow a link to one."""

    def without_links(members: dict[str, object]) -> dict[str, object]:
        for key, system in members.items():
            if key.lower() == "crs" and isinstance(system, dict):
                kinds = {str(value).lower() for name, value in system.items() if name.lower() == "type"}
                if not kinds <= {"name", "epsg"} or "://" in str(system).replace("://www.opengis.net/def/crs/", ""):
                    raise InputError("its coordinate system is a link, which is not followed; give an EPSG code")
        return members

    try:
        content = json.loads(text, object_hook=without_links)
        features = [content] if content["type"] == "Feature" else content["features"]
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError(_DAMAGED) from None
    system = {"crs": content["crs"]} if content.get("crs") else {}
    return json.dumps({"type": "FeatureCollection", **system, "features": features})


def _unpacked(path: Path, scratch: Path) -> list[Path]:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise InputError(_TOO_LARGE)
            for member in archive.infolist():
                name = PurePosixPath(member.filename.replace("\\", "/"))
                if name.suffix.lower() in _SHAPEFILE_PARTS and not name.name.startswith("."):
                    flat = "-".join(part.replace(":", "") for part in name.with_suffix("").parts if part.strip("./"))
                    (scratch / f"{flat}{name.suffix.lower()}").write_bytes(archive.read(member))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise InputError(f"{_DAMAGED}, or needs a password") from None
    if not (files := sorted(scratch.glob("*.shp"))):
        raise InputError("there is no shapefile in this zip")
    return files


def _read(file: Path, shown: Path) -> list[GisLayer]:
    import geopandas
    import pyogrio

    try:
        # GDAL warns of faults that are then either refused here with a message, or harmless.
        with warnings.catch_warnings(action="ignore"):
            names = [name for name, kind in pyogrio.list_layers(file) if kind]
            tables = {name: geopandas.read_file(file, layer=name, engine="pyogrio") for name in names}
    except (RuntimeError, ValueError, shapely.errors.ShapelyError):
        raise InputError(_DAMAGED) from None
    layers = []
    for name, table in tables.items():
        if not table.geom_type.isin(POLYGONS).any():
            continue
        if file.suffix.lower() == ".shp" and table.geometry.isna().any():
            raise InputError("some of its shapes are missing; the file may have been cut short")
        if (
            table.crs is None
            or not (table.crs.is_geographic or table.crs.is_projected)
            or "Undefined" in table.crs.name
        ):
            missing = " (a shapefile keeps it in a .prj file)" * (file.suffix.lower() == ".shp")
            raise InputError(f"it does not say which coordinate system it is in{missing}; set one in a GIS")
        values = table.drop(columns=table.geometry.name).astype(object)
        columns = {str(key): column.where(column.notna(), None).tolist() for key, column in values.items()}
        layers.append(GisLayer(name, str(shown), columns, _in_degrees(table.geometry.force_2d())))
    return layers


def _in_degrees(outlines: Any) -> list[BaseGeometry | None]:
    import pyproj

    # With this set by the environment, PROJ would fetch its correction grids from the internet.
    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        converted = list(outlines.to_crs(4326))
    except pyproj.exceptions.ProjError:
        raise InputError(f"its coordinate system, {outlines.crs.name}, cannot be converted to degrees") from None
    return [_across_the_180th(each) if each and outlines.crs.is_projected else each for each in converted]


def _across_the_180th(outline: BaseGeometry) -> BaseGeometry:
    """An area that straddles that meridian comes out of a projection torn in two, unless 179°W is called 181°E."""
    west, _, east, _ = outline.bounds
    if not 180 < east - west <= 360:
        return outline
    return shapely.transform(outline, lambda points: np.column_stack([points[:, 0] % 360, points[:, 1]]))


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


def guess_columns(layer: GisLayer) -> tuple[str | None, str | None]:
    """The columns named area and cell. Columns of row numbers can look like areas, so values are no guide."""
    names = {folded(name): name for name in layer.columns}
    area = names.get("area")
    # A column of this name often holds each polygon's size.
    if area and any(isinstance(value, float) and value % 1 for value in layer.columns[area]):
        area = None
    return area, names.get("cell")


def areas_of(inputs: Inputs, layer: GisLayer, area_column: str, cell_column: str | None) -> list[FishingArea]:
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
        areas.append(
            FishingArea(str(name), cell, outline if rounded.is_empty else rounded, schematic[row] in (True, 1))
        )
    areas = list(dict.fromkeys(areas))
    placed = {area.cell for area in areas}
    if not placed - {None}:
        cause = f"no area in the column {area_column} is one of the fishery's; choose a column that gives their cells"
        raise InputError(f"the column {cell_column} is empty" if cell_column else cause, layer.place)
    return areas + [area for area in present if area.is_marker and area.cell not in placed]


def with_areas(inputs: Inputs, areas: list[FishingArea], layer: GisLayer) -> Inputs:
    text = areas_text(areas)
    # A fishery with more than this could be saved, but never opened again.
    if len(text) > MOST_FILE_BYTES:
        cause = f"its outlines come to over {MOST_FILE_BYTES // MEGABYTE} MB; simplify them in a GIS"
        raise InputError(cause, layer.place)
    return replace(inputs, areas=text)


def _present_areas(inputs: Inputs, cells: Names[int | str]) -> list[FishingArea]:
    """Return the present areas, or None if they cannot be read, since loading new ones is the cure for that."""
    try:
        return read_areas(inputs.areas, cells)
    except InputError:
        return []

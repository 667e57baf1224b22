"""Reading the layers of a shapefile, GeoPackage or GeoJSON on this computer, with geopandas."""

import codecs
import json
import re
import shutil
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from whitsim.errors import InputError, unknown
from whitsim.files.maps.areas import POLYGONS, mended
from whitsim.model.names import folded
from whitsim.reading import read_text
from whitsim.reading.grid import MEGABYTE, MOST_UNPACKED_BYTES, decode

# GDAL goes by a file's content, and some of its formats point at other files or at servers.
_BEGINNINGS = {".shp": b"\x00\x00\x27\x0a", ".gpkg": b"SQLite format 3\x00"}

_GEOJSON = (".geojson", ".json")

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")

ENDINGS = (*_BEGINNINGS, *_GEOJSON, ".zip")

_DAMAGED = "the file is damaged, or is not what its ending says"

_TOO_LARGE = f"it holds over {MOST_UNPACKED_BYTES // MEGABYTE} MB; cut it down to the fishery in a GIS"

_BYTE_FOR_BYTE = "ISO-8859-1"
"""Text that is read in this encoding can be turned back into its bytes."""

_AXIS_IN_WORDS = re.compile(r""",\s*AXIS\s*\[\s*"[^"]*"\s*,\s*"?\w+ [^\[\]]*\]""", re.IGNORECASE)

_QUOTED_DIRECTION = re.compile(r"""(AXIS\s*\[\s*"[^"]*"\s*,\s*)"(\w+)\"""", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class GisLayer:
    name: str
    place: str
    """As messages name it."""
    columns: dict[str, list[object]]
    """None where a value is missing."""
    outlines: list[BaseGeometry | None]
    """In degrees of longitude and latitude."""
    is_encoding_guessed: bool = False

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
    """Make files that are safe to hand to GDAL. A shapefile is copied, so that its .prj can be reworded."""
    if path.suffix.lower() in _GEOJSON:
        (scratch / "boundaries.geojson").write_text(_plain_geojson(read_text(path)), encoding="utf-8")
        return [scratch / "boundaries.geojson"]
    if path.suffix.lower() == ".zip":
        files = _unpacked(path, scratch)
    elif path.suffix.lower() == ".shp":
        for part in path.parent.iterdir():
            if part.stem.lower() == path.stem.lower() and part.suffix.lower() in _SHAPEFILE_PARTS and part.is_file():
                shutil.copyfile(part, scratch / f"{path.stem}{part.suffix.lower()}")
        files = [scratch / f"{path.stem}.shp"]
    else:
        files = [path.resolve()]
    for file in files:
        with file.open("rb") as opened:
            header = opened.read(28)
        if not header.startswith(_BEGINNINGS.get(file.suffix.lower(), b"?")):
            raise InputError(_DAMAGED)
        if file.suffix == ".shp":
            _check_shapefile(file, header)
    return files


def _check_shapefile(file: Path, header: bytes) -> None:
    for ending in (".shx", ".dbf"):
        if not file.with_suffix(ending).exists():
            raise InputError(f"a shapefile is several files, and {file.stem}{ending} is not with it")
    # GDAL reads a lost shape as if the record had none. The header gives the file's length in pairs of bytes.
    if file.stat().st_size < 2 * int.from_bytes(header[24:28], "big"):
        raise InputError("some of its shapes are missing; the file may have been cut short")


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

    is_guessed = False
    try:
        # GDAL warns of faults that are then either refused here with a message, or harmless.
        with warnings.catch_warnings(action="ignore"):
            if file.suffix == ".shp":
                table, is_guessed = _read_shapefile(file)
                tables = {file.stem: table}
            else:
                names = [name for name, kind in pyogrio.list_layers(file) if kind]
                tables = {name: geopandas.read_file(file, layer=name, engine="pyogrio") for name in names}
    except (RuntimeError, ValueError, shapely.errors.ShapelyError):
        raise InputError(_DAMAGED) from None
    layers = []
    for name, table in tables.items():
        if not isinstance(table, geopandas.GeoDataFrame) or not table.geom_type.isin(POLYGONS).any():
            continue
        if (
            table.crs is None
            or not (table.crs.is_geographic or table.crs.is_projected)
            or "Undefined" in table.crs.name
        ):
            raise InputError(_no_coordinate_system(file))
        values = table.drop(columns=table.geometry.name).astype(object)
        columns = {str(key): column.where(column.notna(), None).tolist() for key, column in values.items()}
        layers.append(GisLayer(name, str(shown), columns, _in_degrees(table.geometry.force_2d()), is_guessed))
    return layers


def _no_coordinate_system(file: Path) -> str:
    if file.suffix != ".shp":
        return "it does not say which coordinate system it is in; set one in a GIS"
    if file.with_suffix(".prj").exists():
        return (
            f"the coordinate system in {file.stem}.prj cannot be read as a place on the Earth; set it again in a GIS, "
            "or replace that file's text with the system's code, such as EPSG:4326"
        )
    return "it does not say which coordinate system it is in (a shapefile keeps it in a .prj file); set one in a GIS"


def _read_shapefile(file: Path) -> tuple[Any, bool]:
    """Return its GeoDataFrame, and whether the encoding of its text was guessed."""
    import geopandas

    system = _read_prj(file)
    table = geopandas.read_file(file, engine="pyogrio", encoding=_BYTE_FOR_BYTE)
    cells = (cell for _, column in table.select_dtypes(exclude="number").items() for cell in column)
    texts = [text for text in dict.fromkeys([*table.columns, *cells]) if isinstance(text, str) and not text.isascii()]
    raw, is_guessed = [text.encode(_BYTE_FOR_BYTE) for text in texts], False
    spellings = _from_utf8(raw) or _from_cpg(raw, file.with_suffix(".cpg"))
    if spellings:
        table = _respelt(table, dict(zip(texts, spellings, strict=True)))
    elif texts and _dbf_states_code_page(file.with_suffix(".dbf")):
        file.with_suffix(".cpg").unlink(missing_ok=True)
        table = geopandas.read_file(file, engine="pyogrio")
    elif texts:
        table, is_guessed = _respelt(table, dict(zip(texts, _from_guessed_code_page(raw), strict=True))), True
    return table.set_crs(system, allow_override=True) if system else table, is_guessed


def _respelt(table: Any, spellings: dict[str, str]) -> Any:
    columns = table.columns.drop(table.geometry.name)
    respelt = {name: table[name].map(lambda cell: spellings.get(cell, cell)) for name in columns}
    return table.assign(**respelt).rename(columns=spellings)


def _read_prj(file: Path) -> Any:
    """Return the coordinate system of a shapefile, or None. Its .prj is left empty, so that GDAL cannot trip on it."""
    import pyogrio
    import pyproj

    prj = file.with_suffix(".prj")
    if not prj.exists():
        return None
    text, system = "", None
    with suppress(InputError):
        text = read_text(prj).strip()
    # GDAL reads Arc/Info's negative UTM zone as a place in the wrong ocean.
    if re.search(r"^\s*zone\s+-", text, re.IGNORECASE | re.MULTILINE):
        text = ""
    # PROJ refuses a direction such as "North along 90 degrees east". A shapefile's axes are always x and then y.
    text = _QUOTED_DIRECTION.sub(r"\1\2", _AXIS_IN_WORDS.sub("", text))
    prj.write_text(text, encoding="utf-8")
    # GDAL knows ESRI's wordings, old and new, and PROJ knows WKT 2 and EPSG's codes.
    with suppress(RuntimeError):
        system = pyogrio.read_info(file, encoding=_BYTE_FOR_BYTE)["crs"]
    prj.write_text("", encoding="utf-8")
    with suppress(pyproj.exceptions.CRSError):
        if system or re.fullmatch(r"EPSG:\d+", text, re.IGNORECASE):
            return pyproj.CRS(system or text)
        return pyproj.CRS.from_wkt(text)
    return None


def _from_utf8(texts: Sequence[bytes]) -> list[str] | None:
    """Return None unless the texts are UTF-8. A column's width may have cut the last letter of one in two."""
    try:
        decoded = [codecs.getincrementaldecoder("utf-8")().decode(text) for text in texts]
    except UnicodeDecodeError:
        return None
    return None if "".join(decoded).isascii() else decoded


def _from_cpg(texts: Sequence[bytes], cpg: Path) -> list[str] | None:
    """Decode the texts as a .cpg says, as in "ANSI 1250" or "88592". Return None if there is none, or it is wrong."""
    try:
        name = re.sub(r"^(ansi|oem) *", "", read_text(cpg).strip().lower())
        name = re.sub(r"^8859-?", "iso8859-", name)
        return [text.decode(f"cp{name}" if name.isdigit() else name) for text in texts]
    except (ValueError, LookupError):
        return None


def _dbf_states_code_page(dbf: Path) -> bool:
    """In its header, 0 stands for no code page, and 0x57 for that of whichever computer wrote it."""
    with dbf.open("rb") as opened:
        return opened.read(30)[29] not in (0, 0x57)


def _from_guessed_code_page(texts: Sequence[bytes]) -> list[str]:
    """Decode the texts as a table in an unknown code page is, or failing that as Windows-1252."""
    with suppress(InputError):
        lines = decode(b"\n".join(b" ".join(text.splitlines()) for text in texts), "")[0].split("\n")
        if len(lines) == len(texts):
            return lines
    return [text.decode("cp1252", "replace") for text in texts]


def _in_degrees(outlines: Any) -> list[BaseGeometry | None]:
    import pyproj

    # With this set by the environment, PROJ would fetch its correction grids from the internet.
    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    # A ring that touches itself along an edge would cross it slightly once converted, so it is mended first.
    outlines = outlines.copy()
    for row in np.flatnonzero(outlines.notna() & ~outlines.is_valid):
        outlines.iloc[row] = mended(outlines.iloc[row])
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

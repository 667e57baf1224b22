"""The faults of official boundary files, each in several forms."""

import json
import shutil
import warnings
from pathlib import Path

import numpy as np
import pyproj
import pytest
import shapely
from shapely.geometry import shape

import whitsim
from tests.support.maps import cells_by_area, squares, with_areas
from whitsim.errors import InputError
from whitsim.files.maps.geometry import geometry_of

AWKWARD = Path(__file__).parents[2] / "cases" / "awkward"


def loaded(fishery, path, **columns):
    """Return the fishery with the file's areas, and all that the user is told."""
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        mapped = whitsim.with_boundaries(fishery, path, **columns)
    return mapped, " ".join(str(each.message) for each in told)


def outlines(fishery):
    return [shape(each["geometry"]) for each in json.loads(fishery.inputs.areas)["features"]]


def saved(table, path, **options):
    table.to_file(path, **options)
    return path


def test_a_record_with_no_shape_is_left_out(four_bays):
    mapped, told = loaded(four_bays, AWKWARD / "map-null-shape.zip", area="area", cell="cell")
    assert cells_by_area(mapped.inputs) == {"North": 1, "South": 2}
    assert "map-null-shape.zip: Left out, with no shape in the file: area Retired." in told
    assert "marked below the map: cells 3 and 4." in told


@pytest.mark.parametrize("ending", [".shp", ".gpkg", ".geojson"])
@pytest.mark.parametrize("nothing", [None, shapely.Polygon()])
def test_records_with_no_shape_are_named_in_every_format(four_bays, tmp_path, ending, nothing):
    table = squares(area=[None, "B", "C", "D"], cell=[None, 2, 3, 4]).to_crs(3857)
    table = table.set_geometry([nothing, *table.geometry[1:3], nothing], crs=3857)
    mapped, told = loaded(four_bays, saved(table, tmp_path / f"blocks{ending}"))
    assert cells_by_area(mapped.inputs) == {"B": 2, "C": 3}
    assert "with no shape in the file: feature 1 and area D." in told


def test_a_point_among_polygons_is_named_unless_it_is_the_fisherys_own_marker(four_bays, tmp_path):
    table = squares()
    table = table.set_geometry([*table.geometry[:3], shapely.Point(25, -40)], crs=4326)
    path = saved(table, tmp_path / "blocks.gpkg")
    assert "as a point and not a polygon: area D." in loaded(four_bays, path)[1]
    assert loaded(with_areas(four_bays, table), path)[1] == ""


def test_a_shapefile_that_has_lost_its_last_shape_is_still_refused(four_bays, tmp_path):
    path = saved(squares(), tmp_path / "blocks.shp")
    path.write_bytes(path.read_bytes()[:-8])
    with pytest.raises(InputError, match="cut short"):
        loaded(four_bays, path)


def test_utf8_needs_no_cpg(four_bays):
    mapped, told = loaded(four_bays, AWKWARD / "map-utf8-no-cpg.zip", area="area", cell="cell")
    assert cells_by_area(mapped.inputs) == {"Baie Dorée": 1, "Ōtai": 2}
    assert "encoded" not in told


def encoded(folder, name, encoding, cpg=None, code_page=0, heading="area"):
    """Write a shapefile whose first area has this name, with this text in its .cpg and this byte in its .dbf."""
    table = squares(**{heading: [name, "B", "C", "D"]}, cell=[1, 2, 3, 4])
    path = saved(table, folder / "blocks.shp", encoding=encoding)
    path.with_suffix(".cpg").unlink(missing_ok=True)
    if cpg is not None:
        path.with_suffix(".cpg").write_text(cpg)
    dbf = path.with_suffix(".dbf").read_bytes()
    path.with_suffix(".dbf").write_bytes(dbf[:29] + bytes([code_page]) + dbf[30:])
    return path


@pytest.mark.parametrize(
    ("name", "encoding", "cpg", "code_page", "is_guessed"),
    [
        ("東京湾", "UTF-8", None, 0x57, False),
        ("Côte", "UTF-8", "1252", 0, False),
        ("Łeba", "CP1250", "1250", 0, False),
        ("Łeba", "CP1250", "ANSI 1250", 0, False),
        ("Залив", "CP1251", None, 0xC9, False),
        ("Café", "CP1252", None, 0, True),
        ("Cœur d’Alène", "CP1252", None, 0x57, True),
        ("Baie Dorée", "CP1252", "UTF-8", 0, True),
        ("Baie Dorée", "CP1252", "", 0, True),
        ("Baie Dorée", "CP1252", "System", 0, True),
        ("Bahía Süd", "CP850", None, 0, True),
    ],
)
def test_names_are_read_in_their_own_encoding(four_bays, tmp_path, name, encoding, cpg, code_page, is_guessed):
    mapped, told = loaded(four_bays, encoded(tmp_path, name, encoding, cpg, code_page))
    assert cells_by_area(mapped.inputs)[name] == 1
    assert (f"was guessed. If names such as {name!r}" in told) == is_guessed


@pytest.mark.parametrize("encoding", ["UTF-8", "CP1252"])
def test_headings_are_decoded_too(four_bays, tmp_path, encoding):
    mapped, told = loaded(four_bays, encoded(tmp_path, "A", encoding, heading="région"), area="région")
    assert (cells_by_area(mapped.inputs)["A"], told) == (1, "")


@pytest.mark.parametrize(("name", "encoding"), [("Залив", "CP1251"), ("Łeba", "CP1250"), ("東京湾", "CP932")])
def test_a_code_page_that_cannot_be_known_is_never_guessed_in_silence(four_bays, tmp_path, name, encoding):
    assert "in a .cpg file" in loaded(four_bays, encoded(tmp_path, name, encoding))[1]


def test_a_ring_that_touches_itself_has_a_hole(four_bays):
    (outline,) = outlines(loaded(four_bays, AWKWARD / "map-ring-touches.zip", area="area", cell="cell")[0])
    assert (outline.is_valid, len(outline.interiors), outline.area) == (True, 1, 14)


def with_ring(ring):
    """Return four areas in UTM zone 53S, of which B has this ring, in units of 10 km."""
    table = squares(134).to_crs(32753)
    outline = shapely.Polygon(1e4 * np.array(ring) + (5e5, 6e6))
    return table.set_geometry([table.geometry[0], outline, *table.geometry[2:]], crs=32753)


TOUCHING = {
    "a hole at a corner": ([(0, 0), (0, 4), (2, 4), (1, 2), (3, 2), (2, 4), (4, 4), (4, 0)], 14),
    "a notch to an edge": ([(0, 0), (0, 4), (1, 4), (2, 0), (3, 4), (4, 4), (4, 0)], 12),
    "two lobes": ([(0, 0), (0, 2), (2, 1), (4, 2), (4, 0), (2, 1)], 4),
    "a keyhole": ([(0, 0), (0, 4), (2, 4), (2, 3), (1, 3), (1, 1), (3, 1), (3, 3), (2, 3), (2, 4), (4, 4), (4, 0)], 12),
    "a spike": ([(0, 0), (0, 4), (2, 4), (2, 6), (2, 4), (4, 4), (4, 0)], 16),
}
CROSSING = {
    "a bow tie": [(0, 0), (4, 4), (4, 0), (0, 2)],
    "at a corner": [(0, 0), (0, 2), (2, 1), (5, 0), (5, 3), (2, 1)],
    "a loop inside": [(0, 0), (0, 4), (2, 4), (3, 2), (1, 2), (2, 4), (4, 4), (4, 0)],
    "beside a touch": [(0, 0), (0, 4), (2, 4), (1, 2), (3, 2), (2, 4), (4, 4), (4, -0.1), (4.1, 0)],
}


@pytest.mark.parametrize("ending", [".shp", ".gpkg", ".geojson"])
@pytest.mark.parametrize("kind", TOUCHING)
def test_rings_that_only_touch_keep_their_area(four_bays, tmp_path, ending, kind):
    ring, size = TOUCHING[kind]
    outline = outlines(loaded(four_bays, saved(with_ring(ring), tmp_path / f"blocks{ending}"))[0])[1]
    square_metres = abs(pyproj.Geod(ellps="WGS84").geometry_area_perimeter(outline)[0])
    assert (outline.is_valid, square_metres) == (True, pytest.approx(size * 1e8, rel=2e-3))


@pytest.mark.parametrize("kind", CROSSING)
def test_rings_that_cross_are_refused_by_name(four_bays, tmp_path, kind):
    with pytest.raises(InputError, match=r"\(area B\): its outline is not valid \(.*self-intersection"):
        loaded(four_bays, saved(with_ring(CROSSING[kind]), tmp_path / "blocks.shp"))


def test_a_fisherys_own_areas_may_touch_themselves(four_bays):
    table = squares()
    table = table.set_geometry([shapely.Polygon(np.add(TOUCHING["two lobes"][0], (16, -40))), *table.geometry[1:]])
    assert len(geometry_of(with_areas(four_bays, table)).cells[0].rings) == 2


def test_a_prj_may_give_its_axes_in_words(four_bays):
    (outline,) = outlines(loaded(four_bays, AWKWARD / "map-prj-axis-words.zip", area="area", cell="cell")[0])
    assert outline.bounds == pytest.approx((130, -66, 131, -65), abs=1e-4)


def with_axes(code, axes):
    return pyproj.CRS(code).to_wkt("WKT1_ESRI")[:-1] + f",{axes}]"


UTM = pyproj.CRS(32753)
PRJ = {
    "words": (
        3031,
        with_axes(3031, 'AXIS["Easting", "North along 90 deg East"], AXIS["Northing", "North along 0 deg"]'),
    ),
    "bare words": (3031, with_axes(3031, 'AXIS["X",North along 90 deg East],AXIS["Y",North along 0 deg]')),
    "quoted": (32753, with_axes(32753, 'AXIS["X","East"],AXIS["Y","North"]')),
    "latitude first": (4326, with_axes(4326, 'AXIS["Latitude",NORTH],AXIS["Longitude",EAST]')),
    "web mercator": (3857, pyproj.CRS(3857).to_wkt("WKT1_ESRI")),
    "with heights": (32753, pyproj.CRS("EPSG:32753+5773").to_wkt("WKT1_ESRI")),
    "arc/info": (
        32753,
        "Projection UTM\r\nZone 53\r\nDatum WGS84\r\nUnits METERS\r\nYshift 10000000\r\nParameters\r\n",
    ),
    "wkt 2": (3031, pyproj.CRS(3031).to_wkt(pretty=True)),
    "indented": (32753, "\ufeff\n " + UTM.to_wkt("WKT1_GDAL", pretty=True)),
    "a code": (32753, "EPSG:32753\n"),
}


@pytest.mark.parametrize("kind", PRJ)
def test_every_wording_of_a_prj_gives_the_same_place(four_bays, tmp_path, kind):
    code, text = PRJ[kind]
    path = saved(squares(134, -66).to_crs(code), tmp_path / "blocks.shp")
    path.with_suffix(".prj").write_bytes(text.encode())
    assert outlines(loaded(four_bays, path)[0])[0].bounds == pytest.approx((134, -66, 135, -65), abs=1e-4)
    assert path.with_suffix(".prj").read_bytes() == text.encode()


@pytest.mark.parametrize(
    "text", [b"", b"GEOGCS[nonsense", b"Projection UTM\nZone -53", b"\x00\x01\xff", b'LOCAL_CS["Plan"]']
)
def test_a_prj_that_cannot_be_read_is_named(four_bays, tmp_path, text):
    (tmp_path / "parts").mkdir()
    saved(squares(), tmp_path / "parts" / "blocks.shp").with_suffix(".prj").write_bytes(text)
    with pytest.raises(InputError, match=r"the coordinate system in blocks\.prj cannot be read"):
        loaded(four_bays, shutil.make_archive(tmp_path / "official", "zip", tmp_path / "parts"))


@pytest.mark.parametrize("columns", [{}, {"cell": "area"}])
def test_an_area_that_the_fishery_lacks_is_drawn_in_outline(four_bays, columns):
    mapped, told = loaded(four_bays, AWKWARD / "map-extra-area.geojson", area="area", **columns)
    assert cells_by_area(mapped.inputs) == {"1": 1, "2": 2, "3": 3, "4": 4, "5": None}
    assert "In no cell, so drawn in outline: area 5." in told
    assert ("the cell of the same number or name" in told) == (not columns)
    assert geometry_of(mapped).remarks[1] == "In no cell: area 5."


def test_a_mistyped_cell_is_named_beside_the_cell_that_it_leaves_bare(four_bays, tmp_path):
    told = loaded(four_bays, saved(squares(area=list("ABCD"), cell=[1, 2, 3, 9]), tmp_path / "blocks.gpkg"))[1]
    assert "outline: area D. The fishery has no cell 9." in told
    assert "marked below the map: cell 4." in told


def test_areas_are_matched_to_the_cells_names_too(four_bays, tmp_path):
    names = [row.name for row in four_bays.inputs.cells]
    path = saved(squares(area=[names[1].upper(), names[0], "Offshore", names[3]]), tmp_path / "blocks.gpkg")
    assert list(cells_by_area(loaded(four_bays, path)[0].inputs).values()) == [2, 1, None, 4]


def test_an_areas_number_is_not_taken_for_a_cell_where_the_fishery_knows_the_areas(four_bays, tmp_path):
    fishery = with_areas(four_bays, squares(area=[1, 2, 3, 7], cell=[4, 3, 2, 1]))
    path = saved(squares(area=[1, 2, 3, 4]), tmp_path / "blocks.gpkg")
    assert list(cells_by_area(loaded(fishery, path)[0].inputs).values()) == [4, 3, 2, None]


def test_far_areas_do_not_shrink_the_fishery_on_its_map(four_bays):
    table = squares(134, area=list("ABCD"), cell=[1, 2, 3, None])
    far = table.set_geometry([*table.geometry[:3], shapely.box(-60, 20, -20, 60)], crs=4326)
    near, ocean = (geometry_of(with_areas(four_bays, each)) for each in (table, far))
    assert (len(ocean.areas), bool(ocean.land)) == (3, True)
    assert ocean.bounds[2] - ocean.bounds[0] < near.bounds[2] - near.bounds[0]
    assert ocean.remarks == near.remarks

import json
import shutil
import zipfile

import geopandas
import pytest
import shapely
from shapely.geometry import shape

import whitsim
from tests.support.maps import cells_by_area, squares, with_areas
from whitsim.errors import InputError
from whitsim.files.maps import boundaries, gis_files
from whitsim.files.maps.boundaries import with_boundaries
from whitsim.files.maps.geometry import geometry_of


def saved(table, folder, ending):
    if ending == ".zip":
        (folder / "parts" / "inner").mkdir(parents=True)
        table.to_file(folder / "parts" / "inner" / "blocks.shp")
        shutil.make_archive(folder / "blocks", "zip", folder / "parts")
    else:
        table.to_file(folder / f"blocks{ending}")
    return folder / f"blocks{ending}"


def refusal(fishery, path, *columns):
    with pytest.raises(InputError) as error:
        with_boundaries(fishery.inputs, path, *columns)
    assert path.name in error.value.place
    return str(error.value)


@pytest.mark.parametrize("ending", [".shp", ".zip", ".gpkg", ".geojson"])
@pytest.mark.parametrize("system", [4326, 7844, 28353, 3107])
def test_every_format_and_coordinate_system_gives_the_same_areas(four_bays, tmp_path, ending, system):
    inputs = with_boundaries(four_bays.inputs, saved(squares(134).to_crs(system), tmp_path, ending))
    assert cells_by_area(inputs) == {"A": 1, "B": 2, "C": 3, "D": 4}
    first = shape(json.loads(inputs.areas)["features"][0]["geometry"])
    assert first.bounds == pytest.approx((134, -40, 135, -39), abs=1e-4)


def test_an_area_across_the_180th_meridian_stays_whole(four_bays, tmp_path):
    inputs = with_boundaries(four_bays.inputs, saved(squares(178.5).to_crs(2193), tmp_path, ".gpkg"))
    geometry = geometry_of(with_areas(four_bays, inputs.areas))
    assert [shapely.Polygon(cell.rings[0]).area for cell in geometry.cells] == pytest.approx([9540.5] * 4, rel=1e-3)


def test_areas_that_match_keep_their_cells_and_the_map_is_no_longer_schematic(tmp_path):
    whiting = whitsim.load()
    path = saved(squares(134, MFA=["07", "36", "27.0", "44B"]), tmp_path, ".shp")
    with pytest.warns(UserWarning, match="in outline: area 44B|marked below the map"):
        inputs = with_boundaries(whiting.inputs, path, "mfa")
    assert cells_by_area(inputs) == {"7": 12, "36": 11, "27": 3, "44B": None, "": 14}
    assert not geometry_of(with_areas(whiting, inputs.areas)).schematic


def test_a_layer_must_be_chosen_where_there_are_several(four_bays, tmp_path):
    squares().to_file(tmp_path / "two.gpkg", layer="old")
    squares(area=list("WXYZ"), cell=[4, 3, 2, 1]).to_file(tmp_path / "two.gpkg", layer="new")
    assert "choose old or new" in refusal(four_bays, tmp_path / "two.gpkg")
    assert cells_by_area(with_boundaries(four_bays.inputs, tmp_path / "two.gpkg", layer="new"))["W"] == 4


BOW_TIE = shapely.Polygon([(20, -40), (22, -38), (22, -40), (20, -38)])


@pytest.mark.parametrize(
    ("table", "columns", "words"),
    [
        (squares(area=list("ABCD"), cell=[6, 7, 8, 9]), (), "none of the fishery's cells: unknown cell 6"),
        (squares(area=["A", None, "C", "D"], cell=[1, 2, 3, 4]), (), "feature 2: it has nothing in the column area"),
        (squares(area=[9540.5] * 4, block=list("ABCD")), (), "say which column names the areas: area or block"),
        (squares(block=list("ABCD")), ("blok",), "did you mean 'block'?"),
        (squares(block=list("ABCD")), ("block",), "choose a column that gives their cells"),
        (squares().set_geometry(squares().boundary), (), "it has no polygons"),
        (squares().set_geometry([BOW_TIE] * 4, crs=4326), (), "(area A): its outline is not valid (self-intersection"),
        (squares().to_crs(3857).set_crs(4326, allow_override=True), (), "check its coordinate system"),
    ],
)
def test_unusable_contents_are_refused_with_the_cause(four_bays, tmp_path, table, columns, words):
    assert words in refusal(four_bays, saved(table, tmp_path, ".gpkg"), *columns)


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("ending", [".shp", ".zip", ".gpkg"])
def test_a_file_with_no_coordinate_system_is_refused(four_bays, tmp_path, ending):
    path = saved(squares().set_crs(None, allow_override=True), tmp_path, ending)
    assert "does not say which coordinate system" in refusal(four_bays, path)


@pytest.mark.parametrize("ending", [".shp", ".zip", ".gpkg", ".geojson"])
@pytest.mark.parametrize("kept", [0, 0.1, 0.6])
def test_a_file_cut_short_is_refused(four_bays, tmp_path, ending, kept):
    path = saved(squares(), tmp_path, ending)
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    assert any(words in refusal(four_bays, path) for words in ("damaged", "cut short"))


def test_a_shapefile_needs_its_other_parts_whole(four_bays, tmp_path):
    path = saved(squares(), tmp_path, ".shp")
    path.with_suffix(".prj").write_text("GEOGCS[nonsense")
    assert any(words in refusal(four_bays, path) for words in ("damaged", "coordinate system"))
    path.with_suffix(".dbf").unlink()
    assert "blocks.dbf is not with it" in refusal(four_bays, path)


def test_a_file_that_points_elsewhere_is_not_followed(four_bays, tmp_path):
    other = saved(squares(), tmp_path, ".shp")
    pointer = f"<OGRVRTDataSource><OGRVRTLayer name='blocks'><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>"
    for name in ("pointer.gpkg", "pointer.geojson", "pointer.shp"):
        (tmp_path / name).write_text(pointer + "</OGRVRTDataSource>")
        assert "not what its ending says" in refusal(four_bays, tmp_path / name)
    link = {"crs": {"type": "link", "properties": {"href": str(other.with_suffix(".prj"))}}}
    (tmp_path / "linked.geojson").write_text(json.dumps(json.loads(squares().to_json()) | link))
    assert "link, which is not followed" in refusal(four_bays, tmp_path / "linked.geojson")
    assert "no such file" in refusal(four_bays, tmp_path / "absent.shp")


def test_sizes_past_the_limits_are_refused(four_bays, tmp_path, monkeypatch):
    monkeypatch.setattr(boundaries, "MOST_FILE_BYTES", 100)
    assert "simplify them" in refusal(four_bays, saved(squares(), tmp_path, ".geojson"))
    monkeypatch.setattr(gis_files, "MOST_UNPACKED_BYTES", 10_000)
    with zipfile.ZipFile(tmp_path / "large.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("large.shp", bytes(20_000))
    assert "it holds over" in refusal(four_bays, tmp_path / "large.zip")


def test_schematic_areas_stay_schematic_through_a_gis(tmp_path):
    whiting = whitsim.load()
    table = geopandas.GeoDataFrame.from_features(json.loads(whiting.inputs.areas), crs=4326)
    inputs = with_boundaries(whiting.inputs, saved(table[:58].to_crs(3107), tmp_path, ".shp"))
    assert cells_by_area(inputs) == cells_by_area(whiting.inputs)
    assert geometry_of(with_areas(whiting, inputs.areas)).schematic

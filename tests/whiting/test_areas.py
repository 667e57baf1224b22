"""The baseline's schematic areas, against places whose positions are known."""

import json

import pytest
import shapely
from shapely.geometry import shape

import whitsim
from whitsim.files.maps.areas import coastline_file
from whitsim.whiting.areas import schematic_areas


@pytest.fixture(scope="module")
def areas():
    features = json.loads(whitsim.load().inputs.areas)["features"]
    return [(each["properties"], shape(each["geometry"])) for each in features]


def test_there_are_58_areas_that_do_not_overlap_and_a_marker(areas):
    *polygons, (last, marker) = areas
    assert [properties["area"] for properties, _ in polygons] == [str(number) for number in range(1, 59)]
    assert {properties["cell"] for properties, _ in polygons} == set(range(1, 14))
    assert all(properties["schematic"] for properties, _ in areas)
    water = shapely.union_all([outline for _, outline in polygons])
    assert water.area == pytest.approx(sum(outline.area for _, outline in polygons), rel=1e-5)
    assert (last["cell"], marker.geom_type, water.contains(marker)) == (14, "Point", False)


@pytest.mark.parametrize(
    ("longitude", "latitude", "found"),
    [
        pytest.param(138.4, -34.9, [("36", 11)], id="off Adelaide"),
        pytest.param(137.7, -33.15, [("21", 6)], id="off Whyalla"),
        pytest.param(137.7, -35.7, [("42", 8)], id="Nepean Bay, a later box"),
        pytest.param(138.6, -34.93, [], id="Adelaide"),
        pytest.param(137.2, -35.8, [], id="Kangaroo Island"),
    ],
)
def test_water_is_in_its_area_and_land_in_none(areas, longitude, latitude, found):
    place = shapely.Point(longitude, latitude)
    assert [(each["area"], each["cell"]) for each, outline in areas if outline.contains(place)] == found


def test_the_shipped_areas_are_those_that_a_rebuild_makes(areas):
    for feature, (properties, outline) in zip(json.loads(schematic_areas())["features"], areas, strict=True):
        assert feature["properties"] == properties
        assert shape(feature["geometry"]).symmetric_difference(outline).area < 1e-5


def test_the_coastline_has_its_licence_beside_it():
    assert "LESSER GENERAL PUBLIC LICENSE" in coastline_file().with_name("COPYING.LESSER").read_text()

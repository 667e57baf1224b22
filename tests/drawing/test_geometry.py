import numpy as np
import pyproj
import pytest
import shapely

from tests.support.cases import build, plain
from whitsim.drawing.map.geometry import EqualAreaProjection, tiles


@pytest.mark.parametrize(
    ("corners", "centre"),
    [([(129, -39), (141, -31)], (135, -35)), ([(176, 60), (-172, 70)], (-178, 65)), ([(-3, -1), (5, 1)], (1, 0))],
)
def test_the_projection_is_centred_on_the_fishery_and_agrees_with_proj(corners, centre):
    corners = np.array(corners, dtype=float)
    projection = EqualAreaProjection.about(corners)
    assert (projection.longitude, projection.latitude) == pytest.approx(centre)
    proj = pyproj.Proj(proj="laea", lon_0=centre[0], lat_0=centre[1], R=6371007, units="km")
    np.testing.assert_allclose(projection(corners), np.column_stack(proj(*corners.T)), atol=1e-6)


@pytest.mark.parametrize("count", [1, 7, 60])
def test_tiles_lie_apart_and_within_the_map(count):
    geometry = tiles(build(plain(cells=count, end="2000-12")).cells, "")
    squares = [shapely.Polygon(shape.rings[0]) for shape in geometry.cells]
    assert shapely.union_all(squares).area == pytest.approx(sum(each.area for each in squares))
    assert shapely.box(*geometry.core).covers(shapely.union_all(squares))

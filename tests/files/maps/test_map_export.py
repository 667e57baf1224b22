from concurrent.futures import ThreadPoolExecutor

import geopandas
import pytest

from tests.support.cases import build, plain, run
from tests.support.maps import cells_by_area, squares, with_areas
from whitsim.errors import InputError
from whitsim.evaluation.maps import shade_average
from whitsim.files.maps.boundaries import with_boundaries
from whitsim.files.maps.export import export_map
from whitsim.files.report.pictures import map_picture
from whitsim.model.variables import EFFORT


@pytest.fixture(scope="module")
def outcome():
    fishery = with_areas(build(plain(cells=4, end="2001-06")), squares(area=list("ABCD"), cell=[1, 1, 2, 3]))
    return run(fishery, {"kind": "effort", "factor": 0.5, "cells": [1]}, {"kind": "closure", "cells": [2]})


@pytest.mark.parametrize("ending", [".gpkg", ".geojson"])
def test_a_gis_reads_each_cell_in_each_year(outcome, tmp_path, ending):
    (tmp_path / f"out{ending}").write_text("older")
    export_map(outcome, tmp_path / f"out{ending}")
    table = geopandas.read_file(tmp_path / f"out{ending}")
    assert table.crs.to_epsg() == 4326
    assert table.cell.tolist() == [1, 2, 3, 4] * 2
    assert list(zip(table.fishing_year, table.months, strict=True)) == [(2000, 12)] * 4 + [(2001, 6)] * 4
    assert table.effort.tolist() == [3000, 0, 6000, 6000, 1500, 0, 3000, 3000]
    first = table[:4]
    assert first.effort_baseline.tolist() == [6000] * 4
    assert first.effort_change_percent.tolist() == [-50, -100, 0, 0]
    assert first.catch_rate_kg.isna().tolist() == [False, True, False, False]
    assert first.closure.tolist() == ["open", "closed", "open", "open"]
    assert (first.areas[0], first.geometry[0].bounds, first.geometry[3]) == ("A, B", (20, -40, 22, -39), None)
    with pytest.warns(UserWarning, match="no shape in the file|marked below the map: cell 4"):
        loaded = with_boundaries(outcome.fishery.inputs, tmp_path / f"out{ending}", "areas")
    assert cells_by_area(loaded) == {"A, B": 1, "C": 2, "D": 3}
    assert loaded.areas.count('"Feature"') == 3
    assert [path.name for path in tmp_path.iterdir()] == [f"out{ending}"]


def test_a_refused_export_writes_nothing(outcome, four_bays, tmp_path):
    for refused, name, words in (
        (outcome, "out.shp", "end the name in .gpkg"),
        (outcome, "absent/out.gpkg", "there is no folder"),
        (run(four_bays), "out.gpkg", "has no boundaries"),
        (run(with_areas(four_bays, "{")), "out.gpkg", "areas.geojson"),
    ):
        with pytest.raises(InputError, match=words):
            export_map(refused, tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("size", [(500, 400), (1801, 1103)])
def test_a_report_can_draw_the_map_in_another_thread(qapp, outcome, size):
    with ThreadPoolExecutor(1) as pool:
        shading = shade_average(outcome, EFFORT, range(2000, 2001), True)
        image = pool.submit(map_picture, outcome.fishery, outcome.strategy.name, shading, *size).result()
    assert (image.width(), image.height()) == size
    across = [image.pixelColor(x, int(0.33 * size[1])).name() for x in range(size[0])]
    # Brewer's colours for −50% and for no change, from west to east.
    assert across.index("#fdb863") < size[0] / 2 < across.index("#f7f7f7")

import math

import numpy as np
import pytest

from tests.support.cases import plain, run
from whitsim.evaluation.maps import CLOSED, OPEN, PARTLY_CLOSED, closures, on_shared_scale, shade, shade_average
from whitsim.model.variables import BIOMASS, CATCH_RATE, EFFORT, EGGS, VARIABLES


def effort(factor, **scope):
    return {"kind": "effort", "factor": factor, **scope}


def test_values_and_changes_are_by_cell_and_period():
    outcome = run(plain(cells=2), effort(0.75, cells=[2], **{"from": "2003-01"}))
    yearly = shade(outcome, EFFORT, "year", False)
    assert yearly.shown.tolist() == [[6000, 6000]] * 3 + [[6000, 4500]] * 2
    assert yearly.title(3) == "Effort (days a year), 2003"
    monthly = shade(outcome, EFFORT, "month", True)
    assert monthly.shown[35:37].tolist() == [[0, 0], [0, -25]]
    assert monthly.title(36) == "Effort (change from baseline), January 2003"
    assert monthly.scale.labels() == ["−30%", "−15%", "0", "+15%", "+30%"]
    assert shade_average(outcome, EFFORT, range(2002, 2004), False).shown.tolist() == [[6000, 5250]]


def test_a_value_that_does_not_exist_is_missing_and_not_zero():
    outcome = run(plain(cells=2), {"kind": "closure", "cells": [1]})
    for as_change in (False, True):
        assert np.isnan(shade(outcome, CATCH_RATE, "year", as_change).shown).tolist() == [[True, False]] * 5
    assert np.flatnonzero(~np.isnan(shade(outcome, EGGS, "month", False).shown[:12, 0])).tolist() == [2]


def test_a_hypothetical_cell_does_not_stretch_the_scale_and_is_named():
    case = plain(cells=2)
    case["cells"][1]["hypothetical"] = True
    case["recruitment"][1]["recruits"] = 1e8
    shading = shade(run(case), BIOMASS, "year", False)
    assert shading.shown[:, 0].max() <= shading.scale.ticks[-1] < 2 * shading.shown[:, 0].max()
    assert shading.remarks == ("Beyond the scale at times: cell 2 (hypothetical).",)
    assert shading.scale.labels()[-1].startswith("≥")


def test_a_fall_beyond_the_scale_is_named_too():
    case = plain(cells=2)
    case["cells"][1]["hypothetical"] = True
    shading = shade(run(case, effort(0.95, cells=[1]), effort(0.4, cells=[2])), EFFORT, "year", True)
    assert shading.shown[0] == pytest.approx([-5, -60])
    assert shading.remarks == ("Beyond the scale at times: cell 2 (hypothetical).",)
    assert shading.scale.labels() == ["≤ −5%", "−2.5%", "0", "+2.5%", "+5%"]


def test_maps_on_a_shared_scale_keep_their_values_and_name_only_the_cells_beyond_that_scale():
    case = plain(cells=2)
    case["cells"][1]["hypothetical"] = True
    runs = run(case, effort(0.95, cells=[1]), effort(0.4, cells=[2])), run(case, effort(0.2, cells=[1]))
    slight, deep = (shade_average(each, EFFORT, range(2002, 2004), True) for each in runs)
    assert slight.remarks == ("Beyond the scale: cell 2 (hypothetical).",)
    for shading in (shared := on_shared_scale([slight, deep])):
        assert shading.scale.labels() == ["−100%", "−50%", "0", "+50%", "+100%"]
        assert shading.remarks == ()
    assert shared[0].shown[0] == pytest.approx([-5, -60])


def test_a_huge_rise_does_not_make_a_total_loss_look_slight():
    shading = shade(run(plain(cells=2), effort(10, cells=[1]), effort(0, cells=[2])), EFFORT, "year", True)
    assert shading.shown[0].tolist() == [900, -100]
    assert shading.scale.shares(shading.shown[0]).tolist() == [1, 0]
    assert "cell 1" in shading.remarks[0]


def test_closed_means_to_every_fleet_for_the_whole_period():
    outcome = run(
        plain(cells=5),
        {"kind": "closure", "cells": [1], "months": [5]},
        {"kind": "closure", "cells": [2, 3], "sectors": ["commercial"]},
        effort(0, cells=[3], sectors=["recreational"]),
        effort(0.1, cells=[4]),
    )
    assert closures(outcome, "year")[0].tolist() == [PARTLY_CLOSED, PARTLY_CLOSED, CLOSED, OPEN, OPEN]
    assert closures(outcome, "month")[3:6, 0].tolist() == [OPEN, CLOSED, OPEN]


def test_an_average_is_closed_only_if_every_year_was():
    outcome = run(plain(), {"kind": "closure", "from": "2003-01"})
    spans = range(2000, 2003), range(2002, 2005), range(2003, 2005)
    assert [shade_average(outcome, EFFORT, each, False).closed.item() for each in spans] == [
        OPEN,
        PARTLY_CLOSED,
        CLOSED,
    ]


@pytest.mark.parametrize("variable", VARIABLES.values(), ids=list(VARIABLES))
@pytest.mark.parametrize("days", [0, 500])
def test_every_variable_has_a_scale_that_spans_it(variable, days):
    outcome = run(plain(effort={"line": days}, end="2002-02"), effort(0.5))
    for by in ("year", "month"):
        for as_change in (False, True):
            shading = shade(outcome, variable, by, as_change)
            low, *_, high = shading.scale.ticks
            assert math.isfinite(low)
            assert low < high < math.inf
            assert not ((shading.shown < low) | (shading.shown > high)).any()

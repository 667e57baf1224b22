import statistics
import timeit

import pytest

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.curves.report import curves
from whitsim.analysis.methods import FORM, SCALE
from whitsim.model.outcome import unchanged


@pytest.mark.parametrize("scale", SCALE.choices)
@pytest.mark.parametrize("form", FORM.choices)
def test_refitting_four_pieces(baseline, within_floors, form, scale):
    catch = DataColumn("Catch", unchanged(baseline).catch_t.sum(axis=1), step="month", times=baseline.calendar.months)
    times = timeit.repeat(lambda: curves(catch, None, form, scale, [1981, 1987.3, 1993]), number=1, repeat=51)
    within_floors(statistics.median(times), 0.07)

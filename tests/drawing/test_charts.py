from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from tests.support.findings import NAMES, array, scorecard
from whitsim.drawing.chart.lettering import Look, font
from whitsim.drawing.chart.painter import PlotPainter
from whitsim.drawing.colours import DARK, PALETTE, ramp
from whitsim.drawing.images import layer
from whitsim.presentation.plots import Axis, Guide, HeatMap, Marks, Plot, round_ticks

pytestmark = pytest.mark.usefixtures("qapp")


def painted(plot, width=600, height=300, on_screen=False):
    drawn = PlotPainter(plot, QRectF(0, 0, width, height), Look(font(11), on_screen=on_screen))
    image = layer(width, height, 1, drawn.paint)
    return drawn, lambda x, y: image.pixelColor(int(drawn.axes.x.place(x)), int(drawn.axes.y.place(y)))


@pytest.mark.parametrize(
    ("kind", "low", "high", "labels"),
    [
        ("number", 0, 0.3, "0.0|0.1|0.2|0.3"),
        ("number", -1100, 3100, "−1,000|0|1,000|2,000|3,000"),
        ("number", 0, 3e12, "0|1e+12|2e+12|3e+12"),
        ("percent", 0, 0.02, "0.0%|0.5%|1.0%|1.5%|2.0%"),
        ("year", 1989.9, 1992.2, "1990|1991|1992"),
        ("year", 1990, 1990.9, "Jan 1990|Apr 1990|Jul 1990|Oct 1990"),
    ],
)
def test_an_axis_has_round_steps(kind, low, high, labels):
    assert "|".join(round_ticks(Axis("", kind), low, high, 5).values()) == labels


def test_bars_stand_side_by_side_from_zero_or_lie_down():
    _, _, gains, ranking, _ = scorecard().plots
    _, colour = painted(gains)
    assert [colour(1.85, 0.2), colour(2.15, 0.1), colour(4.85, -0.05)] == [QColor(PALETTE[each]) for each in (0, 1, 0)]
    assert colour(2.15, 0.17).alpha() == colour(4.85, 0.05).alpha() == 0
    _, colour = painted(ranking)
    assert (colour(0.28, 2), colour(0.28, 3).alpha()) == (QColor(PALETTE[0]), 0)


def test_a_band_and_a_line_leave_a_gap_where_a_value_is_missing():
    x, y = np.arange(5.0), array(1.1, 1.1, np.nan, 1.1, 1.1)
    _, colour = painted(Plot("", Axis(""), Axis(""), [Marks("band", "", x, y + 1, y + 2), Marks("line", "", x, y)]))
    assert [[colour(at, up).alpha() > 0 for at in (0.5, 1.5, 3.5)] for up in (1.1, 2.7)] == [[True, False, True]] * 2


def test_a_diverging_heat_map_is_orange_below_zero_and_blank_with_no_value():
    _, colour = painted(scorecard().plots[4])
    assert [colour(3.3, 0.3).name(), colour(3.3, 2.3).name(), colour(2, 1).alpha()] == ["#b35806", "#542788", 0]


def test_shortened_names_stay_different_and_all_are_written(monkeypatch):
    names = [f"{gear}_{target}_species" for gear in ("handline", "haulnet", "gillnet") for target in ("any", "other")]
    written = []
    monkeypatch.setattr(Look, "write", lambda _, painter, x, top, words, anchor=0: written.append(words))
    for x, y in ((names, ["1"]), (["1"], names)):
        written.clear()
        values = np.zeros((len(y), len(x)))
        painted(HeatMap("", Axis("", categories=x), Axis("", categories=y), values, Axis("")), 180, 200)
        assert len({words for words in written if any(map(str.isalpha, words))}) == 6


@pytest.mark.parametrize("diverging", [False, True])
def test_the_ends_of_a_heat_maps_scale_stand_out_from_a_dark_ground(diverging):
    def luminance(colour):
        return np.dot([0.2126, 0.7152, 0.0722], ((np.array(colour.getRgbF()[:3]) + 0.055) / 1.055) ** 2.4)

    # WCAG's least contrast for graphics is 3 to 1.
    for end in ramp(array(0, 1), diverging, on_dark=True):
        assert (luminance(end) + 0.05) / (luminance(QColor(DARK.paper)) + 0.05) > 3


def test_labels_of_close_points_avoid_each_other():
    x, y = np.random.default_rng(0).normal(0, 0.02, (2, 6))
    marks = [Marks("points", "", x, y, labels=NAMES), Marks("rings", "", array(-1, 1), array(-1, 1))]
    drawn, _ = painted(Plot("", Axis(""), Axis(""), marks, [Guide("y", 0, "Limit")]))
    assert {words for _, words, _ in drawn.labels.written} == {*NAMES, "Limit"}
    assert not any(one[0].intersects(other[0]) for one, other in combinations(drawn.labels.written, 2))


@pytest.mark.parametrize("seed", range(60))
def test_any_values_are_drawn_inside_the_axes_at_any_size(seed):
    random = np.random.default_rng(seed)
    count = random.choice([0, 1, 2, 60])

    def values():
        drawn = random.choice([0, 1, 1e9]) + random.normal(size=count) * random.choice([0, 1e-12, 1, 1e15])
        return np.where(random.random(count) < 0.2, random.choice([np.nan, np.inf]), drawn)

    kinds = random.choice(["line", "dashes", "points", "rings", "bars", "band"], 2)
    marks = [Marks(kind, "", values(), values(), values() if kind == "band" else None) for kind in kinds]
    x, y = (Axis("A label", kind, from_zero=seed % 3 == 0) for kind in random.choice(["number", "year", "percent"], 2))
    drawn, _ = painted(Plot("", x, y, marks), *random.integers(30, 700, 2), on_screen=seed % 2)
    area = drawn.axes.area.adjusted(-0.5, -0.5, 0.5, 0.5)
    for series in drawn.series:
        assert all(area.contains(*point) for point in zip(series.x, series.y, strict=True) if np.isfinite(point).all())

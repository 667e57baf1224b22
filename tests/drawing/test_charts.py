"""Plots as they are drawn on paper by matplotlib and on screen by pyqtgraph. Most tests hold for both."""

import logging
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from html import unescape
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QApplication

from tests.support.findings import NAMES, array, scorecard
from whitsim.drawing.chart_layout import TextMetrics, names_across, names_down
from whitsim.drawing.colours import DARK, PALETTE, ramp
from whitsim.drawing.figures import plots_picture, row_image
from whitsim.gui.findings import PlotView
from whitsim.presentation.plots import Axis, ChartRow, Guide, HeatMap, Marks, Plot, round_ticks

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
WHITE = "#FFFFFF"


class Drawn:
    """A picture, the rectangle of its axes, the pixel of any values, and the box round each label."""

    def __init__(self, image, area, place_of, labels):
        self.image, self.area, self.place_of, self.labels = image, area, place_of, labels

    def colour(self, x, y):
        place = self.place_of(x, y)
        return self.image.pixelColor(int(place.x()), int(place.y())).name().upper()


@pytest.fixture
def on_paper(monkeypatch):
    figures, save = [], Figure.savefig
    monkeypatch.setattr(
        Figure, "savefig", lambda self, *rest, **named: figures.append(self) or save(self, *rest, **named)
    )

    def draw(plot, width=600, height=300):
        image = QImage.fromData(row_image(ChartRow([plot], max(height, 200)), max(width, 200), dots_per_pixel=1))
        axes = figures[-1].axes[0]

        def rectangle(box):
            return QRectF(box.x0, image.height() - box.y1, box.width, box.height)

        def place_of(x, y):
            across, up = axes.transData.transform((x, y))
            return QPointF(across, image.height() - up)

        labels = {text.get_text(): rectangle(text.get_window_extent()) for text in axes.texts}
        return Drawn(image, rectangle(axes.bbox), place_of, labels)

    return draw


@pytest.fixture
def on_screen(qtbot):
    view = PlotView()
    qtbot.addWidget(view)
    view.show()

    def draw(plot, width=600, height=300):
        view.resize(width, height)
        view.show_plot(plot)
        QApplication.processEvents()
        labels = {item.text(): item.sceneBoundingRect() for item in view.canvas.pools["text"] if item.isVisible()}
        area = view.canvas.box.sceneBoundingRect().translated(view.canvas.pos())
        return Drawn(view.grab().toImage(), area, view.place_of, labels)

    return draw


@pytest.fixture(params=["on_paper", "on_screen"])
def draw(request):
    return request.getfixturevalue(request.param)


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


def test_bars_stand_side_by_side_from_zero_or_lie_down(draw):
    _, _, gains, ranking, _ = scorecard().plots
    colour = draw(gains).colour
    assert [colour(1.9, 0.2), colour(2.15, 0.1), colour(4.9, -0.05)] == [PALETTE[each] for each in (0, 1, 0)]
    assert colour(2.15, 0.17) == colour(4.9, 0.07) == WHITE
    colour = draw(ranking).colour
    assert (colour(0.28, 2), colour(0.28, 3)) == (PALETTE[0], WHITE)


def test_an_error_bar_runs_between_its_ends_even_if_the_point_is_outside_them(draw):
    marks = [Marks("points", "", array(1), array(1), errors=(array(3), array(7)))]
    drawn = draw(Plot("", Axis(""), Axis("", from_zero=True), marks))
    assert [drawn.colour(1, up) != WHITE for up in (2.7, 3.3, 6.7, 7.3)] == [False, True, True, False]


def test_a_band_and_a_line_leave_a_gap_where_a_value_is_missing(draw):
    x, y = np.arange(5.0), array(1.1, 1.1, np.nan, 1.1, 1.1)
    colour = draw(Plot("", Axis(""), Axis(""), [Marks("band", "", x, y + 1, y + 2), Marks("line", "", x, y)])).colour
    assert [[colour(at, up) != WHITE for at in (0.5, 1.5, 3.5)] for up in (1.1, 2.7)] == [[True, False, True]] * 2


def test_a_diverging_heat_map_is_orange_below_zero_and_blank_with_no_value(draw):
    drawn = draw(scorecard().plots[4])
    assert [drawn.colour(3.3, 0.3), drawn.colour(3.3, 2.3), drawn.colour(2, 1)] == ["#B35806", "#542788", WHITE]
    assert {"−50.0%", "50.0%", "4.0%"} < set(drawn.labels)


def test_nothing_of_one_plot_is_left_in_the_next(on_screen):
    plots = scorecard().plots
    first = [on_screen(plot).image for plot in plots]
    assert [on_screen(plot).image for plot in plots[::-1]] == first[::-1]


def test_a_long_legend_leaves_room_for_the_plot(draw):
    x = np.arange(3.0)
    lines = [
        Marks("line", f"A strategy with a long name, number {each}", x, each * x, colour=each) for each in range(18)
    ]
    assert draw(Plot("", Axis(""), Axis(""), lines), 420, 240).area.height() > 140


def test_shortened_names_stay_different_and_all_are_written():
    names = [f"{gear}_{target}_species" for gear in ("handline", "haulnet", "gillnet") for target in ("any", "other")]
    font = TextMetrics(lambda text: 6 * len(text), 13)
    for written in (names_down(names, 180, 160, font), names_across(names, 120, 200, font)[0]):
        assert len(set(written.values())) == 6
        assert max(map(len, written.values())) < min(map(len, names))


@pytest.mark.parametrize("diverging", [False, True])
def test_the_ends_of_a_heat_maps_scale_stand_out_from_a_dark_ground(diverging):
    def luminance(colour):
        return np.dot([0.2126, 0.7152, 0.0722], ((np.array(QColor(colour).getRgbF()[:3]) + 0.055) / 1.055) ** 2.4)

    # WCAG's least contrast for graphics is 3 to 1.
    for end in ramp(array(0, 1), diverging, on_dark=True):
        assert (luminance(end) + 0.05) / (luminance(DARK.paper) + 0.05) > 3


def test_labels_of_close_points_avoid_each_other(draw):
    x, y = np.random.default_rng(0).normal(0, 0.02, (2, 6))
    marks = [Marks("points", "", x, y, labels=NAMES), Marks("rings", "", array(-1, 1), array(-1, 1))]
    labels = draw(Plot("", Axis(""), Axis(""), marks, [Guide("y", 0, "Limit")])).labels
    assert set(labels) == {*NAMES, "Limit"}
    assert not any(one.intersects(other) for one, other in combinations(labels.values(), 2))


@pytest.mark.parametrize("seed", range(60))
def test_any_values_are_drawn_inside_the_axes_at_any_size(request, seed):
    random = np.random.default_rng(seed)
    count = random.choice([0, 1, 2, 60])

    def values():
        drawn = random.choice([0, 1, 1e9]) + random.normal(size=count) * random.choice([0, 1e-12, 1, 1e15])
        return np.where(random.random(count) < 0.2, random.choice([np.nan, np.inf]), drawn)

    kinds = random.choice(["line", "dashes", "points", "rings", "bars", "band"], 2)
    series = [Marks(kind, "", values(), values(), values() if kind == "band" else None) for kind in kinds]
    x, y = (Axis("A label", kind, from_zero=seed % 3 == 0) for kind in random.choice(["number", "year", "percent"], 2))
    draw = request.getfixturevalue("on_screen" if seed % 2 else "on_paper")
    drawn = draw(Plot("", x, y, series), *random.integers(30, 700, 2).tolist())
    area = drawn.area.adjusted(-0.5, -0.5, 0.5, 0.5)
    for marks in series:
        points = [point for point in zip(marks.x, marks.y, strict=True) if np.isfinite(point).all()]
        assert all(area.contains(drawn.place_of(*point)) for point in points)


def awkward_plots(text):
    named = Axis(text, categories=[text, "b"])
    marks = [Marks("points", text, array(0, 1), array(1, 2), labels=[text, ""])]
    return [
        Plot(text, named, Axis(text), marks, [Guide("y", 1.5, text)]),
        HeatMap(text, named, named, np.eye(2), Axis(text)),
    ]


def test_users_text_is_never_taken_for_a_formula_or_markup(qtbot):
    text = "_$x^$ <b>{a}"
    drawing = plots_picture(awkward_plots(text), text, ".svg").decode()
    assert [unescape(each) for each in re.findall(r">([^<]*)</text>", drawing)].count(text) == 14
    view = PlotView()
    qtbot.addWidget(view)
    view.show_plot(awkward_plots(text)[0])
    assert view.left_axis.label.toPlainText() == text
    assert "<b>" not in view.legend.text()


def test_other_scripts_are_drawn_without_a_warning(caplog):
    with caplog.at_level(logging.WARNING):
        drawing = plots_picture(awkward_plots("Κύμα 漁獲 \U0010fffd\t\x07"), "", ".svg").decode()
    assert "Κύμα" in drawing
    assert not caplog.records


def test_threads_draw_alike_and_leave_a_scripts_own_settings_alone():
    row = ChartRow(scorecard().plots[:1])
    alone = row_image(row, 400, 1)
    with matplotlib.rc_context({"font.size": 30, "axes.facecolor": "black"}), ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda _: row_image(row, 400, 1), range(3))) == [alone] * 3
        assert matplotlib.rcParams["font.size"] == 30


def test_the_window_loads_no_matplotlib_and_paper_no_qt():
    for module, unwanted in (("gui.findings", {"matplotlib"}), ("drawing.figures", {"PySide6", "matplotlib.pyplot"})):
        check = f"import sys, whitsim.{module}; assert not {unwanted} & set(sys.modules)"
        subprocess.run([sys.executable, "-c", check], check=True)

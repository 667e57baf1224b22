"""Plots on paper and in saved pictures, drawn by matplotlib, in light colours whatever the window's are.

Importing this module imports matplotlib, so import it only when a picture is asked for. It uses neither pyplot nor Qt,
and any thread may call it. Sizes are in pixels, at 96 to the inch.
"""

import logging
import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from io import BytesIO
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axis import Axis as FigureAxis
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.figure import Figure, SubFigure
from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from whitsim.drawing.chart_layout import (
    BAND_OPACITY,
    LabelPlacer,
    MarkStyle,
    TextMetrics,
    arrange_marks,
    back_to_front,
    heat_values,
    legend_entries,
    lone_points,
    names_across,
    names_down,
    obstacles_of,
    value_axis,
)
from whitsim.drawing.colours import LIGHT, ramp_stops
from whitsim.presentation.plots import (
    Axis,
    ChartRow,
    HeatMap,
    Marks,
    Plot,
    axis_range,
    heat_range,
    is_horizontal,
    paper_height,
    ticks_every,
)

_DPI = 96
_POINTS = 72 / _DPI
"""matplotlib measures lines and letters in points, of which a pixel is this many."""
_FAMILIES = ("Arial", "Liberation Sans", "Helvetica", "DejaVu Sans")
_PICTURE_WIDTH, _PICTURE_MARGIN, _PICTURE_LETTERS, _PICTURE_DENSITY = 792, 12, 14, 2.5
_SETTINGS = {
    # Users' text is never taken for a formula, and it stays text in an SVG file.
    "text.parse_math": False,
    "svg.fonttype": "none",
    # Without hinting, text measures the same at any resolution.
    "text.hinting": "no_hinting",
    "text.color": LIGHT.ink,
    "figure.titleweight": "bold",
    "figure.titlesize": "medium",
    "axes.labelcolor": LIGHT.ink,
    "axes.edgecolor": LIGHT.muted,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.spines.left": False,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "grid.color": "#E3E3E3",
    "grid.linewidth": 0.6,
    "xtick.color": LIGHT.muted,
    "xtick.major.size": 2.5,
    "xtick.major.width": 0.6,
    "xtick.major.pad": 2,
    "ytick.color": LIGHT.muted,
    "ytick.major.size": 0,
    "legend.frameon": False,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0.2,
    "legend.labelspacing": 0.3,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.5,
    "lines.solid_capstyle": "butt",
    # Agg draws a very long line slowly, or not at all, unless it is taken in pieces.
    "agg.path.chunksize": 2000,
}
_LOCK = threading.Lock()
"""matplotlib's settings are global, so one picture is drawn at a time, and they are put back after each."""


def row_image(row: ChartRow, width: float, dots_per_pixel: float = 3, ending: str = ".png") -> bytes:
    """Draw a row of plots for a page, as a ".png" or ".svg" file. Titles and legends add to the row's height."""
    return _render([row], "", width, ending, letter_size=11, margin=3, density=dots_per_pixel)


def plots_picture(plots: Sequence[Plot | HeatMap], caption: str, ending: str) -> bytes:
    """Draw plots one under another, as a ".png" or ".svg" file, over a caption that says what they must not lose."""
    rows = [ChartRow([plot], paper_height(plot) + 130) for plot in plots]
    return _render(rows, caption, _PICTURE_WIDTH, ending, _PICTURE_LETTERS, _PICTURE_MARGIN, _PICTURE_DENSITY)


def _render(
    rows: Sequence[ChartRow], caption: str, width: float, ending: str, letter_size: int, margin: int, density: float
) -> bytes:
    with _LOCK, _quiet_font_search():
        fonts = _Fonts()
        rows = [replace(row, plots=[fonts.printable_plot(plot) for plot in row.plots]) for row in rows]
        paragraphs = [fonts.printable(line) for line in caption.splitlines()]
        settings = {**_SETTINGS, "font.family": fonts.families, "font.size": letter_size * _POINTS}
        with matplotlib.style.context(["default", settings]):
            content = BytesIO()
            figure = _lay_out(rows, paragraphs, width, margin)
            figure.savefig(content, format=ending.removeprefix("."), dpi=_DPI * density)
            return content.getvalue()


@contextmanager
def _quiet_font_search() -> Iterator[None]:
    """Keep matplotlib from logging that a fallback font has no bold, which a user can do nothing about."""
    logger = logging.getLogger("matplotlib.font_manager")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)


class _Fonts:
    """Collects the font families that a picture's text needs, from those on this system."""

    def __init__(self) -> None:
        installed = {font.name for font in fontManager.ttflist}
        self.families = [name for name in _FAMILIES if name in installed]

    def printable(self, text: str) -> str:
        """Put text on one line, with a box for any letter that no font has, which matplotlib would warn of."""
        text = " ".join(text.split())
        for letter in set(text):
            family = _family_with(letter)
            if family is None:
                text = text.replace(letter, "□")
            elif family not in self.families:
                self.families.append(family)
        return text

    def printable_plot(self, plot: Plot | HeatMap) -> Plot | HeatMap:
        text = self.printable

        def axis(given: Axis) -> Axis:
            return replace(given, label=text(given.label), categories=list(map(text, given.categories)))

        plot = replace(plot, title=text(plot.title), x=axis(plot.x), y=axis(plot.y))
        if isinstance(plot, HeatMap):
            return replace(plot, scale=axis(plot.scale))
        marks = [replace(each, name=text(each.name), labels=list(map(text, each.labels))) for each in plot.marks]
        return replace(plot, marks=marks, guides=[replace(each, label=text(each.label)) for each in plot.guides])


@cache
def _family_with(letter: str) -> str | None:
    """Find a font family that has this letter, trying the usual ones first."""
    if letter.isascii():
        return _FAMILIES[-1] if letter.isprintable() else None
    # matplotlib's own font of last resort has a placeholder for every letter.
    installed = {font.name for font in fontManager.ttflist if font.weight == 400 and "Last Resort" not in font.name}
    for name in sorted(installed, key=lambda name: (name not in _FAMILIES, "Sans" not in name, name)):
        try:
            if get_font(findfont(FontProperties(family=[name]))).get_char_index(ord(letter)):
                return name
        except (OSError, RuntimeError):  # The font has been removed, or cannot be read.
            continue
    return None


def _metrics(weight: str = "normal", size: str = "medium") -> TextMetrics:
    font, renderer = FontProperties(weight=weight, size=size), RendererAgg(1, 1, _DPI)  # type: ignore[no-untyped-call]

    @cache
    def width(text: str) -> float:
        return float(renderer.get_text_width_height_descent(text, font, False)[0])  # type: ignore[no-untyped-call]

    return TextMetrics(width, 1.25 * font.get_size_in_points() / _POINTS)


def _lay_out(rows: Sequence[ChartRow], caption: Sequence[str], width: float, margin: int) -> Figure:
    """Lay the figure out twice, since names and labels can be fitted only when the size of each plot is known."""
    layout = ConstrainedLayoutEngine(w_pad=margin / _DPI, h_pad=max(margin / 3, 2) / _DPI, hspace=0, wspace=0.02)
    figure, font, small = Figure(dpi=_DPI, layout=layout), _metrics(), _metrics(size="small")
    FigureCanvasAgg(figure)
    lines = [line for paragraph in caption for line in small.wrap(paragraph, width - 2 * margin)]
    grid = figure.add_gridspec(len(rows) + bool(lines), 1)
    panels, heights = [], []
    for index, row in enumerate(rows):
        added, height = _add_row(figure.add_subfigure(grid[index]), row, width - 2 * margin, margin, font)
        panels += added
        heights.append(height + margin)
    if lines:
        foot = figure.add_subfigure(grid[-1])
        foot.text(margin / width, 1, "\n".join(lines), va="top", size="small", color=LIGHT.muted, linespacing=1.2)
        heights.append(1.05 * small.line_height * len(lines) + margin)
    grid.set_height_ratios(heights)
    figure.set_size_inches(width / _DPI, math.ceil(sum(heights)) / _DPI)
    layout.execute(figure)
    for panel in panels:
        panel.fit_axes(panel.axes.bbox.width, panel.axes.bbox.height)
    layout.execute(figure)
    figure.set_layout_engine(None)
    for panel in panels:
        panel.write_labels()
    return figure


def _add_row(
    area: SubFigure, row: ChartRow, width: float, margin: int, font: TextMetrics
) -> tuple[list["_Panel"], float]:
    """Add each plot under its title and over its legend, and give the panels with the height of the whole row."""
    each_width, bold = (width + 12) / len(row.plots) - 12, _metrics("bold")
    titles = [bold.wrap(plot.title, each_width - 6) for plot in row.plots]
    title_lines = max(map(len, titles))
    parts = area.subfigures(1, len(row.plots), squeeze=False)[0]
    for part, title in zip(parts, titles, strict=True):
        # Shorter titles are padded, so that the plots of a row line up.
        text = "\n".join(title + [" "] * (title_lines - len(title)))
        part.suptitle(text, x=margin / each_width, ha="left")
    panels = [_Panel(part, plot, each_width, row.height, font) for part, plot in zip(parts, row.plots, strict=True)]
    entries = [legend_entries(plot) for plot in row.plots]
    looks = [[(name, marks.kind, marks.colour) for name, named in each.items() for marks in named] for each in entries]
    if looks.count(looks[0]) == len(looks):
        legend_height = _add_legend(area, entries[0], width, font)
    else:
        legend_height = max(
            _add_legend(part, each, each_width, font) for part, each in zip(parts, entries, strict=True)
        )
    return panels, row.height + bold.line_height * title_lines + legend_height + 8


def _add_legend(area: SubFigure, entries: dict[str, list[Marks]], width: float, font: TextMetrics) -> float:
    """Add a legend in as many columns as fit, and give its height."""
    if not entries:
        return 0
    sample_width = 3.3 * font.line_height
    names = font.shorten_all(list(entries), width - sample_width)
    widths = np.array([font.width(name) + sample_width for name in names])
    columns = len(names)
    while columns > 1 and sum(column.max() for column in np.array_split(widths, columns)) > width:
        columns -= 1
    samples: list[Any] = [tuple(map(_legend_sample, named)) for named in entries.values()]
    legend = area.legend(samples, ["-"] * len(names), loc="outside lower left", ncols=columns)
    # The names are set afterwards, since matplotlib before 3.10 leaves out any that starts with an underscore.
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(name)
    return math.ceil(len(names) / columns) * font.line_height + 6


def _legend_sample(marks: Marks) -> Artist:
    if marks.kind in ("band", "bars"):
        return Patch(facecolor=MarkStyle.of(marks).colour, alpha=BAND_OPACITY if marks.kind == "band" else 1)
    return Line2D([], [], **_line_properties(marks))


def _line_properties(marks: Marks) -> dict[str, Any]:
    """Give the properties of the Line2D that draws a line, or points with no line between them."""
    style = MarkStyle.of(marks)
    if marks.kind in ("line", "dashes"):
        return {"color": style.colour, "linestyle": style.dash, "linewidth": style.line_width * _POINTS}
    colour, is_ring = to_rgba(style.colour, style.point_opacity), marks.kind == "rings"
    return {
        "linestyle": "none",
        "marker": "s" if style.square else "o",
        "markersize": style.point_size * _POINTS,
        "markerfacecolor": "none" if is_ring else colour,
        "markeredgecolor": colour,
        "markeredgewidth": 1 if is_ring else 0,
    }


class _Panel:
    """One plot or heat map on a pair of matplotlib axes, in a room of about this width and height."""

    def __init__(self, area: SubFigure, plot: Plot | HeatMap, width: float, height: float, font: TextMetrics) -> None:
        self.axes, self._plot, self._room, self._font = area.add_subplot(), plot, (width, height), font
        self._series: list[Marks] = []
        self._colour_bar: FigureAxis | None = None
        if isinstance(plot, HeatMap):
            self._draw_heat_map(area, plot)
        else:
            self._draw_plot(plot)
        self.axes.set_xlim(axis_range(plot, "x"))
        self.axes.set_ylim(axis_range(plot, "y"))
        # Categories read from the top down, as a table's rows do.
        self.axes.yaxis.set_inverted(bool(plot.y.categories))
        self.fit_axes((0.65 if plot.y.categories else 0.85) * width, height - 3 * font.line_height)

    def _draw_heat_map(self, area: SubFigure, heat: HeatMap) -> None:
        (rows, columns), (low, high) = heat.values.shape, heat_range(heat)
        squares = self.axes.pcolormesh(
            np.arange(columns + 1) - 0.5,
            np.arange(rows + 1) - 0.5,
            np.ma.masked_invalid(heat.values),
            cmap=LinearSegmentedColormap.from_list("scale", list(ramp_stops(heat.diverging))),
            vmin=low,
            vmax=high,
            edgecolors=LIGHT.paper if max(rows, columns) <= 25 else "none",
            linewidth=0.5,
        )
        self.axes.spines["bottom"].set_visible(False)
        bar = area.colorbar(squares, pad=0.015, aspect=18)
        bar.ax.spines["outline"].set_visible(False)
        self._colour_bar = bar.ax.yaxis

    def _draw_plot(self, plot: Plot) -> None:
        axes, horizontal = self.axes, is_horizontal(plot)
        self._series, thickness = arrange_marks(plot)
        for depth, marks in enumerate(back_to_front(self._series), 2):
            self._draw_marks(marks, thickness, horizontal, depth)
        across = {"x": axes.axvline, "y": axes.axhline}
        for guide in plot.guides:
            if math.isfinite(guide.value):
                across[guide.axis](
                    guide.value, color=LIGHT.ink, linewidth=0.7, dashes=(4, 2), zorder=len(plot.marks) + 2
                )
        if which := value_axis(plot):
            axes.grid(axis=which)
            low, high = axis_range(plot, which)
            if low < 0 < high:
                across[which](0, color=LIGHT.muted, linewidth=0.6, zorder=1)

    def _draw_marks(self, marks: Marks, thickness: float, horizontal: bool, depth: int) -> None:
        axes, colour = self.axes, MarkStyle.of(marks).colour
        places, values = (marks.y, marks.x) if horizontal else (marks.x, marks.y)
        if marks.kind == "band" and marks.upper is not None:
            axes.fill_between(marks.x, marks.y, marks.upper, facecolor=colour, alpha=BAND_OPACITY, zorder=depth)
        elif marks.kind == "bars":
            known = np.isfinite(places + values)
            # The edge keeps a bar in sight when it is thinner than a dot.
            draw_bars = axes.barh if horizontal else axes.bar
            draw_bars(
                places[known], values[known], thickness, color=colour, ec=colour, lw=0.2, snap=False, zorder=depth
            )
        else:
            # The axes take in all that is drawn, and a point at their very edge should not be cut in half.
            axes.plot(marks.x, marks.y, zorder=depth, clip_on=False, in_layout=False, **_line_properties(marks))
        if marks.kind in ("line", "dashes"):
            axes.plot(*lone_points(marks.x, marks.y), "o", color=colour, markersize=3, zorder=depth)
        if marks.errors:
            low, high = marks.errors
            middles, halves = (low + high) / 2, abs(high - low) / 2
            where: dict[str, Any] = (
                {"x": middles, "y": places, "xerr": halves}
                if horizontal
                else {"x": places, "y": middles, "yerr": halves}
            )
            ink = LIGHT.ink if marks.kind == "bars" else colour
            axes.errorbar(**where, fmt="none", ecolor=ink, elinewidth=0.75, capsize=2, capthick=0.75, zorder=depth)

    def fit_axes(self, width: float, height: float) -> None:
        """Choose the titles and ticks for a plotting area of this size."""
        plot, axes, font, (room_width, room_height) = self._plot, self.axes, self._font, self._room
        upright_room = height + font.line_height / 2
        axes.set_xlabel(font.title(plot.x.label, width))
        axes.set_ylabel(font.title(plot.y.label, upright_room))
        if plot.x.categories:
            names, angle = names_across(plot.x.categories, width, room_height, font)
            turned: dict[str, Any] = (
                {"ha": "right", "va": "center" if angle == 90 else "top"} if angle else {"ha": "center", "va": "top"}
            )
            axes.set_xticks(list(names), list(names.values()), rotation=angle, rotation_mode="anchor", **turned)
        else:
            self._set_ticks(axes.xaxis, plot.x, width, lambda text: font.width(text) + 24)
        if plot.y.categories:
            names = names_down(plot.y.categories, room_width, height, font)
            axes.set_yticks(list(names), list(names.values()))
        else:
            self._set_ticks(axes.yaxis, plot.y, height, lambda _: 1.5 * font.line_height)
        if isinstance(plot, HeatMap) and self._colour_bar:
            self._colour_bar.set_label_text(font.title(plot.scale.label, upright_room))
            self._set_ticks(self._colour_bar, plot.scale, height, lambda _: 2 * font.line_height)

    def _set_ticks(self, drawn: FigureAxis, axis: Axis, length: float, room_for: Callable[[str], float]) -> None:
        """Take the finest of matplotlib's round steps at which the labels have room."""
        low, high = sorted(drawn.get_view_interval())
        for most in (9, 6, 4, 3):
            first, second, *_ = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(0, high - low)
            ticks = ticks_every(second - first, axis, low, high)
            if sum(map(room_for, ticks.values())) <= length:
                break
        drawn.set_ticks(list(ticks), list(ticks.values()))

    def write_labels(self) -> None:
        """Write a heat map's values, or the labels of a plot's points and guides."""
        plot, axes, (width, height) = self._plot, self.axes, self.axes.bbox.size
        centred: dict[str, Any] = {"ha": "center", "va": "center_baseline", "zorder": 1000}
        if isinstance(plot, HeatMap):
            for column, row, text, ink in heat_values(plot, width, height, self._font):
                axes.text(column, row, text, color=ink, **centred)
            return
        placer = LabelPlacer((width, height), axes.get_xlim(), axes.get_ylim(), self._font)
        backing = {"facecolor": LIGHT.paper, "alpha": 0.6, "linewidth": 0, "pad": 0.5}
        for label in placer.place(plot.guides, self._series, obstacles_of(self._series, is_horizontal(plot))):
            x, y = label.centre
            box = backing if label.backed else None
            axes.text(x / width, 1 - y / height, label.text, transform=axes.transAxes, bbox=box, **centred)
            if label.leader is not None:
                xs, ys = label.leader.T
                axes.plot(xs / width, 1 - ys / height, transform=axes.transAxes, color=LIGHT.muted, linewidth=0.5)

"""The choices that a plot needs and that neither matplotlib nor pyqtgraph makes, so that paper and screen agree.

They are the look of each series, the order in which series are drawn, how long names fit an axis, and where labels go.
Sizes are in pixels, at 96 to the inch, and nothing here imports either library.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from whitsim.arrays import Floats
from whitsim.drawing.colours import colour_of, ink_on, palette_cycle, ramp
from whitsim.presentation.plots import (
    Guide,
    HeatMap,
    Marks,
    Plot,
    bar_width,
    heat_column,
    heat_range,
    is_horizontal,
    is_sequence,
)
from whitsim.presentation.tables import ColumnFormat

BAND_OPACITY = 0.2
_BACK_TO_FRONT = ("band", "bars", "points", "rings", "dashes", "line")
_DASHES = ("solid", "dashed", "dotted", "dashdot")
_FEW_POINTS, _MANY_POINTS, _LONG_LINE = 40, 1500, 150
_SLANT, _MOST_NAME_LINES = 35, 3
_TIGHTEST = 0.8
"""The least step from one name on an axis to the next, as a share of a line's height."""
_LABEL_GAP, _WIDEST_LABEL, _MOST_LABELS = 7, 190, 80
_DIRECTIONS = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1))
_LINE_STEP, _MOST_SAMPLES, _LINE_WEIGHT = 3, 5000, 0.1
"""A line is taken as points this many pixels apart, and hiding one costs this share of hiding a plotted point."""

Range = tuple[float, float]


@dataclass(frozen=True)
class MarkStyle:
    """How one series is drawn. Colours that come round again in the palette get another dash or shape."""

    colour: str
    dash: str
    line_width: float
    point_size: float
    point_opacity: float
    square: bool

    @classmethod
    def of(cls, marks: Marks, dark: bool = False) -> "MarkStyle":
        count, cycle = len(marks.x), palette_cycle(marks.colour)
        dash = _DASHES[(cycle + (marks.kind == "dashes")) % len(_DASHES)]
        # Grey and the first colour are wider, so that a baseline and a strategy show beneath a line that follows them.
        width = {None: 2.8, 0: 2.0}.get(marks.colour, 1.5) if dash == "solid" else 1.5
        # Points are smaller and fainter as they grow in number.
        size, opacity = (7.0, 1.0) if count <= _FEW_POINTS else (4.6, 0.8) if count <= _MANY_POINTS else (3.2, 0.5)
        width = 1.2 if count > _LONG_LINE else width
        return cls(colour_of(marks.colour, dark), dash, width, size, opacity, square=cycle % 2 == 1)


def arrange_marks(plot: Plot) -> tuple[list[Marks], float]:
    """Give the series as they are drawn, and the thickness of one bar in the axis's units.

    Infinite values become gaps. Bars are moved to stand side by side if some would otherwise hide others.
    """
    side = "y" if is_horizontal(plot) else "x"
    bars = [marks for marks in plot.marks if marks.kind == "bars"]
    places = np.concatenate([[], *(marks.y if side == "y" else marks.x for marks in bars)])
    abreast = len(bars) if len(np.unique(places)) < len(places) else 1
    thickness = bar_width(plot) / abreast
    arranged = []
    for marks in plot.marks:
        shift = thickness * (bars.index(marks) - (abreast - 1) / 2) if abreast > 1 and marks in bars else 0
        x, y = (marks.x + shift, marks.y) if side == "x" else (marks.x, marks.y + shift)
        upper = None if marks.upper is None else _with_gaps(marks.upper)
        errors = marks.errors and (_with_gaps(marks.errors[0]), _with_gaps(marks.errors[1]))
        arranged.append(replace(marks, x=_with_gaps(x), y=_with_gaps(y), upper=upper, errors=errors))
    return arranged, thickness


def _with_gaps(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, np.nan)


def value_axis(plot: Plot | HeatMap) -> Literal["x", "y"] | None:
    """Say which axis has the values, and so has grid lines. Neither does if both have categories."""
    if isinstance(plot, HeatMap) or (plot.x.categories and plot.y.categories):
        return None
    return "x" if is_horizontal(plot) else "y"


def back_to_front(series: Sequence[Marks]) -> list[Marks]:
    """Sort series for drawing: by kind, then with grey beneath colour, and otherwise with the later on top."""
    return sorted(series, key=lambda marks: (_BACK_TO_FRONT.index(marks.kind), marks.colour is not None))


def lone_points(x: Floats, y: Floats) -> Floats:
    """Give the [x or y, point] of the points between two gaps, which a line would not show."""
    known = np.pad(np.isfinite(x + y), 1)
    return np.array([x, y])[:, known[1:-1] & ~known[:-2] & ~known[2:]]


def legend_entries(plot: Plot | HeatMap) -> dict[str, list[Marks]]:
    """Give the series in each name's sample. A band lies on the wider ones of its colour, and looks darker for it."""
    series = plot.marks if isinstance(plot, Plot) else ()
    entries: dict[str, list[Marks]] = {}
    for marks in series:
        if marks.name:
            entries.setdefault(marks.name, []).append(marks)
    for named in entries.values():
        named += [marks for marks in series if marks not in named and _lies_within(named[0], marks)]
    return entries


def _lies_within(narrow: Marks, wide: Marks) -> bool:
    if wide.upper is None or narrow.upper is None or wide.colour != narrow.colour or len(wide.x) != len(narrow.x):
        return False
    return not ((wide.y > narrow.y) | (wide.upper < narrow.upper)).any()


@dataclass(frozen=True)
class TextMetrics:
    """The measurements of a font, and the ways of fitting text into a width with it."""

    width: Callable[[str], float]
    line_height: float

    def wrap(self, text: str, width: float) -> list[str]:
        """Break text into lines. A word is broken only if it is wider than a line."""
        lines = [""]
        for word in text.split():
            if self.width(longer := f"{lines[-1]} {word}".lstrip()) <= width:
                lines[-1] = longer
                continue
            if lines[-1]:
                lines.append("")
            while len(word) > 1 and self.width(word) > width:
                fitting = max(bisect_right(range(len(word)), width, key=lambda n: self.width(word[:n])) - 1, 1)
                lines[-1:], word = [word[:fitting], ""], word[fitting:]
            lines[-1] = word
        return lines

    def shorten(self, text: str, width: float, head: float = 0.5) -> str:
        """Cut text to a width. By default the middle goes, since names often differ only at their ends."""
        if self.width(text) <= width:
            return text

        def keeping(letters: int) -> str:
            first = math.ceil(head * letters)
            return f"{text[:first]}…{text[len(text) - letters + first :]}"

        return keeping(max(bisect_right(range(len(text)), width, key=lambda n: self.width(keeping(n))) - 1, 1))

    def shorten_all(self, names: Sequence[str], width: float) -> list[str]:
        """Cut names wherever leaves them all different. If nowhere does, they are left wider."""
        while True:
            for head in (0.5, 1, 0):
                short = [self.shorten(name, width, head) for name in names]
                if len(set(short)) >= len(set(names)):
                    return short
            width += self.line_height

    def title(self, text: str, width: float) -> str:
        """Fit the title of an axis into one or two lines."""
        first, *rest = self.wrap(text, width)
        return f"{first}\n{self.shorten(text.removeprefix(first).strip(), width)}" if rest else first


def names_down(names: Sequence[str], width: float, height: float, font: TextMetrics) -> dict[float, str]:
    """Fit categories to the y axis of a plot of this size, by their places. If they would overlap, some are skipped."""
    step = math.ceil(_TIGHTEST * font.line_height * len(names) / max(height, 1))
    return dict(list(enumerate(font.shorten_all(names, 0.35 * width)))[::step])


def names_across(names: Sequence[str], width: float, height: float, font: TextMetrics) -> tuple[dict[float, str], int]:
    """Fit categories to an x axis of this width, and give them by their places, with the angle to turn them through.

    They are level if they fit. Otherwise only some of a sequence, such as years, are named, and other names are turned.
    """
    room = max(width, 1) / len(names)
    if max(font.width(word) for name in names for word in name.split() or [""]) + 4 <= room:
        wrapped = [font.wrap(name, room - 4) for name in names]
        if max(map(len, wrapped)) <= _MOST_NAME_LINES:
            return {place: "\n".join(lines) for place, lines in enumerate(wrapped)}, 0
    if is_sequence(names):
        angle, needed = 0, max(map(font.width, names)) + 18
    else:
        angle, needed = _SLANT if room >= 1.5 * font.line_height else 90, _TIGHTEST * font.line_height
        names = font.shorten_all(names, (0.5 if angle == _SLANT else 0.3) * height)
    # They are counted back from the last, so that a year cut short is named.
    return {place: names[place] for place in range(len(names) - 1, -1, -math.ceil(needed / room))}, angle


def heat_values(
    heat: HeatMap, width: float, height: float, font: TextMetrics, dark: bool = False
) -> list[tuple[int, int, str, str]]:
    """Give the column, row, text and ink of each value of a heat map of this size, or none unless they all fit."""
    rows, columns = heat.values.shape
    if not heat.values.size or height / rows < font.line_height:
        return []
    column = heat_column(heat)
    texts = list(map(ColumnFormat(column).words, column.values))
    if max(map(font.width, set(texts))) + 4 > width / columns:
        return []
    low, high = heat_range(heat)
    fills = ramp((_with_gaps(heat.values.ravel()) - low) / (high - low), heat.diverging, dark)
    return [(at % columns, at // columns, texts[at], ink_on(fill)) for at, fill in enumerate(fills) if fill]


class Obstacle(NamedTuple):
    """Points that labels should not hide, or a line through them if they are joined."""

    x: Floats
    y: Floats
    joined: bool


def obstacles_of(series: Sequence[Marks], horizontal: bool) -> list[Obstacle]:
    """Give what labels should keep off. A bar counts as points all along it, and a band does not count."""
    obstacles = []
    for marks in series:
        if marks.kind == "bars":
            for share in np.linspace(0, 1, 16):
                x, y = (share * marks.x, marks.y) if horizontal else (marks.x, share * marks.y)
                obstacles.append(Obstacle(x, y, joined=False))
        elif marks.kind != "band":
            obstacles.append(Obstacle(marks.x, marks.y, joined=marks.kind in ("line", "dashes")))
        if marks.errors:
            places = np.repeat(marks.y if horizontal else marks.x, 3)
            ends = np.column_stack([*marks.errors, np.full(len(marks.x), np.nan)]).ravel()
            obstacles.append(Obstacle(ends, places, joined=True) if horizontal else Obstacle(places, ends, joined=True))
    return obstacles


@dataclass(frozen=True)
class PlotLabel:
    """Text in a box, measured from the top left corner of the plotting area."""

    text: str
    left: float
    top: float
    width: float
    height: float
    point: tuple[float, float] | None = None
    """The point that a leader line joins it to, if it is not plainly beside it."""
    backed: bool = False
    """Whether it covers a mark, which must be faded for the text to be read."""

    @property
    def centre(self) -> tuple[float, float]:
        return self.left + self.width / 2, self.top + self.height / 2

    @property
    def leader(self) -> Floats | None:
        """The [end, x or y] of the line from the point to the nearest edge of the box."""
        if self.point is None:
            return None
        corner = np.array([self.left, self.top])
        return np.array([self.point, np.clip(self.point, corner, corner + np.array([self.width, self.height]))])

    def overlaps(self, other: "PlotLabel") -> bool:
        across, down = (abs(one - two) for one, two in zip(self.centre, other.centre, strict=True))
        return 2 * across < self.width + other.width and 2 * down < self.height + other.height

    def is_crossed_by(self, other: "PlotLabel") -> bool:
        """Say whether the other's leader runs through this text."""
        if (leader := other.leader) is None:
            return False
        x, y = leader[0] + 0.6 * (leader[1] - leader[0])
        return bool(0 < x - self.left < self.width and 0 < y - self.top < self.height)


class LabelPlacer:
    """Puts the labels of guides and points where they hide least.

    A point's label that has no clear place is left out, since text on text cannot be read. `x_range` runs from left to
    right, and `y_range` from the bottom to the top.
    """

    def __init__(self, size: tuple[float, float], x_range: Range, y_range: Range, font: TextMetrics) -> None:
        (self._width, self._height), self._x_range, self._y_range, self._font = size, x_range, y_range, font
        self._placed: list[PlotLabel] = []

    def place(self, guides: Sequence[Guide], series: Sequence[Marks], obstacles: Sequence[Obstacle]) -> list[PlotLabel]:
        guides = [guide for guide in guides if guide.label and math.isfinite(guide.value)]
        points = [
            (x, y, text)
            for marks in series
            for x, y, text in zip(marks.x, marks.y, marks.labels, strict=False)
            if text and math.isfinite(x + y)
        ]
        if guides or points:
            self._x, self._y, self._weights = np.hstack([np.empty((3, 0)), *map(self._sample, obstacles)])
        for guide in guides:
            self._place_guide(guide)
        for x, y, text in points[:_MOST_LABELS]:
            across, down = self._to_pixels(np.array(x), np.array(y)).tolist()
            self._place_point(across, down, text)
        return self._placed

    def _to_pixels(self, x: Floats, y: Floats) -> Floats:
        (left, right), (bottom, top) = self._x_range, self._y_range
        return np.array([(x - left) / (right - left) * self._width, (top - y) / (top - bottom) * self._height])

    def _sample(self, obstacle: Obstacle) -> Floats:
        """Give an obstacle's points as [x, y or weight, point]."""
        x, y = self._to_pixels(obstacle.x, obstacle.y)
        if obstacle.joined and len(x) > 1:
            # The small steps keep the distances rising across a gap.
            distances = np.append(0, np.nancumsum(np.hypot(np.diff(x), np.diff(y)))) + 1e-6 * np.arange(len(x))
            steps = np.linspace(0, distances[-1], int(min(distances[-1] / _LINE_STEP, _MOST_SAMPLES)) + 2)
            along = np.interp(steps, distances, np.arange(len(x)))
            x, y = (np.interp(along, np.arange(len(each)), each) for each in (x, y))
        return np.array([x, y, np.full(len(x), _LINE_WEIGHT if obstacle.joined else 1)])

    def _place_guide(self, guide: Guide) -> None:
        x, y = self._to_pixels(np.array(guide.value), np.array(guide.value)).tolist()
        room = self._width if guide.axis == "y" else max(x, self._width - x)
        text = self._font.shorten(guide.label, room - 8)
        width, height = self._font.width(text) + 4, self._font.line_height
        if guide.axis == "y":
            corners = list(product((self._width - width, 2, (self._width - width) / 2), (y - height - 1, y + 1)))
        else:
            tops = 0, self._height - height - 1, height, 2 * height
            corners = [(left, top) for top in tops for left in (x + 2, x - width - 2)]
        choices = [PlotLabel(text, left, top, width, height) for left, top in corners]
        self._placed.append(self._best(choices) or choices[0])

    def _place_point(self, x: float, y: float, text: str) -> None:
        text = self._font.shorten(text, _WIDEST_LABEL)
        width, height = self._font.width(text) + 2, self._font.line_height + 0.5
        # Among close points, only a leader says which one is meant.
        is_crowded = ((np.hypot(self._x - x, self._y - y) < 2 * _LABEL_GAP) & (self._weights == 1)).sum() > 1
        choices = []
        for ring, (east, south) in product(range(1 if is_crowded else 0, 4), _DIRECTIONS):
            gap = (_LABEL_GAP + ring * height) * (0.75 if east and south else 1)
            left, top = x + east * (gap + width / 2) - width / 2, y + south * (gap + height / 2) - height / 2
            choices.append(PlotLabel(text, left, top, width, height, (x, y) if ring else None))
        if best := self._best(choices):
            self._placed.append(best)

    def _best(self, choices: Sequence[PlotLabel]) -> PlotLabel | None:
        """Choose the free place that hides least, and the earliest of equals."""
        best, least = None, math.inf
        for label in filter(self._is_free, choices):
            x, y = label.centre
            hidden = (abs(self._x - x) < label.width / 2 + 4) & (abs(self._y - y) < label.height / 2 + 2)
            crossings = sum(label.is_crossed_by(other) + other.is_crossed_by(label) for other in self._placed)
            # A leader is worth drawing to keep off a point, but not to keep off a short stretch of line.
            cost = self._weights[hidden].sum() + crossings + (0.5 if label.point else 0)
            if cost < least:
                best, least = replace(label, backed=bool(hidden.any())), cost
            if cost == 0:
                break
        return best

    def _is_free(self, label: PlotLabel) -> bool:
        fits_across = 0 <= label.left <= self._width - label.width
        fits_down = 0 <= label.top <= self._height - label.height
        return fits_across and fits_down and not any(map(label.overlaps, self._placed))

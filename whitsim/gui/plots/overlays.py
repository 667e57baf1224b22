"""What a line plot draws besides its lines: bands behind them, and guides across them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPainterPath
from PySide6.QtWidgets import QGraphicsPathItem, QStyleOptionGraphicsItem, QWidget

from whitsim.arrays import Floats
from whitsim.gui.plots.frame import legible
from whitsim.gui.widgets import muted_colour

_OPACITY, _MANY_CORNERS = 0.2, 300
_LONE_WIDTH = 0.25
"""Of the band at a point that stands apart, either side of it, as a share of the distance between points."""
_INK = 0.3
"""How far letters reach either side of the middle of their box, as a share of its height."""
_PLACES = ((0, 0.8), (1, 0.8), (0, 0.2), (1, 0.2))
"""Where a level's words can be anchored, the best first: over its left or right end, then under them."""


@dataclass(frozen=True, eq=False)
class Band:
    """Bands lie one within another, the widest first."""

    name: str
    colour: str
    lower: Floats
    upper: Floats
    ends: tuple[str, str]
    """The names of its edges, for a table."""


@dataclass(frozen=True)
class Guide:
    name: str
    at: float
    upright: bool = False
    """At a place on the bottom axis, not at a value."""
    dotted: bool = False


def band_colour(band: Band, depth: int) -> str:
    """As it shows through the bands that it lies within."""
    colour = QColor(legible(band.colour))
    colour.setAlphaF(1 - (1 - _OPACITY) ** (depth + 1))
    return colour.name(QColor.NameFormat.HexArgb)


class _Area(QGraphicsPathItem):
    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        # Smoothing a long, jagged edge is slow, and does not show.
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, self.path().elementCount() < _MANY_CORNERS)
        super().paint(painter, option, widget)


class Overlays:
    """Its items are hidden and used again, since freeing a line that has words can crash Qt."""

    def __init__(self, canvas: pg.PlotWidget) -> None:
        self._canvas = canvas
        self.bands: list[_Area] = []
        self._guides: tuple[tuple[Guide, ...], str] = ((), "")
        self.words: list[pg.InfLineLabel] = []

    def show_bands(self, x: Floats, bands: tuple[Band, ...], joined: int) -> None:
        """The points after the first `joined` stand apart."""
        while len(self.bands) < len(bands):
            self.bands.append(item := _Area())
            item.setPen(pg.mkPen(None))
            item.setZValue(-2)
            self._canvas.addItem(item)
        for item in self.bands[len(bands) :]:
            item.hide()
        for item, band in zip(self.bands, bands, strict=False):
            colour = QColor(legible(band.colour))
            colour.setAlphaF(_OPACITY)
            item.setBrush(colour)
            item.setPath(_outline(x, band, joined))
            item.show()

    def show_guides(self, guides: tuple[Guide, ...]) -> None:
        colour = muted_colour()
        if (guides, colour.name()) == self._guides:
            return
        self._guides = guides, colour.name()
        while len(self.words) < len(guides):
            self._new_guide()
        for words in self.words[len(guides) :]:
            words.line.hide()
        for guide, words in zip(guides, self.words, strict=False):
            self._show_guide(guide, words, colour)

    def keep_clear(self, x: Floats, curves: Sequence[Floats]) -> None:
        """Put each level's words where the curves cross them least."""
        box = self._canvas.getViewBox()
        (left, right), (bottom, top) = box.viewRange()
        for guide, words in zip(self._guides[0], self.words, strict=False):
            if guide.upright or not (len(x) and box.width() and box.height()):
                continue
            size = words.textItem.boundingRect()
            width, height = size.width() * (right - left) / box.width(), size.height() * (top - bottom) / box.height()
            crossings = []
            for side, down in _PLACES:
                across = left + side * (right - left - width) + np.linspace(0, width, 60)
                middle = guide.at + (down - 0.5) * height
                near = [abs(np.interp(across, x, each, np.nan, np.nan) - middle) < _INK * height for each in curves]
                crossings.append(np.sum(near))
            place = _PLACES[int(np.argmin(crossings))]
            if words.anchors[0] != place:
                words.anchors = [place, place]
                words.setPosition(place[0])

    def _new_guide(self) -> None:
        line = pg.InfiniteLine()
        words, font = pg.InfLineLabel(line), QFont(self._canvas.font())
        font.setPointSizeF(0.85 * font.pointSizeF())
        words.setFont(font)
        line.setZValue(-1)
        self._canvas.addItem(line)
        self.words.append(words)

    def _show_guide(self, guide: Guide, words: pg.InfLineLabel, colour: QColor) -> None:
        style = Qt.PenStyle.DotLine if guide.dotted else Qt.PenStyle.DashLine
        words.line.show()
        words.line.setPen(pg.mkPen(colour, width=self._canvas.devicePixelRatioF(), style=style))
        words.line.setAngle(90 if guide.upright else 0)
        words.line.setPos(guide.at)
        # An upright line has its words on the side with more room.
        words.anchors = [(0, 0.25), (1, 0.25)] if guide.upright else [_PLACES[0]] * 2
        words.setColor(colour)
        # pyqtgraph formats a label with the line's value.
        words.setFormat(guide.name.replace("{", "{{").replace("}", "}}"))
        words.setPosition(float(guide.upright))


def _outline(x: Floats, band: Band, joined: int) -> QPainterPath:
    path, known = QPainterPath(), np.flatnonzero(np.isfinite(band.lower + band.upper))
    for run in np.split(known, 1 + np.flatnonzero((np.diff(known) > 1) | (known[1:] >= joined))):
        across = x[run]
        if len(run) == 1 and len(x) > 1:
            across, run = across + np.array([-1, 1]) * _LONE_WIDTH * (x[1] - x[0]), run.repeat(2)
        if len(run):
            edges = np.concatenate([band.lower[run], band.upper[run][::-1]])
            path.addPath(pg.arrayToQPath(np.concatenate([across, across[::-1]]), edges))
    return path

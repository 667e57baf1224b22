"""A plot's legend, in as many lines as it takes."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from whitsim.drawing.chart.lettering import Look
from whitsim.drawing.chart.marks import paint_sample
from whitsim.presentation.plots import HeatMap, Marks, Plot

_SAMPLE, _GAP = 22, 16


def entries(plot: Plot | HeatMap) -> dict[str, list[Marks]]:
    """What is drawn in each name's sample. A band lies on the wider ones of its colour, and looks darker for it."""
    found: dict[str, list[Marks]] = {}
    bands: list[Marks] = []
    for marks in plot.marks if isinstance(plot, Plot) else ():
        if marks.name:
            found.setdefault(marks.name, []).append(marks)
        bands += [marks] * (marks.kind == "band")
    for own in found.values():
        if (band := own[0]).kind == "band":
            own += [each for each in bands if each not in own and each.colour == band.colour and _holds(each, band)]
    return found


def _holds(wide: Marks, narrow: Marks) -> bool:
    if wide.upper is None or narrow.upper is None or len(wide.x) != len(narrow.x):
        return False
    return not ((wide.y > narrow.y) | (wide.upper < narrow.upper)).any()


class Legend:
    def __init__(self, named: dict[str, list[Marks]], width: float, look: Look, most_lines: int = 99) -> None:
        self._look = look
        self._entries: list[tuple[float, float, str, Sequence[Marks]]] = []
        x, line = 0.0, 0
        for number, (name, marks) in enumerate(named.items()):
            words = look.cut(name, width - _SAMPLE - 5)
            needed = _SAMPLE + 5 + look.width(words)
            rest = f"and {len(named) - number} more"
            kept = look.width(rest) if line + 1 == most_lines and number + 1 < len(named) else 0
            line_ends = x > 0 and x + needed > width - kept
            if line_ends and line + 1 == most_lines:
                self._entries.append((x - _SAMPLE - _GAP / 2, line * look.line, rest, ()))
                break
            if line_ends:
                x, line = 0, line + 1
            self._entries.append((x, line * look.line, words, marks))
            x += needed + _GAP
        self.height = (line + 1) * look.line + 3 if named else 0

    def paint(self, painter: QPainter, top: float) -> None:
        look = self._look
        for x, y, words, series in self._entries:
            for marks in series:
                paint_sample(painter, marks, QRectF(x, top + y, _SAMPLE, look.line), look)
            painter.setPen(look.ink)
            look.write(painter, x + _SAMPLE + 5, top + y, words)

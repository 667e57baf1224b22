"""Lettering for paper, which measures the same at any resolution. Sizes are in pixels, at 96 to the inch."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from whitsim.drawing.colours import LIGHT, Theme


def font(pixels: int, bold: bool = False) -> QFont:
    made = QFont(["Arial", "Liberation Sans", "Helvetica", "DejaVu Sans"])
    made.setPixelSize(pixels)
    made.setBold(bold)
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return made


def width_of(words: str, lettering: QFont) -> float:
    return QFontMetricsF(lettering).horizontalAdvance(words)


def wrapped(text: str, lettering: QFont, width: float) -> list[str]:
    """One line or more. A word is broken only if it is wider than a line."""
    measure = QFontMetricsF(lettering).horizontalAdvance
    lines = [""]
    for word in text.split():
        if measure(longer := f"{lines[-1]} {word}".lstrip()) <= width:
            lines[-1] = longer
            continue
        if lines[-1]:
            lines.append("")
        for letter in word:
            if lines[-1] and measure(lines[-1] + letter) > width:
                lines.append("")
            lines[-1] += letter
    return lines


class Look:
    """The lettering and colours of a plot."""

    def __init__(self, lettering: QFont, theme: Theme = LIGHT, on_screen: bool = False) -> None:
        self.font, self.bold, self.theme, self.dark = lettering, QFont(lettering), theme, theme is not LIGHT
        self.bold.setBold(True)
        self.on_screen = on_screen
        """Speed then counts for more than the last nicety of a line's corners."""
        self._metrics = QFontMetricsF(lettering)
        self.line, self._ascent = self._metrics.height() + 1, self._metrics.ascent()
        self.ink, self.muted, self.paper = QColor(theme.ink), QColor(theme.muted), QColor(theme.paper)
        self.faint = QColor("#404040" if self.dark else "#E3E3E3")

    def width(self, words: str) -> float:
        return self._metrics.horizontalAdvance(words)

    def cut(self, words: str, width: float) -> str:
        """In the middle, since names often differ only at their ends."""
        return self._metrics.elidedText(words, Qt.TextElideMode.ElideMiddle, width + 1)

    def cut_apart(self, names: Sequence[str], widths: Sequence[float]) -> list[str]:
        """Each name cut to its width, wherever leaves them all different. If nowhere does, they are left wider."""
        extra, modes = 1.0, Qt.TextElideMode
        while True:
            for mode in (modes.ElideMiddle, modes.ElideRight, modes.ElideLeft):
                cut = [
                    self._metrics.elidedText(name, mode, width + extra)
                    for name, width in zip(names, widths, strict=True)
                ]
                if len(set(cut)) >= len(set(names)) or extra > max(map(self.width, names)):
                    return cut
            extra += self.line

    def write(self, painter: QPainter, x: float, top: float, words: str, anchor: float = 0) -> None:
        """`anchor` is the share of the words that lies left of `x`."""
        painter.drawText(QPointF(x - (anchor and anchor * self.width(words)), top + self._ascent), words)

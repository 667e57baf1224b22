"""Plots as an image to keep or pass on, in light colours whatever the window's."""

from collections.abc import Sequence

from PySide6.QtCore import QBuffer, QRectF, QSize
from PySide6.QtGui import QImage, QPainter

from whitsim.drawing.chart.lettering import Look, font, wrapped
from whitsim.drawing.chart.painter import ChartPainter
from whitsim.drawing.images import as_png, layer
from whitsim.presentation.plots import ChartRow, HeatMap, Plot, paper_height

_WIDTH, _MARGIN, _LETTERS, _DENSITY = 760, 16, 14, 2.5


class PlotPicture:
    """The plots one under another, over a caption: what they must say once they have left the program."""

    def __init__(self, plots: Sequence[Plot | HeatMap], caption: str = "") -> None:
        self._charts = [ChartPainter(ChartRow([plot], paper_height(plot) + 130), _WIDTH, _LETTERS) for plot in plots]
        self._look = Look(font(_LETTERS - 2))
        self._caption = [line for part in caption.splitlines() for line in wrapped(part, self._look.font, _WIDTH)]
        height = sum(chart.height + _MARGIN for chart in self._charts) + self._look.line * len(self._caption)
        self._size = QSize(_WIDTH + 2 * _MARGIN, round(height) + _MARGIN * (1 + bool(caption)))

    def _paint(self, painter: QPainter) -> None:
        look = self._look
        painter.fillRect(QRectF(0, 0, self._size.width(), self._size.height()), look.paper)
        painter.translate(_MARGIN, _MARGIN)
        for chart in self._charts:
            chart.paint(painter)
            painter.translate(0, chart.height + _MARGIN)
        painter.setFont(look.font)
        painter.setPen(look.muted)
        for number, line in enumerate(self._caption):
            look.write(painter, 0, number * look.line, line)

    def image(self) -> QImage:
        image = layer(self._size.width(), self._size.height(), _DENSITY, self._paint)
        image.setDevicePixelRatio(1)
        return image

    def content(self, ending: str) -> bytes:
        """Of a ".png" or ".svg" file."""
        if ending == ".png":
            return as_png(self.image())
        from PySide6.QtSvg import QSvgGenerator

        buffer, drawing = QBuffer(), QSvgGenerator()
        drawing.setOutputDevice(buffer)
        drawing.setResolution(96)
        drawing.setSize(self._size)
        drawing.setViewBox(QRectF(0, 0, self._size.width(), self._size.height()))
        with QPainter(drawing) as painter:
            self._paint(painter)
        return bytes(buffer.data().data())

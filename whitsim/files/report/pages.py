"""A report broken into pages, and painted on a PDF file or a printer. Sizes are in pixels, at 96 to the inch."""

from collections.abc import Iterable, Iterator, Sequence

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from whitsim.drawing.chart.lettering import width_of, wrapped
from whitsim.errors import InputError
from whitsim.files.report.blocks import Report
from whitsim.files.report.paper import PIXELS_PER_MM, Paper
from whitsim.files.report.pictures import DOTS_PER_PIXEL
from whitsim.files.report.strips import FOOTER, Setter, Strip, Words
from whitsim.version import __version__

Page = list[tuple[float, Strip]]
"""Each strip, after its distance from the top margin."""


def page_layout(paper: Paper) -> QPageLayout:
    """With no margins, since the pages bring their own."""
    orientation = QPageLayout.Orientation.Landscape if paper.landscape else QPageLayout.Orientation.Portrait
    return QPageLayout(QPageSize(QPageSize.PageSizeId[paper.size]), orientation, QMarginsF())


def _runs(strips: Iterable[Strip]) -> Iterator[list[Strip]]:
    run = []
    for strip in strips:
        run.append(strip)
        if not strip.stays_with_next:
            yield run
            run = []


def _paginate(strips: Iterable[Strip], height: float) -> list[Page]:
    """Strips that stay together move to a new page together, unless no page could hold them."""
    pages: list[Page] = [[]]
    bottom = 0.0
    for run in _runs(strips):
        needed = sum(strip.space_before + strip.height for strip in run)
        whole = needed - run[0].space_before + sum(strip.height for strip in run[0].header) <= height
        for strip in run:
            # A run that must be broken still does not begin in the last few lines.
            room = (needed if whole else height / 4) if strip is run[0] else strip.space_before + strip.height
            repeated: Sequence[Strip] = ()
            if pages[-1] and bottom + room > height:
                pages.append([])
                bottom, repeated = 0, strip.header
            for each in (*repeated, strip):
                top = bottom + each.space_before if pages[-1] else 0
                pages[-1].append((top, each))
                bottom = top + each.height
    return pages


class Pages:
    def __init__(self, report: Report, paper: Paper) -> None:
        self.report, self.paper = report, paper
        self._width, self._height = paper.text_width * PIXELS_PER_MM, paper.text_height * PIXELS_PER_MM
        self.pages = _paginate(Setter(paper).strips(report), self._height)

    def as_pdf(self, numbers: Sequence[int] | None = None, sheet: QPageSize | None = None) -> bytes:
        """Made in memory, since Qt does not say when a write to a file fails."""
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setTitle(self.report.title)
        writer.setCreator(f"WhitSim {__version__}")
        writer.setPageLayout(page_layout(self.paper))
        if sheet is not None:
            writer.setPageSize(sheet)
        self.paint(writer, numbers)
        return bytes(buffer.data().data())

    def paint(
        self, device: QPagedPaintDevice, numbers: Sequence[int] | None = None, dots_per_pixel: float = DOTS_PER_PIXEL
    ) -> None:
        """The pages of these numbers, from 1, or else all; each is scaled to fit the device's whole sheet.

        A screen asks for fewer `dots_per_pixel` in the maps than paper does.
        """
        paper, painter = self.paper, QPainter()
        if not painter.begin(device):
            raise InputError("the printer cannot be started; check that it is connected, or generate a PDF report")
        try:
            painter.setRenderHints(
                QPainter.RenderHint.Antialiasing
                | QPainter.RenderHint.SmoothPixmapTransform
                | QPainter.RenderHint.LosslessImageRendering
            )
            scale = min(device.width() / paper.width, device.height() / paper.height) / PIXELS_PER_MM
            for index, number in enumerate(numbers or range(1, len(self.pages) + 1)):
                if index and not device.newPage():
                    raise InputError("the printer stopped before the last page")
                for top, strip in (*self.pages[number - 1], (self._height, self._footer(number))):
                    painter.resetTransform()
                    painter.scale(scale, scale)
                    painter.translate(paper.left * PIXELS_PER_MM, paper.top * PIXELS_PER_MM + top)
                    self._paint_strip(painter, strip, dots_per_pixel)
        finally:
            painter.end()

    def _footer(self, number: int) -> Strip:
        count = f"Page {number} of {len(self.pages)}"
        left = self._width - width_of(count, FOOTER.font)
        lines = wrapped(self.report.footer, FOOTER.font, left - 20)
        if len(lines) > 2:
            # The first page has the whole notice.
            lines = [lines[0], f"{lines[1]}…"]
        words = [Words(0, 8 + index * FOOTER.line, line, FOOTER) for index, line in enumerate(lines)]
        return Strip(0, [*words, Words(left, 8, count, FOOTER)])

    def _paint_strip(self, painter: QPainter, strip: Strip, dots_per_pixel: float) -> None:
        for box, colour in strip.fills:
            painter.fillRect(box, QColor(colour))
        for words in strip.words:
            painter.setFont(words.style.font)
            painter.setPen(QColor(words.style.colour))
            painter.drawText(QPointF(words.left, words.top + words.style.pixels), words.text)
        if isinstance(strip.picture, QImage):
            width = strip.picture.width() / DOTS_PER_PIXEL
            image = strip.picture
            if dots_per_pixel < DOTS_PER_PIXEL:
                image = image.scaledToWidth(round(width * dots_per_pixel), Qt.TransformationMode.SmoothTransformation)
            painter.drawImage(QRectF((self._width - width) / 2, 0, width, strip.height), image)
        elif strip.picture:
            strip.picture.paint(painter)

"""Sets a report's blocks as strips, between which a page may end. Sizes are in pixels, at 96 to the inch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, product, zip_longest

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QImage

from whitsim.drawing.chart.lettering import font, width_of, wrapped
from whitsim.drawing.chart.painter import ChartPainter
from whitsim.drawing.colours import shade_colour
from whitsim.files.report.blocks import (
    ACCENT,
    INK,
    MUTED,
    NOTICE_FILL,
    RULE,
    Block,
    Paragraph,
    Points,
    Report,
    Row,
    Subheading,
    Table,
)
from whitsim.files.report.paper import PIXELS_PER_MM, Paper
from whitsim.files.report.pictures import DOTS_PER_PIXEL, map_image
from whitsim.presentation.plots import ChartRow

_PAD, _INDENT = 6, 14


@dataclass(frozen=True)
class Style:
    pixels: int
    bold: bool = False
    colour: str = INK

    @property
    def font(self) -> QFont:
        return font(self.pixels, self.bold)

    @property
    def line(self) -> int:
        return round(1.33 * self.pixels)


TITLE, HEADING, SUBHEADING = Style(26, True, ACCENT), Style(17, True, ACCENT), Style(13, True, ACCENT)
BODY, LEAD, FOOTER = Style(13), Style(12, colour=MUTED), Style(9, colour=MUTED)
HEADER, CELL, TOTAL = Style(12, True, "#FFFFFF"), Style(12), Style(12, True)


@dataclass(frozen=True)
class Words:
    left: float
    top: float
    text: str
    style: Style


@dataclass(eq=False)
class Strip:
    """A line of text, or a picture, across the page."""

    height: float
    words: list[Words] = field(default_factory=list)
    fills: list[tuple[QRectF, str]] = field(default_factory=list)
    picture: ChartPainter | QImage | None = None
    space_before: float = 0
    stays_with_next: bool = False
    header: Sequence["Strip"] = ()
    """Its table's, to repeat if the strip opens a page."""


class Setter:
    def __init__(self, paper: Paper) -> None:
        self._paper, self._width = paper, paper.text_width * PIXELS_PER_MM

    def strips(self, report: Report) -> Iterator[Strip]:
        yield from self._text(report.title, TITLE, 0, True)
        yield from self._text(report.subtitle, LEAD, 2)
        for notice in report.notices:
            yield from self._block(notice)
        for section in report.sections:
            if section.heading:
                yield from self._text(section.heading, HEADING, 18, True)
            for block in section.blocks:
                yield from self._block(block)

    def _block(self, block: Block) -> list[Strip]:
        if isinstance(block, Subheading):
            return self._text(block.text, SUBHEADING, 12, True)
        if isinstance(block, Paragraph):
            if block.kind == "notice":
                return self._notice(block.text)
            return self._text(block.text, BODY if block.kind == "body" else LEAD, 5, block.kind == "lead")
        if isinstance(block, Points):
            return self._points(block)
        if isinstance(block, Table):
            return [strip for part in block.within_mm(self._paper.text_width) for strip in self._table(part)]
        if isinstance(block, ChartRow):
            charts = ChartPainter(block, self._width)
            return [Strip(charts.height, picture=charts, space_before=14)]
        image = map_image(block, self._paper)
        return [Strip(image.height() / DOTS_PER_PIXEL, picture=image, space_before=12)]

    def _text(self, text: str, style: Style, space: float, leads: bool = False, left: float = 0) -> list[Strip]:
        """Neither the first line nor the last is left alone on a page."""
        lines = wrapped(text, style.font, self._width - left - _PAD * bool(left))
        strips = [Strip(style.line, [Words(left, 0, line, style)], stays_with_next=leads) for line in lines]
        strips[0].space_before = space
        if len(strips) > 1:
            strips[0].stays_with_next = strips[-2].stays_with_next = True
        return strips

    def _notice(self, text: str) -> list[Strip]:
        top = Strip(_PAD, space_before=8, stays_with_next=True)
        strips = [top, *self._text(text, BODY, 0, True, left=10), Strip(_PAD)]
        for strip in strips:
            # Overlapping the next, so that no hairline shows between them.
            strip.fills.append((QRectF(0, 0, self._width, strip.height + 0.5), NOTICE_FILL))
        return strips

    def _points(self, points: Points) -> list[Strip]:
        left = max(width_of(mark, BODY.font) for mark, _ in points.marked()) + 9
        strips: list[Strip] = []
        for mark, text in points.marked():
            lines = self._text(text, BODY, 4, left=left)
            lines[0].words.insert(0, Words(0, 0, mark, BODY))
            lines[-1].stays_with_next = not strips and len(points.texts) > 1
            strips += lines
        return strips

    def _table(self, table: Table) -> list[Strip]:
        header = self._row(table, Row([column.heading for column in table.columns]), HEADER)
        header[0].space_before = 7
        width = self._width * sum(column.share for column in table.columns)
        for strip in header:
            strip.fills.append((QRectF(0, 0, width, strip.height + 0.5), ACCENT))
        strips = list(header)
        for index, row in enumerate(table.rows):
            lines = self._row(table, row, TOTAL if row.kind == "total" else CELL)
            if index == len(table.rows) - 1 or table.rows[index + 1].kind != "part":
                lines[-1].fills.append((QRectF(0, lines[-1].height - 0.7, width, 0.7), RULE))
            lines[-1].stays_with_next = table.stays_with_next(index)
            for line in lines:
                line.header = header
            strips += lines
        return strips

    def _row(self, table: Table, row: Row, style: Style) -> list[Strip]:
        edges = [0, *accumulate(column.share * self._width for column in table.columns)]
        cells = []
        for index, (column, text) in enumerate(zip(table.columns, row.cells, strict=True)):
            left = edges[index] + _PAD + _INDENT * (index == 0 and row.kind == "part")
            right = edges[index + 1] - _PAD
            lines = wrapped(text, style.font, right - left)
            cells.append([(right - width_of(line, style.font) if column.numeric else left, line) for line in lines])
        pad = 1 if row.kind == "part" else 2
        strips: list[Strip] = []
        for across in zip_longest(*cells):
            top = 0 if strips else pad
            words = [Words(each[0], top, each[1], style) for each in across if each and each[1]]
            strips.append(Strip(top + style.line, words, stays_with_next=True))
        strips[-1].height += pad
        for strip, (index, shade) in product(strips, enumerate(row.shades)):
            if fill := shade_colour(shade):
                box = QRectF(edges[index], 0, edges[index + 1] - edges[index], strip.height + 0.5)
                strip.fills.append((box, fill))
        return strips

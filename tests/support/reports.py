"""Reads what a test needs from a report's file."""

import re
from typing import NamedTuple

import docx
from PySide6.QtGui import QTextCursor


def pdf_pages(path):
    """Each page's width and height, in whole mm."""
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\s*\]", path.read_bytes())
    return [tuple(round(float(points) * 25.4 / 72) for points in box) for box in boxes]


class PrintedLine(NamedTuple):
    """A line of text or a picture on a page. Lengths are in pixels, from the top left of the page's text."""

    text: str
    page: int
    top: float
    bottom: float
    left: float
    right: float
    is_heading: bool
    """Whether it is a heading of the report or of a table."""


def printed_lines(pages):
    """Every line of a `ReportPages`, in the order of reading."""
    document, lines = pages.document, []
    block = document.begin()
    while block.isValid():
        box, layout = document.documentLayout().blockBoundingRect(block), block.layout()
        cursor = QTextCursor(block)
        cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock)
        is_heading = cursor.charFormat().foreground().color().name() in ("#1f4e6b", "#ffffff")
        for line in map(layout.lineAt, range(layout.lineCount() if block.text() else 0)):
            place = line.naturalTextRect().translated(box.topLeft())
            page, top = divmod(place.top(), document.pageSize().height())
            text = block.text()[line.textStart() :][: line.textLength()]
            lines.append(
                PrintedLine(text, int(page), top, top + place.height(), place.left(), place.right(), is_heading)
            )
        block = block.next()
    return lines


def word_text(path):
    return "\n".join(paragraph.text for paragraph in docx.Document(path).paragraphs)


def word_rows(table):
    return [[cell.text for cell in row.cells] for row in table.rows]

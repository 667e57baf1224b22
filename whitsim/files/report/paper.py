"""The look of a report on paper: the page and its margins, the colours, and the styles of text."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

SIZES = {"A4": (210.0, 297.0), "A3": (297.0, 420.0), "Letter": (215.9, 279.4), "Legal": (215.9, 355.6)}
"""The width and height of each size of paper when it is upright, in mm."""
MARGINS = range(10, 41)
"""The margins that are allowed, in mm. They keep clear of a printer's edge, and leave room for the charts."""
FOOTER_MM = 8
"""The height that is kept for the footer, above the bottom margin."""
PIXELS_PER_MM = 96 / 25.4
"""Pictures and PDF pages are measured in pixels, at 96 to the inch."""
ACCENT, INK, MUTED, RULE, NOTICE_FILL = "#1F4E6B", "#1A1A1A", "#555555", "#CFCFCF", "#FFF4D6"


@dataclass(frozen=True)
class Paper:
    """A page and its margins. All lengths are in mm."""

    size: str = "A4"
    landscape: bool = False
    left: int = 20
    right: int = 20
    top: int = 18
    bottom: int = 12

    @property
    def width(self) -> float:
        return max(SIZES[self.size]) if self.landscape else min(SIZES[self.size])

    @property
    def height(self) -> float:
        return min(SIZES[self.size]) if self.landscape else max(SIZES[self.size])

    @property
    def text_width(self) -> float:
        return self.width - self.left - self.right

    @property
    def text_height(self) -> float:
        return self.height - self.top - self.bottom - FOOTER_MM


DEFAULT_PAPER = Paper()


class TextStyle(NamedTuple):
    """A style of text, which PDF and Word share. Its size and spaces are in points."""

    name: str
    """Its name in Word."""
    size: float
    colour: str = INK
    bold: bool = False
    space_before: float = 0
    space_after: float = 0
    keep_with_next: bool = False
    """Whether it introduces what follows, and so must not end a page."""


ParagraphKind = Literal["title", "subtitle", "heading", "subheading", "body", "notice", "lead", "note"]
"""A notice stands out on a tinted ground, a lead introduces what follows it, and a note is small print."""

PARAGRAPH_STYLES: dict[ParagraphKind, TextStyle] = {
    "title": TextStyle("Title", 20, ACCENT, bold=True, keep_with_next=True),
    "subtitle": TextStyle("Subtitle", 9, MUTED, space_before=2, space_after=6),
    "heading": TextStyle("Heading 1", 13, ACCENT, bold=True, space_before=14, space_after=4, keep_with_next=True),
    "subheading": TextStyle("Heading 2", 10, ACCENT, bold=True, space_before=9, space_after=3, keep_with_next=True),
    "body": TextStyle("Normal", 10, space_before=4),
    "notice": TextStyle("Notice", 10, space_before=6),
    "lead": TextStyle("Lead", 9, MUTED, space_before=2, space_after=5, keep_with_next=True),
    "note": TextStyle("Table Note", 9, MUTED, space_before=4),
}
BULLET_ITEM = TextStyle("List Bullet", 10, space_before=3)
NUMBERED_ITEM = TextStyle("List Number", 10, space_before=3)
TABLE_HEADING = TextStyle("Table Heading", 9, "#FFFFFF", bold=True, space_before=2, space_after=2)
TABLE_TEXT = TextStyle("Table Text", 9, space_before=1.5, space_after=1.5)
TABLE_TOTAL = TextStyle("Table Total", 9, bold=True, space_before=2, space_after=1.5)
PICTURE = TextStyle("Picture", 10, space_before=10)
FOOTER = TextStyle("Footer", 7, MUTED)

"""Draws a report's maps and charts at the size that they take on a page. Sizes are in pixels, at 96 to the inch."""

import struct
from dataclasses import dataclass

from PySide6.QtGui import QImage

from whitsim.caching import weakly_cached
from whitsim.drawing.images import as_png
from whitsim.drawing.map.painter import Scene
from whitsim.drawing.map.picture import whole_map
from whitsim.evaluation.maps import Shading
from whitsim.files.maps.geometry import geometry_of
from whitsim.files.report.blocks import ItemList, Map, Paragraph, Report
from whitsim.files.report.paper import PIXELS_PER_MM, Paper
from whitsim.model.fishery import Fishery
from whitsim.presentation.plots import ChartRow
from whitsim.presentation.tables import Table

DOTS_PER_PIXEL = 3
"""This makes 288 dots to the inch, which prints sharply."""
_WIDEST_MAP, _TALLEST_MAP = 760, 400
"""With their headings, two maps of this height fill an upright A4 page."""
_ROOM_FOR_HEADINGS = 110


@dataclass(frozen=True)
class PagePicture:
    """A map or a row of charts that has been drawn. It holds no Qt object, so it can pass between threads."""

    png: bytes
    width: float
    height: float
    description: str
    """What a screen reader says in its place."""
    is_map: bool = False


DrawnBlock = Paragraph | ItemList | Table | PagePicture


@weakly_cached(1)
def drawn_blocks(report: Report, paper: Paper) -> list[DrawnBlock]:
    """List a report's blocks with its maps and charts drawn. A `QGuiApplication` must exist.

    Drawing is the slow part of a report. The last answer is kept, so that a worker can draw for a print preview, and
    printing from the preview does not draw again.
    """
    drawn: list[DrawnBlock] = []
    for block in report.blocks():
        match block:
            case Map():
                drawn.append(_draw_map(block, paper))
            case ChartRow():
                drawn.append(draw_charts(block, paper))
            case _:
                drawn.append(block)
    return drawn


def draw_charts(row: ChartRow, paper: Paper) -> PagePicture:
    """Draw a row of charts across the page. A row that is too tall for the page is shrunk."""
    # matplotlib is slow to load, and the window imports this module when it starts.
    from whitsim.drawing.figures import row_image

    png = row_image(row, int(paper.text_width * PIXELS_PER_MM), DOTS_PER_PIXEL)
    # A PNG file gives its width and height in dots after its first 16 bytes.
    width, height = struct.unpack_from(">II", png, 16)
    scale = min(1 / DOTS_PER_PIXEL, _tallest_picture(paper) / height)
    titles = "; ".join(plot.title for plot in row.plots)
    return PagePicture(png, width * scale, height * scale, f"Plots: {titles}")


def _draw_map(block: Map, paper: Paper) -> PagePicture:
    width = int(min(paper.text_width * PIXELS_PER_MM, _WIDEST_MAP))
    height = int(min(_tallest_picture(paper), _TALLEST_MAP))
    image = map_picture(block.fishery, block.strategy, block.shading, width * DOTS_PER_PIXEL, height * DOTS_PER_PIXEL)
    return PagePicture(as_png(image), width, height, f"Map: {block.shading.label}", is_map=True)


def _tallest_picture(paper: Paper) -> float:
    return paper.text_height * PIXELS_PER_MM - _ROOM_FOR_HEADINGS


def map_picture(fishery: Fishery, strategy: str, shading: Shading, width: int, height: int) -> QImage:
    """Draw the whole map in light colours, on an image of this many dots. A `QGuiApplication` must exist."""
    scene = Scene(geometry_of(fishery), fishery.cells, shading)
    return whole_map(scene, caption_of(fishery, strategy), width, height)


def caption_of(fishery: Fishery, strategy: str) -> str:
    """Write what a map must say once it has left the window."""
    return f"{fishery.name}: {strategy}. Simulated. {fishery.settings.notice}".strip()

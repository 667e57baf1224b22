"""The report's maps and charts as images. Sizes on the page are in pixels, at 96 to the inch."""

from PySide6.QtGui import QImage

from whitsim.drawing.chart.painter import ChartPainter
from whitsim.drawing.images import layer
from whitsim.files.maps.picture import map_picture
from whitsim.files.report.blocks import Map
from whitsim.files.report.paper import PIXELS_PER_MM, Paper
from whitsim.presentation.plots import ChartRow

DOTS_PER_PIXEL = 3
_MOST_MAP_WIDTH, _MAP_HEIGHT = 760, 400


def map_image(block: Map, paper: Paper) -> QImage:
    """With their headings, two fill an upright A4 page, and one fits on the shortest."""
    width = min(paper.text_width * PIXELS_PER_MM, _MOST_MAP_WIDTH)
    height = min(paper.text_height * PIXELS_PER_MM - 110, _MAP_HEIGHT)
    dots = int(width) * DOTS_PER_PIXEL, int(height) * DOTS_PER_PIXEL
    return map_picture(block.fishery, block.strategy, block.shading, *dots)


def chart_image(row: ChartRow, paper: Paper) -> QImage:
    charts = ChartPainter(row, int(paper.text_width * PIXELS_PER_MM))
    return layer(charts.width, charts.height, DOTS_PER_PIXEL, charts.paint)

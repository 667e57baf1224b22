"""A sheet for each finding, with its meaning and cautions, short tables, heat maps, charts, and then long tables."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

from whitsim.files.export.workbook.finding_charts import FIGURES_SHEET, PlottedFigures, excel_chart
from whitsim.files.export.workbook.sheets import (
    MOST_ROWS_PRINTED,
    ROW_PIXELS,
    SPARE_LETTERS,
    PageSheet,
    ResultsWorkbook,
    print_only_the_top,
    saving_workbook,
)
from whitsim.files.report.blocks import short_and_long
from whitsim.files.report.paper import MUTED, NOTICE_FILL
from whitsim.presentation.findings import Finding
from whitsim.presentation.plots import HeatMap, Plot, heat_column, heat_range
from whitsim.presentation.tables import ColumnFormat, Table, TableCell, TableCells, to_value

_LONGEST_NAME = 31
"""Excel allows no more letters than this in a sheet's name."""
_NARROWEST, _WIDEST, _SCREEN_WIDTH = 13, 50, 150
"""These widths are in letters."""
_LEAST_COLUMNS = 12
_CHART_ROWS, _CHART_PIXELS = 18, 540
# These are the map's colours without their dark ends, so that black figures can be read on them.
_SEQUENTIAL, _DIVERGING = ("#FFFFD9", "#A5DCB8", "#3FA7CC"), ("#EE9A3A", "#F7F7F7", "#9A90C2")


def save_findings(findings: Sequence[Finding], path: Path) -> None:
    """Save findings as a workbook of their own, which takes the first one's title."""
    with saving_workbook(path, findings[0].title) as book:
        write_findings(book, findings)


def write_findings(book: ResultsWorkbook, findings: Sequence[Finding]) -> None:
    # Every page is begun first, so that the sheet of plotted figures comes after them all.
    pages = [_begin_page(book, finding) for finding in findings]
    figures = PlottedFigures(book) if any(_charted(finding) for finding in findings) else None
    for finding, page in zip(findings, pages, strict=True):
        short, long = short_and_long(finding.tables)
        _write_tables(page, short)
        for heat in _heat_maps(finding):
            _write_heat_map(page, heat)
        if figures and (plots := _charted(finding)):
            _write_charts(page, figures, plots)
        _write_tables(page, long)
        if page.row > MOST_ROWS_PRINTED and not (short or finding.plots):
            print_only_the_top(page.sheet, len(page.widths))


def _heat_maps(finding: Finding) -> list[HeatMap]:
    return [plot for plot in finding.plots if isinstance(plot, HeatMap)]


def _charted(finding: Finding) -> list[Plot]:
    """List the plots that become Excel charts, which must have something to draw."""
    return [plot for plot in finding.plots if isinstance(plot, Plot) and any(len(marks.x) for marks in plot.marks)]


def _begin_page(book: ResultsWorkbook, finding: Finding) -> PageSheet:
    widths = _column_widths(finding)
    # The words run no wider than a screen, however wide the tables are.
    text_columns = next((end for end in range(1, len(widths)) if sum(widths[:end]) >= _SCREEN_WIDTH), len(widths))
    page = PageSheet(book, _sheet_name(book, finding.title), widths, text_columns)
    page.sheet.set_landscape()
    page.title(finding.title)
    page.paragraph(finding.meaning)
    for caution in finding.cautions:
        page.paragraph(f"Caution: {caution}", bg_color=NOTICE_FILL)
    return page


def _column_widths(finding: Finding) -> list[int]:
    """Make each column wide enough for every table that uses it. Headings may wrap between words."""
    longest = dict.fromkeys(range(_LEAST_COLUMNS), 0)
    for heat in _heat_maps(finding):
        longest |= dict.fromkeys(range(len(longest), len(heat.x.categories) + 1), 0)
        longest[0] = max([longest[0], *map(len, heat.y.categories)])
    for table in finding.tables:
        cells = TableCells(table)
        rows = cells.rows()
        for index, heading in enumerate(cells.headings):
            texts = [*heading.text.split(), *(row[index].text for row in rows)]
            longest[index] = max([longest.get(index, 0), *map(len, texts)])
    return [min(max(letters + SPARE_LETTERS, _NARROWEST), _WIDEST) for letters in longest.values()]


def _sheet_name(book: ResultsWorkbook, title: str) -> str:
    """Make a title into a name that Excel allows and that no other sheet has."""
    taken = {name.casefold() for name in (*book.sheet_names, FIGURES_SHEET, "History")}
    words = " ".join(re.sub(r"[\[\]:*?/\\'!\x00-\x1f]", " ", title).split()) or "Finding"
    name, number = words[:_LONGEST_NAME].rstrip(), 1
    while name.casefold() in taken:
        number += 1
        ending = f" ({number})"
        name = words[: _LONGEST_NAME - len(ending)].rstrip() + ending
    return name


def _write_tables(page: PageSheet, tables: list[Table]) -> None:
    for table in tables:
        page.heading(table.title)
        page.table(table)


def _write_charts(page: PageSheet, figures: PlottedFigures, plots: list[Plot]) -> None:
    """Write the charts two abreast, or one across the page."""
    top = page.row + 1
    page.row = top + math.ceil(len(plots) / 2) * _CHART_ROWS
    # A chart is not cut by a page's end if a page starts with it, and the shortest page holds two rows of them.
    page.sheet.set_h_pagebreaks(list(range(top, page.row, 2 * _CHART_ROWS)))
    width = _CHART_PIXELS * (2 if len(plots) == 1 else 1)
    for index, plot in enumerate(plots):
        down, across = divmod(index, 2)
        chart = excel_chart(page.book, figures, plot)
        chart.set_size({"width": width - 8, "height": _CHART_ROWS * ROW_PIXELS - 8})
        place = {"x_offset": across * _CHART_PIXELS, "description": plot.title}
        page.sheet.insert_chart(top + down * _CHART_ROWS, 0, chart, place)


def _write_heat_map(page: PageSheet, heat: HeatMap) -> None:
    page.heading(heat.title)
    directions = f": {heat.y.label} down, {heat.x.label} across" if heat.x.label else ""
    page.paragraph(heat.scale.label + directions, font_color=MUTED)
    page.write_headings([TableCell(name, "right") for name in ("", *heat.x.categories)])
    # The whole map is one quantity, so it is formatted as one column.
    top, formats = page.row, ColumnFormat(heat_column(heat))
    for name, values in zip(heat.y.categories, heat.values.tolist(), strict=True):
        page.sheet.write(page.row, 0, name, page.book.style(bold=True))
        for column, value in enumerate(values, 1):
            page.sheet.write(page.row, column, to_value(value), page.book.style(num_format=formats.excel_format(value)))
        page.row += 1
    low, high = heat_range(heat)
    scale: dict[str, object] = {"type": "3_color_scale"}
    stops = zip((low, (low + high) / 2, high), _DIVERGING if heat.diverging else _SEQUENTIAL, strict=True)
    for end, (value, colour) in zip(("min", "mid", "max"), stops, strict=True):
        scale |= {f"{end}_type": "num", f"{end}_value": value, f"{end}_color": colour}
    page.sheet.conditional_format(top, 1, page.row - 1, len(heat.x.categories), scale)

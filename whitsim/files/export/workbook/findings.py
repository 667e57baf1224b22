"""A sheet for each finding: its sentence and cautions, short tables, heat maps, charts, and then long tables."""

import re
import textwrap
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any

from whitsim.drawing.colours import shade_colour
from whitsim.errors import InputError
from whitsim.files.export.workbook.finding_charts import excel_chart
from whitsim.files.export.workbook.finding_series import FIGURES_SHEET, Figures
from whitsim.files.export.workbook.saving import saving_workbook
from whitsim.files.export.workbook.styles import MOST_ROWS_PRINTED, Page, Styles, print_only_the_top
from whitsim.files.report.blocks import MUTED, NOTICE_FILL, RULE
from whitsim.files.report.findings import short_and_long
from whitsim.files.xlsx import HEADER_STYLE, MOST_ROWS
from whitsim.presentation.findings import Finding, to_json_types
from whitsim.presentation.plots import HeatMap, Plot, heat_column, heat_range
from whitsim.presentation.tables import ColumnFormat, Table, is_worded

_LONGEST_NAME = 31
_LEAST_WIDTH, _MOST_WIDTH, _PAGE_WIDTH, _ROOM = 13, 50, 150, 3
"""In letters."""
_CHART_ROWS, _ROW_PIXELS, _CHART_PIXELS = 18, 20, 540
# Pale enough for black figures: the map's colours, without their dark ends.
_HEAT = {False: ("#FFFFD9", "#A5DCB8", "#3FA7CC"), True: ("#EE9A3A", "#F7F7F7", "#9A90C2")}


def save_findings(findings: Sequence[Finding], path: Path) -> None:
    """As a workbook of their own, which takes the first one's title."""
    with saving_workbook(path, findings[0].title) as (book, styles):
        write_findings(book, styles, findings)


def write_findings(book: Any, styles: Styles, findings: Sequence[Finding]) -> None:
    pages = [_page(book, styles, finding) for finding in findings]
    figures = Figures(book, styles) if any(map(_charted, findings)) else None
    for finding, page in zip(findings, pages, strict=True):
        short, long = short_and_long(finding.tables)
        for table in short:
            _write_table(page, table)
        for heat in _heats(finding):
            _write_heat_map(page, heat)
        if figures:
            _write_charts(book, page, figures, _charted(finding))
        for table in long:
            _write_table(page, table)
        if page.row > MOST_ROWS_PRINTED and not (short or finding.plots):
            print_only_the_top(page.sheet, len(page.widths))


def _heats(finding: Finding) -> list[HeatMap]:
    return [plot for plot in finding.plots if isinstance(plot, HeatMap)]


def _charted(finding: Finding) -> list[Plot]:
    return [plot for plot in finding.plots if isinstance(plot, Plot) and any(len(marks.x) for marks in plot.marks)]


def _sheet_name(book: Any, title: str) -> str:
    """One that Excel allows and no other sheet has."""
    taken = {name.casefold() for name in (*book.sheetnames, FIGURES_SHEET, "History")}
    words = " ".join(re.sub(r"[\[\]:*?/\\'!\x00-\x1f]", " ", title).split()) or "Finding"
    endings = (f" ({number})" * (number > 1) for number in count(1))
    names = (words[: _LONGEST_NAME - len(ending)].rstrip() + ending for ending in endings)
    return next(name for name in names if name.casefold() not in taken)


def _page(book: Any, styles: Styles, finding: Finding) -> Page:
    needs = [
        (index, max(map(len, [*column.heading.split(), *map(ColumnFormat(column).words, column.values)]), default=0))
        for table in finding.tables
        for index, column in enumerate(table.columns)
    ]
    needs += [(0, len(name)) for heat in _heats(finding) for name in heat.y.categories]
    columns = max([12, *(index + 1 for index, _ in needs), *(len(heat.x.categories) + 1 for heat in _heats(finding))])
    widths = [_LEAST_WIDTH] * columns
    for index, letters in needs:
        widths[index] = min(max(widths[index], letters + _ROOM), _MOST_WIDTH)
    # The words run no wider than a screen, however wide the tables are.
    spanned = next((end for end in range(1, columns) if sum(widths[:end]) >= _PAGE_WIDTH), columns)
    page = Page(book, styles, _sheet_name(book, finding.title), widths)
    page.spanned = spanned
    page.sheet.set_landscape()
    page.title(finding.title)
    page.paragraph(finding.meaning)
    for caution in finding.cautions:
        page.paragraph(f"Caution: {caution}", bg_color=NOTICE_FILL)
    return page


def _write_table(page: Page, table: Table) -> None:
    rows = len(table.columns[0].values)
    if page.row + rows + 5 >= MOST_ROWS:
        raise InputError(f"{table.title!r} has more rows than a sheet can hold; save a folder of CSV files instead")
    page.heading(table.title)
    top, lines = page.row, dict[int, int]()
    # Headings are bold, and break between words.
    wrapped = (
        textwrap.wrap(column.heading, int(0.85 * width))
        for column, width in zip(table.columns, page.widths, strict=False)
    )
    page.sheet.set_row_pixels(top, _ROW_PIXELS * max(1, *map(len, wrapped)) + 3)
    page.row += 1
    for index, column in enumerate(table.columns):
        wording, worded = ColumnFormat(column), is_worded(column)
        # The indent parts text from a number to its left.
        look = {"align": "left" if worded else "right", "indent": int(worded and index > 0)}
        page.sheet.write(top, index, column.heading, page.styles(**HEADER_STYLE, **look))
        ruled = {"bottom": 1, "bottom_color": RULE, **look}
        for row, value in enumerate(column.values):
            fill = shade_colour(column.shades[row]) if len(column.shades) else None
            more: dict[str, object] = {"bg_color": fill} if fill else {}
            if isinstance(value, str) and len(value) > _MOST_WIDTH - _ROOM:
                more["text_wrap"] = True
                lines[row] = max(lines.get(row, 1), len(textwrap.wrap(value, _MOST_WIDTH - _ROOM)))
            style = page.styles(num_format=wording.excel_format(value), valign="top", **ruled, **more)
            page.sheet.write(page.row + row, index, to_json_types(value), style)
    # LibreOffice does not always fit a row to its wrapped text.
    for row, needed in lines.items():
        page.sheet.set_row_pixels(page.row + row, _ROW_PIXELS * needed)
    page.row += rows
    page.paragraph(table.note, italic=True, font_color=MUTED)


def _write_charts(book: Any, page: Page, figures: Figures, plots: list[Plot]) -> None:
    page.row += bool(plots)
    # A chart is not cut by a page's end if a page starts with it, and the shortest page holds two rows of them.
    starts = range(page.row, page.row + (len(plots) + 1) // 2 * _CHART_ROWS, 2 * _CHART_ROWS)
    page.sheet.set_h_pagebreaks(list(starts))
    for index, plot in enumerate(plots):
        chart = excel_chart(book, figures, plot)
        width = _CHART_PIXELS * (2 if len(plots) == 1 else 1)
        chart.set_size({"width": width - 8, "height": _CHART_ROWS * _ROW_PIXELS - 8})
        place = {"x_offset": index % 2 * _CHART_PIXELS, "description": plot.title}
        page.sheet.insert_chart(page.row + index // 2 * _CHART_ROWS, 0, chart, place)
    page.row += (len(plots) + 1) // 2 * _CHART_ROWS


def _write_heat_map(page: Page, heat: HeatMap) -> None:
    page.heading(heat.title)
    ways = f": {heat.y.label} down, {heat.x.label} across" * bool(heat.x.label)
    page.paragraph(heat.scale.label + ways, font_color=MUTED)
    page.texts(["", *heat.x.categories], page.styles.header("right"))
    top, wording = page.row, ColumnFormat(heat_column(heat))
    for name, values in zip(heat.y.categories, heat.values.tolist(), strict=True):
        page.sheet.write(page.row, 0, name, page.styles(bold=True))
        for column, value in enumerate(values, 1):
            page.sheet.write(
                page.row, column, to_json_types(value), page.styles(num_format=wording.excel_format(value))
            )
        page.row += 1
    low, high = heat_range(heat)
    scale: dict[str, object] = {"type": "3_color_scale"}
    for end, value, colour in zip(
        ("min", "mid", "max"), (low, (low + high) / 2, high), _HEAT[heat.diverging], strict=True
    ):
        scale |= {f"{end}_type": "num", f"{end}_value": value, f"{end}_color": colour}
    page.sheet.conditional_format(top, 1, page.row - 1, len(heat.x.categories), scale)

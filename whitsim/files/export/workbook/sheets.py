"""A workbook of results, and the kind of sheet that is read and printed like a page."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from whitsim.drawing.colours import shade_colour
from whitsim.errors import InputError
from whitsim.files.fishery.workbook import is_fishery_workbook
from whitsim.files.report.paper import ACCENT, MUTED, RULE
from whitsim.files.saving import replacing
from whitsim.files.xlsx import HEADER_STYLE, MOST_ROWS, new_sheet, new_workbook
from whitsim.presentation.formatting import decimals_for
from whitsim.presentation.tables import Table, TableCell, TableCells, excel_decimals, to_value
from whitsim.version import __version__

ROW_PIXELS = 20
"""The height of a row of one line."""
SPARE_LETTERS = 3
"""A column is this much wider than the text that fits in it."""
MOST_ROWS_PRINTED = 120
"""Of a sheet of data that is longer than this, only the top is printed."""
GRIDLINES = {"visible": True, "line": {"color": "#E3E3E3"}}
AXIS_TITLE_FONT = {"bold": False, "size": 10}
GUIDE_COLOUR = "#333333"
_TOP_ROWS_PRINTED = 30
_LINE_POINTS = 15
_A4 = 9
_FOOTER = "&L&A&C{remark}&RPage &P of &N"


class ResultsWorkbook:
    """An XlsxWriter workbook, with one cell format for each distinct set of properties."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._formats: dict[tuple[tuple[str, object], ...], Any] = {}

    @property
    def sheet_names(self) -> list[str]:
        return list(self._book.sheetnames)

    def add_sheet(self, name: str) -> Any:
        """Add a sheet that prints one A4 page wide, over its name and the page's number."""
        sheet = new_sheet(self._book, name)
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer(_FOOTER.format(remark=""))
        return sheet

    def add_chart(self, **options: str) -> Any:
        return self._book.add_chart(options)

    def style(self, **properties: object) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._formats:
            self._formats[key] = self._book.add_format(properties)
        return self._formats[key]

    def header_style(self, align: str = "left", indent: int = 0) -> Any:
        return self.style(**HEADER_STYLE, align=align, indent=indent)


@contextmanager
def saving_workbook(path: Path, title: str) -> Iterator[ResultsWorkbook]:
    """Open a new workbook, and put it at `path` only once it is whole."""
    if is_fishery_workbook(path):
        raise InputError("this is a fishery workbook, which the results would replace; choose another name", str(path))
    with replacing(path) as draft, new_workbook(draft) as book:
        book.set_properties({"title": title, "comments": f"WhitSim {__version__}"})
        yield ResultsWorkbook(book)


def number_format(values: Iterable[float]) -> str:
    """Give a number format for a whole series, with the decimals that suit its smaller values."""
    sizes = [abs(value) for value in values if value and math.isfinite(value)]
    return excel_decimals(decimals_for(float(np.quantile(sizes, 0.25, method="lower"))) if sizes else 0)


def print_only_the_top(sheet: Any, columns: int) -> None:
    """Limit the printing of a long table, which would otherwise bury the pages for reading under a hundred more."""
    sheet.print_area(0, 0, _TOP_ROWS_PRINTED, columns - 1)
    sheet.set_footer(_FOOTER.format(remark="Only the start is printed. Clear the print area to print it all."))


class PageSheet:
    """A sheet that is written from top to bottom, like a page. Its columns' widths are in letters."""

    def __init__(self, book: ResultsWorkbook, name: str, widths: Sequence[int], text_columns: int | None = None):
        self.book, self.name, self.widths, self.sheet = book, name, widths, book.add_sheet(name)
        self.row = 0
        """The row that is written next."""
        self._text_columns = text_columns or len(widths)
        """How many columns a paragraph runs across."""
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self.sheet.hide_gridlines(2)

    def title(self, text: str) -> None:
        self.sheet.write(self.row, 0, text, self.book.style(bold=True, font_size=15, font_color=ACCENT))
        self.sheet.set_row(self.row, 24)
        self.row += 1

    def heading(self, text: str) -> None:
        self.row += 1
        self.paragraph(text, bold=True, font_color=ACCENT)

    def paragraph(self, text: str, **style: object) -> None:
        """Write text across the page, unless it is empty."""
        if text:
            self._write_across(0, text, self.book.style(text_wrap=True, valign="top", **style))

    def labelled(self, label: str, text: str) -> None:
        """Write a label in the first column, and its text across the rest."""
        self.sheet.write(self.row, 0, label, self.book.style(valign="top"))
        self._write_across(1, text, self.book.style(text_wrap=True, valign="top"))

    def table(self, table: Table) -> None:
        """Write a table over its note. Numbers stay numbers, with formats that show them as the report does."""
        if self.row + table.row_count + 5 >= MOST_ROWS:
            raise InputError(f"{table.title!r} has more rows than a sheet can hold; save a folder of CSV files instead")
        cells = TableCells(table)
        self.write_headings(cells.headings)
        for row, row_cells in enumerate(cells.rows()):
            lines = 1
            for column, cell in enumerate(row_cells):
                value, room = to_value(table.columns[column].values[row]), self.widths[column] - SPARE_LETTERS
                properties = _cell_properties(cell, column)
                if isinstance(value, str) and len(value) > room:
                    properties["text_wrap"] = True
                    lines = max(lines, len(textwrap.wrap(value, room)))
                style = self.book.style(num_format=cells.excel_format(row, column), **properties)
                self.sheet.write(self.row, column, value, style)
            if lines > 1:
                # LibreOffice does not always fit a row to its wrapped text.
                self.sheet.set_row_pixels(self.row, ROW_PIXELS * lines)
            self.row += 1
        self.paragraph(table.note, italic=True, font_color=MUTED)

    def write_headings(self, headings: Sequence[TableCell]) -> None:
        lines = 1
        for column, cell in enumerate(headings):
            self.sheet.write(self.row, column, cell.text, self.book.header_style(cell.align, _indent(cell, column)))
            # Headings are bold, and so fewer letters fit.
            lines = max(lines, len(textwrap.wrap(cell.text, int(0.85 * self.widths[column]))))
        self.sheet.set_row_pixels(self.row, ROW_PIXELS * lines + 3)
        self.row += 1

    def _write_across(self, first: int, text: str, style: Any) -> None:
        last = self._text_columns - 1
        if first < last:
            self.sheet.merge_range(self.row, first, self.row, last, None, style)
        self.sheet.write(self.row, first, text, style)
        # Spreadsheets do not fit a row's height to merged cells, so it is worked out here.
        lines = math.ceil(len(text) / sum(self.widths[first : last + 1]))
        self.sheet.set_row(self.row, _LINE_POINTS * max(lines, 1) + 2)
        self.row += 1


def _indent(cell: TableCell, column: int) -> int:
    """Indent a part under its total, and words that would otherwise touch a number to their left."""
    return int(cell.align == "left" and (column > 0 or cell.row_kind == "part"))


def _cell_properties(cell: TableCell, column: int) -> dict[str, object]:
    properties: dict[str, object] = {"align": cell.align, "valign": "top", "indent": _indent(cell, column)}
    if cell.row_kind == "total":
        properties["bold"] = True
    if cell.ruled:
        properties |= {"bottom": 1, "bottom_color": RULE}
    if fill := shade_colour(cell.shade):
        properties["bg_color"] = fill
    return properties

"""Cell formats, and a sheet written from top to bottom."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from whitsim.files.xlsx import HEADER_STYLE, new_sheet
from whitsim.presentation.formatting import decimals_for

CHANGE_FORMAT = "+0.0%;-0.0%;0.0%"
_LINE_POINTS = 15
_A4 = 9
_FOOTER = "&L&A&C{remark}&RPage &P of &N"
MOST_ROWS_PRINTED, _ROWS_OF_A_LONG_SHEET = 120, 30


def number_format(values: Iterable[float]) -> str:
    """Thousands separators, and decimals that suit the smaller of the values."""
    sizes = [abs(value) for value in values if value and math.isfinite(value)]
    decimals = decimals_for(float(np.quantile(sizes, 0.25, method="lower"))) if sizes else 0
    return f"#,##0.{'0' * decimals}".removesuffix(".")


def blank_if_missing(value: object) -> object:
    return None if isinstance(value, float) and math.isnan(value) else value


class Styles:
    """One format for each distinct set of properties."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._made: dict[tuple[tuple[str, object], ...], Any] = {}

    def __call__(self, **properties: object) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._made:
            self._made[key] = self._book.add_format(properties)
        return self._made[key]

    def header(self, align: str = "left") -> Any:
        return self(**HEADER_STYLE, align=align)


class Page:
    """A sheet for reading and printing, with columns of the given widths."""

    def __init__(self, book: Any, styles: Styles, name: str, widths: Sequence[float]) -> None:
        self.sheet, self.styles, self.widths = new_sheet(book, name), styles, widths
        self.row = 0
        self.spanned = len(widths)
        """How many columns a paragraph runs across."""
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self.sheet.hide_gridlines(2)
        fit_to_paper(self.sheet)

    def title(self, text: str) -> None:
        self.sheet.write(self.row, 0, text, self.styles(bold=True, font_size=15, font_color=HEADER_STYLE["bg_color"]))
        self.sheet.set_row(self.row, 24)
        self.row += 1

    def heading(self, text: str) -> None:
        self.row += 1
        self.paragraph(text, bold=True, font_color=HEADER_STYLE["bg_color"])

    def paragraph(self, text: str, **style: object) -> None:
        """Text across the page; nothing if it is empty."""
        if text:
            self._span(0, text, self.styles(text_wrap=True, valign="top", **style))

    def labelled(self, label: str, text: str) -> None:
        self.sheet.write(self.row, 0, label, self.styles(valign="top"))
        self._span(1, text, self.styles(text_wrap=True, valign="top"))

    def texts(self, cells: Sequence[str], style: Any) -> None:
        """A row of a table of text."""
        self.sheet.write_row(self.row, 0, cells, style)
        self._finish_row(zip(cells, self.widths, strict=False))

    def _span(self, first: int, text: str, style: Any) -> None:
        if first < self.spanned - 1:
            self.sheet.merge_range(self.row, first, self.row, self.spanned - 1, None, style)
        self.sheet.write(self.row, first, text, style)
        self._finish_row([(text, sum(self.widths[first : self.spanned]))])

    def _finish_row(self, texts_and_widths: Iterable[tuple[str, float]]) -> None:
        # Spreadsheets do not fit a row's height to merged cells, so it is worked out here.
        lines = max(math.ceil(len(text) / width) for text, width in texts_and_widths)
        self.sheet.set_row(self.row, _LINE_POINTS * max(lines, 1) + 2)
        self.row += 1


def fit_to_paper(sheet: Any) -> None:
    sheet.set_paper(_A4)
    sheet.fit_to_pages(1, 0)
    sheet.set_footer(_FOOTER.format(remark=""))


def print_only_the_top(sheet: Any, columns: int) -> None:
    """Of a table for filtering, which would otherwise bury the pages for reading under a hundred more."""
    sheet.print_area(0, 0, _ROWS_OF_A_LONG_SHEET, columns - 1)
    sheet.set_footer(_FOOTER.format(remark="Only the start is printed. Clear the print area to print it all."))

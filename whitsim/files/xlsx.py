"""What every workbook that WhitSim writes has in common."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

MOST_ROWS = 1_048_576
"""Excel holds no more rows than this on one sheet."""
HEADER_STYLE = {
    "bold": True,
    "font_color": "#FFFFFF",
    "bg_color": "#1F4E6B",
    "text_wrap": True,
    "valign": "top",
}


@contextmanager
def new_workbook(path: Path) -> Iterator[Any]:
    """Open an XlsxWriter workbook in memory, and write it to `path` if nothing fails."""
    import xlsxwriter

    content = BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    yield book
    book.close()
    path.write_bytes(content.getvalue())


def new_sheet(book: Any, name: str) -> Any:
    """Add a sheet in which text stays text, and is never taken for a formula or a link."""
    sheet = book.add_worksheet(name)
    # XlsxWriter's options for this miss "{=...}", which it writes as an array formula whatever they say.
    sheet.add_write_handler(str, _write_text)
    return sheet


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> Any:
    if text.startswith("<r>"):
        # XlsxWriter takes text wrapped in <r></r> for its own markup; a trailing space makes it plain.
        text += " "
    return sheet.write_string(row, column, text, *style) if text else sheet.write_blank(row, column, None, *style)

"""The sheets of an xlsx, xls or ods workbook."""

import io
import math
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from whitsim.errors import InputError
from whitsim.files.tables.cells import Cell, text_of
from whitsim.files.tables.excel import check_xls, survey_xlsx, xlsx_parts
from whitsim.files.tables.grid import SheetGrid
from whitsim.files.tables.limits import MEGABYTE, MOST_UNPACKED_BYTES, check_size
from whitsim.files.tables.ods import ods_errors

_ZIP_START = b"PK\x03\x04"
_XLS_START = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP_START, _XLS_START))


def sheets_of(data: bytes, place: str) -> Iterator[tuple[str, SheetGrid]]:
    """The name and grid of each sheet that has anything in it, hidden sheets last."""
    import python_calamine as calamine

    with _refusing_damage(place):
        archive = _archive(data, place) if data.startswith(_ZIP_START) else None
        parts = xlsx_parts(archive) if archive else {}
        ods = archive.read("content.xml") if archive and not parts else b""
        if data.startswith(_XLS_START):
            check_xls(data, place)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in sorted(book.sheets_metadata, key=lambda it: it.visible != calamine.SheetVisibleEnum.Visible):
        name = f"{place}, sheet {about.name}"
        with _refusing_damage(place):
            errors = survey_xlsx(archive.read(parts[about.name]), name) if archive and parts else {}
            errors |= ods_errors(ods, about.name, name)
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            check_size(name, rows=last_row + 1, columns=last_column + 1)
            rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
        for (row, column), error in errors.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = error
        if any(text_of(cell) for cells in rows for cell in cells):
            yield about.name, SheetGrid(name, list(rows))


@contextmanager
def _refusing_damage(place: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # Damage shows as a dozen kinds of error, and calamine's panics are not even of the class Exception.
    except BaseException as error:
        raise InputError(
            "the file cannot be opened as a workbook: it may be damaged, too large "
            "or locked with a password; open it in a spreadsheet and save it again as .xlsx",
            place,
        ) from error


def _archive(data: bytes, place: str) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise InputError(f"the workbook unpacks to more than the limit of {MOST_UNPACKED_BYTES // MEGABYTE} MB", place)
    return archive


def _cell(value: object) -> Cell:
    """A number stays one. A date becomes text with its year first, which no reader can mistake."""
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    return str(value)

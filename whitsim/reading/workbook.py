"""The sheets of an xlsx, xls or ods workbook.

calamine reads them, with two faults that are made up for here.
It gives a cell that shows an error, or a formula with no stored result, as empty, which would pass for a
missing value. It also sets aside memory for a sheet's whole rectangle, so that one stray value in a far
corner ends the process.
"""

import io
import math
import re
import struct
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

from whitsim.errors import InputError
from whitsim.reading.cells import UNCALCULATED, Cell, column_letters, normalise, text_of
from whitsim.reading.grid import MEGABYTE, MOST_UNPACKED_BYTES, Grid, MergedCells, SheetGrid, check_size, read_bytes

_ZIP_START = b"PK\x03\x04"

_XLS_START = b"\xd0\xcf\x11\xe0"

_FILLED_CELL = re.compile(
    rb'<(?:\w+:)?c(?=\s)(?=[^<>]*?\sr="([A-Z]{1,3})(\d+)")([^<>]*)(?<!/)>(.*?)</(?:\w+:)?c>', re.DOTALL
)

_FORMULA = re.compile(rb"<(?:\w+:)?f[\s/>]")

_RESULT = re.compile(rb"<(?:\w+:)?v(?:\s[^<>]*)?>([^<]+)")

# The BOOLERR and FORMULA records of the xls format: type, length, row, column, style, then an error code.
_XLS_CODE = rb"[\x00\x07\x0f\x17\x1d\x24\x2a]"

_XLS_ERRORS = (
    re.compile(rb"\x05\x02\x08\x00(..)(.)\x00.." + _XLS_CODE + rb"\x01", re.DOTALL),
    re.compile(rb"\x06\x00..(..)(.)\x00..\x02\x00" + _XLS_CODE + rb"...\xff\xff", re.DOTALL),
)

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"

_VALUE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"

WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xls", ".ods")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP_START, _XLS_START))


class Workbook:
    """A workbook, whose sheets are read when they are first asked for."""

    def __init__(self, data: bytes, place: str) -> None:
        import python_calamine as calamine

        self._place = place
        self._grids: dict[str, SheetGrid | None] = {}
        with _refusing_damage(place):
            self._archive = _archive(data, place) if data.startswith(_ZIP_START) else None
            self._parts = xlsx_parts(self._archive) if self._archive else {}
            self._ods = self._archive.read("content.xml") if self._archive and not self._parts else b""
            if data.startswith(_XLS_START):
                check_xls(data, place)
            self._book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [each for each in self._book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet]
        self.hidden = [each.name for each in sheets if each.visible != calamine.SheetVisibleEnum.Visible]
        self.names = [each.name for each in sheets if each.name not in self.hidden] + self.hidden

    def grid(self, sheet: str) -> SheetGrid | None:
        """Return None for a sheet with nothing in it."""
        if sheet not in self._grids:
            self._grids[sheet] = self._read(sheet)
        return self._grids[sheet]

    def _read(self, name: str) -> SheetGrid | None:
        place = f"{self._place}, sheet {name}"
        with _refusing_damage(self._place):
            errors = survey_xlsx(self._archive.read(self._parts[name]), place) if self._archive and self._parts else {}
            errors |= ods_errors(self._ods, name, place)
            sheet = self._book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            check_size(place, rows=last_row + 1, columns=last_column + 1)
            rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
            merged = [(range(top, bottom + 1), left) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
            merged += ods_merged(self._ods, name)
        for (row, column), error in errors.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = error
        return SheetGrid(place, list(rows), merged) if any(text_of(cell) for row in rows for cell in row) else None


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


def xlsx_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The part of the archive that holds each sheet. An ods workbook has none."""
    if "content.xml" in archive.namelist():
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    return {
        sheet.attrib["name"]: "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
        for key, link in sheet.attrib.items()
        if key.endswith("}id")
    }


def survey_xlsx(sheet: bytes, place: str) -> dict[tuple[int, int], str]:
    """Refuses a sheet that is too large, and gives the errors in it by row and column, counted from 0."""
    errors = {}
    rows = columns = 0
    for cell in _FILLED_CELL.finditer(sheet):
        letters, digits, attributes, content = cell.groups()
        if not content:
            continue  # Only formatted, and written with an end tag.
        row, column = int(digits) - 1, _position(letters)
        if row >= rows or column >= columns:
            rows, columns = max(rows, row + 1), max(columns, column + 1)
            check_size(place, rows=rows, columns=columns)
        if b't="e"' in attributes:
            errors[row, column] = result[1].decode() if (result := _RESULT.search(content)) else UNCALCULATED
        elif _FORMULA.search(content) and not _RESULT.search(content) and b't="str"' not in attributes:
            errors[row, column] = UNCALCULATED
    return errors


@cache
def _position(letters: bytes) -> int:
    """The inverse of `column_letters`."""
    return 26 * (_position(letters[:-1]) + 1) + letters[-1] - ord("A") if letters else -1


def check_xls(data: bytes, place: str) -> None:
    """Refuses a workbook that holds an error, or that is cut short, at which calamine would panic."""
    sector_power, directory_sector = struct.unpack_from("<H16xI", data, 30)
    if len(data) < (directory_sector + 2) << sector_power:
        raise EOFError
    for record in _XLS_ERRORS:
        if found := record.search(data):
            cell = f"{column_letters(found[2][0])}{int.from_bytes(found[1], 'little') + 1}"
            raise InputError(
                f"cell {cell} of one of the sheets shows an error such as #DIV/0! or #N/A; "
                "correct it, or save the workbook as .xlsx",
                place,
            )


def ods_errors(content: bytes, sheet: str, place: str) -> dict[tuple[int, int], str]:
    """Those of one sheet of `content.xml`, by row and column, counted from 0."""
    errors: dict[tuple[int, int], str] = {}
    if b'value-type="error"' not in content:
        return errors
    for rows, columns, cell in _ods_cells(content, sheet):
        if cell.get(_VALUE_TYPE) == "error":
            check_size(place, rows=rows.stop, columns=columns.stop)
            errors |= dict.fromkeys(product(rows, columns), cell.findtext("{*}p") or "#VALUE!")
    return errors


def ods_merged(content: bytes, sheet: str) -> list[MergedCells]:
    if b"number-rows-spanned" not in content:
        return []
    return [
        (range(rows.start, rows.start + int(spanned)), columns.start)
        for rows, columns, cell in _ods_cells(content, sheet)
        if (spanned := cell.get(f"{_TABLE}number-rows-spanned"))
    ]


def _ods_cells(content: bytes, sheet: str) -> Iterator[tuple[range, range, ElementTree.Element]]:
    tables = {each.get(f"{_TABLE}name"): each for each in ElementTree.fromstring(content).iter(f"{_TABLE}table")}
    for rows, row in _spans(tables[sheet].iter(f"{_TABLE}table-row"), "rows"):
        for columns, cell in _spans(row, "columns"):
            yield rows, columns, cell


def _spans(elements: Iterable[ElementTree.Element], what: str) -> Iterator[tuple[range, ElementTree.Element]]:
    """One element stands for a run of rows or columns that are alike."""
    span = range(0)
    for each in elements:
        span = range(span.stop, span.stop + int(each.get(f"{_TABLE}number-{what}-repeated", 1)))
        yield span, each


def read_sheets(path: Path) -> dict[str, Grid]:
    """Read every sheet that has anything in it, by its normalised name."""
    grids: dict[str, Grid] = {}
    book = Workbook(read_bytes(path), str(path))
    for name in book.names:
        if (grid := book.grid(name)) and grids.setdefault(normalise(name), grid) is not grid:
            raise InputError(f"two sheets are named {normalise(name)!r}; rename or remove one", str(path))
    return grids

"""The errors in an ods workbook, which calamine gives as empty cells that would pass for missing values."""

from collections.abc import Iterable, Iterator
from itertools import product
from xml.etree import ElementTree

from whitsim.files.tables.limits import check_size

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def ods_errors(content: bytes, sheet: str, place: str) -> dict[tuple[int, int], str]:
    """Those of one sheet of `content.xml`, by row and column, counted from 0."""
    errors: dict[tuple[int, int], str] = {}
    if b'value-type="error"' not in content:
        return errors
    tables = {each.get(f"{_TABLE}name"): each for each in ElementTree.fromstring(content).iter(f"{_TABLE}table")}
    for rows, row in _spans(tables[sheet].iter(f"{_TABLE}table-row"), "rows"):
        for columns, cell in _spans(row, "columns"):
            if cell.get(_VALUE_TYPE) == "error":
                check_size(place, rows=rows.stop, columns=columns.stop)
                errors |= dict.fromkeys(product(rows, columns), cell.findtext("{*}p") or "#VALUE!")
    return errors


def _spans(elements: Iterable[ElementTree.Element], what: str) -> Iterator[tuple[range, ElementTree.Element]]:
    """One element stands for a run of rows or columns that are alike."""
    span = range(0)
    for each in elements:
        span = range(span.stop, span.stop + int(each.get(f"{_TABLE}number-{what}-repeated", 1)))
        yield span, each

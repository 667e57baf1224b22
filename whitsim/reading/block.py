"""A block of numbers with no header, as the clipboard holds it, and one number as it is typed."""

import csv
import math

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.reading.cells import MISSING, CellColumn, refuse_spreadsheet_error, text_of
from whitsim.reading.grid import check_size, plain_lines, split
from whitsim.reading.numbers import NumberReader, is_number, ungrouped

_PLACE = "the clipboard"


def read_block(text: str) -> Floats:
    """[row, column], NaN where a value is missing. Empty rows and columns keep their places."""
    text = plain_lines(text)
    if not text:
        raise InputError("there is no text to paste", _PLACE)
    delimiter = _delimiter(text)
    check_size(_PLACE, rows=text.count("\n"), cells=text.count(delimiter))
    try:
        rows = [list(map(text_of, row)) for row in split(text, delimiter, strict=True)]
    except csv.Error:
        raise InputError('a quotation mark (") opens a value but none ends it', _PLACE) from None
    width = max(1, *map(len, rows))
    check_size(_PLACE, rows=len(rows), columns=width)
    for number, row in enumerate(rows, 1):
        if row and len(row) < width:
            raise InputError(f"it has {len(row)} of the {width} values that another row has", f"{_PLACE}, row {number}")
    cells = [cell for row in rows for cell in row or [""] * width]
    # A block may run either way, so it is all one column as to its decimal mark.
    read = NumberReader(CellColumn(cells), [], comma_separated=delimiter == ",")
    values = {}
    for cell in dict.fromkeys(cells):
        try:
            values[cell] = _number(cell, read)
        except InputError as error:
            down, across = divmod(cells.index(cell), width)
            raise error.within(f"{_PLACE}, row {down + 1}, column {across + 1}") from None
    return np.array([values[cell] for cell in cells]).reshape(-1, width)


def read_typed(text: str) -> float:
    """NaN if it is missing. What could be read two ways is read as the window writes numbers: 1,234 and 1.234."""
    text = ungrouped(text_of(text))
    return _number(text, NumberReader(CellColumn([text]), [], comma_separated=True))


def write_number(value: float) -> str:
    """In full, and so that it reads back the same: 1.234 could be taken for thousands, and 1.2340 cannot."""
    text = "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    whole, _, decimals = text.lstrip("-").partition(".")
    return f"{text}0" if len(decimals) == 3 and whole != "0" and len(whole) <= 3 else text


def _number(text: str, read: NumberReader) -> float:
    if text in MISSING:
        return math.nan
    refuse_spreadsheet_error(text)
    return read(text)


def _delimiter(text: str) -> str:
    """Commas part the values only where the lines cannot be numbers that hold them."""
    if found := next((each for each in "\t;" if each in text), None):
        return found
    lines = (text_of(line).strip('"') for line in text.split("\n") if "," in line)
    return "\t" if all(map(is_number, lines)) else ","

"""Cells that were copied from a spreadsheet, perhaps without the names of their columns."""

import re

from whitsim.errors import InputError
from whitsim.reading.cells import MISSING
from whitsim.reading.grid import Grid, SheetGrid, TextGrid, check_size, plain_lines
from whitsim.reading.numbers import is_number
from whitsim.reading.options import DEFAULT_OPTIONS, ReadOptions

_PLACE = "the clipboard"


def pasted_grid(text: str) -> Grid:
    text = plain_lines(text).rstrip("\n")
    if not text.strip():
        raise InputError("there is no text to paste", _PLACE)
    lines = text.lstrip("\n").split("\n")
    # Commas part values only where the lines cannot be numbers that hold them, as 1,5 does.
    if (
        _lacks_names(text)
        and not re.search("[\t;]", text)
        and all(is_number(each.strip()) for each in lines if "," in each)
    ):
        check_size(_PLACE, rows=len(lines))
        # In one column of values, an empty line is an empty cell, and the values under it must keep their places.
        return SheetGrid(_PLACE, [[line.strip() or "NA"] for line in lines])
    return TextGrid(_PLACE, text)


def pasted_options(text: str) -> ReadOptions:
    """Return the options with which to begin, which say that there is no header if the first row is of values."""
    return ReadOptions(header_row=0) if _lacks_names(text) else DEFAULT_OPTIONS


def _lacks_names(text: str) -> bool:
    line = re.split(r"[\r\n]", text.lstrip("\ufeff\r\n"), maxsplit=1)[0]
    first = [cell.strip() for cell in re.split(r"[\t;]", line)]
    if all(is_number(cell) or cell in MISSING for cell in first) or re.fullmatch(r"[-+\d., ]+", first[0]):
        return True
    return "\t" in line and any(map(is_like_a_value, first))


def is_like_a_value(heading: str) -> bool:
    """Years often head columns; other numbers seldom do."""
    return is_number(heading) and not re.fullmatch(r"(19|20)\d\d", heading)

"""Cells and what they hold: tidied text, a column's name, a yes or no, a sex."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from whitsim.errors import InputError

# A float is a number that a workbook stores as one, and so needs no decimal mark. All else is text.
Cell = str | float
MISSING = frozenset({"", "-", "NA", "Na", "na", "N/A", "N/a", "n/a"})
MISSING_OR_NAN = MISSING | {"NaN", "nan"}
"""For data that a statistical program may have written."""
UNCALCULATED = "#UNCALCULATED!"
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|DIV/0!|[A-Z]{3,}!|##+)|Err:\d{3}")
# A workbook can hold control characters, but a text file written from it could not be read again.
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_FLAGS = {
    **dict.fromkeys(["true", "t", "yes", "y", "on", "1", "x", "✓", "✔"], True),
    **dict.fromkeys(["false", "f", "no", "n", "off", "0"], False),
}
_SEXES = {
    **dict.fromkeys(["f", "female", "females", "♀"], "female"),
    **dict.fromkeys(["m", "male", "males", "♂"], "male"),
}


@dataclass
class CellColumn:
    cells: Sequence[Cell]
    heading: str = ""

    @cached_property
    def texts(self) -> dict[Cell, str]:
        """The tidied text of each distinct cell, in the order of the rows."""
        return {cell: text_of(cell) for cell in dict.fromkeys(self.cells)}

    @cached_property
    def written(self) -> list[str]:
        """The distinct texts, without the numbers that a workbook stores as numbers."""
        return [text for cell, text in self.texts.items() if isinstance(cell, str)]


def text_of(cell: Cell) -> str:
    """The cell as it looks: no stray spaces or invisible characters, and 3.0 as "3"."""
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    return " ".join(cell.split())


def normalise(name: Cell) -> str:
    """The name of a column or sheet as the program knows it: "From Cell" is "from_cell"."""
    return re.sub(r"[ _–-]+", "_", text_of(name).casefold())


def column_letters(position: int) -> str:
    """As a spreadsheet heads its columns: 0 is "A" and 26 is "AA"."""
    before, last = divmod(position, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def shown(text: str) -> str:
    """A cell's text for a message."""
    return repr(text if len(text) <= 40 else f"{text[:40]}…")


def refuse_spreadsheet_error(text: str) -> None:
    if text == UNCALCULATED:
        raise InputError("the formula has no result yet; open the workbook in a spreadsheet and save it")
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise InputError(f"the cell shows the spreadsheet error {text}; correct it or empty the cell")


def read_flag(cell: Cell) -> bool:
    text = text_of(cell)
    if text.casefold() not in _FLAGS:
        raise InputError(f"{shown(text)} is neither yes nor no")
    return _FLAGS[text.casefold()]


def read_sex(cell: Cell) -> str:
    text = text_of(cell)
    if text.casefold() not in _SEXES:
        raise InputError(f"{shown(text)} is not a sex; write female or male, or F or M")
    return _SEXES[text.casefold()]

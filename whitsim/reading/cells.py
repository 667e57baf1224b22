"""Cells and what they hold: tidied text, a column's name, a yes or no, a sex."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from whitsim.arrays import Ints
from whitsim.errors import InputError
from whitsim.reading.units import split_heading, words_in

# A float is a number that a workbook stores as one, and so needs no decimal mark. All else is text.
Cell = str | float

MISSING = frozenset({"", "-", "NA", "Na", "na", "N/A", "N/a", "n/a"})

MISSING_OR_NAN = MISSING | {"NaN", "nan"}
"""For data that a statistical program may have written."""

_MISSING_MARKS = {
    "",
    "-",
    "–",
    "—",
    "−",
    "--",
    ".",
    "..",
    "...",
    "…",
    "?",
    ":",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "nd",
    "n.d.",
    "null",
}

_WITHHELD = re.compile(
    r"[(\[]?(?:c|conf\.?|confid\w*|withheld|suppressed|n\.?p\.?|not published|x+|\*+|[<≤]=? ?[\d.,]+(?: [a-z]+)?)[)\]]?"
)

_DIGITS_AND_DASHES = re.compile(r"\d[-\d: ]*").fullmatch

_NAMING_WORDS = frozenset(
    [
        "year",
        "yr",
        "month",
        "date",
        "season",
        "period",
        "quarter",
        "age",
        "cohort",
        "area",
        "zone",
        "region",
        "cell",
        "block",
        "division",
        "subdivision",
        "subdiv",
        "div",
        "subarea",
        "rect",
        "rectangle",
        "stratum",
        "station",
        "site",
        "port",
        "code",
        "id",
        "tag",
        "trip",
        "licence",
        "license",
        "vessel",
        "mfa",
        "grid",
        "ices",
        "fao",
    ]
)

_AMOUNT_WORDS = frozenset(["catch", "landings", "effort", "days", "total", "number", "n", "mean"])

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


@dataclass(eq=False)
class CellColumn:
    """A column's cells as they are in the file."""

    cells: Sequence[Cell]
    heading: str = ""
    over: str = ""
    """The upper part of the heading, if the header has two rows."""
    copies: Collection[int] = ()
    """The positions of cells that repeat the one above, since they were merged with it."""
    origins: Sequence[str] = ()
    """Where several columns of the file were stacked into this one, the heading that each cell stood under."""

    @property
    def name_alone(self) -> str:
        """The heading without its upper part."""
        return self.heading.removeprefix(self.over).strip()

    @cached_property
    def texts(self) -> dict[Cell, str]:
        """The tidied text of each distinct cell, in the order of the rows."""
        return {cell: text_of(cell) for cell in dict.fromkeys(self.cells)}

    @cached_property
    def written(self) -> list[str]:
        """The distinct texts, without the numbers that a workbook stores as numbers."""
        return [text for cell, text in self.texts.items() if isinstance(cell, str)]

    @cached_property
    def words(self) -> list[str]:
        """The distinct texts that are not plainly numbers or dates."""
        return [text for text in self.written if text.strip("0123456789.,:/ ") and not _DIGITS_AND_DASHES(text)]

    @cached_property
    def codes(self) -> Ints:
        """A number for each row, which is the same for rows with the same text."""
        numbers = {text: number for number, text in enumerate(dict.fromkeys(self.texts.values()))}
        by_cell = {cell: numbers[text] for cell, text in self.texts.items()}
        return np.fromiter(map(by_cell.__getitem__, self.cells), np.int64, len(self.cells))

    def taken(self, positions: Sequence[int]) -> "CellColumn":
        """Return the column with only these rows."""
        copies = {new for new, old in enumerate(positions) if old in self.copies} if self.copies else ()
        origins = [self.origins[at] for at in positions] if self.origins else ()
        return replace(self, cells=list(map(self.cells.__getitem__, positions)), copies=copies, origins=origins)


def is_missing_mark(text: str) -> bool:
    """Whether it stands for no value, where a number or a date is expected."""
    return text.casefold() in _MISSING_MARKS


def is_withheld(text: str) -> bool:
    """Whether it stands for a figure that is known but not given, such as "conf" or "<5"."""
    return bool(_WITHHELD.fullmatch(text.casefold()))


def is_naming(heading: str) -> bool:
    """Whether a heading says that its column tells when, where or which, and is no amount."""
    words = words_in(split_heading(heading)[0])
    return bool(_NAMING_WORDS.intersection(words) and not _AMOUNT_WORDS.intersection(words[:1]))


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

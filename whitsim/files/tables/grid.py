"""The raw rows of a sheet or text file, before anything is known of their meaning, and the decoding of its bytes.

Each limit on what is read is far above real use, and keeps a stray file from filling the memory.
"""

import codecs
import csv
import io
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from whitsim.errors import InputError
from whitsim.files.tables.cells import Cell

MEGABYTE = 1_000_000
MOST_FILE_BYTES = 50 * MEGABYTE
MOST_UNPACKED_BYTES = 250 * MEGABYTE
MOST_ROWS = 1_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 10_000_000
_CONTROL_CHARACTERS = [chr(code) for code in range(32) if not chr(code).isspace()]
# Accents, dashes and curly quotes in UTF-8, or a word of another alphabet: Windows-1252 would garble them.
_NOT_WESTERN = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80|[\xa1-\xff]{4}")
_DOS_END_OF_FILE = "\x1a"
Rows = list[Sequence[Cell]]
# The comma is last so that it loses ties: a lone column of "1,5" holds decimal commas.
_DELIMITERS = (";", "\t", ",")
_TOP_ROWS = 100
_TOP_CHARACTERS = 100_000


def check_size(place: str, *, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    for count, most, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (max(cells, rows * columns), MOST_CELLS, "cells"),
    ):
        if count > most:
            raise InputError(
                f"the table has {count:,} {what}, over the limit of {most:,}; "
                "if it looks smaller, delete whatever lies below it and to its right",
                place,
            )


def read_bytes(path: Path) -> bytes:
    if path.is_dir():
        raise InputError("this is a folder, not a file", str(path))
    try:
        with path.open("rb") as file:
            data = file.read(MOST_FILE_BYTES + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError("there is no such file", str(path)) from None
    except OSError as error:
        raise InputError(
            f"the file cannot be read ({str(error.strerror).lower()}); "
            "if it is open in another program, close it there",
            str(path),
        ) from None
    if len(data) > MOST_FILE_BYTES:
        raise InputError(f"the file is over the limit of {MOST_FILE_BYTES // MEGABYTE} MB", str(path))
    return data


def read_text(path: Path) -> str:
    return decode(read_bytes(path), str(path))


def decode(data: bytes, place: str) -> str:
    """The text of UTF-8, UTF-16 or Windows-1252 bytes."""
    try:
        text = data.decode(_encoding(data)).rstrip(_DOS_END_OF_FILE)
    except UnicodeDecodeError:
        text = None
    if text is None or any(character in text for character in _CONTROL_CHARACTERS):
        raise InputError(
            "the file is not plain text, or has characters that cannot be read; save it again as UTF-8 text",
            place,
        )
    return plain_lines(text)


def plain_lines(text: str) -> str:
    """With no byte-order mark, and every line ending in a plain newline."""
    return text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # In UTF-16 every digit, separator and unaccented letter has a zero as its high byte.
    if data.count(0) > len(data) / 5:
        return "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        if data.startswith(codecs.BOM_UTF8) or _NOT_WESTERN.search(data):
            raise
        return "cp1252"
    return "utf-8"


class Grid(ABC):
    """`name` is the place in messages. The first row is the one that the user sees as row 1."""

    name: str

    @abstractmethod
    def tops(self) -> dict[str, Rows]:
        """The first rows, as split by each delimiter that the grid might have."""

    @abstractmethod
    def rows(self, delimiter: str) -> Rows:
        """Every row, as split by one of the delimiters of `tops`."""


class SheetGrid(Grid):
    def __init__(self, name: str, rows: Rows) -> None:
        self.name = name
        self._rows = rows

    def tops(self) -> dict[str, Rows]:
        return {"": self._rows[:_TOP_ROWS]}

    def rows(self, delimiter: str) -> Rows:
        return self._rows


class TextGrid(Grid):
    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self._delimiters: tuple[str, ...] = _DELIMITERS
        # Excel's line that names the delimiter is left as an empty row, so that rows keep their numbers.
        if declared := re.match(r'"?sep=([^\w\n" ])"?[,;\t ]*$', text, re.IGNORECASE | re.MULTILINE):
            self._delimiters = (declared[1],)
            text = text[declared.end() :]
        # A spreadsheet can save a million empty rows under the table.
        end = text.find("\n", len(text.rstrip(",;\t \n")))
        self._text = text if end < 0 else text[:end]
        check_size(name, rows=self._text.count("\n") + 1)

    def tops(self) -> dict[str, Rows]:
        tops: dict[str, Rows] = {delimiter: [] for delimiter in self._delimiters}
        for delimiter, top in tops.items():
            # A wrong delimiter may fail here, and `rows` reports a failure of the right one.
            with suppress(csv.Error):
                top.extend(islice(split(self._text[:_TOP_CHARACTERS], delimiter, strict=False), _TOP_ROWS))
        return tops

    def rows(self, delimiter: str) -> Rows:
        check_size(self.name, cells=self._text.count(delimiter))
        rows: Rows = []
        try:
            # Tuples of text cost the garbage collector far less than lists do.
            # A loop in Python lets the window run while a long file is read in the background.
            rows.extend(tuple(row) for row in split(self._text, delimiter, strict=True))
        except csv.Error:
            raise InputError(
                'a quotation mark (") opens a value but none ends it; remove it, or add the other',
                f"{self.name}, row {len(rows) + 1}",
            ) from None
        check_size(self.name, rows=len(rows), columns=max(map(len, rows)))
        return rows


def split(text: str, delimiter: str, strict: bool) -> Iterator[list[str]]:
    # The csv module allows spaces before an opening quotation mark, but none after a closing one.
    text = re.sub(rf'" +(?={re.escape(delimiter)}|\n|\Z)', '"', text)
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)

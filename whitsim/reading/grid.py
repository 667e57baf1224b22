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
from statistics import median_low

from whitsim.errors import InputError
from whitsim.reading.cells import Cell
from whitsim.reading.numbers import is_number, is_one_value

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

_WIDE_GAP = "  "

_SPACES = (_WIDE_GAP, " ")

# The first wins a tie, so a lone column of "1,5" holds decimal commas.
_DELIMITERS = (";", "\t", "|", ",", *_SPACES)

_CHARACTERS_A_ROW = 1000

MergedCells = tuple[range, int]
"""The rows of cells that are merged down a column, and that column. All count from 0."""

_CODE_PAGES = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman", "cp850": "DOS code page 850"}

_WESTERN_LETTERS = "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþßœ"

_SIGNS = "\xa0\xad‘’“”–—…•·°²³µ±×£€¥©®™§†‡ºª\xb4«»¿¡½¼¾"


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
    return decode(read_bytes(path), str(path))[0]


def decode(data: bytes, place: str, encoding: str | None = None) -> tuple[str, str]:
    """Return the text of a file's bytes, and a note if its encoding was a guess that may be wrong."""
    note = ""
    try:
        if not (encoding := encoding or _marked_encoding(data)):
            encoding, note = _legacy_encoding(data)
        text = data.decode(encoding).rstrip(_DOS_END_OF_FILE)
    except UnicodeError:
        text = None
    if text is None or any(character in text for character in _CONTROL_CHARACTERS):
        raise InputError(
            "the file is not plain text, or has characters that cannot be read; save it again as UTF-8 text, or "
            "name its encoding (--encoding)",
            place,
        )
    return plain_lines(text), note


def plain_lines(text: str) -> str:
    """With no byte-order mark, and every line ending in a plain newline."""
    return text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 and UTF-8, whose bytes show what they are."""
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
        return None
    return "utf-8"


def _legacy_encoding(data: bytes) -> tuple[str, str]:
    """Choose the Western code page in which the accented words look most like words, with a note unless it is plain."""
    found = re.finditer(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,20}", data)
    words = list(dict.fromkeys(each[0] for each in islice(found, 2000)))

    def odd_words(encoding: str) -> list[str]:
        return [word for word in (each.decode(encoding, "replace") for each in words) if not _is_plausible(word)]

    best = min(_CODE_PAGES, key=lambda each: len(odd_words(each)))
    if odd_words(best):
        best = "cp1252"
    elif best == "cp1252":
        return best, ""
    example = (odd_words(best) or [words[0].decode(best)])[0]
    return best, (
        f"The file is not UTF-8, and its encoding was guessed as {_CODE_PAGES[best]}. If names such as {example!r} "
        "look wrong, save it as UTF-8 or name its encoding (--encoding)."
    )


def _is_plausible(word: str) -> bool:
    """Whether each part between signs is of Western letters, with capitals where capitals go."""
    parts = re.split(f"[{_SIGNS}]", word)
    is_western = all(letter.isascii() or letter.lower() in _WESTERN_LETTERS for part in parts for letter in part)
    is_cased = all(part.isascii() or part.isupper() or part[1:] == part[1:].lower() for part in parts)
    return is_western and is_cased and not re.search(r"[^\W\d_][©®™§¶†‡£€¥°²³±×][^\W\d_]", word)


class Grid(ABC):
    """`name` is the place in messages. The first row is the one that the user sees as row 1."""

    name: str
    merged: Sequence[MergedCells] = ()
    note: str = ""
    """Any doubt about how it was decoded."""

    @abstractmethod
    def tops(self, count: int) -> dict[str, Rows]:
        """Return the first rows, as split by each delimiter that the grid might have."""

    @abstractmethod
    def rows(self, delimiter: str) -> Rows:
        """Return every row, as split by one of the delimiters of `tops`."""


class SheetGrid(Grid):
    def __init__(self, name: str, rows: Rows, merged: Sequence[MergedCells] = ()) -> None:
        self.name, self._rows, self.merged = name, rows, merged

    def tops(self, count: int) -> dict[str, Rows]:
        return {"": self._rows[:count]}

    def rows(self, delimiter: str) -> Rows:
        return self._rows


class TextGrid(Grid):
    def __init__(self, name: str, text: str, note: str = "") -> None:
        self.name, self.note = name, note
        self._delimiters: tuple[str, ...] = _DELIMITERS
        # Excel's line that names the delimiter is left as an empty row, so that rows keep their numbers.
        if declared := re.match(r'"?sep=([^\w\n" ])"?[,;\t ]*$', text, re.IGNORECASE | re.MULTILINE):
            self._delimiters = (declared[1],)
            text = text[declared.end() :]
        # A spreadsheet can save a million empty rows under the table.
        end = text.find("\n", len(text.rstrip(",;\t \n")))
        self._text = text if end < 0 else text[:end]
        self._rows: dict[str, Rows] = {}
        check_size(name, rows=self._text.count("\n") + 1)

    def tops(self, count: int) -> dict[str, Rows]:
        start = "\n".join(self._text[: count * _CHARACTERS_A_ROW].split("\n", 3 * count)[: 3 * count])
        tops: dict[str, Rows] = {}
        # Delimiters that are absent would all give the same rows, and the first of them stands for the rest.
        for delimiter in (each for each in self._delimiters if each in start or each == self._delimiters[0]):
            if delimiter in _SPACES and not _is_parted_by(delimiter, start):
                continue
            # A wrong delimiter may fail here, and `rows` reports a failure of the right one.
            with suppress(csv.Error):
                tops.setdefault(delimiter, []).extend(islice(split(start, delimiter, strict=False), count))
        return tops

    def rows(self, delimiter: str) -> Rows:
        if delimiter not in self._rows:
            self._rows[delimiter] = self._split(delimiter)
        return self._rows[delimiter]

    def _split(self, delimiter: str) -> Rows:
        check_size(self.name, cells=0 if delimiter in _SPACES else self._text.count(delimiter))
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


def _is_parted_by(delimiter: str, text: str) -> bool:
    """Whether spaces part most of the lines evenly, with numbers among the parts."""
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    if 2 * sum(delimiter in line for line in lines) <= len(lines):
        return False
    with suppress(csv.Error):
        rows = [row for row in split(text, delimiter, strict=False) if row]
        width = median_low(map(len, rows))
        values = [row for row in rows if len(row) == width and any(map(is_number, row))]
        # Spaces also stand within one value: 1 234, 31 mm or 2 March 2001.
        values = [row for row in values if not is_one_value(" ".join(row))]
        return width > 1 and 2 * len(values) >= len(rows) - 1 > 0 and not any(mark in lines[-1] for mark in ";\t")
    return False


def split(text: str, delimiter: str, strict: bool) -> Iterator[list[str]]:
    if delimiter in _SPACES:
        text = re.sub(r"^ +| +$", "", text, flags=re.MULTILINE)
        if delimiter == _WIDE_GAP:
            text, delimiter = re.sub("  +", "\t", text), "\t"
    else:
        # The csv module allows spaces before an opening quotation mark, but none after a closing one.
        text = re.sub(rf'" +(?={re.escape(delimiter)}|\n|\Z)', '"', text)
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)

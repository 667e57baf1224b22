"""A file's bytes, and the text that they hold."""

import codecs
import re
from pathlib import Path

from whitsim.errors import InputError
from whitsim.files.tables.limits import MEGABYTE, MOST_FILE_BYTES

_CONTROL_CHARACTERS = [chr(code) for code in range(32) if not chr(code).isspace()]
# Accents, dashes and curly quotes in UTF-8, or a word of another alphabet: Windows-1252 would garble them.
_NOT_WESTERN = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80|[\xa1-\xff]{4}")
_DOS_END_OF_FILE = "\x1a"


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

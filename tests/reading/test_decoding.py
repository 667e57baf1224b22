import codecs
from pathlib import Path

import pytest

from whitsim.errors import InputError
from whitsim.reading import read_bytes, read_text

TEXT = "cell,name\n1,Baie d’Été – nord\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "cells.csv"


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(name) for name in ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        *(TEXT.replace("\n", ending).encode() for ending in ["\r\n", "\r", "\r\r\n"]),
        TEXT.encode() + b"\x1a",
    ],
)
def test_every_encoding_and_line_ending_gives_the_same_text(path, data):
    path.write_bytes(data)
    assert read_text(path) == TEXT


@pytest.mark.parametrize(
    "data",
    [
        b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
        b"cell,name\n1,Eas\0t\n",
        "Été".encode() + "Été".encode("cp1252"),
        "cell,name\n1,Залив\n".encode("cp1251"),
        TEXT.encode("utf-16")[:-1],
    ],
    ids=["picture", "stray zero", "two encodings", "another code page", "cut short"],
)
def test_bytes_that_would_be_garbled_are_refused(path, data):
    path.write_bytes(data)
    with pytest.raises(InputError, match=r"cells\.csv: .*save it again as UTF-8"):
        read_text(path)


def test_a_missing_file_is_named(path):
    with pytest.raises(InputError, match=r"cells\.csv: there is no such file"):
        read_bytes(path)


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="a folder, not a file"):
        read_bytes(tmp_path)


def test_a_locked_file_is_explained(path, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "open", locked)
    with pytest.raises(InputError, match=r"cannot be read \(permission denied\)"):
        read_bytes(path)


def test_a_file_over_the_limit_is_refused(path):
    with path.open("wb") as file:
        file.truncate(50_000_001)
    with pytest.raises(InputError, match="over the limit of 50 MB"):
        read_bytes(path)

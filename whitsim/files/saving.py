"""Writing so that a failure leaves nothing half-written, and harms nothing that was there."""

import csv
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from whitsim.errors import InputError

_FORMULA_STARTS = ("=", "+", "-", "@")


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A path beside `target` to write a file or a folder to; it takes the target's place only on success.

    Where the target is a folder already, the new files go into it and its other files stay.
    """
    place = Path(os.path.realpath(target))
    draft = (place if place.is_dir() else place.parent) / f".whitsim-{uuid.uuid4().hex[:8]}{place.suffix}"
    try:
        if not place.parent.is_dir():
            raise InputError(f"there is no folder {target.parent} to write it in", str(target))
        if place.is_file() and not os.access(place, os.W_OK):
            raise InputError("the file is read-only; choose another name", str(target))
        yield draft
        if place.exists() and place.is_dir() != draft.is_dir():
            raise InputError(f"a {'folder' if place.is_dir() else 'file'} of this name is in the way", str(target))
        if place.is_dir():
            _move_files(draft, place)
        else:
            _flush(draft)
            draft.replace(place)
    except PermissionError:
        cause = "cannot be written; it may be open in another program, or its folder may be read-only"
        raise InputError(cause, str(target)) from None
    except OSError as error:
        raise InputError(f"cannot be written: {(error.strerror or str(error)).lower()}", str(target)) from None
    finally:
        if os.path.isdir(draft):  # noqa: PTH112  (Path.is_dir raises where the folder cannot be read)
            shutil.rmtree(draft, ignore_errors=True)
        elif os.path.exists(draft):  # noqa: PTH110
            draft.unlink()


def _flush(draft: Path) -> None:
    """Put the file on the disk itself, or a power cut after the rename could leave it empty."""
    if draft.is_file():
        with draft.open("ab") as file:
            os.fsync(file.fileno())


def _move_files(draft: Path, folder: Path) -> None:
    files = sorted(draft.iterdir())
    # Find a file that is locked before replacing any, or the folder would hold parts of two runs.
    for old in (folder / file.name for file in files):
        if old.exists():
            old.open("ab").close()
    for file in files:
        file.replace(folder / file.name)


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """UTF-8, with an apostrophe before any text that a spreadsheet would take for a formula."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(as_cell, header))
        writer.writerows([as_cell(value) for value in row] for row in rows)


def as_cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return "" if value != value else repr(float(value)).removesuffix(".0")
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value


def from_cell(text: str) -> str:
    """Remove the apostrophe that `as_cell` puts before a text."""
    return text[1:] if text[:1] == "'" and text[1:].startswith(_FORMULA_STARTS) else text

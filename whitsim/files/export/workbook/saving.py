"""Opens any workbook of results, and puts it in its place once it is whole."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from whitsim.errors import InputError
from whitsim.files.export.workbook.styles import Styles
from whitsim.files.fishery.workbook import is_fishery_workbook
from whitsim.files.saving import replacing
from whitsim.files.xlsx import new_workbook
from whitsim.version import __version__


@contextmanager
def saving_workbook(path: Path, title: str) -> Iterator[tuple[Any, Styles]]:
    if is_fishery_workbook(path):
        raise InputError("this is a fishery workbook, which the results would replace; choose another name", str(path))
    with replacing(path) as draft, new_workbook(draft) as book:
        book.set_properties({"title": title, "comments": f"WhitSim {__version__}"})
        yield book, Styles(book)

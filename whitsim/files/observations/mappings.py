"""A user's mapping of a logbook's words to the fishery's names, as a table."""

from pathlib import Path

from whitsim.errors import InputError, unknown
from whitsim.files.observations.headings import check_columns
from whitsim.files.saving import from_cell, write_csv
from whitsim.files.tables import Table, read_grid
from whitsim.model.editing.importing.matching import KINDS, Mappings, key_of

_COLUMNS = ("kind", "word", "name")


def read_mappings(path: Path) -> dict[str, dict[str, str]]:
    """Columns kind, word and name; or just area and cell."""
    table = Table(read_grid(path), (*_COLUMNS, "area", "cell"))
    kinds: list[str | None] = ["area"] * len(table)
    word_column, name_column = "area", "cell"
    if not {"area", "cell"} <= set(table.columns):
        check_columns(table, {name: name for name in table.columns}, _COLUMNS, "; or give just area and cell")
        kinds, word_column, name_column = table.texts("kind"), "word", "name"
    mappings: dict[str, dict[str, str]] = {}
    seen: dict[tuple[str, str], str] = {}
    for index, (kind, word, name) in enumerate(
        zip(kinds, table.texts(word_column), table.texts(name_column), strict=True)
    ):
        kind, word = (kind or "").casefold(), from_cell(word or "")
        if kind not in KINDS:
            raise InputError(unknown("kind", kind, KINDS), table.place(index, "kind"))
        if name is None:
            raise InputError("a value is needed; write skip to leave the rows out", table.place(index, name_column))
        if seen.setdefault((kind, key_of(word)), key_of(name)) != key_of(name):
            raise InputError(f"an earlier row maps {word!r} to something else", table.place(index))
        mappings.setdefault(kind, {})[word] = from_cell(name)
    return mappings


def write_mappings(mappings: Mappings, path: Path) -> None:
    write_csv(path, _COLUMNS, [(kind, word, name) for kind, own in mappings.items() for word, name in own.items()])

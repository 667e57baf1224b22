"""The files of the movement estimator: recaptured tags, each cell's mortality, and the shipped sample."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.files.observations.columns import rows_meeting_conditions
from whitsim.files.observations.headings import check_columns, guessed_columns, table_with
from whitsim.files.shipped import shipped
from whitsim.files.toml import read_toml
from whitsim.fitting.movement.data import Cell, CellMortality, PublishedShares, Recaptures
from whitsim.model.inputs import MOST_CELLS, code_of
from whitsim.model.names import folded
from whitsim.reading import DEFAULT_OPTIONS, Grid, InputTable, ReadOptions, read_table
from whitsim.reading.units import words_in

SAMPLE = "example:tags"
TAG_HEADINGS = {
    "release_cell": ("release_cell", "cell_released", "from_cell", "source_cell", "cell_at_release"),
    "release_age": ("release_age", "age_released", "age_at_release"),
    "recapture_cell": ("recapture_cell", "cell_recaptured", "to_cell", "destination_cell", "cell_at_recapture"),
    "recapture_age": ("recapture_age", "age_recaptured", "age_at_recapture"),
}
_COUNTS = ("count", "counts", "n", "recaptures")
MORTALITY_HEADINGS = {"cell": ("cell",), "f": ("f", "fishing_mortality"), "z": ("z", "total_mortality")}
_MOST_MORTALITY = 50.0


def read_tags(source: Path | Grid, reading: ReadOptions = DEFAULT_OPTIONS) -> Recaptures:
    """Columns release_cell, release_age, recapture_cell and recapture_age, in months, and perhaps count."""
    if str(source) == SAMPLE:
        return read_sample()[0]
    table, columns = _table(source, TAG_HEADINGS, reading)
    return tags_in(table, columns | count_column(table), table.name if isinstance(source, Grid) else source.name)


def count_column(table: InputTable) -> dict[str, str]:
    """Find any column that counts the tags. Only a whole heading will do, since "tag n" is a tag's number."""
    return next(({"count": name} for name in _COUNTS if name in table.columns), {})


def tags_in(table: InputTable, columns: Mapping[str, str], name: str) -> Recaptures:
    """Read the tags from the column of each part."""
    for part in ("release_age", "recapture_age"):
        if {"years", "year", "yr", "yrs", "days", "weeks"} & set(words_in(table.heading(columns[part]))):
            raise InputError("ages must be in months", f"{table.name}, column {columns[part]}")
    count = columns.get("count")
    ignored = [table.heading(each) for each in table.columns if {"count", "number"} & set(words_in(each))]
    notes = list(table.notes)
    if ignored and not count:
        notes.append(f"Each row is taken as one fish. If {ignored[0]} counts fish, name it count.")
    return Recaptures(
        name,
        _cells(table, columns["release_cell"]),
        _numbers(table, columns["release_age"]),
        _cells(table, columns["recapture_cell"]),
        _numbers(table, columns["recapture_age"]),
        _numbers(table, count) if count else np.ones(len(table)),
        table.row_numbers.__getitem__,
        " ".join(notes),
    )


def read_mortality(source: Path | Grid) -> CellMortality:
    """Columns cell, f and z, as instantaneous rates a year."""
    table, columns = _table(source, MORTALITY_HEADINGS)
    return mortality_in(table, columns, table.name if isinstance(source, Grid) else source.name)


def mortality_in(table: InputTable, columns: Mapping[str, str], name: str) -> CellMortality:
    """Read each cell's mortality from the column of each part."""
    cells, fishing, total = _cells(table, columns["cell"]), *(_numbers(table, columns[each]) for each in "fz")
    if len(cells) > MOST_CELLS:
        raise InputError(f"{len(cells):,} cells is more than the limit of {MOST_CELLS:,}", table.name)
    names = list(map(folded, cells))
    for part, is_wrong, cause in (
        ("cell", [cell is None for cell in cells], "a value is needed"),
        ("cell", [each in names[:at] for at, each in enumerate(names)], "an earlier row has the same cell"),
        ("f", np.isnan(fishing), "a value is needed; write 0 where nobody fishes"),
        ("z", np.isnan(total), "a value is needed"),
        ("f", fishing < 0, "a mortality cannot be negative"),
        ("z", total < fishing, "total mortality z cannot be less than fishing mortality f"),
        ("z", total > _MOST_MORTALITY, f"a rate a year must be {_MOST_MORTALITY:g} or less; this is not a percentage"),
    ):
        if len(wrong := np.flatnonzero(is_wrong)):
            raise InputError(cause, table.place(int(wrong[0]), columns[part]))
    return CellMortality(name, [cell for cell in cells if cell is not None], fishing, total)


def read_both(
    tags: Path | Grid, mortality: Path | Grid | None, has_no_fishery: bool, reading: ReadOptions = DEFAULT_OPTIONS
) -> tuple[Recaptures, CellMortality | None]:
    """Read the tags, with the `reading` options, and the mortality. The sample brings its own if there is no other."""
    if str(tags) == SAMPLE and mortality is None and has_no_fishery:
        return read_sample()
    return read_tags(tags, reading), None if mortality is None else read_mortality(mortality)


def read_sample() -> tuple[Recaptures, CellMortality]:
    folder = shipped("resources") / "movement"
    about = read_toml(folder / "about.toml")
    table = read_table(folder / "published.csv", ["age"])
    rows = np.array([table.numbers(each) for each in ("age", "from_cell", "to_cell", "share")]).T.tolist()
    shares: dict[tuple[int, Cell, Cell], float] = {(int(age), int(i), int(j)): share for age, i, j, share in rows}
    tags = replace(read_tags(folder / "tags.csv"), name=about["tags"], note=about["note"])
    mortality = replace(read_mortality(folder / "mortality.csv"), name=about["mortality"])
    return replace(tags, published=PublishedShares(about["published"], shares)), mortality


def _table(
    source: Path | Grid, headings: dict[str, tuple[str, ...]], reading: ReadOptions = DEFAULT_OPTIONS
) -> tuple[InputTable, dict[str, str]]:
    table = rows_meeting_conditions(table_with(source, headings, reading))
    columns = guessed_columns(table, headings)
    check_columns(table, columns, list(headings))
    return table, columns


def _numbers(table: InputTable, column: str) -> Floats:
    return np.array(table.numbers(column), dtype=float)


def _cells(table: InputTable, column: str) -> list[Cell | None]:
    return list(map(code_of, table.texts(column)))

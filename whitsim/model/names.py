"""Finding the cells, regions, fleets and months that tables name, whatever the letter case or spacing."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Generic, TypeVar

import numpy as np

from whitsim.arrays import Flags, Ints
from whitsim.errors import InputError, unknown
from whitsim.model.calendar import Calendar, parse_month
from whitsim.model.inputs import AgeSampleRow, CatchRow, EffortRow, TableError

Word = TypeVar("Word", bound=int | str)


def folded(name: object) -> str:
    return " ".join(str(name).casefold().split())


class Names(Generic[Word]):
    """The distinct names of one column, in their first spelling and order."""

    def __init__(self, what: str, column: Iterable[Word]) -> None:
        self.what = what
        self._positions: dict[str, int] = {}
        names: list[Word] = []
        positions = []
        for name in column:
            if folded(name) not in self._positions:
                self._positions[folded(name)] = len(names)
                names.append(name)
            positions.append(self._positions[folded(name)])
        self.names = tuple(names)
        self.of_row: Ints = np.array(positions, dtype=np.int64)
        """The position in `names` of each row of the column."""

    def __len__(self) -> int:
        return len(self.names)

    def __contains__(self, name: object) -> bool:
        return folded(name) in self._positions

    def position(self, name: object, key: str = "") -> int:
        if name not in self:
            raise InputError(unknown(self.what, name, self.names), key)
        return self._positions[folded(name)]

    def spelling(self, name: object) -> Word:
        return self.names[self.position(name)]

    def by_row(self) -> list[Word]:
        return [self.names[position] for position in self.of_row]

    def rows_named(self, chosen: Iterable[object] | None, key: str = "") -> Flags:
        """Which rows of the column hold one of the chosen names; with no choice, all of them."""
        wanted = np.full(len(self), chosen is None)
        wanted[[self.position(name, key) for name in chosen or ()]] = True
        return wanted[self.of_row]

    def positions(self, column: Sequence[Hashable], table: str, key: str) -> Ints:
        """The position of every name in another table's column."""
        found = {}
        for name in dict.fromkeys(column):
            try:
                found[name] = self.position(name)
            except InputError as error:
                raise TableError(error.cause, table, column.index(name), key) from None
        return np.array([found[name] for name in column], dtype=np.int64)


def refuse_repeats(keys: Iterable[Hashable], table: str, what: str) -> None:
    seen = set()
    for index, key in enumerate(keys):
        if key in seen:
            raise TableError(f"an earlier row has the same {what}", table, index)
        seen.add(key)


@contextmanager
def rows_from(table: str, sources: Sequence[int]) -> Iterator[None]:
    """Where the rows being checked were made from a table's own, put any fault at the row that it came from."""
    try:
        yield
    except TableError as error:
        if error.table != table or error.index is None:
            raise
        raise TableError(error.cause, table, sources[error.index], error.key) from None


def steps_of(month: str, year: int | None, calendar: Calendar, table: str, index: int) -> range:
    """The steps of a row's fishing year, or else the one of its month."""
    if year is not None:
        if year not in (years := calendar.fishing_years):
            cause = f"fishing year {year} is outside the run, whose years are {years[0]} to {years[-1]}"
            raise TableError(cause, table, index, "year")
        return calendar.steps_in(year)
    if (number := parse_month(month)) not in calendar:
        raise TableError(calendar.outside(number), table, index, "month")
    return range(number - calendar.start, number - calendar.start + 1)


def steps_and_cells(
    rows: Sequence[EffortRow | CatchRow | AgeSampleRow], calendar: Calendar, cells: Names[int | str], table: str
) -> tuple[Ints, Ints]:
    """The step of each row's month, and the position of its cell."""
    column = [row.month for row in rows]
    months = {text: parse_month(text) for text in dict.fromkeys(column)}
    for text, month in months.items():
        if month not in calendar:
            raise TableError(calendar.outside(month), table, column.index(text), "month")
    steps = np.array([months[text] - calendar.start for text in column], dtype=np.int64)
    return steps, cells.positions([row.cell for row in rows], table, "cell")

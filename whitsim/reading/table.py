"""A table with named columns, whose values are read as the type that the caller asks for."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from whitsim.errors import InputError, unknown
from whitsim.model.calendar import month_of
from whitsim.presentation.wording import listed
from whitsim.reading.cells import (
    MISSING,
    Cell,
    CellColumn,
    normalise,
    read_flag,
    read_sex,
    refuse_spreadsheet_error,
    shown,
    text_of,
)
from whitsim.reading.dates import CALENDAR_MONTHS, DateReader
from whitsim.reading.numbers import NumberReader
from whitsim.reading.options import DEFAULT_OPTIONS, ReadOptions
from whitsim.reading.units import split_heading

Value = TypeVar("Value")

Reader = Callable[[Cell], Value | None]
"""It takes a cell that is not missing: a workbook's number, or tidied text."""


class NamedRow(int):
    """A row's number where that alone would not find it. It is written as its `words`, such as "14 of sheet 2002"."""

    words: str

    def __new__(cls, number: int, words: str = "") -> "NamedRow":
        row = super().__new__(cls, number)
        row.words = words
        return row

    def __str__(self) -> str:
        return self.words


class CellPlace(NamedTuple):
    """A place that a message names. Its column is empty if it is a whole row."""

    sheet: str | None
    row: int
    column: str


_PLACE = re.compile(r"(?:, sheet ([^:]+?))?, row (\d+)(?: of sheet ([^:]+?))?(?:, column (.+?))?: ")


def places_in(message: str) -> list[CellPlace]:
    """Find the places in a message, as `InputTable.place` writes them."""
    found = _PLACE.findall(message)
    return [CellPlace(sheet or stacked or None, int(row), column) for sheet, row, stacked, column in found]


@dataclass(frozen=True)
class Layout:
    """Where the table lies in its sheet or file. Rows are numbered as the user sees them."""

    delimiter: str = ""
    header: Sequence[int] = ()
    positions: Mapping[str, int] = field(default_factory=dict)
    """The position of each column, by its name, before the table is reshaped."""
    left_out: Mapping[int, str] = field(default_factory=dict)
    """What each row is that was left out as not data."""
    title: str = ""
    """The words just above the header, and any unit that a footnote gives."""
    sheets: Sequence[str] = ()
    """The sheets that were read, if it is a workbook."""


@dataclass(eq=False)
class InputTable:
    """The rows of data under a header. `read_table` makes one.

    Every getter gives None for a missing value, and raises `InputError` for one that it cannot read. An `index` counts
    the table's rows from 0.
    """

    name: str
    cells: Mapping[str, CellColumn]
    """Each column, by its normalised name."""
    row_numbers: Sequence[int]
    """The number that the user sees beside each row."""
    layout: Layout = field(default_factory=Layout)
    options: ReadOptions = DEFAULT_OPTIONS
    missing: Collection[str] = MISSING
    notes: Sequence[str] = ()
    """The account of how the table was read, as sentences."""

    def __post_init__(self) -> None:
        self.columns = list(self.cells)
        self._number_readers: dict[str, NumberReader] = {}
        self._date_readers: dict[str, DateReader] = {}
        self._missing = {
            *self.missing,
            *self.options.missing,
            *(each.replace("-", "−") for each in self.options.missing),
        }
        if self.options.missing == ("none",):
            self._missing = set(self.missing)

    def __len__(self) -> int:
        return len(self.row_numbers)

    def taken(self, indexes: Sequence[int], note: str) -> "InputTable":
        """Return the table with only these rows, and with a note that says why."""
        cells = {name: column.taken(indexes) for name, column in self.cells.items()}
        numbers = list(map(self.row_numbers.__getitem__, indexes))
        return replace(self, cells=cells, row_numbers=numbers, notes=[*self.notes, note])

    def place(self, index: int, column: str | None = None) -> str:
        """Name a place as "effort.csv, row 12, column effort", with the row number that the user sees."""
        row = f"{self.name}, row {self.row_numbers[index]!s}"
        origins = self.cells[column].origins if column and column in self.cells else ()
        return f"{row}, column {origins[index] if origins else column}" if column else row

    @property
    def empty_rows(self) -> int:
        """How many empty rows were passed over between the first row and the last."""
        if not len(self):
            return 0
        first, last = self.row_numbers[0], self.row_numbers[-1]
        return max(last - first + 1 - len(self) - sum(first < row < last for row in self.layout.left_out), 0)

    def find(self, name: str) -> str | None:
        """Find a column by its heading: with or without a unit in brackets, or an upper part, if only one has it."""
        if (wanted := normalise(name)) in self.cells:
            return wanted
        found = [
            key
            for key, column in self.cells.items()
            if wanted
            in map(
                normalise,
                (column.name_alone, *(split_heading(each)[0] for each in (column.heading, column.name_alone))),
            )
        ]
        return found[0] if len(found) == 1 else None

    def column(self, name: str) -> CellColumn:
        if (key := self.find(name)) is None:
            raise InputError(unknown("column", name, self.columns), self.name)
        return self.cells[key]

    def heading(self, column: str) -> str:
        """Return the column's name as the user wrote it."""
        return self.column(column).heading

    def notes_on(self, columns: Iterable[str]) -> list[str]:
        """Say what was done to read the values of these columns, as far as they have been read."""
        sentences = []
        for name in columns:
            readers = (each.get(self.heading(name)) for each in (self._number_readers, self._date_readers))
            if notes := [note for reader in readers if reader for note in reader.notes]:
                sentences.append(f"In {self.heading(name)}, {listed(notes, 6)}.")
        return sentences

    def texts(self, column: str) -> list[str | None]:
        return self._all(column, text_of)

    def numbers(self, column: str) -> list[float | None]:
        read = self.number_reader(column)
        return (None if self.options.missing else read.all_plain()) or self._all(column, _or_none(read))

    def amounts(self, column: str) -> list[float | None]:
        """Read numbers that are to be added up. Cells that were merged hold one amount among them."""
        numbers = self.numbers(column)
        for index in self.column(column).copies:
            numbers[index] = 0.0
        return numbers

    def integers(self, column: str) -> list[int | None]:
        return self._all(column, self.number_reader(column).whole)

    def years(self, column: str) -> list[int | None]:
        return self._all(column, self._date_reader(column).year)

    def days(self, column: str) -> list[int | None]:
        return self._all(column, self._date_reader(column).day)

    def months(self, column: str, years: str | None = None) -> list[int | None]:
        """Read months from whole dates, or from months alone with a column of calendar `years`."""
        if years is None:
            return self._all(column, self._date_reader(column).month)
        months, calendar_years = self._all(column, _calendar_month), self.years(years)
        if self._date_reader(years).are_years_split:
            cause = (
                "these are fishing years, which do not say in which calendar year a month falls; give calendar years"
            )
            raise InputError(cause, f"{self.name}, column {years}")
        if short := {year for year in set(calendar_years) if year is not None and year < 1000}:
            raise InputError("a year needs four digits", self.place(calendar_years.index(min(short)), years))
        return [month and year and month_of(year, month) for year, month in zip(calendar_years, months, strict=True)]

    def flags(self, column: str) -> list[bool | None]:
        return self._all(column, read_flag)

    def sexes(self, column: str) -> list[str | None]:
        return self._all(column, read_sex)

    def text(self, index: int, column: str) -> str | None:
        return self._one(index, column, text_of)

    def number(self, index: int, column: str) -> float | None:
        return self._one(index, column, _or_none(self.number_reader(column)))

    def integer(self, index: int, column: str) -> int | None:
        return self._one(index, column, self.number_reader(column).whole)

    def month(self, index: int, column: str) -> int | None:
        return self._one(index, column, self._date_reader(column).month)

    def flag(self, index: int, column: str) -> bool | None:
        return self._one(index, column, read_flag)

    def _others(self, own: CellColumn) -> list[CellColumn]:
        return [column for column in self.cells.values() if column is not own]

    def number_reader(self, column: str) -> NumberReader:
        own = self.column(column)
        reader = NumberReader(own, self._others(own), self.layout.delimiter == ",", self.options)
        return self._number_readers.setdefault(own.heading, reader)

    def _date_reader(self, column: str) -> DateReader:
        own = self.column(column)
        return self._date_readers.setdefault(own.heading, DateReader(own, self._others(own), self.options.date_order))

    def _all(self, column: str, read: Reader[Value]) -> list[Value | None]:
        """Each distinct cell is read once, in the order of the rows, so that an error names the first."""
        found = self.column(column)
        values: dict[Cell, Value | None] = {}
        for cell, text in found.texts.items():
            try:
                values[cell] = self._value(cell, text, read)
            except InputError as error:
                raise error.within(self.place(found.cells.index(cell), column)) from None
        return list(map(values.__getitem__, found.cells))

    def _one(self, index: int, column: str, read: Reader[Value]) -> Value | None:
        cell = self.column(column).cells[index]
        try:
            return self._value(cell, text_of(cell), read)
        except InputError as error:
            raise error.within(self.place(index, column)) from None

    def _value(self, cell: Cell, text: str, read: Reader[Value]) -> Value | None:
        if text in self._missing:
            return None
        refuse_spreadsheet_error(text)
        return read(text if isinstance(cell, str) else cell)


def _or_none(read: NumberReader) -> Reader[float]:
    return lambda cell: None if math.isnan(number := read(cell)) else number


def _calendar_month(cell: Cell) -> int:
    if (text := text_of(cell)).casefold() not in CALENDAR_MONTHS:
        raise InputError(f"{shown(text)} is not a month's name or number, as it must be beside a column of years")
    return CALENDAR_MONTHS[text.casefold()]

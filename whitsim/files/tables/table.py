"""A table with named columns: finding its header, gathering its cells, and reading them as the caller's types."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from itertools import compress, count, pairwise
from operator import itemgetter
from statistics import median_low
from typing import TypeVar

from whitsim.errors import InputError, unknown
from whitsim.files.tables.cells import (
    MISSING,
    Cell,
    CellColumn,
    column_letters,
    normalise,
    read_flag,
    read_sex,
    refuse_spreadsheet_error,
    shown,
    text_of,
)
from whitsim.files.tables.grid import Grid, Rows
from whitsim.files.tables.months import MonthReader
from whitsim.files.tables.numbers import NumberReader, is_number

_COMMA_ADVICE = "a number or name that holds a comma must be in quotation marks, or write 1,5 as 1.5"
Value = TypeVar("Value")
# Takes a cell that is not missing: a workbook's number, or tidied text.
Reader = Callable[[Cell], Value]


@dataclass(frozen=True, order=True)
class Header:
    """A row that may be the header. The likelier of two is the greater."""

    expected_names: int
    matching_rows: int
    delimiter: str = field(compare=False)
    index: int = field(compare=False)


def find_header(grid: Grid, expected: Collection[str]) -> Header:
    wanted = {normalise(name) for name in expected}
    tops = grid.tops()
    headers = [header for delimiter, top in tops.items() if (header := _likeliest(top, delimiter, wanted))]
    if not headers and any(map(_filled, tops.values())):
        raise InputError("the columns have no names; put a row of names above the values", grid.name)
    if not headers:
        raise InputError("the table is empty; it needs at least a row of column names", grid.name)
    header = max(headers)
    _refuse_values_above(header, _filled(tops[header.delimiter]), grid.name)
    return header


def _filled(top: Rows) -> dict[int, list[str]]:
    """The filled cells of each row that has any."""
    rows = ([text for text in map(text_of, row) if text] for row in top)
    return {index: texts for index, texts in enumerate(rows) if texts}


def _likeliest(top: Rows, delimiter: str, wanted: set[str]) -> Header | None:
    """The row with the most expected names, or else the first row of words that is as wide as the table."""
    filled = _filled(top)
    worded = [index for index, texts in filled.items() if not all(map(is_number, texts))]
    if not worded:
        return None
    width = median_low(map(len, filled.values()))

    def merit(index: int) -> tuple[int, bool, int]:
        texts = filled[index]
        names = len(wanted.intersection(map(normalise, texts)))
        only_words = not any(map(is_number, texts)) and not texts[0].startswith("# ")
        # A header may lack one name, but a lone word above a wider table is its title.
        return names, only_words and len(texts) >= max(width - 1, min(width, 2)), min(len(texts), width)

    index = max(worded, key=merit)
    length = len(top[index])
    matching = sum(len(row) == length for row in top[index:]) if length > 1 else 0
    return Header(merit(index)[0], matching, delimiter, index)


def _refuse_values_above(header: Header, filled: dict[int, list[str]], place: str) -> None:
    """Sorting a sheet can move its header down, and the rows above must not pass for a title."""
    shapes = {index: tuple(map(is_number, texts)) for index, texts in filled.items()}
    below = {shape for index, shape in shapes.items() if index > header.index}
    for index, shape in shapes.items():
        is_like_values = shape in below if below else len(shape) == len(shapes[header.index])
        if index < header.index and any(shape) and is_like_values:
            raise InputError(
                f"there are values above the column names in row {header.index + 1}; move the names to the top",
                f"{place}, row {index + 1}",
            )


def gather(grid: Grid, header: Header) -> tuple[dict[str, CellColumn], list[int]]:
    """Each column by its name, and the number that the user sees beside each row."""
    names, *rows = grid.rows(header.delimiter)[header.index :]
    # The first cell nearly always shows that a row is filled, which spares a pass over every cell.
    starts = set(filter(text_of, {row[0] for row in rows if row}))
    filled = [(row and row[0] in starts) or any(map(text_of, row)) for row in rows]
    row_numbers = list(compress(count(header.index + 2), filled))
    rows = list(compress(rows, filled))
    width = max(map(len, [names, *rows]))
    padded = [row if len(row) == width else [*row, *[""] * (width - len(row))] for row in [names, *rows]]

    columns: dict[str, CellColumn] = {}
    for position in range(width):
        heading, *cells = map(itemgetter(position), padded)
        name, column = normalise(heading), CellColumn(cells, text_of(heading))
        if name in columns:
            raise InputError(
                f"two columns are named {shown(name)}; rename or remove one",
                f"{grid.name}, row {header.index + 1}",
            )
        if name:
            columns[name] = column
        elif (stray := next((cell for cell, text in column.texts.items() if text), None)) is not None:
            advice = _COMMA_ADVICE if header.delimiter == "," else "name the column or empty it"
            raise InputError(
                f"{shown(text_of(stray))} is in column {column_letters(position)}, which has no name; {advice}",
                f"{grid.name}, row {row_numbers[cells.index(stray)]}",
            )
    if header.delimiter == "," and (index := _row_with_split_number(rows, len(names))) is not None:
        raise InputError(
            f"the row has more commas than the row of column names; {_COMMA_ADVICE}",
            f"{grid.name}, row {row_numbers[index]}",
        )
    if rows and _is_total(rows[-1]):
        raise InputError("a row of totals would be read as data; delete it", f"{grid.name}, row {row_numbers[-1]}")
    return columns, row_numbers


def _is_total(row: Sequence[Cell]) -> bool:
    label = next(filter(None, map(normalise, row)))
    return label.rstrip(":") in ("total", "totals", "grand_total")


def _row_with_split_number(rows: Rows, width: int) -> int | None:
    """A row where a bare decimal comma may have pushed values along, into last columns that were empty."""
    lengths = set(map(len, rows))
    usual = max(width, min(lengths, default=0))
    if max(lengths, default=0) <= usual:
        return None
    for index, row in enumerate(rows):
        pairs = pairwise(map(text_of, row))
        if len(row) > usual and any(whole.lstrip("-").isdigit() and rest[:1].isdigit() for whole, rest in pairs):
            return index
    return None


class InputTable:
    """The rows under a grid's header, which the `expected` column names help to find.

    Every getter gives None for a missing value, and raises InputError for one that it cannot read.
    An `index` counts the table's rows from 0.
    """

    def __init__(self, grid: Grid, expected: Collection[str], missing: Collection[str] = MISSING) -> None:
        header = find_header(grid, expected)
        self.name = grid.name
        self._missing = missing
        self._comma_separated = header.delimiter == ","
        self._columns, self.row_numbers = gather(grid, header)
        self.columns = list(self._columns)

    def __len__(self) -> int:
        return len(self.row_numbers)

    def place(self, index: int, column: str | None = None) -> str:
        """As in "effort.csv, row 12, column effort", with the row number that the user sees."""
        row = f"{self.name}, row {self.row_numbers[index]}"
        return f"{row}, column {column}" if column else row

    @property
    def empty_rows(self) -> int:
        """How many were left out between the first row and the last."""
        return self.row_numbers[-1] - self.row_numbers[0] + 1 - len(self) if len(self) else 0

    def heading(self, column: str) -> str:
        """The column's name as the user wrote it."""
        return self._column(column).heading

    def texts(self, column: str) -> list[str | None]:
        return self._all(column, text_of)

    def numbers(self, column: str) -> list[float | None]:
        read = self._number_reader(column)
        return read.all_plain() or self._all(column, read)

    def integers(self, column: str) -> list[int | None]:
        return self._all(column, self._number_reader(column).whole)

    def months(self, column: str) -> list[int | None]:
        return self._all(column, self._month_reader(column))

    def flags(self, column: str) -> list[bool | None]:
        return self._all(column, read_flag)

    def sexes(self, column: str) -> list[str | None]:
        return self._all(column, read_sex)

    def text(self, index: int, column: str) -> str | None:
        return self._one(index, column, text_of)

    def number(self, index: int, column: str) -> float | None:
        return self._one(index, column, self._number_reader(column))

    def integer(self, index: int, column: str) -> int | None:
        return self._one(index, column, self._number_reader(column).whole)

    def month(self, index: int, column: str) -> int | None:
        return self._one(index, column, self._month_reader(column))

    def flag(self, index: int, column: str) -> bool | None:
        return self._one(index, column, read_flag)

    def _column(self, column: str) -> CellColumn:
        if normalise(column) not in self._columns:
            raise InputError(unknown("column", column, self.columns), self.name)
        return self._columns[normalise(column)]

    def _others(self, column: str) -> list[CellColumn]:
        return [other for name, other in self._columns.items() if name != normalise(column)]

    def _number_reader(self, column: str) -> NumberReader:
        return NumberReader(self._column(column), self._others(column), self._comma_separated)

    def _month_reader(self, column: str) -> MonthReader:
        return MonthReader(self._column(column), self._others(column))

    def _all(self, column: str, read: Reader[Value]) -> list[Value | None]:
        """Each distinct cell is read once, in the order of the rows, so that an error names the first."""
        found = self._column(column)
        values: dict[Cell, Value | None] = {}
        for cell, text in found.texts.items():
            try:
                values[cell] = self._value(cell, text, read)
            except InputError as error:
                raise error.within(self.place(found.cells.index(cell), column)) from None
        return list(map(values.__getitem__, found.cells))

    def _one(self, index: int, column: str, read: Reader[Value]) -> Value | None:
        found = self._column(column)
        cell = found.cells[index]
        try:
            return self._value(cell, found.texts[cell], read)
        except InputError as error:
            raise error.within(self.place(index, column)) from None

    def _value(self, cell: Cell, text: str, read: Reader[Value]) -> Value | None:
        if text in self._missing:
            return None
        refuse_spreadsheet_error(text)
        return read(text if isinstance(cell, str) else cell)

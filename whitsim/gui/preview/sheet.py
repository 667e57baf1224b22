"""The cells of a sheet that the preview shows, and what became of each row and column. Nothing here touches Qt."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from statistics import median_low

from whitsim.errors import InputError
from whitsim.presentation.wording import listed
from whitsim.reading import Grid, InputTable, ReadOptions, TableFile, normalise, read_table
from whitsim.reading.cells import MISSING_OR_NAN, text_of
from whitsim.reading.grid import Rows
from whitsim.reading.header import TOP_ROWS, find_header
from whitsim.reading.table import CellPlace, Layout, NamedRow
from whitsim.reading.units import split_heading, stated_unit

HEADER, ABOVE_HEADER, FILTERED, WITHHELD = "header", "above the header", "filtered out", "withheld figure"

_MOST_CELLS, _LEAST_ROWS = 6_000, 30
"""A sheet with more cells than these is shown by its first and last rows, and by those that are left out."""

_MOST_VALUES = 40
"""A column with more distinct values than these is filtered by a typed condition, and not from a list."""


@dataclass(eq=False)
class TableStages:
    """The table after each step of its reading. Those after a step that failed are None."""

    read: InputTable | None = None
    shaped: InputTable | None = None
    filtered: InputTable | None = None
    kept: InputTable | None = None
    """It is without any rows that were dropped for a withheld figure."""

    @property
    def latest(self) -> InputTable | None:
        return next((each for each in (self.kept, self.filtered, self.shaped, self.read) if each is not None), None)

    @property
    def is_reshaped(self) -> bool:
        return self.read is not None and self.shaped is not None and self.read.columns != self.shaped.columns

    @property
    def is_sideways(self) -> bool:
        if self.read is None or self.shaped is None:
            return False
        return self.is_reshaped and not set(self.read.columns) & set(self.shaped.columns)


@dataclass(frozen=True)
class PreviewColumn:
    position: int | None
    """Where it is in the sheet, from 0. It is None for a column that the reading has added, as from a wide table."""
    name: str = ""
    """Its name in the table that is imported, if it is there."""
    heading: str = ""
    unit: str = ""
    runs_across: bool = False
    values: Sequence[str] = ()
    """Its distinct values, if they are few."""


@dataclass(frozen=True)
class SheetRow:
    number: int
    cells: Sequence[str]
    reason: str = ""
    """Why it is not data."""
    supplied: Collection[int] = ()
    """The positions of values that the reading supplied, as by filling down."""


@dataclass(frozen=True)
class Sheet:
    name: str = ""
    columns: Sequence[PreviewColumn] = ()
    rows: Sequence[SheetRow] = ()
    faults: Collection[tuple[int, int | None]] = field(default_factory=set)
    """The row's number and the column's position of each faulty cell. The position is None for a whole row."""


def sheet_of(
    file: TableFile | Grid,
    name: str,
    stages: TableStages,
    options: ReadOptions,
    expected: Collection[str],
    places: Sequence[CellPlace],
) -> Sheet:
    """Pick out what to show of one sheet, with the cells at these `places` marked as faulty."""
    grid = file if isinstance(file, Grid) else file.grid(name or None, options.encoding)
    places = [place for place in places if place.sheet in (None, name)]
    layout = _layout_of(grid, stages.read, options, expected)
    try:
        cells = grid.rows(layout.delimiter)
    except InputError:
        cells = grid.tops(TOP_ROWS + max((place.row for place in places), default=0))[layout.delimiter]
    width = max(map(len, cells), default=0)
    reasons = _reasons(layout, stages, name)
    numbers = _rows_to_show(len(cells), width, layout, reasons, [place.row for place in places])
    columns = _columns(width, layout, stages)
    values = _indexes_by_row(stages.shaped, name, set(numbers))
    if stages.is_sideways and stages.shaped is not None:
        # The columns then come from no one row, so their values are listed in the first.
        values[max(layout.header, default=0) + 1] = list(range(len(stages.shaped)))
    rows = [_row(number, cells, columns, reasons, stages.shaped, values[number]) for number in numbers]
    names: dict[int | None, str] = {position: name for name, position in layout.positions.items()}
    positions = {names.get(column.position, column.name): at for at, column in enumerate(columns)}
    faults = {(place.row, positions.get(normalise(place.column)) if place.column else None) for place in places}
    return Sheet(name, columns, rows, faults)


def _layout_of(grid: Grid, table: InputTable | None, options: ReadOptions, expected: Collection[str]) -> Layout:
    """Return the layout of this one sheet, or as much of it as can be found if the sheet is not a table."""
    if table is not None and len(table.layout.sheets) <= 1:
        return table.layout
    own = ReadOptions(header_row=options.header_row, skip_rows=options.skip_rows, keep_rows=options.keep_rows)
    with suppress(InputError):
        if table is not None:
            return read_table(grid, expected, own, missing=MISSING_OR_NAN).layout
    with suppress(InputError):
        header = find_header(grid, expected, options.header_row)
        left_out = dict.fromkeys(options.skip_rows, "as you asked")
        return Layout(header.delimiter, [header.index + 1] if header.index >= 0 else [], left_out=left_out)
    tops = grid.tops(TOP_ROWS)
    return Layout(max(tops, key=lambda delimiter: median_low(map(len, tops[delimiter] or [()]))))


def _rows_on(table: InputTable, sheet: str) -> Iterator[tuple[int, int]]:
    """Yield the index and number of each row that is from this sheet. A table read on its side has no such rows."""
    if not len(table) or not isinstance(table.row_numbers[0], NamedRow):
        return enumerate(table.row_numbers)
    return ((at, row) for at, row in enumerate(table.row_numbers) if str(row).endswith(f" of sheet {sheet}"))


def _reasons(layout: Layout, stages: TableStages, sheet: str) -> dict[int, str]:
    """Say why each row is not data, by its number."""
    reasons = dict.fromkeys(range(1, min(layout.header, default=0)), ABOVE_HEADER)
    reasons |= dict.fromkeys(layout.header, HEADER) | dict(layout.left_out)
    for before, after, reason in ((stages.shaped, stages.filtered, FILTERED), (stages.filtered, stages.kept, WITHHELD)):
        if before is not None and after is not None and len(after) < len(before):
            kept = {row for _, row in _rows_on(after, sheet)}
            reasons |= {row: reason for _, row in _rows_on(before, sheet) if row not in kept}
    return reasons


def _rows_to_show(count: int, width: int, layout: Layout, reasons: dict[int, str], faults: list[int]) -> list[int]:
    most = max(_MOST_CELLS // max(width, 1), _LEAST_ROWS)
    if count <= most:
        return list(range(1, count + 1))
    start = min(layout.header, default=1)
    shown = {*range(1, 6), *range(start - 3, start + most // 10 + 5), *range(count - 9, count + 1)}
    # A filter may leave out most rows, and a few are enough to show which.
    for reason in set(reasons.values()) - {ABOVE_HEADER}:
        rows = (row for row, own in reasons.items() if own == reason)
        shown.update(islice(rows, 5 if reason == FILTERED else most // 4))
    shown.update(near for row in faults for near in range(row - 2, row + 3))
    return sorted(row for row in shown if 1 <= row <= count)


def _columns(width: int, layout: Layout, stages: TableStages) -> list[PreviewColumn]:
    """Describe the sheet's columns, with any that the reading has added: last, or before those that run across."""
    table = stages.shaped if stages.shaped is not None else stages.read
    if table is None:
        return [PreviewColumn(position) for position in range(width)]
    names = {position: name for name, position in layout.positions.items()}
    columns = []
    for position in range(width):
        name = names.get(position, "")
        is_in_table = name in table.cells
        columns.append(
            _described(table, name, position) if is_in_table else PreviewColumn(position, runs_across=bool(name))
        )
    added = [_described(table, name, None) for name in table.columns if name not in layout.positions]
    at = next((at for at, column in enumerate(columns) if column.runs_across), width)
    return [*columns[:at], *added, *columns[at:]]


def _described(table: InputTable, name: str, position: int | None) -> PreviewColumn:
    column = table.cells[name]
    values = sorted(set(column.texts.values()) - {""}) if len(column.texts) <= _MOST_VALUES else []
    unit = split_heading(column.heading)[1] or stated_unit(column.heading).in_words()
    return PreviewColumn(position, name, column.heading, unit, values=values)


def _indexes_by_row(table: InputTable | None, sheet: str, numbers: Collection[int]) -> dict[int, list[int]]:
    """Find the rows of the table that each of these rows of the sheet became. Those of a wide table become several."""
    indexes = defaultdict(list)
    for index, number in _rows_on(table, sheet) if table is not None else ():
        if number in numbers:
            indexes[number].append(index)
    return indexes


def _row(
    number: int,
    cells: Rows,
    columns: Sequence[PreviewColumn],
    reasons: dict[int, str],
    table: InputTable | None,
    indexes: Sequence[int],
) -> SheetRow:
    written = dict(enumerate(map(text_of, cells[number - 1])))
    reason = reasons.get(number, "") if any(written.values()) else ""
    texts = ["" if column.position is None else written.get(column.position, "") for column in columns]
    if table is None:
        return SheetRow(number, texts, reason)
    supplied = [at for at, column in enumerate(columns) if column.name and not texts[at]]
    for at in supplied:
        column = table.cells[columns[at].name]
        if reason == HEADER and reasons.get(number + 1) != HEADER and columns[at].position is None:
            texts[at] = column.heading
        else:
            values = [text_of(column.cells[index]) for index in indexes]
            texts[at] = listed(values if len(set(values)) > 1 else values[:1], 3)
    return SheetRow(number, texts, reason, supplied)

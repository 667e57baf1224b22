"""From a file to a table: choosing its sheets, gathering its columns, and leaving out what is not data."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import compress, count, pairwise
from operator import itemgetter
from pathlib import Path

from whitsim.errors import InputError, unknown
from whitsim.presentation.wording import listed, naming
from whitsim.reading.cells import MISSING, Cell, CellColumn, column_letters, is_withheld, normalise, shown, text_of
from whitsim.reading.dates import split_year
from whitsim.reading.grid import Grid, Rows, TextGrid, decode, read_bytes
from whitsim.reading.header import Heading, find_header, headings_of, title_of
from whitsim.reading.non_data import NOTE, RULE, NonDataRows
from whitsim.reading.numbers import is_figure, is_number
from whitsim.reading.options import DEFAULT_OPTIONS, ReadOptions
from whitsim.reading.table import InputTable, Layout, NamedRow
from whitsim.reading.units import KILOGRAMS, split_heading, stated_unit, without_unit
from whitsim.reading.workbook import Workbook, is_workbook

_COMMA_ADVICE = "a number or name that holds a comma must be in quotation marks, or write 1,5 as 1.5"

_UNIT_IN_A_NOTE = re.compile(r"\bin (?:thousands? (?:of )?|'?000 )?(?:metric )?(?:tonnes|tons|kg|kilograms|pounds)\b")
_AS_ASKED = "as you asked"


class TableFile:
    """A text file or a workbook, opened once so that it can be read with one set of options after another.

    Its content decides which it is, because databases export text under the name .xls.
    """

    def __init__(self, path: Path) -> None:
        self.name, self._data = str(path), read_bytes(path)
        self.workbook = Workbook(self._data, self.name) if is_workbook(self._data) else None
        self._texts: dict[str | None, TextGrid] = {}

    def grid(self, sheet: str | None = None, encoding: str | None = None) -> Grid:
        """Return the text, or one sheet of the workbook: if none is named, the first with anything in it."""
        if self.workbook is None:
            if encoding not in self._texts:
                self._texts = {encoding: TextGrid(self.name, *decode(self._data, self.name, encoding))}
            return self._texts[encoding]
        for name in self.workbook.names if sheet is None else [sheet]:
            if grid := self.workbook.grid(name):
                return grid
        raise InputError("the workbook is empty" if sheet is None else f"sheet {sheet} is empty", self.name)


Source = Path | TableFile | Grid


def read_grid(path: Path) -> Grid:
    return TableFile(path).grid()


def read_table(
    source: Source,
    expected: Collection[str] = (),
    options: ReadOptions = DEFAULT_OPTIONS,
    *,
    missing: Collection[str] = MISSING,
    labelled: Collection[str] | None = None,
) -> InputTable:
    """Read a table, whose `expected` column names help to find its sheet and its header.

    `labelled` names the only columns in which a word such as "Total" can mark a row that is not data. It is for tables
    in which any name is valid; with none named, every row is data. `options.where` and `options.across` are left to
    the caller, which knows what shape it needs.
    """
    source = TableFile(source) if isinstance(source, Path) else source
    if isinstance(source, TableFile) and source.workbook:
        sheets, note = _chosen_sheets(source, source.workbook, expected, options)
        tables = [_table_of(source.grid(each), expected, options, missing, labelled) for each in sheets]
        table = tables[0] if len(tables) == 1 else _stacked(source.name, sheets, tables)
        table = replace(table, layout=replace(table.layout, sheets=sheets), notes=[*filter(None, [note]), *table.notes])
    elif options.sheet:
        raise InputError("this is not a workbook, so it has no sheets to choose from", source.name)
    else:
        grid = source if isinstance(source, Grid) else source.grid(encoding=options.encoding)
        table = _table_of(grid, expected, options, missing, labelled)
    return _with_corrections(table, options)


def _chosen_sheets(
    file: TableFile, book: Workbook, expected: Collection[str], options: ReadOptions
) -> tuple[list[str], str]:
    """Choose the sheets to read, with a note on any others that look like data."""
    names = {normalise(name): name for name in book.names}
    takes_all = options.sheet == ("all",) and "all" not in names
    if options.sheet and not takes_all:
        for wanted in (each for each in options.sheet if normalise(each) not in names):
            raise InputError(unknown("sheet", wanted, book.names), file.name)
        return list(dict.fromkeys(names[normalise(each)] for each in options.sheet)), ""
    merits, headers = {}, {}
    for name in book.names:
        with suppress(InputError):
            grid = file.grid(name)
            header, top = (
                find_header(grid, expected, options.header_row),
                grid.tops(200 + (options.header_row or 0))[""],
            )
            has_numbers = any(is_number(text_of(cell)) for row in top[header.index + 1 :] for cell in row)
            merits[name] = (name not in book.hidden, has_numbers, header.expected_names)
            headers[name] = set(map(normalise, top[header.index])) - {""} if header.index < len(top) else set()
    if not merits:
        # No sheet is a table, and reading the first that has anything in it will say why.
        if first := next((name for name in book.names if book.grid(name)), None):
            return [first], ""
        raise InputError("the workbook is empty", file.name)
    best = max(merits, key=merits.__getitem__)
    rivals = [name for name in merits if merits[name] == merits[best]]
    alike = [name for name in rivals if _are_alike(headers[name], headers[best])]
    if len(joined := alike if takes_all else _series_of_years(alike)) > 1:
        others = [name for name in rivals if name not in joined]
        unread = f" Not read: {naming('sheet', others)}." if others else ""
        return joined, f"Sheets {listed(joined, 6)} have the same columns, and are read as one table.{unread}"
    if len(rivals) > 1:
        advice = "Choose another (--sheet)" + (", or read them all as one (--sheet all)" if len(alike) > 1 else "")
        others = [name for name in rivals if name != best]
        return [best], f"Only sheet {best} is read, and not {listed(others, 6, 'or')}. {advice}."
    return [best], "" if best == book.names[0] else f"The table is read from sheet {best}."


def _series_of_years(sheets: Sequence[str]) -> list[str]:
    """Find the most sheets whose names differ only in their year. A copy of one, or their total, is not among them."""
    by_pattern = defaultdict(list)
    for sheet in filter(_year_of, sheets):
        by_pattern[re.sub(r"\d", "9", normalise(sheet))].append(sheet)
    return max(by_pattern.values(), key=len, default=[])


def _are_alike(names: set[str], others: set[str]) -> bool:
    """Whether two headers are the same, but for a column or two that was added in some year."""
    return len(names & others) >= 0.75 * len(names | others)


def _year_of(sheet: str) -> str | None:
    """Find the year or fishing year in a sheet's name, as "2001" or "Catch 2001-02"."""
    found = re.search(r"(?<!\d)((?:19|20)\d\d(?:[-–_]\d\d(?:\d\d)?)?)$", sheet.strip())
    year = found and found[1].replace("_", "-")
    return year if year and (year.isdigit() or split_year(year)) else None


def _stacked(name: str, sheets: Sequence[str], tables: Sequence[InputTable]) -> InputTable:
    """Put the tables one under another, with a column that says which sheet each row is from."""
    units = {sheet: stated_unit(table.layout.title, KILOGRAMS) for sheet, table in zip(sheets, tables, strict=True)}
    if len({unit for unit in units.values() if unit.name}) > 1:
        said = listed([f"{unit.in_words()} in sheet {sheet}" for sheet, unit in units.items() if unit.name], 4)
        raise InputError(f"the titles give different units, {said}; read one sheet at a time (--sheet)", name)
    cells: dict[str, CellColumn] = {}
    for key in dict.fromkeys(key for table in tables for key in table.columns):
        stacked: list[Cell] = []
        copies: set[int] = set()
        for table in tables:
            column = table.cells.get(key, CellColumn([""] * len(table)))
            copies |= {len(stacked) + at for at in column.copies}
            stacked += column.cells
        cells[key] = replace(
            next(each.cells[key] for each in tables if key in each.cells), cells=stacked, copies=copies
        )
    origins = [(sheet, row) for sheet, table in zip(sheets, tables, strict=True) for row in table.row_numbers]
    rows = [NamedRow(row, f"{row} of sheet {sheet}") for sheet, row in origins]
    years = {sheet: _year_of(sheet) or "" for sheet in sheets}
    if all(years.values()):
        cells.setdefault("year", CellColumn([years[sheet] for sheet, _ in origins], "year"))
    cells.setdefault("sheet", CellColumn([sheet for sheet, _ in origins], "sheet"))
    notes = [f"Sheet {sheet}: {note}" for sheet, table in zip(sheets, tables, strict=True) for note in table.notes]
    if lacking := [cells[key].heading for key in cells if 0 < sum(key in each.cells for each in tables) < len(tables)]:
        notes.append(f"Only some of the sheets have {naming('column', lacking)}, which the rest leave empty.")
    return replace(tables[0], name=name, cells=cells, row_numbers=rows, notes=notes)


def _table_of(
    grid: Grid,
    expected: Collection[str],
    options: ReadOptions,
    missing: Collection[str],
    labelled: Collection[str] | None,
) -> InputTable:
    header = find_header(grid, expected, options.header_row)
    every_row = grid.rows(header.delimiter)
    headings, header_rows = headings_of(every_row, header.index, options.header_row is not None or labelled == ())
    rows, row_numbers = _filled_rows(every_row, header_rows.stop)
    if _has_row_names(headings, rows, header.delimiter):
        headings = [Heading(""), *headings]
    columns = _columns_of(headings, rows, has_names=header.index >= 0)
    notes = [grid.note] if grid.note else []
    notes += _fill_merged(columns, row_numbers, grid, header_rows.stop)

    found, cautions = ({}, []) if labelled == () else _non_data(columns, row_numbers, options, labelled)
    left_out = {row_numbers[index]: found[index] or _AS_ASKED for index in sorted(found)}
    if found:
        kept = [index for index in range(len(rows)) if index not in found]
        columns = [column.taken(kept) for column in columns]
        rows, row_numbers = [rows[index] for index in kept], [row_numbers[index] for index in kept]
    notes += [*_left_out_in_words(left_out), *cautions]

    cells = _by_name(columns, row_numbers, grid.name, header.delimiter, header_rows.stop)
    if header.delimiter == "," and (index := _row_with_split_number(rows, len(headings) or len(columns))) is not None:
        cause = f"the row has more commas than the row of column names; {_COMMA_ADVICE}"
        raise InputError(cause, f"{grid.name}, row {row_numbers[index]}")
    positions = {name: columns.index(column) for name, column in cells.items()}
    footnotes = " ".join(text_of(cell) for row, what in left_out.items() if what == NOTE for cell in every_row[row - 1])
    title = " ".join([title_of(every_row, header_rows), *_UNIT_IN_A_NOTE.findall(footnotes)]).strip()
    layout = Layout(header.delimiter, [at + 1 for at in header_rows], positions, left_out, title)
    table = InputTable(grid.name, cells, row_numbers, layout, options, missing, notes)
    return table if labelled is not None else _with_sections(table)


def _non_data(
    columns: Sequence[CellColumn], row_numbers: Sequence[int], options: ReadOptions, labelled: Collection[str] | None
) -> tuple[dict[int, str], list[str]]:
    """Return what each row is that is not data, by its index, and cautions on any that are kept in doubt."""
    used = [column for column in columns if column.heading or any(column.texts.values())]
    chosen = (
        None if labelled is None else [each for each in used if normalise(split_heading(each.heading)[0]) in labelled]
    )
    skipped = [index for index, row in enumerate(row_numbers) if row in options.skip_rows] if options.skip_rows else []
    rows = NonDataRows(used, row_numbers, chosen, options.values_asked_for, skipped)
    found = {index: what for index, what in rows.found.items() if row_numbers[index] not in options.keep_rows}
    return found, rows.cautions


def _filled_rows(rows: Rows, start: int) -> tuple[Rows, list[int]]:
    """Return the rows from `start` on that have anything in them, and the number that the user sees beside each."""
    rows = rows[start:]
    # The first cell nearly always shows that a row is filled, which spares a pass over every cell.
    starts = set(filter(text_of, {row[0] for row in rows if row}))
    filled = [(row and row[0] in starts) or any(map(text_of, row)) for row in rows]
    return list(compress(rows, filled)), list(compress(count(start + 1), filled))


def _has_row_names(headings: Sequence[Heading], rows: Rows, delimiter: str) -> bool:
    """R writes each row's number before its values, with no heading over them."""
    if not delimiter or not headings or len(rows) < 3 or any(len(row) != len(headings) + 1 for row in rows[:50]):
        return False
    return bool(text_of(rows[0][-1])) and [row[0] for row in rows[:50]] == [
        str(at + 1) for at in range(min(len(rows), 50))
    ]


def _columns_of(headings: Sequence[Heading], rows: Rows, has_names: bool) -> list[CellColumn]:
    width = max(map(len, [headings, *rows]))
    padded = [row if len(row) == width else [*row, *[""] * (width - len(row))] for row in rows]
    columns = []
    for position in range(width):
        heading = headings[position] if position < len(headings) else Heading("")
        column = CellColumn(
            list(map(itemgetter(position), padded)), f"{heading.over} {heading.name}".strip(), heading.over
        )
        if not has_names and any(column.texts.values()):
            column.heading = f"Column {column_letters(position)}"
        columns.append(column)
    return columns


def _fill_merged(columns: list[CellColumn], row_numbers: Sequence[int], grid: Grid, start: int) -> list[str]:
    """Copy the value of cells that are merged down a column into each of their rows."""
    spans = defaultdict(list)
    for rows, position in grid.merged:
        if len(rows) > 1 and rows.start >= start and position < len(columns):
            spans[position].append(rows)
    index_of = {number - 1: index for index, number in enumerate(row_numbers)} if spans else {}
    for position, own in spans.items():
        cells, copies = list(columns[position].cells), set()
        for rows in (each for each in own if each.start in index_of):
            for index in (index_of[row] for row in rows[1 : row_numbers[-1]] if row in index_of):
                cells[index] = cells[index_of[rows.start]]
                copies.add(index)
        columns[position] = replace(columns[position], cells=cells, copies=copies)
    merged = [columns[position].heading for position in spans if columns[position].copies]
    return [f"Merged cells in {listed(merged)} hold for every row that they span."] if merged else []


def _left_out_in_words(left_out: dict[int, str]) -> list[str]:
    by_kind = defaultdict(list)
    for row, what in left_out.items():
        by_kind[what].append(row)
    parts = [
        f"{naming('row', rows, 6)} ({what if what == _AS_ASKED else _plural(what) if len(rows) > 1 else f'a {what}'})"
        for what, rows in by_kind.items()
        if what != RULE
    ]
    return [f"Left out as not data: {'; '.join(parts)}."] if parts else []


def _plural(what: str) -> str:
    return (
        "means or other summaries"
        if what.startswith("mean")
        else re.sub(r"^(repeated \w+|ruled \w+|\w+)", r"\1s", what)
    )


def _by_name(
    columns: Sequence[CellColumn], row_numbers: Sequence[int], place: str, delimiter: str, header_row: int
) -> dict[str, CellColumn]:
    cells: dict[str, CellColumn] = {}
    for position, column in enumerate(columns):
        texts = [] if column.heading else list(filter(None, column.texts.values()))
        if texts and not cells:
            column.heading = _name_of_first_column(column)
        elif texts and delimiter != "," and not any(map(is_figure, texts)):
            column.heading = f"Column {column_letters(position)}"
        elif texts:
            index = [text_of(cell) for cell in column.cells].index(texts[0])
            advice = _COMMA_ADVICE if delimiter == "," else "name the column or empty it"
            cause = f"{shown(texts[0])} is in column {column_letters(position)}, which has no name; {advice}"
            raise InputError(cause, f"{place}, row {row_numbers[index]}")
        if (name := normalise(column.heading)) in cells:
            raise InputError(f"two columns are named {shown(name)}; rename or remove one", f"{place}, row {header_row}")
        if name:
            cells[name] = column
    return cells


def _name_of_first_column(column: CellColumn) -> str:
    """Name a first column that has no heading, as statistical programs and cross-tabulations leave it."""
    texts = list(column.texts.values())
    if all(re.fullmatch(r"(19|20)\d\d", text) or split_year(text) for text in texts):
        return "year"
    is_index = len(texts) == len(column.cells) and all(text.isdigit() for text in texts)
    return "row" if is_index else "row name"


def _row_with_split_number(rows: Rows, width: int) -> int | None:
    """Find a row where a bare decimal comma may have pushed values along, into last columns that were empty."""
    lengths = set(map(len, rows))
    usual = max(width, min(lengths, default=0))
    if max(lengths, default=0) <= usual:
        return None
    for index, row in enumerate(rows):
        pairs = pairwise(map(text_of, row))
        if len(row) > usual and any(whole.lstrip("-").isdigit() and rest[:1].isdigit() for whole, rest in pairs):
            return index
    return None


def _with_sections(table: InputTable) -> InputTable:
    """Turn names that stand alone above blocks of rows, as "East" above its years, into a column named section."""
    if len(table.columns) < 2 or len(table) < 3 or "section" in table.cells:
        return table
    first, *rest = table.cells.values()

    def is_heading(index: int) -> bool:
        text = "" if table.row_numbers[index] in table.options.keep_rows else text_of(first.cells[index])
        return bool(text) and not is_figure(text) and not any(text_of(column.cells[index]) for column in rest)

    if not is_heading(0) or not is_figure(text_of(first.cells[1])):
        return table
    sections, kept, current = [], [], ""
    for index in range(len(table)):
        if is_heading(index):
            current = text_of(first.cells[index])
        else:
            sections.append(current)
            kept.append(index)
    names = listed(list(Counter(sections)), 4)
    left_out = dict.fromkeys(set(table.row_numbers) - {table.row_numbers[index] for index in kept}, "name of a section")
    table = table.taken(
        kept, f"The names that stand above blocks of rows ({names}) are read as a column named section."
    )
    layout = replace(table.layout, left_out={**table.layout.left_out, **left_out})
    return replace(table, cells={**table.cells, "section": CellColumn(sections, "section")}, layout=layout)


def _with_corrections(table: InputTable, options: ReadOptions) -> InputTable:
    """Apply the options that name columns."""
    cells = dict(table.cells)
    for name in options.fill_down:
        column = table.column(name)
        cells[table.find(name) or ""] = replace(column, cells=list(_filled_down(column.cells)))
    return with_units(replace(table, cells=cells) if options.fill_down else table, options.units)


def with_units(table: InputTable, units: Mapping[str, str]) -> InputTable:
    """Give columns these units, in place of any in their headings. The table's options record them."""
    cells = dict(table.cells)
    for name, unit in units.items():
        key = table.find(name) or table.column(name).heading
        cells[key] = replace(cells[key], heading=f"{without_unit(cells[key].heading)} ({_as_in_a_heading(unit)})")
    options = table.options.model_copy(update={"units": {**table.options.units, **units}})
    return replace(table, cells=cells, options=options) if units else table


def _as_in_a_heading(unit: str) -> str:
    """Write a unit that a user has typed so that a heading with it is read as it was meant.

    In a file's own heading a whole number, as in "Catch (7 days)", is seldom the size of a unit, so only a decimal is.
    """
    size = re.fullmatch(r"(\d*[.,]?\d+) ?([^\W\d_].*)", unit)
    if not size or not (number := float(size[1].replace(",", "."))) or stated_unit(unit).multiplier in (1e2, 1e3, 1e6):
        return unit
    written = f"{number!r} {size[2]}"
    if stated_unit(written).multiplier != number:
        raise InputError(f"{unit!r} cannot be used as a unit; give its size in kg, days or hours, as in 25 kg", "units")
    return written


def _filled_down(cells: Iterable[Cell]) -> Iterable[Cell]:
    above: Cell = ""
    for cell in cells:
        above = cell if text_of(cell) else above
        yield above


def without_withheld_rows(table: InputTable, columns: Iterable[str]) -> InputTable:
    """Leave out the rows with a withheld figure in any of these columns, if the user has asked for that."""
    if table.options.withheld != "drop":
        return table
    rows = set()
    for column in map(table.column, columns):
        marks = {cell for cell, text in column.texts.items() if is_withheld(text)}
        rows |= {index for index, cell in enumerate(column.cells) if cell in marks}
    note = f"Left out for a withheld figure: {naming('row', [table.row_numbers[at] for at in sorted(rows)], 6)}."
    return table.taken([index for index in range(len(table)) if index not in rows], note) if rows else table

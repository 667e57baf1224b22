"""A user's file or pasted text, as columns to analyse."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from whitsim.analysis.core.data import DataColumn, Step, categorical, times_of_months
from whitsim.arrays import Ints
from whitsim.errors import InputError, unknown
from whitsim.evaluation.tables.catalogue import RESULT_TABLES
from whitsim.files.tables import InputTable, normalise, read_block, read_bytes, read_grid
from whitsim.files.tables.cells import MISSING, MISSING_OR_NAN, read_sex
from whitsim.files.tables.grid import TextGrid, plain_lines
from whitsim.files.tables.months import CALENDAR_MONTHS, are_calendar_months
from whitsim.files.tables.numbers import is_number
from whitsim.files.tables.workbook import is_workbook, sheets_of

_CLIPBOARD = "the clipboard"
YEAR_NAMES = ("year", "yr", "fishing_year", "calendar_year", "financial_year")
_MONTH_NAMES = ("month", "date", "year_month")
_MADE_BY = re.compile(rb"\(WhitSim \d\S*\)")


def read_columns(path: Path, expected: Collection[str] = (), *, dated: bool = True) -> list[DataColumn]:
    """Every column of a text file or of a workbook's first sheet. `expected` names help to find the header.

    A column that cannot be read comes with its `problem`, so that it stops only an analysis that uses it.
    Rows that are `dated` have times, and their column of dates becomes years, which loses the day.
    """
    columns = _columns(InputTable(read_grid(path), expected, MISSING_OR_NAN), dated)
    return [replace(each, simulated=True) for each in columns] if is_from_run(path) else columns


def read_sheet_columns(path: Path, expected: Collection[str] = ()) -> dict[str, list[DataColumn] | InputError]:
    """By name, each sheet's undated columns, or why it is not a table. A text file is one sheet with no name."""
    data = read_bytes(path)
    if not is_workbook(data):
        return {"": read_columns(path, expected, dated=False)}
    sheets: dict[str, list[DataColumn] | InputError] = {}
    for name, grid in sheets_of(data, str(path)):
        try:
            sheets[name] = _columns(InputTable(grid, expected, MISSING_OR_NAN), dated=False)
        except InputError as error:
            sheets[name] = error.with_traceback(None)
    if not sheets:
        raise InputError("the workbook is empty", str(path))
    return sheets


def paste_columns(text: str, *, dated: bool = True) -> list[DataColumn]:
    """As `read_columns`, but the cells may have been copied without their names."""
    text = plain_lines(text)
    if not text.strip():
        raise InputError("there is no text to paste", _CLIPBOARD)
    first = [cell.strip() for cell in re.split(r"[\t;]", text.strip("\n").partition("\n")[0])]
    if all(is_number(cell) or cell in MISSING for cell in first) or re.fullmatch(r"[-+\d., ]+", first[0]):
        with suppress(InputError):
            block = read_block(text.strip("\n"))
            return [DataColumn(f"Column {number}", values) for number, values in enumerate(block.T, 1)]
    grid = TextGrid(_CLIPBOARD, text)
    if "\t" in text and _is_like_values(first):
        names = "\t".join(f"Column {number}" for number in range(1, len(first) + 1))
        grid = TextGrid(f"{_CLIPBOARD} (counting a row of names)", f"{names}\n{text}")
    return _columns(InputTable(grid, (), MISSING_OR_NAN), dated)


def column_named(columns: Sequence[DataColumn], name: str, place: str) -> DataColumn:
    """Whatever its letter case and spacing, and with or without a unit in brackets."""
    exact = [column for column in columns if normalise(column.name) == normalise(name)]
    found = exact or [column for column in columns if _bare(column.name) == normalise(name)]
    if len(found) != 1:
        raise InputError(unknown("column", name, [column.name for column in columns]), place)
    return found[0]


def _bare(name: str) -> str:
    return normalise(re.sub(r"[(\[].*[)\]]$", "", name))


def _is_like_values(headings: Sequence[str]) -> bool:
    """Years often head columns; other numbers seldom do."""
    return any(is_number(text) and not re.fullmatch(r"(19|20)\d\d", text) for text in headings)


def _columns(table: InputTable, dated: bool) -> list[DataColumn]:
    if not len(table):
        raise InputError("there are no rows under the column names", table.name)
    columns = {name: _column(table, name) for name in table.columns}
    step: Step | None = None
    times, time_problem = None, ""
    try:
        if dated and (found := _times(table, columns)):
            name, step, times = found
            if columns[name].problem and not are_calendar_months(table.texts(name)):
                columns[name] = DataColumn(columns[name].name, times / (12 if step == "month" else 1))
    except InputError as error:
        time_problem = str(error)
    caution = ""
    if _is_like_values([column.name for column in columns.values()]):
        caution = "A row that holds numbers was taken as the column names. If it is data, put a row of names above it."
    elif len(columns) == 1 and table.empty_rows:
        caution = f"Empty rows ({table.empty_rows:,}) were passed over. If they are missing values, write NA in them."
    rows = np.array(table.row_numbers, dtype=np.int64)
    return [
        replace(
            column,
            step=step,
            times=times,
            time_problem=time_problem,
            caution=column.caution or caution,
            row_numbers=rows,
        )
        for column in columns.values()
    ]


def _column(table: InputTable, name: str) -> DataColumn:
    heading = table.heading(name)
    try:
        return DataColumn(heading, np.array(table.numbers(name), dtype=float))
    except InputError as error:
        problem = str(error)
    unread = DataColumn(heading, np.full(len(table), np.nan), problem=problem)
    try:
        texts = table.texts(name)
    except InputError as error:
        return replace(unread, problem=str(error))
    counts = Counter(filter(None, texts))
    numbers = sum(count for text, count in counts.items() if is_number(text))
    if numbers == counts.total():
        return unread
    caution = f"{heading} is taken as text ({problem})." if 2 * numbers > counts.total() else ""
    if _bare(name) in ("sex", "gender"):
        spellings = {text: _sex(text) for text in counts}
        texts = [text and spellings[text] for text in texts]
    names = categorical(heading, texts)
    return replace(names, problem=problem, caution=caution or names.caution)


def _sex(text: str) -> str:
    with suppress(InputError):
        return read_sex(text)
    return text


def _times(table: InputTable, columns: dict[str, DataColumn]) -> tuple[str, Step, Ints] | None:
    """The column that dates the rows, the step and the times. Months are preferred, being finer."""
    year = next((name for name in columns if _bare(name) in YEAR_NAMES), None)
    for name in (name for name in columns if _bare(name) in _MONTH_NAMES and name != year):
        if are_calendar_months(table.texts(name)):
            # Which calendar year a fishing year's January falls in is not known.
            if year and _bare(year) in ("year", "yr", "calendar_year") and not columns[year].problem:
                months = [CALENDAR_MONTHS.get(str(text).casefold()) for text in table.texts(name)]
                return name, *times_of_months(12 * _years(table, year) + _all(table, name, months) - 1)
        # A count of months from some start is not a date.
        elif not (columns[name].values < 10_000).all() or columns[name].problem:
            return name, *times_of_months(_all(table, name, table.months(name)))
    if year:
        return year, "year", _years(table, year)
    for name in (name for name, column in columns.items() if column.categories):
        with suppress(InputError):
            if _are_split_years(columns[name].categories):
                return name, "year", _years(table, name)
            return name, *times_of_months(_all(table, name, table.months(name)))
    return None


def _are_split_years(texts: Collection[str | None]) -> bool:
    """As 1995–96 or 1995/1996."""
    found = [re.fullmatch(r"(\d{4}) ?[-–/] ?(?:\d\d)?(\d\d)", text) for text in texts if text]
    return all(each and (int(each[1]) + 1) % 100 == int(each[2]) for each in found)


def _years(table: InputTable, name: str) -> Ints:
    texts = table.texts(name)
    if _are_split_years(set(texts)):
        return _all(table, name, [int(text[:4]) if text else None for text in texts])
    try:
        return _all(table, name, table.integers(name))
    except InputError as error:
        # A spreadsheet may hold each year as a date.
        with suppress(InputError):
            return _all(table, name, table.months(name)) // 12
        raise error from None


def _all(table: InputTable, name: str, times: list[int | None]) -> Ints:
    if None in times:
        raise InputError("the time is missing; fill it in or delete the row", table.place(times.index(None), name))
    return np.array(times, dtype=np.int64)


def is_from_run(path: Path) -> bool:
    """By its name and the summary beside it. A fishery's `catch.csv` has the name, but no such summary."""
    if path.suffix != ".csv" or path.stem not in RESULT_TABLES:
        return False
    summary = path.with_name("summary.txt")
    try:
        if not summary.is_file():
            return False
        with summary.open("rb") as file:
            # A long first line is wrapped.
            return bool(_MADE_BY.search(b" ".join(file.read(1000).split())))
    except OSError:
        return False

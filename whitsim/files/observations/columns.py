"""A user's file or pasted text, as columns to analyse."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from whitsim.analysis.core.data import DataColumn, Step, categorical, times_of_months
from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError, unknown
from whitsim.evaluation.tables import RESULT_TABLES
from whitsim.fitting.core.data import rows_meeting
from whitsim.presentation.formatting import format_exact
from whitsim.presentation.wording import counted, listed
from whitsim.reading import (
    DEFAULT_OPTIONS,
    InputTable,
    ReadOptions,
    Source,
    normalise,
    read_table,
)
from whitsim.reading.cells import MISSING_OR_NAN, is_missing_mark, is_naming, is_withheld, read_sex
from whitsim.reading.clipboard import is_like_a_value
from whitsim.reading.dates import are_calendar_months, are_fishing_years
from whitsim.reading.numbers import is_figure, is_number
from whitsim.reading.reshaping import find_across, in_needed_shape
from whitsim.reading.sources import without_withheld_rows
from whitsim.reading.units import split_heading, stated_unit, words_in

LIBERTY = "days at liberty"
"""The name of the column that is worked out from a tag's two dates."""
_RELEASE_WORDS = {"release", "released", "rel", "tagged", "tagging"}
_RECAPTURE_WORDS = {"recapture", "recaptured", "recap", "rec", "recovery", "recovered", "return", "returned"}
_TIME_WORDS = frozenset(("age", "year", "yr", "month", "date", "cohort", "length"))
_LOW_CODES, _HIGH_CODES = (-1, -9, -99, -999, -9999, -99999), (99, 999, 9999, 99999, 999999)
_NEVER_NEGATIVE = frozenset(("age", "length", "weight", "catch", "effort", "days", "count", "n", "kg", "rings", "eggs"))
_DERIVED = frozenset(("change", "log", "ln", "residual", "anomaly", "difference", "diff", "increment", "deviation"))
YEAR_NAMES = ("year", "yr", "fishing_year", "calendar_year", "financial_year")
_MONTH_NAMES = ("month", "date", "year_month")
_MADE_BY = re.compile(rb"\(WhitSim \d\S*\)")


def read_columns(
    source: Source,
    needed: Collection[str] = (),
    *,
    dated: bool = True,
    options: ReadOptions = DEFAULT_OPTIONS,
    grouping: Collection[str] = (),
) -> list[DataColumn]:
    """Read every column of a table, in a shape that has those `needed`. `grouping` are the ones that name groups.

    A column that cannot be read comes with its `problem`, so that it stops only an analysis that uses it.
    Rows that are `dated` have times, and their column of dates becomes years, which loses the day.
    """
    table = in_needed_shape(
        read_table(source, needed, options, missing=MISSING_OR_NAN),
        [each for each in needed if normalise(each) != normalise(LIBERTY)],
    )
    table = without_withheld_rows(table, filter(table.find, needed))
    columns = columns_of_table(table, dated, grouping)
    is_simulated = isinstance(source, Path) and is_from_run(source)
    return [replace(each, simulated=True) for each in columns] if is_simulated else columns


def column_named(columns: Sequence[DataColumn], name: str, place: str) -> DataColumn:
    """Whatever its letter case and spacing, and with or without a unit in brackets."""
    exact = [column for column in columns if normalise(column.name) == normalise(name)]
    found = exact or [column for column in columns if _bare(column.name) == normalise(name)]
    if len(found) != 1:
        raise InputError(unknown("column", name, [column.name for column in columns]), place)
    return found[0]


def _bare(name: str) -> str:
    return normalise(split_heading(name)[0])


def columns_of_table(table: InputTable, dated: bool, grouping: Collection[str] = ()) -> list[DataColumn]:
    """Read each column as numbers or as text. Its caution has a line for each note on how it was read."""
    if not len(table):
        raise InputError("there are no rows under the column names", table.name)
    groups = set(map(table.find, grouping))
    columns = {name: data_column(table, name, name in groups) for name in table.columns}
    step: Step | None = None
    times, time_problem, notes = None, "", list(table.notes)
    try:
        if dated and (found := _times(table, columns)):
            name, step, times = found
            is_year = _bare(name) in YEAR_NAMES and not columns[name].problem
            if is_year or (columns[name].problem and not are_calendar_months(table.texts(name))):
                columns[name] = DataColumn(columns[name].name, times / (12 if step == "month" else 1))
            notes += table.notes_on([name])
    except InputError as error:
        time_problem = str(error)
    if any(is_like_a_value(column.name) for column in columns.values()) and not find_across(table):
        notes.append(
            "A row that holds numbers was taken as the column names. If it is data, put a row of names above it."
        )
    elif len(columns) == 1 and table.empty_rows:
        notes.append(
            f"Empty rows ({table.empty_rows:,}) were passed over. If they are missing values, write NA in them."
        )
    rows = np.array(table.row_numbers, dtype=np.int64)
    return [
        replace(
            column,
            step=step,
            times=times,
            time_problem=time_problem,
            caution="\n".join(dict.fromkeys(filter(None, [*notes, *column.caution.split("\n")]))),
            row_numbers=rows,
            date_order=table.options.date_order,
        )
        for column in (*columns.values(), *_days_at_liberty(table))
    ]


def data_column(table: InputTable, name: str, is_grouping: bool = False) -> DataColumn:
    """Read one column: as numbers if it holds amounts, and otherwise as the names of groups."""
    heading = table.heading(name)
    try:
        if _holds_codes(table, name, is_grouping):
            problem = f"{heading} holds codes, which can only group other values"
            return replace(categorical(heading, table.texts(name)), problem=problem)
        return _numbers(table, name)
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


def _holds_codes(table: InputTable, name: str, is_grouping: bool) -> bool:
    """Whether what looks like numbers must stay as it is written, as areas 27.1 and 27.10 or rectangle 37E5 must."""
    column = table.column(name)
    if column in map(table.column, table.options.as_text):
        return True
    if (
        column.written
        and all(re.fullmatch(r"\d\d[Ee]\d", text) or is_missing_mark(text) for text in column.written)
        and any(map(is_number, column.written))
    ):
        return True
    names_places = is_naming(column.heading) and not _TIME_WORDS.intersection(words_in(column.heading))
    if not (names_places or is_grouping) or stated_unit(column.heading).name:
        return False
    texts = [text for text in column.texts.values() if not is_missing_mark(text)]
    if any(re.fullmatch(r"\d+[Ee]\d+|\d{16,}", text) for text in texts):
        return True
    if not all(map(is_number, texts)):
        # Marks and units are for amounts: 4+ or 5 m among the names of groups is a name.
        return (
            not any(map(is_withheld, texts))
            and any(map(is_figure, texts))
            and all(map(is_figure, texts))
            and names_places
        )
    dotted = [text for text in texts if re.fullmatch(r"\d+\.\d*[1-9]0*", text)]
    if names_places:
        return bool(dotted) and (is_grouping or any(text.endswith("0") for text in dotted))
    return len(set(map(float, dotted))) < len(set(dotted)) and not _TIME_WORDS.intersection(words_in(column.heading))


def _numbers(table: InputTable, name: str) -> DataColumn:
    heading, values = table.heading(name), np.array(table.numbers(name), dtype=float)
    reader, notes = table.number_reader(name), table.notes_on([name])
    if reader.unit and stated_unit(heading).name != reader.unit:
        heading = f"{heading} ({reader.unit})"
    if not table.options.missing:
        values, note = _without_missing_codes(heading, values)
        notes.append(note)
    if table.column(name).copies and not is_naming(heading):
        notes.append(f"A merged cell of {heading} counts once for each of its rows.")
    return DataColumn(heading, values, caution="\n".join(filter(None, notes)), plus_group=reader.plus_group)


def _without_missing_codes(heading: str, values: Floats) -> tuple[Floats, str]:
    """Take a code such as −9 as missing where no value can be negative, and name one such as 9999 that stands apart."""
    words, negative = set(words_in(heading)), np.unique(values[values < 0]).tolist()
    if negative and set(negative) <= set(_LOW_CODES) and words & _NEVER_NEGATIVE and not words & _DERIVED:
        rows = counted(int((values < 0).sum()), "row")
        codes = listed(list(map(format_exact, negative)), joiner="or")
        note = f"In {heading}, {codes} is taken as a code for a missing value, in {rows}."
        return np.where(values < 0, np.nan, values), note
    highest = np.max(values, initial=0, where=~np.isnan(values))
    if highest in _HIGH_CODES and 0 < 3 * np.max(values, initial=0, where=values < highest) < highest:
        return (
            values,
            f"{heading} has {highest:.0f}, counted as a value. If it means missing, say so (--missing {highest:.0f}).",
        )
    return values, ""


def _days_at_liberty(table: InputTable) -> list[DataColumn]:
    """Work out how long each tagged fish was at liberty, if the table has its dates of release and recapture."""
    dates = {name: set(words_in(table.heading(name))) for name in table.columns}
    ends = [
        [name for name, words in dates.items() if words & signs and (words & {"date", "day"} or words <= signs)]
        for signs in (_RELEASE_WORDS, _RECAPTURE_WORDS)
    ]
    if any(len(each) != 1 for each in ends) or table.find(LIBERTY):
        return []
    (released,), (recaptured,) = ends
    if all(map(is_number, table.column(released).texts.values())) and "date" not in dates[released]:
        return []
    try:
        first, last = (np.array(table.days(each), dtype=float) for each in (released, recaptured))
    except InputError as error:
        return [DataColumn(LIBERTY, np.full(len(table), np.nan), problem=str(error))]
    note = f"The time at liberty is the days from {table.heading(released)} to {table.heading(recaptured)}."
    return [DataColumn(LIBERTY, last - first, caution=note)]


def _sex(text: str) -> str:
    with suppress(InputError):
        return read_sex(text)
    return text


def _times(table: InputTable, columns: dict[str, DataColumn]) -> tuple[str, Step, Ints] | None:
    """Find the column that dates the rows, the step and the times. Months are preferred, being finer."""
    year = next((name for name in columns if _bare(name) in YEAR_NAMES), None)
    for name in (name for name in columns if _bare(name) in _MONTH_NAMES and name != year):
        if are_calendar_months(table.texts(name)):
            # Which calendar year a fishing year's January falls in is not known.
            if year and _bare(year) in ("year", "yr", "calendar_year") and not columns[year].problem:
                _years(table, year)
                return name, *times_of_months(_all(table, name, table.months(name, year)))
        # A count of months from some start is not a date.
        elif not (columns[name].values < 10_000).all() or columns[name].problem:
            return _dated_by(table, name)
    if year:
        return year, "year", _years(table, year)
    for name in (name for name, column in columns.items() if column.categories):
        with suppress(InputError):
            return _dated_by(table, name)
    return None


def _dated_by(table: InputTable, name: str) -> tuple[str, Step, Ints]:
    if are_fishing_years(table.column(name).texts.values()):
        return name, "year", _years(table, name)
    return name, *times_of_months(_all(table, name, table.months(name)))


def _years(table: InputTable, name: str) -> Ints:
    try:
        return _all(table, name, table.years(name))
    except InputError as error:
        # Years may be counted from any start.
        with suppress(InputError):
            return _all(table, name, table.integers(name))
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


def rows_meeting_conditions(table: InputTable) -> InputTable:
    """Keep the rows that meet the conditions in the table's options."""
    if not table.options.where:
        return table
    met = [
        rows_meeting(data_column(table, name, sign in ("=", "!=")), sign, value)
        for name, sign, value in table.options.conditions
    ]
    kept, conditions = np.flatnonzero(np.logical_and.reduce(met)).tolist(), listed(table.options.where)
    if not kept:
        raise InputError(f"no row meets {conditions}", "where")
    return table.taken(kept, f"Only the {counted(len(kept), 'row')} with {conditions} are read, of {len(table):,}.")

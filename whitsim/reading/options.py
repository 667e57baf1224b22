"""What a user can say about a table, where it has two readings or was read wrongly."""

import codecs
import re
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from whitsim.errors import InputError
from whitsim.reading.cells import normalise
from whitsim.records import AnyCase, Name, Record, Whole

_MOST_ROWS_NAMED = 100_000


def _several(given: object) -> object:
    return (str(given),) if isinstance(given, str | int | float) else given


def _row_numbers(given: object) -> object:
    """Read row numbers such as "14, 20-22"."""
    numbers: list[int] = []
    for text in ",".join(map(str, given if isinstance(given, list | tuple | set | range) else [given])).split(","):
        span = re.fullmatch(r"\s*(\d{1,9})\s*(?:[-–:]\s*(\d{1,9})\s*)?", text)
        rows = range(int(span[1]), int(span[2] or span[1]) + 1) if span else range(0)
        if text.strip() and not 0 < len(rows) <= _MOST_ROWS_NAMED:
            raise ValueError(f"{text.strip()!r} is not a row; give numbers as a spreadsheet shows them, as 14, 20-22")
        numbers += rows
    return frozenset(numbers)


def _withheld(text: str) -> str:
    if text not in ("missing", "zero", "half", "drop") and not re.fullmatch(r"\d{1,15}(\.\d+)?", text):
        raise ValueError(f"must be missing, zero, half, drop or a number, not {text!r}")
    return text


def _encoding(name: str) -> str:
    try:
        b" ".decode(name, "ignore")
    except (LookupError, ValueError):
        raise ValueError(f"{name!r} is not an encoding; try utf-8, cp1252, cp1250, mac-roman or shift-jis") from None
    return codecs.lookup(name).name


_Texts = Annotated[tuple[Name, ...], BeforeValidator(_several)]

_Rows = Annotated[
    frozenset[int], BeforeValidator(lambda given: _row_numbers(list(given) if isinstance(given, frozenset) else given))
]


class ReadOptions(Record):
    """Each option that is left out is worked out from the table. Rows are numbered as in a spreadsheet."""

    sheet: _Texts = ()
    """The sheets of a workbook to read, one under another; or "all" for every sheet with the same columns."""
    header_row: Annotated[Whole, Field(ge=0)] | None = None
    """The row of the column names, or 0 if there is none."""
    skip_rows: _Rows = frozenset()
    """Rows to leave out."""
    keep_rows: _Rows = frozenset()
    """Rows that are data, though they look like totals or notes."""
    where: _Texts = ()
    """Conditions that a row must meet, as "species=whiting" or "year>=2001"."""
    across: Name | None = None
    """How a wide table is read: "long", "sideways", or as "zone=East:West" for the columns from East to West."""
    fill_down: _Texts = ()
    """Columns in which an empty cell stands for the value above it."""
    as_text: _Texts = ()
    """Columns of codes that look like numbers."""
    units: dict[Name, Name] = {}  # noqa: RUF012 (pydantic copies it)
    """The unit of a column, by its name, in place of any in its heading."""
    withheld: Annotated[str, BeforeValidator(str), AnyCase, AfterValidator(_withheld)] | None = None
    """For a withheld figure: "missing", "zero", "half" of a bound such as <5, a number, or "drop" its row."""
    missing: _Texts = ()
    """Further codes for a missing value, such as -9; or "none" to take every such code as a value."""
    decimal: Annotated[Literal["point", "comma"], AnyCase] | None = None
    """The decimal mark."""
    date_order: Annotated[Literal["day-first", "month-first", "swapped"], AnyCase] | None = None
    """Which comes first in a date such as 2/3/2001; or "swapped" if a spreadsheet has converted some the wrong way."""
    encoding: Annotated[str, AfterValidator(_encoding)] | None = None
    """That of a text file, such as cp1250 or shift-jis."""

    @property
    def conditions(self) -> list[tuple[str, str, str]]:
        return [split_condition(text) for text in self.where]

    @property
    def values_asked_for(self) -> set[str]:
        """The values that `where` asks for by name, which are data even if they are called totals."""
        return {normalise(each) for _, sign, value in self.conditions if sign == "=" for each in value.split(",")}


DEFAULT_OPTIONS = ReadOptions.model_construct()


def split_condition(text: str) -> tuple[str, str, str]:
    """Split "age < 50" into the column, the comparison and the value."""
    found = re.fullmatch(r"\s*(.+?)\s*(<=|>=|!=|==|=|<|>)\s*(.+?)\s*", text)
    if not found:
        raise InputError(f"{text!r} is not a condition; write one like sex=female or age<50", "where")
    return found[1], found[2].replace("==", "="), found[3]

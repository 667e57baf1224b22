"""Months as people and spreadsheets write them."""

import datetime
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property

from whitsim.errors import InputError
from whitsim.files.tables.cells import Cell, CellColumn, shown, text_of
from whitsim.model.calendar import iso_month, month_in_words, month_of
from whitsim.presentation.formatting import MONTH_NAMES

# A year of two digits is the one from 1950 to 2049.
FIRST_SHORT_YEAR = 1950
_SPREADSHEET_DAY_ZERO = datetime.date(1899, 12, 30)
_MONTH_BY_NAME = {
    name[:length].lower(): number for number, name in enumerate(MONTH_NAMES, 1) for length in (3, 4, len(name))
}
CALENDAR_MONTHS = _MONTH_BY_NAME | {
    spelling: number for number in range(1, 13) for spelling in (f"{number}", f"{number:02d}", f"{number}.0")
}
"""The number of a month that is written with no year, by its spelling in lower case."""
_WITH_TIME = r"(?:[ t]\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m|z|utc|[-+]\d\d:?\d\d)?)?"
_YEAR = r"(?P<year>[12]\d{3})"
_ANY_YEAR = r"'?(?P<year>[12]\d{3}|\d\d)"
_MONTH = r"(?P<month>\d\d?)"
_NAME = r"(?P<month>[a-z]{3,9})"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_GAP = r"[-/., ]{0,2}"
_FORMS = [
    re.compile(form + _WITH_TIME, re.ASCII)
    for form in (
        rf"{_YEAR}[-/ m]{_MONTH}",
        rf"{_YEAR}[-/.]{_MONTH}[-/.]{_DAY}",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)?",
        rf"{_MONTH}[-/. ]{_YEAR}",
        rf"(?:{_DAY}{_GAP})?{_NAME}{_GAP}{_ANY_YEAR}",
        rf"{_NAME}{_GAP}{_DAY}[-/, ]{{1,2}}{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}{_NAME}(?:{_GAP}{_DAY})?",
    )
]
# The look-ahead leaves out the likes of 13-07-01, which could as well start with its year.
_EITHER_ORDER = re.compile(rf"(?!\d+-\d+-(?:[0-2]\d|3[01])\b)(\d\d?)[-/.](\d\d?)[-/.]{_ANY_YEAR}{_WITH_TIME}", re.ASCII)


def are_calendar_months(texts: Iterable[str | None]) -> bool:
    return all(text.casefold() in CALENDAR_MONTHS for text in set(texts) if text)


class MonthReader:
    """Reads the months of one column. Only a date such as 1/09/1995 depends on the rest of the table."""

    def __init__(self, own: CellColumn, others: Sequence[CellColumn]) -> None:
        self._own = own
        self._others = others

    def __call__(self, cell: Cell) -> int:
        text = text_of(cell)
        if date := _EITHER_ORDER.fullmatch(_plain(text)):
            month = self._month_of_date(text, *date.groups())
        elif re.fullmatch(r"[1-9][0-9]{4}", text):
            month = _month_of_day_count(int(text))
        else:
            found = next(filter(None, (form.fullmatch(_plain(text)) for form in _FORMS)), None)
            month = _month(**found.groupdict()) if found else None
        if month is None:
            raise InputError(f"{shown(text)} is not a month; write the year and month, as in 1995-09")
        return month

    def _month_of_date(self, text: str, first: str, second: str, year: str) -> int | None:
        day_first, month_first = _month(year, second, first), _month(year, first, second)
        if day_first == month_first:
            return day_first
        if len(self._orders) > 1:
            raise InputError(
                "some dates have the day first and others the month first; write the year first, as in 1995-09"
            )
        if day_first is None or month_first is None:
            return day_first or month_first
        if self._orders:
            return day_first if "day first" in self._orders else month_first
        raise InputError(
            f"{shown(text)} is ambiguous: it could be in {month_in_words(day_first)} or in "
            f"{month_in_words(month_first)}; write the year first, as in {iso_month(day_first)}"
        )

    @cached_property
    def _orders(self) -> set[str]:
        own = _leading_pairs(self._own.written)
        others = _leading_pairs(text for column in self._others for text in column.written)
        return _orders_proved(own) or _orders_proved(others) or _order_of_month_starts(own)


def _plain(text: str) -> str:
    return text.lower().replace("–", "-").replace("’", "'")


def _month(year: str, month: str, day: str | None = None) -> int | None:
    """None where there is no such date."""
    full_year = int(year) if len(year) == 4 else FIRST_SHORT_YEAR + (int(year) - FIRST_SHORT_YEAR) % 100
    number = int(month) if month.isdigit() else _MONTH_BY_NAME.get(month, 0)
    with suppress(ValueError):
        datetime.date(full_year, number, int(day or 1))
        return month_of(full_year, number)
    return None


def _month_of_day_count(days: int) -> int:
    """A spreadsheet date that has lost its format. Only a month's first day is sure to be one."""
    date = _SPREADSHEET_DAY_ZERO + datetime.timedelta(days)
    if date.day != 1:
        raise InputError(f"{days} is not a month; if it is a date, format the column as dates")
    return month_of(date.year, date.month)


def _leading_pairs(texts: Iterable[str]) -> set[tuple[int, int]]:
    dates = filter(None, map(_EITHER_ORDER.fullmatch, map(_plain, texts)))
    return {(int(date[1]), int(date[2])) for date in dates}


def _orders_proved(pairs: set[tuple[int, int]]) -> set[str]:
    return {"day first" if first > 12 else "month first" for first, second in pairs if (first > 12) != (second > 12)}


def _order_of_month_starts(pairs: set[tuple[int, int]]) -> set[str]:
    """Where one position is always 1 and the other varies, the dates are the first days of months."""
    if len(pairs) > 1 and all(first == 1 for first, _ in pairs):
        return {"day first"}
    if len(pairs) > 1 and all(second == 1 for _, second in pairs):
        return {"month first"}
    return set()

"""Days, months, years and fishing years, as people and spreadsheets write them."""

import datetime
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import pairwise

from whitsim.errors import InputError
from whitsim.model.calendar import iso_month, month_in_words, month_of
from whitsim.presentation.formatting import MONTH_NAMES
from whitsim.reading.cells import Cell, CellColumn, is_missing_mark, shown, text_of
from whitsim.reading.numbers import FOOTNOTE_MARK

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
        rf"{_YEAR}[-/. ]{_MONTH}[-/. ]{_DAY}",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)?",
        rf"{_MONTH}[-/. ]{_YEAR}",
        rf"(?:{_DAY}{_GAP})?{_NAME}{_GAP}{_ANY_YEAR}",
        rf"{_NAME}{_GAP}{_DAY}[-/, ]{{1,2}}{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}{_NAME}(?:{_GAP}{_DAY})?",
    )
]

_EXTRAS = re.compile(rf"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? | ?(?:{FOOTNOTE_MARK})$")

_SPLIT_YEAR = re.compile(r"(?:fy ?)?([12]\d{3}|\d\d) ?[-/] ?([12]\d{3}|\d\d)", re.ASCII)

_YEAR_ALONE = re.compile(r"(?:fy ?|')?(\d{1,4})(?:[.,]0+)?", re.ASCII)

# The look-ahead leaves out the likes of 13-07-01, which could as well start with its year.
_EITHER_ORDER = re.compile(
    rf"(?!\d+-\d+-(?:[0-2]\d|3[01])\b)(\d\d?)[-/. ](\d\d?)[-/. ]{_ANY_YEAR}{_WITH_TIME}", re.ASCII
)


def are_calendar_months(texts: Iterable[str | None]) -> bool:
    return all(text.casefold() in CALENDAR_MONTHS for text in set(texts) if text)


def split_year(text: str) -> int | None:
    """Return the first calendar year of a fishing year such as 1995–96, 1995/1996, 95/96 or FY 1995/96*."""
    found = _SPLIT_YEAR.fullmatch(_plain(text))
    return _full_year(found[1]) if found and (int(found[1]) + 1) % 100 == int(found[2]) % 100 else None


def are_fishing_years(texts: Iterable[str]) -> bool:
    """Whether every text is a fishing year. One or two such as 2001-02 are as likely to be months."""
    distinct = {text for text in texts if not is_missing_mark(text)}
    if not distinct or any(split_year(text) is None for text in distinct):
        return False
    could_be_months = all(re.fullmatch(r"\d{4}[-/](0\d|1[0-2])", text) for text in distinct)
    return not could_be_months or len(distinct) > (2 if all("-" in text for text in distinct) else 1)


class DateReader:
    """Reads the dates of one column. A date such as 1/09/1995 depends on the rest of the table."""

    def __init__(self, own: CellColumn, others: Sequence[CellColumn], order: str | None = None) -> None:
        self._own, self._others, self._order = own, others, order
        self.notes: dict[str, None] = {}

    def month(self, cell: Cell) -> int | None:
        date = self._date(text_of(cell), to_the_day=False)
        return month_of(date.year, date.month) if date else None

    def day(self, cell: Cell) -> int | None:
        """Return the days since the start of the year 1."""
        date = self._date(text_of(cell), to_the_day=True)
        return date.toordinal() if date else None

    def year(self, cell: Cell) -> int | None:
        """Read a calendar year, a year of two digits, the first year of a fishing year, or the year of a date."""
        text = text_of(cell)
        if is_missing_mark(text):
            return None
        if self.are_years_split and (year := split_year(text)):
            return year
        if found := _YEAR_ALONE.fullmatch(_plain(text)):
            if len(found[1]) > 2 or not self._are_years_short:
                return int(found[1])
            self.notes[f"years of two digits are read as {FIRST_SHORT_YEAR} to {FIRST_SHORT_YEAR + 99}"] = None
            return _full_year(found[1].zfill(2))
        with suppress(InputError):
            date = self._date(text, to_the_day=False)
            return date.year if date else None
        raise InputError(f"{shown(text)} is not a year; write it as in 1995, or a fishing year as in 1995–96")

    @cached_property
    def are_years_split(self) -> bool:
        """Whether the column has fishing years, though one of them may be mistyped or stand beside calendar years."""
        dashed = [text for text in self._own.written if re.search(r"\d ?[-–/] ?\d", text)]
        return 2 * sum(split_year(text) is not None for text in dashed) > len(dashed)

    @cached_property
    def _are_years_short(self) -> bool:
        """Years numbered 1, 2, 3 are a count. Those of two digits have a leading zero, or reach the late century."""
        texts = [found[1] for text in self._own.texts.values() if (found := _YEAR_ALONE.fullmatch(_plain(text)))]
        short = sorted({int(text) for text in texts if len(text) <= 2})
        has_gap = any(after - before > 25 for before, after in pairwise(short))
        is_padded = any(len(text) == 2 and text[0] == "0" for text in texts)
        return bool(short) and (is_padded or has_gap or short[0] >= 50 or any(len(text) == 4 for text in texts))

    def _date(self, text: str, to_the_day: bool) -> datetime.date | None:
        if is_missing_mark(text):
            return None
        if self._are_fishing_years:
            raise InputError(
                f"{shown(text)} is not a month but a fishing year, and months are needed here; give a row for each "
                "month, written as in 1995-09"
            )
        plain = _plain(text)
        if parts := _EITHER_ORDER.fullmatch(plain):
            date = self._either_order(text, parts[1], parts[2], parts[3], to_the_day)
        elif re.fullmatch(r"[1-9][0-9]{4}", text):
            date = _from_day_count(int(text), to_the_day)
        else:
            found = next(filter(None, (form.fullmatch(plain) for form in _FORMS)), None)
            has_day = bool(found and found.groupdict().get("day"))
            date = _date(**found.groupdict()) if found and (has_day or not to_the_day) else None
            if date and has_day and self._was_half_converted:
                date = self._unswapped(text, date)
        if date is None and to_the_day:
            raise InputError(f"{shown(text)} is not a date; write it as in 1995-09-25")
        if date is None:
            raise InputError(f"{shown(text)} is not a month; write the year and month, as in 1995-09")
        return date

    @cached_property
    def _are_fishing_years(self) -> bool:
        return are_fishing_years(self._own.written)

    @cached_property
    def _was_half_converted(self) -> bool:
        """Whether a spreadsheet has made dates of the texts that it could read with day and month the wrong way round.

        It leaves as text just those with a number over 12, and so none of its own dates has a day over 12.
        """
        left = _leading_pairs(self._own.written)
        if not left or not all(max(pair) > 12 for pair in left):
            return self._order == "swapped"
        converted = (re.match(r"\d{4}-(\d\d)-(\d\d)", text) for text in self._own.written)
        pairs = [(int(found[1]), int(found[2])) for found in converted if found]
        return all(day <= 12 for _, day in pairs) and any(month != day for month, day in pairs)

    def _unswapped(self, text: str, date: datetime.date) -> datetime.date | None:
        if self._order is None:
            raise InputError(
                f"date cells such as {shown(text[:10])} are mixed with dates left as text, so the spreadsheet has "
                "probably swapped their day and month. Swap them back (--date-order swapped), or take them as they "
                "are by saying which comes first (--date-order day-first or month-first)"
            )
        if self._order != "swapped":
            return date
        self.notes["the day and month of date cells are swapped back"] = None
        return _date(str(date.year), str(date.day), str(date.month))

    def _either_order(self, text: str, first: str, second: str, year: str, to_the_day: bool) -> datetime.date | None:
        day_first, month_first = _date(year, second, first), _date(year, first, second)
        if day_first == month_first:
            return day_first
        if self._order in ("day-first", "month-first"):
            return day_first if self._order == "day-first" else month_first
        if len(self._orders) > 1:
            raise InputError(
                "some dates have the day first and others the month first; write the year first, as in 1995-09"
            )
        if day_first is None or month_first is None:
            return day_first or month_first
        if self._orders:
            return day_first if "day first" in self._orders else month_first
        one, other = (month_of(each.year, each.month) for each in (day_first, month_first))
        raise InputError(
            f"{shown(text)} is ambiguous: it could be in {month_in_words(one)} or in {month_in_words(other)}; write "
            f"the year first, as in {day_first.isoformat() if to_the_day else iso_month(one)}, or say whether the day "
            "or the month comes first (--date-order)"
        )

    @cached_property
    def _orders(self) -> set[str]:
        own = _leading_pairs(self._own.written)
        others = _leading_pairs(text for column in self._others for text in column.written)
        return _orders_proved(own) or _orders_proved(others) or _order_of_month_starts(own)


def _plain(text: str) -> str:
    """Return it in lower case, with no day of the week or footnote mark."""
    return _EXTRAS.sub("", text.lower().replace("–", "-").replace("’", "'"))


def _full_year(year: str) -> int:
    return int(year) if len(year) == 4 else FIRST_SHORT_YEAR + (int(year) - FIRST_SHORT_YEAR) % 100


def _date(year: str, month: str, day: str | None = None) -> datetime.date | None:
    """Return None where there is no such date."""
    with suppress(ValueError):
        return datetime.date(
            _full_year(year), int(month) if month.isdigit() else _MONTH_BY_NAME.get(month, 0), int(day or 1)
        )
    return None


def _from_day_count(days: int, to_the_day: bool) -> datetime.date:
    """Read a spreadsheet date that has lost its format. Among months, only a first day is sure to be one."""
    date = _SPREADSHEET_DAY_ZERO + datetime.timedelta(days)
    if date.day != 1 and not to_the_day:
        raise InputError(f"{days} is not a month; if it is a date, format the column as dates")
    return date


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

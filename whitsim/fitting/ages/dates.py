"""Dates of capture, to the day, and days of the year such as a birthday."""

import re
from calendar import isleap
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta

from whitsim.analysis.core.data import DataColumn
from whitsim.errors import InputError
from whitsim.fitting.ages.rules import Day
from whitsim.presentation.formatting import MONTH_NAMES

_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)
_MONTHS = {name[:size].lower(): number for number, name in enumerate(MONTH_NAMES, 1) for size in (3, 4, len(name))}
_PLAIN_FORMS = ("%Y %m %d", "%Y%m%d", "%d M%m %Y", "%d M%m %y", "M%m %d %Y", "M%m %d %y", "%Y M%m %d")
_MONTH_FORMS = ("%Y %m", "%m %Y", "M%m %Y", "M%m %y", "%Y M%m")
_DAY_FIRST, _MONTH_FIRST = ("%d %m %Y", "%d %m %y"), ("%m %d %Y", "%m %d %y")
_MID_MONTH = 15


def day_of_year(text: str, option: str) -> Day:
    """From "1 May", "May 1" or "May". Numbers alone are refused, since 1/5 is a different day in different places."""
    plain = _plain(text)
    found = _parsed(f"{plain} 2001", ("%d M%m %Y", "M%m %d %Y", "M%m %Y"))
    if found is None:
        raise InputError(f"{text!r} is not a day of every year; write the month in words, as in 1 May", option)
    return found.month, found.day


def dates_of(column: DataColumn, values: Sequence[float]) -> tuple[dict[float, date], list[str]]:
    """The date that each of a column's distinct values stands for, and cautions."""
    if not column.categories:
        return {value: _from_number(column, value) for value in values}, []
    texts = {value: column.categories[int(value)] for value in values}
    plain = {value: _plain(text) for value, text in texts.items()}
    found = {value: _parsed(text, _PLAIN_FORMS) for value, text in plain.items()}
    found |= _either_order(column, {value: plain[value] for value, day in found.items() if day is None})
    months = {value: _parsed(plain[value], _MONTH_FORMS) for value, day in found.items() if day is None}
    for value, month in months.items():
        if month is None:
            raise InputError(f"{column.name} has {texts[value]!r}, which is not a date; write it as in 2003-04-25")
        found[value] = month.replace(day=_MID_MONTH)
    cautions = [f"Where {column.name} gives only a month, the fish is taken as caught on the {_MID_MONTH}th."]
    return {value: day for value, day in found.items() if day}, cautions if months else []


def _plain(text: str) -> str:
    """With no time of day, one space between the parts, and "M9" for September whatever the computer's language."""
    text = re.sub(r"[ t]\d\d?:\d\d.*", "", text.lower())
    parts = re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    return " ".join(f"M{_MONTHS[part]}" if part in _MONTHS else part for part in parts)


def _parsed(text: str, forms: Sequence[str]) -> date | None:
    for form in forms:
        with suppress(ValueError):
            # A short run of digits would be read as a year, month and day too.
            if form != "%Y%m%d" or len(text) == 8:
                return datetime.strptime(text, form).date()
    return None


def _either_order(column: DataColumn, texts: dict[float, str]) -> dict[float, date | None]:
    both = {value: (_parsed(text, _DAY_FIRST), _parsed(text, _MONTH_FIRST)) for value, text in texts.items()}
    both = {value: pair for value, pair in both.items() if any(pair)}
    orders = [order for order in (0, 1) if all(pair[order] for pair in both.values())]
    if not orders:
        raise InputError(f"some dates in {column.name} have the day first and others the month; put the year first")
    if len(orders) > 1 and (unsure := [value for value, pair in both.items() if pair[0] != pair[1]]):
        raise InputError(
            f"{column.categories[int(unsure[0])]!r} in {column.name} could have the day or the month first; "
            "write the year first, as in 2003-04-25"
        )
    return {value: pair[orders[0]] for value, pair in both.items()}


def _from_number(column: DataColumn, value: float) -> date:
    """20030425, a spreadsheet's count of days, or a decimal year."""
    if value.is_integer() and (found := _parsed(f"{value:.0f}", ["%Y%m%d"])):
        return found
    if 10_000 <= value < 80_000:
        return _SPREADSHEET_DAY_ZERO + timedelta(int(value))
    if 1800 <= value < 2200 and (column.values % 1 > 0).any():
        return date(int(value), 1, 1) + timedelta(int(value % 1 * (365 + isleap(int(value))) + 1e-6))
    raise InputError(f"{column.name} has {value:.15g}, which is not a date; write it as in 2003-04-25")

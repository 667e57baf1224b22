"""From the user's columns to ring counts with their dates, age readings, and numbers of fish by group."""

import re
from calendar import isleap
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.ages.models import MEDIUM_MARGIN, NARROW_MARGIN, WIDE_MARGIN, DayOfYear
from whitsim.fitting.core.rows import Sieve, sex_named
from whitsim.fitting.core.tallies import MOST_AGE, counts_of, groups_of, refuse_codes, totals_at
from whitsim.model.names import folded
from whitsim.presentation.formatting import MONTH_NAMES
from whitsim.presentation.wording import listed

_MARGINS = {"narrow": NARROW_MARGIN, "medium": MEDIUM_MARGIN, "intermediate": MEDIUM_MARGIN, "wide": WIDE_MARGIN}
_MOST_GROUPS_COMPARED = 20

_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)
_MONTHS = {name[:size].lower(): number for number, name in enumerate(MONTH_NAMES, 1) for size in (3, 4, len(name))}
_PLAIN_FORMS = ("%Y %m %d", "%Y%m%d", "%d M%m %Y", "%d M%m %y", "M%m %d %Y", "M%m %d %y", "%Y M%m %d")
_MONTH_FORMS = ("%Y %m", "%m %Y", "M%m %Y", "M%m %y", "%Y M%m")
_DAY_FIRST, _MONTH_FIRST = ("%d %m %Y", "%d %m %y"), ("%m %d %Y", "%m %d %y")
_MID_MONTH = 15


@dataclass(frozen=True)
class AgeingRule:
    name: str
    """It is "birthday", "months" or "margin"."""
    birthday: DayOfYear
    zone_day: DayOfYear | None
    """The day by which each year's zone is complete."""
    uncounted: int
    """The number of early zones that are not counted."""


def ageing_rule(name: str, birthday: str | None, zone_day: str | None, uncounted: int) -> AgeingRule:
    if not birthday:
        raise InputError("give the day on which every fish is taken to be born, as in 1 May", "birthday")
    born = _day_of_year(birthday, "birthday")
    if name == "margin" and not zone_day:
        raise InputError("give the day by which each year’s zone is complete, as in 1 November", "zone_day")
    return AgeingRule(name, born, _day_of_year(zone_day, "zone_day") if zone_day else None, uncounted)


@dataclass(frozen=True, eq=False)
class RingCounts:
    """The otoliths, by row."""

    rings: Floats
    dates: Sequence[date | None]
    margins: Ints
    sieve: Sieve
    """It marks the rows that can be aged."""
    cautions: Sequence[str]


def ring_counts(rings: DataColumn, caught: DataColumn, margin: DataColumn | None, rule: AgeingRule) -> RingCounts:
    sieve = Sieve(rings, caught)
    sieve.refuse(rings, (rings.values < 0) | (rings.values % 1 > 0) | (rings.values > MOST_AGE), "not a count of rings")
    refuse_codes(rings, sieve)
    dates, cautions = _capture_dates(caught, np.unique(caught.values[sieve.kept]).tolist())
    margins = np.full(len(sieve.kept), MEDIUM_MARGIN)
    if rule.name != "margin" and (margin or rule.zone_day or rule.uncounted):
        cautions.append("The margin, the day of the zones and uncounted zones are used only by the rule with margins.")
    elif margin:
        margins = _margin_codes(margin, sieve)
        if blank := int(np.isnan(margin.values[sieve.kept]).sum()):
            cautions.append(f"With no {margin.name}, the counts of {blank:,} fish are not corrected.")
    return RingCounts(rings.values, [dates.get(value) for value in caught.values], margins, sieve, cautions)


def _margin_codes(margin: DataColumn, sieve: Sieve) -> Ints:
    """Scores such as 1, 2 and 3 are refused, since laboratories number margins in different ways."""
    known = _MARGINS | {name[0]: code for name, code in _MARGINS.items()}
    codes = np.full(len(margin.values), np.nan)
    for index, name in enumerate(margin.categories):
        if folded(name) in known:
            codes[margin.values == index] = known[folded(name)]
    sieve.refuse(margin, ~np.isnan(margin.values) & np.isnan(codes), "but a margin is narrow, medium or wide")
    return np.asarray(np.nan_to_num(codes, nan=MEDIUM_MARGIN), dtype=np.int64)


def _day_of_year(text: str, option: str) -> DayOfYear:
    """Read "1 May", "May 1" or "May". Numbers alone are refused, since 1/5 is a different day in different places."""
    plain = _normalised_date(text)
    found = _parse_date(f"{plain} 2001", ("%d M%m %Y", "M%m %d %Y", "M%m %Y"))
    if found is None:
        raise InputError(f"{text!r} is not a day of every year; write the month in words, as in 1 May", option)
    return found.month, found.day


def _capture_dates(column: DataColumn, values: Sequence[float]) -> tuple[dict[float, date], list[str]]:
    """Return the date that each of a column's distinct values stands for, and any cautions."""
    if not column.categories:
        return {value: _date_from_number(column, value) for value in values}, []
    texts = {value: column.categories[int(value)] for value in values}
    plain = {value: _normalised_date(text) for value, text in texts.items()}
    found = {value: _parse_date(text, _PLAIN_FORMS) for value, text in plain.items()}
    found |= _day_or_month_first(column, {value: plain[value] for value, day in found.items() if day is None})
    months = {value: _parse_date(plain[value], _MONTH_FORMS) for value, day in found.items() if day is None}
    for value, month in months.items():
        if month is None:
            raise InputError(f"{column.name} has {texts[value]!r}, which is not a date; write it as in 2003-04-25")
        found[value] = month.replace(day=_MID_MONTH)
    cautions = [f"Where {column.name} gives only a month, the fish is taken as caught on the {_MID_MONTH}th."]
    return {value: day for value, day in found.items() if day}, cautions if months else []


def _normalised_date(text: str) -> str:
    """Drop any time of day, put one space between the parts, and write September as "M9" in any locale."""
    text = re.sub(r"[ t]\d\d?:\d\d.*", "", text.lower())
    parts = re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    return " ".join(f"M{_MONTHS[part]}" if part in _MONTHS else part for part in parts)


def _parse_date(text: str, forms: Sequence[str]) -> date | None:
    for form in forms:
        with suppress(ValueError):
            # A short run of digits would be read as a year, month and day too.
            if form != "%Y%m%d" or len(text) == 8:
                return datetime.strptime(text, form).date()
    return None


def _day_or_month_first(column: DataColumn, texts: dict[float, str]) -> dict[float, date | None]:
    """Read dates such as 25/4/2003 in the one order that suits them all."""
    both = {value: (_parse_date(text, _DAY_FIRST), _parse_date(text, _MONTH_FIRST)) for value, text in texts.items()}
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


def _date_from_number(column: DataColumn, value: float) -> date:
    """Read 20030425, a spreadsheet's count of days, or a decimal year."""
    if value.is_integer() and (found := _parse_date(f"{value:.0f}", ["%Y%m%d"])):
        return found
    if 10_000 <= value < 80_000:
        return _SPREADSHEET_DAY_ZERO + timedelta(int(value))
    if 1800 <= value < 2200 and (column.values % 1 > 0).any():
        return date(int(value), 1, 1) + timedelta(int(value % 1 * (365 + isleap(int(value))) + 1e-6))
    raise InputError(f"{column.name} has {value:.15g}, which is not a date; write it as in 2003-04-25")


def age_readings(reading: Sequence[DataColumn], reference: DataColumn | None) -> list[DataColumn]:
    """Return all the readings, led by the one against which bias is judged."""
    readings = [reference, *reading] if reference else list(reading)
    if len(readings) < 2:
        raise InputError("choose two readings or more, or one and the known age", "reading")
    if len({column.name for column in readings}) < len(readings):
        raise InputError("a column is chosen twice, and would agree with itself", "reading")
    for column in readings:
        sieve, impossible = Sieve(column), (column.values < 0) | (column.values > 12 * MOST_AGE)
        sieve.refuse(column, impossible, "which is no age; leave a missing reading empty")
        refuse_codes(column, sieve)
    return readings


def paired_readings(first: DataColumn, second: DataColumn) -> Floats:
    """Return the readings of the fish that have both [2, fish]."""
    values = np.array([first.values, second.values])
    return values[:, ~np.isnan(values).any(axis=0)]


@dataclass(frozen=True, eq=False)
class GroupFrequencies:
    values: Floats
    """The distinct lengths or ages, in order."""
    counts: Mapping[str, Floats]
    """Each group's number of fish at each value."""
    cautions: Sequence[str]

    @property
    def n(self) -> int:
        return int(sum(counts.sum() for counts in self.counts.values()))


def group_frequencies(y: DataColumn, by: DataColumn, count: DataColumn | None) -> GroupFrequencies:
    sieve = Sieve(y)
    counts = counts_of(count, sieve, "the Kolmogorov–Smirnov test")
    groups = {name: rows for name, rows in groups_of(by, sieve).items() if counts[rows].any()}
    if not 2 <= len(groups) <= _MOST_GROUPS_COMPARED:
        raise InputError(
            f"the test needs from 2 to {_MOST_GROUPS_COMPARED} groups with fish, and {by.name} has {len(groups)}", "by"
        )
    values = totals_at(y.values[sieve.kept], counts[sieve.kept])[0]
    by_group = {
        name: np.bincount(np.searchsorted(values, y.values[rows].round(9)), counts[rows], len(values)).astype(float)
        for name, rows in groups.items()
    }
    return GroupFrequencies(values, by_group, [*sieve.cautions, *y.doubts])


@dataclass(frozen=True, eq=False)
class SexCounts:
    groups: Sequence[str]
    """Those that have any females or males."""
    counts: Ints
    """The numbers of females and of males [group, 2]."""
    cautions: Sequence[str]


def sex_counts(sex: DataColumn, by: DataColumn | None, count: DataColumn | None) -> SexCounts:
    sieve = Sieve(sex)
    counts = counts_of(count, sieve, "the test of a sex ratio")
    is_female, is_male = (
        np.isin(sex.values, [code for code, name in enumerate(sex.categories) if sex_named(name) == wanted])
        for wanted in ("female", "male")
    )
    is_other = ~(is_female | is_male)
    if is_other.all():
        raise InputError(f"{sex.name} names no females or males; write F and M, or female and male", "sex")
    others = [sex.categories[int(code)] for code in np.unique(sex.values[sieve.kept & is_other])]
    sieve.drop(is_other, f"whose {sex.name} is {listed(others, 5, 'or')}")
    by_group = {
        name: (counts[rows][is_female[rows]].sum(), counts[rows][is_male[rows]].sum())
        for name, rows in groups_of(by, sieve).items()
        if counts[rows].any()
    }
    if not by_group:
        raise InputError("no females or males are counted")
    return SexCounts(list(by_group), np.array(list(by_group.values()), dtype=np.int64), sieve.cautions)

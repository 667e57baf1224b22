"""From the user's columns to ring counts with their dates, age readings, and numbers of fish by group."""

import re
from calendar import isleap
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.ages.models import MEDIUM_MARGIN, NARROW_MARGIN, WIDE_MARGIN, DayOfYear
from whitsim.fitting.core.data import MOST_AGE, Sieve, counts_of, groups_of, refuse_codes, sex_named, totals_at
from whitsim.model.names import folded
from whitsim.presentation.wording import listed
from whitsim.reading.cells import CellColumn
from whitsim.reading.dates import DateReader

_MARGINS = {"narrow": NARROW_MARGIN, "medium": MEDIUM_MARGIN, "intermediate": MEDIUM_MARGIN, "wide": WIDE_MARGIN}
_MOST_GROUPS_COMPARED = 20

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
    dates, cautions = _capture_dates(caught, sieve)
    margins = np.full(len(sieve.kept), MEDIUM_MARGIN)
    if rule.name != "margin" and (margin or rule.zone_day or rule.uncounted):
        cautions.append("The margin, the day of the zones and uncounted zones are used only by the rule with margins.")
    elif margin:
        margins = _margin_codes(margin, sieve)
        if blank := int(np.isnan(margin.values[sieve.kept]).sum()):
            cautions.append(f"With no {margin.name}, the counts of {blank:,} fish are not corrected.")
    return RingCounts(rings.values, dates, margins, sieve, cautions)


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
    in_a_year = f"{text.strip()} 2001"
    if re.search("[a-z]{3}", text, re.IGNORECASE):
        with suppress(InputError):
            found, _ = _read_date(DateReader(CellColumn([in_a_year]), []), in_a_year)
            if found:
                return found.month, found.day
    raise InputError(f"{text!r} is not a day of every year; write the month in words, as in 1 May", option)


def _capture_dates(column: DataColumn, sieve: Sieve) -> tuple[list[date | None], list[str]]:
    """Return each row's date, and any cautions. A column of numbers may hold decimal years."""
    values = np.unique(column.values[sieve.kept]).tolist()
    if not column.categories and np.any(np.mod(values, 1)) and 1800 <= values[0] <= values[-1] < 2200:
        from_years = {year: _from_decimal_year(year) for year in values}
        return [from_years.get(year) for year in column.values], []
    # The fraction of a spreadsheet's count of days is the time of day.
    texts = [column.categories[int(value)] if column.categories else str(int(value)) for value in values]
    reader = DateReader(CellColumn(column.categories or texts), [], column.date_order)
    dates, cautions = {}, []
    for value, text in zip(values, texts, strict=True):
        try:
            found, has_day = _read_date(reader, text)
        except InputError as error:
            row = sieve.numbers[sieve.kept & (column.values == value)][0]
            raise error.within(f"{column.name}, row {row}") from None
        if found and not has_day:
            found = found.replace(day=_MID_MONTH)
            cautions = [f"Where {column.name} gives only a month, the fish is taken as caught on the {_MID_MONTH}th."]
        dates[value] = found
    by_row = [dates.get(value) for value in column.values]
    sieve.drop(np.array([day is None for day in by_row]), f"with no {column.name}")
    return by_row, [*(f"In {column.name}, {note}." for note in reader.notes), *cautions]


def _read_date(reader: DateReader, text: str) -> tuple[date | None, bool]:
    """Return the date, or None for a mark of a missing one, and whether it has a day. A month is read as its first."""
    try:
        day = reader.day(text)
    except InputError:
        with suppress(InputError):
            if (month := reader.month(text)) is not None:
                return date(month // 12, month % 12 + 1, 1), False
        raise
    return None if day is None else date.fromordinal(day), True


def _from_decimal_year(year: float) -> date:
    return date(int(year), 1, 1) + timedelta(int(year % 1 * (365 + isleap(int(year))) + 1e-6))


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
    return GroupFrequencies(values, by_group, [*sieve.cautions, *y.cautions])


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

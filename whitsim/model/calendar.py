"""Months and fishing years.

A month is a whole number, `12 × year + calendar month − 1`, so that months subtract and compare.
"""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.presentation.formatting import MONTH_NAMES
from whitsim.presentation.wording import listed


def yearly_sums(by_step: Floats) -> Floats:
    """Sum steps that begin with a fishing year into years [fishing year, ...]. The last year may be cut short."""
    if len(by_step) % 12:
        return np.add.reduceat(by_step, np.arange(0, len(by_step), 12), axis=0)
    return np.asarray(by_step.reshape(-1, 12, *by_step.shape[1:]).sum(axis=1))


def month_of(year: int, calendar_month: int) -> int:
    return 12 * year + calendar_month - 1


def parse_month(value: object) -> int:
    """The month of "1995-09", "1995-09-01", "September 1995" or a date."""
    if isinstance(value, datetime.date) and value == value:  # pandas' missing date is a date, unequal to itself.
        return month_of(value.year, value.month)
    name, _, year = str(value).strip().title().partition(" ")
    if name in MONTH_NAMES and re.fullmatch(r"[1-9]\d{3}", year):
        return month_of(int(year), MONTH_NAMES.index(name) + 1)
    found = re.fullmatch(r"([1-9]\d{3})-(\d{1,2})(?:-\d{1,2})?", str(value).strip())
    if not found or not 1 <= int(found[2]) <= 12:
        raise ValueError(f'{value!r} is not a month; write the year and month, as in "1995-09"')
    return month_of(int(found[1]), int(found[2]))


def iso_month(month: int) -> str:
    """Write a month as files hold it: "1995-09"."""
    return f"{month // 12}-{month % 12 + 1:02d}"


def month_in_words(month: int) -> str:
    """Write a month as people do: "September 1995"."""
    return f"{MONTH_NAMES[month % 12]} {month // 12}"


def season_in_words(calendar_months: Iterable[int]) -> str:
    """Calendar months with their runs joined, across New Year too: "May and November to February"."""
    chosen = {month - 1 for month in calendar_months}
    if len(chosen) == 12:
        return "every month"
    parts = []
    for first in sorted(month for month in chosen if (month - 1) % 12 not in chosen):
        run = [first]
        while (run[-1] + 1) % 12 in chosen:
            run.append((run[-1] + 1) % 12)
        names = [MONTH_NAMES[month] for month in run]
        parts += [f"{names[0]} to {names[-1]}"] if len(run) > 2 else names
    return listed(parts)


def runs_of(flags: Flags) -> list[range]:
    """List each unbroken run of chosen steps or years."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return [range(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


@dataclass(frozen=True)
class Calendar:
    """The months of a run, `start` to `end` inclusive. A step counts months from `start`."""

    start: int
    end: int

    def __contains__(self, month: int) -> bool:
        return self.start <= month <= self.end

    @property
    def steps(self) -> int:
        return self.end - self.start + 1

    @property
    def months(self) -> Ints:
        return np.arange(self.start, self.end + 1, dtype=np.int64)

    @property
    def fishing_years(self) -> range:
        """The fishing years, each twelve months from the month of `start` and named by its first calendar year."""
        return range(self.start // 12, self.start // 12 + (self.steps + 11) // 12)

    def steps_in(self, fishing_year: int) -> range:
        first = 12 * (fishing_year - self.start // 12)
        return range(first, min(first + 12, self.steps))

    def sum_by_year(self, by_step: Floats) -> Floats:
        """Sum [step, ...] into [fishing year, ...]."""
        return yearly_sums(by_step)

    def years_with(self, steps: Flags) -> Flags:
        """The fishing years that have any of these steps."""
        return np.logical_or.reduceat(steps, np.arange(0, self.steps, 12))

    def year_in_words(self, fishing_year: int) -> str:
        """Name a year as "1995–96", or "1995" where years start in January. A year cut short by `end` says so."""
        name = f"{fishing_year}–{(fishing_year + 1) % 100:02d}" if self.start % 12 else str(fishing_year)
        return name if len(self.steps_in(fishing_year)) == 12 else f"{name} (part)"

    def in_words(self) -> str:
        return f"{month_in_words(self.start)} to {month_in_words(self.end)}"

    def outside(self, month: int) -> str:
        """The cause to give for a month that is not in the run."""
        return f"{month_in_words(month)} is outside the run, {self.in_words()}"

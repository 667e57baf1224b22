"""The years over which results are taken, such as the short, medium and long term, and their names."""

from collections.abc import Sequence
from dataclasses import dataclass

from whitsim.errors import InputError, unknown
from whitsim.model.calendar import Calendar, month_in_words
from whitsim.model.fishery import Fishery
from whitsim.model.horizon import YEARS_REPEATED
from whitsim.model.variables import Period

TERM_NAMES = ("all", "short", "medium", "long")
LONGEST_SHORT_TERM = 5


def whole_years(fishery: Fishery, skipped: int) -> range:
    """Return the fishing years, without the first `skipped`.

    A last year that is cut short would bias an average by its season, so it counts only when it is the only one.
    """
    years = fishery.calendar.fishing_years[skipped:]
    return years[:-1] if fishery.calendar.steps % 12 and len(years) > 1 else years


def recent_years(fishery: Fishery) -> range:
    """Return the last whole recorded fishing years, whose effort the future repeats."""
    calendar = fishery.recorded.calendar
    return calendar.fishing_years[: calendar.steps // 12][-YEARS_REPEATED:]


@dataclass(frozen=True)
class Term:
    """The fishing years over which a performance metric is taken."""

    name: str
    years: range

    @property
    def label(self) -> str:
        return "All years" if self.name == "all" else f"{self.name.capitalize()} term"

    def span(self, fishery: Fishery) -> str:
        return years_in_words(fishery.calendar, self.years)

    def in_words(self, fishery: Fishery) -> str:
        return f"{self.label}, {self.span(fishery)}"


def terms(fishery: Fishery, first_step: int = 0) -> list[Term]:
    """List the term of all the years, and then the short, medium and long terms.

    They divide the future years or, if there are none, the recorded years from that of `first_step`. One year is not
    divided, and two have no medium term.
    """
    years = whole_years(fishery, fishery.recorded_years if fishery.future_years else first_step // 12)
    short = min(max(len(years) // 3, 1), LONGEST_SHORT_TERM)
    long = short + (len(years) - short) // 2
    parts = [years, years[:short], years[short:long], years[long:]] if len(years) > 1 else [years]
    return [Term(name, part) for name, part in zip(TERM_NAMES, parts, strict=False) if part]


def term_named(among: Sequence[Term], name: str) -> Term:
    """Return the term of this name, or all the years if there are too few to have that term."""
    if (key := str(name).strip().lower()) not in TERM_NAMES:
        raise InputError(unknown("term", name, TERM_NAMES), "term")
    return next((term for term in among if term.name == key), among[0])


def years_in_words(calendar: Calendar, years: range) -> str:
    """Write a range of years as "1990–91 to 1997–98", or one year as its name."""
    first, last = calendar.year_in_words(years[0]), calendar.year_in_words(years[-1])
    return first if len(years) == 1 else f"{first} to {last}"


def average_in_words(calendar: Calendar, years: range) -> str:
    """Write a range of years as "yearly average, 1990–91 to 1997–98", or one year as its name."""
    return ("yearly average, " if len(years) > 1 else "") + years_in_words(calendar, years)


def periods_in_words(fishery: Fishery, by: Period) -> list[str]:
    """Name every month or every fishing year of the run."""
    calendar = fishery.calendar
    if by == "year":
        return [calendar.year_in_words(year) for year in calendar.fishing_years]
    return [month_in_words(month) for month in calendar.months.tolist()]

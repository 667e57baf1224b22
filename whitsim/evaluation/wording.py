"""Numbers, names and periods as people write them."""

from whitsim.model.calendar import Calendar, month_in_words
from whitsim.model.fishery import Fishery
from whitsim.model.variables import Period
from whitsim.presentation.wording import listed


def fleets_with_effort(fishery: Fishery, sector: str) -> str:
    """To follow a sector's name, as " (net only)", where its other fleets are known only by their catches."""
    fleets = fishery.fleets
    own = fleets.chosen(sectors=[sector] if sector else None)
    names = [name for name, counts in zip(fleets.names.names, own & fleets.has_effort, strict=True) if counts]
    return f" ({listed(names, 3)} only)" if 0 < len(names) < own.sum() else ""


def span(calendar: Calendar, years: range) -> str:
    """As "1990–91 to 1997–98", or one year's name."""
    first, last = calendar.year_in_words(years[0]), calendar.year_in_words(years[-1])
    return first if len(years) == 1 else f"{first} to {last}"


def period(calendar: Calendar, years: range) -> str:
    """As "yearly average, 1990–91 to 1997–98", or one year's name."""
    return "yearly average, " * (len(years) > 1) + span(calendar, years)


def periods_in_words(fishery: Fishery, by: Period) -> list[str]:
    calendar = fishery.calendar
    if by == "year":
        return [calendar.year_in_words(year) for year in calendar.fishing_years]
    return [month_in_words(month) for month in calendar.months.tolist()]

"""Numbers, names and periods as people write them."""

import math
from collections.abc import Sequence

from whitsim.errors import listed
from whitsim.model.calendar import Calendar, month_in_words
from whitsim.model.fishery import Fishery
from whitsim.model.variables import Period

MISSING = "–"


def decimals_for(value: float) -> int:
    """Enough for three significant figures."""
    if not math.isfinite(value) or value == 0:
        return 0
    return min(max(2 - math.floor(math.log10(abs(value)) + 1e-3), 0), 6)


def number(value: float) -> str:
    """As "1,240", "45.2" or "0.0312"."""
    if value and math.isfinite(value) and not 1e-5 <= abs(value) < 1e15:
        return f"{value:.3g}"
    return MISSING if math.isnan(value) else f"{value:,.{decimals_for(value)}f}"


def change(share: float) -> str:
    """As "+3.2%" or "−0.4%". A change too small to show is not passed off as none."""
    if math.isnan(share):
        return MISSING
    if abs(share) < 1e-9:
        return "no change"
    sign = "+" if share > 0 else "−"
    return f"{sign}{abs(share):,.{1 if abs(share) >= 0.001 else 2}%}" if abs(share) >= 5e-5 else "under 0.01%"


def naming(noun: str, names: Sequence[object], most: int = 5) -> str:
    """As "cell 3", or "cells 3, 4 and 5"."""
    return f"{noun}{'s' * (len(names) > 1)} {listed(names, most)}"


def fleets_with_effort(fishery: Fishery, sector: str) -> str:
    """To follow a sector's name, as " (net only)", where its other fleets are known only by their catches."""
    fleets = fishery.fleets
    own = fleets.chosen(sectors=[sector] if sector else None)
    names = [name for name, counts in zip(fleets.names.names, own & fleets.has_effort, strict=True) if counts]
    return f" ({listed(names, 3)} only)" if 0 < len(names) < own.sum() else ""


def lower(label: str) -> str:
    """For the middle of a sentence. A name within it keeps its capital."""
    return label[0].lower() + label[1:]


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

"""Ring counts and dates of capture, as ages."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.ages import rules
from whitsim.fitting.ages.dates import dates_of, day_of_year
from whitsim.fitting.core.rows import Sieve
from whitsim.fitting.core.tallies import MOST_AGE, refuse_codes, totals_at
from whitsim.model.names import folded
from whitsim.presentation.findings import Finding, to_json_types
from whitsim.presentation.formatting import MONTH_NAMES, format_estimate
from whitsim.presentation.plots import Axis, Marks, Plot
from whitsim.presentation.tables import Column, Table, column
from whitsim.presentation.wording import listed

_MARGINS = {"narrow": rules.NARROW, "medium": rules.MEDIUM, "intermediate": rules.MEDIUM, "wide": rules.WIDE}
_NOTES = {
    "birthday": "Age is the count, plus the time since the last birthday. Each ring must stand for a birthday passed.",
    "months": "Age in months is 12 × the count, plus the months from birth to December, plus the month of capture. "
    "The count must be that of 1 January.",
    "margin": "Age is the time to the first counted zone, a year for each other, and the time since the last.",
}


def ages(
    rings: DataColumn,
    caught: DataColumn,
    margin: DataColumn | None,
    keep: Sequence[DataColumn],
    birthday: str | None,
    rule: str,
    zone_day: str | None,
    uncounted: int,
) -> Finding:
    if not birthday:
        raise InputError("give the day on which every fish is taken to be born, as in 1 May", "birthday")
    born = day_of_year(birthday, "birthday")
    if rule == "margin" and not zone_day:
        raise InputError("give the day by which each year’s zone is complete, as in 1 November", "zone_day")
    formed = day_of_year(zone_day, "zone_day") if zone_day else born
    sieve = Sieve(rings, caught)
    sieve.refuse(rings, (rings.values < 0) | (rings.values % 1 > 0) | (rings.values > MOST_AGE), "not a count of rings")
    refuse_codes(rings, sieve)
    days, cautions = dates_of(caught, np.unique(caught.values[sieve.kept]).tolist())
    margins = np.zeros(len(sieve.kept), dtype=np.int64)
    if rule != "margin" and (margin or zone_day or uncounted):
        cautions.append("The margin, the day of the zones and uncounted zones are used only by the rule with margins.")
    elif margin:
        margins = _margins(margin, sieve)
        if blank := int(np.isnan(margin.values[sieve.kept]).sum()):
            cautions.append(f"With no {margin.name}, the counts of {blank:,} fish are not corrected.")

    def age(count: float, when: date, edge: int) -> float:
        if rule == "margin":
            return rules.with_margin(count, when, born, formed, edge, uncounted)
        return (rules.by_calendar_months if rule == "months" else rules.from_birthday)(count, when, born)

    years = np.full(len(sieve.kept), np.nan)
    for row in np.flatnonzero(sieve.kept):
        years[row] = age(rings.values[row], days[caught.values[row]], margins[row])
    sieve.drop(years < 0, "whose count makes the fish unborn when it was caught")
    years[~sieve.kept] = np.nan
    months = (12 * years).round(9)
    # By the rule in months a fish is 1 month old when it is born, so 13 to 24 months is age 1.
    whole = np.floor(years - (1 / 12 if rule == "months" else 0) + 1e-9)
    classes, counts = totals_at(whole[sieve.kept], np.ones(int(sieve.kept.sum())))
    each = [
        column("Row", sieve.numbers, "count"),
        *map(_as_given, [*keep, rings, *([margin] if margin else [])]),
        column(caught.heading, [days[value].isoformat() if value in days else None for value in caught.values], "text"),
        column("Age (years)", years),
        column("Age (months)", months),
        column("Age class", [None if np.isnan(value) else int(value) for value in whole], "count"),
    ]
    summary = [column("Age class", classes.astype(int), "count"), column("Fish", counts.astype(int), "count")]
    bars = Marks("bars", "", classes, counts)
    return Finding(
        "Ages from ring counts",
        f"With a birthday of {born[1]} {MONTH_NAMES[born[0] - 1]}, the {sieve.kept.sum():,} fish are from "
        f"{format_estimate(np.nanmin(years), 3)} to {format_estimate(np.nanmax(years), 3)} years old, and most often "
        f"{listed([format_estimate(each) for each in classes[counts == counts.max()]], 4, joiner='or')}.",
        [Table("Age classes", summary), Table("Ages", each, _NOTES[rule])],
        [Plot("Age classes", Axis("Age (whole years)"), Axis("Fish", from_zero=True), [bars])],
        [*sieve.cautions, *cautions],
        to_json_types({"n": sieve.kept.sum(), "rule": rule, "rows": sieve.numbers, "years": years, "months": months}),
    )


def _as_given(data: DataColumn) -> Column:
    if not data.categories:
        return column(data.heading, data.values)
    return column(
        data.heading, [None if np.isnan(code) else data.categories[int(code)] for code in data.values], "text"
    )


def _margins(margin: DataColumn, sieve: Sieve) -> Ints:
    """Scores such as 1, 2 and 3 are refused, since laboratories number margins in different ways."""
    known = _MARGINS | {name[0]: code for name, code in _MARGINS.items()}
    codes: Floats = np.array([known.get(folded(name), np.nan) for name in margin.categories] + [np.nan])
    given = ~np.isnan(margin.values)
    places = np.where(given & bool(margin.categories), margin.values, -1).astype(int)
    sieve.refuse(margin, given & np.isnan(codes[places]), "but a margin is narrow, medium or wide")
    return np.asarray(np.nan_to_num(codes[places]), dtype=np.int64)

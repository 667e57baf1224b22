"""Catch and effort by year, region and gear, from a run, and the trends in them."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from whitsim.analysis.trends.figures import Yearly, need_years, trend_finding
from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.evaluation.notes.missing import without_effort
from whitsim.model.calendar import Calendar, month_in_words
from whitsim.model.fishery import Fishery, KnownCatches
from whitsim.model.outcome import Outcome
from whitsim.presentation.findings import Finding


def whole_calendar_years(calendar: Calendar) -> range:
    return range((calendar.start + 11) // 12, (calendar.end + 1) // 12)


def fishery_trends(
    outcome: Outcome,
    *,
    gear: str | None = None,
    region: str | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
) -> Finding:
    """By whole calendar years. None is every gear, every region, or every year. One region is split into its cells.

    The names are those of `fishery.fleets.gears.names` and `fishery.cells.regions.names`.
    """
    fishery = outcome.fishery
    calendar, gears = fishery.calendar, fishery.fleets.gears
    whole = whole_calendar_years(calendar)
    for name, year in (("first_year", first_year), ("last_year", last_year)):
        if year is not None and year not in whole:
            raise InputError(f"{year!r} is not a whole calendar year of the run, {calendar.in_words()}", name)
    years = np.arange(int(first_year or whole.start), int(last_year or whole.stop - 1) + 1)
    need_years(len(years))
    in_gear = np.arange(len(gears)) if gear is None else np.array([gears.position(gear, "gear")])
    places, cells, within = _places(fishery, region)

    def yearly(values: Floats) -> Floats:
        first = 12 * int(years[0]) - calendar.start
        sums = values[first : first + 12 * len(years)].reshape(len(years), 12, *values.shape[1:]).sum(axis=1)
        fleets = gears.of_row[:, None] == in_gear
        return np.asarray(np.einsum("ycf,cr,fg->yrg", sums, cells, fleets, optimize=True))

    simulated = outcome.fleet_catch_t
    observed = np.full(simulated.shape, np.nan)
    cautions = [fishery.settings.notice, fishery.settings.trend_note]
    if fishery.observed.catch_t is not None:
        observed[:] = fishery.observed.catch_t
    if known := fishery.known_catches:
        covered = np.nonzero(known.row_of >= 0)
        observed[covered] = simulated[covered]
        cautions.append(_on_known_catches(fishery, known))
    if (until := outcome.plan.first_step) is not None and (known or fishery.observed.catch_t is not None):
        # What was landed under the real rules is no record of what a strategy would land.
        observed[until:] = np.nan
        cautions.append("From the strategy’s first rule onward, the catch is simulated even where it was observed.")
    with_effort = np.isin(in_gear, gears.of_row[fishery.fleets.has_effort])
    cautions += without_effort(fishery, [(fishery.cells.chosen(), np.isin(gears.of_row, in_gear))])
    if 12 * years[-1] + 11 > (end := fishery.recorded.calendar.end):
        cautions.append(f"The months after {month_in_words(end)} are a projection, with no chance variation.")
    recorded, unit = ~np.isnan(observed), fishery.settings.effort_unit
    catch = np.where(recorded, observed, simulated)
    effort = np.where(with_effort, yearly(outcome.effort * fishery.fleets.has_effort), np.nan)
    return trend_finding(
        Yearly(
            years,
            places,
            [gears.names[each] for each in in_gear],
            catch=yearly(catch),
            effort=effort,
            paired=(yearly(catch * fishery.fleets.has_effort), effort),
            simulated=yearly(np.where(recorded, 0.0, outcome.effort)).sum(axis=0) > 0,
            observed=yearly(recorded.astype(float)).sum(axis=0) > 0,
            units={"catch": "t", "effort": f"{unit}s", "catch_rate": f"kg per {unit}"},
            rate_scale=1000,
            within=within,
        ),
        [caution for caution in cautions if caution],
    )


def _on_known_catches(fishery: Fishery, known: KnownCatches) -> str:
    """Empty where the table has them just as they were given."""
    steps, cells, fleets = np.nonzero(known.row_of >= 0)
    rows, years = known.row_of[steps, cells, fleets], (fishery.calendar.start + steps) // 12
    parts = np.unique([rows, years, cells, fishery.fleets.gears.of_row[fleets]], axis=1).shape[1]
    shared = "A known catch that spans several calendar years, cells or gears is shared among them by the model."
    short = "A known catch that could not all be landed is shown as what was landed."
    found = "Where a catch is known, the effort is what the model needs to land it, and not that listed."
    applies = parts > len(known.rows), known.shortfall_t.any(), fishery.fleets.has_effort[fleets].any()
    return " ".join(compress((shared, short, found), applies))


def _places(fishery: Fishery, region: str | None) -> tuple[Sequence[str], Flags, str]:
    """Every region, or the cells of one: their names, their cells [cell, place], and the region that they split."""
    regions = fishery.cells.regions
    if region is None:
        return regions.names, regions.of_row[:, None] == np.arange(len(regions)), ""
    position = regions.position(region, "region")
    name, inside = regions.names[position], np.flatnonzero(regions.of_row == position)
    cells = np.arange(len(regions.of_row))[:, None] == inside
    if len(inside) == 1:
        return [name], cells, ""
    return [fishery.cells.in_words(each) for each in inside.tolist()], cells, name

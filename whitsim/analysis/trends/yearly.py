"""Catch and effort by year, region and gear, from a run or from a logbook, and the trends in them."""

from collections.abc import Sequence

import numpy as np

from whitsim.analysis.basic.frequencies import each_value
from whitsim.analysis.core.aligning import complete, need_times
from whitsim.analysis.core.data import Data
from whitsim.analysis.core.showing import counted, figure
from whitsim.analysis.trends.figures import Yearly, trend_finding
from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError, listed
from whitsim.findings import Finding
from whitsim.model.calendar import Calendar, month_in_words
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import Outcome

_MOST_GROUPS, _MOST_YEARS = 500, 1_000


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
    _need_years(len(years))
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
        # What was landed under the real rules is no record of what a strategy would land.
        until = outcome.plan.first_step
        observed[:until] = fishery.observed.catch_t[:until]
        if until is not None:
            cautions.append("From the strategy’s first rule onward, the catch is simulated even where it was observed.")
    if 12 * years[-1] + 11 > (end := fishery.recorded.calendar.end):
        cautions.append(f"The months after {month_in_words(end)} are a projection, with no chance variation.")
    recorded, unit = ~np.isnan(observed), fishery.settings.effort_unit
    return trend_finding(
        Yearly(
            years,
            places,
            [gears.names[each] for each in in_gear],
            catch=yearly(np.where(recorded, observed, simulated)),
            effort=yearly(outcome.effort),
            simulated=yearly(np.where(recorded, 0.0, outcome.effort)).sum(axis=0) > 0,
            observed=yearly(recorded.astype(float)).sum(axis=0) > 0,
            units={"catch": "t", "effort": f"{unit}s", "catch_rate": f"kg per {unit}"},
            rate_scale=1000,
            within=within,
        ),
        [caution for caution in cautions if caution],
    )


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


def logbook_trends(catch: Data, effort: Data, gear: Data | None = None, region: Data | None = None) -> Finding:
    """Rows are added up by year. A year with no rows is a gap, not a year of no fishing."""
    need_times([catch])
    sample = complete([catch, effort, *filter(None, (region, gear))])
    if not sample.step:
        raise InputError("the rows have no times; add a column named year or month")
    sample.need(3, "a trend")
    cautions = list(sample.cautions)
    for data, values in zip((catch, effort), sample.values, strict=False):
        if (least := values.min()) < 0:
            row, time = data.row_in_words(int((data.values == least).argmax())), sample.labels[values.argmin()]
            raise InputError(f"{data.name} is negative in {row} ({figure(least)} in {time}); correct it or empty it")
    if sample.step == "month" and (partial := _part_years(sample.times)):
        kept = ~np.isin(sample.times // 12, partial)
        cautions.append(f"Left out, as only part of a year: {listed(partial)} ({counted(int((~kept).sum()), 'row')}).")
        sample = sample.only(kept)
    of_row = sample.times // (12 if sample.step == "month" else 1)
    _need_years(len(np.unique(of_row)))
    names, places, others = [], [of_row - of_row.min()], iter(sample.values[2:])
    for grouping in (region, gear):
        classes = each_value(grouping, next(others)) if grouping else None
        names.append(classes.names if classes else ["All"])
        places.append(classes.of_row if classes else np.zeros(len(sample), dtype=np.int64))
    shape = (int(np.ptp(of_row)) + 1, len(names[0]), len(names[1]))
    if shape[0] > _MOST_YEARS or shape[1] * shape[2] > _MOST_GROUPS:
        raise InputError(f"the limits are {_MOST_YEARS:,} years, and {_MOST_GROUPS} combinations of region and gear")
    flat, size = np.ravel_multi_index(places, shape), int(np.prod(shape))
    recorded = np.bincount(flat, minlength=size) > 0
    sums = [np.where(recorded, np.bincount(flat, each, size), np.nan).reshape(shape) for each in sample.values[:2]]
    if idle := int(((sample.values[0] > 0) & (sample.values[1] == 0)).sum()):
        cautions.append(f"Catch with no effort, in {counted(idle, 'row')}, inflates the catch rate.")
    simulated = np.full(shape[1:], catch.simulated)
    units = {"catch": catch.unit, "effort": effort.unit, "catch_rate": f"{catch.name} per {effort.name}"}
    years = np.arange(of_row.min(), of_row.max() + 1)
    return trend_finding(Yearly(years, names[0], names[1], sums[0], sums[1], simulated, ~simulated, units), cautions)


def _part_years(months: Ints) -> list[int]:
    """A first year that starts later than any other, and a last that ends sooner: a fishery may have a season."""
    distinct = np.unique(months)
    years, firsts = np.unique(distinct // 12, return_index=True)
    if len(years) < 2:
        return []
    starts, ends = distinct[firsts] % 12, distinct[[*(firsts[1:] - 1), -1]] % 12
    return [int(years[0])] * bool(starts[0] > starts[1:].max()) + [int(years[-1])] * bool(ends[-1] < ends[:-1].min())


def _need_years(count: int) -> None:
    if count < 3:
        raise InputError(f"too few points: a trend needs at least 3 whole years, not {count}")

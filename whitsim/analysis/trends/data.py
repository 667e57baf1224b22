"""Catch and effort added up by year, region and gear, from a run or from a user's logbook."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from whitsim.analysis.basic.data import classes_by_value
from whitsim.analysis.core.alignment import AlignedData, align, require_readable_times
from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError
from whitsim.model.calendar import Calendar
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import Outcome
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.wording import counted, listed

UNGROUPED = "All"
"""The one region or gear of a logbook that has no column of them."""
ALL_REGIONS = "All regions"
NOT_GIVEN = "Not given"
"""The region or gear of a row that names none."""
_MOST_GROUPS = 500
_MOST_YEARS = 1_000


@dataclass(frozen=True, eq=False)
class YearlyTotals:
    """The totals are [year, region, gear], with NaN where there is no record."""

    years: Ints
    regions: Sequence[str]
    gears: Sequence[str]
    catch: Floats
    effort: Floats
    cpue_catch: Floats
    """The catch of only the records that have both a catch and an effort, in the unit of the catch rate."""
    cpue_effort: Floats
    """The effort of those records."""
    any_simulated: Flags
    """Whether any of the catch is simulated [region, gear]."""
    any_observed: Flags
    units: Mapping[str, str]
    """Those of "catch", "effort" and "catch_rate"."""
    parent_region: str = ""
    """If `regions` are the cells of one region, this is its name."""

    @property
    def has_effort(self) -> bool:
        return not np.isnan(self.effort).all()

    @property
    def total_name(self) -> str:
        """The name for all of `regions` together."""
        return self.parent_region or ALL_REGIONS


def _require_years(count: int) -> None:
    if count < 3:
        raise InputError(f"too few points: a trend needs at least 3 whole years, not {count}")


def whole_calendar_years(calendar: Calendar) -> range:
    return range((calendar.start + 11) // 12, (calendar.end + 1) // 12)


def chosen_years(calendar: Calendar, first_year: int | None, last_year: int | None) -> Ints:
    whole = whole_calendar_years(calendar)
    for name, year in (("first_year", first_year), ("last_year", last_year)):
        if year is not None and year not in whole:
            raise InputError(f"{year!r} is not a whole calendar year of the run, {calendar.in_words()}", name)
    years = np.arange(int(first_year or whole.start), int(last_year or whole.stop - 1) + 1)
    _require_years(len(years))
    return years


def run_totals(outcome: Outcome, years: Ints, gears: Ints, region: str | None) -> YearlyTotals:
    """Add up a run for these years and gears. Its catch is the observed one wherever there is one."""
    fishery = outcome.fishery
    fleets, unit = fishery.fleets, fishery.settings.effort_unit
    names, cells, parent_region = _regions_or_cells(fishery, region)
    first_step = 12 * int(years[0]) - fishery.calendar.start

    def yearly(monthly: Floats) -> Floats:
        """Add [month, cell, fleet] up to [year, region, gear]."""
        months = monthly[first_step : first_step + 12 * len(years)]
        sums = months.reshape(len(years), 12, *monthly.shape[1:]).sum(axis=1)
        return np.asarray(
            np.einsum("ycf,cr,fg->yrg", sums, cells, fleets.gears.of_row[:, None] == gears, optimize=True)
        )

    observed = _observed_catch(outcome)
    is_observed = ~np.isnan(observed)
    catch = np.where(is_observed, observed, outcome.fleet_catch_t)
    has_effort = np.isin(gears, fleets.gears.of_row[fleets.has_effort])
    effort = np.where(has_effort, yearly(outcome.effort * fleets.has_effort), np.nan)
    return YearlyTotals(
        years,
        names,
        [fleets.gears.names[gear] for gear in gears],
        catch=yearly(catch),
        effort=effort,
        cpue_catch=1000 * yearly(catch * fleets.has_effort),
        cpue_effort=effort,
        any_simulated=yearly(np.where(is_observed, 0.0, outcome.effort)).sum(axis=0) > 0,
        any_observed=yearly(is_observed.astype(float)).sum(axis=0) > 0,
        units={"catch": "t", "effort": f"{unit}s", "catch_rate": f"kg per {unit}"},
        parent_region=parent_region,
    )


def _observed_catch(outcome: Outcome) -> Floats:
    """Return the tonnes that were observed or known [month, cell, fleet], with NaN elsewhere."""
    fishery = outcome.fishery
    observed = np.full(outcome.fleet_catch_t.shape, np.nan)
    if fishery.observed.catch_t is not None:
        observed[:] = fishery.observed.catch_t
    if fishery.known_catches:
        is_known = np.nonzero(fishery.known_catches.row_of >= 0)
        observed[is_known] = outcome.fleet_catch_t[is_known]
    if outcome.plan.first_step is not None:
        # What was landed under the real rules is no record of what a strategy would land.
        observed[outcome.plan.first_step :] = np.nan
    return observed


def _regions_or_cells(fishery: Fishery, region: str | None) -> tuple[Sequence[str], Flags, str]:
    """Choose every region, or the cells of one.

    Return their names, the cells in each [cell, region], and the name of the region if it is split into cells.
    """
    regions = fishery.cells.regions
    if region is None:
        return regions.names, regions.of_row[:, None] == np.arange(len(regions)), ""
    position = regions.position(region, "region")
    name, inside = regions.names[position], np.flatnonzero(regions.of_row == position)
    cells = np.arange(len(regions.of_row))[:, None] == inside
    if len(inside) == 1:
        return [name], cells, ""
    return [fishery.cells.in_words(cell) for cell in inside.tolist()], cells, name


@dataclass(frozen=True, eq=False)
class LogbookTotals:
    """A logbook's totals, and the counts of the rows behind them."""

    totals: YearlyTotals
    rows: Ints
    """[year, region, gear]"""
    blank_rows: Mapping[str, Ints]
    """The rows with no "catch", "effort", "region" or "gear" [year, region, gear]."""
    rows_with_catch_but_no_effort: int
    is_monthly: bool
    cautions: Sequence[str]


def logbook_totals(
    catch: DataColumn, effort: DataColumn, gear: DataColumn | None, region: DataColumn | None
) -> LogbookTotals:
    """Add up a logbook. A year with no rows is a gap, and a blank takes nothing else of its row with it."""
    data, year_of_row = _whole_years(_logbook_rows(catch, effort, [each for each in (region, gear) if each]))
    catches, efforts = data.values[:2]
    region_values = data.values[2] if region else np.zeros(len(data))
    gear_values = data.values[-1] if gear else np.zeros(len(data))
    regions, region_of_row = _groups(region, region_values)
    gears, gear_of_row = _groups(gear, gear_values)
    years = np.arange(year_of_row.min(), year_of_row.max() + 1)
    if len(years) > _MOST_YEARS or len(regions) * len(gears) > _MOST_GROUPS:
        raise InputError(f"the limits are {_MOST_YEARS:,} years, and {_MOST_GROUPS} combinations of region and gear")
    shape = len(years), len(regions), len(gears)
    cells, size = np.ravel_multi_index((year_of_row - years[0], region_of_row, gear_of_row), shape), int(np.prod(shape))

    def count(rows: Flags) -> Ints:
        return np.bincount(cells[rows], minlength=size).reshape(shape)

    def total(values: Floats, rows: Flags) -> Floats:
        return np.where(count(rows) > 0, np.bincount(cells[rows], values[rows], size).reshape(shape), np.nan)

    has_catch, has_effort = ~np.isnan(catches), ~np.isnan(efforts)
    totals = YearlyTotals(
        years,
        regions,
        gears,
        catch=total(catches, has_catch),
        effort=total(efforts, has_effort),
        cpue_catch=total(catches, has_catch & has_effort),
        cpue_effort=total(efforts, has_catch & has_effort),
        any_simulated=np.full(shape[1:], catch.simulated),
        any_observed=np.full(shape[1:], not catch.simulated),
        units={"catch": catch.unit, "effort": effort.unit, "catch_rate": f"{catch.name} per {effort.name}"},
    )
    columns = {"catch": catches, "effort": efforts, "region": region_values, "gear": gear_values}
    return LogbookTotals(
        totals,
        rows=count(np.ones(len(data), dtype=bool)),
        blank_rows={name: count(np.isnan(values)) for name, values in columns.items()},
        rows_with_catch_but_no_effort=int(((catches > 0) & (efforts == 0)).sum()),
        is_monthly=data.step == "month",
        cautions=data.cautions,
    )


def _logbook_rows(catch: DataColumn, effort: DataColumn, groupings: Sequence[DataColumn]) -> AlignedData:
    require_readable_times([catch])
    data = align([catch, effort, *groupings])
    if not data.step:
        raise InputError("the rows have no times; add a column named year or month")
    replace(data, columns=[catch, effort], values=data.values[:2]).require_rows(3, "a trend")
    for column, values in zip((catch, effort), data.values[:2], strict=True):
        if (least := np.nanmin(values)) < 0:
            row, time = column.row_in_words(int((column.values == least).argmax())), data.labels[np.nanargmin(values)]
            raise InputError(
                f"{column.name} is negative in {row} ({format_estimate(least)} in {time}); correct it or empty it"
            )
    return data


def _groups(grouping: DataColumn | None, values: Floats) -> tuple[list[str], Ints]:
    """Return the names of the regions or gears, and each row's index among them."""
    if not grouping:
        return [UNGROUPED], np.zeros(len(values), dtype=np.int64)
    blank = np.isnan(values)
    if blank.all():
        raise InputError(f"{grouping.name} is blank in every row; choose another column, or none")
    classes = classes_by_value(grouping, values[~blank])
    of_row = np.full(len(values), len(classes.names))
    of_row[~blank] = classes.of_row
    return [*classes.names, NOT_GIVEN] if blank.any() else list(classes.names), of_row


def _whole_years(data: AlignedData) -> tuple[AlignedData, Ints]:
    """Return the rows from the first whole year that has a catch or an effort to the last, and each row's year."""
    years, cautions = data.times // (12 if data.step == "month" else 1), list(data.cautions)
    filled, kept = ~np.isnan(data.values[:2]).all(axis=0), np.ones(len(data), dtype=bool)
    if data.step == "month" and (partial := _partial_years(data.times[filled])):
        kept = ~np.isin(years, partial)
        rows = counted(int((~kept).sum()), "row")
        cautions.append(f"Left out, as only part of a calendar year: {listed(partial)} ({rows}).")
    used = np.unique(years[kept & filled])
    _require_years(len(used))
    empty = kept & ((years < used[0]) | (years > used[-1]))
    if empty.any():
        cautions.append(f"Left out, as every catch and effort is blank: {listed(np.unique(years[empty]).tolist(), 6)}.")
    return replace(data.subset(kept & ~empty), cautions=cautions), years[kept & ~empty]


def _partial_years(months: Ints) -> list[int]:
    """Find a first year that starts later than any other, and a last year that ends sooner.

    A year need not have all twelve months to be whole, since a fishery may have a season.
    """
    distinct = np.unique(months)
    years, firsts = np.unique(distinct // 12, return_index=True)
    if len(years) < 2:
        return []
    starts, ends = distinct[firsts] % 12, distinct[[*(firsts[1:] - 1), -1]] % 12
    partial = []
    if starts[0] > starts[1:].max():
        partial.append(int(years[0]))
    if ends[-1] < ends[:-1].min():
        partial.append(int(years[-1]))
    return partial

"""A user's own rows of catch and effort, added up by year, region and gear."""

import numpy as np

from whitsim.analysis.basic.frequencies import each_value
from whitsim.analysis.core.aligning import Sample, aligned, need_times
from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.trends.coverage import NOT_GIVEN, Coverage
from whitsim.analysis.trends.figures import Yearly, need_years, trend_finding
from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.wording import counted, listed

_MOST_GROUPS, _MOST_YEARS = 500, 1_000


def logbook_trends(
    catch: DataColumn, effort: DataColumn, gear: DataColumn | None = None, region: DataColumn | None = None
) -> Finding:
    """A year with no rows is a gap, not a year of no fishing, and a blank takes nothing else of its row with it."""
    need_times([catch])
    sample = aligned([catch, effort, *filter(None, (region, gear))])
    if not sample.step:
        raise InputError("the rows have no times; add a column named year or month")
    Sample([catch, effort], sample.values[:2], sample.step, sample.times, sample.places).need(3, "a trend")
    for data, values in zip((catch, effort), sample.values, strict=False):
        if (least := np.nanmin(values)) < 0:
            row, time = data.row_in_words(int((data.values == least).argmax())), sample.labels[np.nanargmin(values)]
            raise InputError(
                f"{data.name} is negative in {row} ({format_estimate(least)} in {time}); correct it or empty it"
            )
    sample, of_row, cautions = _whole_years(sample)
    (landed, fished), others = sample.values[:2], iter(sample.values[2:])
    blanks = {"catch": np.isnan(landed), "effort": np.isnan(fished)}
    names, spoken, places = [], [], [of_row - of_row.min()]
    for part, grouping in (("region", region), ("gear", gear)):
        values = next(others) if grouping else np.zeros(len(sample))
        own, of_name = _classes(grouping, values)
        blanks[part] = np.isnan(values)
        names.append(own)
        spoken.append([f"{part} {name}" for name in own])
        places.append(of_name)
    shape = (int(np.ptp(of_row)) + 1, len(names[0]), len(names[1]))
    if shape[0] > _MOST_YEARS or shape[1] * shape[2] > _MOST_GROUPS:
        raise InputError(f"the limits are {_MOST_YEARS:,} years, and {_MOST_GROUPS} combinations of region and gear")
    flat, size = np.ravel_multi_index(places, shape), int(np.prod(shape))

    def count(rows: Flags) -> Ints:
        return np.bincount(flat[rows], minlength=size).reshape(shape)

    def total(values: Floats, rows: Flags) -> Floats:
        return np.where(count(rows) > 0, np.bincount(flat[rows], values[rows], size).reshape(shape), np.nan)

    years, both = np.arange(of_row.min(), of_row.max() + 1), ~(blanks["catch"] | blanks["effort"])
    blank_rows = {part: count(rows) for part, rows in blanks.items()}
    coverage = Coverage(years, spoken[0], spoken[1], count(np.ones(len(sample), dtype=bool)), blank_rows)
    cautions += coverage.cautions()
    if idle := int(((landed > 0) & (fished == 0)).sum()):
        cautions.append(f"Catch with no effort, in {counted(idle, 'row')}, inflates the catch rate.")
    simulated = np.full(shape[1:], catch.simulated)
    yearly = Yearly(
        years,
        names[0],
        names[1],
        catch=total(landed, ~blanks["catch"]),
        effort=total(fished, ~blanks["effort"]),
        simulated=simulated,
        observed=~simulated,
        units={"catch": catch.unit, "effort": effort.unit, "catch_rate": f"{catch.name} per {effort.name}"},
        paired=(total(landed, both), total(fished, both)),
        provisos={name: coverage.of_ends(at) for at, name in enumerate(names[1])},
        says_calendar=sample.step == "month",
    )
    return trend_finding(yearly, cautions)


def _classes(grouping: DataColumn | None, values: Floats) -> tuple[list[str], Ints]:
    """The names, and each row's place among them."""
    if not grouping:
        return ["All"], np.zeros(len(values), dtype=np.int64)
    blank = np.isnan(values)
    if blank.all():
        raise InputError(f"{grouping.name} is blank in every row; choose another column, or none")
    classes = each_value(grouping, values[~blank])
    of_row = np.full(len(values), len(classes.names))
    of_row[~blank] = classes.of_row
    return [*classes.names, *[NOT_GIVEN] * bool(blank.any())], of_row


def _whole_years(sample: Sample) -> tuple[Sample, Ints, list[str]]:
    """The rows from the first whole year with a catch or effort to the last, each one's year, and the cautions."""
    years, cautions = sample.times // (12 if sample.step == "month" else 1), list(sample.cautions)
    filled, kept = ~np.isnan(sample.values[:2]).all(axis=0), np.ones(len(sample), dtype=bool)
    if sample.step == "month" and (partial := _part_years(sample.times[filled])):
        kept = ~np.isin(years, partial)
        rows = counted(int((~kept).sum()), "row")
        cautions.append(f"Left out, as only part of a calendar year: {listed(partial)} ({rows}).")
    used = np.unique(years[kept & filled])
    need_years(len(used))
    if (empty := kept & ((years < used[0]) | (years > used[-1]))).any():
        cautions.append(f"Left out, as every catch and effort is blank: {listed(np.unique(years[empty]).tolist(), 6)}.")
    return sample.only(kept & ~empty), years[kept & ~empty], cautions


def _part_years(months: Ints) -> list[int]:
    """A first year that starts later than any other, and a last that ends sooner: a fishery may have a season."""
    distinct = np.unique(months)
    years, firsts = np.unique(distinct // 12, return_index=True)
    if len(years) < 2:
        return []
    starts, ends = distinct[firsts] % 12, distinct[[*(firsts[1:] - 1), -1]] % 12
    return [int(years[0])] * bool(starts[0] > starts[1:].max()) + [int(years[-1])] * bool(ends[-1] < ends[:-1].min())

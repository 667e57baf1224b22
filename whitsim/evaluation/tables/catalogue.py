"""Every table of results, by name; and those of the catch's make-up and of the futures' bands."""

from collections.abc import Callable, Mapping

import numpy as np

from whitsim.arrays import Floats, Ints
from whitsim.evaluation.bands import QUANTILES, future_bands, single
from whitsim.evaluation.tables import standard
from whitsim.evaluation.tables.standard import Columns, Grouping
from whitsim.model.composition import composition
from whitsim.model.fishery import SEXES, Fishery
from whitsim.model.futures.ensemble import Futures
from whitsim.model.runs import AnyRun
from whitsim.model.variables import EGGS, RECRUITMENT, Period

QUANTILE_NAMES = tuple("median" if each == 0.5 else f"q{round(100 * each):02d}" for each in QUANTILES)


def ages(run: AnyRun) -> Columns:
    """With no uncertainty. The last age holds the plus group."""
    by_age = composition(single(run)).ages
    return _landed(run.fishery, by_age, {"age": np.arange(by_age.shape[3])})


def lengths(run: AnyRun) -> Columns:
    """With no uncertainty."""
    found = composition(single(run))
    return _landed(run.fishery, found.lengths, {"from_mm": found.edges[:-1], "to_mm": found.edges[1:]})


def _landed(fishery: Fishery, numbers: Floats, classes: Mapping[str, Floats | Ints]) -> Columns:
    """From numbers [step, cell, sex, class]. A class with under a thousandth of a fish has no row."""
    by_year = fishery.calendar.sum_by_year(numbers)
    years, cells, sexes, kinds = places = np.nonzero(by_year >= 1e-3)
    return {
        "fishing_year": (years + fishery.calendar.fishing_years.start).tolist(),
        "cell": [fishery.cells.ids.names[cell] for cell in cells],
        "sex": [SEXES[sex] for sex in sexes],
        **{name: values[kinds].tolist() for name, values in classes.items()},
        "catch_numbers": by_year[places].tolist(),
    }


def yearly_bands(run: AnyRun) -> Columns:
    return _bands(run, "year", ("fishery", "region", "cell"))


def monthly_bands(run: AnyRun) -> Columns:
    return _bands(run, "month", ("fishery", "cell"))


def _bands(run: AnyRun, by: Period, groupings: tuple[Grouping, ...]) -> Columns:
    """The future years only. A row of the whole fishery has neither region nor cell."""
    heading, times = standard.times_of(run.fishery, by)
    variables = standard.with_releases(run.fishery, standard.STOCK_VARIABLES) + (EGGS, RECRUITMENT) * (by == "year")
    headings, rows = (heading, "region", "cell", "variable", *QUANTILE_NAMES), []
    if not isinstance(run, Futures):
        return standard.from_rows(headings, [])
    for grouping in groupings:
        names, scopes = standard.groups_of(run.fishery, grouping)
        for name, (cells, _) in zip(names or [""], scopes, strict=True):
            place = name if grouping == "region" else "", name if grouping == "cell" else ""
            for variable in variables:
                found = future_bands(run, variable, cells, by).T.tolist()
                rows += [
                    (time, *place, variable.name, *each) for time, each in zip(times[-len(found) :], found, strict=True)
                ]
    return standard.from_rows(headings, rows)


RESULT_TABLES: dict[str, tuple[str, Callable[[AnyRun], Columns]]] = {
    "summary": ("Summary against the baseline", standard.summary),
    "yearly": ("Stock and catch by year and cell", standard.yearly),
    "monthly": ("Stock and catch by month and cell", standard.monthly),
    "catch": ("Effort and catch by month, cell and fleet", standard.catch),
    "by_fleet": ("Effort, catch and value by year and fleet", standard.fleets),
    "eggs": ("Eggs by year and cell", standard.eggs),
    "recruits": ("Recruits by year and cell", standard.recruitment),
    "ages": ("Catch by age", ages),
    "lengths": ("Catch by length", lengths),
    "quotas": ("Quota uptake", standard.quotas),
    "capped": ("Months in which the catch was capped", standard.capped),
    "yearly_bands": ("Bands of the futures by year", yearly_bands),
    "monthly_bands": ("Bands of the futures by month", monthly_bands),
}
"""By the name of its CSV file, each table's title and what makes it."""


def tables_of(is_uncertain: bool) -> list[str]:
    return [name for name in RESULT_TABLES if is_uncertain or not name.endswith("_bands")]

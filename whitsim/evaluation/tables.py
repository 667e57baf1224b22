"""A run's results as tables, for CSV files, the workbook and Python alike. `RESULT_TABLES` lists them all.

A table is a dict of its columns by name. Over many futures it holds medians, unless it says otherwise.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from whitsim.arrays import Flags, Floats, Ints, ratio
from whitsim.evaluation.bands import QUANTILE_NAMES, median_series, uncertain_bands
from whitsim.evaluation.summary.evaluate import summarise, uptakes, years_in_force
from whitsim.model.calendar import iso_month
from whitsim.model.composition import composition
from whitsim.model.fishery import SEXES, Fishery
from whitsim.model.outcome import Outcome
from whitsim.model.replicates.ensemble import Futures
from whitsim.model.runs import AnyRun, single
from whitsim.model.variables import (
    BIOMASS,
    CATCH,
    CATCH_NUMBERS,
    CATCH_RATE,
    EFFORT,
    EGGS,
    EXPLOITATION_RATE,
    MEAN_WEIGHT,
    NUMBERS,
    RECRUITMENT,
    RELEASE_DEATHS,
    VALUE,
    Period,
    Variable,
    spawning_words,
    stock_columns,
)

Columns = dict[str, list[Any]]
Grouping = Literal["fishery", "region", "cell", "fleet"]
STOCK_VARIABLES = (BIOMASS, NUMBERS, CATCH, CATCH_NUMBERS, EXPLOITATION_RATE)
FLEET_VARIABLES = (EFFORT, CATCH, CATCH_RATE, CATCH_NUMBERS, MEAN_WEIGHT, VALUE)


def grouped_table(outcome: AnyRun, grouping: Grouping, by: Period, variables: Sequence[Variable]) -> Columns:
    """Tabulate variables with a row for each month or fishing year, and within that for each group."""
    heading, times = times_of(outcome.fishery, by)
    names, scopes = groups_of(outcome.fishery, grouping)
    columns: Columns = {heading: [time for time in times for _ in scopes]}
    if names:
        columns[grouping] = names * len(times)
    for variable in variables:
        series = [median_series(outcome, variable, cells, by, fleets) for cells, fleets in scopes]
        columns[variable.name] = np.transpose(series).ravel().tolist()
    return columns


def times_of(fishery: Fishery, by: Period) -> tuple[str, list[Any]]:
    """Return the heading of a column of time, and its values."""
    if by == "month":
        return "month", list(map(iso_month, fishery.calendar.months.tolist()))
    return "fishing_year", list(fishery.calendar.fishing_years)


def with_releases(fishery: Fishery, variables: Sequence[Variable]) -> tuple[Variable, ...]:
    return (*variables, RELEASE_DEATHS) if fishery.fleets.kill_releases else tuple(variables)


def stock_variables(fishery: Fishery, by: Period, others: Sequence[Variable] = ()) -> tuple[Variable, ...]:
    """List the variables of a table by place. Those that only some fisheries have come last."""
    return (*with_releases(fishery, (*STOCK_VARIABLES, *others)), *stock_columns(fishery, by))


def groups_of(fishery: Fishery, grouping: Grouping) -> tuple[list[Any], list[tuple[Flags, Flags | None]]]:
    """Return the name of each group, and its cells and fleets."""
    everywhere = fishery.cells.chosen()
    if grouping == "fishery":
        return [], [(everywhere, None)]
    if grouping == "fleet":
        fleets = fishery.fleets.names
        return list(fleets.names), [(everywhere, fleets.rows_named([name])) for name in fleets.names]
    places = fishery.cells.ids if grouping == "cell" else fishery.cells.regions
    return list(places.names), [(places.rows_named([name]), None) for name in places.names]


def monthly_table(outcome: AnyRun) -> Columns:
    return grouped_table(outcome, "cell", "month", stock_variables(outcome.fishery, "month"))


def yearly_table(outcome: AnyRun) -> Columns:
    return grouped_table(outcome, "cell", "year", stock_variables(outcome.fishery, "year"))


def fleet_table(outcome: AnyRun) -> Columns:
    return grouped_table(outcome, "fleet", "year", with_releases(outcome.fishery, FLEET_VARIABLES))


def recruits_table(outcome: AnyRun) -> Columns:
    return grouped_table(outcome, "cell", "year", [RECRUITMENT])


def _month_and_cell(fishery: Fishery, steps: Sequence[int], cells: Sequence[int]) -> Columns:
    months = list(map(iso_month, fishery.calendar.months.tolist()))
    return {
        "month": [months[step] for step in steps],
        "cell": [fishery.cells.ids.names[cell] for cell in cells],
    }


def catch_table(outcome: AnyRun) -> Columns:
    """Tabulate effort and catch wherever the baseline has effort, so that every strategy has the same rows.

    The effort of a fleet that is known only by its catches is blank.
    """
    fishery = outcome.fishery
    fished = fishery.effort > 0
    effort, tonnes = (
        (outcome.effort, outcome.fleet_catch_t) if isinstance(outcome, Outcome) else _median_fishing(outcome)
    )
    steps, cells, fleets = (each.tolist() for each in np.nonzero(fished))
    return _month_and_cell(fishery, steps, cells) | {
        "fleet": [fishery.fleets.names.names[fleet] for fleet in fleets],
        "effort": np.where(fishery.fleets.has_effort, effort, np.nan)[fished].tolist(),
        "catch_t": tonnes[fished].tolist(),
    }


def _median_fishing(futures: Futures) -> tuple[Floats, Floats]:
    """Return the median effort and catch [step, cell, fleet].

    A cell's fleets that are under the same rules keep their proportions in every future, so one median serves all.
    """
    model, fishery = futures.single.history.model, futures.fishery
    effort, tonnes = np.zeros((2, *fishery.effort.shape))
    listed = futures.plan.effort * fishery.fleets.has_effort
    for cell, alone in enumerate(np.eye(len(fishery.cells), dtype=bool)):
        kinds = np.unique(np.vstack([model.part[:, cell], model.group]), axis=1, return_inverse=True)[1]
        for alike in kinds.ravel() == np.unique(kinds)[:, None]:
            for found, variable, planned in ((effort, EFFORT, listed), (tonnes, CATCH, model.nominal_f)):
                own = planned[:, cell] * alike
                median = np.nan_to_num(median_series(futures, variable, alone, "month", alike))
                found[:, cell] += ratio(own, own.sum(axis=1, keepdims=True)) * median[:, None]
    return effort, tonnes


def eggs_table(outcome: AnyRun) -> Columns:
    """Tabulate eggs by calendar year, for the cells in which fish spawn."""
    fishery = outcome.fishery
    months = fishery.calendar.months
    spawning = (months % 12 == fishery.settings.spawning_month - 1)[:, None] & fishery.cells.spawning
    steps, cells = np.nonzero(spawning)
    by_cell = [median_series(outcome, EGGS, alone, "month") for alone in np.eye(len(fishery.cells), dtype=bool)]
    return {
        "year": (months[steps] // 12).tolist(),
        "cell": [fishery.cells.ids.names[cell] for cell in cells],
        "eggs": np.transpose(by_cell)[spawning].tolist(),
    }


def capped_table(outcome: AnyRun) -> Columns:
    """List where and when the catch was held at its cap, in the run with no uncertainty."""
    steps, cells, sexes = (each.tolist() for each in np.nonzero(single(outcome).history.capped[..., 0]))
    return _month_and_cell(outcome.fishery, steps, cells) | {"sex": [SEXES[sex] for sex in sexes]}


def quota_table(outcome: AnyRun) -> Columns:
    rows = [
        (each.rule, each.fishing_year, each.quota_t, each.landed_t, each.share, each.reason)
        for each in uptakes(outcome)
    ]
    return from_rows(("rule", "fishing_year", "quota_t", "landed_t", "uptake", "reason"), rows)


def removals_table(outcome: AnyRun) -> Columns:
    """List each known catch and what the baseline lands of it. A blank scope means all, as it does in the input."""
    keys, rows = ("year", "month", "cell", "region", "fleet", "sector"), []
    if known := outcome.fishery.known_catches:
        rows = [
            (*("" if (value := getattr(row, key)) is None else value for key in keys), row.catch_t, landed, short)
            for row, landed, short in zip(known.rows, known.landed_t.tolist(), known.shortfall_t.tolist(), strict=True)
        ]
    return from_rows((*keys, "catch_t", "landed_t", "shortfall_t"), rows)


def summary_table(outcome: AnyRun, cells: Flags | None = None) -> Columns:
    years = years_in_force(outcome)
    figures = summarise(outcome, outcome.fishery.cells.chosen() if cells is None else cells, years)
    rows = [
        (
            each.variable.name,
            each.region,
            each.sector,
            years[0],
            years[-1],
            each.baseline,
            each.strategy,
            each.change,
        )
        for each in figures
    ]
    names = "variable", "region", "sector", "first_year", "last_year", "baseline", "strategy", "change"
    ranges = [each.change_range for each in figures if each.change_range]
    return from_rows(names, rows) | (from_rows(("change_q05", "change_q95"), ranges) if ranges else {})


def from_rows(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> Columns:
    return {name: [row[index] for row in rows] for index, name in enumerate(names)}


def ages_table(run: AnyRun) -> Columns:
    """Tabulate the catch at age in the run with no uncertainty. The last age holds the plus group."""
    by_age = composition(single(run)).ages
    return _landed(run.fishery, by_age, {"age": np.arange(by_age.shape[3])})


def lengths_table(run: AnyRun) -> Columns:
    """Tabulate the catch at length in the run with no uncertainty."""
    found = composition(single(run))
    return _landed(run.fishery, found.lengths, {"from_mm": found.edges[:-1], "to_mm": found.edges[1:]})


def _landed(fishery: Fishery, numbers: Floats, classes: Mapping[str, Floats | Ints]) -> Columns:
    """Tabulate numbers [step, cell, sex, class] by year. A class with under a thousandth of a fish has no row."""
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
    """Tabulate the quantiles of the future years. A row for the whole fishery has neither region nor cell."""
    heading, times = times_of(run.fishery, by)
    variables = with_releases(run.fishery, STOCK_VARIABLES)
    if by == "year":
        variables += (EGGS, RECRUITMENT)
    variables += stock_columns(run.fishery, by)
    headings, rows = (heading, "region", "cell", "variable", *QUANTILE_NAMES), []
    if not isinstance(run, Futures):
        return from_rows(headings, [])
    for grouping in groupings:
        names, scopes = groups_of(run.fishery, grouping)
        for name, (cells, _) in zip(names or [""], scopes, strict=True):
            place = name if grouping == "region" else "", name if grouping == "cell" else ""
            for variable in variables:
                found = uncertain_bands(run, variable, cells, by).T.tolist()
                rows += [
                    (time, *place, variable.name, *each) for time, each in zip(times[-len(found) :], found, strict=True)
                ]
    return from_rows(headings, rows)


RESULT_TABLES: dict[str, tuple[str, Callable[[AnyRun], Columns]]] = {
    "summary": ("Summary against the baseline", summary_table),
    "yearly": ("Stock and catch by year and cell", yearly_table),
    "monthly": ("Stock and catch by month and cell", monthly_table),
    "catch": ("Effort and catch by month, cell and fleet", catch_table),
    "by_fleet": ("Effort, catch and value by year and fleet", fleet_table),
    "eggs": ("{Eggs} by year and cell", eggs_table),
    "recruits": ("Recruits by year and cell", recruits_table),
    "ages": ("Catch by age", ages_table),
    "lengths": ("Catch by length", lengths_table),
    "quotas": ("Quota uptake", quota_table),
    "removals": ("Known catches, and what the baseline lands", removals_table),
    "capped": ("Months in which the catch was capped", capped_table),
    "yearly_bands": ("Bands of the futures by year", yearly_bands),
    "monthly_bands": ("Bands of the futures by month", monthly_bands),
}
"""The title of each table and the function that makes it, by the name of its CSV file."""


def tables_of(fishery: Fishery, is_uncertain: bool) -> list[str]:
    """Name the tables that a run of this fishery has."""
    is_present = {"yearly_bands": is_uncertain, "monthly_bands": is_uncertain, "removals": bool(fishery.known_catches)}
    return [name for name in RESULT_TABLES if is_present.get(name, True)]


def title_of(table: str, fishery: Fishery) -> str:
    return spawning_words(fishery).fill(RESULT_TABLES[table][0])

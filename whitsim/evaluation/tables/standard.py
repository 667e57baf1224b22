"""The tables of stock, catch, quotas and the summary. A table is its columns by name.

Over futures a table holds medians, unless it says otherwise.
"""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.evaluation.bands import middle
from whitsim.evaluation.summary import summarise, years_in_force
from whitsim.evaluation.uptake import uptakes
from whitsim.model.calendar import iso_month
from whitsim.model.fishery import SEXES, Fishery
from whitsim.model.futures.ensemble import Futures
from whitsim.model.outcome import Outcome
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
    stock_columns,
)

Columns = dict[str, list[Any]]
Grouping = Literal["fishery", "region", "cell", "fleet"]

STOCK_VARIABLES = (BIOMASS, NUMBERS, CATCH, CATCH_NUMBERS, EXPLOITATION_RATE)
FLEET_VARIABLES = (EFFORT, CATCH, CATCH_RATE, CATCH_NUMBERS, MEAN_WEIGHT, VALUE)


def grouped(outcome: AnyRun, grouping: Grouping, by: Period, variables: Sequence[Variable]) -> Columns:
    """A row for each month or fishing year, and within it for each group."""
    heading, times = times_of(outcome.fishery, by)
    names, scopes = groups_of(outcome.fishery, grouping)
    columns: Columns = {heading: [time for time in times for _ in scopes]}
    if names:
        columns[grouping] = names * len(times)
    for variable in variables:
        series = [middle(outcome, variable, cells, by, fleets) for cells, fleets in scopes]
        columns[variable.name] = np.transpose(series).ravel().tolist()
    return columns


def times_of(fishery: Fishery, by: Period) -> tuple[str, list[Any]]:
    """The heading of a column of time, and its values."""
    if by == "month":
        return "month", list(map(iso_month, fishery.calendar.months.tolist()))
    return "fishing_year", list(fishery.calendar.fishing_years)


def with_releases(fishery: Fishery, variables: Sequence[Variable]) -> tuple[Variable, ...]:
    return (*variables, RELEASE_DEATHS) if fishery.fleets.kill_releases else tuple(variables)


def of_the_stock(fishery: Fishery, by: Period, others: Sequence[Variable] = ()) -> tuple[Variable, ...]:
    """The columns of a table by place. Those that only some fisheries have come last."""
    return (*with_releases(fishery, (*STOCK_VARIABLES, *others)), *stock_columns(fishery, by))


def groups_of(fishery: Fishery, grouping: Grouping) -> tuple[list[Any], list[tuple[Flags, Flags | None]]]:
    """Each group's name, and its cells and fleets."""
    everywhere = fishery.cells.chosen()
    if grouping == "fishery":
        return [], [(everywhere, None)]
    if grouping == "fleet":
        fleets = fishery.fleets.names
        return list(fleets.names), [(everywhere, fleets.rows_named([name])) for name in fleets.names]
    places = fishery.cells.ids if grouping == "cell" else fishery.cells.regions
    return list(places.names), [(places.rows_named([name]), None) for name in places.names]


def monthly(outcome: AnyRun) -> Columns:
    return grouped(outcome, "cell", "month", of_the_stock(outcome.fishery, "month"))


def yearly(outcome: AnyRun) -> Columns:
    return grouped(outcome, "cell", "year", of_the_stock(outcome.fishery, "year"))


def fleets(outcome: AnyRun) -> Columns:
    return grouped(outcome, "fleet", "year", with_releases(outcome.fishery, FLEET_VARIABLES))


def recruitment(outcome: AnyRun) -> Columns:
    return grouped(outcome, "cell", "year", [RECRUITMENT])


def _month_and_cell(fishery: Fishery, steps: Sequence[int], cells: Sequence[int]) -> Columns:
    months = list(map(iso_month, fishery.calendar.months.tolist()))
    return {
        "month": [months[step] for step in steps],
        "cell": [fishery.cells.ids.names[cell] for cell in cells],
    }


def catch(outcome: AnyRun) -> Columns:
    """A row wherever the unchanged fishery has effort, so that every strategy has the same rows.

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
    """Effort and catch [step, cell, fleet].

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
                median = np.nan_to_num(middle(futures, variable, alone, "month", alike))
                found[:, cell] += ratio(own, own.sum(axis=1, keepdims=True)) * median[:, None]
    return effort, tonnes


def eggs(outcome: AnyRun) -> Columns:
    """By calendar year, for the cells in which fish spawn."""
    fishery = outcome.fishery
    months = fishery.calendar.months
    spawning = (months % 12 == fishery.settings.spawning_month - 1)[:, None] & fishery.cells.spawning
    steps, cells = np.nonzero(spawning)
    by_cell = [middle(outcome, EGGS, alone, "month") for alone in np.eye(len(fishery.cells), dtype=bool)]
    return {
        "year": (months[steps] // 12).tolist(),
        "cell": [fishery.cells.ids.names[cell] for cell in cells],
        "eggs": np.transpose(by_cell)[spawning].tolist(),
    }


def capped(outcome: AnyRun) -> Columns:
    """Where and when the catch was held at its cap, with no uncertainty."""
    steps, cells, sexes = (each.tolist() for each in np.nonzero(single(outcome).history.capped[..., 0]))
    return _month_and_cell(outcome.fishery, steps, cells) | {"sex": [SEXES[sex] for sex in sexes]}


def quotas(outcome: AnyRun) -> Columns:
    rows = [
        (each.rule, each.fishing_year, each.quota_t, each.landed_t, each.share, each.reason)
        for each in uptakes(outcome)
    ]
    return from_rows(("rule", "fishing_year", "quota_t", "landed_t", "uptake", "reason"), rows)


def removals(outcome: AnyRun) -> Columns:
    """Each known catch, and what the unchanged fishery lands of it. A blank scope is all, as in the input."""
    keys, rows = ("year", "month", "cell", "region", "fleet", "sector"), []
    if known := outcome.fishery.known_catches:
        rows = [
            (*("" if (value := getattr(row, key)) is None else value for key in keys), row.catch_t, landed, short)
            for row, landed, short in zip(known.rows, known.landed_t.tolist(), known.shortfall_t.tolist(), strict=True)
        ]
    return from_rows((*keys, "catch_t", "landed_t", "shortfall_t"), rows)


def summary(outcome: AnyRun, cells: Flags | None = None) -> Columns:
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

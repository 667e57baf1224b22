"""Turns a project's selections, and the picks of a recipe, into columns of data from the project as it stands."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import product
from typing import Any

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags, Ints
from whitsim.errors import InputError
from whitsim.evaluation.assumptions import YEAR_SHARED_OUT, has_yearly_catches
from whitsim.evaluation.summary.diagnostics import without_effort
from whitsim.model.calendar import month_in_words
from whitsim.model.fishery import Fishery
from whitsim.model.indicators import AnyVariable, IndicatorVariable, variables_with
from whitsim.model.outcome import Outcome, simulate, unchanged
from whitsim.model.project import Project
from whitsim.model.selections import Derived, OwnColumn, Pick, Selection, SeriesScope, Simulated
from whitsim.model.strategy import BASELINE, Strategy
from whitsim.presentation.formatting import MONTH_NAMES
from whitsim.presentation.wording import listed
from whitsim.progress import Progress


class StrategyRuns:
    """The runs of a project's strategies, each made when it is first wanted unless it is among those known."""

    def __init__(self, project: Project, known: Iterable[Outcome] = (), progress: Progress | None = None) -> None:
        self.project, self.fishery, self._progress = project, project.fishery, progress
        self.strategies = (BASELINE, *project.strategies)
        self.known = {
            run.strategy.name: run for run in known if run.fishery is self.fishery and run.strategy in self.strategies
        }

    def of(self, strategy: Strategy) -> Outcome:
        if strategy is BASELINE:
            return unchanged(self.fishery)
        if strategy.name not in self.known:
            self.known[strategy.name] = simulate(self.fishery, strategy, self._progress)
        return self.known[strategy.name]


def scope_keys(fishery: Fishery, ticked: Flags) -> dict[str, Any]:
    """Return the keys of a scope for these cells. Ticking none, like ticking all, means the whole fishery."""
    keys: dict[str, Any] = {"fishery": fishery.name}
    if ticked.all() or not ticked.any():
        return keys
    if regions := fishery.cells.whole_regions(ticked):
        return keys | {"regions": regions}
    return keys | {"cells": [fishery.cells.ids.names[cell] for cell in np.flatnonzero(ticked)]}


def selection_named(project: Project, name: str) -> Selection:
    for each in project.selections:
        if each.name == name:
            return each
    raise InputError("this selection has been removed; choose another", name)


def strategy_of(project: Project, scope: SeriesScope) -> Strategy:
    if scope.strategy is None:
        return project.current
    for each in (BASELINE, *project.strategies):
        if each.name == scope.strategy:
            return each
    raise InputError(f"the strategy {scope.strategy!r} is no longer in the project")


def cells_of(fishery: Fishery, scope: SeriesScope) -> Flags:
    if scope.fishery != fishery.name:
        raise InputError(f"it was chosen for {scope.fishery!r}, and the project's fishery is now {fishery.name!r}")
    for names, chosen in ((fishery.cells.ids, scope.cells), (fishery.cells.regions, scope.regions)):
        _check_present(names.what, [each for each in chosen or () if each not in names])
    return fishery.cells.chosen(scope.cells, scope.regions)


def fleets_of(fishery: Fishery, series: Simulated) -> Flags | None:
    if not (series.fleets or series.gears or series.sectors):
        return None
    fleets = fishery.fleets
    for names, wanted in (
        (fleets.names, series.fleets),
        (fleets.gears, series.gears),
        (fleets.sectors, series.sectors),
    ):
        _check_present(names.what, [each for each in wanted or () if each not in names])
    chosen: Flags = fleets.chosen(series.gears, series.sectors) & fleets.names.rows_named(series.fleets)
    if not chosen.any():
        raise InputError("none of its fleets has these gears and sectors")
    return chosen


def _check_present(what: str, gone: list[Any]) -> None:
    if gone:
        raise InputError(f"the fishery no longer has the {what} {listed([repr(each) for each in gone], 5, 'or')}")


def years_of(fishery: Fishery, scope: SeriesScope) -> range:
    years = fishery.calendar.fishing_years
    for year in (scope.first, scope.last):
        if year is not None and year not in years:
            raise InputError(f"the year {year} is outside the run, {fishery.calendar.in_words()}")
    return range(scope.first or years.start, (scope.last or years[-1]) + 1)


def variable_of(project: Project, series: Simulated) -> AnyVariable:
    variables = variables_with(project.indicators)
    if series.variable not in variables:
        raise InputError(f"the indicator {series.variable!r} is no longer in the project")
    variable = variables[series.variable]
    if not variable.by_fleet and (series.fleets or series.gears or series.sectors):
        raise InputError(f"{variable.label_in(project.fishery)} is not kept by fleet, gear or sector")
    return variable


def _projection_caution(project: Project) -> str:
    """Warn that an analysis is of one projection, since the dashboard shows the medians of many futures."""
    end = month_in_words(project.fishery.recorded.calendar.end)
    other = f", and not the median of the {project.replicates:,} futures" if project.horizon.is_uncertain else ""
    return f"The months after {end} are one projection with no chance variation{other}."


def cautions_of(runs: StrategyRuns, selection: Selection) -> list[str]:
    """Say what is left out of a selection that fits the project, and why."""
    if isinstance(selection, OwnColumn):
        return []
    fishery, calendar, variable = runs.fishery, runs.fishery.calendar, variable_of(runs.project, selection)
    last, months, cautions = calendar.fishing_years[-1], calendar.steps % 12, []
    if months and selection.by == "year" and selection.last in (None, last):
        year = calendar.year_in_words(last).removesuffix(" (part)")
        cautions.append(f"{year} is left out of yearly series, because the run has only {months} of its months.")
    if calendar.start + calendar.steps_in(years_of(fishery, selection)[-1]).stop - 1 > fishery.recorded.calendar.end:
        cautions.append(_projection_caution(runs.project))
    if selection.by == "month" and has_yearly_catches(fishery):
        cautions.append(YEAR_SHARED_OUT)
    if not isinstance(variable, IndicatorVariable) and variable.needs_effort:
        cautions += without_effort(fishery, [(cells_of(fishery, selection), fleets_of(fishery, selection))])
    if isinstance(variable, IndicatorVariable) and np.isnan(data_of(runs, selection).values).any():
        outcome, cells = runs.of(strategy_of(runs.project, selection)), cells_of(fishery, selection)
        reasons = variable.explained(outcome, cells, selection.by, fleets_of(fishery, selection))[1]
        cautions += [f"{selection.name}: {reason}" for reason in reasons]
    return cautions


def data_of(
    runs: StrategyRuns, selection: Selection, strategy: Strategy | None = None, within: Flags | None = None
) -> DataColumn:
    """Return a selection's values. A simulated one can be taken for another strategy, or for some of its cells."""
    if isinstance(selection, OwnColumn):
        return DataColumn(
            selection.name,
            np.array(selection.values, dtype=float),
            selection.unit,
            selection.by,
            None if selection.times is None else np.array(selection.times, dtype=np.int64),
            selection.categories or (),
            simulated=bool(selection.simulated),
            problem=selection.problem or "",
            time_problem=selection.time_problem or "",
            caution=selection.caution or "",
        )
    try:
        return _simulated(runs, selection, strategy, within)
    except InputError as error:
        raise InputError(error.cause, selection.name) from None


def _simulated(runs: StrategyRuns, series: Simulated, strategy: Strategy | None, within: Flags | None) -> DataColumn:
    fishery, calendar = runs.fishery, runs.fishery.calendar
    cells, fleets, years = cells_of(fishery, series), fleets_of(fishery, series), years_of(fishery, series)
    variable, outcome = variable_of(runs.project, series), runs.of(strategy or strategy_of(runs.project, series))
    if series.by == "year":
        times = np.array([year for year in years if len(calendar.steps_in(year)) == 12], dtype=np.int64)
        rows = times - calendar.fishing_years.start
        if not len(times):
            raise InputError(f"{calendar.year_in_words(years[0])} is not a whole year; take it month by month")
    else:
        rows = np.arange(calendar.steps_in(years[0]).start, calendar.steps_in(years[-1]).stop)
        times = calendar.months[rows]
    cells = cells if within is None else cells & within
    if cells.any():
        values = variable.series(outcome, cells, series.by, fleets)[rows] * variable.scale_in(fishery)
    else:
        values = np.full(len(rows), np.nan)
    unit = variable.unit if isinstance(variable, IndicatorVariable) else variable.unit_over(fishery, series.by)
    return DataColumn(series.name, values, unit, series.by, times, simulated=True)


def own_column_of(data: DataColumn, source: str) -> OwnColumn:
    """Turn a column into the record that a project keeps."""
    return OwnColumn(
        name=data.name,
        source=source,
        unit=data.unit,
        by=data.step,
        times=None if data.step is None or data.times is None else tuple(data.times.tolist()),
        categories=tuple(data.categories) or None,
        simulated=data.simulated or None,
        problem=data.problem or None,
        time_problem=data.time_problem or None,
        caution=data.caution or None,
        values=tuple(None if value != value else value for value in data.values.tolist()),
    )


DERIVED: dict[Derived, str] = {
    "time": "Time",
    "month": "Calendar month",
    "year": "Fishing year",
    "cell": "Cell",
    "region": "Region",
    "strategy": "Strategy",
}

SPLITS: tuple[Derived, ...] = ("cell", "region", "strategy")
"""With one of these, a simulated series is taken for each cell, region or strategy, one after another."""


def name_of(pick: Pick) -> str:
    return DERIVED[pick.derived] if pick.derived else pick.series.name if pick.series else str(pick.selection)


def selections_of(project: Project, picks: Sequence[Pick]) -> list[Selection]:
    """Find the selection of each pick that is not derived from the others."""
    return [pick.series or selection_named(project, name_of(pick)) for pick in picks if not pick.derived]


def picked_columns(runs: StrategyRuns, picks: Sequence[Pick]) -> list[DataColumn]:
    """Make a column for each pick, including those that are derived from the others: when and where each value is."""
    selections, derived = selections_of(runs.project, picks), {pick.derived for pick in picks if pick.derived}
    if derived and not selections:
        raise InputError("choose a series too", name_of(picks[0]))
    if derived & set(SPLITS):
        columns, made = _split(runs, selections, derived)
    else:
        columns = [data_of(runs, each) for each in selections]
        timed = next((each for each in columns if each.step), columns[0]) if columns else None
        made = {kind: _of_time(runs, kind, timed) for kind in derived if timed}
    plain = iter(columns)
    return [made[pick.derived] if pick.derived else next(plain) for pick in picks]


def _of_time(runs: StrategyRuns, kind: Derived, data: DataColumn) -> DataColumn:
    """Make the column of a series' times, calendar months or fishing years."""
    name, first_month = DERIVED[kind], runs.fishery.calendar.start % 12
    if data.step is None or data.times is None:
        if kind == "time":
            return DataColumn("Row", np.arange(1.0, len(data.values) + 1))
        raise InputError(f"{data.name} has no years or months", name)
    times, categories, caution = data.times, [], ""
    if kind == "month":
        if data.step == "year":
            raise InputError(f"{data.name} is yearly; choose a monthly series", name)
        values = ((times - first_month) % 12).astype(float)
        categories = [MONTH_NAMES[(first_month + month) % 12] for month in range(12)]
    elif data.step == "year":
        name, values = "Year" if kind == "time" else name, times.astype(float)
    elif kind == "time":
        name, values = "Year", times / 12
    else:
        years = (times - first_month) // 12
        # A few months of a seasonal series are not a year like the others.
        whole = (12 * years + first_month >= times.min()) & (12 * years + first_month + 11 <= times.max())
        values = np.where(whole, years, np.nan)
        caution = "" if whole.all() else "The months of a fishing year that is not whole are left out."
    return DataColumn(name, values, "", data.step, times, categories, data.simulated, caution=caution)


@dataclass(frozen=True, eq=False)
class _CellGroup:
    cells: Flags | None = None
    cell: str = ""
    region: str = ""


def _places(runs: StrategyRuns, series: Simulated, derived: set[Derived]) -> list[_CellGroup]:
    if not derived & {"cell", "region"}:
        return [_CellGroup()]
    cells = runs.fishery.cells
    chosen, regions = cells_of(runs.fishery, series), cells.regions.by_row()
    if "cell" in derived:
        # A hypothetical cell is a device of the model, and not a place to compare with the others.
        real = np.flatnonzero(chosen & ~cells.hypothetical)
        places = [_CellGroup(np.arange(len(cells)) == cell, cells.in_words(cell), regions[cell]) for cell in real]
    else:
        of_region = {name: chosen & cells.regions.rows_named([name]) for name in cells.regions.names}
        places = [
            _CellGroup(each, region=name) for name, each in of_region.items() if (each & ~cells.hypothetical).any()
        ]
    if len(places) < 2:
        what = "cell" if "cell" in derived else "region"
        raise InputError(f"it has no more than one real {what}, so there are none to compare; choose more", series.name)
    return places


def _split(
    runs: StrategyRuns, selections: list[Selection], derived: set[Derived]
) -> tuple[list[DataColumn], dict[Derived, DataColumn]]:
    """Stack each series for every cell, region or strategy, and make the columns that say which each value is of."""
    series = [each for each in selections if isinstance(each, Simulated)]
    for each in selections:
        if each not in series:
            cause = "your own data cannot be split by the model's cells, regions or strategies"
            raise InputError(f"{cause}; group it by one of your own columns", each.name)
    if "strategy" in derived and len(runs.strategies) < 2:
        raise InputError("the project has only the baseline; add a rule to have a strategy to compare", "Strategy")
    whole = [data_of(runs, each, runs.strategies[0]) for each in series]
    times = _shared_times(whole)
    groups = list(product(runs.strategies if "strategy" in derived else [None], _places(runs, series[0], derived)))
    columns = []
    for each, data in zip(series, whole, strict=True):
        rows = np.isin(data.times if data.times is not None else [], times)
        values = [data_of(runs, each, strategy, place.cells).values[rows] for strategy, place in groups]
        columns.append(replace(data, values=np.concatenate(values), step=None, times=None))
    names = {
        "strategy": [strategy.name if strategy else "" for strategy, _ in groups],
        "cell": [place.cell for _, place in groups],
        "region": [place.region for _, place in groups],
    }
    each_value = f"one {whole[0].step}"
    if derived & {"cell", "region"}:
        each_value += " in one cell" if "cell" in derived else " in one region"
    if "strategy" in derived:
        each_value += " under one strategy"
    columns[0] = replace(columns[0], caution=f"Each value is for {each_value}.")
    made = {}
    for kind in derived:
        if kind in SPLITS:
            categories = list(dict.fromkeys(names[kind]))
            codes = np.repeat([float(categories.index(name)) for name in names[kind]], len(times))
            made[kind] = DataColumn(DERIVED[kind], codes, categories=categories, simulated=True)
        else:
            once = _of_time(runs, kind, replace(whole[0], times=times))
            made[kind] = replace(once, values=np.tile(once.values, len(groups)), step=None, times=None)
    return columns, made


def _shared_times(columns: Sequence[DataColumn]) -> Ints:
    first = columns[0]
    for each in columns:
        if each.step != first.step:
            raise InputError(f"{first.name} is {first.step}ly and {each.name} is {each.step}ly; choose them alike")
    times: Ints = reduce(np.intersect1d, [each.times for each in columns if each.times is not None])
    if not len(times):
        raise InputError(f"the series have no {first.step} in common")
    return times

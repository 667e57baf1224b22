"""A project's selections as columns of data, from the project as it stands."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags
from whitsim.errors import InputError
from whitsim.evaluation.notes.assumptions import YEAR_SHARED_OUT, has_yearly_catches
from whitsim.evaluation.notes.missing import without_effort
from whitsim.model.calendar import month_in_words
from whitsim.model.fishery import Fishery
from whitsim.model.indicators import AnyVariable, IndicatorVariable, variables_with
from whitsim.model.outcome import Outcome, simulate, unchanged
from whitsim.model.project import Project
from whitsim.model.selections import OwnColumn, Selection, SeriesScope, Simulated
from whitsim.model.strategy import BASELINE, Strategy
from whitsim.presentation.wording import listed
from whitsim.progress import Progress


class Runs:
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
    """The keys of a `Scope` for these cells; none, like all, is the whole fishery."""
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
    """The dashboard shows the medians of many futures, and an analysis does not."""
    end = month_in_words(project.fishery.recorded.calendar.end)
    other = f", and not the median of the {project.replicates:,} futures" * project.horizon.is_uncertain
    return f"The months after {end} are one projection with no chance variation{other}."


def cautions_of(runs: Runs, selection: Selection) -> list[str]:
    """What is left out of a selection that fits the project, and why."""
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
    runs: Runs, selection: Selection, strategy: Strategy | None = None, within: Flags | None = None
) -> DataColumn:
    """The selection's values; of a simulated one, for another strategy or for some of its cells if these are given."""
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


def _simulated(runs: Runs, series: Simulated, strategy: Strategy | None, within: Flags | None) -> DataColumn:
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


def column_of(data: DataColumn, source: str) -> OwnColumn:
    """A column as the project keeps it."""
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

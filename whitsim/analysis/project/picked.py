"""The columns that a recipe picks, with those derived from them: when and where each value is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import product

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.analysis.project.selected import Runs, cells_of, data_of, selection_named
from whitsim.arrays import Flags, Ints
from whitsim.errors import InputError
from whitsim.model.project import Project
from whitsim.model.selections import Derived, Pick, Selection, Simulated
from whitsim.presentation.formatting import MONTH_NAMES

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
    """For each pick that is not derived."""
    return [pick.series or selection_named(project, name_of(pick)) for pick in picks if not pick.derived]


def columns_of(runs: Runs, picks: Sequence[Pick]) -> list[DataColumn]:
    """For each pick."""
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


def _of_time(runs: Runs, kind: Derived, data: DataColumn) -> DataColumn:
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
class _Place:
    cells: Flags | None = None
    cell: str = ""
    region: str = ""


def _places(runs: Runs, series: Simulated, derived: set[Derived]) -> list[_Place]:
    if not derived & {"cell", "region"}:
        return [_Place()]
    cells = runs.fishery.cells
    chosen, regions = cells_of(runs.fishery, series), cells.regions.by_row()
    if "cell" in derived:
        # A hypothetical cell is a device of the model, and not a place to compare with the others.
        real = np.flatnonzero(chosen & ~cells.hypothetical)
        places = [_Place(np.arange(len(cells)) == cell, cells.in_words(cell), regions[cell]) for cell in real]
    else:
        of_region = {name: chosen & cells.regions.rows_named([name]) for name in cells.regions.names}
        places = [_Place(each, region=name) for name, each in of_region.items() if (each & ~cells.hypothetical).any()]
    if len(places) < 2:
        what = "cell" if "cell" in derived else "region"
        raise InputError(f"it has no more than one real {what}, so there are none to compare; choose more", series.name)
    return places


def _split(
    runs: Runs, selections: list[Selection], derived: set[Derived]
) -> tuple[list[DataColumn], dict[Derived, DataColumn]]:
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
    place = "cell" if "cell" in derived else "region" if "region" in derived else ""
    each_value = (
        f"one {whole[0].step}{f' in one {place}' * bool(place)}{' under one strategy' * ('strategy' in derived)}"
    )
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

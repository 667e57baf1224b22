"""What a selection is of, in words."""

from whitsim.analysis.project.selected import cells_of, fleets_of, strategy_of, variable_of, years_of
from whitsim.errors import InputError
from whitsim.model.fishery import Fishery
from whitsim.model.project import Project
from whitsim.model.selections import OwnColumn, Selection, SeriesScope, Simulated
from whitsim.presentation.wording import counted, listed


def place_in_words(fishery: Fishery, scope: SeriesScope) -> str:
    if scope.cells and len(scope.cells) == 1:
        return fishery.cells.in_words(fishery.cells.ids.position(scope.cells[0]))
    if scope.cells:
        return f"cells {listed(scope.cells, len(scope.cells))}"
    return listed(scope.regions) if scope.regions else "all cells"


def _whose(series: Simulated) -> str:
    return " ".join(listed(names) for names in (series.sectors, series.gears, series.fleets) if names)


def suggested_name(project: Project, series: Simulated) -> str:
    """Its variable, and whatever sets it apart from the usual series."""
    years = years_of(project.fishery, series)
    parts = [
        variable_of(project, series).label_in(project.fishery) + f" under {series.strategy}" * bool(series.strategy),
        _whose(series),
        place_in_words(project.fishery, series) if series.cells or series.regions else "",
        "monthly" * (series.by == "month"),
        f"{years[0]} to {years[-1]}" * bool(series.first or series.last),
    ]
    return ", ".join(filter(None, parts))


def fault_of(project: Project, selection: Selection) -> str:
    """Why it does not fit the project; empty if it does."""
    if isinstance(selection, Simulated):
        try:
            for check in (cells_of, fleets_of, years_of):
                check(project.fishery, selection)
            variable_of(project, selection)
            strategy_of(project, selection)
        except InputError as error:
            return error.cause
    return ""


def in_words(project: Project, selection: Selection, every_strategy: bool = False) -> str:
    """Of a selection that fits the project."""
    if isinstance(selection, OwnColumn):
        rows = counted(len(selection.values), "row") + f" from {selection.source}" * bool(selection.source)
        dated = f", dated by {selection.by}" if selection.by else ""
        return f"Your own {'text' if selection.categories else 'data'}: {rows}{dated}"
    fishery, variable = project.fishery, variable_of(project, selection)
    calendar, years, cells = fishery.calendar, years_of(fishery, selection), cells_of(fishery, selection)
    if selection.by == "year" and len(years) > 1 and len(calendar.steps_in(years[-1])) < 12:
        years = years[:-1]
    strategy = "each strategy" if every_strategy else strategy_of(project, selection).name
    parts = [
        f"{variable.label_in(fishery)} as simulated under {strategy}",
        f"{selection.by}ly",
        _whose(selection),
        place_in_words(fishery, selection)
        + " but the hypothetical" * bool(variable.counted(fishery, cells).sum() < cells.sum()),
        " to ".join(dict.fromkeys(calendar.year_in_words(year) for year in (years[0], years[-1]))),
    ]
    return ", ".join(filter(None, parts))

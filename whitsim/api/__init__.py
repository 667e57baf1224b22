"""The public Python interface. `whitsim` exports all of it, and nothing else in the package is public."""

from os import PathLike
from pathlib import Path

from whitsim.api.horizon import project_of
from whitsim.api.results import Results as Results
from whitsim.files.fishery import export_fishery
from whitsim.files.project.archive import write_project
from whitsim.files.project.results import ProjectResults
from whitsim.files.source import read_project_or_example, read_source
from whitsim.files.strategy_file import read_strategy, write_strategy
from whitsim.model.building import build_fishery
from whitsim.model.fishery import Fishery
from whitsim.model.project import Project
from whitsim.model.runs import run_in
from whitsim.model.strategy import BASELINE, Strategy


def load(source: str | PathLike[str] | None = None) -> Fishery:
    """Read the fishery of a folder, workbook or project; with no source, the King George whiting baseline."""
    return read_source(None if source is None else Path(source)).fishery.recorded


def save_fishery(fishery: Fishery, path: str | PathLike[str]) -> None:
    """Write a fishery as a workbook (.xlsx) or, with no ending, as a new folder."""
    export_fishery(fishery, Path(path))


def with_boundaries(
    fishery: Fishery,
    path: str | PathLike[str],
    *,
    area: str | None = None,
    cell: str | None = None,
    layer: str | None = None,
) -> Fishery:
    """The fishery with the areas of a shapefile, GeoPackage or GeoJSON; `area` and `cell` name its columns."""
    from whitsim.files.maps import boundaries

    return build_fishery(boundaries.with_boundaries(fishery.inputs, Path(path), area, cell, layer=layer))


def load_project(path: str | PathLike[str]) -> Project:
    """Read a project file, or an example such as "example:present"."""
    return read_project_or_example(Path(path))


def save_project(project: Project, path: str | PathLike[str]) -> None:
    """Write a project file, whose name ends in .whitsim."""
    write_project(project, Path(path))


def load_strategy(path: str | PathLike[str]) -> Strategy:
    """Read a strategy file."""
    return read_strategy(Path(path))


def save_strategy(strategy: Strategy, path: str | PathLike[str]) -> None:
    """Write a strategy file."""
    write_strategy(strategy, Path(path))


def simulate(
    fishery: Fishery, strategy: Strategy | None = None, years: int | None = None, replicates: int = 1, seed: int = 1
) -> Results:
    """Run a strategy over the fishery's months and `years` more; with no strategy, the fishery unchanged.

    A project's fishery already has the project's years. With `replicates` above 1, the future years are uncertain.
    """
    if not isinstance(fishery, Fishery) or not isinstance(strategy, Strategy | None):
        raise TypeError("simulate takes a fishery from whitsim.load and a strategy from whitsim.load_strategy")
    project = project_of(fishery, years, replicates, seed)
    run = run_in(project, strategy or BASELINE)
    return Results(ProjectResults(project.adding(run.strategy) if run.strategy.rules else project, run))

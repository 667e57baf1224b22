"""Whatever a user names as the thing to work on."""

from dataclasses import replace
from pathlib import Path

from whitsim.files.fishery import read_fishery
from whitsim.files.maps.geometry import with_boundaries_checked
from whitsim.files.project.archive import PROJECT_ENDING, read_project
from whitsim.files.project.examples import EXAMPLE_PREFIX, read_example
from whitsim.model.project import Project


def is_project(source: Path | None) -> bool:
    return source is not None and source.suffix.lower() == PROJECT_ENDING and not source.is_dir()


def is_example(source: Path) -> bool:
    return str(source).startswith(EXAMPLE_PREFIX)


def read_project_or_example(source: Path) -> Project:
    return read_example(str(source).removeprefix(EXAMPLE_PREFIX)) if is_example(source) else read_project(source)


def read_source(source: Path | None) -> Project:
    """A project or `example:NAME`; or a fishery folder or workbook, or else the shipped baseline, as a project."""
    if source is None:
        return Project(read_fishery(None))
    if is_example(source):
        return read_project_or_example(source)
    project = read_project(source) if is_project(source) else Project(read_fishery(source))
    checked = with_boundaries_checked(project.fishery.recorded)
    return project if checked is project.fishery.recorded else replace(project, fishery=checked)

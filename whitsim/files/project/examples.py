"""The example projects that come with the program: a folder of plain text for each, in `projects`."""

from pathlib import Path

from whitsim.errors import InputError, within
from whitsim.files.fishery import baseline_folder
from whitsim.files.fishery.folder import read_layers
from whitsim.files.project.archive import with_analysis_parts
from whitsim.files.shipped import shipped
from whitsim.files.strategy_file import read_strategy
from whitsim.files.toml import read_toml
from whitsim.model.horizon import Horizon
from whitsim.model.project import Project
from whitsim.presentation.wording import listed
from whitsim.records import Name, Record, validated

EXAMPLE_PREFIX = "example:"
_SETTINGS_FILE = "project.toml"
_BASELINE = "baseline"


class _Example(Record):
    title: Name
    based_on: Name | None = None
    """The baseline or another example, whose fishery this one's `fishery` folder is laid over."""
    notes: str = ""
    run: Horizon = Horizon()
    simulated: dict[str, object] | None = None
    """How its observations are simulated as it is opened, which saves shipping them."""


def example_titles() -> dict[str, str]:
    """Return the examples' titles by name, in the order of the titles."""
    titles = {name: _settings(name).title for name in _names()}
    return dict(sorted(titles.items(), key=lambda pair: pair[1]))


def example_fishery_folder(name: str) -> Path:
    return shipped("projects") / name / "fishery"


def read_example(name: str) -> Project:
    if name not in _names():
        choices = listed([f"{EXAMPLE_PREFIX}{each} ({title})" for each, title in example_titles().items()])
        raise InputError(f"there is no such example; the examples are {choices}", f"{EXAMPLE_PREFIX}{name}")
    folder, example = shipped("projects") / name, _settings(name)
    strategies = [read_strategy(path) for path in sorted(folder.glob("strategies/*.toml"))]
    fishery = read_layers(_layers(name))
    if example.simulated is not None:
        from whitsim.fitting.assessment.samples import ObservationOptions, with_simulated_observations

        fishery = with_simulated_observations(fishery, validated(ObservationOptions, example.simulated))
    project = Project(fishery, strategies, example.notes.strip(), **example.run.as_written())
    return with_analysis_parts(project, folder)


def _names() -> list[str]:
    return [path.parent.name for path in shipped("projects").glob(f"*/{_SETTINGS_FILE}")]


def _settings(name: str) -> _Example:
    path = shipped("projects") / name / _SETTINGS_FILE
    values = read_toml(path)
    with within(str(path)):
        return validated(_Example, values)


def _layers(name: str) -> list[Path]:
    if name == _BASELINE:
        return [baseline_folder()]
    beneath, own = _settings(name).based_on, example_fishery_folder(name)
    return [*_layers(beneath), *[own] * own.is_dir()] if beneath else [own]

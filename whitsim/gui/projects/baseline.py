"""The fishery that new projects start from: the user's own if they have saved one, else the shipped one."""

from pathlib import Path

from whitsim.errors import InputError
from whitsim.files.fishery import read_fishery
from whitsim.files.project.archive import read_project, write_project
from whitsim.gui.home import home_folder, made
from whitsim.model.fishery import Fishery
from whitsim.model.project import Project


def own_baseline() -> Path:
    return home_folder() / "baseline.whitsim"


def read_baseline(own: Path) -> Fishery:
    return read_project(own).fishery.recorded if own.exists() else read_fishery()


def write_baseline(fishery: Fishery, own: Path) -> None:
    made(own.parent)
    write_project(Project(fishery.recorded), own)


def set_aside(own: Path) -> Path:
    """Stop using the user's baseline, keeping it as a project whose path is returned."""
    kept = own.with_name("previous baseline.whitsim")
    try:
        return own.replace(kept)
    except OSError as error:
        raise InputError(f"it cannot be moved: {(error.strerror or '').lower()}", str(own)) from None

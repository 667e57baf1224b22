"""The user's own folder, which holds their preferences, their baseline and unsaved work.

New projects start from the user's own baseline if they have saved one, and otherwise from the shipped one.
"""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

from whitsim.errors import InputError
from whitsim.files.fishery import read_fishery
from whitsim.files.project.archive import read_project, write_project
from whitsim.model.fishery import Fishery
from whitsim.model.project import Project


def home_folder() -> Path:
    """The folder is `WHITSIM_HOME` if that is set, and otherwise lies where the system keeps programs' data."""
    data = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("WHITSIM_HOME") or Path(data) / "WhitSim")


def make_folder(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"the folder cannot be made: {(error.strerror or '').lower()}", str(folder)) from None
    return folder


def preferences() -> QSettings:
    return QSettings(str(home_folder() / "preferences.ini"), QSettings.Format.IniFormat)


def own_baseline() -> Path:
    return home_folder() / "baseline.whitsim"


def read_baseline(own: Path) -> Fishery:
    return read_project(own).fishery.recorded if own.exists() else read_fishery()


def write_baseline(fishery: Fishery, own: Path) -> None:
    make_folder(own.parent)
    write_project(Project(fishery.recorded), own)


def set_baseline_aside(own: Path) -> Path:
    """Stop using the user's baseline, keeping it as a project whose path is returned."""
    kept = own.with_name("previous baseline.whitsim")
    try:
        return own.replace(kept)
    except OSError as error:
        raise InputError(f"it cannot be moved: {(error.strerror or '').lower()}", str(own)) from None

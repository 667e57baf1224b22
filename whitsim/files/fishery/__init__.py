"""A fishery on disk: a folder of tables, or one workbook with a sheet for each."""

from pathlib import Path

from whitsim.errors import InputError
from whitsim.files.fishery.folder import SETTINGS_FILE, read_folder, write_folder
from whitsim.files.fishery.workbook import read_workbook, write_workbook
from whitsim.files.saving import replacing
from whitsim.files.shipped import shipped
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import Inputs
from whitsim.reading import WORKBOOK_ENDINGS


def baseline_folder() -> Path:
    return shipped("resources") / "baseline"


def read_fishery(source: Path | None = None) -> Fishery:
    """Read a folder, its `fishery.toml` or a workbook; or with no source, the shipped baseline."""
    source = source or baseline_folder()
    if source.is_dir():
        return read_folder(source)
    if not source.exists():
        raise InputError("there is no such folder or file", str(source))
    if source.name.lower() == SETTINGS_FILE:
        return read_folder(source.parent)
    if source.suffix.lower() in WORKBOOK_ENDINGS:
        return read_workbook(source)
    raise InputError("this is not a fishery; give a fishery folder, a fishery workbook or a project", str(source))


def write_fishery(inputs: Inputs, path: Path) -> None:
    """Write a workbook if the path ends in .xlsx, and otherwise a folder."""
    is_workbook = path.suffix.lower() == ".xlsx"
    if not is_workbook and path.suffix.lower() in (*WORKBOOK_ENDINGS, ".csv", ".toml", ".whitsim"):
        raise InputError("end the name in .xlsx for a workbook, or give it no ending for a folder", str(path))
    with replacing(path) as draft:
        (write_workbook if is_workbook else write_folder)(inputs, draft)


def export_fishery(fishery: Fishery, path: Path) -> None:
    """Write as `write_fishery` does, but never into a folder whose other tables would be read as part of it."""
    if path.is_dir() and any(path.iterdir()):
        raise InputError("it exists already; choose a new name, so that nothing is lost", str(path))
    write_fishery(fishery.inputs, path)

"""A fishery as `fishery.toml` and a CSV file for each table.

A shipped fishery may be stored as its differences from another, so that what they share is kept once.
"""

import shutil
import tempfile
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain
from pathlib import Path

from whitsim.errors import InputError, unknown, within
from whitsim.files.collecting import collector_paused
from whitsim.files.fishery.rows import (
    OPTIONAL_TABLES,
    RARE_TABLES,
    Assembly,
    as_cells,
    settings_to_write,
    tables_to_write,
)
from whitsim.files.saving import replacing, write_csv
from whitsim.files.toml import read_toml, toml_text
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import TABLES, Inputs, Settings
from whitsim.reading import WORKBOOK_ENDINGS, read_grid, read_text
from whitsim.records import validated

SETTINGS_FILE = "fishery.toml"
AREAS_FILE = "areas.geojson"
_IN_SETTINGS = "size_limits"
_CSV_TABLES = [name for name in TABLES if name != _IN_SETTINGS]
_CHANGED = ".changed.csv"
_Groups = dict[bytes, list[bytes]]
"""A table's lines by their first value. The header is the first group."""


@collector_paused()
def read_folder(folder: Path) -> Fishery:
    try:
        files = {path.name.lower(): path for path in sorted(folder.iterdir())}
    except OSError as error:
        raise InputError(f"the folder cannot be read: {(error.strerror or '').lower()}", str(folder)) from None
    if SETTINGS_FILE not in files:
        raise InputError(f"this is not a fishery folder: it has no {SETTINGS_FILE}", str(folder))
    assembly = _read_settings(files[SETTINGS_FILE])
    # Spreadsheets and macOS leave files of their own, whose names begin with a dot or a tilde.
    tables = [path for name, path in files.items() if name[0] not in ".~" and _looks_like_a_table(path)]
    for name in _CSV_TABLES:
        if path := files.get(f"{name}.csv"):
            assembly.add_table(name, read_grid(path))
        elif other := next((path for path in tables if path.name.lower().partition(".")[0] == name), None):
            if name not in RARE_TABLES:
                raise InputError(f"save this table as {name}.csv", str(other))
            assembly.note_unread(other.name, f"to use it, save it as {name}.csv", seems_meant=True)
        elif name not in OPTIONAL_TABLES:
            raise InputError(f"the fishery folder has no {name}.csv", str(folder))
    assembly.check_names({path.stem.lower(): str(path) for path in tables}, "table")
    return assembly.fishery(read_text(files[AREAS_FILE]) if AREAS_FILE in files else "")


def _looks_like_a_table(path: Path) -> bool:
    """A text file does so only if it has a table's name, since most are notes."""
    ending, is_named = path.suffix.lower(), path.name.lower().partition(".")[0] in TABLES
    return ending in (".csv", ".tsv", ".numbers", *WORKBOOK_ENDINGS) or (ending in (".txt", "") and is_named)


def _read_settings(path: Path) -> Assembly:
    values = read_toml(path)
    with within(str(path)):
        known = ["format", *Settings.file_keys(), _IN_SETTINGS]
        for key in values:
            if key not in known:
                raise InputError(unknown("key", key, known))
        limits = values.pop(_IN_SETTINGS, [])
        if not isinstance(limits, list):
            raise InputError("begin each limit with a line [[size_limits]], in double brackets", _IN_SETTINGS)
        for key in (key for entry in limits if isinstance(entry, dict) for key in entry if key in known):
            raise InputError("move this line above the first [[size_limits]], or it is read as part of a limit", key)
        assembly = Assembly(validated(Settings, values), str(path))
    assembly.add_entries(_IN_SETTINGS, limits)
    return assembly


def write_folder(inputs: Inputs, folder: Path) -> None:
    folder.mkdir()
    values = settings_to_write(inputs.settings) | {_IN_SETTINGS: [row.as_written() for row in inputs.size_limits]}
    write_settings(values, folder / SETTINGS_FILE)
    for name in tables_to_write(inputs):
        if name != _IN_SETTINGS:
            write_csv(folder / f"{name}.csv", *as_cells(name, inputs.rows(name)))
    if inputs.areas:
        (folder / AREAS_FILE).write_text(inputs.areas, encoding="utf-8", newline="\n")


def write_settings(values: Mapping[str, object], path: Path) -> None:
    path.write_text(toml_text(values, _IN_SETTINGS), encoding="utf-8", newline="\n")


def read_layers(folders: Sequence[Path]) -> Fishery:
    """The first is a whole fishery folder."""
    if len(folders) == 1:
        return read_folder(folders[0])
    with tempfile.TemporaryDirectory() as scratch:
        for path in (path for folder in folders for path in sorted(folder.iterdir()) if path.is_file()):
            whole = Path(scratch, path.name.replace(_CHANGED, ".csv"))
            if path.name.endswith(_CHANGED):
                whole.write_bytes(_joined(_groups(whole) | _groups(path)))
            elif path.name == SETTINGS_FILE and whole.exists():
                write_settings(read_toml(whole) | read_toml(path), whole)
            else:
                shutil.copyfile(path, whole)
        return read_folder(Path(scratch))


def write_layer(inputs: Inputs, folder: Path, beneath: Path) -> None:
    """Make `folder` hold just what differs from the whole fishery folder `beneath`, whose every table they have."""
    with replacing(folder) as draft:
        write_folder(inputs, draft)
        for path in [each for each in draft.iterdir() if (beneath / each.name).exists()]:
            _keep_differences(path, beneath / path.name)
        written = {path.name for path in draft.iterdir()}
    for path in [each for each in folder.iterdir() if each.name not in written]:
        path.unlink()


def _keep_differences(path: Path, beneath: Path) -> None:
    if path.read_bytes().splitlines() == beneath.read_bytes().splitlines():
        path.unlink()
    elif path.name == SETTINGS_FILE:
        settings = read_toml(beneath)
        write_settings({key: value for key, value in read_toml(path).items() if value != settings.get(key)}, path)
    elif path.suffix == ".csv":
        new, old = _groups(path), _groups(beneath)
        changed = {key: lines for at, (key, lines) in enumerate(new.items()) if at == 0 or lines != old.get(key)}
        if len(changed) < len(new) and _joined(old | changed) == path.read_bytes():
            path.with_suffix(_CHANGED).write_bytes(_joined(changed))
            path.unlink()


def _groups(path: Path) -> _Groups:
    groups = defaultdict(list)
    for line in path.read_bytes().splitlines():
        groups[line.partition(b",")[0]].append(line)
    return groups


def _joined(groups: _Groups) -> bytes:
    return b"\n".join(chain.from_iterable(groups.values())) + b"\n"

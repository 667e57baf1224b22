"""A shipped fishery stored as its differences from another, so that what they share is kept once.

A layer's settings replace those beneath it key by key. The rows of `NAME.changed.csv` replace those of `NAME.csv` that
begin with the same value, such as a month or a cohort, or else follow them. Any other file replaces the one beneath.
"""

import shutil
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

from whitsim.files.fishery.folder import SETTINGS_FILE, read_folder, write_folder, write_settings
from whitsim.files.saving import replacing
from whitsim.files.toml import read_toml
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import Inputs

_CHANGED = ".changed.csv"
_Groups = dict[bytes, list[bytes]]
"""A table's lines by their first value. The header is the first group."""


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

"""The project file: a zip of plain parts. Nothing in it is pickled or executed."""

import json
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from whitsim.errors import InputError, unknown, within
from whitsim.evaluation.tables import RESULT_TABLES
from whitsim.files.fishery.folder import read_folder, write_folder
from whitsim.files.saving import replacing, write_csv
from whitsim.files.strategy_file import read_strategy, strategy_text
from whitsim.files.toml import check_format
from whitsim.model.horizon import Horizon
from whitsim.model.indicators import Indicator
from whitsim.model.outcome import simulate
from whitsim.model.project import Project
from whitsim.model.selections import OwnColumn, Recipe, Selection, Simulated
from whitsim.reading import read_bytes, read_text
from whitsim.reading.grid import MEGABYTE, MOST_FILE_BYTES, MOST_UNPACKED_BYTES, plain_lines
from whitsim.records import Record, Whole, validated
from whitsim.version import __version__

PROJECT_ENDING = ".whitsim"
PROJECT_FORMAT = 1
MOST_STRATEGIES = 1_000
_MANIFEST, _NOTES = "manifest.json", "notes.txt"
_FISHERY, _BEFORE_EDITS, _STRATEGIES, _RESULTS = "fishery", "before_edits", "strategies", "results"
_NOT_A_PROJECT = "this is not a WhitSim project"
_KINDS: dict[str, type[Simulated] | type[OwnColumn]] = {"simulated": Simulated, "column": OwnColumn}


class _Manifest(Record):
    application: str
    format: Whole
    version: str
    strategies: Annotated[Whole, Field(ge=0, le=MOST_STRATEGIES)]
    """How many there are: `strategies/1.toml` and so on."""
    chosen: Annotated[Whole, Field(ge=1)] | None = None
    overlaid: tuple[str, ...] = ()
    run: Horizon = Horizon()


def check_project_name(path: Path) -> None:
    if path.suffix.lower() != PROJECT_ENDING:
        raise InputError(f"a project's name must end in {PROJECT_ENDING}", str(path))


def write_project(project: Project, path: Path, *, with_results: bool = True) -> None:
    """Results are a record for the user, and are never read back."""
    check_project_name(path)
    if len(project.strategies) > MOST_STRATEGIES:
        raise InputError(f"a project can hold at most {MOST_STRATEGIES:,} strategies", str(path))
    with replacing(path) as draft, tempfile.TemporaryDirectory() as scratch:
        parts = Path(scratch)
        _write_parts(project, parts)
        if with_results:
            _write_results(project, parts / _RESULTS)
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
            for part in sorted(each for each in parts.rglob("*") if each.is_file()):
                archive.write(part, part.relative_to(parts).as_posix())


def _write_parts(project: Project, parts: Path) -> None:
    manifest = _Manifest(
        application="WhitSim",
        format=PROJECT_FORMAT,
        version=__version__,
        strategies=len(project.strategies),
        chosen=None if project.chosen is None else project.chosen + 1,
        overlaid=tuple(sorted(project.overlaid)),
        run=project.horizon,
    )
    (parts / _MANIFEST).write_text(json.dumps(manifest.as_written(), indent=2), encoding="utf-8")
    (parts / _NOTES).write_text(project.notes, encoding="utf-8")
    write_folder(project.fishery.inputs, parts / _FISHERY)
    if project.before_edits:
        write_folder(project.before_edits.inputs, parts / _BEFORE_EDITS)
    (parts / _STRATEGIES).mkdir()
    for number, strategy in enumerate(project.strategies, 1):
        (parts / _STRATEGIES / f"{number}.toml").write_text(strategy_text(strategy), encoding="utf-8")
    write_analysis_parts(project, parts)


def _write_results(project: Project, folder: Path) -> None:
    folder.mkdir()
    try:
        outcome = simulate(project.fishery, project.current)
    except InputError:
        # As under a steepness that is too low. The work must still be saved.
        return
    for name in ("summary", "monthly", "eggs"):
        columns = RESULT_TABLES[name][1](outcome)
        write_csv(folder / f"{name}.csv", list(columns), zip(*columns.values(), strict=True))


def read_project(path: Path) -> Project:
    with tempfile.TemporaryDirectory() as scratch:
        parts = Path(scratch)
        _unpack(path, parts)
        try:
            return _read_parts(parts)
        except InputError as error:
            inner = error.place.removeprefix(scratch).lstrip("/\\, ").replace("\\", "/")
            raise InputError(error.cause, inner).within(str(path)) from None


def _unpack(path: Path, parts: Path) -> None:
    """Unpack the parts that are read. The sizes that a zip declares are binding: it gives no more than those."""
    content = read_bytes(path)
    if not content.startswith(b"PK"):
        raise InputError(_NOT_A_PROJECT if content else "the file is empty", str(path))
    try:
        with zipfile.ZipFile(path) as archive:
            if _MANIFEST not in archive.namelist():
                raise InputError(f"{_NOT_A_PROJECT}: it has no {_MANIFEST}", str(path))
            members = archive.infolist()
            if sum(each.file_size for each in members) > MOST_UNPACKED_BYTES or len(members) > 2 * MOST_STRATEGIES:
                limit = f"{MOST_UNPACKED_BYTES // MEGABYTE} MB or {2 * MOST_STRATEGIES:,} parts"
                raise InputError(f"it would unpack to more than the limit of {limit}", str(path))
            archive.extractall(parts, [each for each in members if not each.filename.startswith(_RESULTS)])
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError):
        raise InputError("the file is damaged or cut short, as by a copy that did not finish", str(path)) from None
    except OSError as error:
        raise InputError(f"it cannot be unpacked: {(error.strerror or str(error)).lower()}", str(path)) from None


def _read_parts(parts: Path) -> Project:
    manifest = _read_manifest(parts / _MANIFEST)
    strategies = [read_strategy(parts / _STRATEGIES / f"{number}.toml") for number in range(1, manifest.strategies + 1)]
    if manifest.chosen and manifest.chosen > len(strategies):
        raise InputError(f"there is no strategy {manifest.chosen}", f"{_MANIFEST}, chosen")
    # Not `read_text`, which refuses the control characters that come with text pasted from a PDF or from Word.
    notes = plain_lines(read_bytes(parts / _NOTES).decode(errors="replace"))
    project = Project(read_folder(parts / _FISHERY), strategies, notes, **manifest.run.as_written())
    return replace(
        with_analysis_parts(project, parts),
        before_edits=read_folder(parts / _BEFORE_EDITS) if (parts / _BEFORE_EDITS).is_dir() else None,
        chosen=manifest.chosen and manifest.chosen - 1,
        overlaid=frozenset(manifest.overlaid),
    )


def _read_manifest(path: Path) -> _Manifest:
    try:
        values: Any = json.loads(read_text(path))
    except (ValueError, RecursionError):
        values = None
    if not isinstance(values, dict) or values.get("application") != "WhitSim":
        raise InputError(_NOT_A_PROJECT)
    check_format(values.get("format"), "", PROJECT_FORMAT)
    with within(_MANIFEST):
        return validated(_Manifest, values)


def _selection(entry: Any) -> Selection:
    kind = entry.get("kind", "simulated") if isinstance(entry, dict) else "simulated"
    if not isinstance(kind, str) or kind not in _KINDS:
        raise InputError(unknown("kind", kind, _KINDS))
    return validated(Simulated, entry) if kind == "simulated" else validated(OwnColumn, entry)


_PARTS: dict[str, Callable[[Any], Record]] = {
    "indicators": lambda entry: validated(Indicator, entry),
    "selections": _selection,
    "analyses": lambda entry: validated(Recipe, entry),
}
"""Each is a field of the project, and is stored as a list in a JSON file of its name."""


def _text(records: Sequence[Record]) -> str:
    return "[\n" + ",\n".join(json.dumps(each.as_written(), ensure_ascii=False) for each in records) + "\n]\n"


def check_storable(selections: Sequence[Selection]) -> None:
    """Refuse more data than a project could be opened with again."""
    most = MOST_FILE_BYTES // 2
    if len(_text(selections).encode()) > most:
        raise InputError(f"a project can keep {most // MEGABYTE} MB of your own columns; choose fewer, or remove some")


def write_analysis_parts(project: Project, parts: Path) -> None:
    for name in _PARTS:
        if records := getattr(project, name):
            (parts / f"{name}.json").write_text(_text(records), encoding="utf-8")


def with_analysis_parts(project: Project, parts: Path) -> Project:
    for name, read in _PARTS.items():
        if (path := parts / f"{name}.json").is_file():
            text = read_text(path)
            with within(path.name):
                fields: dict[str, Any] = {name: _entries(text, read)}
                project = replace(project, **fields)
    return project


def _entries(text: str, read: Callable[[Any], Record]) -> list[Record]:
    try:
        entries = json.loads(text)
    except (ValueError, RecursionError):
        entries = None
    if not isinstance(entries, list):
        raise InputError("it must be a list, written in JSON")
    records = []
    for number, entry in enumerate(entries, 1):
        with within(f"entry {number}"):
            records.append(read(entry))
    return records

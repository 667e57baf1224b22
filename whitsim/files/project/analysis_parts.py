"""The parts of a project file that hold its indicators, data selections and reported analyses."""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from whitsim.errors import InputError, unknown, within
from whitsim.files.tables import read_text
from whitsim.files.tables.limits import MEGABYTE, MOST_FILE_BYTES
from whitsim.model.indicators import Indicator
from whitsim.model.project import Project
from whitsim.model.recipes import Recipe
from whitsim.model.selections import OwnColumn, Selection, Simulated
from whitsim.records import Record, validated

_KINDS: dict[str, type[Simulated] | type[OwnColumn]] = {"simulated": Simulated, "column": OwnColumn}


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

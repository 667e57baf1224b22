"""Raw logbook rows and aged fish, into a fishery."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from whitsim.api.analysis import Analysis
from whitsim.api.tables import AnyTable, grid_of
from whitsim.model.fishery import Fishery

_Names = Mapping[str, Mapping[Any, Any]] | str | PathLike[str] | None


def with_logbook(
    fishery: Fishery,
    logbook: AnyTable,
    *,
    columns: Mapping[str, str] | None = None,
    names: _Names = None,
    unit: str | None = None,
    replace: str = "covered",
    duplicates: str = "keep",
    untargeted: str | Sequence[str] = (),
    own_target: str | None = None,
) -> tuple[Fishery, Analysis]:
    """The fishery with a logbook's effort and catch, and a summary of what was read, left out and replaced.

    `columns` gives the heading of any part that is not guessed: date, year, area, cell, gear, target, sector, days, kg.
    `names` maps words, as `{"gear": {"HL": "handline"}}`, or is a file that does. `untargeted` lists the gears whose
    untargeted days are worked out from their catch.
    """
    gears = [untargeted] if isinstance(untargeted, str) else list(untargeted)
    options = {"replace": replace, "duplicates": duplicates, "untargeted": gears, "own_target": own_target}
    return _imported("logbook", fishery, logbook, columns, names, unit, options)


def with_aged_fish(
    fishery: Fishery,
    fish: AnyTable,
    *,
    columns: Mapping[str, str] | None = None,
    names: _Names = None,
    unit: str | None = None,
    replace: str = "covered",
    duplicates: str = "keep",
    unsexed: str = "drop",
) -> tuple[Fishery, Analysis]:
    """The fishery with these age samples, and a summary. The parts are date, year, area, cell, sex, age and count."""
    options = {"replace": replace, "duplicates": duplicates, "unsexed": unsexed}
    return _imported("ages", fishery, fish, columns, names, unit, options)


def _imported(
    kind: str,
    fishery: Fishery,
    table: AnyTable,
    columns: Mapping[str, str] | None,
    names: _Names,
    unit: str | None,
    options: Mapping[str, object],
) -> tuple[Fishery, Analysis]:
    from whitsim.files.observations.logbooks import imported, read_mappings

    if not isinstance(fishery, Fishery):
        raise TypeError("the first argument is a fishery from whitsim.load")
    mappings = read_mappings(Path(names)) if isinstance(names, str | PathLike) else names or {}
    done = imported(kind, fishery, grid_of(table, "the table"), columns, mappings, unit, options)
    return done.checked(), Analysis(done.finding)

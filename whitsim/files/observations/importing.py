"""From a file of raw rows to a fishery, for the window, the commands and Python alike."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from whitsim.files.collecting import collector_paused
from whitsim.files.maps.areas import read_areas
from whitsim.files.observations.logbooks import AGED_FISH, LOGBOOK, columns_for, open_table, raw_rows
from whitsim.files.tables import Grid
from whitsim.model.editing.importing.aged_fish import AgedFishOptions, imported_fish
from whitsim.model.editing.importing.ledger import Imported
from whitsim.model.editing.importing.logbook import LogbookOptions, imported_logbook
from whitsim.model.editing.importing.matching import Mappings
from whitsim.model.editing.importing.raw import Raw
from whitsim.model.fishery import Fishery
from whitsim.records import validated

FORMS = {"logbook": LOGBOOK, "ages": AGED_FISH}
_SCHEMATIC = "The fishery's map is schematic. Check the cell that each area is taken to be in, among the names."


@collector_paused()
def imported(
    kind: str,
    fishery: Fishery,
    source: Path | Grid,
    columns: Mapping[str, str] | None,
    mappings: Mappings,
    unit: str | None,
    options: Mapping[str, object],
) -> Imported:
    form = FORMS[kind]
    table = open_table(source, form)
    raw = raw_rows(table, form, columns_for(table, form, columns), fishery, unit)
    return summed_into(kind, fishery, raw, mappings, options)


def summed_into(
    kind: str,
    fishery: Fishery,
    raw: Raw,
    mappings: Mappings,
    options: Mapping[str, object],
    progress: Callable[[float], None] = lambda _: None,
) -> Imported:
    drawn = read_areas(fishery.inputs.areas, fishery.cells.ids) if fishery.inputs.areas and "area" in raw.words else []
    areas = [(area.name, area.cell) for area in drawn if area.name]
    if any(area.schematic for area in drawn):
        raw = replace(raw, notes=[*raw.notes, _SCHEMATIC])
    if kind == "logbook":
        return imported_logbook(fishery, raw, areas, mappings, validated(LogbookOptions, options), progress)
    return imported_fish(fishery, raw, areas, mappings, validated(AgedFishOptions, options), progress)

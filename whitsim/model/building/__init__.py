"""Checks a fishery's tables against one another and lays them out as a `Fishery`."""

from collections.abc import Iterable
from dataclasses import replace

from whitsim.model.building.covariance import build_covariance
from whitsim.model.building.doubts import doubts
from whitsim.model.building.fleets import build_fleets
from whitsim.model.building.movement import build_movement
from whitsim.model.building.observed import build_observed
from whitsim.model.building.stock import build_growth, build_recruits, build_size_limits
from whitsim.model.calendar import Calendar, parse_month
from whitsim.model.fishery import Ages, Cells, Fishery
from whitsim.model.inputs import MOST_CELLS, MOST_YEARS, CellRow, Inputs, Settings, TableError
from whitsim.model.names import Names, folded, refuse_repeats
from whitsim.model.provenance import INPUT_NAMES


def build_fishery(inputs: Inputs, notes: Iterable[str] = ()) -> Fishery:
    """Raises a `TableError` for the first fault found."""
    for table in ("cells", "growth", "fleets", "recruitment", "size_limits"):
        if not inputs.rows(table):
            raise TableError("at least one entry is needed", table)
    if inputs.settings.plus_age <= inputs.settings.recruit_age:
        raise TableError("must be more than recruit_age; both are in months", "settings", key="plus_age")
    Names("input", INPUT_NAMES).positions([row.input for row in inputs.provenance], "provenance", "input")
    calendar = _build_calendar(inputs.settings)
    ages = Ages.of(inputs.settings, calendar)
    cells = _build_cells(inputs.cells)
    fleets, effort = build_fleets(inputs, calendar, cells)
    first_cohort, recruits = build_recruits(inputs.recruitment, cells)
    size_limits = build_size_limits(inputs.size_limits, calendar, cells)
    for array in (effort, recruits, size_limits, fleets.catchability):
        array.flags.writeable = False
    fishery = Fishery(
        inputs=inputs,
        calendar=calendar,
        cells=cells,
        fleets=fleets,
        ages=ages,
        growth=build_growth(inputs.growth, cells, ages),
        size_limits=size_limits,
        effort=effort,
        first_cohort=first_cohort,
        recruits=recruits,
        movement=build_movement(inputs, calendar, cells, ages),
        observed=build_observed(inputs, calendar, cells, fleets),
        notes=(),
    )
    return replace(fishery, notes=(*notes, *doubts(fishery)), covariance=build_covariance(fishery))


def _build_calendar(settings: Settings) -> Calendar:
    calendar = Calendar(parse_month(settings.start), parse_month(settings.end))
    if not 12 <= calendar.steps <= 12 * MOST_YEARS:
        cause = f"the run from {settings.start} to {settings.end} must last from 12 months to {MOST_YEARS:,} years"
        raise TableError(cause, "settings", key="end")
    return calendar


def _build_cells(rows: tuple[CellRow, ...]) -> Cells:
    if len(rows) > MOST_CELLS:
        raise TableError(f"{len(rows):,} cells is more than the limit of {MOST_CELLS:,}", "cells")
    refuse_repeats((folded(row.cell) for row in rows), "cells", "cell")
    return Cells.of(rows)

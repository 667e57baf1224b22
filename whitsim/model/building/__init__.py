"""Checks a fishery's tables against one another and lays them out as a `Fishery`."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from whitsim.model.building.diagnostics import likely_mistakes, remarks
from whitsim.model.building.fishing import build_fleets, build_known_catches, build_observed, monthly_effort
from whitsim.model.building.stock import (
    build_covariance,
    build_curves,
    build_deviations,
    build_growth,
    build_movement,
    build_recruits,
    build_size_limits,
    growth_by_region_and_sex,
)
from whitsim.model.calendar import Calendar, parse_month
from whitsim.model.conditioning import conditioned
from whitsim.model.fishery import Ages, Cells, Fishery
from whitsim.model.histories import SET_ASIDE, with_histories
from whitsim.model.inputs import MOST_CELLS, MOST_YEARS, REQUIRED_TABLES, Inputs, Settings, TableError
from whitsim.model.names import Names, folded, refuse_repeats, rows_from
from whitsim.model.provenance import INPUT_NAMES


def build_fishery(inputs: Inputs, notes: Iterable[str] = (), warnings: Iterable[str] = ()) -> Fishery:
    """Check the inputs and lay them out as a fishery. The first fault found raises a `TableError`."""
    for table in REQUIRED_TABLES:
        if not inputs.rows(table):
            raise TableError("at least one entry is needed", table)
    if inputs.settings.plus_age <= inputs.settings.recruit_age:
        raise TableError("must be more than recruit_age; both are in months", "settings", key="plus_age")
    Names("input", INPUT_NAMES).positions([row.input for row in inputs.provenance], "provenance", "input")
    calendar = _build_calendar(inputs.settings)
    ages = Ages.of(inputs.settings, calendar)
    cells = _build_cells(inputs)
    effort_rows, sources = monthly_effort(inputs.effort, calendar)
    inputs = replace(inputs, effort=effort_rows, growth=growth_by_region_and_sex(inputs.growth, cells, ages))
    with rows_from("effort", sources):
        fleets, effort = build_fleets(inputs, calendar, cells)
    if cells.unfished_recruits is None:
        first_cohort, recruits = build_recruits(inputs.recruitment, cells)
        deviations = np.zeros_like(recruits)
    else:
        first_cohort, recruits, deviations = build_deviations(inputs.recruitment, cells, ages)
    fishery = Fishery(
        inputs=inputs,
        calendar=calendar,
        cells=cells,
        fleets=fleets,
        ages=ages,
        growth=build_growth(inputs.growth, cells),
        curves=build_curves(inputs, calendar, fleets),
        size_limits=build_size_limits(inputs.size_limits, calendar, cells),
        listed_effort=effort,
        known_catches=None,
        effort=effort,
        starting_effort=effort[:12],
        first_cohort=first_cohort,
        recruits=recruits,
        deviations=deviations,
        movement=build_movement(inputs, calendar, cells, ages),
        observed=build_observed(inputs, calendar, cells, fleets),
        notes=(),
    )
    fishery = conditioned(replace(fishery, known_catches=build_known_catches(fishery)))
    for array in (effort, fishery.effort, fishery.recruits, fishery.size_limits, fleets.catchability):
        array.flags.writeable = False
    fishery = with_histories(fishery)
    set_aside = [SET_ASIDE] if inputs.histories and not fishery.histories else []
    warnings = (*set_aside, *warnings, *likely_mistakes(fishery))
    notes = (*warnings, *notes, *remarks(fishery))
    return replace(fishery, notes=notes, warnings=warnings, covariance=build_covariance(fishery))


def _build_calendar(settings: Settings) -> Calendar:
    calendar = Calendar(parse_month(settings.start), parse_month(settings.end))
    if not 12 <= calendar.steps <= 12 * MOST_YEARS:
        cause = f"the run from {settings.start} to {settings.end} must last from 12 months to {MOST_YEARS:,} years"
        raise TableError(cause, "settings", key="end")
    return calendar


def _build_cells(inputs: Inputs) -> Cells:
    rows = inputs.cells
    if len(rows) > MOST_CELLS:
        raise TableError(f"{len(rows):,} cells is more than the limit of {MOST_CELLS:,}", "cells")
    refuse_repeats((folded(row.cell) for row in rows), "cells", "cell")
    has_fecundity = "fecundity" in {row.quantity for row in inputs.curves} | {row.quantity for row in inputs.schedules}
    return Cells.of(rows, needs_egg_line=inputs.settings.spawning_output == "eggs" and not has_fecundity)

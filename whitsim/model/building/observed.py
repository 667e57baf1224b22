"""Observed catches and ages, from their tables."""

import numpy as np

from whitsim.arrays import Floats
from whitsim.model.calendar import Calendar
from whitsim.model.fishery import SEXES, Cells, Fleets, Observed
from whitsim.model.inputs import AgeSampleRow, CatchRow, Inputs
from whitsim.model.names import refuse_repeats, rows_from, steps_and_cells


def build_observed(inputs: Inputs, calendar: Calendar, cells: Cells, fleets: Fleets) -> Observed:
    placed = [index for index, row in enumerate(inputs.age_samples) if row.is_placed]
    with rows_from("age_samples", placed):
        counts = _age_counts([inputs.age_samples[index] for index in placed], calendar, cells) if placed else None
    return Observed(_catch(inputs.catch, calendar, cells, fleets) if inputs.catch else None, counts)


def _catch(rows: tuple[CatchRow, ...], calendar: Calendar, cells: Cells, fleets: Fleets) -> Floats:
    meant = {name: fleets.meant_by(name) for name in {row.fleet for row in rows}}
    places = (
        *steps_and_cells(rows, calendar, cells.ids, "catch"),
        fleets.names.positions([meant[row.fleet] for row in rows], "catch", "fleet"),
    )
    catch = np.full((calendar.steps, len(cells), len(fleets)), np.nan)
    refuse_repeats(np.ravel_multi_index(places, catch.shape).tolist(), "catch", "month, cell and fleet")
    catch[places] = [row.catch_t for row in rows]
    return catch


def _age_counts(rows: list[AgeSampleRow], calendar: Calendar, cells: Cells) -> Floats:
    """Rows that repeat are separate samples, and add."""
    ages = np.array([row.age for row in rows])
    sexes = np.array([SEXES.index(row.sex) for row in rows])
    places = *steps_and_cells(rows, calendar, cells.ids, "age_samples"), sexes, ages
    counts = np.zeros((calendar.steps, len(cells), len(SEXES), ages.max() + 1))
    np.add.at(counts, places, [row.count for row in rows])
    return counts

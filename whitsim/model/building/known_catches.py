"""The catches that must be landed, from the removals table and from observed catches that have no effort."""

import numpy as np

from whitsim.arrays import Flags
from whitsim.errors import InputError
from whitsim.model.calendar import iso_month
from whitsim.model.engine.harvest import catchability
from whitsim.model.fishery import Fishery, KnownCatches
from whitsim.model.inputs import RemovalRow, TableError
from whitsim.model.names import folded, steps_of

SURVEY = "survey"


def build_known_catches(fishery: Fishery) -> KnownCatches | None:
    """None of them has been landed yet: `conditioning` finds the effort that does so."""
    rows = list(fishery.inputs.removals)
    if not rows and fishery.observed.catch_t is None:
        return None
    row_of, pattern = np.full(fishery.effort.shape, -1), fishery.listed_effort.copy()
    per_effort = catchability(fishery, range(fishery.calendar.steps))
    for index, row in enumerate(rows):
        steps = steps_of(row.month, row.year, fishery.calendar, "removals", index)
        try:
            scope = np.ix_(np.array(steps), *map(np.flatnonzero, _cells_and_fleets(row, fishery)))
        except InputError as error:
            raise TableError(error.cause, "removals", index, error.place) from None
        if (earlier := row_of[scope].max()) >= 0:
            cause = f"this overlaps the earlier row for {removal_in_words(rows[earlier], fishery)}"
            raise TableError(f"{cause}; each month, cell and fleet can be in one row only", "removals", index)
        row_of[scope] = index
        if not pattern[scope].any():
            pattern[scope] = 1
        if row.catch_t and not (pattern[scope] * per_effort[scope]).any():
            cause = "no effort could land this: catchability or month selectivity is 0 wherever it would be fished"
            raise TableError(cause, "removals", index)
    if fishery.observed.catch_t is not None:
        for step, cell, fleet in np.argwhere(_without_effort(fishery) & (row_of < 0) & (per_effort > 0)).tolist():
            row_of[step, cell, fleet], pattern[step, cell, fleet] = len(rows), 1
            rows.append(
                RemovalRow(
                    month=iso_month(fishery.calendar.start + step),
                    cell=fishery.cells.ids.names[cell],
                    fleet=fishery.fleets.names.names[fleet],
                    catch_t=float(fishery.observed.catch_t[step, cell, fleet]),
                )
            )
    return KnownCatches(tuple(rows), row_of, pattern, np.zeros(len(rows))) if rows else None


def removal_in_words(row: RemovalRow, fishery: Fishery) -> str:
    """As "net in cell 1, 2015-05"."""
    whose = " ".join(filter(None, [row.sector, row.fleet])) or "all fleets"
    where = f" in cell {row.cell}" if row.cell is not None else f" in {row.region}" if row.region else ""
    return f"{whose}{where}, {row.month if row.year is None else fishery.calendar.year_in_words(row.year)}"


def _cells_and_fleets(row: RemovalRow, fishery: Fishery) -> tuple[Flags, Flags]:
    cells, fleets = fishery.cells, fishery.fleets
    chosen_cells = cells.ids.rows_named(None if row.cell is None else [row.cell], "cell")
    chosen_cells &= cells.regions.rows_named([row.region] if row.region else None, "region")
    chosen_fleets = fleets.names.rows_named([fleets.meant_by(row.fleet)] if row.fleet else None, "fleet")
    chosen_fleets &= fleets.sectors.rows_named([row.sector] if row.sector else None, "sector")
    if not (row.fleet or row.sector):
        chosen_fleets &= np.array([folded(sector) != SURVEY for sector in fleets.sectors.by_row()])
    if not chosen_cells.any():
        raise InputError(f"cell {row.cell} is not in the region {row.region!r}", "region")
    if not chosen_fleets.any():
        cause = (
            f"the fleet {row.fleet!r} is not in the sector {row.sector!r}" if row.fleet else "every fleet is a survey"
        )
        raise InputError(cause, "sector")
    return chosen_cells, chosen_fleets


def _without_effort(fishery: Fishery) -> Flags:
    """The observed catches of a fleet in a fishing year for which it has no effort at all [step, cell, fleet].

    A gear's effort without a target stands for that of its fleets.
    """
    assert fishery.observed.catch_t is not None
    fleets, yearly = fishery.fleets, fishery.calendar.sum_by_year(fishery.listed_effort.sum(axis=1))
    untargeted = np.arange(len(fleets)) >= len(fishery.inputs.fleets)
    untargeted[[fleets.names.position(name) for name in fleets.aliases.values()]] = True
    stands_for = np.eye(len(fleets)) + untargeted[:, None] * (fleets.gears.of_row[:, None] == fleets.gears.of_row)
    idle = yearly @ stands_for == 0
    return np.asarray((fishery.observed.catch_t > 0) & idle[np.arange(fishery.calendar.steps) // 12, None])

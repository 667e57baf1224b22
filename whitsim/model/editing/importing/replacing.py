"""Which rows of the effort and catch tables a logbook replaces, and the tables that result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import TypeVar

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.model.calendar import iso_month
from whitsim.model.editing.importing.fleets import Slots
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import CatchRow, EffortRow, Inputs
from whitsim.model.names import steps_and_cells
from whitsim.presentation.formatting import round_significant

Row = TypeVar("Row", EffortRow, CatchRow)


@dataclass(frozen=True, eq=False)
class Totals:
    """[step, cell, slot]"""

    effort: Floats
    catch_t: Floats
    has_effort: Flags
    """Where the effort table has a row."""
    has_catch: Flags


def entries_of(rows: Sequence[EffortRow | CatchRow], fishery: Fishery, slots: Slots) -> tuple[Ints, Ints, Ints]:
    known = {name: slots.of(name) for name in {row.fleet for row in rows}}
    places = np.array([known[row.fleet] for row in rows], dtype=np.int64)
    return *steps_and_cells(rows, fishery.calendar, fishery.cells.ids, ""), places


def summed(fishery: Fishery, slots: Slots, entries: tuple[Ints, Ints, Ints], values: Floats) -> tuple[Floats, Flags]:
    """The sums, and where anything was summed."""
    sums = np.zeros((fishery.calendar.steps, len(fishery.cells), len(slots)))
    filled = np.zeros(sums.shape, dtype=bool)
    np.add.at(sums, entries, values)
    filled[entries] = True
    return sums, filled


def totals_of(fishery: Fishery, slots: Slots) -> Totals:
    days, tonnes = fishery.inputs.effort, fishery.inputs.catch
    effort = summed(fishery, slots, entries_of(days, fishery, slots), np.array([row.effort for row in days]))
    catch = summed(fishery, slots, entries_of(tonnes, fishery, slots), np.array([row.catch_t for row in tonnes]))
    return Totals(effort[0], catch[0], effort[1], catch[1])


def scope_of(logged: Flags, slots: Slots, choice: str) -> Flags:
    """The entries that are replaced. Each sector is taken by itself, so one with no rows is never touched."""
    if choice == "nothing":
        return logged
    scope = np.zeros_like(logged)
    for sector in range(len(slots.sectors)):
        fleets = slots.sectors.of_row == sector
        own = logged & fleets
        steps, cells = own.any(axis=(1, 2)), own.any(axis=(0, 2))
        if choice == "sector":
            steps, cells = span_of(steps), np.ones_like(cells)
        else:
            fleets &= np.isin(slots.gears.of_row, slots.gears.of_row[own.any(axis=(0, 1))])
        scope[np.ix_(steps, cells, fleets)] = True
    return scope


def span_of(steps: Flags) -> Flags:
    """From the first to the last."""
    return np.asarray(np.logical_or.accumulate(steps) & np.logical_or.accumulate(steps[::-1])[::-1])


def written(fishery: Fishery, slots: Slots, new: Totals, scope: Flags, old: Totals) -> Inputs:
    """With the entries of `new` in place of all those in the scope."""
    inputs, names = fishery.inputs, slots.names.names
    months, cells = [iso_month(month) for month in fishery.calendar.months.tolist()], fishery.cells.ids.names
    has_effort = new.has_effort.copy()
    # A gear with no row left would no longer be one of the fleets, which other tables and strategies may name.
    for slot in range(len(slots.listed), len(slots)):
        if old.has_effort[..., slot].any() and not (has_effort | old.has_effort & ~scope)[..., slot].any():
            step, cell = np.argwhere(old.has_effort[..., slot])[0]
            has_effort[step, cell, slot] = True

    def table(kind: type[Row], rows: Sequence[Row], key: str, filled: Flags, values: Floats) -> tuple[Row, ...]:
        kept: list[Row] = list(compress(rows, ~scope[entries_of(rows, fishery, slots)]))
        added: list[Row] = [
            kind.model_validate(
                {"month": months[step], "cell": cells[cell], "fleet": names[slot], key: round_significant(value)}
            )
            for (step, cell, slot), value in zip(np.argwhere(filled).tolist(), values[filled].tolist(), strict=True)
        ]
        return tuple(sorted(kept + added, key=lambda row: row.month))

    return replace(
        inputs,
        effort=table(EffortRow, inputs.effort, "effort", has_effort, new.effort),
        catch=table(CatchRow, inputs.catch, "catch_t", new.has_catch, new.catch_t),
    )

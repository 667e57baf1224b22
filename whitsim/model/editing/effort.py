"""Recorded effort as an array of months by cells by fleets."""

from dataclasses import replace

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError
from whitsim.model.calendar import iso_month
from whitsim.model.editing.amounts import check_amount, shared_out
from whitsim.model.editing.rows import reverted
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import EffortRow, Inputs
from whitsim.model.names import steps_and_cells
from whitsim.presentation.formatting import round_significant


class RecordedEffort:
    """As listed, whatever the known catches. `values` is [recorded step, cell, fleet], in the fishery's unit."""

    def __init__(self, fishery: Fishery) -> None:
        self.fishery, self.calendar = fishery, fishery.recorded.calendar
        rows, fleets = fishery.inputs.effort, fishery.fleets
        names = [row.fleet for row in rows]
        columns = {name: fleets.names.position(fleets.meant_by(name)) for name in set(names)}
        self.values = np.zeros((self.calendar.steps, len(fishery.cells), len(fleets)))
        steps, cells = steps_and_cells(rows, self.calendar, fishery.cells.ids, "effort")
        places = steps, cells, np.array([columns[name] for name in names], dtype=np.int64)
        self._entries: Ints = np.ravel_multi_index(places, self.values.shape)
        self.values.flat[self._entries] = [row.effort for row in rows]

    def set_total(
        self, values: Floats, defaults: Floats, steps: range, cells: Flags, fleets: Flags, total: float
    ) -> None:
        """In `values`, share a total as it is shared now; failing that as by default, or as in the rest of the year."""
        check_amount(total)
        block = np.ix_(np.array(steps), cells, fleets)
        year = self.calendar.steps_in(self.calendar.fishing_years[steps.start // 12])
        in_year = values[np.ix_(np.array(year), cells, fleets)].sum(axis=0)
        evenly = np.ones_like(values[block])
        shares = shared_out(total, [values[block], defaults[block], evenly * in_year, evenly * (in_year.size == 1)])
        if shares is None:
            raise InputError("there is no effort that year to show how to share this; choose one cell and one fleet")
        values[block] = shares

    def scaled(self, steps: Flags, cells: Flags, fleets: Flags, factor: float) -> Floats:
        check_amount(factor, "the factor")
        values, block = self.values.copy(), np.ix_(steps, cells, fleets)
        if not values[block].any():
            raise InputError("there is no effort to multiply in these months, cells and fleets")
        values[block] *= factor
        return values

    def written(self, values: Floats, defaults: "RecordedEffort") -> Inputs:
        """A row that falls to 0 is kept: a gear with no rows would no longer be one of the fleets."""
        fishery = self.fishery
        check_amount(values.max(), "effort")
        if np.allclose(values, defaults.values, rtol=1e-12, atol=0):
            return reverted(fishery.inputs, defaults.fishery.inputs, ["effort"])
        rows, edited = list(fishery.inputs.effort), values != self.values
        listed = np.flatnonzero(edited.flat[self._entries])
        for index, effort in zip(listed.tolist(), values.flat[self._entries[listed]].tolist(), strict=True):
            row = rows[index]
            rows[index] = EffortRow(month=row.month, cell=row.cell, fleet=row.fleet, effort=round_significant(effort))
        edited.flat[self._entries] = False
        for step, cell, fleet in np.argwhere(edited).tolist():
            month, name = iso_month(self.calendar.start + step), fishery.fleets.names.names[fleet]
            effort = round_significant(values[step, cell, fleet])
            rows.append(EffortRow(month=month, cell=fishery.cells.ids.names[cell], fleet=name, effort=effort))
        return replace(fishery.inputs, effort=tuple(rows))

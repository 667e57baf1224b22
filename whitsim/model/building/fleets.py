"""Fleets, their catchability by cell and their effort, from their tables."""

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.model.calendar import Calendar, iso_month
from whitsim.model.fishery import Cells, Fleets
from whitsim.model.inputs import MOST_EFFORT_ENTRIES, EffortRow, FleetRow, Inputs, TableError
from whitsim.model.names import Names, folded, refuse_repeats, steps_and_cells, steps_of


def monthly_effort(rows: tuple[EffortRow, ...], calendar: Calendar) -> tuple[tuple[EffortRow, ...], list[int]]:
    """The rows, with each yearly one shared evenly among its months; and the index of the row that each came from."""
    if all(row.month for row in rows):
        return rows, list(range(len(rows)))
    monthly, sources = [], []
    for index, row in enumerate(rows):
        steps = steps_of(row.month, row.year, calendar, "effort", index)
        shared = {"year": None, "effort": row.effort / len(steps)}
        monthly += [row.model_copy(update={**shared, "month": iso_month(calendar.start + step)}) for step in steps]
        sources += [index] * len(steps)
    return tuple(monthly), sources


def build_fleets(inputs: Inputs, calendar: Calendar, cells: Cells) -> tuple[Fleets, Floats]:
    """The fleets, and effort [step, cell, fleet].

    A gear named in place of a fleet stands for its row with no target. Without such a row it becomes a
    fleet of its own, whose catchability in each cell is the effort-weighted mean of the gear's fleets',
    as are its price and the rest.
    """
    refuse_repeats((folded(row.fleet) for row in inputs.fleets), "fleets", "fleet")
    rows = list(inputs.fleets)
    effort_fleets = [row.fleet for row in inputs.effort]
    aliases: dict[str, str] = {}
    blends: dict[int, list[int]] = {}
    for name in dict.fromkeys(effort_fleets):
        same_gear = [index for index, row in enumerate(inputs.fleets) if folded(row.gear) == folded(name)]
        if not same_gear or any(folded(row.fleet) == folded(name) for row in rows):
            continue
        untargeted = [index for index in same_gear if rows[index].target is None]
        if len(untargeted) == 1:
            aliases[folded(name)] = rows[untargeted[0]].fleet
        elif untargeted or len({folded(rows[index].sector) for index in same_gear}) > 1:
            cause = f"{name!r} is a gear that could stand for several fleets or sectors; name a fleet"
            raise TableError(cause, "effort", effort_fleets.index(name), "fleet")
        else:
            blends[len(rows)] = same_gear
            model = rows[same_gear[0]]
            rows.append(FleetRow(fleet=model.gear, sector=model.sector, gear=model.gear, catchability=0))

    names = Names("fleet", [row.fleet for row in rows])
    if aliases:
        effort_fleets = [aliases.get(folded(name), name) for name in effort_fleets]
    effort = _effort(inputs.effort, effort_fleets, calendar, cells, names)
    catchability = np.tile([row.catchability for row in rows], (len(cells), 1))
    factors = _cell_factors(inputs, aliases, cells, names)
    totals = effort.sum(axis=(0, 1))
    makeup = np.tile(np.eye(len(rows), len(inputs.fleets)), (len(cells), 1, 1))
    for blend, members in blends.items():
        if len(members) > 1 and not totals[members].any():
            cause = (
                f"all the effort of gear {rows[blend].gear!r} is without a target, so its catchability cannot be "
                "averaged from its fleets'; add a row for the gear with an empty target and the catchability to use"
            )
            raise TableError(cause, "fleets")
        weights = totals[members] if len(members) > 1 else None
        # A factor listed for the gear itself replaces those it would take from its fleets.
        inherited = np.where(np.isnan(factors[:, [blend]]), np.nan_to_num(factors[:, members], nan=1), 1)
        catchability[:, blend] = np.average(catchability[:, members] * inherited, axis=1, weights=weights)
        parts = catchability[:, members] * inherited * (1 if weights is None else weights)
        makeup[:, blend, members] = ratio(parts, parts.sum(axis=1, keepdims=True), otherwise=1 / len(members))
    catchability *= np.nan_to_num(factors, nan=1)
    gears, sectors = Names("gear", [row.gear for row in rows]), Names("sector", [row.sector for row in rows])

    def by_fleet(key: str, absent: float) -> Floats:
        values = np.array([absent if getattr(row, key) is None else getattr(row, key) for row in rows])
        for blend, members in blends.items():
            own, weights = values[members], totals[members]
            values[blend] = own[0] if (own == own[0]).all() or not weights.any() else np.average(own, weights=weights)
        return values

    price = by_fleet("price", np.nan)
    dying, smallest, creep = (by_fleet(key, 0.0) for key in ("release_mortality", "smallest_mm", "creep"))
    has_effort = np.ones(len(rows), dtype=bool)
    fleets = Fleets(names, gears, sectors, aliases, catchability, makeup, price, dying, smallest, creep, has_effort)
    return fleets, effort


def _effort(
    rows: tuple[EffortRow, ...], fleet_names: list[str], calendar: Calendar, cells: Cells, fleets: Names[str]
) -> Floats:
    shape = (calendar.steps, len(cells), len(fleets))
    if np.prod(shape) > MOST_EFFORT_ENTRIES:
        cause = f"months × cells × fleets is {np.prod(shape):,}, more than the limit of {MOST_EFFORT_ENTRIES:,}"
        raise TableError(cause, "effort")
    steps, places = steps_and_cells(rows, calendar, cells.ids, "effort")
    entries = np.ravel_multi_index((steps, places, fleets.positions(fleet_names, "effort", "fleet")), shape)
    refuse_repeats(entries.tolist(), "effort", "month, cell and fleet")
    effort = np.zeros(shape)
    effort.flat[entries] = [row.effort for row in rows]
    return effort


def _cell_factors(inputs: Inputs, aliases: dict[str, str], cells: Cells, fleets: Names[str]) -> Floats:
    """[cell, fleet], NaN where none is listed."""
    rows = inputs.catchability
    places = cells.ids.positions([row.cell for row in rows], "catchability", "cell")
    names = [aliases.get(folded(row.fleet), row.fleet) for row in rows]
    columns = fleets.positions(names, "catchability", "fleet")
    refuse_repeats(zip(places.tolist(), columns.tolist(), strict=True), "catchability", "cell and fleet")
    factors = np.full((len(cells), len(fleets)), np.nan)
    factors[places, columns] = [row.factor for row in rows]
    return factors

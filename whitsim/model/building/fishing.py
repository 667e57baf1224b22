"""Building the fishing from its tables: fleets, catchability, effort, known catches and observations."""

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.errors import InputError
from whitsim.model.calendar import Calendar, iso_month
from whitsim.model.engine.harvest import catchability
from whitsim.model.fishery import SEXES, Cells, Fishery, Fleets, KnownCatches, Observed
from whitsim.model.inputs import (
    MOST_EFFORT_ENTRIES,
    AgeSampleRow,
    CatchRow,
    EffortRow,
    FleetRow,
    Inputs,
    RemovalRow,
    TableError,
)
from whitsim.model.names import Names, folded, refuse_repeats, rows_from, steps_and_cells, steps_of

SURVEY = "survey"


def surveys(fleets: Fleets) -> Flags:
    """Mark the fleets that are surveys, which take nothing and ignore size limits."""
    return np.array([folded(sector) == SURVEY for sector in fleets.sectors.by_row()])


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
    """Return the factors on catchability [cell, fleet], with NaN where none is listed."""
    rows = inputs.catchability
    places = cells.ids.positions([row.cell for row in rows], "catchability", "cell")
    names = [aliases.get(folded(row.fleet), row.fleet) for row in rows]
    columns = fleets.positions(names, "catchability", "fleet")
    refuse_repeats(zip(places.tolist(), columns.tolist(), strict=True), "catchability", "cell and fleet")
    factors = np.full((len(cells), len(fleets)), np.nan)
    factors[places, columns] = [row.factor for row in rows]
    return factors


def build_known_catches(fishery: Fishery) -> KnownCatches | None:
    """Lay out the catches that must be landed. `conditioning` later finds the effort that lands them."""
    rows = list(fishery.inputs.removals)
    if not rows and fishery.observed.catch_t is None:
        return None
    row_of, pattern = np.full(fishery.effort.shape, -1), fishery.listed_effort.copy()
    per_effort = catchability(fishery, range(fishery.calendar.steps))
    for index, row in enumerate(rows):
        steps = steps_of(row.month, row.year, fishery.calendar, "removals", index)
        try:
            scope = np.ix_(np.array(steps), *map(np.flatnonzero, cells_and_fleets(row, fishery)))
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
    """Name a known catch, as "net in cell 1, 2015-05"."""
    whose = " ".join(filter(None, [row.sector, row.fleet])) or "all fleets"
    where = f" in cell {row.cell}" if row.cell is not None else f" in {row.region}" if row.region else ""
    return f"{whose}{where}, {row.month if row.year is None else fishery.calendar.year_in_words(row.year)}"


def cells_and_fleets(row: RemovalRow, fishery: Fishery) -> tuple[Flags, Flags]:
    """Mark the cells, and the fleets, that a known catch is of."""
    cells, fleets = fishery.cells, fishery.fleets
    chosen_cells = cells.ids.rows_named(None if row.cell is None else [row.cell], "cell")
    chosen_cells &= cells.regions.rows_named([row.region] if row.region else None, "region")
    chosen_fleets = fleets.names.rows_named([fleets.meant_by(row.fleet)] if row.fleet else None, "fleet")
    chosen_fleets &= fleets.sectors.rows_named([row.sector] if row.sector else None, "sector")
    if not (row.fleet or row.sector):
        chosen_fleets &= ~surveys(fleets)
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


def is_from_monthly_catch(row: AgeSampleRow, fleets: Fleets) -> bool:
    """Whether these aged fish are of one sex, from the catch of one month and cell, and so not from a survey."""
    is_survey = row.fleet in fleets.names and surveys(fleets)[fleets.names.position(row.fleet)]
    return row.is_placed and not is_survey


def build_observed(inputs: Inputs, calendar: Calendar, cells: Cells, fleets: Fleets) -> Observed:
    placed = [index for index, row in enumerate(inputs.age_samples) if is_from_monthly_catch(row, fleets)]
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

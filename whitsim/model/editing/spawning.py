"""Where fish spawn, the egg lines of those cells, and what is counted as their spawning output."""

from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.model.editing.rows import changed, differing, optional, with_settings
from whitsim.model.fishery import Cells, Fishery
from whitsim.model.inputs import Inputs

COLUMNS = ("egg_slope", "egg_intercept", "spawns")


def uses_egg_lines(inputs: Inputs) -> bool:
    """Spawning biomass, or a curve or schedule of fecundity, takes their place."""
    has_fecundity = any(row.quantity == "fecundity" for rows in (inputs.curves, inputs.schedules) for row in rows)
    return inputs.settings.spawning_output == "eggs" and not has_fecundity


def egg_lines(inputs: Inputs) -> Floats:
    """[cell, slope and intercept], NaN where there is none."""
    return np.array([[row.egg_slope, row.egg_intercept] for row in inputs.cells], dtype=float)


def with_grounds(fishery: Fishery, lines: Floats, spawning: Floats, defaults: Fishery) -> Inputs:
    """`spawning` is 1 or 0 [cell], or NaN for the default. Where egg lines are used, a new one makes a cell spawn."""
    inputs, rows = fishery.inputs, list(fishery.inputs.cells)
    needs_line, is_switched = uses_egg_lines(inputs), spawning != fishery.cells.spawning
    for cell in np.flatnonzero(differing(egg_lines(inputs), lines).any(axis=1) | is_switched):
        (slope, intercept), place = map(optional, lines[cell]), fishery.cells.in_words(cell)
        if (slope is None) != (intercept is None):
            raise InputError("give both a slope and an intercept, or clear both if no fish spawn there", place)
        spawns, default = rows[cell].spawns, defaults.inputs.cells[cell].spawns
        if np.isnan(spawning[cell]):
            spawns = default
        elif spawning[cell] not in (0, 1):
            raise InputError(f"type 1 if fish spawn there and 0 if they do not, not {spawning[cell]:g}", place)
        elif is_switched[cell] and not spawning[cell]:
            spawns = False
        elif is_switched[cell] and needs_line and slope is None:
            raise InputError("type a slope and an intercept to make it a spawning ground", place)
        elif is_switched[cell] or (needs_line and not rows[cell].has_egg_line):
            spawns = default or None
        rows[cell] = changed(rows[cell], place, egg_slope=slope, egg_intercept=intercept, spawns=spawns)
    inputs = replace(inputs, cells=tuple(rows))
    _check_spawners(fishery, inputs)
    return inputs


def with_output(fishery: Fishery, output: str) -> Inputs:
    inputs = with_grounds_kept(fishery.inputs, with_settings(fishery.inputs, spawning_output=output))
    _check_spawners(fishery, inputs)
    return inputs


def with_grounds_kept(before: Inputs, after: Inputs) -> Inputs:
    """`after`, with fish spawning in the same cells: once egg lines are out of use, a cell needs none to spawn."""
    if uses_egg_lines(before) == uses_egg_lines(after) or not any(row.has_egg_line for row in after.cells):
        return after
    old, new = (False, None) if uses_egg_lines(after) else (None, False)
    rows = [
        row.model_copy(update={"spawns": new}) if not row.has_egg_line and row.spawns is old else row
        for row in after.cells
    ]
    return replace(after, cells=tuple(rows))


def _check_spawners(before: Fishery, after: Inputs) -> None:
    needs_line = uses_egg_lines(after)
    if before.has_unfished_recruits and not Cells.of(after.cells, needs_line).spawning.any():
        mend = "To count eggs, first give a cell an egg line, or add a schedule of fecundity" * needs_line
        raise InputError(f"no fish would spawn, and this fishery's recruits come from its spawners. {mend}".strip())

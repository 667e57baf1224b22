"""Edits of growth curves, of where fish spawn and of their egg lines."""

from dataclasses import dataclass, replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.model.building.stock import growth_by_region_and_sex
from whitsim.model.editing.rows import changed, differing, optional, with_settings
from whitsim.model.fishery import SEXES, Cells, Fishery
from whitsim.model.inputs import GrowthRow, Inputs, ProvenanceRow, TableError
from whitsim.model.names import folded
from whitsim.model.provenance import fingerprint
from whitsim.presentation.formatting import round_significant

PARAMETERS = ("linf", "k", "t0", "u", "omega", "r", "s0", "s1", "alpha", "beta")
COLUMNS = ("egg_slope", "egg_intercept", "spawns")


@dataclass(frozen=True)
class GrowthSet:
    """Published curves for each sex in some regions."""

    name: str
    source: str
    rows: tuple[GrowthRow, ...]

    def suits(self, fishery: Fishery) -> bool:
        return {folded(row.region) for row in self.rows} == set(map(folded, fishery.cells.regions.names))

    def is_in(self, inputs: Inputs) -> bool:
        return fingerprint(inputs, "growth") == fingerprint(replace(inputs, growth=self.rows), "growth")

    def put_in(self, inputs: Inputs) -> Inputs:
        """Return the inputs with these curves, and with their source as the origin of growth."""
        inputs = replace(inputs, growth=self.rows)
        digest = fingerprint(inputs, "growth")
        origin = ProvenanceRow(input="growth", status="published", source=self.source, fingerprint=digest)
        return replace(
            inputs, provenance=(*(row for row in inputs.provenance if folded(row.input) != "growth"), origin)
        )


def curves(fishery: Fishery) -> list[GrowthRow]:
    """List the growth curves by region, with the females first in each."""
    regions = fishery.cells.regions
    return sorted(fishery.inputs.growth, key=lambda row: (regions.position(row.region), SEXES.index(row.sex)))


def curve_name(row: GrowthRow) -> str:
    return f"{row.region} {row.sex}s"


def parameters(fishery: Fishery) -> Floats:
    """Return the growth parameters [parameter, curve]."""
    return np.array([[getattr(row, name) for row in curves(fishery)] for name in PARAMETERS])


def with_parameters(fishery: Fishery, values: Floats, defaults: Fishery) -> Inputs:
    """NaN puts a value back to its default. s0 and s1 go back with their form, or they would mean other things."""
    rows = []
    for row, default, column in zip(curves(fishery), curves(defaults), values.T.tolist(), strict=True):
        typed = dict(zip(PARAMETERS, column, strict=True))
        cleared = [name for name in PARAMETERS if np.isnan(typed[name])]
        if row.sd_form != default.sd_form and {"s0", "s1"} & set(cleared):
            cleared += ["sd_form", "s0", "s1"]
        rows.append(changed(row, curve_name(row), **typed | {name: getattr(default, name) for name in cleared}))
    return _with_curves(fishery, rows)


def with_spread_form(fishery: Fishery, curve: int, form: str) -> Inputs:
    """s0 and s1 mean other things in each form, so they are fitted by least squares to the spread as it is."""
    rows = curves(fishery)
    row, ages = rows[curve], np.unique(fishery.ages.by_class[fishery.ages.by_class > 0])
    if form == "seasonal":
        years = row.model_copy(update={"sd_form": form, "s0": 0.0, "s1": 1.0}).length_sd(ages)
        level, s1 = _line(years, row.length_sd(ages))
        s0 = 12 * level
    else:
        level, s1 = _line(np.log(row.mean_length(ages)), np.log(row.length_sd(ages)))
        s0 = float(np.exp(min(level, 700)))
    rows[curve] = changed(row, curve_name(row), sd_form=form, s0=round_significant(s0, 5), s1=round_significant(s1, 5))
    return _with_curves(fishery, rows)


def _line(x: Floats, y: Floats) -> tuple[float, float]:
    """The intercept and the slope."""
    level, slope = np.linalg.lstsq(np.column_stack([np.ones_like(x), x]), y)[0].tolist()
    return level, slope


def _with_curves(fishery: Fishery, rows: list[GrowthRow]) -> Inputs:
    try:
        growth_by_region_and_sex(tuple(rows), fishery.cells, fishery.ages)
    except TableError as error:
        raise InputError(error.cause, curve_name(rows[error.index or 0])) from None
    edited = dict(zip(curves(fishery), rows, strict=True))
    return replace(fishery.inputs, growth=tuple(edited[row] for row in fishery.inputs.growth))


def uses_egg_lines(inputs: Inputs) -> bool:
    """Spawning biomass, or a curve or schedule of fecundity, takes their place."""
    has_fecundity = any(row.quantity == "fecundity" for rows in (inputs.curves, inputs.schedules) for row in rows)
    return inputs.settings.spawning_output == "eggs" and not has_fecundity


def egg_lines(inputs: Inputs) -> Floats:
    """Return each cell's slope and intercept [cell, 2], with NaN where it has none."""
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

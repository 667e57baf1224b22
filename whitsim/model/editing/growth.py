"""Growth curves."""

from dataclasses import dataclass, replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.model.building.stock import growth_by_region_and_sex
from whitsim.model.editing.rows import changed
from whitsim.model.fishery import SEXES, Fishery
from whitsim.model.inputs import GrowthRow, Inputs, ProvenanceRow, TableError
from whitsim.model.names import folded
from whitsim.model.provenance import fingerprint

PARAMETERS = ("linf", "k", "t0", "u", "omega", "r", "s0", "s1", "alpha", "beta")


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
        """With its source as the origin of growth."""
        inputs = replace(inputs, growth=self.rows)
        digest = fingerprint(inputs, "growth")
        origin = ProvenanceRow(input="growth", status="published", source=self.source, fingerprint=digest)
        return replace(
            inputs, provenance=(*(row for row in inputs.provenance if folded(row.input) != "growth"), origin)
        )


def curves(fishery: Fishery) -> list[GrowthRow]:
    """By region, and in each the females first."""
    regions = fishery.cells.regions
    return sorted(fishery.inputs.growth, key=lambda row: (regions.position(row.region), SEXES.index(row.sex)))


def curve_name(row: GrowthRow) -> str:
    return f"{row.region} {row.sex}s"


def parameters(fishery: Fishery) -> Floats:
    """[parameter, curve]"""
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
    rows[curve] = changed(row, curve_name(row), sd_form=form, s0=float(f"{s0:.5g}"), s1=float(f"{s1:.5g}"))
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

"""States that repeat themselves when one year's fishing goes on for ever. These replace the report's Eqs. 12.4."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.model.engine.history import History
from whitsim.model.engine.model_arrays import ModelArrays
from whitsim.model.engine.projection import Drivers, State, project
from whitsim.model.engine.structure import PopulationStructure
from whitsim.model.fishery import SEXES, Fishery
from whitsim.model.plan import Plan

_LIFETIMES = 25
"""The plus group is within exp(−25), about 1e-11, of its limit after 25/M years."""


def one_year(
    fishery: Fishery, effort: Floats, year: int = 0, structure: PopulationStructure | None = None
) -> ModelArrays:
    """A year of this effort [month, cell, fleet], with the biology and opening size limits of one fishing year."""
    limits = fishery.size_limits[min(12 * year, len(fishery.size_limits) - 1)]
    return ModelArrays(Plan(fishery, np.tile(limits, (12, 1)), effort), structure, year)


def plus_group_mortality(year: ModelArrays) -> float:
    """The least multiplier on the natural mortality of the oldest fish, as a mean over the year."""
    oldest = slice(*year.structure.class_start[-2:])
    by_month = year.tables.natural_mortality[:, :, oldest].reshape(-1, 12, len(SEXES), oldest.stop - oldest.start)
    return float(by_month.mean(axis=1).min())


def equilibrium(year: ModelArrays, drivers: Drivers) -> tuple[History, State]:
    """Find the state that repeats itself under the drivers' listed recruits, with an abundance exponent of 1."""
    ages, slowest = year.fishery.ages, drivers.natural_mortality.min() * plus_group_mortality(year)
    cells, bins = len(year.fishery.cells), len(year.structure.width)
    empty = State(np.zeros((1, cells, len(SEXES), bins)), np.zeros((1, ages.egg_lag + 1, cells)), np.zeros((1, cells)))
    if year.fishery.settings.keep_ranks and not year.fishery.inputs.movement:
        start, repeats = _with_plus_group_summed(year, empty, drivers, math.exp(-slowest)), 0
    else:
        start, repeats = empty, ages.classes + math.ceil(_LIFETIMES / slowest)
    history, state = project(year, range(1), start, drivers, repeats=repeats + ages.egg_lag + 1)
    return history, replace(state, usual_numbers=history.numbers.mean(axis=0).T)


def _with_plus_group_summed(year: ModelArrays, empty: State, drivers: Drivers, most_survival: float) -> State:
    """Fill every age class, and then add all later years' growth of the plus group at once.

    Where fish neither move nor are pooled, each bin of the plus group gains a fixed share of what it gained the year
    before, which is its yearly survival. So the rest is a geometric series.
    """
    first = project(year, range(1), empty, drivers, repeats=year.fishery.ages.classes)[1]
    second = project(year, range(1), first, drivers)[1]
    third = project(year, range(1), second, drivers)[1]
    gain = third.fish - second.fish
    # A gain that is only rounding error could give any ratio.
    survival = np.clip(ratio(gain, second.fish - first.fish), 0, most_survival)
    return replace(third, fish=third.fish + gain * survival / (1 - survival))


def per_recruit(year: ModelArrays, shares: Floats, natural_mortality: Floats, effort: Floats) -> tuple[Floats, State]:
    """The equilibrium of one recruit a year to each region, at each natural mortality and factor on effort.

    `shares` is of a region's recruits [cell, region]. Gives eggs [replicate, cell, region], and a state whose
    replicates are in the order [replicate, region].
    """
    cells, regions = shares.shape
    mortality, effort = (each.repeat(regions) for each in np.broadcast_arrays(natural_mortality, effort))
    recruits = np.tile(shares, len(effort) // regions)
    history, state = equilibrium(year, Drivers(mortality, recruits[None], effort=effort[None]))
    return history.eggs[0].reshape(cells, -1, regions).swapaxes(0, 1), state


def starting_state(model: ModelArrays, drivers: Drivers | None = None) -> State:
    """The state that the model's fishery starts from, which no strategy changes; or that of each replicate."""
    fishery = model.fishery.recorded
    if drivers is None:
        return _own_start(fishery, model.structure)
    # Replicates that differ only in later years share a start, which costs more than the rest of a run.
    count, names = drivers.replicates, ("natural_mortality", "recruits", "male_selectivity", "catchability")
    given = {name: each for name in names if (each := getattr(drivers, name)) is not None}
    given = {name: np.broadcast_to(each, (*each.shape[:-1], count)) for name, each in given.items()}
    rows = np.vstack([each.reshape(-1, count) for each in given.values()])
    _, distinct, places = np.unique(rows, axis=1, return_index=True, return_inverse=True)
    own = replace(drivers, **{name: each[..., distinct] for name, each in given.items()})
    return equilibrium(one_year(fishery, fishery.starting_effort, 0, model.structure), own)[1].of(places.ravel())


@lru_cache(maxsize=6)
def _own_start(fishery: Fishery, structure: PopulationStructure) -> State:
    drivers = Drivers(np.array([fishery.settings.natural_mortality]), fishery.recruits[:1, :, None])
    return equilibrium(one_year(fishery, fishery.starting_effort, 0, structure), drivers)[1]

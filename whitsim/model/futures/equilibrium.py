"""The equilibrium that the fishery reaches when one year's fishing, scaled, goes on for ever."""

from dataclasses import replace

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.model import engine
from whitsim.model.engine import Drivers, History, ModelArrays
from whitsim.model.fishery import Fishery
from whitsim.model.futures.recruitment import curve_of, past_of
from whitsim.model.horizon import repeating_effort
from whitsim.model.plan import Plan
from whitsim.progress import Progress

_TOLERANCE = 1e-8
_MOST_LIFETIMES = 40
"""Only a stock on the very edge of collapse is still changing by then, and its catch is nearly gone."""


def months_fished(fishery: Fishery) -> int:
    """How many recorded months give the pattern of effort: all, unless the last three years had no fishing."""
    fished = np.flatnonzero(fishery.effort.any(axis=(1, 2)))
    if not len(fished) or repeating_effort(fishery.effort, fishery.calendar.steps + 12)[-12:].any():
        return fishery.calendar.steps
    return 12 * (int(fished[-1]) // 12 + 1)


def reference_year(fishery: Fishery, size_limits: Floats | None = None) -> ModelArrays:
    """The first whole future year, so creeping catchability stays at that year's level.

    It has the last size limits, unless others are given [month of the fishing year, cell].
    """
    year = fishery.recorded_years
    effort = repeating_effort(fishery.effort[: months_fished(fishery)], 12 * year + 12)[-12:]
    limits = np.tile(fishery.size_limits[-1], (12, 1)) if size_limits is None else size_limits
    return ModelArrays(Plan(fishery, limits, effort), first_year=year)


def equilibrium_year(
    year: ModelArrays, factors: Floats, constant: Flags | bool = False, progress: Progress | None = None
) -> History:
    """Return one year at equilibrium, with a replicate for each factor on effort. `constant` holds recruitment."""
    fishery, curve = year.fishery, curve_of(year.fishery)
    mortality, held = np.array([fishery.settings.natural_mortality]), past_of(fishery).recruits
    if progress:
        progress(0)
    if fishery.settings.abundance_exponent != 1:
        recruits, from_curve = curve.shares @ held * constant, curve.unfished_by_cell * np.logical_not(constant)
        return _repeated(year, Drivers(mortality, recruits[None], curve, from_curve[None], factors[None]), progress)
    # Results are then linear in recruits, so eggs per recruit give the recruitment that replaces itself.
    distinct, places = np.unique(factors, return_inverse=True)
    eggs, each = engine.per_recruit(year, curve.shares, mortality, distinct)
    recruits = np.where(constant, held, curve.equilibrium_recruits(eggs)[places].T)
    fish = np.einsum("rf,fr...->f...", recruits, each.fish.reshape(len(distinct), -1, *each.fish.shape[1:])[places])
    drivers = Drivers(mortality, (curve.shares @ recruits)[None], effort=factors[None])
    return engine.project(year, range(1), replace(each.of(np.zeros(1, np.int64)), fish=fish), drivers)[0]


def _repeated(year: ModelArrays, drivers: Drivers, progress: Progress | None) -> History:
    """Where catch rates answer to abundance, the year is run from the starting state until the stock stops changing."""
    state, before = engine.starting_state(year), np.zeros(1)
    lifetime = year.structure.classes + round(3 / drivers.natural_mortality.item())
    for count in range(_MOST_LIFETIMES):
        if progress:
            progress(count / _MOST_LIFETIMES)
        history, state = engine.project(year, range(1), state, drivers, repeats=lifetime)
        now = np.array([history.biomass_t.sum(axis=0), history.eggs[0], history.numbers[0]])
        if (np.abs(now - before) <= _TOLERANCE * now.max(axis=(1, 2), keepdims=True)).all():
            break
        before = now
    return history

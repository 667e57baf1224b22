"""Running some fishing years on from a state, for any number of replicates."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from whitsim.arrays import Flags, Floats, Ints, aligned
from whitsim.model.engine.arrays import Population, Recorded, Replicate, Run, Work
from whitsim.model.engine.harvest import highest_h
from whitsim.model.engine.history import History
from whitsim.model.engine.model_arrays import ModelArrays
from whitsim.model.fishery import SEXES
from whitsim.model.stock_recruitment import BevertonHolt
from whitsim.progress import Progress

_YEARS_AT_ONCE = 11
"""Between chances to cancel."""

_MOST_ATTEMPTS = 100
"""At landing a spread quota, before it is run as a race."""

_FIRST_ELASTICITY = 0.7
"""Of landings to effort. It is under 1 because harder fishing leaves less for later months."""

HarvestRules = Callable[[int, History | None], Floats]
"""From a year, and the history of the one before, to what each harvest control rule sets [rule, replicate]."""


@dataclass(frozen=True, eq=False)
class State:
    """The stock as a fishing year ends. Its one replicate may stand for many."""

    fish: Floats
    """[replicate, cell, sex, bin]"""
    eggs: Floats
    """That year's, then those of each year before it [replicate, egg_lag + 1, cell]."""
    usual_numbers: Floats
    """Legal numbers, averaged over a year of the starting state [replicate, cell]."""
    last_year: History | None = None
    """Kept only where a harvest rule will look at it."""

    def of(self, replicates: Ints) -> "State":
        """A starting state's replicates in this order, any of them more than once."""
        return State(self.fish[replicates], self.eggs[replicates], self.usual_numbers[replicates])


@dataclass(frozen=True, eq=False)
class Drivers:
    """What may differ between the replicates of a projection. One replicate in any array stands for all.

    Arrays by year or step cover all the model's years, or have one year that stands for all.
    """

    natural_mortality: Floats
    """[replicate]"""
    recruits: Floats
    """Those that enter whatever the eggs [year, cell, replicate]."""
    curve: BevertonHolt | None = None
    """Recruits from the curve enter too."""
    curve_recruits: Floats = field(default_factory=lambda: np.zeros((1, 1, 1)))
    """Those that the curve would give at unfished eggs: R0 × the deviation [year, cell, replicate]."""
    effort: Floats = field(default_factory=lambda: np.ones((1, 1)))
    """A factor on all effort [year, replicate]."""
    male_selectivity: Floats | None = None
    """[replicate]"""
    catchability: Floats | None = None
    """A factor on nominal F, for whole fishing years [step, cell, group, replicate]."""
    harvest_rules: HarvestRules | None = None

    @property
    def replicates(self) -> int:
        arrays = [self.natural_mortality, self.recruits, self.curve_recruits, self.effort]
        arrays += [self.curve.steepness, self.curve.unfished_eggs] if self.curve else []
        arrays += [each for each in (self.male_selectivity, self.catchability) if each is not None]
        return int(max(each.shape[-1] for each in arrays))


def project(
    model: ModelArrays,
    years: range,
    state: State,
    drivers: Drivers,
    progress: Progress | None = None,
    *,
    sampled: Flags | None = None,
    counted: Flags | None = None,
    repeats: int = 1,
    precision: type[np.floating] = np.float64,
) -> tuple[History, State]:
    """Run these fishing years of the model, counted from 0, and return what happened and the state that is left.

    The catch from each bin is kept for the months and cells that are `sampled` [step, cell], and the fish in each bin
    for those that are `counted`. With `repeats`, a single year is run so many times over. The history's large arrays
    are kept in the given `precision`.
    """
    run_years = compiled_loop()
    count = max(drivers.replicates, len(state.fish))
    harvest_rules, quotas = model.plan.harvest_rules, len(model.plan.quotas)
    population = Population(
        fish=_each(count, state.fish),
        eggs=_each(count, state.eggs),
        usual_numbers=_each(count, state.usual_numbers),
        spread_factor=np.ones((count, quotas)),
        spread_elasticity=np.full((count, quotas), _FIRST_ELASTICITY),
    )
    whole, work = _replicate(model, years, drivers, count), _work(model)
    settings, last_year = np.empty((len(years), len(harvest_rules), count)), state.last_year
    samples, censuses = _numbered_samples(model, years, sampled), _numbered_samples(model, years, counted)
    record = _record(model, len(years), count, precision, int(samples.max()) + 1, int(censuses.max()) + 1)
    at_once = 1 if harvest_rules else _YEARS_AT_ONCE
    for first in range(0, len(years), at_once):
        if progress:
            progress(years[first] / model.years)
        some, own = years[first : first + at_once], slice(first, first + at_once)
        steps = slice(12 * first, 12 * (first + at_once))
        if harvest_rules:
            assert drivers.harvest_rules, "a plan with harvest rules needs drivers that follow them"
            settings[first] = drivers.harvest_rules(some[0], last_year)
            tonnes, effort = model.under(some[0], settings[first])
            whole.quota_t[:, first] = tonnes.T
            whole.effort[:, first] *= effort.T
        stock, fishing = model.over(some, samples[steps], censuses[steps])
        part = _record(model, len(some), count, np.float64)._replace(caught=record.caught, fish=record.fish)
        replicate = _over(whole, own, steps)
        run_years(Run(stock, model.tables, fishing, replicate, population, part, work), repeats, _MOST_ATTEMPTS)
        for name in Recorded._fields[:-2]:
            getattr(record, name)[:, own if name in ("eggs", "recruits") else steps] = getattr(part, name)
        if harvest_rules:
            last_year = History.of(part, model, some, replicate.quota_t, settings[own])
    history = History.of(record, model, years, whole.quota_t, settings)
    return history, replace(state, fish=population.fish, eggs=population.eggs, last_year=last_year)


@dataclass(frozen=True, eq=False)
class EngineRun:
    history: History
    start: State
    present: State
    """As the last fishing year with any recorded month ends: where uncertain futures part."""


def run(
    model: ModelArrays, start: State, drivers: Drivers, progress: Progress | None = None, sampled: Flags | None = None
) -> EngineRun:
    """Run through all the model's years: the recorded ones, and then any in the future."""
    recorded = min(model.fishery.recorded_years, model.years)
    history, present = project(model, range(recorded), start, drivers, progress, sampled=sampled)
    if recorded < model.years:
        future = project(model, range(recorded, model.years), present, drivers, progress, sampled=sampled)[0]
        history = history.followed_by(future)
    return EngineRun(history, start, present)


def _each(count: int, values: NDArray[Any], *shape: int) -> NDArray[Any]:
    """A new array, with a replicate axis of this length first."""
    each = aligned(count, *(shape or values.shape[1:]))
    each[...] = values
    return each


def _replicate(model: ModelArrays, years: range, drivers: Drivers, count: int) -> Replicate:
    fishery, curve = model.fishery, drivers.curve
    cells, regions = len(fishery.cells), len(fishery.cells.regions)

    def first(values: NDArray[Any], *shape: int) -> NDArray[Any]:
        """From a replicate axis that is last."""
        return _each(count, values.transpose(-1, *range(values.ndim - 1)), *shape)

    def by_year(values: Floats, *shape: int) -> Floats:
        return first(values[years.start : years.stop] if len(values) > 1 else values, len(years), *shape)

    sex_selectivity, catchability = np.ones((count, len(SEXES))), np.zeros((count, 0, 0, 0))
    sex_selectivity[:, 1] = fishery.settings.male_selectivity
    if drivers.male_selectivity is not None:
        sex_selectivity[:, 1] = drivers.male_selectivity
    if drivers.catchability is not None:
        catchability = first(drivers.catchability[12 * years.start : 12 * years.stop])
    return Replicate(
        natural_mortality=first(drivers.natural_mortality),
        highest_h=first(highest_h(fishery, drivers.natural_mortality)),
        sex_selectivity=sex_selectivity,
        catchability=catchability,
        listed_recruits=by_year(drivers.recruits, cells),
        curve_recruits=by_year(drivers.curve_recruits, cells),
        steepness=first(curve.effective_steepness if curve else np.ones(1)),
        egg_weights=first(curve.egg_weights if curve else np.zeros((regions, 0, 1))),
        effort=by_year(drivers.effort[:, None], model.parts),
        quota_t=by_year(model.quotas[..., None], len(model.plan.quotas)),
    )


def _over(whole: Replicate, years: slice, steps: slice) -> Replicate:
    return whole._replace(
        catchability=whole.catchability[:, steps].copy(),
        listed_recruits=whole.listed_recruits[:, years].copy(),
        curve_recruits=whole.curve_recruits[:, years].copy(),
        effort=whole.effort[:, years].copy(),
        quota_t=whole.quota_t[:, years].copy(),
    )


def _numbered_samples(model: ModelArrays, years: range, sampled: Flags | None) -> Ints:
    numbers = np.full((12 * len(years), len(model.fishery.cells)), -1)
    if sampled is not None:
        own = sampled[12 * years.start : 12 * years.stop]
        numbers[np.nonzero(own)] = np.arange(own.sum())
    return numbers


def _record(
    model: ModelArrays, years: int, count: int, precision: type[np.floating], samples: int = 0, censuses: int = 0
) -> Recorded:
    cells, groups = len(model.fishery.cells), model.in_group.shape[1]
    by_cell = count, 12 * years, cells

    def empty(*shape: int) -> NDArray[Any]:
        return np.empty(shape, precision)

    return Recorded(
        numbers=empty(*by_cell),
        biomass_t=empty(*by_cell),
        total_biomass_t=empty(*by_cell),
        spawning_biomass_t=empty(*by_cell),
        yield_numbers=empty(*by_cell, groups),
        yield_t=empty(*by_cell, groups),
        yield_deaths_t=empty(*by_cell, groups * model.fishery.fleets.kill_releases),
        capped=np.empty((*by_cell, len(SEXES)), dtype=bool),
        factors=np.empty((count, 12 * years, model.parts)),
        eggs=np.empty((count, years, cells)),
        recruits=np.empty((count, years, cells)),
        caught=np.zeros((count, samples, len(SEXES), len(model.structure.width))),
        fish=np.empty((count, censuses, len(SEXES), len(model.structure.width))),
    )


def _work(model: ModelArrays) -> Work:
    rows, sexes, measures, bins = model.tables.per_fish.shape
    cells, fleets, quotas = len(model.fishery.cells), model.fleets, len(model.plan.quotas)
    shapes = {
        "survival": (rows, sexes, bins),
        "survival_for": (rows,),
        "selected": (cells, sexes),
        "sums": (cells, sexes, measures + 1),
        **dict.fromkeys(["power", "kept", "h"], (cells, fleets)),
        **dict.fromkeys(["planned", "factor", "part_t", "owed_t"], (model.parts,)),
        **dict.fromkeys(["remaining_t", "open_share", "month_t", "year_t", "last_miss", "last_step"], (quotas,)),
        **dict.fromkeys(["killed", "mean_fish"], (sexes, bins)),
        **dict.fromkeys(["before_moving", "new_year"], (cells, sexes, bins)),
    }
    return Work(**{name: aligned(*shape) for name, shape in shapes.items()})


class EngineNeeded(Exception):
    """Something would have run a fishery while the engine was withheld."""


_is_withheld = ContextVar("is_withheld", default=False)


def compiled_loop() -> Callable[..., None]:
    """`years.run_years`. Its first call reads its machine code from the cache, or else compiles it."""
    if _is_withheld.get():
        raise EngineNeeded
    from whitsim.model.engine.years import run_years

    return run_years


@contextmanager
def engine_withheld() -> Iterator[None]:
    """Whatever needs the engine in this block raises `EngineNeeded`, in place of waiting for it."""
    token = _is_withheld.set(True)
    try:
        yield
    finally:
        _is_withheld.reset(token)

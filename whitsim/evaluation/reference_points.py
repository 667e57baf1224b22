"""Unfished levels, per-recruit curves, MSY, and the target and limit that status is judged by."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.evaluation.areas import areas_of, cells_of
from whitsim.model.engine import History
from whitsim.model.fishery import Fishery
from whitsim.model.futures.equilibrium import settled
from whitsim.model.futures.recruitment import curves_of
from whitsim.model.rules.effort import MOST_FACTOR
from whitsim.model.variables import BIOMASS, CATCH, EGGS, EXPLOITATION_RATE, RECRUITMENT
from whitsim.progress import Progress

FACTORS = np.unique(np.concatenate([np.linspace(0, 2, 21), np.geomspace(2, MOST_FACTOR, 16)]).round(9))
"""Of the future effort pattern."""
LIMIT_OF_MSY = 0.5
"""Where status is judged by MSY, the limit is this share of the eggs at MSY."""
_LEAST_PEAK = 1e-4
"""A peak must stand this share above the catch at the most effort."""


@dataclass(frozen=True)
class Level:
    """One area's settled year, when all the fishery's effort is at one factor of its future pattern."""

    factor: float
    catch_t: float
    eggs: float
    biomass_t: float
    exploitation_rate: float


@dataclass(frozen=True, eq=False)
class ReferencePoints:
    """For the whole fishery or one region, under the last recorded size limits and no strategy."""

    region: str
    """Empty for the whole fishery."""
    cells: Flags
    levels: tuple[Level, ...]
    """At each of `FACTORS`."""
    yield_per_recruit_g: Floats
    """At each of `FACTORS`, as is the next; NaN where no fish recruit."""
    eggs_per_recruit: Floats
    msy: Level | None
    """None where the catch has no peak up to the most effort."""
    target: float
    """As a share of unfished eggs, like `limit`."""
    limit: float
    at_target: Level | None
    """None where there are no eggs, or the most effort leaves more than the target."""

    @property
    def unfished(self) -> Level:
        return self.levels[0]

    @property
    def usual(self) -> Level:
        return next(level for level in self.levels if level.factor == 1)


_KNOWN: WeakKeyDictionary[Fishery, list[ReferencePoints]] = WeakKeyDictionary()


def reference_points(fishery: Fishery, progress: Progress | None = None) -> list[ReferencePoints]:
    """The whole fishery's, then each region's if there are several. The first call takes about a second."""
    recorded = fishery.recorded
    if recorded not in _KNOWN:
        _KNOWN[recorded] = _work_out(recorded, progress)
    return _KNOWN[recorded]


def target_and_limit(fishery: Fishery, cells: Flags) -> tuple[float, float]:
    """As shares of unfished eggs. MSY sets them, if asked, only for the fishery or a region in which it is defined."""
    settings = fishery.settings
    for points in reference_points(fishery) if settings.status_basis == "msy" else ():
        if np.array_equal(points.cells, cells):
            return points.target, points.limit
    return settings.target_eggs, settings.limit_eggs


def unfished_eggs(fishery: Fishery, cells: Flags) -> float:
    return float((cells @ curves_of(fishery.recorded).unfished_eggs).item())


def egg_levels(fishery: Fishery, cells: Flags) -> list[tuple[str, float]]:
    """The target and the limit in eggs, by name, for a plot that has future years."""
    if fishery.past is None or not (unfished := unfished_eggs(fishery, cells)):
        return []
    target, limit = target_and_limit(fishery, cells)
    return [("Target", target * unfished), ("Limit", limit * unfished)]


def _work_out(fishery: Fishery, progress: Progress | None) -> list[ReferencePoints]:
    settings, count = fishery.settings, len(FACTORS)
    areas = {name: cells_of(fishery, name) for name in areas_of(fishery)}
    grid = settled(fishery, np.tile(FACTORS, 2), np.arange(2 * count) >= count, 1e-5, progress)
    levels = {name: _levels(grid, cells) for name, cells in areas.items()}
    sought = [(_peak(each[:count]), _reaching(each[:count], settings.target_eggs)) for each in levels.values()]
    factors = np.array([factor or 0.0 for pair in sought for factor in pair])
    exact = settled(fishery, factors, np.zeros(len(factors), dtype=bool), 1e-8, progress)
    found = []
    for index, (name, cells) in enumerate(areas.items()):
        at = _levels(exact, cells)[2 * index : 2 * index + 2]
        msy, at_target = (None if factor is None else level for factor, level in zip(sought[index], at, strict=True))
        target, limit, unfished = settings.target_eggs, settings.limit_eggs, levels[name][0].eggs
        if settings.status_basis == "msy" and msy and unfished:
            target, limit, at_target = msy.eggs / unfished, LIMIT_OF_MSY * msy.eggs / unfished, msy
        held = np.array([(1e6 * level.catch_t, level.eggs) for level in levels[name][count:]]).T
        grams, eggs = ratio(held, RECRUITMENT.series(grid, cells, "year")[0, count:], otherwise=np.nan)
        found.append(ReferencePoints(name, cells, levels[name][:count], grams, eggs, msy, target, limit, at_target))
    return found


def _levels(year: History, cells: Flags) -> tuple[Level, ...]:
    columns = [each.series(year, cells, "year")[0] for each in (CATCH, EGGS, BIOMASS, EXPLOITATION_RATE)]
    return tuple(Level(*row) for row in np.transpose([year.factors[0, 0], *columns]).tolist())


def _peak(levels: tuple[Level, ...]) -> float | None:
    catch = np.array([level.catch_t for level in levels])
    if catch.max() <= catch[-1] * (1 + _LEAST_PEAK):
        return None
    best = int(catch.argmax())
    factors, between = _between(catch, max(best - 1, 0), best + 1)
    return float(factors[between.argmax()])


def _reaching(levels: tuple[Level, ...], share: float) -> float | None:
    """The least factor that brings eggs down to a share of unfished."""
    eggs = np.array([level.eggs for level in levels])
    if not len(under := np.flatnonzero(eggs < share * eggs[0])):
        return None
    factors, between = _between(eggs, under[0] - 1, under[0])
    return float(factors[np.abs(between - share * eggs[0]).argmin()])


def _between(values: Floats, first: int, last: int) -> tuple[Floats, Floats]:
    """Fine steps between two of `FACTORS`, and there the values of a curve through the nearest five."""
    near = slice(start := min(max((first + last) // 2 - 2, 0), len(FACTORS) - 5), start + 5)
    factors = np.linspace(FACTORS[first], FACTORS[last], 20_001)
    return factors, np.polynomial.Polynomial.fit(FACTORS[near], values[near], 4)(factors)

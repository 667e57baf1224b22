"""Finds reference points by running the fishery to equilibrium at a range of factors on its effort."""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.evaluation.areas import areas_of, cells_of
from whitsim.model.engine import History, ModelArrays
from whitsim.model.engine.harvest import highest_h
from whitsim.model.fishery import Fishery
from whitsim.model.futures.equilibrium import equilibrium_year, months_fished, reference_year
from whitsim.model.futures.recruitment import curve_of
from whitsim.model.horizon import YEARS_REPEATED
from whitsim.model.outcome import unchanged
from whitsim.model.variables import BIOMASS, CATCH, EGGS, EXPLOITATION_RATE, RECRUITMENT
from whitsim.progress import Progress, part

LIMIT_OF_MSY = 0.5
"""Where status is judged by MSY, the limit is this share of the eggs at MSY."""

_LEAST_PEAK = 1e-4
"""The yield curve has a peak only if it stands this share above the catch at the most effort."""

_LEAST_H = 2e-4
"""The lightest fishing that is tried takes this share a month where it is heaviest."""

_STEP = 1.2
"""The ratio of one factor on effort to the one before."""

DOUBTFUL_DEPLETION, DOUBTFUL_CATCHES = 0.05, 3
"""MSY is doubtful if it needs under this share of unfished eggs, or is over so many times any recorded catch."""


@dataclass(frozen=True)
class EquilibriumYear:
    """One area's year at equilibrium, when all the fishery's future effort is multiplied by `factor`."""

    factor: float
    catch_t: float
    eggs: float
    biomass_t: float
    exploitation_rate: float


@dataclass(frozen=True, eq=False)
class ReferencePoints:
    """The reference points of the whole fishery or one region, under the last recorded size limits and no strategy."""

    region: str
    """The name is empty for the whole fishery."""
    cells: Flags
    last_years_fished: range | None
    """The years whose effort the factors multiply if the fishery has since closed. Otherwise it is recent effort."""
    factors: Floats
    """The factors on effort, from 0 to the most that the model allows."""
    levels: tuple[EquilibriumYear, ...]
    """The equilibrium at each of the factors."""
    recent: EquilibriumYear
    """The equilibrium if the last three years' effort goes on."""
    yield_per_recruit_g: Floats
    """This and eggs per recruit are given at each of the factors, and are NaN where no fish recruit."""
    eggs_per_recruit: Floats
    msy: EquilibriumYear | None
    """It is None if the catch has no peak up to the most effort."""
    largest_catch_t: float
    """The largest catch of any recorded year."""
    target: float
    """The target and the limit are shares of unfished eggs."""
    limit: float
    at_target: EquilibriumYear | None
    """It is None if there are no eggs, or if the most effort leaves more than the target."""

    @property
    def unfished(self) -> EquilibriumYear:
        return self.levels[0]

    @property
    def msy_leaves_few_eggs(self) -> bool:
        return self.msy is not None and self.msy.eggs < DOUBTFUL_DEPLETION * self.unfished.eggs

    @property
    def msy_exceeds_catches(self) -> bool:
        return self.msy is not None and self.msy.catch_t > DOUBTFUL_CATCHES * self.largest_catch_t > 0

    @property
    def credible_msy(self) -> EquilibriumYear | None:
        """The equilibrium at MSY, unless it is doubtful or not defined."""
        return None if self.msy_leaves_few_eggs or self.msy_exceeds_catches else self.msy

    def depletion_at(self, level: EquilibriumYear) -> float | None:
        """Return an equilibrium's eggs as a share of unfished eggs, or None if no fish spawn."""
        return level.eggs / self.unfished.eggs if self.unfished.eggs else None


_REFERENCE_POINTS: WeakKeyDictionary[Fishery, list[ReferencePoints]] = WeakKeyDictionary()


def reference_points(fishery: Fishery, progress: Progress | None = None) -> list[ReferencePoints]:
    """Return the whole fishery's points, then each region's if it has several. The first call takes about a second."""
    recorded = fishery.recorded
    if recorded not in _REFERENCE_POINTS:
        _REFERENCE_POINTS[recorded] = _find_reference_points(recorded, progress)
    return _REFERENCE_POINTS[recorded]


def target_and_limit(fishery: Fishery, cells: Flags) -> tuple[float, float]:
    """Return the target and limit as shares of unfished eggs. If asked, MSY sets them wherever it is credible."""
    settings = fishery.settings
    for points in reference_points(fishery) if settings.status_basis == "msy" else ():
        if np.array_equal(points.cells, cells):
            return points.target, points.limit
    return settings.target_eggs, settings.limit_eggs


def unfished_eggs(fishery: Fishery, cells: Flags) -> float:
    return float((cells @ curve_of(fishery.recorded).unfished_eggs).item())


def egg_levels(fishery: Fishery, cells: Flags) -> list[tuple[str, float]]:
    """Name the target and the limit in eggs, for a plot that has future years.

    A fishery with histories has none, since each history has its own unfished eggs.
    """
    if fishery.past is None or fishery.histories or not (unfished := unfished_eggs(fishery, cells)):
        return []
    target, limit = target_and_limit(fishery, cells)
    return [("Target", target * unfished), ("Limit", limit * unfished)]


def effort_factors(year: ModelArrays) -> Floats:
    """Return the factors on effort to try: 0, and then even steps on a log scale that include 1.

    They end where effort would take the most that is allowed in a typical fished month.
    """
    h = year.nominal_f.sum(axis=2) * max(year.fishery.settings.male_selectivity, 1)
    if not h.any():
        return np.arange(6.0)
    most = highest_h(year.fishery, np.array([year.fishery.settings.natural_mortality])).item() / np.median(h[h > 0])
    low, high = np.log([min(_LEAST_H / h.max(), 1), max(most, 2)]) / np.log(_STEP)
    return np.concatenate([[0], _STEP ** np.arange(np.floor(low), np.ceil(high) + 1)])


def _find_reference_points(fishery: Fishery, progress: Progress | None) -> list[ReferencePoints]:
    settings, year = fishery.settings, reference_year(fishery)
    factors = effort_factors(year)
    count = len(factors)
    areas = {name: cells_of(fishery, name) for name in areas_of(fishery)}
    is_closed = months_fished(fishery) < fishery.calendar.steps
    last_years_fished = fishery.calendar.fishing_years[: months_fished(fishery) // 12][-YEARS_REPEATED:]

    # Each factor is run twice: with recruits that follow the eggs, and with recruits held, for the per-recruit curves.
    grid = equilibrium_year(year, np.tile(factors, 2), np.arange(2 * count) >= count, part(progress, 0, 0.8))
    on_grid = {name: _equilibrium_years(grid, cells) for name, cells in areas.items()}

    # Each area's factors at MSY and at the target are interpolated on the grid, and are then run themselves.
    sought = [
        (_factor_at_msy(levels[:count]), _factor_at_depletion(levels[:count], settings.target_eggs))
        for levels in on_grid.values()
    ]
    exact = equilibrium_year(
        year, np.array([each or 0.0 for pair in sought for each in pair]), progress=part(progress, 0.8, 1)
    )

    found = []
    for index, (name, cells) in enumerate(areas.items()):
        levels, with_recruits_held = on_grid[name][:count], on_grid[name][count:]
        msy_factor, target_factor = sought[index]
        at_msy, at_target = _equilibrium_years(exact, cells)[2 * index : 2 * index + 2]
        grams_and_eggs = np.array([(1e6 * level.catch_t, level.eggs) for level in with_recruits_held]).T
        grams, eggs = ratio(grams_and_eggs, RECRUITMENT.series(grid, cells, "year")[0, count:], otherwise=np.nan)
        points = ReferencePoints(
            region=name,
            cells=cells,
            last_years_fished=last_years_fished if is_closed else None,
            factors=factors,
            levels=levels,
            recent=levels[0 if is_closed else factors.tolist().index(1)],
            yield_per_recruit_g=grams,
            eggs_per_recruit=eggs,
            msy=None if msy_factor is None else at_msy,
            largest_catch_t=float(CATCH.series(unchanged(fishery), cells, "year").max()),
            target=settings.target_eggs,
            limit=settings.limit_eggs,
            at_target=None if target_factor is None else at_target,
        )
        found.append(_with_target_at_msy(points) if settings.status_basis == "msy" else points)
    return found


def _with_target_at_msy(points: ReferencePoints) -> ReferencePoints:
    msy, unfished = points.credible_msy, points.unfished.eggs
    if not msy or not unfished:
        return points
    return replace(points, target=msy.eggs / unfished, limit=LIMIT_OF_MSY * msy.eggs / unfished, at_target=msy)


def _equilibrium_years(year: History, cells: Flags) -> tuple[EquilibriumYear, ...]:
    columns = [each.series(year, cells, "year")[0] for each in (CATCH, EGGS, BIOMASS, EXPLOITATION_RATE)]
    return tuple(EquilibriumYear(*row) for row in np.transpose([year.factors[0, 0], *columns]).tolist())


def _factor_at_msy(levels: tuple[EquilibriumYear, ...]) -> float | None:
    """Return the factor at the peak of the yield curve, or None if it has no peak."""
    catch = np.array([level.catch_t for level in levels])
    if catch.max() <= catch[-1] * (1 + _LEAST_PEAK):
        return None
    best = int(catch.argmax())
    factors, between = _interpolate(levels, catch, max(best - 1, 0), best + 1)
    return float(factors[between.argmax()])


def _factor_at_depletion(levels: tuple[EquilibriumYear, ...], share: float) -> float | None:
    """Return the least factor that brings eggs down to this share of unfished, or None if none does."""
    eggs = np.array([level.eggs for level in levels])
    if not len(under := np.flatnonzero(eggs < share * eggs[0])):
        return None
    factors, between = _interpolate(levels, eggs, under[0] - 1, under[0])
    return float(factors[np.abs(between - share * eggs[0]).argmin()])


def _interpolate(levels: tuple[EquilibriumYear, ...], values: Floats, first: int, last: int) -> tuple[Floats, Floats]:
    """Return fine steps between two levels' factors, and the values there of a quartic through the nearest five."""
    factors = np.array([level.factor for level in levels])
    near = slice(start := min(max((first + last) // 2 - 2, 0), len(factors) - 5), start + 5)
    fine = np.linspace(factors[first], factors[last], 20_001)
    return fine, np.polynomial.Polynomial.fit(factors[near], values[near], 4)(fine)


@dataclass(frozen=True)
class ReferenceLevels:
    """What an area's biomass and exploitation rate are judged against, under one year's size limits.

    Both count legal fish only. If the levels did not follow the size limit, a higher limit would look like a smaller
    stock, and a lower one like lighter fishing.
    """

    unfished_biomass_t: float
    target_exploitation_rate: float
    """The exploitation rate that holds eggs at the target, or that at the most effort if eggs never fall so far."""


_REFERENCE_LEVELS: WeakKeyDictionary[Fishery, dict[bytes, dict[str, ReferenceLevels]]] = WeakKeyDictionary()


def reference_levels(fishery: Fishery, limits: Floats, progress: Progress | None = None) -> dict[str, ReferenceLevels]:
    """Return each area's levels if these size limits [month of the fishing year, cell] held in every future year."""
    known, key = _REFERENCE_LEVELS.setdefault(fishery, {}), limits.tobytes()
    if key not in known:
        if (limits == fishery.size_limits[-1]).all():
            known[key] = _levels_under_last_limits(fishery, progress)
        else:
            known[key] = _levels_under_other_limits(fishery, limits, progress)
    return known[key]


def _levels_under_last_limits(fishery: Fishery, progress: Progress | None) -> dict[str, ReferenceLevels]:
    return {
        each.region: ReferenceLevels(each.unfished.biomass_t, (each.at_target or each.levels[-1]).exploitation_rate)
        for each in reference_points(fishery, progress)
    }


def _levels_under_other_limits(
    fishery: Fishery, limits: Floats, progress: Progress | None
) -> dict[str, ReferenceLevels]:
    year = reference_year(fishery, limits)
    levels = equilibrium_year(year, effort_factors(year), progress=progress)
    found = {}
    for region in areas_of(fishery):
        cells = cells_of(fishery, region)
        eggs, biomass, rates = (each.series(levels, cells, "year")[0] for each in (EGGS, BIOMASS, EXPLOITATION_RATE))
        target = target_and_limit(fishery, cells)[0] * eggs[0]
        past = int(np.argmax(eggs < target))
        rate = np.interp(target, eggs[[past, past - 1]], rates[[past, past - 1]]) if past else rates[-1]
        found[region] = ReferenceLevels(float(biomass[0]), float(rate))
    return found

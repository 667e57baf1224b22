"""Unfished levels, per-recruit curves, MSY, and the target and limit that status is judged by."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.evaluation.areas import areas_of, cells_of
from whitsim.model.engine import History, ModelArrays
from whitsim.model.engine.harvest import highest_h
from whitsim.model.fishery import Fishery
from whitsim.model.futures.equilibrium import equilibrium_year, months_fished, reference_year
from whitsim.model.futures.horizon import YEARS_REPEATED
from whitsim.model.futures.recruitment import curve_of
from whitsim.model.outcome import unchanged
from whitsim.model.variables import BIOMASS, CATCH, EGGS, EXPLOITATION_RATE, RECRUITMENT
from whitsim.progress import Progress, part

LIMIT_OF_MSY = 0.5
"""Where status is judged by MSY, the limit is this share of the eggs at MSY."""
_LEAST_PEAK = 1e-4
"""A peak must stand this share above the catch at the most effort."""
_LEAST_H = 2e-4
"""The lightest fishing that is tried takes this share a month where it is heaviest."""
_STEP = 1.2
"""The ratio of one factor on effort to the one before."""
DOUBTFUL_DEPLETION, DOUBTFUL_CATCHES = 0.05, 3
"""MSY is doubtful if it needs under this share of unfished eggs, or is over so many times any recorded catch."""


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
    effort: str
    """What the factors multiply, as "recent effort"; for a closed fishery, that of the last years it was fished."""
    factors: Floats
    """From 0 to the most effort."""
    levels: tuple[Level, ...]
    """At each of `factors`."""
    usual: Level
    """If the last three years' effort goes on."""
    yield_per_recruit_g: Floats
    """At each of `factors`, as is the next; NaN where no fish recruit."""
    eggs_per_recruit: Floats
    msy: Level | None
    """None where the catch has no peak up to the most effort."""
    msy_doubt: str
    """Why MSY should not be trusted; empty if there is no reason."""
    target: float
    """As a share of unfished eggs, like `limit`."""
    limit: float
    at_target: Level | None
    """None where there are no eggs, or the most effort leaves more than the target."""

    @property
    def unfished(self) -> Level:
        return self.levels[0]


_KNOWN: WeakKeyDictionary[Fishery, list[ReferencePoints]] = WeakKeyDictionary()


def reference_points(fishery: Fishery, progress: Progress | None = None) -> list[ReferencePoints]:
    """The whole fishery's, then each region's if there are several. The first call takes about a second."""
    recorded = fishery.recorded
    if recorded not in _KNOWN:
        _KNOWN[recorded] = _work_out(recorded, progress)
    return _KNOWN[recorded]


def target_and_limit(fishery: Fishery, cells: Flags) -> tuple[float, float]:
    """As shares of unfished eggs. MSY sets them, if asked, only where it is defined and not doubtful."""
    settings = fishery.settings
    for points in reference_points(fishery) if settings.status_basis == "msy" else ():
        if np.array_equal(points.cells, cells):
            return points.target, points.limit
    return settings.target_eggs, settings.limit_eggs


def unfished_eggs(fishery: Fishery, cells: Flags) -> float:
    return float((cells @ curve_of(fishery.recorded).unfished_eggs).item())


def egg_levels(fishery: Fishery, cells: Flags) -> list[tuple[str, float]]:
    """The target and the limit in eggs, by name, for a plot that has future years."""
    if fishery.past is None or not (unfished := unfished_eggs(fishery, cells)):
        return []
    target, limit = target_and_limit(fishery, cells)
    return [("Target", target * unfished), ("Limit", limit * unfished)]


def effort_factors(year: ModelArrays) -> Floats:
    """0, then even steps in logs, 1 among them, until effort would take the most allowed in a typical fished month."""
    h = year.nominal_f.sum(axis=2) * max(year.fishery.settings.male_selectivity, 1)
    if not h.any():
        return np.arange(6.0)
    most = highest_h(year.fishery, np.array([year.fishery.settings.natural_mortality])).item() / np.median(h[h > 0])
    low, high = np.log([min(_LEAST_H / h.max(), 1), max(most, 2)]) / np.log(_STEP)
    return np.concatenate([[0], _STEP ** np.arange(np.floor(low), np.ceil(high) + 1)])


def _work_out(fishery: Fishery, progress: Progress | None) -> list[ReferencePoints]:
    settings, year = fishery.settings, reference_year(fishery)
    factors, areas = effort_factors(year), {name: cells_of(fishery, name) for name in areas_of(fishery)}
    count, is_closed = len(factors), months_fished(fishery) < fishery.calendar.steps
    grid = equilibrium_year(year, np.tile(factors, 2), np.arange(2 * count) >= count, part(progress, 0, 0.8))
    levels = {name: _levels(grid, cells) for name, cells in areas.items()}
    sought = [(_peak(each[:count]), _reaching(each[:count], settings.target_eggs)) for each in levels.values()]
    exact = equilibrium_year(
        year, np.array([each or 0.0 for pair in sought for each in pair]), progress=part(progress, 0.8, 1)
    )
    found = []
    for index, (name, cells) in enumerate(areas.items()):
        at, own = _levels(exact, cells)[2 * index : 2 * index + 2], levels[name][:count]
        msy, at_target = (None if factor is None else level for factor, level in zip(sought[index], at, strict=True))
        target, limit, unfished = settings.target_eggs, settings.limit_eggs, own[0].eggs
        doubt = _doubt(msy, unfished, fishery, cells) if msy else ""
        if settings.status_basis == "msy" and msy and unfished and not doubt:
            target, limit, at_target = msy.eggs / unfished, LIMIT_OF_MSY * msy.eggs / unfished, msy
        held = np.array([(1e6 * level.catch_t, level.eggs) for level in levels[name][count:]]).T
        grams, eggs = ratio(held, RECRUITMENT.series(grid, cells, "year")[0, count:], otherwise=np.nan)
        found.append(
            ReferencePoints(
                region=name,
                cells=cells,
                effort=_effort_in_words(fishery) if is_closed else "recent effort",
                factors=factors,
                levels=own,
                usual=own[0 if is_closed else factors.tolist().index(1)],
                yield_per_recruit_g=grams,
                eggs_per_recruit=eggs,
                msy=msy,
                msy_doubt=doubt,
                target=target,
                limit=limit,
                at_target=at_target,
            )
        )
    return found


def _effort_in_words(fishery: Fishery) -> str:
    years = fishery.calendar.fishing_years[: months_fished(fishery) // 12][-YEARS_REPEATED:]
    return "effort of " + " to ".join(dict.fromkeys(map(fishery.calendar.year_in_words, (years[0], years[-1]))))


def _doubt(msy: Level, unfished_eggs: float, fishery: Fishery, cells: Flags) -> str:
    largest, reasons = CATCH.series(unchanged(fishery), cells, "year").max(), []
    if msy.eggs < DOUBTFUL_DEPLETION * unfished_eggs:
        reasons.append(f"it would leave only {msy.eggs / unfished_eggs:.1%} of the unfished spawning output")
    if msy.catch_t > DOUBTFUL_CATCHES * largest > 0:
        reasons.append(f"it is {msy.catch_t / largest:,.1f} times the largest catch of any recorded year")
    return " and ".join(reasons)


def _levels(year: History, cells: Flags) -> tuple[Level, ...]:
    columns = [each.series(year, cells, "year")[0] for each in (CATCH, EGGS, BIOMASS, EXPLOITATION_RATE)]
    return tuple(Level(*row) for row in np.transpose([year.factors[0, 0], *columns]).tolist())


def _peak(levels: tuple[Level, ...]) -> float | None:
    catch = np.array([level.catch_t for level in levels])
    if catch.max() <= catch[-1] * (1 + _LEAST_PEAK):
        return None
    best = int(catch.argmax())
    factors, between = _between(levels, catch, max(best - 1, 0), best + 1)
    return float(factors[between.argmax()])


def _reaching(levels: tuple[Level, ...], share: float) -> float | None:
    """The least factor that brings eggs down to a share of unfished."""
    eggs = np.array([level.eggs for level in levels])
    if not len(under := np.flatnonzero(eggs < share * eggs[0])):
        return None
    factors, between = _between(levels, eggs, under[0] - 1, under[0])
    return float(factors[np.abs(between - share * eggs[0]).argmin()])


def _between(levels: tuple[Level, ...], values: Floats, first: int, last: int) -> tuple[Floats, Floats]:
    """Fine steps between two levels' factors, and there the values of a curve through the nearest five."""
    factors = np.array([level.factor for level in levels])
    near = slice(start := min(max((first + last) // 2 - 2, 0), len(factors) - 5), start + 5)
    fine = np.linspace(factors[first], factors[last], 20_001)
    return fine, np.polynomial.Polynomial.fit(factors[near], values[near], 4)(fine)

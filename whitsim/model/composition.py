"""Fish by age and by length: those that were caught, and those that a fleet or a survey would land.

A run sums these away, so they take one that samples or counts the months that are wanted.
"""

from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import ndtr

from whitsim.arrays import Flags, Floats, Ints, ratio
from whitsim.biology.slices import lengths_by_age
from whitsim.model import engine
from whitsim.model.building.fishing import surveys
from whitsim.model.engine.schedules import Cohorts, curve_years
from whitsim.model.fishery import SEXES
from whitsim.model.futures.drivers import drivers_of
from whitsim.model.outcome import Outcome

_MOST_CLASSES = 80


def catch_at_age(outcome: Outcome, cells: Flags, steps: range) -> Floats:
    """Numbers landed [sex, whole-year age from 0]. The last age holds the plus group."""
    return np.asarray(composition(outcome).ages[steps.start : steps.stop][:, cells].sum(axis=(0, 1)))


def catch_at_length(outcome: Outcome, cells: Flags, steps: range) -> tuple[Floats, Floats]:
    """The edges of the length classes in mm, and the numbers landed [sex, class]."""
    found = composition(outcome)
    return found.edges, np.asarray(found.lengths[steps.start : steps.stop][:, cells].sum(axis=(0, 1)))


class Composition:
    def __init__(self, outcome: Outcome) -> None:
        fishery, model = outcome.fishery, outcome.history.model
        everywhere = np.ones(outcome.numbers.shape, dtype=bool)
        caught = engine.run(model, outcome.run.start, drivers_of(model.plan), sampled=everywhere).history.caught
        caught = caught.reshape(*everywhere.shape, len(SEXES), -1)
        by_age = np.array([[lengths_by_age(each, fishery.ages.oldest) for each in sexes] for sexes in fishery.growth])
        self.edges = _length_edges(by_age[:, :, 0] + 4 * by_age[:, :, 1])
        self.ages: Floats = caught @ whole_years(model)[np.arange(len(caught)) % 12, None]
        """[step, cell, sex, age]"""
        self.lengths = np.zeros((*caught.shape[:3], len(self.edges) - 1))
        """[step, cell, sex, class]"""
        maxima = model.plan.maximum_lengths
        longest = np.full(everywhere.shape, np.inf) if maxima is None else maxima.max(axis=2)
        cases = np.broadcast_arrays(
            np.arange(len(caught))[:, None] % 12, fishery.cells.regions.of_row, model.plan.size_limits, longest
        )
        distinct, case_of = np.unique(np.reshape(cases, (4, -1)), axis=1, return_inverse=True)
        for index, (month, region, limit, maximum) in enumerate(distinct.T):
            ages = fishery.ages.by_class[model.structure.age_class, int(month)]
            mean, spread = by_age[int(region)][:, :, ages].swapaxes(0, 1)
            shares = self._shares(mean, spread, model.structure.ranks, limit, maximum)
            own = case_of.reshape(everywhere.shape) == index
            self.lengths[own] = (caught[own].swapaxes(0, 1) @ shares).swapaxes(0, 1)

    def _shares(self, mean: Floats, spread: Floats, ranks: Floats, limit: float, maximum: float) -> Floats:
        """How each bin's catch is spread over the length classes, as its legal fish are [sex, bin, class]."""
        longer = ndtr((mean[..., None] - np.clip(self.edges, limit, maximum)) / spread[..., None])
        longer[..., -1] *= maximum <= self.edges[-1]
        legal = -np.diff(np.clip(longer, ranks[0, :, None], ranks[1, :, None]))
        # A cohort's last 2% may be landed as legal, and they are counted in the class of the limit.
        legal[..., int((self.edges[1:-1] <= limit).sum())] += legal.sum(axis=-1) == 0
        return ratio(legal, legal.sum(axis=-1, keepdims=True))


_KNOWN: WeakKeyDictionary[Outcome, Composition] = WeakKeyDictionary()


def composition(outcome: Outcome) -> Composition:
    if outcome not in _KNOWN:
        _KNOWN[outcome] = Composition(outcome)
    return _KNOWN[outcome]


def _length_edges(longest: Floats) -> Floats:
    """Round steps from 0 to beyond the longest fish."""
    width = next(
        step * 10.0**power
        for power in range(-1, 20)
        for step in (1, 2, 5)
        if longest.max() <= _MOST_CLASSES * step * 10.0**power
    )
    return np.arange(np.ceil(longest.max() / width) + 1) * width


def whole_years(model: engine.ModelArrays) -> Floats:
    """1 where a bin has a whole-year age [month of the fishing year, bin, age]."""
    ages, last = model.fishery.ages.by_class[model.structure.age_class].T, (model.fishery.settings.plus_age - 1) // 12
    return np.asarray(np.eye(last + 1)[np.clip((ages - 1) // 12, 0, last)])


Tally = Literal["biomass", "numbers", "age", "length"]


def landable(
    history: engine.History, counted: Flags, places: tuple[Ints, Ints], fleet: int, tally: Tally, edges: Floats
) -> Floats:
    """Return the fish that a fleet would land, before sex selectivity [place, sex, class, replicate].

    `places` are steps and cells, among those that the run `counted` [step, cell]. Tonnes and numbers have one class.
    Ages and lengths are divided at the inner `edges`, so that their end classes are open. A survey ignores size limits.
    """
    model, fishery, (steps, cells) = history.model, history.fishery, places
    census, fish = counted.cumsum().reshape(counted.shape)[places] - 1, history.fish.transpose(1, 3, 0, 2)
    years = np.array(curve_years(fishery, range(model.years)))[steps // 12]
    limits = model.plan.size_limits[places] * ~surveys(fishery.fleets)[fleet]
    cases, case_of = np.unique([fishery.cells.regions.of_row[cells], years, limits], axis=1, return_inverse=True)
    found = np.empty((len(steps), len(SEXES), len(edges) + 1, history.fish.shape[-1]))
    for case, (region, year, limit) in enumerate(cases.T.tolist()):
        for sex in range(len(SEXES)):
            cohorts = Cohorts(fishery, model.structure, int(region), sex, int(year))
            table = _per_fish(cohorts, model, fleet, limit, tally, edges)
            for month in range(12):
                own = np.flatnonzero((case_of.ravel() == case) & (steps % 12 == month))
                found[own, sex] = (fish[sex][:, census[own]] @ table[:, month].T).transpose(1, 2, 0)
    return found


def _per_fish(
    cohorts: Cohorts, model: engine.ModelArrays, fleet: int, limit: float, tally: Tally, edges: Floats
) -> Floats:
    """Tabulate what one fish adds to each class of a fleet's landings [class, month of the fishing year, bin]."""
    curves, by_age = cohorts.curves("selectivity", "retention", fleet=fleet)
    legal = cohorts.legal_share(limit)
    if tally == "biomass":
        return np.asarray(by_age * cohorts.legal_tonnes(curves, limit, 0.0, legal))[None]
    if tally == "length":
        longer = cohorts.mean(curves, 0.0, np.minimum(cohorts.ranks_at(np.append(-np.inf, edges)), legal))
        return np.asarray(by_age * -np.diff(longer, axis=0, append=0))
    classes = np.searchsorted(edges, whole_years(model).argmax(axis=2), side="right")
    return np.asarray(by_age * cohorts.mean(curves, 0.0, legal) * (classes == np.arange(len(edges) + 1)[:, None, None]))

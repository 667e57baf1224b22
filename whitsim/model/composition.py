"""The catch by age and by length. A run sums these away, so they take a second one that samples every month."""

from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import ndtr

from whitsim.arrays import Flags, Floats, ratio
from whitsim.biology.slices import lengths_by_age
from whitsim.model import engine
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

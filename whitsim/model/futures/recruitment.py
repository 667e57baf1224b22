"""A fishery's stock-recruitment curve: from its unfished recruits, or else through its recent past."""

from copy import copy
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from whitsim.arrays import Floats, Ints, ratio
from whitsim.errors import InputError
from whitsim.model import engine
from whitsim.model.estimates import Factors
from whitsim.model.fishery import Fishery
from whitsim.model.futures.draws import mortality_range
from whitsim.model.histories import as_estimates
from whitsim.model.plan import Plan
from whitsim.model.stock_recruitment import BevertonHolt, egg_sources, recruit_shares
from whitsim.model.variables import spawning_words

COHORTS_AVERAGED = 10
_MORTALITY_NODES = 11
# At 1, no curve of that steepness passes through the recent past; near it, the unfished stock is absurdly large.
_MOST_STRAIN = 0.9


def recorded_drivers(fishery: Fishery) -> engine.Drivers:
    """The fishery's own natural mortality and its cohorts as the recruitment table has them, for all its years."""
    rows = fishery.cohort_rows(range(len(fishery.calendar.fishing_years)))
    mortality, listed = np.array([fishery.settings.natural_mortality]), fishery.recruits[rows, :, None]
    if not fishery.has_unfished_recruits:
        return engine.Drivers(mortality, listed)
    curve = curve_of(fishery.recorded)
    return engine.Drivers(mortality, listed, curve, curve.unfished_by_cell * fishery.deviations[rows, :, None])


class Past:
    """The recorded years with no strategy."""

    def __init__(self, fishery: Fishery, factors: Factors | None = None) -> None:
        """With `factors` it has their replicates, which share out their recruits as the fishery itself does."""
        self.fishery, ages = fishery, fishery.ages
        model = engine.ModelArrays(Plan(fishery, fishery.size_limits, fishery.effort))
        start, drivers = (
            factors.applied_to(model) if factors else (engine.starting_state(model), recorded_drivers(fishery))
        )
        self.history, self.curve = engine.run(model, start, drivers).history, drivers.curve
        self.entered = len(range(ages.recruit_month, fishery.calendar.steps, 12))
        """How many cohorts enter before the records end."""
        self.parent_eggs = np.concatenate([start.eggs[:, : ages.egg_lag].transpose(1, 2, 0), self.history.eggs])
        """Those from which each year's recruits came [fishing year, cell, replicate]."""
        self.averaged = range(max(self.entered - COHORTS_AVERAGED, 0), self.entered)
        eggs, recruits = (each[self.averaged].mean(axis=0) for each in (self.parent_eggs, self.history.recruits))
        self.recruits: Floats = fishery.cells.in_region @ recruits
        """The mean of the cohorts averaged [region, replicate]."""
        self.shares: Floats = past_of(fishery).shares if factors else recruit_shares(fishery, recruits[:, 0])
        self.sources, self.barren = egg_sources(fishery, eggs[:, 0])
        self.eggs: Floats = self.sources @ eggs
        """Those from which they came [region, replicate]."""

    def of(self, chosen: Ints) -> "Past":
        """Return some of its replicates."""
        own = copy(self)
        own.history, own.curve = chosen_history(self.history, chosen), self.curve and self.curve.of(chosen)
        own.parent_eggs, own.recruits, own.eggs = (
            each[..., chosen] for each in (self.parent_eggs, self.recruits, self.eggs)
        )
        return own


def chosen_history(history: engine.History, chosen: Ints) -> engine.History:
    return replace(history, **chosen_arrays(history, chosen))


def chosen_arrays(record: engine.History | engine.Drivers, chosen: Ints) -> dict[str, Any]:
    """Take some replicates from each array of a record, by name. An array with one replicate for all is left out."""
    arrays = {name: each for name, each in vars(record).items() if isinstance(each, np.ndarray)}
    return {name: each[..., chosen] for name, each in arrays.items() if each.shape[-1] > 1}


@lru_cache(maxsize=3)
def past_of(recorded: Fishery) -> Past:
    return Past(recorded)


@lru_cache(maxsize=2)
def past_of_histories(recorded: Fishery) -> tuple[Factors, Past]:
    """Return how each of the fishery's histories differs from it, and their recorded years."""
    assert recorded.histories
    factors = Factors.of(recorded, *as_estimates(recorded.histories, recorded))
    return factors, Past(recorded, factors)


class _Unfished:
    """Eggs per recruit with no fishing: by the first year's biology if R0 is given, and else by the last year's."""

    def __init__(self, fishery: Fishery) -> None:
        self._fishery, given = fishery, fishery.cells.unfished_recruits
        self.shares = past_of(fishery).shares if given is None else recruit_shares(fishery, given)
        self._year = engine.one_year(
            fishery, 0 * fishery.effort[:12], fishery.recorded_years - 1 if given is None else 0
        )
        self._usual = self._run(np.array([fishery.settings.natural_mortality]))

    def eggs_per_recruit(self, natural_mortality: Floats) -> Floats:
        """Return the unfished eggs per recruit [replicate, cell, region recruited to]."""
        if (natural_mortality == self._fishery.settings.natural_mortality).all():
            return self._usual
        low, high = np.log(mortality_range(self._fishery))
        place = (2 * np.log(natural_mortality) - low - high) / (high - low)
        logs = chebyshev.chebvander(place, _MORTALITY_NODES - 1) @ self._by_mortality
        return np.asarray(np.exp(logs).reshape(-1, *self.shares.shape) * (self._usual > 0))

    @cached_property
    def _by_mortality(self) -> Floats:
        """A polynomial in log mortality for each log of eggs per recruit, which spares a run for every draw."""
        low, high = np.log(mortality_range(self._fishery))
        nodes = chebyshev.chebpts1(_MORTALITY_NODES)
        eggs = self._run(np.exp(low + (high - low) * (nodes + 1) / 2)).reshape(len(nodes), -1)
        return np.asarray(chebyshev.chebfit(nodes, np.log(np.maximum(eggs, 1e-300)), len(nodes) - 1))

    def _run(self, natural_mortality: Floats) -> Floats:
        return engine.per_recruit(self._year, self.shares, natural_mortality, np.ones(1))[0]


_unfished_of = lru_cache(maxsize=3)(_Unfished)


@lru_cache(maxsize=3)
def curve_of(recorded: Fishery) -> BevertonHolt:
    """Return the stock-recruitment curve at the fishery's own steepness and natural mortality."""
    return curve_at(recorded, np.array([recorded.settings.steepness]), np.array([recorded.settings.natural_mortality]))


def curve_at(recorded: Fishery, steepness: Floats, natural_mortality: Floats, past: Past | None = None) -> BevertonHolt:
    """Return a stock-recruitment curve for each replicate. `past` is theirs, where each has its own."""
    unfished = _unfished_of(recorded)
    per_recruit, given = unfished.eggs_per_recruit(natural_mortality), recorded.cells.unfished_recruits
    if given is None:
        return _through_the_past(past or past_of(recorded), steepness, per_recruit)
    recruits = recorded.cells.in_region @ given
    eggs = (per_recruit @ recruits).T
    return BevertonHolt(egg_sources(recorded, eggs[:, 0])[0], unfished.shares, steepness, recruits[:, None], eggs)


def _through_the_past(past: Past, steepness: Floats, per_recruit: Floats) -> BevertonHolt:
    """Through the past's mean eggs and recruits. A drawn steepness that is too low for that is raised.

    Unfished eggs are linear in all regions' unfished recruits, so passing through the point is a linear system.
    """
    fishery, settings = past.fishery, past.fishery.settings
    usual = _unfished_of(fishery).eggs_per_recruit(np.array([settings.natural_mortality]))
    strain = _depletion(past_of(fishery), usual).item()
    if (own_strain := strain * (1 - settings.steepness) / (4 * settings.steepness)) >= 1:
        raise InputError(
            f"recent fishing leaves {1 / strain:.1%} of the unfished {spawning_words(fishery).eggs} per recruit, and a "
            f"stock of steepness {settings.steepness:g} could not then keep up the recruitment it has had; "
            "steepness must be above "
            f"{np.ceil(100 * strain / (strain + 4)) / 100:g}",
            "steepness",
        )
    depletion = _depletion(past, per_recruit)
    h = np.maximum(steepness, depletion / (depletion + 4 * max(_MOST_STRAIN, own_strain)))[:, None, None]
    system = np.eye(len(past.recruits)) - (1 - h) / (4 * h) * _replacement(past, per_recruit)
    # With no eggs anywhere, recruitment can only be constant.
    known = past.recruits.T[..., None] * np.where(past.eggs.T[..., None] > 0, (5 * h - 1) / (4 * h), 1)
    unfished = np.maximum(np.linalg.solve(system, known), 0)
    return BevertonHolt(past.sources, past.shares, h[:, 0, 0], unfished[..., 0].T, (per_recruit @ unfished)[..., 0].T)


def _replacement(past: Past, per_recruit: Floats) -> Floats:
    """The recruits that an unfished recruit leaves, at the past's recruits per egg [replicate, region, region]."""
    return np.asarray(ratio(past.recruits, past.eggs).T[..., None] * (past.sources @ per_recruit))


def _depletion(past: Past, per_recruit: Floats) -> Floats:
    """Unfished over recent eggs per recruit, for the region or mix of regions in which it is most [replicate]."""
    return np.asarray(np.abs(np.linalg.eigvals(_replacement(past, per_recruit))).max(axis=1))

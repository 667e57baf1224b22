"""One run of a strategy on a fishery, as arrays by month, cell and fleet."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.model import engine
from whitsim.model.fishery import Fishery
from whitsim.model.futures.drivers import drivers_of
from whitsim.model.futures.recruitment import curve_of
from whitsim.model.plan import Plan
from whitsim.model.strategy import BASELINE, Strategy, make_plan
from whitsim.progress import Progress


@dataclass(frozen=True, eq=False)
class Outcome:
    """A run with no uncertainty. Arrays are [step, cell]; effort and those named for fleets are [step, cell, fleet]."""

    strategy: Strategy
    plan: Plan
    run: engine.EngineRun

    @property
    def fishery(self) -> Fishery:
        return self.plan.fishery

    @property
    def history(self) -> engine.History:
        return self.run.history

    @property
    def numbers(self) -> Floats:
        return self.history.numbers[..., 0]

    @property
    def biomass_t(self) -> Floats:
        return self.history.biomass_t[..., 0]

    @property
    def total_biomass_t(self) -> Floats:
        return self.history.total_biomass_t[..., 0]

    @property
    def spawning_biomass_t(self) -> Floats:
        return self.history.spawning_biomass_t[..., 0]

    @cached_property
    def catch_numbers(self) -> Floats:
        return self._by_cell("catch_numbers")

    @cached_property
    def catch_t(self) -> Floats:
        return self._by_cell("catch_t")

    @cached_property
    def release_deaths_t(self) -> Floats:
        return self._by_cell("release_deaths_t")

    @cached_property
    def eggs(self) -> Floats:
        """The eggs, which are 0 outside the spawning month."""
        return self.history.by_step("eggs", self.history.eggs[..., 0])

    @cached_property
    def unfished_eggs(self) -> Floats:
        """The unfished eggs, laid out like `eggs`; 0 if the steepness is too low for any curve to fit the past."""
        by_year = np.zeros(self.history.eggs.shape[:2])
        with suppress(InputError):
            by_year += curve_of(self.fishery.recorded).unfished_eggs[:, 0]
        return self.history.by_step("eggs", by_year)

    @cached_property
    def recruits(self) -> Floats:
        """The recruits, which are 0 outside the month in which they enter."""
        return self.history.by_step("recruits", self.history.recruits[..., 0])

    @cached_property
    def effort(self) -> Floats:
        """The effort after every rule, quotas and harvest control rules included."""
        return self._as_fished(self.plan.effort)

    @cached_property
    def fleet_catch_t(self) -> Floats:
        return self._by_fleet("catch_t")

    @cached_property
    def fleet_catch_numbers(self) -> Floats:
        return self._by_fleet("catch_numbers")

    @cached_property
    def fleet_release_deaths_t(self) -> Floats:
        return self._by_fleet("release_deaths_t")

    @cached_property
    def fleet_value(self) -> Floats:
        return self.fleet_catch_t * self.fishery.fleets.price_per_tonne

    def total(self, measure: engine.Measure, cells: Flags, fleets: Flags | None = None) -> Floats:
        """Sum a measure over the chosen cells and fleets [step]."""
        by_fleet = measure == "value" or (fleets is not None and measure != "effort")
        values: Floats = getattr(self, f"fleet_{measure}" if by_fleet else measure)
        totals: Floats = np.einsum("sc...->s...", values if cells.all() else values[:, cells])
        if totals.ndim == 1:
            return totals
        return np.asarray(totals.sum(axis=1) if fleets is None else totals @ fleets)

    def _as_fished(self, planned: Floats) -> Floats:
        return (
            planned * self.history.effort_factors()[..., 0] if self.plan.quotas or self.plan.harvest_rules else planned
        )

    @cached_property
    def _nominal_f(self) -> Floats:
        return self._as_fished(self.history.model.nominal_f)

    def _by_cell(self, measure: engine.Measure) -> Floats:
        by_group = self._nominal_f @ self.history.model.in_group
        return np.asarray((by_group * self.history.yields(measure).reshape(by_group.shape)).sum(axis=2))

    def _by_fleet(self, measure: engine.Measure) -> Floats:
        return self._nominal_f * self.history.fleet_yields(measure)[..., 0]


def simulate(fishery: Fishery, strategy: Strategy, progress: Progress | None = None) -> Outcome:
    plan = make_plan(fishery, strategy)
    model = engine.ModelArrays(plan)
    return Outcome(strategy, plan, engine.run(model, engine.starting_state(model), drivers_of(plan), progress))


@lru_cache(maxsize=3)
def unchanged(fishery: Fishery) -> Outcome:
    """The run that every strategy is compared with."""
    return simulate(fishery, BASELINE)

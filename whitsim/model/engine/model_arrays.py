"""A plan laid out for the engine, once for all its replicates."""

from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from whitsim.arrays import Flags, Floats, Ints, aligned
from whitsim.model.engine import fleets
from whitsim.model.engine.arrays import Fishing, Stock, Tables
from whitsim.model.engine.harvest import nominal_f
from whitsim.model.engine.schedules import Schedules, curve_years, eggs_per_female, schedules
from whitsim.model.engine.structure import PopulationStructure
from whitsim.model.fishery import Movement
from whitsim.model.plan import Plan

Arrays = TypeVar("Arrays", Stock, Tables, Fishing)


class ModelArrays:
    """A last year that is cut short is laid out whole, with no fishing after the end."""

    def __init__(self, plan: Plan, structure: PopulationStructure | None = None, first_year: int = 0) -> None:
        """`first_year` is the fishery's year, counted from 0, whose movement, curves and creep the plan begins with."""
        self.plan, self.fishery, self.steps = plan, plan.fishery, len(plan.effort)
        self.years = (self.steps + 11) // 12
        self.structure = structure or PopulationStructure.of(plan)
        self.nominal_f = nominal_f(plan.fishery, plan.effort, 12 * first_year)
        """[step, cell, fleet]"""
        selection = fleets.selections(plan)
        self.group = fleets.groups(plan, selection)
        """[fleet]"""
        self.in_group = np.eye(self.group.max() + 1)[self.group]
        """1 where a fleet is in a group [fleet, group]."""
        self._on_effort = [index for index, control in enumerate(plan.harvest_rules) if control.quota is None]
        scopes = [
            *(quota.scope for quota in plan.quotas),
            *(plan.harvest_rules[index].scope for index in self._on_effort),
        ]
        self.part, self._covers = fleets.quota_parts(scopes, plan.effort.shape)
        """The part of each [step, cell, fleet]."""
        known_t, carries = np.zeros((0, 1)), np.zeros((0, 1), dtype=bool)
        if plan.known_catches:
            self.part, known_t, carries = fleets.known_catch_parts(plan.known_catches, self.nominal_f)
            self._covers = np.zeros((0, known_t.shape[1]), dtype=bool)
        self.parts = self._covers.shape[1]
        self.quotas = np.array([quota.tonnes for quota in plan.quotas]).T.reshape(self.years, len(plan.quotas))
        """[fishing year, quota]"""
        self._stock = _plain(self._lay_out_stock(range(first_year, first_year + self.years), selection))
        self._fishing = _plain(self._lay_out_fishing(first_year, selection, known_t, carries))
        self.fleets = len(self._fishing.group)
        """How many are run, once those that every rule treats alike are joined."""

    def over(self, years: range, samples: Ints, censuses: Ints) -> tuple[Stock, Fishing]:
        """The compiled loop's arrays for some years, with the place of each sample and census [step, cell]."""
        own, steps = slice(years.start, years.stop), slice(12 * years.start, 12 * years.stop)
        stock, fishing = self._stock, self._fishing
        return (
            stock._replace(
                year_routes=stock.year_routes[own], year_period=stock.year_period[own], row=stock.row[steps]
            ),
            fishing._replace(
                nominal_f=fishing.nominal_f[steps],
                part=fishing.part[steps],
                bag=fishing.bag[steps],
                known_t=fishing.known_t[steps],
                carries=fishing.carries[steps],
                sample=samples,
                census=censuses,
            ),
        )

    def under(self, year: int, settings: Floats) -> tuple[Floats, Floats]:
        """The year's quotas [quota, replicate] and effort factors [part, replicate], as its harvest rules set them."""
        plan = self.plan
        quotas = self.quotas[year, :, None].repeat(settings.shape[1], axis=1)
        for control, setting in zip(plan.harvest_rules, settings, strict=True):
            if control.quota is not None and control.years[year]:
                quotas[plan.quotas.index(control.quota)] = setting
        # A rule sets NaN in a year that it does not cover.
        factors = np.nan_to_num(settings[self._on_effort], nan=1)
        return quotas, np.where(self._covers[len(plan.quotas) :, :, None], factors[:, None], 1).prod(axis=0)

    def by_part(self, by_fleet: Floats, steps: slice) -> Floats:
        """Sums from [step, cell, fleet] to [step, place, part], where a place is one group in one cell."""
        summed = np.empty((len(by_fleet), by_fleet.shape[1] * self.in_group.shape[1], self.parts))
        for part in range(self.parts):
            own = by_fleet * (self.part[steps] == part) if self.parts > 1 else by_fleet
            summed[:, :, part] = (own.reshape(-1, own.shape[2]) @ self.in_group).reshape(len(own), -1)
        return summed

    def _whole_years(self, by_step: NDArray[Any]) -> NDArray[Any]:
        return by_step.take(np.arange(12 * self.years), axis=0, mode="clip")

    def _lay_out_stock(self, years: range, selection: Ints) -> Stock:
        plan, fishery, structure, ages = self.plan, self.fishery, self.structure, self.fishery.ages
        chosen = fleets.first_of_each(selection)
        maxima = np.full((1, len(fishery.cells), len(chosen)), np.inf)
        if plan.maximum_lengths is not None:
            maxima = plan.maximum_lengths[:, :, chosen]
        limits, maxima = self._whole_years(plan.size_limits), self._whole_years(maxima)
        found, row = schedules(fishery, structure, years, tuple(chosen.tolist()), limits, maxima)
        movements = [fishery.movement[min(year, len(fishery.movement) - 1)] for year in years]
        routes = [_routes(movement, structure) for movement in dict.fromkeys(movements)]
        ends = np.cumsum([0, *(len(shares) for _, shares in routes)])
        periods = curve_years(fishery, years)
        self.tables = _tables(found, structure, plan.maximum_lengths is not None)
        return Stock(
            class_start=structure.class_start,
            width=structure.width,
            next_bin=structure.next_bin,
            recruit_month=ages.recruit_month,
            movement_month=ages.movement_month,
            spawning_month=ages.spawning_month,
            egg_lag=ages.egg_lag,
            region=fishery.cells.regions.of_row,
            routes=np.concatenate([places for places, _ in routes]),
            route_share=np.concatenate([shares for _, shares in routes]),
            eggs=np.array([eggs_per_female(fishery.recorded, structure, year) for year in dict.fromkeys(periods)]),
            year_routes=ends[fleets.numbered(movements)[:, None] + np.arange(2)],
            year_period=fleets.numbered(periods),
            row=row,
        )

    def _lay_out_fishing(self, first_year: int, selection: Ints, known_t: Floats, carries: Flags) -> Fishing:
        plan, settings = self.plan, self.fishery.settings
        parts = [self.part[:, :, fleet].tobytes() if self.parts > 1 else b"" for fleet in range(len(selection))]
        alike = fleets.numbered(zip(self.group.tolist(), parts, strict=True))
        chosen = fleets.first_of_each(alike)
        summed = np.zeros((12 * self.years, len(self.fishery.cells), len(chosen)))
        summed[: self.steps] = (self.nominal_f.reshape(-1, len(alike)) @ np.eye(len(chosen))[alike]).reshape(
            self.steps, -1, len(chosen)
        )
        bags = fleets.bag_limits(plan, 12 * first_year)[:, :, chosen] if plan.bags else None
        return Fishing(
            is_baranov=settings.catch_equation == "baranov",
            abundance_exponent=float(settings.abundance_exponent),
            selection=selection[chosen],
            group=self.group[chosen],
            group_fleet=fleets.first_of_each(self.group[chosen]),
            release_mortality=self.fishery.fleets.release_mortality[chosen],
            covers=np.ascontiguousarray(self._covers[: len(plan.quotas)]),
            is_spread=np.array([quota.spread for quota in plan.quotas], dtype=bool),
            max_factor=np.array([quota.max_factor for quota in plan.quotas], dtype=float),
            nominal_f=summed,
            part=self._whole_years(self.part[:, :, chosen]),
            bag=np.zeros((0, 0, 0, 3)) if bags is None else self._whole_years(bags),
            known_t=self._whole_years(known_t) if len(known_t) else known_t,
            carries=self._whole_years(carries) if len(carries) else carries,
            sample=np.zeros((0, 0), dtype=np.int64),
            census=np.zeros((0, 0), dtype=np.int64),
        )


def _tables(found: Schedules, structure: PopulationStructure, has_maximum_length: bool) -> Tables:
    measures: list[Floats] = []

    def place(table: Floats) -> int:
        if not any(same := [np.array_equal(table, each) for each in measures]):
            measures.append(table)
        return [*same, True].index(True)

    of_stock = [place(each) for each in (found.legal, found.legal_weight, found.weight, found.mature_weight)]
    of_catch = [
        np.array([place(each) for each in np.moveaxis(table, 2, 0)]) for table in (found.landed, found.landed_weight)
    ]
    of_catch += [
        np.array([place(each) if each.any() else -1 for each in np.moveaxis(table, 2, 0)])
        for table in (found.discarded_dead, found.discarded_dead_weight)
    ]
    rows, sexes, bins = found.legal.shape
    per_fish = aligned(rows, sexes, len(measures) + -len(measures) % 4, bins)
    np.stack(measures, axis=2, out=per_fish[:, :, : len(measures)])
    pools = np.maximum.reduceat(found.pooled, structure.class_start[:-1], axis=2)[:, :, : structure.sliced_classes] > 0
    others = found.natural_mortality, found.exposed, found.pooled, pools
    return _plain(Tables._make([per_fish, *of_stock, *of_catch, *others, has_maximum_length]))


def _plain(arrays: Arrays) -> Arrays:
    """Put every array in row order and make it writable, since numba would compile again for any other layout."""
    plain: list[Any] = [np.require(each, None, ["C", "W"]) if isinstance(each, np.ndarray) else each for each in arrays]
    return type(arrays)(*plain)


@lru_cache(maxsize=16)
def _routes(movement: Movement, structure: PopulationStructure) -> tuple[Ints, Floats]:
    """The source, target, first bin and end bin of each route [route, 4], and its share [route].

    Neighbouring classes that move alike share a route, and fish that all stay need none.
    """
    routes: list[list[int]] = []
    shares: list[float] = []
    latest: dict[tuple[int, int, float], list[int]] = {}
    starts = structure.class_start.tolist()
    columns = (movement.classes, movement.sources, movement.targets, movement.shares)
    for age_class, source, target, share in zip(*(each.tolist() for each in columns), strict=True):
        if (route := latest.get((source, target, share))) and route[3] == starts[age_class]:
            route[3] = starts[age_class + 1]
        elif source != target or share != 1:
            routes.append([source, target, starts[age_class], starts[age_class + 1]])
            shares.append(share)
            latest[source, target, share] = routes[-1]
    return np.array(routes, dtype=np.int64).reshape(-1, 4), np.array(shares, dtype=float)

"""A fishing year, step by step."""

from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.model.engine.course import Course
from whitsim.model.engine.harvest import CatchEquation
from whitsim.model.engine.history import History
from whitsim.model.engine.quotas import Spreader
from whitsim.model.engine.sorting import fishing_for
from whitsim.model.engine.state import State, Steering


class Simulation:
    """Some fishing years of a course, taken in order. Its own steps count from the first of them."""

    def __init__(
        self, course: Course, years: range, state: State, equation: CatchEquation, steering: Steering, listed: Floats
    ) -> None:
        """`listed` is the recruits [cohort from the fishery's first, cell, replicate]."""
        self.course, self.years, self.state = course, years, state
        self._equation, self._steering, self._listed = equation, steering, listed
        plan, (cells, replicates) = course.plan, (len(course.fishery.cells), state.fish.shape[1])
        self._fishing = fishing_for(course, years, equation, state, steering.varies_effort)
        self._eggs, self._recruits = np.empty((2, len(years), cells, replicates))
        self._quotas = np.empty((len(years), len(plan.caps), replicates))
        self._settings = np.empty((len(years), len(plan.controls), replicates))
        self._full_effort = np.ones(self._fishing.factors.shape[1:])
        self._spreader = Spreader(plan.caps, replicates)
        self._has_race = (np.isfinite(course.quotas) & ~self._spreader.is_spread).any(axis=(1, 2)).tolist()
        self._has_spread = (np.isfinite(course.quotas) & self._spreader.is_spread).any(axis=(1, 2)).tolist()

    def history(self, years: range | None = None) -> History:
        """Of some of its years, or of all."""
        years = years or self.years
        course, own = self.course, slice(years.start - self.years.start, years.stop - self.years.start)
        steps = range(12 * years.start, min(12 * years.stop, course.steps))
        return History(
            **vars(self._fishing.record(slice(12 * own.start, 12 * own.start + len(steps)))),
            eggs=self._eggs[own],
            recruits=self._recruits[own],
            quotas=self._quotas[own],
            settings=self._settings[own],
            course=course,
            steps=steps,
        )

    def fishing_year(self, year: int) -> None:
        course, fishing, ages, own = self.course, self._fishing, self.course.fishery.ages, year - self.years.start
        limits = course.limits[12 * year : 12 * year + 12]
        life, fish = self.state.life.meeting(limits, fishing.maxima, self.state.fish)
        # 1. Every cohort is a year older, and a new one enters.
        recruits = self._enter(year, self.state.eggs[0] if ages.egg_lag else None)
        fish = life.new_year(fish, recruits, self._equation.natural_survival)
        # Let go of last year's fish, which in many futures are large.
        self.state = replace(self.state, life=life, fish=fish)
        spells = fishing.spells(life, limits, own)
        stocks = [fishing.stock(spells[0], life.begin(spells[0], fish, year))]

        def fish_the_year(factors: Floats, remaining: Floats | None) -> None:
            del stocks[1:]
            for spell in spells:
                # 2. Fish move, if this is their month.
                if spell is not spells[0]:
                    fish = life.begin(spell, stocks[-1].survivors(), year)
                    if not ages.egg_lag and spell.months.start == ages.recruit_month:
                        life.enter(fish, self._enter(year, spawned()))
                    stocks.append(fishing.stock(spell, fish))
                # 3 to 6. In each month a slice turns legal, the fleets fish, and natural deaths follow.
                fishing.fish(stocks[-1], _steps(own, spell.months), factors, remaining)

        def spawned() -> Floats:
            eggs: Floats = next(stock for stock in stocks if stock.spell.spawning is not None).eggs()
            return eggs

        def landings(factors: Floats) -> Floats:
            raced = np.where(self._spreader.is_spread, np.inf, quotas) if self._has_race[year] else None
            fish_the_year(effort * course.parts.spread(factors), raced)
            return np.asarray(np.add.reduce(fishing.landed(_steps(own, range(12)))))

        quotas, effort = self._decide(year)
        if self._has_spread[year]:
            # The year is fished again and again, until its effort lands each spread quota.
            factors, met = self._spreader.solve(landings, quotas)
            if not met:
                fish_the_year(effort * course.parts.spread(factors), quotas.copy())
        else:
            fish_the_year(effort, quotas.copy() if self._has_race[year] else None)
        for stock in stocks:
            fishing.keep(stock, _steps(own, stock.spell.months))
            for month, of_year in enumerate(stock.spell.months if self._steering.watched else ()):
                if 12 * year + of_year in self._steering.watched:
                    self._steering.watch(12 * year + of_year, life, stock, month)
        fishing.close(_steps(own, range(12)))
        self._eggs[own], fish = spawned(), stocks[-1].survivors()
        if course.fishery.recorded_years <= year + 1 < course.years:
            life, fish = life.shedding(limits, fish)
        last_year = self.history(range(year, year + 1)) if course.plan.controls else None
        self.state = State(life, fish, self.state.usual_numbers, (*self.state.eggs, self._eggs[own])[1:], last_year)

    def _enter(self, year: int, eggs: Floats | None) -> Floats:
        """The year's recruits [cell, replicate]: those listed, unless their eggs are known and decide them."""
        recruits = None if eggs is None else self._steering.recruits(year, eggs)
        if recruits is None:
            fishery = self.course.fishery
            cohort = fishery.ages.first_recruits + year - fishery.first_cohort
            recruits = self._listed[min(max(cohort, 0), len(self._listed) - 1)]
        self._recruits[year - self.years.start] = recruits
        return np.asarray(self._recruits[year - self.years.start])

    def _decide(self, year: int) -> tuple[Floats, Floats]:
        """The year's quotas [quota, replicate], and the factors on its effort before them [part, replicate]."""
        own, quotas, effort = year - self.years.start, self.course.quotas[year], self._full_effort
        if self.course.plan.controls:
            self._settings[own] = self._steering.settings(year, self.state.last_year)
            quotas, effort = self.course.under(year, self._settings[own])
        self._quotas[own] = quotas
        return self._quotas[own], effort * self._steering.effort(year) if self._steering.varies_effort else effort


def _steps(year: int, months: range) -> slice:
    return slice(12 * year + months.start, 12 * year + months.stop)

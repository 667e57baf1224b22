"""Fishing in which the catch is sorted: some is landed, and the rest is released, to live or die."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.biology.bags import share_kept
from whitsim.model.engine.course import Course
from whitsim.model.engine.fishing import Fishing, PlainFishing
from whitsim.model.engine.grading import Grading
from whitsim.model.engine.harvest import CatchEquation, abundance_effect
from whitsim.model.engine.history import Record
from whitsim.model.engine.life import Life
from whitsim.model.engine.months import GradedStock, Month
from whitsim.model.engine.state import State
from whitsim.model.fishery import SEXES


def fishing_for(course: Course, years: range, equation: CatchEquation, state: State, varies: bool) -> Fishing[Any, Any]:
    """The quicker kind, wherever it will do."""
    if course.grading is None:
        return PlainFishing(course, years, equation, state, varies)
    return SortedFishing(course, years, equation, state, course.grading)


class SortedFishing(Fishing[Month, GradedStock]):
    """A fleet of pressure `p` lands a grade at the rate `p × kept`, and kills it at `p × (1 − kept) × dying`.

    `kept` is 0 for a grade that it may not keep, and otherwise 1 or the share within its bag limit. The rates of
    all fleets together go through the catch equation, and what it takes is shared out in proportion to them.
    """

    def __init__(self, course: Course, years: range, equation: CatchEquation, state: State, grading: Grading) -> None:
        super().__init__(course, years, equation, state)
        self._grading, self.maxima = grading, grading.maxima
        self._keeps, self._bags = grading.keeps[self._span], grading.bags[self._span]
        steps, cells, replicates = len(self._pressure), len(course.fishery.cells), self.factors.shape[2]
        self._numbers, self._tonnes = np.empty((2, steps, cells, replicates))
        self._yields = np.empty((3, steps, self._pressure.shape[1], replicates))
        """Landed in numbers and in tonnes, and the tonnes that die after release [3, step, place, replicate]."""
        self._capped = np.empty((steps, cells, len(SEXES), replicates), dtype=bool)

    def spells(self, life: Life, limits: Floats, year: int) -> Sequence[Month]:
        return life.months(limits, self._grading.lowest_maximum[self._span][12 * year : 12 * year + 12])

    def stock(self, spell: Month, fish: Floats) -> GradedStock:
        return GradedStock(spell, fish, self._equation.natural_survival)

    def keep(self, stock: GradedStock, steps: slice) -> None:
        self._numbers[steps], self._tonnes[steps] = self._legal(stock.numbers), self._legal(stock.tonnes)

    def close(self, steps: slice) -> None:
        """Each month's record is complete already."""

    def record(self, steps: slice) -> Record:
        numbers, tonnes, deaths = self._yields[:, steps]
        stock = self._numbers[steps], self._tonnes[steps]
        return Record(*stock, numbers, tonnes, deaths, self._capped[steps], self.factors[steps])

    def _yield(self, steps: slice) -> Floats:
        return self._yields[1, steps]

    def _fish_as_set(self, stock: GradedStock, steps: slice, changed: slice) -> None:
        self._fish_month_again(stock, steps.start)

    def _fish_month_again(self, stock: GradedStock, step: int) -> None:
        effect = abundance_effect(self._legal(stock.numbers), self._usual_numbers, self._exponent)[:, None]
        if self._scale is not None:
            effect = effect * self._scale[step].reshape(len(effect), -1, effect.shape[2])
        pressure = (self._pressure[step] @ self.factors[step]).reshape(len(effect), -1, effect.shape[2]) * effect
        kept = self._kept(stock, step, effect)
        # Rates are [grade, cell, group, replicate], and shares of the fish [grade, cell, sex, replicate].
        killed = (1 - kept) * self._grading.dying
        landing = (pressure * kept).sum(axis=2)
        together = landing + (pressure * killed).sum(axis=2)
        rate = self._equation.rate(together)
        per_rate = ratio(self._equation.taken(rate), together[:, :, None])
        numbers, tonnes = ((each * per_rate).sum(axis=2, keepdims=True) for each in (stock.numbers, stock.tonnes))
        for record, removed in zip(self._yields, (kept * numbers, kept * tonnes, killed * tonnes), strict=True):
            record[step] = (removed.sum(axis=0) * effect).reshape(record.shape[1:])
        self._capped[step] = self._equation.capped(rate).any(axis=0)
        stock.fish(self._equation.escape(rate), per_rate * landing[:, :, None])

    def _kept(self, stock: GradedStock, step: int, effect: Floats) -> Floats:
        """The share of the fish caught that is landed [grade, cell, group, replicate or 1]."""
        kept: Floats = self._keeps[step].astype(float)
        bagged = self._grading.bagged
        limit, dispersion, trip_pressure = self._bags[step]
        if not np.isfinite(limit).any():
            return kept
        catchable = (stock.numbers * self._equation.selectivity).sum(axis=2, keepdims=True)
        per_trip = (kept[:, :, bagged] * catchable).sum(axis=0) * trip_pressure
        per_trip = per_trip * (effect if effect.shape[1] == 1 else effect[:, bagged])
        kept = kept.repeat(per_trip.shape[-1], axis=3)
        kept[:, :, bagged] *= share_kept(per_trip, limit, dispersion)
        return kept

    def _legal(self, by_grade: Floats) -> Floats:
        return np.asarray(by_grade[self._grading.legal :].sum(axis=(0, 2)))

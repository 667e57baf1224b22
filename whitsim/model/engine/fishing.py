"""A spell's fishing, where it answers to the stock or is stopped by a quota."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Generic, TypeVar

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.model.engine.course import Course
from whitsim.model.engine.harvest import CatchEquation, abundance_effect
from whitsim.model.engine.history import Record
from whitsim.model.engine.life import Life
from whitsim.model.engine.quotas import race
from whitsim.model.engine.spells import Spell, Stock
from whitsim.model.engine.state import State
from whitsim.model.fishery import SEXES

AnySpell = TypeVar("AnySpell")
AnyStock = TypeVar("AnyStock")


class Fishing(ABC, Generic[AnySpell, AnyStock]):
    """Keeps the record of the fishing of some years. Fishing a spell again replaces its record.

    Steps and years count from the first of those years.
    """

    maxima: tuple[float, ...] = ()
    """The maximum lengths that the bands must have edges for."""

    def __init__(self, course: Course, years: range, equation: CatchEquation, state: State) -> None:
        self._parts, self._equation, self._usual_numbers = course.parts, equation, state.usual_numbers
        self._exponent = course.fishery.settings.abundance_exponent
        self._span = slice(12 * years.start, 12 * years.stop)
        self._pressure = course.parts.pressure[self._span]
        self._scale = None if equation.catchability is None else equation.catchability[self._span]
        self.factors = np.empty((len(self._pressure), self._pressure.shape[2], state.fish.shape[1]))
        """What each part's effort was multiplied by [step, part, replicate]."""

    @abstractmethod
    def spells(self, life: Life, limits: Floats, year: int) -> Sequence[AnySpell]:
        """Those of a fishing year whose size limits are [month, cell]."""

    @abstractmethod
    def stock(self, spell: AnySpell, fish: Floats) -> AnyStock:
        """The fish [band, replicate] that begin a spell, ready to be fished."""

    @abstractmethod
    def keep(self, stock: AnyStock, steps: slice) -> None:
        """Take what the record needs from a spell that will not be fished again."""

    @abstractmethod
    def close(self, steps: slice) -> None:
        """Complete the record of a year whose spells have all been kept."""

    @abstractmethod
    def record(self, steps: slice) -> Record:
        """Of years that are closed."""

    @abstractmethod
    def _fish_as_set(self, stock: AnyStock, steps: slice, changed: slice) -> None:
        """Fish a spell's `changed` steps at the recorded factors; those after them may be left out of date."""

    @abstractmethod
    def _fish_month_again(self, stock: AnyStock, step: int) -> None:
        """Bring one month's catch in line with its factors; the months after it may be left out of date."""

    @abstractmethod
    def _yield(self, steps: slice) -> Floats:
        """Tonnes landed per unit of pressure [step, place, replicate]."""

    def fish(self, stock: AnyStock, steps: slice, factors: Floats, remaining: Floats | None) -> None:
        """Fish with effort at `factors` [part, replicate].

        Race quotas stop it as their `remaining` tonnes [quota, replicate] run out; those are reduced in place.
        The spell is fished as if no quota were reached, and again from each month in which one is.
        """
        if remaining is None:
            self.factors[steps] = factors
            self._fish_as_set(stock, steps, steps)
            return
        first, stop = steps.start, steps.stop
        while True:
            rest = slice(first, stop)
            self.factors[rest] = factors * self._parts.least(np.sign(remaining))
            self._fish_as_set(stock, steps, slice(max(first - 1, steps.start), stop))
            if first == steps.stop or not remaining.any():
                return
            landed = self.landed(rest)
            left = remaining - np.add.accumulate(landed)
            if left[-1].min() >= 0:
                remaining[:] = left[-1]
                if stop == steps.stop:
                    return
                first, stop = stop, steps.stop
                continue
            month = int((left.min(axis=(1, 2)) < 0).argmax())
            if month:
                remaining[:] = left[month - 1]
            first += month
            self._stop(stock, first, factors, remaining, landed[month])
            first += 1
            # Where other replicates are still fishing, one is likely to stop next month, so look no further ahead.
            stop = min(first + 1, steps.stop) if remaining.any() else steps.stop

    def landed(self, steps: slice) -> Floats:
        """Tonnes under each quota [step, quota, replicate]."""
        return self._parts.landed(self._pressure[steps], self.factors[steps], self._yield(steps))

    def _stop(self, stock: AnyStock, step: int, factors: Floats, remaining: Floats, landed: Floats) -> None:
        """Cut the effort of a month in which a quota is reached, and which would have `landed` too much."""
        month = slice(step, step + 1)

        def landings(shares: Floats) -> Floats:
            self.factors[step] = factors * self._parts.least(shares)
            self._fish_month_again(stock, step)
            return np.asarray(self.landed(month)[0])

        shares, landed = race(landings, np.sign(remaining), remaining, landed)
        remaining[:] = (remaining - landed) * (shares == 1)


class PlainFishing(Fishing[Spell, Stock]):
    """Where every legal fish that is caught is landed, and no other is harmed."""

    def __init__(self, course: Course, years: range, equation: CatchEquation, state: State, varies: bool) -> None:
        """`varies` is whether effort is scaled in ways that the plan does not show."""
        super().__init__(course, years, equation, state)
        steps, cells, replicates = len(self._pressure), self._pressure.shape[1], self.factors.shape[2]
        self._legal = np.empty((2, steps, cells, len(SEXES), replicates))
        self._numbers, self._tonnes = self._legal
        """The legal fish as each month's fishing begins [step, cell, sex, replicate].

        As a year closes, the two sexes make way for their sum and its yield, so that many futures need no second copy.
        """
        self._capped = np.zeros(self._tonnes.shape, dtype=bool)
        self._most_pressure: list[float] = self._pressure.sum(axis=2).max(axis=1).tolist()
        """In any cell, before any factor [step]."""
        self._effects = self._scale if self._exponent == 1 else np.empty((steps, cells, replicates))
        """What multiplies the pressure, if anything does [step, cell, replicate]."""
        self._escape: Floats | None = None
        """For every step, where nothing answers to the stock and so the fishing is known in advance."""
        if self._exponent == 1 and not (varies or course.plan.caps or course.plan.controls):
            self.factors[:] = 1
            self._escape = equation.escape(self._rate(self._pressure, slice(None)))

    def spells(self, life: Life, limits: Floats, year: int) -> Sequence[Spell]:
        return life.spells(limits)

    def stock(self, spell: Spell, fish: Floats) -> Stock:
        return Stock(spell, fish, self._equation.natural_survival)

    def fish(self, stock: Stock, steps: slice, factors: Floats, remaining: Floats | None) -> None:
        if self._escape is None:
            super().fish(stock, steps, factors, remaining)
        else:
            stock.fish(self._escape[steps], self._tonnes[steps])

    def keep(self, stock: Stock, steps: slice) -> None:
        stock.numbers(out=self._numbers[steps])

    def close(self, steps: slice) -> None:
        by_sex = self._legal[:, steps]
        yielded = _both_sexes(by_sex, self._per_pressure(steps, self._capped))
        by_sex[..., 0, :], by_sex[..., 1, :] = by_sex[..., 0, :] + by_sex[..., 1, :], yielded

    def record(self, steps: slice) -> Record:
        numbers, tonnes = self._numbers[steps], self._tonnes[steps]
        return Record(
            numbers=numbers[:, :, 0],
            biomass_t=tonnes[:, :, 0],
            yield_numbers=numbers[:, :, 1],
            yield_t=tonnes[:, :, 1],
            yield_deaths_t=np.zeros((*tonnes.shape[:2], 1)),
            capped=self._capped[steps],
            factors=self.factors[steps],
        )

    def _yield(self, steps: slice) -> Floats:
        return _both_sexes(self._tonnes[steps], self._per_pressure(steps))

    def _per_pressure(self, steps: slice, capped: Flags | None = None) -> Floats:
        """The share of the legal fish that a unit of pressure took [..., sex, replicate or 1].

        Where that was held at its cap is marked in `capped`, which has all steps.
        """
        most = max(self._most_pressure[steps]) * self.factors[steps].max()
        if self._effects is None and self._equation.is_proportional(most):
            return self._equation.selectivity
        pressure = self._pressure[steps] if self._escape is not None else self._pressure[steps] @ self.factors[steps]
        rate = self._rate(pressure, steps)
        if capped is not None:
            capped[steps] = self._equation.capped(rate)
        return np.asarray(self._equation.taken(rate) / np.maximum(pressure, 1e-300)[:, :, None])

    def _rate(self, pressure: Floats, steps: slice) -> Floats:
        return self._equation.rate(pressure if self._effects is None else pressure * self._effects[steps])

    def _fish_month_again(self, stock: Stock, step: int) -> None:
        """There is nothing to do: a month's yield is worked out from its factors when it is asked for."""

    def _fish_as_set(self, stock: Stock, steps: slice, changed: slice) -> None:
        changed = changed if self._exponent == 1 else steps
        pressure = self._pressure[changed] @ self.factors[changed]
        if self._effects is not None and self._exponent != 1:
            scale = 1 if self._scale is None else self._scale[steps]
            self._effects[steps] = scale * self._abundance_effects(stock, pressure * scale)
        escape = self._equation.escape(self._rate(pressure, changed))
        stock.fish(escape, self._tonnes[steps], changed.start - steps.start)

    def _abundance_effects(self, stock: Stock, pressure: Floats) -> Floats:
        """Month by month, since each month's rate depends on what the last one left."""
        effects, legal = np.empty_like(pressure), np.zeros_like(stock.entering[0])
        for month, entering in enumerate(stock.entering):
            legal += entering
            numbers = (legal[:, 0] + legal[:, 1]) * stock.natural_survival[month, 0]
            effects[month] = abundance_effect(numbers, self._usual_numbers, self._exponent)
            legal *= self._equation.escape(self._equation.rate(pressure[month] * effects[month]))
        return effects


def _both_sexes(values: Floats, weights: Floats) -> Floats:
    if weights.shape == (len(SEXES), 1):
        # One pass, where the weights are the same everywhere.
        return np.asarray(weights.ravel() @ values) if values.shape[-1] > 1 else values[..., 0] @ weights
    both: Floats = values[..., 1, :] * weights[..., 1, :]
    both += values[..., 0, :] * weights[..., 0, :]
    return both

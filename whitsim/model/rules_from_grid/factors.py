"""Size limits, effort factors and closures as grids of places by periods, and the rules that an edit comes to."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.errors import InputError
from whitsim.model.fishery import Fishery
from whitsim.model.rules import Closure, Effort, Rule, SizeLimit
from whitsim.model.rules.base import Scoped, effort_weights
from whitsim.model.rules.effort import MOST_FACTOR
from whitsim.model.rules_from_grid.scopes import Rules, replaced, scopes_of
from whitsim.model.strategy import Strategy, make_plan
from whitsim.presentation.formatting import round_significant
from whitsim.records import LARGEST, validated

OPEN = -1.0
"""In place of a displacement, where nothing is closed."""
_ROUNDING = 1e-12
Block = tuple[np.ndarray, ...]


class FactorKind(ABC):
    """Arrays are [step, cell, fleet]."""

    kind: type[Rule]
    key: str

    def __init__(self, fishery: Fishery, rules: Sequence[Rule]) -> None:
        self._fishery, self._rules = fishery, tuple(rules)
        self.own = [rule.scoped(number, fishery) for number, rule in enumerate(rules, 1) if self.owns(rule)]
        self.values = self._combined(self.own)

    @classmethod
    def owns(cls, rule: Rule) -> bool:
        return isinstance(rule, cls.kind)

    @abstractmethod
    def _without_rules(self) -> Floats: ...

    @abstractmethod
    def _combine(self, values: Floats, value: float) -> Floats | float:
        """What a rule with this value makes of the values before it."""

    def _difference(self, values: Floats, wanted: Floats) -> Floats:
        """The value that one more rule must have; NaN where none is needed."""
        return np.where(values == wanted, np.nan, wanted)

    def _prevents(self, value: float, wanted: Floats) -> bool:
        """Whether no further rule could turn this value into those wanted."""
        return False

    def _parts(self, value: float) -> list[float]:
        """The values of the rules that it takes to give this one."""
        return [value]

    def rewritten(self, wanted: Floats) -> Rules:
        """The strategy's rules, with this kind's changed so as to give these values."""
        edited = ~np.isclose(wanted, self.values, rtol=_ROUNDING, atol=0)
        if not edited.any():
            return self._rules
        tried: dict[frozenset[Scoped[Rule]], list[Rule]] = {}

        def without(dropped: frozenset[Scoped[Rule]]) -> list[Rule]:
            if dropped not in tried:
                kept = [each for each in self.own if each not in dropped]
                tried[dropped] = [*(each.rule for each in kept), *self._making_up(self._combined(kept), wanted)]
            return tried[dropped]

        for dropped in self._choices(edited, wanted):
            added = {self._value(rule) for rule in without(dropped)[len(self.own) - len(dropped) :]}
            # A new rule may join up with an old one that has the same value.
            without(dropped | {each for each in self.own if self._value(each.rule) in added})
        shortest = min(tried.values(), key=len)
        return replaced(self._rules, self.owns, shortest)

    def _choices(self, edited: Flags, wanted: Floats) -> Iterator[frozenset[Scoped[Rule]]]:
        """Sets of rules to drop. The first is best in a tie: it leaves each typed value plain to see in its rule."""
        touched = [each for each in self.own if edited[_block(each)].any()]
        yield frozenset(touched)
        spent = frozenset(
            each
            for each in touched
            if edited[_block(each)].all() or self._prevents(self._value(each.rule), wanted[_block(each)])
        )
        # Small rules are the likeliest to be earlier edits, laid over a broad one that is worth keeping.
        by_size = sorted((each for each in touched if each not in spent), key=lambda each: edited[_block(each)].size)
        for count in range(min(len(by_size), 3)):
            yield spent.union(by_size[:count])
        yield from (spent | {each} for each in by_size[1:4])
        reach = edited.copy()
        for each in touched:
            reach[_block(each)] = True
        yield frozenset(each for each in self.own if reach[_block(each)].any())

    def _combined(self, rules: Sequence[Scoped[Rule]]) -> Floats:
        values = self._without_rules()
        for each in rules:
            values[_block(each)] = self._combine(values[_block(each)], self._value(each.rule))
        return values

    def _making_up(self, values: Floats, wanted: Floats) -> Iterator[Rule]:
        difference = self._difference(values, wanted)
        distinct = np.unique(difference[~np.isnan(difference)])
        while len(distinct):
            least = float(distinct[0])
            most = least * (1 + _ROUNDING)
            distinct = distinct[distinct > most]
            for scope in scopes_of(self._fishery, (difference >= least) & (difference <= most)):
                for part in self._parts(least):
                    yield validated(self.kind, scope | {self.key: tidied(part)})

    def _value(self, rule: Rule) -> float:
        return float(getattr(rule, self.key))


def _block(scoped: Scoped[Rule]) -> tuple[np.ndarray, ...]:
    return np.ix_(scoped.steps, scoped.cells, scoped.fleets)


def tidied(value: float) -> float:
    """Turn 0.1 × 3 into 0.3, without rounding a number that really is long."""
    short = round_significant(value, 10)
    return short if math.isclose(short, value, rel_tol=_ROUNDING) else value


class SizeLimits(FactorKind):
    """Size limits in mm."""

    kind, key = SizeLimit, "mm"

    def _without_rules(self) -> Floats:
        return np.repeat(self._fishery.size_limits[:, :, None], len(self._fishery.fleets), axis=2)

    def _combine(self, values: Floats, value: float) -> float:
        return value


class EffortFactors(FactorKind):
    kind, key = Effort, "factor"

    def _without_rules(self) -> Floats:
        return np.ones(self._fishery.effort.shape)

    def _combine(self, values: Floats, value: float) -> Floats:
        return values * value

    def _difference(self, values: Floats, wanted: Floats) -> Floats:
        return np.where(np.isclose(values, wanted, rtol=_ROUNDING, atol=0), np.nan, ratio(wanted, values))

    def _prevents(self, value: float, wanted: Floats) -> bool:
        return value == 0 and bool(wanted.any())

    def _parts(self, value: float) -> list[float]:
        return [value] if tidied(value) <= MOST_FACTOR else [MOST_FACTOR, *self._parts(value / MOST_FACTOR)]


class Stops(EffortFactors):
    """The effort rules that close, which give 0 where one applies and 1 elsewhere."""

    @classmethod
    def owns(cls, rule: Rule) -> bool:
        return isinstance(rule, Effort) and rule.factor == 0


class Displacements(FactorKind):
    """The share of a closure's effort that moves, or `OPEN`."""

    kind, key = Closure, "displacement"

    def _without_rules(self) -> Floats:
        return np.full(self._fishery.effort.shape, OPEN)

    def _combine(self, values: Floats, value: float) -> Floats:
        return np.maximum(values, value)

    def _prevents(self, value: float, wanted: Floats) -> bool:
        return bool((wanted < value).any())


@dataclass(frozen=True, eq=False)
class GridLayout:
    """What each entry of a table [place, period] stands for."""

    places: Sequence[Flags]
    """The cells of each."""
    periods: Sequence[Flags]
    """The steps of each."""
    fleets: Flags

    def block(self, place: int, period: int) -> Block:
        return np.ix_(self.periods[period], self.places[place], self.fleets)

    def totals(self, values: Floats) -> Floats:
        return self._reduced(np.add, values)

    def uniform(self, values: Floats) -> Floats:
        """Return each entry's one value, leaving NaN out, or NaN where it is mixed or has none."""
        least, most = self._reduced(np.fmin, values), self._reduced(np.fmax, values)
        return np.where(np.isclose(least, most, rtol=1e-10, atol=0), [list(map(tidied, row)) for row in least], np.nan)

    def edits(self, shown: Floats, typed: Floats) -> Iterator[tuple[Block, float]]:
        for place, period in np.argwhere(~((shown == typed) | (np.isnan(shown) & np.isnan(typed)))):
            yield self.block(place, period), float(typed[place, period])

    def _reduced(self, how: np.ufunc, values: Floats) -> Floats:
        by_step = how.reduce(values[:, :, self.fleets], axis=2)
        by_period = np.array([how.reduce(by_step[steps], axis=0) for steps in self.periods])
        return np.array([how.reduce(by_period[:, cells], axis=1) for cells in self.places])


def limit_periods(fishery: Fishery) -> list[range]:
    """Steps by fishing year, split where the baseline's limit changes, so that the baseline is never mixed."""
    steps, limits = fishery.calendar.steps, fishery.size_limits
    changes = np.flatnonzero((limits[1:] != limits[:-1]).any(axis=1)) + 1
    starts = sorted({*range(0, steps, 12), *changes.tolist()})
    return [range(start, stop) for start, stop in zip(starts, [*starts[1:], steps], strict=True)]


class SizeLimitTable:
    def __init__(self, fishery: Fishery, rules: Sequence[Rule], layout: GridLayout) -> None:
        self._layout, self._limits, self._baseline = layout, SizeLimits(fishery, rules), SizeLimits(fishery, ()).values
        self.values = layout.uniform(self._limits.values)
        self.defaults = layout.uniform(self._baseline)

    def edited(self, typed: Floats) -> Rules:
        """An entry that is emptied goes back to the baseline's limit."""
        wanted = self._limits.values.copy()
        for block, mm in self._layout.edits(self.values, typed):
            if mm < 0 or mm > LARGEST:
                raise InputError(f"a size limit must be a length of 0 mm or more, not {mm:g}")
            wanted[block] = self._baseline[block] if np.isnan(mm) else mm
        return self._limits.rewritten(wanted)


class EffortTable:
    """An entry is the product of the effort rules on the fishing that closures leave open, or 0 if they leave none.

    An edit never lifts a closure: a cut in May should not reopen a spawning ground.
    """

    def __init__(self, fishery: Fishery, rules: Sequence[Rule], layout: GridLayout) -> None:
        self._fishery, self._rules, self._layout = fishery, rules, layout
        self._factors = EffortFactors(fishery, rules)
        is_open = Displacements(fishery, rules).values == OPEN
        self.editable: Flags = layout.totals(is_open.astype(float)) > 0
        self.closed: Flags = ~self.editable
        self.partly_closed: Flags = self.editable & (layout.totals((~is_open).astype(float)) > 0)
        self.values = np.where(self.closed, 0, layout.uniform(np.where(is_open, self._factors.values, np.nan)))
        self.mixed: Flags = np.isnan(self.values)

    def resulting(self) -> Floats:
        """Effort after every rule but quotas, over the baseline's; NaN where the baseline has none."""
        weights = effort_weights(self._fishery, self._layout.fleets)
        effort = self._layout.totals(weights * make_plan(self._fishery, Strategy("Table", self._rules)).effort)
        baseline = self._layout.totals(weights * self._fishery.effort)
        return effort / np.where(baseline > 0, baseline, np.nan)

    def edited(self, typed: Floats) -> Rules:
        """An entry that is emptied goes back to 1."""
        wanted = self._factors.values.copy()
        for block, factor in self._layout.edits(self.values, np.where(self.editable, typed, self.values)):
            if factor < 0 or factor > MOST_FACTOR:
                raise InputError(f"a factor must be from 0 to {MOST_FACTOR}, not {factor:g}; 0.8 is 80% of the effort")
            wanted[block] = 1 if np.isnan(factor) else factor
        return self._factors.rewritten(wanted)


def closes(rule: Rule) -> bool:
    return Displacements.owns(rule) or Stops.owns(rule)


def displacements(fishery: Fishery, rules: Sequence[Rule]) -> Floats:
    """The share of the effort that moves, or `OPEN`. A factor of 0 acts first, and leaves none to move."""
    return np.where(Stops(fishery, rules).values == 0, 0, Displacements(fishery, rules).values)


def with_displacement(fishery: Fishery, rules: Sequence[Rule], entries: Flags, displacement: float) -> Rules:
    """Close these entries with this displacement, or reopen them with `OPEN`."""
    edited = entries & (displacements(fishery, rules) != displacement)
    if not edited.any():
        return tuple(rules)
    stops = Stops(fishery, rules)
    closures = Displacements(fishery, stops.rewritten(np.where(edited, 1, stops.values)))
    return closures.rewritten(np.where(edited, displacement, closures.values))

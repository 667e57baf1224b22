"""Size limits and effort factors as tables of places by periods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.model.fishery import Fishery
from whitsim.model.rewriting.layers import OPEN, Displacements, EffortFactors, SizeLimits, tidied
from whitsim.model.rewriting.listing import Rules
from whitsim.model.rules import Rule
from whitsim.model.rules.base import effort_weights
from whitsim.model.rules.effort import MOST_FACTOR
from whitsim.model.strategy import Strategy, make_plan
from whitsim.records import LARGEST

Block = tuple[np.ndarray, ...]


@dataclass(frozen=True, eq=False)
class Layout:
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
        """Each entry's one value, leaving NaN out; NaN where it is mixed or has none."""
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
    def __init__(self, fishery: Fishery, rules: Sequence[Rule], layout: Layout) -> None:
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

    def __init__(self, fishery: Fishery, rules: Sequence[Rule], layout: Layout) -> None:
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

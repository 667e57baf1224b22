"""The gears' shares of some fleets' effort, over all cells and whole fishing years. Shares are by gear, of 1."""

from collections.abc import Sequence

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.model.calendar import runs_of
from whitsim.model.fishery import Fishery
from whitsim.model.rules import GearShares, Rule
from whitsim.model.rules.base import Scoped
from whitsim.model.rules_from_grid.scopes import Rules, fleet_keys, replaced, scoped_rules, steps_of_years, time_keys
from whitsim.model.strategy import Strategy, make_plan
from whitsim.records import validated


def is_gear_shares(rule: Rule) -> bool:
    return isinstance(rule, GearShares)


def effort_by_gear(fishery: Fishery, rules: Sequence[Rule], fleets: Flags) -> Floats:
    """Return the effort after these rules, apart from any quotas [fishing year, gear]."""
    gears = fishery.fleets.gears
    by_fleet = fishery.calendar.sum_by_year(make_plan(fishery, Strategy("Shares", rules)).effort.sum(axis=1))
    return (by_fleet * fleets) @ np.eye(len(gears))[gears.of_row]


def shares_of(effort: Floats) -> Floats:
    """Along the last axis; NaN where there is no effort."""
    return ratio(effort, effort.sum(axis=-1, keepdims=True), np.nan)


def rounded_shares(amounts: Floats, total: float = 1.0) -> Floats:
    """Share out `total` in proportion to `amounts` and to 0.1%. The largest remainders are rounded up."""
    exact = 1000 * total * ratio(amounts, np.asarray(amounts.sum()))
    rounded = np.floor(exact + 1e-9)
    for gear in np.argsort(rounded - exact, kind="stable"):
        if amounts[gear]:
            rounded[gear] += np.clip(1000 * total - rounded.sum(), 0, 1)
    return np.round(rounded / 1000, 12)


def _whole_years(steps: Flags) -> Flags:
    return np.repeat(np.logical_or.reduceat(steps, np.arange(0, len(steps), 12)), 12)[: len(steps)]


def _is_yearly(scoped: Scoped[GearShares]) -> bool:
    """Whether it is for all cells and whole fishing years."""
    return bool(scoped.cells.all()) and np.array_equal(scoped.steps, _whole_years(scoped.steps))


class GearShareTable:
    def __init__(self, fishery: Fishery, rules: Sequence[Rule], years: range, fleets: Flags) -> None:
        self._fishery, self._rules, self._fleets = fishery, rules, fleets
        self._steps = steps_of_years(fishery.calendar, years)
        self.years = self._steps[::12]
        self._own = scoped_rules(fishery, rules, GearShares)
        acting = [each for each in self._own if (each.steps & self._steps).any() and (each.fleets & fleets).any()]
        self.narrowed = [each for each in acting if not self._is_whole(each)]
        """The rules in these years that have another scope than the table's."""
        last = [
            next((each for each in reversed(acting) if each.steps[12 * year : 12 * year + 12].any()), None)
            for year in np.flatnonzero(self.years)
        ]
        asked = [self._shares(each) for each in last if each and self._is_whole(each)]
        self.uniform = len(asked) == len(last) and all(np.array_equal(each, asked[0]) for each in asked)
        """Whether the last word in every one of these years is a rule with the same shares."""
        self.values = asked[0] if self.uniform else self._average([each.rule for each in self._own])

    def cleared(self) -> Rules:
        """Return the rules without the shares that are set for the table's scope."""
        pieces = [piece for each in self._own for piece in self._outside(each, self._steps & self._is_whole(each))]
        return replaced(self._rules, is_gear_shares, pieces)

    def edited(self, shares: Floats) -> Rules:
        """Give every one of the years these shares. Those that the years would show anyway need no rule."""
        pieces = self._not_overridden()
        if not np.allclose(shares, self._average(pieces), rtol=0, atol=1e-12):
            pieces = self._with_last(pieces, shares)
        return replaced(self._rules, is_gear_shares, pieces)

    def _not_overridden(self) -> list[GearShares]:
        """A rule is overridden by a later one for the same fleets, unless one between passes its effect to others."""
        overridden = {tuple(self._fleets): self._steps.copy()}
        pieces: list[GearShares] = []
        for each in reversed(self._own):
            never = np.zeros_like(self._steps)
            within = _is_yearly(each) and not (each.fleets & ~self._fleets).any()
            spent = overridden.setdefault(tuple(each.fleets), never.copy()) if within else never
            pieces[:0] = self._outside(each, spent)
            acting = _whole_years(each.steps & ~spent)
            spent |= acting & self._steps
            for fleets, steps in overridden.items():
                if (each.fleets & fleets).any() and (each.fleets > fleets).any():
                    steps &= ~acting
        return pieces

    def _outside(self, scoped: Scoped[GearShares], steps: Flags) -> list[GearShares]:
        if not (scoped.steps & steps).any():
            return [scoped.rule]
        return self._rules_for(scoped.steps & ~steps, scoped.fleets, scoped.rule.shares)

    def _with_last(self, pieces: list[GearShares], shares: Floats) -> list[GearShares]:
        """Shares act in turn, so the new ones go last. They take in the rules with those shares that can move there."""
        steps, later = self._steps.copy(), np.zeros_like(self._steps)
        kept: list[GearShares] = []
        for each in reversed(scoped_rules(self._fishery, pieces, GearShares)):
            if self._is_whole(each) and np.array_equal(self._shares(each), shares) and not (each.steps & later).any():
                steps |= each.steps
            else:
                kept.insert(0, each.rule)
                later |= each.steps
        gears = self._fishery.fleets.gears
        covered = np.unique(gears.of_row[self._fleets])
        return [
            *kept,
            *self._rules_for(steps, self._fleets, {gears.names[gear]: float(shares[gear]) for gear in covered}),
        ]

    def _rules_for(self, steps: Flags, fleets: Flags, shares: dict[str, float]) -> list[GearShares]:
        (who,) = fleet_keys(self._fishery.fleets, fleets)
        return [
            validated(GearShares, who | when | {"shares": shares})
            for run in runs_of(steps)
            for when in time_keys(self._fishery.calendar, np.isin(np.arange(len(steps)), run))
        ]

    def _is_whole(self, scoped: Scoped[GearShares]) -> bool:
        return _is_yearly(scoped) and np.array_equal(scoped.fleets, self._fleets)

    def _shares(self, scoped: Scoped[GearShares]) -> Floats:
        return scoped.rule.by_gear(self._fishery)

    def _average(self, rules: Sequence[Rule]) -> Floats:
        return rounded_shares(effort_by_gear(self._fishery, rules, self._fleets)[self.years].sum(axis=0))

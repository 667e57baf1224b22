"""From any set of months, cells and fleets to a few scopes that a rule can have."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import permutations
from typing import Any, TypeVar

import numpy as np

from whitsim.arrays import Flags
from whitsim.model.calendar import Calendar, iso_month, runs_of
from whitsim.model.fishery import Cells, Fishery, Fleets
from whitsim.model.rules import Rule
from whitsim.model.rules.base import Scoped

Keys = dict[str, Any]
"""Some of a rule's keys, as a strategy file holds them."""
Rules = tuple[Rule, ...]
Kind = TypeVar("Kind", bound=Rule)


def steps_of_years(calendar: Calendar, years: range) -> Flags:
    year = calendar.fishing_years[0] + np.arange(calendar.steps) // 12
    return (year >= years.start) & (year < years.stop)


def scopes_of(fishery: Fishery, entries: Flags) -> list[Keys]:
    """Scopes that do not overlap, and together cover just these entries [step, cell, fleet].

    Fleets of one gear and sector must be alike, since no rule can tell them apart.
    """
    ways = []
    for order in permutations(range(3)):
        ways.append(
            [
                place_keys(fishery.cells, block[order.index(1)]) | when | who
                for block in _blocks(entries.transpose(order))
                for when in time_keys(fishery.calendar, block[order.index(0)])
                for who in fleet_keys(fishery.fleets, block[order.index(2)])
            ]
        )
        if len(ways[-1]) <= 1:
            break
    return min(ways, key=len)


def _blocks(flags: Flags) -> Iterator[tuple[Flags, ...]]:
    """Blocks that make up `flags`, each as its flags along every axis. Slices that are alike share blocks."""
    if flags.ndim == 1:
        yield (flags,)
        return
    alike: dict[bytes, list[int]] = {}
    for index in np.flatnonzero(flags.any(axis=tuple(range(1, flags.ndim)))).tolist():
        alike.setdefault(flags[index].tobytes(), []).append(index)
    for indices in alike.values():
        chosen = np.zeros(len(flags), dtype=bool)
        chosen[indices] = True
        for rest in _blocks(flags[indices[0]]):
            yield (chosen, *rest)


def place_keys(cells: Cells, chosen: Flags) -> Keys:
    if chosen.all():
        return {}
    if regions := cells.whole_regions(chosen):
        return {"regions": regions}
    return {"cells": [cells.ids.names[cell] for cell in np.flatnonzero(chosen)]}


def fleet_keys(fleets: Fleets, chosen: Flags) -> list[Keys]:
    """Return one scope, or one for each sector where the sectors' gears differ."""
    if chosen.all():
        return [{}]
    sectors = np.unique(fleets.sectors.of_row[chosen])
    by_sector = {"sectors": [fleets.sectors.names[sector] for sector in sectors]}
    by_gear = {"gears": [fleets.gears.names[gear] for gear in np.unique(fleets.gears.of_row[chosen])]}
    for keys in (by_sector, by_gear, by_sector | by_gear):
        if np.array_equal(fleets.chosen(**keys), chosen):
            return [keys]
    return [keys for sector in sectors for keys in fleet_keys(fleets, chosen & (fleets.sectors.of_row == sector))]


def time_keys(calendar: Calendar, steps: Flags) -> list[Keys]:
    """Describe the steps as seasons, each between two dates."""
    seasons = _in_turn(steps)
    if len(seasons) > 1:
        seasons = min(seasons, _month_by_month(steps), key=len)
    return [_season_keys(calendar, season) for season in seasons]


def _in_turn(steps: Flags) -> list[list[int]]:
    """Each season runs on until a month differs from the same month a year before."""
    flags: list[bool] = steps.tolist()
    seasons: list[list[int]] = []
    going = False
    for step, flag in enumerate(flags):
        if going and step - 12 >= seasons[-1][0] and flag != flags[step - 12]:
            going = False
        if flag and going:
            seasons[-1].append(step)
        elif flag:
            seasons.append([step])
            going = True
    return seasons


def _month_by_month(steps: Flags) -> list[list[int]]:
    """Months that have the same run of fishing years make a season."""
    seasons: dict[tuple[int, int], list[int]] = {}
    for month in range(12):
        for run in runs_of(steps[month::12]):
            seasons.setdefault((run.start, run.stop), []).extend(12 * year + month for year in run)
    return sorted(map(sorted, seasons.values()))


def _season_keys(calendar: Calendar, steps: list[int]) -> Keys:
    first, last, end = steps[0], steps[-1], calendar.steps - 1
    keys: Keys = {}
    if len(steps) <= last - first:
        months = {step % 12 for step in steps}
        keys["months"] = sorted((calendar.start + month) % 12 + 1 for month in months)
        # Whole fishing years read better, where they take in no more of the season.
        if months.isdisjoint(range(first % 12)):
            first -= first % 12
        year_end = min(last - last % 12 + 11, end)
        if months.isdisjoint(range(last % 12 + 1, year_end % 12 + 1)):
            last = year_end
    if first > 0:
        keys["from"] = iso_month(calendar.start + first)
    if last < end:
        keys["to"] = iso_month(calendar.start + last)
    return keys


def scoped_rules(fishery: Fishery, rules: Sequence[Rule], kind: type[Kind]) -> list[Scoped[Kind]]:
    return [rule.scoped(number, fishery) for number, rule in enumerate(rules, 1) if isinstance(rule, kind)]


def replaced(rules: Sequence[Rule], owns: Callable[[Rule], bool], by: Iterable[Rule]) -> Rules:
    """`by` fills the places of the owned rules in order, so that the others keep their numbers where they can."""
    incoming = iter(by)
    placed = [next(incoming, None) if owns(rule) else rule for rule in rules]
    return (*(rule for rule in placed if rule is not None), *incoming)

"""Size limits, selectivity, retention, maturity, fecundity and natural mortality, as tables by month and bin.

Each entry is the mean over a bin's lengths of the whole product, and not a product of means. Where a limit falls
inside a bin, only the share of it that is above the limit counts as legal.
"""

from bisect import bisect_right
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from whitsim.arrays import Floats, Ints
from whitsim.biology.curves import Curve, EggLine
from whitsim.biology.fecundity import eggs_up_to
from whitsim.biology.slices import Weight, crossing, integral, lengths_by_age
from whitsim.errors import InputError
from whitsim.model.engine.structure import PopulationStructure
from whitsim.model.fishery import SEXES, Fishery
from whitsim.model.inputs import Quantity

GRAMS_PER_TONNE = 1e6
_MOST_ENTRIES = 200_000_000


class Schedules(NamedTuple):
    """Per fish, with weights in tonnes. Each is [row, sex, bin], or for the catch [row, sex, selection, bin].

    A row is one month of the year under one growth, size limit and set of curves. A selection is one way of catching
    and keeping fish, which several fleets may share.
    """

    legal: Floats
    legal_weight: Floats
    weight: Floats
    mature_weight: Floats
    """Of females; 0 for males."""
    natural_mortality: Floats
    """A multiplier on the setting."""
    pooled: Floats
    """The share of the bin that is postlegal, and so is mixed with the rest of its class."""
    exposed: Floats
    """The share of the bin that is long enough for fishing to kill."""
    landed: Floats
    """Selectivity × retention, of the fish that may be kept."""
    landed_weight: Floats
    discarded_dead: Floats
    """Selectivity × release mortality, of the fish that are caught and released."""
    discarded_dead_weight: Floats


@dataclass(frozen=True)
class Situation:
    """All that the schedules of a cell depend on, apart from the month."""

    region: int
    year: int
    """The first fishing year of those that have the same curves."""
    size_limit: float
    maximum_lengths: tuple[float, ...]
    """Infinite where there is none [selection]."""


class Cohorts:
    """The fish of one sex and region in one year. Arrays are [month of the fishing year, bin]."""

    def __init__(self, fishery: Fishery, structure: PopulationStructure, region: int, sex: int, year: int) -> None:
        self._fishery, self._structure, self._sex, self._year = fishery, structure, sex, year
        self._growth, self._oldest = fishery.growth[region][sex], fishery.ages.oldest
        self._ages: Ints = fishery.ages.by_class[structure.age_class].T
        self.weight = Weight(self._growth)

    def curves(self, *quantities: Quantity, fleet: int | None = None) -> tuple[tuple[Curve, ...], Floats]:
        """The curves by length of these quantities, and the product of their curves by age."""
        by_length, by_age = [], np.ones(self._ages.shape)
        for quantity in quantities:
            if curve := self._fishery.curves.curve(quantity, "length", self._year, self._sex, fleet):
                by_length.append(curve)
            if curve := self._fishery.curves.curve(quantity, "age", self._year, self._sex, fleet):
                by_age = by_age * curve(np.maximum(self._ages - 1, 0) // 12 * 1.0)
        return tuple(by_length), by_age

    def mean(self, curves: tuple[Curve, ...], first: Floats | float = 0.0, last: Floats | float = 1.0) -> Floats:
        """The mean over each bin of the curves' product, counting only fish whose rank is from `first` to `last`."""
        low, high = self._structure.ranks
        ranks = np.empty((2, *np.broadcast(self._ages, first, last).shape))
        ranks[0], ranks[1] = np.minimum(np.maximum(first, low), high), np.minimum(last, high)
        ranks[1] = np.maximum(ranks[0], ranks[1])
        ends = integral(self._growth, self._oldest, curves).up_to(self._ages, ranks) if curves else ranks
        return self._over_width(ends)

    def eggs(self, line: EggLine, maturity: tuple[Curve, ...]) -> Floats:
        """Return the eggs of one spawning. With the egg line alone, their mean has a closed form."""
        if maturity:
            return self.mean((line, *maturity))
        mean, spread = (each[self._ages] for each in lengths_by_age(self._growth, self._oldest))
        ends = eggs_up_to(self._structure.ranks[:, None], mean, spread, np.array(line.slope), np.array(line.intercept))
        return np.maximum(self._over_width(ends), 0)

    def _over_width(self, ends: Floats) -> Floats:
        return np.asarray((ends[1] - ends[0]) / np.maximum(self._structure.width, 1e-300))

    def legal_share(self, limit_mm: float) -> Floats:
        crossed = crossing(self._growth, limit_mm, self._oldest)
        if not self._fishery.settings.keep_ranks:
            return crossed.legal_share[self._ages]
        return crossed.above_limit[self._ages] if limit_mm else np.ones(self._ages.shape)

    def share_above(self, length_mm: float) -> Floats:
        """Return the share above a length other than the size limit, to the nearest 1% unless ranks are kept."""
        share = crossing(self._growth, length_mm, self._oldest).above_limit[self._ages]
        return share if self._fishery.settings.keep_ranks else share.round(2)

    def ranks_at(self, lengths_mm: Floats) -> Floats:
        """Return the share of each bin's cohort that is longer than each length [length, month, bin]."""
        mean, spread = lengths_by_age(self._growth, self._oldest)
        return np.asarray(ndtr((mean - lengths_mm[:, None]) / spread)[:, self._ages])

    def postlegal(self, limit_mm: float) -> Floats:
        """1 for the classes that are pooled."""
        pools = not self._fishery.settings.keep_ranks
        return (pools & crossing(self._growth, limit_mm, self._oldest).postlegal[self._ages]).astype(float)

    def legal_tonnes(self, curves: tuple[Curve, ...], limit_mm: float, first: Floats | float, last: Floats) -> Floats:
        """Return `mean` times weight. As in the report, a cohort's last slice weighs as its part above the limit."""
        if self._fishery.settings.keep_ranks:
            return self.mean((self.weight, *curves), first, last) / GRAMS_PER_TONNE
        crossed = crossing(self._growth, limit_mm, self._oldest)
        last_slice = crossed.last_slice_from[self._ages]
        grams = self.mean((self.weight,), first, np.minimum(last, last_slice))
        grams += self.mean((), np.maximum(first, last_slice), last) * crossed.last_slice_grams
        return grams / GRAMS_PER_TONNE


def _catch_tables(cohorts: Cohorts, fishery: Fishery, fleet: int, limit: float, maximum: float) -> list[Floats]:
    """Tabulate one fleet's landed numbers and weight, and then those that die as discards."""
    legal = cohorts.legal_share(limit)
    oversize = np.minimum(cohorts.share_above(maximum), legal) if maximum < np.inf else 0.0
    kept, kept_by_age = cohorts.curves("selectivity", "retention", fleet=fleet)
    landed = kept_by_age * cohorts.mean(kept, oversize, legal)
    landed_weight = kept_by_age * cohorts.legal_tonnes(kept, limit, oversize, legal)
    if not (dying := fishery.fleets.release_mortality[fleet]):
        return [landed, landed_weight, 0 * landed, 0 * landed]
    selected, by_age = cohorts.curves("selectivity", fleet=fleet)
    met = np.maximum(legal, cohorts.share_above(fishery.fleets.smallest_mm[fleet]))
    caught = by_age * cohorts.mean(selected, 0.0, met)
    undersized_weight = cohorts.mean((cohorts.weight, *selected), legal, met) / GRAMS_PER_TONNE
    caught_weight = by_age * (cohorts.legal_tonnes(selected, limit, 0.0, legal) + undersized_weight)
    released, released_weight = np.maximum([caught - landed, caught_weight - landed_weight], 0)
    return [landed, landed_weight, dying * released, dying * released_weight]


@lru_cache(maxsize=64)
def _biology(fishery: Fishery, structure: PopulationStructure, region: int, sex: int, year: int) -> list[Floats]:
    """Weight, mature weight and natural mortality, which no rule changes."""
    cohorts = Cohorts(fishery, structure, region, sex, year)
    maturity, mature_by_age = cohorts.curves("maturity")
    mortality, mortality_by_age = cohorts.curves("natural_mortality")
    return [
        cohorts.mean((cohorts.weight,)) / GRAMS_PER_TONNE,
        cohorts.mean((cohorts.weight, *maturity)) * mature_by_age * (SEXES[sex] == "female") / GRAMS_PER_TONNE,
        cohorts.mean(mortality) * mortality_by_age,
    ]


@lru_cache(maxsize=48)
def _year_in(fishery: Fishery, structure: PopulationStructure, fleets: tuple[int, ...], case: Situation) -> Schedules:
    """The twelve rows of one situation. `fleets` has one fleet of each selection."""
    by_sex, limit = [], case.size_limit
    for sex in range(len(SEXES)):
        cohorts = Cohorts(fishery, structure, case.region, sex, case.year)
        legal, lowest_maximum = cohorts.legal_share(limit), min(case.maximum_lengths)
        # Fish above a maximum length keep their ranks, and only the rest of a postlegal class is pooled.
        oversize = cohorts.share_above(lowest_maximum) if lowest_maximum < np.inf else 0.0
        harmed = fishery.fleets.smallest_mm[fishery.fleets.release_mortality > 0]
        exposed = np.maximum(legal, cohorts.share_above(harmed.min())) if len(harmed) else legal
        catches = [
            _catch_tables(cohorts, fishery, fleet, limit, maximum)
            for fleet, maximum in zip(fleets, case.maximum_lengths, strict=True)
        ]
        by_sex.append(
            [
                cohorts.mean((), 0.0, legal),
                cohorts.legal_tonnes((), limit, 0.0, legal),
                *_biology(fishery, structure, case.region, sex, case.year),
                cohorts.postlegal(limit) * cohorts.mean((), oversize),
                cohorts.mean((), 0.0, exposed),
                *np.transpose(catches, (1, 2, 0, 3)),
            ]
        )
    return Schedules(*(np.stack(both, axis=1) for both in zip(*by_sex, strict=True)))


def curve_years(fishery: Fishery, years: range) -> list[int]:
    """Return for each fishing year, counted from 0, the first of the years that have the same curves."""
    first, changes = fishery.calendar.fishing_years.start, fishery.curves.changes
    return [[0, *changes][bisect_right(changes, first + year)] for year in years]


def schedules(
    fishery: Fishery,
    structure: PopulationStructure,
    years: range,
    fleets: tuple[int, ...],
    size_limits: Floats,
    maximum_lengths: Floats,
) -> tuple[Schedules, Ints]:
    """The tables, and each cell's row in them [step, cell].

    `size_limits` is [step, cell], and `maximum_lengths` is [step, cell, selection].
    """
    year_of_step, regions = np.repeat(curve_years(fishery, years), 12), fishery.cells.regions.of_row.tolist()
    rules = np.column_stack([year_of_step, size_limits, maximum_lengths.reshape(len(size_limits), -1)])
    is_change = np.concatenate([[True], (rules[1:] != rules[:-1]).any(axis=1)])
    numbers: dict[Situation, int] = {}
    from_each_change = [
        [
            numbers.setdefault(Situation(region, int(year_of_step[step]), limit, tuple(maxima)), len(numbers))
            for region, limit, maxima in zip(
                regions, size_limits[step].tolist(), maximum_lengths[step].tolist(), strict=True
            )
        ]
        for step in np.flatnonzero(is_change)
    ]
    if len(numbers) * 12 * len(SEXES) * len(structure.width) * (8 + 4 * len(fleets)) > _MOST_ENTRIES:
        raise InputError(
            f"{len(numbers):,} combinations of growth, size limits and curves are too many to hold; "
            "use fewer different limits, fewer slices or a lower plus_age"
        )
    each = [_year_in(fishery.recorded, structure, fleets, case) for case in numbers]
    rows = 12 * np.array(from_each_change)[is_change.cumsum() - 1] + np.arange(len(size_limits))[:, None] % 12
    return Schedules(*map(np.concatenate, zip(*each, strict=True))), rows


@lru_cache(maxsize=32)
def eggs_per_female(fishery: Fishery, structure: PopulationStructure, year: int) -> Floats:
    """Return a female's yearly eggs, or her mature tonnes where spawning output is biomass [cell, bin]."""
    settings, cells = fishery.settings, fishery.cells
    eggs = np.zeros((len(cells), len(structure.width)))
    for cell in np.flatnonzero(cells.spawning):
        cohorts, row = Cohorts(fishery, structure, cells.regions.of_row[cell], 0, year), cells.rows[cell]
        curves, by_age = cohorts.curves("maturity")
        if settings.spawning_output == "biomass":
            by_length = cohorts.mean((cohorts.weight, *curves)) / GRAMS_PER_TONNE
        elif fishery.curves.has("fecundity"):
            curves, by_age = cohorts.curves("maturity", "fecundity")
            by_length = cohorts.mean(curves)
        else:
            line = EggLine(row.egg_slope or 0.0, row.egg_intercept or 0.0)
            by_length = settings.spawnings_per_year * cohorts.eggs(line, curves)
        eggs[cell] = (by_length * by_age)[fishery.ages.spawning_month]
    return eggs

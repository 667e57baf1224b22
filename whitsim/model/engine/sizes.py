"""Which bands are legal under a size limit, and what their fish weigh and spawn."""

from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.biology.fecundity import eggs_up_to
from whitsim.biology.slices import crossing, lengths_by_age, share_above, weight_up_to
from whitsim.model.engine.bands import Bands
from whitsim.model.fishery import SEXES, Fishery

_GRAMS_PER_TONNE = 1e6


@dataclass(frozen=True, eq=False)
class Crossings:
    """Each cohort's `Crossing` under one limit for each cell [month of the fishing year, cohort]."""

    legal_share: Floats
    postlegal: Flags
    alike_from: Floats
    alike_tonnes: Floats

    @classmethod
    def under(cls, limits: Floats, fishery: Fishery) -> "Crossings":
        cases = list(zip(fishery.cells.regions.of_row.tolist(), limits.tolist(), strict=True))
        distinct = {case: index for index, case in enumerate(dict.fromkeys(cases))}
        crossed = [
            crossing(growth, limit, fishery.ages.oldest)
            for region, limit in distinct
            for growth in fishery.growth[region]
        ]
        by_age = np.array([[each.legal_share, each.postlegal, each.alike_from, each.alike_grams] for each in crossed])
        by_class = by_age[:, :, fishery.ages.by_class].reshape(len(distinct), len(SEXES), 4, -1, 12)
        share, postlegal, alike_from, grams = (
            by_class.transpose(2, 4, 0, 1, 3).take([distinct[case] for case in cases], axis=2).reshape(4, 12, -1)
        )
        return cls(share, postlegal > 0, alike_from, grams / _GRAMS_PER_TONNE)

    def setbacks(self) -> list[int]:
        """The months in which some fish stop being legal or postlegal, as the plus group's age starts again."""
        lost = (self.legal_share[1:] < self.legal_share[:-1]) | (self.postlegal[1:] < self.postlegal[:-1])
        return [month + 1 for month in np.flatnonzero(lost.any(axis=1)).tolist()]


class Sizes:
    def __init__(self, fishery: Fishery, bands: Bands, maxima: tuple[float, ...]) -> None:
        self._fishery, self._bands, self._maxima = fishery, bands, maxima
        self.grade_count = 2 + len(fishery.fleets.gear_lengths) + len(maxima)
        self._tonnes = _band_tonnes(fishery, bands)
        self.band_eggs, self._cohort_eggs = _band_eggs(fishery, bands)

    def legal(self, crossings: Crossings, months: range) -> tuple[Flags, Floats]:
        """Whether each band is legal, and the tonnes per fish of those that are [month, band]."""
        span, upper = slice(months.start, months.stop), self._bands.upper

        def by_band(by_cohort: Floats) -> Floats:
            return by_cohort[span].repeat(self._bands.counts, axis=1)

        tonnes = by_band(crossings.alike_tonnes)
        np.copyto(tonnes, self._tonnes[span], where=upper <= by_band(crossings.alike_from))
        return upper <= by_band(crossings.legal_share), tonnes

    def eggs(self, postlegal: Flags) -> Floats:
        """A fish's eggs for the year [band], given which cohorts are postlegal when they spawn."""
        return np.where(postlegal[self._bands.cohort], self._cohort_eggs, self.band_eggs)

    def tonnes(self, crossings: Crossings, month: int) -> Floats:
        """Per fish, legal or not, where postlegal cohorts have been spread over their ranks [band]."""
        cohort = self._bands.cohort
        in_last_slice = (self._bands.upper > crossings.alike_from[month, cohort]) & ~crossings.postlegal[month, cohort]
        return np.asarray(np.where(in_last_slice, crossings.alike_tonnes[month, cohort], self._tonnes[month]))

    def grades(self, crossings: Crossings, month: int, lowest_maximum: Floats) -> tuple[Ints, Flags]:
        """Each band's grade, and whether it is above its cell's `lowest_maximum` [band]."""
        bands, gear_lengths = self._bands, self._fishery.fleets.gear_lengths
        grades, oversize = np.zeros(len(bands), dtype=np.int64), np.zeros(len(bands), dtype=bool)
        for length in gear_lengths:
            grades += self._above(length, month)
        legal = bands.upper <= crossings.legal_share[month, bands.cohort]
        grades[legal] = 1 + len(gear_lengths)
        for length in self._maxima:
            above = self._above(length, month) & legal
            grades += above
            oversize |= above & (lowest_maximum[bands.cell] <= length)
        return grades, oversize

    def _above(self, length: float, month: int) -> Flags:
        fishery, ages = self._fishery, self._fishery.ages
        shares = np.array([[share_above(growth, length, ages.oldest) for growth in sexes] for sexes in fishery.growth])
        by_cohort = shares[:, :, ages.by_class[:, month]][fishery.cells.regions.of_row].ravel()
        return np.asarray(self._bands.upper <= by_cohort[self._bands.cohort])


def _band_tonnes(fishery: Fishery, bands: Bands) -> Floats:
    """The mean weight over each band [month of the fishing year, band]."""
    ages = fishery.ages
    curves = fishery.cells.regions.of_row[bands.cell] * len(SEXES) + bands.sex
    tables, ends = [np.zeros((1, 12))], np.empty(len(bands), dtype=np.int64)
    for number, growth in enumerate(growth for sexes in fishery.growth for growth in sexes):
        own = np.flatnonzero(curves == number)
        ranks = np.unique(upper := bands.upper[own])
        ends[own] = sum(map(len, tables)) + ranks.searchsorted(upper) * ages.classes + bands.age_class[own]
        tables.append(weight_up_to(growth, ages.oldest, ranks).take(ages.by_class.ravel(), axis=1).reshape(-1, 12))
    # A band begins where the one before it ends, or else at the table's first row, which is zeros.
    up_to, starts = np.vstack(tables), np.roll(ends, 1)
    starts[bands.first] = 0
    grams = up_to.take(ends, axis=0)
    grams -= up_to.take(starts, axis=0)
    return np.multiply(grams.T, 1 / (bands.widths * _GRAMS_PER_TONNE), order="C")


def _band_eggs(fishery: Fishery, bands: Bands) -> tuple[Floats, Floats]:
    """The mean eggs for the year over each band, and over its whole cohort [band]."""
    cells, class_ages = fishery.cells, fishery.ages.by_class[:, fishery.ages.spawning_month]
    spawners = np.flatnonzero(cells.spawning[bands.cell] & (bands.sex == 0) & (class_ages[bands.age_class] > 0))
    cell, ages = bands.cell[spawners], class_ages[bands.age_class[spawners]]
    lengths = np.array([lengths_by_age(females, fishery.ages.oldest) for females, _ in fishery.growth])
    lines = np.array([(row.egg_slope or 0.0, row.egg_intercept or 0.0) for row in cells.rows])
    up_to = np.zeros(len(bands))
    up_to[spawners] = eggs_up_to(bands.upper[spawners], *lengths[cells.regions.of_row[cell], :, ages].T, *lines[cell].T)
    up_to *= fishery.settings.spawnings_per_year
    return np.maximum(bands.steps(up_to) / bands.widths, 0), up_to[bands.first + bands.counts - 1][bands.cohort]

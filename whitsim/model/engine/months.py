"""Spells of one month, in which fish are told apart by grade. They are slower than plain spells, and general."""

import numpy as np
from scipy.sparse import csr_array

from whitsim.arrays import Floats, Ints
from whitsim.model.engine.bands import Bands, Pool
from whitsim.model.engine.sizes import Crossings, Sizes
from whitsim.model.fishery import SEXES


class Month:
    def __init__(
        self, month: int, bands: Bands, sizes: Sizes, crossings: Crossings, lowest_maximum: Floats, is_spawning: bool
    ) -> None:
        """`lowest_maximum` is the least of the maximum lengths in force in each cell [cell]."""
        self.months, self.spawning = range(month, month + 1), 0 if is_spawning else None
        grades, oversize = sizes.grades(crossings, month, lowest_maximum)
        stocks, every = len(bands.counts) // bands.classes, np.arange(len(bands))
        self.places: Ints = grades * stocks + bands.stock
        """Each band's place in [grade, cell, sex]."""
        self.legal = bands.upper <= crossings.legal_share[month, bands.cohort]
        self.shape = (2, sizes.grade_count, stocks // len(SEXES), len(SEXES))
        measures = np.concatenate([np.ones(len(bands)), sizes.tonnes(crossings, month)])
        rows = np.concatenate([self.places, self.places + sizes.grade_count * stocks])
        self.tally = csr_array((measures, (rows, np.tile(every, 2))), shape=(2 * self.shape[1] * stocks, len(bands)))
        """From bands to the numbers and tonnes of each place."""
        self.eggs = csr_array((sizes.band_eggs, (bands.cell, every)), shape=(self.shape[2], len(bands)))
        self.eggs.eliminate_zeros()
        self._pool = Pool(bands, (crossings.postlegal[month] & (bands.counts > 1))[bands.cohort] & ~oversize)

    def pooled(self, fish: Floats) -> Floats:
        """In place, each postlegal cohort spread evenly over its ranks, as one class, but for fish above a maximum."""
        return self._pool.spread(fish)

    def finish(self, fish: Floats, survival: Floats) -> Floats:
        """The survivors [band, replicate], written over `survival`."""
        survival *= self.pooled(fish)
        return survival


class GradedStock:
    """The fish that begin a month, which it takes over. Arrays by grade are [grade, cell, sex, replicate]."""

    def __init__(self, spell: Month, fish: Floats, natural_survival: Floats) -> None:
        self.spell, self._fish, self._natural_survival = spell, spell.pooled(fish), natural_survival[1]
        self.numbers, self.tonnes = (spell.tally @ self._fish).reshape(*spell.shape, -1)

    def fish(self, escape: Floats, landed: Floats) -> None:
        """Let the share `escape` of each grade outlive the fishing, of which the share `landed` is kept."""
        self._escape, self._landed = escape, landed

    def eggs(self) -> Floats:
        return np.asarray(self.spell.eggs @ self._fish)

    def legal_by_class(self, month: int, bands: Bands) -> Floats:
        """Numbers as the fishing begins [cell, sex, class, replicate]."""
        return bands.by_class(self._fish * self.spell.legal[:, None])

    def landed(self) -> Floats:
        """In numbers [band, replicate]."""
        return self._fish * self._by_band(self._landed)

    def survival(self) -> Floats:
        return self._by_band(self._escape * self._natural_survival)

    def survivors(self) -> Floats:
        fish = self.survival()
        fish *= self._fish
        return fish

    def _by_band(self, by_grade: Floats) -> Floats:
        return by_grade.reshape(-1, by_grade.shape[-1]).take(self.spell.places, axis=0)

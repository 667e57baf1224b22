"""A spell is a run of months in which no fish move and no limit changes, so fish only grow, turn legal and die.

All the legal fish of one sex in a cell then share one survival, and bands differ only in the month in which
they turn legal, their entry. So the bands are summed by entry once, as the spell begins, and the fishing of
its months is worked out on those few sums. This is what makes the engine quick.
"""

import numpy as np
from scipy.sparse import csc_array

from whitsim.arrays import Floats
from whitsim.model.engine.bands import Bands, Pool
from whitsim.model.engine.sizes import Crossings, Sizes
from whitsim.model.fishery import SEXES


class Spell:
    def __init__(self, months: range, bands: Bands, sizes: Sizes, crossings: Crossings, spawning_month: int) -> None:
        """Months are of the fishing year, from 0."""
        self.months = months
        self.spawning = months.index(spawning_month) if spawning_month in months else None
        """The spawning month, counted from the spell's first."""
        legal, tonnes = sizes.legal(crossings, months)
        stocks = len(bands.counts) // bands.classes
        self.entries = (len(months) - legal.sum(axis=0, dtype=np.uint8)).astype(np.intp) * stocks + bands.stock
        """Each band's place in [entry, cell, sex]. One that stays sublegal enters one past the last month."""
        self.shape = (len(months) + 1 + (self.spawning is not None), len(months) + 1, stocks // len(SEXES), len(SEXES))
        measures = np.ones((len(bands), self.shape[0]))
        measures[:, : len(months)] = tonnes.T
        if self.spawning is not None:
            measures[:, -1] = sizes.eggs(crossings.postlegal[spawning_month])
        block = self.shape[1] * stocks
        rows = np.arange(0, self.shape[0] * block, block, dtype=np.int32)[:, None] + self.entries.astype(np.int32)
        starts = np.arange(0, measures.size + 1, self.shape[0], dtype=np.int32)
        self.tally = csc_array((measures.ravel(), rows.T.ravel(), starts), shape=(self.shape[0] * block, len(bands)))
        """From bands to sums of `shape`, [measure, entry, cell, sex]: each month's legal tonnes, numbers, any eggs."""
        self.tally.eliminate_zeros()
        pooled = crossings.postlegal[months[-1]] & (bands.counts > 1)
        self._pool = Pool(bands, pooled[bands.cohort])

    def finish(self, fish: Floats, survival: Floats) -> Floats:
        """The survivors [band, replicate], with each postlegal cohort spread evenly over its ranks, as one class.

        While a cohort stays postlegal its bands are all alike, so spreading it can wait until the spell ends.
        `survival` is written over.
        """
        survival *= fish
        return self._pool.spread(survival)


class Stock:
    """The fish that begin a spell, and what becomes of them under any fishing. Months count from its first.

    With `kept[t]` the share of a legal fish that outlives the fishing before month `t`, a band of entry `e`
    has `kept[t] / kept[e]` of its fish left in month `t`, before natural deaths.
    """

    def __init__(self, spell: Spell, fish: Floats, natural_survival: Floats) -> None:
        """`natural_survival` is after each number of months from 0 to 12 [months, 1, 1, replicate]."""
        self.spell, self.months, self._fish = spell, len(spell.months), fish
        self.natural_survival = natural_survival[: self.months + 1]
        self._sums = (spell.tally @ fish).reshape(*spell.shape, -1)
        by_month = np.empty((3, *self._sums.shape[1:]))
        by_month[:, 0] = 1
        self._kept, self._per_kept, self._alive = by_month[0], by_month[1], by_month[2]

    @property
    def entering(self) -> Floats:
        """The numbers that turn legal in each month, before any deaths [month, cell, sex, replicate]."""
        return np.asarray(self._sums[self.months, :-1])

    def fish(self, escape: Floats) -> Floats:
        """Let the share `escape` of legal fish outlive each month's fishing, in place of any fishing tried before.

        Returns the legal tonnes as each month's fishing begins. Both are [month, cell, sex, replicate], and may
        be of the spell's last months only, which leaves the earlier ones as they were.
        """
        first = self.months - len(escape)
        kept = _running(np.multiply, escape, out=self._kept[first + 1 :])
        if first:
            kept *= self._kept[first]
        np.multiply(kept, self.natural_survival[first + 1 :], out=self._alive[first + 1 :])
        np.reciprocal(kept, out=self._per_kept[first + 1 :])
        tonnes: Floats = np.einsum("te...,e...->t...", self._sums[first : self.months], self._per_kept)
        tonnes *= self._alive[first:-1]
        return tonnes

    def numbers(self) -> Floats:
        """Legal numbers as each month's fishing begins [month, cell, sex, replicate]."""
        entered = self.entering * self._per_kept[:-1]
        return np.asarray(_running(np.add, entered, out=entered) * self._alive[:-1])

    def legal_by_class(self, month: int, bands: Bands) -> Floats:
        """Numbers as a month's fishing begins [cell, sex, class, replicate]."""
        by_entry: Floats = self._alive[month] * self._per_kept
        by_entry[month + 1 :] = 0
        return bands.by_class(self._fish * self._by_band(by_entry))

    def eggs(self) -> Floats:
        """In the spawning month [cell, replicate]. Fish that are not yet legal have lost none to fishing."""
        month = self.spell.spawning
        left = np.minimum(self._kept[month, :, 0] * self._per_kept[:, :, 0], 1)
        return np.asarray(np.add.reduce(self._sums[-1, :, :, 0] * left) * self.natural_survival[month, 0])

    def survival(self) -> Floats:
        """Each band's share that outlives the spell [band, replicate]."""
        return self._by_band(self._alive[-1] * self._per_kept)

    def _by_band(self, by_entry: Floats) -> Floats:
        return np.asarray(by_entry.reshape(-1, by_entry.shape[-1]).take(self.spell.entries, axis=0))

    def survivors(self) -> Floats:
        return self.spell.finish(self._fish, self.survival())


def _running(operation: np.ufunc, by_month: Floats, out: Floats) -> Floats:
    """A running sum or product over the first axis, which numpy's own does slowly when the others are long."""
    if by_month.shape[-1] < 8:
        return operation.accumulate(by_month, out=out)
    out[0] = by_month[0]
    for month in range(1, len(by_month)):
        operation(out[month - 1], by_month[month], out=out[month])
    return out

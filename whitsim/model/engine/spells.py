"""A spell is a run of months in which no fish move and no limit changes, so fish only grow, turn legal and die.

All the legal fish of one sex in a cell then share one survival, and bands differ only in the month in which
they turn legal, their entry. So the bands are summed by entry once, as the spell begins, and the fishing of
its months is worked out on those few sums. This is what makes the engine quick.
"""

import numpy as np
from scipy.sparse import csr_array

from whitsim.arrays import Floats, Ints
from whitsim.model.engine.bands import Bands, Pool
from whitsim.model.engine.sizes import Crossings, Sizes
from whitsim.model.fishery import SEXES

_FEW_REPLICATES = 8
"""Below this, calling numpy costs more than the arithmetic does."""
_ENTRIES = np.tril_indices(12)[1]
"""The entry of each of the sums of tonnes, which have one entry for the first month, two for the second, and so on."""
_STARTS = np.arange(13).cumsum()
"""Where each month's begin."""


class Spell:
    def __init__(self, months: range, bands: Bands, sizes: Sizes, crossings: Crossings, spawning_month: int) -> None:
        """Months are of the fishing year, from 0."""
        self.months = months
        self.spawning = months.index(spawning_month) if spawning_month in months else None
        """The spawning month, counted from the spell's first."""
        legal, tonnes = sizes.legal(crossings, months)
        count, stocks = len(months), len(bands.counts) // bands.classes
        entry = count - legal.sum(axis=0, dtype=np.uint8)
        self.entries = entry.astype(np.intp) * stocks + bands.stock
        """Each band's place in [entry, cell, sex]. One that stays sublegal enters one past the last month."""
        # A month's tonnes are only of the entries up to it, numbers of those within the spell, and eggs of all.
        measures = [*zip(tonnes, range(1, count + 1), strict=True), (np.ones(len(bands)), count)]
        if self.spawning is not None:
            measures.append((sizes.eggs(crossings.postlegal[spawning_month]), count + 1))
        members = np.bincount(self.entries, minlength=(count + 1) * stocks).reshape(-1, stocks)
        self.tally = _tally(measures, entry.argsort(kind="stable"), members)
        """From bands to sums of `shape`, [measure and entry, cell, sex]: each month's tonnes, numbers, any eggs."""
        self.shape = (-1, stocks // len(SEXES), len(SEXES))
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
        sums, split = (spell.tally @ fish).reshape(*spell.shape, fish.shape[1]), _STARTS[self.months]
        self._tonnes, self._eggs = sums[:split], sums[split + self.months :]
        self.entering: Floats = sums[split : split + self.months]
        """The numbers that turn legal in each month, before any deaths [month, cell, sex, replicate]."""
        by_month = np.empty((3, self.months + 1, *sums.shape[1:]))
        by_month[:, 0] = 1
        self._kept, self._per_kept, self._alive = by_month[0], by_month[1], by_month[2]

    def fish(self, escape: Floats, tonnes: Floats, first: int = 0) -> None:
        """Let the share `escape` of legal fish outlive each month's fishing, in place of any fishing tried before.

        Fills in the spell's legal `tonnes` as each month's fishing begins. Both are [month, cell, sex, replicate].
        Once all have been fished, `escape` may be of a few months from `first` on, and later ones are left out of date.
        """
        stop = first + len(escape)
        after = slice(first + 1, stop + 1)
        kept = _running(np.multiply, escape, out=self._kept[after])
        if first:
            kept *= self._kept[first]
        np.multiply(kept, self.natural_survival[after], out=self._alive[after])
        np.reciprocal(kept, out=self._per_kept[after])
        if tonnes.shape[-1] < _FEW_REPLICATES:
            by_entry = self._tonnes * self._per_kept.take(_ENTRIES[: len(self._tonnes)], axis=0)
            np.multiply(np.add.reduceat(by_entry, _STARTS[: self.months]), self._alive[:-1], out=tonnes)
            return
        # A month's own fishing does not change the tonnes that it begins with.
        for month in range(first + 1 if first else 0, stop):
            sums = self._tonnes[_STARTS[month] : _STARTS[month + 1]]
            summed = np.einsum("e...,e...->...", sums, self._per_kept[: month + 1])
            np.multiply(summed, self._alive[month], out=tonnes[month])

    def numbers(self, out: Floats) -> None:
        """Fill in the legal numbers as each month's fishing begins [month, cell, sex, replicate]."""
        np.multiply(self.entering, self._per_kept[:-1], out=out)
        _running(np.add, out, out=out)
        out *= self._alive[:-1]

    def legal_by_class(self, month: int, bands: Bands) -> Floats:
        """Numbers as a month's fishing begins [cell, sex, class, replicate]."""
        by_entry: Floats = self._alive[month] * self._per_kept
        by_entry[month + 1 :] = 0
        return bands.by_class(self._fish * self._by_band(by_entry))

    def eggs(self) -> Floats:
        """In the spawning month [cell, replicate]. Fish that are not yet legal have lost none to fishing."""
        month = self.spell.spawning
        left = np.minimum(self._kept[month, :, 0] * self._per_kept[:, :, 0], 1)
        return np.asarray(np.add.reduce(self._eggs[:, :, 0] * left) * self.natural_survival[month, 0])

    def survival(self) -> Floats:
        """Each band's share that outlives the spell [band, replicate]."""
        return self._by_band(self._alive[-1] * self._per_kept)

    def _by_band(self, by_entry: Floats) -> Floats:
        return np.asarray(by_entry.reshape(-1, by_entry.shape[-1]).take(self.spell.entries, axis=0))

    def survivors(self) -> Floats:
        return self.spell.finish(self._fish, self.survival())


def _tally(measures: list[tuple[Floats, int]], in_order: Ints, members: Ints) -> csr_array:
    """The matrix that sums each measure [band] by stock, for so many of the first entries.

    `in_order` is the bands by entry and then by stock, and `members` counts them [entry, stock].
    """
    entered = members.sum(axis=1).cumsum()
    columns = [in_order[: entered[entries - 1]] for _, entries in measures]
    values = np.concatenate([by_band.take(own) for (by_band, _), own in zip(measures, columns, strict=True)])
    starts = np.concatenate([[0], *(members[:entries].ravel() for _, entries in measures)]).cumsum(dtype=np.int32)
    return csr_array((values, np.concatenate(columns, dtype=np.int32), starts), shape=(len(starts) - 1, len(in_order)))


def _running(operation: np.ufunc, by_month: Floats, out: Floats) -> Floats:
    """A running sum or product over the first axis, which numpy's own does slowly when the others are long."""
    if by_month.shape[-1] < _FEW_REPLICATES:
        return operation.accumulate(by_month, out=out)
    out[0] = by_month[0]
    for month in range(1, len(by_month)):
        operation(out[month - 1], by_month[month], out=out[month])
    return out

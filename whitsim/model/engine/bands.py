"""How a run's cohorts are cut into bands of rank.

Fish keep their rank when a limit changes or they move. So a cohort is held on every edge that its fish can
have met, in this cell or one they came from, and nothing is approximated. A cohort that is postlegal all year
under each of its cell's limits needs only one band.

Here a cohort is one class of one sex in one cell, numbered in the order [cell, sex, class]. The bands of all
cohorts lie end to end, and the fish in the water are an array [band, replicate].
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.sparse import csr_array

from whitsim.arrays import Flags, Floats, Ints
from whitsim.biology.growth import Growth
from whitsim.biology.slices import RANK_DECIMALS, crossing, share_above
from whitsim.errors import InputError
from whitsim.model.fishery import SEXES, Fishery

MOST_BANDS = 3_000_000

Limits = tuple[tuple[float, ...], ...]
"""The distinct size limits that each cell meets [cell][limit]."""
_Edges = frozenset[float]
_WHOLE: _Edges = frozenset([1.0])


@dataclass(frozen=True, eq=False)
class Bands:
    counts: Ints
    """[cohort]"""
    upper: Floats
    """The rank at which each band ends [band]."""
    classes: int

    def __len__(self) -> int:
        return len(self.upper)

    @cached_property
    def first(self) -> Ints:
        """Each cohort's first band [cohort]."""
        return np.cumsum(self.counts) - self.counts

    @cached_property
    def cohort(self) -> Ints:
        """[band]"""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    @cached_property
    def stock(self) -> Ints:
        """Each band's place in [cell, sex]."""
        return np.repeat(np.arange(len(self.counts)) // self.classes, self.counts)

    @cached_property
    def cell(self) -> Ints:
        return self.stock // len(SEXES)

    @cached_property
    def sex(self) -> Ints:
        return self.stock - self.cell * len(SEXES)

    @cached_property
    def age_class(self) -> Ints:
        return self.cohort - self.stock * self.classes

    @cached_property
    def widths(self) -> Floats:
        """Each band's share of an unfished cohort [band]."""
        return self.steps(self.upper)

    def by_class(self, fish: Floats) -> Floats:
        """From [band, replicate] to [cell, sex, class, replicate]."""
        return np.asarray((self._summing @ fish).reshape(-1, len(SEXES), self.classes, fish.shape[1]))

    @cached_property
    def _summing(self) -> csr_array:
        return csr_array((np.ones(len(self)), np.arange(len(self)), np.append(self.first, len(self))))

    def steps(self, at_upper: Floats) -> Floats:
        """From an integral up to each band's end to the integral over the band [band, ...]."""
        steps = at_upper.copy()
        steps[1:] -= at_upper[:-1]
        steps[self.first] = at_upper[self.first]
        return steps

    def holding(self, cohorts: Ints, ranks: Floats) -> Ints:
        """The band of each cohort that holds the fish just short of each rank."""
        return np.searchsorted(self._ends_in_order, _in_order(cohorts, ranks))

    @cached_property
    def _ends_in_order(self) -> Ints:
        return _in_order(self.cohort, self.upper)


class Pool:
    """Some bands of some cohorts, over which each cohort's fish are to be spread evenly."""

    def __init__(self, bands: Bands, pooled: Flags) -> None:
        """`pooled` is [band]."""
        self._bands = np.flatnonzero(pooled)
        cohorts, widths = bands.cohort[self._bands], bands.widths[self._bands]
        sizes = np.bincount(cohorts)
        self._sizes = sizes[sizes > 0]
        self._starts = np.cumsum(self._sizes) - self._sizes
        self._shares = widths / np.bincount(cohorts, widths)[cohorts]
        self._band_count = len(bands)

    @cached_property
    def _matrices(self) -> tuple[csr_array, csr_array]:
        """From all bands to each pool's total, and from those to the pooled bands."""
        count, pools = len(self._bands), len(self._sizes)
        starts = np.append(self._starts, count)
        summing = csr_array((np.ones(count), self._bands, starts), shape=(pools, self._band_count))
        return summing, csr_array((self._shares, np.arange(count), starts), shape=(pools, count)).T.tocsr()

    def spread(self, fish: Floats) -> Floats:
        """In place [band, replicate]."""
        if not len(self._bands):
            return fish
        if fish.shape[1] == 1:
            # For a single run, calling a sparse product costs more than the sums do.
            column = fish[:, 0]
            totals = np.add.reduceat(column.take(self._bands), self._starts)
            column[self._bands] = totals.repeat(self._sizes) * self._shares
        else:
            summing, sharing = self._matrices
            fish[self._bands] = sharing @ (summing @ fish)
        return fish


def _in_order(cohorts: Ints, ranks: Floats) -> Ints:
    """One whole number that sorts by cohort, then by rank."""
    steps: int = 10**RANK_DECIMALS
    return cohorts * (2 * steps) + np.rint(ranks * steps).astype(np.int64)


def transfer(source: Bands, target: Bands, sources: Ints, targets: Ints, shares: Floats) -> csr_array:
    """The matrix [target band, source band] that takes a share of each source cohort to its target cohort.

    A target has one band, or else all the edges of its source. A band that is cut divides by width.
    """
    from_counts, to_counts = source.counts[sources], target.counts[targets]
    counts = np.maximum(from_counts, to_counts)
    values = shares.repeat(counts)
    within = np.arange(len(values)) - (np.cumsum(counts) - counts).repeat(counts)
    columns = source.first[sources].repeat(counts) + within
    rows = target.first[targets].repeat(counts) + within * (to_counts > 1).repeat(counts)
    is_cut = to_counts > from_counts
    cut = np.flatnonzero(is_cut.repeat(counts))
    pieces = rows[cut]
    columns[cut] = parents = source.holding(sources[is_cut].repeat(counts[is_cut]), target.upper[pieces])
    values[cut] *= target.widths[pieces] / source.widths[parents]
    starts = np.concatenate([[0], np.cumsum(np.bincount(rows, minlength=len(target)))])
    order = np.argsort(rows, kind="stable")
    return csr_array((values[order], columns[order], starts), shape=(len(target), len(source)))


def distinct_limits(limits: Floats) -> Limits:
    """From limits [step, cell]."""
    changes = limits[np.concatenate([[True], (limits[1:] != limits[:-1]).any(axis=1)])]
    return tuple(tuple(sorted(set(column))) for column in changes.T.tolist())


def make_bands(fishery: Fishery, limits: Limits, maxima: tuple[float, ...]) -> Bands:
    cases = list(zip(fishery.cells.regions.of_row.tolist(), limits, strict=True))
    by_sex = []
    for sex in range(len(SEXES)):
        own = {case: _own_edges(fishery.growth[case[0]][sex], case[1], maxima, fishery) for case in set(cases)}
        by_class, last = [[_WHOLE] * len(cases)], None
        for age_class, routes in enumerate(_routes(fishery)):
            needed = [own[case][age_class] for case in cases]
            # Old classes mostly repeat the one before.
            is_alike = (needed, routes) == last
            by_class.append(by_class[-1] if is_alike else _with_inherited(needed, by_class[-1], routes))
            last = needed, routes
        by_sex.append(list(zip(*by_class[1:], strict=True)))
    cohorts = [edges for sexes in zip(*by_sex, strict=True) for classes in sexes for edges in classes]
    counts = np.array([len(edges) for edges in cohorts])
    if counts.sum() > MOST_BANDS:
        raise InputError(
            f"so many different size limits and growth curves need more than {MOST_BANDS:,} length bands; "
            "use fewer different limits, or a lower plus_age"
        )
    in_order = {edges: np.array(sorted(edges)) for edges in set(cohorts)}
    return Bands(counts, np.concatenate([in_order[edges] for edges in cohorts]), fishery.ages.classes)


def _own_edges(
    growth: Growth, limits: tuple[float, ...], maxima: tuple[float, ...], fishery: Fishery
) -> list[_Edges | None]:
    """By class, the shares of it that pass each length; None if it is postlegal throughout, and none oversize."""
    ages = fishery.ages
    reached, oversize = (
        [share_above(growth, length, ages.oldest)[ages.by_class] for length in lengths]
        for lengths in (fishery.fleets.gear_lengths, maxima)
    )
    crossings = [crossing(growth, limit, ages.oldest) for limit in limits]
    postlegal = np.all([each.postlegal[ages.by_class] for each in crossings], axis=(0, 2))
    if maxima:
        postlegal &= ~np.any(oversize, axis=(0, 2))
    legal = [ranks[ages.by_class] for each in crossings for ranks in (each.legal_share, each.alike_from)]
    shares = np.hstack([*legal, *reached, *oversize]).tolist()
    return [None if whole else (_WHOLE | set(own)) - {0} for whole, own in zip(postlegal.tolist(), shares, strict=True)]


def _with_inherited(needed: list[_Edges | None], younger: list[_Edges], routes: list[tuple[int, int]]) -> list[_Edges]:
    """One class's edges by cell: its own, those of the class before it, and those of the fish that move in."""
    edges = [
        _WHOLE if own is None else before if own <= before else own | before
        for own, before in zip(needed, younger, strict=True)
    ]
    routes = [(source, target) for source, target in routes if needed[target] is not None]
    while short := [(source, target) for source, target in routes if not edges[source] <= edges[target]]:
        for source, target in short:
            edges[target] |= edges[source]
    return edges


@lru_cache(maxsize=4)
def _routes(fishery: Fishery) -> list[list[tuple[int, int]]]:
    """By class, the source and target cells that fish pass between in any year."""
    routes = defaultdict(set)
    for movement in set(fishery.movement):
        for age_class, source, target in np.transpose([movement.classes, movement.sources, movement.targets]).tolist():
            if source != target:
                routes[age_class].add((source, target))
    return [sorted(routes[age_class]) for age_class in range(fishery.ages.classes)]

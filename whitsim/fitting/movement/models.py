"""The likelihood of where tags were recaptured, given that they were (Eqs. 11.5 to 11.9).

For a tag released in cell i and recaptured in j, t months after its last move, it is `A[i, j]·w[j] / Σk A[i, k]·w[k]`,
with `w = F·exp(−Z·t/12)`. `A` is the matrix of its one move or, for several, their product with a year's survival
between each and the next. Shares are [matrix, from, to].
"""

from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.fitting.movement.data import CellMortality, ClassifiedTags

_TINY = 1e-200


@dataclass(frozen=True, eq=False)
class _TagClass:
    matrices: tuple[int, ...]
    routes: Floats
    """Recaptures [from, to]."""
    waits: Floats
    """Recaptures [from, time since the last move]."""
    weights: Floats
    """`w` [time since the last move, cell]."""


class MovementLikelihood:
    """The likelihood over `cells`, the rows of the mortality table where a tag was released or recaptured."""

    def __init__(self, found: ClassifiedTags, mortality: CellMortality) -> None:
        self.cells: Ints = np.union1d(found.sources[found.kept], found.targets[found.kept])
        size, total = len(self.cells), mortality.total[self.cells]
        self.shape = (len(found.timing.ages), size, size)
        # Only ratios between cells count, so the largest survival and weight are made 1, far from underflow.
        self._survival = np.exp(total.min() - total)
        self._classes, self._constant = [], 0.0
        for first, last, rows in found.spans():
            sources, targets = (np.searchsorted(self.cells, each[rows]) for each in (found.sources, found.targets))
            times, time = np.unique(found.tags.recapture_ages[rows] - last, return_inverse=True)
            logs = np.log(mortality.fishing[self.cells]) - np.outer(times / 12, total)
            logs = np.maximum(logs - logs.max(axis=1, keepdims=True), -300)
            routes, waits, counts = np.zeros((size, size)), np.zeros((size, len(times))), found.tags.counts[rows]
            np.add.at(routes, (sources, targets), counts)
            np.add.at(waits, (sources, time), counts)
            self._constant += float(counts @ logs[time, targets])
            self._classes.append(_TagClass(found.timing.matrices(first, last), routes, waits, np.exp(logs)))

    @property
    def has_chains(self) -> bool:
        """Without tags that span several moves, there is only one maximum."""
        return any(len(each.matrices) > 1 for each in self._classes)

    def direct(self) -> Floats:
        """The recaptures after just one move."""
        counts = np.zeros(self.shape)
        for each in self._classes:
            counts[each.matrices[0]] += each.routes * (len(each.matrices) == 1)
        return counts

    def released(self) -> Floats:
        """How many of each cell's tags span each matrix [matrix, from]."""
        counts = np.zeros(self.shape[:2])
        for each in self._classes:
            counts[sorted(set(each.matrices))] += each.routes.sum(axis=1)
        return counts

    def routes(self) -> Flags:
        """The shares that may be above 0: staying, and any step to where a tag that could have taken it was found.

        Were the rest free, a lightly fished cell could soak up fish that nobody saw go there.
        """
        staying, tagged = np.eye(self.shape[1], dtype=bool), self.released() > 0
        routes = (self.direct() > 0) | staying
        for each in self._classes:
            reached = staying
            for matrix in each.matrices:
                routes[matrix] |= (reached.T @ (each.routes > 0)) & tagged[matrix, :, None]
                reached = reached @ routes[matrix]
        return np.asarray(routes)

    def __call__(self, shares: Floats) -> tuple[float, Floats]:
        """Return the log-likelihood, and its gradient with respect to the shares."""
        log_likelihood, gradient = self._constant, np.zeros(self.shape)
        for each in self._classes:
            before, paths = [np.eye(self.shape[1])], shares[each.matrices[0]]
            for matrix in each.matrices[1:]:
                before.append(paths * self._survival)
                paths = before[-1] @ shares[matrix]
            paths, sums = np.maximum(paths, _TINY), np.maximum(paths @ each.weights.T, _TINY)
            log_likelihood += float((each.routes * np.log(paths)).sum() - (each.waits * np.log(sums)).sum())
            back = each.routes / paths - (each.waits / sums) @ each.weights
            for matrix, earlier in zip(each.matrices[::-1], before[::-1], strict=True):
                gradient[matrix] += earlier.T @ back
                back = back @ shares[matrix].T * self._survival
        return log_likelihood, gradient

"""From tags and mortality to the movement matrices."""

from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.fitting.movement.classing import UNTIMED, Classed, classed
from whitsim.fitting.movement.data import Mortality, Tags
from whitsim.fitting.movement.likelihood import Likelihood
from whitsim.fitting.movement.maximising import maximise
from whitsim.fitting.movement.timing import Timing
from whitsim.progress import Progress

MOST_CELLS, MOST_SHARES = 200, 4_000


@dataclass(frozen=True, eq=False)
class Estimate:
    """Arrays are [matrix, from, to], over the cells of the mortality table."""

    classed: Classed
    mortality: Mortality
    shares: Floats
    """Among the fish that end in a fished cell. Those of a cell with no tags stay."""
    errors: Floats
    """NaN for a share of 0 or 1."""
    released: Floats
    """How many of each cell's tags span each matrix [matrix, from]."""
    log_likelihood: float
    parameters: int

    @property
    def ages(self) -> tuple[int, ...]:
        return self.classed.timing.ages

    @property
    def is_estimated(self) -> Flags:
        """[matrix, from]"""
        return self.released > 0

    @property
    def n(self) -> int:
        return self.classed.count(self.classed.kept)


def estimate(tags: Tags, mortality: Mortality, timing: Timing, progress: Progress | None = None) -> Estimate:
    """Raises `InputError` if there is no maximum to report."""
    found = classed(tags, mortality, timing)
    while True:
        likelihood = _likelihood(found, mortality)
        summit = maximise(likelihood, progress or (lambda _: None))
        if not summit.undetermined.any():
            break
        loose, several = likelihood.cells[summit.undetermined.any(axis=0)], found.kept & (found.firsts < found.lasts)
        if not several.any():
            cell = mortality.cells[loose[0]]
            raise InputError(f"these tags and mortalities do not determine the shares from cell {cell}", tags.name)
        own = several & np.isin(found.sources, loose)
        found = found.without(own if own.any() else several, UNTIMED)
    if not summit.converged:
        raise InputError("the search found no maximum; check the mortalities, which are rates a year", tags.name)
    count, size = len(timing.ages), len(mortality.cells)
    block = np.ix_(np.arange(count), likelihood.cells, likelihood.cells)
    shares, errors = np.tile(np.eye(size), (count, 1, 1)), np.full((count, size, size), np.nan)
    shares[block], errors[block] = summit.shares, summit.errors
    released = np.zeros((count, size))
    released[:, likelihood.cells] = likelihood.released()
    return Estimate(found, mortality, shares, errors, released, summit.height, summit.parameters)


def _likelihood(found: Classed, mortality: Mortality) -> Likelihood:
    if len(np.union1d(found.sources[found.kept], found.targets[found.kept])) <= MOST_CELLS:
        likelihood = Likelihood(found, mortality)
        if likelihood.routes().sum() <= MOST_SHARES:
            return likelihood
    raise InputError(
        f"tags can be fitted among {MOST_CELLS} cells, and for {MOST_SHARES:,} shares, at most; join some cells",
        found.tags.name,
    )

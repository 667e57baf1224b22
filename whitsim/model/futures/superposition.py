"""A thousand futures from a few dozen runs, where the fishing does not answer to the stock.

Every result is then a sum over cohorts, each in proportion to its recruits. So the engine runs one column for the
fish now in the water, and one for a single recruit of each future cohort and region. A replicate is a weighted
sum of those columns, and only its weights, the recruits that its eggs give, are worked out year by year.
"""

import numpy as np

from whitsim.arrays import Floats
from whitsim.model import engine
from whitsim.model.engine import Course, History, State, Steering
from whitsim.model.futures.blocks import Blocks
from whitsim.model.futures.steering import UncertainOutlook
from whitsim.progress import Progress


def is_linear(outlook: UncertainOutlook, years: int, replicates: int) -> bool:
    """Whether this way applies, and is the quicker."""
    plan, settings = outlook.plan, outlook.plan.fishery.settings
    answers = plan.caps or plan.controls or plan.bags or settings.abundance_exponent != 1
    differs = outlook.varies_effort or settings.natural_mortality_sd or len(outlook.draws.estimates)
    return not (answers or differs) and 1 + years * len(plan.fishery.cells.regions) < replicates


class _OneRecruitEach(Steering):
    def __init__(self, shares: Floats, first_year: int, columns: slice) -> None:
        self._shares, self._first_year, self._columns = shares, first_year, np.arange(columns.start, columns.stop)

    def recruits(self, year: int, eggs: Floats) -> Floats:
        regions = self._shares.shape[1]
        own = 1 + (year - self._first_year) * regions + np.arange(regions)
        return np.asarray(self._shares @ (own[:, None] == self._columns))


def superposed(
    course: Course,
    years: range,
    present: State,
    outlook: UncertainOutlook,
    replicates: int,
    blocks: Blocks,
    progress: Progress | None,
) -> tuple[list[History], Floats]:
    """The columns, in blocks, and each replicate's weights [column, replicate]."""
    shares, lag = outlook.curves.past.shares, course.fishery.ages.egg_lag
    regions = shares.shape[1]

    def work(columns: slice, report: Progress) -> History:
        state = present.times(1.0 * (np.arange(columns.start, columns.stop) == 0))
        steering = _OneRecruitEach(shares, years.start, columns)
        return engine.carry_on(course, years, state, outlook.draws.natural_mortality, steering, report)[0]

    weights = np.zeros((1 + len(years) * regions, replicates))
    weights[0] = 1
    histories = blocks.run(len(weights), work, progress)
    eggs = np.concatenate([each.eggs for each in histories], axis=2)
    for index, year in enumerate(years):
        first = 1 + index * regions
        parents = present.eggs[index] if index < lag else eggs[index - lag, :, :first] @ weights[:first]
        weights[first : first + regions] = outlook.recruits_by_region(year, parents)
    return histories, weights

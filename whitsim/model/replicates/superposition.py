"""A thousand futures from a few dozen runs, where the fishing does not answer to the stock.

Every result is then a sum over cohorts, each in proportion to its recruits. So the engine runs one column for the
fish now in the water, and one for a single recruit of each future cohort and region. A replicate is a weighted
sum of those columns, and only its weights, the recruits that its eggs give, are worked out year by year.
"""

from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.model import engine
from whitsim.model.engine import History
from whitsim.model.futures.draws import Draws
from whitsim.model.outcome import Outcome
from whitsim.model.plan import Plan
from whitsim.model.replicates.blocks import Blocks
from whitsim.model.stock_recruitment import BevertonHolt
from whitsim.progress import Progress


def is_linear(plan: Plan, draws: Draws, years: int, replicates: int) -> bool:
    """Whether this way applies, and is the quicker."""
    settings = plan.fishery.settings
    answers = plan.quotas or plan.harvest_rules or plan.bags or settings.abundance_exponent != 1
    differs = (
        (draws.effort != 1).any() or settings.natural_mortality_sd or len(draws.estimates) or plan.fishery.histories
    )
    return not (answers or differs) and 1 + years * len(plan.fishery.cells.regions) < replicates


def superposed(
    single: Outcome, draws: Draws, curve: BevertonHolt, replicates: int, blocks: Blocks, progress: Progress | None
) -> tuple[list[History], Floats]:
    """The columns, in blocks, and each replicate's weights [column, replicate]."""
    fishery, model, present = single.fishery, single.history.model, single.run.present
    years, regions, lag = range(fishery.recorded_years, model.years), curve.shares.shape[1], fishery.ages.egg_lag
    recruits = np.zeros((model.years, len(fishery.cells), 1 + len(years) * regions))
    for index, (year, row) in enumerate(zip(years, fishery.cohort_rows(years), strict=True)):
        first, shares = 1 + index * regions, curve.shares
        if fishery.has_unfished_recruits:
            recruits[year, :, 0], shares = fishery.recruits[row], shares * fishery.deviations[row, :, None]
        recruits[year, :, first : first + regions] = shares

    def work(columns: slice, report: Progress) -> History:
        is_first = np.arange(columns.start, columns.stop) == 0
        state = replace(present, fish=present.fish * is_first[:, None, None, None])
        drivers = engine.Drivers(draws.natural_mortality, recruits[..., columns])
        return engine.project(model, years, state, drivers, report)[0]

    weights = np.zeros((recruits.shape[2], replicates))
    weights[0] = 1
    histories = blocks.run(len(weights), work, progress)
    eggs = np.concatenate([each.eggs for each in histories], axis=2)
    for index in range(len(years)):
        first = 1 + index * regions
        parents = present.eggs[:, lag - 1 - index].T if index < lag else eggs[index - lag, :, :first] @ weights[:first]
        weights[first : first + regions] = curve.recruits(parents) * draws.recruitment[index]
    return histories, weights

"""Many uncertain futures of one strategy, which part from its single run where the records end."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.model import engine
from whitsim.model.calendar import yearly_sums
from whitsim.model.engine import History, Measure
from whitsim.model.fishery import Fishery
from whitsim.model.futures.blocks import Blocks
from whitsim.model.futures.draws import Draws, draw
from whitsim.model.futures.estimated import own_present
from whitsim.model.futures.horizon import check_size
from whitsim.model.futures.recruitment import Curves, curves, past_of
from whitsim.model.futures.steering import UncertainOutlook
from whitsim.model.futures.superposition import is_linear, superposed
from whitsim.model.outcome import Outcome, unchanged
from whitsim.model.plan import Plan
from whitsim.model.strategy import Strategy
from whitsim.model.variables import Totals
from whitsim.progress import Progress

_USUAL_BLOCKS = Blocks()


@dataclass(frozen=True, eq=False)
class Ahead:
    """The years that are wholly in the future."""

    fishery: Fishery
    replicates: int
    blocks: list[History]
    weights: Floats | None = None
    """Where the blocks hold not replicates but columns, of which replicates are sums [column, replicate]."""

    def total(self, measure: Measure, cells: Flags, fleets: Flags | None = None) -> Floats:
        """Over the chosen cells and fleets [step, replicate]."""
        if measure == "effort" and self.weights is not None:
            return self.blocks[0].total(measure, cells, fleets)[:, :1].repeat(self.replicates, axis=1)
        totals = self.gathered(lambda block: block.total(measure, cells, fleets))
        return totals if self.weights is None else totals @ self.weights

    def read(self, series: Callable[[Totals], Floats]) -> Floats:
        """A new array of any series [time, replicate]; block by block where it can be, which takes less memory."""
        return self.gathered(series) if self.weights is None else series(self)

    def gathered(self, read: Callable[[History], Floats]) -> Floats:
        """What is read from each block, side by side [..., replicate or column]."""
        widths = [block.numbers.shape[-1] for block in self.blocks]
        first, ends = read(self.blocks[0]), np.cumsum(widths)
        whole = np.empty((*first.shape[:-1], ends[-1]))
        for block, width, end in zip(self.blocks, widths, ends, strict=True):
            whole[..., end - width : end] = first if block is self.blocks[0] else read(block)
        return whole


@dataclass(frozen=True, eq=False)
class Futures:
    """Read them through a `Variable`, whose series then end in a replicate axis."""

    single: Outcome
    seed: int
    ahead: Ahead
    draws: Draws
    steepness: Floats
    """As drawn, or raised where that was too low for the past [replicate]."""
    unfished_by_cell: Floats
    """Eggs [cell, replicate]."""

    @property
    def fishery(self) -> Fishery:
        return self.single.fishery

    @property
    def strategy(self) -> Strategy:
        return self.single.strategy

    @property
    def plan(self) -> Plan:
        return self.single.plan

    @property
    def replicates(self) -> int:
        return self.ahead.replicates

    @property
    def share_capped(self) -> float:
        """Of the replicates, those in which the catch was ever held at its cap."""
        return float(self.ahead.gathered(lambda block: block.capped[0, 0, 0].astype(float)).mean())

    def total(self, measure: Measure, cells: Flags, fleets: Flags | None = None) -> Floats:
        """From the fishery's first month on [step, replicate]."""
        shared = self.single.total(measure, cells, fleets)[: 12 * self.fishery.recorded_years, None]
        future = self.ahead.total(measure, cells, fleets)
        return np.concatenate([np.broadcast_to(shared, (len(shared), self.replicates)), future])

    def unfished_eggs(self, cells: Flags) -> Floats:
        """By each replicate's own steepness and natural mortality [replicate]."""
        return np.asarray(cells @ self.unfished_by_cell)

    def quota_and_landings(self, quota: int) -> tuple[Floats, Floats]:
        """Of one of the plan's caps, in tonnes [future year, replicate]. The quota is infinite where there is none."""
        scope = self.single.plan.caps[quota].scope[12 * self.fishery.recorded_years :]
        landed = self.ahead.gathered(lambda block: yearly_sums(block.landed(scope)))
        return self.ahead.gathered(lambda block: block.quotas[:, quota]), landed


def run_futures(
    single: Outcome, replicates: int, seed: int, progress: Progress | None = None, blocks: Blocks = _USUAL_BLOCKS
) -> Futures:
    """`single` is a run of a `projected` fishery. One replicate has no uncertainty, and so repeats it."""
    fishery, course, present = single.fishery, single.history.course, single.run.present
    if fishery.past is None:
        raise InputError("only future years are uncertain; give some", "years")
    check_size(fishery, replicates)
    outlook = UncertainOutlook(single.plan, *_uncertainty(fishery, replicates, seed))
    years = range(fishery.recorded_years, course.years)

    steepness = np.broadcast_to(outlook.curves.steepness, replicates).copy()
    unfished_eggs = np.broadcast_to(outlook.curves.unfished_eggs, (len(fishery.cells), replicates)).copy()

    def work(span: slice, report: Progress) -> History:
        own, state, traits = outlook.of(span), present.repeated(span.stop - span.start), None
        if len(own.draws.estimates):
            state, own, traits = own_present(course, own.draws, report)
            steepness[span], unfished_eggs[:, span] = own.curves.steepness, own.curves.unfished_eggs
        return engine.carry_on(course, years, state, own.draws.natural_mortality, own, report, traits)[0]

    weights = None
    if is_linear(outlook, len(years), replicates):
        histories, weights = superposed(course, years, present, outlook, replicates, blocks, progress)
    else:
        histories = blocks.run(replicates, work, progress)
    ahead = Ahead(fishery, replicates, histories, weights)
    return Futures(single, seed, ahead, outlook.draws, steepness, unfished_eggs)


def unchanged_futures(fishery: Fishery, replicates: int, seed: int, progress: Progress | None = None) -> Futures:
    """Those that every strategy's are compared with, replicate by replicate. The last few are kept."""
    kept = _kept(fishery, replicates, seed)
    if not kept:
        kept.append(run_futures(unchanged(fishery), replicates, seed, progress))
    return kept[0]


@lru_cache(maxsize=2)
def _kept(fishery: Fishery, replicates: int, seed: int) -> list[Futures]:
    return []


@lru_cache(maxsize=2)
def _uncertainty(fishery: Fishery, replicates: int, seed: int) -> tuple[Draws, Curves]:
    draws = draw(fishery, replicates, seed)
    return draws, curves(past_of(fishery.recorded), draws.steepness, draws.natural_mortality)

"""Many uncertain futures of one strategy, which part from its single run where the records end.

The memory that they will need is estimated first, and a set that would not fit is refused.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.model import engine
from whitsim.model.calendar import yearly_sums
from whitsim.model.engine import History, Measure, ModelArrays
from whitsim.model.fishery import SEXES, Fishery
from whitsim.model.futures.draws import Draws, draw
from whitsim.model.futures.drivers import drawn_present, uncertain_drivers
from whitsim.model.futures.recruitment import chosen_history, curve_at, past_of_histories
from whitsim.model.horizon import check_size
from whitsim.model.outcome import Outcome, unchanged
from whitsim.model.plan import Plan
from whitsim.model.replicates.blocks import Blocks
from whitsim.model.replicates.superposition import is_linear, superposed
from whitsim.model.stock_recruitment import BevertonHolt
from whitsim.model.strategy import Strategy
from whitsim.model.variables import Totals
from whitsim.presentation.formatting import round_significant
from whitsim.progress import Progress, part

_USUAL_BLOCKS = Blocks()
_SMALL = 32_000_000
"""Bytes. A set of futures that would need more is kept to seven figures, which halves it."""
_SPARE_BYTES = 100_000_000
_SERIES_AT_ONCE = 4
"""How many monthly series of every future are held while results are read."""


@dataclass(frozen=True, eq=False)
class Projection:
    """Many replicates of some years: those that are wholly in the future, or the recorded years of the histories."""

    fishery: Fishery
    replicates: int
    blocks: list[History]
    unfished_eggs: Floats
    """By each replicate's own steepness and natural mortality [cell, replicate]."""
    weights: Floats | None = None
    """Where the blocks hold not replicates but columns, of which replicates are sums [column, replicate]."""

    def total(self, measure: Measure, cells: Flags, fleets: Flags | None = None) -> Floats:
        """Sum a measure over the chosen cells and fleets [step, replicate]."""
        if measure == "unfished_eggs":
            first = self.blocks[0]
            return first.by_step(measure, np.tile(cells @ self.unfished_eggs, (len(first.eggs), 1)))
        if measure == "effort" and self.weights is not None:
            return self.blocks[0].total(measure, cells, fleets)[:, :1].repeat(self.replicates, axis=1)
        totals = self.gathered(lambda block: block.total(measure, cells, fleets))
        return totals if self.weights is None else totals @ self.weights

    def read(self, series: Callable[[Totals], Floats]) -> Floats:
        """A new array of any series [time, replicate]; block by block where it can be, which takes less memory."""
        if self.weights is not None:
            return series(self)
        ends = np.cumsum([block.numbers.shape[-1] for block in self.blocks])
        unfished = dict(zip(self.blocks, np.split(self.unfished_eggs, ends[:-1], axis=1), strict=True))
        return self.gathered(lambda block: series(replace(self, blocks=[block], unfished_eggs=unfished[block])))

    def gathered(self, read: Callable[[History], Floats]) -> Floats:
        """What is read from each block, side by side [..., replicate or column]."""
        widths = [block.numbers.shape[-1] for block in self.blocks]
        first, ends = read(self.blocks[0]), np.cumsum(widths)
        if len(widths) == 1 and first.shape[-1] == ends[-1] and first.flags.owndata:
            return first
        whole = np.empty((*first.shape[:-1], ends[-1]))
        for block, width, end in zip(self.blocks, widths, ends, strict=True):
            whole[..., end - width : end] = first if block is self.blocks[0] else read(block)
        return whole


@dataclass(frozen=True, eq=False)
class Futures:
    """Read them through a `Variable`, whose series then end in a replicate axis."""

    single: Outcome
    seed: int
    ahead: Projection
    draws: Draws
    steepness: Floats
    """As drawn, or raised where that was too low for the past [replicate]."""
    behind: Projection | None = None
    """The recorded years of each history; future `i` has number `i mod N`. With none, all share the single run's."""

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
    def uncertain(self) -> tuple[Projection, ...]:
        """The spans of years in which the futures differ, in order. They end with the run."""
        return (self.behind, self.ahead) if self.behind else (self.ahead,)

    @property
    def share_capped(self) -> float:
        """The share of the replicates in which the catch was ever held at its cap."""
        return float(self.ahead.gathered(lambda block: block.capped[0, 0, 0].astype(float)).mean())

    def total(self, measure: Measure, cells: Flags, fleets: Flags | None = None) -> Floats:
        """Sum a measure from the fishery's first month on [step, replicate]."""
        steps = 12 * self.fishery.recorded_years
        past = (
            self.behind.total(measure, cells, fleets)
            if self.behind
            else self.single.total(measure, cells, fleets)[:steps, None]
        )
        return np.concatenate([self.by_future(past), self.ahead.total(measure, cells, fleets)])

    def by_future(self, by_history: Floats) -> Floats:
        """Give each future the values of its own history [..., replicate]."""
        return np.asarray(by_history[..., np.arange(self.replicates) % by_history.shape[-1]])

    def unfished_eggs(self, cells: Flags) -> Floats:
        """Return the unfished eggs under each replicate's own steepness and natural mortality."""
        return np.asarray(cells @ self.ahead.unfished_eggs)

    def quota_and_landings(self, quota: int) -> tuple[Floats, Floats]:
        """Return a quota and its landings in tonnes [future year, replicate]. It is infinite in a year with none."""
        scope = self.single.plan.quotas[quota].scope[12 * self.fishery.recorded_years :]
        landed = self.ahead.gathered(lambda block: yearly_sums(block.landed(scope)))
        return self.ahead.gathered(lambda block: block.quotas[:, quota]), landed


def run_futures(
    single: Outcome, replicates: int, seed: int, progress: Progress | None = None, blocks: Blocks = _USUAL_BLOCKS
) -> Futures:
    """`single` is a run of a `projected` fishery. One replicate has no uncertainty, and so repeats it."""
    fishery, model = single.fishery, single.history.model
    if fishery.past is None:
        raise InputError("only future years are uncertain; give some", "years")
    check_size(fishery, replicates)
    draws, curve = _uncertainty(fishery, replicates, seed)
    years, precision = range(fishery.recorded_years, model.years), precision_for(model, replicates)
    steepness = np.broadcast_to(curve.steepness, replicates).copy()
    unfished_eggs = np.broadcast_to(curve.unfished_eggs, (len(fishery.cells), replicates)).copy()

    histories = drawn_present(model, draws, part(progress, 0, 0)) if fishery.histories and replicates > 1 else None

    def work(span: slice, report: Progress) -> History:
        if histories or len(draws.estimates):
            if histories:
                present = histories.of(np.arange(span.start, span.stop) % len(histories.state.fish))
            else:
                present = drawn_present(model, draws.of(span), report)
            state, drivers = present.state, present.going_on(model.plan, draws.of(span))
            steepness[span], unfished_eggs[:, span] = present.curve.steepness, present.curve.unfished_eggs
        else:
            state, drivers = single.run.present, uncertain_drivers(model.plan, draws.of(span), curve.of(span))
        # Where no spread is set, the drivers have one replicate for all.
        drivers = replace(drivers, natural_mortality=np.broadcast_to(drivers.natural_mortality, span.stop - span.start))
        return engine.project(model, years, state, drivers, report, precision=precision)[0]

    weights, linear = None, is_linear(model.plan, draws, len(years), replicates)
    with within_memory(model, replicates, linear, blocks.size * blocks.threads):
        if linear:
            runs, weights = superposed(single, draws, curve, replicates, blocks, progress)
        else:
            runs = blocks.run(replicates, work, progress)
    ahead, behind = Projection(fishery, replicates, runs, unfished_eggs, weights), None
    if histories:
        used = np.arange(min(replicates, len(histories.state.fish)))
        behind = Projection(fishery, len(used), [chosen_history(histories.history, used)], unfished_eggs[:, used])
    return Futures(single, seed, ahead, draws, steepness, behind)


def recorded_histories(fishery: Fishery) -> Projection:
    """Return the recorded years of each of a fishery's histories, with no strategy."""
    past = past_of_histories(fishery.recorded)[1]
    assert past.curve
    return Projection(fishery.recorded, len(past.curve.steepness), [past.history], past.curve.unfished_eggs)


def unchanged_futures(fishery: Fishery, replicates: int, seed: int, progress: Progress | None = None) -> Futures:
    """Return the futures that every strategy's are compared with, replicate by replicate. The last few are kept."""
    kept = _kept(fishery, replicates, seed)
    if not kept:
        kept.append(run_futures(unchanged(fishery), replicates, seed, progress))
    return kept[0]


@lru_cache(maxsize=2)
def _kept(fishery: Fishery, replicates: int, seed: int) -> list[Futures]:
    return []


@lru_cache(maxsize=2)
def _uncertainty(fishery: Fishery, replicates: int, seed: int) -> tuple[Draws, BevertonHolt]:
    draws = draw(fishery, replicates, seed)
    return draws, curve_at(fishery.recorded, draws.steepness, draws.natural_mortality)


def _values_per_future(model: ModelArrays) -> int:
    """Four measures of the stock, and two or three yields of each group, for every future month and cell."""
    yields: int = model.in_group.shape[1] * (2 + model.fishery.fleets.kill_releases)
    return 12 * (model.years - model.fishery.recorded_years) * len(model.fishery.cells) * (4 + yields)


def precision_for(model: ModelArrays, replicates: int) -> type[np.floating]:
    return np.float64 if 8 * _values_per_future(model) * replicates <= _SMALL else np.float32


def bytes_per_future(model: ModelArrays, replicates: int, is_linear: bool) -> int:
    """Where futures are sums of columns, only their weights and the series that are read from them take room."""
    years, cells = model.years - model.fishery.recorded_years, model.fishery.cells
    kept = 8 * (_SERIES_AT_ONCE * 12 * years + years * len(cells.regions))
    if not is_linear:
        kept += np.dtype(precision_for(model, replicates)).itemsize * _values_per_future(model)
        kept += 8 * years * (12 * model.parts + 2 * len(cells) + len(model.plan.quotas) + len(model.plan.harvest_rules))
    return kept


def working_bytes(model: ModelArrays, at_once: int) -> int:
    """Estimate the memory for the fish and the full record of the futures that are being run at one time."""
    fish = len(model.fishery.cells) * len(SEXES) * len(model.structure.width)
    return _SPARE_BYTES + 8 * at_once * (fish + _values_per_future(model))


def free_memory() -> int:
    """Return the bytes left by the computer, a container around the program or a limit on the process: the least."""
    import psutil

    free, own = [psutil.virtual_memory().available], psutil.Process().memory_info()
    if sys.platform == "linux":
        import resource

        if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            free.append(limit - own.vms)
        for path in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                free.append(int(Path(path).read_text()) - own.rss)
    return int(min(free))


@contextmanager
def within_memory(model: ModelArrays, replicates: int, is_linear: bool, at_once: int) -> Iterator[None]:
    """Refuses futures that will not fit, before they are run or if memory runs out all the same."""
    each, working = bytes_per_future(model, replicates, is_linear), working_bytes(model, min(at_once, replicates))
    need = f"{replicates:,} futures need about {(each * replicates + working) / 1e9:.1f} GB of memory"
    advice = "fewer years, or close other programs"
    if each * replicates > _SMALL and (room := free_memory() - working) < each * replicates:
        # What is suggested leaves room to export the results too.
        fitting = int(round_significant(0.6 * max(room, 0) / each, 2))
        free = f"{max(room + working, 0) / 1e9:.1f} GB is free"
        raise InputError(f"{need}, and {free}; ask for at most {max(fitting, 1):,} futures or {advice}", "replicates")
    try:
        yield
    except MemoryError:
        raise InputError(f"{need}, and it ran out; ask for fewer futures or {advice}", "replicates") from None

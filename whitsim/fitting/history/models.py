"""From random draws to a history: stochastic stock reduction analysis (Walters, Martell and Korman, 2006).

A draw is a column of standard normal scores. They set the depletion in the last year and at the start, natural
mortality, steepness and each year's recruitment deviation. One factor on unfished recruits is then solved, so that
the stock lands the known catches and ends at the drawn depletion, as in DB-SRA (Dick and MacCall, 2011).
"""

from dataclasses import dataclass, fields, replace

import numpy as np
from scipy.special import ndtr

from whitsim.arrays import Flags, Floats, Ints
from whitsim.fitting.assessment.scopes import months_to_count
from whitsim.fitting.history.data import HistoryData
from whitsim.model import engine
from whitsim.model.engine import Drivers, History, State
from whitsim.model.estimates import UNFISHED, Factors
from whitsim.model.fishery import SEXES, Histories
from whitsim.model.futures.draws import autocorrelated, drawn_mortality, drawn_steepness, lognormal
from whitsim.model.futures.drivers import chosen_drivers
from whitsim.model.futures.recruitment import past_of
from whitsim.model.histories import as_estimates, last_spawning_year
from whitsim.model.plan import landing_plan
from whitsim.model.replicates.blocks import Blocks
from whitsim.progress import Progress

DEPLETION, START, MORTALITY, STEEPNESS, FIRST_DEVIATION = range(5)
"""The rows of a draw's scores. The deviations have a row for each recorded year."""
EXACT = 1e-6
"""The relative error that is allowed in a history's depletion."""
_MOST_ROUNDS = 40
_USUAL_CATCH, _LEAST_CATCH = 0.08, 1e-4
"""The largest yearly catch, as a share of the unfished biomass: where a search starts, and the least that it tries."""
_BLOCK_BYTES = 100_000_000


@dataclass(frozen=True, eq=False)
class Trials:
    """Draws, each with the size of stock that was solved for it. Every array's last axis is the draw."""

    scores: Floats
    """[score, draw]"""
    size: Floats
    """The factor on the fishery's unfished recruits."""
    is_solved: Flags
    """Whether it lands the catches and ends at its drawn depletion."""
    is_too_small: Flags
    """Whether it failed because a stock of that depletion cannot land the catches. Any other that failed had
    recruitment so poor that no stock, however large, would be left so full.
    """
    log_abundance: Floats
    """What the indices follow, one index after another [value, draw]."""

    def __len__(self) -> int:
        return len(self.size)

    def of(self, draws: Ints | Flags | slice) -> "Trials":
        return Trials(*(getattr(self, each.name)[..., draws] for each in fields(self)))

    @classmethod
    def joined(cls, parts: list["Trials"]) -> "Trials":
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts], axis=-1) for each in fields(cls)))


class StockReduction:
    """Runs a fishery's recorded years for any number of draws, as replicates of the engine."""

    def __init__(self, data: HistoryData) -> None:
        self.data, self.fishery = data, data.fishery
        self.dimensions = FIRST_DEVIATION + self.fishery.recorded_years
        self._model = model = engine.ModelArrays(landing_plan(self.fishery))
        self._counted = months_to_count(self.fishery, [each.scope for each in data.indices if each.of != "spawning"])
        census_bytes = 8 * int(self._counted.sum()) * len(SEXES) * len(model.structure.width)
        self._blocks = Blocks(size=int(np.clip(_BLOCK_BYTES // max(census_bytes, 1), 1, Blocks.size)))
        biomass_t = float(past_of(self.fishery).history.total_biomass_t[0].sum())
        self.usual_size = float(data.yearly_catch_t.max()) / _USUAL_CATCH / biomass_t
        self._unfished_recruits = sum(row.unfished_recruits or 0 for row in self.fishery.cells.rows)

    def values(self, scores: Floats, size: Floats) -> Histories:
        """Return what the scores stand for, in a stock with this factor on the fishery's unfished recruits."""
        settings = self.fishery.settings
        start_range = settings.start_depletion_range or (settings.start_depletion, settings.start_depletion)
        deviations = autocorrelated(scores[FIRST_DEVIATION:], settings.recruitment_autocorrelation)
        return Histories(
            depletion=_evenly(scores[DEPLETION], self.data.depletion_range),
            unfished_recruits=self._unfished_recruits * size,
            start_depletion=_evenly(scores[START], start_range),
            natural_mortality=drawn_mortality(scores[MORTALITY], settings),
            steepness=np.broadcast_to(drawn_steepness(scores[STEEPNESS], settings), size.shape),
            deviations=lognormal(deviations, settings.recruitment_sd),
        )

    def tried(
        self, scores: Floats, guess: Floats | float, tolerance: float = EXACT, progress: Progress | None = None
    ) -> Trials:
        """Solve each draw's size, starting from a guess, and predict the indices."""
        sizes = np.broadcast_to(guess, scores.shape[1])

        def work(span: slice, report: Progress) -> Trials:
            return Trials(scores[:, span], *self._block(self.values(scores[:, span], sizes[span]), tolerance, report))

        return Trials.joined(self._blocks.map(len(sizes), work, progress))

    def first_solved(self, candidates: Histories) -> Histories:
        """Return the first that can be solved, with its unfished recruits; or the first as it is, if none can."""
        size, is_solved, _, _ = self._block(candidates, EXACT, lambda _: None)
        return replace(candidates, unfished_recruits=self._unfished_recruits * size).of(
            is_solved.argmax(0, keepdims=True)
        )

    def log_likelihood(self, trials: Trials) -> Floats:
        """Return that of the indices, which is minus infinity for a draw that was not solved."""
        total = np.zeros(len(trials))
        for series, logs in zip(self.data.indices, self.by_index(trials.log_abundance), strict=True):
            total += series.fit(logs).log_likelihood
        return np.where(trials.is_solved, total, -np.inf)

    def by_index(self, values: Floats) -> list[Floats]:
        """Split an array whose first axis is the values of every index."""
        return np.split(values, np.cumsum([len(each.values) for each in self.data.indices]))[:-1]

    def _block(self, values: Histories, tolerance: float, report: Progress) -> tuple[Floats, Flags, Flags, Floats]:
        """Solve histories whose unfished recruits are guesses, and return all the fields of `Trials` but the scores."""
        guess = values.unfished_recruits / self._unfished_recruits
        # A depleted start takes its pattern from the first year's fishing, which itself depends a little on the size.
        is_repeated = tolerance <= EXACT and (values.start_depletion < UNFISHED).any()
        for _ in range(2 if is_repeated else 1):
            report(0)
            estimates = as_estimates(replace(values, unfished_recruits=self._unfished_recruits * guess), self.fishery)
            start, drivers = Factors.of(self.fishery, *estimates).applied_to(self._model)
            factor, is_solved, is_too_small = self._solve(start, drivers, values.depletion, guess, tolerance, report)
            guess = np.where(is_solved, guess * factor, guess)
        logs = np.zeros((sum(len(each.values) for each in self.data.indices), len(guess)))
        if len(logs) and len(solved := np.flatnonzero(is_solved)):
            history = self._run(start, drivers, solved, factor[solved], self._counted)
            logs[:, solved] = np.vstack([each.log_abundance(history, self._counted) for each in self.data.indices])
        return guess, is_solved, is_too_small, logs

    def _solve(
        self, start: State, drivers: Drivers, wanted: Floats, guess: Floats, tolerance: float, report: Progress
    ) -> tuple[Floats, Flags, Flags]:
        """Return the factor on each guess, whether it is a solution, and whether the stock was too small for one.

        Depletion falls almost in a straight line with `x`, the catch relative to the stock, which is 1 over the
        factor. So this is the secant method on `x`, with bisection wherever a step would leave what is known to hold
        the answer.
        """
        assert drivers.curve
        count, year, unfished_eggs = len(guess), last_spawning_year(self.fishery), drivers.curve.unfished_eggs.sum(0)
        least = _LEAST_CATCH / _USUAL_CATCH * guess / self.usual_size
        x, low, high = np.ones(count), np.zeros(count), np.full(count, np.inf)
        # The first step supposes that with no catch the stock would be a little fuller than any that is wanted.
        last_x, last_excess = np.zeros(count), 1.05 - wanted
        is_solved, is_too_full = np.zeros(count, dtype=bool), np.zeros(count, dtype=bool)
        active = np.arange(count)
        for _ in range(_MOST_ROUNDS):
            report(0)
            history, own = self._run(start, drivers, active, 1 / x[active]), x[active]
            excess = history.eggs[year].sum(axis=0) * own / unfished_eggs[active] - wanted[active]
            lands = self._lands_catches(history)
            is_solved[active] = lands & (np.abs(excess) <= tolerance * wanted[active])
            is_too_full[active] = lands & (excess < 0) & (own <= least[active])
            is_over = is_solved[active] | is_too_full[active] | (~lands & (excess > 0))
            low[active], high[active] = np.where(excess > 0, (own, high[active]), (low[active], own))
            with np.errstate(divide="ignore", invalid="ignore"):
                step = np.maximum(own - excess * (own - last_x[active]) / (excess - last_excess[active]), least[active])
            is_inside = lands & (low[active] < step) & (step < np.minimum(high[active], 10 * own))
            halfway = np.where(np.isinf(high[active]), 2 * own, (low[active] + high[active]) / 2)
            # A collapsed stock says nothing of the slope, so the next secant is drawn from the last that landed.
            last_x[active[lands]], last_excess[active[lands]] = own[lands], excess[lands]
            x[active] = np.where(is_over, own, np.where(is_inside, step, halfway))
            if not len(active := active[~is_over]):
                break
        return 1 / x, is_solved, ~is_solved & ~is_too_full

    def _run(
        self, start: State, drivers: Drivers, draws: Ints, factor: Floats, counted: Flags | None = None
    ) -> History:
        """Run some of the draws with their stocks scaled. The starting state is in proportion to unfished recruits."""
        state, own = start.of(draws), chosen_drivers(drivers, draws)
        assert own.curve
        fish, eggs, usual = ((each.T * factor).T for each in (state.fish, state.eggs, state.usual_numbers))
        curve = replace(own.curve, unfished_eggs=own.curve.unfished_eggs * factor)
        own = replace(own, curve=curve, curve_recruits=own.curve_recruits * factor)
        return engine.project(self._model, range(self._model.years), State(fish, eggs, usual), own, counted=counted)[0]

    def _lands_catches(self, history: History) -> Flags:
        """No row can land more than its catch, so it is enough to compare the totals."""
        assert self.fishery.known_catches
        landed = history.landed(self.fishery.known_catches.row_of >= 0).sum(axis=0)
        return np.asarray(landed >= self.data.yearly_catch_t.sum() * (1 - 1e-9))


def _evenly(scores: Floats, ends: tuple[float, ...]) -> Floats:
    return np.asarray(ends[0] + (ends[1] - ends[0]) * ndtr(scores))

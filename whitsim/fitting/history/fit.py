"""Gathering histories: plain draws from catches alone, or the ends of Metropolis chains where there is an index.

The scores of a draw are standard normal before the index is seen. So the chains use the preconditioned Crank-Nicolson
proposal, about a normal approximation to the posterior (Pinski, Simpson, Stuart and Weber, 2015). Unlike a random
walk's, its steps need not shrink as years, and so deviations, are added. Each history is the end of its own chain.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.history.data import HistoryData, HistoryOptions
from whitsim.fitting.history.models import DEPLETION, EXACT, StockReduction, Trials
from whitsim.model.fishery import Histories
from whitsim.presentation.formatting import format_percent
from whitsim.progress import Progress, part

_LEAST_KEPT, _FIRST_DRAWS = 0.05, 100
"""A range is refused if under this share of its draws can be kept, once at least so many have been tried."""
_ROUGH = 2e-3
"""The relative error in depletion that is allowed while the chains run."""
_STEP = 0.02
"""The step of the finite differences, in scores."""
_MOST_NEWTON_STEPS, _MOST_CHAIN_STEPS = 8, 60
_ACCEPTANCE = 0.35
_WIDENING = 1.6
"""Depletion's posterior has longer tails than a normal one. The chains would seldom reach them, so the approximation is
made this many times as wide in that direction.
"""
FORGOTTEN = 0.03
"""The chains stop when, on average, no more than this share of where each started is left in it."""


@dataclass(frozen=True)
class Dropped:
    """How many draws were tried, and how many failed for each reason."""

    tried: int = 0
    too_small: int = 0
    too_full: int = 0

    def plus(self, trials: Trials) -> "Dropped":
        small, failed = int(trials.is_too_small.sum()), int((~trials.is_solved).sum())
        return Dropped(self.tried + len(trials), self.too_small + small, self.too_full + failed - small)

    @property
    def count(self) -> int:
        return self.too_small + self.too_full


@dataclass(frozen=True)
class Chains:
    steps: int
    acceptance: float
    memory: float
    """The share of its starting point that is left in a chain's end, as a mean over the chains."""


@dataclass(frozen=True, eq=False)
class HistoryFit:
    data: HistoryData
    values: Histories
    central: Histories
    """The one history that the fishery's single run follows."""
    dropped: Dropped
    chains: Chains | None
    fitted_indices: list[Floats]
    """What each history expects of each index [value, history]."""


def draw_histories(data: HistoryData, options: HistoryOptions, progress: Progress | None = None) -> HistoryFit:
    model, random = StockReduction(data), np.random.default_rng(options.seed)
    if data.indices:
        trials, dropped, chains = _from_chains(model, options.draws, random, progress)
    else:
        (trials, dropped), chains = _from_draws(model, options.draws, random, progress), None
    fitted = [
        np.exp(logs + series.fit(logs).log_catchability)
        for series, logs in zip(data.indices, model.by_index(trials.log_abundance), strict=True)
    ]
    return HistoryFit(data, model.values(trials.scores, trials.size), _central(model, trials), dropped, chains, fitted)


def _from_draws(
    model: StockReduction, count: int, random: np.random.Generator, progress: Progress | None
) -> tuple[Trials, Dropped]:
    """Draw until so many are solved."""
    kept: list[Trials] = []
    dropped, guess = Dropped(), model.usual_size
    while (found := dropped.tried - dropped.count) < count:
        if dropped.tried >= _FIRST_DRAWS and found < _LEAST_KEPT * dropped.tried:
            raise _no_stock(model.data, dropped)
        wanted = min(round((count - found) * (dropped.tried + 1) / (found + 1)), max(count, _FIRST_DRAWS))
        scores = random.standard_normal((wanted, model.dimensions)).T
        trials = model.tried(scores, guess, progress=part(progress, found / count, (found + count) / 2 / count))
        trials = trials.of(trials.is_solved.cumsum() - trials.is_solved < count - found)
        kept.append(trials.of(trials.is_solved))
        dropped = dropped.plus(trials)
    return Trials.joined(kept), dropped


def _no_stock(data: HistoryData, dropped: Dropped) -> InputError:
    low, high = map(format_percent, data.depletion_range)
    stock = f"{'no' if dropped.count == dropped.tried else 'hardly any'} stock that ends at {low} to {high} of unfished"
    if dropped.too_full > dropped.too_small:
        cause = f"{stock} can be found, since even the lightest fishing leaves less; lower the range"
    else:
        worst = int(data.yearly_catch_t.argmax())
        year = data.fishery.calendar.year_in_words(data.fishery.calendar.fishing_years[worst])
        cause = f"{stock} could have landed these catches; raise the range, or check the largest catch, in {year}"
    return InputError(cause, "depletion_range")


@dataclass(frozen=True, eq=False)
class _Approximation:
    """A normal approximation to the posterior of the scores, which are `mean + root @ standard normal`."""

    mean: Floats
    root: Floats
    size: float
    """The stock's size at the mean."""
    size_gradient: Floats
    """That of the log of the size [score]."""

    def scores(self, normal: Floats) -> Floats:
        return np.asarray(self.mean[:, None] + self.root @ normal)

    def size_change(self, change: Floats) -> Floats:
        """Guess the factor by which the size changes with these changes of the scores [score, draw]."""
        return np.asarray(np.exp(np.clip(self.size_gradient @ change, -1, 1)))


def _log_posterior(model: StockReduction, trials: Trials) -> Floats:
    return np.asarray(model.log_likelihood(trials) - (trials.scores**2).sum(axis=0) / 2)


def _approximate(model: StockReduction, random: np.random.Generator, progress: Progress | None) -> _Approximation:
    """Find the mode of the posterior by the Gauss-Newton method, and its curvature there."""
    levels = np.zeros((model.dimensions, 12))
    levels[DEPLETION] = ndtri((np.arange(12) + 0.5) / 12)
    trials = model.tried(levels, model.usual_size, _ROUGH, part(progress, 0, 0))
    if not trials.is_solved.any():
        trials = _from_draws(model, 10, random, part(progress, 0, 0))[0]
    best = trials.of(_log_posterior(model, trials).argmax(0, keepdims=True))
    noise = random.standard_normal((model.dimensions, 200))
    root, identity = np.zeros((model.dimensions,) * 2), np.eye(model.dimensions)
    for number in range(_MOST_NEWTON_STEPS):
        report = part(progress, number / _MOST_NEWTON_STEPS, (number + 1) / _MOST_NEWTON_STEPS)
        near = model.tried(best.scores + _STEP * np.pad(identity, ((0, 0), (1, 0))), best.size, 10 * EXACT, report)
        # A step that crosses into stocks that cannot be solved is given no slope.
        usable = near.is_solved[1:] * near.is_solved[0] / _STEP
        jacobian = (near.log_abundance[:, 1:] - near.log_abundance[:, :1]) * usable
        for _ in range(4):
            spread = jacobian @ root @ noise
            rows, residuals = _standardised(model, best.log_abundance, jacobian, spread)
            covariance = np.linalg.inv(identity + rows.T @ rows)
            root = np.linalg.cholesky(covariance)
        step = covariance @ (rows.T @ residuals - best.scores[:, 0])
        found = _Approximation(best.scores[:, 0], root, best.size.item(), np.log(near.size[1:] / near.size[0]) * usable)
        if np.linalg.norm(np.linalg.solve(root, step)) < 0.3:
            break
        steps = step[:, None] * np.array([1, 0.5, 0.25, 0.1])
        line = model.tried(best.scores + steps, best.size * found.size_change(steps), 10 * EXACT)
        gains = _log_posterior(model, line) - _log_posterior(model, best)
        if gains.max() < 0.02:
            break
        best = line.of(gains.argmax(0, keepdims=True))
    # The root is lower triangular and depletion comes first, so its column is all that varies with depletion.
    found.root[:, DEPLETION] *= _WIDENING
    return found


def _standardised(model: StockReduction, logs: Floats, jacobian: Floats, spread: Floats) -> tuple[Floats, Floats]:
    """Return the Jacobian and the residuals of the indices, in standard deviations and with catchability at its best.

    The mode fits an index more closely than a typical history does. So the standard deviations are those of histories
    that are `spread` about it [value, draw].
    """
    rows, residuals = [], []
    for series, own, slopes, about in zip(
        model.data.indices, *map(model.by_index, (logs, jacobian, spread)), strict=True
    ):
        weights = 1 / (series.fit(own + about).sd ** 2).mean(axis=1, keepdims=True)
        both = np.hstack([np.log(series.values)[:, None] - own, slopes])
        both = (both - (weights * both).sum(axis=0) / weights.sum()) * np.sqrt(weights)
        residuals.append(both[:, 0])
        rows.append(both[:, 1:])
    return np.vstack(rows), np.concatenate(residuals)


def _from_chains(
    model: StockReduction, count: int, random: np.random.Generator, progress: Progress | None
) -> tuple[Trials, Dropped, Chains]:
    """Run a chain for each history, side by side, until they have forgotten where they started."""
    approximation = _approximate(model, random, part(progress, 0, 0.1))
    # Every chain starts at the mode, which is known to be solved, and takes the first solved draw that it is offered.
    normal, memory = np.zeros((model.dimensions, count)), np.ones(count)
    chains = model.tried(approximation.scores(normal[:, :1]), approximation.size).of(np.zeros(count, dtype=np.int64))
    weight, dropped, stride, accepted, done = np.full(count, -np.inf), Dropped(), 1.0, [], 0.1
    for number in range(_MOST_CHAIN_STEPS):
        is_new = np.isinf(weight)
        kept_share = np.where(is_new, 0, np.sqrt(1 - stride**2))
        offered = kept_share * normal + np.sqrt(1 - kept_share**2) * random.standard_normal(normal.shape)
        scores = approximation.scores(offered)
        guess = chains.size * approximation.size_change(scores - chains.scores)
        trials = model.tried(scores, guess, _ROUGH, part(progress, done, done))
        # The proposal keeps the approximation in balance, so only the posterior's ratio to that is compared.
        offered_weight = _log_posterior(model, trials) + (offered**2).sum(axis=0) / 2
        moves = offered_weight > weight + np.log(random.random(count))
        chains = Trials.joined([chains, trials]).of(np.arange(count) + count * moves)
        normal, weight = np.where(moves, offered, normal), np.where(moves, offered_weight, weight)
        memory *= np.where(moves & ~is_new, kept_share, 1)
        dropped = dropped.plus(trials)
        if not is_new.all():
            accepted.append(moves[~is_new].mean())
            stride = float(np.clip(stride * np.exp(accepted[-1] - _ACCEPTANCE), 0.1, 1))
        if memory.mean() <= FORGOTTEN:
            break
        done = 0.1 + 0.85 * max((number + 1) / _MOST_CHAIN_STEPS, np.log(memory.mean()) / np.log(FORGOTTEN))
    exact = model.tried(chains.scores, chains.size, progress=part(progress, 0.95, 1))
    # A chain on the very edge of landing the catches may fail when it is solved exactly. Another stands in for it.
    solved = np.flatnonzero(exact.is_solved)
    if not len(solved):
        raise _no_stock(model.data, dropped)
    exact = exact.of(np.resize(solved, count))
    return exact, dropped, Chains(number + 1, float(np.mean(accepted or 0)), float(memory.mean()))


def _central(model: StockReduction, trials: Trials) -> Histories:
    """Find the history of the single run, which has the fishery's own natural mortality and steepness.

    It has their median depletion, or the nearest to it that lands the catches. With an index it has their mean
    deviations. Without one, nothing is known of any year's recruits, and it has none.
    """
    values, shares = model.values(trials.scores, trials.size), np.array([0.5, 0.6, 0.4, 0.7, 0.3, 0.85, 0.15, 1, 0])
    settings, count, mean_deviations = model.fishery.settings, len(shares), values.deviations.mean(axis=1)
    central = Histories(
        depletion=np.quantile(values.depletion, shares),
        unfished_recruits=np.full(count, np.median(values.unfished_recruits)),
        start_depletion=np.full(count, np.median(values.start_depletion)),
        natural_mortality=np.full(count, settings.natural_mortality),
        steepness=np.full(count, settings.steepness),
        deviations=np.outer(mean_deviations if model.data.indices else np.ones_like(mean_deviations), np.ones(count)),
    )
    return model.first_solved(central)

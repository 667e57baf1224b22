"""Runs and scores strategies into a performance table, and finds which are dominated and who gains or loses."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError
from whitsim.evaluation.areas import areas_of, region_named
from whitsim.evaluation.bands import quantiles
from whitsim.evaluation.maps import closures_over, percent_change
from whitsim.evaluation.metrics.catalogue import metrics_of, sectors_counted
from whitsim.evaluation.metrics.data import MetricInputs, NoValueError, YearlyResults
from whitsim.evaluation.metrics.evaluate import Score, batch_means, clear_sign, compare_scores, mean_and_error, score
from whitsim.evaluation.metrics.models import PerformanceMetric, relative_eggs, relative_exploitation
from whitsim.evaluation.periods import Term, term_named, terms
from whitsim.evaluation.reference_points import reference_points, target_and_limit
from whitsim.model.fishery import Fishery
from whitsim.model.project import Project
from whitsim.model.rules import Rule
from whitsim.model.runs import run_in
from whitsim.model.strategy import BASELINE, Strategy, make_plan
from whitsim.model.variables import CATCH, VALUE
from whitsim.progress import Progress, part

GAIN_VARIABLES = {"catch": CATCH, "value": VALUE}
"""The metrics that are also kept by sector and cell, with the variable that each averages."""
MOST_DOTS = 200
"""The Kobe plot draws the last year of this many futures."""
_SPARE_STRATEGIES = 8
"""The scores of this many strategies are kept after they have been edited, so that undo is instant."""
ScorePair = tuple[Score, Score]
ALL_SECTORS = "All sectors"


@dataclass(frozen=True, eq=False)
class KobeTrajectory:
    """A stock's path across the Kobe plot. Its two axes are eggs and exploitation rate, each over its target."""

    path: Floats
    """The axes are [quantile, axis, year]."""
    dots: Floats
    """The last year of the first few futures [axis, future]."""
    quadrants: Floats
    """The shares of futures in the last year [eggs under the target or not, fishing too hard or not]."""


@dataclass(frozen=True, eq=False)
class StrategyPerformance:
    """All that is kept of a strategy's futures once they have been scored, which is some hundreds of kilobytes."""

    scores: dict[tuple[str, str], dict[str, Score]]
    """The keys are the names of the term and region, and then of the metric."""
    trajectories: dict[tuple[str, str], KobeTrajectory | str]
    """The keys are the term and region. Where there is no trajectory, the value is the reason."""
    by_sector_and_cell: dict[tuple[str, str], Floats]
    """An average year [sector, cell, batch of futures], by the names of the term and of one of `GAIN_VARIABLES`."""
    closed: dict[str, Ints]
    """Whether each cell is open, partly closed or closed, by the name of the term."""
    first_step: int | None
    is_capped: bool


def performance_of(
    own: YearlyResults, baseline: YearlyResults, terms: Sequence[Term], progress: Progress
) -> StrategyPerformance:
    scores, trajectories, areas = {}, {}, areas_of(own.fishery)
    for index, region in enumerate(areas):
        for term in terms:
            progress(0.6 * index / len(areas))
            scores[term.name, region] = score(own, baseline, term, region)
            trajectories[term.name, region] = _kobe_trajectory(MetricInputs(own, term.years, region))
    closed = {term.name: closures_over(own.outcome, term.years) for term in terms}
    return StrategyPerformance(
        scores,
        trajectories,
        _by_sector_and_cell(own, terms, progress),
        closed,
        own.outcome.plan.first_step,
        own.is_capped,
    )


def _kobe_trajectory(inputs: MetricInputs) -> KobeTrajectory | str:
    try:
        both = np.array(
            [relative_eggs(inputs) / target_and_limit(inputs.fishery, inputs.cells)[0], relative_exploitation(inputs)]
        )
    except NoValueError as why:
        return str(why)
    except InputError as error:
        return error.cause
    eggs, fishing = last = both[:, -1]
    counts = np.bincount(2 * (eggs < 1) + (fishing > 1), minlength=4)
    return KobeTrajectory(quantiles(both), last[:, :MOST_DOTS].copy(), counts.reshape(2, 2) / len(eggs))


def _by_sector_and_cell(own: YearlyResults, terms: Sequence[Term], progress: Progress) -> dict[tuple[str, str], Floats]:
    fleets, count = own.fishery.fleets, len(own.fishery.cells)
    rows = {term.name: MetricInputs(own, term.years).rows for term in terms}
    shape = len(fleets.sectors.names), count, len(batch_means(np.zeros(own.replicates)))
    found = {(term, name): np.zeros(shape) for term in rows for name in GAIN_VARIABLES}
    for cell in range(count):
        progress(0.6 + 0.4 * cell / count)
        for name, variable in GAIN_VARIABLES.items():
            for sector in sectors_counted(own.fishery, name):
                chosen, place = fleets.chosen(sectors=[sector]), (fleets.sectors.position(sector), cell)
                yearly = own.series(variable, np.arange(count) == cell, chosen) * variable.scale_in(own.fishery)
                for term, years in rows.items():
                    found[term, name][place] = batch_means(yearly[years].mean(axis=0))
    return found


@dataclass(frozen=True, eq=False)
class PerformanceTable:
    """The performance of every strategy, in every term and area."""

    fishery: Fishery
    replicates: int
    """This is 1 for a single run, whatever was asked for."""
    seed: int
    terms: Sequence[Term]
    strategies: Sequence[Strategy]
    """The baseline comes first."""
    performances: Sequence[StrategyPerformance]

    @property
    def names(self) -> list[str]:
        return [strategy.name for strategy in self.strategies]

    def select(self, term: str = "all", region: str | None = None) -> "StrategyComparison":
        """Compare the strategies over one term, in one region or the whole fishery."""
        return StrategyComparison(self, term_named(self.terms, term), region_named(self.fishery, region))


@dataclass(frozen=True)
class StrategyComparison:
    """The part of a performance table that covers one term, in one region or the whole fishery."""

    table: PerformanceTable
    term: Term
    region: str

    @property
    def fishery(self) -> Fishery:
        return self.table.fishery

    @property
    def is_uncertain(self) -> bool:
        return self.table.replicates > 1

    @property
    def metrics(self) -> dict[str, PerformanceMetric]:
        return {each.name: each for each in metrics_of(self.fishery, self.is_uncertain, self.region)}

    def scores(self, metric: str) -> list[Score]:
        """List each strategy's score on a metric."""
        return [performance.scores[self.term.name, self.region][metric] for performance in self.table.performances]


@dataclass
class _ScoredSoFar:
    """The strategies that have been scored for one fishery, set of futures and set of terms."""

    conditions: object
    by_rules: dict[tuple[Rule, ...], StrategyPerformance] = field(default_factory=dict)
    baseline: YearlyResults | None = None


class PerformanceCache:
    """Makes performance tables, running only the strategies whose rules it has not met.

    It holds no strategy's futures but the baseline's. Work that is stopped keeps the strategies that it finished, and
    may overlap with the work that replaces it.
    """

    def __init__(self) -> None:
        self._scored = _ScoredSoFar(None)

    def evaluate(
        self, project: Project, strategies: Sequence[Strategy] | None = None, progress: Progress | None = None
    ) -> PerformanceTable:
        """Score the baseline and these strategies, or all the project's if none are given."""
        fishery, chosen = project.fishery, (BASELINE, *(project.strategies if strategies is None else strategies))
        starts = [] if fishery.past else [make_plan(fishery, each).first_step or 0 for each in chosen if each.rules]
        periods = terms(fishery, min(starts, default=0))
        replicates = project.replicates if project.horizon.is_uncertain else 1
        conditions, scored = (fishery, replicates, project.seed, periods), self._scored
        if scored.conditions != conditions:
            scored = self._scored = _ScoredSoFar(conditions)
        found = {each.rules: known for each in chosen if (known := scored.by_rules.get(each.rules))}
        waiting = list(dict.fromkeys(each.rules for each in chosen if each.rules not in found))
        for index, rules in enumerate(waiting):
            strategy = next(each for each in chosen if each.rules == rules)
            report = part(progress, index / len(waiting), (index + 1) / len(waiting))
            found[rules] = scored.by_rules[rules] = _run_and_score(project, strategy, periods, scored, report)
        for rules in [each for each in list(scored.by_rules) if each not in found][:-_SPARE_STRATEGIES]:
            scored.by_rules.pop(rules, None)
        performances = [found[each.rules] for each in chosen]
        return PerformanceTable(fishery, replicates, project.seed, periods, chosen, performances)


def _run_and_score(
    project: Project, strategy: Strategy, periods: list[Term], scored: _ScoredSoFar, progress: Progress | None
) -> StrategyPerformance:
    """Run one strategy and score it. The baseline comes first, and leaves its results in `scored` for the others."""
    try:
        own = YearlyResults(run_in(project, strategy, part(progress, 0, 0.6)), part(progress, 0.6, 0.6))
    except InputError as error:
        raise (error.within(f"strategy {strategy.name!r}") if strategy.rules else error) from None
    baseline = scored.baseline if strategy.rules else own
    assert baseline is not None
    performance = performance_of(own, baseline, periods, part(progress, 0.6, 1) or (lambda _: None))
    if not strategy.rules:
        # The reference points are found here, so that showing the table never has to wait for them.
        with suppress(InputError):
            reference_points(project.fishery, own.progress)
        own.progress = None
        scored.baseline = own
    return performance


def dominates(one: ScorePair, other: ScorePair, metrics: Sequence[PerformanceMetric]) -> bool:
    """Whether one pair of scores is no worse than the other on either metric, and clearly better on at least one."""
    leads, clear_leads = [], []
    for metric, own, theirs in zip(metrics, one, other, strict=True):
        sense, value = metric.sense, own.value or 0
        leads.append(sense * clear_sign(value - (theirs.value or 0), 0, value))
        clear_leads.append(sense * compare_scores(own, theirs, metric.is_chance))
    return min(leads) >= 0 and max(clear_leads) > 0


@dataclass(frozen=True, eq=False)
class Gains:
    """One strategy's average year beside the baseline's.

    Arrays are [sector, cell], and each axis ends with the total.
    """

    values: Floats
    baseline: Floats
    errors: Floats
    """The standard errors of the differences."""

    @cached_property
    def percent(self) -> Floats:
        return percent_change(self.values, self.baseline)

    @cached_property
    def changes(self) -> Floats:
        """The differences from the baseline, with 0 where the two differ only by rounding."""
        return np.where(self.percent == 0, 0, self.values - self.baseline)

    @cached_property
    def directions(self) -> Ints:
        return np.asarray(np.vectorize(clear_sign)(self.changes, self.errors, self.baseline))


def measures_of(fishery: Fishery) -> dict[str, PerformanceMetric]:
    """Return the metrics in which this fishery's gains can be measured, by name."""
    return {each.name: each for each in metrics_of(fishery) if each.name in GAIN_VARIABLES}


def sectors_of(fishery: Fishery, measure: str) -> dict[str, int]:
    """Return the row in `Gains` of each sector that is worth showing, by name."""
    found = {name: fishery.fleets.sectors.position(name) for name in sectors_counted(fishery, measure)}
    return {ALL_SECTORS: -1, **found} if len(found) > 1 else found


def gains_of(comparison: StrategyComparison, strategy: int, measure: str) -> Gains:
    def with_totals(index: int) -> Floats:
        batches = comparison.table.performances[index].by_sector_and_cell[comparison.term.name, measure]
        for axis in (0, 1):
            batches = np.concatenate([batches, batches.sum(axis=axis, keepdims=True)], axis=axis)
        return batches

    own, baseline, count = with_totals(strategy), with_totals(0), comparison.table.replicates
    return Gains(
        mean_and_error(own, count)[0], mean_and_error(baseline, count)[0], mean_and_error(own - baseline, count)[1]
    )

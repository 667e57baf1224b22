"""Scores a run against the baseline: each metric's mean over the futures, and its Monte Carlo error."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.evaluation.metrics.catalogue import metrics_of
from whitsim.evaluation.metrics.data import MetricInputs, NoValueError, YearlyResults
from whitsim.evaluation.metrics.models import PerformanceMetric
from whitsim.evaluation.periods import Term
from whitsim.model.runs import AnyRun

CLEAR_ERRORS = 2
"""A difference is clear when it is more than this many of its standard errors."""
TIE = 1e-9
"""Figures within this share of each other differ only by rounding."""
_MOST_BATCHES = 100


@dataclass(frozen=True)
class Score:
    """A metric's value over many futures, and how far it could move if they were drawn again."""

    value: float | None
    """The mean over the futures. If it is None, `reason` says why."""
    error: float | None = None
    """The Monte Carlo standard error of the value, or None for a single run."""
    change: float | None = None
    """The value less the baseline's."""
    change_error: float | None = None
    """This comes from the differences future by future, which cancel the luck that the two runs share."""
    reason: str = ""
    replicates: int = 1
    batches: Floats = field(default_factory=lambda: np.zeros(0), compare=False, repr=False)
    """The means of batches of futures, by which two strategies can be paired without keeping their futures."""

    @property
    def direction(self) -> int:
        """This is 1 if the value is clearly above the baseline's, -1 if it is clearly below, and otherwise 0."""
        if self.value is None or self.change is None:
            return 0
        return clear_sign(self.change, self.change_error or 0.0, self.value)


def estimate_score(each: Floats, baseline: Floats | None, is_chance: bool) -> Score:
    """Make a score from a value for each future [replicate], and the baseline's in the same futures."""
    count, value = len(each), float(each.mean())
    change = None if baseline is None else value - float(baseline.mean())
    if count == 1:
        return Score(value, change=change)
    # A chance of 0 or 1 in the sample is not a certainty, so its error counts a few more futures of each kind.
    error = _standard_error(each, (0, 0, 1, 1) if is_chance else ())
    change_error = None if baseline is None else _standard_error(each - baseline, (-1, 1) if is_chance else ())
    return Score(value, error, change, change_error, replicates=count, batches=batch_means(each))


def batch_means(each: Floats) -> Floats:
    """Reduce values [..., replicate] to the means of batches of neighbouring futures [..., batch]."""
    edges = _batch_edges(each.shape[-1])
    return np.asarray(np.add.reduceat(each, edges[:-1], axis=-1) / np.diff(edges))


def mean_and_error(batches: Floats, replicates: int) -> tuple[Floats, Floats]:
    """Return the mean over the futures and its standard error, which is 0 for a single run, from batch means."""
    shares = np.diff(_batch_edges(replicates)) / replicates
    mean = batches @ shares
    return mean, np.sqrt((batches - mean[..., None]) ** 2 @ shares / max(len(shares) - 1, 1))


def compare_scores(one: Score, other: Score, is_chance: bool) -> int:
    """Return 1 if one score is clearly above the other in the same futures, -1 if clearly below, or else 0."""
    if one.value is None or other.value is None:
        return 0
    count, error = one.replicates, 0.0
    if count > 1:
        error = float(mean_and_error(one.batches - other.batches, count)[1])
        error = math.hypot(error, is_chance * math.sqrt(2) / (count + 2))
    return clear_sign(one.value - other.value, error, one.value)


def _standard_error(each: Floats, added: tuple[int, ...]) -> float:
    values = np.concatenate([each, added])
    return math.sqrt(values.var(ddof=0 if added else 1) / len(values))


def _batch_edges(count: int) -> list[int]:
    batches = min(count, _MOST_BATCHES)
    return [count * index // batches for index in range(batches + 1)]


def clear_sign(gap: float, error: float, size: float) -> int:
    """Return the sign of a gap, or 0 if it is within its error or is only the rounding of a figure of this size."""
    return int(np.sign(gap)) if abs(gap) > max(CLEAR_ERRORS * error, TIE * abs(size)) else 0


def score(
    run: AnyRun | YearlyResults,
    baseline: AnyRun | YearlyResults,
    term: Term,
    region: str = "",
    metrics: Iterable[PerformanceMetric] | None = None,
) -> dict[str, Score]:
    """Score a run by the name of each metric. The run and its baseline must have the same replicates and seed.

    With no region it scores the whole fishery. Only the metrics asked for are worked out, so leave out those that are
    `is_slow` to save their time.
    """
    own, other = (each if isinstance(each, YearlyResults) else YearlyResults(each) for each in (run, baseline))
    if own.replicates != other.replicates:
        raise ValueError("a strategy and its baseline must have the same futures")
    found = {}
    for metric in metrics_of(own.fishery, own.replicates > 1, region) if metrics is None else metrics:
        try:
            found[metric.name] = _score_metric(
                metric, MetricInputs(own, term.years, metric.region or region, metric.sector), other
            )
        except NoValueError as why:
            found[metric.name] = Score(None, reason=str(why))
        except InputError as error:
            # A replay can be run, and its catch scored, with a steepness that leaves no unfished level.
            if error.place != "steepness":
                raise
            found[metric.name] = Score(None, reason=error.cause)
    return found


def _score_metric(metric: PerformanceMetric, inputs: MetricInputs, baseline: YearlyResults) -> Score:
    if metric.is_chance and inputs.results.replicates == 1:
        raise NoValueError("a chance needs future years and more than one replicate")
    each, unchanged = metric.measure(inputs), None
    with suppress(NoValueError):
        unchanged = metric.measure(replace(inputs, results=baseline))
    if metric.kind == "better":
        if unchanged is None or inputs.results.run is baseline.run:
            raise NoValueError("it is what the others are compared with")
        return estimate_score((each > unchanged + TIE * np.abs(unchanged)).astype(float), None, is_chance=True)
    found = estimate_score(each, unchanged, metric.is_chance)
    return replace(found, change=None, change_error=None) if inputs.results.run is baseline.run else found

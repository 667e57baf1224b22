"""Scoring a strategy's run against the unchanged fishery's."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from whitsim.errors import InputError
from whitsim.evaluation.metrics.catalogue import Metric, metrics_of
from whitsim.evaluation.metrics.estimates import TIE, Score, estimated
from whitsim.evaluation.metrics.reading import NoValueError, Reading, Scope
from whitsim.evaluation.metrics.years import Term
from whitsim.model.runs import AnyRun

Run = AnyRun | Reading


def score(
    run: Run, baseline: Run, term: Term, region: str = "", metrics: Iterable[Metric] | None = None
) -> dict[str, Score]:
    """By metric name. The two runs must have the same replicates and seed; no region is the whole fishery.

    Only the metrics asked for are worked out, so leave out those that are `is_slow` to save their time.
    """
    own, other = (each if isinstance(each, Reading) else Reading(each) for each in (run, baseline))
    if own.replicates != other.replicates:
        raise ValueError("a strategy and its baseline must have the same futures")
    found = {}
    for metric in metrics_of(own.fishery, own.replicates > 1, region) if metrics is None else metrics:
        try:
            found[metric.name] = _scored(metric, Scope(own, term.years, metric.region or region, metric.sector), other)
        except NoValueError as why:
            found[metric.name] = Score(None, reason=str(why))
        except InputError as error:
            # A replay can be run, and its catch scored, with a steepness that leaves no unfished level.
            if error.place != "steepness":
                raise
            found[metric.name] = Score(None, reason=error.cause)
    return found


def _scored(metric: Metric, scope: Scope, baseline: Reading) -> Score:
    if metric.is_chance and scope.reading.replicates == 1:
        raise NoValueError("a chance needs future years and more than one replicate")
    each, unchanged = metric.measure(scope), None
    with suppress(NoValueError):
        unchanged = metric.measure(replace(scope, reading=baseline))
    if metric.kind == "better":
        if unchanged is None or scope.reading.run is baseline.run:
            raise NoValueError("it is what the others are compared with")
        return estimated((each > unchanged + TIE * np.abs(unchanged)).astype(float), None, is_chance=True)
    found = estimated(each, unchanged, metric.is_chance)
    return replace(found, change=None, change_error=None) if scope.reading.run is baseline.run else found

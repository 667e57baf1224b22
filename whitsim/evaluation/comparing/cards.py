"""All that is kept of a strategy's futures once they have been scored: some hundreds of kilobytes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError
from whitsim.evaluation.areas import areas_of
from whitsim.evaluation.bands import quantiles
from whitsim.evaluation.maps.closures import closures_over
from whitsim.evaluation.metrics import Reading, Score, Term, score
from whitsim.evaluation.metrics.catalogue import sectors_counted
from whitsim.evaluation.metrics.estimates import batched
from whitsim.evaluation.metrics.reading import NoValueError, Scope
from whitsim.evaluation.metrics.yardsticks import eggs_share, pressure
from whitsim.evaluation.reference_points import target_and_limit
from whitsim.model.variables import CATCH, VALUE
from whitsim.progress import Progress

SHARED_OUT = {"catch": CATCH, "value": VALUE}
"""What is kept by cell and sector."""
MOST_DOTS = 200


@dataclass(frozen=True, eq=False)
class Track:
    """A stock's way across the Kobe plot. Its two axes are eggs over the target, and fishing pressure."""

    path: Floats
    """[quantile, axis, year]"""
    dots: Floats
    """The last year of the first few futures [axis, future]."""
    quadrants: Floats
    """The shares of futures in the last year [eggs under the target or not, fishing too hard or not]."""


@dataclass(frozen=True, eq=False)
class Card:
    scores: dict[tuple[str, str], dict[str, Score]]
    """By the names of the term and region, and then of the metric."""
    tracks: dict[tuple[str, str], Track | str]
    """By term and region; the reason, where there is none."""
    places: dict[tuple[str, str], Floats]
    """An average year, by the names of the term and of one of `SHARED_OUT` [sector, cell, batch of futures]."""
    closed: dict[str, Ints]
    """By term [cell]."""
    first_step: int | None
    is_capped: bool


def card_of(own: Reading, baseline: Reading, terms: Sequence[Term], progress: Progress) -> Card:
    scores, tracks, areas = {}, {}, areas_of(own.fishery)
    for index, region in enumerate(areas):
        for term in terms:
            progress(0.6 * index / len(areas))
            scores[term.name, region] = score(own, baseline, term, region)
            tracks[term.name, region] = _track(Scope(own, term.years, region))
    closed = {term.name: closures_over(own.outcome, term.years) for term in terms}
    return Card(scores, tracks, _places(own, terms, progress), closed, own.outcome.plan.first_step, own.is_capped)


def _track(scope: Scope) -> Track | str:
    try:
        both = np.array([eggs_share(scope) / target_and_limit(scope.fishery, scope.cells)[0], pressure(scope)])
    except NoValueError as why:
        return str(why)
    except InputError as error:
        return error.cause
    eggs, fishing = last = both[:, -1]
    counts = np.bincount(2 * (eggs < 1) + (fishing > 1), minlength=4)
    return Track(quantiles(both), last[:, :MOST_DOTS].copy(), counts.reshape(2, 2) / len(eggs))


def _places(own: Reading, terms: Sequence[Term], progress: Progress) -> dict[tuple[str, str], Floats]:
    fleets, count = own.fishery.fleets, len(own.fishery.cells)
    rows = {term.name: Scope(own, term.years).rows for term in terms}
    shape = len(fleets.sectors.names), count, len(batched(np.zeros(own.replicates)))
    found = {(term, name): np.zeros(shape) for term in rows for name in SHARED_OUT}
    for cell in range(count):
        progress(0.6 + 0.4 * cell / count)
        for name, variable in SHARED_OUT.items():
            for sector in sectors_counted(own.fishery, name):
                chosen, place = fleets.chosen(sectors=[sector]), (fleets.sectors.position(sector), cell)
                yearly = own.series(variable, np.arange(count) == cell, chosen) * variable.scale_in(own.fishery)
                for term, years in rows.items():
                    found[term, name][place] = batched(yearly[years].mean(axis=0))
    return found

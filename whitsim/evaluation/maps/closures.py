"""Where and when a strategy stops the fishing."""

import numpy as np

from whitsim.arrays import Ints
from whitsim.model.outcome import Outcome
from whitsim.model.rules.closure import Closure
from whitsim.model.rules.effort import Effort
from whitsim.model.variables import Period

OPEN, PARTLY_CLOSED, CLOSED = 0, 1, 2
CLOSURE_WORDS = ("open", "partly closed", "closed")


def closures(outcome: Outcome, by: Period) -> Ints:
    """Closed is to every fleet throughout the period, by closures or by effort set to 0 [period, cell]."""
    fishery = outcome.fishery
    stopped = np.zeros(fishery.effort.shape, dtype=bool)
    for number, rule in enumerate(outcome.strategy.rules, 1):
        if isinstance(rule, Closure) or (isinstance(rule, Effort) and rule.factor == 0):
            stopped |= rule.scoped(number, fishery).entries
    starts = np.arange(0, fishery.calendar.steps, 12 if by == "year" else 1)
    some, every = np.logical_or.reduceat(stopped, starts).any(2), np.logical_and.reduceat(stopped, starts).all(2)
    return np.where(every, CLOSED, np.where(some, PARTLY_CLOSED, OPEN))


def closures_over(outcome: Outcome, years: range) -> Ints:
    """The same for these fishing years as one period [cell]."""
    by_year = closures(outcome, "year")[years.start - outcome.fishery.calendar.fishing_years.start :][: len(years)]
    return np.where(by_year.min(axis=0) == CLOSED, CLOSED, np.minimum(by_year.max(axis=0), PARTLY_CLOSED))

"""What the engine expects to be observed, and how that changes with each parameter."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.fitting.assessment.layout import Layout
from whitsim.fitting.assessment.observations import Observations
from whitsim.model import engine
from whitsim.model.composition import whole_years
from whitsim.model.engine import History
from whitsim.model.engine.harvest import nominal_f
from whitsim.model.fishery import Fishery
from whitsim.model.futures.blocks import Blocks
from whitsim.model.plan import landing_plan
from whitsim.progress import Progress

STEP = 1e-6
"""Of the finite differences."""
STRAY_AGES = 1e-4
"""The chance given to each age, so that one misread otolith cannot have a likelihood of 0."""
_TINY = 1e-200
_LITTLE_EFFORT = 1e-12


@dataclass(frozen=True, eq=False)
class Predictions:
    """Logs, each with a last axis of replicates; or their slopes, with a last axis of parameters."""

    catch: Floats
    """In tonnes [catch, ...]."""
    ages: Floats
    """Shares of each sex's catch [sample, sex, age, ...]."""
    sexes: Floats
    """Shares of the catch [sample, sex, ...]."""


@lru_cache(maxsize=2)
def _model(fishery: Fishery, seen: Observations) -> tuple[engine.ModelArrays, Flags]:
    """The recorded years, and the months and cells in which fish were aged [step, cell]."""
    plan, sampled = landing_plan(fishery), np.zeros(fishery.size_limits.shape, dtype=bool)
    sampled[seen.samples] = True
    # A sample from a month with no effort is what a very little would have caught.
    is_idle = sampled & ~nominal_f(fishery, plan.effort).any(axis=2)
    return engine.ModelArrays(replace(plan, effort=plan.effort + _LITTLE_EFFORT * is_idle[..., None])), sampled


def predict(layout: Layout, seen: Observations, fishery: Fishery, vectors: Floats) -> tuple[Predictions, History]:
    """`vectors` is [element, replicate], and all have the `fishery`'s movement.

    Known catches are landed in each replicate, and a logbook's catch is then its effort times the catch rate.
    """
    (model, sampled), factors = _model(fishery, seen), layout.factors(fishery, vectors)
    start, drivers = factors.applied_to(model)
    assert drivers.catchability is not None
    history = engine.run(model, start, drivers, sampled=sampled).history
    steps, cells, fleets = seen.entries
    # A yield includes its group's mean change in catchability, and each fleet has a change of its own instead.
    yields = np.log(history.yield_t / drivers.catchability[: model.steps].reshape(history.yield_t.shape) + _TINY)
    catch = yields[steps, cells * model.in_group.shape[1] + model.group[fleets]]
    catch += np.log(factors.fleets + _TINY)[cells, fleets]
    catch += np.log(factors.months)[(fishery.calendar.start + steps) % 12]
    catch += np.log(nominal_f(fishery, fishery.listed_effort)[seen.entries])[:, None]
    at_age = whole_years(model)[seen.samples[0] % 12, None].swapaxes(2, 3) @ history.caught
    return Predictions(catch, _shares(at_age, axis=2), _shares(at_age.sum(axis=2), axis=1)), history


def _shares(numbers: Floats, axis: int) -> Floats:
    shares = ratio(numbers, numbers.sum(axis=axis, keepdims=True)) + STRAY_AGES
    return np.asarray(np.log(shares / shares.sum(axis=axis, keepdims=True)))


def at(layout: Layout, seen: Observations, vector: Floats) -> tuple[Predictions, History]:
    return predict(layout, seen, layout.moved(vector), vector[:, None])


def slopes(
    layout: Layout, seen: Observations, vector: Floats, here: Predictions, progress: Progress
) -> tuple[Predictions, list[History]]:
    """By finite differences, with a replicate for each parameter; and those runs, in blocks.

    A change of movement needs a fishery of its own, and so a run of its own.
    """
    found = Predictions(*(np.empty((*each.shape[:-1], len(layout))) for each in vars(here).values()))
    stepped, fishery = vector[:, None] + STEP * np.eye(len(layout)), layout.moved(vector)

    def work(span: slice, report: Progress, fishery: Fishery = fishery) -> History:
        report(0)
        there, history = predict(layout, seen, fishery, stepped[:, span])
        for name, slope in vars(found).items():
            np.divide(getattr(there, name) - getattr(here, name), STEP, out=slope[..., span])
        return history

    histories = Blocks(size=64).run(len(layout.parameters), work, progress) if layout.parameters else []
    for index in range(len(layout.parameters), len(layout)):
        histories.append(work(slice(index, index + 1), lambda _: progress(1), layout.moved(stepped[:, index])))
    return found, histories

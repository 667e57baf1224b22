"""What the engine expects to be observed, and how that changes with each parameter."""

from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.fitting.assessment.layout import Layout
from whitsim.fitting.assessment.observations import Observations
from whitsim.model import engine
from whitsim.model.composition import whole_years
from whitsim.model.engine import Course, History, Steering
from whitsim.model.engine.harvest import CatchEquation
from whitsim.model.engine.life import Life
from whitsim.model.fishery import Fishery
from whitsim.model.futures.blocks import Blocks
from whitsim.model.plan import Plan
from whitsim.progress import Progress

STEP = 1e-6
"""Of the finite differences."""
STRAY_AGES = 1e-4
"""The chance given to each age, so that one misread otolith cannot have a likelihood of 0."""
_TINY = 1e-200


@dataclass(frozen=True, eq=False)
class Predictions:
    """Logs, each with a last axis of replicates; or their slopes, with a last axis of parameters."""

    catch: Floats
    """In tonnes [catch, ...]."""
    ages: Floats
    """Shares of each sex's catch [sample, sex, age, ...]."""
    sexes: Floats
    """Shares of the catch [sample, sex, ...]."""


class _Sampler(Steering):
    def __init__(self, fishery: Fishery, seen: Observations, replicates: int) -> None:
        self._steps, self._cells = seen.samples
        self.watched = frozenset(self._steps.tolist())
        self._whole_years = whole_years(fishery)
        self.legal = np.zeros((*seen.counts.shape, replicates))

    def watch(self, step: int, life: Life, stock: engine.AnyStock, month: int) -> None:
        samples = np.flatnonzero(self._steps == step)
        by_class = stock.legal_by_class(month, life.bands)[self._cells[samples]]
        self.legal[samples] = self._whole_years[step % 12].T @ by_class


def predict(layout: Layout, seen: Observations, fishery: Fishery, vectors: Floats) -> tuple[Predictions, History]:
    """`vectors` is [element, replicate], and all have the `fishery`'s movement."""
    plan = Plan(fishery, fishery.size_limits, fishery.effort)
    course, factors = Course(plan), layout.factors(fishery, vectors)
    replicates, sampler = factors.replicates(course), _Sampler(fishery, seen, vectors.shape[1])
    assert replicates.catchability is not None
    history = engine.run(plan, replicates, steering=sampler).history
    steps, cells, fleets = seen.entries
    groups = course.groups.shape[1]
    # A yield includes its place's mean change in catchability, and each fleet has a change of its own instead.
    yields = np.log(history.yield_t / replicates.catchability[: course.steps] + _TINY)
    catch = yields[steps, cells * groups + course.groups.argmax(axis=1)[fleets]]
    catch += np.log(factors.fleets + _TINY)[cells, fleets]
    catch += np.log(factors.months)[(fishery.calendar.start + steps) % 12]
    catch += np.log(course.pressure[seen.entries])[:, None]

    equation = CatchEquation(fishery, replicates.natural_mortality, replicates.male_selectivity)
    pressure = (course.parts.pressure * replicates.catchability).reshape(
        12 * course.years, -1, groups, vectors.shape[1]
    )
    # A sample from a month with no effort is what a very little would have caught.
    taken = equation.taken(equation.rate(np.maximum(pressure.sum(axis=2)[seen.samples], 1e-9)))
    by_sex = sampler.legal.sum(axis=2)
    ages = _shares(sampler.legal, axis=2)
    return Predictions(catch, ages, _shares(by_sex * taken, axis=1)), history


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

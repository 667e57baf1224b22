"""Running a plan from the starting state, or on from any other."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from whitsim.arrays import Floats
from whitsim.model.engine.course import Course
from whitsim.model.engine.harvest import CatchEquation
from whitsim.model.engine.history import History
from whitsim.model.engine.simulation import Simulation
from whitsim.model.engine.start import starting_state
from whitsim.model.engine.state import State, Steering
from whitsim.model.fishery import Fishery
from whitsim.model.plan import Plan
from whitsim.progress import Progress

_AS_PLANNED = Steering()


@dataclass(frozen=True, eq=False)
class Replicates:
    """What may differ between the replicates of one run, from its starting state on."""

    natural_mortality: Floats
    """[replicate]"""
    recruits: Floats
    """[cohort from the fishery's first, cell, replicate]"""
    catchability: Floats | None = None
    """A factor on the pressure, for whole fishing years [step, place, replicate]."""
    starting_catchability: Floats | None = None
    """The same for the year that makes the starting state, which no strategy changes."""
    male_selectivity: Floats | None = None
    """[replicate]"""


@dataclass(frozen=True, eq=False)
class Run:
    history: History
    start: State
    present: State
    """As the last fishing year with any recorded month ends: where uncertain futures part."""


def run(
    plan: Plan,
    replicates: Replicates | None = None,
    progress: Progress | None = None,
    steering: Steering = _AS_PLANNED,
    graded: bool = False,
    to_present: bool = False,
) -> Run:
    """Run the plan from the starting state; with no `replicates`, once, on the fishery's own values."""
    equation, recruits, start = _prepare(plan.fishery, replicates) if replicates else _single(plan.fishery)
    course, recorded = Course(plan, graded), plan.fishery.recorded_years
    history, present = _through(Simulation(course, range(recorded), start, equation, steering, recruits), progress)
    if recorded < course.years and not to_present:
        future = Simulation(course, range(recorded, course.years), present, equation, steering, recruits)
        history = history.followed_by(_through(future, progress)[0])
    return Run(history, start, present)


def carry_on(
    course: Course,
    years: range,
    state: State,
    natural_mortality: Floats,
    steering: Steering,
    progress: Progress | None = None,
    replicates: Replicates | None = None,
) -> tuple[History, State]:
    """Run some fishing years, counted from 0, from a state. `natural_mortality` is [replicate], or one for all."""
    traits = (replicates.male_selectivity, replicates.catchability) if replicates else ()
    equation = CatchEquation(course.fishery, natural_mortality, *traits)
    return _through(Simulation(course, years, state, equation, steering, course.fishery.recruits[..., None]), progress)


def _through(simulation: Simulation, progress: Progress | None) -> tuple[History, State]:
    for year in simulation.years:
        if progress:
            progress(year / simulation.course.years)
        simulation.fishing_year(year)
    return simulation.history(), simulation.state


def _prepare(fishery: Fishery, replicates: Replicates) -> tuple[CatchEquation, Floats, State]:
    """What no strategy changes: the catch equation, recruits [cohort, cell, replicate] and the starting state."""
    equation = CatchEquation(
        fishery, replicates.natural_mortality, replicates.male_selectivity, replicates.catchability
    )
    return equation, replicates.recruits, _start(fishery, replicates)


def _start(fishery: Fishery, replicates: Replicates) -> State:
    """Worked out once for replicates that differ only in later years, since it costs as much as the rest of a run."""
    mortality, recruits = replicates.natural_mortality, replicates.recruits[0]
    traits = replicates.male_selectivity, replicates.starting_catchability
    rows = np.vstack([each.reshape(-1, len(mortality)) for each in (mortality, recruits, *traits) if each is not None])
    _, distinct, places = np.unique(rows, axis=1, return_index=True, return_inverse=True)
    own_traits = (None if each is None else each[..., distinct] for each in traits)
    equation = CatchEquation(fishery, mortality[distinct], *own_traits)
    return starting_state(fishery, equation, recruits[:, distinct]).of(places.ravel())


@lru_cache(maxsize=4)
def _single(fishery: Fishery) -> tuple[CatchEquation, Floats, State]:
    return _prepare(fishery, Replicates(np.array([fishery.settings.natural_mortality]), fishery.recruits[:, :, None]))

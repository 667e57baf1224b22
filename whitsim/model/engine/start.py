"""States that repeat themselves when one year's fishing and recruitment go on for ever."""

import math

import numpy as np

from whitsim.arrays import Floats
from whitsim.model.engine.bands import distinct_limits
from whitsim.model.engine.course import Course
from whitsim.model.engine.harvest import CatchEquation
from whitsim.model.engine.life import life_under
from whitsim.model.engine.sorting import fishing_for
from whitsim.model.engine.state import State
from whitsim.model.fishery import Fishery
from whitsim.model.plan import Plan

# The plus group is within exp(−30), about 1e-13, of its limit after 30/M years.
_LIFETIMES = 30


def starting_state(fishery: Fishery, equation: CatchEquation, recruits: Floats) -> State:
    """Under the first year's effort, with `recruits` [cell, replicate] every year."""
    return _repeating(fishery, equation, recruits, fishery.effort[:12], year=0)[0]


def unfished_eggs(fishery: Fishery, natural_mortality: Floats, recruits: Floats) -> Floats:
    """A year's eggs with no fishing, as fish move in the last year. They and `recruits` are [cell, replicate]."""
    equation = CatchEquation(fishery, natural_mortality)
    return _repeating(fishery, equation, recruits, 0 * fishery.effort[:12], year=len(fishery.movement) - 1)[1]


def _repeating(
    fishery: Fishery, equation: CatchEquation, recruits: Floats, effort: Floats, year: int
) -> tuple[State, Floats]:
    """The state, and its eggs."""
    course = Course(Plan(fishery, fishery.size_limits[:1].repeat(12, axis=0), effort))
    life = life_under(fishery, distinct_limits(course.limits), ())
    fish = np.zeros((len(life.bands), recruits.shape[1]))
    # With no usual numbers, abundance has no effect on the rate.
    fishing = fishing_for(course, range(1), equation, State(life, fish, np.zeros_like(recruits), ()), False)
    spells, full_effort = fishing.spells(life, course.limits, 0), np.ones(fishing.factors.shape[1:])

    def fished(beginnings: list[Floats]) -> list[tuple[Floats, Floats | None]]:
        """Each spell's survival by band, and any eggs."""
        found = []
        for spell, beginning in zip(spells, beginnings, strict=True):
            stock, steps = fishing.stock(spell, beginning), slice(spell.months.start, spell.months.stop)
            fishing.fish(stock, steps, full_effort, None)
            fishing.keep(stock, steps)
            found.append((stock.survival(), None if spell.spawning is None else stock.eggs()))
        fishing.close(slice(12))
        return found

    beginnings = [fish] * len(spells)
    survivals = [survival for survival, _ in fished(beginnings)]
    for _ in range(fishery.ages.classes + 1 + math.ceil(_LIFETIMES / equation.natural_mortality.min())):
        fish = life.new_year(fish, recruits, equation.natural_survival)
        for index, spell in enumerate(spells):
            beginnings[index] = life.begin(spell, fish, year)
            fish = spell.finish(beginnings[index], survivals[index].copy())
    eggs = next(eggs for _, eggs in fished(beginnings) if eggs is not None)
    return State(life, fish, fishing.record(slice(12)).numbers.mean(axis=0), (eggs,) * fishery.ages.egg_lag), eggs

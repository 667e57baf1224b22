"""What one fishing year hands to the next, and what may be decided between them."""

from collections.abc import Container
from dataclasses import dataclass, replace

import numpy as np

from whitsim.arrays import Floats, Ints
from whitsim.model.engine.history import History
from whitsim.model.engine.life import Life
from whitsim.model.engine.months import GradedStock
from whitsim.model.engine.spells import Stock

AnyStock = Stock | GradedStock


@dataclass(frozen=True, eq=False)
class State:
    """As a fishing year ends. Only `fish` must have every replicate; the rest may have one for all."""

    life: Life
    fish: Floats
    """[band, replicate]"""
    usual_numbers: Floats
    """Legal numbers, averaged over a year of the starting state [cell, replicate]."""
    eggs: tuple[Floats, ...]
    """Of the years whose cohorts have yet to enter, oldest first [cell, replicate]."""
    last_year: History | None = None
    """Kept only where a harvest rule will look at it."""

    def of(self, replicates: Ints) -> "State":
        """A starting state's replicates in this order, any of them more than once."""
        fish, usual, *eggs = (each.take(replicates, axis=1) for each in (self.fish, self.usual_numbers, *self.eggs))
        return State(self.life, fish, usual, tuple(eggs))

    def repeated(self, replicates: int) -> "State":
        """A single state for each replicate, which takes no more memory."""
        return replace(self, fish=np.broadcast_to(self.fish, (len(self.fish), replicates)))

    def times(self, weights: Floats) -> "State":
        """A single state, with its fish multiplied by each replicate's weight."""
        return replace(self, fish=self.fish * weights)


class Steering:
    """What is settled year by year. This one leaves all as the fishery and the plan have it.

    Years count from the run's first.
    """

    varies_effort = False
    watched: Container[int] = ()
    """The steps at which `watch` is called."""

    def recruits(self, year: int, eggs: Floats) -> Floats | None:
        """The year's recruits, given the eggs that they came from, both [cell, replicate]; None for those listed."""
        return None

    def effort(self, year: int) -> Floats:
        """A factor on all effort [replicate]. It is asked for only if `varies_effort`."""
        return np.ones(1)

    def settings(self, year: int, last_year: History | None) -> Floats:
        """The effort factor or the tonnes that each of the plan's controls sets [control, replicate]."""
        raise NotImplementedError("a plan with harvest rules needs a steering that follows them")

    def watch(self, step: int, life: Life, stock: AnyStock, month: int) -> None:
        """Shown the fish of a spell that has been fished, and which of its months this step is."""

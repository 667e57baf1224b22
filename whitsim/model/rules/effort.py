"""More or less effort."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field

from whitsim.model.fishery import Fishery
from whitsim.model.plan import Plan
from whitsim.model.rules.base import FleetRule, Scoped
from whitsim.presentation.formatting import format_exact
from whitsim.records import Amount

MOST_FACTOR = 10


class Effort(FleetRule):
    title = "Effort change"

    kind: Literal["effort"] = "effort"
    factor: Annotated[Amount, Field(le=MOST_FACTOR)]

    @classmethod
    def apply(cls, rules: Sequence[Scoped[Self]], plan: Plan) -> None:
        for scoped in rules:
            plan.effort[scoped.steps] *= np.where(scoped.cells[:, None] & scoped.fleets, scoped.rule.factor, 1)

    def in_words(self, fishery: Fishery) -> str:
        effort, scope = self._whose(fishery, "effort"), f"in {self._where(fishery)}{self._when()}"
        if self.factor == 0:
            return f"Stop {effort} {scope}."
        if self.factor == 1:
            return f"Leave {effort} as it is {scope}."
        verb = "Cut" if self.factor < 1 else "Raise"
        return f"{verb} {effort} by {format_exact(round(100 * abs(self.factor - 1), 6))}% {scope}."

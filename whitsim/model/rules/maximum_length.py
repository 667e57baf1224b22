"""A legal maximum length."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np

from whitsim.model.fishery import Fishery
from whitsim.model.plan import Plan
from whitsim.model.rules.base import FleetRule, Scoped, releases_in_words
from whitsim.presentation.formatting import format_exact
from whitsim.records import Positive


class MaximumLength(FleetRule):
    title = "Maximum length"

    kind: Literal["maximum_length"] = "maximum_length"
    mm: Positive

    @classmethod
    def apply(cls, rules: Sequence[Scoped[Self]], plan: Plan) -> None:
        plan.maximum_lengths = np.full(plan.effort.shape, np.inf)
        for scoped in rules:
            if scoped.rule.mm <= (least := plan.size_limits[np.ix_(scoped.steps, scoped.cells)].max()):
                raise scoped.error(
                    f"must be above the size limit, which is {format_exact(least)} mm in its scope", "mm"
                )
            plan.maximum_lengths[scoped.entries] = scoped.rule.mm
        plan.notes.append(
            "Fish above a maximum length still count in fishable biomass and numbers. "
            + releases_in_words(plan.fishery, "Those")
        )

    def in_words(self, fishery: Fishery) -> str:
        catch = self._whose(fishery, "catch")
        return f"Release fish over {format_exact(self.mm)} mm from {catch} in {self._where(fishery)}{self._when()}."

"""A new legal minimum length."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np

from whitsim.model.fishery import Fishery
from whitsim.model.plan import Plan
from whitsim.model.rules.base import Rule, Scoped, releases_in_words
from whitsim.model.variables import has_size_limit
from whitsim.presentation.formatting import format_exact
from whitsim.records import Amount

_POOLING = (
    " The model forgets the sizes already fished out of an age class once all of it is legal. That can overstate the "
    "catch by a few per cent in the year after a large rise, or under a seasonal limit."
)


class SizeLimit(Rule):
    title = "Size limit"

    kind: Literal["size_limit"] = "size_limit"
    mm: Amount

    @classmethod
    def apply(cls, rules: Sequence[Scoped[Self]], plan: Plan) -> None:
        for scoped in rules:
            plan.size_limits[np.ix_(scoped.steps, scoped.cells)] = scoped.rule.mm
        fishery = plan.fishery
        counted = (
            "Biomass and exploitation count legal fish only, so a new size limit changes which fish they count."
            if has_size_limit(fishery)
            else "Under a size limit, fishable biomass and the exploitation rate count legal fish only, so they cannot "
            "be compared with the baseline's, which count fish of all ages."
        )
        pooling = "" if fishery.settings.keep_ranks else _POOLING
        plan.notes.append(f"{counted} {releases_in_words(fishery, 'Undersized fish')}{pooling}")

    def in_words(self, fishery: Fishery) -> str:
        return f"Set the size limit to {format_exact(self.mm)} mm in {self._where(fishery)}{self._when()}."

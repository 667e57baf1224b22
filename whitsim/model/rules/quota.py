"""A cap on the weight landed in a fishing year."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from whitsim.arrays import Floats
from whitsim.model.calendar import Calendar
from whitsim.model.fishery import Fishery
from whitsim.model.plan import Plan, PlannedQuota
from whitsim.model.rules.base import LONGER_RUN, FleetRule, Rule, Scoped
from whitsim.model.rules.effort import MOST_FACTOR
from whitsim.presentation.formatting import format_exact
from whitsim.presentation.wording import listed
from whitsim.records import LARGEST, AnyCase, Positive


def _weight(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value < LARGEST:
        raise ValueError(f"must be a weight of 0 or more, or a table of weights by fishing year, not {value!r}")
    return float(value)


def _tonnes(value: object) -> float | dict[int, float]:
    if not isinstance(value, Mapping) or not value:
        return _weight(value)
    for year in value:
        if not str(year).isdecimal():
            raise ValueError(f"{year!r} is not a fishing year; name one by its first calendar year, as in 1995")
    return dict(sorted((int(year), _weight(tonnes)) for year, tonnes in value.items()))


class Quota(FleetRule):
    title = "Quota"

    kind: Literal["quota"] = "quota"
    tonnes: Annotated[float | dict[int, float], BeforeValidator(_tonnes)]
    mode: Annotated[Literal["race", "spread"], AnyCase] = "race"
    max_factor: Annotated[Positive, Field(le=MOST_FACTOR)] = 1.0

    @model_validator(mode="after")
    def _factor_needs_spread(self) -> Self:
        if self.mode == "race" and self.max_factor != 1:
            raise ValueError('max_factor applies only where mode is "spread"')
        return self

    @classmethod
    def apply(cls, rules: Sequence[Scoped[Self]], plan: Plan) -> None:
        for scoped in rules:
            add_quota(scoped, _by_year(scoped, plan.fishery.calendar), scoped.rule.mode, scoped.rule.max_factor, plan)

    def in_words(self, fishery: Fishery) -> str:
        if isinstance(self.tonnes, dict):
            in_words = fishery.calendar.year_in_words
            amount = listed(
                [f"{format_exact(tonnes)} t in {in_words(year)}" for year, tonnes in self.tonnes.items()], 40
            )
        else:
            amount = f"{format_exact(self.tonnes)} t a year"
        if self.mode == "race":
            how = "fishing stops when it is reached"
        elif self.max_factor == 1:
            how = "effort is cut evenly over the year to meet it"
        else:
            how = f"effort is scaled evenly over the year to meet it, to at most {format_exact(self.max_factor)} times"
        return f"Cap {self._whose(fishery, 'catch')} in {self._where(fishery)}{self._when()} at {amount}; {how}."


def add_quota(scoped: Scoped[Rule], tonnes: Floats, mode: str | None, max_factor: float, plan: Plan) -> PlannedQuota:
    """`tonnes` is by fishing year, and infinite where there is no quota."""
    scope = scoped.entries
    scope[np.isinf(tonnes)[np.arange(len(scope)) // 12]] = False
    quota = PlannedQuota(scoped.number, scope, tonnes, mode == "spread", max_factor)
    for other in plan.quotas:
        if quota.spread and other.spread and (quota.scope & other.scope).any():
            raise scoped.error(
                f"this spread quota overlaps that of rule {other.rule_number}, and effort cannot be "
                "scaled to meet both; narrow one of them, or make one a race"
            )
    plan.quotas.append(quota)
    return quota


def _by_year(scoped: Scoped[Quota], calendar: Calendar) -> Floats:
    """Tonnes [fishing year], infinite where there is no quota."""
    years, given = calendar.fishing_years, scoped.rule.tonnes
    covered = calendar.years_with(scoped.steps)
    if not isinstance(given, dict):
        return np.where(covered, given, np.inf)
    for year in given:
        if year not in years:
            cause = f"fishing year {year} is outside the run, {calendar.in_words()}"
            raise scoped.error(cause + LONGER_RUN * (year > years[-1]), "tonnes")
    tonnes = np.where(covered, [given.get(year, np.inf) for year in years], np.inf)
    if np.isinf(tonnes).all():
        raise scoped.error("none of these fishing years is within the rule's dates", "tonnes")
    return tonnes

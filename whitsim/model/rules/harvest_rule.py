"""A rule that sets each year's effort or quota from the state of the stock."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from whitsim.arrays import Flags
from whitsim.errors import InputError
from whitsim.model.calendar import month_in_words
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import OneOrMore, Year
from whitsim.model.plan import Plan, PlannedHarvestRule
from whitsim.model.rules.base import FleetRule, Scoped, entries_of, in_rule
from whitsim.model.rules.effort import MOST_FACTOR
from whitsim.model.rules.quota import add_quota
from whitsim.model.variables import BIOMASS, EGGS, RELATIVE_CATCH_RATE, has_size_limit
from whitsim.presentation.formatting import format_exact
from whitsim.records import Amount, AnyCase, Name, Positive

YEARS_OF_REFERENCE = 5
"""The last whole recorded years, where a rule names none."""
INDICATORS = {"biomass": BIOMASS, "eggs": EGGS, "cpue": RELATIVE_CATCH_RATE}


class HarvestControlRule(FleetRule):
    """A harvest control rule. With no `from`, it begins with the first fishing year that is wholly in the future."""

    title = "Harvest rule"

    kind: Literal["harvest_rule"] = "harvest_rule"
    indicator: Annotated[Literal["biomass", "eggs", "cpue"], AnyCase] = "biomass"
    fleet: Name | None = None
    reference_years: OneOrMore[Year] | None = None
    """The first and the last, or every one."""
    control: Annotated[Literal["effort", "quota"], AnyCase] = "effort"
    trigger: Amount
    limit: Amount
    maximum: Amount
    minimum: Amount = 0.0
    max_change: Positive | None = None
    mode: Annotated[Literal["race", "spread"], AnyCase] | None = None
    max_factor: Annotated[Positive, Field(le=MOST_FACTOR)] | None = None

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        years = sorted(self.reference_years or ())
        for is_wrong, cause in (
            (self.limit > self.trigger, f"limit ({self.limit:g}) must not be above trigger ({self.trigger:g})"),
            (self.minimum > self.maximum, f"minimum ({self.minimum:g}) must not be above maximum ({self.maximum:g})"),
            (self.trigger > 10, "trigger and limit are shares of the reference level, as 0.8 for 80%"),
            ((self.max_change or 0) > 1, "max_change is a share of the maximum, as 0.15 for 15%"),
            (self.indicator == "cpue" and not self.fleet, 'indicator "cpue" needs the fleet whose catch rate it is'),
            (self.indicator != "cpue" and self.fleet, 'fleet applies only where indicator is "cpue"'),
            (
                self.control == "effort" and self.maximum > MOST_FACTOR,
                f'an effort factor can be at most {MOST_FACTOR}; for tonnes, set control to "quota"',
            ),
            (self.control == "effort" and self.mode, 'mode applies only where control is "quota"'),
            (self.max_factor and self.mode != "spread", 'max_factor applies only where mode is "spread"'),
            (
                len(years) > 2 and years != list(range(years[0], years[-1] + 1)),
                "reference_years must follow one another; give the first and the last",
            ),
        ):
            if is_wrong:
                raise ValueError(cause)
        return self

    @classmethod
    def apply(cls, rules: Sequence[Scoped[Self]], plan: Plan) -> None:
        plan.harvest_rules += [scoped.rule._control(scoped, plan) for scoped in rules]
        if plan.size_limits.any() and not has_size_limit(plan.fishery):
            plan.notes += [
                f"Rule {scoped.number} compares the biomass over the size limit with a reference that counts all ages, "
                "so the limit itself looks to it like a fall in the stock."
                for scoped in rules
                if scoped.rule.indicator == "biomass"
            ]

    def in_words(self, fishery: Fishery) -> str:
        def amount(setting: float) -> str:
            return (
                f"{format_exact(setting)} t"
                if self.control == "quota"
                else f"{format_exact(round(100 * setting, 6))}% of usual"
            )

        years = self.reference_in(fishery)
        reference = " to ".join(dict.fromkeys(map(fishery.calendar.year_in_words, (years[0], years[-1]))))
        indicator = f"{fishery.fleets.names.spelling(self.fleet)} " if self.fleet else ""
        indicator += INDICATORS[self.indicator].label_in(fishery).lower()
        what = (
            f"the quota on {self._whose(fishery, 'catch')}"
            if self.control == "quota"
            else self._whose(fishery, "effort")
        )
        trigger, limit = (format_exact(round(100 * level, 6)) for level in (self.trigger, self.limit))
        step = round((self.max_change or 0) * self.maximum, 8)
        change = f", changing by at most {amount(step)} a year" if self.max_change else ""
        return (
            f"Each {'' if self.first else 'future '}year, set {what} in {self._where(fishery)}{self._when()} by last "
            f"year's {indicator}: {amount(self.maximum)} at {trigger}% or more of its "
            f"mean for {reference}, falling to {amount(self.minimum)} at {limit}%{change}."
        )

    def reference_in(self, fishery: Fishery) -> range:
        """The reference years, which must be whole and recorded."""
        calendar = fishery.recorded.calendar
        whole = calendar.fishing_years[: calendar.steps // 12]
        for year in self.reference_years or ():
            if year not in whole:
                cause = f"{year} is not among the whole recorded fishing years, {whole[0]} to {whole[-1]}"
                raise InputError(cause, "reference_years")
        if not self.reference_years:
            return whole[-YEARS_OF_REFERENCE:]
        return range(min(self.reference_years), max(self.reference_years) + 1)

    def _steps(self, fishery: Fishery) -> Flags:
        first = 12 if self.first else 12 * fishery.recorded_years
        steps: Flags = super()._steps(fishery) & (np.arange(fishery.calendar.steps) >= first)
        if steps.any():
            return steps
        if self.first:
            raise InputError(
                "a harvest rule looks at the year before, so it cannot act in the run's first year", "from"
            )
        future = month_in_words(fishery.calendar.start + first)
        raise InputError(
            f"with no date to begin, a harvest rule begins in {future}; add future years, or a date", "from"
        )

    def _control(self, scoped: Scoped[Self], plan: Plan) -> PlannedHarvestRule:
        fishery = plan.fishery
        calendar, years = fishery.calendar, fishery.calendar.years_with(scoped.steps)
        with in_rule(scoped.number):
            reference = self.reference_in(fishery)
            fleet = fishery.fleets.names.rows_named([self.fleet], "fleet") if self.fleet else None
        own = range(reference.start - calendar.fishing_years.start, reference.stop - calendar.fishing_years.start)
        if self.indicator == "eggs" and not (scoped.cells & fishery.cells.spawning).any():
            raise scoped.error("no fish spawn in the rule's cells", "indicator")
        if fleet is not None and not fishery.effort[12 * own.start : 12 * own.stop][:, scoped.cells][..., fleet].any():
            raise scoped.error("this fleet did not fish the rule's cells in the reference years", "fleet")
        quota, in_season = None, np.isin(calendar.months[:12] % 12 + 1, self.months or range(1, 13))
        if self.control == "quota":
            quota = add_quota(scoped, np.where(years, self.maximum, np.inf), self.mode, self.max_factor or 1, plan)
        return PlannedHarvestRule(
            rule_number=scoped.number,
            scope=scoped.entries,
            years=years,
            quota=quota,
            indicator=self.indicator,
            cells=scoped.cells,
            fleet=fleet,
            reference_years=own,
            levels=(self.limit, self.trigger),
            settings=(self.minimum, self.maximum),
            most_change=(self.max_change or 1) * self.maximum,
            season=entries_of(in_season, scoped.cells, scoped.fleets),
        )

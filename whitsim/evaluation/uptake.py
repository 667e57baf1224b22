"""How much of each quota was taken, and why not all."""

from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.model.engine.harvest import SPREAD_TOLERANCE
from whitsim.model.outcome import Outcome
from whitsim.model.plan import PlannedQuota
from whitsim.model.runs import AnyRun

BEYOND_EFFORT = "the effort in its scope could not catch it"


@dataclass(frozen=True)
class Uptake:
    rule: int
    fishing_year: int
    quota_t: float
    landed_t: float
    reason: str
    """Why the quota was not taken; empty if it was."""

    @property
    def share(self) -> float:
        return self.landed_t / self.quota_t if self.quota_t else 1.0

    @property
    def is_taken(self) -> bool:
        """A spread quota is landed to within a tolerance, which is not a shortfall to show."""
        return not falls_short(np.array(self.landed_t), np.array(self.quota_t))


def falls_short(landed: Floats, quotas: Floats) -> Flags:
    return landed < quotas * (1 - SPREAD_TOLERANCE)


def quota_and_landings(outcome: Outcome, quota: int) -> tuple[Floats, Floats]:
    """Of one of the plan's caps, in tonnes [fishing year]. The quota is infinite in a year that has none."""
    landed = (outcome.fleet_catch_t * outcome.plan.caps[quota].scope).sum(axis=(1, 2))
    return outcome.history.quotas[:, quota, 0], outcome.fishery.calendar.sum_by_year(landed)


def uptakes(run: AnyRun) -> list[Uptake]:
    """One for each quota in each fishing year that it covers; over futures, with the median tonnes."""
    if isinstance(run, Outcome):
        return _of_single(run)
    first = run.fishery.calendar.fishing_years[run.fishery.recorded_years]
    found = [each for each in _of_single(run.single) if each.fishing_year < first]
    for index, cap in enumerate(run.plan.caps):
        quotas, landed = run.quota_and_landings(index)
        for year in np.flatnonzero(np.isfinite(quotas[:, 0])).tolist():
            short = falls_short(landed[year], quotas[year]).mean()
            reason = f"short in {short:.1%} of futures" if short else ""
            tonnes = float(np.median(quotas[year])), float(np.median(landed[year]))
            found.append(Uptake(cap.rule_number, first + year, *tonnes, reason))
    return sorted(found, key=lambda each: (each.rule, each.fishing_year))


def _of_single(outcome: Outcome) -> list[Uptake]:
    calendar, caps = outcome.fishery.calendar, outcome.plan.caps
    tonnes = {cap: quota_and_landings(outcome, index) for index, cap in enumerate(caps)}
    short = {cap: falls_short(landed, quotas) for cap, (quotas, landed) in tonnes.items()}
    found = []
    for cap in sorted(caps, key=lambda cap: cap.rule_number):
        for year in np.flatnonzero(np.isfinite(cap.tonnes)).tolist():
            reached = [each for each in caps if not short[each][year]]
            reason = "" if cap in reached else _reason(outcome, cap, year, reached)
            quota, landed = (float(each[year]) for each in tonnes[cap])
            found.append(Uptake(cap.rule_number, calendar.fishing_years[year], quota, landed, reason))
    return found


def _reason(outcome: Outcome, cap: PlannedQuota, year: int, reached: list[PlannedQuota]) -> str:
    steps = slice(12 * year, 12 * year + 12)
    fished = cap.scope[steps] & (outcome.plan.effort[steps] > 0)
    if not fished.any():
        return "there was no effort in its scope"
    held_back = fished & (outcome.effort[steps] < outcome.plan.effort[steps] * cap.max_factor * (1 - 1e-9))
    for other in reached:
        if not (cap.spread and other.spread) and (held_back & other.scope[steps]).any():
            return f"the quota of rule {other.rule_number} held its fishing back"
    if len(fished) < 12:
        return "the run ends before the fishing year does"
    if cap.max_factor != 1:
        return f"even {cap.max_factor:g} times the effort could not catch it"
    return BEYOND_EFFORT

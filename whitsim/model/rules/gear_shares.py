"""The same total effort, split anew among gears."""

from collections.abc import Sequence
from typing import Literal, Self

import numpy as np
from pydantic import field_validator

from whitsim.arrays import Flags, Floats, ratio
from whitsim.errors import InputError
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import shares_sum_to_one
from whitsim.model.names import folded
from whitsim.model.plan import Plan
from whitsim.model.rules.base import FleetRule, Scoped, require_effort
from whitsim.presentation.formatting import format_exact
from whitsim.presentation.wording import listed
from whitsim.records import Name, Share

NEEDS_EFFORT = "gear shares need each gear's effort"


class GearShares(FleetRule):
    title = "Gear shares"

    kind: Literal["gear_shares"] = "gear_shares"
    shares: dict[Name, Share]

    @field_validator("shares")
    @classmethod
    def _whole(cls, shares: dict[str, float]) -> dict[str, float]:
        if len({folded(gear) for gear in shares}) < len(shares):
            raise ValueError("a gear is listed twice")
        if not shares_sum_to_one(total := sum(shares.values())):
            raise ValueError(f"the shares sum to {total:.4g} ({100 * total:.4g}%), not 1 (100%)")
        return shares

    def _fleets(self, fishery: Fishery) -> Flags:
        fleets = super()._fleets(fishery)
        require_effort(fishery, fleets, NEEDS_EFFORT)
        for gear, share in self.shares.items():
            if not (fishery.fleets.gears.rows_named([gear], "shares") & fleets).any() and share:
                raise InputError(f"{gear!r} is not among the gears and sectors that the rule covers", "shares")
        return fleets

    def by_gear(self, fishery: Fishery) -> Floats:
        """The shares in the order of the fishery's gears."""
        gears = fishery.fleets.gears
        shares = np.zeros(len(gears))
        shares[list(map(gears.position, self.shares))] = list(self.shares.values())
        return shares

    @classmethod
    def apply(cls, rules: Sequence[Scoped[Self]], plan: Plan) -> None:
        for scoped in rules:
            _split(scoped, plan)

    def in_words(self, fishery: Fishery) -> str:
        shares = [
            f"{format_exact(round(100 * share, 1))}% {fishery.fleets.gears.spelling(gear)}"
            for gear, share in self.shares.items()
        ]
        scope = f"in {self._where(fishery)}{self._when()}"
        return f"Split {self._whose(fishery, 'effort')} {scope} as {listed(shares)}."


def _split(scoped: Scoped[GearShares], plan: Plan) -> None:
    calendar, gears = plan.fishery.calendar, plan.fishery.fleets.gears
    shares, entries = scoped.rule.by_gear(plan.fishery), scoped.entries
    by_fleet = calendar.sum_by_year((plan.effort * entries).sum(axis=1))
    present = by_fleet @ np.eye(len(gears))[gears.of_row]  # [year, gear]
    # A gear with no effort has no places or seasons to scale, so the other gears take its share.
    possible = shares * (present > 0)
    total = present.sum(axis=1, keepdims=True)
    wanted = total * ratio(possible, possible.sum(axis=1, keepdims=True))
    factors = np.where(possible.any(axis=1, keepdims=True), ratio(wanted, present), 1)[:, gears.of_row]
    plan.effort *= np.where(entries, factors[np.arange(calendar.steps) // 12, None], 1)

    rule = f"Rule {scoped.number}"
    for gear, name in enumerate(gears.names):
        idle = np.flatnonzero((present[:, gear] == 0) & (total[:, 0] > 0))
        if shares[gear] and len(idle):
            years = listed([calendar.year_in_words(calendar.fishing_years[year]) for year in idle], 4)
            plan.notes.append(f"{rule} cannot give {name} its share in {years}: it has no effort there to scale.")
        if present[:, gear].any() and folded(name) not in map(folded, scoped.rule.shares):
            plan.notes.append(f"{rule} covers {name} but lists no share for it, so its share is 0.")
    if traded := _sectors_traded(by_fleet, by_fleet * factors, plan.fishery):
        plan.notes.append(
            f"{rule} trades effort between the {listed(traded)} sectors one for one, "
            f"though a {plan.fishery.settings.effort_unit} in one is not the same as in the other."
        )


def _sectors_traded(before: Floats, after: Floats, fishery: Fishery) -> list[str]:
    """The sectors whose effort [year, fleet] is changed in any year by more than rounding."""
    sectors = fishery.fleets.sectors
    change = np.abs((after - before) @ np.eye(len(sectors))[sectors.of_row])
    changed = (change > 1e-6 * before.sum(axis=1, keepdims=True)).any(axis=0)
    return [name for name, is_changed in zip(sectors.names, changed, strict=True) if is_changed]

"""The most fish that may be kept from one trip."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field

from whitsim.arrays import Flags
from whitsim.errors import InputError
from whitsim.model.fishery import Fishery
from whitsim.model.names import folded
from whitsim.model.plan import Plan, PlannedBagLimit
from whitsim.model.rules.base import FleetRule, Scoped, releases_in_words, require_effort
from whitsim.presentation.formatting import format_exact
from whitsim.records import Number, Whole

RECREATIONAL = "recreational"


class BagLimit(FleetRule):
    """A bag limit. One that names no gears or sectors is for the recreational sector."""

    title = "Bag limit"

    kind: Literal["bag_limit"] = "bag_limit"
    fish: Annotated[Whole, Field(ge=0, le=1_000_000)]
    dispersion: Annotated[Number, Field(ge=0.01, le=1e6)] = 1.0
    """Of the negative binomial catch per trip: small where a few trips catch most of the fish."""
    trips: Annotated[Number, Field(ge=1e-6, le=1e6)] = 1.0
    """In one unit of effort."""

    @classmethod
    def apply(cls, rules: Sequence[Scoped[Self]], plan: Plan) -> None:
        plan.bags = [
            PlannedBagLimit(each.entries, each.rule.fish, each.rule.dispersion, each.rule.trips) for each in rules
        ]
        plan.notes.append(
            "A bag limit's effect rests on the assumed spread of catches between trips, and on the model's mean catch "
            "per trip, which already reflects any limit of the recorded years. Effort is taken to stay the same. "
            + releases_in_words(plan.fishery, "Fish over the bag")
        )

    def in_words(self, fishery: Fishery) -> str:
        catch = self._whose(fishery, "catch") if self.gears or self.sectors else f"{RECREATIONAL} catch"
        trips = "" if self.trips == 1 else f", at {format_exact(self.trips)} trips a {fishery.settings.effort_unit}"
        return (
            f"Limit {catch} to {self.fish:,} fish a trip in {self._where(fishery)}{self._when()}; catches per trip "
            f"are assumed negative binomial with dispersion {format_exact(self.dispersion)}{trips}."
        )

    def _fleets(self, fishery: Fishery) -> Flags:
        if self.gears or self.sectors:
            fleets = super()._fleets(fishery)
        elif RECREATIONAL in map(folded, fishery.fleets.sectors.names):
            fleets = fishery.fleets.chosen(sectors=[RECREATIONAL])
        elif fishery.fleets.has_effort.any():
            raise InputError("this fishery has no recreational sector; name the sectors or gears to limit", "sectors")
        else:
            fleets = fishery.fleets.chosen()
        require_effort(fishery, fleets, "a bag limit needs effort to count the trips")
        return fleets

"""What every kind of rule has: a scope, a sentence, and a way to act on the plan."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import ClassVar, Generic, Self, TypeVar

import numpy as np
from pydantic import Field, model_validator

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.model.calendar import Calendar, month_in_words, parse_month, season_in_words
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import CalendarMonth, CellId, Month, OneOrMore
from whitsim.model.plan import Plan
from whitsim.presentation.wording import listed
from whitsim.records import Name, Record

AnyRule = TypeVar("AnyRule", bound="Rule", covariant=True)

LONGER_RUN = "; add future years to reach it"


class RuleError(InputError):
    """A rule that does not fit the fishery."""

    number: int
    """Its place in its strategy, from 1."""
    strategy: str = ""
    """The name of that strategy."""

    def within(self, place: str) -> "RuleError":
        wider = RuleError(self.cause, super().within(place).place)
        wider.number, wider.strategy = self.number, self.strategy
        return wider


def _of_rule(error: InputError, number: int) -> RuleError:
    of_rule = RuleError(error.cause, error.place)
    of_rule.number = number
    return of_rule.within(f"rule {number}")


@contextmanager
def in_rule(number: int) -> Iterator[None]:
    """Raise any `InputError` from the block as a `RuleError` of this rule."""
    try:
        yield
    except InputError as error:
        raise _of_rule(error, number) from None


def releases_in_words(fishery: Fishery, fish: str) -> str:
    fate = "die at each fleet's release mortality" if fishery.fleets.kill_releases else "are assumed to survive"
    return f"{fish} that are caught and released {fate}."


def require_effort(fishery: Fishery, fleets: Flags, purpose: str) -> None:
    """Refuse the fleets that are known only by their catches."""
    if names := [fishery.fleets.names.names[fleet] for fleet in np.flatnonzero(fleets & ~fishery.fleets.has_effort)]:
        has = "is known only by its catches" if len(names) == 1 else "are known only by their catches"
        other = "choose other gears or sectors, or " * bool(fishery.fleets.has_effort.any())
        raise InputError(f"{purpose}, and {listed(names, 4)} {has}; {other}give the effort and catchability")


def effort_weights(fishery: Fishery, fleets: Flags) -> Floats:
    """What makes these fleets' effort add up [cell, fleet]: their catchability, if any has no effort in real units."""
    catchability = fishery.fleets.catchability
    return np.ones_like(catchability) if fishery.fleets.has_effort[fleets].all() else catchability


def entries_of(steps: Flags, cells: Flags, fleets: Flags) -> Flags:
    """Combine chosen steps, cells and fleets into flags [step, cell, fleet]."""
    return steps[:, None, None] & (cells[:, None] & fleets)


@dataclass(frozen=True, eq=False)
class Scoped(Generic[AnyRule]):
    """A rule of a strategy, with what it covers in one fishery."""

    rule: AnyRule
    number: int
    steps: Flags
    cells: Flags
    fleets: Flags

    @property
    def entries(self) -> Flags:
        return entries_of(self.steps, self.cells, self.fleets)

    def error(self, cause: str, key: str = "") -> RuleError:
        return _of_rule(InputError(cause, key), self.number)


class Rule(Record):
    """A rule that can be narrowed by place and time."""

    title: ClassVar[str]

    kind: str
    cells: OneOrMore[CellId] | None = None
    regions: OneOrMore[Name] | None = None
    months: OneOrMore[CalendarMonth] | None = None
    first: Month | None = Field(None, alias="from")
    last: Month | None = Field(None, alias="to")

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        if self.first and self.last and self.first > self.last:
            raise ValueError(f"it ends ({self.last}) before it begins ({self.first})")
        return self

    def __hash__(self) -> int:
        """Some kinds hold tables, which pydantic's own hash refuses."""
        return hash((self.kind, self.cells, self.regions, self.months, self.first, self.last))

    @classmethod
    @abstractmethod
    def apply(cls, rules: Sequence[Scoped[Self]], plan: Plan) -> None:
        """Act on the plan with all of a strategy's rules of this kind, given in the order listed."""

    @abstractmethod
    def in_words(self, fishery: Fishery) -> str:
        """The rule as a plain sentence. Its names must be the fishery's."""

    def scoped(self, number: int, fishery: Fishery) -> Scoped[Self]:
        cells = fishery.cells.chosen(self.cells, self.regions)
        return Scoped(self, number, self._steps(fishery), cells, self._fleets(fishery))

    def _fleets(self, fishery: Fishery) -> Flags:
        return fishery.fleets.chosen()

    def _steps(self, fishery: Fishery) -> Flags:
        calendar = fishery.calendar
        first = parse_month(self.first) if self.first else calendar.start
        last = parse_month(self.last) if self.last else calendar.end
        for key, month in (("from", first), ("to", last)):
            if month not in calendar:
                raise InputError(calendar.outside(month) + LONGER_RUN * (month > calendar.end), key)
        months = calendar.months
        in_season = np.zeros(13, dtype=bool)
        in_season[list(self.months or range(1, 13))] = True
        steps: Flags = (months >= first) & (months <= last) & in_season[months % 12 + 1]
        if not steps.any():
            raise InputError(f"none of these months falls in {Calendar(first, last).in_words()}", "months")
        return steps

    def _where(self, fishery: Fishery) -> str:
        cells = fishery.cells
        if self.cells:
            chosen = np.flatnonzero(cells.chosen(self.cells, self.regions))
            if len(chosen) > 3:
                return f"cells {listed([cells.ids.names[cell] for cell in chosen], most=len(chosen))}"
            return listed([cells.in_words(cell) for cell in chosen])
        if self.regions:
            return listed([cells.regions.spelling(region) for region in self.regions])
        return "all cells"

    def _when(self) -> str:
        """Say when it applies, with a leading space or comma, or nothing if that is always."""
        words = ""
        if self.months and len(set(self.months)) < 12:
            season = season_in_words(self.months)
            words = f" every {season}" if len(set(self.months)) == 1 else f" in {season}"
        first, last = (month and month_in_words(parse_month(month)) for month in (self.first, self.last))
        if first and last:
            dates = f"in {first}" if first == last else f"from {first} to {last}"
        elif first or last:
            dates = f"from {first}" if first else f"until the end of {last}"
        else:
            return words
        return f"{words}, {dates}" if words else f" {dates}"


class FleetRule(Rule):
    """A rule that can also be narrowed by gear and sector."""

    gears: OneOrMore[Name] | None = None
    sectors: OneOrMore[Name] | None = None

    def _fleets(self, fishery: Fishery) -> Flags:
        return fishery.fleets.chosen(self.gears, self.sectors)

    def _whose(self, fishery: Fishery, noun: str) -> str:
        """Say whom it applies to, as "commercial haulnet and gillnet effort" or "all effort"."""
        sectors = listed([fishery.fleets.sectors.spelling(sector) for sector in self.sectors or ()])
        gears = listed([fishery.fleets.gears.spelling(gear) for gear in self.gears or ()])
        return f"{' '.join(dict.fromkeys(filter(None, [sectors, gears]))) or 'all'} {noun}"

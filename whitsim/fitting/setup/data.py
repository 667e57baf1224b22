"""What a new fishery is set up from: its catches, and the user's answers, with the checks on both."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.model.calendar import Calendar, month_of
from whitsim.model.inputs import CalendarMonth
from whitsim.presentation.formatting import format_exact
from whitsim.records import Amount, Name, Number, Positive, Record

_CENTIMETRES_BELOW = 0.15
"""A length under this share of linf is far more likely to be in centimetres than to be so small a fish."""
_CENTIMETRES_ABOVE = 2.0
"""A length over this many times linf suggests that linf is the one in centimetres."""
_LENGTHS = {"maturity": "a length at maturity", "limit": "a size limit", "first_caught": "a length at first capture"}


@dataclass(frozen=True, eq=False)
class CatchIndex:
    """An index of abundance, with a value for each period of the catches, or NaN where it has none."""

    name: str
    values: Floats
    se: Floats | None = None
    """The standard errors of its logarithms."""
    zone: str | None = None
    fleet: str | None = None


@dataclass(frozen=True, eq=False)
class CatchTable:
    """A table of catches, summed by period, zone and fleet. A period is a fishing year or a month."""

    source: str
    periods: range
    """Years, or months as `model.calendar` numbers them."""
    is_monthly: bool
    has_split_years: bool
    """Whether the years were written like 1995–96, and so do not begin in January."""
    zones: Sequence[str]
    fleets: Sequence[str]
    catch_t: Floats
    """[period, zone, fleet]"""
    effort: Floats | None = None
    effort_unit: str = "day"
    indices: Sequence[CatchIndex] = ()
    notes: Sequence[str] = ()
    """How the table was read."""

    def calendar(self, first_month: int) -> Calendar:
        """Return the months that the records cover, from the start of a fishing year."""
        first, last = self.periods[0], self.periods[-1]
        if self.is_monthly:
            return Calendar(first - (first - first_month + 1) % 12, last)
        return Calendar(month_of(first, first_month), month_of(last + 1, first_month) - 1)

    def yearly_catch_t(self, first_month: int) -> Floats:
        """Sum the catches into fishing years [year, zone]."""
        by_zone, calendar = self.catch_t.sum(axis=2), self.calendar(first_month)
        if not self.is_monthly:
            return np.asarray(by_zone)
        return calendar.sum_by_year(np.pad(by_zone, ((calendar.steps - len(by_zone), 0), (0, 0))))

    def catch_rates(self) -> list[CatchIndex]:
        """Return the nominal catch per unit of effort of each fleet in each zone that has a few periods of both.

        There are none if the table has catch rates as an index already, since they would then count twice.
        """
        if self.effort is None or any(re.search("cpue|rate", index.name, re.IGNORECASE) for index in self.indices):
            return []
        is_known = (self.effort > 0) & (self.catch_t > 0)
        rates = np.divide(1000 * self.catch_t, self.effort, out=np.full(is_known.shape, np.nan), where=is_known)
        indices = []
        for zone, fleet in np.argwhere(is_known.sum(axis=0) > 2).tolist():
            names = [each[at] for each, at in ((self.zones, zone), (self.fleets, fleet)) if len(each) > 1]
            name = ", ".join(["CPUE", *names])
            indices.append(CatchIndex(name, rates[:, zone, fleet], None, self.zones[zone], self.fleets[fleet]))
        return indices


def _as_pair(given: object) -> object:
    """Read a range that is written as "0.2:0.5"."""
    try:
        low, high = map(float, given.split(":") if isinstance(given, str) else given)  # type: ignore[call-overload]
    except (TypeError, ValueError):
        raise ValueError(f"must be a low and a high share of the unfished stock, as 0.2:0.5, not {given!r}") from None
    return low, high


def _in_order(ends: tuple[float, float]) -> tuple[float, float]:
    low, high = ends
    if not (0.01 <= low <= 1 and 0.01 <= high <= 1):
        raise ValueError("both ends are shares of the unfished stock, from 0.01 to 1; write 20% to 50% as 0.2:0.5")
    if low > high:
        raise ValueError(f"the low end comes first, as {high:g}:{low:g}")
    return ends


_DepletionRange = Annotated[tuple[float, float], BeforeValidator(_as_pair), AfterValidator(_in_order)]


class SetupAnswers(Record):
    """What the user knows. Anything that is None is not known. Lengths are in mm, and ages in years."""

    name: Name = "My fishery"
    first_month: CalendarMonth | None = None
    linf: Annotated[Positive, Field(le=20_000)] | None = None
    k: Annotated[Number, Field(ge=0.02, le=7)] | None = None
    t0: Annotated[Number, Field(ge=-20, le=5)] | None = None
    maturity: Positive | None = None
    longevity: Annotated[Number, Field(ge=0.5, le=199)] | None = None
    natural_mortality: Annotated[Number, Field(ge=0.02, le=10)] | None = None
    steepness: Annotated[Number, Field(ge=0.25, le=1)] | None = None
    limit: Amount | None = None
    first_caught: Positive | None = None
    depletion: _DepletionRange | None = None
    start_depletion: _DepletionRange | None = None
    use_cpue: bool = False
    """Whether the table's catch over its effort is taken as an index of abundance."""


def check_answers(answers: SetupAnswers, catches: CatchTable) -> None:
    """Refuse answers that lack what no rule of thumb can give, or that disagree. An error's place is the answer."""
    if answers.linf is None:
        raise InputError("say how long the fish grow, as the mean length of old fish in mm", "linf")
    if not (answers.k or answers.longevity or answers.natural_mortality):
        raise InputError("say how fast the fish grow, or else how long they live", "k")
    linf = f"{format_exact(answers.linf)} mm"
    for key, what in _LENGTHS.items():
        if not (length := getattr(answers, key)):
            continue
        given = f"{what} of {format_exact(length)} mm"
        if length > _CENTIMETRES_ABOVE * answers.linf:
            cause = f"fish that grow to {linf} cannot have {given}. Lengths are in millimetres"
            raise InputError(
                f"{cause}, so for {format_exact(answers.linf)} cm give {format_exact(10 * answers.linf)}", "linf"
            )
        if length >= answers.linf:
            cause = (
                f"{given} is not below the length to which the fish grow (linf, {linf}), so most would never reach it"
            )
            raise InputError(f"{cause}. Check both figures", key)
        if length < _CENTIMETRES_BELOW * answers.linf:
            cause = f"{given} is too small for fish that grow to {linf}. Lengths are in millimetres"
            raise InputError(f"{cause}, so for {format_exact(length)} cm give {format_exact(10 * length)}", key)
    if answers.use_cpue and not catches.catch_rates():
        raise InputError("catch rates need a column of effort for three periods or more, and none of CPUE", "use_cpue")


def indices_of(catches: CatchTable, answers: SetupAnswers) -> list[CatchIndex]:
    return [*catches.indices, *(catches.catch_rates() if answers.use_cpue else ())]

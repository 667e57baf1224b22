"""When fish move, and which moves a tag was at large for."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from whitsim.analysis.core.declaring import Option
from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.core.declaring import Numbers, flag
from whitsim.model.editing.movement import ages_at_move, listed_ages
from whitsim.model.fishery import Fishery
from whitsim.presentation.formatting import MONTH_NAMES
from whitsim.presentation.wording import listed

REPORT_BIRTH_MONTH, REPORT_MOVEMENT_MONTH = 5, 1
SETTLING_MONTHS = 2
"""A fish tagged this soon before a move may have made it already, so its tag says nothing of that move."""
OLDEST = 2400
_MONTHS = {str(number): name for number, name in enumerate(MONTH_NAMES, 1)}

OPTIONS = (
    Option("birth_month", "Born in", "choice", None, _MONTHS, hint="The month in which a fish is aged 1 month."),
    Option("movement_month", "Move in", "choice", None, _MONTHS, hint="Fish move once a year, as this month begins."),
    Numbers("ages", "Matrices at", "text", least=1, most=12, hint="Ages in months, as 33, 45. Each has a matrix."),
    flag("later_moves", "Later moves", hint="Follow fish through the moves after the last age, by the last matrix."),
)


@dataclass(frozen=True)
class Timing:
    ages: tuple[int, ...]
    """In months, at the move from which each matrix holds."""
    later_moves: bool = False
    """Without them, as in Table 11.1, a fish is taken to make no move after the last of `ages`."""
    note: str = ""

    def moves_of(self, released: Floats, recaptured: Floats) -> tuple[Ints, Ints]:
        """The ages at each tag's first and last move. Where there is none, the first is the greater."""
        start = self.ages[0]
        first = start + 12 * np.maximum(np.ceil((np.floor(released) + SETTLING_MONTHS + 1 - start) / 12), 0)
        last = start + 12 * np.floor((recaptured - start) / 12)
        last = last if self.later_moves else np.minimum(last, self.ages[-1])
        return first.astype(np.int64), last.astype(np.int64)

    def matrices(self, first: int, last: int) -> tuple[int, ...]:
        """The matrix of each move from one age to another."""
        return tuple(sum(each <= age for each in self.ages) - 1 for age in range(first, last + 1, 12))


def timing_of(options: Mapping[str, object], fishery: Fishery | None = None) -> Timing:
    """An option that is left out comes from the fishery, if there is one, or else from the report."""
    birth, movement, given, later_moves = (each.checked(_month_number(options.get(each.name))) for each in OPTIONS)
    if any(age % 1 or age > OLDEST for age in given):
        raise InputError(f"give whole numbers of months, up to {OLDEST:,}", "ages")
    ages = sorted(set(map(int, given)))
    if ages and not (birth or movement or fishery):
        if any((age - ages[0]) % 12 for age in ages):
            raise InputError("fish move once a year, so these ages must be whole years apart, as 33 and 45 are", "ages")
        return Timing(tuple(ages), later_moves)
    birth = int(birth or (fishery.settings.birth_month if fishery else REPORT_BIRTH_MONTH))
    movement = int(movement or (fishery.settings.movement_month if fishery else REPORT_MOVEMENT_MONTH))
    youngest = (movement - birth) % 12 + 1
    if fishery and not ages:
        ages = [max(age, ages_at_move(fishery)[0]) for age in listed_ages(fishery)]
    moves = sorted({age + (youngest - age) % 12 for age in ages or [youngest + 24, youngest + 36]})
    note = (
        f"Fish born in {MONTH_NAMES[birth - 1]} that move in {MONTH_NAMES[movement - 1]} do so at {youngest}, "
        f"{youngest + 12}, {youngest + 24} months and so on, so the matrices start at {listed(moves)} months."
    )
    return Timing(tuple(moves), later_moves, note * bool(given and moves != ages))


def _month_number(value: object) -> object:
    names = {name.casefold(): number for number, name in _MONTHS.items()}
    return names.get(value.casefold(), value) if isinstance(value, str) else value

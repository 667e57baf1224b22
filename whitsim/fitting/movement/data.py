"""What movement is estimated from: recaptured tags, each cell's mortality, and the ages at which fish move.

The tags are classified by the moves that they span, with an account of those that cannot be used.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from whitsim.analysis.core.methods import NumberList, OneOf, Switch
from whitsim.arrays import Flags, Floats, Ints, ratio
from whitsim.errors import InputError, unknown
from whitsim.model.editing.movement import ages_at_move, listed_ages
from whitsim.model.engine import History
from whitsim.model.engine.harvest import MOST_TAKEN, nominal_f
from whitsim.model.fishery import Fishery
from whitsim.model.names import Names
from whitsim.presentation.formatting import MONTH_NAMES
from whitsim.presentation.wording import counted, listed

Cell = int | str
REPORT_BIRTH_MONTH, REPORT_MOVEMENT_MONTH = 5, 1
SETTLING_MONTHS = 2
"""A fish tagged this soon before a move may have made it already, so its tag says nothing of that move."""
OLDEST = 2400
_MONTHS = {str(number): name for number, name in enumerate(MONTH_NAMES, 1)}
OPTIONS = (
    OneOf("birth_month", "Born in", choices=_MONTHS, hint="The month in which a fish is aged 1 month."),
    OneOf("movement_month", "Move in", choices=_MONTHS, hint="Fish move once a year, as this month begins."),
    NumberList("ages", "Matrices at", least=1, most=12, hint="Ages in months, as 33, 45. Each has a matrix."),
    Switch("later_moves", "Later moves", hint="Follow fish through the moves after the last age, by the last matrix."),
)
UNTIMED = "spanned several moves, with no other tags to tell at which age they moved"


@dataclass(frozen=True)
class PublishedShares:
    """Another estimate from the same tags, to show beside this one."""

    name: str
    shares: dict[tuple[int, Cell, Cell], float]
    """By age, source and destination."""


@dataclass(frozen=True, eq=False)
class Recaptures:
    """A row for each recapture, or for several that are alike. Ages are in months; None and NaN are missing."""

    name: str
    release_cells: Sequence[Cell | None]
    release_ages: Floats
    recapture_cells: Sequence[Cell | None]
    recapture_ages: Floats
    counts: Floats
    row_number: Callable[[int], int] = lambda index: index + 1
    """The number that the user sees beside a row."""
    note: str = ""
    """What must be said wherever these tags are used."""
    published: PublishedShares | None = None


@dataclass(frozen=True, eq=False)
class CellMortality:
    """Instantaneous rates of mortality a year [cell]."""

    name: str
    cells: Sequence[Cell]
    fishing: Floats
    total: Floats


def mortality_of(history: History, first_year: int | None = None, last_year: int | None = None) -> CellMortality:
    """Return the mean rates on each cell's legal fish, over these fishing years of a run or all that are recorded."""
    fishery = history.fishery
    calendar, natural = fishery.recorded.calendar, fishery.settings.natural_mortality
    years = calendar.fishing_years
    first, last = years[0] if first_year is None else first_year, years[-1] if last_year is None else last_year
    for year, place in ((first, "first_year"), (last, "last_year")):
        if year not in years:
            raise InputError(f"{year} is not among the fishery's years, {years[0]} to {years[-1]}", place)
    if last < first:
        raise InputError(f"it must not be before the first year, {first}", "last_year")
    steps = slice(calendar.steps_in(first).start, calendar.steps_in(last).stop)
    caught = np.stack([history.total("catch_numbers", each)[steps, 0] for each in np.eye(len(fishery.cells)) > 0], 1)
    numbers = history.numbers[steps, :, 0]
    # A cell that has no fish as yet would still take its toll of any that came.
    fishing = np.minimum(nominal_f(fishery, fishery.effort)[steps].sum(axis=2), MOST_TAKEN)
    taken = np.where(numbers > 0, ratio(caught, numbers), fishing)
    monthly = -np.log1p(-taken)
    for _ in range(200 * (fishery.settings.catch_equation == "baranov")):
        monthly = taken * (monthly + natural / 12) / -np.expm1(-monthly - natural / 12)
    fishing = 12 * monthly.mean(axis=0)
    name = f"{fishery.name}, {calendar.year_in_words(first)} to {calendar.year_in_words(last)}"
    return CellMortality(name, fishery.cells.ids.names, fishing, fishing + natural)


@dataclass(frozen=True)
class Timing:
    ages: tuple[int, ...]
    """The age in months at the move from which each matrix holds."""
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
    checked: list[Any] = [each.checked(_month_number(options.get(each.name))) for each in OPTIONS]
    birth, movement, given, later_moves = checked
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


@dataclass(frozen=True, eq=False)
class ClassifiedTags:
    """Every row of the tags, with the moves that it spans. Cells are positions in the mortality table."""

    tags: Recaptures
    timing: Timing
    sources: Ints
    targets: Ints
    firsts: Ints
    lasts: Ints
    kept: Flags
    left_out: tuple[tuple[str, Ints], ...] = ()
    """Each reason, which follows "3 tags that", with its rows."""

    def without(self, rows: Flags, why: str) -> "ClassifiedTags":
        if not (rows & self.kept).any():
            return self
        left = replace(self, kept=self.kept & ~rows, left_out=(*self.left_out, (why, np.flatnonzero(rows & self.kept))))
        if not left.kept.any():
            reasons = listed([f"{left.count(rows):,} {why}" for why, rows in left.left_out])
            ages = listed(self.timing.ages, joiner="or")
            raise InputError(
                f"no tag can show the move at {ages} months: {reasons}. Ages are in months", self.tags.name
            )
        return left

    def count(self, rows: Flags | Ints) -> int:
        return int(np.nansum(self.tags.counts[rows]))

    def spans(self) -> list[tuple[int, int, Flags]]:
        """The ages at the first and last move of each class, and its rows. Those of fewest moves come first."""
        pairs = set(zip(self.firsts[self.kept].tolist(), self.lasts[self.kept].tolist(), strict=True))
        return [
            (first, last, self.kept & (self.firsts == first) & (self.lasts == last))
            for first, last in sorted(pairs, key=lambda pair: (pair[1] - pair[0], pair))
        ]

    def matrix(self, rows: Flags, size: int) -> Floats:
        """Recaptures [from, to]."""
        counts = np.zeros((size, size))
        np.add.at(counts, (self.sources[rows], self.targets[rows]), self.tags.counts[rows])
        return counts

    def in_words(self, rows: Ints) -> str:
        numbers = [self.tags.row_number(row) for row in rows[:5].tolist()]
        more = f" and {len(rows) - 5:,} more" if len(rows) > 5 else ""
        return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, numbers))}{more}"

    def cautions(self) -> list[str]:
        return [
            f"Left out: {counted(self.count(rows), 'tag')} that {why} ({self.in_words(rows)})."
            for why, rows in self.left_out
        ]


def classify_tags(tags: Recaptures, mortality: CellMortality, timing: Timing) -> ClassifiedTags:
    _check_numbers(tags)
    sources, targets = (_positions(tags, mortality, column) for column in ("release_cell", "recapture_cell"))
    released, recaptured = np.nan_to_num(tags.release_ages), np.nan_to_num(tags.recapture_ages)
    firsts, lasts = timing.moves_of(released, recaptured)
    unfished = mortality.fishing == 0
    if not (tags.counts > 0).any():
        raise InputError("there are no recaptures", tags.name)
    if len(strays := np.flatnonzero(unfished[targets] & (targets >= 0) & (tags.counts > 0))):
        cell = mortality.cells[targets[strays[0]]]
        raise InputError(
            f"this fish was recaptured in cell {cell}, which has no fishing mortality in {mortality.name}",
            _place(tags, strays[0], "recapture_cell"),
        )
    found = ClassifiedTags(tags, timing, sources, targets, firsts, lasts, tags.counts > 0)
    too_old = (firsts > timing.ages[-1]) & (not timing.later_moves)
    for rows, why in (
        ((sources < 0) | (targets < 0) | np.isnan(tags.release_ages + tags.recapture_ages), "lack a cell or an age"),
        (recaptured < released, "are younger at recapture than at release"),
        (too_old, f"were released after {timing.ages[-1] - SETTLING_MONTHS - 1} months, too late for the last matrix"),
        (firsts > lasts, f"were not at large from over {SETTLING_MONTHS} months before a move until after it"),
        (unfished[sources], "were released in an unfished cell, where the fish that stay cannot be seen"),
    ):
        found = found.without(rows, why)
    return found.without(_untimed(found, len(mortality.cells)), UNTIMED)


def _untimed(found: ClassifiedTags, size: int) -> Flags:
    """A tag that spans several moves can inform one of them, if its cell's other tags inform the rest."""
    known = np.zeros((len(found.timing.ages), size), dtype=bool)
    untimed = np.zeros_like(found.kept)
    for first, last, rows in found.spans():
        matrices = list(found.timing.matrices(first, last))
        unsure = (~known[matrices]).sum(axis=0) > 1
        untimed |= rows & unsure[found.sources]
        known[np.ix_(np.array(matrices), np.unique(found.sources[rows & ~untimed]))] = True
    return untimed


def _place(tags: Recaptures, index: int, column: str) -> str:
    return f"{tags.name}, row {tags.row_number(int(index))}, column {column}"


def _check_numbers(tags: Recaptures) -> None:
    for column, ages in (("release_age", tags.release_ages), ("recapture_age", tags.recapture_ages)):
        if len(wrong := np.flatnonzero((ages < 0) | (ages > OLDEST))):
            cause = f"an age in months must be from 0 to {OLDEST:,}, not {ages[wrong[0]]:g}"
            raise InputError(cause, _place(tags, wrong[0], column))
    counts = np.nan_to_num(tags.counts, nan=-1)
    if len(wrong := np.flatnonzero((counts < 0) | (counts > 1e9) | (counts % 1 != 0))):
        raise InputError("a count must be a whole number, from 0 to a billion", _place(tags, wrong[0], "count"))


def _positions(tags: Recaptures, mortality: CellMortality, column: str) -> Ints:
    cells = tags.release_cells if column == "release_cell" else tags.recapture_cells
    known = Names("cell", mortality.cells)
    for cell in dict.fromkeys(cells):
        if cell is not None and cell not in known:
            cause = f"no mortality for it in {mortality.name}: {unknown('cell', cell, known.names)}"
            raise InputError(f"there is {cause}", _place(tags, cells.index(cell), column))
    positions = {cell: -1 if cell is None else known.position(cell) for cell in set(cells)}
    return np.array([positions[cell] for cell in cells], dtype=np.int64)

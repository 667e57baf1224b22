"""The recaptures that bear on movement, classed by the moves that they span, and an account of the rest."""

from dataclasses import dataclass, replace

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError, unknown
from whitsim.fitting.movement.data import Mortality, Tags
from whitsim.fitting.movement.timing import OLDEST, SETTLING_MONTHS, Timing
from whitsim.model.names import Names
from whitsim.presentation.wording import counted, listed

UNTIMED = "spanned several moves, with no other tags to tell at which age they moved"


@dataclass(frozen=True, eq=False)
class Classed:
    """Every row of the tags. Cells are positions in the mortality table."""

    tags: Tags
    timing: Timing
    sources: Ints
    targets: Ints
    firsts: Ints
    lasts: Ints
    kept: Flags
    left_out: tuple[tuple[str, Ints], ...] = ()
    """Each reason, which follows "3 tags that", with its rows."""

    def without(self, rows: Flags, why: str) -> "Classed":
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


def classed(tags: Tags, mortality: Mortality, timing: Timing) -> Classed:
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
    found = Classed(tags, timing, sources, targets, firsts, lasts, tags.counts > 0)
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


def _untimed(found: Classed, size: int) -> Flags:
    """A tag that spans several moves can inform one of them, if its cell's other tags inform the rest."""
    known = np.zeros((len(found.timing.ages), size), dtype=bool)
    untimed = np.zeros_like(found.kept)
    for first, last, rows in found.spans():
        matrices = list(found.timing.matrices(first, last))
        unsure = (~known[matrices]).sum(axis=0) > 1
        untimed |= rows & unsure[found.sources]
        known[np.ix_(np.array(matrices), np.unique(found.sources[rows & ~untimed]))] = True
    return untimed


def _place(tags: Tags, index: int, column: str) -> str:
    return f"{tags.name}, row {tags.row_number(int(index))}, column {column}"


def _check_numbers(tags: Tags) -> None:
    for column, ages in (("release_age", tags.release_ages), ("recapture_age", tags.recapture_ages)):
        if len(wrong := np.flatnonzero((ages < 0) | (ages > OLDEST))):
            cause = f"an age in months must be from 0 to {OLDEST:,}, not {ages[wrong[0]]:g}"
            raise InputError(cause, _place(tags, wrong[0], column))
    counts = np.nan_to_num(tags.counts, nan=-1)
    if len(wrong := np.flatnonzero((counts < 0) | (counts > 1e9) | (counts % 1 != 0))):
        raise InputError("a count must be a whole number, from 0 to a billion", _place(tags, wrong[0], "count"))


def _positions(tags: Tags, mortality: Mortality, column: str) -> Ints:
    cells = tags.release_cells if column == "release_cell" else tags.recapture_cells
    known = Names("cell", mortality.cells)
    for cell in dict.fromkeys(cells):
        if cell is not None and cell not in known:
            cause = f"no mortality for it in {mortality.name}: {unknown('cell', cell, known.names)}"
            raise InputError(f"there is {cause}", _place(tags, cells.index(cell), column))
    positions = {cell: -1 if cell is None else known.position(cell) for cell in set(cells)}
    return np.array([positions[cell] for cell in cells], dtype=np.int64)

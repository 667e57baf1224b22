"""From the user's columns to the rows of a fit: filters, rows left out, groups, counts of fish, and classes.

The window and the commands import this module before any fit is run, so it loads nothing heavier than numpy.
"""

import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError, unknown
from whitsim.fitting.core.models import Rows, select_rows
from whitsim.fitting.core.units import phrase_of, words_of
from whitsim.model.names import folded
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.wording import counted, naming

MOST_AGE = 500
"""The greatest age that is believed, in years."""

MOST_GROUPS = 100

MOST_CURVES = 30
"""The most groups that may each have a curve."""

MOST_CLASSES = 1_000

_COMPARISONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}

_SEXES = {"female": ("f", "female", "females", "♀"), "male": ("m", "male", "males", "♂")}

_MOST_FISH = 1e12

_WEIGHT = re.compile(
    r"\b((kg|kilo|kilogram|kilogramme|gram|gramme|ton|tonne|kilotonne|lb|weight|wt|wgt)s?|mt|kt|oz|pounds|biomass|mass)\b"
    r"|\b[tg]( \d+)*$"
)

_COUNT = re.compile(r"\b(n|no|nos|num|numbers?|counts?|freq|frequency|individuals)\b")

_MISSING_CODES = (99, 999, 9999)

_RATE = re.compile(r"\b(cpue|rate|percent|pct|proportion|density|per (net|hour|day|tow|haul|set|trap|unit|\d+))\b")


# Filters, and rows left out


def row_numbers(column: DataColumn) -> Ints:
    """Return the number of each row in its file, or else count from 1. A filter does not change the numbers."""
    return np.arange(1, len(column.values) + 1) if column.row_numbers is None else column.row_numbers


def rows_meeting(column: DataColumn, comparison: str, value: str) -> Flags:
    """Mark the rows that meet a condition.

    With = and !=, `value` may list several values, with commas between them. A blank meets only !=.
    """
    column.check(text=True)
    is_equality = comparison in ("=", "!=")
    if column.categories and not is_equality:
        raise InputError(f"{column.name} is text, which can only be compared with = or !=", "where")
    is_one = not is_equality or folded(value) in map(folded, column.categories)
    wanted = [_value_of(column, each) for each in ([value] if is_one else value.split(","))]
    if is_equality:
        return np.asarray(np.isin(column.values, wanted) == (comparison == "="))
    return np.asarray(_COMPARISONS[comparison](column.values, wanted[0]))


def _value_of(column: DataColumn, text: str) -> float:
    """Return the number that stands in a column for a value that was typed."""
    if not column.categories:
        try:
            return float(text)
        except ValueError:
            raise InputError(f"{column.name} holds numbers, and {text.strip()!r} is not one", "where") from None
    names = [folded(each) for each in column.categories]
    for spelling in (folded(text), sex_named(text)):
        if spelling in names:
            return names.index(spelling)
    raise InputError(unknown(column.name, text.strip(), column.categories), "where")


class Sieve:
    """Keeps track of the rows that are still in a fit, with a caution for each reason why others were left out."""

    def __init__(self, *needed: DataColumn, among: Flags | None = None) -> None:
        """Leave out the rows that lack a `needed` value, and with no caution those not `among` the rows of interest."""
        self.numbers = row_numbers(needed[0])
        self.kept: Flags = np.ones(len(self.numbers), dtype=bool) if among is None else among
        self.cautions: list[str] = []
        for column in needed:
            self.drop(np.isnan(column.values), f"with no {column.name}")

    def drop(self, rows: Flags, why: str) -> None:
        """Leave out some rows. The words of `why` follow "3 rows" in the caution."""
        numbers = self.numbers[rows & self.kept]
        if len(numbers):
            self.kept = self.kept & ~rows
            self.cautions.append(left_out_caution(numbers, why))
            if not self.kept.any():
                raise InputError(f"no rows are left to fit after leaving out {len(numbers):,} {why}")

    def refuse(self, column: DataColumn, wrong: Flags, why: str) -> None:
        """Raise an error that names the first row still in whose value is wrong. `why` follows the value in it."""
        if len(rows := np.flatnonzero(wrong & self.kept)):
            value = column.values[rows[0]]
            shown = repr(column.categories[int(value)]) if column.categories else format_estimate(value, 6)
            raise InputError(f"{column.name} is {shown} in row {self.numbers[rows[0]]}, {why}")


def left_out_caution(numbers: Ints, why: str) -> str:
    return f"Left out: {counted(len(numbers), 'row')} {why} ({naming('row', list(numbers), 6)})."


# Groups


def sex_named(text: str) -> str | None:
    """Return "female" or "male" if the text is a usual spelling of one of them."""
    return next((sex for sex, spellings in _SEXES.items() if folded(text) in spellings), None)


def group_colours(names: Sequence[str]) -> list[int]:
    """Return each group's colour. Females have the first in every plot, whichever sex comes first in the data."""
    return [1, 0] if list(map(sex_named, names)) == ["male", "female"] else list(range(len(names)))


def group_names(by: DataColumn, kept: Flags, most: int | None = None) -> tuple[list[str], Ints]:
    """Return the groups among the kept rows, and the index of each row's group: −1 for a blank or a row left out."""
    present = kept & ~np.isnan(by.values)
    codes, places = np.unique(by.values[present], return_inverse=True)
    if most and len(codes) > most:
        raise InputError(
            f"{by.name} has {len(codes):,} different values, and at most {most} groups can be fitted", "by"
        )
    of_row = np.full(len(kept), -1, dtype=np.int64)
    of_row[present] = places
    return [by.categories[int(code)] if by.categories else f"{code:.12g}" for code in codes], of_row


def groups_of(by: DataColumn | None, sieve: Sieve) -> dict[str, Ints]:
    """Return the rows still in, by group. With no column there is one group, whose name is empty."""
    if by is None:
        return {"": np.flatnonzero(sieve.kept)}
    sieve.drop(np.isnan(by.values), f"with no {by.name}")
    names, of_row = group_names(by, sieve.kept, MOST_GROUPS)
    return {name: np.flatnonzero(of_row == index) for index, name in enumerate(names)}


def cross_groups(by: Sequence[DataColumn]) -> DataColumn | None:
    """Join up to two columns of groups into one, which has a group for each combination, as "North / female"."""
    if len(by) < 2:
        return next(iter(by), None)
    everywhere = np.ones(len(by[0].values), dtype=bool)
    (first, outer), (second, inner) = (group_names(column, everywhere, MOST_CURVES) for column in by)
    values = np.where((outer < 0) | (inner < 0), np.nan, outer * len(second) + inner)
    return DataColumn(f"{by[0].name} or {by[1].name}", values, categories=[f"{a} / {b}" for a in first for b in second])


def groups_left_out(causes: Mapping[str, str]) -> list[str]:
    """Return a caution for each group that could not be fitted, from the reason why."""
    return [f"Left out: the group {name}, because {cause}." for name, cause in causes.items()]


@dataclass(frozen=True, eq=False)
class Sample:
    """The rows of a curve of one measurement on another, by group."""

    rows: Rows
    """They hold "x", "y", the "number" of each row in the user's data, and perhaps a lower "limit" of y."""
    groups: Sequence[str] = ()
    group_of_row: Ints | None = None
    cautions: Sequence[str] = ()

    @property
    def x(self) -> Floats:
        return np.asarray(self.rows["x"])

    @property
    def y(self) -> Floats:
        return np.asarray(self.rows["y"])

    def pooled(self) -> "Sample":
        return replace(self, groups=(), group_of_row=None)

    def without_groups(self, causes: Mapping[str, str]) -> "Sample":
        """Leave out the groups that are named, with a caution that gives the cause for each."""
        assert self.group_of_row is not None
        kept = [index for index, name in enumerate(self.groups) if name not in causes]
        rows = np.isin(self.group_of_row, kept)
        return Sample(
            select_rows(self.rows, rows),
            [self.groups[index] for index in kept],
            np.searchsorted(kept, self.group_of_row[rows]),
            [*self.cautions, *groups_left_out(causes)],
        )


def sample_of(x: DataColumn, y: DataColumn, by: DataColumn | None, sieve: Sieve, **more: Any) -> Sample:
    """Return the rows that the sieve has kept, less those with no group. `more` are further arrays by row."""
    if by is not None:
        sieve.drop(np.isnan(by.values), f"with no {by.name}")
    kept = sieve.kept
    rows = select_rows({"x": x.values, "y": y.values, "number": sieve.numbers, **more}, kept)
    if by is None:
        return Sample(rows, cautions=sieve.cautions)
    names, group_of_row = group_names(by, kept, MOST_CURVES)
    return Sample(rows, names, group_of_row[kept], sieve.cautions)


# Counts of fish, and classes


def refuse_codes(age: DataColumn, sieve: Sieve) -> None:
    """Refuse an age such as 99, with which older records mark an age that could not be read."""
    is_code = np.isin(age.values, _MISSING_CODES)
    oldest = age.values[sieve.kept & ~is_code & ~np.isnan(age.values)].max(initial=0)
    sieve.refuse(age, is_code & (age.values > 2 * oldest), "far above the rest; if it means no reading, leave it empty")


def is_rate(column: DataColumn) -> bool:
    """Whether the name of a column says that it is not a count, though its values may be whole."""
    return "%" in column.heading or bool(_RATE.search(phrase_of(column.heading)))


def amounts_of(column: DataColumn | None, sieve: Sieve) -> Floats:
    """Return the amount of fish that each row stands for, which is 1 if there is no column.

    A blank is not taken as 0: its row is left out.
    """
    if column is None:
        return np.ones(len(sieve.kept))
    _refuse_weights(column)
    sieve.drop(np.isnan(column.values), f"with no {column.name}")
    sieve.refuse(column, column.values < 0, "and cannot be negative")
    if not column.values[sieve.kept].any():
        raise InputError(f"{column.name} is 0 in every row")
    return column.values


def _refuse_weights(column: DataColumn) -> None:
    """Refuse a column of fish whose heading says that it is their weight, which counts large fish more than small."""
    # What follows "per" is the effort or the size of a sample, as in "fish per kg".
    amount = " ".join(words_of(re.split(r"/|(?<![a-z])per(?![a-z])", column.heading, flags=re.IGNORECASE)[0]))
    if _WEIGHT.search(amount) and not _COUNT.search(amount):
        raise InputError(
            f"{column.heading} is named as a weight, but numbers of fish are needed: weights count large fish more "
            "than small ones. Choose a column of numbers, or divide each weight by the mean weight of its fish. If "
            "it does hold numbers, rename it"
        )


def counts_of(column: DataColumn | None, sieve: Sieve, needing: str) -> Floats:
    """Return the amounts, and insist that they are counts, for a method whose precision rests on the fish seen."""
    counts = amounts_of(column, sieve)
    if column is not None:
        why = f"but {needing} needs counts of the fish sampled, not catch rates, shares or scaled numbers"
        sieve.refuse(column, (counts % 1 > 0) | (counts > _MOST_FISH), why)
        if is_rate(column):
            raise InputError(f"{column.name} is named as a rate or share, {why}; if it holds counts, rename it")
    return counts


def floored(values: Floats, width: float) -> Floats:
    """Return the lower edge of each value's class. Rounding error must not put 0.3 in the class below 0.3."""
    return np.asarray((np.floor(values / width + 1e-9) * width).round(9))


def totals_at(values: Floats, amounts: Floats) -> tuple[Floats, Floats]:
    """Return the distinct values in order, and the total amount at each."""
    distinct, places = np.unique(values.round(9), return_inverse=True)
    return distinct, np.asarray(np.bincount(places, amounts), dtype=float)


def common_step(distinct: Floats) -> float | None:
    """Return the least gap between ordered values, if every gap is a multiple of it."""
    gaps = np.diff(distinct).round(9)
    return float(gaps.min()) if len(gaps) and are_whole(gaps / gaps.min()) else None


def are_whole(values: Floats) -> bool:
    return bool(np.abs(values - values.round()).max(initial=0) < 1e-6)


def round_widths(values: Floats, most: int, fewest: int) -> list[float]:
    """Return widths of 1, 2 or 5 in some power of ten that give from `most` classes down to about `fewest`.

    Each is a whole number of the marks on the measuring board, since otherwise the counts would saw up and down.
    """
    distinct = np.unique(values.round(9))
    span, step = float(np.ptp(distinct)), common_step(distinct)
    if not span:
        return [1.0]
    power = 10.0 ** math.floor(math.log10(span / most))
    widths = [round(power * each, 9) for each in (1, 2, 5, 10, 20, 50, 100) if power * each >= span / most]
    if step:
        widths = [each for each in widths if each >= step and are_whole(np.array([each / step]))]
        widths = widths or [step * math.ceil(span / most / step)]
    return [each for each in widths if each <= span / fewest] or widths[:1]


Result = TypeVar("Result")


@dataclass(frozen=True)
class ResultsByGroup(Generic[Result]):
    """With no grouping there is one group, whose name is empty."""

    results: dict[str, Result]
    failures: dict[str, str]
    """The cause of the error of each group that has no result."""


def fit_each_group(groups: Mapping[str, Ints], fit: Callable[[Ints], Result]) -> ResultsByGroup[Result]:
    """Fit the rows of each group. A group that gives no estimate does not stop the others."""
    results, failures = {}, {}
    for name, rows in groups.items():
        try:
            results[name] = fit(rows)
        except InputError as error:
            if len(groups) == 1:
                raise
            failures[name] = error.cause
    if not results:
        name, cause = next(iter(failures.items()))
        raise InputError(f"no group gives an estimate; for {name}, {cause}")
    return ResultsByGroup(results, failures)

"""Choosing the rows to fit, and accounting for those left out."""

import operator
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags, Ints
from whitsim.errors import InputError, unknown
from whitsim.model.names import folded
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.wording import counted, listed

COMPARISONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
FILTER_KEEPS = "The filter keeps"
"""How the caution on a filtered fit begins. Saved results are known by it, so it must not change."""
_SEXES = {"female": ("f", "female", "females", "♀"), "male": ("m", "male", "males", "♂")}


def sex_named(text: str) -> str | None:
    return next((sex for sex, spellings in _SEXES.items() if folded(text) in spellings), None)


def group_colours(names: Sequence[str]) -> list[int]:
    """Females have the first colour in every plot, whichever sex comes first in the data."""
    return [1, 0] if list(map(sex_named, names)) == ["male", "female"] else list(range(len(names)))


def row_numbers(column: DataColumn) -> Ints:
    """As in its file, or else counted from 1; a filter does not change them."""
    return np.arange(1, len(column.values) + 1) if column.row_numbers is None else column.row_numbers


def filtered(column: DataColumn, keep: Flags) -> DataColumn:
    times = None if column.times is None else column.times[keep]
    return replace(column, values=column.values[keep], times=times, row_numbers=row_numbers(column)[keep])


def split_condition(text: str) -> tuple[str, str, str]:
    """Of "age < 50": the column, the comparison and the value."""
    found = re.fullmatch(r"\s*(.+?)\s*(<=|>=|!=|==|=|<|>)\s*(.+?)\s*", text)
    if not found:
        raise InputError(f"{text!r} is not a condition; write one like sex=female or age<50", "where")
    return found[1], found[2].replace("==", "="), found[3]


def meeting(column: DataColumn, comparison: str, value: str) -> Flags:
    """The rows that meet a condition. With = and !=, `value` may list several, with commas. A blank meets only !=."""
    column.check(text=True)
    is_equality = comparison in ("=", "!=")
    if column.categories and not is_equality:
        raise InputError(f"{column.name} is text, which can only be compared with = or !=", "where")
    is_one = not is_equality or folded(value) in map(folded, column.categories)
    wanted = [_code(column, each) for each in ([value] if is_one else value.split(","))]
    if is_equality:
        return np.asarray(np.isin(column.values, wanted) == (comparison == "="))
    return np.asarray(COMPARISONS[comparison](column.values, wanted[0]))


def _code(column: DataColumn, text: str) -> float:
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
    """The rows still in, with a caution for each reason that others were left out."""

    def __init__(self, *needed: DataColumn, among: Flags | None = None) -> None:
        """Rows that are not `among` those of interest are out from the start, with no caution."""
        self.numbers = row_numbers(needed[0])
        self.kept: Flags = np.ones(len(self.numbers), dtype=bool) if among is None else among
        self.cautions: list[str] = []
        for column in needed:
            self.drop(np.isnan(column.values), f"with no {column.name}")

    def drop(self, rows: Flags, why: str) -> None:
        """`why` follows "3 rows"."""
        numbers = self.numbers[rows & self.kept]
        if len(numbers):
            self.kept = self.kept & ~rows
            self.cautions.append(left_out(numbers, why))
            if not self.kept.any():
                raise InputError(f"no rows are left to fit after leaving out {len(numbers):,} {why}")

    def refuse(self, column: DataColumn, wrong: Flags, why: str) -> None:
        """Name the first row still in whose value is wrong. `why` follows the value."""
        if len(rows := np.flatnonzero(wrong & self.kept)):
            value = column.values[rows[0]]
            shown = repr(column.categories[int(value)]) if column.categories else format_estimate(value, 6)
            raise InputError(f"{column.name} is {shown} in row {self.numbers[rows[0]]}, {why}")


def left_out(numbers: Ints, why: str) -> str:
    return f"Left out: {counted(len(numbers), 'row')} {why} (row{'s' * (len(numbers) > 1)} {listed(list(numbers), 6)})."


def group_names(by: DataColumn, kept: Flags, most: int | None = None) -> tuple[list[str], Ints]:
    """The groups among the kept rows, and each row's place among them; −1 for a blank or a row left out."""
    present = kept & ~np.isnan(by.values)
    codes, places = np.unique(by.values[present], return_inverse=True)
    if most and len(codes) > most:
        raise InputError(
            f"{by.name} has {len(codes):,} different values, and at most {most} groups can be fitted", "by"
        )
    of_row = np.full(len(kept), -1, dtype=np.int64)
    of_row[present] = places
    return [by.categories[int(code)] if by.categories else f"{code:.12g}" for code in codes], of_row

"""Choosing the rows to fit, and accounting for those left out."""

import operator
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from whitsim.analysis.core.data import Data
from whitsim.arrays import Flags, Ints
from whitsim.errors import InputError, listed, unknown
from whitsim.model.names import folded

COMPARISONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_SEXES = {"f": "female", "m": "male"}


def row_numbers(column: Data) -> Ints:
    """As in its file, or else counted from 1; a filter does not change them."""
    return np.arange(1, len(column.values) + 1) if column.row_numbers is None else column.row_numbers


def filtered(column: Data, keep: Flags) -> Data:
    times = None if column.times is None else column.times[keep]
    return replace(column, values=column.values[keep], times=times, row_numbers=row_numbers(column)[keep])


def split_condition(text: str) -> tuple[str, str, str]:
    """Of "age < 50": the column, the comparison and the value."""
    found = re.fullmatch(r"\s*(.+?)\s*(<=|>=|!=|==|=|<|>)\s*(.+?)\s*", text)
    if not found:
        raise InputError(f"{text!r} is not a condition; write one like sex=female or age<50", "where")
    return found[1], found[2].replace("==", "="), found[3]


def meeting(column: Data, comparison: str, value: str) -> Flags:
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


def _code(column: Data, text: str) -> float:
    if not column.categories:
        try:
            return float(text)
        except ValueError:
            raise InputError(f"{column.name} holds numbers, and {text.strip()!r} is not one", "where") from None
    names = [folded(each) for each in column.categories]
    for spelling in (folded(text), _SEXES.get(folded(text))):
        if spelling in names:
            return names.index(spelling)
    raise InputError(unknown(column.name, text.strip(), column.categories), "where")


class Sieve:
    """The rows still in, with a caution for each reason that others were left out."""

    def __init__(self, *needed: Data) -> None:
        self.numbers = row_numbers(needed[0])
        self.kept: Flags = np.ones(len(self.numbers), dtype=bool)
        self.cautions: list[str] = []
        for column in needed:
            self.drop(np.isnan(column.values), f"with no {column.name}")

    def drop(self, rows: Flags, why: str) -> None:
        """`why` follows "3 rows"."""
        numbers = self.numbers[rows & self.kept]
        if len(numbers):
            count, plural = f"{len(numbers):,}", "s" * (len(numbers) > 1)
            self.kept = self.kept & ~rows
            self.cautions.append(f"Left out: {count} row{plural} {why} (row{plural} {listed(list(numbers), 6)}).")
            if not self.kept.any():
                raise InputError(f"no rows are left to fit after leaving out {count} {why}")


def group_names(by: Data, kept: Flags) -> tuple[list[str], Ints]:
    """The groups among the kept rows, and each row's place among them; −1 for a blank or a row left out."""
    present = kept & ~np.isnan(by.values)
    codes, places = np.unique(by.values[present], return_inverse=True)
    of_row = np.full(len(kept), -1, dtype=np.int64)
    of_row[present] = places
    names: Sequence[str] = [by.categories[int(code)] if by.categories else f"{code:.12g}" for code in codes]
    return list(names), of_row

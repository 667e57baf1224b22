"""Rows as numbers of fish, in groups and in classes."""

import math
import re

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.core.rows import Sieve, group_names
from whitsim.fitting.core.units import phrase_of

MOST_AGE = 500
"""In years."""
MOST_GROUPS = 100
MOST_CLASSES = 1_000
_MOST_FISH = 1e12
_MISSING_CODES = (99, 999, 9999)
_RATE = re.compile(r"\b(cpue|rate|percent|pct|proportion|density|per (net|hour|day|tow|haul|set|trap|unit|\d+))\b")


def refuse_codes(age: DataColumn, sieve: Sieve) -> None:
    """Older records mark an age that could not be read as 99."""
    is_code = np.isin(age.values, _MISSING_CODES)
    oldest = age.values[sieve.kept & ~is_code & ~np.isnan(age.values)].max(initial=0)
    sieve.refuse(age, is_code & (age.values > 2 * oldest), "far above the rest; if it means no reading, leave it empty")


def is_rate(column: DataColumn) -> bool:
    """Whether its name says that it is not a count, though its values may be whole."""
    return "%" in column.heading or bool(_RATE.search(phrase_of(column.heading)))


def amounts_of(column: DataColumn | None, sieve: Sieve) -> Floats:
    """What each row stands for; 1 if there is no column. A blank is not taken as 0: its row is left out."""
    if column is None:
        return np.ones(len(sieve.kept))
    sieve.drop(np.isnan(column.values), f"with no {column.name}")
    sieve.refuse(column, column.values < 0, "and cannot be negative")
    if not column.values[sieve.kept].any():
        raise InputError(f"{column.name} is 0 in every row")
    return column.values


def counts_of(column: DataColumn | None, sieve: Sieve, needing: str) -> Floats:
    """As `amounts_of`, for a method whose precision rests on how many fish were really seen."""
    counts = amounts_of(column, sieve)
    if column is not None:
        why = f"but {needing} needs counts of the fish sampled, not catch rates, shares or scaled numbers"
        sieve.refuse(column, (counts % 1 > 0) | (counts > _MOST_FISH), why)
        if is_rate(column):
            raise InputError(f"{column.name} is named as a rate or share, {why}; if it holds counts, rename it")
    return counts


def groups_of(by: DataColumn | None, sieve: Sieve) -> dict[str, Ints]:
    """The rows still in, by group; with no column, one group whose name is empty."""
    if by is None:
        return {"": np.flatnonzero(sieve.kept)}
    sieve.drop(np.isnan(by.values), f"with no {by.name}")
    names, of_row = group_names(by, sieve.kept, MOST_GROUPS)
    return {name: np.flatnonzero(of_row == index) for index, name in enumerate(names)}


def floored(values: Floats, width: float) -> Floats:
    """The lower edge of each value's class. Rounding must not put 0.3 in the class below 0.3."""
    return np.asarray((np.floor(values / width + 1e-9) * width).round(9))


def totals_at(values: Floats, amounts: Floats) -> tuple[Floats, Floats]:
    """The distinct values in order, and the amount at each."""
    distinct, places = np.unique(values.round(9), return_inverse=True)
    return distinct, np.asarray(np.bincount(places, amounts), dtype=float)


def common_step(distinct: Floats) -> float | None:
    """The least gap between ordered values, if every gap is a multiple of it."""
    gaps = np.diff(distinct).round(9)
    return float(gaps.min()) if len(gaps) and are_whole(gaps / gaps.min()) else None


def are_whole(values: Floats) -> bool:
    return bool(np.abs(values - values.round()).max(initial=0) < 1e-6)


def round_widths(values: Floats, most: int, fewest: int) -> list[float]:
    """Widths of 1, 2 or 5 in some power of ten that give from `most` classes down to about `fewest`.

    Classes that held unequal numbers of the marks on the measuring board would saw up and down, so none does.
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

"""A user's rows as read, before their words are matched to the fishery's names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.model.names import Names

NO_MONTH = -1


@dataclass(frozen=True, eq=False)
class Words:
    """A column of text. Spellings that differ only in letter case or spacing are one word; a blank is ""."""

    distinct: Sequence[str]
    of_row: Ints

    @classmethod
    def of(cls, texts: Sequence[str | None]) -> "Words":
        spellings = list(dict.fromkeys(texts))
        names = Names("", [text or "" for text in spellings])
        places = dict(zip(spellings, names.of_row.tolist(), strict=True))
        return cls(names.names, np.fromiter(map(places.__getitem__, texts), np.int64, len(texts)))


@dataclass(frozen=True, eq=False)
class Raw:
    name: str
    months: Ints
    words: Mapping[str, Words]
    """By part: area or cell, and gear, target, sector or sex."""
    numbers: Mapping[str, Floats]
    """By part: days and kg, or age in years and count. NaN is a blank."""
    repeats: Flags
    """The rows that are the same as an earlier one in every column of the file."""
    row_numbers: Sequence[int]
    """As the user sees them beside the rows."""
    headings: Mapping[str, str]
    """Of the column that plays each part."""
    notes: Sequence[str] = ()
    """Doubts about how it was read."""

    def __len__(self) -> int:
        return len(self.months)

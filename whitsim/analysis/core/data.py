"""The column of data that every statistic and fit takes, whether it came from a run, a file or the clipboard."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError
from whitsim.model.names import Names, folded

Step = Literal["year", "month"]

# Squares and fourth powers of values between these neither overflow nor vanish.
_SMALLEST, _LARGEST = 1e-60, 1e60
_MISSING_CODES = (-9, -99, -999, -9999, -99999)


@dataclass(frozen=True, eq=False)
class DataColumn:
    """A named column of numbers or of text, with what is known of its unit, its times and how it was read."""

    name: str
    values: Floats
    """A missing value is NaN."""
    unit: str = ""
    step: Step | None = None
    """The time step. It is None if the rows are not known to be in time."""
    times: Ints | None = None
    """If there is a step, this has each value's year, or its month as the model's calendar counts them."""
    categories: Sequence[str] = ()
    """The names that the values 0, 1, 2 and so on stand for in a column of text, which can only group others."""
    simulated: bool = False
    """Whether it was simulated. The values of a deterministic run are not a sample of anything."""
    problem: str = ""
    """Why a file's column is not read as numbers, or cannot be read at all, for whoever then chooses it."""
    time_problem: str = ""
    """Why a file's column of years or months gives no times, for an analysis that needs them."""
    caution: str = ""
    """Notes on how it was read, one to a line, which every analysis of it repeats."""
    row_numbers: Ints | None = None
    """Each value's row in its file, as a spreadsheet numbers them."""
    plus_group: float | None = None
    """The value that stands for itself and all above it, as 8 does if the file wrote it as 8+."""
    date_order: str | None = None
    """For a column of dates, whether the user said that they are "day-first", "month-first" or "swapped"."""
    neighbours: Sequence["DataColumn"] = ()
    """The columns of its table, in case one of them explains a fault in this one."""

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def cautions(self) -> list[str]:
        """The lines of its caution, and one more if it holds what looks like an old file's code for a missing value."""
        cautions = self.caution.splitlines()
        negative = np.unique(self.values[self.values < 0]).tolist()
        if len(negative) == 1 and negative[0] in _MISSING_CODES and not self.simulated:
            code = f"−{-negative[0]:.0f}"
            cautions.append(f"{self.name} has {code}, counted as a value. If it means missing, empty it.")
        return cautions

    def in_rows(self, keep: Flags) -> "DataColumn":
        """Keep only the marked rows. They keep their numbers, so that a caution still names the right one."""
        numbers = np.arange(1, len(self.values) + 1) if self.row_numbers is None else self.row_numbers
        times = None if self.times is None else self.times[keep]
        neighbours = [each.in_rows(keep) for each in self.neighbours]
        return replace(self, values=self.values[keep], times=times, row_numbers=numbers[keep], neighbours=neighbours)

    def row_in_words(self, index: int) -> str:
        return f"data row {index + 1}" if self.row_numbers is None else f"row {self.row_numbers[index]}"

    def check(self, text: bool = False) -> None:
        """Refuse a column that no analysis could use."""
        if self.problem and not (text and self.categories):
            raise InputError(self.problem)
        if self.categories and not text:
            raise InputError(f"{self.name} is text, which can only group other values; choose a column of numbers")
        if np.isnan(self.values).all():
            raise InputError(f"{self.name} has no values")
        largest = np.nanmax(np.abs(self.values))
        if np.isinf(largest):
            raise InputError(f"{self.name} has an infinite value, as from a division by zero; make it a missing one")
        if largest > _LARGEST or 0 < largest < _SMALLEST:
            raise InputError(f"{self.name} has values near {largest:.0e}, too extreme to analyse; change their unit")


def categorical(name: str, texts: Sequence[str | None]) -> DataColumn:
    """Make a column of text, with its names in the order in which they first come.

    Names that differ only in letter case or spacing are taken as one.
    """
    distinct = [text for text in dict.fromkeys(texts) if text is not None]
    names = Names(name, distinct)
    codes: dict[str | None, float] = dict(zip([None, *distinct], [np.nan, *names.of_row.tolist()], strict=True))
    values = np.array([codes[text] for text in texts], dtype=float)
    return DataColumn(name, values, categories=names.names, caution=_look_alikes(name, names.names))


def _look_alikes(name: str, categories: Sequence[str]) -> str:
    """Warn of names that differ only by punctuation. That is probably a slip, but only the user can say."""
    seen: dict[str, str] = {}
    for text in categories:
        first = seen.setdefault(folded(unicodedata.normalize("NFKC", text)).strip(".,;:'\" "), text)
        if first != text:
            return f"{name} has both {first!r} and {text!r}, counted apart. If they are one, spell them alike."
    return ""


def times_of_months(months: Ints) -> tuple[Step, Ints]:
    """Find the step and times of dated rows. Dates in the same month of different years are a yearly series."""
    if np.ptp(months) > 0 and np.ptp(months % 12) == 0:
        return "year", months // 12
    return "month", months

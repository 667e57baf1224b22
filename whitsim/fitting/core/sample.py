"""The rows of a curve of one measurement on another, by group."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Floats, Ints
from whitsim.fitting.core.model import Model, Rows, taken
from whitsim.fitting.core.problem import Problem
from whitsim.fitting.core.rows import Sieve, group_names

MOST_CURVES = 30


@dataclass(frozen=True, eq=False)
class Sample:
    rows: Rows
    """As "x", "y", "number" (of the row in the data) and perhaps "limit"."""
    groups: Sequence[str] = ()
    group_of_row: Ints | None = None
    cautions: Sequence[str] = ()

    @property
    def x(self) -> Floats:
        return np.asarray(self.rows["x"])

    @property
    def y(self) -> Floats:
        return np.asarray(self.rows["y"])

    def problem(self, model: Model, fixed: Mapping[str, float], separate: Collection[str] = ()) -> Problem:
        """Where both "k" and "k[female]" are fixed, "k" is the value for the other groups."""
        held = dict(fixed)
        for name in separate:
            own = [f"{name}[{group}]" for group in self.groups]
            if name in held and any(each in held for each in own):
                held = dict.fromkeys(own, held.pop(name)) | held
        return Problem(model, self.rows, held, self.groups, self.group_of_row, separate)

    def pooled(self) -> "Sample":
        return replace(self, groups=(), group_of_row=None)

    def of_groups(self, kept: Sequence[int], cautions: Sequence[str]) -> "Sample":
        assert self.group_of_row is not None
        rows = np.isin(self.group_of_row, kept)
        places = np.searchsorted(kept, self.group_of_row[rows])
        return Sample(taken(self.rows, rows), [self.groups[each] for each in kept], places, [*self.cautions, *cautions])


def crossed(by: Sequence[DataColumn]) -> DataColumn | None:
    """One column with a group for each combination, as "North / female"."""
    if len(by) < 2:
        return next(iter(by), None)
    everywhere = np.ones(len(by[0].values), dtype=bool)
    (first, outer), (second, inner) = (group_names(column, everywhere, MOST_CURVES) for column in by)
    values = np.where((outer < 0) | (inner < 0), np.nan, outer * len(second) + inner)
    return DataColumn(f"{by[0].name} or {by[1].name}", values, categories=[f"{a} / {b}" for a in first for b in second])


def sample_of(x: DataColumn, y: DataColumn, by: DataColumn | None, sieve: Sieve, **more: Any) -> Sample:
    """The rows that the sieve has kept, less those with no group. `more` are further arrays by row."""
    if by is not None:
        sieve.drop(np.isnan(by.values), f"with no {by.name}")
    kept = sieve.kept
    rows = taken({"x": x.values, "y": y.values, "number": sieve.numbers, **more}, kept)
    if by is None:
        return Sample(rows, cautions=sieve.cautions)
    names, places = group_names(by, kept, MOST_CURVES)
    return Sample(rows, names, places[kept], sieve.cautions)

"""Columns put side by side: by their times where they have them, and otherwise row by row."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from whitsim.analysis.core.centring import is_constant
from whitsim.analysis.core.data import DataColumn, Step
from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError
from whitsim.model.calendar import iso_month
from whitsim.presentation.formatting import format_estimate
from whitsim.presentation.plots import Axis
from whitsim.presentation.wording import counted, listed

MOST_STEPS = 1_000_000


@dataclass(frozen=True, eq=False)
class Sample:
    columns: Sequence[DataColumn]
    values: Floats
    """[column, row]"""
    step: Step | None
    times: Ints
    """With no step, row numbers from 1."""
    places: Ints
    """Rows are neighbours where these differ by 1: the times, unless one comes twice, and then the row numbers."""
    left_out: int = 0
    cautions: Sequence[str] = ()

    def __len__(self) -> int:
        return len(self.times)

    @property
    def noun(self) -> str:
        return self.step if self.step and self.places is self.times else "row"

    @property
    def axis(self) -> Axis:
        return Axis("Year", "year") if self.step else Axis("Row")

    @property
    def positions(self) -> Floats:
        """Along `axis`."""
        return self.times / (12 if self.step == "month" else 1)

    @property
    def labels(self) -> list[str]:
        return list(map(iso_month if self.step == "month" else str, self.times.tolist()))

    @property
    def label_heading(self) -> str:
        return (self.step or "row").title()

    def is_years(self, position: int) -> bool:
        """Whether a column is the very years that date the rows."""
        return self.step is not None and np.array_equal(self.values[position], self.positions)

    def axis_of(self, position: int) -> Axis:
        return Axis(self.columns[position].heading, "year" if self.is_years(position) else "number")

    def only(self, rows: Flags | Ints | slice) -> "Sample":
        times = self.times[rows]
        places = times if self.places is self.times else self.places[rows]
        return replace(self, values=self.values[:, rows], times=times, places=places)

    def at(self, times: Ints) -> "Sample":
        """The same columns at other times, with no values yet."""
        return replace(self, values=np.full((len(self.columns), len(times)), np.nan), times=times, places=times)

    def need(self, least: int, purpose: str) -> None:
        if (count := int((~np.isnan(self.values).any(axis=0)).sum())) < least:
            names = listed([column.name for column in self.columns], most=6)
            have = f"has {counted(count, 'value')}"
            if len(self.columns) > 1:
                have = f"have values together in {counted(count, self.noun)}"
            raise InputError(f"too few points: {names} {have}, and {purpose} needs at least {least}")

    def need_most(self, purpose: str) -> None:
        if np.isnan(self.values[0]).mean() > 0.5:
            raise InputError(
                f"over half the {self.noun}s of {self.columns[0].name} are missing, which is too many for {purpose}; "
                "if the values come at a longer, even step, remove the times to take the rows in order"
            )

    def need_variation(self, consequence: str, *positions: int) -> None:
        for position in positions or range(len(self.columns)):
            values = self.values[position][~np.isnan(self.values[position])]
            if is_constant(values):
                raise InputError(
                    f"{self.columns[position].name} is constant at {format_estimate(values[0])}, so {consequence}"
                )

    def need_positive(self, position: int, consequence: str) -> None:
        if (wrong := self.values[position] <= 0).any():
            first = self.only(np.flatnonzero(wrong)[:1]).labels[0]
            if not self.step:
                first = self.columns[position].row_in_words(int(first) - 1)
            raise InputError(
                f"{self.columns[position].name} has {counted(int(wrong.sum()), 'value')} of zero or less "
                f"(the first in {first}), {consequence}"
            )


def need_one_step(columns: Sequence[DataColumn]) -> None:
    by_step = {column.step: column.name for column in columns if column.step}
    if len(by_step) > 1:
        raise InputError(
            f"the time steps differ: {by_step['year']} is yearly and {by_step['month']} is monthly; "
            "choose both by year or both by month"
        )


def need_times(columns: Sequence[DataColumn]) -> None:
    """Row order must not stand in for times that the user gave, but that could not be read."""
    if problem := next((column.time_problem for column in columns if column.time_problem), None):
        raise InputError(problem)


def aligned(columns: Sequence[DataColumn]) -> Sample:
    """Every time that any column has, in order, with NaN where another lacks it."""
    need_one_step(columns)
    timed = [(column, column.times) for column in columns if column.step and column.times is not None]
    if not all(np.array_equal(times, timed[0][1]) for _, times in timed[1:]):
        return _merged(columns, timed)
    if other := next((column for column in columns if len(column.values) != len(columns[0].values)), None):
        raise InputError(
            f"{columns[0].name} has {counted(len(columns[0].values), 'row')} and {other.name} has "
            f"{len(other.values):,}; to match them, give both the same rows, or a year or month column"
        )
    values = np.array([column.values for column in columns], dtype=float)
    rows = np.arange(1, values.shape[1] + 1)
    if not timed:
        return Sample(columns, values, None, rows, rows)
    (dated, times), cautions = timed[0], []
    if undated := [column.name for column in columns if not column.step]:
        cautions = [f"{listed(undated)}, having no times, is matched with {dated.name} row by row."]
    if _repeated(times) is not None:
        return Sample(columns, values, dated.step, times, rows, cautions=cautions)
    return Sample(columns, values, dated.step, times, times, cautions=cautions).only(np.argsort(times))


def _merged(columns: Sequence[DataColumn], timed: Sequence[tuple[DataColumn, Ints]]) -> Sample:
    if undated := next((column for column in columns if not column.step), None):
        raise InputError(f"{undated.name} has no times by which to match it with the others; give it a year or month")
    every = np.unique(np.concatenate([times for _, times in timed]))
    values = np.full((len(columns), len(every)), np.nan)
    for row, (column, times) in zip(values, timed, strict=True):
        _refuse_repeats(column, times)
        row[np.searchsorted(every, times)] = column.values
    return Sample(columns, values, columns[0].step, every, every)


def _repeated(times: Ints) -> int | None:
    ordered = np.sort(times)
    repeats = ordered[1:][ordered[1:] == ordered[:-1]]
    return int(repeats[0]) if len(repeats) else None


def _refuse_repeats(column: DataColumn, times: Ints) -> None:
    if (time := _repeated(times)) is not None:
        raise InputError(
            f"{column.name} has more than one row for {iso_month(time) if column.step == 'month' else time}, and a "
            f"series has one for each {column.step}; add the rows up, or remove the times to take the rows in order"
        )


def complete(columns: Sequence[DataColumn]) -> Sample:
    """The rows in which every column has a value. The others are counted in a caution."""
    sample = aligned(columns)
    missing = np.isnan(sample.values)
    kept = missing.sum(axis=0) == 0
    if kept.all():
        return sample
    left_out = len(sample) - int(kept.sum())
    names = listed([column.name for column, gaps in zip(columns, missing, strict=True) if gaps.any()], 6, "or")
    caution = f"Left out: {left_out:,} of {counted(len(sample), sample.noun)}, where {names} is missing."
    return replace(sample.only(kept), left_out=left_out, cautions=[*sample.cautions, caution])


def evenly(columns: Sequence[DataColumn], least: int, purpose: str) -> Sample:
    """Every step from the first complete one to the last, with NaN in the gaps, so that lags stay true."""
    need_times(columns)
    for column in columns:
        if column.step and column.times is not None:
            _refuse_repeats(column, column.times)
    sample = complete(columns)
    sample.need(least, purpose)
    first, last = int(sample.times[0]), int(sample.times[-1])
    if last - first >= MOST_STEPS:
        raise InputError(f"the times run from {sample.labels[0]} to {sample.labels[-1]}, which is too long a span")
    even = sample.at(np.arange(first, last + 1))
    even.values[:, sample.times - first] = sample.values
    cautions = list(sample.cautions)
    if gaps := len(even) - len(sample):
        cautions.append(f"Gaps are kept, not closed up: no value for {gaps:,} of {counted(len(even), even.noun)}.")
    if not sample.step:
        cautions.append("There is no year or month column, so the rows are taken as evenly spaced and in time order.")
    return replace(even, cautions=cautions)

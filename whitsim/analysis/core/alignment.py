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

_MOST_STEPS = 1_000_000


@dataclass(frozen=True, eq=False)
class AlignedData:
    """Columns whose rows match, with the checks that an analysis can ask of them."""

    columns: Sequence[DataColumn]
    values: Floats
    """[column, row]"""
    step: Step | None
    times: Ints
    """Each row's year or month. With no step, these are row numbers from 1."""
    row_numbers: Ints | None = None
    """The rows' numbers, which stand in for their order in time if some time comes twice."""
    left_out: int = 0
    cautions: Sequence[str] = ()

    def __len__(self) -> int:
        return len(self.times)

    @property
    def is_time_series(self) -> bool:
        """Whether each row has a time of its own."""
        return self.step is not None and self.row_numbers is None

    @property
    def step_name(self) -> str:
        """What a sentence calls one row: a year, a month or a row."""
        return self.step if self.step and self.is_time_series else "row"

    @property
    def sequence(self) -> Ints:
        """Numbers that rise by 1 from a row to its neighbour, and by more across a gap."""
        return self.times if self.row_numbers is None else self.row_numbers

    @property
    def usual_spacing(self) -> float:
        """The median distance between rows, since a survey made every second year has neighbours too."""
        return float(np.median(np.diff(self.sequence)))

    @property
    def time_axis(self) -> Axis:
        return Axis("Year", "year") if self.step else Axis("Row")

    @property
    def positions(self) -> Floats:
        """Where each row lies along `time_axis`."""
        return self.times / (12 if self.step == "month" else 1)

    @property
    def labels(self) -> list[str]:
        return list(map(iso_month if self.step == "month" else str, self.times.tolist()))

    @property
    def label_heading(self) -> str:
        return (self.step or "row").title()

    def is_years(self, index: int) -> bool:
        """Whether a column holds the very years that date the rows."""
        return self.step is not None and np.array_equal(self.values[index], self.positions)

    def axis_of(self, index: int) -> Axis:
        return Axis(self.columns[index].heading, "year" if self.is_years(index) else "number")

    def subset(self, rows: Flags | Ints | slice) -> "AlignedData":
        row_numbers = None if self.row_numbers is None else self.row_numbers[rows]
        return replace(self, values=self.values[:, rows], times=self.times[rows], row_numbers=row_numbers)

    def blank_at(self, times: Ints) -> "AlignedData":
        """Return the same columns at other times, with no values yet."""
        return replace(self, values=np.full((len(self.columns), len(times)), np.nan), times=times, row_numbers=None)

    def require_rows(self, least: int, purpose: str) -> None:
        """Refuse data with too few complete rows."""
        count = int((~np.isnan(self.values).any(axis=0)).sum())
        if count < least:
            names = listed([column.name for column in self.columns], most=6)
            have = f"has {counted(count, 'value')}"
            if len(self.columns) > 1:
                have = f"have values together in {counted(count, self.step_name)}"
            raise InputError(f"too few points: {names} {have}, and {purpose} needs at least {least}")

    def require_mostly_present(self, purpose: str) -> None:
        if np.isnan(self.values[0]).mean() > 0.5:
            raise InputError(
                f"over half the {self.step_name}s of {self.columns[0].name} are missing, which is too many for "
                f"{purpose}; if the values come at a longer, even step, remove the times to take the rows in order"
            )

    def require_variation(self, consequence: str, *indices: int) -> None:
        """Refuse a constant among these columns, or among all if none is given."""
        for index in indices or range(len(self.columns)):
            values = self.values[index][~np.isnan(self.values[index])]
            if is_constant(values):
                raise InputError(
                    f"{self.columns[index].name} is constant at {format_estimate(values[0])}, so {consequence}"
                )

    def require_positive(self, index: int, consequence: str) -> None:
        wrong = np.flatnonzero(self.values[index] <= 0)
        if len(wrong):
            column, first = self.columns[index], self.subset(wrong[:1])
            where = first.labels[0] if self.step else column.row_in_words(int(first.times[0]) - 1)
            raise InputError(
                f"{column.name} has {counted(len(wrong), 'value')} of zero or less "
                f"(the first in {where}), {consequence}"
            )


def require_same_step(columns: Sequence[DataColumn]) -> None:
    by_step = {column.step: column.name for column in columns if column.step}
    if len(by_step) > 1:
        raise InputError(
            f"the time steps differ: {by_step['year']} is yearly and {by_step['month']} is monthly; "
            "choose both by year or both by month"
        )


def require_readable_times(columns: Sequence[DataColumn]) -> None:
    """The order of the rows must not stand in for times that the user gave but that could not be read."""
    for column in columns:
        if column.time_problem:
            raise InputError(column.time_problem)


def align(columns: Sequence[DataColumn]) -> AlignedData:
    """Give a row to every time that any column has, in order, with NaN where another column lacks it."""
    require_same_step(columns)
    timed = [(column, column.times) for column in columns if column.step and column.times is not None]
    if not all(np.array_equal(times, timed[0][1]) for _, times in timed[1:]):
        return _merge_by_time(columns, timed)
    for other in columns[1:]:
        if len(other.values) != len(columns[0].values):
            raise InputError(
                f"{columns[0].name} has {counted(len(columns[0].values), 'row')} and {other.name} has "
                f"{len(other.values):,}; to match them, give both the same rows, or a year or month column"
            )
    values = np.array([column.values for column in columns], dtype=float)
    row_numbers = np.arange(1, values.shape[1] + 1)
    if not timed:
        return AlignedData(columns, values, None, row_numbers)
    dated, times = timed[0]
    cautions = []
    if undated := [column.name for column in columns if not column.step]:
        cautions.append(f"{listed(undated)}, having no times, is matched with {dated.name} row by row.")
    if _first_repeat(times) is not None:
        return AlignedData(columns, values, dated.step, times, row_numbers, cautions=cautions)
    return AlignedData(columns, values, dated.step, times, cautions=cautions).subset(np.argsort(times))


def _merge_by_time(columns: Sequence[DataColumn], timed: Sequence[tuple[DataColumn, Ints]]) -> AlignedData:
    if undated := next((column for column in columns if not column.step), None):
        raise InputError(f"{undated.name} has no times by which to match it with the others; give it a year or month")
    all_times = np.unique(np.concatenate([times for _, times in timed]))
    values = np.full((len(columns), len(all_times)), np.nan)
    for row, (column, times) in zip(values, timed, strict=True):
        _refuse_repeats(column, times)
        row[np.searchsorted(all_times, times)] = column.values
    return AlignedData(columns, values, columns[0].step, all_times)


def _first_repeat(times: Ints) -> int | None:
    ordered = np.sort(times)
    repeats = ordered[1:][ordered[1:] == ordered[:-1]]
    return int(repeats[0]) if len(repeats) else None


def _refuse_repeats(column: DataColumn, times: Ints) -> None:
    if (time := _first_repeat(times)) is not None:
        raise InputError(
            f"{column.name} has more than one row for {iso_month(time) if column.step == 'month' else time}, and a "
            f"series has one for each {column.step}; add the rows up, or remove the times to take the rows in order"
        )


def complete_cases(columns: Sequence[DataColumn]) -> AlignedData:
    """Keep the rows in which every column has a value, and count the others in a caution."""
    data = align(columns)
    missing = np.isnan(data.values)
    kept = missing.sum(axis=0) == 0
    if kept.all():
        return data
    left_out = len(data) - int(kept.sum())
    names = listed([column.name for column, gaps in zip(columns, missing, strict=True) if gaps.any()], 6, "or")
    caution = f"Left out: {left_out:,} of {counted(len(data), data.step_name)}, where {names} is missing."
    return replace(data.subset(kept), left_out=left_out, cautions=[*data.cautions, caution])


def regular_series(columns: Sequence[DataColumn], least: int, purpose: str) -> AlignedData:
    """Give a row to every step from the first complete one to the last, with NaN in gaps, so that lags stay true."""
    require_readable_times(columns)
    for column in columns:
        if column.step and column.times is not None:
            _refuse_repeats(column, column.times)
    data = complete_cases(columns)
    data.require_rows(least, purpose)
    first, last = int(data.times[0]), int(data.times[-1])
    if last - first >= _MOST_STEPS:
        raise InputError(f"the times run from {data.labels[0]} to {data.labels[-1]}, which is too long a span")
    series = data.blank_at(np.arange(first, last + 1))
    series.values[:, data.times - first] = data.values
    cautions = list(data.cautions)
    if gaps := len(series) - len(data):
        span = counted(len(series), series.step_name)
        cautions.append(f"Gaps are kept, not closed up: no value for {gaps:,} of {span}.")
    if not data.step:
        cautions.append("There is no year or month column, so the rows are taken as evenly spaced and in time order.")
    return replace(series, cautions=cautions)

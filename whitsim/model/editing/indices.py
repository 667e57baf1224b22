"""Edits of the indices of abundance."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.model.calendar import iso_month, parse_month
from whitsim.model.editing.rows import differing, made, optional, refuse_years
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import IndexRow, Inputs
from whitsim.model.names import folded
from whitsim.model.variables import Period

_LARGEST_SE = 3


@dataclass(frozen=True, eq=False)
class IndexKey:
    """What the rows of one index share. Two are equal if the assessment would take them as one."""

    name: str | None = None
    fleet: str | None = None
    cell: int | str | None = None
    region: str | None = None
    of: str | None = None

    @classmethod
    def of_row(cls, row: IndexRow) -> "IndexKey":
        return cls(row.name, row.fleet, row.cell, row.region, row.of)

    def _folded(self) -> tuple[str, ...]:
        return tuple(map(folded, (self.name, self.fleet, self.cell, self.region, self.of or "biomass")))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IndexKey) and self._folded() == other._folded()

    def __hash__(self) -> int:
        return hash(self._folded())

    def in_words(self) -> str:
        place = f"cell {self.cell}" if self.cell is not None else self.region
        details = [self.fleet != self.name and self.fleet, place, self.of != "biomass" and self.of]
        said = ", ".join(each.replace("_", " ") for each in details if each)
        return (self.name or "Index") + (f" ({said})" if said else "")


class Indices:
    """The indices as a table. A row that is dated outside the run is not in it, and is left as it is."""

    def __init__(self, fishery: Fishery) -> None:
        self._inputs, self._calendar = fishery.inputs, fishery.calendar
        self.series = list(dict.fromkeys(map(IndexKey.of_row, fishery.inputs.index)))

    def _dates(self, by: Period) -> Sequence[int | str]:
        return self._calendar.fishing_years if by == "year" else list(map(iso_month, self._calendar.months.tolist()))

    def values(self, by: Period, series: Sequence[IndexKey]) -> Floats:
        """Return each value and its standard error, with NaN where there is none [year or step, series, 2]."""
        dates, columns = ({each: at for at, each in enumerate(keys)} for keys in (self._dates(by), series))
        values = np.full((len(dates), len(series), 2), np.nan)
        for row in self._inputs.index:
            if (date := row.year or row.month) in dates and (key := IndexKey.of_row(row)) in columns:
                values[dates[date], columns[key]] = row.value, np.nan if row.se is None else row.se
        return values

    def by_year(self, key: IndexKey) -> Floats:
        """Return the mean of an index's values in each fishing year, or NaN."""
        yearly, monthly = (self.values(by, [key])[:, 0, 0] for by in ("year", "month"))
        totals = np.nan_to_num(yearly) + self._calendar.sum_by_year(np.nan_to_num(monthly))
        counts = ~np.isnan(yearly) + self._calendar.sum_by_year(1.0 * ~np.isnan(monthly))
        return np.asarray(totals / np.where(counts, counts, np.nan))

    def last_month(self, key: IndexKey) -> int | None:
        """Return the month of an index's latest value, or None if it is given by year."""
        months = [row.month for row in self._inputs.index if IndexKey.of_row(row) == key]
        return parse_month(max(months)) if all(months) else None

    def with_values(self, by: Period, series: Sequence[IndexKey], values: Floats) -> Inputs:
        """A value of NaN removes its row."""
        before, dates = self.values(by, series), self._dates(by)
        edits: dict[tuple[IndexKey, int | str], IndexRow | None] = {}
        for column, key in enumerate(series):
            is_edited = differing(before[:, column], values[:, column]).any(axis=1)
            refuse_years(values[is_edited, column, 0], key.in_words())
            for at in np.flatnonzero(is_edited).tolist():
                (value, se), place = values[at, column], f"{key.in_words()}, {dates[at]}"
                if np.isnan(value) and np.isnan(before[at, column, 0]):
                    raise InputError("a standard error needs a value beside it", place)
                edits[key, dates[at]] = None if np.isnan(value) else index_row(key, dates[at], value, se)
        rows = [edits.pop((IndexKey.of_row(row), row.year or row.month), row) for row in self._inputs.index]
        return replace(self._inputs, index=tuple(row for row in (*rows, *edits.values()) if row is not None))

    def without(self, series: Sequence[IndexKey]) -> Inputs:
        kept = (row for row in self._inputs.index if IndexKey.of_row(row) not in series)
        return replace(self._inputs, index=tuple(kept))


def index_row(key: IndexKey, date: int | str, value: float, se: float) -> IndexRow:
    """Make the row of a fishing year, or of a month. A standard error of NaN is left out."""
    place = f"{key.in_words()}, {date}"
    if se > _LARGEST_SE:
        raise InputError(f"the standard error is of the log, and so about the CV: 0.2 for 20%, not {se:g}", place)
    when = {"month" if isinstance(date, str) else "year": date}
    return made(IndexRow, place, **when, **vars(key), value=float(value), se=optional(se))

"""Known catches as a table of years or months by series, where a series is the rows for one place and its fleets."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.model.building.known_catches import build_known_catches, removal_in_words
from whitsim.model.calendar import iso_month, parse_month
from whitsim.model.editing.rows import differing, made, merged
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import Inputs, RemovalRow, TableError
from whitsim.model.variables import Period


@dataclass(frozen=True)
class CatchSeries:
    """None is all."""

    cell: int | str | None = None
    region: str | None = None
    fleet: str | None = None
    sector: str | None = None

    def in_words(self, between: str = ", ") -> str:
        whose = " ".join(filter(None, [self.sector, self.fleet])).replace("_", " ") or "All fleets"
        return whose + between + (f"cell {self.cell}" if self.cell is not None else self.region or "all cells")


class Removals:
    def __init__(self, fishery: Fishery) -> None:
        self._fishery, self._calendar = fishery, fishery.calendar
        self._keys = {row: self._key(row) for row in fishery.inputs.removals}
        self.series = list(dict.fromkeys(series for series, _, _ in self._keys.values()))

    def _key(self, row: RemovalRow) -> tuple[CatchSeries, Period, int]:
        """Its series, and the position of its year or month."""
        cells, fleets = self._fishery.cells, self._fishery.fleets
        series = CatchSeries(
            None if row.cell is None else cells.ids.spelling(row.cell),
            row.region and cells.regions.spelling(row.region),
            row.fleet and fleets.names.spelling(fleets.meant_by(row.fleet)),
            row.sector and fleets.sectors.spelling(row.sector),
        )
        if row.year is None:
            return series, "month", parse_month(row.month) - self._calendar.start
        return series, "year", self._calendar.fishing_years.index(row.year)

    def tonnes(self, by: Period, series: Sequence[CatchSeries]) -> Floats:
        """Of the rows that are by this period, and NaN where there is none [year or step, series]."""
        periods = len(self._calendar.fishing_years) if by == "year" else self._calendar.steps
        values, columns = np.full((periods, len(series)), np.nan), {each: at for at, each in enumerate(series)}
        for row, (own, period, at) in self._keys.items():
            if period == by and own in columns:
                values[at, columns[own]] = row.catch_t
        return values

    def with_tonnes(self, by: Period, series: Sequence[CatchSeries], tonnes: Floats) -> Inputs:
        """NaN removes a row."""
        fishery, calendar = self._fishery, self._calendar
        edits: dict[tuple[CatchSeries, Period, int], RemovalRow | None] = {}
        for at, column in np.argwhere(differing(self.tonnes(by, series), tonnes)).tolist():
            own, catch = series[column], float(tonnes[at, column])
            date = calendar.fishing_years[at] if by == "year" else iso_month(calendar.start + at)
            values = {by: date, "catch_t": catch, **vars(own)}
            edits[own, by, at] = None if np.isnan(catch) else made(RemovalRow, f"{own.in_words()}, {date}", **values)
        inputs = replace(fishery.inputs, removals=merged(fishery.inputs.removals, self._keys.__getitem__, edits))
        try:
            build_known_catches(replace(fishery, inputs=inputs))
        except TableError as error:
            raise InputError(error.cause, removal_in_words(inputs.removals[error.index or 0], fishery)) from None
        return inputs

    def without(self, series: Sequence[CatchSeries]) -> Inputs:
        kept = (row for row, (own, _, _) in self._keys.items() if own not in series)
        return replace(self._fishery.inputs, removals=tuple(kept))


def known_and_landed(fishery: Fishery) -> Floats:
    """In tonnes [known and landed, fishing year], and NaN in a year with no known catch."""
    calendar = fishery.calendar
    totals = np.full((2, len(calendar.fishing_years)), np.nan)
    if known := fishery.known_catches:
        steps = [
            calendar.steps_in(row.year)[0] if row.year else parse_month(row.month) - calendar.start
            for row in known.rows
        ]
        years = np.array(steps) // 12
        totals[:, years] = 0
        np.add.at(totals.T, years, np.column_stack([known.catch_t, known.landed_t]))
    return totals

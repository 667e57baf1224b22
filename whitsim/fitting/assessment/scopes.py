"""The months, cells and fleet that a row of an index or of a sample is about."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError
from whitsim.model.calendar import iso_month
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import AgeSampleRow, IndexRow, LengthSampleRow, TableError
from whitsim.model.names import steps_of


@dataclass(frozen=True)
class RowScope:
    steps: range
    cells: tuple[int, ...]
    fleet: int | None
    place: str
    """As " in cell 3" or " in North", and empty for the whole fishery."""

    @classmethod
    def of(cls, row: IndexRow | AgeSampleRow | LengthSampleRow, fishery: Fishery, table: str, index: int) -> "RowScope":
        """Find the scope of a row of a table, or raise a `TableError` at that row."""
        cells, fleets, region = fishery.cells, fishery.fleets, row.region if isinstance(row, IndexRow) else None
        has_cell = row.cell not in (None, "")
        try:
            chosen = cells.chosen([row.cell] if has_cell else None, [region] if region else None)
            fleet = fleets.names.position(fleets.meant_by(row.fleet), "fleet") if row.fleet else None
        except InputError as error:
            raise TableError(error.cause, table, index) from None
        place = f" in {cells.regions.spelling(region)}" if region else ""
        place = f" in cell {cells.ids.spelling(row.cell)}" if has_cell else place
        steps = steps_of(row.month, row.year, fishery.calendar, table, index)
        return cls(steps, tuple(np.flatnonzero(chosen).tolist()), fleet, place)


@dataclass(frozen=True, eq=False)
class ObservedScope:
    """The months of each observation of a series, and the cells that they share."""

    periods: Sequence[range]
    cells: tuple[int, ...]

    @property
    def places(self) -> tuple[Ints, Ints]:
        """The step and cell of every month and cell of each observation in turn."""
        steps = np.concatenate([np.array(each) for each in self.periods])
        return steps.repeat(len(self.cells)), np.tile(self.cells, len(steps))

    @property
    def years(self) -> Ints:
        """The fishing year of each observation, counted from 0."""
        return np.array([each.start // 12 for each in self.periods])

    def mean_over_months(self, by_place: Floats) -> Floats:
        """Sum values [place, ...] over cells, and average them over months [observation, ...]."""
        months = np.array([len(each) for each in self.periods])
        sums = np.add.reduceat(by_place, (months.cumsum() - months) * len(self.cells), axis=0)
        return np.asarray(sums / months.reshape(-1, *[1] * (sums.ndim - 1)))

    def times(self, fishery: Fishery) -> Floats:
        """Place each observation on an axis of years, on which a fishing year stands at the year that names it."""
        return np.asarray(fishery.calendar.fishing_years.start + np.array([each.start / 12 for each in self.periods]))

    def dates_in_words(self, fishery: Fishery) -> list[str]:
        return [date_in_words(each, fishery) for each in self.periods]


def date_in_words(period: range, fishery: Fishery) -> str:
    calendar = fishery.calendar
    if len(period) == 1:
        return iso_month(calendar.start + period.start)
    return calendar.year_in_words(calendar.fishing_years[period.start // 12])


def months_to_count(fishery: Fishery, scopes: Iterable[ObservedScope]) -> Flags:
    """Mark the months and cells that a run must have `counted`, to predict these series [step, cell]."""
    counted = np.zeros(fishery.size_limits.shape, dtype=bool)
    for scope in scopes:
        counted[scope.places] = True
    return counted

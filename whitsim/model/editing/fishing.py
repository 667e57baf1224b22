"""Edits of the fishing: each fleet's figures and catchability, recorded effort, and known catches."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError
from whitsim.model.building.fishing import build_known_catches, removal_in_words
from whitsim.model.calendar import iso_month, parse_month
from whitsim.model.editing.rows import changed, check_amount, differing, made, merged, optional, reverted, shared_out
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import CatchabilityRow, EffortRow, FleetRow, Inputs, RemovalRow, TableError
from whitsim.model.names import steps_and_cells
from whitsim.model.variables import Period
from whitsim.presentation.formatting import round_significant

FIGURES = ("catchability", "price", "release_mortality", "smallest_mm", "creep")


class FleetTable:
    """The fishery's fleets in its own order: those listed, then the gears whose effort without a target is a blend."""

    def __init__(self, fishery: Fishery) -> None:
        self.fishery, listed = fishery, fishery.inputs.fleets
        self.effort: Floats = fishery.recorded.effort.sum(axis=1)
        """[recorded step, fleet]"""
        self.blended = range(len(listed), len(fishery.fleets))
        self.rows = [*listed, *map(self._blend, self.blended)]
        self.figures: Floats = np.array([[getattr(row, name) for name in FIGURES] for row in self.rows], dtype=float)
        """NaN where there is none [fleet, figure]."""
        self._listed = {self._key(row): row for row in fishery.inputs.catchability}
        self.factors = np.ones_like(fishery.fleets.catchability)
        """[cell, fleet]"""
        for fleet in self.blended:
            if own := self.rows[fleet].catchability:
                self.factors[:, fleet] = list(map(round_significant, fishery.fleets.catchability[:, fleet] / own))
        self.sigmas = np.full_like(self.factors, np.nan)
        for place, row in self._listed.items():
            self.factors[place], self.sigmas[place] = row.factor, np.nan if row.sigma is None else row.sigma

    def _key(self, row: CatchabilityRow) -> tuple[int, int]:
        fleets = self.fishery.fleets
        return self.fishery.cells.ids.position(row.cell), fleets.names.position(fleets.meant_by(row.fleet))

    def _blend(self, fleet: int) -> FleetRow:
        gears, listed = self.fishery.fleets.gears.of_row, self.fishery.inputs.fleets
        members = [index for index in range(len(listed)) if gears[index] == gears[fleet]]
        weights = self.fishery.listed_effort.sum(axis=(0, 1))[members] if len(members) > 1 else None
        mean = np.average([listed[member].catchability for member in members], weights=weights)
        model, others = listed[members[0]], {name: getattr(self.fishery.fleets, name)[fleet] for name in FIGURES[1:]}
        given = {name: optional(round_significant(value)) for name, value in others.items() if value or name == "price"}
        row = FleetRow(fleet=model.gear, sector=model.sector, gear=model.gear, catchability=round_significant(mean))
        return row.model_copy(update=given)

    @property
    def catchability(self) -> Floats:
        """Return the catchability [cell, fleet]."""
        return self.factors * self.figures[:, 0]

    def with_figures(self, figures: Floats) -> Inputs:
        """Set the fleets' figures. Setting a blend's lists every blend, since one alone would reorder the fleets."""
        rows, inputs = list(self.rows), self.fishery.inputs
        edits = np.argwhere(differing(self.figures, figures)).tolist()
        for fleet, figure in edits:
            rows[fleet] = changed(rows[fleet], rows[fleet].fleet, **{FIGURES[figure]: optional(figures[fleet, figure])})
        if not any(fleet in self.blended for fleet, _ in edits):
            return replace(inputs, fleets=tuple(rows[: self.blended.start]))
        inherited = [(cell, fleet) for fleet in self.blended for cell in range(len(self.factors))]
        kept = {place: self._row(place, self.factors, self.sigmas) for place in inherited if self.factors[place] != 1}
        return replace(inputs, fleets=tuple(rows), catchability=merged(inputs.catchability, self._key, kept))

    def with_factors(self, factors: Floats, defaults: "FleetTable") -> Inputs:
        """NaN puts a factor back to its default."""
        edits = {}
        wanted = np.where(np.isnan(factors), defaults.factors, factors)
        for cell, fleet in np.argwhere(differing(self.factors, factors)).tolist():
            place = cell, fleet
            implied = np.isnan(factors[place]) if fleet in self.blended else wanted[place] == 1
            needless = implied and np.isnan(self.sigmas[place]) and place not in defaults._listed
            edits[place] = None if needless else self._row(place, wanted, self.sigmas)
        return self._with(edits)

    def with_catchability(self, catchability: Floats, defaults: "FleetTable") -> Inputs:
        """Set the catchability by changing the cells' factors."""
        factors = self.factors.copy()
        for cell, fleet in np.argwhere(differing(self.catchability, catchability)).tolist():
            if not (own := self.rows[fleet].catchability):
                raise InputError("its catchability is 0 in every cell; set that first", self.rows[fleet].fleet)
            factors[cell, fleet] = round_significant(catchability[cell, fleet] / own)
        return self.with_factors(factors, defaults)

    def with_sigmas(self, sigmas: Floats, defaults: "FleetTable") -> Inputs:
        edits = {}
        for cell, fleet in np.argwhere(differing(self.sigmas, sigmas)).tolist():
            place = cell, fleet
            implied = self.factors[place] == (defaults.factors[place] if fleet in self.blended else 1)
            needless = implied and np.isnan(sigmas[place]) and place not in defaults._listed
            edits[place] = None if needless else self._row(place, self.factors, sigmas)
        return self._with(edits)

    def _row(self, place: tuple[int, int], factors: Floats, sigmas: Floats) -> CatchabilityRow:
        cells, fleet = self.fishery.cells, self.rows[place[1]].fleet
        row = self._listed.get(place) or CatchabilityRow(cell=cells.ids.names[place[0]], fleet=fleet, factor=1)
        name = f"{cells.in_words(place[0])}, {fleet}"
        return changed(row, name, factor=float(factors[place]), sigma=optional(sigmas[place]))

    def _with(self, edits: dict[tuple[int, int], CatchabilityRow | None]) -> Inputs:
        inputs = self.fishery.inputs
        return replace(inputs, catchability=merged(inputs.catchability, self._key, edits))


class RecordedEffort:
    """The effort as it is listed, whatever the known catches. `values` is [recorded step, cell, fleet]."""

    def __init__(self, fishery: Fishery) -> None:
        self.fishery, self.calendar = fishery, fishery.recorded.calendar
        rows, fleets = fishery.inputs.effort, fishery.fleets
        names = [row.fleet for row in rows]
        columns = {name: fleets.names.position(fleets.meant_by(name)) for name in set(names)}
        self.values = np.zeros((self.calendar.steps, len(fishery.cells), len(fleets)))
        steps, cells = steps_and_cells(rows, self.calendar, fishery.cells.ids, "effort")
        places = steps, cells, np.array([columns[name] for name in names], dtype=np.int64)
        self._entries: Ints = np.ravel_multi_index(places, self.values.shape)
        self.values.flat[self._entries] = [row.effort for row in rows]

    def set_total(
        self, values: Floats, defaults: Floats, steps: range, cells: Flags, fleets: Flags, total: float
    ) -> None:
        """Share a total in `values` as it is shared now, or else as by default, or as in the rest of the year."""
        check_amount(total)
        block = np.ix_(np.array(steps), cells, fleets)
        year = self.calendar.steps_in(self.calendar.fishing_years[steps.start // 12])
        in_year = values[np.ix_(np.array(year), cells, fleets)].sum(axis=0)
        evenly = np.ones_like(values[block])
        shares = shared_out(total, [values[block], defaults[block], evenly * in_year, evenly * (in_year.size == 1)])
        if shares is None:
            raise InputError("there is no effort that year to show how to share this; choose one cell and one fleet")
        values[block] = shares

    def scaled(self, steps: Flags, cells: Flags, fleets: Flags, factor: float) -> Floats:
        check_amount(factor, "the factor")
        values, block = self.values.copy(), np.ix_(steps, cells, fleets)
        if not values[block].any():
            raise InputError("there is no effort to multiply in these months, cells and fleets")
        values[block] *= factor
        return values

    def written(self, values: Floats, defaults: "RecordedEffort") -> Inputs:
        """A row that falls to 0 is kept: a gear with no rows would no longer be one of the fleets."""
        fishery = self.fishery
        check_amount(values.max(), "effort")
        if np.allclose(values, defaults.values, rtol=1e-12, atol=0):
            return reverted(fishery.inputs, defaults.fishery.inputs, ["effort"])
        rows, edited = list(fishery.inputs.effort), values != self.values
        listed = np.flatnonzero(edited.flat[self._entries])
        for index, effort in zip(listed.tolist(), values.flat[self._entries[listed]].tolist(), strict=True):
            row = rows[index]
            rows[index] = EffortRow(month=row.month, cell=row.cell, fleet=row.fleet, effort=round_significant(effort))
        edited.flat[self._entries] = False
        for step, cell, fleet in np.argwhere(edited).tolist():
            month, name = iso_month(self.calendar.start + step), fishery.fleets.names.names[fleet]
            effort = round_significant(values[step, cell, fleet])
            rows.append(EffortRow(month=month, cell=fishery.cells.ids.names[cell], fleet=name, effort=effort))
        return replace(fishery.inputs, effort=tuple(rows))


@dataclass(frozen=True)
class CatchSeries:
    """The known catches of one place and fleet. A key that is None stands for all."""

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
        """Return a row's series, and the position of its year or month."""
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
        """Return the catches that are given by this period, with NaN where there is none [year or step, series]."""
        periods = len(self._calendar.fishing_years) if by == "year" else self._calendar.steps
        values, columns = np.full((periods, len(series)), np.nan), {each: at for at, each in enumerate(series)}
        for row, (own, period, at) in self._keys.items():
            if period == by and own in columns:
                values[at, columns[own]] = row.catch_t
        return values

    def row(self, series: CatchSeries, year: int) -> RemovalRow | None:
        """Return the series' row for a whole fishing year, if it has one."""
        return next((row for row, (own, _, _) in self._keys.items() if own == series and row.year == year), None)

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
    """Return the known and the landed tonnes [2, fishing year], with NaN in a year that has no known catch."""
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

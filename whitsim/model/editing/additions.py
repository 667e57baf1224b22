"""Adding a year of data, a zone or a fleet to a fishery. Each returns inputs that are still to be built."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.errors import InputError
from whitsim.model.building.fishing import SURVEY, cells_and_fleets, surveys
from whitsim.model.calendar import Calendar, iso_month, parse_month
from whitsim.model.editing.fishing import CatchSeries, Removals, known_and_landed
from whitsim.model.editing.indices import IndexKey, Indices, index_row
from whitsim.model.editing.rows import changed, check_amount, made, refuse_years, shared_out, with_origin, with_settings
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import CellRow, EffortRow, FleetRow, IndexRow, Inputs, RecruitmentRow, RemovalRow, Status
from whitsim.model.names import folded, steps_of
from whitsim.model.provenance import with_edits_marked
from whitsim.presentation.formatting import format_number, format_percent, round_significant
from whitsim.records import Record

_Placed = TypeVar("_Placed", RemovalRow, IndexRow)
_LARGEST_ZONE = 20
"""A zone whose catches are this many times those of the rest may have them in kilograms."""
_TYPED = "Typed in when it was added to the fishery."


def _appended(inputs: Inputs, table: str, rows: Iterable[Record], part: str, status: Status, source: str) -> Inputs:
    """Add rows to a table, with an origin of their own. What was said of the other rows still holds."""
    if not (added := tuple(rows)):
        return inputs
    tables: dict[str, Any] = {table: (*inputs.rows(table), *added)}
    return with_origin(inputs, replace(inputs, **tables), table, part, status, source)


def _with_yearly_catches(
    inputs: Inputs, years: range, series: Sequence[CatchSeries], tonnes: Floats, part: str
) -> Inputs:
    """Add known catches [year, series], leaving out those that are NaN."""
    rows = []
    for each, column in zip(series, tonnes.T, strict=True):
        refuse_years(column, each.in_words())
        rows += [
            made(RemovalRow, f"{each.in_words()}, {year}", year=year, catch_t=catch, **vars(each))
            for year, catch in zip(years, column.tolist(), strict=True)
            if not np.isnan(catch)
        ]
    return _appended(inputs, "removals", rows, part, "observed", _TYPED)


# A year


@dataclass(frozen=True, eq=False)
class YearOfFishing:
    """One part of the fishing, as it was in the months a year before the new ones."""

    series: CatchSeries
    catch_t: Floats | None
    """The known catch in each month, if it was given by month, or else one total. It is None if none was known."""
    by_month: bool
    effort: Floats
    """The listed effort, which is 0 outside the series [month, cell, fleet]."""
    did_fish: bool


class NewYear:
    """The months that carry the records to the end of the next fishing year, or of the last if that is cut short.

    `fishing` lists what needs a catch or an effort for them, and `indices` what may have a value.
    """

    def __init__(self, fishery: Fishery) -> None:
        self._fishery, old = fishery, fishery.calendar
        self.months = Calendar(old.end + 1, old.end + 12 - old.steps % 12)
        self.year = old.fishing_years.start + old.steps // 12
        self.name = Calendar(old.start, self.months.end).year_in_words(self.year)
        self._year_before = slice(old.steps - 12, old.steps - 12 + self.months.steps)
        self.fishing = list(self._known_fishing())
        self.fishing += self._other_fishing()
        self.indices = Indices(fishery).series

    def _scope(self, series: CatchSeries) -> Flags:
        cells, fleets = cells_and_fleets(RemovalRow(year=self.year, catch_t=0, **vars(series)), self._fishery)
        return np.outer(cells, fleets)

    def _effort_of(self, series: CatchSeries) -> Floats:
        return np.asarray(self._fishery.listed_effort[self._year_before] * self._scope(series))

    def _known_fishing(self) -> Iterator[YearOfFishing]:
        """List the series of known catches, leaving out any that a more recent one has taken the place of."""
        fishery, table = self._fishery, Removals(self._fishery)
        yearly, monthly = table.tonnes("year", table.series), table.tonnes("month", table.series)
        is_given = ~np.isnan(monthly) | ~np.isnan(yearly)[np.arange(len(monthly)) // 12]
        taken, current = np.zeros(fishery.effort.shape[1:], dtype=bool), []
        for at in np.argsort(is_given[::-1].argmax(axis=0), kind="stable").tolist():
            if not (taken & (scope := self._scope(table.series[at]))).any():
                taken |= scope
                current.append(at)
        for at in sorted(current):
            series, months, whole = table.series[at], monthly[self._year_before, at], yearly[:, at]
            by_month = bool((~np.isnan(monthly[-12:, at])).any())
            catch = np.nan_to_num(months) if by_month else whole[[self._year_before.start // 12]]
            did_fish = bool((fishery.effort[self._year_before] * self._scope(series)).any())
            known = None if np.isnan(catch).any() else catch
            yield YearOfFishing(series, known, by_month, self._effort_of(series), did_fish)

    def _other_fishing(self) -> list[YearOfFishing]:
        """List the fishing that has no known catch, by sector, or else by fleet, or else by fleet and cell."""
        fishery, fleets = self._fishery, self._fishery.fleets
        taken = np.zeros(fishery.effort.shape[1:], dtype=bool)
        for each in self.fishing:
            taken |= self._scope(each.series)
        is_fished = fishery.effort[self._year_before].any(axis=0) & ~surveys(fleets)
        candidates = [CatchSeries(sector=name) for name in fleets.sectors.names]
        candidates += [CatchSeries(fleet=name) for name in fleets.names.names]
        candidates += [
            CatchSeries(cell=fishery.cells.ids.names[cell], fleet=fleets.names.names[fleet])
            for cell, fleet in np.argwhere(is_fished & ~taken).tolist()
        ]
        found = []
        for series in candidates:
            if ((scope := self._scope(series)) & is_fished).any() and not (scope & taken).any():
                taken |= scope
                found.append(YearOfFishing(series, None, False, self._effort_of(series), did_fish=True))
        return found

    def added(self, catch_t: Floats, effort: Floats, index: Floats) -> Inputs:
        """Take a catch and an effort for each of `fishing`, and a value and its standard error for each of `indices`.

        NaN is one that is not known. Totals are shared among months, cells and fleets as they were a year before.
        """
        before = self._fishery.inputs
        inputs = with_edits_marked(before, with_settings(before, end=iso_month(self.months.end)))
        removals = list(before.removals)
        efforts: list[EffortRow] = []
        for each, catch, total in zip(self.fishing, catch_t.tolist(), effort.tolist(), strict=True):
            place, has_effort = each.series.in_words(), each.effort.any()
            if np.isnan(catch) and np.isnan(total) and each.did_fish:
                wanted = "its catch or its effort" if has_effort else "its catch"
                raise InputError(f"give {wanted}, or 0 if it did not fish", place)
            if not np.isnan(catch):
                check_amount(catch, place)
                removals = self._with_catch(removals, each, catch)
            if not np.isnan(total):
                check_amount(total, place)
                if catch > 0 and not total:
                    raise InputError("it has a catch but no effort; leave the effort empty if it is not known", place)
                is_calibrated = self._fishery.fleets.has_effort[each.effort.any(axis=(0, 1))].all()
                if total and not (has_effort and (is_calibrated or not np.isnan(catch))):
                    raise InputError("give its catch, since the fishery cannot tell what its effort takes", place)
            if has_effort and not (catch == 0 and np.isnan(total)):
                efforts += self._effort_rows(each.effort * (1 if np.isnan(total) else total / each.effort.sum()))
        if tuple(removals) != before.removals:
            with_catches = replace(inputs, removals=tuple(removals))
            inputs = with_origin(inputs, with_catches, "removals", self.name, "observed", _TYPED)
        source = "Shared among months, cells and fleets as a year before, and that year's total if none was typed in."
        inputs = _appended(inputs, "effort", efforts, self.name, "assumed", source)
        return _appended(inputs, "index", self._index_rows(index), self.name, "observed", _TYPED)

    def _with_catch(self, rows: list[RemovalRow], fishing: YearOfFishing, catch: float) -> list[RemovalRow]:
        keys = vars(fishing.series)
        if self.months.steps == 12 and not fishing.by_month:
            return [*rows, RemovalRow(year=self.year, catch_t=catch, **keys)]
        # The yearly row of a year that was cut short stretches with it, so it takes the rest of the year's catch.
        if self.months.steps < 12 and (row := Removals(self._fishery).row(fishing.series, self.year)):
            whole = row.model_copy(update={"catch_t": round_significant(row.catch_t + catch)})
            return [whole if each is row else each for each in rows]
        known = [fishing.catch_t] if fishing.by_month and fishing.catch_t is not None else []
        shares = shared_out(catch, [*known, fishing.effort.sum(axis=(1, 2)), np.ones(self.months.steps)])
        assert shares is not None
        return rows + [
            RemovalRow(month=iso_month(month), catch_t=round_significant(share), **keys)
            for month, share in zip(self.months.months.tolist(), shares.tolist(), strict=True)
        ]

    def _effort_rows(self, effort: Floats) -> Iterator[EffortRow]:
        cells, fleets = self._fishery.cells.ids.names, self._fishery.fleets.names.names
        for step, cell, fleet in np.argwhere(effort).tolist():
            month, amount = iso_month(self.months.start + step), round_significant(effort[step, cell, fleet])
            yield EffortRow(month=month, cell=cells[cell], fleet=fleets[fleet], effort=amount)

    def date_of(self, index: IndexKey) -> int | str | None:
        """Return the date of an index's new value, which is its usual month if it has one, or None if it is past."""
        if (last := Indices(self._fishery).last_month(index)) is None:
            rows = self._fishery.inputs.index
            return None if any(row.year == self.year and IndexKey.of_row(row) == index for row in rows) else self.year
        months = {parse_month(row.month) % 12 for row in self._fishery.inputs.index if IndexKey.of_row(row) == index}
        month = self.months.start + (last - self.months.start) % 12
        return iso_month(month) if month in self.months and len(months) < 12 else None

    def _index_rows(self, index: Floats) -> Iterator[IndexRow]:
        for key, (value, se) in zip(self.indices, index.tolist(), strict=True):
            if np.isnan(value) and not np.isnan(se):
                raise InputError("a standard error needs a value beside it", key.in_words())
            if not np.isnan(value):
                if (date := self.date_of(key)) is None:
                    raise InputError("add the year, and then give its values in Indices of Abundance", key.in_words())
                yield index_row(key, date, value, se)


# A zone


def fishing_fleets(fishery: Fishery) -> list[str]:
    """List the fleets that have a row of their own and are not surveys."""
    return [row.fleet for row in fishery.inputs.fleets if folded(row.sector) != SURVEY]


def shared_with_new_zone(fishery: Fishery) -> Flags:
    """Mark the catches that are given for several regions together [fishing year, one of the `fishing_fleets`].

    They are taken to be of the whole fishery, and so of a new zone too.
    """
    calendar, fleets = fishery.calendar, fishery.fleets.names
    is_shared = np.zeros((len(calendar.fishing_years), len(fleets)), dtype=bool)
    for row in _pinned_to_region(fishery.inputs.removals, fishery):
        if row.cell is None and not row.region:
            is_shared[steps_of(row.month, row.year, calendar, "removals", 0)[0] // 12] |= cells_and_fleets(
                row, fishery
            )[1]
    return is_shared[:, [fleets.position(name) for name in fishing_fleets(fishery)]]


def _pinned_to_region(rows: Iterable[_Placed], fishery: Fishery) -> tuple[_Placed, ...]:
    """If the fishery has one region, name it in the rows that have no place, so that they stay its own."""
    regions = fishery.cells.regions.names
    return tuple(
        row.model_copy(update={"region": regions[0]}) if len(regions) == 1 and row.cell is None else row for row in rows
    )


def with_zone(fishery: Fishery, name: str, like: int, size: float | None, tonnes: Floats) -> Inputs:
    """Add a cell in a region of its own, whose fish grow and spawn like those of the cell at position `like`.

    `size` is its recruits, as a share of those of all the other cells. If it is None, they are in proportion to its
    catches. Those are `tonnes` [fishing year, fleet], for the `fishing_fleets`.
    """
    before, cells, name = fishery.inputs, fishery.cells, " ".join(name.split())
    if not name:
        raise InputError("give the zone a name")
    if name in cells.regions or name in cells.ids or folded(name) in {folded(row.name) for row in cells.rows}:
        raise InputError(f"the fishery already has a place called {name}")
    numbers = [each for each in cells.ids.names if isinstance(each, int)]
    model, fleets = cells.rows[like], fishing_fleets(fishery)
    cell = changed(model, name, cell=max(numbers) + 1 if numbers else name, name=name, region=name, hypothetical=False)

    removals, index = _pinned_to_region(before.removals, fishery), _pinned_to_region(before.index, fishery)
    inputs = with_edits_marked(before, replace(before, removals=removals, index=index))
    series = [CatchSeries(cell=cell.cell, fleet=fleet) for fleet in fleets]
    inputs = _with_yearly_catches(inputs, fishery.calendar.fishing_years, series, tonnes, name)

    basis = "as typed in" if size is not None else "in proportion to its catches"
    size = _share_of_catch(fishery, tonnes) if size is None else size
    if not size > 0:
        raise InputError("the zone needs some recruits, since no fish move into it")
    recruits = f"Its recruits are {format_percent(size)} of the other cells', {basis}."
    if cells.unfished_recruits is not None:
        cell = changed(cell, name, unfished_recruits=round_significant(size * cells.unfished_recruits.sum()))
    alike = f"As in {model.name}."
    inputs = _appended(inputs, "cells", [cell], name, "assumed", f"Spawning is as in {model.name}. {recruits}")
    inputs = _appended(inputs, "recruitment", _zone_recruits(fishery, model, cell, size), name, "assumed", recruits)
    growth = [row for row in before.growth if folded(row.region) == folded(model.region)]
    inputs = _appended(inputs, "growth", [changed(row, name, region=name) for row in growth], name, "assumed", alike)
    limits = [row for row in before.size_limits if cells.chosen(row.cells, row.regions)[like]]
    # Of two limits on one date the later holds, so the zone repeats all those of its model, in their order.
    if any(row.cells or row.regions for row in limits):
        limits = [row.model_copy(update={"cells": None, "regions": (name,)}) for row in limits]
        inputs = _appended(inputs, "size_limits", limits, name, "assumed", alike)
    return inputs


def _share_of_catch(fishery: Fishery, tonnes: Floats) -> float:
    """Return a new zone's catches over the fishery's, in the years for which both are all known."""
    known, calendar = fishery.known_catches, fishery.calendar
    if not np.nansum(tonnes):
        raise InputError("give the zone’s catches, or the size of its stock")
    years = ~np.isnan(tonnes).all(axis=1) & ~shared_with_new_zone(fishery).any(axis=1)
    if known:
        is_unknown = (fishery.effort > 0) & (known.row_of < 0)
        years &= ~calendar.years_with(np.asarray(is_unknown.any(axis=(1, 2))))
    own, others = np.nansum(tonnes[years]), np.nansum(known_and_landed(fishery)[0, years])
    if not (own and others):
        raise InputError("give the size of the zone’s stock, since the other zones’ catches are not all known")
    if own > _LARGEST_ZONE * others:
        cause = f"its catches are {format_number(own / others, 2)} times those of all the other zones"
        raise InputError(f"{cause}; check that they are in tonnes and, if they are, give the size of its stock")
    return float(own / others)


def _zone_recruits(fishery: Fishery, model: CellRow, cell: CellRow, size: float) -> list[RecruitmentRow]:
    """Give a new zone the good and bad years of its model or, if recruits are listed, of the whole fishery."""
    if fishery.has_unfished_recruits:
        own = [row for row in fishery.inputs.recruitment if folded(row.cell) == folded(model.cell)]
        return [changed(row, cell.name, cell=cell.cell) for row in own if row.recruits is None]
    return [
        RecruitmentRow(cohort=fishery.first_cohort + at, cell=cell.cell, recruits=round_significant(size * total))
        for at, total in enumerate(fishery.recruits.sum(axis=1).tolist())
    ]


# A fleet


def with_fleet(fishery: Fishery, name: str, sector: str, like: int, tonnes: Floats) -> Inputs:
    """Add a fleet whose gear selects and releases fish as the listed fleet at position `like` does.

    `tonnes` are its catches [fishing year, region]. A survey has none.
    """
    before, fleets, name, sector = fishery.inputs, fishery.fleets, " ".join(name.split()), " ".join(sector.split())
    if not (name and sector):
        raise InputError(f"give the fleet a {'sector' if name else 'name'}")
    if name in fleets.names or name in fleets.gears:
        raise InputError(f"the fishery already has a fleet or a gear called {name}")
    sector = fleets.sectors.spelling(sector) if sector in fleets.sectors else sector
    is_survey = folded(sector) == SURVEY
    if is_survey and not np.isnan(tonnes).all():
        raise InputError("a survey takes no catch; clear the table, or choose another sector")
    if not (is_survey or np.nansum(tonnes)):
        raise InputError("give its catch in at least one year")

    removals = tuple(row if is_survey else _without_new_fleet(row, fishery, sector) for row in before.removals)
    inputs = with_edits_marked(before, replace(before, removals=removals))
    series = [CatchSeries(region=region, fleet=name) for region in fishery.cells.regions.names]
    inputs = _with_yearly_catches(inputs, fishery.calendar.fishing_years, series, tonnes, name)

    model = before.fleets[like]
    releases = {"release_mortality": model.release_mortality, "smallest_mm": model.smallest_mm}
    alike = f"Its gear is taken to be like that of {model.fleet}."
    fleet = made(FleetRow, name, fleet=name, sector=sector, gear=name, **releases)
    inputs = _appended(inputs, "fleets", [fleet], name, "assumed", alike)
    for table, rows in (("curves", before.curves), ("schedules", before.schedules)):
        own = [row for row in rows if row.fleet and folded(fleets.meant_by(row.fleet)) == folded(model.fleet)]
        inputs = _appended(inputs, table, [changed(row, name, fleet=name) for row in own], name, "assumed", alike)
    return inputs


def _without_new_fleet(row: RemovalRow, fishery: Fishery, sector: str) -> RemovalRow:
    """Narrow a catch of all fleets, or of this sector, so that it stays that of the fleets which the fishery has."""
    if row.fleet or (row.sector and folded(row.sector) != folded(sector)):
        return row
    fleets, chosen = fishery.fleets, np.flatnonzero(cells_and_fleets(row, fishery)[1])
    if len(chosen) == 1:
        return row.model_copy(update={"fleet": fleets.names.names[chosen[0]]})
    sectors = {fleets.sectors.by_row()[at] for at in chosen}
    if len(sectors) == 1 and sector not in sectors:
        return row.model_copy(update={"sector": sectors.pop()})
    whose = f"the {row.sector} sector" if row.sector else "all fleets"
    raise InputError(
        f"some known catches are given for {whose} together, and would take in the new fleet's. Give those by fleet "
        "in Known Catches first" + (", or put the new fleet in a sector of its own" if len(sectors) == 1 else "")
    )

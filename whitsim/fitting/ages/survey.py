"""Measured fish, scaled up by station and stratum, and resampled in the way that they were sampled."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.analysis.core.data import DataColumn
from whitsim.arrays import Flags, Floats, Ints
from whitsim.errors import InputError
from whitsim.fitting.core.rows import Sieve, group_names
from whitsim.presentation.wording import listed


@dataclass(frozen=True, eq=False)
class Station:
    """Its fish are in lots, each of one cell and one raising factor. A station with no fish has none."""

    cells: Ints
    counts: Floats
    factors: Floats
    """What each fish adds to the total."""


@dataclass(frozen=True, eq=False)
class Survey:
    strata: dict[str, list[Station]]
    size: int
    """The number of cells, which are groups × length classes."""
    is_scaled: bool
    cautions: Sequence[str]

    def numbers(self) -> Floats:
        """[stratum, cell]"""
        found = np.zeros((len(self.strata), self.size))
        for total, stations in zip(found, self.strata.values(), strict=True):
            for station in stations:
                np.add.at(total, station.cells, station.counts * station.factors)
        return found

    def resampled(self, count: int, random: np.random.Generator) -> Floats:
        """[resample, cell]: stations drawn within each stratum, then fish within each station drawn."""
        found = np.zeros((self.size, count))
        for stations in self.strata.values():
            times = random.multinomial(len(stations), np.full(len(stations), 1 / len(stations)), count)
            for station, drawn in zip(stations, times.T, strict=True):
                if fish := round(station.counts.sum()):
                    # A station drawn twice gives two samples of its fish, which together are one of twice the size.
                    lots = random.multinomial(fish * drawn, station.counts / fish)
                    np.add.at(found, station.cells, (lots * station.factors).T)
        return found.T


@dataclass(frozen=True, eq=False)
class Design:
    """The columns that say where fish were caught, and how to scale them."""

    station: DataColumn | None
    stratum: DataColumn | None
    scale: DataColumn | None
    swept: DataColumn | None
    area: DataColumn | None

    def placed(self, rows: int) -> Flags:
        """The rows that have a station and a stratum, where those are used."""
        places = [~np.isnan(each.values) for each in (self.station, self.stratum) if each]
        return np.asarray(np.logical_and.reduce([np.ones(rows, dtype=bool), *places]))

    def at_stations_of(self, rows: Flags) -> Flags:
        """The rows that share a station with any of those marked."""
        places = np.nan_to_num(np.array([each.values for each in (self.station, self.stratum) if each]), nan=np.inf)
        stations = np.unique(places, axis=1, return_inverse=True)[1].ravel()
        return np.isin(stations, stations[rows])

    def survey(self, cells: Ints, counts: Floats, size: int, sieve: Sieve) -> Survey:
        """`cells` is −1 for a row that is no measured fish; it still shows that its station was fished."""
        placed, fish = self.placed(len(cells)), (cells >= 0) & (counts > 0)
        factors = self.scale.values if self.scale else np.ones(len(cells))
        if self.scale:
            sieve.refuse(self.scale, fish & (factors <= 0), "but each fish stands for more than 0")
            if (blank := fish & np.isnan(factors)).any():
                raise InputError(f"{self.scale.name} is missing in row {sieve.numbers[blank][0]}; every fish needs it")
        strata: dict[str, list[Station]] = {}
        for name, rows in _split(self.stratum, np.flatnonzero(placed)).items():
            stations = _split(self.station, rows)
            share = _one_value(self.area, rows, f"stratum {name}") / (len(stations) if self.area or self.swept else 1)
            strata[name] = []
            for label, own in stations.items():
                mine = own[fish[own]]
                factor = share / _one_value(self.swept, own, f"station {label}") if len(mine) else 0
                lots, of_row = np.unique(np.column_stack([cells[mine], factors[mine]]), axis=0, return_inverse=True)
                tally = np.bincount(of_row.ravel(), counts[mine], len(lots)).astype(float)
                strata[name].append(Station(lots[:, 0].astype(np.int64), tally, lots[:, 1] * factor))
        is_scaled = any((self.station, self.stratum, self.scale, self.swept, self.area))
        return Survey(strata, size, is_scaled, self._cautions(strata))

    def _cautions(self, strata: dict[str, list[Station]]) -> list[str]:
        cautions = []
        if self.station and (lone := [name or "the survey" for name, stations in strata.items() if len(stations) == 1]):
            cautions.append(
                f"With only one station in {listed(lone, 6)}, the CVs miss the variation between stations there."
            )
        if (
            self.station
            and (self.area or self.swept)
            and all(len(each.cells) for own in strata.values() for each in own)
        ):
            cautions.append(
                "Every station has fish. Give any that caught none a row with no length, or totals are too high."
            )
        if self.area and not self.swept:
            cautions.append(f"With no area swept, each station is taken to have swept one unit of {self.area.name}.")
        if self.swept and not self.area:
            cautions.append(f"With no areas, each stratum counts as one unit of {self.swept.name}.")
        return cautions


def _split(column: DataColumn | None, rows: Ints) -> dict[str, Ints]:
    if column is None:
        return {"": rows}
    among = np.zeros(len(column.values), dtype=bool)
    among[rows] = True
    names, of_row = group_names(column, among)
    order = rows[np.argsort(of_row[rows], kind="stable")]
    return dict(zip(names, np.split(order, np.bincount(of_row[rows]).cumsum()[:-1]), strict=True))


def _one_value(column: DataColumn | None, rows: Ints, place: str) -> float:
    """It may be written in every row of the place, or in only one."""
    if column is None:
        return 1.0
    values = np.unique(column.values[rows][~np.isnan(column.values[rows])])
    if len(values) != 1 or values[0] <= 0:
        found = listed([f"{value:g}" for value in values], 4) or "none"
        raise InputError(f"{column.name} needs one value above 0 for {place.strip()}, and has {found}")
    return float(values[0])

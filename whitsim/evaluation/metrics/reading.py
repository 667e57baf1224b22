"""A run's yearly figures, read once for all the metrics that use them."""

from dataclasses import dataclass, replace

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.evaluation.areas import cells_of
from whitsim.evaluation.reference_points import unfished_eggs
from whitsim.evaluation.uptake import quota_and_landings
from whitsim.model.fishery import Fishery
from whitsim.model.futures.ensemble import Futures, Projection
from whitsim.model.runs import AnyRun, single
from whitsim.model.variables import BIOMASS, CATCH, EGGS, VALUE, Variable
from whitsim.progress import Progress


class NoValueError(Exception):
    """A metric has no value here, for the reason given."""


class Reading:
    """Wrap a run in one to score it for several terms or regions, or to score several strategies against it."""

    def __init__(self, run: AnyRun, progress: Progress | None = None) -> None:
        """`progress` hears from the slow metrics while they work out their reference points."""
        self.run, self.outcome, self.fishery, self.progress = run, single(run), run.fishery, progress
        self.replicates = run.replicates if isinstance(run, Futures) else 1
        self._known: dict[tuple[str, str, str], Floats] = {}

    @property
    def is_capped(self) -> bool:
        """Whether the catch was ever held at the most that the model lets be taken, in the past or in any future."""
        return bool(self.outcome.history.capped.any() or (isinstance(self.run, Futures) and self.run.share_capped))

    def yearly(self, variable: Variable, region: str = "", sector: str = "") -> Floats:
        """From the fishery's first year on [fishing year, replicate]."""
        key = variable.name, region, sector
        if key not in self._known:
            fleets = self.fishery.fleets.chosen(sectors=[sector]) if sector else None
            self._known[key] = self.series(variable, cells_of(self.fishery, region), fleets)
        return self._known[key]

    def series(self, variable: Variable, cells: Flags, fleets: Flags | None) -> Floats:
        """The same for any cells and fleets, and not kept."""
        values = variable.series(self.outcome, cells, "year", fleets)[:, None].repeat(self.replicates, axis=1)
        if isinstance(self.run, Futures):
            values[self.fishery.recorded_years :] = _by_year(self.run.ahead, variable, cells, fleets)
        return values

    def unfished_eggs(self, cells: Flags) -> Floats:
        """[replicate]"""
        if isinstance(self.run, Futures):
            return self.run.unfished_eggs(cells)
        return np.array([unfished_eggs(self.fishery, cells)])

    def quota_and_landings(self, quota: int) -> tuple[Floats, Floats]:
        """Of one of the plan's caps, in tonnes [fishing year, replicate]; infinite in a year with no quota."""
        both = np.array(quota_and_landings(self.outcome, quota))[..., None].repeat(self.replicates, axis=2)
        if isinstance(self.run, Futures):
            both[:, self.fishery.recorded_years :] = self.run.quota_and_landings(quota)
        return both[0], both[1]


def _by_year(ahead: Projection, variable: Variable, cells: Flags, fleets: Flags | None) -> Floats:
    """Where futures are sums of columns, adding up the columns' months first is a twelfth of the work."""
    if ahead.weights is None or variable not in (CATCH, VALUE, EGGS, BIOMASS):
        return variable.series(ahead, cells, "year", fleets)
    columns = variable.series(replace(ahead, weights=None), cells, "year", fleets)
    # Not `@`, whose threads cost far more than so small a product when the cores are busy.
    return np.asarray(np.einsum("yc,cr->yr", columns, ahead.weights))


@dataclass(frozen=True)
class Scope:
    """What one metric looks at: some years of a run, in a region or all, for a sector or all."""

    reading: Reading
    years: range
    region: str = ""
    sector: str = ""

    @property
    def fishery(self) -> Fishery:
        return self.reading.fishery

    @property
    def cells(self) -> Flags:
        return cells_of(self.fishery, self.region)

    @property
    def rows(self) -> slice:
        """Its years among the fishery's."""
        first = self.years.start - self.fishery.calendar.fishing_years.start
        return slice(first, first + len(self.years))

    def yearly(self, variable: Variable) -> Floats:
        """[year, replicate]"""
        return self.reading.yearly(variable, self.region, self.sector)[self.rows]

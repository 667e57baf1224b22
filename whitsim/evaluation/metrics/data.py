"""The yearly series that performance metrics are worked out from."""

from dataclasses import dataclass, replace

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.evaluation.areas import cells_of
from whitsim.evaluation.reference_points import ReferenceLevels, reference_levels, unfished_eggs
from whitsim.evaluation.summary.evaluate import quota_and_landings
from whitsim.model.fishery import Fishery
from whitsim.model.replicates.ensemble import Futures, Projection
from whitsim.model.runs import AnyRun, single
from whitsim.model.variables import BIOMASS, CATCH, EGGS, VALUE, Variable
from whitsim.progress import Progress

MOST_SIZE_LIMITS = 8
"""A term may have this many different size limits, since the reference levels of each take about half a second."""


class NoValueError(Exception):
    """A metric has no value here, for the reason given."""


class YearlyResults:
    """A run's yearly series, each of which is read once for all the metrics that use it.

    Wrap a run in one to score it for several terms or regions, or to score several strategies against it.
    """

    def __init__(self, run: AnyRun, progress: Progress | None = None) -> None:
        """The slow metrics report to `progress` while they work out their reference points."""
        self.run, self.outcome, self.fishery, self.progress = run, single(run), run.fishery, progress
        self.replicates = run.replicates if isinstance(run, Futures) else 1
        self._known: dict[tuple[str, str, str], Floats] = {}

    @property
    def is_capped(self) -> bool:
        """Whether the catch was ever held at the most that the model lets be taken, in the past or in any future."""
        return bool(self.outcome.history.capped.any() or (isinstance(self.run, Futures) and self.run.share_capped))

    def yearly(self, variable: Variable, region: str = "", sector: str = "") -> Floats:
        """Return a variable from the fishery's first year on [fishing year, replicate]."""
        key = variable.name, region, sector
        if key not in self._known:
            fleets = self.fishery.fleets.chosen(sectors=[sector]) if sector else None
            self._known[key] = self.series(variable, cells_of(self.fishery, region), fleets)
        return self._known[key]

    def series(self, variable: Variable, cells: Flags, fleets: Flags | None) -> Floats:
        """Return the same as `yearly` for any cells and fleets, without keeping it."""
        values = variable.series(self.outcome, cells, "year", fleets)[:, None].repeat(self.replicates, axis=1)
        if isinstance(self.run, Futures):
            values[self.fishery.recorded_years :] = _by_year(self.run.ahead, variable, cells, fleets)
            if self.run.behind:
                past = variable.series(self.run.behind, cells, "year", fleets)
                values[: self.fishery.recorded_years] = self.run.by_future(past)
        return values

    def unfished_eggs(self, cells: Flags) -> Floats:
        """Return each future's own unfished eggs [replicate]."""
        if isinstance(self.run, Futures):
            return self.run.unfished_eggs(cells)
        return np.array([unfished_eggs(self.fishery, cells)])

    def relative_size(self) -> Floats:
        """Return the size of each future's unfished stock against the single run's, where that is drawn [replicate].

        It is the ratio of their unfished eggs, which is exact for unfished recruits and close for natural mortality.
        """
        run, cells = self.run, self.fishery.cells.chosen()
        if isinstance(run, Futures) and self.fishery.has_unfished_recruits and (run.behind or len(run.draws.estimates)):
            return run.unfished_eggs(cells) / unfished_eggs(self.fishery, cells)
        return np.ones(1)

    def quota_and_landings(self, quota: int) -> tuple[Floats, Floats]:
        """Return a quota and its landings in tonnes [fishing year, replicate]. A year with no quota has infinity."""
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
class MetricInputs:
    """What one metric looks at: some years of a run, in one region or all, and for one sector or all."""

    results: YearlyResults
    years: range
    region: str = ""
    sector: str = ""

    @property
    def fishery(self) -> Fishery:
        return self.results.fishery

    @property
    def cells(self) -> Flags:
        return cells_of(self.fishery, self.region)

    @property
    def rows(self) -> slice:
        """The places of its years among the fishery's."""
        first = self.years.start - self.fishery.calendar.fishing_years.start
        return slice(first, first + len(self.years))

    def yearly(self, variable: Variable) -> Floats:
        """Return a variable in these years, for this region and sector [year, replicate]."""
        return self.results.yearly(variable, self.region, self.sector)[self.rows]

    def reference_levels(self) -> list[ReferenceLevels]:
        """Return the area's reference levels under each year's own size limits."""
        fishery, steps = self.fishery.recorded, range(12 * self.rows.start, 12 * self.rows.stop)
        limits = self.results.outcome.plan.size_limits.take(steps, axis=0, mode="clip").reshape(len(self.years), 12, -1)
        if len({year.tobytes() for year in limits}) > MOST_SIZE_LIMITS:
            raise NoValueError(f"more than {MOST_SIZE_LIMITS} of these years have size limits of their own")
        regions = fishery.cells.regions
        region = regions.names[regions.of_row[self.cells.argmax()]] if self.region else ""
        by_year = [reference_levels(fishery, year, self.results.progress) for year in limits]
        return [by_area.get(region, by_area[""]) for by_area in by_year]

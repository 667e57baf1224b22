"""A strategy against the unchanged fishery, in a few figures."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.caching import weakly_cached
from whitsim.evaluation.bands import MEDIAN, quantiles
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import Outcome
from whitsim.model.runs import AnyRun, baseline_of
from whitsim.model.variables import (
    BIOMASS,
    CATCH,
    CATCH_RATE,
    EFFORT,
    EGGS,
    EXPLOITATION_RATE,
    RELEASE_DEATHS,
    Variable,
)


@dataclass(frozen=True)
class Figure:
    """A variable's average year, for all that is chosen or for one region or sector of it."""

    variable: Variable
    baseline: float
    strategy: float
    region: str = ""
    sector: str = ""
    changes: tuple[float, ...] | None = None
    """Over futures, whose medians the figures then are: the quantiles of each future's change from its own baseline."""

    @property
    def change_range(self) -> tuple[float, float] | None:
        """That of 90% of the futures."""
        return (self.changes[0], self.changes[-1]) if self.changes else None

    @property
    def change(self) -> float:
        """As a share of the baseline; NaN where there is nothing to compare."""
        if self.changes:
            return self.changes[MEDIAN]
        if self.baseline == 0:
            return 0.0 if self.strategy == 0 else math.nan
        return self.strategy / self.baseline - 1

    @property
    def part(self) -> str:
        return self.region or self.sector


def whole_years(fishery: Fishery, skipped: int) -> range:
    """The fishing years, but for so many at the start.

    A last year cut short would bias an average by its season, so it counts only when it is the only one.
    """
    years = fishery.calendar.fishing_years[skipped:]
    return years[:-1] if fishery.calendar.steps % 12 and len(years) > 1 else years


def years_in_force(outcome: AnyRun) -> range:
    """The whole years from the first that a rule covers; where there are future years, only among those."""
    fishery, first = outcome.fishery, (outcome.plan.first_step or 0) // 12
    return whole_years(fishery, max(first, fishery.recorded_years) if fishery.past else first)


def summarise(outcome: AnyRun, cells: Flags, years: range) -> list[Figure]:
    """Each headline figure for the chosen cells, followed by its parts."""
    fishery, baseline = outcome.fishery, baseline_of(outcome)
    regions = {name: cells & fishery.cells.chosen(regions=[name]) for name in fishery.cells.regions.names}
    regions = {name: chosen for name, chosen in regions.items() if chosen.any()}
    sectors = {name: fishery.fleets.chosen(sectors=[name]) for name in fishery.fleets.sectors.names}

    def figure(variable: Variable, region: str = "", sector: str = "") -> Figure:
        scope = regions.get(region, cells), years, sectors.get(sector)
        before = _baseline_averages(baseline, variable, *scope)
        after = _averages(outcome, variable, *scope)
        if isinstance(outcome, Outcome):
            return Figure(variable, before.item(), after.item(), region, sector)
        by_quantile = quantiles(np.array([before, after, _changes(before, after)]))
        baseline_median, median, _ = by_quantile[MEDIAN].tolist()
        return Figure(variable, baseline_median, median, region, sector, tuple(by_quantile[:, 2].tolist()))

    def by_region(variable: Variable, counted: Flags) -> list[Figure]:
        names = [name for name, chosen in regions.items() if (chosen & counted).any()]
        return [figure(variable, region=name) for name in names if len(regions) > 1]

    def by_sector(variable: Variable) -> list[Figure]:
        return [figure(variable, sector=name) for name in sectors]

    everywhere = np.ones_like(cells)
    return [
        figure(CATCH),
        *(by_sector(CATCH) if len(sectors) > 1 else []),
        *by_region(CATCH, everywhere),
        *([figure(RELEASE_DEATHS)] if fishery.fleets.kill_releases else []),
        figure(EGGS),
        *by_region(EGGS, fishery.cells.spawning),
        figure(BIOMASS),
        *by_region(BIOMASS, BIOMASS.counted(fishery, cells)),
        figure(EXPLOITATION_RATE),
        *by_region(EXPLOITATION_RATE, EXPLOITATION_RATE.counted(fishery, cells)),
        # A day in one sector is not a day in another, so these two have no total.
        *by_sector(CATCH_RATE),
        *by_sector(EFFORT),
    ]


def yearly_changes(run: AnyRun, variable: Variable) -> Floats:
    """Of the whole fishery, as shares of the baseline [fishing year]; over futures, the median of each one's change."""
    cells = run.fishery.cells.chosen()
    changes = _changes(*(variable.series(each, cells, "year") for each in (baseline_of(run), run)))
    return changes if isinstance(run, Outcome) else np.asarray(quantiles(changes)[MEDIAN])


def _changes(before: Floats, after: Floats) -> Floats:
    return np.where((before == 0) & (after == 0), 0, ratio(after, before, otherwise=np.nan) - 1)


def _averages(run: AnyRun, variable: Variable, cells: Flags, years: range, fleets: Flags | None) -> Floats:
    """[replicate]. Future years are read without the past, which all futures share."""
    past = run.fishery.recorded_years
    if isinstance(run, Outcome) or years.start < run.fishery.calendar.fishing_years.start + past:
        return variable.averages(run, cells, years, fleets)
    average = partial(variable.averages, cells=cells, years=range(years.start - past, years.stop - past), fleets=fleets)
    if run.ahead.weights is not None and variable.is_sum_over_cohorts:
        # Averaging a few dozen columns before they are weighted is quicker than averaging every future.
        return run.ahead.gathered(average) @ run.ahead.weights
    return run.ahead.read(average)


_baseline_averages = weakly_cached(256)(_averages)


def labelled(figures: list[Figure], fishery: Fishery) -> list[tuple[str, Figure | None]]:
    """The figures as a table's rows, with an empty heading row above parts that have no total."""
    rows: list[tuple[str, Figure | None]] = []
    for index, figure in enumerate(figures):
        heading = figure.variable.heading(fishery)
        if figure.part and (index == 0 or figures[index - 1].variable is not figure.variable):
            rows.append((heading, None))
        rows.append((figure.part or heading, figure))
    return rows

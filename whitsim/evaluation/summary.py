"""A strategy against the unchanged fishery, in a few figures."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.caching import weakly_cached
from whitsim.evaluation.bands import MEDIAN, middle, quantiles
from whitsim.evaluation.wording import fleets_with_effort
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import Outcome
from whitsim.model.runs import AnyRun, baseline_of
from whitsim.model.variables import (
    BIOMASS,
    CATCH,
    CATCH_RATE,
    DEPLETION,
    EFFORT,
    EGGS,
    EXPLOITATION_RATE,
    OF_LEGAL_FISH,
    RELEASE_DEATHS,
    Variable,
    biomass_variable,
    has_size_limit,
    spawning_words,
)

RATE_UNDER_A_LIMIT = "Under a size limit the exploitation rate is of legal fish only, and so not like the baseline's."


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
    only: str = ""
    """The sector's fleets that count, if not all do, as " (net only)"."""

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
        return self.region or self.sector + self.only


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
        if not variable.needs_effort:
            return [figure(variable, sector=name) for name in sectors]
        names = [name for name, fleets in sectors.items() if (fleets & fishery.fleets.has_effort).any()]
        return [replace(figure(variable, sector=name), only=fleets_with_effort(fishery, name)) for name in names]

    def of_the_stock(variable: Variable) -> list[Figure]:
        counted = fishery.cells.spawning if variable in (EGGS, DEPLETION) else variable.counted(fishery, cells)
        return [figure(variable), *by_region(variable, counted)]

    everywhere = np.ones_like(cells)
    stock = EGGS, *[DEPLETION] * fishery.has_unfished_recruits, biomass_variable(fishery), BIOMASS, EXPLOITATION_RATE
    return [
        figure(CATCH),
        *(by_sector(CATCH) if len(sectors) > 1 else []),
        *by_region(CATCH, everywhere),
        *([figure(RELEASE_DEATHS)] if fishery.fleets.kill_releases else []),
        *(each for variable in dict.fromkeys(stock) for each in of_the_stock(variable)),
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


def is_comparable(variable: Variable, run: AnyRun) -> bool:
    """A first size limit takes the young, which are most of the fish, out of the count of fishable ones."""
    return variable not in OF_LEGAL_FISH or has_size_limit(run.fishery) or not run.plan.size_limits.any()


def depletions(run: AnyRun, cells: Flags) -> dict[str, Figure]:
    """Where a stock with unfished recruits stands, which an average year does not say.

    By the year's name: the last recorded one in which the fish spawn, and the last of any future years.
    """
    fishery, calendar = run.fishery, run.fishery.calendar
    if not fishery.has_unfished_recruits:
        return {}
    baseline, own = (middle(each, DEPLETION, cells, "year") for each in (baseline_of(run), run))
    counted = np.flatnonzero(~np.isnan(baseline))
    return {
        calendar.year_in_words(calendar.fishing_years[year]): Figure(DEPLETION, baseline[year], own[year])
        for year in (*counted[counted < fishery.recorded_years][-1:], *counted[-1:])
    }


def depletion_in_words(run: AnyRun) -> str:
    """Of the whole fishery; empty unless it has unfished recruits."""
    sentences: list[str] = []
    for year, figure in depletions(run, run.fishery.cells.chosen()).items():
        baseline, own = f"{figure.baseline:.1%}", f"{figure.strategy:.1%}"
        both = f" with no new rules, and {own} with them" * (own != baseline)
        if sentences:
            sentences.append(f"In {year} {'it' if isinstance(run, Outcome) else 'the median'} is {baseline}{both}.")
        else:
            stood = spawning_words(run.fishery).fill("{eggs} {were}")
            sentences.append(f"Depletion: in {year}, {stood} {baseline} of unfished{both}.")
    return " ".join(sentences)


def labelled(figures: list[Figure], run: AnyRun) -> list[tuple[str, Figure | None]]:
    """The figures that a reader is shown, as a table's rows, with an empty heading above parts that have no total."""
    fishery = run.fishery
    figures = [
        each
        for each in figures
        if is_comparable(each.variable, run) and (each.variable is not BIOMASS or has_size_limit(fishery))
    ]
    rows: list[tuple[str, Figure | None]] = []
    for index, figure in enumerate(figures):
        heading = figure.variable.heading(fishery)
        if figure.part and (index == 0 or figures[index - 1].variable is not figure.variable):
            rows.append((heading, None))
        rows.append((figure.part or heading, figure))
    return rows

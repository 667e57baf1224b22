"""The headline figures of a run against the baseline, and how much of each quota was taken."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.caching import weakly_cached
from whitsim.evaluation.areas import fleets_with_effort
from whitsim.evaluation.bands import MEDIAN, median_series, quantiles
from whitsim.evaluation.periods import whole_years
from whitsim.model.engine.harvest import SPREAD_TOLERANCE
from whitsim.model.outcome import Outcome
from whitsim.model.plan import PlannedQuota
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
)

BEYOND_EFFORT = "the effort in its scope could not catch it"


@dataclass(frozen=True)
class SummaryFigure:
    """A variable's average year under the baseline and the strategy, in all or for one region or sector."""

    variable: Variable
    baseline: float
    strategy: float
    region: str = ""
    sector: str = ""
    changes: tuple[float, ...] | None = None
    """The quantiles of each future's change from its own baseline. The two figures are then medians over futures."""
    only: str = ""
    """Words such as " (net only)", if only some of the sector's fleets count."""

    @property
    def change_range(self) -> tuple[float, float] | None:
        """The range of changes that holds 90% of the futures."""
        return (self.changes[0], self.changes[-1]) if self.changes else None

    @property
    def change(self) -> float:
        """The change as a share of the baseline, or NaN where there is nothing to compare."""
        if self.changes:
            return self.changes[MEDIAN]
        if self.baseline == 0:
            return 0.0 if self.strategy == 0 else math.nan
        return self.strategy / self.baseline - 1

    @property
    def part(self) -> str:
        return self.region or self.sector + self.only


def years_in_force(outcome: AnyRun) -> range:
    """Return the whole years from the first that a rule covers. If there are future years, only they count."""
    fishery, first = outcome.fishery, (outcome.plan.first_step or 0) // 12
    return whole_years(fishery, max(first, fishery.recorded_years) if fishery.past else first)


def summarise(outcome: AnyRun, cells: Flags, years: range) -> list[SummaryFigure]:
    """Return each headline figure for the chosen cells, followed by its parts."""
    fishery, baseline = outcome.fishery, baseline_of(outcome)
    regions = {name: cells & fishery.cells.chosen(regions=[name]) for name in fishery.cells.regions.names}
    regions = {name: chosen for name, chosen in regions.items() if chosen.any()}
    sectors = {name: fishery.fleets.chosen(sectors=[name]) for name in fishery.fleets.sectors.names}

    def figure(variable: Variable, region: str = "", sector: str = "") -> SummaryFigure:
        scope = regions.get(region, cells), years, sectors.get(sector)
        before = _baseline_averages(baseline, variable, *scope)
        after = _averages(outcome, variable, *scope)
        if isinstance(outcome, Outcome):
            return SummaryFigure(variable, before.item(), after.item(), region, sector)
        by_quantile = quantiles(np.array([before, after, _changes(before, after)]))
        baseline_median, median, _ = by_quantile[MEDIAN].tolist()
        return SummaryFigure(variable, baseline_median, median, region, sector, tuple(by_quantile[:, 2].tolist()))

    def by_region(variable: Variable, counted: Flags) -> list[SummaryFigure]:
        names = [name for name, chosen in regions.items() if (chosen & counted).any()]
        return [figure(variable, region=name) for name in names if len(regions) > 1]

    def by_sector(variable: Variable) -> list[SummaryFigure]:
        if not variable.needs_effort:
            return [figure(variable, sector=name) for name in sectors]
        names = [name for name, fleets in sectors.items() if (fleets & fishery.fleets.has_effort).any()]
        return [replace(figure(variable, sector=name), only=fleets_with_effort(fishery, name)) for name in names]

    def of_the_stock(variable: Variable) -> list[SummaryFigure]:
        counted = fishery.cells.spawning if variable in (EGGS, DEPLETION) else variable.counted(fishery, cells)
        return [figure(variable), *by_region(variable, counted)]

    everywhere = np.ones_like(cells)
    stock = (
        EGGS,
        *([DEPLETION] if fishery.has_unfished_recruits else []),
        biomass_variable(fishery),
        BIOMASS,
        EXPLOITATION_RATE,
    )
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
    """Return the whole fishery's change as a share of the baseline [fishing year], as a median over any futures."""
    cells = run.fishery.cells.chosen()
    changes = _changes(*(variable.series(each, cells, "year") for each in (baseline_of(run), run)))
    return changes if isinstance(run, Outcome) else np.asarray(quantiles(changes)[MEDIAN])


def _changes(before: Floats, after: Floats) -> Floats:
    return np.where((before == 0) & (after == 0), 0, ratio(after, before, otherwise=np.nan) - 1)


def _averages(run: AnyRun, variable: Variable, cells: Flags, years: range, fleets: Flags | None) -> Floats:
    """Return the average year of each future [replicate]. Future years are read without the past, which all share."""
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
    """Whether a variable counts the same fish in the run as in the baseline.

    A first size limit takes the young, which are most of the fish, out of the count of fishable ones.
    """
    return variable not in OF_LEGAL_FISH or has_size_limit(run.fishery) or not run.plan.size_limits.any()


def depletions(run: AnyRun, cells: Flags) -> dict[str, SummaryFigure]:
    """Return the depletion of a stock that has unfished recruits, which an average year does not show.

    The keys name the last recorded year in which the fish spawn, and the last of any future years.
    """
    fishery, calendar = run.fishery, run.fishery.calendar
    if not fishery.has_unfished_recruits:
        return {}
    baseline, own = (median_series(each, DEPLETION, cells, "year") for each in (baseline_of(run), run))
    counted = np.flatnonzero(~np.isnan(baseline))
    return {
        calendar.year_in_words(calendar.fishing_years[year]): SummaryFigure(DEPLETION, baseline[year], own[year])
        for year in (*counted[counted < fishery.recorded_years][-1:], *counted[-1:])
    }


@dataclass(frozen=True)
class Uptake:
    """How much of one quota (TAC) was landed in one fishing year."""

    rule: int
    fishing_year: int
    quota_t: float
    landed_t: float
    reason: str
    """Why the quota was not all taken. It is empty if it was."""

    @property
    def share(self) -> float:
        return self.landed_t / self.quota_t if self.quota_t else 1.0

    @property
    def is_taken(self) -> bool:
        """A spread quota is landed to within a tolerance, which is not a shortfall to show."""
        return not falls_short(np.array(self.landed_t), np.array(self.quota_t))


def falls_short(landed: Floats, quotas: Floats) -> Flags:
    return landed < quotas * (1 - SPREAD_TOLERANCE)


def quota_and_landings(outcome: Outcome, quota: int) -> tuple[Floats, Floats]:
    """Return one of the plan's quotas and its landings in tonnes [fishing year]. A year with none has infinity."""
    landed = (outcome.fleet_catch_t * outcome.plan.quotas[quota].scope).sum(axis=(1, 2))
    return outcome.history.quotas[:, quota, 0], outcome.fishery.calendar.sum_by_year(landed)


def uptakes(run: AnyRun) -> list[Uptake]:
    """List the uptake of each quota in each fishing year that it covers. Over many futures the tonnes are medians."""
    if isinstance(run, Outcome):
        return _uptakes_of_single_run(run)
    first = run.fishery.calendar.fishing_years[run.fishery.recorded_years]
    found = [each for each in _uptakes_of_single_run(run.single) if each.fishing_year < first]
    for index, cap in enumerate(run.plan.quotas):
        quotas, landed = run.quota_and_landings(index)
        for year in np.flatnonzero(np.isfinite(quotas[:, 0])).tolist():
            short = falls_short(landed[year], quotas[year]).mean()
            reason = f"short in {short:.1%} of futures" if short else ""
            tonnes = float(np.median(quotas[year])), float(np.median(landed[year]))
            found.append(Uptake(cap.rule_number, first + year, *tonnes, reason))
    return sorted(found, key=lambda each: (each.rule, each.fishing_year))


def _uptakes_of_single_run(outcome: Outcome) -> list[Uptake]:
    calendar, caps = outcome.fishery.calendar, outcome.plan.quotas
    tonnes = {cap: quota_and_landings(outcome, index) for index, cap in enumerate(caps)}
    short = {cap: falls_short(landed, quotas) for cap, (quotas, landed) in tonnes.items()}
    found = []
    for cap in sorted(caps, key=lambda cap: cap.rule_number):
        for year in np.flatnonzero(np.isfinite(cap.tonnes)).tolist():
            reached = [each for each in caps if not short[each][year]]
            reason = "" if cap in reached else _shortfall_reason(outcome, cap, year, reached)
            quota, landed = (float(each[year]) for each in tonnes[cap])
            found.append(Uptake(cap.rule_number, calendar.fishing_years[year], quota, landed, reason))
    return found


def _shortfall_reason(outcome: Outcome, cap: PlannedQuota, year: int, reached: list[PlannedQuota]) -> str:
    steps = slice(12 * year, 12 * year + 12)
    fished = cap.scope[steps] & (outcome.plan.effort[steps] > 0)
    if not fished.any():
        return "there was no effort in its scope"
    held_back = fished & (outcome.effort[steps] < outcome.plan.effort[steps] * cap.max_factor * (1 - 1e-9))
    for other in reached:
        if not (cap.spread and other.spread) and (held_back & other.scope[steps]).any():
            return f"the quota of rule {other.rule_number} held its fishing back"
    if len(fished) < 12:
        return "the run ends before the fishing year does"
    if cap.max_factor != 1:
        return f"even {cap.max_factor:g} times the effort could not catch it"
    return BEYOND_EFFORT

"""The loop over replicates and fishing years, and the search for the effort that lands a spread quota."""

import math

from whitsim.model.engine.arrays import Run
from whitsim.model.engine.compiling import compiled, compiled_and_cached
from whitsim.model.engine.harvest import SPREAD_TOLERANCE
from whitsim.model.engine.month import copy_fish, run_month

_LEAST_TONNES = 1e-12


@compiled_and_cached
def run_years(run: Run, repeats: int, most_attempts: int) -> None:
    """Every replicate, through the years of `run` so many times over. The record is of the last time."""
    for rep in range(len(run.population.fish)):
        for _ in range(repeats):
            for year in range(len(run.stock.year_period)):
                begin_year(run, rep)
                # A year is fished once, unless it has to be tried again to land a spread quota.
                for attempt in range(most_attempts + 1):
                    plan_effort(run, rep, year, attempt == most_attempts)
                    for step in range(12 * year, 12 * year + 12):
                        run_month(run, rep, step)
                    if attempt == most_attempts or lands_spread_quotas(run, rep, year, attempt):
                        break
                    copy_fish(run.work.new_year, run.population.fish[rep])


@compiled
def begin_year(run: Run, rep: int) -> None:
    """Every cohort moves up a class, the oldest join the plus group, and the youngest class awaits its recruits."""
    fish, older, eggs = run.population.fish[rep], run.work.new_year, run.population.eggs[rep]
    for cell in range(len(fish)):
        for sex in range(2):
            older[cell, sex, :] = 0
            for b in range(fish.shape[2]):
                older[cell, sex, run.stock.next_bin[b]] += fish[cell, sex, b]
        for lag in range(len(eggs) - 1, 0, -1):
            eggs[lag, cell] = eggs[lag - 1, cell]
    copy_fish(older, fish)


@compiled
def plan_effort(run: Run, rep: int, year: int, is_last_resort: bool) -> None:
    """Open the year's race quotas, and scale effort for its spread quotas. As a last resort, those race too."""
    fishing, work, factors = run.fishing, run.work, run.population.spread_factor[rep]
    for part in range(len(work.planned)):
        work.planned[part], work.owed_t[part] = run.replicate.effort[rep, year, part], 0
    for quota in range(len(factors)):
        tonnes = run.replicate.quota_t[rep, year, quota]
        work.remaining_t[quota] = math.inf if fishing.is_spread[quota] and not is_last_resort else tonnes
        work.year_t[quota] = 0
        if fishing.is_spread[quota] and tonnes < math.inf:
            factors[quota] = min(factors[quota], fishing.max_factor[quota])
            for part in range(len(work.planned)):
                if fishing.covers[quota, part]:
                    work.planned[part] *= factors[quota] * (tonnes > _LEAST_TONNES)


@compiled
def lands_spread_quotas(run: Run, rep: int, year: int, attempt: int) -> bool:
    """Whether the year as fished did. If not, correct the factors on effort by the secant method on logarithms."""
    fishing, work = run.fishing, run.work
    factors, elasticity = run.population.spread_factor[rep], run.population.spread_elasticity[rep]
    is_met = True
    for quota in range(len(factors)):
        tonnes = run.replicate.quota_t[rep, year, quota]
        if not (fishing.is_spread[quota] and _LEAST_TONNES < tonnes < math.inf):
            continue
        miss = math.log((work.year_t[quota] + 1e-300) / (tonnes * (1 - SPREAD_TOLERANCE / 2)))
        if attempt and work.last_step[quota] != 0:
            slope = (miss - work.last_miss[quota]) / work.last_step[quota]
            # A flat stretch is trusted only by degrees, or the next step would leap past the answer.
            elasticity[quota] = min(max(slope, elasticity[quota] / 3 + 1e-3), 2)
        work.last_miss[quota], work.last_step[quota] = miss, 0
        if abs(miss) > 0.45 * SPREAD_TOLERANCE and (miss > 0 or factors[quota] < fishing.max_factor[quota]):
            trial = min(
                factors[quota] * math.exp(min(max(-miss / elasticity[quota], -6), 2)), fishing.max_factor[quota]
            )
            work.last_step[quota], factors[quota], is_met = math.log(trial / factors[quota]), trial, False
    return is_met

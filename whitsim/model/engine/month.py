"""One month of one replicate. The equations are those of chapter 12 of Fowler and McGarvey (2000), "the report".

`fish[cell, sex, bin]` is the report's population array (Eq. 12.1). A bin is one slice by length of one age class.
Size limits, selectivity, retention, maturity and natural mortality are only tables by bin: see `schedules.py`.
Cohorts age, and join the plus group, between fishing years: see `years.begin_year`.
"""

import math

from whitsim.arrays import Floats
from whitsim.model.engine.arrays import Run
from whitsim.model.engine.catch import count, record_catch, set_fishing_mortality, set_fishing_power
from whitsim.model.engine.compiling import compiled
from whitsim.model.engine.quotas import fish_within_quotas

FEMALE = 0


@compiled
def run_month(run: Run, rep: int, step: int) -> None:
    """With `N` the fish of one cell, sex and bin, and `landed` and `discarded` that bin's tables for a fleet:

    h = catchability × cell factor × month selectivity × sex selectivity × effort        (Eq. 12.3a)
    C = h × landed × N                                                                   (Eq. 12.2)
    N = N × (1 − Σ h × (landed + discarded dead)) × exp(−M/12)
    """
    fish, year, month = run.population.fish[rep], step // 12, step % 12
    if month == run.stock.recruit_month:
        recruit(run, rep, year, fish)
    if month == run.stock.movement_month:
        move(run, year, fish)  # Chapter 11
    for cell in range(len(fish)):
        pool_postlegals(run, step, cell, fish[cell])  # Section 10.5
        count(run, step, cell, fish[cell])  # Σ N × table: the stock, and what each fleet could land
        record_stock(run, rep, step, cell)
        set_fishing_power(run, rep, step, cell)  # The abundance exponent and bag limits
    if month == run.stock.spawning_month:
        spawn(run, rep, year, fish)
    # `catch.land` gives h, within the cap of 0.95, and C, at the effort that the quotas and known catches allow.
    fish_within_quotas(run, rep, step)
    for cell in range(len(fish)):
        record_catch(run, rep, step, cell)
        survive(run, rep, step, cell, fish[cell])  # The last equation


@compiled
def recruit(run: Run, rep: int, year: int, fish: Floats) -> None:
    """The youngest class enters, half of each sex: those listed, and those from Beverton and Holt's curve."""
    stock, own = run.stock, run.replicate
    steepness, eggs = own.steepness[rep], run.population.eggs[rep, stock.egg_lag]
    for cell in range(len(fish)):
        recruits = own.listed_recruits[rep, year, cell]
        if own.curve_recruits[rep, year, cell] > 0:
            depletion = 0.0
            for source in range(len(fish)):
                depletion += eggs[source] * own.egg_weights[rep, stock.region[cell], source]
            recruits += own.curve_recruits[rep, year, cell] * relative_recruitment(depletion, steepness)
        run.record.recruits[rep, year, cell] = recruits
        for sex in range(2):
            for b in range(stock.class_start[1]):
                fish[cell, sex, b] = recruits / 2 * stock.width[b]


@compiled
def relative_recruitment(depletion: float, steepness: float) -> float:
    """`R/R0 = 4hd / (1 − h + (5h − 1) d)`, where `d` is eggs over unfished eggs."""
    if steepness >= 1:
        return 1.0
    return 4 * steepness * depletion / (1 - steepness + (5 * steepness - 1) * depletion)


@compiled
def move(run: Run, year: int, fish: Floats) -> None:
    """Each route takes its share of the fish in its source cell. Those that stay have a route too."""
    stock, before = run.stock, run.work.before_moving
    copy_fish(fish, before)
    routes = range(stock.year_routes[year, 0], stock.year_routes[year, 1])
    for route in routes:
        source, _, first, end = stock.routes[route]
        for sex in range(2):
            fish[source, sex, first:end] = 0
    for route in routes:
        source, target, first, end = stock.routes[route]
        for sex in range(2):
            leaving, arrived = before[source, sex, first:end], fish[target, sex, first:end]
            for b in range(len(leaving)):
                arrived[b] += stock.route_share[route] * leaving[b]


@compiled
def pool_postlegals(run: Run, step: int, cell: int, fish: Floats) -> None:
    """A class that is wholly legal forgets which of its slices were fished longest, unless ranks are kept."""
    stock, row, last_row = run.stock, run.stock.row[step, cell], run.stock.row[step - 1, cell]
    # A pooled class stays evenly spread until other fish join it, or some grow past a maximum length.
    is_stirred = step % 12 == 0 or step % 12 == stock.movement_month or run.tables.has_maximum_length
    for sex in range(2):
        for age_class in range(run.tables.pools.shape[2]):
            if run.tables.pools[row, sex, age_class] and (is_stirred or not run.tables.pools[last_row, sex, age_class]):
                bins = slice(stock.class_start[age_class], stock.class_start[age_class + 1])
                numbers, pooled, widths = fish[sex, bins], run.tables.pooled[row, sex, bins], stock.width[bins]
                total = width = 0.0
                for b in range(len(numbers)):
                    total += pooled[b] * numbers[b]
                    width += pooled[b] * widths[b]
                for b in range(len(numbers)):
                    numbers[b] += pooled[b] * (total / width * widths[b] - numbers[b])


@compiled
def record_stock(run: Run, rep: int, step: int, cell: int) -> None:
    tables, record, females, males = run.tables, run.record, run.work.sums[cell, 0], run.work.sums[cell, 1]
    record.numbers[rep, step, cell] = females[tables.legal] + males[tables.legal]
    record.biomass_t[rep, step, cell] = females[tables.legal_weight] + males[tables.legal_weight]
    record.total_biomass_t[rep, step, cell] = females[tables.weight] + males[tables.weight]
    record.spawning_biomass_t[rep, step, cell] = females[tables.mature_weight]
    if run.fishing.census[step, cell] >= 0:
        place = run.fishing.census[step, cell]
        copy_fish(run.population.fish[rep, cell : cell + 1], record.fish[rep, place : place + 1])


@compiled
def spawn(run: Run, rep: int, year: int, fish: Floats) -> None:
    per_female = run.stock.eggs[run.stock.year_period[year]]
    for cell in range(len(fish)):
        eggs = 0.0
        for b in range(fish.shape[2]):
            eggs += fish[cell, FEMALE, b] * per_female[cell, b]
        run.population.eggs[rep, 0, cell] = run.record.eggs[rep, year, cell] = eggs


@compiled
def survive(run: Run, rep: int, step: int, cell: int, fish: Floats) -> None:
    """Take away the fish that are killed by fishing, and then those that die naturally."""
    row = run.stock.row[step, cell]
    set_fishing_mortality(run, step, cell)
    set_natural_survival(run, rep, row)
    killed, survival = run.work.killed, run.work.survival[row]
    if run.fishing.is_baranov:
        rate_to_share(killed, run.tables.exposed[row])
    for b in range(fish.shape[1]):
        for sex in range(2):
            fish[sex, b] *= (1 - killed[sex, b]) * survival[sex, b]


@compiled
def rate_to_share(killed: Floats, exposed: Floats) -> None:
    """In Baranov's equation, fishing is an instantaneous rate `F`, and `exp(−F)` of the exposed fish escape it."""
    rate = dying = 0.0
    for sex in range(2):
        for b in range(killed.shape[1]):
            if killed[sex, b] > 0:
                if killed[sex, b] / exposed[sex, b] != rate:
                    rate = killed[sex, b] / exposed[sex, b]
                    dying = -math.expm1(-rate)
                killed[sex, b] = exposed[sex, b] * dying


@compiled
def set_natural_survival(run: Run, rep: int, row: int) -> None:
    """`exp(−M/12)` [sex, bin]. It is worked out again only for a replicate that has another M."""
    mortality, survival = run.replicate.natural_mortality[rep], run.work.survival[row]
    if run.work.survival_for[row] != mortality:
        run.work.survival_for[row], multiplier, share = mortality, -1.0, 1.0
        for sex in range(2):
            for b in range(survival.shape[1]):
                if run.tables.natural_mortality[row, sex, b] != multiplier:
                    multiplier = run.tables.natural_mortality[row, sex, b]
                    share = math.exp(-mortality * multiplier / 12)
                survival[sex, b] = share


@compiled
def copy_fish(source: Floats, target: Floats) -> None:
    for cell in range(len(source)):
        for sex in range(2):
            for b in range(source.shape[2]):
                target[cell, sex, b] = source[cell, sex, b]

"""The plain arrays that the compiled loop reads and writes. Steps and years count from the first of one call.

Five words are used throughout, each for a way of saving work:

- A *fleet* here is all the fishery's fleets that every rule treats alike, run as one.
- A *selection* is one way of catching, keeping and releasing fish by size and age, which fleets may share.
- A *group* is the fleets that have the same selection and bag limit, and so the same yield per unit of nominal F.
- A *part* is the fishing that is under the same quotas, harvest rules or known catch, and has one factor on its effort.
- A *row* of the tables is one month of the year under one growth, size limit and set of curves, which cells may share.
"""

from typing import NamedTuple

from whitsim.arrays import Flags, Floats, Ints


class Stock(NamedTuple):
    """The life of the fish."""

    class_start: Ints
    """[class + 1]"""
    width: Floats
    """[bin]"""
    next_bin: Ints
    """[bin]"""
    recruit_month: int
    """Of the fishing year, from 0, as are the next two."""
    movement_month: int
    spawning_month: int
    egg_lag: int
    """Fishing years from a cohort's eggs to its entry."""
    region: Ints
    """[cell]"""
    routes: Ints
    """The source cell, the target cell, and the first bin and the end of those that move [route, 4]."""
    route_share: Floats
    """[route]"""
    eggs: Floats
    """Per female [period, cell, bin]."""
    year_routes: Ints
    """The first route and the end of each year's [year, 2]."""
    year_period: Ints
    """[year]"""
    row: Ints
    """Of the tables [step, cell]."""


class Tables(NamedTuple):
    """The `Schedules`. Those that are summed over the fish are stacked, and one that equals another is held once."""

    per_fish: Floats
    """The measures come in fours [row, sex, measure, bin]."""
    legal: int
    """The place of this schedule among the measures, as are the next three."""
    legal_weight: int
    weight: int
    mature_weight: int
    landed: Ints
    """The same for each selection, as are the next three [selection]."""
    landed_weight: Ints
    discarded_dead: Ints
    """This and the next are −1 where no released fish die."""
    discarded_dead_weight: Ints
    natural_mortality: Floats
    """`Schedules` explains this and the next two [row, sex, bin]."""
    exposed: Floats
    pooled: Floats
    pools: Flags
    """Whether a class has slices that are to be pooled [row, sex, class]."""
    has_maximum_length: bool


class Fishing(NamedTuple):
    """The fleets and the rules that they fish under."""

    is_baranov: bool
    abundance_exponent: float
    selection: Ints
    """[fleet]"""
    group: Ints
    """[fleet]"""
    group_fleet: Ints
    """One fleet of each [group]."""
    release_mortality: Floats
    """[fleet]"""
    covers: Flags
    """[quota, part]"""
    is_spread: Flags
    """[quota]"""
    max_factor: Floats
    """[quota]"""
    nominal_f: Floats
    """Catchability × cell factor × month selectivity × planned effort, from `harvest.py` [step, cell, fleet]."""
    part: Ints
    """[step, cell, fleet]"""
    bag: Floats
    """The limit (−1 for none), the dispersion, and the nominal F of one trip [step, cell, fleet, 3]; or empty."""
    known_t: Floats
    """The month's share of a known catch, or −1 where there is none [step, part]; or empty."""
    carries: Flags
    """Whether what is not landed of a known catch is carried to the next month [step, part]."""
    sample: Ints
    """The place in `Record.caught` of each month and cell, or −1 [step, cell]."""
    census: Ints
    """The same for `Record.fish`."""


class Replicate(NamedTuple):
    """What may differ between replicates. Every array's first axis is the replicate; the rest are given here."""

    natural_mortality: Floats
    highest_h: Floats
    sex_selectivity: Floats
    """[sex]"""
    catchability: Floats
    """A multiplier [step, cell, group]; or empty."""
    listed_recruits: Floats
    """[year, cell]"""
    curve_recruits: Floats
    """Those that the cell would get from unfished eggs: R0 × the deviation [year, cell]."""
    steepness: Floats
    egg_weights: Floats
    """What a cell's eggs add to a region's share of its unfished eggs [region, cell]."""
    effort: Floats
    """A multiplier [year, part]."""
    quota_t: Floats
    """Infinite where there is none [year, quota]."""


class Population(NamedTuple):
    """What one year hands to the next. Every array's first axis is the replicate."""

    fish: Floats
    """The report's Eq. 12.1 [cell, sex, bin]."""
    eggs: Floats
    """This fishing year's, then those of each year before it [egg_lag + 1, cell]."""
    usual_numbers: Floats
    """Legal numbers, averaged over a year of the starting state [cell]."""
    spread_factor: Floats
    """Last year's factor on effort under each spread quota, from which this year's search starts [quota]."""
    spread_elasticity: Floats
    """d log(landings) / d log(factor), as last found [quota]."""


class Recorded(NamedTuple):
    """What happened. Every array's first axis is the replicate; `History` explains each."""

    numbers: Floats
    biomass_t: Floats
    total_biomass_t: Floats
    spawning_biomass_t: Floats
    yield_numbers: Floats
    yield_t: Floats
    yield_deaths_t: Floats
    capped: Flags
    factors: Floats
    eggs: Floats
    recruits: Floats
    caught: Floats
    fish: Floats


class Work(NamedTuple):
    """Room for one replicate's working, since the compiled loop makes no arrays of its own."""

    survival: Floats
    """`exp(−M/12)` [row, sex, bin]"""
    survival_for: Floats
    """The natural mortality at which each row of `survival` was worked out [row]."""
    sums: Floats
    """Of each measure over the fish, and then a 0 [cell, sex, measure + 1]."""
    power: Floats
    """What multiplies nominal F: the effect of abundance, and the replicate's catchability [cell, fleet]."""
    kept: Floats
    """The share of the fish that it may keep that is within a fleet's bag limit [cell, fleet]."""
    h: Floats
    """On females, before the cap [cell, fleet]."""
    selected: Floats
    """Sex selectivity, cut so that the fleets together are within the cap [cell, sex]."""
    planned: Floats
    """The factor on effort before race quotas [part]."""
    factor: Floats
    """The factor on effort as fished [part]."""
    part_t: Floats
    """Landed in the month [part]."""
    owed_t: Floats
    """Of a known catch, what is still to be landed [part]."""
    remaining_t: Floats
    """[quota], as are the next five."""
    open_share: Floats
    month_t: Floats
    year_t: Floats
    last_miss: Floats
    last_step: Floats
    killed: Floats
    """The month's fishing mortality in one cell [sex, bin]."""
    mean_fish: Floats
    """[sex, bin]"""
    before_moving: Floats
    """[cell, sex, bin]"""
    new_year: Floats
    """The fish as the year began [cell, sex, bin]."""


class Run(NamedTuple):
    """All the arrays together, as the one argument of the compiled functions."""

    stock: Stock
    tables: Tables
    fishing: Fishing
    replicate: Replicate
    population: Population
    record: Recorded
    work: Work

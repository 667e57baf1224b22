"""The catch equation of one month (the report's Eqs. 12.2 and 12.3), with released fish and bag limits."""

import math

from whitsim.arrays import Floats
from whitsim.biology import bag_limits
from whitsim.model.engine.arrays import Run
from whitsim.model.engine.compiling import compiled

share_kept = compiled(bag_limits.share_kept)


@compiled
def count(run: Run, step: int, cell: int, fish: Floats) -> None:
    """Sum every measure over a cell's fish [sex, bin], four at a time so that the fish are read less often."""
    for sex in range(2):
        table, sums = run.tables.per_fish[run.stock.row[step, cell], sex], run.work.sums[cell, sex]
        for m in range(0, len(table), 4):
            first = second = third = fourth = 0.0
            for b in range(fish.shape[1]):
                first += fish[sex, b] * table[m, b]
                second += fish[sex, b] * table[m + 1, b]
                third += fish[sex, b] * table[m + 2, b]
                fourth += fish[sex, b] * table[m + 3, b]
            sums[m], sums[m + 1], sums[m + 2], sums[m + 3] = first, second, third, fourth


@compiled
def set_fishing_power(run: Run, rep: int, step: int, cell: int) -> None:
    """How each fleet's catch answers to the stock, whatever its effort."""
    fishing, own, work = run.fishing, run.replicate, run.work
    effect, numbers, usual = 1.0, run.record.numbers[rep, step, cell], run.population.usual_numbers[rep, cell]
    if fishing.abundance_exponent != 1 and numbers > 0 and usual > 0:
        # The bounds only keep the power finite as a cell is emptied or first filled.
        effect = min(max(numbers / usual, 1e-30), 1e30) ** (fishing.abundance_exponent - 1)
    for fleet in range(len(fishing.group)):
        power = effect * own.catchability[rep, step, cell, fishing.group[fleet]] if own.catchability.size else effect
        work.power[cell, fleet], work.kept[cell, fleet] = power, 1.0
        if fishing.bag.size and fishing.bag[step, cell, fleet, 0] >= 0:
            limit, dispersion, trip_f = fishing.bag[step, cell, fleet]
            landed = run.tables.landed[fishing.selection[fleet]]
            per_trip = work.sums[cell, 0, landed] + own.sex_selectivity[rep, 1] * work.sums[cell, 1, landed]
            work.kept[cell, fleet] = share_kept(per_trip * trip_f * power, limit, dispersion)


@compiled
def land(run: Run, rep: int, step: int) -> None:
    """Eqs. 12.2 and 12.3a at the factors on effort in `work.factor`: each fleet's `h`, and each part's tonnes.

    A sex's `h` is the fleet's `work.h` times its `work.selected`, which is its selectivity, cut where the fleets
    together would pass the cap of 0.95.
    """
    fishing, work = run.fishing, run.work
    work.part_t[:] = 0
    for cell in range(len(work.h)):
        together = 0.0
        for fleet in range(len(fishing.group)):
            factor = work.factor[fishing.part[step, cell, fleet]]
            work.h[cell, fleet] = fishing.nominal_f[step, cell, fleet] * factor * work.power[cell, fleet]
            together += work.h[cell, fleet]
        for sex in range(2):
            selected = run.replicate.sex_selectivity[rep, sex]
            if together * selected > run.replicate.highest_h[rep]:
                selected = run.replicate.highest_h[rep] / together
            work.selected[cell, sex] = selected
        if fishing.is_baranov:
            set_mean_numbers(run, rep, step, cell)
            count(run, step, cell, work.mean_fish)
        for fleet in range(len(fishing.group)):
            tonnes = selected_sum(run, cell, run.tables.landed_weight[fishing.selection[fleet]])
            work.part_t[fishing.part[step, cell, fleet]] += work.h[cell, fleet] * work.kept[cell, fleet] * tonnes


@compiled
def selected_sum(run: Run, cell: int, measure: int) -> float:
    """A measure of a cell's fish, with each sex counted by its selectivity within the cap."""
    selected, sums = run.work.selected, run.work.sums
    return float(selected[cell, 0] * sums[cell, 0, measure] + selected[cell, 1] * sums[cell, 1, measure])


@compiled
def set_fishing_mortality(run: Run, step: int, cell: int) -> None:
    """`Σ h × (landed + discarded dead)` over the fleets [sex, bin]. Fish over a bag limit are released."""
    fishing, work = run.fishing, run.work
    for selection in range(len(run.tables.landed)):
        on_landed = on_discarded = 0.0
        for fleet in range(len(fishing.group)):
            if fishing.selection[fleet] == selection:
                h, kept = work.h[cell, fleet], work.kept[cell, fleet]
                on_landed += h * (kept + (1 - kept) * fishing.release_mortality[fleet])
                on_discarded += h
        landed, discarded = run.tables.landed[selection], run.tables.discarded_dead[selection]
        add_mortality(run, step, cell, landed, on_landed, is_first=selection == 0)
        if discarded >= 0:
            add_mortality(run, step, cell, discarded, on_discarded, is_first=False)


@compiled
def add_mortality(run: Run, step: int, cell: int, measure: int, h: float, is_first: bool) -> None:
    """Add `h` times one table to the month's fishing mortality. The first replaces that of the cell before."""
    killed, table = run.work.killed, run.tables.per_fish[run.stock.row[step, cell]]
    by_sex = h * run.work.selected[cell, 0], h * run.work.selected[cell, 1]
    for b in range(killed.shape[1]):
        for sex in range(2):
            killed[sex, b] = (0 if is_first else killed[sex, b]) + by_sex[sex] * table[sex, measure, b]


@compiled
def set_mean_numbers(run: Run, rep: int, step: int, cell: int) -> None:
    """`N × (1 − exp(−Z)) / Z` [sex, bin], which takes the place of `N` in Baranov's catch equation."""
    tables, row, killed = run.tables, run.stock.row[step, cell], run.work.killed
    set_fishing_mortality(run, step, cell)
    last_z, share = 0.0, 1.0
    for sex in range(2):
        for b in range(killed.shape[1]):
            z = run.replicate.natural_mortality[rep] / 12 * tables.natural_mortality[row, sex, b]
            if killed[sex, b] > 0:
                z += killed[sex, b] / tables.exposed[row, sex, b]
            if z != last_z:
                last_z, share = z, -math.expm1(-z) / z if z > 0 else 1.0
            run.work.mean_fish[sex, b] = run.population.fish[rep, cell, sex, b] * share


@compiled
def record_catch(run: Run, rep: int, step: int, cell: int) -> None:
    """Record each group's `C` for a unit of nominal F. `History` multiplies that by any fleet's own nominal F."""
    fishing, tables, record, work = run.fishing, run.tables, run.record, run.work
    for group, fleet in enumerate(fishing.group_fleet):
        selection, power, kept = fishing.selection[fleet], work.power[cell, fleet], work.kept[cell, fleet]
        tonnes = power * selected_sum(run, cell, tables.landed_weight[selection])
        record.yield_t[rep, step, cell, group] = kept * tonnes
        record.yield_numbers[rep, step, cell, group] = kept * power * selected_sum(run, cell, tables.landed[selection])
        if record.yield_deaths_t.size:
            dead = power * selected_sum(run, cell, tables.discarded_dead_weight[selection])
            over_the_bag = (1 - kept) * tonnes
            record.yield_deaths_t[rep, step, cell, group] = dead + over_the_bag * fishing.release_mortality[fleet]
    for sex in range(2):
        record.capped[rep, step, cell, sex] = work.selected[cell, sex] < run.replicate.sex_selectivity[rep, sex]
    if fishing.sample[step, cell] >= 0:
        sample_catch(run, rep, step, cell)


@compiled
def sample_catch(run: Run, rep: int, step: int, cell: int) -> None:
    """Record the numbers landed from each bin, for the catch at age and at length."""
    fishing, work, table = run.fishing, run.work, run.tables.per_fish[run.stock.row[step, cell]]
    fish = run.population.fish[rep, cell]
    if fishing.is_baranov:
        set_mean_numbers(run, rep, step, cell)
        fish = work.mean_fish
    for sex in range(2):
        caught = run.record.caught[rep, fishing.sample[step, cell], sex]
        caught[:] = 0
        for fleet in range(len(fishing.group)):
            landed = run.tables.landed[fishing.selection[fleet]]
            h = work.h[cell, fleet] * work.selected[cell, sex] * work.kept[cell, fleet]
            for b in range(len(caught)):
                caught[b] += h * fish[sex, b] * table[sex, landed, b]

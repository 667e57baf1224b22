"""Inputs that are valid but probably not what was meant. They are noted beside the results, not refused."""

from collections.abc import Iterator

import numpy as np

from whitsim.arrays import ratio
from whitsim.model.building.fishing import removal_in_words
from whitsim.model.calendar import month_in_words
from whitsim.model.conditioning import effort_mismatch
from whitsim.model.engine.harvest import MOST_TAKEN, nominal_f
from whitsim.model.fishery import Fishery
from whitsim.model.futures.recruitment import curve_of
from whitsim.model.provenance import FITTED_TO
from whitsim.presentation.formatting import format_number, format_percent
from whitsim.presentation.wording import listed

# Grams per cubic centimetre of length: about 0.001 for an eel, 0.01 for most fish, 0.5 for a lobster's carapace.
_LIGHTEST, _HEAVIEST = 2e-4, 3.0

_NOTABLE_CATCH = 0.01
"""A share of all the observed catch."""

_LEAST_FISHING = 0.002
"""The yearly sum of `h` in the most heavily fished cell and year."""

_LARGEST_DEVIATION, _FEWEST_RECRUITS = 25, 0.005
"""Both are against the unfished recruits."""

_MOST_LOST_TO_PLUS_AGE = 0.2
_FEW_EGGS = 0.25
"""A region's share of the unfished eggs, over its share of the unfished recruits."""


def likely_mistakes(fishery: Fishery) -> list[str]:
    """A wrong unit comes before the shortfall that it may have caused."""
    checks = (
        _growth_units,
        _curve_units,
        _mortality_schedule,
        _recruit_units,
        _shortfalls,
        _catch_without_effort,
        _no_fishing,
        _little_fishing,
        _catchability,
        _maturity,
        _movement,
    )
    return [note for check in checks for note in check(fishery)]


def remarks(fishery: Fishery) -> list[str]:
    checks = _limits, _cohorts, _own_eggs, _releases, _unfitted_observations
    return [note for check in checks for note in check(fishery)]


def _biomass_lost_to_plus_age(fishery: Fishery) -> float:
    """Return the largest share of any curve's unfished biomass that is lost as growth stops at the plus group."""
    settings = fishery.settings
    ages = np.arange(settings.recruit_age, settings.recruit_age + 2400)
    alive = np.exp(-settings.natural_mortality * (ages - settings.recruit_age) / 12)
    shares = []
    for row in fishery.inputs.growth:
        modelled, grown = (
            row.weight(row.mean_length(each)) @ alive for each in (np.minimum(ages, fishery.ages.oldest), ages)
        )
        shares.append(float(1 - modelled / grown) if grown else 0.0)
    return max(shares)


def _no_fishing(fishery: Fishery) -> Iterator[str]:
    calendar, known = fishery.calendar, fishery.known_catches
    is_fished = np.asarray(((fishery.effort > 0) | (known.row_of >= 0 if known else False)).any(axis=(1, 2)))
    if not is_fished.any():
        yield "Nothing is caught, since this fishery has no effort and no known catches. List either to fish it."
    elif idle := [calendar.fishing_years[year] for year in np.flatnonzero(~calendar.years_with(is_fished))]:
        start = ", so the run starts from an unfished stock" * (idle[0] == calendar.fishing_years[0])
        years = listed(list(map(calendar.year_in_words, idle)), 4)
        lack = "There is no known catch and no effort" if known else "The effort table has no effort"
        yield f"{lack} in {years}{start}."


def _little_fishing(fishery: Fishery) -> Iterator[str]:
    yearly = fishery.calendar.sum_by_year(nominal_f(fishery, fishery.effort).sum(axis=2))
    if fishery.known_catches and 0 < yearly.max() < _LEAST_FISHING:
        yield (
            f"No year's catch is even {_LEAST_FISHING:.1%} of the fish that the gear selects. Check that the catches "
            "are in tonnes and the recruits in single fish."
        )


def _shortfalls(fishery: Fishery) -> Iterator[str]:
    if not (known := fishery.known_catches) or not (short := known.shortfall_t).any():
        return
    worst, count = int(short.argmax()), int((short > 0).sum())
    where = f"{format_number(short[worst])} t ({removal_in_words(known.rows[worst], fishery)})"
    others = f"{format_number(short.sum())} t in {count:,} rows, of which the largest is " * (count > 1)
    yield (
        f"The stock is too small to land its known catches, even at {MOST_TAKEN:.0%} of the selected fish a month. "
        f"Not landed: {others}{where}. Check that catches are in tonnes and lengths in millimetres, and then the "
        "number of recruits."
    )


def _catch_without_effort(fishery: Fishery) -> Iterator[str]:
    catch, known = fishery.observed.catch_t, fishery.known_catches
    if catch is None:
        return
    if known and (taken := known.rows[len(fishery.inputs.removals) :]):
        fleets = listed(list(dict.fromkeys(row.fleet for row in taken)), 4)
        yield (
            f"The catch table has {sum(row.catch_t for row in taken):,.0f} t for {fleets} in years with no effort, "
            "so those are landed exactly, as known catches (removals)."
        )
    gears = fishery.fleets.gears.of_row
    is_stray = (fishery.effort @ (gears[:, None] == gears) == 0) & (known.row_of < 0 if known else True)
    if (stray := np.nansum(catch[is_stray])) > _NOTABLE_CATCH * np.nansum(catch):
        yield (
            f"The catch table has {stray:,.0f} t in months and cells where its gear has no effort, and those fish "
            "are not removed from the stock. Add their effort, or list them as known catches (removals)."
        )


def _catchability(fishery: Fishery) -> Iterator[str]:
    if not fishery.known_catches or fishery.known_catches.shortfall_t.any():
        return
    for row, times in zip(fishery.inputs.fleets, effort_mismatch(fishery), strict=False):
        if times != 1:
            yield (
                f"The known catches of {row.fleet} take {times:.2g} times its listed effort, so its effort and catch "
                f"rate cannot be trusted. A catchability of about {times * row.catchability:.2g} would make them agree."
            )


def _growth_units(fishery: Fishery) -> Iterator[str]:
    settings, oldest = fishery.settings, np.array(fishery.ages.oldest)
    if settings.plus_age <= 60 and settings.natural_mortality * (settings.plus_age - settings.recruit_age) < 6:
        yield f"Most fish live past plus_age, which is {settings.plus_age}, and then stop growing. It is in months."
    elif (short := _biomass_lost_to_plus_age(fishery)) > _MOST_LOST_TO_PLUS_AGE:
        yield (
            f"Fish stop growing at plus_age, which is {settings.plus_age} months, when they are still far short of "
            f"linf. That leaves out about {format_percent(round(short, 2))} of the unfished biomass. Raise plus_age."
        )
    if wide := [row for row in fishery.inputs.growth if row.length_sd(oldest) > row.mean_length(oldest) / 2]:
        yield (
            f"The growth table gives the oldest fish a standard deviation of {wide[0].length_sd(oldest):,.0f} mm. "
            "Check s0: a CV of 10% is 0.1."
        )
    for row in fishery.inputs.growth:
        grams = float(row.weight(np.array(row.linf)))
        if not _LIGHTEST < grams / (row.linf / 10) ** 3 < _HEAVIEST:
            yield (
                f"The growth table makes a {row.sex} of {row.linf:g} mm in {row.region} weigh {grams:,.3g} g. "
                "Check alpha: lengths are in millimetres and weights in grams."
            )


def _curve_units(fishery: Fishery) -> Iterator[str]:
    """A length in centimetres is passed by all but the smallest fish, and an age in months by none."""
    longest, oldest = max(row.linf for row in fishery.inputs.growth), (fishery.ages.oldest - 1) // 12
    for row in fishery.inputs.curves:
        if row.by == "length" and not 0.1 * longest < row.rise50 < 1.3 * longest:
            yield (
                f"The {row.quantity} curve reaches 50% at {row.rise50:g} mm, in fish that grow to {longest:g} mm. "
                "Check it: lengths are in millimetres."
            )
        if row.by == "age" and row.rise50 > oldest:
            yield (
                f"The {row.quantity} curve reaches 50% at age {row.rise50:g}, and the plus group is age {oldest}. "
                "Check it: a curve's ages are in years."
            )


def _mortality_schedule(fishery: Fishery) -> Iterator[str]:
    """Assessments publish natural mortality at age as rates, where the schedule holds multipliers."""
    values = [row.value for row in fishery.inputs.schedules if row.quantity == "natural_mortality"]
    if values and max(values) < 1 and (usual := fishery.settings.natural_mortality) != 1:
        yield (
            f"The natural mortality schedule multiplies the setting of {usual:g}, which gives only "
            f"{usual * min(values):.2g} to {usual * max(values):.2g} a year. If its values are rates, set "
            "natural_mortality to 1."
        )


def _recruit_units(fishery: Fishery) -> Iterator[str]:
    if (unfished := fishery.cells.unfished_recruits) is None:
        return
    if (most := fishery.deviations.max()) > _LARGEST_DEVIATION:
        yield f"A recruitment deviation is {most:g}. Check it: it is a multiplier, so 20% above the curve is 1.2."
    listed_share = ratio(fishery.recruits[1:], unfished)
    if (far := listed_share[(listed_share > 0) & (listed_share < _FEWEST_RECRUITS)]).size:
        yield (
            f"A cohort's listed recruits are {far.min():.2g} times the unfished recruits. Check them: both are in "
            "single fish."
        )


def _maturity(fishery: Fishery) -> Iterator[str]:
    if fishery.settings.spawning_output == "biomass" and not fishery.curves.has("maturity"):
        yield "No maturity is given, so even the youngest females count as spawners. That flatters the stock's status."


def _movement(fishery: Fishery) -> Iterator[str]:
    ages = sorted({row.age for row in fishery.inputs.movement})
    if ages and 1 < ages[-1] < min(fishery.settings.recruit_age, 13):
        yield f"The movement table's ages ({listed(ages, 6)}) are read as months, so every fish has reached them."
    if ages and "movement_month" not in fishery.settings.model_fields_set:
        yield "No movement_month is given, so fish are taken to move in January."


def _limits(fishery: Fishery) -> Iterator[str]:
    """Note a size limit that covers fewer years or cells than was probably meant."""
    cells, covered = fishery.cells, np.zeros(len(fishery.cells), dtype=bool)
    for row in fishery.inputs.size_limits:
        covered |= cells.chosen(row.cells, row.regions) & (row.first <= fishery.settings.start)
    if fishery.inputs.size_limits and not covered.all():
        where = f" in cell {listed([cells.ids.names[cell] for cell in np.flatnonzero(~covered)], 5)}" * bool(
            covered.any()
        )
        yield f"No size limit is in force{where} when the run starts, in {month_in_words(fishery.calendar.start)}."


def _own_eggs(fishery: Fishery) -> Iterator[str]:
    if not fishery.has_unfished_recruits or fishery.settings.one_stock:
        return
    curve, regions = curve_of(fishery), fishery.cells.regions.names
    eggs, recruits = fishery.cells.in_region @ curve.unfished_eggs[:, 0], curve.unfished_recruits[:, 0]
    for name, egg_share, share in zip(regions, eggs / eggs.sum(), recruits / recruits.sum(), strict=True):
        if 0 < egg_share < _FEW_EGGS * share:
            yield (
                f"{name} has {share:.0%} of the recruits but {egg_share:.1%} of the spawning, and its recruits answer "
                "only to its own spawners. If they come from the whole stock, set one_stock = true."
            )


def _unfitted_observations(fishery: Fishery) -> Iterator[str]:
    inputs = fishery.inputs
    kinds = {"index": inputs.index, "lengths": inputs.length_samples}
    is_fitted = any((row.source or "").startswith(FITTED_TO) for row in inputs.provenance)
    if not is_fitted and (names := [name for name, rows in kinds.items() if rows]):
        yield f"This fishery has not yet been fitted to its {listed(names)}. The stock assessment does that."


def _releases(fishery: Fishery) -> Iterator[str]:
    if unsized := [row.fleet for row in fishery.inputs.fleets if row.release_mortality and not row.smallest_mm]:
        yield (
            f"No smallest_mm is given for {listed(unsized, 4)}, so even the youngest fish are taken to be caught as "
            "readily as legal ones. That overstates the deaths after release."
        )


def _cohorts(fishery: Fishery) -> Iterator[str]:
    recruits, earliest, entering = fishery.recruits, fishery.first_cohort, fishery.ages.first_recruits
    if fishery.has_unfished_recruits:
        if early := sorted({row.cohort for row in fishery.inputs.recruitment if row.cohort < entering}):
            yield f"The recruitment listed for {listed(early, 5)} is not used, as it entered before the start."
        return
    if any(row.deviation is not None for row in fishery.inputs.recruitment):
        yield "The recruitment table's deviations are not used, since the cells have no unfished_recruits."
    if earliest >= entering + len(fishery.calendar.fishing_years):
        yield f"Every listed cohort recruits after the run ends, so all take the recruitment of {earliest}."
    if unused := [
        cohort for cohort, row in enumerate(recruits, earliest) if cohort < entering and (row != recruits[0]).any()
    ]:
        yield (
            f"The recruitment listed for {listed(unused, 5)} does not enter the starting state: every cohort that "
            f"recruited before {month_in_words(fishery.calendar.start)} starts from that of {earliest}, "
            "the earliest listed."
        )

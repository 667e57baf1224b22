"""A baseline set beside the published figures: those it must meet, and those it was not fitted to."""

from collections.abc import Iterator
from dataclasses import dataclass

from whitsim.arrays import ratio
from whitsim.model.calendar import Calendar
from whitsim.model.fishery import Fishery
from whitsim.model.futures.horizon import projected
from whitsim.whiting import assumptions, published
from whitsim.whiting.assumptions import CELLS, HYPOTHETICAL_CELL, RECREATIONAL, REPORTING_REGIONS
from whitsim.whiting.measures import MID_1980S, Measures, calendar_year, fishing_year
from whitsim.whiting.published import AGED_YEARS, SURVEY, SURVEY_YEAR

_CATCH_TOLERANCE = 0.05
_CATCH_RATE_TOLERANCE = 0.15
_LANDINGS_TOLERANCE = 1e-6
_LEAST_THREE_YEAR_OLDS = 0.75
_LEAST_OLDER_FISH = 0.45
_MOST_OUTLYING = 0.005
_USUAL_FACTORS = (0.2, 5)


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    missed: bool = False


def check(fishery: Fishery) -> dict[str, list[Figure]]:
    """The figures under each heading."""
    measures = Measures(fishery)
    low, high = published.INSHORE_TOTAL_MORTALITY
    aged = f"March to May catch, {AGED_YEARS[0]} to {AGED_YEARS[-1]}"
    sections = {
        f"Catch in tonnes, {SURVEY_YEAR.in_words()} (Table 8.4), within {_CATCH_TOLERANCE:.0%}": _catches,
        f"Handline kg a day (Table 8.2; 1998 is January to June), within {_CATCH_RATE_TOLERANCE:.0%}": _catch_rates,
        f"Three-year-olds by number in the {aged}, at least {_LEAST_THREE_YEAR_OLDS:.0%}": _three_year_olds,
        f"Older fish by weight in the {aged}, at least {_LEAST_OLDER_FISH:.0%}": _older_fish,
        f"Share of all catch, under {_MOST_OUTLYING:.1%} in the outlying areas and 0 offshore": _outer_cells,
        f"Days fished, {SURVEY_YEAR.in_words()} (Table 8.5)": _days,
        f"Yearly deaths from fishing and natural causes, 1984 to 1986 (inshore, {low:g} to {high:g})": _mortality,
        f"Cell factors outside {_USUAL_FACTORS[0]} to {_USUAL_FACTORS[1]}": _unusual_factors,
        "Not fitted: grams per recreational fish (Table 8.3)": _recreational_weights,
        "Not fitted: commercial tonnes in the first projected year (ABARES)": _first_projected_year,
        "Other results": _other_results,
    }
    return {heading: list(figures(measures)) for heading, figures in sections.items()}


def check_present(fishery: Fishery) -> dict[str, list[Figure]]:
    measures, commercial = Measures(fishery), fishery.fleets.chosen(sectors=["commercial"])
    figures = []
    for year, tonnes in published.COMMERCIAL_CATCH_T.items():
        landed = measures.catch_t(fishing_year(year), list(CELLS), commercial)
        figures.append(_against(fishery.calendar.year_in_words(year), landed, tonnes, 1, _LANDINGS_TOLERANCE))
    return {"Commercial tonnes (ABARES), landed exactly": figures}


def _against(label: str, value: float, sought: float, decimals: int, tolerance: float = float("inf")) -> Figure:
    difference = value / sought - 1
    text = f"{value:7,.{decimals}f} against {sought:7,.{decimals}f} {difference:+z7.1%}"
    return Figure(label, text, abs(difference) > tolerance)


def _cell(cell: int) -> str:
    return f"{CELLS[cell][0]} (cell {cell})"


def _catches(measures: Measures) -> Iterator[Figure]:
    for name, cells, fleets, tonnes, _ in measures.surveyed():
        yield _against(name, measures.catch_t(SURVEY_YEAR, cells, fleets), tonnes, 1, _CATCH_TOLERANCE)


def _days(measures: Measures) -> Iterator[Figure]:
    for name, cells, fleets, _, days in measures.surveyed():
        yield _against(name, measures.days(SURVEY_YEAR, cells, fleets), days, 0)


def _catch_rates(measures: Measures) -> Iterator[Figure]:
    handlines = measures.fishery.fleets.chosen(gears=["handline"])
    for name, region in REPORTING_REGIONS.items():
        for year, sought in zip(published.HANDLINE_YEARS, published.HANDLINES[name].kg_per_day, strict=True):
            rate = measures.kg_per_day(calendar_year(year), region.cells, handlines)
            yield _against(f"{name}, {year}", rate, sought, 1, _CATCH_RATE_TOLERANCE)


def _yearly_shares(cell: int, shares: list[float], least: float) -> Figure:
    return Figure(_cell(cell), " ".join(f"{share:7.1%}" for share in shares), min(shares) < least)


def _three_year_olds(measures: Measures) -> Iterator[Figure]:
    by_number = [measures.three_year_olds(year)[0] for year in AGED_YEARS]
    for cell in assumptions.BAYS_AND_UPPER_GULFS:
        yield _yearly_shares(cell, [shares[cell] for shares in by_number], _LEAST_THREE_YEAR_OLDS)


def _older_fish(measures: Measures) -> Iterator[Figure]:
    by_weight = [measures.autumn_shares(year, range(measures.fishery.first_cohort, year - 3))[1] for year in AGED_YEARS]
    for cell in assumptions.FISHED_SPAWNING_GROUNDS:
        yield _yearly_shares(cell, [shares[cell] for shares in by_weight], _LEAST_OLDER_FISH)


def _outer_cells(measures: Measures) -> Iterator[Figure]:
    outlying, offshore = map(measures.catch_share, (assumptions.OUTLYING_CELL, HYPOTHETICAL_CELL))
    text = f"{outlying:7.2%} against {published.OUTLYING_CATCH_SHARE:7.2%}"
    yield Figure(_cell(assumptions.OUTLYING_CELL), text, outlying >= _MOST_OUTLYING)
    yield Figure(_cell(HYPOTHETICAL_CELL), f"{offshore:7.2%}", offshore > 0)


def _mortality(measures: Measures) -> Iterator[Figure]:
    for cell, fishing in measures.fishing_mortality(MID_1980S).items():
        yield Figure(_cell(cell), f"{fishing + measures.fishery.settings.natural_mortality:7.2f}")


def _unusual_factors(measures: Measures) -> Iterator[Figure]:
    inputs = measures.fishery.inputs
    gears = {row.fleet: row.gear for row in inputs.fleets}
    for cell, gear, factor in dict.fromkeys((row.cell, gears[row.fleet], row.factor) for row in inputs.catchability):
        if not _USUAL_FACTORS[0] <= factor <= _USUAL_FACTORS[1]:
            yield Figure(f"{_cell(int(cell))}, {gear}", f"{factor:7.1f}")


def _recreational_weights(measures: Measures) -> Iterator[Figure]:
    anglers = measures.fishery.fleets.chosen(sectors=[RECREATIONAL])
    for name, survey in SURVEY.items():
        grams = measures.grams_per_fish(SURVEY_YEAR, REPORTING_REGIONS[name].cells, anglers)
        yield _against(name, grams, 1e6 * survey.recreational_t / survey.recreational_fish, 0)
    cells = [cell for name in SURVEY for cell in REPORTING_REGIONS[name].cells]
    tonnes = sum(survey.recreational_t for survey in SURVEY.values())
    fish = sum(survey.recreational_fish for survey in SURVEY.values())
    yield _against("All six", measures.grams_per_fish(SURVEY_YEAR, cells, anglers), 1e6 * tonnes / fish, 0)


def _first_projected_year(measures: Measures) -> Iterator[Figure]:
    longer = projected(measures.fishery, 1)
    year = Calendar(measures.fishery.calendar.end + 1, longer.calendar.end)
    landed = Measures(longer).catch_t(year, list(CELLS), longer.fleets.chosen(sectors=["commercial"]))
    yield _against(year.in_words(), landed, published.COMMERCIAL_CATCH_T[year.fishing_years[0]], 0)


def _other_results(measures: Measures) -> Iterator[Figure]:
    commercial = measures.fishery.fleets.chosen(sectors=["commercial"])
    for year in (1977, 1987, 1992, 1997):
        yield Figure(
            f"Commercial tonnes, {year}", f"{measures.catch_t(calendar_year(year), list(CELLS), commercial):7.0f}"
        )
    for year in published.HANDLINE_YEARS:
        share = measures.egg_share(year, HYPOTHETICAL_CELL)
        yield Figure(f"Share of eggs in cell {HYPOTHETICAL_CELL}, {year}", f"{share:7.1%}")
    for row in measures.fishery.inputs.movement:
        if row.to_cell == HYPOTHETICAL_CELL:
            yield Figure(f"Older fish leaving cell {row.from_cell} for cell {row.to_cell}", f"{row.share:7.1%}")
    outcome = measures.outcome
    taken = ratio(outcome.catch_numbers, outcome.numbers).max()
    yield Figure("Most of a cell's legal fish taken in a month", f"{taken:7.1%}", bool(outcome.history.capped.any()))

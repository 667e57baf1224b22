"""A rebuilt fishery, measured as the report measured the real one and set beside the published figures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.evaluation.reference_points import unfished_eggs
from whitsim.model.calendar import Calendar, month_of
from whitsim.model.fishery import Fishery
from whitsim.model.horizon import projected
from whitsim.model.inputs import TABLES
from whitsim.model.outcome import simulate, unchanged
from whitsim.model.provenance import origins
from whitsim.model.strategy import BASELINE
from whitsim.model.variables import BIOMASS, EGGS, EXPLOITATION_RATE, RECRUITMENT
from whitsim.records import Record
from whitsim.whiting import assumptions, published
from whitsim.whiting.assumptions import CELLS, HYPOTHETICAL_CELL, RECREATIONAL, REPORTING_REGIONS
from whitsim.whiting.published import AGED_YEARS, SURVEY, SURVEY_YEAR

MID_1980S = Calendar(month_of(1984, 1), month_of(1986, 12))
ByCell = dict[int, float]
_CATCH_TOLERANCE = 0.05
_CATCH_RATE_TOLERANCE = 0.15
_LANDINGS_TOLERANCE = 1e-6
_LEAST_THREE_YEAR_OLDS = 0.75
_LEAST_OLDER_FISH = 0.45
_MOST_OUTLYING = 0.005
_USUAL_FACTORS = (0.2, 5)
# Another machine's arithmetic may tip a value across a rounding step: its fourth figure, or a tenth of a day.
_RELATIVE_TOLERANCE = 0.002
_DAYS_TOLERANCE = 0.11


def calendar_year(year: int) -> Calendar:
    return Calendar(month_of(year, 1), month_of(year, 12))


def fishing_year(year: int) -> Calendar:
    return Calendar(month_of(year, 7), month_of(year + 1, 6))


class Measures:
    """A period that outlasts the run, as 1998 does, is measured to the run's end."""

    def __init__(self, fishery: Fishery) -> None:
        self.fishery = fishery
        self.outcome = simulate(fishery, BASELINE)

    def _steps(self, period: Calendar) -> slice:
        start = self.fishery.calendar.start
        return slice(period.start - start, period.end - start + 1)

    def _total(self, by_fleet: Floats, period: Calendar, cells: Sequence[int], fleets: Flags) -> float:
        return float((by_fleet[self._steps(period)].sum(axis=0) @ fleets)[np.subtract(cells, 1)].sum())

    def surveyed(self) -> Iterator[tuple[str, list[int], Flags, float, float]]:
        """List each sector of each surveyed region: its name, cells and fleets, and its published tonnes and days."""
        for name, survey in SURVEY.items():
            for sector, tonnes, days in (
                ("commercial", survey.commercial_t, survey.commercial_days),
                (RECREATIONAL, survey.recreational_t, survey.recreational_days),
            ):
                fleets = self.fishery.fleets.chosen(sectors=[sector])
                yield f"{name}, {sector}", REPORTING_REGIONS[name].cells, fleets, tonnes, days

    def catch_t(self, period: Calendar, cells: Sequence[int], fleets: Flags) -> float:
        return self._total(self.outcome.fleet_catch_t, period, cells, fleets)

    def days(self, period: Calendar, cells: Sequence[int], fleets: Flags) -> float:
        return self._total(self.outcome.effort, period, cells, fleets)

    def kg_per_day(self, period: Calendar, cells: Sequence[int], fleets: Flags) -> float:
        return 1000 * self.catch_t(period, cells, fleets) / self.days(period, cells, fleets)

    def grams_per_fish(self, period: Calendar, cells: Sequence[int], fleets: Flags) -> float:
        fish = self.outcome.fleet_catch_numbers
        return 1e6 * self.catch_t(period, cells, fleets) / self._total(fish, period, cells, fleets)

    def autumn_shares(self, year: int, cohorts: range) -> tuple[ByCell, ByCell]:
        """These cohorts' share of the year's March to May catch, by number and by weight.

        The engine is linear in recruitment, so a run of these cohorts alone gives their
        catch. The first listed cohort stands for all before it too.
        """
        fishery, whole = self.fishery, self.outcome
        kept = np.isin(fishery.first_cohort + np.arange(len(fishery.recruits)), cohorts)
        part = simulate(replace(fishery, recruits=fishery.recruits * kept[:, None]), BASELINE)
        steps = self._steps(Calendar(month_of(year, 3), month_of(year, 5)))

        def share(some: Floats, every: Floats) -> ByCell:
            return _by_cell(ratio(some[steps].sum(axis=0), every[steps].sum(axis=0)))

        return share(part.catch_numbers, whole.catch_numbers), share(part.catch_t, whole.catch_t)

    def three_year_olds(self, year: int) -> tuple[ByCell, ByCell]:
        """The autumn shares of the cohort that turns 3 in May."""
        return self.autumn_shares(year, range(year - 3, year - 2))

    def catch_share(self, cell: int) -> float:
        """Return a cell's share of the whole run's catch."""
        return float(self.outcome.catch_t[:, cell - 1].sum() / self.outcome.catch_t.sum())

    def egg_share(self, year: int, cell: int) -> float:
        eggs = self.outcome.eggs[self._steps(calendar_year(year))]
        return float(eggs[:, cell - 1].sum() / eggs.sum())

    def fishing_mortality(self, period: Calendar) -> ByCell:
        """The yearly rate on legal fish."""
        steps = self._steps(period)
        taken = self.outcome.catch_numbers[steps] / self.outcome.numbers[steps]
        return _by_cell(-12 * np.log1p(-taken).mean(axis=0))


def _by_cell(values: Floats) -> ByCell:
    return dict(zip(CELLS, values.tolist(), strict=True))


@dataclass(frozen=True)
class PublishedFigure:
    label: str
    value: str
    missed: bool = False


def check(fishery: Fishery) -> dict[str, list[PublishedFigure]]:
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


def check_present(fishery: Fishery) -> dict[str, list[PublishedFigure]]:
    measures, commercial = Measures(fishery), fishery.fleets.chosen(sectors=["commercial"])
    figures = []
    for year, tonnes in published.COMMERCIAL_CATCH_T.items():
        landed = measures.catch_t(fishing_year(year), list(CELLS), commercial)
        figures.append(_against(fishery.calendar.year_in_words(year), landed, tonnes, 1, _LANDINGS_TOLERANCE))
    return {"Commercial tonnes (ABARES), landed exactly": figures}


def _against(
    label: str, value: float, sought: float, decimals: int, tolerance: float = float("inf")
) -> PublishedFigure:
    difference = value / sought - 1
    text = f"{value:7,.{decimals}f} against {sought:7,.{decimals}f} {difference:+z7.1%}"
    return PublishedFigure(label, text, abs(difference) > tolerance)


def _cell(cell: int) -> str:
    return f"{CELLS[cell][0]} (cell {cell})"


def _catches(measures: Measures) -> Iterator[PublishedFigure]:
    for name, cells, fleets, tonnes, _ in measures.surveyed():
        yield _against(name, measures.catch_t(SURVEY_YEAR, cells, fleets), tonnes, 1, _CATCH_TOLERANCE)


def _days(measures: Measures) -> Iterator[PublishedFigure]:
    for name, cells, fleets, _, days in measures.surveyed():
        yield _against(name, measures.days(SURVEY_YEAR, cells, fleets), days, 0)


def _catch_rates(measures: Measures) -> Iterator[PublishedFigure]:
    handlines = measures.fishery.fleets.chosen(gears=["handline"])
    for name, region in REPORTING_REGIONS.items():
        for year, sought in zip(published.HANDLINE_YEARS, published.HANDLINES[name].kg_per_day, strict=True):
            rate = measures.kg_per_day(calendar_year(year), region.cells, handlines)
            yield _against(f"{name}, {year}", rate, sought, 1, _CATCH_RATE_TOLERANCE)


def _yearly_shares(cell: int, shares: list[float], least: float) -> PublishedFigure:
    return PublishedFigure(_cell(cell), " ".join(f"{share:7.1%}" for share in shares), min(shares) < least)


def _three_year_olds(measures: Measures) -> Iterator[PublishedFigure]:
    by_number = [measures.three_year_olds(year)[0] for year in AGED_YEARS]
    for cell in assumptions.BAYS_AND_UPPER_GULFS:
        yield _yearly_shares(cell, [shares[cell] for shares in by_number], _LEAST_THREE_YEAR_OLDS)


def _older_fish(measures: Measures) -> Iterator[PublishedFigure]:
    by_weight = [measures.autumn_shares(year, range(measures.fishery.first_cohort, year - 3))[1] for year in AGED_YEARS]
    for cell in assumptions.FISHED_SPAWNING_GROUNDS:
        yield _yearly_shares(cell, [shares[cell] for shares in by_weight], _LEAST_OLDER_FISH)


def _outer_cells(measures: Measures) -> Iterator[PublishedFigure]:
    outlying, offshore = map(measures.catch_share, (assumptions.OUTLYING_CELL, HYPOTHETICAL_CELL))
    text = f"{outlying:7.2%} against {published.OUTLYING_CATCH_SHARE:7.2%}"
    yield PublishedFigure(_cell(assumptions.OUTLYING_CELL), text, outlying >= _MOST_OUTLYING)
    yield PublishedFigure(_cell(HYPOTHETICAL_CELL), f"{offshore:7.2%}", offshore > 0)


def _mortality(measures: Measures) -> Iterator[PublishedFigure]:
    for cell, fishing in measures.fishing_mortality(MID_1980S).items():
        yield PublishedFigure(_cell(cell), f"{fishing + measures.fishery.settings.natural_mortality:7.2f}")


def _unusual_factors(measures: Measures) -> Iterator[PublishedFigure]:
    inputs = measures.fishery.inputs
    gears = {row.fleet: row.gear for row in inputs.fleets}
    for cell, gear, factor in dict.fromkeys((row.cell, gears[row.fleet], row.factor) for row in inputs.catchability):
        if not _USUAL_FACTORS[0] <= factor <= _USUAL_FACTORS[1]:
            yield PublishedFigure(f"{_cell(int(cell))}, {gear}", f"{factor:7.1f}")


def _recreational_weights(measures: Measures) -> Iterator[PublishedFigure]:
    anglers = measures.fishery.fleets.chosen(sectors=[RECREATIONAL])
    for name, survey in SURVEY.items():
        grams = measures.grams_per_fish(SURVEY_YEAR, REPORTING_REGIONS[name].cells, anglers)
        yield _against(name, grams, 1e6 * survey.recreational_t / survey.recreational_fish, 0)
    cells = [cell for name in SURVEY for cell in REPORTING_REGIONS[name].cells]
    tonnes = sum(survey.recreational_t for survey in SURVEY.values())
    fish = sum(survey.recreational_fish for survey in SURVEY.values())
    yield _against("All six", measures.grams_per_fish(SURVEY_YEAR, cells, anglers), 1e6 * tonnes / fish, 0)


def _first_projected_year(measures: Measures) -> Iterator[PublishedFigure]:
    longer = projected(measures.fishery, 1)
    year = Calendar(measures.fishery.calendar.end + 1, longer.calendar.end)
    landed = Measures(longer).catch_t(year, list(CELLS), longer.fleets.chosen(sectors=["commercial"]))
    yield _against(year.in_words(), landed, published.COMMERCIAL_CATCH_T[year.fishing_years[0]], 0)


def _other_results(measures: Measures) -> Iterator[PublishedFigure]:
    commercial = measures.fishery.fleets.chosen(sectors=["commercial"])
    for year in (1977, 1987, 1992, 1997):
        yield PublishedFigure(
            f"Commercial tonnes, {year}", f"{measures.catch_t(calendar_year(year), list(CELLS), commercial):7.0f}"
        )
    for year in published.HANDLINE_YEARS:
        share = measures.egg_share(year, HYPOTHETICAL_CELL)
        yield PublishedFigure(f"Share of eggs in cell {HYPOTHETICAL_CELL}, {year}", f"{share:7.1%}")
    for row in measures.fishery.inputs.movement:
        if row.to_cell == HYPOTHETICAL_CELL:
            yield PublishedFigure(
                f"Older fish leaving cell {row.from_cell} for cell {row.to_cell}", f"{row.share:7.1%}"
            )
    outcome = measures.outcome
    taken = ratio(outcome.catch_numbers, outcome.numbers).max()
    yield PublishedFigure(
        "Most of a cell's legal fish taken in a month", f"{taken:7.1%}", bool(outcome.history.capped.any())
    )


def stock_trends(fishery: Fishery, since: int) -> dict[str, list[PublishedFigure]]:
    """Measure the stock's trend from the fishing year `since` to the last."""
    outcome, regions, calendar = unchanged(fishery), fishery.cells.regions.names, fishery.calendar
    areas = {"All": fishery.cells.chosen()} | {name: fishery.cells.chosen(regions=[name]) for name in regions}
    years = calendar.fishing_years
    figures = []
    for area, cells in areas.items():
        for label, variable, unit in (
            ("fishable tonnes", BIOMASS, 1.0),
            ("thousands of recruits", RECRUITMENT, 1e3),
            ("% exploited", EXPLOITATION_RATE, 0.01),
            ("eggs as % of unfished", EGGS, unfished_eggs(fishery, cells) / 100),
        ):
            then, now = variable.series(outcome, cells, "year")[[years.index(since), -1]] / unit
            figures.append(PublishedFigure(f"{area}, {label}", f"{then:7,.0f} to {now:7,.0f} {now / then - 1:+z7.1%}"))
    return {f"The stock in {calendar.year_in_words(since)} and {calendar.year_in_words(years[-1])}": figures}


def differences(rebuilt: Fishery, shipped: Fishery) -> list[str]:
    """The names of the tables that differ, and "settings" if those do."""

    def agree(table: str) -> bool:
        if table == "provenance":
            return origins(rebuilt.inputs) == origins(shipped.inputs)
        if table == "effort":
            new, old = rebuilt.listed_effort, shipped.listed_effort
            return new.shape == old.shape and np.allclose(new, old, rtol=_RELATIVE_TOLERANCE, atol=_DAYS_TOLERANCE)
        new_rows, old_rows = rebuilt.inputs.rows(table), shipped.inputs.rows(table)
        return len(new_rows) == len(old_rows) and all(map(_alike, new_rows, old_rows))

    return ["settings"] * (not _alike(rebuilt.settings, shipped.settings)) + [
        name for name in TABLES if not agree(name)
    ]


def _alike(rebuilt: Record, shipped: Record) -> bool:
    for key, old in shipped:
        new = getattr(rebuilt, key)
        if all(np.asarray(value).dtype == float for value in (new, old)):
            if not np.allclose(new, old, rtol=_RELATIVE_TOLERANCE, atol=0):
                return False
        elif new != old:
            return False
    return True

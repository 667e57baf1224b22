"""A run of the baseline, measured as the report measured the fishery."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.model.calendar import Calendar, month_of
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import simulate
from whitsim.model.strategy import BASELINE
from whitsim.whiting.assumptions import CELLS, RECREATIONAL, REPORTING_REGIONS
from whitsim.whiting.published import SURVEY

MID_1980S = Calendar(month_of(1984, 1), month_of(1986, 12))
ByCell = dict[int, float]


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
        """Each sector of each surveyed region: its name, cells and fleets, and its published tonnes and days."""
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
        """Of the whole run's catch."""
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

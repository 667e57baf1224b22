"""What the estimator is given: recaptured tags, and each cell's mortality."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.errors import InputError
from whitsim.model.engine import History
from whitsim.model.engine.harvest import MOST_TAKEN, nominal_f

Cell = int | str


@dataclass(frozen=True)
class Published:
    """Another estimate from the same tags, to show beside this one."""

    name: str
    shares: dict[tuple[int, Cell, Cell], float]
    """By age, source and destination."""


@dataclass(frozen=True, eq=False)
class Tags:
    """A row for each recapture, or for several that are alike. Ages are in months; None and NaN are missing."""

    name: str
    release_cells: Sequence[Cell | None]
    release_ages: Floats
    recapture_cells: Sequence[Cell | None]
    recapture_ages: Floats
    counts: Floats
    row_number: Callable[[int], int] = lambda index: index + 1
    """The number that the user sees beside a row."""
    note: str = ""
    """What must be said wherever these tags are used."""
    published: Published | None = None


@dataclass(frozen=True, eq=False)
class Mortality:
    """Instantaneous rates a year [cell]."""

    name: str
    cells: Sequence[Cell]
    fishing: Floats
    total: Floats


def mortality_of(history: History, first_year: int | None = None, last_year: int | None = None) -> Mortality:
    """The mean rates on each cell's legal fish, over these fishing years of a run or over all that are recorded."""
    fishery = history.fishery
    calendar, natural = fishery.recorded.calendar, fishery.settings.natural_mortality
    years = calendar.fishing_years
    first, last = years[0] if first_year is None else first_year, years[-1] if last_year is None else last_year
    for year, place in ((first, "first_year"), (last, "last_year")):
        if year not in years:
            raise InputError(f"{year} is not among the fishery's years, {years[0]} to {years[-1]}", place)
    if last < first:
        raise InputError(f"it must not be before the first year, {first}", "last_year")
    steps = slice(calendar.steps_in(first).start, calendar.steps_in(last).stop)
    caught = np.stack([history.total("catch_numbers", each)[steps, 0] for each in np.eye(len(fishery.cells)) > 0], 1)
    numbers = history.numbers[steps, :, 0]
    # A cell that has no fish as yet would still take its toll of any that came.
    pressure = np.minimum(nominal_f(fishery, fishery.effort)[steps].sum(axis=2), MOST_TAKEN)
    taken = np.where(numbers > 0, ratio(caught, numbers), pressure)
    monthly = -np.log1p(-taken)
    for _ in range(200 * (fishery.settings.catch_equation == "baranov")):
        monthly = taken * (monthly + natural / 12) / -np.expm1(-monthly - natural / 12)
    fishing = 12 * monthly.mean(axis=0)
    name = f"{fishery.name}, {calendar.year_in_words(first)} to {calendar.year_in_words(last)}"
    return Mortality(name, fishery.cells.ids.names, fishing, fishing + natural)

"""The places and times that results are given for, and what every result must say."""

from typing import NamedTuple

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.fitting.assessment.fit import Fit
from whitsim.model.fishery import Fishery
from whitsim.model.provenance import has_simulated_observations
from whitsim.model.variables import Period
from whitsim.presentation.formatting import MONTH_NAMES
from whitsim.presentation.plots import Axis

TIME_AXES = {"year": Axis("Fishing year", "year"), "month": Axis("Year", "year")}
SEASON = Axis("Month", categories=[name[:3] for name in MONTH_NAMES])
SIMULATED = "The observations are simulated, so this is not an assessment of a real stock."
NOT_CONVERGED = "The fit has not converged. These are the last values tried, not estimates."


class Place(NamedTuple):
    name: str
    cells: Flags


def whole(fishery: Fishery) -> Place:
    return Place("Whole fishery", fishery.cells.chosen())


def each_region(fishery: Fishery) -> list[Place]:
    return [Place(name, fishery.cells.regions.rows_named([name])) for name in fishery.cells.regions.names]


def each_cell(fishery: Fishery) -> list[Place]:
    cells = fishery.cells
    return [Place(cells.in_words(cell), np.arange(len(cells)) == cell) for cell in range(len(cells))]


def places(fishery: Fishery) -> list[Place]:
    """The whole, then the regions and the cells if there are several."""
    return [
        whole(fishery),
        *(each for some in (each_region(fishery), each_cell(fishery)) if len(some) > 1 for each in some),
    ]


def place_named(fishery: Fishery, region: str | None, cell: object) -> Place:
    chosen = fishery.cells.chosen(None if cell is None else [cell], None if region is None else [region])
    among = each_cell(fishery) if cell is not None else [whole(fishery)] if region is None else each_region(fishery)
    return next(each for each in among if np.array_equal(each.cells, chosen))


def times(fishery: Fishery, by: Period) -> Floats:
    """For `TIME_AXES`. A fishing year stands at the calendar year that names it."""
    return np.array(fishery.calendar.fishing_years, dtype=float) if by == "year" else fishery.calendar.months / 12


def last_year(fit: Fit) -> int:
    """The position of the last whole fishing year that the catches reach; of the first, if there is none."""
    return max(min(int(fit.seen.entries[0].max()) // 12 + 1, fit.layout.base.calendar.steps // 12) - 1, 0)


def last_year_in_words(fit: Fit) -> str:
    calendar = fit.layout.base.calendar
    return calendar.year_in_words(calendar.fishing_years[last_year(fit)])


def standing_cautions(fit: Fit) -> list[str]:
    return [NOT_CONVERGED] * (not fit.converged) + [SIMULATED] * has_simulated_observations(fit.layout.base.inputs)


def conditional(fit: Fit) -> str:
    movement = "most movement" if fit.layout.routes else "movement"
    return (
        f"The intervals take natural mortality ({fit.layout.base.settings.natural_mortality:g} a year), growth, "
        f"{movement} and effort as exactly known, and the stock before the start as steady, so the true "
        "uncertainty is wider."
    )

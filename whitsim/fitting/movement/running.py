"""The one way to a result, for the window, the command and Python."""

from collections.abc import Mapping
from typing import Any

from whitsim.errors import InputError
from whitsim.fitting.movement.data import Mortality, Tags, mortality_of
from whitsim.fitting.movement.estimating import Estimate, estimate
from whitsim.fitting.movement.results import finding_of
from whitsim.fitting.movement.timing import timing_of
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import unchanged
from whitsim.presentation.findings import Finding
from whitsim.progress import Progress


def fitted(
    tags: Tags,
    mortality: Mortality | None,
    fishery: Fishery | None,
    options: Mapping[str, Any],
    progress: Progress | None = None,
) -> tuple[Estimate, Finding]:
    """The fishery gives whatever is left out: the timing, and the mortality from `first_year` to `last_year`."""
    timing, years = timing_of(options, fishery), {name: options.get(name) for name in ("first_year", "last_year")}
    if mortality is None:
        if fishery is None:
            raise InputError("give each cell's mortality, or a fishery to take it from", "mortality")
        mortality = mortality_of(unchanged(fishery.recorded).history, **years)
    elif stray := [name for name, year in years.items() if year is not None]:
        raise InputError("years choose among a fishery's mortalities, and a table of them is given", stray[0])
    found = estimate(tags, mortality, timing, progress)
    return found, finding_of(found)

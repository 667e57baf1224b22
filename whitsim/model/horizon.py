"""How far a run goes past the records, and the fishery carried on that far."""

from dataclasses import replace
from functools import lru_cache
from typing import Annotated

import numpy as np
from pydantic import Field

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.model.calendar import Calendar
from whitsim.model.fishery import Fishery, Observed
from whitsim.model.inputs import MOST_EFFORT_ENTRIES, MOST_YEARS
from whitsim.records import Record, Whole, validated

MOST_REPLICATES = 100_000
MOST_RESULTS = 200_000_000
"""Future months × cells × replicates. Whether a run fits this computer is checked as it begins."""
YEARS_REPEATED = 3
IDLE_REPLICATES = "Only future years are uncertain, and this run has none, so its replicates are all alike."


class Horizon(Record):
    years: Annotated[Whole, Field(ge=0, le=MOST_YEARS)] = 0
    replicates: Annotated[Whole, Field(ge=1, le=MOST_REPLICATES)] = 1
    """1 is the single run, with no uncertainty."""
    seed: Annotated[Whole, Field(ge=0, le=2**63 - 1)] = 1

    @property
    def is_uncertain(self) -> bool:
        return self.years > 0 and self.replicates > 1

    @property
    def is_idle(self) -> bool:
        return self.years == 0 and self.replicates > 1


def horizon_of(years: object, replicates: object, seed: object) -> Horizon:
    """Check the years, replicates and seed, which may be Python's or numpy's whole numbers."""
    values = {"years": years, "replicates": replicates, "seed": seed}
    return validated(
        Horizon, {key: each.item() if isinstance(each, np.generic) else each for key, each in values.items()}
    )


def check_size(fishery: Fishery, replicates: int) -> None:
    months = fishery.calendar.steps - fishery.recorded.calendar.steps
    if (size := months * len(fishery.cells) * replicates) > MOST_RESULTS:
        cause = f"future months × cells × replicates is {size:,}, more than the limit of {MOST_RESULTS:,}"
        raise InputError(cause, "replicates")


def repeating_effort(recorded: Floats, steps: int) -> Floats:
    """Effort [step, ...] carried on to so many steps, at each calendar month's mean over the last three years."""
    past = len(recorded)
    pattern = np.array([recorded[past - 12 + month :: -12][:YEARS_REPEATED].mean(axis=0) for month in range(12)])
    return np.concatenate([recorded, pattern[np.arange(steps - past) % 12]])


def projected(fishery: Fishery, years: int) -> Fishery:
    """Add future years to the fishery. Their effort repeats the last three years, and all else the last year."""
    if fishery.future_years == years:
        return fishery
    return _projected(fishery.recorded, years) if years else fishery.recorded


@lru_cache(maxsize=4)
def _projected(fishery: Fishery, years: int) -> Fishery:
    added = 12 * years
    calendar = Calendar(fishery.calendar.start, fishery.calendar.end + added)
    if calendar.steps * fishery.effort[0].size > MOST_EFFORT_ENTRIES:
        raise InputError(f"months × cells × fleets would be more than the limit of {MOST_EFFORT_ENTRIES:,}", "years")
    effort = repeating_effort(fishery.effort, calendar.steps)
    limits = fishery.size_limits.take(np.arange(calendar.steps), axis=0, mode="clip")
    effort.flags.writeable = limits.flags.writeable = False

    def padded(observed: Floats | None, fill: float) -> Floats | None:
        return None if observed is None else np.concatenate([observed, np.full((added, *observed.shape[1:]), fill)])

    return replace(
        fishery,
        calendar=calendar,
        effort=effort,
        size_limits=limits,
        movement=fishery.movement + fishery.movement[-1:] * years,
        observed=Observed(padded(fishery.observed.catch_t, np.nan), padded(fishery.observed.age_counts, 0)),
        past=fishery,
    )

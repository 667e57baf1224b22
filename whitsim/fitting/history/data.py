"""The options of a set of histories, and the checked fishery, catches and indices that they are made from."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from whitsim.arrays import Floats
from whitsim.errors import InputError
from whitsim.fitting.assessment.indices import IndexSeries, index_series
from whitsim.model.building import build_fishery
from whitsim.model.editing.rows import with_settings
from whitsim.model.fishery import Fishery
from whitsim.model.histories import recorded_cohorts
from whitsim.model.inputs import MOST_HISTORIES, DepletionRange
from whitsim.records import Record, Whole

WIDEST_RANGE = (0.05, 1.0)
"""The range of depletion that is used with an index, if none is given."""


class HistoryOptions(Record):
    draws: Annotated[Whole, Field(ge=10, le=MOST_HISTORIES)] = 200
    """How many histories to make."""
    seed: Annotated[Whole, Field(ge=0, le=2**63 - 1)] = 1
    depletion: DepletionRange | None = None
    """If given, it takes the place of the fishery's `depletion_range`."""


@dataclass(frozen=True, eq=False)
class HistoryData:
    fishery: Fishery
    """As it was given, less any earlier estimates and recruitment deviations, which the histories replace."""
    yearly_catch_t: Floats
    """The known catch of each fishing year."""
    depletion_range: tuple[float, float]
    indices: list[IndexSeries]
    notes: list[str]
    """What was left out or replaced."""


def history_data(fishery: Fishery, options: HistoryOptions) -> HistoryData:
    """Check that a fishery has what histories are made from, or raise an `InputError` that says what it lacks."""
    fishery = fishery.recorded
    catches = _yearly_catches(fishery)
    if not catches.any():
        raise InputError("histories are made from known catches, and this fishery has none", "removals")
    if (catches > 0).sum() < 2:
        raise InputError("a single year of catches cannot show a stock's history; give more years", "removals")
    if not fishery.has_unfished_recruits:
        cause = "histories need unfished_recruits in the cells table; any rough figures will do, as they are rescaled"
        raise InputError(cause, "cells")
    indices, notes = index_series(fishery)
    believed = options.depletion or fishery.settings.depletion_range
    if not (indices or believed):
        raise InputError(
            "catches alone cannot show how much of the stock is left, and there is no index to fit; say what share of "
            "the unfished stock you believe is left, as a range such as 0.2 to 0.6",
            "depletion_range",
        )
    inputs, cohorts = with_settings(fishery.inputs, depletion_range=believed), recorded_cohorts(fishery)
    kept = tuple(row for row in inputs.recruitment if row.recruits is not None or row.cohort not in cohorts)
    if not inputs.histories and (inputs.covariance or kept != inputs.recruitment):
        notes.append("The histories replace the fishery's own recruitment deviations, and any earlier assessment.")
    base = build_fishery(replace(inputs, recruitment=kept, covariance=(), histories=()))
    low, high = believed or WIDEST_RANGE
    return HistoryData(base, catches, (low, high), indices, notes)


def _yearly_catches(fishery: Fishery) -> Floats:
    if not (known := fishery.known_catches):
        return np.zeros(fishery.recorded_years)
    years, (steps, _, _) = np.zeros(len(known.rows), dtype=np.int64), np.nonzero(known.row_of >= 0)
    years[known.row_of[known.row_of >= 0]] = steps // 12
    return np.bincount(years, known.catch_t, fishery.recorded_years).astype(float)

"""The reconstruction carried on to the end of the real commercial catches, which it lands as removals."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.model.building import build_fishery
from whitsim.model.calendar import Calendar, iso_month
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import EffortRow, Inputs, RecruitmentRow, RemovalRow, SizeLimitRow
from whitsim.whiting import assumptions, published
from whitsim.whiting.sources import PRESENT_LABELS, TO_THE_PRESENT, provenance_rows
from whitsim.whiting.tables import population, rounded_days

_COMMERCIAL = "commercial"
_YEARS = len(published.COMMERCIAL_CATCH_T)
_SINCE = Calendar(published.CALENDAR.end + 1, published.CALENDAR.end + 12 * _YEARS)
"""The months after the report's."""


def present_inputs(past: Fishery) -> Inputs:
    """`past` ends with the report's months, and everything in it is kept but its price and labels."""
    inputs, latest_t = past.inputs, published.COMMERCIAL_CATCH_T[_SINCE.fishing_years[-1]]
    price = round(published.LATEST_LANDED_VALUE / (1000 * latest_t), 2)
    limits = [
        SizeLimitRow.model_validate({"from": month, "mm": mm, "regions": assumptions.EASTERN_REGIONS})
        for month, mm in published.EASTERN_SIZE_LIMITS_MM.items()
    ]
    inputs = replace(
        inputs,
        settings=inputs.settings.model_copy(update={**PRESENT_LABELS._asdict(), "end": iso_month(_SINCE.end)}),
        size_limits=(*inputs.size_limits, *limits),
        fleets=tuple(row.model_copy(update={"price": row.price and price}) for row in inputs.fleets),
        removals=tuple(
            RemovalRow(year=year, sector=_COMMERCIAL, catch_t=tonnes)
            for year, tonnes in published.COMMERCIAL_CATCH_T.items()
        ),
        recruitment=(*inputs.recruitment, *_level_recruitment(inputs.recruitment)),
    )

    def with_effort(days: Floats) -> Inputs:
        return replace(inputs, effort=(*inputs.effort, *_effort_rows(days, past)))

    # Only the pattern of commercial effort matters. Each year's is scaled to the days that it takes to land the
    # catch, so that the effort table can be read beside the results.
    days, commercial = _last_year_repeated(past), past.fleets.chosen(sectors=[_COMMERCIAL])
    found = build_fishery(with_effort(days)).effort[past.calendar.steps :]
    needed, listed = (_SINCE.sum_by_year(each[:, :, commercial].sum(axis=(1, 2))) for each in (found, days))
    days[:, :, commercial] *= (needed / listed).repeat(12)[:, None, None]
    scaled = with_effort(days)
    return replace(scaled, provenance=provenance_rows(scaled, TO_THE_PRESENT))


def _last_year_repeated(past: Fishery) -> Floats:
    """Repeat the last year's effort, with recreational days following the population, and the spawning closures."""
    days, months = np.tile(past.effort[-12:], (_YEARS, 1, 1)), _SINCE.months
    growth = population(months) / np.tile(population(past.calendar.months[-12:]), _YEARS)
    days[:, :, past.fleets.chosen(sectors=[assumptions.RECREATIONAL])] *= growth[:, None, None]
    closed = np.isin(months, published.SPAWNING_CLOSURES.months[::12])
    days[np.ix_(closed, past.cells.chosen(assumptions.CLOSED_CELLS))] = 0
    return days


def _effort_rows(days: Floats, past: Fishery) -> Iterator[EffortRow]:
    cells, fleets = past.cells.ids.names, past.fleets.names.names
    for step, cell, fleet in np.argwhere(days).tolist():
        if rounded := rounded_days(float(days[step, cell, fleet])):
            yield EffortRow(month=iso_month(_SINCE.start + step), cell=cells[cell], fleet=fleets[fleet], effort=rounded)


def _level_recruitment(rows: tuple[RecruitmentRow, ...]) -> Iterator[RecruitmentRow]:
    """Each later cohort is as large as the last that was calibrated, since the catches cannot say otherwise."""
    last = assumptions.COHORTS[-1]
    for cohort in range(last + 1, last + 1 + _YEARS):
        yield from (row.model_copy(update={"cohort": cohort}) for row in rows if row.cohort == last)

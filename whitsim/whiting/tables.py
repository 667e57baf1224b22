"""The baseline's settings and tables, from published figures, assumptions and calibrated values."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from whitsim.model.building import build_fishery
from whitsim.model.calendar import iso_month
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import (
    CatchabilityRow,
    CellRow,
    EffortRow,
    FleetRow,
    GrowthRow,
    Inputs,
    MovementRow,
    RecruitmentRow,
    Settings,
    SizeLimitRow,
)
from whitsim.whiting import assumptions, published
from whitsim.whiting.areas import schematic_areas
from whitsim.whiting.assumptions import COMMERCIAL_FLEETS, HYPOTHETICAL_CELL, RECREATIONAL, REPORTING_REGIONS, TARGETS
from whitsim.whiting.effort import FLEET_NAMES, effort_by_fleet, effort_by_gear, effort_rows, seasonal_wave
from whitsim.whiting.labels import BASELINE_LABELS, CREEP_LABELS
from whitsim.whiting.parameters import Parameters
from whitsim.whiting.sources import WITH_CREEP, provenance_rows

_Rounding = Callable[[float], float]
_NEARLY_EXACT_SLICES = 48
"""The baseline and its twin with creep are calibrated to the report's exact slices, which so many come close to."""


def written_inputs(parameters: Parameters, effort: tuple[EffortRow, ...] = ()) -> Inputs:
    """As shipped: rounded, and with the map and the origin of every input. A twin is given the baseline's `effort`."""
    inputs = _without_effort(parameters, _four_figures)
    inputs = replace(inputs, effort=effort or effort_rows(effort_by_gear(parameters)))
    return replace(
        inputs, provenance=provenance_rows(inputs, WITH_CREEP if parameters.creep else {}), areas=schematic_areas()
    )


def trial_fishery(parameters: Parameters) -> Fishery:
    """For the optimiser, which needs unrounded values and cannot wait for the rows of the effort table."""
    inputs, effort = _without_effort(parameters, float), effort_by_fleet(effort_by_gear(parameters))
    if not parameters.keep_ranks:
        inputs = replace(inputs, settings=inputs.settings.model_copy(update={"slices": _NEARLY_EXACT_SLICES}))
    return replace(build_fishery(inputs), listed_effort=effort, effort=effort, starting_effort=effort[:12])


def _four_figures(value: float) -> float:
    return float(f"{value:.4g}")


def _without_effort(parameters: Parameters, rounded: _Rounding) -> Inputs:
    limits = published.SIZE_LIMITS_MM.items()
    return Inputs(
        settings=_settings(parameters, rounded),
        size_limits=tuple(SizeLimitRow.model_validate({"from": month, "mm": mm}) for month, mm in limits),
        cells=tuple(_cells()),
        growth=tuple(_growth()),
        fleets=tuple(_fleets(parameters, rounded)),
        catchability=tuple(_cell_factors(parameters, rounded)),
        effort=(),
        recruitment=tuple(_recruitment(parameters, rounded)),
        movement=tuple(_movement(parameters, rounded)),
    )


def _settings(parameters: Parameters, rounded: _Rounding) -> Settings:
    selectivity = seasonal_wave(parameters.selectivity_season, assumptions.PEAK_MONTH)
    labels = CREEP_LABELS if parameters.creep else BASELINE_LABELS
    return Settings(
        name=labels.name,
        notice=labels.notice,
        trend_note=labels.trend_note,
        start=iso_month(published.CALENDAR.start),
        end=iso_month(published.CALENDAR.end),
        birth_month=published.BIRTH_MONTH,
        recruit_age=published.RECRUIT_AGE,
        plus_age=published.PLUS_AGE,
        natural_mortality=published.NATURAL_MORTALITY,
        movement_month=published.MOVEMENT_MONTH,
        spawning_month=assumptions.SPAWNING_MONTH,
        spawnings_per_year=assumptions.SPAWNINGS_PER_YEAR,
        male_selectivity=published.MALE_SELECTIVITY,
        # The published catchabilities are January's.
        month_selectivity=tuple(map(rounded, selectivity / selectivity[0])),
        keep_ranks=parameters.keep_ranks,
    )


def _cells() -> Iterator[CellRow]:
    for cell, (name, region) in assumptions.CELLS.items():
        slope, intercept = assumptions.EGG_LINES.get(cell, (None, None))
        yield CellRow(
            cell=cell,
            name=name,
            region=region,
            egg_slope=slope,
            egg_intercept=intercept,
            hypothetical=cell == HYPOTHETICAL_CELL,
        )


def _growth() -> Iterator[GrowthRow]:
    for (region, sex), values in published.GROWTH.items():
        curve = dict(zip(published.GROWTH_KEYS, values, strict=True))
        yield GrowthRow.model_validate({"region": region, "sex": sex, "sd_form": "seasonal", **curve})


def _fleets(parameters: Parameters, rounded: _Rounding) -> Iterator[FleetRow]:
    # The table holds the first fishing year's catchability.
    at_start = (1 + parameters.creep) ** (published.CALENDAR.fishing_years[0] - assumptions.CATCHABILITY_YEAR)
    creep = parameters.creep or None
    for name, (gear, target) in zip(FLEET_NAMES[:-1], COMMERCIAL_FLEETS, strict=True):
        catchability = published.WHITING_CATCHABILITY[gear] * parameters.relative_catchability[target]
        yield FleetRow(
            fleet=name,
            sector="commercial",
            gear=gear,
            target=target,
            catchability=rounded(catchability * at_start),
            price=assumptions.PRICE_PER_KG,
            creep=creep,
        )
    catchability = rounded(parameters.recreational_catchability * at_start)
    yield FleetRow(fleet=RECREATIONAL, sector=RECREATIONAL, gear=RECREATIONAL, catchability=catchability, creep=creep)


def _cell_factors(parameters: Parameters, rounded: _Rounding) -> Iterator[CatchabilityRow]:
    """For every fleet that fishes a cell. A gear's three fleets share one factor."""
    for cell, factor in parameters.cell_factor.items():
        name, region = next(each for each in REPORTING_REGIONS.items() if cell in each[1].cells)
        for gear in ("handline", *(gear for gear, use in region.gears.items() if cell in use.cells)):
            of_gear = factor * parameters.haulnet_factor[name] if gear == "haulnet" else factor
            for target in TARGETS:
                yield CatchabilityRow(cell=cell, fleet=f"{gear}_{target}", factor=rounded(of_gear))
        yield CatchabilityRow(
            cell=cell, fleet=RECREATIONAL, factor=rounded(factor * parameters.recreational_factor[name])
        )


def _recruitment(parameters: Parameters, rounded: _Rounding) -> Iterator[RecruitmentRow]:
    growth = {
        cell: parameters.recruitment_growth[name] for name, region in REPORTING_REGIONS.items() for cell in region.cells
    }
    for cohort in assumptions.COHORTS:
        progress = float(np.interp(cohort, assumptions.GROWING_COHORTS, (-0.5, 0.5)))
        for cell, midway in parameters.recruits.items():
            yield RecruitmentRow(cohort=cohort, cell=cell, recruits=rounded(midway * growth.get(cell, 1) ** progress))


def _movement(parameters: Parameters, rounded: _Rounding) -> Iterator[MovementRow]:
    for age, matrix in published.MOVEMENT.items():
        for source, shares in matrix.items():
            if age == assumptions.OFFSHORE_AGE and source in parameters.offshore_share:
                leaving = rounded(parameters.offshore_share[source])
                staying = {cell: rounded(share * (1 - leaving)) for cell, share in shares.items()}
                shares = staying | {HYPOTHETICAL_CELL: leaving}
            for destination, share in shares.items():
                yield MovementRow(age=age, from_cell=source, to_cell=destination, share=share)

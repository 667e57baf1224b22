"""The baseline's settings and tables, from published figures, assumptions and calibrated values.

Monthly effort is drawn through the few published figures. It is a made-up series, and not a record.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats, Ints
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
from whitsim.presentation.formatting import round_significant
from whitsim.whiting import assumptions, published
from whitsim.whiting.areas import schematic_areas
from whitsim.whiting.assumptions import (
    COMMERCIAL_FLEETS,
    HYPOTHETICAL_CELL,
    RECREATIONAL,
    REPORTING_REGIONS,
    TARGET_SHARES,
    TARGETS,
    Trend,
)
from whitsim.whiting.parameters import Parameters
from whitsim.whiting.sources import BASELINE_LABELS, CREEP_LABELS, WITH_CREEP, provenance_rows

_Rounding = Callable[[float], float]

_NEARLY_EXACT_SLICES = 48
"""The baseline and its twin with creep are calibrated to the report's exact slices, which so many come close to."""

FLEET_NAMES = (*(f"{gear}_{target}" for gear, target in COMMERCIAL_FLEETS), RECREATIONAL)

_MONTHS = published.CALENDAR.months

_YEARS = _MONTHS // 12

_SURVEYED = np.isin(_MONTHS, published.SURVEY_YEAR.months)

ByGear = dict[str, Floats]
"""Days by gear [step, cell]."""


def written_inputs(parameters: Parameters, effort: tuple[EffortRow, ...] = ()) -> Inputs:
    """Return the inputs as shipped: rounded, with the map and every origin. A twin is given the baseline's `effort`."""
    inputs = _without_effort(parameters, lambda value: round_significant(value, 4))
    inputs = replace(inputs, effort=effort or effort_rows(effort_by_gear(parameters)))
    return replace(
        inputs, provenance=provenance_rows(inputs, WITH_CREEP if parameters.creep else {}), areas=schematic_areas()
    )


def trial_fishery(parameters: Parameters) -> Fishery:
    """Build a fishery for the calibration, which needs unrounded values and cannot wait for the effort table's rows."""
    inputs, effort = _without_effort(parameters, float), effort_by_fleet(effort_by_gear(parameters))
    if not parameters.keep_ranks:
        inputs = replace(inputs, settings=inputs.settings.model_copy(update={"slices": _NEARLY_EXACT_SLICES}))
    return replace(build_fishery(inputs), listed_effort=effort, effort=effort, starting_effort=effort[:12])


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
    """List a factor for every fleet that fishes a cell. A gear's three fleets share one."""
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


def seasonal_wave(amplitude: float, peak_month: int) -> Floats:
    """`exp(amplitude × cos(2π(month − peak)/12))` [calendar month from 0]."""
    return np.exp(amplitude * np.cos(2 * np.pi * (np.arange(1, 13) - peak_month) / 12))


def effort_by_gear(parameters: Parameters) -> ByGear:
    days = {gear: np.zeros((len(_MONTHS), len(assumptions.CELLS))) for gear in (*TARGET_SHARES, RECREATIONAL)}

    def spread(gear: str, series: Floats, cells: dict[int, float]) -> None:
        for cell, share in cells.items():
            days[gear][:, cell - 1] = share * series

    season = _share_of_year(parameters.effort_season, assumptions.PEAK_MONTH)
    recreational_season = _share_of_year(assumptions.RECREATIONAL_SEASON, assumptions.RECREATIONAL_PEAK_MONTH)
    recreation = recreational_season * population(_MONTHS)
    for name, region in REPORTING_REGIONS.items():
        commercial_days = assumptions.COMMERCIAL_DAYS[name]
        handline_days = commercial_days * parameters.handline_share[name]
        spread("handline", _handlines(name, season, handline_days), region.handline_cells)
        for gear, use in region.gears.items():
            series = _scaled(season * _by_step(use.trend), use.share * (commercial_days - handline_days))
            spread(gear, series, use.cells)
        spread(RECREATIONAL, _scaled(recreation, assumptions.RECREATIONAL_DAYS[name]), region.recreational_cells)
    spread("handline", season * assumptions.OUTLYING_HANDLINE_DAYS, {assumptions.OUTLYING_CELL: 1})
    return days


def _share_of_year(amplitude: float, peak_month: int) -> Floats:
    """Return each step's share of its year's effort."""
    wave = seasonal_wave(amplitude, peak_month)
    return np.asarray(wave[_MONTHS % 12] / wave.sum())


def _by_step(trend: Trend) -> Floats:
    years = sorted(trend)
    return np.asarray(np.interp(_YEARS, years, [trend[year] for year in years]))


def population(months: Ints) -> Floats:
    """Return the population in the middle of each month, level after the last count."""
    counts = published.STATE_POPULATION
    return np.asarray(np.interp((months + 0.5) / 12, [year + 0.5 for year in counts], list(counts.values())))


def _scaled(series: Floats, survey_days: float) -> Floats:
    return np.asarray(series * survey_days / series[_SURVEYED].sum())


def _handlines(name: str, season: Floats, survey_days: float) -> Floats:
    """Table 8.2's days in its two years, bent between them so that the survey year has `survey_days` [step]."""
    years, ends = published.HANDLINE_YEARS, published.HANDLINES[name].days
    bends = dict.fromkeys(years, 1.0) | REPORTING_REGIONS[name].handline_bends
    knots = {year: bend * float(np.interp(year, years, ends)) for year, bend in bends.items()}
    free_year = published.SURVEY_YEAR.start // 12
    fixed = season * _by_step(knots | {free_year: 0})
    free = season * _by_step(dict.fromkeys(knots, 0.0) | {free_year: 1})
    return fixed + _scaled(free, survey_days - fixed[_SURVEYED].sum())


def effort_by_fleet(days: ByGear) -> Floats:
    """Return effort with targets in every month, which fishes just as the written table does [step, cell, fleet]."""
    commercial = [share * days[gear] for gear, shares in TARGET_SHARES.items() for share in shares]
    return np.stack([*commercial, days[RECREATIONAL]], axis=2)


def rounded_days(days: float) -> float:
    return round(days, 2 if days < 10 else 1)


def effort_rows(days: ByGear) -> tuple[EffortRow, ...]:
    """Before July 1983 a row names only the gear."""
    by_gear, by_fleet = np.stack(list(days.values()), axis=2), effort_by_fleet(days)
    rows = []
    for step, month in enumerate(_MONTHS.tolist()):
        names, effort = (FLEET_NAMES, by_fleet) if month >= published.FIRST_MONTH_WITH_TARGETS else ([*days], by_gear)
        for cell, of_cell in zip(assumptions.CELLS, effort[step].tolist(), strict=True):
            for name, exact in zip(names, of_cell, strict=True):
                if rounded := rounded_days(exact):
                    rows.append(EffortRow(month=iso_month(month), cell=cell, fleet=name, effort=rounded))
    return tuple(rows)

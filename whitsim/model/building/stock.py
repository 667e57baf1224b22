"""Building the stock from its tables: growth, recruitment, size limits, movement, curves and covariance."""

from collections import defaultdict
from itertools import product
from typing import get_args

import numpy as np

from whitsim.arrays import Floats, Ints
from whitsim.biology.curves import Curve, Schedule
from whitsim.biology.growth import Growth
from whitsim.errors import InputError
from whitsim.model.calendar import Calendar, parse_month
from whitsim.model.fishery import (
    SEXES,
    Ages,
    Cells,
    Covariance,
    CurveKey,
    Curves,
    EstimatedParameter,
    Fishery,
    Fleets,
    Movement,
)
from whitsim.model.inputs import (
    FLEET_QUANTITIES,
    CovarianceRow,
    CurveRow,
    GrowthRow,
    Inputs,
    OnTheCurve,
    RecruitmentRow,
    ScheduleRow,
    SizeLimitRow,
    TableError,
    shares_sum_to_one,
)
from whitsim.model.names import refuse_repeats
from whitsim.presentation.wording import listed

_HEAVIEST_GRAMS = 1e9
_ALWAYS = 0
_Columns = dict[tuple[int, int, int], Floats]
"""The shares that leave a cell [to cell], by first year, age and source cell, earliest year first."""
_FROM_ANY_YEAR = 0
"""The first year of a row that names none."""
MOST_PARAMETERS = 3_000
_KEYS = {
    "recruitment": {"cohort", "cell"},
    "catchability": {"fleet"},
    "cell_factor": {"cell", "fleet"},
    "month_selectivity": {"calendar_month"},
    "deviations": {"cohort"},
}
_WIDEST = 5.0


def growth_by_region_and_sex(rows: tuple[GrowthRow, ...], cells: Cells, ages: Ages) -> tuple[GrowthRow, ...]:
    """A row for each region and sex. One that names both holds before one that leaves either blank."""
    regions = cells.regions
    regions.positions([row.region or regions.names[0] for row in rows], "growth", "region")
    keys: list[tuple[str, str]] = [(row.region and regions.spelling(row.region), row.sex) for row in rows]
    refuse_repeats(keys, "growth", "region and sex")
    for index, row in enumerate(rows):
        if cause := _growth_fault(row, ages):
            raise TableError(cause, "growth", index)
    given, filled = dict(zip(keys, rows, strict=True)), []
    for region, sex in product(regions.names, SEXES):
        if (region, sex) in given:
            continue
        if (region, "") in given and ("", sex) in given:
            cause = f"the row for {region} and the row for {sex}s both cover {sex}s in {region}; add a row for them"
            raise TableError(cause, "growth")
        if not (wider := given.get((region, "")) or given.get(("", sex)) or given.get(("", ""))):
            raise TableError(f"there is no row for {sex}s in region {region!r}", "growth")
        filled.append(wider.model_copy(update={"region": region, "sex": sex}))
    return (*(row for row in rows if row.region and row.sex), *filled)


def build_growth(rows: tuple[GrowthRow, ...], cells: Cells) -> tuple[tuple[Growth, ...], ...]:
    """Return the growth curves [region][sex], from a row for each."""
    curves: dict[tuple[int, str], Growth] = {(cells.regions.position(row.region), row.sex): row.curve for row in rows}
    return tuple(tuple(curves[region, sex] for sex in SEXES) for region in range(len(cells.regions)))


def _growth_fault(growth: Growth, ages: Ages) -> str | None:
    lived = np.unique(ages.by_class[ages.by_class > 0])
    with np.errstate(all="ignore"):
        mean, spread = growth.mean_length(lived), growth.length_sd(lived)
        heaviest = growth.weight(mean + 2 * spread)
    for fault, cause in (
        (~(mean > 0), "t0, k and r give fish no length"),
        (~(spread > 0), "s0 and s1 give a standard deviation of length that is not above 0"),
        (~(heaviest < _HEAVIEST_GRAMS), "these values give fish of over 1,000 tonnes"),
    ):
        if fault.any():
            return f"{cause} at age {lived[fault][0]} months; lengths are in mm, ages in months, weights in grams"
    return None


def _cohorts_and_cells(rows: tuple[RecruitmentRow, ...], cells: Cells) -> tuple[Ints, Ints]:
    places = cells.ids.positions([row.cell for row in rows], "recruitment", "cell")
    cohorts = np.array([row.cohort for row in rows], dtype=np.int64)
    refuse_repeats(zip(cohorts.tolist(), places.tolist(), strict=True), "recruitment", "cohort and cell")
    return cohorts, places


def build_deviations(rows: tuple[RecruitmentRow, ...], cells: Cells, ages: Ages) -> tuple[int, Floats, Floats]:
    """For cells with unfished recruits: the first cohort, then listed recruits and deviations [cohort, cell].

    The first cohort stands for the starting state, and the last for all later ones.
    """
    cohorts, places = _cohorts_and_cells(rows, cells)
    first = ages.first_recruits - 1
    recruits = np.zeros((cohorts.max(initial=first) - first + 2, len(cells)))
    deviations = np.ones_like(recruits)
    recruits[0] = cells.unfished_recruits
    for cohort, place, row in zip(cohorts - first, places, rows, strict=True):
        if cohort > 0 and row.recruits is not None:
            recruits[cohort, place], deviations[cohort, place] = row.recruits, 0
        elif cohort > 0 and row.deviation is not None:
            deviations[cohort, place] = row.deviation
    return first, recruits, deviations


def build_recruits(rows: tuple[RecruitmentRow, ...], cells: Cells) -> tuple[int, Floats]:
    """The first cohort, and recruits [cohort, cell]. Each cell's first and last figures carry outward."""
    if not rows:
        raise TableError("no fish recruit; give the cells unfished_recruits, or list a recruitment table", "cells")
    for index, row in enumerate(rows):
        if row.recruits is None:
            cause = "a value is needed, unless the cells have unfished_recruits"
            raise TableError(cause, "recruitment", index, "recruits")
    cohorts, places = _cohorts_and_cells(rows, cells)
    first = int(cohorts.min())
    recruits = np.full((cohorts.max() - first + 1, len(cells)), np.nan)
    recruits[cohorts - first, places] = [row.recruits for row in rows]
    for cell, column in zip(cells.ids.names, recruits.T, strict=True):
        given = np.flatnonzero(~np.isnan(column))
        if not len(given):
            column[:] = 0
            continue
        column[: given[0]], column[given[-1] :] = column[given[0]], column[given[-1]]
        if gaps := (first + np.flatnonzero(np.isnan(column))).tolist():
            cause = f"cell {cell} has no row for cohort {listed(gaps, 5)}; add one, with 0 if none recruited"
            raise TableError(cause, "recruitment")
    return first, recruits


def build_size_limits(rows: tuple[SizeLimitRow, ...], calendar: Calendar, cells: Cells) -> Floats:
    """Return the size limits in mm, or 0 for none [step, cell].

    A later date replaces an earlier one. On the same date, the last listed wins.
    """
    limits = np.zeros((calendar.steps, len(cells)))
    for index, row in sorted(enumerate(rows), key=lambda pair: pair[1].first):
        month = parse_month(row.first)
        if month > calendar.end:
            raise TableError(calendar.outside(month), "size_limits", index, "from")
        try:
            limits[max(month - calendar.start, 0) :, cells.chosen(row.cells, row.regions)] = row.mm
        except InputError as error:
            raise TableError(error.cause, "size_limits", index, error.place) from None
    return limits


def build_movement(inputs: Inputs, calendar: Calendar, cells: Cells, ages: Ages) -> tuple[Movement, ...]:
    """Return each fishing year's movement. Rows with a `from_year` replace their source cell's from then on."""
    class_ages = ages.by_class[:, ages.movement_month].tolist()
    for index, row in enumerate(inputs.movement):
        if row.age > max(class_ages):
            cause = f"no fish is this old when fish move; the oldest is {max(class_ages)} months"
            raise TableError(cause, "movement", index, "age")
        if row.from_year is not None and row.from_year > calendar.end // 12:
            cause = f"{row.from_year} is outside the run, {calendar.in_words()}"
            raise TableError(cause, "movement", index, "from_year")
    columns = _columns(inputs, cells)
    changes = {first_year for first_year, _, _ in columns}
    by_year: list[Movement] = []
    for fishing_year in calendar.fishing_years:
        year = fishing_year + (calendar.start % 12 + ages.movement_month) // 12
        is_new = not by_year or year in changes
        by_year.append(_movement_in(year, columns, class_ages, len(cells)) if is_new else by_year[-1])
    return tuple(by_year)


def _columns(inputs: Inputs, cells: Cells) -> _Columns:
    rows = inputs.movement
    sources = cells.ids.positions([row.from_cell for row in rows], "movement", "from_cell").tolist()
    targets = cells.ids.positions([row.to_cell for row in rows], "movement", "to_cell").tolist()
    keys = [(row.from_year or _ALWAYS, row.age, source) for row, source in zip(rows, sources, strict=True)]
    refuse_repeats(zip(keys, targets, strict=True), "movement", "age, cells and year")
    columns: _Columns = defaultdict(lambda: np.zeros(len(cells)))
    for key, target, row in zip(keys, targets, rows, strict=True):
        columns[key][target] = row.share
    for key, shares in columns.items():
        if not shares_sum_to_one(shares.sum()):
            index = keys.index(key)
            cause = (
                f"the shares from cell {rows[index].from_cell} at age {rows[index].age} sum to "
                f"{shares.sum():.4g}, not 1; the share that stays needs a row too"
            )
            raise TableError(cause, "movement", index)
    return {key: columns[key] / columns[key].sum() for key in sorted(columns)}


def _movement_in(year: int, columns: _Columns, class_ages: list[int], cell_count: int) -> Movement:
    matrices: dict[int, Floats] = defaultdict(lambda: np.eye(cell_count))
    for (first_year, age, source), shares in columns.items():
        if first_year <= year:
            matrices[age][source] = shares
    entries = []
    for age_class, class_age in enumerate(class_ages):
        reached = [age for age in matrices if age <= class_age and class_age]
        matrix = matrices[max(reached)] if reached else np.eye(cell_count)
        sources, targets = np.nonzero(matrix)
        entries.append((np.full(len(sources), age_class), sources, targets, matrix[sources, targets]))
    return Movement(*map(np.concatenate, zip(*entries, strict=True)))


def build_curves(inputs: Inputs, calendar: Calendar, fleets: Fleets) -> Curves:
    found: dict[tuple[CurveKey, int], Curve] = {}
    for index, row in enumerate(inputs.curves):
        if (key := _key(row, "curves", index, inputs, calendar, fleets)) in found:
            raise TableError("an earlier row has the same quantity, by, fleet, sex and year", "curves", index)
        found[key] = row.curve
    points: dict[tuple[CurveKey, int], dict[float, float]] = defaultdict(dict)
    for index, point in enumerate(inputs.schedules):
        if (key := _key(point, "schedules", index, inputs, calendar, fleets)) in found:
            cause = f"the curves table gives this {point.quantity} by {point.by} too; keep one of the two"
            raise TableError(cause, "schedules", index)
        if point.at in points[key]:
            raise TableError(f"an earlier row of this schedule is also at {point.at:g}", "schedules", index, "at")
        points[key][point.at] = point.value
    for key, values in points.items():
        found[key] = Schedule(tuple(sorted(values)), tuple(values[at] for at in sorted(values)))
    periods: dict[CurveKey, dict[int, Curve]] = defaultdict(dict)
    for curve_key, year in sorted(found, key=lambda key: key[1]):
        periods[curve_key][year] = found[curve_key, year]
    # A gear's effort without a target selects like the fleet that makes up most of it, unless it has its own rows.
    for blend in range(len(inputs.fleets), len(fleets)):
        main = int(fleets.makeup[:, blend].sum(axis=0).argmax())
        for quantity, by, _, sex in [key for key in periods if key[2] == main]:
            periods.setdefault((quantity, by, blend, sex), periods[quantity, by, main, sex])
    return Curves(dict(periods))


def _key(
    row: CurveRow | ScheduleRow, table: str, index: int, inputs: Inputs, calendar: Calendar, fleets: Fleets
) -> tuple[CurveKey, int]:
    """What a row is for, and the year from which it holds."""
    try:
        if row.by == "length" and not inputs.settings.keep_ranks:
            cause = "a curve or schedule by length needs the setting keep_ranks = true, so that fish keep their sizes"
            raise InputError(cause, "by")
        if row.fleet and row.quantity not in FLEET_QUANTITIES:
            raise InputError(f"{row.quantity} is the same for every fleet; leave this empty", "fleet")
        if row.sex == "male" and row.quantity in ("maturity", "fecundity"):
            raise InputError(f"only the {row.quantity} of females is used; leave this row out", "sex")
        if row.from_year and row.from_year > calendar.fishing_years[-1]:
            raise InputError(f"{row.from_year} is outside the run, {calendar.in_words()}", "from_year")
        fleet = fleets.names.position(fleets.meant_by(row.fleet), "fleet") if row.fleet else None
    except InputError as error:
        raise TableError(error.cause, table, index, error.place) from None
    return (row.quantity, row.by, fleet, SEXES.index(row.sex) if row.sex else None), row.from_year or _FROM_ANY_YEAR


def build_covariance(fishery: Fishery) -> Covariance | None:
    rows = fishery.inputs.covariance
    if not rows:
        return None
    kinds = {row.parameter for row in rows}
    if fishery.has_unfished_recruits and "recruitment" in kinds:
        raise TableError("it is for listed recruits, and these cells have unfished_recruits", "covariance")
    if not fishery.has_unfished_recruits and kinds & {*get_args(OnTheCurve), "natural_mortality"}:
        raise TableError("it is for cells that have unfished_recruits, and these have none", "covariance")
    if len(rows) > MOST_PARAMETERS:
        raise TableError(f"{len(rows):,} parameters is more than the limit of {MOST_PARAMETERS:,}", "covariance")
    parameters, root = [], np.zeros((len(rows), len(rows)))
    for index, row in enumerate(rows):
        try:
            parameters.append(_parameter(row, fishery))
            root[index, : index + 1] = _numbers(row.cholesky, index + 1)
        except InputError as error:
            raise TableError(error.cause, "covariance", index, error.place) from None
    refuse_repeats(parameters, "covariance", "parameter")
    return Covariance(tuple(parameters), root)


def _parameter(row: CovarianceRow, fishery: Fishery) -> EstimatedParameter:
    for key in ("cohort", "cell", "fleet", "calendar_month"):
        if (getattr(row, key) is not None) != (is_needed := key in _KEYS.get(row.parameter, ())):
            raise InputError(f"{'a value is needed' if is_needed else 'it must be empty'} for {row.parameter}", key)
    cell = None if row.cell is None else fishery.cells.ids.position(row.cell, "cell")
    fleet = None if row.fleet is None else fishery.fleets.names.position(row.fleet, "fleet")
    if fleet is not None and fleet >= len(fishery.inputs.fleets):
        raise InputError(f"{row.fleet!r} has no row in the fleets table", "fleet")
    if row.cohort is not None and not 0 <= row.cohort - fishery.first_cohort < len(fishery.recruits):
        raise InputError(f"the recruitment table has no cohort {row.cohort}", "cohort")
    return EstimatedParameter(row.parameter, cell, fleet, row.cohort, row.calendar_month)


def _numbers(text: str, count: int) -> list[float]:
    try:
        numbers = [float(each) for each in text.replace(",", ".").split()]
    except ValueError:
        numbers = []
    if len(numbers) != count or not np.linalg.norm(numbers) <= _WIDEST:
        cause = f"this row needs {count} small numbers with spaces between; the rows must keep their order"
        raise InputError(cause, "cholesky")
    return numbers

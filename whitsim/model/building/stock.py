"""Growth, recruitment and size limits, from their tables."""

from itertools import product

import numpy as np

from whitsim.arrays import Floats, Ints
from whitsim.biology.growth import Growth
from whitsim.errors import InputError
from whitsim.model.calendar import Calendar, parse_month
from whitsim.model.fishery import SEXES, Ages, Cells
from whitsim.model.inputs import GrowthRow, RecruitmentRow, SizeLimitRow, TableError
from whitsim.model.names import refuse_repeats
from whitsim.presentation.wording import listed

_HEAVIEST_GRAMS = 1e9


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
    """[region][sex], from a row for each."""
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
    """In mm, or 0 [step, cell]. A later date replaces an earlier one; on the same date, the last listed wins."""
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

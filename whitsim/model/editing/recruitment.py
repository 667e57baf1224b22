"""Edits of recruitment: listed recruits by cohort and cell, unfished recruits, and the change from one to the other."""

from dataclasses import replace

import numpy as np

from whitsim.arrays import Flags, Floats, ratio
from whitsim.errors import InputError
from whitsim.model.building import build_fishery
from whitsim.model.building.stock import build_recruits
from whitsim.model.editing.rows import (
    changed,
    check_amount,
    differing,
    merged,
    optional,
    reverted,
    rounded,
    shared_out,
    with_origin,
    with_settings,
    without_origin,
)
from whitsim.model.fishery import Fishery
from whitsim.model.futures.recruitment import COHORTS_AVERAGED, curve_of, past_of
from whitsim.model.inputs import Inputs, RecruitmentRow
from whitsim.presentation.formatting import round_significant

_PART = "unfished recruits"
_LEAST_DEPLETION = 0.01


class Recruitment:
    """Arrays are [cohort, cell]. They run past the last cohort of the run, which later ones would otherwise follow."""

    def __init__(self, fishery: Fishery, defaults: Inputs) -> None:
        self._fishery, self._default_inputs = fishery, defaults
        listed = [row.cohort for row in (*fishery.inputs.recruitment, *defaults.recruitment)]
        entering, months = fishery.ages.first_recruits, fishery.calendar.steps - fishery.ages.recruit_month
        self.in_run = range(entering, entering + (months + 11) // 12)
        self.cohorts = range(min(*listed, entering), max(*listed, self.in_run.stop) + 1)
        self.shown = range(self.cohorts.start, self.in_run.stop)
        self.values, self.defaults = self._laid_out(fishery.inputs), self._laid_out(defaults)

    def is_used(self, cohort: int) -> bool:
        """Whether the run reads this cohort. The earliest stands for all that come before the run's first."""
        return cohort == self.cohorts.start or cohort in self.in_run

    def _laid_out(self, inputs: Inputs) -> Floats:
        first, recruits = build_recruits(inputs.recruitment, self._fishery.cells)
        return np.asarray(recruits[np.clip(np.array(self.cohorts) - first, 0, len(recruits) - 1)])

    def _span(self, cohort: int, onward: bool) -> slice:
        row = self.cohorts.index(cohort)
        return slice(row, None if onward else row + 1)

    def set(self, values: Floats, cells: Flags, cohort: int, total: float, onward: bool = False) -> Floats:
        """The cells share the total as they do now. NaN puts them back to their defaults."""
        values, span = values.copy(), self._span(cohort, onward)
        if np.isnan(total):
            values[span, cells] = self.defaults[span, cells]
            return values
        check_amount(total, f"the recruits of {cohort}")
        for row in range(len(values))[span]:
            patterns = (values[row], self.defaults[row], values.sum(axis=0), np.ones(len(cells)))
            values[row, cells] = shared_out(total, (pattern[cells] for pattern in patterns))
        return values

    def scaled(self, cells: Flags, cohort: int, factor: float, onward: bool) -> Floats:
        check_amount(factor, "the factor")
        values = self.values.copy()
        values[self._span(cohort, onward), cells] *= factor
        return values

    def written(self, values: Floats) -> Inputs:
        """Write the values with the fewest new rows, since a cell's first and last figures carry outward."""
        inputs, ids = self._fishery.inputs, self._fishery.cells.ids
        check_amount(values.max(), "recruits")
        if np.allclose(values, self.defaults, rtol=1e-12, atol=0):
            return reverted(inputs, self._default_inputs, ["recruitment"])
        edits = {}
        for cell in np.flatnonzero((values != self.values).any(axis=0)).tolist():
            listed = [row.cohort for row in inputs.recruitment if ids.position(row.cell) == cell]
            steps = (self.cohorts.start + np.flatnonzero(np.diff(values[:, cell]))).tolist()
            needed = [*listed, *steps, *(step + 1 for step in steps)] or [self.cohorts.start]
            for cohort in range(min(needed), max(needed) + 1):
                now, before = (float(each[cohort - self.cohorts.start, cell]) for each in (values, self.values))
                recruits = before if now == before else round_significant(now)
                edits[cohort, cell] = RecruitmentRow(cohort=cohort, cell=ids.names[cell], recruits=recruits)
        rows = merged(inputs.recruitment, lambda row: (row.cohort, ids.position(row.cell)), edits)
        return replace(inputs, recruitment=rows)


class CohortTable:
    """The cohorts that enter in the recorded years, as the baseline has them. Arrays are [cohort, cell]."""

    def __init__(self, fishery: Fishery) -> None:
        self._fishery, past, first = fishery, past_of(fishery), fishery.ages.first_recruits
        self.born = range(first, first + past.entered)
        self.recruits: Floats = past.history.recruits[: past.entered, :, 0]
        self.listed, self.deviations = np.full_like(self.recruits, np.nan), np.ones_like(self.recruits)
        """A cohort's is NaN in one of the two."""
        for row in fishery.inputs.recruitment:
            place = row.cohort - first, fishery.cells.ids.position(row.cell)
            if row.cohort in self.born and row.recruits is not None:
                self.listed[place], self.deviations[place] = row.recruits, np.nan
            elif row.cohort in self.born and row.deviation is not None:
                self.deviations[place] = row.deviation

    def with_values(self, column: str, cells: Flags, typed: Floats) -> Inputs:
        """Set the column "recruits" or "deviation". NaN empties a value, and a deviation replaces listed recruits."""
        fishery, ids = self._fishery, self._fishery.cells.ids
        before = self.listed if column == "recruits" else self.deviations
        after, rows = before.copy(), {(row.cohort, ids.position(row.cell)): row for row in fishery.inputs.recruitment}
        after[:, cells] = typed
        edits = {}
        for at, cell in np.argwhere(differing(before, after)).tolist():
            cohort = self.born[at]
            row = rows.get((cohort, cell)) or RecruitmentRow(cohort=cohort, cell=ids.names[cell])
            values = {"recruits": None, column: optional(after[at, cell])}
            row = changed(row, f"{cohort}, {fishery.cells.in_words(cell)}", **values)
            edits[cohort, cell] = None if row.recruits is None and row.deviation is None else row
        written = merged(fishery.inputs.recruitment, lambda row: (row.cohort, ids.position(row.cell)), edits)
        return replace(fishery.inputs, recruitment=written)


def unfished_level(fishery: Fishery) -> Floats:
    """R0 [cell]. For listed recruits it is that of the curve through them, and raises an `InputError` if none is."""
    given = fishery.cells.unfished_recruits
    return np.array(rounded(curve_of(fishery).unfished_by_cell[:, 0], 5)) if given is None else given


def with_unfished_level(fishery: Fishery, recruits: Floats) -> Inputs:
    """R0 [cell], for a fishery that has it already or is being given it."""
    rows = list(fishery.inputs.cells)
    for cell, (row, value) in enumerate(zip(rows, recruits.tolist(), strict=True)):
        check_amount(value, fishery.cells.in_words(cell))
        if value != (row.unfished_recruits or 0):
            rows[cell] = row.model_copy(update={"unfished_recruits": round_significant(value) or None})
    if not recruits.any():
        raise InputError("at least one cell needs unfished recruits")
    return replace(fishery.inputs, cells=tuple(rows))


def from_unfished_level(fishery: Fishery) -> Inputs:
    """Listed recruits become deviations from the curve through them, so the same fish enter as before.

    The run starts as depleted as it did, if it can. An assessment's covariance is of listed recruits, and so goes.
    """
    curve, cohorts, before = curve_of(fishery), CohortTable(fishery), fishery.inputs
    if not curve.unfished_eggs.any():
        raise InputError("no fish spawn, so recruits cannot come from spawners; first set where and what fish spawn")
    listed = replace(with_unfished_level(fishery, unfished_level(fishery)), covariance=())
    listed = replace(listed, recruitment=_listing(fishery, cohorts.born, cohorts.recruits))
    depletion = round(float(past_of(fishery).parent_eggs[0].sum() / curve.unfished_eggs.sum()), 3)
    try:
        after = build_fishery(with_settings(listed, start_depletion=min(max(depletion, _LEAST_DEPLETION), 1.0)))
    except InputError:
        after = build_fishery(listed)
    curve, eggs = curve_of(after), past_of(after).parent_eggs[: len(cohorts.born)]
    expected = np.array([(curve.shares @ curve.recruits(each))[:, 0] for each in eggs]).reshape(cohorts.recruits.shape)
    deviations = rounded(ratio(cohorts.recruits, expected, np.nan).ravel(), 5)
    # Where the curve gives no recruits, no deviation would, so any that entered stay listed.
    rows = tuple(
        row if np.isnan(deviation) else row.model_copy(update={"recruits": None, "deviation": deviation})
        for row, deviation in zip(listed.recruitment, deviations, strict=True)
        if row.recruits or not np.isnan(deviation)
    )
    source = f"From the curve of steepness {fishery.settings.steepness:g} through the last {COHORTS_AVERAGED} cohorts"
    inputs = without_origin(replace(after.inputs, recruitment=rows), "covariance")
    return with_origin(before, inputs, "cells", _PART, "assumed", source)


def as_listed(fishery: Fishery) -> Inputs:
    """The baseline's recruits are listed, after a cohort that stands for those of the starting state."""
    cohorts = CohortTable(fishery)
    born, recruits = range(cohorts.born.start - 1, cohorts.born.stop), [fishery.recruits[0], *cohorts.recruits]
    cells = tuple(row.model_copy(update={"unfished_recruits": None}) for row in fishery.inputs.cells)
    rows = _listing(fishery, born, np.array([rounded(each, 6) for each in recruits]))
    inputs = with_settings(replace(fishery.inputs, cells=cells, recruitment=rows, covariance=()), start_depletion=1.0)
    return without_origin(without_origin(inputs, "covariance"), "cells", _PART)


def _listing(fishery: Fishery, born: range, recruits: Floats) -> tuple[RecruitmentRow, ...]:
    return tuple(
        RecruitmentRow(cohort=cohort, cell=cell, recruits=value)
        for cohort, values in zip(born, recruits.tolist(), strict=True)
        for cell, value in zip(fishery.cells.ids.names, values, strict=True)
    )

"""Recruitment as a table of cohorts by cells."""

from dataclasses import replace

import numpy as np

from whitsim.arrays import Flags, Floats
from whitsim.model.building.stock import build_recruits
from whitsim.model.editing.amounts import check_amount, shared_out
from whitsim.model.editing.rows import merged, reverted
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import Inputs, RecruitmentRow
from whitsim.presentation.formatting import round_significant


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
        """Those between the earliest and the first of the run are not: the earliest stands for them."""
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
        """With no more new rows than it takes, since a cell's first and last figures carry outward."""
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

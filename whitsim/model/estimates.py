"""Parameters that an assessment estimates, and replicates of a fishery in which they are a little different.

A deviation is the log of the factor by which a parameter differs from the fishery's own value.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.model.engine import Drivers, ModelArrays, State, one_year, run, starting_state
from whitsim.model.fishery import EstimatedParameter, Fishery
from whitsim.model.futures.horizon import repeating_effort
from whitsim.model.plan import landing_plan
from whitsim.presentation.formatting import MONTH_NAMES


def in_words(parameter: EstimatedParameter, fishery: Fishery) -> str:
    cell = "" if parameter.cell is None else f" in cell {fishery.cells.ids.names[parameter.cell]}"
    fleet = "" if parameter.fleet is None else fishery.fleets.names.names[parameter.fleet]
    if parameter.kind == "recruitment":
        is_start = parameter.cohort is not None and parameter.cohort < fishery.ages.first_recruits
        return f"Recruits{cell}, {'before the start' if is_start else f'cohort {parameter.cohort}'}"
    if parameter.kind == "month_selectivity":
        return f"Selectivity in {MONTH_NAMES[(parameter.month or 1) - 1]}"
    return {"catchability": f"Catchability of {fleet}", "cell_factor": f"Factor of {fleet}{cell}"}.get(
        parameter.kind, "Male selectivity"
    )


@dataclass(frozen=True, eq=False)
class Factors:
    """The factors by which replicates differ from the fishery."""

    fishery: Fishery
    recruits: Floats
    """[cohort from the fishery's first, cell, replicate]"""
    listed_fleets: Floats
    """On the catchability of the fleets that have a row of their own [cell, fleet, replicate]."""
    months: Floats
    """[calendar month, replicate]"""
    males: Floats
    """[replicate]"""

    @classmethod
    def of(cls, fishery: Fishery, parameters: Sequence[EstimatedParameter], deviations: Floats) -> "Factors":
        """`deviations` is [parameter, replicate]."""
        count = deviations.shape[1]
        recruits, months, males = np.ones((*fishery.recruits.shape, count)), np.ones((12, count)), np.ones(count)
        fleets = np.ones((len(fishery.cells), fishery.fleets.makeup.shape[2], count))
        for each, factor in zip(parameters, np.exp(deviations), strict=True):
            cells = slice(None) if each.cell is None else each.cell
            if each.cohort is not None:
                # The cohort before the first to enter stands for all the earlier ones, which make the starting state.
                row = each.cohort - fishery.first_cohort
                recruits[slice(row + 1) if each.cohort < fishery.ages.first_recruits else row, cells] *= factor
            elif each.fleet is not None:
                fleets[cells, each.fleet] *= factor
            elif each.month is not None:
                months[each.month - 1] *= factor
            else:
                males *= factor
        return cls(fishery, recruits, fleets, months, males)

    @property
    def fleets(self) -> Floats:
        """The factors on every fleet's catchability [cell, fleet, replicate]."""
        return np.asarray(self.fishery.fleets.makeup @ self.listed_fleets)

    def applied_to(self, model: ModelArrays) -> tuple[State, Drivers]:
        """Return each replicate's starting state and drivers, for any model of this fishery."""
        fishery = self.fishery
        recruits = fishery.recruits[..., None] * self.recruits
        mortality, males = (
            np.array([fishery.settings.natural_mortality]),
            fishery.settings.male_selectivity * self.males,
        )
        first_year = one_year(fishery, fishery.starting_effort, 0, model.structure)
        at_start = Drivers(mortality, recruits[:1], male_selectivity=males, catchability=self._on_nominal_f(first_year))
        catchability = self._on_nominal_f(model)
        if fishery.known_catches and not model.plan.known_catches:
            catchability *= self._landing_known_catches(model)
        listed = recruits[fishery.cohort_rows(range(model.years))]
        return starting_state(model, at_start), replace(at_start, recruits=listed, catchability=catchability)

    def _on_nominal_f(self, model: ModelArrays) -> Floats:
        """The mean of each group's factors, weighted by its fleets' nominal F [step, cell, group, replicate]."""
        steps, cells, count = np.arange(12 * model.years), len(self.fishery.cells), len(self.males)
        by_group = model.nominal_f[:, :, None] * model.in_group.T
        weights = ratio(by_group, by_group.sum(axis=3, keepdims=True)).take(steps, axis=0, mode="clip")
        by_cell = weights.swapaxes(0, 1).reshape(cells, -1, weights.shape[3]) @ (self.fleets - 1) + 1
        scale = by_cell.reshape(cells, len(steps), -1, count).swapaxes(0, 1)
        return np.asarray(scale * self.months[(self.fishery.calendar.start + steps) % 12, None, None])

    def _landing_known_catches(self, model: ModelArrays) -> Floats:
        """The effort with which each replicate lands them, over the fishery's own [step, cell, group, replicate]."""
        landing, fishery = ModelArrays(landing_plan(self.fishery)), self.fishery
        history = run(landing, *self.applied_to(landing)).history
        # The fleets of a group are under the same known catches, so any one of them has the group's factor.
        factors = history.factors[np.arange(landing.steps)[:, None, None], landing.part[:, :, model.in_group.argmax(0)]]
        needed = (landing.plan.effort @ model.in_group)[..., None] * factors
        both = needed, (fishery.effort @ model.in_group)[..., None]
        own, usual = (repeating_effort(each, 12 * model.years) for each in both)
        return ratio(own, usual, otherwise=1)

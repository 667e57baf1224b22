"""Following a harvest rule from year to year."""

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.errors import InputError
from whitsim.model.engine import History
from whitsim.model.plan import PlannedHarvestRule
from whitsim.model.variables import BIOMASS, EGGS, RELATIVE_CATCH_RATE, Variable

_INDICATORS = {"biomass": BIOMASS, "eggs": EGGS, "cpue": RELATIVE_CATCH_RATE}


def on_the_rule(level: Floats, levels: tuple[float, float], settings: tuple[float, float]) -> Floats:
    """The first setting at and below the limit, the second at and above the trigger, and a straight line between."""
    (limit, trigger), (least, most) = levels, settings
    way = np.clip((level - limit) / (trigger - limit), 0, 1) if trigger > limit else level >= trigger
    return np.asarray(least + (most - least) * way)


class Manager:
    def __init__(self, control: PlannedHarvestRule, index: int, past: History) -> None:
        """`index` is the control's place in its plan, and `past` the recorded years with no strategy."""
        self._control, self._index = control, index
        self._indicator = _INDICATORS[control.indicator]
        self._references: dict[Variable, Floats] = {}
        for variable in {self._indicator, BIOMASS}:
            by_year = self._read(variable, past)[control.reference_years]
            self._references[variable] = ratio(np.nansum(by_year, axis=0), (~np.isnan(by_year)).sum(axis=0))
        if not self._references[self._indicator].all():
            name = self._indicator.label_in(past.fishery).lower()
            cause = f"there is no {name} in the rule's cells in its reference years"
            raise InputError(cause, f"rule {control.rule_number}, indicator")

    def setting(self, year: int, last_year: History | None, survey_error: Floats) -> Floats:
        """The year's effort factor or tonnes [replicate]; NaN in a year that the rule does not cover."""
        control = self._control
        if not control.years[year] or last_year is None:
            return np.array([np.nan])
        level = self._level(self._indicator, last_year)
        if self._indicator is RELATIVE_CATCH_RATE and np.isnan(level).any():
            # A fleet that did not fish has no catch rate, and the rule could never open the fishery again.
            level = np.where(np.isnan(level), self._level(BIOMASS, last_year), level)
        wanted = on_the_rule(level * survey_error, control.levels, control.settings)
        if control.years[year - 1]:
            before = last_year.settings[0, self._index]
        elif control.cap is None:
            before = np.clip([1.0], *control.settings)
        else:
            # A part of a year gets a whole year's quota, so the first is held near a whole year's landings.
            before = np.clip(last_year.landed(control.season).sum(axis=0), *control.settings)
        return np.asarray(np.clip(wanted, before - control.most_change, before + control.most_change))

    def _level(self, variable: Variable, last_year: History) -> Floats:
        return np.asarray(self._read(variable, last_year)[0] / self._references[variable])

    def _read(self, variable: Variable, history: History) -> Floats:
        return variable.series(history, self._control.cells, "year", self._control.fleet)

"""What drives a plan's run: each cohort's recruits, the random draws, and harvest control rules from year to year."""

from dataclasses import dataclass, replace

import numpy as np

from whitsim.arrays import Floats, Ints, ratio
from whitsim.errors import InputError
from whitsim.model import engine
from whitsim.model.engine import Drivers, History, ModelArrays, State
from whitsim.model.engine.projection import HarvestRules
from whitsim.model.estimates import Factors
from whitsim.model.futures.draws import Draws
from whitsim.model.futures.recruitment import (
    Past,
    chosen_arrays,
    chosen_history,
    curve_at,
    curve_of,
    past_of,
    past_of_histories,
    recorded_drivers,
)
from whitsim.model.plan import Plan, PlannedHarvestRule
from whitsim.model.rules.base import in_rule
from whitsim.model.stock_recruitment import BevertonHolt
from whitsim.model.variables import BIOMASS, EGGS, RELATIVE_CATCH_RATE, Variable
from whitsim.progress import Progress

_INDICATORS = {"biomass": BIOMASS, "eggs": EGGS, "cpue": RELATIVE_CATCH_RATE}


def drivers_of(plan: Plan) -> Drivers:
    """Return the drivers of a run with no uncertainty."""
    drivers = _with_recruits_from_eggs(recorded_drivers(plan.fishery), plan)
    return replace(drivers, harvest_rules=_harvest_rules(plan))


def uncertain_drivers(
    plan: Plan, draws: Draws, curve: BevertonHolt, recorded: Drivers | None = None, past: Past | None = None
) -> Drivers:
    """Return drivers for the wholly future years. `recorded` and `past` are the replicates' own, if they have them."""
    fishery = plan.fishery
    drivers = _with_recruits_from_eggs(recorded or recorded_drivers(fishery), plan, curve, past)

    def from_the_start(future: Floats) -> Floats:
        return np.concatenate([np.ones((fishery.recorded_years, *future.shape[1:])), future])

    return replace(
        drivers,
        natural_mortality=draws.natural_mortality,
        curve=curve,
        curve_recruits=drivers.curve_recruits * from_the_start(draws.recruitment[:, fishery.cells.regions.of_row]),
        effort=from_the_start(draws.effort),
        harvest_rules=_harvest_rules(plan, past, from_the_start(draws.survey)),
    )


@dataclass(frozen=True, eq=False)
class DrawnPresent:
    """The recorded years under a plan, for some draws of an assessment's estimates or for a fishery's histories."""

    history: History
    state: State
    drivers: Drivers
    """Each draw's own, with the natural mortality that it has in the future."""
    curve: BevertonHolt
    past: Past

    def of(self, chosen: Ints) -> "DrawnPresent":
        """Return these draws, any of them more than once."""
        last_year = self.state.last_year and chosen_history(self.state.last_year, chosen)
        return DrawnPresent(
            chosen_history(self.history, chosen),
            replace(self.state.of(chosen), last_year=last_year),
            chosen_drivers(self.drivers, chosen),
            self.curve.of(chosen),
            self.past.of(chosen),
        )

    def going_on(self, plan: Plan, draws: Draws) -> Drivers:
        """Return the drivers of the futures that go on from here, one from each."""
        own = replace(draws, natural_mortality=self.drivers.natural_mortality)
        return uncertain_drivers(plan, own, self.curve, self.drivers, self.past)


def drawn_present(model: ModelArrays, draws: Draws, report: Progress | None) -> DrawnPresent:
    """Run the past for each draw of an assessment's estimates or, if the fishery has histories, for each of those."""
    plan, recorded = model.plan, model.fishery.recorded
    if recorded.histories:
        factors, past = past_of_histories(recorded)
        mortality, curve = factors.natural_mortality, past.curve
    else:
        assert recorded.covariance is not None
        factors = Factors.of(recorded, recorded.covariance.parameters, draws.estimates)
        is_estimated = any(each.kind == "natural_mortality" for each in recorded.covariance.parameters)
        past, mortality = (
            Past(recorded, factors),
            factors.natural_mortality if is_estimated else draws.natural_mortality,
        )
        if recorded.has_unfished_recruits:
            curve = factors.curve(draws.steepness, mortality)
        else:
            curve = curve_at(recorded, draws.steepness, mortality, past)
    assert curve is not None
    start, own = factors.applied_to(model)
    so_far = replace(_with_recruits_from_eggs(own, plan, curve, past), harvest_rules=_harvest_rules(plan, past))
    history, present = engine.project(model, range(recorded.recorded_years), start, so_far, report)
    return DrawnPresent(history, present, replace(own, natural_mortality=mortality), curve, past)


def chosen_drivers(drivers: Drivers, chosen: Ints) -> Drivers:
    """Return those of some replicates, without any harvest rules."""
    curve = drivers.curve and drivers.curve.of(chosen)
    return replace(drivers, **chosen_arrays(drivers, chosen), curve=curve, harvest_rules=None)


def _with_recruits_from_eggs(
    drivers: Drivers, plan: Plan, curve: BevertonHolt | None = None, past: Past | None = None
) -> Drivers:
    """Cohorts that enter after the records come from the curve. With feedback, the listed ones follow it too."""
    fishery, recorded = plan.fishery, plan.fishery.recorded
    feeds_back = recorded.settings.recruitment_feedback and plan.first_step is not None
    has_future = fishery.past is not None and not fishery.has_unfished_recruits
    if not (feeds_back or has_future):
        return drivers
    curve, past = curve or curve_of(recorded), past or past_of(recorded)
    arrays = np.broadcast_arrays(drivers.recruits, drivers.curve_recruits, curve.unfished_by_cell, curve.steepness)
    listed, from_curve = arrays[0].copy(), arrays[1].copy()
    if has_future:
        listed[past.entered :], from_curve[past.entered :] = 0, curve.unfished_by_cell
    for year in range(past.entered if feeds_back else 0):
        # They change by the ratio of the curve at the strategy's eggs to the curve at the baseline's.
        usual = ratio(curve.recruits(past.parent_eggs[year]), curve.unfished_recruits)[fishery.cells.regions.of_row]
        from_curve[year] += ratio(listed[year], usual)
        listed[year] *= usual == 0
    return replace(drivers, recruits=listed, curve=curve, curve_recruits=from_curve)


def _harvest_rules(plan: Plan, past: Past | None = None, survey_error: Floats | None = None) -> HarvestRules | None:
    """`survey_error` is a factor on what the rules see [year, replicate]."""
    if not plan.harvest_rules:
        return None
    history = (past or past_of(plan.fishery.recorded)).history
    managers = [Manager(control, index, history) for index, control in enumerate(plan.harvest_rules)]

    def settings(year: int, last_year: History | None) -> Floats:
        error = np.ones(1) if survey_error is None else survey_error[year]
        return np.array(np.broadcast_arrays(*(manager.setting(year, last_year, error) for manager in managers)))

    return settings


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
            with in_rule(control.rule_number):
                raise InputError(cause, "indicator")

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
        elif control.quota is None:
            before = np.clip([1.0], *control.settings)
        else:
            # A part of a year gets a whole year's quota, so the first is held near a whole year's landings.
            before = np.clip(last_year.landed(control.season).sum(axis=0), *control.settings)
        return np.asarray(np.clip(wanted, before - control.most_change, before + control.most_change))

    def _level(self, variable: Variable, last_year: History) -> Floats:
        return np.asarray(self._read(variable, last_year)[0] / self._references[variable])

    def _read(self, variable: Variable, history: History) -> Floats:
        return variable.series(history, self._control.cells, "year", self._control.fleet)

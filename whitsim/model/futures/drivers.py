"""What drives a plan's run: where each cohort's recruits come from, the random draws, and the harvest rules."""

from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.model import engine
from whitsim.model.engine import Drivers, History, ModelArrays, State
from whitsim.model.engine.projection import HarvestRules
from whitsim.model.estimates import Factors
from whitsim.model.futures.draws import Draws
from whitsim.model.futures.management import Manager
from whitsim.model.futures.recruitment import Past, curve_at, curve_of, past_of, recorded_drivers
from whitsim.model.plan import Plan
from whitsim.model.stock_recruitment import BevertonHolt
from whitsim.progress import Progress


def drivers_of(plan: Plan) -> Drivers:
    """With no uncertainty."""
    drivers = _with_recruits_from_eggs(recorded_drivers(plan.fishery), plan)
    return replace(drivers, harvest_rules=_harvest_rules(plan))


def uncertain_drivers(
    plan: Plan, draws: Draws, curve: BevertonHolt, recorded: Drivers | None = None, past: Past | None = None
) -> Drivers:
    """For the years that are wholly in the future. `recorded` and `past` are the replicates' own, if they have them."""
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


def own_present(model: ModelArrays, draws: Draws, report: Progress) -> tuple[State, Drivers]:
    """For draws of an assessment's estimates, each with its own past: their state as the records end, and drivers."""
    plan, recorded = model.plan, model.fishery.recorded
    assert recorded.covariance is not None
    factors = Factors.of(recorded, recorded.covariance.parameters, draws.estimates)
    past = Past(recorded, factors)
    curve = curve_at(recorded, draws.steepness, draws.natural_mortality, past)
    start, own = factors.applied_to(model)
    so_far = replace(_with_recruits_from_eggs(own, plan, curve, past), harvest_rules=_harvest_rules(plan, past))
    present = engine.project(model, range(recorded.recorded_years), start, so_far, report)[1]
    return present, uncertain_drivers(plan, draws, curve, own, past)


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
    if not plan.controls:
        return None
    history = (past or past_of(plan.fishery.recorded)).history
    managers = [Manager(control, index, history) for index, control in enumerate(plan.controls)]

    def settings(year: int, last_year: History | None) -> Floats:
        error = np.ones(1) if survey_error is None else survey_error[year]
        return np.array(np.broadcast_arrays(*(manager.setting(year, last_year, error) for manager in managers)))

    return settings

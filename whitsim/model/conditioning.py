"""Conditioning a fishery on what is known of its past: the state that it started from, and the catches it landed."""

from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats, ratio
from whitsim.errors import InputError
from whitsim.model import engine
from whitsim.model.engine.equilibrium import plus_group_mortality
from whitsim.model.engine.harvest import highest_h
from whitsim.model.estimates import UNFISHED, depleting_effort
from whitsim.model.fishery import Fishery
from whitsim.model.futures.recruitment import curve_of, recorded_drivers
from whitsim.model.inputs import TableError
from whitsim.model.plan import landing_plan

_TOLERANCE = 1e-9
_MOST_ROUNDS = 200
_FAR_APART = 5
_LEAST_MORTALITY = 0.005


def conditioned(fishery: Fishery) -> Fishery:
    """Find the effort and recruits of the fishery's starting state, and the effort that lands its known catches."""
    _check_mortality(fishery)
    try:
        if fishery.has_unfished_recruits:
            fishery = _with_start_on_the_curve(fishery)
        elif fishery.settings.start_depletion < 1:
            raise InputError("a depleted start needs unfished_recruits in the cells table", "start_depletion")
        elif fishery.known_catches and (fishery.known_catches.row_of[:12] >= 0).any():
            fishery = _with_steady_first_year(fishery)
        return _with_catches_landed(fishery)
    except TableError:
        raise
    except InputError as error:
        raise TableError(error.cause, "settings", key=error.place) from None


def _check_mortality(fishery: Fishery) -> None:
    """With no deaths the plus group would grow for ever, and there would be no equilibrium to start from."""
    for year in {0, fishery.recorded_years - 1} if fishery.curves.has("natural_mortality") else ():
        multiplier = plus_group_mortality(engine.one_year(fishery, fishery.starting_effort, year))
        if (least := multiplier * fishery.settings.natural_mortality) < _LEAST_MORTALITY:
            table = (
                "schedules"
                if any(row.quantity == "natural_mortality" for row in fishery.inputs.schedules)
                else "curves"
            )
            cause = f"the oldest fish hardly die: their natural mortality is {least:.2g} a year"
            raise TableError(
                f"{cause}, and must be {_LEAST_MORTALITY:g} or more. These values multiply the setting", table
            )


def _with_catches_landed(fishery: Fishery) -> Fishery:
    if not (known := fishery.known_catches):
        return fishery
    effort, catch_t = _effort_and_catch(fishery, fishery.recorded_years)
    landed_t = np.bincount(known.row_of.ravel() + 1, catch_t.ravel(), len(known.rows) + 1)[1:].astype(float)
    fishery = replace(fishery, effort=effort, known_catches=replace(known, landed_t=landed_t))
    # The effort found is in days only if some is listed, and the catchability is a real one and not the default.
    is_default = fishery.fleets.makeup[0] @ [row.catchability for row in fishery.inputs.fleets] == 1
    has_days = fishery.listed_effort.any(axis=(0, 1)) & ~(is_default & (effort_mismatch(fishery) != 1))
    has_effort = np.asarray(has_days | ~(known.row_of >= 0).any(axis=(0, 1)))
    return replace(fishery, fleets=replace(fishery.fleets, has_effort=has_effort))


def effort_mismatch(fishery: Fishery) -> Floats:
    """The effort that lands the known catches over that listed for them, where they are far apart; else 1 [fleet]."""
    assert fishery.known_catches
    both = (fishery.known_catches.row_of >= 0) & (fishery.listed_effort > 0) & (fishery.effort > 0)
    times = ratio(
        (fishery.effort * both).sum(axis=(0, 1)), (fishery.listed_effort * both).sum(axis=(0, 1)), otherwise=1
    )
    return np.where(np.abs(np.log(times)) > np.log(_FAR_APART), times, 1)


def _effort_and_catch(fishery: Fishery, years: int) -> tuple[Floats, Floats]:
    """Return the effort and catch of the first years, with any known catches landed [step, cell, fleet]."""
    model, drivers = engine.ModelArrays(landing_plan(fishery)), recorded_drivers(fishery)
    history = engine.project(model, range(years), engine.starting_state(model), drivers)[0]
    steps, factors = len(history.steps), history.effort_factors()[..., 0]
    effort, nominal_f = model.plan.effort[:steps] * factors, model.nominal_f[:steps] * factors
    # Effort past the cap takes nothing more. It is cut to just over the least that holds both sexes at the cap.
    least_selected = min(fishery.settings.male_selectivity, 1) or 1
    most = (1 + _TOLERANCE) * highest_h(fishery, drivers.natural_mortality) / least_selected
    cut = most / np.maximum(nominal_f.sum(axis=2, keepdims=True), most)
    is_found = (model.part[:steps] > 0).any(axis=2, keepdims=True)
    return effort * np.where(is_found, cut, 1), nominal_f * history.fleet_yields("catch_t")[..., 0]


def _with_steady_first_year(fishery: Fishery) -> Fishery:
    """Listed recruits start in equilibrium with the first year's effort, which known catches tie to that state.

    From an unfished stock, each round's effort leaves a smaller stock and so needs more, until the two agree.
    """
    effort = np.zeros_like(fishery.starting_effort)
    for _ in range(_MOST_ROUNDS):
        before, effort = effort, _effort_and_catch(replace(fishery, starting_effort=effort), 1)[0]
        if np.allclose(effort, before, rtol=_TOLERANCE, atol=0):
            break
    return replace(fishery, starting_effort=effort)


def _with_start_on_the_curve(fishery: Fishery) -> Fishery:
    """Unfished; or in equilibrium under the first year's effort, scaled to leave `start_depletion`."""
    unfished = replace(fishery, starting_effort=np.zeros_like(fishery.starting_effort))
    curve, wanted = curve_of(unfished), fishery.settings.start_depletion
    if not curve.unfished_eggs.any():
        raise TableError(
            'unfished_recruits needs fish that spawn: set spawning_output = "biomass", or give a fecundity schedule '
            "or an egg line, and let fish spawn in a cell that they reach",
            "cells",
        )
    if wanted > UNFISHED:
        return unfished
    effort = _effort_and_catch(unfished, 1)[0]
    year, mortality = engine.one_year(unfished, effort), np.array([fishery.settings.natural_mortality])
    if not year.nominal_f.any():
        cause = "a depleted start scales the first year's fishing, and that year has none; start the run later"
        raise InputError(cause, "start_depletion")

    drivers = engine.Drivers(
        mortality, np.zeros((1, 1, 1)), catchability=np.ones((12, len(fishery.cells), year.in_group.shape[1], 1))
    )
    scale, recruits, left = depleting_effort(year, drivers, curve, np.array([wanted]))
    if left.item() > wanted + _TOLERANCE:
        cause = f"no amount of the first year's fishing leaves under {left.item():.1%} of the unfished level"
        raise InputError(f"{cause}, since some spawners are out of its reach", "start_depletion")
    recruits = np.vstack([curve.shares @ recruits[:, 0], fishery.recruits[1:]])
    return replace(fishery, starting_effort=effort * scale, recruits=recruits)
